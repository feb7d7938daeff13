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

/// The pieces do not know their faces yet.
pub fn cut(curves: &[Curve], tolerance: f64) -> Result<(Nodes, Pieces)> {
    let curves: Vec<Curve> = curves.iter().map(|curve| straightened(curve, tolerance)).collect();
    let stretches = Stretch::all(&curves, tolerance);
    let contacts = contacts::find(&curves, &stretches, tolerance)?;

    // Drawn points come first, so that nodes keep the coordinates that the user gave.
    let mut marks: Vec<(usize, f64, Vec2)> = Vec::new();
    for (index, curve) in curves.iter().enumerate() {
        marks.extend([0.0, 1.0].map(|t| (index, t, curve.point(t))));
    }
    marks.sort_by_key(|mark| matches!(curves[mark.0], Curve::Arc { .. }));
    for contact in contacts {
        marks.extend([0, 1].map(|k| (contact.curves[k], contact.parameters[k], contact.point)));
    }
    let (nodes, node_of) = merge(marks.iter().map(|mark| mark.2).collect(), tolerance);

    let mut stops: Vec<(usize, f64, NodeId)> =
        marks.iter().zip(node_of).map(|(&(index, t, _), node)| (index, t, node)).collect();
    let tree = point_tree(&nodes.raw);
    for stretch in &stretches {
        for entry in tree.locate_in_envelope(stretch.bounds.envelope()) {
            let passing = stretch.passes(nodes[entry.data], tolerance);
            stops.extend(passing.map(|t| (stretch.index, t, NodeId::new(entry.data))));
        }
    }
    // A curve keeps its own ends, whatever other nodes lie as near to them.
    let passed = stops.split_off(2 * curves.len());
    stops.extend(passed.into_iter().filter(|stop| 0.0 < stop.1 && stop.1 < 1.0));
    stops.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));

    let mut pieces = Pieces::new();
    let mut between: HashMap<[NodeId; 2], Vec<PieceId>> = HashMap::new();
    for pair in stops.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        let ((source, t0, from), (_, t1, to)) = (pair[0], pair[1]);
        let shape = pinned(curves[source].part(t0, t1), nodes[from], nodes[to]);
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
    Ok((used_nodes(&nodes, &mut pieces), pieces))
}

/// A line in place of a spline that is straight.
fn straightened(curve: &Curve, tolerance: f64) -> Curve {
    let chord = Curve::Line { from: curve.start(), to: curve.end() };
    match curve {
        Curve::Bezier(controls) if controls.iter().all(|&p| chord.distance(p) <= tolerance) => {
            chord
        }
        _ => curve.clone(),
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
