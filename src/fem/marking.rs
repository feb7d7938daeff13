//! Where to refine, and by how much, to cut an error by a given factor with few new elements.

use std::f64::consts::FRAC_1_SQRT_2;

use index_vec::{IndexVec, index_vec};

use super::element::Order;
use super::estimate::Roughness;
use crate::mesh::{Mesh, Refinement, TriangleId, VertexId};

/// A triangle is split only if it is to shrink at least this much.
const LEAST_SHRINK: f64 = 0.85;
const LEAST_CORNER_SHRINK: f64 = 0.6;
/// The estimates of a mesh say little about one that is finer than this.
const MOST_SHRINK: f64 = 0.25;
const MOST_CORNER_SHRINK: f64 = 0.01;
/// At a right-angled corner of iron the error falls as this power of the size.
const CORNER_RATE: f64 = 4.0 / 3.0;
/// Each step of grading costs a ring of triangles, so a corner may keep the error of several.
const CORNER_ALLOWANCE: f64 = 8.0;
/// The error to allow each triangle is sought to within this factor.
const LEVEL_PRECISION: f64 = 1.2;

/// Aims at an equal error in every new triangle, with a sum of `reduction` times the present one.
pub fn plan_refinement(
    mesh: &Mesh,
    order: Order,
    roughness: &IndexVec<VertexId, Roughness>,
    errors: &IndexVec<TriangleId, f64>,
    reduction: f64,
) -> Refinement {
    let model = ErrorModel::new(mesh, order, roughness, errors);
    let total: f64 = errors.iter().sum();
    // Bisection for the highest level that would do, from a tenth of an even share upwards.
    let (mut low, mut high) = (0.1 * reduction * total / errors.len() as f64, total);
    while high > LEVEL_PRECISION * low && low > 0.0 {
        let level = (low * high).sqrt();
        if model.error_left(level) <= reduction * total {
            low = level;
        } else {
            high = level;
        }
    }
    model.refinement(low)
}

/// How the error would fall if every triangle were brought down to one level of error.
struct ErrorModel {
    /// The errors of the triangles that touch no corner.
    smooth: Vec<(TriangleId, f64)>,
    /// Those of the others, gathered at their corners.
    corners: Vec<(VertexId, f64)>,
    /// Over a given smooth area the error falls as this power of the size.
    rate: f64,
    /// The multiple of the level from which a triangle would shrink by `LEAST_SHRINK`.
    worth_splitting: f64,
}

impl ErrorModel {
    fn new(
        mesh: &Mesh,
        order: Order,
        roughness: &IndexVec<VertexId, Roughness>,
        errors: &IndexVec<TriangleId, f64>,
    ) -> Self {
        let is_corner = |&vertex: &VertexId| roughness[vertex] > Roughness::Smooth;
        let mut gathered: IndexVec<VertexId, f64> = index_vec![0.0; mesh.vertices.len()];
        let mut smooth = Vec::with_capacity(errors.len());
        for (id, triangle) in mesh.triangles.iter_enumerated() {
            let corners = triangle.vertices.into_iter().filter(is_corner);
            match corners.clone().count() {
                0 => smooth.push((id, errors[id])),
                count => corners.for_each(|corner| gathered[corner] += errors[id] / count as f64),
            }
        }
        let corners = mesh.vertices.indices().filter(is_corner).map(|id| (id, gathered[id]));
        // The estimate is that of the order below, q, which converges as size^(2 q).
        let rate = 2.0 * (order.degree() - 1) as f64;
        let worth_splitting = LEAST_SHRINK.powf(-(rate + 2.0));
        Self { smooth, corners: corners.collect(), rate, worth_splitting }
    }

    /// A triangle's new size over its old. One that is split at all has its area halved at least.
    fn shrink(&self, error: f64, level: f64) -> Option<f64> {
        (error > self.worth_splitting * level).then(|| {
            (level / error).powf(1.0 / (self.rate + 2.0)).clamp(MOST_SHRINK, FRAC_1_SQRT_2)
        })
    }

    fn corner_shrink(error: f64, level: f64) -> Option<f64> {
        let ratio = CORNER_ALLOWANCE * level / error;
        (ratio < LEAST_CORNER_SHRINK)
            .then(|| ratio.powf(1.0 / CORNER_RATE).clamp(MOST_CORNER_SHRINK, LEAST_CORNER_SHRINK))
    }

    fn error_left(&self, level: f64) -> f64 {
        let smooth = self.smooth.iter().map(|&(_, error)| {
            error * self.shrink(error, level).map_or(1.0, |shrink| shrink.powi(self.rate as i32))
        });
        let corners = self.corners.iter().map(|&(_, error)| {
            error * Self::corner_shrink(error, level).map_or(1.0, |shrink| shrink.powf(CORNER_RATE))
        });
        smooth.chain(corners).sum()
    }

    fn refinement(&self, level: f64) -> Refinement {
        let triangle = |&(id, error): &(TriangleId, f64)| Some((id, self.shrink(error, level)?));
        let corner =
            |&(id, error): &(VertexId, f64)| Some((id, Self::corner_shrink(error, level)?));
        Refinement {
            triangles: self.smooth.iter().filter_map(triangle).collect(),
            corners: self.corners.iter().filter_map(corner).collect(),
        }
    }
}
