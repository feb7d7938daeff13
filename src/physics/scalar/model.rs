//! A scalar field's equations on one mesh, their errors, and the loop that refines the mesh.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::medium::{Face, ScalarMedium};
use super::part::Part;
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{
    Assembler, Constraints, Defect, Estimate, Estimator, Field, Formulation, Islands, Medium,
    Operator, Order, Patch, Roughness, Solver, Space, add_scaled,
};
use crate::mesh::{EdgeId, Exterior, Mesh, VertexId};
use crate::physics::adapt::{Accuracy, Goal, Refiner, Verdict};
use crate::problem::{Problem, Symmetry};

const SOLVER_TOLERANCE: f64 = 1e-10;

pub struct Model {
    pub medium: ScalarMedium,
    pub space: Arc<Space>,
    /// All that has a term in the equations.
    pub patches: Vec<Patch>,
    part: Part,
    assembler: Assembler,
    solver: Solver,
    estimator: Estimator,
    roughness: IndexVec<VertexId, Roughness>,
}

impl Model {
    /// `adrift` words the error for a region whose level nothing sets.
    pub fn new(
        problem: &Problem,
        part: Part,
        medium: ScalarMedium,
        order: Order,
        adrift: impl FnOnce(&str) -> Error,
    ) -> Result<Self> {
        let mesh = &medium.mesh;
        let edges: Vec<EdgeId> = medium.held().map(|(edge, _)| edge).collect();
        let islands = islands(&medium, edges.clone());
        if let Some(lost) =
            mesh.triangles.indices().find(|&t| islands.containing(mesh, t).is_some())
        {
            let region = &problem.regions[mesh.triangles[lost].region];
            return Err(adrift(&region.name).at(&region.span));
        }
        // The only islands left are the vertices of what is not in the part.
        let constraints = Constraints { edges, vertices: islands.anchors, ties: mesh.ties.clone() };
        let formulation = Formulation { symmetry: problem.symmetry, operator: Operator::Gradient };
        let space = Arc::new(Space::new(Arc::clone(mesh), order, formulation, &constraints));

        let patches: Vec<_> =
            mesh.triangles.indices().map(Patch::from).chain(medium.sides()).collect();
        let (assembler, mut matrix) = Assembler::new(Arc::clone(&space));
        let (zero, values) = (Field::zero(Arc::clone(&space)), Some(matrix.values_mut()));
        assembler.assemble(&medium, &patches, &zero, &mut space.zero_load(), values);
        let roughness = medium.roughness();
        let mut estimator = Estimator::new(&space, &matrix, &roughness);
        estimator.update(&matrix);
        let solver = Solver::new(matrix);
        Ok(Self { medium, space, part, patches, assembler, solver, estimator, roughness })
    }

    /// The field that is at each holder's level where it is held, and zero elsewhere.
    pub fn held_at(&self, level: impl Fn(usize) -> f64) -> Field {
        let mesh = &self.medium.mesh;
        let mut levels: IndexVec<VertexId, _> = index_vec![None; mesh.vertices.len()];
        for (edge, holder) in self.medium.held() {
            mesh.edges[edge].vertices.iter().for_each(|&end| levels[end] = Some(level(holder)));
        }
        let mut field = Field::zero(Arc::clone(&self.space));
        field.set_vertices(|vertex| levels[vertex]);
        field
    }

    /// What each coefficient's equation lacks. Where the field is held, that is what flows in.
    pub fn residual(&self, field: &Field, load: &[f64]) -> Vec<f64> {
        let mut residual = self.space.zero_load();
        self.assembler.assemble(&self.medium, &self.patches, field, &mut residual, None);
        add_scaled(&mut residual, -1.0, load);
        residual
    }

    /// The unknowns that a load gives, with every level at zero.
    pub fn response(&mut self, load: &[f64]) -> Result<Vec<f64>> {
        self.solver.solve(load, SOLVER_TOLERANCE)
    }

    /// The field of the levels alone.
    pub fn solve(&mut self, level: impl Fn(usize) -> f64) -> Result<Field> {
        let mut field = self.held_at(level);
        let excess = self.response(&self.residual(&field, &self.space.zero_load()))?;
        field.add_scaled(-1.0, &excess);
        Ok(field)
    }

    pub fn defect(&mut self, field: &Field) -> Result<Defect> {
        self.estimator.defect(self.solver.matrix(), field.unknowns())
    }

    /// The error of a figure, from its adjoint.
    pub fn weigh(&self, defect: &Defect, adjoint: &[f64]) -> Estimate {
        self.part.on_whole(&self.estimator.weigh(defect, adjoint))
    }

    /// The error of a figure, from its derivative by the unknowns.
    pub fn estimate(&mut self, defect: &Defect, derivative: &[f64]) -> Result<Estimate> {
        let adjoint = self.response(derivative)?;
        Ok(self.weigh(defect, &adjoint))
    }
}

/// The open space, if infinity is at zero. In the plane it cannot be: it finds its own level.
pub fn earth(symmetry: Symmetry, mesh: &Mesh) -> Option<Exterior> {
    mesh.exterior.filter(|_| symmetry == Symmetry::Axisymmetric)
}

/// What is joined neither to these edges nor to a cooled face.
pub fn islands(medium: &ScalarMedium, edges: Vec<EdgeId>) -> Islands {
    let mesh = &medium.mesh;
    let cooled = mesh.edges.iter().zip(&medium.faces);
    let cooled = cooled.filter(|(_, face)| matches!(face, Face::Cooled { .. }));
    let grounded = cooled.map(|(edge, _)| edge.vertices[0]);
    Constraints { edges, vertices: Vec::new(), ties: mesh.ties.clone() }.islands(mesh, grounded)
}

/// Figures, with the model that they came from and the goals for their errors.
pub type Round<S> = (S, Model, Vec<Goal>);

/// Solves on finer meshes until the goals are met. Returns the figures, whether they were, and what
/// is to be said before the figures' own warnings.
pub fn adapt<S>(
    problem: &Problem,
    solve_on: impl Fn(&Mesh, Order) -> Result<Round<S>>,
) -> Result<(S, bool, Vec<Warning>)> {
    let mut refiner = Refiner::new(problem, None, Accuracy::adaptive(problem.tolerance))?;
    loop {
        let (figures, model, goals) = solve_on(&refiner.mesh, refiner.order)?;
        let missed = match refiner.judge(&model.space, &model.roughness, &goals)? {
            Verdict::Refined => continue,
            Verdict::Met => None,
            Verdict::Missed(reason) => Some(reason),
        };
        let layers = problem.layers.iter().filter(|layer| layer.thickness > 0.0).map(|layer| {
            Error::new(format!("the layer `{}` is left aside: the contact is perfect", layer.name))
                .at(&layer.span)
                .hint("for this field, draw it, thicker if need be, as an `equivalent_layer`")
                .into()
        });
        let converged = missed.is_none();
        let warnings = problem.warnings.iter().cloned().chain(refiner.warnings).chain(layers);
        return Ok((figures, converged, warnings.chain(missed).collect()));
    }
}
