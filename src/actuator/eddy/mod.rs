//! A transient of the field itself, with its eddy currents, while the body is held.

mod march;
#[cfg(test)]
mod tests;

use super::field::{Subject, transient_plan};
use super::map::Progress;
use super::transient::circuit::Circuit;
use super::transient::{Transient, first_currents};
use crate::diagnostic::{Error, Result, Warning};
use crate::numeric::largest;
use crate::physics::eddy::{HeldRun, Snapshot, eddy_conductivity, follow};
use crate::problem::transient::Supply;
use crate::problem::{Placement, Problem, TransientPlan};
use march::{March, Record};

/// Runs the problem's `[transient]` on the field. Returns the field at each of `times` as well.
pub fn held_transient(
    problem: &Problem,
    times: &[f64],
    progress: Progress,
) -> Result<(Transient, Vec<Snapshot>)> {
    let plan = transient_plan(problem)?;
    if let Some(late) = times.iter().find(|time| !(0.0..=plan.duration).contains(time)) {
        return Err(Error::new(format!(
            "expected a time from 0 to the duration, {} s, found {late} s",
            plan.duration
        )));
    }
    let likely_current = |inductance| largest(first_currents(plan, inductance).ends());
    let held = HeldRun {
        coil: plan.coil,
        placement: plan.body.map(|body| Placement { body, position: plan.start }),
        duration: plan.duration,
        resistance: plan.drive.resistance,
        initial_current: plan.drive.initial_current,
        capacitor: Circuit::new(&plan.drive, plan.start, 0.0).initial_charge(),
        likely_current: &likely_current,
    };
    let (record, mut fidelity) = follow(problem, &held, |stepper| {
        let current_scale = likely_current(stepper.idle_inductance);
        March::new(plan, stepper, current_scale).run(times, progress)
    })?;

    let Record { recorder, energy, snapshots } = record;
    let travel = Subject { problem, coil: plan.coil, body: plan.body }.travel();
    let mut run =
        recorder.finish(&TransientPlan { mechanics: None, ..plan.clone() }, travel, energy);
    run.converged = fidelity.converged;
    run.warnings.splice(0..0, problem.warnings.iter().cloned().chain(fidelity.warnings.drain(..)));
    run.warnings.extend(caveats(problem)?);
    run.field = Some(fidelity);
    Ok((run, snapshots))
}

/// What is in doubt about a run of the field, which is known before it starts.
pub fn caveats(problem: &Problem) -> Result<Vec<Warning>> {
    let plan = transient_plan(problem)?;
    let mut warnings = Vec::new();
    if plan.mechanics.is_some() {
        let place = Subject { problem, coil: plan.coil, body: plan.body }.travel().show(plan.start);
        let message = format!("the body is held at {place}: the field's own run has no motion");
        let hint = "write `held = true` in [transient] if that is meant";
        warnings.push(Error::new(message).hint(hint).into());
    }
    if plan.drive.switch_off.and_then(|off| off.position).is_some_and(|goal| goal != plan.start) {
        warnings.push(Warning::new("a held body never reaches the position of `switch_off`"));
    }
    let conductor = problem.regions.indices().find(|&id| eddy_conductivity(problem, id) > 0.0);
    if let Some((cause, conductor)) = sharp_switching(plan).zip(conductor) {
        let message = format!(
            "{cause} makes a thin skin, as in `{}`: the run is slow, and its eddy loss, which is not held to the tolerance, may be far off",
            problem.regions[conductor].name
        );
        let hint =
            "keep the `duration` short, and tighten `--tolerance` from 1e-2 until the loss settles";
        warnings.push(Error::new(message).hint(hint).into());
    }
    Ok(warnings)
}

/// What changes the flux far faster than the run lasts, if anything.
fn sharp_switching(TransientPlan { drive, duration, .. }: &TransientPlan) -> Option<&'static str> {
    match &drive.supply {
        Supply::Pwm { .. } | Supply::PeakAndHold { .. } => Some("a chopper"),
        Supply::Current(current) => {
            let jumps = current.points().windows(2).any(|pair| {
                let ([from, before], [to, after]) = (pair[0], pair[1]);
                from == to && before != after && (0.0..*duration).contains(&to)
            });
            (jumps || current.at(0.0) != drive.initial_current).then_some("a step of current")
        }
        Supply::Voltage(_) | Supply::Capacitor { .. } => None,
    }
}
