//! A run's probe lines, each as a CSV file and a chart.

use super::Outputs;
use crate::geometry::Vec2;
use crate::output::canvas::Format;
use crate::output::chart::{Axis, Chart, Panel, Series};
use crate::output::statics::axes;
use crate::output::table::Table;
use crate::problem::Problem;

/// The components of the field at a point. Those of an alternating field are peaks.
pub struct Sample {
    pub point: Vec2,
    pub b: [f64; 2],
    pub h: [f64; 2],
}

pub fn add(
    outputs: &mut Outputs,
    problem: &Problem,
    name: &str,
    table: &Table,
    samples: &[Sample],
) {
    let stem = unused_stem(outputs, name);
    let chart = chart(problem, name, samples).draw();
    outputs.file(format!("{stem}.csv"), table.csv());
    outputs.png(&stem, &chart);
    let caption = format!("The figures are in {stem}.csv.");
    outputs.report.section(format!("Along {name}")).picture(&caption, &chart, Format::Svg);
}

/// A line's name as a file's: safe on any system, and unlike any other even if case is ignored.
fn unused_stem(outputs: &Outputs, name: &str) -> String {
    const MOST_LETTERS: usize = 50;
    let safe = |c: char| if c.is_alphanumeric() { c } else { '_' };
    let base: String =
        "line-".chars().chain(name.to_lowercase().chars().map(safe).take(MOST_LETTERS)).collect();
    let mut stem = base.clone();
    for repeat in 2.. {
        if outputs.files.iter().all(|(file, _)| file.strip_suffix(".csv") != Some(&stem)) {
            break;
        }
        stem = format!("{base}-{repeat}");
    }
    stem
}

fn chart(problem: &Problem, name: &str, samples: &[Sample]) -> Chart {
    let distance = |sample: &Sample| sample.point.distance(samples[0].point) / problem.unit.metres;
    let panel = |symbol: &str, unit: &str, vector: fn(&Sample) -> [f64; 2]| {
        let components = axes(problem).into_iter().enumerate().map(|(k, axis)| {
            let points = samples.iter().map(|sample| [distance(sample), vector(sample)[k]]);
            Series::line(format!("{symbol}{axis}"), points.collect())
        });
        components.fold(Panel::new(Axis::linear(symbol, unit)), Panel::series)
    };
    Chart::new(format!("Along {name}"), Axis::linear("distance", problem.unit.symbol))
        .panel(panel("B", "T", |sample| sample.b))
        .panel(panel("H", "A/m", |sample| sample.h))
}
