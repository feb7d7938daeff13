//! Nomograms, and a transient's curves.

use super::{curves, eddy_curve, event_name, position, subdivided};
use crate::actuator::{Lookup, Map, Transient};
use crate::numeric::{largest, range};
use crate::output::chart::{Axis, Chart, Grid, Panel, Series, Style, points};

/// The most curves in a family.
const MOST_CURVES: usize = 11;
/// Smooth curves are drawn through about so many points.
const SMOOTH: usize = 160;
const MOST_EVENTS_MARKED: usize = 8;

type Reading = fn(&Lookup) -> f64;

/// The inductance and the force, each with its axis.
fn figures(map: &Map) -> [(Axis, Reading); 2] {
    let travel = map.header.travel;
    [
        (Axis::linear("inductance", "H"), |point| point.inductance),
        (Axis::linear(travel.force_name(), travel.force_unit()), |point| point.force),
    ]
}

/// A figure at a point, or a gap in the chart if the map has none there.
fn read(map: &Map, value: Reading, current: f64, position: f64) -> f64 {
    map.lookup(current, position).map_or(f64::NAN, |point| value(&point))
}

/// L(i, x) and F(i, x) against position, with one curve for each of some currents. A map of one
/// position is drawn against current.
pub fn nomograms(map: &Map) -> Chart {
    let travel = map.header.travel;
    let current_axis = Axis::linear("current", "A");
    if let [x] = map.position[..] {
        let currents = subdivided(&map.current, SMOOTH);
        let style = if currents.len() > 1 { Style::Line } else { Style::Markers };
        let chart = Chart::new(format!("Nomograms at {}", travel.show(x)), current_axis);
        return figures(map).into_iter().fold(chart, |chart, (axis, value)| {
            let curve = currents.iter().map(|&i| [i, read(map, value, i, x)]).collect();
            chart.panel(Panel::new(axis).series(Series::new("", style, curve)))
        });
    }
    let currents = if map.current.len() > MOST_CURVES {
        subdivided(&range(&map.current), 2 * (MOST_CURVES - 1))
    } else {
        map.current.clone()
    };
    let positions = subdivided(&map.position, SMOOTH);
    let chart = Chart::new("Nomograms", Axis::linear("position", travel.user_unit().0));
    figures(map).into_iter().fold(chart, |chart, (axis, value)| {
        let curve = |&i: &f64| {
            (
                i,
                positions
                    .iter()
                    .map(|&x| [position(travel, x).value, read(map, value, i, x)])
                    .collect(),
            )
        };
        chart.panel(Panel::family(axis, current_axis.clone(), currents.iter().map(curve).collect()))
    })
}

/// L(i, x) and F(i, x) as filled contours, with a transient's path across them. `None` for a map
/// of one current or one position.
pub fn contours(map: &Map, run: Option<&Transient>) -> Option<Chart> {
    if map.current.len() < 2 || map.position.len() < 2 {
        return None;
    }
    let travel = map.header.travel;
    let shown = |positions: &[f64]| -> Vec<f64> {
        positions.iter().map(|&x| position(travel, x).value).collect()
    };
    let [currents, positions] = [&map.current, &map.position].map(|axis| subdivided(axis, SMOOTH));
    let chart = Chart::new(
        format!("Inductance and {}", travel.force_name()),
        Axis::linear("position", travel.user_unit().0),
    );
    Some(figures(map).into_iter().fold(chart, |chart, (quantity, value)| {
        let row = |&i: &f64| positions.iter().map(|&x| read(map, value, i, x)).collect();
        let values: Vec<Vec<f64>> = currents.iter().map(row).collect();
        // A closing gap would otherwise take nearly all the bands for itself.
        let [least, most] = range(&values.concat());
        let quantity =
            Axis { log: least > 0.0 && most > 30.0 * least && most < 1e3 * least, ..quantity };
        let grid = Grid { quantity, x: shown(&positions), y: currents.clone(), values };
        let path =
            run.map(|run| Series::line("transient", points(&shown(&run.position), &run.current)));
        chart.panel(
            path.into_iter()
                .fold(Panel::contours(Axis::linear("current", "A"), grid), Panel::series),
        )
    }))
}

/// Every curve against time, with the first events marked. Those of a body that never moves, and of
/// loads that it does not have, are left out.
pub fn transient_chart(run: &Transient) -> Chart {
    let [voltage, current, linkage, inductance, force, drag, load, acceleration, velocity, _] =
        curves(run);
    let is_nonzero = |values: &[f64]| largest(values.iter().copied()) > 0.0;
    let line = |label: &str, values: &[f64]| Series::line(label, points(&run.time, values));
    let panel = |(heading, values): (_, &[f64])| {
        Panel::new(Axis { heading, log: false }).series(line("", values))
    };

    // With eddy currents, linkage over current is no inductance.
    let fourth = eddy_curve(run).filter(|(_, loss)| is_nonzero(loss)).unwrap_or(inductance);
    let mut panels = vec![panel(current), panel(voltage), panel(linkage), panel(fourth)];
    if is_nonzero(load.1) {
        let both =
            Panel::new(Axis { heading: force.0, log: false }).series(line("magnetic", force.1));
        panels.push(both.series(Series::new("load", Style::Dashed, points(&run.time, load.1))));
    } else if is_nonzero(force.1) {
        panels.push(panel(force));
    }
    if is_nonzero(velocity.1) {
        panels.extend(is_nonzero(drag.1).then(|| panel(drag)));
        let positions: Vec<f64> =
            run.position.iter().map(|&x| position(run.travel, x).value).collect();
        let heading = ("position", run.travel.user_unit().0).into();
        panels.extend([panel(acceleration), panel(velocity), panel((heading, &positions))]);
    }
    let chart =
        panels.into_iter().fold(Chart::new("Transient", Axis::linear("time", "s")), Chart::panel);
    with_events(chart, run)
}

/// Events that a chart cannot tell apart, such as a stop's dying bounces, are marked once. Those at
/// the very start are not marked at all.
fn with_events(chart: Chart, run: &Transient) -> Chart {
    let resolution = 0.02 * run.time.last().copied().unwrap_or(0.0);
    let mut marks: Vec<_> =
        run.events.iter().filter(|event| event.time > resolution / 100.0).collect();
    marks.dedup_by(|later, first| later.kind == first.kind && later.time - first.time < resolution);
    marks
        .iter()
        .take(MOST_EVENTS_MARKED)
        .fold(chart, |chart, event| chart.event(event.time, event_name(event.kind)))
}
