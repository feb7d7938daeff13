//! What a finished run shows to be doubtful, in its map, its stepping or its drive.

use super::results::{EventKind, Transient};
use super::stepper::Method;
use crate::actuator::map::{BETWEEN_POINTS, FINER, Map, amperes};
use crate::diagnostic::{Error, Warning};
use crate::numeric::{largest, range, significant};
use crate::problem::TransientPlan;
use crate::problem::transient::Supply;

/// Judges the map by how much it changes along the run's path when every other point is dropped.
pub fn coarse_map(run: &Transient, map: &Map) -> Option<Warning> {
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

/// Whether the energy balance fails to close.
pub fn imbalance(run: &Transient, plan: &TransientPlan, method: Method) -> Option<Warning> {
    /// The part of the energy by which it may be out.
    const ALLOWED: f64 = 1e-4;

    // A ringing capacitor takes back what it gave, so the terms of the balance may all be small.
    let field = run.current.iter().zip(&run.inductance).map(|(i, inductance)| inductance * i * i);
    let loads = run.load.iter().zip(&run.position).map(|(load, x)| load * (x - plan.start));
    let in_play = largest(field.chain(loads)).max(run.energy.scale());
    let share = run.energy.imbalance.abs() / in_play;
    let mut error = Error::new(format!("the energy balance is out by {:.2} %", 100.0 * share));
    if method != Method::Adaptive {
        error = error.hint("the paper's method is of first order, and wrong in saturation");
    }
    (share > ALLOWED && share.is_finite()).then(|| error.into())
}

/// Whether the body flies out of the map while the field still acts on it.
pub fn early_exit(run: &Transient, map: &Map) -> Option<Warning> {
    /// The part of the greatest force that may be dropped.
    const NEGLIGIBLE: f64 = 0.01;

    let exit = run.events.iter().find(|event| event.kind == EventKind::Exit)?;
    let force = map.surface().at(exit.current, exit.position).force;
    let share = force.abs() / largest(run.force.iter().copied());
    let message = format!(
        "the body leaves the map under {:.0} % of its greatest force, which is then dropped",
        100.0 * share
    );
    (share > NEGLIGIBLE).then(|| Error::new(message).hint("lengthen `position` in [map]").into())
}

/// Whether the supply waits in vain for the body to switch it off.
pub fn unreached_switch(run: &Transient, plan: &TransientPlan) -> Option<Warning> {
    let off = plan.drive.switch_off?;
    let goal = off.position?;
    // The list of events may have been cut short, so it does not settle this alone.
    let [low, high] = range(&run.position);
    let acted = (low..=high).contains(&goal)
        || off.time.is_some_and(|time| time <= plan.duration)
        || run.events.iter().any(|event| event.kind == EventKind::SwitchOff);
    let goal = run.travel.show(goal);
    (!acted).then(|| Warning::new(format!("the body never reaches {goal}, so the supply stays on")))
}

/// Whether a peak-and-hold drive waits in vain for its peak.
pub fn unreached_peak(run: &Transient, plan: &TransientPlan) -> Option<Warning> {
    let Supply::PeakAndHold { levels, .. } = plan.drive.supply else { return None };
    let most = largest(run.current.iter().copied());
    if levels.peak_time.is_some() || most >= levels.peak {
        return None;
    }
    let [most, peak] = [significant(most, 4), levels.peak].map(amperes);
    let message =
        format!("the current reaches only {most} of its `peak` of {peak}, so `hold` never applies");
    Some(Error::new(message).hint("lower `peak`, or give the `time` at which it ends").into())
}
