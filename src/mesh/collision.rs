//! The first position along a stroke at which a body no longer fits.
//!
//! Whether it fits can change only where a vertex of one outline passes through a side of another.
//! Those positions are found on polygons, and one position between each two is then tried exactly.

use std::f64::consts::TAU;

use index_vec::IndexVec;

use super::Domain;
use crate::diagnostic::Error;
use crate::geometry::{Curve, Vec2};
use crate::problem::{Body, BodyId, Motion, Placement, Problem, RegionId, Symmetry};

/// How closely the polygons follow the curves, over the size of each curve.
const FLATNESS: f64 = 1e-4;
/// Beyond this many contacts, as when one curve slides along another, only some are tried.
const MOST_TRIALS: usize = 500;
/// The share of the stroke to which a collision is located.
const PRECISION: f64 = 1e-7;
/// Distances under this share of a side or a radius are rounding.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Collision {
    /// The position up to which the body fits. It touches something there.
    pub last_free: f64,
    pub error: Error,
}

/// Touching is allowed. Entering a solid, leaving a drawn domain and crossing the axis are not.
pub fn first_collision(problem: &Problem, body: BodyId, from: f64, to: f64) -> Option<Collision> {
    let placement = |position: f64| Placement { body, position };
    let start = match Domain::new(problem, Some(placement(from))) {
        Ok(domain) => domain,
        Err(error) => return Some(Collision { last_free: from, error }),
    };
    // From here on, positions are shares of the stroke.
    let position = |share: f64| from + share * (to - from);
    let fits = |share: f64| Domain::new(problem, Some(placement(position(share)))).is_ok();
    let mut contacts: Vec<f64> = contacts(problem, &start, &problem.bodies[body], [from, to])
        .into_iter()
        .map(|contact| (contact - from) / (to - from))
        .filter(|share| (0.0..1.0).contains(share))
        .chain([0.0, 1.0])
        .collect();
    contacts.sort_by(f64::total_cmp);
    contacts.dedup_by(|a, b| *a - *b < PRECISION);
    let stride = contacts.len().div_ceil(MOST_TRIALS);
    let trials =
        contacts.windows(2).step_by(stride).map(|pair| (pair[0], 0.5 * (pair[0] + pair[1])));

    let mut free = 0.0;
    for (contact, trial) in trials.chain([(1.0, 1.0)]) {
        if !fits(trial) {
            let last_free = position(limit_between(free, trial, contact, fits));
            // At the limit itself the overlap is too thin to be told from other faults.
            let error = Domain::past(problem, placement(position(trial)), last_free).err()?;
            return Some(Collision { last_free, error });
        }
        free = trial;
    }
    None
}

/// The last share that fits, by bisection. `contact` is tried first, since between straight
/// outlines it is exact.
fn limit_between(mut free: f64, mut blocked: f64, contact: f64, fits: impl Fn(f64) -> bool) -> f64 {
    let mut guesses = [contact, contact + 0.5 * PRECISION].into_iter();
    while blocked - free > PRECISION {
        let guess = guesses.find(|&guess| free < guess && guess < blocked);
        let share = guess.unwrap_or(0.5 * (free + blocked));
        if fits(share) {
            free = share;
        } else {
            blocked = share;
        }
    }
    if contact < free && free - contact < PRECISION { contact } else { free }
}

