//! A solved scalar field, to be read at any point.

use std::fmt;

use super::medium::{ScalarMedium, earth};
use crate::fem::Field;
use crate::geometry::Vec2;
use crate::mesh::{Mesh, TriangleId};

/// A temperature or an electric potential, on the part of the mesh that it lives in.
#[derive(Clone)]
pub struct ScalarField {
    pub(super) potential: Field,
    pub(super) medium: ScalarMedium,
    /// The value that `potential` counts from.
    pub(super) datum: f64,
}

impl fmt::Debug for ScalarField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ScalarField").finish_non_exhaustive()
    }
}

impl ScalarField {
    pub fn mesh(&self) -> &Mesh {
        &self.medium.mesh
    }

    pub fn value(&self, triangle: TriangleId, local: Vec2) -> f64 {
        self.datum + self.potential.at(triangle, local).1.value
    }

    /// Minus the gradient, in the real device.
    pub fn strength(&self, triangle: TriangleId, local: Vec2) -> Vec2 {
        let (point, sample) = self.potential.at(triangle, local);
        let gradient = sample.vector + sample.value * self.decay(triangle, point);
        -(self.medium.distortion(triangle, point).gradient * gradient)
    }

    /// The gradient of the logarithm of Kelvin's factor, which a sample's vector lacks.
    pub(super) fn decay(&self, triangle: TriangleId, point: Vec2) -> Vec2 {
        let exterior = earth(self.potential.space.formulation.symmetry, self.mesh());
        let inward = exterior
            .filter(|_| self.mesh().triangles[triangle].exterior)
            .map(|exterior| exterior.centre - point);
        inward.map_or(Vec2::ZERO, |inward| inward / inward.length_squared())
    }

    pub fn flux_density(&self, triangle: TriangleId, local: Vec2) -> Vec2 {
        self.strength(triangle, local) * self.medium.conductivity(triangle)
    }
}
