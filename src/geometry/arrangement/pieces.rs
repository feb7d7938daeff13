//! Cuts curves at the nodes that lie on them, and merges the parts that coincide.

use std::collections::HashMap;

use index_vec::{IndexVec, index_vec};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::contacts::{self, Stretch};
use super::{Arrangement, NodeId, Piece, PieceId};
use crate::diagnostic::Result;
use crate::geometry::{Bounds, Curve, Vec2};

pub type Nodes = IndexVec<NodeId, Vec2>;
pub type Pieces = IndexVec<PieceId, Piece>;

/// A node on a curve.
#[derive(Clone, Copy)]
struct Stop {
    curve: usize,
    t: f64,
    node: NodeId,
}

/// The pieces do not know their faces yet.
pub fn cut(curves: &[Curve], tolerance: f64) -> Result<(Nodes, Pieces)> {
    let curves: Vec<Curve> = curves.iter().map(|curve| straightened(curve, tolerance)).collect();
    let (nodes, stops) = find_stops(&curves, tolerance)?;
    let mut pieces = pieces_between(&stops, &curves, &nodes, tolerance);
    Ok((used_nodes(&nodes, &mut pieces), pieces))
}

/// The nodes, and where they lie along each curve in turn.
fn find_stops(curves: &[Curve], tolerance: f64) -> Result<(Nodes, Vec<Stop>)> {
    let stretches = Stretch::all(curves, tolerance);
    let contacts = contacts::find(curves, &stretches, tolerance)?;

    // The first of the points that merge gives the node its place. So drawn points come first, and
    // then the ends of arcs, which are computed.
    let mut ends: Vec<(usize, f64)> =
        (0..curves.len()).flat_map(|k| [(k, 0.0), (k, 1.0)]).collect();
    ends.sort_by_key(|&(k, _)| matches!(curves[k], Curve::Arc { .. }));
    let end_points = ends.iter().map(|&(k, t)| curves[k].point(t));
    let points = end_points.chain(contacts.iter().map(|contact| contact.point));
    let (nodes, node_of) = merge(points.collect(), tolerance);
    let (end_nodes, contact_nodes) = node_of.split_at(ends.len());

    let mut stops = Vec::new();
    for (contact, &node) in contacts.iter().zip(contact_nodes) {
        let on_both = contact.curves.into_iter().zip(contact.parameters);
        stops.extend(on_both.map(|(curve, t)| Stop { curve, t, node }));
    }
    let tree = point_tree(&nodes.raw);
    for stretch in &stretches {
        for entry in tree.locate_in_envelope(stretch.bounds.envelope()) {
            let node = NodeId::new(entry.data);
            let passing = stretch.passes(nodes[node], tolerance);
            stops.extend(passing.map(|t| Stop { curve: stretch.index, t, node }));
        }
    }
    // A curve keeps its own ends, whatever other nodes lie as near to them.
    stops.retain(|stop| 0.0 < stop.t && stop.t < 1.0);
    stops.extend(ends.iter().zip(end_nodes).map(|(&(curve, t), &node)| Stop { curve, t, node }));
    stops.sort_by(|a, b| a.curve.cmp(&b.curve).then(a.t.total_cmp(&b.t)).then(a.node.cmp(&b.node)));
    Ok((nodes, stops))
}

/// One piece from each stop to the next, however many curves lie there.
fn pieces_between(stops: &[Stop], curves: &[Curve], nodes: &Nodes, tolerance: f64) -> Pieces {
    let mut pieces = Pieces::new();
    let mut between: HashMap<[NodeId; 2], Vec<PieceId>> = HashMap::new();
    for pair in stops.windows(2).filter(|pair| pair[0].curve == pair[1].curve) {
        let (source, from, to) = (pair[0].curve, pair[0].node, pair[1].node);
        let shape = pinned(curves[source].part(pair[0].t, pair[1].t), nodes[from], nodes[to]);
        if from == to && encloses_nothing(&shape, tolerance) {
            continue;
        }
        let rivals = between.entry([from.min(to), from.max(to)]).or_default();
        match rivals.iter().find(|&&id| coincide(&pieces[id].shape, &shape, tolerance)) {
            Some(&id) => pieces[id].sources.push(source),
            None => rivals.push(pieces.push(Piece {
                shape,
                nodes: [from, to],
                sources: vec![source],
                left: Arrangement::OUTSIDE,
                right: Arrangement::OUTSIDE,
            })),
        }
    }
    pieces
}

