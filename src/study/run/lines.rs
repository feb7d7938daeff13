//! A run's probe lines, each as a CSV file and a chart.

use super::Dossier;
use crate::geometry::Vec2;
use crate::output::canvas::Format;
use crate::output::chart::{Axis, Chart, Panel, Series};
use crate::output::statics::axes;
use crate::output::table::Table;
use crate::problem::Problem;

/// A point, and the components of B and of H there. Those of an alternating field are peaks.
pub type Sample = [[f64; 2]; 3];

pub fn add(
    dossier: &mut Dossier,
    problem: &Problem,
    name: &str,
    table: &Table,
    samples: &[Sample],
) {
    let stem = unused_stem(dossier, name);
    let chart = chart(problem, name, samples).draw();
    dossier.file(format!("{stem}.csv"), table.csv());
    dossier.png(&stem, &chart);
    let caption = format!("The figures are in {stem}.csv.");
    dossier.report.section(format!("Along {name}")).picture(&caption, &chart, Format::Svg);
}

/// A line's name as a file's: safe on any system, and unlike any other even if case is ignored.
fn unused_stem(dossier: &Dossier, name: &str) -> String {
    let safe = |c: char| if c.is_alphanumeric() { c } else { '_' };
    let base: String =
        "line-".chars().chain(name.to_lowercase().chars().map(safe).take(50)).collect();
    let mut stem = base.clone();
    for repeat in 2.. {
        if dossier.files.iter().all(|(file, _)| file.strip_suffix(".csv") != Some(&stem)) {
            break;
        }
        stem = format!("{base}-{repeat}");
    }
    stem
}

fn chart(problem: &Problem, name: &str, samples: &[Sample]) -> Chart {
    let distance = |point| Vec2::from(point).distance(samples[0][0].into()) / problem.unit.metres;
    let panel = |symbol: &str, unit: &str, vector: usize| {
        let components = axes(problem).into_iter().enumerate().map(|(k, axis)| {
            let points = samples.iter().map(|sample| [distance(sample[0]), sample[vector][k]]);
            Series::line(format!("{symbol}{axis}"), points.collect())
        });
        components.fold(Panel::new(Axis::linear(symbol, unit)), Panel::series)
    };
    Chart::new(format!("Along {name}"), Axis::linear("distance", problem.unit.symbol))
        .panel(panel("B", "T", 1))
        .panel(panel("H", "A/m", 2))
}
