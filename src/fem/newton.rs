//! Newton's method with a line search, on a convex energy.

use std::sync::Arc;

use super::assembly::{Assembler, Medium};
use super::field::Field;
use super::matrix::{add_scaled, dot};
use super::site::Patch;
use super::solver::{Solver, singular};
use crate::diagnostic::Result;

const MOST_STEPS: usize = 80;
/// How closely each step is solved for. The next step mends the rest.
const STEP_TOLERANCE: f64 = 0.02;
/// A step is taken once the energy's slope along it has fallen to this share.
const FLAT_ENOUGH: f64 = 0.3;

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
    pub fn residual(&mut self, field: &Field, load: &[f64], with_tangent: bool) -> Vec<f64> {
        let mut residual = self.solver.matrix().times_with(&self.stiffness, field.unknowns());
        add_scaled(&mut residual, 1.0, &self.offset);
        add_scaled(&mut residual, -1.0, load);
        let tangent = (with_tangent && !self.is_linear()).then(|| {
            let values = self.solver.values_mut();
            values.copy_from_slice(&self.stiffness);
            values
        });
        self.assembler.assemble(&self.medium, &self.nonlinear, field, &mut residual, tangent);
        residual
    }

    /// Improves `field` until a step changes it by less than `tolerance`, in the tangent's norm.
    pub fn solve(
        &mut self,
        field: &mut Field,
        load: &[f64],
        tolerance: f64,
    ) -> Result<Convergence> {
        // A linear system is solved exactly by its first step, so it may as well be asked to.
        let tolerance = if self.is_linear() { tolerance.min(1e-6) } else { tolerance };
        let mut residual = self.residual(field, load, true);
        let least_norm = self.least_norm(field);
        let (mut steps, mut norm, mut last_step) = (0, 0.0, f64::INFINITY);
        loop {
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
                    self.residual(field, load, true);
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
        let held = field.coefficients[field.unknowns().len()..].iter();
        let held = held.fold(0.0, |most: f64, value| most.max(value.abs()));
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
        let residual = self.residual(field, load, true);
        // The energy's slope along the step rises from -1 in these units, as the energy is convex.
        let slope_of = |residual: &[f64]| -dot(residual, ascent) / decrement;
        let (mut low, mut high) = ((0.0, -1.0), (1.0, slope_of(&residual)));
        if high.1 <= FLAT_ENOUGH {
            return residual;
        }
        let mut taken = 1.0;
        for _ in 0..40 {
            // False position, kept off the ends: past a knee the slope is far from linear.
            let share: f64 = low.1 / (low.1 - high.1);
            let trial = low.0 + (high.0 - low.0) * share.sqrt().min(0.5).max(share).clamp(0.1, 0.9);
            field.add_scaled(taken - trial, ascent);
            taken = trial;
            let slope = slope_of(&self.residual(field, load, false));
            if slope.abs() <= FLAT_ENOUGH {
                break;
            }
            *if slope < 0.0 { &mut low } else { &mut high } = (trial, slope);
        }
        self.residual(field, load, true)
    }
}
