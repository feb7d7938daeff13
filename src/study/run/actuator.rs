//! A run's nomograms and transient.

use serde_json::Value;

use super::{Outputs, Request};
use crate::actuator::{self, Map, Method, Transient};
use crate::diagnostic::Result;
use crate::output::actuator::{
    contours, energy_table, event_table, map_table, nomograms, summary_table, transient_chart,
    transient_csv,
};
use crate::output::canvas::Format;
use crate::output::json;
use crate::output::number::Quantity;
use crate::study::animation;

pub fn add(outputs: &mut Outputs, request: &Request) -> Result<()> {
    let Request { problem, progress, .. } = *request;
    let map = problem.map.as_ref().map(|_| actuator::map(problem, progress)).transpose()?;
    let run = problem.transient.as_ref().map(|_| transient(request, map.as_ref())).transpose()?;
    if let Some(map) = &map {
        add_map(outputs, map, run.as_ref());
    }
    if let Some(run) = &run {
        add_transient(outputs, run);
        if request.animate {
            outputs.file("stroke.gif", animation::stroke(problem, run, progress)?);
        }
    }
    Ok(())
}

/// On the problem's own map if that is wide and fine enough, and else on one made for it.
fn transient(request: &Request, map: Option<&Map>) -> Result<Transient> {
    let Request { problem, progress, .. } = *request;
    let run = |map| actuator::transient(problem, map, Method::Adaptive, progress);
    let plans = problem.map.as_ref().zip(problem.transient.as_ref());
    let same = plans.is_some_and(|(map, run)| (map.coil, Some(map.body)) == (run.coil, run.body));
    let reused = map.filter(|_| same).and_then(|map| run(Some(map)).ok());
    reused.filter(|run| !run.on_coarse_map).map_or_else(|| run(None), Ok)
}

fn add_map(outputs: &mut Outputs, map: &Map, run: Option<&Transient>) {
    outputs.note(map.converged(), map.warnings());
    outputs.file("map.csv", map.csv());
    outputs.file("map.json", json::line(map));
    let curves = nomograms(map).draw();
    let contours = contours(map, run.filter(|run| run.travel == map.header.travel));
    let contours = contours.map(|chart| chart.draw());
    outputs.png("map", &curves);
    if let Some(contours) = &contours {
        outputs.png("map-contours", contours);
    }

    let section = outputs.report.section("Nomograms");
    section.picture("The figures are in map.csv and map.json.", &curves, Format::Svg);
    if let Some(contours) = &contours {
        section.picture("The same, as contours.", contours, Format::Png);
    }
    section.table("The map's range", &map_table(map));
}

fn add_transient(outputs: &mut Outputs, run: &Transient) {
    outputs.note(run.converged, &run.warnings);
    let mut summary = serde_json::to_value(run).expect("a run has text for keys");
    if let Value::Object(entries) = &mut summary {
        // The curves have a file of their own.
        entries.retain(|_, value| !value[0].is_number());
    }
    outputs.result("transient", &summary);
    outputs.file("transient.csv", transient_csv(run));
    let chart = transient_chart(run).draw();
    outputs.png("transient", &chart);

    for (name, time) in [("Pull-in time", run.pull_in_time), ("Release time", run.release_time)] {
        outputs.headlines.extend(time.map(|time| (name.into(), Quantity::new(time, "s"))));
    }
    outputs.tables.push(summary_table(run));
    outputs
        .report
        .section("Transient")
        .picture("The figures are in transient.csv.", &chart, Format::Svg)
        .table("Summary", &summary_table(run))
        .table("Events", &event_table(run))
        .table("Energy balance", &energy_table(run));
}
