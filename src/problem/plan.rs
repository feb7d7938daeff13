//! What the problem asks to have computed, beyond one static field.

use super::{BodyId, CoilId};
use crate::diagnostic::Span;
use crate::geometry::{Curve, Vec2};

/// Where the field is read off.
#[derive(Clone, Debug, Default)]
pub struct Gauges {
    pub probes: Vec<Vec2>,
    pub lines: Vec<ProbeLine>,
    pub paths: Vec<Path>,
}

/// Equally spaced probes, both ends included.
#[derive(Clone, Debug)]
pub struct ProbeLine {
    pub name: String,
    pub from: Vec2,
    pub to: Vec2,
    pub points: usize,
}

/// A chain of curves, for the flux through it and the integral of H along it.
#[derive(Clone, Debug)]
pub struct Path {
    pub name: String,
    /// End to end, each running the way of the path. They stay put when a body moves.
    pub curves: Vec<Curve>,
}

/// The nomograms of one coil and one body.
#[derive(Clone, Debug)]
pub struct MapPlan {
    pub coil: CoilId,
    pub body: BodyId,
    pub current: Axis,
    pub position: Axis,
    /// Where `position` is given.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Axis {
    /// Strictly rising or strictly falling.
    Given(Vec<f64>),
    /// The points in between are ours to choose.
    Chosen { from: f64, to: f64 },
}

impl Axis {
    /// The first value and the last.
    pub fn ends(&self) -> [f64; 2] {
        match self {
            Self::Given(values) => [values[0], values[values.len() - 1]],
            &Self::Chosen { from, to } => [from, to],
        }
    }
}
