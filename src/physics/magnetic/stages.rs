//! The stages of a solve one at a time, for the benchmarks.

use super::field::StaticField;
use super::model::Model;
use crate::diagnostic::Result;
use crate::physics::adapt::{Accuracy, Meshing, Refiner};
use crate::problem::Problem;

/// A problem on a fixed mesh of quadratic elements. It is no part of the promised API.
#[doc(hidden)]
pub struct Stages<'p> {
    model: Model<'p>,
    field: StaticField,
    load: Vec<f64>,
}

fn fixed_mesh(problem: &Problem, scale: f64) -> Result<Refiner> {
    let meshing = Meshing::Fixed { scale };
    Refiner::new(problem, None, Accuracy { meshing, ..Accuracy::adaptive(problem.tolerance) })
}

impl<'p> Stages<'p> {
    /// Meshes with the file's sizes times `scale`, and returns the number of triangles.
    pub fn mesh(problem: &Problem, scale: f64) -> Result<usize> {
        Ok(fixed_mesh(problem, scale)?.mesh.triangles.len())
    }

    /// Meshes, and solves.
    pub fn new(problem: &'p Problem, scale: f64) -> Result<Self> {
        let refiner = fixed_mesh(problem, scale)?;
        let mut model = Model::new(problem, None, &refiner.mesh, refiner.order, &[])?;
        let mut field = model.guess(None);
        model.settle(&mut field, refiner.newton_tolerance())?;
        let load = model.sources.total(&field.currents)?.load;
        Ok(Self { model, field, load })
    }

    pub fn unknowns(&self) -> usize {
        self.model.space.unknowns()
    }

    /// The residual, and with it the tangent.
    pub fn assemble(&mut self) -> Vec<f64> {
        self.model.system.linearise(&self.field.potential, &self.load)
    }

    /// faer's numeric factorisation alone.
    pub fn factorise(&mut self) -> Result<()> {
        // Borrowing the values marks the factor as out of date.
        self.model.system.solver.values_mut();
        self.model.system.solver.factorise()
    }

    /// A step of the dearest kind: one that factorises.
    pub fn newton_step(&mut self) -> Result<Vec<f64>> {
        let residual = self.assemble();
        self.factorise()?;
        self.model.system.solver.solve(&residual, 0.02)
    }
}
