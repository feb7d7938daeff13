//! Making a map: which points to solve, and solving them.

use std::collections::HashMap;
use std::sync::Mutex;

use rayon::prelude::*;

use super::grid::{Along, GridAxis, Trial};
use super::{Figure, Header, Map};
use crate::diagnostic::{Error, Result, Warning};
use crate::numeric::{largest, range};
use crate::physics::{Characteristic, OperatingPoint};
use crate::problem::Axis;

/// The relative error that a chosen grid keeps to between its points.
pub const BETWEEN_POINTS: f64 = 3e-3;
/// The misfit allowed at a trial point. The point is then kept, which halves the interval and cuts
/// its error to an eighth or less.
const TRIAL_MISFIT: f64 = 2.5 * BETWEEN_POINTS;
/// A chosen axis is not refined once it has so many points,
const MOST_POINTS: usize = 150;
/// nor an interval that is this small a part of it.
const NARROWEST: f64 = 1e-7;
const MOST_WARNINGS: usize = 8;

/// Solves one position at several currents, and gives the points in their order.
pub type Solver<'a> = &'a (dyn Fn(f64, &[f64]) -> Result<Characteristic> + Sync);

/// Is told how many points are solved, and how many are planned so far.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// A grid that grows, and its solved points.
pub struct Survey<'a> {
    solver: Solver<'a>,
    progress: Progress<'a>,
    header: Header,
    current: GridAxis,
    position: GridAxis,
    /// By [`key`].
    solved: HashMap<[u64; 2], OperatingPoint>,
}

fn key(current: f64, position: f64) -> [u64; 2] {
    [current, position].map(f64::to_bits)
}

/// An interval that has just been given a node in its middle.
#[derive(Clone, Copy)]
struct Split {
    along: Along,
    /// The first end, the new node and the second end.
    nodes: [f64; 3],
}

impl Split {
    /// The current and the position of each node, at one place on the other axis.
    fn points(self, place: f64) -> [[f64; 2]; 3] {
        self.nodes.map(|node| match self.along {
            Along::Current => [node, place],
            Along::Position => [place, node],
        })
    }

    /// The relative misfit allowed at the new node.
    fn allowance(self, map: &Map) -> f64 {
        let [from, _, to] = self.nodes;
        let gains_little = match self.along {
            // Towards no current the force falls as its square, and its relative error grows.
            Along::Current => from * to == 0.0,
            // At the ends of the stroke the force's slope is known from one side only.
            Along::Position => range(&map.position).iter().any(|&end| end == from || end == to),
        };
        if gains_little { BETWEEN_POINTS } else { TRIAL_MISFIT }
    }
}

impl<'a> Survey<'a> {
    pub fn new(
        solver: Solver<'a>,
        progress: Progress<'a>,
        header: Header,
        current: &Axis,
        position: &Axis,
    ) -> Self {
        let current = GridAxis::new(current, Along::Current);
        let position = GridAxis::new(position, Along::Position);
        Self { solver, progress, header, current, position, solved: HashMap::new() }
    }

    /// The map, refined until it holds everywhere between the points of its chosen axes.
    pub fn complete(mut self) -> Result<Map> {
        let everywhere = |_, _| Some([f64::NEG_INFINITY, f64::INFINITY]);
        while self.refine(everywhere)? {}
        self.map()
    }

    /// The map on the grid as it stands.
    pub fn map(&mut self) -> Result<Map> {
        self.solve_missing()?;
        let (current, position) = (&self.current.nodes, &self.position.nodes);
        let mut header = self.header.clone();
        if header.warnings.len() > MOST_WARNINGS {
            let more = header.warnings.drain(MOST_WARNINGS..).count();
            header.warnings.push(Warning::new(format!("the solves gave {more} more warnings")));
        }
        Ok(Map::new(header, current.clone(), position.clone(), |figure, j, k| {
            figure.of(self.point(current[k], position[j]))
        }))
    }

    /// Adds a current beyond one end of the grid, towards `reach`.
    pub fn extend(&mut self, reach: f64) {
        self.current.extend(reach);
    }

    /// Splits each interval that is not yet known to be fine enough, and notes how well the grid
    /// foretold the new points. Returns whether there were any.
    ///
    /// `matters` gives, for an interval along one axis, the range of the other that is of interest.
    pub fn refine(
        &mut self,
        matters: impl Fn(Along, [f64; 2]) -> Option<[f64; 2]>,
    ) -> Result<bool> {
        let before = self.map()?;
        let mut splits = Vec::new();
        for along in [Along::Current, Along::Position] {
            splits.extend(self.split_axis(&before, along, |interval| matters(along, interval)));
        }
        self.solve_missing()?;
        for &split in &splits {
            let places = match split.along {
                Along::Current => &before.position,
                Along::Position => &before.current,
            };
            let trial = |&place| Ok(Trial { place, misfit: self.misfit(&before, split, place)? });
            let trials = places.iter().map(trial).collect::<Result<_>>()?;
            self.axis_mut(split.along).record(split.nodes[0], split.nodes[1], trials);
        }
        let stays_crude = |[from, to]: [f64; 2]| {
            matters(Along::Position, range(&[from, to])).is_some()
                && before.surface.is_crude(from.midpoint(to))
        };
        if splits.is_empty()
            && self.position.is_chosen
            && self.position.intervals().any(stays_crude)
        {
            self.give_up(Along::Position);
        }
        Ok(!splits.is_empty())
    }

