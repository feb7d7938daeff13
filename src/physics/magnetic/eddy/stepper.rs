//! Steps in time on one mesh, by TR-BDF2 with the error estimate of Hosea and Shampine.

use std::f64::consts::SQRT_2;

use super::audit::{Audit, Peaks};
use super::implicit::{Implicit, Stage, difference};
use super::model::EddyModel;
use super::snapshot::Snapshot;
use super::switched::HeldRun;
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::add_scaled;
use crate::physics::magnetic::shroud::Shroud;
use crate::physics::magnetic::stress::{Movement, Work};
use crate::problem::Motion;
use crate::problem::transient::{Ramp, Source};

/// The method's diagonal weight, and its two others. The first stage ends at twice the diagonal.
const DIAGONAL: f64 = 1.0 - SQRT_2 / 2.0;
const OUTER: f64 = SQRT_2 / 4.0;
/// The weights of the third-order formula on the same stages, and the method's own less those.
const THIRD_ORDER: [f64; 3] = [(1.0 - OUTER) / 3.0, (3.0 * OUTER + 1.0) / 3.0, DIAGONAL / 3.0];
const ERROR: [f64; 3] = [OUTER - THIRD_ORDER[0], OUTER - THIRD_ORDER[1], DIAGONAL - THIRD_ORDER[2]];
/// As shares of the duration: the span in which a jump is taken, and one that is as good as steady.
const INSTANT: f64 = 1e-7;
const FOREVER: f64 = 1e9;
/// Steps tried on one mesh, counting those that are rejected or that locate a switching.
const MOST_STEPS: usize = 200_000;
const MOST_NEWTON_STEPS: usize = 10;
const MOST_NEWTON_STEPS_FROM_AFAR: usize = 100;

/// The coil and the body at one time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Instant {
    pub time: f64,
    pub current: f64,
    /// R i + dpsi/dt.
    pub voltage: f64,
    pub capacitor: f64,
    pub flux_linkage: f64,
    /// The power that the eddy currents lose.
    pub eddy_loss: f64,
}

/// Energies, J.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flows {
    /// Into the coil and the loop's resistance.
    pub delivered: f64,
    pub resistive: f64,
    pub eddy: f64,
}

#[derive(Clone)]
pub(super) struct State {
    pub instant: Instant,
    pub y: Vec<f64>,
    pub rate: Vec<f64>,
}

/// A step that has been tried.
pub struct Step {
    stage: Stage,
    middle: State,
    end: State,
    error: Vec<f64>,
}

impl Step {
    pub fn end(&self) -> Instant {
        self.end.instant
    }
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

pub struct Stepper<'a, 'p> {
    /// The incremental inductance at no current, and the linkage there.
    pub idle_inductance: f64,
    pub idle_linkage: f64,
    pub(super) equations: Implicit<'a, 'p>,
    pub(super) state: State,
    pub(super) audit: Audit,
    /// The state of the greatest linkage so far.
    pub(super) strongest: Vec<f64>,
    run: &'a HeldRun<'a>,
    control: Control,
    /// What errors are judged against.
    scales: Peaks,
    body: Option<(Shroud, Movement)>,
    start: Vec<f64>,
    /// An estimate of the error that the steps have left in the state so far.
    drift: Vec<f64>,
    /// The length of the next step to try.
    stride: f64,
    tried: usize,
}

impl<'a, 'p> Stepper<'a, 'p> {
    /// At time zero, in the steady field of the initial current.
    pub(super) fn new(
        model: &'a EddyModel<'p>,
        run: &'a HeldRun,
        control: Control,
    ) -> Result<(Self, Option<Warning>)> {
        model.check_return(run.coil)?;
        let (resistance, warning) =
            model.resistance(run.coil, Some(run.resistance), model.solid_resistances()[run.coil]);
        let equations = Implicit::new(model, run.coil, resistance)?;
        let body = run.placement.map(|placed| -> Result<_> {
            let body = &model.problem.bodies[placed.body];
            let movement = match body.motion {
                Some(Motion::Slides(direction)) => Movement::Shift(direction),
                _ => Movement::TurnAbout(body.pivot),
            };
            Ok((model.shroud(placed.body)?, movement))
        });
        let zero = equations.zero_state();
        let mut stepper = Self {
            idle_inductance: 0.0,
            idle_linkage: 0.0,
            state: State { instant: Instant::default(), y: zero.clone(), rate: zero.clone() },
            audit: Audit::new(model, run.duration),
            scales: Peaks::default(),
            body: body.transpose()?,
            start: zero.clone(),
            strongest: zero.clone(),
            drift: zero,
            stride: 1e-4 * run.duration,
            tried: 0,
            equations,
            run,
            control,
        };

        stepper.impose(0.0, FOREVER)?;
        stepper.idle_inductance = stepper.equations.inductance();
        stepper.idle_linkage = stepper.equations.linkage(&stepper.state.y);
        // Until a run has shown its peaks, errors are judged against a small part of a guess.
        let least = if control.peaks.is_some() { 1e-6 } else { 1e-2 }
            * (run.likely_current)(stepper.idle_inductance);
        let linkage = least * stepper.idle_inductance;
        let soaked = least * stepper.equations.dissipation(&stepper.equations.sensitivity).sqrt();
        let floor = Peaks { current: least, linkage, soaked, energy: least * linkage };
        stepper.scales = control.peaks.map_or(floor, |peaks| peaks.covering(floor));
        if run.initial_current != 0.0 {
            stepper.impose(run.initial_current, FOREVER)?;
        }
        let mut y = stepper.state.y.clone();
        y[model.size() + 1] = run.capacitor;
        stepper.state = stepper.state_of(0.0, y, stepper.equations.zero_state());
        stepper.start.clone_from(&stepper.state.y);
        stepper.note_peaks();
        Ok((stepper, warning))
    }

