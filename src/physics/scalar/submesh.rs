//! The part of a mesh that a field lives in.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use crate::fem::Estimate;
use crate::geometry::CurveId;
use crate::mesh::{Edge, EdgeId, Mesh, Tie, Triangle, TriangleId};
use crate::problem::RegionId;

pub struct Submesh {
    /// It has all the vertices of the whole, under the same numbers.
    pub mesh: Arc<Mesh>,
    /// The region that was left out beyond each edge, or beyond its periodic image.
    pub beyond: IndexVec<EdgeId, Option<RegionId>>,
    /// Where each triangle of the whole went.
    kept: IndexVec<TriangleId, Option<TriangleId>>,
}

impl Submesh {
    pub fn new(whole: &Mesh, keep: impl Fn(TriangleId) -> bool) -> Self {
        let mut triangles: IndexVec<TriangleId, Triangle> = IndexVec::new();
        let kept: IndexVec<TriangleId, _> = (whole.triangles.iter_enumerated())
            .map(|(id, &triangle)| keep(id).then(|| triangles.push(triangle)))
            .collect();

        let region = |triangle: TriangleId| whole.triangles[triangle].region;
        let (mut edges, mut beyond) = (IndexVec::new(), IndexVec::new());
        let mut kept_edges: IndexVec<EdgeId, _> = index_vec![None; whole.edges.len()];
        for (id, edge) in whole.edges.iter_enumerated() {
            let sides = || [Some(edge.triangles.0), edge.triangles.1].into_iter().flatten();
            let mut inside = sides().filter_map(|side| kept[side]);
            if let Some(first) = inside.next() {
                let triangles = (first, inside.next());
                kept_edges[id] = Some(edges.push(Edge { triangles, ..edge.clone() }));
                beyond.push(sides().find(|&side| kept[side].is_none()).map(region));
            }
        }
        for edge in triangles.iter_mut().flat_map(|triangle| &mut triangle.edges) {
            *edge = kept_edges[*edge].expect("a triangle keeps its edges");
        }
        let mut ties = Vec::new();
        for tie in &whole.ties {
            let beside = tie.edges.map(|edge| region(whole.edges[edge].triangles.0));
            match tie.edges.map(|edge| kept_edges[edge]) {
                // A change of sign belongs to the magnetic field.
                [Some(first), Some(second)] => {
                    ties.push(Tie { edges: [first, second], opposite: false, ..*tie });
                }
                [Some(first), None] => beyond[first] = Some(beside[1]),
                [None, Some(second)] => beyond[second] = Some(beside[0]),
                [None, None] => {}
            }
        }
        let mesh = Mesh {
            vertices: whole.vertices.clone(),
            seams: whole.seams.clone(),
            ties,
            exterior: whole.exterior.filter(|_| triangles.iter().any(|t| t.exterior)),
            corners: whole.corners.clone(),
            edges,
            triangles,
        };
        Self { mesh: Arc::new(mesh), beyond, kept }
    }

    /// Whether the submesh goes on past an edge, if only across a periodic boundary.
    pub fn is_within(&self, edge: EdgeId) -> bool {
        self.mesh.edges[edge].triangles.1.is_some()
            || self.mesh.ties.iter().any(|tie| tie.edges.contains(&edge))
    }

    /// The same error, by the triangles of the whole.
    pub fn on_whole(&self, estimate: &Estimate) -> Estimate {
        let error = |own: &Option<TriangleId>| own.map_or(0.0, |own| estimate.by_triangle[own]);
        Estimate { total: estimate.total, by_triangle: self.kept.iter().map(error).collect() }
    }
}

/// The drawn curves along an edge. The axis has no area, so there they do not count.
pub fn curves_along(mesh: &Mesh, edge: EdgeId) -> &[CurveId] {
    let seam = mesh.edges[edge].seam.map(|seam| &mesh.seams[seam]);
    seam.filter(|seam| !seam.on_axis).map_or(&[], |seam| &seam.curves)
}

pub fn on_axis(mesh: &Mesh, edge: EdgeId) -> bool {
    mesh.edges[edge].seam.is_some_and(|seam| mesh.seams[seam].on_axis)
}
