//! A run in time on one mesh: its start, its jumps and the control of its steps.

use super::audit::{Audit, Peaks, Sequel};
use super::implicit::{Implicit, Stage, Stopping, difference};
use super::state::{Instant, State};
use super::step::{Flows, Step};
use crate::diagnostic::{Error, Result, Warning};
use crate::numeric::largest;
use crate::physics::eddy::model::EddyModel;
use crate::physics::eddy::snapshot::Snapshot;
use crate::physics::magnetic::shroud::Shroud;
use crate::physics::magnetic::stress::{Movement, Work};
use crate::problem::transient::{Ramp, Source};
use crate::problem::{CoilId, Motion, Placement};

/// As shares of the duration: the span in which a jump is taken, the first step after one, the
/// first step of all, and a span that is as good as steady.
const JUMP: f64 = 1e-7;
const STEP_AFTER_JUMP: f64 = 10.0 * JUMP;
const FIRST_STEP: f64 = 1e-4;
const FOREVER: f64 = 1e9;
/// A change of current below this share of its peak is rounding, and no jump.
const LEAST_JUMP: f64 = 1e-9;
/// Steps tried on one mesh, counting those that are rejected or that locate a switching.
const MOST_STEPS: usize = 200_000;
const MOST_NEWTON_STEPS: usize = 10;
const MOST_NEWTON_STEPS_FROM_AFAR: usize = 100;

/// One coil in a circuit, with everything held in place.
pub struct HeldRun<'a> {
    pub coil: CoilId,
    /// Of the body whose force is wanted.
    pub placement: Option<Placement>,
    pub duration: f64,
    /// Of the whole loop.
    pub resistance: f64,
    pub initial_current: f64,
    /// The voltage of a capacitor at time zero.
    pub capacitor: f64,
    /// Roughly the greatest current to come, from the coil's inductance.
    pub likely_current: &'a dyn Fn(f64) -> f64,
}

/// How finely one run is stepped.
#[derive(Clone, Copy)]
pub(super) struct Control {
    /// The error of one step, relative to the peaks.
    pub tolerance: f64,
    /// The fewest steps of the run.
    pub fewest: f64,
    /// Those of an earlier run, if there was one.
    pub peaks: Option<Peaks>,
}

/// The coil and the body at one time.
#[derive(Clone, Copy)]
pub struct Observation {
    pub instant: Instant,
    /// Along the body's motion: a torque if it rotates.
    pub force: f64,
}

/// A step that has been taken.
pub struct Taken {
    pub flows: Flows,
    /// At the end of each of its stages.
    pub observations: [Observation; 2],
}

pub struct Stepper<'a, 'p> {
    /// The incremental inductance at no current, and the linkage there.
    pub idle_inductance: f64,
    pub idle_linkage: f64,
    pub(super) equations: Implicit<'a, 'p>,
    pub(super) audit: Audit,
    /// The unknowns at the greatest linkage so far.
    pub(super) strongest: Vec<f64>,
    pub(super) warnings: Vec<Warning>,
    state: State,
    run: &'a HeldRun<'a>,
    control: Control,
    /// What errors are judged against.
    scales: Peaks,
    body: Option<(Shroud, Movement)>,
    /// The unknowns at time zero.
    start: Vec<f64>,
    /// The length of the next step to try.
    stride: f64,
    tried: usize,
}

impl<'a, 'p> Stepper<'a, 'p> {
    /// At time zero, in the steady field of the initial current. The shroud is that of the body
    /// whose force is wanted.
    pub(super) fn new(
        model: &'a EddyModel<'p>,
        shroud: Option<Shroud>,
        run: &'a HeldRun,
        control: Control,
    ) -> Result<Self> {
        model.check_return(run.coil)?;
        let (solid, mut warnings) = (model.solid_resistances()[run.coil], Vec::new());
        let resistance = model.resistance(run.coil, run.resistance, solid, &mut warnings);
        let equations = Implicit::new(model, run.coil, resistance)?;
        let body = shroud.map(|shroud| {
            let body = &model.problem.bodies[shroud.body];
            let movement = match body.motion {
                Some(Motion::Slides(direction)) => Movement::Shift(direction),
                _ => Movement::TurnAbout(body.pivot),
            };
            (shroud, movement)
        });
        let zero = equations.zero_state();
        let mut stepper = Self {
            idle_inductance: 0.0,
            idle_linkage: 0.0,
            state: State { instant: Instant::default(), y: zero.clone(), rate: zero.clone() },
            audit: Audit::new(&equations, run.duration),
            scales: Peaks::default(),
            body,
            start: zero.clone(),
            strongest: zero.clone(),
            stride: FIRST_STEP * run.duration,
            tried: 0,
            equations,
            warnings,
            run,
            control,
        };

        stepper.impose(0.0, FOREVER)?;
        stepper.idle_inductance = stepper.equations.inductance();
        stepper.idle_linkage = stepper.now().flux_linkage;
        stepper.scales = stepper.first_scales();
        if run.initial_current != 0.0 {
            stepper.impose(run.initial_current, FOREVER)?;
        }
        stepper.start.clone_from(&stepper.state.y);
        stepper.equations.set_capacitor(&mut stepper.start, run.capacitor);
        stepper.move_to(State::new(&stepper.equations, 0.0, stepper.start.clone(), zero));
        Ok(stepper)
    }