/// The positions at which a vertex of the body meets a side of an obstacle, or the reverse.
/// `start` is the domain at the start of the stroke.
fn contacts(problem: &Problem, start: &Domain, body: &Body, stroke: [f64; 2]) -> Vec<f64> {
    let Some(motion) = body.motion else { return Vec::new() };
    let track = Track { motion, pivot: body.pivot };
    let moves: IndexVec<RegionId, bool> =
        problem.regions.indices().map(|id| body.regions.contains(&id)).collect();
    let blocks: IndexVec<RegionId, bool> =
        problem.regions.indices().map(|id| !moves[id] && !problem.is_air(id)).collect();
    let sides = |wanted: &dyn Fn(Option<RegionId>) -> bool| -> Vec<[Vec2; 2]> {
        let real = start.walls.iter().filter(|wall| !wall.exterior && !wall.on_rim);
        let walls = real.filter(|wall| wall.sides.into_iter().any(wanted));
        walls.flat_map(|wall| track.polygon(&wall.shape)).collect()
    };
    let moving = sides(&|side| side.is_some_and(|region| moves[region]));
    let mut fixed = sides(&|side| side.is_none_or(|region| blocks[region]));
    if problem.symmetry == Symmetry::Axisymmetric {
        // The axis is an obstacle too.
        let bounds = start.device.including(body.pivot);
        let reach = 2.0 * bounds.diagonal() + (stroke[1] - stroke[0]).abs();
        fixed.push([-reach, reach].map(|y| Vec2::new(0.0, bounds.centre().y + y)));
    }

    let opposite = track.crossings(&fixed, &moving).into_iter().map(|travel| -travel);
    let travels = track.crossings(&moving, &fixed).into_iter().chain(opposite);
    // The first turn of the stroke meets all that there is to meet.
    let turn = TAU.copysign(stroke[1] - stroke[0]);
    let position = |travel: f64| match motion {
        Motion::Slides(_) => stroke[0] + travel,
        Motion::Rotates => stroke[0] + turn * (travel / turn).rem_euclid(1.0),
    };
    travels.map(position).collect()
}

/// The parallel lines, or the concentric circles, along which the points of a body move.
struct Track {
    motion: Motion,
    pivot: Vec2,
}

impl Track {
    /// Which line or circle the point is on.
    fn lane(&self, point: Vec2) -> f64 {
        match self.motion {
            Motion::Slides(direction) => direction.perp_dot(point),
            Motion::Rotates => point.distance(self.pivot),
        }
    }

    /// The sides of a polygon that follows the curve. An arc about the pivot crosses no lane, so
    /// only its ends count.
    fn polygon(&self, curve: &Curve) -> Vec<[Vec2; 2]> {
        let tolerance = FLATNESS * curve.bounds().diagonal();
        if let (Motion::Rotates, Curve::Arc { centre, .. }, Some(radius)) =
            (self.motion, curve, curve.radius())
            && centre.distance(self.pivot) < ROUNDING * radius
        {
            return vec![[curve.start(); 2], [curve.end(); 2]];
        }
        curve.flatten(tolerance).windows(2).map(|pair| [pair[0], pair[1]]).collect()
    }

    /// How far each vertex of `movers` has to go to reach each of the `sides` in its lane.
    fn crossings(&self, movers: &[[Vec2; 2]], sides: &[[Vec2; 2]]) -> Vec<f64> {
        let mut vertices: Vec<(f64, Vec2)> =
            movers.iter().flatten().map(|&point| (self.lane(point), point)).collect();
        vertices.sort_by(|a, b| a.0.total_cmp(&b.0));
        vertices.dedup();
        let mut crossings = Vec::new();
        for [a, b] in sides.iter().flat_map(|&side| self.monotone_parts(side)) {
            let (first, last) = (self.lane(a), self.lane(b));
            let margin = ROUNDING * a.distance(b);
            if (last - first).abs() <= margin {
                continue;
            }
            let start = vertices.partition_point(|&(lane, _)| lane < first.min(last) - margin);
            let end = vertices.partition_point(|&(lane, _)| lane <= first.max(last) + margin);
            crossings.extend(
                vertices[start..end].iter().map(|&(_, vertex)| self.travel(vertex, [a, b])),
            );
        }
        crossings
    }

    /// How far a vertex has to go to reach a side that crosses its lane once.
    fn travel(&self, vertex: Vec2, [a, b]: [Vec2; 2]) -> f64 {
        let [lane, first, last] = [vertex, a, b].map(|point| self.lane(point));
        match self.motion {
            Motion::Slides(direction) => {
                direction.dot(a.lerp(b, (lane - first) / (last - first)) - vertex)
            }
            Motion::Rotates => {
                let outward = (b - a).normalize() * (last - first).signum();
                let foot = (a - self.pivot).reject_from(outward);
                let along = (lane * lane - foot.length_squared()).max(0.0).sqrt();
                (foot + along * outward).to_angle() - (vertex - self.pivot).to_angle()
            }
        }
    }

    /// The side in two parts, neither of which crosses a lane twice.
    fn monotone_parts(&self, [from, to]: [Vec2; 2]) -> [[Vec2; 2]; 2] {
        let line = Curve::Line { from, to };
        let nearest = line.point(line.nearest(self.pivot));
        [[from, nearest], [nearest, to]]
    }
}
