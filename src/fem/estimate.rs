//! The error of a figure, by dual-weighted residuals.
//!
//! Project the solution onto the order below. What that leaves unbalanced, weighted by a figure's
//! adjoint, adds up to what the last order changed in the figure. Adding the terms' sizes forbids
//! lucky cancellation. What further orders would change is a share of that, small where the field
//! is smooth and large at a singular corner.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::element::Order;
use super::matrix::SymmetricMatrix;
use super::solver::Solver;
use super::space::Space;
use super::vector::add_scaled;
use crate::diagnostic::Result;
use crate::mesh::{Mesh, TriangleId, VertexId};

/// The projection only has to remove most of what the order below can represent.
const PROJECTION_TOLERANCE: f64 = 0.1;

/// How singular the field may be at a vertex.
///
/// Near a potential that goes as r^a, the error of order p goes as p^(-4 a), so the error that is
/// left is 1 / ((p / (p - 1))^(4 a) - 1) of the last change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Roughness {
    Smooth,
    /// A corner between materials: a is at least 1/2.
    Corner,
    /// A figure samples the singular field itself, as the stress at the rim of a contact does.
    Exposed,
    /// Parts touch in a point: a falls towards 0 as the materials' contrast grows.
    Pinch,
}

impl Roughness {
    /// The error that is left over the last change, with a margin.
    fn share_left(self, order: Order) -> f64 {
        let cubic = match self {
            Self::Smooth => 0.15,
            Self::Corner => 1.0,
            Self::Exposed => 4.0,
            Self::Pinch => 12.0,
        };
        // From 3 to 4 is a smaller step than from 2 to 3, so it leaves more.
        if order > Order::CUBIC { 2.0 * cubic } else { cubic }
    }
}

/// Estimates errors on a space of order 2 or more.
pub struct Estimator {
    /// The unknowns of the order below, their equations, and where its entries are in the tangent.
    lower: Vec<u32>,
    solver: Solver,
    origins: Vec<u32>,
    shares: Vec<Share>,
    triangles: usize,
}

/// How much of the term of an unknown of the highest degree counts as a triangle's error.
struct Share {
    triangle: TriangleId,
    unknown: u32,
    factor: f32,
}

/// The residual of a solution's projection. It vanishes on the order below.
pub struct Defect(pub Vec<f64>);

/// An absolute error, and where it arises.
#[derive(Clone, Debug)]
pub struct Estimate {
    /// It may be more than the triangles' sum, by what an iteration has left.
    pub total: f64,
    pub by_triangle: IndexVec<TriangleId, f64>,
}

impl Estimator {
    pub fn new(
        space: &Arc<Space>,
        tangent: &SymmetricMatrix,
        roughness: &IndexVec<VertexId, Roughness>,
    ) -> Self {
        let highest = space.highest();
        let lower: Vec<u32> =
            (0u32..).zip(highest).filter(|(_, high)| !**high).map(|(k, _)| k).collect();
        let (matrix, origins) = tangent.principal_part(&lower);

        let (mut shares, mut uses) = (Vec::new(), vec![0.0f32; highest.len()]);
        for (id, triangle) in space.mesh.triangles.iter_enumerated() {
            let left =
                triangle.vertices.iter().map(|&vertex| roughness[vertex].share_left(space.order));
            let left = left.fold(0.0, f64::max) as f32;
            for link in space.links(id) {
                if highest.get(link.index as usize) == Some(&true) {
                    uses[link.index as usize] += 1.0;
                    shares.push(Share { triangle: id, unknown: link.index, factor: left });
                }
            }
        }
        for share in &mut shares {
            share.factor /= uses[share.unknown as usize];
        }
        Self {
            lower,
            solver: Solver::new(matrix),
            origins,
            shares,
            triangles: space.mesh.triangles.len(),
        }
    }

    /// To be called before the first defect, and whenever the tangent has changed.
    pub fn update(&mut self, tangent: &SymmetricMatrix) {
        for (value, &origin) in self.solver.values_mut().iter_mut().zip(&self.origins) {
            *value = tangent.values()[origin as usize];
        }
    }

    /// The tangent times what a solution has beyond its projection onto the order below.
    pub fn defect(&mut self, tangent: &SymmetricMatrix, solution: &[f64]) -> Result<Defect> {
        let mut surplus = solution.to_vec();
        self.lower.iter().for_each(|&k| surplus[k as usize] = 0.0);
        let image = tangent.times(&surplus);
        let load: Vec<f64> = self.lower.iter().map(|&k| image[k as usize]).collect();
        let projection = self.solver.solve(&load, PROJECTION_TOLERANCE)?;
        for (&k, value) in self.lower.iter().zip(projection) {
            surplus[k as usize] = -value;
        }
        Ok(Defect(tangent.times(&surplus)))
    }

    /// The error of a figure whose derivative is the tangent times `adjoint`.
    pub fn weigh(&self, defect: &Defect, adjoint: &[f64]) -> Estimate {
        let mut by_triangle = index_vec![0.0; self.triangles];
        for &Share { triangle, unknown, factor } in &self.shares {
            let unknown = unknown as usize;
            by_triangle[triangle] +=
                f64::from(factor) * (defect.0[unknown] * adjoint[unknown]).abs();
        }
        Estimate { total: by_triangle.iter().sum(), by_triangle }
    }
}

impl Estimate {
    pub fn zero(mesh: &Mesh) -> Self {
        Self { total: 0.0, by_triangle: index_vec![0.0; mesh.triangles.len()] }
    }

    /// The error from two causes together.
    pub fn plus(mut self, other: &Self) -> Self {
        add_scaled(&mut self.by_triangle.raw, 1.0, &other.by_triangle.raw);
        Self { total: self.total + other.total, ..self }
    }

    /// The error of a vector's length, from those of two components.
    pub fn hypot(mut self, other: &Self) -> Self {
        let total = self.total.hypot(other.total);
        if total > 0.0 {
            for (own, added) in self.by_triangle.iter_mut().zip(&other.by_triangle) {
                *own = (*own * self.total + added * other.total) / total;
            }
        }
        Self { total, ..self }
    }
}
