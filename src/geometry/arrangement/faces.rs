//! Orders the pieces round each node, and follows them round each face.

use std::f64::consts::{FRAC_PI_2, TAU};

use index_vec::{IndexVec, index_vec};

use super::locate::Locator;
use super::pieces::{Nodes, Pieces};
use super::{Face, FaceId, NodeId, PieceId, Side};
use crate::geometry::roots::root_between;
use crate::geometry::{Curve, Vec2};

type Cycle = Vec<Side>;
/// The sides that leave each node.
type Fans = IndexVec<NodeId, Vec<Side>>;
/// For each piece, the side that follows it backwards and the one that follows it forwards.
type Successors = IndexVec<PieceId, [Option<Side>; 2]>;

/// Pieces that hang together, seen from outside.
struct Island {
    point: Vec2,
    area: f64,
    rim: Cycle,
}

/// Finds the faces, and tells each piece which lie beside it. The error is a point of a group of
/// pieces that cannot lie in a plane as they are joined.
pub fn trace(
    nodes: &Nodes,
    pieces: &mut Pieces,
) -> Result<(IndexVec<FaceId, Face>, Locator), Vec2> {
    let fans = fans(nodes, pieces);
    let mut successors = successors(&fans, pieces);
    let mut faces = index_vec![Face { area: f64::INFINITY, cycles: Vec::new() }];
    let mut islands = Vec::new();
    for members in components(&fans, pieces) {
        let sides = || members.iter().flat_map(|&node| &fans[node]);
        let mut cycles: Vec<(f64, Cycle)> = sides()
            .filter_map(|&side| take_cycle(side, &mut successors))
            .map(|cycle| (area(&cycle, nodes, pieces), cycle))
            .collect();
        let point = nodes[members[0]];
        let obeys_euler = members.len() + cycles.len() == sides().count() / 2 + 2;
        // The rim runs clockwise, so its area is the least.
        let rim = (0..cycles.len()).min_by(|&a, &b| cycles[a].0.total_cmp(&cycles[b].0));
        let (_, rim) = cycles.remove(rim.filter(|_| obeys_euler).ok_or(point)?);
        let mut island = Island { point, area: 0.0, rim };
        for (area, cycle) in cycles {
            if area <= 0.0 {
                return Err(first_node(&cycle, nodes, pieces));
            }
            island.area += area;
            faces.push(Face { area, cycles: vec![cycle] });
        }
        islands.push(island);
    }

    let locator = Locator::new(nodes, pieces, &faces);
    for island in islands {
        // An island's own faces are no larger than it is, and so are passed over.
        let around = locator.smallest_around(island.point, island.area, &faces);
        faces[around].area -= island.area;
        faces[around].cycles.push(island.rim);
    }
    for (face, Face { cycles, .. }) in faces.iter_enumerated() {
        for &(id, forward) in cycles.iter().flatten() {
            let piece = &mut pieces[id];
            *(if forward { &mut piece.left } else { &mut piece.right }) = face;
        }
    }
    Ok((faces, locator))
}

/// Each in anticlockwise order.
fn fans(nodes: &Nodes, pieces: &Pieces) -> Fans {
    let mut fans: Fans = index_vec![Vec::new(); nodes.len()];
    for (id, piece) in pieces.iter_enumerated() {
        fans[piece.nodes[0]].push((id, true));
        fans[piece.nodes[1]].push((id, false));
    }
    for (fan, &node) in fans.iter_mut().zip(nodes) {
        sort_anticlockwise(fan, node, pieces);
    }
    fans
}

/// Arriving at a node, the face on the left goes on along the next piece clockwise.
fn successors(fans: &Fans, pieces: &Pieces) -> Successors {
    let mut successors: Successors = index_vec![[None; 2]; pieces.len()];
    for fan in fans {
        for (k, &(id, forward)) in fan.iter().enumerate() {
            successors[id][usize::from(!forward)] = Some(fan[(k + fan.len() - 1) % fan.len()]);
        }
    }
    successors
}

/// The cycle that starts with `side`, unless it has been taken already.
fn take_cycle(mut side: Side, successors: &mut Successors) -> Option<Cycle> {
    let mut cycle = Vec::new();
    while let Some(next) = successors[side.0][usize::from(side.1)].take() {
        cycle.push(side);
        side = next;
    }
    (!cycle.is_empty()).then_some(cycle)
}

