//! The exact shape of each of Gmsh's curves, from its control points.

use std::f64::consts::PI;

use super::{Kernel, show};
use crate::diagnostic::{Error, Result};
use crate::geometry::{Curve, Mat2, Vec2};
use crate::input::geo::limits::CONTROLS;
use crate::input::geo::syntax::Form;

/// The `misfit` of an arc above which it is mended aloud, and above which it is refused.
pub const NOTABLE_MISFIT: f64 = 1e-3;
const WORST_MISFIT: f64 = 0.2;

/// The smooth pieces of a curve, from its start to its end.
pub fn pieces(form: Form, points: &[Vec2], closed: bool, kernel: Kernel) -> Result<Vec<Curve>> {
    Ok(match (form, points) {
        (Form::Circle, &[start, centre, end]) => vec![circle(start, centre, end, kernel)?],
        (Form::Circle, _) => return Err(miscount("3 points (start, centre, end)", points)),
        (Form::Ellipse, &[start, centre, end]) => vec![ellipse(start, centre, start, end, kernel)?],
        (Form::Ellipse, &[start, centre, major, end]) => {
            vec![ellipse(start, centre, major, end, kernel)?]
        }
        (Form::Ellipse, _) => {
            return Err(miscount("4 points (start, centre, major axis, end)", points));
        }
        (_, [] | [_]) => return Err(miscount("at least 2 points", points)),
        (Form::Line, _) | (_, [_, _]) => {
            points.windows(2).map(|pair| Curve::Line { from: pair[0], to: pair[1] }).collect()
        }
        (Form::Spline, _) if kernel == Kernel::BuiltIn => catmull_rom(points, closed),
        (Form::Spline, _) => interpolating_spline(points, closed)?,
        (Form::BSpline, _) => b_spline(points, closed),
        (Form::Bezier, _) => {
            CONTROLS.check(points.len())?;
            vec![Curve::Bezier(points.to_vec())]
        }
    })
}

fn miscount(wanted: &str, points: &[Vec2]) -> Error {
    Error::new(format!("expected {wanted}, found {}", points.len()))
}

/// The angle of the shorter turn from `a` to `b`. At half a turn the kernels go opposite ways.
fn sweep(a: Vec2, b: Vec2, kernel: Kernel) -> f64 {
    let (sin, cos) = (a.normalize().perp_dot(b.normalize()), a.dot(b));
    match kernel {
        Kernel::BuiltIn if cos < 0.0 && sin.abs() < 1e-15 => PI,
        Kernel::OpenCascade if cos < 0.0 && sin == 0.0 => -PI,
        _ => a.perp_dot(b).atan2(cos),
    }
}

/// How far the two radii of an arc differ, as a share of their mean.
pub fn misfit(start: Vec2, centre: Vec2, end: Vec2) -> f64 {
    let (first, second) = (start.distance(centre), end.distance(centre));
    2.0 * (first - second).abs() / (first + second)
}

fn circle(start: Vec2, centre: Vec2, end: Vec2, kernel: Kernel) -> Result<Curve> {
    if start == end {
        return Ok(Curve::Line { from: start, to: end });
    }
    if misfit(start, centre, end) > WORST_MISFIT {
        let [start, centre, end] = [start, centre, end].map(|point| show(point.extend(0.0)));
        let message = format!(
            "the ends {start} and {end} of this arc are not equally far from its centre {centre}"
        );
        return Err(Error::new(message).hint("the order is start, centre, end"));
    }
    let turn = sweep(start - centre, end - centre, kernel);
    // The centre moves onto the chord's bisector, so that the arc meets both of its ends.
    let centre = centre + (start.midpoint(end) - centre).project_onto(end - start);
    let (from, to) = (start - centre, end - centre);
    let angle = from.perp_dot(to).atan2(from.dot(to)).abs().copysign(turn);
    Ok(Curve::circular(centre, from.length(), from.y.atan2(from.x), angle))
}

fn ellipse(start: Vec2, centre: Vec2, major: Vec2, end: Vec2, kernel: Kernel) -> Result<Curve> {
    let axis = (major - centre).normalize_or(Vec2::X);
    let [from, to] =
        [start, end].map(|p| Vec2::new(axis.dot(p - centre), axis.perp_dot(p - centre)));
    // Both ends satisfy x^2 / a^2 + y^2 / b^2 = 1.
    let squares = Mat2::from_cols(from * from, to * to).transpose();
    let singular =
        squares.determinant().abs() <= 1e-12 * from.length_squared() * to.length_squared();
    let inverse_squares = if singular { Vec2::NAN } else { squares.inverse() * Vec2::ONE };
    if !inverse_squares.cmpgt(Vec2::ZERO).all() {
        let [start, end] = [start, end].map(|point| show(point.extend(0.0)));
        let message =
            format!("no single ellipse with this centre and axis passes through {start} and {end}");
        return Err(
            Error::new(message).hint("the order is start, centre, a point on the major axis, end")
        );
    }
    let radii = inverse_squares.map(|x| x.sqrt().recip());
    let (from, to) = (from / radii, to / radii);
    let (u, v) = (radii.x * axis, radii.y * axis.perp());
    Ok(Curve::Arc { centre, u, v, start: from.y.atan2(from.x), sweep: sweep(from, to, kernel) })
}

