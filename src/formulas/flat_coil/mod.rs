//! The flat rectangular coil of Sereda and Strepetov.

#[cfg(test)]
mod tests;

use std::f64::consts::{FRAC_1_SQRT_2, PI, SQRT_2};

use super::domain::{LENGTH, POSITIVE, check_fields, refuse, show};
use super::quadrature::integrate;
use crate::Result;
use crate::problem::MU_0;

/// A rectangular coil of no height in air, with its current spread evenly over the winding.
///
/// After G. E. Sereda and V. M. Strepetov, *Determination of inductance of vehicle electromagnet
/// in magnetic levitation transport system*. Lengths are in metres. All three are **halves**, as
/// in the paper: the outline measures 2 (a + w) by 2 (b + w).
///
/// ```
/// use permea::formulas::FlatCoil;
///
/// let mut coil = FlatCoil::new(0.6, 0.4, 0.1);
/// coil.turns = 100.0;
/// assert!((coil.inductance()? - 18.706_772e-3).abs() < 1e-9);
/// assert!(coil.thin_error()?.abs() < 0.003);
/// # Ok::<(), permea::Error>(())
/// ```
///
/// # Errors
///
/// Every method refuses a field that is not positive, and a winding that would overlap itself.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FlatCoil {
    /// a, half of one side of the winding's centre line, in m.
    pub half_length: f64,
    /// b, half of the other side, in m.
    pub half_width: f64,
    /// w, half the width of the winding, in m. At the smaller of a and b, the window is a slot.
    pub half_winding: f64,
    /// The number of turns.
    pub turns: f64,
}

impl FlatCoil {
    /// A coil of one turn, from a, b and w in m.
    pub const fn new(half_length: f64, half_width: f64, half_winding: f64) -> Self {
        Self { half_length, half_width, half_winding, turns: 1.0 }
    }

    /// The paper's coil of reference (13): a square of one turn, wound right to its centre.
    /// `perimeter` is the length of the centre line, in m.
    pub const fn pierced_square(perimeter: f64) -> Self {
        Self::new(perimeter / 8.0, perimeter / 8.0, perimeter / 8.0)
    }

    /// The exact inductance (2), in H, to 1e-10 of its value.
    pub fn inductance(&self) -> Result<f64> {
        let shape = self.shape()?;
        let sides = side(shape.alpha, shape.delta) + side(shape.beta, shape.delta);
        Ok(shape.henries * (sides - shape.opposite_sides() - shape.corners()))
    }

    /// The approximation for a thin winding, in H.
    pub fn thin_inductance(&self) -> Result<f64> {
        let shape = self.shape()?;
        let Shape { alpha, beta, delta, .. } = shape;
        let sides = thin_side(alpha, delta) + thin_side(beta, delta);
        Ok(shape.henries * (sides - filaments(alpha, beta) - shape.corners()))
    }

    /// The relative error of [`thin_inductance`](Self::thin_inductance). It runs from −0.13 for
    /// the pierced square to +0.08 for a long slot.
    pub fn thin_error(&self) -> Result<f64> {
        Ok(self.thin_inductance()? / self.inductance()? - 1.0)
    }

    fn shape(&self) -> Result<Shape> {
        check_fields!(self, LENGTH, half_length, half_width, half_winding);
        check_fields!(self, POSITIVE, turns);
        let (a, b) = (self.half_length.max(self.half_width), self.half_length.min(self.half_width));
        // A slot that rounding has closed too far is still a slot.
        if self.half_winding > b * (1.0 + 1e-12) {
            let expected = format!("at most the shorter half-side, {}", show(b));
            return Err(refuse("half_winding", &expected, self.half_winding));
        }
        let p = a + b;
        // (2) has the whole perimeter for p, which gives four times too much.
        let henries = 2.0 * MU_0 * p / PI * self.turns.powi(2);
        Ok(Shape { alpha: a / p, beta: b / p, delta: self.half_winding.min(b) / p, henries })
    }
}

/// The dimensionless sizes (6), with α ≥ β ≥ δ, and the factor that turns a sum into henries.
struct Shape {
    alpha: f64,
    beta: f64,
    delta: f64,
    henries: f64,
}

impl Shape {
    /// M(α, β), the mutual inductance of opposite sides.
    fn opposite_sides(&self) -> f64 {
        /// From this δ up, the second difference keeps twelve digits.
        const THICK: f64 = 0.02;
        let Self { alpha, beta, delta, .. } = *self;
        if delta >= THICK {
            let q = |shift| q(alpha + shift, beta + shift);
            return (q(delta) + q(-delta) - 2.0 * q(0.0)) / (2.0 * delta * delta);
        }
        // The second difference (8) loses digits as 1/δ². The integral (4) behind it loses none.
        let from = |edge: f64| {
            let (u, v) = (alpha + edge, beta + edge);
            integrate(0.0, 1.0, |t| t * filaments(u - edge * t, v - edge * t))
        };
        from(delta) + from(-delta)
    }

    /// M(0, 0), (12).
    fn corners(&self) -> f64 {
        2.0 * self.delta / 3.0 * (SQRT_2.ln_1p() - SQRT_2)
    }
}

/// δ² T(u, v), (5).
fn filaments(u: f64, v: f64) -> f64 {
    u * (u / v).asinh() + v * (v / u).asinh() - 2.0 * u.hypot(v)
}

/// L(v), (7): the self-inductance of a pair of sides.
fn side(v: f64, delta: f64) -> f64 {
    let e = delta / v;
    // Here the limit, off by ε², is better than the sum, which rounding spoils by 1e-16 / ε.
    if e < 5e-6 {
        return thin_side(v, delta);
    }
    let r = e.hypot(1.0);
    let summand = |x: f64| {
        let log = ((SQRT_2 * x * x / (1.0 + r) - x) / (1.0 + SQRT_2)).ln_1p() - x.ln_1p();
        if x > -1.0 { (1.0 + x).powi(3) * log } else { 0.0 }
    };
    v * (((1.0 + r) / e).ln()
        - e.asinh() / e
        - ((2.0 + r).powi(2) - 2.0) / (3.0 * (1.0 + r))
        - (summand(e) + summand(-e)) / (3.0 * SQRT_2 * e * e))
}

/// The limit of (7) for a thin winding.
fn thin_side(v: f64, delta: f64) -> f64 {
    v * ((2.0 * v / delta).ln() - 0.5)
}

/// 2 δ² Q(u, v) for u ≥ v: (10), whose third root covers all of 2uv, and its limit (11).
fn q(u: f64, v: f64) -> f64 {
    if v == 0.0 {
        return u.powi(3) * (FRAC_1_SQRT_2 * FRAC_1_SQRT_2.ln_1p() - 2.0 / 3.0);
    }
    let (s, d, m) = (u + v, u - v, u.hypot(v));
    let oblong = if d > 0.0 { ((SQRT_2 * m + s) / (SQRT_2 * d)).ln() } else { 0.0 };
    s * s * d / 8.0 * (u * (m + u) / (v * (m + v))).ln()
        + s * d * d / SQRT_2 * oblong
        + 5.0 * d.powi(3) / 12.0 * ((m + d) / (2.0 * u * v).sqrt()).ln()
        + s / 6.0 * (u * v - 2.0 * d * d) * ((m + u) * (m + v) / (u * v)).ln()
        - 2.0 * m / 3.0 * (d * d + u * v)
}
