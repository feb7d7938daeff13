//! Maps and transients as tables.

use std::iter::once;

use super::{curves, eddy_curve, event_name, position};
use crate::actuator::map::Figure;
use crate::actuator::transient::EventKind;
use crate::actuator::{Lookup, Map, Transient};
use crate::numeric::{largest, range};
use crate::output::number::Quantity;
use crate::output::table::{Cell, Heading, Table};

const MOST_EVENTS_SHOWN: usize = 20;

/// The range of each axis and of each main figure.
pub fn map_table(map: &Map) -> Table {
    let travel = map.header.travel;
    let mut table = Table::new(["", "least", "greatest", "points", "worst error"]);
    let mut row = |name: &str, ends: [Quantity; 2], points: Option<usize>, error: Option<f64>| {
        let [least, greatest] = ends.map(Cell::from);
        let error = error.map(|error| format!("{:.3} %", 100.0 * error));
        table.row([name.into(), least, greatest, points.into(), error.into()]);
    };
    row(
        "current",
        range(&map.current).map(|i| Quantity::new(i, "A")),
        Some(map.current.len()),
        None,
    );
    row(
        "position",
        range(&map.position).map(|x| position(travel, x)),
        Some(map.position.len()),
        None,
    );
    for (name, figure, error) in [
        ("flux linkage", Figure::FluxLinkage, Some(Figure::FluxLinkageError)),
        ("inductance", Figure::Inductance, None),
        ("incremental inductance", Figure::IncrementalInductance, None),
        ("co-energy", Figure::Coenergy, None),
        (travel.force_name(), Figure::Force, Some(Figure::ForceError)),
    ] {
        let values = map.table(figure).concat();
        let ends = range(&values).map(|value| Quantity::new(value, figure.unit(travel)));
        row(name, ends, None, error.map(|error| worst_error(&values, &map.table(error).concat())));
    }
    table
}

/// The greatest relative error. A figure that passes through zero has none there, so small values
/// count as a thousandth of the greatest.
fn worst_error(values: &[f64], errors: &[f64]) -> f64 {
    let floor = 1e-3 * largest(values.iter().copied());
    largest(errors.iter().zip(values).map(|(error, value)| error / value.abs().max(floor)))
}

pub fn lookup_table(map: &Map, point: &Lookup) -> Table {
    let travel = map.header.travel;
    pairs([
        ("current", Some(Quantity::new(point.current, "A"))),
        ("position", Some(position(travel, point.position))),
        ("flux linkage", Some(Quantity::new(point.flux_linkage, "Wb"))),
        ("inductance", Some(Quantity::new(point.inductance, "H"))),
        ("incremental inductance", Some(Quantity::new(point.incremental_inductance, "H"))),
        ("co-energy", Some(Quantity::new(point.coenergy, "J"))),
        (travel.force_name(), Some(Quantity::new(point.force, travel.force_unit()))),
    ])
}

/// What a designer asks first.
pub fn summary_table(run: &Transient) -> Table {
    let speed_unit = format!("{}/s", run.travel.si_unit());
    let speed = |kind| {
        let event = run.events.iter().find(|event| event.kind == kind)?;
        Some(Quantity::new(event.velocity.abs(), &speed_unit))
    };
    let seconds = |time: Option<f64>| time.map(|time| Quantity::new(time, "s"));
    // With its sign, which shows a `direction` that points the wrong way.
    let peak = |values: &[f64], unit| {
        Some(Quantity::new(*values.iter().max_by(|a, b| a.abs().total_cmp(&b.abs()))?, unit))
    };
    pairs([
        ("pull-in time", seconds(run.pull_in_time)),
        ("speed at first impact", speed(EventKind::Impact)),
        ("exit speed", speed(EventKind::Exit)),
        ("release delay", seconds(run.release_delay)),
        ("release time", seconds(run.release_time)),
        ("peak current", peak(&run.current, "A")),
        (run.travel.pick("peak force", "peak torque"), peak(&run.force, run.travel.force_unit())),
        ("final current", run.current.last().map(|&i| Quantity::new(i, "A"))),
        ("final position", run.position.last().map(|&x| position(run.travel, x))),
    ])
}

/// The first events, with the values just before each.
pub fn event_table(run: &Transient) -> Table {
    let mut table = Table::new([
        Heading::from("event"),
        Heading::new("time", "s"),
        Heading::new("position", run.travel.user_unit().0),
        Heading::new("velocity", format!("{}/s", run.travel.si_unit())),
        Heading::new("current", "A"),
    ]);
    for event in run.events.iter().take(MOST_EVENTS_SHOWN) {
        let values =
            [event.time, position(run.travel, event.position).value, event.velocity, event.current];
        table.row(once(event_name(event.kind).into()).chain(values.map(Cell::from)));
    }
    if run.events.len() > MOST_EVENTS_SHOWN {
        table.row([format!("and {} more", run.events.len() - MOST_EVENTS_SHOWN).into()]);
    }
    table
}

/// The terms of the balance that are not zero.
pub fn energy_table(run: &Transient) -> Table {
    let energy = &run.energy;
    let uses = energy.uses().into_iter().filter(|&(_, joules)| joules != 0.0);
    let terms =
        once(("supplied", energy.supplied)).chain(uses).chain([("imbalance", energy.imbalance)]);
    let mut table = Table::new([Heading::from(""), Heading::new("energy", "J")]);
    for (name, joules) in terms {
        table.row([name.into(), joules.into()]);
    }
    table
}

/// Every sample of every curve, in SI.
pub fn transient_csv(run: &Transient) -> String {
    let curves: Vec<_> = curves(run).into_iter().chain(eddy_curve(run)).collect();
    let mut table =
        Table::new(once(Heading::new("time", "s")).chain(curves.iter().map(|c| c.0.clone())));
    for (k, &time) in run.time.iter().enumerate() {
        table.row(once(time).chain(curves.iter().map(|(_, values)| values[k])).map(Cell::from));
    }
    table.csv()
}

/// Names and values, leaving out those that there are none of.
fn pairs<const N: usize>(rows: [(&str, Option<Quantity>); N]) -> Table {
    let mut table = Table::new(["", ""]);
    for (name, value) in rows {
        if let Some(value) = value {
            table.row([name.into(), value.into()]);
        }
    }
    table
}
