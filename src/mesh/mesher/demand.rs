//! What one round of refinement asks for.

use index_vec::{IndexVec, index_vec};

use super::cdt::{Cdt, SideId};
use crate::mesh::{TriangleId, VertexId};

/// The largest area allowed over that wanted: pieces come out at about two thirds of the limit.
const AREA_SLACK: f64 = 1.5;
/// The most of its area that a triangle may keep, so that every request has an effect.
const MOST_KEPT: f64 = 0.95;

#[derive(Default)]
pub struct Demand {
    /// The triangulation before it, and the largest area allowed where each triangle of that lay.
    areas: Option<(Cdt, IndexVec<TriangleId, f64>)>,
    /// The longest edge allowed at each vertex that there was.
    edges: IndexVec<VertexId, f64>,
}

impl Demand {
    /// `triangles` gives the number of pieces wanted of each, and `corners` the factor by which the
    /// edges at a vertex are to shrink.
    pub fn new(
        cdt: &mut Cdt,
        triangles: &[(TriangleId, f64)],
        corners: &[(VertexId, f64)],
    ) -> Self {
        let mut demand = Self::default();
        if !triangles.is_empty() {
            let mut areas: IndexVec<TriangleId, f64> = index_vec![f64::INFINITY; cdt.labels.len()];
            for &(triangle, pieces) in triangles {
                let share = (AREA_SLACK / pieces).min(MOST_KEPT);
                areas[triangle] = areas[triangle].min(share * cdt.area(triangle));
            }
            for (triangle, label) in cdt.labels.iter_mut_enumerated() {
                label.ancestor = triangle;
            }
            demand.areas = Some((cdt.clone(), areas));
        }
        if !corners.is_empty() {
            let mut longest: IndexVec<VertexId, f64> = index_vec![0.0; cdt.points.len()];
            for side in cdt.sides.indices() {
                let length = cdt.chord(side).length();
                cdt.ends(side).into_iter().for_each(|end| longest[end] = longest[end].max(length));
            }
            demand.edges = index_vec![f64::INFINITY; cdt.points.len()];
            for &(vertex, factor) in corners {
                demand.edges[vertex] = demand.edges[vertex].min(factor * longest[vertex]);
            }
        }
        demand
    }

    /// Also brings the triangle's `ancestor` up to date, which keeps later walks short.
    pub fn rejects(&self, cdt: &mut Cdt, triangle: TriangleId) -> bool {
        let too_long = |side: SideId| {
            let mut limits = cdt.ends(side).into_iter().filter_map(|end| self.edges.get(end));
            limits.any(|limit| cdt.chord(side).length_squared() > limit * limit)
        };
        if !self.edges.is_empty() && SideId::all_of(triangle).into_iter().any(too_long) {
            return true;
        }
        self.areas.as_ref().is_some_and(|(before, areas)| {
            let [a, b, c] = cdt.corners(triangle);
            let found = before.walk(cdt.labels[triangle].ancestor, (a + b + c) / 3.0);
            let (Ok(nearest) | Err(nearest)) = found;
            cdt.labels[triangle].ancestor = nearest;
            found.is_ok_and(|ancestor| cdt.area(triangle) > areas[ancestor])
        })
    }
}
