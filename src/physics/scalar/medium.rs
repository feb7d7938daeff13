//! A scalar field's law: what each region conducts, and what holds on its faces.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::submesh::on_axis;
use crate::fem::{Constraints, Islands, Medium, Patch, Roughness, Sample, Site, Tangent};
use crate::geometry::Vec2;
use crate::mesh::{EdgeId, Exterior, Mesh, TriangleId, VertexId};
use crate::physics::stretch::{Distortion, Stretching};
use crate::problem::{RegionId, Symmetry};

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
    /// `coefficient (u - level)` leaves through each unit of area, as by convection.
    Robin { coefficient: f64, level: f64 },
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

    /// What is joined neither to these edges nor to a Robin face.
    pub fn islands(&self, edges: Vec<EdgeId>) -> Islands {
        let grounded = self.robin_edges().map(|edge| self.mesh.edges[edge].vertices[0]);
        let constraints = Constraints { edges, vertices: Vec::new(), ties: self.mesh.ties.clone() };
        constraints.islands(&self.mesh, grounded)
    }

    fn robin_edges(&self) -> impl Iterator<Item = EdgeId> {
        self.faces.indices().filter(|&edge| matches!(self.faces[edge], Face::Robin { .. }))
    }

    /// The field may be singular wherever a face or an interface kinks, ends or changes its kind.
    pub fn roughness(&self) -> IndexVec<VertexId, Roughness> {
        let mesh = &self.mesh;
        let mut spokes = index_vec![Vec::new(); mesh.vertices.len()];
        for (id, edge) in mesh.edges.iter_enumerated() {
            if edge.seam.is_none() || on_axis(mesh, id) {
                continue;
            }
            let [start, end] = edge.vertices.map(|vertex| mesh.vertices[vertex]);
            let (first, second) = edge.triangles;
            let near = self.conductivity(first);
            let far = second.map_or(0.0, |second| self.conductivity(second));
            let (face, contrast) = (self.faces[id], near.max(far) / near.min(far));
            let stretch = |side| self.distortion(side, start).gradient;
            if face == Face::Plain && contrast == 1.0 && second.map(stretch) == Some(stretch(first))
            {
                continue;
            }
            for (vertex, t) in edge.vertices.into_iter().zip([-1.0, 1.0]) {
                let bend = edge.bulge.as_ref().map_or(Vec2::ZERO, |bulge| bulge.profile(t).0);
                let direction = (bend - t * (end - start)).normalize();
                spokes[vertex].push(Spoke { direction, face, contrast });
            }
        }
        spokes.iter().map(|spokes| roughness_between(spokes)).collect()
    }
}

/// A face or an interface, as it leaves a vertex.
#[derive(Clone, Copy)]
struct Spoke {
    direction: Vec2,
    face: Face,
    /// The ratio of the conductivities on its two sides, the greater over the lesser.
    contrast: f64,
}

fn roughness_between(spokes: &[Spoke]) -> Roughness {
    let is_straight = |a: Vec2, b: Vec2| a.dot(b) < 0.0 && a.perp_dot(b).abs() < LEAST_KINK;
    let is_held = spokes.iter().any(|spoke| matches!(spoke.face, Face::Held(_)));
    let pinching = spokes.iter().filter(|spoke| spoke.contrast > PINCHING_CONTRAST).count();
    match spokes {
        [] => Roughness::Smooth,
        [a, b] if a.face == b.face && is_straight(a.direction, b.direction) => Roughness::Smooth,
        _ if pinching >= 4 && !is_held => Roughness::Pinch,
        _ => Roughness::Corner,
    }
}

/// The open space, if infinity is at zero. In the plane it cannot be: it finds its own level.
pub fn earth(symmetry: Symmetry, mesh: &Mesh) -> Option<Exterior> {
    mesh.exterior.filter(|_| symmetry == Symmetry::Axisymmetric)
}

impl Medium for ScalarMedium {
    fn respond(&self, patch: Patch, site: &Site, field: Sample) -> (Sample, Tangent) {
        let Distortion { gradient, volume } = self.distortion(patch.triangle, site.point);
        if let Some(Face::Robin { coefficient, level }) =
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
        self.robin_edges().map(|edge| Patch::along(&self.mesh, edge)).collect()
    }
}
