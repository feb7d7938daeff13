//! A solved alternating field, to be read at any point.

use std::fmt;

use num_complex::Complex64;

use super::reluctivity::Reluctivity;
use crate::geometry::Vec2;
use crate::mesh::{Mesh, TriangleId};
use crate::physics::eddy::snapshot::Snapshot;
use crate::physics::magnetic::field::Reading;

#[derive(Clone)]
pub struct PhasorField {
    /// The real and the imaginary part: the field at time zero, and a quarter period before.
    pub(super) parts: [Snapshot; 2],
    pub(super) reluctivity: Reluctivity,
    /// exp(j omega t) at an instant when the field is strongest.
    pub(super) crest: Complex64,
}

impl PhasorField {
    pub fn mesh(&self) -> &Mesh {
        self.parts[0].mesh()
    }

    /// The real and the imaginary part.
    pub fn read(&self, triangle: TriangleId, local: Vec2) -> [Reading; 2] {
        let [re, im] = self.parts.each_ref().map(|part| part.read(triangle, local));
        let space = &self.parts[0].field.potential.space;
        let [nu, lag] = space.at(triangle, local, |site| self.reluctivity.at(triangle, site));
        [Reading { h: nu * re.b - lag * im.b, ..re }, Reading { h: nu * im.b + lag * re.b, ..im }]
    }

    /// The flux function at an instant when the field is strongest.
    pub fn flux_at_peak(&self, triangle: TriangleId, local: Vec2) -> f64 {
        let [re, im] = self.parts.each_ref().map(|part| part.field.read(triangle, local).flux);
        (Complex64::new(re, im) * self.crest).re
    }

    /// The greatest length that a vector reaches over a period.
    pub fn peak([re, im]: [Vec2; 2]) -> f64 {
        let swing = Complex64::new(re.length_squared() - im.length_squared(), 2.0 * re.dot(im));
        (0.5 * (re.length_squared() + im.length_squared() + swing.norm())).sqrt()
    }
}

impl fmt::Debug for PhasorField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PhasorField").finish_non_exhaustive()
    }
}