    fn split_axis(
        &mut self,
        map: &Map,
        along: Along,
        matters: impl Fn([f64; 2]) -> Option<[f64; 2]>,
    ) -> Vec<Split> {
        let axis = self.axis_mut(along);
        let is_due = |ends: &[f64; 2]| {
            let [low, high] = range(ends);
            let hides_knee = along == Along::Current && map.surface.hides_knee(low);
            matters([low, high]).is_some_and(|other| hides_knee || !axis.has_passed(ends[0], other))
        };
        let due: Vec<_> = axis.intervals().filter(|_| axis.is_chosen).filter(is_due).collect();
        let ([low, high], is_full) = (range(&axis.nodes), axis.nodes.len() >= MOST_POINTS);

        let mut splits = Vec::new();
        for [from, to] in due {
            if is_full || (to - from).abs() < NARROWEST * (high - low) {
                self.give_up(along);
                continue;
            }
            let middle = match along {
                Along::Current => from.midpoint(to),
                Along::Position => map.surface.midway(from, to),
            };
            let node = self.axis_mut(along).split([from, to], middle);
            splits.push(Split { along, nodes: [from, node, to] });
        }
        splits
    }

    /// How far the map was off at a new node and a place on the other axis, over what is allowed.
    fn misfit(&self, map: &Map, split: Split, place: f64) -> Result<f64> {
        let points = split.points(place);
        let [current, position] = points[1];
        let (found, foretold) = (self.point(current, position), map.lookup(current, position)?);

        // An error that is odd about the middle shows there only in the slope.
        let lever = (split.nodes[2] - split.nodes[0]).abs() / 8.0;
        let by_current = (foretold.incremental_inductance - found.incremental_inductance).abs();
        let mixed = (foretold.force_slope - found.force_slope).abs();
        let [linkage_slope, force_slope] = match split.along {
            Along::Current => [by_current, mixed],
            Along::Position => [mixed, 0.0],
        };
        let linkage = (foretold.flux_linkage - found.flux_linkage).abs() + lever * linkage_slope;
        let force = (foretold.force - found.force).abs() + lever * force_slope;
        let own_linkage = (foretold.inductance - found.inductance).abs() * current.abs();

        let allowance = split.allowance(map);
        let ratio = |error: f64, size: f64, noise: f64| {
            (error - 2.0 * noise).max(0.0) / (allowance * size).max(f64::MIN_POSITIVE)
        };
        Ok(largest([
            ratio(linkage, self.size(map, Figure::FluxLinkage, points), found.flux_linkage_error),
            ratio(own_linkage, (found.inductance * current).abs(), found.flux_linkage_error),
            ratio(force, self.size(map, Figure::Force, points), found.force_error),
        ]))
    }

    /// What a figure's error is relative to, at the middle of three points. Near a zero, that is a
    /// part of its size at the other two, along the stroke or over the currents.
    fn size(&self, map: &Map, figure: Figure, points: [[f64; 2]; 3]) -> f64 {
        let at = |i, x| figure.of(self.point(i, x));
        let [current, position] = points[1];
        let near = points.map(|[i, x]| at(i, x));
        let stroke = largest(map.position.iter().map(|&x| at(current, x)));
        let swing = largest(map.current.iter().map(|&i| at(i, position)));
        let own = if near[0] * near[2] < 0.0 { 0.0 } else { near[1] };
        largest([own, 0.05 * largest(near), 1e-3 * stroke, 1e-5 * swing])
    }

    fn give_up(&mut self, along: Along) {
        let axis = if along == Along::Current { "current" } else { "position" };
        let message = format!(
            "the map's {axis}s cannot be made close enough for it to hold to {} % between them",
            100.0 * BETWEEN_POINTS
        );
        self.header.converged = false;
        let warning = Error::new(message).hint("narrow their range, or give `points`").into();
        if !self.header.warnings.contains(&warning) {
            self.header.warnings.insert(0, warning);
        }
    }

    fn axis_mut(&mut self, along: Along) -> &mut GridAxis {
        match along {
            Along::Current => &mut self.current,
            Along::Position => &mut self.position,
        }
    }

    fn point(&self, current: f64, position: f64) -> &OperatingPoint {
        &self.solved[&key(current, position)]
    }

    /// Each position is one job, and the results are taken in order, whatever the threads do.
    fn solve_missing(&mut self) -> Result<()> {
        let (current, position) = (&self.current.nodes, &self.position.nodes);
        let job = |&x: &f64| {
            let missing = |i: &f64| !self.solved.contains_key(&key(*i, x));
            let currents: Vec<f64> = current.iter().copied().filter(missing).collect();
            (!currents.is_empty()).then_some((x, currents))
        };
        let jobs: Vec<_> = position.iter().filter_map(job).collect();
        let (done, planned) = (Mutex::new(self.solved.len()), current.len() * position.len());
        let solve = |(x, currents): &(f64, Vec<f64>)| {
            let outcome = (self.solver)(*x, currents);
            if let Ok(mut done) = done.lock() {
                *done += currents.len();
                (self.progress)(*done, planned);
            }
            outcome
        };
        let outcomes: Vec<_> = jobs.par_iter().with_max_len(1).map(solve).collect();
        for ((x, currents), outcome) in jobs.into_iter().zip(outcomes) {
            let at = || format!("this was at position {}", self.header.travel.show(x));
            let found = outcome.map_err(|error| error.hint(at()))?;
            self.header.converged &= found.converged;
            for warning in found.warnings {
                if !self.header.warnings.contains(&warning) {
                    self.header.warnings.push(warning);
                }
            }
            let keys = currents.into_iter().map(|i| key(i, x));
            self.solved.extend(keys.zip(found.points));
        }
        Ok(())
    }
}