/// The chord in place of a spline that is straight.
///
/// Such a spline may overshoot an end and come back, as it does at a repeated point. That spur has
/// no width, and is dropped.
fn straightened(curve: &Curve, tolerance: f64) -> Curve {
    let Curve::Bezier(controls) = curve else { return curve.clone() };
    let offsets = || controls.iter().map(|point| point - controls[0]);
    let longest = offsets().max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
    let along = longest.unwrap_or_default().normalize_or_zero();
    if offsets().all(|offset| along.perp_dot(offset).abs() <= tolerance) {
        Curve::Line { from: curve.start(), to: curve.end() }
    } else {
        curve.clone()
    }
}

fn point_tree(points: &[Vec2]) -> RTree<GeomWithData<[f64; 2], usize>> {
    let entries =
        points.iter().enumerate().map(|(k, point)| GeomWithData::new(point.to_array(), k));
    RTree::bulk_load(entries.collect())
}

/// Nodes that are further apart than `tolerance`, and the node for each point.
fn merge(points: Vec<Vec2>, tolerance: f64) -> (Nodes, Vec<NodeId>) {
    let tree = point_tree(&points);
    let mut nodes = Nodes::new();
    let mut node_of = vec![None; points.len()];
    for (k, &point) in points.iter().enumerate() {
        if node_of[k].is_none() {
            let node = nodes.push(point);
            for entry in tree.locate_in_envelope(Bounds::around(point, tolerance).envelope()) {
                if points[entry.data].distance(point) <= tolerance {
                    node_of[entry.data].get_or_insert(node);
                }
            }
        }
    }
    (nodes, node_of.into_iter().flatten().collect())
}

/// Moves the ends onto their nodes. An arc keeps its centre and radius instead.
fn pinned(mut shape: Curve, start: Vec2, end: Vec2) -> Curve {
    match &mut shape {
        Curve::Line { from, to } => (*from, *to) = (start, end),
        Curve::Bezier(controls) => {
            let (old_start, old_end) = (controls[0], controls[controls.len() - 1]);
            // Repeated control points move together, or the curve would gain a hook.
            controls.iter_mut().take_while(|p| **p == old_start).for_each(|p| *p = start);
            controls.iter_mut().rev().take_while(|p| **p == old_end).for_each(|p| *p = end);
        }
        Curve::Arc { .. } => {}
    }
    shape
}

fn encloses_nothing(closed: &Curve, tolerance: f64) -> bool {
    closed.segment_area().abs() <= 2.0 * tolerance * (closed.bounds().diagonal() + tolerance)
}

/// Whether two curves between the same nodes are the same. Each may be `tolerance` off the nodes.
fn coincide(a: &Curve, b: &Curve, tolerance: f64) -> bool {
    [0.5, 0.2, 0.8].iter().all(|&t| b.distance(a.point(t)) <= 2.0 * tolerance)
}

/// Drops the nodes at which no piece ends.
fn used_nodes(nodes: &Nodes, pieces: &mut Pieces) -> Nodes {
    let mut used = Nodes::new();
    let mut renumbered: IndexVec<NodeId, Option<NodeId>> = index_vec![None; nodes.len()];
    for node in pieces.iter_mut().flat_map(|piece| &mut piece.nodes) {
        *node = *renumbered[*node].get_or_insert_with(|| used.push(nodes[*node]));
    }
    used
}
