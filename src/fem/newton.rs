//! Newton's method with a line search, on a convex energy.

use std::sync::Arc;

use super::assembly::{Assembler, Medium};
use super::cholesky::singular;
use super::field::Field;
use super::site::Patch;
use super::solver::Solver;
use super::vector::{add_scaled, dot};
use crate::diagnostic::Result;

const MOST_STEPS: usize = 80;
/// How closely each step is solved for. The next step mends the rest.
const STEP_TOLERANCE: f64 = 0.02;
/// A step is taken once the energy's slope along it has fallen to this share.
const FLAT_ENOUGH: f64 = 0.3;
const MOST_TRIALS: usize = 40;
/// A linear system is all but solved by one step, so it may as well be solved closely.
const LINEAR_TOLERANCE: f64 = 1e-6;

/// The equations of a medium on a space.
pub struct System<M> {
    pub medium: M,
    /// Holds the tangent at the last field that was tried.
    pub solver: Solver,
    assembler: Assembler,
    nonlinear: Vec<Patch>,
    /// The linear patches' matrix, in the tangent's pattern.
    stiffness: Vec<f64>,
    /// Their residual when the unknowns are zero.
    offset: Vec<f64>,
}

/// How far Newton's method got.
#[derive(Clone, Copy, Debug)]
pub struct Convergence {
    pub converged: bool,
    pub steps: usize,
    /// A bound on the distance to the solution, in the tangent's norm.
    pub remainder: f64,
    /// The solution's own size in that norm.
    pub norm: f64,
}

impl<M: Medium> System<M> {
    /// `held` gives the held coefficients, which every field passed later must share.
    pub fn new(medium: M, held: &Field) -> Self {
        let space = &held.space;
        let (assembler, mut matrix) = Assembler::new(Arc::clone(space));
        let patches = space.mesh.triangles.indices().map(Patch::from).chain(medium.sides());
        let (linear, nonlinear): (Vec<_>, Vec<_>) =
            patches.partition(|&patch| medium.is_linear(patch));
        let (mut origin, mut offset) = (held.clone(), space.zero_load());
        origin.unknowns_mut().fill(0.0);
        assembler.assemble(&medium, &linear, &origin, &mut offset, Some(matrix.values_mut()));
        let stiffness = matrix.values().to_vec();
        Self { medium, solver: Solver::new(matrix), assembler, nonlinear, stiffness, offset }
    }

    pub fn is_linear(&self) -> bool {
        self.nonlinear.is_empty()
    }

    /// The gradient of the energy, less the load.
    pub fn residual(&self, field: &Field, load: &[f64]) -> Vec<f64> {
        let mut residual = self.linear_residual(field, load);
        self.assembler.assemble(&self.medium, &self.nonlinear, field, &mut residual, None);
        residual
    }

    /// Gives the solver the tangent at a field, and returns the residual there.
    pub fn linearise(&mut self, field: &Field, load: &[f64]) -> Vec<f64> {
        let mut residual = self.linear_residual(field, load);
        if !self.is_linear() {
            let tangent = self.solver.values_mut();
            tangent.copy_from_slice(&self.stiffness);
            self.assembler.assemble(
                &self.medium,
                &self.nonlinear,
                field,
                &mut residual,
                Some(tangent),
            );
        }
        residual
    }

    fn linear_residual(&self, field: &Field, load: &[f64]) -> Vec<f64> {
        let mut residual = self.solver.matrix().times_with(&self.stiffness, field.unknowns());
        add_scaled(&mut residual, 1.0, &self.offset);
        add_scaled(&mut residual, -1.0, load);
        residual
    }

    /// Improves `field` until a step changes it by less than `tolerance`, in the tangent's norm.
    pub fn solve(
        &mut self,
        field: &mut Field,
        load: &[f64],
        tolerance: f64,
    ) -> Result<Convergence> {
        let tolerance = if self.is_linear() { tolerance.min(LINEAR_TOLERANCE) } else { tolerance };
        let mut residual = self.linearise(field, load);
        let least_norm = self.least_norm(field);
        let (mut steps, mut norm, mut last_step) = (0, 0.0, f64::INFINITY);
        loop {
            // The norm only scales the tolerance, so it is not renewed after a short step.
            if last_step > 0.1 * norm {
                norm = dot(field.unknowns(), &self.solver.matrix().times(field.unknowns())).sqrt();
                norm = norm.max(least_norm);
            }
            let negligible = STEP_TOLERANCE * tolerance * norm;
            let ascent = self.solver.solve_within(&residual, STEP_TOLERANCE, negligible)?;
            let decrement = dot(&ascent, &residual);
            // A linear system needs a second long step only if rounding alone keeps it regular.
            if self.is_linear() && decrement.sqrt() > (0.3 * last_step).max(0.01 * norm) {
                return Err(singular());
            }
            last_step = decrement.sqrt();
            let converged = last_step <= tolerance * norm;
            steps += 1;
            if converged {
                field.add_scaled(-1.0, &ascent);
                // Near the knee the tangent changes twenty times as fast as the field.
                if last_step > 2.0 * negligible {
                    self.linearise(field, load);
                }
                return Ok(Convergence { converged, steps, remainder: negligible, norm });
            }
            if steps == MOST_STEPS {
                return Ok(Convergence { converged, steps, remainder: last_step, norm });
            }
            residual = self.descend(field, load, &ascent, decrement);
        }
    }

    /// The held coefficients may carry a whole field, and leave the unknowns nothing but rounding.
    /// This is a norm that is well above that rounding.
    fn least_norm(&self, field: &Field) -> f64 {
        let held = field.largest_held();
        if held == 0.0 {
            return 0.0;
        }
        let stiffest = self.solver.matrix().values().iter().fold(0.0, |most: f64, &k| most.max(k));
        1e-6 * held * stiffest.sqrt()
    }

    /// Moves against `ascent`, to near the least energy if the whole step would overshoot it.
    /// Returns the residual there.
    fn descend(
        &mut self,
        field: &mut Field,
        load: &[f64],
        ascent: &[f64],
        decrement: f64,
    ) -> Vec<f64> {
        field.add_scaled(-1.0, ascent);
        let residual = self.linearise(field, load);
        // The energy's slope along the step rises from -1 in these units, as the energy is convex.
        let slope_of = |residual: &[f64]| -dot(residual, ascent) / decrement;
        let mut low = Trial { length: 0.0, slope: -1.0 };
        let mut high = Trial { length: 1.0, slope: slope_of(&residual) };
        if high.slope <= FLAT_ENOUGH {
            return residual;
        }
        let mut taken = 1.0;
        for _ in 0..MOST_TRIALS {
            let length = low.next_towards(high);
            field.add_scaled(taken - length, ascent);
            taken = length;
            let trial = Trial { length, slope: slope_of(&self.residual(field, load)) };
            if trial.slope.abs() <= FLAT_ENOUGH {
                break;
            } else if trial.slope < 0.0 {
                low = trial;
            } else {
                high = trial;
            }
        }
        self.linearise(field, load)
    }
}

/// A point of the line search: a share of the whole step, and the energy's slope there.
#[derive(Clone, Copy)]
struct Trial {
    length: f64,
    slope: f64,
}

impl Trial {
    /// False position, drawn towards the middle and kept off the ends: past a knee the slope is far
    /// from linear.
    fn next_towards(self, high: Self) -> f64 {
        let share = self.slope / (self.slope - high.slope);
        self.length + (high.length - self.length) * share.sqrt().min(0.5).max(share).clamp(0.1, 0.9)
    }
}