/// The sets of nodes that pieces join.
fn components(fans: &Fans, pieces: &Pieces) -> Vec<Vec<NodeId>> {
    let mut seen: IndexVec<NodeId, bool> = index_vec![false; fans.len()];
    let mut components = Vec::new();
    for seed in fans.indices() {
        let (mut members, mut pending) = (Vec::new(), vec![seed]);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                members.push(node);
                let far_end = |&(id, forward): &Side| pieces[id].nodes[usize::from(forward)];
                pending.extend(fans[node].iter().map(far_end));
            }
        }
        components.extend((!members.is_empty()).then_some(members));
    }
    components
}

fn first_node(cycle: &Cycle, nodes: &Nodes, pieces: &Pieces) -> Vec2 {
    let (piece, _) = cycle[0];
    nodes[pieces[piece].nodes[0]]
}

/// Measured from one of the cycle's nodes, so that no digits are lost far from the origin.
fn area(cycle: &Cycle, nodes: &Nodes, pieces: &Pieces) -> f64 {
    let origin = first_node(cycle, nodes, pieces);
    let swept = |&(id, forward): &Side| {
        let [from, to] = pieces[id].nodes.map(|node| nodes[node] - origin);
        // An arc may stop just short of its nodes.
        let shape = &pieces[id].shape;
        let (start, end) = (shape.start() - origin, shape.end() - origin);
        let chords = from.perp_dot(start) + start.perp_dot(end) + end.perp_dot(to);
        let area = 0.5 * chords + shape.segment_area();
        if forward { area } else { -area }
    };
    cycle.iter().map(swept).sum()
}

/// Sorts the sides that leave a node by their tangents, or where those agree by how they go on.
fn sort_anticlockwise(fan: &mut Vec<Side>, node: Vec2, pieces: &Pieces) {
    /// Tangents nearer than this, in radians, may have been swapped by merging nodes.
    const ALIKE: f64 = 0.05;
    if fan.len() < 3 {
        return;
    }
    let heading = |&(id, forward): &Side| {
        let shape = &pieces[id].shape;
        (if forward { shape.tangent(0.0) } else { -shape.tangent(1.0) }).to_angle()
    };
    let mut headed: Vec<(f64, Side)> = fan.iter().map(|side| (heading(side), *side)).collect();
    headed.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Start after a gap, so that no bundle straddles the ends of the list.
    let apart = |a: f64, b: f64| (b - a).rem_euclid(TAU) > ALIKE;
    let gap = headed.windows(2).position(|pair| apart(pair[0].0, pair[1].0));
    headed.rotate_left(gap.map_or(0, |k| k + 1));
    for bundle in headed.chunk_by_mut(|a, b| !apart(a.0, b.0)).filter(|bundle| bundle.len() > 1) {
        // Pieces do not cross, so they leave any circle round the node in their true order.
        let ahead = Vec2::from_angle(bundle[bundle.len() / 2].0);
        let leads: Vec<Curve> = bundle.iter().map(|&(_, side)| lead(side, pieces)).collect();
        let radius = leads.iter().map(|lead| lead.end().distance(node)).fold(f64::MAX, f64::min);
        for (entry, lead) in bundle.iter_mut().zip(&leads) {
            let exit = root_between(0.0, 1.0, |t| lead.point(t).distance(node) - radius);
            let outward = lead.point(exit) - node;
            entry.0 = ahead.perp_dot(outward).atan2(ahead.dot(outward));
        }
        bundle.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    *fan = headed.into_iter().map(|(_, side)| side).collect();
}

/// The first part of a side, half of it at most, that moves steadily away from its node.
fn lead((id, forward): Side, pieces: &Pieces) -> Curve {
    const MOST_HALVINGS: usize = 8;
    let mut lead = pieces[id].shape.part(if forward { 0.0 } else { 1.0 }, 0.5);
    for _ in 0..MOST_HALVINGS {
        if lead.turning() <= FRAC_PI_2 {
            break;
        }
        lead = lead.part(0.0, 0.5);
    }
    lead
}
