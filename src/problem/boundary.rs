//! Conditions on curves and at points.

use num_complex::Complex64;

use crate::diagnostic::Span;
use crate::geometry::{CurveId, Vec2};

/// A magnetic condition on some curves. The axis of revolution needs none.
#[derive(Clone, Debug)]
pub struct Boundary {
    pub name: String,
    pub curves: Vec<CurveId>,
    pub condition: Condition,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Condition {
    /// A = 0.
    FluxParallel,
    /// Tangential H = 0.
    FluxNormal,
    /// Air goes on beyond the curves, to infinity.
    Open,
    Prescribed(Potential),
    /// (1/mu) dA/dn + c0 A + c1 = 0, with n outward.
    Mixed {
        c0: Complex64,
        c1: Complex64,
    },
    /// The boundary's curves are a rigid copy of `partner`, and A on them is the same or opposite.
    Periodic {
        partner: Vec<CurveId>,
        opposite: bool,
    },
}

/// A = (constant + gradient . p) exp(j phase), where p is (x, y) or, if `polar`, the distance from
/// the origin and the angle.
#[derive(Clone, Copy, Debug, Default)]
pub struct Potential {
    pub constant: f64,
    pub gradient: Vec2,
    pub polar: bool,
    pub phase: f64,
}

impl Potential {
    pub fn at(&self, point: Vec2) -> Complex64 {
        let p = if self.polar { Vec2::new(point.length(), point.to_angle()) } else { point };
        Complex64::from_polar(self.constant + self.gradient.dot(p), self.phase)
    }
}

/// A is held at a point.
#[derive(Clone, Copy, Debug)]
pub struct PointCondition {
    pub point: Vec2,
    pub potential: Complex64,
}

/// A thin air gap that is not drawn: it lies along curves.
#[derive(Clone, Debug)]
pub struct Layer {
    pub name: String,
    pub curves: Vec<CurveId>,
    pub thickness: f64,
    pub span: Span,
}
