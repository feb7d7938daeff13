//! Legendre's polynomials, and Gauss's quadrature on the unit interval.

use std::f64::consts::PI;

/// Legendre's polynomial of a degree, and its first two derivatives.
pub fn legendre(degree: usize, t: f64) -> [f64; 3] {
    let (mut before, mut now) = ([0.0; 3], [1.0, 0.0, 0.0]);
    for n in 0..degree {
        let n = n as f64;
        let next = [
            ((2.0 * n + 1.0) * t * now[0] - n * before[0]) / (n + 1.0),
            t * now[1] + (n + 1.0) * now[0],
            t * now[2] + (n + 2.0) * now[1],
        ];
        (before, now) = (now, next);
    }
    now
}

/// Gauss's points and weights on [0, 1], exact up to degree `2 count - 1`.
pub fn gauss(count: usize) -> Vec<(f64, f64)> {
    let point = |k: usize| {
        let mut t = -(PI * (k as f64 + 0.75) / (count as f64 + 0.5)).cos();
        for _ in 0..6 {
            let [value, slope, _] = legendre(count, t);
            t -= value / slope;
        }
        let slope = legendre(count, t)[1];
        ((1.0 + t) / 2.0, 1.0 / ((1.0 - t * t) * slope * slope))
    };
    (0..count).map(point).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gauss_integrates_powers_exactly() {
        for count in 1..=8 {
            for power in 0..2 * count as i32 {
                let sum: f64 = gauss(count).iter().map(|(s, w)| w * s.powi(power)).sum();
                assert!((sum * f64::from(power + 1) - 1.0).abs() < 1e-13, "{count} {power}");
            }
        }
    }
}
