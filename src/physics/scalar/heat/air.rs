//! Which air is open, and cools the faces that it touches, and which is still, and conducts.
//!
//! A straight lid closes each narrow gap, from a corner of one side to the other side. Open air is
//! what can then be reached from outside the device.

use std::ops::Range;

use index_vec::{IndexVec, index_vec};

use crate::diagnostic::Result;
use crate::geometry::{Bounds, Curve, CurveId, Vec2};
use crate::mesh::{Domain, EdgeId, Locator, Mesh, Mesher, Sizing, TriangleId};
use crate::physics::scalar::submesh::curves_along;
use crate::problem::Problem;

/// Lengths below this share of the device's size are rounding.
const SLACK: f64 = 1e-6;
/// Lids from one corner head much the same way if the cosine between them is this or more.
const SAME_HEADING: f64 = 0.2;

pub struct Air {
    lids: Range<CurveId>,
    /// Round the solids. Still air lies within it.
    device: Bounds,
}

impl Air {
    /// Draws the lids of the gaps that are up to `narrow` wide.
    pub fn close_gaps(problem: &mut Problem, narrow: f64) -> Result<Self> {
        let solids = problem.regions.iter_enumerated().filter(|&(id, _)| !problem.is_air(id));
        let surfaces = solids.flat_map(|(_, region)| &region.surfaces);
        let curves = surfaces.flat_map(|&surface| &problem.drawing.surfaces[surface].outline);
        let outline: Vec<_> = (curves.map(|&curve| &problem.drawing.curves[curve].shape))
            .map(|shape| (shape, shape.bounds()))
            .collect();
        let device = outline.iter().fold(Bounds::EMPTY, |all, (_, own)| all.union(*own));
        let slack = SLACK * device.diagonal();

        let mesh = Mesher::new(problem, &Domain::new(problem, None)?, Sizing::Adaptive)?.mesh();
        let locator = Locator::new(&mesh);
        let is_air = |point| {
            locator.locate(point).is_none_or(|(at, _)| problem.is_air(mesh.triangles[at].region))
        };
        // A lid crosses a gap if there is air along it, and well to both sides of its middle.
        let crosses_air = |from: Vec2, to: Vec2| {
            let (middle, aside) = (from.midpoint(to), 0.25 * (to - from).perp());
            [0.02, 0.25, 0.5, 0.75, 0.98].iter().all(|&t| is_air(from.lerp(to, t)))
                && is_air(middle + aside)
                && is_air(middle - aside)
        };

        let mut lids = Vec::new();
        for from in outline.iter().flat_map(|(shape, _)| [shape.start(), shape.end()]) {
            let reach = narrow + slack;
            let near = outline.iter().filter(|(_, bounds)| bounds.grown(reach).contains(from));
            let mut ends: Vec<Vec2> = (near.map(|(shape, _)| shape.point(shape.nearest(from))))
                .filter(|to| (slack..=reach).contains(&to.distance(from)))
                .collect();
            ends.sort_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
            // Only the shortest of those that head much the same way.
            let mut headings: Vec<Vec2> = Vec::new();
            for to in ends {
                let heading = (to - from).normalize();
                if headings.iter().all(|taken| taken.dot(heading) < SAME_HEADING)
                    && crosses_air(from, to)
                {
                    headings.push(heading);
                    lids.push(Curve::Line { from, to });
                }
            }
        }
        let first = problem.drawing.curves.next_idx();
        lids.into_iter().for_each(|lid| problem.drawing.add_guide(lid));
        Ok(Self { lids: first..problem.drawing.curves.next_idx(), device: device.grown(slack) })
    }

    /// Whether each triangle is open air.
    pub fn open(&self, problem: &Problem, mesh: &Mesh) -> IndexVec<TriangleId, bool> {
        let is_outside = |&id: &TriangleId| {
            mesh.triangles[id].vertices.iter().any(|&v| !self.device.contains(mesh.vertices[v]))
        };
        let mut pending: Vec<TriangleId> = mesh.triangles.indices().filter(is_outside).collect();
        let mut images: IndexVec<EdgeId, Option<EdgeId>> = index_vec![None; mesh.edges.len()];
        for [first, second] in mesh.ties.iter().map(|tie| tie.edges) {
            (images[first], images[second]) = (Some(second), Some(first));
        }
        let mut open = index_vec![false; mesh.triangles.len()];
        while let Some(id) = pending.pop() {
            let triangle = &mesh.triangles[id];
            if !problem.is_air(triangle.region) || std::mem::replace(&mut open[id], true) {
                continue;
            }
            for edge in triangle.edges {
                if !curves_along(mesh, edge).iter().any(|curve| self.lids.contains(curve)) {
                    // Both sides of the edge, or else the far side of a periodic boundary.
                    let (first, second) = mesh.edges[images[edge].unwrap_or(edge)].triangles;
                    pending.extend(second.into_iter().chain([first]));
                }
            }
        }
        open
    }
}
