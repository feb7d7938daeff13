//! The coil's circuit and the body's motion in time, on a map.

pub mod circuit;
mod diffusion;
mod motion;
mod recorder;
mod results;
mod review;
mod shortfall;
mod stepper;
mod system;
#[cfg(test)]
mod tests;

pub(super) use diffusion::diffusion_warning;
pub(super) use recorder::{Recorder, Sample};
pub use results::{Energy, Event, EventKind, Transient};
pub use stepper::Method;

use super::map::{Along, Header, Map, Progress, Solver, Survey, amperes};
use crate::diagnostic::{Error, Result};
use crate::numeric::{largest, range, significant};
use crate::problem::transient::{Polyline, Supply};
use crate::problem::{Axis, TransientPlan};
use stepper::simulate;

/// Runs on a map that cannot be extended or refined.
pub(super) fn on_saved_map(plan: &TransientPlan, map: &Map, method: Method) -> Result<Transient> {
    for position in plan.stroke() {
        map.admit(position)
            .map_err(|error| error.labelled(&plan.span, "this needs the position"))?;
    }
    let mut run = simulate(plan, map, method)?;
    if let Some(reach) = outgrown(&run, map) {
        let [low, high] = range(&map.current);
        let outside = run.current.iter().position(|i| !(low..=high).contains(i)).unwrap_or(0);
        return Err(Error::new(format!(
            "the current leaves the saved map, which runs from {} to {}, at {:.4e} s",
            amperes(low),
            amperes(high),
            run.time[outside]
        ))
        .at(&plan.span)
        .hint(format!(
            "it heads for {} or more: widen `current` in [map] and make the map again",
            amperes(significant(reach, 4))
        ))
        .hint("without a saved map, the transient makes one as wide as it needs"));
    }
    let coarse = review::coarse_map(&run, map);
    run.on_coarse_map = coarse.is_some();
    run.warnings.extend(coarse);
    Ok(conclude(run, plan, map, method))
}

/// Runs on a map made for the purpose: as wide as the current swings, and fine along its path.
pub(super) fn on_own_map(
    plan: &TransientPlan,
    solver: Solver,
    progress: Progress,
    header: Header,
    method: Method,
) -> Result<Transient> {
    const MOST_EXTENSIONS: usize = 16;
    let [from, to] = plan.stroke();
    let inductance = solver(plan.start, &[0.0])?.points[0].incremental_inductance;
    let currents = first_currents(plan, inductance);
    let mut survey = Survey::new(solver, progress, header, &currents, &Axis::Chosen { from, to });
    let mut extensions = 0;
    loop {
        let map = survey.map()?;
        let run = simulate(plan, &map, method)?;
        if let Some(reach) = outgrown(&run, &map) {
            extensions += 1;
            if extensions > MOST_EXTENSIONS {
                return Err(Error::new(format!("the current grows past {}", amperes(reach)))
                    .at(&plan.span)
                    .hint("check the coil's `resistance` and the drive"));
            }
            survey.extend(reach);
        } else if !survey.refine(|along, interval| visited(&run, along, interval))? {
            return Ok(conclude(run, plan, &survey.map()?, method));
        }
    }
}

/// A first guess at the currents to come, from the inductance at the start.
pub(super) fn first_currents(plan: &TransientPlan, inductance: f64) -> Axis {
    let (drive, supply) = (&plan.drive, &plan.drive.supply);
    // The current for each volt, as the resistance or the time limits it.
    let admittance = (1.0 / drive.resistance).min(plan.duration / inductance);
    let waveform = supply.table().map_or(&[][..], Polyline::points);
    let values: Vec<f64> = waveform.iter().map(|&[_, value]| value).collect();
    let [low, high] = range(&values);
    let [low, high] = match *supply {
        Supply::Current(_) => [low, high],
        Supply::Capacitor { capacitance, voltage, .. } => {
            [voltage * admittance.min((capacitance / inductance).sqrt()); 2]
        }
        Supply::PeakAndHold { levels, .. } => {
            [low, high].map(|voltage| (voltage * admittance).clamp(-levels.peak, levels.peak))
        }
        Supply::Voltage(_) | Supply::Pwm { .. } => [low, high].map(|voltage| voltage * admittance),
    };
    match range(&[low, high, 0.0, drive.initial_current]) {
        // Only a magnet's motion can then drive a current: any range will do to start from.
        [from, to] if from == to => Axis::Chosen { from, to: 1e-3 },
        [from, to] => Axis::Chosen { from, to },
    }
}

/// The furthest current outside the map, if that is more than the steps' own error.
fn outgrown(run: &Transient, map: &Map) -> Option<f64> {
    let ([low, high], [least, most]) = (range(&map.current), range(&run.current));
    let slack = 1e-5 * largest([low, high]);
    (most > high + slack).then_some(most).or((least < low - slack).then_some(least))
}

/// The range of the other coordinate while the run is within an interval of current or position.
fn visited(run: &Transient, along: Along, [low, high]: [f64; 2]) -> Option<[f64; 2]> {
    let (this, other) = match along {
        Along::Current => (&run.current, &run.position),
        Along::Position => (&run.position, &run.current),
    };
    let within = this.windows(2).zip(other.windows(2)).filter(|(step, _)| {
        let [from, to] = range(step);
        from < high && to > low
    });
    within.map(|(_, step)| range(step)).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// Adds what the map has to say, and what the run itself shows.
fn conclude(mut run: Transient, plan: &TransientPlan, map: &Map, method: Method) -> Transient {
    let imbalance = review::imbalance(&run, plan, method);
    // The paper's method is only shown for comparison, and is not expected to balance.
    run.converged = map.converged() && (imbalance.is_none() || method != Method::Adaptive);
    let found = [
        imbalance,
        review::early_exit(&run, map),
        review::unreached_switch(&run, plan),
        review::unreached_peak(&run, plan),
        shortfall::warning(&run, plan),
    ];
    run.warnings.splice(0..0, map.warnings().iter().cloned());
    run.warnings.extend(found.into_iter().flatten());
    run
}
