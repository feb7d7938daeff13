//! The function F of Cividjian et al.

use std::f64::consts::FRAC_PI_2;

use num_complex::Complex64;

use crate::Result;
use crate::formulas::domain::refuse;

/// F(α, z) = ∫₀¹ cos(z (1 − t)) / t<sup>α</sup> dt, equation (1) of Cividjian et al.
///
/// For every z, the error is below 1e-14 of the largest value, F(α, 0) = 1 / (1 − α).
///
/// # Errors
///
/// If `alpha` is not between 0 and 1, both excluded, or `z` is not finite.
///
/// ```
/// let f = permea::formulas::power_cosine_integral(0.5, 10.0)?;
/// assert!((f + 0.553_000_031_065_6).abs() < 1e-12);
/// # Ok::<(), permea::Error>(())
/// ```
pub fn power_cosine_integral(alpha: f64, z: f64) -> Result<f64> {
    if !(alpha > 0.0 && alpha < 1.0) {
        return Err(refuse("alpha", "above 0 and below 1", alpha));
    }
    if !z.is_finite() {
        return Err(refuse("z", "finite", z));
    }
    Ok(f(alpha, z.abs()))
}

/// F for z ≥ 0.
pub(super) fn f(alpha: f64, z: f64) -> f64 {
    let s = 1.0 - alpha;
    if z <= 3.0 {
        // Σ (−z²)^m / (s)_(2m+1), which cancels for larger z.
        let horner = |sum, m| 1.0 - sum * z * z / ((s + 2.0 * m - 1.0) * (s + 2.0 * m));
        return (1..=16).rev().map(f64::from).fold(1.0, horner) / s;
    }
    // (14), with Q from Legendre's continued fraction for Γ(s, iz): the series (15) diverges.
    let depth = 6 + (240.0 / z) as u32;
    let denominator = |n: f64| Complex64::new(2.0 * n + alpha, z);
    let level = |tail, n: f64| n * (n - s) / (denominator(n) - tail);
    let tail = (1..=depth).rev().map(f64::from).fold(Complex64::ZERO, level);
    let q = -(denominator(0.0) - tail).inv().re;
    // The cosine is expanded, as a large z would swallow the shift.
    let (sin, cos) = (s * FRAC_PI_2).sin_cos();
    libm::tgamma(s) * z.powf(-s) * (z.cos() * cos + z.sin() * sin) + q
}
