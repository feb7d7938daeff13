//! Interpolates the polarisation J(H), and restates it as the cubics H(B) that the solver uses.
//!
//! The interpolant is Delbourgo and Gregory's C2 rational quadratic spline. It rises whatever its
//! slopes, so dB/dH >= mu0 holds by construction, and it reproduces Fröhlich's J = H / (a + b H),
//! so it rounds a knee well from few rows.

use crate::problem::{Knot, MU_0};

/// How closely the cubics follow the spline, relative to H.
const FIDELITY: f64 = 1e-5;
const MOST_HALVINGS: u32 = 30;
const SWEEPS: usize = 40;
/// The most by which J may still grow past the end of the table, as a share of its last value.
const HEADROOM: f64 = 0.1;

pub struct Spline {
    /// H and J.
    points: Vec<[f64; 2]>,
    /// dJ/dH at each.
    slopes: Vec<f64>,
}

impl Spline {
    /// There are at least two points. H rises, and so does J, except perhaps in the last step.
    pub fn through(points: Vec<[f64; 2]>) -> Self {
        let mut spline = Self { slopes: slopes(&points), points };
        spline.saturate();
        spline
    }

    /// Adds a piece in which dJ/dH dies away, at first as in the law of approach J = Js - c / H.
    fn saturate(&mut self) {
        /// The length of the piece, over the distance in which the slope falls to a quarter.
        const REACH: f64 = 30.0;
        let last = self.points.len() - 1;
        let ([h, j], slope) = (self.points[last], self.slopes[last]);
        if slope > 0.0 {
            let distance = h.min(HEADROOM * j / slope);
            self.points.push([h + REACH * distance, j + slope * distance]);
            self.slopes.push(0.0);
        }
    }

    pub fn knots(&self) -> Vec<Knot> {
        let mut knots = vec![self.at(0, 0.0)];
        for k in 0..self.points.len() - 1 {
            self.follow(k, [0.0, 1.0], MOST_HALVINGS, &mut knots);
        }
        knots
    }

    /// Adds knots up to the end of a part of piece `k`, halving it until one cubic will do.
    fn follow(&self, k: usize, [start, end]: [f64; 2], halvings: u32, knots: &mut Vec<Knot>) {
        let (from, to) = (self.at(k, start), self.at(k, end));
        let width = to.b - from.b;
        let secant = (to.h - from.h) / width;
        let is_close = [0.25, 0.5, 0.75].into_iter().all(|share| {
            let exact = self.at(k, start + share * (end - start));
            let t = (exact.b - from.b) / width;
            let bow = (1.0 - t) * (from.slope - secant) - t * (to.slope - secant);
            (from.h + width * t * (secant + (1.0 - t) * bow) - exact.h).abs() <= FIDELITY * exact.h
        });
        // Fritsch and Carlson's bound, on H(B) and on J(B). The second has room for rounding.
        let steepest = from.slope.max(to.slope);
        let flattest = from.slope.min(to.slope);
        let is_monotone =
            steepest < 3.0 * secant && 1.0 - MU_0 * flattest <= 3.0 * (1.0 - MU_0 * secant) + 1e-9;
        if (is_close && is_monotone) || halvings == 0 || width < 1e-9 * to.b {
            // Rows that differ by less than rounding would give a piece of no width.
            if knots.last().is_none_or(|last| to.b > last.b) {
                knots.push(to);
            }
        } else {
            self.follow(k, [start, start.midpoint(end)], halvings - 1, knots);
            self.follow(k, [start.midpoint(end), end], halvings - 1, knots);
        }
    }

    /// The point at the share `t` of the way through piece `k`.
    fn at(&self, k: usize, t: f64) -> Knot {
        let ([h0, j0], [h1, j1]) = (self.points[k], self.points[k + 1]);
        let h = h0 + t * (h1 - h0);
        let secant = (j1 - j0) / (h1 - h0);
        let (j, slope) = if secant > 0.0 {
            let (d0, d1) = (self.slopes[k] / secant, self.slopes[k + 1] / secant);
            let (early, middle, late) = ((1.0 - t) * (1.0 - t), t * (1.0 - t), t * t);
            let divisor = early + (d0 + d1) * middle + late;
            let slope = secant * (d0 * early + 2.0 * middle + d1 * late) / (divisor * divisor);
            (j0 + (j1 - j0) * (d0 * middle + late) / divisor, slope)
        } else {
            (j0, 0.0)
        };
        Knot { b: j + MU_0 * h, h, slope: 1.0 / (slope + MU_0) }
    }
}

/// The slopes that make the curvature continuous, except where that would make ripples.
fn slopes(points: &[[f64; 2]]) -> Vec<f64> {
    let chord = |a: usize, b: usize| (points[b][1] - points[a][1]) / (points[b][0] - points[a][0]);
    let n = points.len() - 1;
    let secants: Vec<f64> = (0..n).map(|k| chord(k, k + 1)).collect();
    if n == 1 {
        return vec![secants[0]; 2];
    }
    if secants[n - 1] == 0.0 {
        let mut slopes = slopes(&points[..n]);
        slopes[n - 1] = 0.0;
        slopes.push(0.0);
        return slopes;
    }

    // At the ends, the slopes of the Fröhlich curve through three points.
    let mut slopes = secants.clone();
    slopes[0] *= (chord(0, 2) / secants[1]).clamp(1.0 / 3.0, 3.0);
    slopes.push(secants[n - 1] * (chord(n - 2, n) / secants[n - 2]).min(1.0));
    for _ in 0..SWEEPS {
        for k in 1..n {
            let [left, right] = [k - 1, k].map(|k| 1.0 / (points[k + 1][0] - points[k][0]));
            let (before, after) = (left / secants[k - 1], right / secants[k]);
            // Equal curvature on both sides is the quadratic a d^2 + b d - c = 0.
            let a = before + after;
            let b = before * slopes[k - 1] + after * slopes[k + 1] - left - right;
            let c = left * secants[k - 1] + right * secants[k];
            let root = (b * b + 4.0 * a * c).sqrt();
            let smooth = if b > 0.0 { 2.0 * c / (root + b) } else { (root - b) / (2.0 * a) };
            slopes[k] = without_ripple(smooth, &secants, k);
        }
    }
    slopes
}

/// Keeps the slope at point `k` between the secants beside it, unless the data turn there.
fn without_ripple(slope: f64, secants: &[f64], k: usize) -> f64 {
    let (left, right) = (secants[k - 1], secants[k]);
    let rise = k.checked_sub(2).map_or(0.0, |outer| left - secants[outer]);
    let fall = secants.get(k + 1).map_or(0.0, |outer| right - outer);
    let (trough, crest) = (rise.max(fall).min(0.0), rise.min(fall).max(0.0));
    slope.max(left.min(right) + trough).min(left.max(right) + crest)
}
