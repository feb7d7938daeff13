//! A transient of the field itself, with its eddy currents, while the body is held.

#[cfg(test)]
mod tests;

use super::field::{Subject, transient_plan};
use super::map::{Progress, largest};
use super::transient::circuit::{Circuit, Terminals};
use super::transient::{Energy, Event, Recorder, Sample, Transient, first_currents};
use crate::diagnostic::{Error, Result};
use crate::physics::eddy::{HeldRun, Instant, Snapshot, Step, Stepper, follow};
use crate::problem::transient::Source;
use crate::problem::{Placement, Problem, TransientPlan};

/// The progress of each run is told in so many parts.
const PARTS: usize = 100;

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
    let ((recorder, energy, snapshots), mut fidelity) = follow(problem, &held, |stepper| {
        let circuit =
            Circuit::new(&plan.drive, plan.start, likely_current(stepper.idle_inductance));
        let recorder = Recorder::new(plan.duration);
        March { plan, stepper, circuit, recorder, energy: Energy::default(), in_play: 0.0 }
            .run(times, progress)
    })?;

    let travel = Subject { problem, coil: plan.coil, body: plan.body }.travel();
    let mut run =
        recorder.finish(&TransientPlan { mechanics: None, ..plan.clone() }, travel, energy);
    run.converged = fidelity.converged;
    run.warnings.splice(0..0, problem.warnings.iter().cloned().chain(fidelity.warnings.drain(..)));
    if plan.mechanics.is_some() {
        let message = format!(
            "the body is held at {}: the field's own run has no motion",
            travel.show(plan.start)
        );
        run.warnings.push(
            Error::new(message).hint("write `held = true` in [transient] if that is meant").into(),
        );
    }
    if plan.drive.switch_off.is_some_and(|off| off.position.is_some_and(|goal| goal != plan.start))
    {
        run.warnings
            .push(Error::new("a held body never reaches the position of `switch_off`").into());
    }
    run.field = Some(fidelity);
    Ok((run, snapshots))
}

/// One run from start to end.
struct March<'s, 'a, 'p> {
    plan: &'s TransientPlan,
    stepper: &'s mut Stepper<'a, 'p>,
    circuit: Circuit<'s>,
    recorder: Recorder,
    energy: Energy,
    /// The most energy that the field has held, roughly.
    in_play: f64,
}

type Record = (Recorder, Energy, Vec<Snapshot>);