    pub fn now(&self) -> Instant {
        self.state.instant
    }

    pub fn snapshot(&self) -> Snapshot {
        self.equations.snapshot(&self.state.y, &self.state.rate)
    }

    /// Along the body's motion: a torque if it rotates.
    pub fn force(&self) -> f64 {
        self.work(&self.state).map_or(0.0, |work| work.value)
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
            if jump > 1e-9 {
                let before = self.equations.energy(&self.state.y);
                self.impose(ramp.at(time), INSTANT)?;
                delivered = self.equations.energy(&self.state.y) - before;
            }
            if jump > self.control.tolerance {
                self.stride = 10.0 * INSTANT * self.run.duration;
                self.audit.jumped(time);
            }
        }
        let stage = Stage { source, time, span: INSTANT * self.run.duration };
        let rate = self.equations.rate_after_switching(stage, &self.state.y, &self.state.rate)?;
        self.state = self.state_of(time, self.state.y.clone(), rate);
        self.note_peaks();
        Ok(delivered)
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
        let (from, size) = (self.now().time, self.equations.model.size());
        self.tried += 1;
        if self.tried > MOST_STEPS || time <= from {
            let duration = self.run.duration;
            return Err(Error::new(format!(
                "the field reached only {from:.4e} s of {duration} s in {} steps",
                self.tried - 1
            ))
            .hint(
                "if something switches or rings far faster than the run lasts, shorten `duration`",
            )
            .hint("otherwise look for a kink in a B-H table"));
        }
        let (length, State { y, rate, .. }) = (time - from, &self.state);
        let span = DIAGONAL * length;
        let along = |terms: &[(f64, &[f64])]| {
            let mut sum = y.clone();
            terms.iter().for_each(|(weight, rate)| add_scaled(&mut sum, weight * length, rate));
            sum
        };
        let tolerance = (3.0 * self.control.tolerance).min(3e-3);
        let enough = [tolerance, tolerance * tolerance * self.scales.energy];
        let mut solve = |time, base: Vec<f64>, mut y: Vec<f64>| -> Result<_> {
            let stage = Stage { source, time, span };
            let converged =
                self.equations.solve(stage, &base, &mut y, enough, MOST_NEWTON_STEPS)?;
            let rate: Vec<f64> = y.iter().zip(base).map(|(y, base)| (y - base) / span).collect();
            Ok(converged.then_some((y, rate)))
        };

        let midway = from + 2.0 * span;
        let first = solve(midway, along(&[(DIAGONAL, rate)]), along(&[(2.0 * DIAGONAL, rate)]))?;
        let Some((middle, middle_rate)) = first else { return Ok(None) };
        // The guess is on the parabola through the first stage.
        let bend = 0.25 / DIAGONAL;
        let guess = along(&[(1.0 - bend, rate), (bend, &middle_rate)]);
        let second = solve(time, along(&[(OUTER, rate), (OUTER, &middle_rate)]), guess)?;
        let Some((end, end_rate)) = second else { return Ok(None) };

