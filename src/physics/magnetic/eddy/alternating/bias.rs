//! The static field about which saturating iron is linearised.

use num_complex::Complex64;

use crate::diagnostic::{Result, Warning};
use crate::physics::adapt::{Goal, Refiner};
use crate::physics::magnetic::appraisal::Appraisal;
use crate::physics::magnetic::energy::Energies;
use crate::physics::magnetic::field::StaticField;
use crate::physics::magnetic::model::{Model, has_other_sources};
use crate::physics::magnetic::sources::Currents;
use crate::problem::{CoilId, Condition, Placement, Problem, Region};

/// The slope of a B-H curve is sensitive to the field, so Newton's method is held to this share of
/// its usual tolerance.
const NEWTON_MARGIN: f64 = 0.1;

/// The static field of the magnets and the bias currents.
pub struct Bias {
    /// On the last mesh.
    pub field: Option<StaticField>,
    pub converged: bool,
    /// Without the sources that alternate.
    problem: Problem,
}

impl Bias {
    /// `None` if there is no such field, or nothing for it to saturate.
    pub fn new(problem: &Problem, biases: &[(CoilId, f64)]) -> Option<Self> {
        saturating_region(problem)?;
        let mut currents: Currents = problem.coils.iter().map(|_| 0.0).collect();
        for &(coil, current) in biases {
            currents[coil] = current;
        }
        let mut problem = problem.clone();
        for (coil, &current) in problem.coils.iter_mut().zip(&currents) {
            coil.current = current.into();
        }
        problem.regions.iter_mut().for_each(|region| region.current_density = Complex64::ZERO);
        problem.point_conditions.iter_mut().for_each(|held| held.potential = Complex64::ZERO);
        for boundary in &mut problem.boundaries {
            match &mut boundary.condition {
                Condition::Prescribed(potential) => *potential = Default::default(),
                Condition::Mixed { c1, .. } => *c1 = Complex64::ZERO,
                _ => {}
            }
        }
        let is_driven = has_other_sources(&problem, &currents, None);
        is_driven.then_some(Self { field: None, converged: true, problem })
    }

    /// Solves on the refiner's mesh. Returns the goal that makes that mesh fit this field too.
    pub fn settle(&mut self, placement: Option<Placement>, refiner: &Refiner) -> Result<Goal> {
        let mut model = Model::new(&self.problem, placement, &refiner.mesh, refiner.order, &[])?;
        let mut field = model.guess(self.field.as_ref());
        let convergence = model.settle(&mut field, NEWTON_MARGIN * refiner.newton_tolerance())?;
        let estimate = Appraisal::new(&mut model, &field, convergence)?.coenergy_estimate();
        let coenergy = Energies::of(&self.problem, &field).coenergy();
        (self.field, self.converged) = (Some(field), convergence.converged);
        Ok(Goal::new("the bias field".into(), estimate, coenergy, 0.0))
    }

    /// One warning for each region that the field takes past the end of its B-H table.
    pub fn extrapolations(&self) -> Vec<Warning> {
        let Some(field) = &self.field else { return Vec::new() };
        Energies::of(&self.problem, field).extrapolations(&self.problem).collect()
    }
}

/// The first that has a B-H curve.
pub fn saturating_region(problem: &Problem) -> Option<&Region> {
    let has_curve =
        |region: &&Region| problem.materials[region.material].permeability.curve().is_some();
    problem.regions.iter().find(has_curve)
}
