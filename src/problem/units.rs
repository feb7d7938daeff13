//! Physical constants, and the unit in which the user draws.

use crate::geometry::Vec2;
use crate::numeric::significant;

/// The permeability of free space, H/m.
pub const MU_0: f64 = 4e-7 * std::f64::consts::PI;
/// The permittivity of free space, F/m.
pub const EPSILON_0: f64 = 8.854_187_818_8e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LengthUnit {
    pub symbol: &'static str,
    pub metres: f64,
}

impl LengthUnit {
    pub const METRE: Self = Self { symbol: "m", metres: 1.0 };
    pub const ALL: [Self; 6] = [
        Self::METRE,
        Self { symbol: "cm", metres: 1e-2 },
        Self { symbol: "mm", metres: 1e-3 },
        Self { symbol: "um", metres: 1e-6 },
        Self { symbol: "in", metres: 0.0254 },
        Self { symbol: "mil", metres: 2.54e-5 },
    ];

    pub fn named(symbol: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|unit| unit.symbol.eq_ignore_ascii_case(symbol))
    }

    /// A length in metres as the user would write it, for a message.
    pub fn length(self, metres: f64) -> String {
        format!("{} {}", self.rounded(metres), self.symbol)
    }

    /// A point in metres as the user would write it, for a message.
    pub fn point(self, point: Vec2) -> String {
        format!("({}, {}) {}", self.rounded(point.x), self.rounded(point.y), self.symbol)
    }

    /// Six digits, and nothing of the rounding noise around zero.
    fn rounded(self, metres: f64) -> f64 {
        let value = if metres.abs() < 1e-13 { 0.0 } else { metres / self.metres };
        significant(value, 6)
    }
}
