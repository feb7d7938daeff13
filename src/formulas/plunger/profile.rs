//! The shape of the field along the mouth of a gap.

use crate::Result;
use crate::formulas::domain::{refuse, show};

/// A choice of the interpolation coefficients that make up a [`GapProfile`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// Equation (20), by its line for the nearest shape of window. The paper's table uses this.
    #[default]
    Standard,
    /// Equation (21), for larger gaps, of up to ten times the window's width.
    LargeGap,
}

/// The field along the mouth of a gap δ, relative to its mean: k₁ + k₂ (1 − y/δ)<sup>−α</sup>.
///
/// All three coefficients are pure numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GapProfile {
    /// α, the strength of the singularity at the corner of the iron.
    pub alpha: f64,
    /// k₁, the uniform part.
    pub k1: f64,
    /// k₂, the weight of the singular part.
    pub k2: f64,
}

/// The lines of (20): b/a, and α as a polynomial in δ/a.
const ALPHA: [(f64, [f64; 3]); 4] = [
    (0.10, [0.44, 2.20, -2.68]),
    (0.15, [0.42, 1.80, -2.20]),
    (0.25, [0.41, 1.29, -1.60]),
    (0.50, [0.44, 0.70, -1.15]),
];

/// u₀ of (21), as a polynomial in δ/b.
const U0: [f64; 8] =
    [0.831957, 1.54394e-2, -0.175235, 7.66579e-2, -1.60908e-2, 1.83817e-3, -1.09529e-4, 2.66537e-6];
/// The paper gives no range for that polynomial, but past this it turns and runs away.
const U0_RANGE: f64 = 10.0;

impl Interpolation {
    /// The profile for a gap beside a window of length `a` and width `b`.
    pub(super) fn profile(self, gap: f64, a: f64, b: f64) -> Result<GapProfile> {
        let (alpha, u0) = match self {
            Self::Standard => {
                let passed = ALPHA.windows(2).filter(|pair| b / a > pair[0].0.midpoint(pair[1].0));
                (polynomial(&ALPHA[passed.count()].1, gap / a), 5.0 / 6.0)
            }
            Self::LargeGap if gap > U0_RANGE * b => {
                let expected = format!("at most {} for equation (21)", show(U0_RANGE * b));
                return Err(refuse("gap", &expected, gap));
            }
            Self::LargeGap => (0.3 + 0.021 * gap / b, polynomial(&U0, gap / b)),
        };
        if alpha <= 0.0 {
            return Err(refuse("gap", "small enough for (20) to give a positive alpha", gap)
                .hint("shorten the gap, or choose the interpolation for large gaps"));
        }
        let singular = (1.0 - u0) / alpha;
        Ok(GapProfile { alpha, k1: 1.0 - singular, k2: singular * (1.0 - alpha) })
    }
}

fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rfold(0.0, |sum, c| sum * x + c)
}