impl March<'_, '_, '_> {
    /// Returns as well the share of the energy by which the balance is out.
    fn run(mut self, times: &[f64], progress: Progress) -> Result<(Record, f64)> {
        let duration = self.plan.duration;
        let mut snapshots = vec![None; times.len()];
        let mut connected = None;
        loop {
            let now = self.stepper.now().time;
            for (snapshot, _) in snapshots.iter_mut().zip(times).filter(|&(_, &time)| time == now) {
                *snapshot = Some(self.stepper.snapshot());
            }
            progress((now / duration * PARTS as f64) as usize, PARTS);
            if now >= duration {
                break;
            }
            let source = self.settle(connected)?;
            connected = Some(source);
            let switching = self.circuit.next_switching(now).min(duration);
            let limit = times.iter().copied().filter(|&time| time > now).fold(switching, f64::min);
            let step = self.stepper.propose(source, limit)?;
            let (step, switches) = self.first_switching(source, step)?;
            let is_last = switches || step.end().time == switching;
            let (flows, instants) = self.stepper.accept(step, is_last)?;
            self.deliver(flows.delivered);
            self.energy.resistive += flows.resistive;
            self.energy.eddy += flows.eddy;
            for (instant, force) in instants {
                self.sample(instant, force);
            }
        }
        let mut energy = Energy { magnetic: self.stepper.stored(), ..self.energy };
        energy.imbalance =
            energy.supplied - energy.uses().iter().map(|(_, joules)| joules).sum::<f64>();
        let share =
            energy.imbalance.abs() / energy.scale().max(self.in_play).max(f64::MIN_POSITIVE);
        Ok(((self.recorder, energy, snapshots.into_iter().flatten().collect()), share))
    }

    /// Lets the circuit make every change that is due, and returns the source that then holds.
    fn settle(&mut self, mut connected: Option<Source>) -> Result<Source> {
        const MOST_CHANGES: usize = 8;
        let mut changes = 0;
        loop {
            let now = self.terminals(self.stepper.now());
            let event = |kind| Event {
                kind,
                time: now.time,
                position: now.position,
                velocity: 0.0,
                current: now.current,
            };
            let switched = changes < MOST_CHANGES
                && self.circuit.update(&now, |kind| self.recorder.event(event(kind)));
            let source = self.circuit.source(now.time);
            if !switched && connected.is_some_and(|old| carries_on(old, source, now.time)) {
                if changes > 0 {
                    self.sample(self.stepper.now(), self.stepper.force());
                }
                return Ok(source);
            }
            let delivered = self.stepper.connect(source)?;
            self.deliver(delivered);
            (connected, changes) = (Some(source), changes + 1);
        }
    }

    /// The step that ends just past the first switching within a step, if there is one.
    fn first_switching(&mut self, source: Source, mut step: Step) -> Result<(Step, bool)> {
        const SHARPNESS: f64 = 1e-4;
        const MOST_TRIES: usize = 30;
        let margins = |march: &Self, instant| march.circuit.margins(&march.terminals(instant));
        let at_end = margins(self, step.end());
        let Some(which) = at_end.iter().position(|&margin| margin < 0.0) else {
            return Ok((step, false));
        };
        let mut early = (self.stepper.now().time, margins(self, self.stepper.now())[which]);
        let mut late = (step.end().time, at_end[which]);
        let precision = (SHARPNESS * (late.0 - early.0)).max(4.0 * f64::EPSILON * late.0);
        let mut last_fired = None;
        for _ in 0..MOST_TRIES {
            // False position, aimed a little late. A margin that starts from zero gives it nothing.
            let share = if early.1 > 0.0 { early.1 / (early.1 - late.1) } else { 0.5 };
            let time = early.0 + share * (late.0 - early.0) + precision;
            if time >= late.0 - precision {
                break;
            }
            let Some(trial) = self.stepper.attempt(source, time)? else { break };
            let margin = margins(self, trial.end())[which];
            let fired = margin < 0.0;
            if fired {
                (late, step) = ((time, margin), trial);
            } else {
                early = (time, margin);
            }
            // The Illinois rule, so that neither end stays put.
            if last_fired.replace(fired) == Some(fired) {
                (if fired { &mut early } else { &mut late }).1 /= 2.0;
            }
        }
        Ok((step, true))
    }

    fn terminals(&self, Instant { time, current, voltage, capacitor, .. }: Instant) -> Terminals {
        Terminals { time, current, voltage, capacitor, position: self.plan.start }
    }

    fn deliver(&mut self, joules: f64) {
        if self.circuit.is_supplied() {
            self.energy.supplied += joules;
        } else {
            self.energy.clamp -= joules;
        }
    }

    fn sample(&mut self, instant: Instant, force: f64) {
        let Instant { time, current, voltage, flux_linkage, eddy_loss, .. } = instant;
        let added = flux_linkage - self.stepper.idle_linkage;
        self.in_play = self.in_play.max((added * current).abs());
        self.recorder.sample(Sample {
            time,
            voltage,
            current,
            flux_linkage,
            inductance: if current == 0.0 { self.stepper.idle_inductance } else { added / current },
            force,
            eddy_loss: Some(eddy_loss),
            position: self.plan.start,
            ..Sample::default()
        });
    }
}

/// Whether a source goes on from another with no jump in any rate of change.
fn carries_on(old: Source, new: Source, time: f64) -> bool {
    let meet = |a: f64, b: f64| (a - b).abs() <= 1e-9 * a.abs().max(b.abs());
    match (old, new) {
        (Source::Voltage(old), Source::Voltage(new)) => meet(old.at(time), new.at(time)),
        (Source::Current(old), Source::Current(new)) => {
            meet(old.at(time), new.at(time)) && old.slope == new.slope
        }
        (Source::Capacitor(_), Source::Capacitor(_)) => true,
        _ => false,
    }
}
