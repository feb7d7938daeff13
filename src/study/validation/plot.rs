//! A case's plot.

use super::case::{Case, Curve, Ordinate, Scale};
use super::expression::Scope;
use super::job::Output;
use crate::diagnostic::Result;
use crate::output::chart::{Axis, Chart, Panel, Series, Style};

pub fn chart(case: &Case, outputs: &[Output]) -> Result<Chart> {
    let mut chart = Chart::new(&case.title, axis(&case.plot.x));
    for plan in &case.plot.panels {
        let mut panel = Panel::new(axis(&plan.y));
        for curve in &plan.curves {
            panel = panel.series(series(case, outputs, curve)?);
        }
        chart = chart.panel(panel);
    }
    Ok(chart)
}

fn axis(Scale { quantity, unit, log }: &Scale) -> Axis {
    Axis { log: *log, ..Axis::linear(quantity, unit) }
}

fn series(case: &Case, outputs: &[Output], curve: &Curve) -> Result<Series> {
    let (style, expression) = match &curve.ordinate {
        Ordinate::Line(expression) => (Style::Line, expression),
        Ordinate::Dashed(expression) => (Style::Dashed, expression),
        Ordinate::Markers(expression) => (Style::Markers, expression),
    };
    let points = case.points(Some(&curve.over))?.into_iter().flatten().map(|point| {
        Ok([point.abscissa(), Scope::new(case, outputs, Some(point)).evaluate(expression)?])
    });
    Ok(Series::new(&curve.label, style, points.collect::<Result<_>>()?))
}
