//! The coil's circuit and the body's motion in time, on a map.

pub mod circuit;
mod diffusion;
mod motion;
mod record;
mod stepper;
mod system;
#[cfg(test)]
mod tests;

pub(super) use diffusion::diffusion_warning;
pub use record::{Energy, Event, EventKind, Transient};
pub(super) use record::{Recorder, Sample};

use super::map::{
    Along, BETWEEN_POINTS, FINER, Header, Map, Progress, Solver, Survey, amperes, largest, range,
};
use crate::diagnostic::{Error, Result, Warning};
use crate::problem::transient::Supply;
use crate::problem::{Axis, TransientPlan};
use stepper::simulate;

/// The part of the energy by which the balance may be out.
const IMBALANCE: f64 = 1e-4;

/// How a transient is stepped in time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Method {
    /// Steps the flux linkage, with error control and located events.
    #[default]
    Adaptive,
    /// Leubner's explicit Euler scheme on L(i, x), for comparison. It is wrong in saturation.
    Paper {
        /// The fixed time step, s.
        step: f64,
    },
}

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
            "it heads for {:.3} A or more: widen `current` in [map] and make the map again",
            reach
        ))
        .hint("without a saved map, the transient makes one as wide as it needs"));
    }
    let coarse = coarseness_warning(&run, map);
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
    let admittance = (1.0 / drive.resistance).min(plan.duration / inductance);
    let values =
        supply.table().iter().flat_map(|table| table.points()).map(|p| p[1]).collect::<Vec<_>>();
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

/// Judges the map by how much it changes along the run's path when every other point is dropped.
fn coarseness_warning(run: &Transient, map: &Map) -> Option<Warning> {
    /// Halving a grid's spacing cuts its error at least so many times.
    const GAIN: f64 = 8.0;

    let [first, last] = range(&map.position);
    let positions: Vec<f64> = run.position.iter().map(|x| x.clamp(first, last)).collect();
    let moved = positions.iter().any(|x| !map.position.contains(x));
    if map.current.len() < 3 || (moved && map.position.len() < 3) {
        return Some(
            Error::new("the map is too coarse for its error to be estimated").hint(FINER).into(),
        );
    }
    if let Some(&x) = positions.iter().find(|&&x| map.surface().is_crude(x)) {
        let message = format!(
            "the map is too coarse near {}, where the force is only a rough mean",
            run.travel.show(x)
        );
        return Some(Error::new(message).hint(FINER).into());
    }
    let thinned = map.thinned();
    let (mut linkage_misfit, mut work_misfit, mut work) = (0.0_f64, 0.0, 0.0);
    for (k, (&i, &x)) in run.current.iter().zip(&positions).enumerate().skip(1) {
        let [fine, rough] = [map, &thinned].map(|map| map.surface().at(i, x));
        let distance = (x - positions[k - 1]).abs();
        linkage_misfit = linkage_misfit.max((fine.flux_linkage - rough.flux_linkage).abs());
        work_misfit += distance * (fine.force - rough.force).abs();
        work += distance * fine.force.abs();
    }
    let linkage = largest(run.flux_linkage.iter().copied());
    let error = largest([linkage_misfit / linkage, work_misfit / work]) / GAIN;
    let message = format!(
        "the map is coarse along this run's path: linkage or force may be off by about {:.1} %",
        100.0 * error
    );
    (error > BETWEEN_POINTS).then(|| Error::new(message).hint(FINER).into())
}

/// Adds what the map has to say, and what the run itself shows to be doubtful.
fn conclude(mut run: Transient, plan: &TransientPlan, map: &Map, method: Method) -> Transient {
    run.converged = map.converged();
    run.warnings.splice(0..0, map.warnings().iter().cloned());
    // A ringing capacitor takes back what it gave, so the terms of the balance may all be small.
    let in_play = run.current.iter().zip(&run.inductance).map(|(i, inductance)| inductance * i * i);
    let swings = run.load.iter().zip(&run.position).map(|(load, x)| load * (x - plan.start));
    let share = run.energy.imbalance.abs() / largest(in_play.chain(swings)).max(run.energy.scale());
    if share > IMBALANCE && share.is_finite() {
        let error = Error::new(format!("the energy balance is out by {:.2} %", 100.0 * share));
        run.converged &= method != Method::Adaptive;
        run.warnings.push(match method {
            Method::Adaptive => error.into(),
            Method::Paper { .. } => {
                error.hint("the paper's method is of first order, and wrong in saturation").into()
            }
        });
    }
    if let Some(exit) = run.events.iter().find(|event| event.kind == EventKind::Exit) {
        let force = map.surface().at(exit.current, exit.position).force;
        let share = force.abs() / largest(run.force.iter().copied());
        if share > 0.01 {
            let message = format!(
                "the body leaves the map under {:.0} % of its greatest force, which is then dropped",
                100.0 * share
            );
            run.warnings.push(Error::new(message).hint("lengthen `position` in [map]").into());
        }
    }
    let goal = plan.drive.switch_off.and_then(|off| off.position);
    if let Some(goal) = goal.filter(|_| run.events.iter().all(|e| e.kind != EventKind::SwitchOff)) {
        let goal = run.travel.show(goal);
        run.warnings
            .push(Warning::new(format!("the body never reaches {goal}, so the supply stays on")));
    }
    run
}
