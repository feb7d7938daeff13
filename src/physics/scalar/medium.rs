//! A scalar field's law: what each region conducts, and what holds on its faces.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::part::on_axis;
use crate::fem::{Medium, Patch, Roughness, Sample, Site, Tangent};
use crate::geometry::Vec2;
use crate::mesh::{EdgeId, Mesh, TriangleId, VertexId};
use crate::physics::stretch::{Distortion, Stretching};
use crate::problem::RegionId;

/// The sine of the least kink that makes a corner.
const LEAST_KINK: f64 = 0.02;
/// Parts that conduct this many times better than what is round them may pinch the flow.
const PINCHING_CONTRAST: f64 = 10.0;

#[derive(Clone, Debug)]
pub struct ScalarMedium {
    pub mesh: Arc<Mesh>,
    /// The thermal or electrical conductivity, or the permittivity.
    pub conductivities: IndexVec<RegionId, f64>,
    pub faces: IndexVec<EdgeId, Face>,
    pub stretching: Option<Stretching>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Face {
    /// Nothing leaves the field here.
    Plain,
    /// At the level of the electrode or the boundary with this index.
    Held(usize),
    /// `coefficient (u - level)` leaves through each unit of area.
    Cooled { coefficient: f64, level: f64 },
}

impl ScalarMedium {
    pub fn conductivity(&self, triangle: TriangleId) -> f64 {
        self.conductivities[self.mesh.triangles[triangle].region]
    }

    pub fn distortion(&self, triangle: TriangleId, point: Vec2) -> Distortion {
        self.stretching.as_ref().map_or(Distortion::NONE, |all| all.at(&self.mesh, triangle, point))
    }

    /// The edges that are held, each with its holder.
    pub fn held(&self) -> impl Iterator<Item = (EdgeId, usize)> {
        self.faces.iter_enumerated().filter_map(|(edge, face)| match *face {
            Face::Held(holder) => Some((edge, holder)),
            _ => None,
        })
    }

    /// The field may be singular wherever a face or an interface kinks, ends or changes its kind.
    pub fn roughness(&self) -> IndexVec<VertexId, Roughness> {
        let mesh = &self.mesh;
        let mut spokes = index_vec![Vec::new(); mesh.vertices.len()];
        for (id, edge) in mesh.edges.iter_enumerated().filter(|&(id, _)| !on_axis(mesh, id)) {
            let near = self.conductivity(edge.triangles.0);
            let far = edge.triangles.1.map_or(0.0, |far| self.conductivity(far));
            let contrast = near.max(far) / near.min(far);
            let is_stretched =
                |side| self.distortion(side, mesh.vertices[edge.vertices[0]]).gradient;
            let refracts =
                edge.triangles.1.map(is_stretched) != Some(is_stretched(edge.triangles.0));
            if edge.seam.is_none()
                || (contrast == 1.0 && !refracts && self.faces[id] == Face::Plain)
            {
                continue;
            }
            let chord = mesh.vertices[edge.vertices[1]] - mesh.vertices[edge.vertices[0]];
            for (vertex, t) in edge.vertices.into_iter().zip([-1.0, 1.0]) {
                let bend = edge.bulge.as_ref().map_or(Vec2::ZERO, |bulge| bulge.profile(t).0);
                spokes[vertex].push(((bend - t * chord).normalize(), self.faces[id], contrast));
            }
        }
        let roughness = |spokes: &Vec<(Vec2, Face, f64)>| match spokes[..] {
            [] => Roughness::Smooth,
            [(a, first, _), (b, second, _)]
                if first == second && a.dot(b) < 0.0 && a.perp_dot(b).abs() < LEAST_KINK =>
            {
                Roughness::Smooth
            }
            _ if spokes.iter().any(|spoke| matches!(spoke.1, Face::Held(_))) => Roughness::Corner,
            _ if spokes.iter().filter(|spoke| spoke.2 > PINCHING_CONTRAST).count() >= 4 => {
                Roughness::Pinch
            }
            _ => Roughness::Corner,
        };
        spokes.iter().map(roughness).collect()
    }
}

impl Medium for ScalarMedium {
    fn respond(&self, patch: Patch, site: &Site, field: Sample) -> (Sample, Tangent) {
        let Distortion { gradient, volume } = self.distortion(patch.triangle, site.point);
        if let Some(Face::Cooled { coefficient, level }) =
            patch.edge(&self.mesh).map(|edge| self.faces[edge])
        {
            // Nanson's formula gives the real area.
            let reaction = coefficient * volume * (gradient * site.normal).length();
            let outflow = Sample::of_value(reaction * (field.value - level));
            return (outflow, Tangent::of_reaction(reaction));
        }
        // In a widened layer these are Blaj's (4) and (5): n k across it, and k / n along it.
        let tensor = gradient * gradient * (volume * self.conductivity(patch.triangle));
        (Sample::of_vector(tensor * field.vector), Tangent::of_tensor(tensor))
    }

    fn sides(&self) -> Vec<Patch> {
        let is_cooled = |edge: &EdgeId| matches!(self.faces[*edge], Face::Cooled { .. });
        self.faces.indices().filter(is_cooled).map(|edge| Patch::along(&self.mesh, edge)).collect()
    }
}
