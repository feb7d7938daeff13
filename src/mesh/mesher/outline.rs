//! Divides the walls into chords that lie among each other as the true curves do.

use std::collections::HashMap;

use index_vec::IndexVec;
use rstar::RTree;

use super::MOST_WALL_EDGES;
use super::segment::bulge;
use crate::geometry::{Bounds, Curve, Vec2};
use crate::mesh::SeamId;
use crate::mesh::domain::{Domain, Wall};

/// For each wall, the parameters of its vertices, from 0 to 1. Twins have the same ones.
pub type Divisions = IndexVec<SeamId, Vec<f64>>;

/// The most that one edge turns: in general, and on the Kelvin circle.
const MOST_TURN: f64 = 30f64.to_radians();
const MOST_RIM_TURN: f64 = 45f64.to_radians();
/// How far an edge may be from its curve, over the size of that curve.
const MISFIT: f64 = 1e-6;
/// Shorter parts of a wall's parameter than this are not divided.
const LEAST_STEP: f64 = 1e-9;
/// Nor are these, just for turning: a spline may have a cusp.
const LEAST_TURNING_STEP: f64 = 2e-3;
/// Sizes that differ by less than this share are equal, and so are counts of edges.
const ROUNDING: f64 = 1e-6;
/// A lens is taken to be this many times as thick as it is.
const LENS_MARGIN: f64 = 1.5;
/// Each split may put a vertex into another lens, so they are cleared in rounds.
const MOST_ROUNDS: usize = 32;

/// `sizes` gives the length of edge wanted at the two ends of a wall, if any is. Fails, with the
/// place, as soon as the edges are too many.
pub fn divide(
    domain: &Domain,
    sizes: impl Fn(SeamId) -> Option<[f64; 2]>,
) -> Result<Divisions, Vec2> {
    let ends_of = |wall: &Wall| (wall.ends[0].min(wall.ends[1]), wall.ends[0].max(wall.ends[1]));
    let mut walls_between = HashMap::new();
    for wall in domain.walls.iter().filter(|wall| !wall.exterior) {
        *walls_between.entry(ends_of(wall)).or_insert(0) += 1;
    }
    let mut divisions = Divisions::with_capacity(domain.walls.len());
    let mut edges = 0;
    for (id, wall) in domain.walls.iter_enumerated() {
        // Two walls between the same nodes must not share a chord.
        let doubled = walls_between.get(&ends_of(wall)).is_some_and(|&count| count > 1);
        let breaks = match wall.twin {
            Some((twin, _)) if twin < id => divisions[twin].clone(),
            _ => divide_wall(wall, sizes(id), doubled),
        };
        edges += breaks.len() - 1;
        if edges > MOST_WALL_EDGES {
            return Err(wall.shape.start());
        }
        divisions.push(breaks);
    }
    for _ in 0..MOST_ROUNDS {
        if !clear_lenses(domain, &mut divisions)? {
            break;
        }
    }
    Ok(divisions)
}

/// How many edges fit along a curve when their length varies linearly between `sizes`.
pub fn edge_count(shape: &Curve, [first, last]: [f64; 2]) -> f64 {
    let growth = (last / first).ln();
    shape.length() / if growth.abs() < ROUNDING { first } else { (last - first) / growth }
}

/// A `doubled` wall gets two edges at least.
fn divide_wall(wall: &Wall, sizes: Option<[f64; 2]>, doubled: bool) -> Vec<f64> {
    let most_turn = if wall.on_rim { MOST_RIM_TURN } else { MOST_TURN };
    let for_shape = match wall.shape {
        Curve::Line { .. } => 1.0,
        Curve::Arc { sweep, .. } => (sweep.abs() / most_turn).max(1.0 + f64::from(doubled)),
        Curve::Bezier(_) => 1.0 + f64::from(doubled),
    };
    let for_size = sizes.map_or(0.0, |sizes| edge_count(&wall.shape, sizes));
    let count = (for_shape.max(for_size) - ROUNDING).ceil();
    let growth = sizes.map_or(0.0, |[first, last]| (last / first).ln());
    let graded = growth.abs() > ROUNDING && for_size > for_shape;
    let mut breaks = vec![0.0];
    for k in 1..=count as usize {
        let share = k as f64 / count;
        let end = if graded { (growth * share).exp_m1() / growth.exp_m1() } else { share };
        follow(&wall.shape, end, most_turn, &mut breaks);
    }
    breaks
}

