//! A mesh's triangles as the six-node elements that other programs read.

use crate::geometry::Vec2;
use crate::mesh::{CORNERS, EdgeId, Mesh, TriangleId, VertexId};

/// What a node belongs to, which tells when two elements share it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    Vertex(VertexId),
    Middle(EdgeId),
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub site: Site,
    /// Its reference coordinates in the element's triangle.
    pub local: Vec2,
    pub point: Vec2,
}

/// The triangles that are not the exterior's. The nodes of each are its corners, anticlockwise,
/// then the middles of the sides that start at those corners.
pub fn elements(mesh: &Mesh) -> impl Iterator<Item = (TriangleId, [Node; 6])> {
    mesh.triangles.iter_enumerated().filter(|(_, triangle)| !triangle.exterior).map(
        |(id, triangle)| {
            let chart = mesh.chart(id);
            let corner = |k: usize| {
                let vertex = triangle.vertices[k];
                Node { site: Site::Vertex(vertex), local: CORNERS[k], point: mesh.vertices[vertex] }
            };
            let middle = |a: usize, b: usize| {
                let (edge, local) = (triangle.edges[3 - a - b], CORNERS[a].midpoint(CORNERS[b]));
                // Taken from the chord, a node on the axis has x = 0 exactly.
                let chord = corner(a).point.midpoint(corner(b).point);
                let point =
                    if mesh.edges[edge].bulge.is_some() { chart.map(local).0 } else { chord };
                Node { site: Site::Middle(edge), local, point }
            };
            let anticlockwise = chart.map(Vec2::splat(1.0 / 3.0)).1.determinant() > 0.0;
            let [a, b, c] = if anticlockwise { [0, 1, 2] } else { [0, 2, 1] };
            (id, [corner(a), corner(b), corner(c), middle(a, b), middle(b, c), middle(c, a)])
        },
    )
}
