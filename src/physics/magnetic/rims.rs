//! Where a layer between two irons ends in air.
//!
//! Drawn with no thickness, the irons meet there in a point, round which the air would carry a
//! boundless flux and stress. The real lines of flux also have the layer's thickness t to cross:
//! in a wedge of angle a they are about hypot(a r, t) long, and not a r. The air at a rim is
//! distorted to match.

use index_vec::{IndexVec, index_vec};

use crate::geometry::{Mat2, Vec2};
use crate::mesh::{CORNERS, Mesh, TriangleId, VertexId};
use crate::physics::stretch::Distortion;
use crate::problem::{Problem, RegionId};

/// The distortion has faded out at this many times t / a.
const REACH: f64 = 10.0;
/// A narrower wedge counts as this angle, which keeps the distortion near its rim.
const LEAST_ANGLE: f64 = 0.25;

#[derive(Clone)]
pub struct Rims {
    rims: Vec<Rim>,
    is_iron: IndexVec<RegionId, bool>,
}

#[derive(Clone, Copy)]
struct Rim {
    point: Vec2,
    /// t / a.
    core: f64,
}

impl Rims {
    /// `None` if there are none.
    pub fn of(problem: &Problem, mesh: &Mesh) -> Option<Self> {
        let is_iron: IndexVec<RegionId, bool> =
            problem.regions.indices().map(|region| problem.material_of(region).is_iron()).collect();
        let in_iron = |triangle: TriangleId| is_iron[mesh.triangles[triangle].region];
        let thicknesses = buried_thicknesses(problem, mesh, in_iron);

        let mut angles: IndexVec<VertexId, f64> = index_vec![0.0; mesh.vertices.len()];
        for (id, triangle) in mesh.triangles.iter_enumerated().filter(|&(id, _)| !in_iron(id)) {
            for (corner, vertex) in triangle.vertices.into_iter().enumerate() {
                if thicknesses[vertex] > 0.0 {
                    let jacobian = mesh.chart(id).map(CORNERS[corner]).1;
                    let side = |k: usize| jacobian * (CORNERS[(corner + k) % 3] - CORNERS[corner]);
                    angles[vertex] += side(1).angle_to(side(2)).abs();
                }
            }
        }
        let rim = |vertex: VertexId| Rim {
            point: mesh.vertices[vertex],
            core: thicknesses[vertex] / angles[vertex].max(LEAST_ANGLE),
        };
        let rims: Vec<_> =
            angles.indices().filter(|&vertex| angles[vertex] > 0.0).map(rim).collect();
        (!rims.is_empty()).then_some(Self { rims, is_iron })
    }

    /// `None` away from the rims.
    pub fn at(&self, region: RegionId, point: Vec2) -> Option<Distortion> {
        if self.is_iron[region] {
            return None;
        }
        let radii = self.rims.iter().map(|rim| point.distance(rim.point) / rim.core);
        let radius = radii.reduce(f64::min).filter(|&radius| 0.0 < radius && radius < REACH)?;
        let drawn_over_real = radius / radius.hypot(1.0 - (radius / REACH).powi(2));
        // Lengths grow and areas stay, so B and the stress are as drawn, and the reluctance rises.
        Some(Distortion {
            gradient: Mat2::IDENTITY * drawn_over_real,
            volume: 1.0 / drawn_over_real,
        })
    }
}

/// The thickness of the layers between irons that meet at each vertex. It is zero where a layer
/// runs on along the air: that parts the air from the iron, and needs no help.
fn buried_thicknesses(
    problem: &Problem,
    mesh: &Mesh,
    in_iron: impl Fn(TriangleId) -> bool,
) -> IndexVec<VertexId, f64> {
    let (mut thicknesses, mut in_air) = (index_vec![0.0; mesh.vertices.len()], Vec::new());
    for edge in &mesh.edges {
        let Some(layer) = edge.seam.and_then(|seam| mesh.seams[seam].layer) else { continue };
        if in_iron(edge.triangles.0) && edge.triangles.1.is_none_or(&in_iron) {
            for vertex in edge.vertices {
                thicknesses[vertex] += problem.layers[layer].thickness;
            }
        } else {
            in_air.extend(edge.vertices);
        }
    }
    for vertex in in_air {
        thicknesses[vertex] = 0.0;
    }
    thicknesses
}
