//! Marching a system through time, from event to event.

use super::circuit::Circuit;
use super::motion::{Mover, Potentials};
use super::recorder::{Recorder, Sample};
use super::results::{Energy, Event, Transient};
use super::system::{Scales, State, Step, System};
use crate::actuator::map::Map;
use crate::diagnostic::{Error, Result};
use crate::numeric::largest;
use crate::problem::TransientPlan;
use crate::problem::transient::Source;

/// The fewest steps of a run, so that its curves can be plotted.
const FEWEST_STEPS: f64 = 1000.0;
/// Steps tried, counting those that are rejected or that locate an event.
const MOST_STEPS: usize = 3_000_000;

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

/// Runs the plan on a map. Past the map's currents it extrapolates: the caller checks the range.
pub fn simulate(plan: &TransientPlan, map: &Map, method: Method) -> Result<Transient> {
    if !map.surface().is_invertible() {
        return Err(Error::new("the map's flux linkage does not rise with the current everywhere")
            .hint("make the map with fewer currents or a tighter tolerance"));
    }
    if let Method::Paper { step } = method
        && !(plan.duration / MOST_STEPS as f64..=plan.duration).contains(&step)
    {
        return Err(Error::new(format!(
            "expected a time step from {:e} s to the duration, {} s, found {step} s",
            plan.duration / MOST_STEPS as f64,
            plan.duration
        )));
    }
    let mut stepper = Stepper::new(plan, map, method);
    let start = stepper.state;
    stepper.settle();
    while stepper.state.time < plan.duration {
        stepper.advance()?;
        stepper.settle();
    }
    let energy = stepper.balance(&start);
    Ok(stepper.recorder.finish(plan, map.header.travel, energy))
}

struct Stepper<'a> {
    plan: &'a TransientPlan,
    method: Method,
    system: System<'a>,
    state: State,
    /// The length of the next step to try.
    step_size: f64,
    steps: usize,
    recorder: Recorder,
}

impl<'a> Stepper<'a> {
    fn new(plan: &'a TransientPlan, map: &'a Map, method: Method) -> Self {
        let surface = map.surface();
        let (current, position) = (plan.drive.initial_current, plan.start);
        let field = surface.at(current, position);
        // Errors are judged against the greatest values so far, and at first against these.
        let stroke = plan.mechanics.as_ref().map_or(1.0, |m| (m.stops[1] - m.stops[0]).abs());
        let span = largest(surface.currents());
        let scales = Scales {
            current: 1e-3 * span,
            position: stroke,
            velocity: 1e-2 * stroke / plan.duration,
            energy: field.incremental_inductance * (1e-2 * span).powi(2),
        };
        let least_force = 1e-12 * largest(map.force().iter().flatten().copied());
        let circuit = Circuit::new(&plan.drive, position, span);
        let capacitor = circuit.initial_charge();
        let mover = plan.mechanics.as_ref().map(|mechanics| Mover::new(mechanics, least_force));
        Self {
            plan,
            method,
            system: System { surface, resistance: plan.drive.resistance, circuit, mover, scales },
            state: State { current, position, capacitor, field, ..State::default() },
            step_size: plan.duration / FEWEST_STEPS,
            steps: 0,
            recorder: Recorder::new(plan.duration),
        }
    }

    /// Takes one step, which ends early at a switching or an event.
    fn advance(&mut self) -> Result<()> {
        let from = self.state;
        let source = self.system.circuit.source(from.time);
        let limit = self.system.circuit.next_switching(from.time).min(self.plan.duration);
        self.state = match self.method {
            Method::Adaptive => {
                let reached = self.controlled_step(source, limit)?;
                self.first_event(source, reached)
            }
            Method::Paper { step } => {
                // The next multiple of the step, even if rounding has left the time just short of one.
                let time = ((from.time / step + 1e-6).floor() + 1.0) * step;
                self.system.euler_step(source, &from, time.min(limit)).ok_or_else(|| {
                    Error::new(format!("the paper's method turns unstable at {:.4e} s", from.time))
                        .hint(format!("its step must stay below 2 L/R: try less than {step} s"))
                })?
            }
        };
        self.system.scales = self.system.scales.covering(&self.state);
        self.recorder.sample(self.sample(source));
        Ok(())
    }

    /// The longest step towards `limit` whose error is allowed.
    fn controlled_step(&mut self, source: Source, limit: f64) -> Result<State> {
        let from = self.state;
        loop {
            self.steps += 1;
            let time = (from.time + self.step_size).min(limit);
            if self.steps > MOST_STEPS || time <= from.time {
                return Err(self.stalled());
            }
            let outcome = self.system.step(source, &from, time);
            // The estimate goes as the fourth power of the step.
            let growth =
                outcome.map_or(0.25, |step| (0.9 / step.error.sqrt().sqrt()).clamp(0.1, 5.0));
            let step_size = ((time - from.time) * growth).min(self.plan.duration / FEWEST_STEPS);
            match outcome {
                Some(Step { end, error }) if error <= 1.0 => {
                    // A step that was cut short says little about the next.
                    self.step_size =
                        if time == limit { self.step_size.max(step_size) } else { step_size };
                    return Ok(end);
                }
                _ => self.step_size = step_size,
            }
        }
    }