    /// The peaks of an earlier run; or, until one has shown them, a small part of a guess.
    fn first_scales(&self) -> Peaks {
        let share = if self.control.peaks.is_some() { 1e-6 } else { 1e-2 };
        let current = share * (self.run.likely_current)(self.idle_inductance);
        let linkage = current * self.idle_inductance;
        let soaked = current * self.equations.dissipation(&self.equations.sensitivity).sqrt();
        let floor = Peaks { current, linkage, soaked, energy: current * linkage };
        self.control.peaks.map_or(floor, |peaks| peaks.covering(floor))
    }

    pub fn now(&self) -> Instant {
        self.state.instant
    }

    pub fn observe(&self) -> Observation {
        observation(&self.state, self.work(&self.state).as_ref())
    }

    pub fn snapshot(&self) -> Snapshot {
        self.equations.snapshot(&self.state.y, &self.state.rate)
    }

    /// The energy that the field has gained since the start.
    pub fn stored(&self) -> f64 {
        self.equations.energy(&self.state.y) - self.equations.energy(&self.start)
    }

    /// Puts a new source across the coil. Returns the energy that it delivers in making the current
    /// jump.
    pub fn connect(&mut self, source: Source) -> Result<f64> {
        let (time, mut delivered) = (self.now().time, 0.0);
        if let Source::Current(ramp) = source {
            let jump = (ramp.at(time) - self.now().current).abs() / self.scales.current;
            if jump > LEAST_JUMP {
                let before = self.equations.energy(&self.state.y);
                self.impose(ramp.at(time), JUMP)?;
                delivered = self.equations.energy(&self.state.y) - before;
            }
            if jump > self.control.tolerance {
                self.stride = STEP_AFTER_JUMP * self.run.duration;
                self.audit.jumped(time);
            }
        }
        let stage = Stage { source, time, span: JUMP * self.run.duration };
        let rate = self.equations.rate_after_switching(stage, &self.state.y, &self.state.rate)?;
        self.move_to(State::new(&self.equations, time, self.state.y.clone(), rate));
        Ok(delivered)
    }

    /// Sets the clock to a time that it [has reached](Instant::has_reached) but for rounding. A step
    /// so short would give rates of change that are noise.
    pub fn skip_to(&mut self, time: f64) {
        self.state.instant.time = time;
    }

    /// The longest step that is accurate enough, and that ends by `limit`.
    pub fn propose(&mut self, source: Source, limit: f64) -> Result<Step> {
        let (from, longest) = (self.now().time, self.run.duration / self.control.fewest);
        loop {
            // The last two steps before a limit share what is left, unless one will do.
            let time = match (limit - from) / self.stride {
                ..1.05 => limit,
                1.05..2.0 => from.midpoint(limit),
                _ => from + self.stride,
            };
            let step = self.attempt(source, time)?;
            let error = step.as_ref().map_or(f64::INFINITY, |step| self.relative_error(step));
            // The error of a step goes as the cube of its length.
            let growth = (0.85 / error.cbrt()).clamp(0.25, 5.0);
            let stride = ((time - from) * growth).min(longest);
            match step {
                Some(step) if error <= 1.0 => {
                    // A step that was cut short says little about the next.
                    self.stride = if time == limit { self.stride.max(stride) } else { stride };
                    return Ok(step);
                }
                _ => self.stride = stride,
            }
        }
    }

