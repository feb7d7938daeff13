//! The errors of the figures of one solved field.

use super::field::StaticField;
use super::model::Model;
use super::shroud::Shroud;
use super::stress::{Movement, Stress, Work};
use crate::diagnostic::Result;
use crate::fem::{Convergence, Defect, Estimate, add_scaled, dot};
use crate::physics::adapt::Goal;
use crate::problem::CoilId;

/// An adjoint only weighs errors, so it needs little accuracy.
const ADJOINT_TOLERANCE: f64 = 0.1;
/// An inductance from a solve of this accuracy is right to its square.
const SENSITIVITY_TOLERANCE: f64 = 0.01;

pub struct Appraisal<'a, 'p> {
    pub model: &'a mut Model<'p>,
    pub field: &'a StaticField,
    pub convergence: Convergence,
    /// Linear elements have none.
    pub defect: Option<Defect>,
}

/// A coil's linkage, and how the field follows its current.
pub struct Linkage {
    pub value: f64,
    pub goal: Goal,
    pub incremental_inductance: f64,
    /// The derivative of the unknowns by the current. It is also the linkage's adjoint.
    pub sensitivity: Vec<f64>,
    /// The load that the sensitivity leaves unbalanced.
    unbalanced: Vec<f64>,
}

impl Linkage {
    /// A figure's derivative by the coil's current. The errors of the adjoint and of the
    /// sensitivity enter only as a product.
    pub fn slope_of(&self, derivative: &[f64], adjoint: &[f64]) -> f64 {
        dot(derivative, &self.sensitivity) + dot(adjoint, &self.unbalanced)
    }
}

impl<'a, 'p> Appraisal<'a, 'p> {
    /// For the field that `model` has just settled.
    pub fn new(
        model: &'a mut Model<'p>,
        field: &'a StaticField,
        convergence: Convergence,
    ) -> Result<Self> {
        let tangent = model.system.solver.matrix();
        let defect = model.estimator.as_mut().map(|estimator| {
            estimator.update(tangent);
            estimator.defect(tangent, field.potential.unknowns())
        });
        Ok(Self { defect: defect.transpose()?, model, field, convergence })
    }

    pub fn adjoint(&mut self, derivative: &[f64]) -> Result<Vec<f64>> {
        self.model.system.solver.solve(derivative, ADJOINT_TOLERANCE)
    }

    /// The error of a figure, from its derivative by the unknowns.
    pub fn estimate(&mut self, derivative: &[f64]) -> Result<Estimate> {
        let adjoint = self.adjoint(derivative)?;
        Ok(self.weigh(&adjoint, dot(&adjoint, derivative)))
    }

    /// The error of a figure, from its adjoint and the square of that in the tangent's norm. It
    /// includes what Newton's method has left.
    pub fn weigh(&self, adjoint: &[f64], norm_squared: f64) -> Estimate {
        let mut estimate = match (&self.model.estimator, &self.defect) {
            (Some(estimator), Some(defect)) => estimator.weigh(defect, adjoint),
            _ => Estimate::zero(&self.model.space.mesh),
        };
        estimate.total += self.convergence.remainder * norm_squared.abs().sqrt();
        estimate
    }

    /// `guess` is one at the sensitivity.
    pub fn linkage(&mut self, coil: CoilId, guess: Option<&[f64]>) -> Result<Linkage> {
        let (source, solver) =
            (&self.model.sources.per_ampere[coil], &mut self.model.system.solver);
        let sensitivity = match guess {
            Some(guess) => solver.improve(guess, &source.load, SENSITIVITY_TOLERANCE)?,
            None => solver.solve(&source.load, SENSITIVITY_TOLERANCE)?,
        };
        let mut unbalanced = source.load.clone();
        add_scaled(&mut unbalanced, -1.0, &solver.matrix().times(&sensitivity));
        let slope = dot(&sensitivity, &source.load) + dot(&sensitivity, &unbalanced);
        let (value, estimate) =
            (self.model.flux_linkage(self.field, coil), self.weigh(&sensitivity, slope));
        let name = format!("the flux linkage of `{}`", self.model.problem.coils[coil].name);
        // Cauchy and Schwarz: no field of this energy links more.
        let goal = Goal::new(name, estimate, value, slope.sqrt() * self.convergence.norm);
        Ok(Linkage {
            value,
            goal,
            incremental_inductance: slope + source.between_wires,
            sensitivity,
            unbalanced,
        })
    }

    /// The error of the incremental inductance, which is the energy of the sensitivity.
    pub fn inductance_goal(&mut self, coil: CoilId, linkage: &Linkage) -> Result<Goal> {
        let estimate = match &mut self.model.estimator {
            Some(estimator) => {
                estimator.update(self.model.system.solver.matrix());
                let defect =
                    estimator.defect(self.model.system.solver.matrix(), &linkage.sensitivity)?;
                estimator.weigh(&defect, &linkage.sensitivity)
            }
            None => Estimate::zero(&self.model.space.mesh),
        };
        let name = format!("the inductance of `{}`", self.model.problem.coils[coil].name);
        Ok(Goal::new(name, estimate, linkage.incremental_inductance, 0.0))
    }

    /// What the field's own error adds to that of an incremental inductance, by misjudging how far
    /// the iron is saturated. The inductance's derivative is the residual's second difference along
    /// the sensitivity.
    pub fn saturation_estimate(&mut self, linkage: &Linkage) -> Result<Estimate> {
        let step = 0.01 * self.convergence.norm / linkage.incremental_inductance.sqrt();
        if self.model.system.is_linear() || !step.is_normal() {
            return Ok(Estimate::zero(&self.model.space.mesh));
        }
        let mut derivative = self.model.space.zero_load();
        for (distance, weight) in [(-step, 1.0), (0.0, -2.0), (step, 1.0)] {
            let mut moved = self.field.potential.clone();
            moved.add_scaled(distance, &linkage.sensitivity);
            let residual = self.model.system.residual(&moved, &[]);
            add_scaled(&mut derivative, weight / (step * step), &residual);
        }
        self.estimate(&derivative)
    }

    /// The co-energy is stationary, so its error is half the energy of the field's.
    pub fn coenergy_estimate(&self) -> Estimate {
        let half: Vec<f64> =
            self.field.potential.unknowns().iter().map(|value| value / 2.0).collect();
        self.weigh(&half, self.convergence.norm.powi(2))
    }

    pub fn stress<'s>(&'s self, shroud: &'s Shroud) -> Stress<'s> {
        Stress { medium: &self.field.medium, shroud, field: &self.field.potential }
    }

    /// For the body with the model's shroud of this index.
    pub fn work(&self, shroud: usize, movement: Movement) -> Work {
        self.stress(&self.model.shrouds[shroud].1).work(movement, &self.field.sources())
    }
}
