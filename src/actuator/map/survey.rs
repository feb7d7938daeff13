//! Making a map: which points to solve, and solving them.

use std::collections::HashMap;
use std::sync::Mutex;

use rayon::prelude::*;

use super::{Figure, Header, Map, largest, range};
use crate::diagnostic::{Error, Result, Warning};
use crate::physics::{Characteristic, OperatingPoint};
use crate::problem::Axis;

/// The relative error that a chosen grid keeps to between its points.
pub const BETWEEN_POINTS: f64 = 3e-3;
/// The misfit allowed at a trial point. The point is then kept, which halves the interval and cuts
/// its error to an eighth or less.
const TRIAL_MISFIT: f64 = 2.5 * BETWEEN_POINTS;
const FIRST_INTERVALS: u32 = 4;
/// A chosen axis is not refined once it has so many points.
const MOST_POINTS: usize = 150;
const MOST_WARNINGS: usize = 8;

/// Solves one position at several currents, and gives the points in their order.
pub type Solver<'a> = &'a (dyn Fn(f64, &[f64]) -> Result<Characteristic> + Sync);

/// Is told how many points are solved, and how many are planned so far.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

#[derive(Clone, Copy, PartialEq)]
pub enum Along {
    Current,
    Position,
}

/// A grid that grows, and its solved points.
pub struct Survey<'a> {
    solver: Solver<'a>,
    progress: Progress<'a>,
    header: Header,
    rulers: [Ruler; 2],
    /// By the bits of the current and the position.
    solved: HashMap<[u64; 2], OperatingPoint>,
}

struct Ruler {
    nodes: Vec<f64>,
    chosen: bool,
    /// By the bits of an interval's first node: the misfits found when it was split off, each
    /// with its place on the other axis.
    trials: HashMap<u64, Vec<[f64; 2]>>,
}

impl Ruler {
    fn new(axis: &Axis, along: Along) -> Self {
        let nodes = match *axis {
            Axis::Given(ref nodes) => nodes.clone(),
            Axis::Chosen { from, to } if from == to => vec![from],
            Axis::Chosen { from, to } => {
                let step = (to - from) / f64::from(FIRST_INTERVALS);
                let inner = (1..FIRST_INTERVALS).map(|k| tidy(from + f64::from(k) * step, step));
                let mut inner: Vec<f64> = inner.collect();
                if along == Along::Current && from * to < 0.0 {
                    inner.retain(|node| node.abs() > step.abs() / 2.0);
                    inner.insert(inner.partition_point(|node| node * from > 0.0), 0.0);
                }
                [vec![from], inner, vec![to]].concat()
            }
        };
        Self { nodes, chosen: matches!(axis, Axis::Chosen { .. }), trials: HashMap::new() }
    }

    /// The intervals not yet shown to be fine enough over the part of the other axis that matters.
    fn doubtful(
        &self,
        strained: &[f64],
        matters: impl Fn([f64; 2]) -> Option<[f64; 2]>,
    ) -> Vec<[f64; 2]> {
        let doubtful = |ends: &[f64; 2]| {
            let Some([low, high]) = matters(range(ends)) else { return false };
            strained.contains(&range(ends)[0])
                || self.trials.get(&ends[0].to_bits()).is_none_or(|trials| {
                    let first = trials.partition_point(|trial| trial[0] <= low).saturating_sub(1);
                    let last = trials.partition_point(|trial| trial[0] < high);
                    trials.iter().take(last + 1).skip(first).any(|trial| trial[1] > 1.0)
                })
        };
        let intervals = self.nodes.windows(2).map(|pair| [pair[0], pair[1]]);
        intervals.filter(|_| self.chosen).filter(doubtful).collect()
    }

    fn insert(&mut self, node: f64) {
        let sense = self.nodes[1] - self.nodes[0];
        self.nodes.insert(self.nodes.partition_point(|old| (node - old) * sense > 0.0), node);
    }
}

