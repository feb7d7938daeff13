//! The curves as drawn, for when they cannot be meshed.

use super::sheet::{Framing, Sheet, with_margin};
use crate::diagnostic::{Error, Result};
use crate::geometry::{Bounds, Curve, Drawing, Vec2};
use crate::output::canvas::{Canvas, Colour, INK, Rect, circle};
use crate::output::chart::Style;
use crate::problem::LengthUnit;

const FAULT: Colour = [214, 39, 40];

/// The error's message is the title, and its place, if it has one, is ringed. Nothing is mirrored.
pub fn drawing(
    drawing: &Drawing,
    unit: LengthUnit,
    error: &Error,
    framing: &Framing,
) -> Result<Canvas> {
    framing.check()?;
    let lines: Vec<Vec<Vec2>> = drawing.curves.iter().map(|curve| polyline(&curve.shape)).collect();
    let fault = error.location().map(Vec2::from);
    let points = lines.iter().flatten().copied().chain(fault).filter(|point| point.is_finite());
    let bounds = Bounds::enclosing(points).filter(|bounds| bounds.min != bounds.max);
    let window = framing.window.or(bounds.map(with_margin));
    let window = window.ok_or_else(|| Error::new("there is nothing to draw"))?;

    let mut sheet = Sheet::new(window, framing, unit, ["x", "y"], None);
    sheet.frame.grid(&mut sheet.canvas);
    for line in &lines {
        let points: Vec<[f64; 2]> = line.iter().map(|point| (point / unit.metres).into()).collect();
        sheet.frame.curve(&mut sheet.canvas, &points, Style::Line, INK, 1.1);
        let ends = [points[0], points[points.len() - 1]];
        sheet.frame.curve(&mut sheet.canvas, &ends, Style::Markers, INK, 0.3);
    }
    if let Some(place) =
        fault.filter(|&point| window.contains(point)).map(|point| sheet.place(point))
    {
        sheet.canvas.line(circle(place, 14.0), FAULT, 2.2);
        sheet.canvas.area(vec![circle(place, 2.6)], FAULT);
    }
    Ok(sheet.finish(error.message()))
}

fn polyline(curve: &Curve) -> Vec<Vec2> {
    let pieces = if matches!(curve, Curve::Line { .. }) { 1 } else { 128 };
    (0..=pieces).map(|k| curve.point(f64::from(k) / f64::from(pieces))).collect()
}
