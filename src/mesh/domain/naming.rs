//! Which boundary names a curve, where several may.

use crate::diagnostic::{Error, Result};
use crate::geometry::Curve;
use crate::problem::{BoundaryId, Condition, Problem};

/// A boundary as it names one curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Naming {
    pub boundary: BoundaryId,
    /// Whether the curve is on the second side of a periodic boundary.
    pub partner: bool,
}

impl Naming {
    pub fn condition(self, problem: &Problem) -> &Condition {
        &problem.boundaries[self.boundary].condition
    }

    /// The first of the namings that lie along `shape`. The others must say the same.
    pub fn agreed(
        problem: &Problem,
        namings: impl IntoIterator<Item = Self>,
        shape: &Curve,
    ) -> Result<Option<Self>> {
        let mut namings = namings.into_iter();
        let Some(first) = namings.next() else { return Ok(None) };
        let Some(second) = namings.find(|&other| !first.agrees_with(other, problem)) else {
            return Ok(Some(first));
        };
        let [first, second] = [first, second].map(|naming| &problem.boundaries[naming.boundary]);
        let point = shape.point(0.5);
        Err(Error::new(format!(
            "boundaries `{}` and `{}` both name the curve at {}",
            first.name,
            second.name,
            problem.unit.point(point)
        ))
        .at(&second.span)
        .labelled(&first.span, "also named here")
        .hint("a curve takes one condition")
        .near(point))
    }

    fn agrees_with(self, other: Self, problem: &Problem) -> bool {
        self == other
            || matches!(
                (self.condition(problem), other.condition(problem)),
                (Condition::FluxParallel, Condition::FluxParallel)
                    | (Condition::FluxNormal, Condition::FluxNormal)
                    | (Condition::Open, Condition::Open)
            )
    }
}
