//! FEMM's way from a table to a B-H curve: a natural spline, smoothed until it rises.

use super::document::Record;
use crate::diagnostic::{Error, Result};
use crate::problem::{BhCurve, Knot, MU_0};

const MOST_POINTS: usize = 2_000;
const MOST_SMOOTHINGS: usize = 10_000;

/// The curve of a stack in which the metal takes the share `fill`, side by side with air.
pub fn curve(block: &Record, fill: f64) -> Result<BhCurve> {
    let never_rises = || {
        Error::new("no smoothing makes this B-H curve rise")
            .at(&block.span)
            .hint("H must rise with B")
    };
    let mut knots = table(block)?;
    fit(&mut knots).ok_or_else(never_rises)?;
    if fill != 1.0 {
        knots.iter_mut().for_each(|knot| knot.b = fill * knot.b + (1.0 - fill) * MU_0 * knot.h);
        fit(&mut knots).ok_or_else(never_rises)?;
    }
    Ok(BhCurve::through(&knots, knots[knots.len() - 1].b))
}

fn table(block: &Record) -> Result<Vec<Knot>> {
    if let Some(row) = block.rows.get(MOST_POINTS) {
        let message = format!("the B-H curve is over the limit of {MOST_POINTS} points");
        return Err(Error::new(message).at(&row.span()));
    }
    let mut knots = vec![Knot { b: 0.0, h: 0.0, slope: 0.0 }];
    for row in &block.rows {
        let (b, h) = (row.required(0)?.number()?, row.required(1)?.number()?);
        let last = knots[knots.len() - 1];
        if b > last.b {
            knots.push(Knot { b, h, slope: 0.0 });
        } else if (b, h) != (last.b, last.h) {
            return Err(row.expected("B to rise from the point (0, 0), row by row"));
        }
    }
    if knots.len() < 2 {
        return Err(Error::new("the B-H curve has no point but the origin").at(&block.span));
    }
    Ok(knots)
}

/// Sets the slopes. While the spline falls anywhere, each inner point is averaged with its
/// neighbours.
fn fit(knots: &mut [Knot]) -> Option<()> {
    for _ in 0..MOST_SMOOTHINGS {
        set_natural_slopes(knots);
        if knots.windows(2).all(|pair| least_slope(pair[0], pair[1]) > 0.0) {
            return Some(());
        }
        let old = knots.to_vec();
        for (knot, three) in knots[1..].iter_mut().zip(old.windows(3)) {
            knot.b = three.iter().map(|knot| knot.b).sum::<f64>() / 3.0;
            knot.h = three.iter().map(|knot| knot.h).sum::<f64>() / 3.0;
        }
    }
    None
}

/// Thomas's algorithm. An interval of width w and secant s adds (2 m + m') / w = 3 s / w to the
/// equation of each end, where m is the slope at that end and m' at the other.
fn set_natural_slopes(knots: &mut [Knot]) {
    let mut rows = vec![(0.0, 0.0); knots.len()];
    for (k, pair) in knots.windows(2).enumerate() {
        let coupling = (pair[1].b - pair[0].b).recip();
        let load = 3.0 * (pair[1].h - pair[0].h) * coupling * coupling;
        rows[k] = (rows[k].0 + 2.0 * coupling, rows[k].1 + load);
        let multiplier = coupling / rows[k].0;
        rows[k + 1] = ((2.0 - multiplier) * coupling, load - multiplier * rows[k].1);
    }
    for (k, (diagonal, load)) in rows.into_iter().enumerate().rev() {
        let known = knots.get(k + 1).map_or(0.0, |next| next.slope / (next.b - knots[k].b));
        knots[k].slope = (load - known) / diagonal;
    }
}

/// The least dH/dB of the cubic between two knots.
fn least_slope(from: Knot, to: Knot) -> f64 {
    // The slope is a parabola, with these and `middle` as its Bernstein coefficients.
    let (first, last) = (from.slope, to.slope);
    let middle = 3.0 * (to.h - from.h) / (to.b - from.b) - first - last;
    if middle >= first.min(last) {
        first.min(last)
    } else {
        (first * last - middle * middle) / (first + last - 2.0 * middle)
    }
}
