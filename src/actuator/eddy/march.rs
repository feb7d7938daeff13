//! One run of the field from start to end, as the drive's circuit switches it.

use crate::actuator::map::Progress;
use crate::actuator::transient::circuit::{Circuit, Terminals};
use crate::actuator::transient::{Energy, Event, Recorder, Sample};
use crate::diagnostic::Result;
use crate::physics::eddy::{Instant, Observation, Run, Sequel, Snapshot, Step, Stepper};
use crate::problem::TransientPlan;
use crate::problem::transient::Source;

/// The progress of each run is told in so many parts.
const PARTS: usize = 100;
/// The circuit makes at most so many changes at one instant, lest its diodes chatter.
const MOST_CHANGES: usize = 8;
/// A switching is located to this share of its step, or as well as so many tries can.
const SHARPNESS: f64 = 1e-4;
const MOST_TRIES: usize = 30;

pub struct Record {
    pub recorder: Recorder,
    pub energy: Energy,
    /// At the times that were asked for.
    pub snapshots: Vec<Snapshot>,
}

pub struct March<'s, 'a, 'p> {
    plan: &'s TransientPlan,
    stepper: &'s mut Stepper<'a, 'p>,
    circuit: Circuit<'s>,
    recorder: Recorder,
    energy: Energy,
    /// The most energy that the field has held, roughly.
    in_play: f64,
}

/// One end of the span that holds a switching.
#[derive(Clone, Copy)]
struct End {
    time: f64,
    /// The circuit's, which is negative once it has switched.
    margin: f64,
}

impl<'s, 'a, 'p> March<'s, 'a, 'p> {
    /// `current_scale` is roughly the greatest current to come.
    pub fn new(
        plan: &'s TransientPlan,
        stepper: &'s mut Stepper<'a, 'p>,
        current_scale: f64,
    ) -> Self {
        let circuit = Circuit::new(&plan.drive, plan.start, current_scale);
        let recorder = Recorder::new(plan.duration);
        Self { plan, stepper, circuit, recorder, energy: Energy::default(), in_play: 0.0 }
    }

    /// It takes a snapshot at each of `times`.
    pub fn run(mut self, times: &[f64], progress: Progress) -> Result<Run<Record>> {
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
            let next_snapshot = times.iter().copied().filter(|&time| time > now);
            self.advance(source, next_snapshot.fold(duration, f64::min))?;
        }
        let energy = Energy { magnetic: self.stepper.stored(), ..self.energy }.balanced();
        let scale = energy.scale().max(self.in_play).max(f64::MIN_POSITIVE);
        let snapshots = snapshots.into_iter().flatten().collect();
        let record = Record { recorder: self.recorder, energy, snapshots };
        Ok(Run { record, imbalance: energy.imbalance.abs() / scale })
    }

    /// Takes one step, which ends by `limit` and by the next switching.
    fn advance(&mut self, source: Source, limit: f64) -> Result<()> {
        let now = self.stepper.now();
        let switching = self.circuit.next_switching(now.time).min(self.plan.duration);
        let limit = limit.min(switching);
        if now.has_reached(limit) {
            self.stepper.skip_to(limit);
            self.sample(self.stepper.observe());
            return Ok(());
        }
        let mut step = self.stepper.propose(source, limit)?;
        let fired = self.margins(step.end()).iter().position(|&margin| margin < 0.0);
        if let Some(which) = fired {
            step = self.locate_switching(source, step, which)?;
        }
        let switches = fired.is_some() || step.end().has_reached(switching);
        let taken =
            self.stepper.accept(step, if switches { Sequel::Switching } else { Sequel::Step })?;
        self.deliver(taken.flows.delivered);
        self.energy.resistive += taken.flows.resistive;
        self.energy.eddy += taken.flows.eddy;
        for observation in taken.observations {
            self.sample(observation);
        }
        Ok(())
    }

    /// Lets the circuit make every change that is due, and returns the source that then holds.
    fn settle(&mut self, mut connected: Option<Source>) -> Result<Source> {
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
                    self.sample(self.stepper.observe());
                }
                return Ok(source);
            }
            let delivered = self.stepper.connect(source)?;
            self.deliver(delivered);
            (connected, changes) = (Some(source), changes + 1);
        }
    }

    /// Shortens a step to end just past where the margin of this index turns negative.
    fn locate_switching(&mut self, source: Source, mut step: Step, which: usize) -> Result<Step> {
        let end =
            |march: &Self, at: Instant| End { time: at.time, margin: march.margins(at)[which] };
        let (mut early, mut late) = (end(self, self.stepper.now()), end(self, step.end()));
        let precision = (SHARPNESS * (late.time - early.time)).max(4.0 * f64::EPSILON * late.time);
        let mut last_fired = None;
        for _ in 0..MOST_TRIES {
            // False position, aimed a little late. A margin that starts from zero gives it nothing.
            let share =
                if early.margin > 0.0 { early.margin / (early.margin - late.margin) } else { 0.5 };
            let time = early.time + share * (late.time - early.time) + precision;
            if time >= late.time - precision {
                break;
            }
            let Some(trial) = self.stepper.attempt(source, time)? else { break };
            let tried = end(self, trial.end());
            let fired = tried.margin < 0.0;
            if fired {
                (late, step) = (tried, trial);
            } else {
                early = tried;
            }
            // The Illinois rule, so that neither end stays put.
            if last_fired.replace(fired) == Some(fired) {
                let kept = if fired { &mut early } else { &mut late };
                kept.margin /= 2.0;
            }
        }
        Ok(step)
    }

    fn margins(&self, instant: Instant) -> [f64; 3] {
        self.circuit.margins(&self.terminals(instant))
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

    fn sample(&mut self, Observation { instant, force }: Observation) {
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