/// The cubics through `points` with the velocities `slopes`, each over its own time step.
fn hermite(points: &[Vec2], slopes: &[Vec2], step: impl Fn(usize) -> f64) -> Vec<Curve> {
    let piece = |k: usize| {
        let (from, to, third) = (points[k], points[k + 1], step(k) / 3.0);
        Curve::Bezier(vec![from, from + third * slopes[k], to - third * slopes[k + 1], to])
    };
    (0..points.len() - 1).map(piece).collect()
}

fn catmull_rom(points: &[Vec2], closed: bool) -> Vec<Curve> {
    let last = points.len() - 1;
    let slope = |k: usize| match k {
        _ if closed && k.is_multiple_of(last) => (points[1] - points[last - 1]) / 2.0,
        0 => points[1] - points[0],
        _ if k == last => points[last] - points[last - 1],
        _ => (points[k + 1] - points[k - 1]) / 2.0,
    };
    hermite(points, &(0..=last).map(slope).collect::<Vec<_>>(), |_| 1.0)
}

/// OpenCASCADE's spline: a C2 cubic in chord length. Its slope at an end is that of the
/// polynomial through the four nearest points.
fn interpolating_spline(points: &[Vec2], closed: bool) -> Result<Vec<Curve>> {
    let steps: Vec<f64> = points.windows(2).map(|pair| pair[0].distance(pair[1])).collect();
    if steps.contains(&0.0) {
        return Err(Error::new("two consecutive points of this spline coincide"));
    }
    let last = steps.len();
    let mut slopes = vec![Vec2::ZERO; last + 1];
    if closed {
        slopes[0] = end_slope(points.iter().take(last.min(4)));
        slopes[last] = slopes[0];
    } else {
        slopes[0] = end_slope(points.iter().take(4));
        slopes[last] = -end_slope(points.iter().rev().take(4));
    }
    // Continuity of curvature is a tridiagonal system in the slopes: eliminate, then substitute.
    let chord = |k: usize| (points[k + 1] - points[k]) / steps[k];
    let mut upper = vec![0.0; last];
    for k in 1..last {
        let (before, after) = (steps[k - 1], steps[k]);
        let pivot = 2.0 * (before + after) - after * upper[k - 1];
        upper[k] = before / pivot;
        slopes[k] =
            (3.0 * (after * chord(k - 1) + before * chord(k)) - after * slopes[k - 1]) / pivot;
    }
    for k in (1..last).rev() {
        slopes[k] = slopes[k] - upper[k] * slopes[k + 1];
    }
    Ok(hermite(points, &slopes, |k| steps[k]))
}

/// The derivative at the first point of the polynomial through all, by divided differences.
fn end_slope<'a>(points: impl Iterator<Item = &'a Vec2>) -> Vec2 {
    let mut differences: Vec<Vec2> = points.copied().collect();
    let mut times = vec![0.0];
    for (k, pair) in differences.windows(2).enumerate() {
        times.push(times[k] + pair[0].distance(pair[1]));
    }
    let (mut slope, mut weight) = (Vec2::ZERO, 1.0);
    for order in 1..times.len() {
        for k in 0..times.len() - order {
            differences[k] = (differences[k + 1] - differences[k]) / (times[k + order] - times[k]);
        }
        slope += weight * differences[0];
        weight *= -times[order];
    }
    slope
}

/// A uniform B-spline of degree 3 at most: periodic if it is closed, or else clamped.
fn b_spline(points: &[Vec2], closed: bool) -> Vec<Curve> {
    let last = points.len() - 1;
    let degree = last.min(3);
    let spans = if closed { last } else { last + 1 - degree };
    let control = |k: usize| points[if closed { (k + last - 1) % last } else { k }];
    let knot = |k: usize| {
        let uniform = k as f64 - degree as f64;
        if closed { uniform } else { uniform.clamp(0.0, spans as f64) }
    };
    // De Boor's algorithm, run to the span's end `late` times and else to its start, is the
    // blossom that gives the Bezier point numbered `late`.
    let bezier_point = |span: usize, late: usize| {
        let mut row: Vec<Vec2> = (span..=span + degree).map(control).collect();
        for level in 1..=degree {
            let time = (span + usize::from(level <= late)) as f64;
            for k in (level..=degree).rev() {
                let (left, right) = (knot(span + k), knot(span + k + degree + 1 - level));
                row[k] = row[k - 1].lerp(row[k], (time - left) / (right - left));
            }
        }
        row[degree]
    };
    (0..spans)
        .map(|span| Curve::Bezier((0..=degree).map(|late| bezier_point(span, late)).collect()))
        .collect()
}