/// Rounds a node to a short decimal, moving it by a small part of `step`.
fn tidy(node: f64, step: f64) -> f64 {
    let power = (step.abs() / 10.0).log10().floor();
    let multiple = (node / 10_f64.powf(power)).round() + 0.0;
    format!("{multiple}e{power}").parse().unwrap_or(node)
}

impl<'a> Survey<'a> {
    pub fn new(
        solver: Solver<'a>,
        progress: Progress<'a>,
        header: Header,
        current: &Axis,
        position: &Axis,
    ) -> Self {
        let rulers = [Ruler::new(current, Along::Current), Ruler::new(position, Along::Position)];
        Self { solver, progress, header, rulers, solved: HashMap::new() }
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
        let [current, position] = self.rulers.each_ref().map(|ruler| &ruler.nodes);
        let mut header = self.header.clone();
        if header.warnings.len() > MOST_WARNINGS {
            let more = header.warnings.drain(MOST_WARNINGS..).count();
            header.warnings.push(Warning::new(format!("the solves gave {more} more warnings")));
        }
        Ok(Map::new(header, current.clone(), position.clone(), |figure, j, k| {
            let point = self.point(current[k], position[j]);
            match figure {
                Figure::FluxLinkage => point.flux_linkage,
                Figure::Inductance => point.inductance,
                Figure::IncrementalInductance => point.incremental_inductance,
                Figure::Coenergy => point.coenergy,
                Figure::Force => point.force,
                Figure::ForceSlope => point.force_slope,
                Figure::FluxLinkageError => point.flux_linkage_error,
                Figure::ForceError => point.force_error,
            }
        }))
    }

    /// Adds currents beyond one end of the grid, out to `reach` or a little further.
    pub fn extend(&mut self, reach: f64) {
        let ruler = &mut self.rulers[Along::Current as usize];
        let [low, high] = range(&ruler.nodes);
        let end = if reach > high { high } else { low };
        let least = if end == 0.0 { (high - low) / 50.0 } else { end.abs() / 5.0 };
        let step = (1.1 * (reach - end).abs()).clamp(least, 3.0 * (high - low));
        // An interval's trials go by its first node, so a new one at either end has none.
        ruler.insert(tidy(end + step.copysign(reach - end), step / 2.0));
    }

    /// Splits each doubtful interval, and notes how well the grid foretold the new points.
    /// Returns whether there were any.
    ///
    /// `matters` gives, for an interval along one axis, the range of the other that is of interest.
    pub fn refine(
        &mut self,
        matters: impl Fn(Along, [f64; 2]) -> Option<[f64; 2]>,
    ) -> Result<bool> {
        let before = self.map()?;
        let mut splits = Vec::new();
        for along in [Along::Current, Along::Position] {
            let ruler = &self.rulers[along as usize];
            let [low, high] = range(&ruler.nodes);
            let full = ruler.nodes.len() >= MOST_POINTS;
            let strained = if along == Along::Current { &before.surface.strained[..] } else { &[] };
            for [from, to] in ruler.doubtful(strained, |interval| matters(along, interval)) {
                if full || (to - from).abs() < 1e-7 * (high - low) {
                    self.give_up(along);
                    continue;
                }
                let middle = match along {
                    Along::Current => from.midpoint(to),
                    Along::Position => before.surface.midway(from, to),
                };
                let node = tidy(middle, (middle - from).abs().min((to - middle).abs()));
                self.rulers[along as usize].insert(node);
                splits.push((along, [from, node, to]));
            }
        }
        self.solve_missing()?;
        for &(along, nodes) in &splits {
            let others = if along == Along::Current { &before.position } else { &before.current };
            let trial = |&other: &f64| Ok([other, self.misfit(&before, along, nodes, other)?]);
            let mut trials = others.iter().map(trial).collect::<Result<Vec<_>>>()?;
            trials.sort_by(|a, b| a[0].total_cmp(&b[0]));
            let halves = nodes[..2].iter().map(|first| (first.to_bits(), trials.clone()));
            self.rulers[along as usize].trials.extend(halves);
        }
        let crude = |pair: &[f64]| {
            matters(Along::Position, range(pair)).is_some()
                && before.surface.is_crude(pair[0].midpoint(pair[1]))
        };
        if splits.is_empty()
            && self.rulers[Along::Position as usize].chosen
            && before.position.windows(2).any(crude)
        {
            self.give_up(Along::Position);
        }
        Ok(!splits.is_empty())
    }