        let mut error = vec![0.0; size + 2];
        for (weight, rate) in ERROR.into_iter().zip([rate, &middle_rate, &end_rate]) {
            add_scaled(&mut error, weight * length, rate);
        }
        let stage = Stage { source, time, span };
        Ok(Some(Step {
            // What decays within the step is no error.
            error: self.equations.propagate(stage, &error)?,
            middle: self.state_of(midway, middle, middle_rate),
            end: self.state_of(time, end, end_rate),
            stage,
        }))
    }

    /// Moves on by the step that was last tried. Returns its energies, and its two instants with
    /// their forces. `is_last` tells that a switching or the end follows.
    pub fn accept(&mut self, step: Step, is_last: bool) -> Result<(Flows, [(Instant, f64); 2])> {
        let Step { stage, middle, end, error } = step;
        let mut flows = Flows::default();
        let length = end.instant.time - self.now().time;
        for (weight, at) in THIRD_ORDER.into_iter().zip([self.now(), middle.instant, end.instant]) {
            flows.delivered += length * weight * at.voltage * at.current;
            flows.resistive +=
                length * weight * self.equations.resistance * at.current * at.current;
            flows.eddy += length * weight * at.eddy_loss;
        }

        // The method itself, linearised, carries the earlier errors along.
        let mut carried = self.equations.propagate(stage, &self.drift)?;
        let share = 2.0 * OUTER / DIAGONAL;
        carried
            .iter_mut()
            .zip(&self.drift)
            .for_each(|(new, old)| *new = share * *new + (1.0 - share) * old);
        self.drift = self.equations.propagate(stage, &carried)?;
        add_scaled(&mut self.drift, 1.0, &error);

        let midway = (middle.instant, self.work(&middle).map_or(0.0, |work| work.value));
        let work = self.work(&end);
        self.state = end;
        self.note_peaks();
        self.audit.step(
            &mut self.equations,
            &self.state,
            stage,
            &self.drift,
            work.as_ref(),
            is_last,
        )?;
        Ok((flows, [midway, (self.now(), work.map_or(0.0, |work| work.value))]))
    }

    /// The step's error, over what is allowed.
    fn relative_error(&self, step: &Step) -> f64 {
        let scales = self.scales.covering(self.peaks_of(&step.end));
        let losses = [&self.state, &step.middle, &step.end].map(|state| state.instant.eddy_loss);
        let loss: f64 = ERROR.iter().zip(losses).map(|(weight, loss)| weight * loss).sum();
        let errors = [
            self.equations.current(&step.error) / scales.current,
            self.equations.linkage_change(&step.error) / scales.linkage,
            self.equations.dissipation(&step.error).sqrt() / scales.soaked,
            loss * (step.end.instant.time - self.now().time) / scales.energy,
        ];
        errors.into_iter().map(f64::abs).fold(0.0, f64::max) / self.control.tolerance
    }

    /// Takes the current to a value within a share of the duration. The clock stands still.
    fn impose(&mut self, current: f64, share: f64) -> Result<()> {
        let (time, span) = (self.now().time, share * self.run.duration);
        let stage = Stage { source: Source::Current(Ramp::level(current)), time, span };
        let (base, mut y) = (&self.state.y, self.state.y.clone());
        y[self.equations.model.size()] = current;
        let tolerance = (0.1 * self.control.tolerance).max(1e-9);
        let enough = [tolerance, tolerance * tolerance * self.scales.energy];
        if !self.equations.solve(stage, base, &mut y, enough, MOST_NEWTON_STEPS_FROM_AFAR)? {
            return Err(Error::new(format!(
                "Newton's method found no field for {current} A at {time:.4e} s"
            ))
            .hint("look for a kink or a nearly flat stretch in a B-H table"));
        }
        let rate = difference(&y, base).into_iter().map(|change| change / span).collect();
        self.state = self.state_of(time, y, rate);
        Ok(())
    }

    fn state_of(&self, time: f64, y: Vec<f64>, rate: Vec<f64>) -> State {
        let (equations, current) = (&self.equations, self.equations.current(&y));
        let instant = Instant {
            time,
            current,
            voltage: equations.resistance * current + equations.linkage_change(&rate),
            capacitor: equations.capacitor(&y),
            flux_linkage: equations.linkage(&y),
            eddy_loss: equations.dissipation(&rate),
        };
        State { instant, y, rate }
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

    fn note_peaks(&mut self) {
        if self.now().flux_linkage.abs() >= self.audit.peaks.linkage {
            self.strongest.clone_from(&self.state.y);
        }
        self.audit.peaks = self.audit.peaks.covering(self.peaks_of(&self.state));
        self.scales = self.scales.covering(self.audit.peaks);
    }
}
