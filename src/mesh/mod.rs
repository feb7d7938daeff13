//! Triangulation of a problem's domain: grading, refinement, curved edges and the exterior.

mod chart;
mod check;
mod collision;
mod domain;
mod locator;
mod mesher;
#[cfg(test)]
mod tests;
mod triangulation;

pub use chart::{BARYCENTRIC_GRADIENTS, CORNERS, Chart, SIDES, barycentric};
pub use collision::first_collision;
pub use domain::Domain;
pub use locator::Locator;
pub use mesher::{Mesher, Refinement, Sizing};
pub use triangulation::{
    Bulge, Edge, EdgeId, Exterior, Mesh, Seam, SeamId, Tie, Triangle, TriangleId, VertexId,
};
