//! One step in time by TR-BDF2, with the error estimate of Hosea and Shampine.

use std::f64::consts::SQRT_2;

use super::implicit::{Implicit, Stage, Stopping};
use super::state::{Instant, State};
use crate::diagnostic::Result;
use crate::fem::add_scaled;
use crate::problem::transient::Source;

/// The method's diagonal weight, and its two others. The first stage ends at twice the diagonal.
const DIAGONAL: f64 = 1.0 - SQRT_2 / 2.0;
const OUTER: f64 = SQRT_2 / 4.0;
/// The weights of the third-order formula on the same stages, and the method's own less those.
const THIRD_ORDER: [f64; 3] = [(1.0 - OUTER) / 3.0, (3.0 * OUTER + 1.0) / 3.0, DIAGONAL / 3.0];
const ERROR: [f64; 3] = [OUTER - THIRD_ORDER[0], OUTER - THIRD_ORDER[1], DIAGONAL - THIRD_ORDER[2]];

/// A step that has been tried.
pub struct Step {
    start: Instant,
    pub(super) middle: State,
    pub(super) end: State,
    /// The second.
    pub(super) stage: Stage,
    /// The error that it adds to the state.
    pub(super) error: Vec<f64>,
}

/// The energies of one step, J.
#[derive(Clone, Copy, Debug)]
pub struct Flows {
    /// Into the coil and the loop's resistance.
    pub delivered: f64,
    pub resistive: f64,
    pub eddy: f64,
}

impl Step {
    /// From `start` to `time`. `None` if Newton's method fails.
    pub(super) fn new(
        equations: &mut Implicit,
        start: &State,
        source: Source,
        time: f64,
        stopping: Stopping,
    ) -> Result<Option<Self>> {
        let length = time - start.instant.time;
        let span = DIAGONAL * length;
        let along = |origin: &[f64], terms: &[(f64, &[f64])]| {
            let mut sum = origin.to_vec();
            terms.iter().for_each(|(weight, rate)| add_scaled(&mut sum, weight * length, rate));
            sum
        };
        let mut solve = |stage: Stage, base: Vec<f64>, mut y: Vec<f64>| -> Result<_> {
            let converged = equations.solve(stage, &base, &mut y, stopping)?;
            let rate = y.iter().zip(base).map(|(y, base)| (y - base) / span).collect();
            Ok(converged.then(|| State::new(equations, stage.time, y, rate)))
        };

        let State { y, rate, .. } = start;
        let trapezoidal = Stage { source, time: start.instant.time + 2.0 * span, span };
        let (base, guess) = (along(y, &[(DIAGONAL, rate)]), along(y, &[(2.0 * DIAGONAL, rate)]));
        let Some(middle) = solve(trapezoidal, base, guess)? else { return Ok(None) };

        let stage = Stage { source, time, span };
        let base = along(y, &[(OUTER, rate), (OUTER, &middle.rate)]);
        // The guess is on the parabola through the first stage.
        let bend = 0.25 / DIAGONAL;
        let guess = along(y, &[(1.0 - bend, rate), (bend, &middle.rate)]);
        let Some(end) = solve(stage, base, guess)? else { return Ok(None) };

        let terms = [(ERROR[0], &rate[..]), (ERROR[1], &middle.rate), (ERROR[2], &end.rate)];
        // What decays within the step is no error.
        let error = equations.propagate(stage, &along(&equations.zero_state(), &terms))?;
        Ok(Some(Self { start: start.instant, middle, end, stage, error }))
    }

    pub fn end(&self) -> Instant {
        self.end.instant
    }

    pub(super) fn flows(&self, resistance: f64) -> Flows {
        Flows {
            delivered: self.integrate(THIRD_ORDER, |at| at.voltage * at.current),
            resistive: self.integrate(THIRD_ORDER, |at| resistance * at.current * at.current),
            eddy: self.integrate(THIRD_ORDER, |at| at.eddy_loss),
        }
    }

    /// That of the energy which the eddy currents lose in it.
    pub(super) fn loss_error(&self) -> f64 {
        self.integrate(ERROR, |at| at.eddy_loss)
    }

    /// The error at its end, from that at its start. The method itself, linearised, carries it along.
    pub(super) fn carry(&self, equations: &mut Implicit, drift: &[f64]) -> Result<Vec<f64>> {
        let mut base = equations.propagate(self.stage, drift)?;
        let share = 2.0 * OUTER / DIAGONAL;
        for (new, old) in base.iter_mut().zip(drift) {
            *new = share * *new + (1.0 - share) * old;
        }
        let mut carried = equations.propagate(self.stage, &base)?;
        add_scaled(&mut carried, 1.0, &self.error);
        Ok(carried)
    }

    fn integrate(&self, weights: [f64; 3], power: impl Fn(Instant) -> f64) -> f64 {
        let powers = [self.start, self.middle.instant, self.end.instant].map(power);
        let mean: f64 = weights.iter().zip(powers).map(|(weight, power)| weight * power).sum();
        mean * (self.end.instant.time - self.start.time)
    }
}
