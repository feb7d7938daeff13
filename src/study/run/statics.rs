//! A run's static field.

use std::borrow::Cow;

use super::{Dossier, Request};
use crate::diagnostic::Result;
use crate::geometry::Vec2;
use crate::output::canvas::Format;
use crate::output::chart::{Axis, Chart, Panel, Series};
use crate::output::picture::{FieldOptions, Framing};
use crate::output::statics::{self, Shown};
use crate::physics::{self, Probe, Solution, StaticOptions};
use crate::problem::{Problem, Symmetry};

pub fn add(dossier: &mut Dossier, request: &Request) -> Result<()> {
    let (problem, solution) = solve(request.problem)?;
    dossier.note(solution.converged, &solution.warnings);
    dossier.result("solve", &solution);
    dossier.headlines.extend(statics::headlines(&problem, &solution));

    let mirror = problem.symmetry == Symmetry::Axisymmetric;
    let framing = Framing { mirror, ..Framing::default() };
    let options = FieldOptions { framing, ..FieldOptions::default() };
    let picture = statics::picture(&problem, &solution.field, request.name, Shown::B, &options)?;
    dossier.png("field", &picture);

    let mut charts = Vec::new();
    for (name, probes) in &solution.lines {
        let stem = unused_stem(dossier, name);
        let chart = line_chart(&problem, name, probes).draw();
        dossier.file(format!("{stem}.csv"), statics::probes(&problem, name, probes).csv());
        dossier.png(&stem, &chart);
        charts.push((format!("The field along {name}. Its figures are in {stem}.csv."), chart));
    }

    let section = dossier.report.section("Static field");
    if matches!(problem, Cow::Owned(_)) {
        section
            .paragraph("No coil is given a current, so this is the field at the map's greatest.");
    }
    let caption = "Flux density in colour, with lines at equal steps of flux.";
    section.picture(caption, &picture, Format::Png);
    let tables = statics::tables(&problem, &Solution { lines: Default::default(), ..solution });
    for (caption, table) in tables {
        section.table(&caption, &table);
        dossier.tables.push(table);
    }
    for (caption, chart) in &charts {
        section.picture(caption, chart, Format::Svg);
    }
    Ok(())
}

/// A problem that leaves its current to `[map]` would show no field, so it takes the map's greatest.
fn solve(problem: &Problem) -> Result<(Cow<'_, Problem>, Solution)> {
    let solution = physics::solve(problem, StaticOptions::new(problem))?;
    let Some(map) = problem.map.as_ref().filter(|_| solution.coenergy == Some(0.0)) else {
        return Ok((Cow::Borrowed(problem), solution));
    };
    let [first, last] = map.current.ends();
    let mut driven = problem.clone();
    driven.coils[map.coil].current = if first.abs() > last.abs() { first } else { last }.into();
    let solution = physics::solve(&driven, StaticOptions::new(&driven))?;
    Ok((Cow::Owned(driven), solution))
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

fn line_chart(problem: &Problem, name: &str, probes: &[Probe]) -> Chart {
    let distance = |probe: &Probe| {
        Vec2::from(probe.point).distance(probes[0].point.into()) / problem.unit.metres
    };
    let panel = |symbol: &str, unit: &str, vector: fn(&Probe) -> [f64; 2]| {
        let components = statics::axes(problem).into_iter().enumerate().map(|(k, axis)| {
            let points = probes.iter().map(|probe| [distance(probe), vector(probe)[k]]);
            Series::line(format!("{symbol}{axis}"), points.collect())
        });
        components.fold(Panel::new(Axis::linear(symbol, unit)), Panel::series)
    };
    Chart::new(format!("Along {name}"), Axis::linear("distance", problem.unit.symbol))
        .panel(panel("B", "T", |probe| probe.b))
        .panel(panel("H", "A/m", |probe| probe.h))
}
