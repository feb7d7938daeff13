//! Numbers as people read them: with SI prefixes, and no more digits than their errors justify.

use std::fmt;

use crate::numeric;

/// The significant digits shown of a number whose error is not known.
const DIGITS: i32 = 5;
/// The most that are shown however small the error.
const MOST_DIGITS: i32 = 10;

/// A unit with the prefix that suits some magnitude.
#[derive(Clone, Debug, PartialEq)]
pub struct Prefixed {
    pub symbol: String,
    /// Its size in the bare unit.
    pub size: f64,
}

impl Prefixed {
    /// Brings `magnitude` between 1 and 1000. A unit that takes no prefix (`%`, `mm`, `m²`) is kept.
    pub fn new(unit: &str, magnitude: f64) -> Self {
        const BARE: [&str; 15] =
            ["A", "C", "F", "H", "Hz", "J", "m", "N", "Pa", "s", "S", "V", "W", "Wb", "Ω"];
        const PREFIXES: [&str; 10] = ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];
        /// The power of a thousand that the first prefix stands for.
        const FEMTO: i32 = -5;
        let first = unit.split([' ', '/', '·']).next().unwrap_or_default();
        // Flux densities are spoken of in tesla down to a tenth of one.
        let prefixable = BARE.contains(&first) || (first == "T" && magnitude.abs() < 0.1);
        let thousands = exponent(magnitude).div_euclid(3);
        match usize::try_from(thousands - FEMTO).ok().and_then(|k| PREFIXES.get(k)) {
            Some(prefix) if prefixable => {
                Self { symbol: format!("{prefix}{unit}"), size: 1e3_f64.powi(thousands) }
            }
            _ => Self { symbol: unit.into(), size: 1.0 },
        }
    }
}

/// A value in a unit, perhaps with its absolute error. It displays as `12.346 ± 0.012 mH`.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    pub value: f64,
    pub error: Option<f64>,
    pub unit: String,
}

impl Quantity {
    pub fn new(value: f64, unit: &str) -> Self {
        Self { value, error: None, unit: unit.into() }
    }

    pub fn with_error(value: f64, error: f64, unit: &str) -> Self {
        Self { error: Some(error), ..Self::new(value, unit) }
    }

    /// The size that a prefix should suit.
    pub fn magnitude(&self) -> f64 {
        self.value.abs().max(self.error.unwrap_or(0.0))
    }

    /// The value and its error, as multiples of `size`.
    pub fn digits(&self, size: f64) -> String {
        match self.error {
            Some(error) if error != 0.0 => with_error(self.value / size, error.abs() / size),
            _ => significant(self.value / size, DIGITS),
        }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = Prefixed::new(&self.unit, self.magnitude());
        f.pad(format!("{} {}", self.digits(unit.size), unit.symbol).trim_end())
    }
}

/// A value that was given rather than computed, so without trailing zeros: `1.5 kHz`.
pub fn brief(value: f64, unit: &str) -> String {
    let unit = Prefixed::new(unit, value);
    format!("{} {}", exact(numeric::significant(value / unit.size, DIGITS as usize)), unit.symbol)
}

/// `value` to so many significant digits, with an exponent if it is very large or small.
pub fn significant(value: f64, digits: i32) -> String {
    if value == 0.0 {
        return "0".into();
    }
    let scientific = format!("{value:.*e}", (digits - 1).max(0) as usize);
    match scientific.split_once('e').and_then(|(_, power)| power.parse::<i32>().ok()) {
        Some(power @ -4..=5) => fixed(value, digits - 1 - power),
        _ => scientific,
    }
}

/// The shortest text that reads back as the same number.
pub fn exact(value: f64) -> String {
    let is_short = (-5..16).contains(&exponent(value)) && !value.is_subnormal();
    if is_short { format!("{value}") } else { format!("{value:e}") }
}

/// `value` to so many decimal places, which may be fewer than none. Zero has no sign.
pub fn fixed(value: f64, decimals: i32) -> String {
    let step = 10_f64.powi(-decimals);
    let rounded = (value / step).round() * step + 0.0;
    format!("{rounded:.*}", decimals.max(0) as usize)
}

/// The error is rounded up, to two digits if it starts with 1 or 2 and else to one, and the value
/// ends at the same place.
fn with_error(value: f64, error: f64) -> String {
    if !(value.is_finite() && error.is_finite()) {
        return format!("{} ± {}", significant(value, DIGITS), significant(error, 1));
    }
    let power = exponent(value.abs().max(error));
    if !(-4..=5).contains(&power) && error > 1e-300 {
        let size = 10_f64.powi(power);
        return format!("({})e{power}", with_error(value / size, error / size));
    }
    let last = exponent(error / 3.0).max(power + 1 - MOST_DIGITS);
    let step = 10_f64.powi(last);
    let error = (error / step - 1e-9).ceil().max(1.0) * step;
    format!("{} ± {}", fixed(value, -last), fixed(error, -last))
}

/// The power of ten of the leading digit, blind to rounding noise; 0 if there is no such digit.
pub fn exponent(value: f64) -> i32 {
    if value.is_normal() { (value.abs().log10() + 1e-9).floor() as i32 } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prefixes_suit_the_value_and_the_unit() {
        for (value, unit, expected) in [
            (0.0123456, "H", "12.346 mH"),
            (-4.5e6, "A/m²", "-4.5000 MA/m²"),
            (1e-3, "N m", "1.0000 mN m"),
            (0.75, "T", "0.75000 T"),
            (2e-6, "m²", "2.0000e-6 m²"),
            (0.25, "mm", "0.25000 mm"),
            (9.999999, "", "10.000"),
            (-0.0, "N", "0 N"),
            (1e-30, "J", "1.0000e-30 J"),
            (f64::NAN, "V", "NaN V"),
        ] {
            assert_eq!(Quantity::new(value, unit).to_string(), expected);
        }
    }

    #[test]
    fn the_error_sets_the_digits_and_is_never_understated() {
        for (value, error, unit, expected) in [
            (0.0123456, 1.12e-5, "H", "12.346 ± 0.012 mH"),
            (123.456, 0.41, "N", "123.5 ± 0.5 N"),
            (123.456, 0.5, "N", "123.5 ± 0.5 N"),
            (-1e-9, 0.004, "N", "0 ± 4 mN"),
            (876.0, 52.0, "N", "880 ± 60 N"),
            (1.5, 1e-16, "J", "1.500000000 ± 0.000000001 J"),
            (1.2346e-7, 4e-10, "m²", "(1.235 ± 0.004)e-7 m²"),
            (2.0, f64::INFINITY, "N", "2.0000 ± inf N"),
        ] {
            assert_eq!(Quantity::with_error(value, error, unit).to_string(), expected);
        }
    }

    #[test]
    fn a_given_value_has_no_trailing_zeros() {
        assert_eq!([brief(60.0, "Hz"), brief(1500.0, "Hz")], ["60 Hz", "1.5 kHz"]);
    }

    #[test]
    fn exact_text_reads_back() {
        assert_eq!(exact(5e-324), "5e-324");
        let mut random = fastrand::Rng::with_seed(1);
        for value in (0..1000).map(|_| f64::from_bits(random.u64(..))).filter(|v| v.is_finite()) {
            assert_eq!(exact(value).parse(), Ok(value));
        }
    }
}
