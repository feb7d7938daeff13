//! Places on an axis that strictly rises or strictly falls.

use crate::numeric::{largest, range};

/// The indices of the values, from the least to the greatest.
pub fn rising_order(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    order
}

/// A point of an axis, with its weight in a linear interpolation.
#[derive(Clone, Copy)]
pub struct Neighbour {
    pub index: usize,
    pub weight: f64,
}

/// The points on either side of a value. Beyond the axis, the last two.
pub fn neighbours(axis: &[f64], value: f64) -> [Neighbour; 2] {
    let Some(last_interval) = axis.len().checked_sub(2) else {
        return [1.0, 0.0].map(|weight| Neighbour { index: 0, weight });
    };
    let sense = axis[1] - axis[0];
    let passed = axis.partition_point(|point| (value - point) * sense >= 0.0);
    let k = passed.saturating_sub(1).min(last_interval);
    let share = (value - axis[k]) / (axis[k + 1] - axis[k]);
    [Neighbour { index: k, weight: 1.0 - share }, Neighbour { index: k + 1, weight: share }]
}

/// The value if the axis covers it, or the point from which it differs only by rounding.
pub fn place_on(axis: &[f64], value: f64) -> Option<f64> {
    /// What a change of unit does to a value.
    const CONVERSION: f64 = 1e-12;
    /// What a spreadsheet may do to an end of the axis, by keeping six digits of it.
    const SIX_DIGITS: f64 = 5e-6;

    let [low, high] = range(&[axis[0], axis[axis.len() - 1]]);
    let near = neighbours(axis, value).map(|neighbour| axis[neighbour.index]);
    let rounding = CONVERSION * largest([low, high]);
    near.into_iter().find(|point| (point - value).abs() <= rounding).or_else(|| {
        let inside = value.clamp(low, high);
        ((value - inside).abs() <= SIX_DIGITS * inside.abs()).then_some(inside)
    })
}