/// Extends `breaks` to `end`, in steps over which the curve stays near the direction of its chord.
fn follow(shape: &Curve, end: f64, most_turn: f64, breaks: &mut Vec<f64>) {
    let start = breaks[breaks.len() - 1];
    if !shape.is_line() && end - start > LEAST_TURNING_STEP {
        let chord = shape.point(end) - shape.point(start);
        // An arc leaves its chord at half its turn. The samples avoid the ends and the middle,
        // where a spline may halt.
        let strays = |share: &f64| {
            let velocity = shape.velocity(start + share * (end - start));
            velocity.perp_dot(chord).abs() >= (0.51 * most_turn).tan() * velocity.dot(chord)
        };
        if [0.001, 0.25, 0.501, 0.75, 0.999].iter().any(strays) || misfits(shape, [start, end]) {
            follow(shape, 0.5 * (start + end), most_turn, breaks);
            return follow(shape, end, most_turn, breaks);
        }
    }
    breaks.push(end);
}

/// Whether an edge would leave its curve by more than `MISFIT`. On a circle it never does.
fn misfits(shape: &Curve, range: [f64; 2]) -> bool {
    if shape.radius().is_some() {
        return false;
    }
    let Some(bulge) = bulge(shape, range) else { return false };
    let part = shape.part(range[0], range[1]);
    let allowed = MISFIT * shape.bounds().diagonal();
    [0.04, 0.5, 0.96].into_iter().any(|s| {
        let offset = s * (1.0 - s) * bulge.profile(2.0 * s - 1.0).0;
        part.distance(part.start().lerp(part.end(), s) + offset) > allowed
    })
}

/// Splits each curved edge that has a vertex in or near the lens between it and its chord, at the
/// point facing that vertex. With all lenses empty, no chords cross. Returns whether it split any.
fn clear_lenses(domain: &Domain, divisions: &mut Divisions) -> Result<bool, Vec2> {
    let real = || domain.walls.iter_enumerated().filter(|(_, wall)| !wall.exterior);
    let curved = || real().filter(|(_, wall)| !wall.shape.is_line());
    if curved().all(|(_, wall)| wall.on_rim) {
        return Ok(false);
    }
    let inner = real().flat_map(|(id, wall)| {
        divisions[id][1..divisions[id].len() - 1].iter().map(|&t| domain.point_on(wall, t))
    });
    let nodes = domain.real_nodes().map(|node| domain.nodes[node]);
    let vertices = RTree::bulk_load(inner.chain(nodes).map(|point| point.to_array()).collect());

    let edges: usize = divisions.iter().map(|breaks| breaks.len() - 1).sum();
    let mut splits = Vec::new();
    for (id, wall) in curved() {
        for pair in divisions[id].windows(2) {
            let intruders = facing_intruders(domain, wall, [pair[0], pair[1]], &vertices);
            splits.extend(intruders.into_iter().map(|t| (id, t)));
            // Many curves, each close within the next, split each other again and again.
            if edges + splits.len() > MOST_WALL_EDGES {
                return Err(domain.point_on(wall, pair[0]));
            }
        }
    }

    let mut changed = false;
    for (id, t) in splits {
        let at =
            divisions[id].partition_point(|&other| other < t).clamp(1, divisions[id].len() - 1);
        if (t - divisions[id][at - 1]).min(divisions[id][at] - t) > LEAST_STEP {
            divisions[id].insert(at, t);
            if let Some((twin, _)) = domain.walls[id].twin {
                divisions[twin].insert(at, t);
            }
            changed = true;
        }
    }
    Ok(changed)
}

/// The wall's parameters that face the vertices in the lens of one of its edges: rising, and
/// distinct from each other and from the ends.
fn facing_intruders(
    domain: &Domain,
    wall: &Wall,
    range: [f64; 2],
    vertices: &RTree<[f64; 2]>,
) -> Vec<f64> {
    let Some(bulge) = bulge(&wall.shape, range) else { return Vec::new() };
    let [start, end] = range.map(|t| domain.point_on(wall, t));
    let (chord, normal) = (end - start, (end - start).perp().normalize());
    let reach = LENS_MARGIN * bulge.reach(normal);
    let in_lens = |&point: &Vec2| {
        let s = (point - start).dot(chord) / chord.length_squared();
        point != end && (point - start).dot(normal).abs() < reach * s * (1.0 - s)
    };
    let facing = |point| {
        let share = wall.shape.part(range[0], range[1]).nearest(point);
        range[0] + share * (range[1] - range[0])
    };
    let around = Bounds::from_iter([start, end]).grown(0.25 * reach);
    let near = vertices.locate_in_envelope(around.envelope()).map(|&point| Vec2::from(point));
    let is_inner = |t: &f64| (t - range[0]).min(range[1] - t) > LEAST_STEP;
    let mut parameters: Vec<f64> = near.filter(in_lens).map(facing).filter(is_inner).collect();
    parameters.sort_by(f64::total_cmp);
    parameters.dedup_by(|t, earlier| *t - *earlier <= LEAST_STEP);
    parameters
}
