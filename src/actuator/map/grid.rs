//! One axis of a map that is being made: its nodes, and what is known of the error between them.

use std::collections::HashMap;

use crate::numeric::{range, significant};
use crate::problem::Axis;

/// A chosen axis starts with so many.
const FIRST_INTERVALS: u32 = 4;

/// One of a map's two axes.
#[derive(Clone, Copy, PartialEq)]
pub enum Along {
    Current,
    Position,
}

/// How well the map foretold a point that was then solved.
#[derive(Clone, Copy)]
pub struct Trial {
    /// The point's place on the other axis.
    pub place: f64,
    /// The error, over what is allowed.
    pub misfit: f64,
}

pub struct GridAxis {
    /// Strictly rising or strictly falling.
    pub nodes: Vec<f64>,
    /// Whether nodes may be added.
    pub is_chosen: bool,
    /// By the bits of an interval's first node: the trials made when it was split off, by rising
    /// place. So an interval that is added at either end has none.
    trials: HashMap<u64, Vec<Trial>>,
}

impl GridAxis {
    pub fn new(axis: &Axis, along: Along) -> Self {
        let nodes = match *axis {
            Axis::Given(ref nodes) => nodes.clone(),
            Axis::Chosen { from, to } if from == to => vec![from],
            Axis::Chosen { from, to } => first_nodes(from, to, along),
        };
        Self { nodes, is_chosen: matches!(axis, Axis::Chosen { .. }), trials: HashMap::new() }
    }

    /// The ends of each interval, in the axis's own order.
    pub fn intervals(&self) -> impl Iterator<Item = [f64; 2]> {
        self.nodes.windows(2).map(|pair| [pair[0], pair[1]])
    }

    /// Whether the interval from `first` has been shown to be fine enough, over a range of the
    /// other axis. The nearest trial on each side of the range counts too.
    pub fn has_passed(&self, first: f64, [low, high]: [f64; 2]) -> bool {
        self.trials.get(&first.to_bits()).is_some_and(|trials| {
            let below = trials.partition_point(|trial| trial.place <= low).saturating_sub(1);
            let above = trials.partition_point(|trial| trial.place < high);
            !trials.iter().take(above + 1).skip(below).any(|trial| trial.misfit > 1.0)
        })
    }

    /// Adds a node near `middle` to an interval, and returns it.
    pub fn split(&mut self, [from, to]: [f64; 2], middle: f64) -> f64 {
        let node = round_node(middle, (middle - from).abs().min((to - middle).abs()));
        self.insert(node);
        node
    }

    /// Notes the trials at `middle` for both halves of the interval from `first`.
    pub fn record(&mut self, first: f64, middle: f64, mut trials: Vec<Trial>) {
        trials.sort_by(|a, b| a.place.total_cmp(&b.place));
        self.trials.insert(first.to_bits(), trials.clone());
        self.trials.insert(middle.to_bits(), trials);
    }

    /// Adds a node beyond one end, at `reach` or a little further. It neither creeps nor leaps,
    /// since `reach` comes from extrapolating the map.
    pub fn extend(&mut self, reach: f64) {
        let [low, high] = range(&self.nodes);
        let end = if reach > high { high } else { low };
        let shortest = if end == 0.0 { (high - low) / 50.0 } else { end.abs() / 5.0 };
        let step = (1.1 * (reach - end).abs()).min(3.0 * (high - low)).max(shortest);
        self.insert(round_node(end + step.copysign(reach - end), step / 2.0));
    }

    fn insert(&mut self, node: f64) {
        let sense = self.nodes[1] - self.nodes[0];
        self.nodes.insert(self.nodes.partition_point(|old| (node - old) * sense > 0.0), node);
    }
}

/// Even steps. Currents of both signs get a node at zero, where the figures start from nothing.
fn first_nodes(from: f64, to: f64, along: Along) -> Vec<f64> {
    let step = (to - from) / f64::from(FIRST_INTERVALS);
    let mut inner: Vec<f64> =
        (1..FIRST_INTERVALS).map(|k| round_node(from + f64::from(k) * step, step)).collect();
    if along == Along::Current && from * to < 0.0 {
        inner.retain(|node| node.abs() > step.abs() / 2.0);
        inner.insert(inner.partition_point(|node| node * from > 0.0), 0.0);
    }
    [vec![from], inner, vec![to]].concat()
}

/// A short decimal within a twentieth of `step` from the node.
fn round_node(node: f64, step: f64) -> f64 {
    let unit = 10_f64.powf((step.abs() / 10.0).log10().floor());
    significant((node / unit).round() * unit, f64::DIGITS as usize)
}
