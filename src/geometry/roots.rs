//! Polynomials in Bernstein's form, and roots of functions of a curve's parameter.

use std::ops::{Add, Mul, Sub};

use super::Vec2;

/// A number or a point.
pub trait Blend:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
}

impl Blend for f64 {}
impl Blend for Vec2 {}

/// Linear interpolation that is exact at both ends, and wherever `a` and `b` agree.
pub fn mix<T: Blend>(a: T, b: T, t: f64) -> T {
    if t < 0.5 { a + (b - a) * t } else { b + (a - b) * (1.0 - t) }
}

pub fn differences<T: Blend>(values: &[T]) -> impl ExactSizeIterator<Item = T> {
    values.windows(2).map(|pair| pair[1] - pair[0])
}

/// The value at `t` of the polynomial with these coefficients.
pub fn de_casteljau<T: Blend>(coefficients: impl ExactSizeIterator<Item = T>, t: f64) -> T {
    let reduce = |values: &mut [T]| {
        for count in (1..values.len()).rev() {
            for k in 0..count {
                values[k] = mix(values[k], values[k + 1], t);
            }
        }
        values.first().copied().unwrap_or_default()
    };
    // Nearly all curves are cubics, which need no allocation.
    let mut cubic = [T::default(); 4];
    match cubic.get_mut(..coefficients.len()) {
        Some(values) => {
            values.iter_mut().zip(coefficients).for_each(|(slot, value)| *slot = value);
            reduce(values)
        }
        None => reduce(&mut coefficients.collect::<Vec<T>>()),
    }
}

/// Where the polynomial changes sign between 0 and 1, in order.
pub fn bernstein_roots(coefficients: &[f64]) -> Vec<f64> {
    if coefficients.iter().all(|&c| c >= 0.0) || coefficients.iter().all(|&c| c <= 0.0) {
        return Vec::new();
    }
    let value = |t| de_casteljau(coefficients.iter().copied(), t);
    let slopes: Vec<f64> = differences(coefficients).collect();
    let monotone = [vec![0.0], bernstein_roots(&slopes), vec![1.0]].concat();
    monotone
        .windows(2)
        .filter(|range| (value(range[0]) < 0.0) != (value(range[1]) < 0.0))
        .map(|range| root_between(range[0], range[1], value))
        .collect()
}

/// A root of a function whose signs at `a` and `b` differ, by the Illinois method and then, if that
/// is slow, by bisection. If the signs agree, it is the end at which the function is nearer zero.
pub fn root_between(mut a: f64, mut b: f64, function: impl Fn(f64) -> f64) -> f64 {
    const SECANT_STEPS: u32 = 24;
    const BISECTIONS: u32 = 52;
    let (mut at_a, mut at_b) = (function(a), function(b));
    if (at_a < 0.0) == (at_b < 0.0) {
        return if at_a.abs() < at_b.abs() { a } else { b };
    }
    for step in 0..SECANT_STEPS + BISECTIONS {
        if at_b == 0.0 || (b - a).abs() <= 4.0 * f64::EPSILON {
            break;
        }
        let t = mix(a, b, if step < SECANT_STEPS { at_a / (at_a - at_b) } else { 0.5 });
        let at_t = function(t);
        if (at_t < 0.0) == (at_b < 0.0) {
            at_a *= 0.5;
        } else {
            (a, at_a) = (b, at_b);
        }
        (b, at_b) = (t, at_t);
    }
    b
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_roots_of_a_cubic_come_in_order() {
        // 96 (t - 1/4) (t - 1/2) (t - 3/4).
        let roots = bernstein_roots(&[-9.0, 13.0, -13.0, 9.0]);
        assert_eq!(roots.len(), 3);
        for (root, expected) in roots.into_iter().zip([0.25, 0.5, 0.75]) {
            assert!((root - expected).abs() < 1e-14, "{root}");
        }
    }

    #[test]
    fn a_flat_root_is_found_too() {
        assert!((root_between(0.0, 1.0, |t| (t - 0.3).powi(9)) - 0.3).abs() < 1e-14);
    }
}
