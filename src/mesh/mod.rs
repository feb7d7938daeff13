//! Triangulation of a problem's domain: grading, refinement, curved edges and the exterior.

mod chart;
mod triangulation;

pub use chart::{BARYCENTRIC_GRADIENTS, CORNERS, Chart, SIDES, barycentric};
pub use triangulation::{
    Bulge, Edge, EdgeId, Exterior, Mesh, Seam, SeamId, Tie, Triangle, TriangleId, VertexId,
};
