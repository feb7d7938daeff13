//! How large the triangles of a fixed mesh may be.

use index_vec::{IndexVec, index_vec};

use super::cdt::{Cdt, SideId};
use super::outline::edge_count;
use super::segment::Segments;
use crate::geometry::Vec2;
use crate::mesh::domain::{Domain, Wall};
use crate::mesh::{SeamId, TriangleId, VertexId};
use crate::problem::{Problem, RegionId};

/// The longest edge allowed over the size asked for, so that the mean edge is about that size.
const SLACK: f64 = 1.45;
/// Where no size is given: this share of the device's extent, growing with distance from it.
const DEFAULT_SHARE: f64 = 1.0 / 40.0;
const DEFAULT_GROWTH: f64 = 0.2;
/// The size in the exterior's image, over the Kelvin circle's radius.
const EXTERIOR_SHARE: f64 = 0.3;

/// As in Gmsh, the sizes on the walls are interpolated between them.
#[derive(Clone, Debug)]
pub struct SizeField {
    /// At the two ends of each wall.
    pub walls: IndexVec<SeamId, [f64; 2]>,
    pub vertices: IndexVec<VertexId, f64>,
    regions: IndexVec<RegionId, f64>,
}

impl SizeField {
    pub fn new(problem: &Problem, domain: &Domain, scale: f64) -> Self {
        let regions: IndexVec<RegionId, f64> =
            problem.regions.iter().map(|region| region.size.unwrap_or(f64::INFINITY)).collect();
        let default = |point: Vec2| {
            let distance = point.distance(point.clamp(domain.device.min, domain.device.max));
            DEFAULT_SHARE * domain.extent() + DEFAULT_GROWTH * distance
        };
        let mut at_nodes: IndexVec<VertexId, f64> = index_vec![f64::INFINITY; domain.nodes.len()];
        for wall in &domain.walls {
            for (end, size) in wall.ends.into_iter().zip(wall.sizes) {
                at_nodes[end] = size.unwrap_or(f64::INFINITY).min(at_nodes[end]);
            }
        }
        let own_sizes = |wall: &Wall| {
            if wall.exterior {
                return [domain
                    .exterior
                    .map_or(f64::INFINITY, |circle| EXTERIOR_SHARE * circle.radius);
                    2];
            }
            let beside = wall.sides.iter().flatten().map(|&side| regions[side]);
            let cap = beside.fold(f64::INFINITY, f64::min);
            wall.ends.map(|end| match at_nodes[end].min(cap) {
                f64::INFINITY => default(domain.nodes[end]),
                size => size,
            })
        };
        let walls = domain.walls.iter().map(|wall| {
            let own = own_sizes(wall);
            let twin = wall.twin.map_or(own, |(twin, _)| own_sizes(&domain.walls[twin]));
            [0, 1].map(|end| scale * own[end].min(twin[end]))
        });
        let walls = walls.collect();
        Self {
            walls,
            vertices: IndexVec::new(),
            regions: regions.iter().map(|size| scale * size).collect(),
        }
    }

    pub fn wall_edges(&self, domain: &Domain) -> f64 {
        let walls = domain.walls.iter().zip(&self.walls);
        walls.map(|(wall, &sizes)| edge_count(&wall.shape, sizes)).sum()
    }

    pub fn on_wall(&self, wall: SeamId, parameter: f64) -> f64 {
        let [first, last] = self.walls[wall];
        first + parameter * (last - first)
    }

    /// Gives each vertex of the first triangulation the least size of the walls through it.
    pub fn seed(&mut self, cdt: &Cdt, segments: &Segments) {
        let largest = self.walls.iter().flatten().copied().fold(0.0, f64::max);
        self.vertices = index_vec![largest; cdt.points.len()];
        for (id, segment) in segments.iter_enumerated() {
            for (end, t) in cdt.segment_ends(id).into_iter().zip(segment.range) {
                self.vertices[end] = self.vertices[end].min(self.on_wall(segment.wall, t));
            }
        }
    }

    /// The size at `point`, which lies in `triangle`.
    pub fn interpolate(&self, cdt: &Cdt, triangle: TriangleId, point: Vec2) -> f64 {
        let (mut sum, mut total) = (0.0, 0.0);
        for side in SideId::all_of(triangle) {
            // Kept above zero, for a point on or just beyond a side.
            let weight =
                cdt.chord(side).perp_dot(point - cdt.start(side)).max(f64::MIN_POSITIVE.sqrt());
            sum += weight * self.vertices[cdt.sides[side.previous()].from];
            total += weight;
        }
        sum / total
    }

    pub fn longest_edge(&self, cdt: &Cdt, triangle: TriangleId) -> f64 {
        let sizes = SideId::all_of(triangle).map(|side| self.vertices[cdt.sides[side].from]);
        let mean = (sizes[0] + sizes[1] + sizes[2]) / 3.0;
        let label = cdt.labels[triangle];
        SLACK * if label.exterior { mean } else { mean.min(self.regions[label.region]) }
    }

    /// Fewer triangles than the finished mesh will have.
    pub fn least_triangles(&self, cdt: &Cdt) -> f64 {
        let count = |triangle| 2.0 * cdt.area(triangle) / self.longest_edge(cdt, triangle).powi(2);
        cdt.labels.indices().map(count).sum()
    }
}
