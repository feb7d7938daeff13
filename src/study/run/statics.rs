//! A run's static field.

use std::borrow::Cow;

use super::{Dossier, Request, framed, scalar};
use crate::diagnostic::Result;
use crate::geometry::Vec2;
use crate::output::canvas::Format;
use crate::output::chart::{Axis, Chart, Panel, Series};
use crate::output::statics::{self, Shown};
use crate::physics::{self, Probe, StaticOptions, has_other_sources};
use crate::problem::Problem;

pub fn add(dossier: &mut Dossier, request: &Request) -> Result<()> {
    let Some(problem) = driven(request.problem) else { return Ok(()) };
    let mut solution = physics::solve(&problem, StaticOptions::new(&problem))?;
    dossier.note(solution.converged, &solution.warnings);
    dossier.result("solve", &solution);
    dossier.headlines.extend(statics::headlines(&problem, &solution));

    let mut charts = Vec::new();
    for (name, probes) in std::mem::take(&mut solution.lines) {
        let stem = unused_stem(dossier, &name);
        let chart = line_chart(&problem, &name, &probes).draw();
        dossier.file(format!("{stem}.csv"), statics::probes(&problem, &name, &probes).csv());
        dossier.png(&stem, &chart);
        charts.push((format!("The figures are in {stem}.csv."), chart));
    }

    let picture =
        statics::picture(&problem, &solution.field, request.name, Shown::B, &framed(&problem))?;
    let section =
        dossier.field("Static field", "field", &picture, statics::tables(&problem, &solution));
    if matches!(problem, Cow::Owned(_)) {
        section
            .paragraph("No coil is given a current, so this is the field at the map's greatest.");
    }
    for (caption, chart) in &charts {
        section.picture(caption, chart, Format::Svg);
    }
    Ok(())
}

/// A problem that leaves its current to `[map]` would show no field, so it takes the map's
/// greatest. One that has no source and is about something else has no static field to show.
fn driven(problem: &Problem) -> Option<Cow<'_, Problem>> {
    let currents = problem.coils.iter().map(|coil| coil.current.re).collect();
    if has_other_sources(problem, &currents, None) {
        return Some(Cow::Borrowed(problem));
    }
    let Some(map) = &problem.map else {
        let about_more = problem.transient.is_some() || scalar::is_asked_for(problem);
        return (!about_more).then_some(Cow::Borrowed(problem));
    };
    let [first, last] = map.current.ends();
    let mut driven = problem.clone();
    driven.coils[map.coil].current = if first.abs() > last.abs() { first } else { last }.into();
    Some(Cow::Owned(driven))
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
