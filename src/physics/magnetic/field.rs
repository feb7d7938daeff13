//! A solved static field, to be read at any point.

use std::fmt;

use super::medium::{MagneticMedium, RealField};
use super::shroud::Shroud;
use super::sources::{Currents, Densities, FarField};
use super::stress::Stress;
use crate::fem::{Field, Sample, Site};
use crate::geometry::Vec2;
use crate::mesh::{Mesh, TriangleId};
use crate::problem::{MU_0, Symmetry};

/// At zero field, permeability is read at this flux density, T.
const FAINT: f64 = 1e-9;

/// The potential, with all that it takes to make B, H and J of it.
#[derive(Clone)]
pub struct StaticField {
    pub(super) potential: Field,
    pub(super) medium: MagneticMedium,
    pub(super) densities: Densities,
    pub(super) currents: Currents,
    pub(super) far_field: Option<FarField>,
}

/// The field at one point.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub point: Vec2,
    /// The potential A.
    pub potential: f64,
    /// A times the depth, or times 2 pi r: flux lines are its contours, Wb.
    pub flux: f64,
    pub b: Vec2,
    pub h: Vec2,
    pub current_density: f64,
}

impl StaticField {
    pub fn mesh(&self) -> &Mesh {
        &self.medium.mesh
    }

    pub fn read(&self, triangle: TriangleId, local: Vec2) -> Reading {
        let (point, sample) = self.sample(triangle, local);
        let RealField { b, h, .. } = self.medium.real_field(triangle, point, sample.vector);
        let flux = self.symmetry().sweep(point) * sample.value;
        Reading {
            point,
            potential: sample.value,
            flux,
            b,
            h,
            current_density: self.current_density(triangle, point),
        }
    }

    /// The relative permeability that the material shows along B, leaving any magnetisation aside.
    pub fn permeability(&self, triangle: TriangleId, local: Vec2) -> f64 {
        let Reading { point, b, .. } = self.read(triangle, local);
        let law = self.medium.law(triangle);
        let b = if b.length() > FAINT { b } else { FAINT * Vec2::X };
        let h = law.respond(point, b).0 - law.respond(point, Vec2::ZERO).0;
        b.length_squared() / (MU_0 * h.dot(b))
    }

    pub(super) fn symmetry(&self) -> Symmetry {
        self.potential.space.formulation.symmetry
    }

    /// The place of a reference point, and A and its curl there, with the far field added.
    pub(super) fn sample(&self, triangle: TriangleId, local: Vec2) -> (Vec2, Sample) {
        let (point, near) = self.potential.at(triangle, local);
        let far = self.far_field.map(|far| far.at(point)).unwrap_or_default();
        (point, Sample { value: near.value + far.value, vector: near.vector + far.vector })
    }

    pub(super) fn current_density(&self, triangle: TriangleId, point: Vec2) -> f64 {
        self.densities.at(&self.medium, triangle, point, &self.currents)
    }

    pub(super) fn stress<'a>(&'a self, shroud: &'a Shroud) -> Stress<'a> {
        Stress { medium: &self.medium, shroud, field: &self.potential }
    }

    /// The current density, in the form that the stress asks for it.
    pub(super) fn sources(&self) -> impl Fn(TriangleId, &Site, Sample) -> Option<f64> + '_ {
        |triangle, site, _| {
            let carries = self.densities.carries_current(self.mesh().triangles[triangle].region);
            carries.then(|| self.current_density(triangle, site.point))
        }
    }
}

impl fmt::Debug for StaticField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StaticField").finish_non_exhaustive()
    }
}
