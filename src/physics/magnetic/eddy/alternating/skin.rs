//! Where a mesh is too coarse to see the skin at all.

use super::reluctivity::Reluctivity;
use crate::fem::Estimate;
use crate::geometry::Vec2;
use crate::mesh::TriangleId;
use crate::physics::eddy::model::EddyModel;

/// In a triangle more skin depths thick than this, no order sees the skin, so the orders'
/// difference understates the error.
const DEPTHS_RESOLVED: f64 = 4.0;

/// The conducting triangles that are too thick for the skin, each with the factor by which it is.
pub struct UnresolvedSkin(Vec<(TriangleId, f64)>);

impl UnresolvedSkin {
    pub fn new(model: &EddyModel, reluctivity: &Reluctivity, omega: f64) -> Self {
        let (mesh, mut unresolved) = (&model.space.mesh, Vec::new());
        for &id in &model.conductors.triangles {
            let [a, b, c] = mesh.triangles[id].vertices.map(|vertex| mesh.vertices[vertex]);
            let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
            let thickness = (b - a).perp_dot(c - a).abs() / longest;
            let depth = model.space.at(id, Vec2::splat(1.0 / 3.0), |site| {
                let [real, imaginary] = reluctivity.at(id, site);
                let nu = real + imaginary;
                // The harmonic mean of the principal values, which leans to the lesser.
                let mean = 2.0 * nu.determinant() / (nu.x_axis.x + nu.y_axis.y);
                (2.0 * mean / (omega * model.conductors.conductivity(id, site.point))).sqrt()
            });
            let excess = thickness / (DEPTHS_RESOLVED * depth);
            if excess > 1.0 {
                unresolved.push((id, excess));
            }
        }
        Self(unresolved)
    }

    /// Raises an estimate in these triangles.
    pub fn inflate(&self, estimate: &mut Estimate) {
        for &(triangle, factor) in &self.0 {
            estimate.total += (factor - 1.0) * estimate.by_triangle[triangle];
            estimate.by_triangle[triangle] *= factor;
        }
    }
}