    /// How far the map was off at the middle of three nodes, over what is allowed.
    fn misfit(&self, map: &Map, along: Along, nodes: [f64; 3], other: f64) -> Result<f64> {
        let place = |node| if along == Along::Current { (node, other) } else { (other, node) };
        let (current, position) = place(nodes[1]);
        let (found, foretold) = (self.point(current, position), map.lookup(current, position)?);
        let slope_misfit = (foretold.force_slope - found.force_slope).abs();
        // An error that is odd about the middle shows there only in the slope.
        let lever = (nodes[2] - nodes[0]).abs() / 8.0;
        let [linkage_lean, force_lean] = match along {
            Along::Current => [
                (foretold.incremental_inductance - found.incremental_inductance).abs(),
                slope_misfit,
            ],
            Along::Position => [slope_misfit, 0.0],
        };
        // A figure that passes through zero is held to a part of its size nearby.
        let size = |figure: fn(&OperatingPoint) -> f64| {
            let near = nodes.map(place).map(|(i, x)| figure(self.point(i, x)));
            let stroke = map.position.iter().map(|&x| figure(self.point(current, x)));
            let swing = map.current.iter().map(|&i| figure(self.point(i, position)));
            let own = if near[0] * near[2] < 0.0 { 0.0 } else { near[1] };
            largest([own, 0.05 * largest(near), 1e-3 * largest(stroke), 1e-5 * largest(swing)])
        };
        // Towards no current the force falls as its square, and its relative error grows.
        let near_zero = along == Along::Current && nodes[0] * nodes[2] == 0.0;
        // At the ends of the stroke the force's slope is known from one side only.
        let ends = range(&map.position);
        let at_end = along == Along::Position && nodes.iter().any(|node| ends.contains(node));
        let allowed = if near_zero || at_end { BETWEEN_POINTS } else { TRIAL_MISFIT };
        let ratio = |misfit: f64, size: f64, noise: f64| {
            (misfit - 2.0 * noise).max(0.0) / (allowed * size).max(f64::MIN_POSITIVE)
        };
        let linkage = (foretold.flux_linkage - found.flux_linkage).abs() + lever * linkage_lean;
        let force = (foretold.force - found.force).abs() + lever * force_lean;
        let own_linkage = (foretold.inductance - found.inductance).abs() * current.abs();
        Ok(largest([
            ratio(linkage, size(|point| point.flux_linkage), found.flux_linkage_error),
            ratio(own_linkage, (found.inductance * current).abs(), found.flux_linkage_error),
            ratio(force, size(|point| point.force), found.force_error),
        ]))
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

    fn point(&self, current: f64, position: f64) -> &OperatingPoint {
        &self.solved[&[current, position].map(f64::to_bits)]
    }

    /// Each position is one job, and the results are taken in order, whatever the threads do.
    fn solve_missing(&mut self) -> Result<()> {
        let [current, position] = self.rulers.each_ref().map(|ruler| &ruler.nodes);
        let job = |&x: &f64| {
            let missing = |i: &f64| !self.solved.contains_key(&[*i, x].map(f64::to_bits));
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
            let keys = currents.into_iter().map(|i| [i, x].map(f64::to_bits));
            self.solved.extend(keys.zip(found.points));
        }
        Ok(())
    }
}