    fn stalled(&self) -> Error {
        let (time, duration) = (self.state.time, self.plan.duration);
        Error::new(format!(
            "the transient reached only {time:.4e} s of {duration} s in {} steps",
            self.steps - 1
        ))
        .at(&self.plan.span)
        .hint("something switches, bounces or rings far faster than the run lasts")
        .hint("shorten `duration`, widen `ripple`, lower `restitution`, or add damping")
    }

    /// The state just past the first event of a step, or else at its end, by the Illinois method.
    fn first_event(&mut self, source: Source, mut late: State) -> State {
        /// The part of the step to which an event is located.
        const SHARPNESS: f64 = 1e-9;
        const MOST_TRIES: usize = 100;
        let (from, system) = (self.state, &self.system);
        let due = |margins: &[f64; 5]| margins.iter().position(|&margin| margin < 0.0);
        let mut after = system.margins(source, &late);
        let Some(mut which) = due(&after) else { return late };
        let (mut early, mut before) = (from.time, system.margins(source, &from));
        let precision = SHARPNESS * (late.time - early);
        let mut last_moved_late = None;
        for _ in 0..MOST_TRIES {
            let share = before[which] / (before[which] - after[which]);
            // A margin that starts from zero gives the secant nothing to go by.
            let share = if before[which] > 0.0 { share } else { 0.1 };
            let width = late.time - early;
            let least = precision.max(2.0 * f64::EPSILON * late.time);
            if width <= 2.0 * least {
                break;
            }
            let time = early + (share * width).clamp(least, width - least);
            self.steps += 1;
            let Some(Step { end: state, .. }) = system.step(source, &from, time) else { break };
            let margins = system.margins(source, &state);
            let fired = due(&margins);
            if let Some(first) = fired {
                (late, after, which) = (state, margins, first);
            } else {
                (early, before) = (time, margins);
            }
            // When one end moves twice running, the other counts for half, so that it moves too.
            if last_moved_late.replace(fired.is_some()) == Some(fired.is_some()) {
                (if fired.is_some() { &mut before } else { &mut after })[which] /= 2.0;
            }
        }
        late
    }

    /// Lets the body and the circuit make every change that is due at this instant.
    fn settle(&mut self) {
        const MOST_CHANGES: usize = 8;
        let mut jumped = self.state.time == 0.0;
        for _ in 0..MOST_CHANGES {
            let before = self.state;
            let mut kinds = Vec::new();
            let state = &mut self.state;
            if let Some(mover) = &mut self.system.mover {
                kinds.extend(mover.update(
                    &mut state.position,
                    &mut state.velocity,
                    state.field.force,
                ));
            }
            let now = self.system.terminals(self.system.circuit.source(state.time), state);
            let switched = self.system.circuit.update(&now, |kind| kinds.push(kind));
            if let Source::Current(ramp) = self.system.circuit.source(state.time) {
                state.current = ramp.at(state.time);
            }
            if !switched && kinds.is_empty() && state.current == before.current {
                break;
            }
            state.field = self.system.field(state.current, state.position);
            // A current source that jumps supplies the change in the field at once.
            if state.current != before.current {
                state.work.supplied += state.magnetic_energy() - before.magnetic_energy();
            }
            jumped = true;
            for kind in kinds {
                let State { time, velocity, current, .. } = before;
                self.recorder.event(Event {
                    kind,
                    time,
                    position: state.position,
                    velocity,
                    current,
                });
            }
        }
        if jumped {
            self.recorder.sample(self.sample(self.system.circuit.source(self.state.time)));
        }
    }

    fn sample(&self, source: Source) -> Sample {
        let State { time, current, position, velocity, field, .. } = self.state;
        let loads = self.system.opposition(&self.state);
        Sample {
            time,
            voltage: self.system.terminals(source, &self.state).voltage,
            current,
            flux_linkage: field.flux_linkage,
            inductance: self
                .system
                .surface
                .inductance(current, self.system.field_position(position)),
            force: field.force,
            drag: loads.drag + loads.damping + loads.friction,
            load: loads.load,
            acceleration: self.system.acceleration(&self.state),
            velocity,
            position,
            eddy_loss: None,
        }
    }

    fn balance(&self, start: &State) -> Energy {
        let (end, work) = (&self.state, self.state.work);
        let mut energy = Energy {
            supplied: work.supplied,
            resistive: work.resistive,
            clamp: work.clamp,
            magnetic: end.magnetic_energy() - start.magnetic_energy(),
            damping: work.damping,
            drag: work.drag,
            friction: work.friction,
            ..Energy::default()
        };
        if let Some(mover) = &self.system.mover {
            let [from, to] = [start, end].map(|s| Potentials::at(mover.mechanics, s.position));
            energy.spring = to.spring - from.spring;
            energy.gravity = to.gravity - from.gravity;
            energy.load = to.table - from.table;
            energy.kinetic = mover.mechanics.inertia * end.velocity.powi(2) / 2.0;
            energy.impact = mover.impact_loss;
        }
        energy.balanced()
    }
}
