//! What a map is of, and the units in which the user speaks of it.

use crate::diagnostic::Warning;
use crate::numeric::significant;
use crate::problem::LengthUnit;

/// What a map is of, and how its making went.
#[derive(Clone, Debug)]
pub struct Header {
    pub travel: Travel,
    pub fingerprint: String,
    pub converged: bool,
    pub warnings: Vec<Warning>,
}

/// What a position is, and the unit in which the user speaks of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Travel {
    Length(LengthUnit),
    Angle,
}

impl Travel {
    /// The first of two words for a body that slides, the second for one that rotates.
    pub fn pick<T>(self, slides: T, rotates: T) -> T {
        if self == Self::Angle { rotates } else { slides }
    }

    /// The user's unit, and its size in metres or radians.
    pub fn user_unit(self) -> (&'static str, f64) {
        match self {
            Self::Length(unit) => (unit.symbol, unit.metres),
            Self::Angle => ("deg", 1_f64.to_radians()),
        }
    }

    pub fn si_unit(self) -> &'static str {
        self.pick("m", "rad")
    }

    /// What drives the body.
    pub fn force_name(self) -> &'static str {
        self.pick("force", "torque")
    }

    pub fn force_unit(self) -> &'static str {
        self.pick("N", "N m")
    }

    /// A position as the user would write it.
    pub fn show(self, position: f64) -> String {
        let (symbol, size) = self.user_unit();
        quantity(position / size, 6, symbol)
    }

    /// A force or a torque for a message.
    pub fn show_force(self, force: f64) -> String {
        quantity(force, 4, self.force_unit())
    }
}

/// A current for a message.
pub fn amperes(current: f64) -> String {
    quantity(current, 6, "A")
}

fn quantity(value: f64, digits: usize, unit: &str) -> String {
    /// Less is what rounding leaves of a zero.
    const SMALLEST: f64 = 1e-12;
    const LARGEST_IN_FULL: f64 = 1e9;
    match significant(value, digits) {
        value if value.abs() < SMALLEST => format!("0 {unit}"),
        value if value.abs() > LARGEST_IN_FULL => format!("{value:e} {unit}"),
        value => format!("{value} {unit}"),
    }
}
