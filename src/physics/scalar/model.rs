//! A scalar field's equations on one mesh.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::medium::ScalarMedium;
use super::submesh::Submesh;
use crate::diagnostic::{Error, Result};
use crate::fem::{
    Assembler, Constraints, Defect, Estimate, Estimator, Field, Formulation, Medium, Operator,
    Order, Patch, Roughness, Solver, Space, add_scaled,
};
use crate::geometry::Vec2;
use crate::mesh::{EdgeId, VertexId};
use crate::problem::Problem;

/// The solves leave so little that the estimates need not count it.
const SOLVER_TOLERANCE: f64 = 1e-10;

pub struct Model {
    pub medium: ScalarMedium,
    pub space: Arc<Space>,
    /// All that has a term in the equations.
    pub patches: Vec<Patch>,
    pub roughness: IndexVec<VertexId, Roughness>,
    submesh: Submesh,
    assembler: Assembler,
    solver: Solver,
    estimator: Estimator,
}

/// A point at which two holders would each set the level.
#[derive(Clone, Copy)]
pub struct Contact {
    pub holders: [usize; 2],
    pub point: Vec2,
}

impl Model {
    /// `adrift` words the error for a region whose level nothing sets.
    pub fn new(
        problem: &Problem,
        submesh: Submesh,
        medium: ScalarMedium,
        order: Order,
        adrift: impl FnOnce(&str) -> Error,
    ) -> Result<Self> {
        let mesh = &medium.mesh;
        let edges: Vec<EdgeId> = medium.held().map(|(edge, _)| edge).collect();
        let islands = medium.islands(edges.clone());
        if let Some(lost) =
            mesh.triangles.indices().find(|&t| islands.containing(mesh, t).is_some())
        {
            let region = &problem.regions[mesh.triangles[lost].region];
            return Err(adrift(&region.name).at(&region.span));
        }
        // The only islands left are the vertices of what is not in the submesh.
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
        Ok(Self { medium, space, submesh, patches, assembler, solver, estimator, roughness })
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

    /// Where the faces of different holders meet, if only across a periodic boundary.
    pub fn contacts(&self) -> impl Iterator<Item = Contact> {
        // Vertices that are tied share one coefficient, so one holder's index prevails on them all.
        let prevailing = self.held_at(|holder| holder as f64).vertex_values();
        let mesh = &self.medium.mesh;
        let ends = self
            .medium
            .held()
            .flat_map(|(edge, holder)| mesh.edges[edge].vertices.map(|end| (end, holder)));
        ends.filter_map(move |(end, holder)| {
            let other = prevailing[end] as usize;
            (other != holder)
                .then(|| Contact { holders: [holder, other], point: mesh.vertices[end] })
        })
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
        self.submesh.on_whole(&self.estimator.weigh(defect, adjoint))
    }
}
