//! Where to refine, and by how much, to cut an error by a given factor with few new elements.

use index_vec::IndexVec;

use super::element::Order;
use super::estimate::Roughness;
use crate::mesh::{Mesh, Refinement, TriangleId, VertexId};

/// A triangle is split only if it is to shrink at least this much.
const LEAST_SHRINK: f64 = 0.85;
/// The estimates of a mesh say little about one that is finer than this.
const MOST_SHRINK: f64 = 0.25;
const MOST_CORNER_SHRINK: f64 = 0.01;
/// At a right-angled corner of iron the error falls as this power of the size.
const CORNER_RATE: f64 = 4.0 / 3.0;
/// Each step of grading costs a ring of triangles, so a corner may keep the error of several.
const CORNER_ALLOWANCE: f64 = 8.0;

/// Aims at an equal error in every new triangle, with a sum of `reduction` times the present one.
pub fn plan_refinement(
    mesh: &Mesh,
    order: Order,
    roughness: &IndexVec<VertexId, Roughness>,
    errors: &IndexVec<TriangleId, f64>,
    reduction: f64,
) -> Refinement {
    let mut corner_errors: IndexVec<VertexId, Option<f64>> =
        roughness.iter().map(|&roughness| (roughness > Roughness::Smooth).then_some(0.0)).collect();
    let mut smooth = Vec::with_capacity(errors.len());
    for (id, triangle) in mesh.triangles.iter_enumerated() {
        let corners =
            triangle.vertices.iter().filter(|&&vertex| corner_errors[vertex].is_some()).count();
        if corners == 0 {
            smooth.push((id, errors[id]));
        }
        for vertex in triangle.vertices {
            if let Some(sum) = &mut corner_errors[vertex] {
                *sum += errors[id] / corners as f64;
            }
        }
    }
    let corners: Vec<_> =
        corner_errors.iter_enumerated().filter_map(|(id, sum)| Some((id, (*sum)?))).collect();

    // The estimate is that of the order below, q, so over a given area it falls as size^(2 q).
    let rate = 2.0 * (order.degree() - 1) as f64;
    let worth_splitting = LEAST_SHRINK.powf(-(rate + 2.0));
    let shrink = |error: f64, level: f64| {
        (error > worth_splitting * level)
            .then(|| (level / error).powf(1.0 / (rate + 2.0)).clamp(MOST_SHRINK, 0.5f64.sqrt()))
    };
    let corner_shrink = |error: f64, level: f64| {
        let ratio = CORNER_ALLOWANCE * level / error;
        (ratio < 0.6).then(|| ratio.powf(1.0 / CORNER_RATE).clamp(MOST_CORNER_SHRINK, 0.6))
    };
    let predicted = |level: f64| {
        let smooth =
            smooth.iter().map(|&(_, e)| shrink(e, level).map_or(e, |s| e * s.powi(rate as i32)));
        let corners = corners
            .iter()
            .map(|&(_, e)| corner_shrink(e, level).map_or(e, |s| e * s.powf(CORNER_RATE)));
        smooth.chain(corners).sum::<f64>()
    };

    let total: f64 = errors.iter().sum();
    let (mut low, mut high) = (0.1 * reduction * total / errors.len() as f64, total);
    while high > 1.2 * low && low > 0.0 {
        let level = (low * high).sqrt();
        *if predicted(level) <= reduction * total { &mut low } else { &mut high } = level;
    }
    Refinement {
        triangles: smooth
            .iter()
            .filter_map(|&(id, error)| Some((id, shrink(error, low)?)))
            .collect(),
        corners: corners
            .iter()
            .filter_map(|&(id, error)| Some((id, corner_shrink(error, low)?)))
            .collect(),
    }
}
