//! A field with its eddy currents at one instant.

use std::sync::Arc;

use index_vec::IndexVec;

use super::conductors::{Conductors, PartId};
use super::model::EddyModel;
use crate::fem::{Field, Sample, Site};
use crate::geometry::Vec2;
use crate::mesh::{Mesh, TriangleId};
use crate::physics::magnetic::field::{Reading, StaticField};
use crate::physics::magnetic::shroud::Shroud;
use crate::physics::magnetic::stress::{Movement, Work};

#[derive(Clone)]
pub struct Snapshot {
    /// The field, with the steady part of its currents.
    pub(super) field: StaticField,
    /// The derivative of the unknowns by time is `pace` times those of `change` and `parts`.
    pace: f64,
    change: Field,
    parts: IndexVec<PartId, f64>,
    conductors: Arc<Conductors>,
}

impl Snapshot {
    /// The unknowns change at `pace` times `change`, and the held coefficients at `pace` times `held`.
    pub(super) fn new(
        model: &EddyModel,
        field: StaticField,
        pace: f64,
        held: &Field,
        change: &[f64],
    ) -> Self {
        Self {
            field,
            pace,
            change: model.potential(held, change),
            parts: IndexVec::from_vec(change[model.space.unknowns()..].to_vec()),
            conductors: Arc::clone(&model.conductors),
        }
    }

    pub fn mesh(&self) -> &Mesh {
        self.field.mesh()
    }

    pub fn read(&self, triangle: TriangleId, local: Vec2) -> Reading {
        let reading = self.field.read(triangle, local);
        let drawn =
            self.change.space.at(triangle, local, |site| self.current_density(triangle, site));
        let narrowing =
            self.field.medium.distortion(triangle, reading.point).gradient.determinant();
        Reading { current_density: drawn * narrowing, ..reading }
    }

    /// Steady and eddy currents together, per area of the drawing.
    pub(super) fn current_density(&self, triangle: TriangleId, site: &Site) -> f64 {
        self.field.current_density(triangle, site.point) + self.eddy_density(triangle, site)
    }

    pub(super) fn eddy_density(&self, triangle: TriangleId, site: &Site) -> f64 {
        if !self.conductors.conducts(self.mesh().triangles[triangle].region) {
            return 0.0;
        }
        let share = self.conductors.share(triangle, site.point);
        let change = site.sample(&self.change.local(triangle)).value
            - share.map_or(0.0, |share| self.parts[share.part] * share.factor);
        -self.conductors.conductivity(triangle, site.point) * self.pace * change
    }

    pub(super) fn work(&self, shroud: &Shroud, movement: Movement) -> Work {
        let densities = &self.field.densities;
        let current = |triangle: TriangleId, site: &Site, _: Sample| {
            let region = self.mesh().triangles[triangle].region;
            (densities.carries_current(region) || self.conductors.conducts(region))
                .then(|| self.current_density(triangle, site))
        };
        self.field.stress(shroud).work(movement, &current)
    }
}
