//! The errors of the figures of one solved field.

use super::field::StaticField;
use super::model::Model;
use crate::diagnostic::Result;
use crate::fem::{Convergence, Defect, Estimate, add_scaled, dot};
use crate::physics::adapt::Goal;
use crate::problem::CoilId;

/// An adjoint only weighs errors, so it needs little accuracy.
const ADJOINT_TOLERANCE: f64 = 0.1;
/// An inductance from a solve of this accuracy is right to its square.
const SENSITIVITY_TOLERANCE: f64 = 0.01;
/// A second difference is taken over this share of the field, in the tangent's norm.
const DIFFERENCE_STEP: f64 = 0.01;

/// Estimates the errors of a field's figures, and gathers their goals.
pub struct Appraisal<'a, 'p> {
    pub model: &'a mut Model<'p>,
    pub field: &'a StaticField,
    pub convergence: Convergence,
    /// Linear elements have none.
    pub defect: Option<Defect>,
    pub goals: Vec<Goal>,
}

/// A coil's linkage, and how the field follows its current.
pub struct Linkage {
    pub value: f64,
    pub error: f64,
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
        let defect = defect.transpose()?;
        Ok(Self::with_defect(model, field, convergence, defect))
    }

    /// With a defect that is known nearly enough already.
    pub fn with_defect(
        model: &'a mut Model<'p>,
        field: &'a StaticField,
        convergence: Convergence,
        defect: Option<Defect>,
    ) -> Self {
        Self { model, field, convergence, defect, goals: Vec::new() }
    }

    /// Has the mesh refined for a goal. Returns its figure's error.
    pub fn aim(&mut self, goal: Goal) -> f64 {
        let error = goal.estimate.total;
        self.goals.push(goal);
        error
    }

    /// A figure's adjoint, from its derivative by the unknowns.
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

    /// A coil's linkage, with its goal set. `guess` is a guess at its sensitivity.
    pub fn linkage(&mut self, coil: CoilId, guess: Option<&[f64]>) -> Result<Linkage> {
        let source = &self.model.sources.per_ampere[coil];
        let solver = &mut self.model.system.solver;
        let sensitivity = match guess {
            Some(guess) => solver.improve(guess, &source.load, SENSITIVITY_TOLERANCE)?,
            None => solver.solve(&source.load, SENSITIVITY_TOLERANCE)?,
        };
        let mut unbalanced = source.load.clone();
        add_scaled(&mut unbalanced, -1.0, &solver.matrix().times(&sensitivity));
        let slope = dot(&sensitivity, &source.load) + dot(&sensitivity, &unbalanced);
        let incremental_inductance = slope + source.between_wires;
        let value = self.model.flux_linkage(self.field, coil);
        let name = format!("the flux linkage of `{}`", self.model.problem.coils[coil].name);
        // Cauchy and Schwarz: no field of this energy links more.
        let gross = slope.sqrt() * self.convergence.norm;
        let error = self.aim(Goal::new(name, self.weigh(&sensitivity, slope), value, gross));
        Ok(Linkage { value, error, incremental_inductance, sensitivity, unbalanced })
    }

    /// The error of the incremental inductance, which is the energy of the sensitivity.
    pub fn inductance_goal(&mut self, coil: CoilId, linkage: &Linkage) -> Result<Goal> {
        let estimate = match &mut self.model.estimator {
            Some(estimator) => {
                let tangent = self.model.system.solver.matrix();
                estimator.update(tangent);
                let defect = estimator.defect(tangent, &linkage.sensitivity)?;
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
        let step = DIFFERENCE_STEP * self.convergence.norm / linkage.incremental_inductance.sqrt();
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
}
