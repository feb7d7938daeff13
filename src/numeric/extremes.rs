//! The extremes of a list of numbers.

/// The least and the greatest.
pub fn range(values: &[f64]) -> [f64; 2] {
    let none = [f64::INFINITY, f64::NEG_INFINITY];
    values.iter().fold(none, |[low, high], &value| [low.min(value), high.max(value)])
}

/// The greatest magnitude.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, value| most.max(value.abs()))
}
