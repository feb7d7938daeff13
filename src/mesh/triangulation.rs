//! The finished mesh, as the solver and the pictures see it.

use index_vec::{IndexVec, define_index_type};

use crate::geometry::{CurveId, Vec2};
use crate::problem::{BoundaryId, LayerId, Problem, RegionId};

define_index_type! { pub struct VertexId = u32; }
define_index_type! { pub struct EdgeId = u32; }
define_index_type! { pub struct TriangleId = u32; }
define_index_type! { pub struct SeamId = u32; }

/// A conforming mesh of triangles whose edges may be curved.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    pub vertices: IndexVec<VertexId, Vec2>,
    pub edges: IndexVec<EdgeId, Edge>,
    pub triangles: IndexVec<TriangleId, Triangle>,
    pub seams: IndexVec<SeamId, Seam>,
    pub ties: Vec<Tie>,
    pub exterior: Option<Exterior>,
    /// The vertices at which the field can be singular, in rising order.
    pub corners: Vec<VertexId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Triangle {
    /// In rising order, whichever way round that runs: neighbours then agree on the direction of
    /// the edge that they share.
    pub vertices: [VertexId; 3],
    /// Each lies opposite the vertex of the same index.
    pub edges: [EdgeId; 3],
    pub region: RegionId,
    /// Whether it belongs to the inverted image of the [`Exterior`].
    pub exterior: bool,
}

#[derive(Clone, Debug)]
pub struct Edge {
    /// In rising order.
    pub vertices: [VertexId; 2],
    /// The second is missing on the domain's border.
    pub triangles: (TriangleId, Option<TriangleId>),
    pub seam: Option<SeamId>,
    pub bulge: Option<Box<Bulge>>,
}

/// What is known of a curve that the mesh follows. Many edges share one.
#[derive(Clone, Debug, Default)]
pub struct Seam {
    /// The drawn curves that lie here. There are none on what the mesher added.
    pub curves: Vec<CurveId>,
    /// Never an open one: the mesh goes on past those.
    pub boundary: Option<BoundaryId>,
    /// In rising order, one for each curve with a layer that lies here.
    pub layers: Vec<LayerId>,
    /// Whether it lies on the axis of revolution. Its vertices then have x = 0 exactly.
    pub on_axis: bool,
}

impl Seam {
    /// That of all its layers together.
    pub fn layer_thickness(&self, problem: &Problem) -> f64 {
        self.layers.iter().map(|&layer| problem.layers[layer].thickness).sum()
    }
}

/// How a curved edge leaves its chord.
///
/// With s from 0 at the first vertex to 1 at the second, and t = 2 s - 1, the offset is
/// s (1 - s) (c0 + c1 t + c2 t^2 + c3 t^3).
#[derive(Clone, Copy, Debug)]
pub struct Bulge(pub [Vec2; 4]);

impl Bulge {
    /// The polynomial in t, and its derivative.
    pub fn profile(&self, t: f64) -> (Vec2, Vec2) {
        let [c0, c1, c2, c3] = self.0;
        (c0 + t * (c1 + t * (c2 + t * c3)), c1 + t * (2.0 * c2 + 3.0 * t * c3))
    }

    /// The same curve, run the other way.
    pub fn reversed(self) -> Self {
        let [c0, c1, c2, c3] = self.0;
        Self([c0, -c1, c2, -c3])
    }

    /// The derivatives of the edge by s at its two ends.
    pub fn tangents(&self, chord: Vec2) -> [Vec2; 2] {
        [chord + self.profile(-1.0).0, chord - self.profile(1.0).0]
    }

    /// About the most that the profile reaches along `direction`, either way.
    pub fn reach(&self, direction: Vec2) -> f64 {
        [-1.0, 0.0, 1.0]
            .map(|t| self.profile(t).0.dot(direction).abs())
            .into_iter()
            .fold(0.0, f64::max)
    }
}

/// Two edges of a periodic boundary that are images of each other.
#[derive(Clone, Copy, Debug)]
pub struct Tie {
    pub edges: [EdgeId; 2],
    /// Whether the first vertex of one is the image of the second vertex of the other.
    pub reversed: bool,
    /// Whether the potential changes sign.
    pub opposite: bool,
}

/// Open space by Kelvin inversion.
///
/// The air outside a circle is meshed as its image inside that circle. The triangles of the image
/// share their vertices on the circle with the ordinary ones, and overlap them in the plane.
#[derive(Clone, Copy, Debug)]
pub struct Exterior {
    pub centre: Vec2,
    pub radius: f64,
    /// The vertex of the image that lies at the centre.
    pub infinity: VertexId,
}

impl Exterior {
    /// Takes a point to its image, and back.
    pub fn invert(&self, point: Vec2) -> Vec2 {
        let offset = point - self.centre;
        self.centre + offset * (self.radius * self.radius / offset.length_squared())
    }
}