    /// One step to `time`, or `None` if Newton's method fails.
    pub fn attempt(&mut self, source: Source, time: f64) -> Result<Option<Step>> {
        let (from, duration, tried) = (self.now().time, self.run.duration, self.tried);
        if tried == MOST_STEPS || time <= from {
            let message =
                format!("the field reached only {from:.4e} s of {duration} s in {tried} steps");
            return Err(Error::new(message)
                .hint("if something switches or rings far faster than the run lasts, shorten `duration`")
                .hint("otherwise look for a kink in a B-H table"));
        }
        self.tried += 1;
        // What Newton's last step leaves is far smaller than that step.
        let stopping = self.stopping((3.0 * self.control.tolerance).min(3e-3), MOST_NEWTON_STEPS);
        Step::new(&mut self.equations, &self.state, source, time, stopping)
    }

    /// Moves on by a step that has been tried from the present state.
    pub fn accept(&mut self, step: Step, sequel: Sequel) -> Result<Taken> {
        self.audit.add_step(&mut self.equations, &step)?;
        let flows = step.flows(self.equations.resistance);
        let midway = observation(&step.middle, self.work(&step.middle).as_ref());
        let work = self.work(&step.end);
        self.move_to(step.end);
        self.audit.review(&mut self.equations, &self.state, step.stage, work.as_ref(), sequel)?;
        Ok(Taken { flows, observations: [midway, observation(&self.state, work.as_ref())] })
    }

    /// The step's error, over what is allowed.
    fn relative_error(&self, step: &Step) -> f64 {
        let scales = self.scales.covering(self.peaks_of(&step.end));
        let errors = [
            self.equations.current(&step.error) / scales.current,
            self.equations.linkage_change(&step.error) / scales.linkage,
            self.equations.dissipation(&step.error).sqrt() / scales.soaked,
            step.loss_error() / scales.energy,
        ];
        // With no conductors one is 0 / 0, which `max` passes over.
        largest(errors) / self.control.tolerance
    }

    /// Takes the current to a value within a share of the duration. The clock stands still.
    fn impose(&mut self, current: f64, share: f64) -> Result<()> {
        let (time, span) = (self.now().time, share * self.run.duration);
        let stage = Stage { source: Source::Current(Ramp::level(current)), time, span };
        let (base, mut y) = (&self.state.y, self.state.y.clone());
        self.equations.set_current(&mut y, current);
        let tolerance = (0.1 * self.control.tolerance).max(1e-9);
        let stopping = self.stopping(tolerance, MOST_NEWTON_STEPS_FROM_AFAR);
        if !self.equations.solve(stage, base, &mut y, stopping)? {
            let message = format!("Newton's method found no field for {current} A at {time:.4e} s");
            let hint = "look for a kink or a nearly flat stretch in a B-H table";
            return Err(Error::new(message).hint(hint));
        }
        let rate = difference(&y, base).into_iter().map(|change| change / span).collect();
        self.state = State::new(&self.equations, time, y, rate);
        Ok(())
    }

    fn stopping(&self, tolerance: f64, most_steps: usize) -> Stopping {
        Stopping { tolerance, least_energy: tolerance * tolerance * self.scales.energy, most_steps }
    }

    fn work(&self, state: &State) -> Option<Work> {
        let (shroud, movement) = self.body.as_ref()?;
        Some(self.equations.snapshot(&state.y, &state.rate).work(shroud, *movement))
    }

    fn peaks_of(&self, state: &State) -> Peaks {
        let Instant { current, flux_linkage, .. } = state.instant;
        Peaks {
            current: current.abs(),
            linkage: flux_linkage.abs(),
            soaked: self.equations.dissipation(&difference(&state.y, &self.start)).sqrt(),
            energy: (0.5 * current * (flux_linkage - self.idle_linkage)).abs(),
        }
    }

    /// Makes a state the present one, and notes its peaks.
    fn move_to(&mut self, state: State) {
        if state.instant.flux_linkage.abs() >= self.audit.peaks.linkage {
            self.strongest.clone_from(&state.y);
        }
        self.audit.peaks = self.audit.peaks.covering(self.peaks_of(&state));
        self.scales = self.scales.covering(self.audit.peaks);
        self.state = state;
    }
}

fn observation(state: &State, work: Option<&Work>) -> Observation {
    Observation { instant: state.instant, force: work.map_or(0.0, |work| work.value) }
}
