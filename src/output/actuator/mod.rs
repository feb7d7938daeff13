//! Tables, charts and exports of maps and transients.

mod charts;
mod export;
mod spice;
mod tables;
#[cfg(test)]
mod tests;

pub use charts::{contours, nomograms, transient_chart};
pub use export::Export;
pub use tables::{
    energy_table, event_table, lookup_table, map_table, summary_table, transient_csv,
};

use crate::actuator::Transient;
use crate::actuator::map::Travel;
use crate::actuator::transient::EventKind;
use crate::output::number::Quantity;
use crate::output::table::Heading;

/// A transient's lists, in SI.
fn curves(run: &Transient) -> [(Heading, &[f64]); 10] {
    let (travel, length) = (run.travel, run.travel.si_unit());
    let force = travel.force_unit();
    [
        (Heading::new("voltage", "V"), &run.voltage),
        (Heading::new("current", "A"), &run.current),
        (Heading::new("flux linkage", "Wb"), &run.flux_linkage),
        (Heading::new("inductance", "H"), &run.inductance),
        (Heading::new(travel.force_name(), force), &run.force),
        (Heading::new("drag", force), &run.drag),
        (Heading::new("load", force), &run.load),
        (Heading::new("acceleration", format!("{length}/s²")), &run.acceleration),
        (Heading::new("velocity", format!("{length}/s")), &run.velocity),
        (Heading::new("position", length), &run.position),
    ]
}

/// The list that only a run of the field has.
fn eddy_curve(run: &Transient) -> Option<(Heading, &[f64])> {
    run.field.is_some().then(|| (Heading::new("eddy-current loss", "W"), &run.eddy_loss[..]))
}

/// The axis, with each interval divided evenly to give about so many points.
fn subdivided(axis: &[f64], points: usize) -> Vec<f64> {
    let parts = points.div_ceil(axis.len());
    let between = |pair: &[f64]| {
        let (from, step) = (pair[0], (pair[1] - pair[0]) / parts as f64);
        (0..parts).map(move |k| from + k as f64 * step)
    };
    axis.windows(2).flat_map(between).chain(axis.last().copied()).collect()
}

/// A position in the unit of the problem file.
fn position(travel: Travel, position: f64) -> Quantity {
    let (symbol, size) = travel.user_unit();
    Quantity::new(position / size, symbol)
}

fn event_name(kind: EventKind) -> &'static str {
    match kind {
        EventKind::Departure => "departure",
        EventKind::Impact => "impact",
        EventKind::Standstill => "standstill",
        EventKind::Exit => "exit",
        EventKind::Entry => "entry",
        EventKind::Peak => "peak",
        EventKind::SwitchOff => "switch-off",
        EventKind::CurrentZero => "current zero",
    }
}
