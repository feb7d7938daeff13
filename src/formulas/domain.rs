//! Checks on arguments. The bounds lie far beyond any device, and keep every product finite.

use std::ops::RangeInclusive;

use crate::numeric::significant;
use crate::{Error, Result};

pub const LENGTH: RangeInclusive<f64> = 1e-12..=1e6;
pub const POSITIVE: RangeInclusive<f64> = 1e-12..=1e12;
pub const NOT_NEGATIVE: RangeInclusive<f64> = 0.0..=1e12;
pub const SIGNED: RangeInclusive<f64> = -1e12..=1e12;
pub const PERMEABILITY: RangeInclusive<f64> = 1.0..=1e12;

/// Refuses a value outside the range, and NaN.
pub fn check(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    let expected = || format!("from {} to {}", show(*range.start()), show(*range.end()));
    if range.contains(&value) { Ok(()) } else { Err(refuse(name, &expected(), value)) }
}

/// Checks the named fields of a struct, so that a message bears the field's own name.
macro_rules! check_fields {
    ($owner:expr, $range:expr, $($field:ident),+) => {
        $($crate::formulas::domain::check(stringify!($field), $owner.$field, $range)?;)+
    };
}
pub(super) use check_fields;

pub fn refuse(name: &str, expected: &str, found: f64) -> Error {
    Error::new(format!("expected `{name}` to be {expected}, found {}", show(found)))
}

/// A number for a message: twelve digits at most, which hides the rounding of a sum.
pub fn show(value: f64) -> String {
    let value = significant(value, 12);
    let plain = value == 0.0 || (1e-4..1e6).contains(&value.abs());
    if plain { format!("{value}") } else { format!("{value:e}") }
}
