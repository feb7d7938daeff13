//! Following a mesh's curved triangles and edges into pixels.

use crate::geometry::{Bounds, Vec2};
use crate::mesh::{CORNERS, EdgeId, Mesh, SIDES, TriangleId, VertexId};
use crate::output::canvas::Rect;
use crate::problem::RegionId;

/// A straight piece of a line, in pixels.
pub type Segment = [Vec2; 2];

/// A window of the plane, seen as pixels with y down.
#[derive(Clone, Copy)]
pub struct Viewport {
    pub window: Bounds,
    pub size: Vec2,
    pub mirror: bool,
}

/// A piece of a triangle, small enough on the screen that four flat facets can stand for it.
pub struct Patch {
    pub triangle: TriangleId,
    /// The reference coordinates of its corners, then of the middles of the sides opposite.
    pub locals: [Vec2; 6],
    pub pixels: [Vec2; 6],
    /// How far the middles lie from those of the chords, in pixels and added up.
    pub bowing: f64,
}

impl Patch {
    pub const FACETS: [[usize; 3]; 4] = [[0, 5, 4], [1, 3, 5], [2, 4, 3], [3, 4, 5]];
    /// In pixels.
    const LARGEST: f64 = 18.0;
    /// Only the corner at infinity is split this often.
    const DEEPEST: u32 = 40;
}

impl Viewport {
    /// The signs by which x is multiplied.
    fn sides(&self) -> &'static [f64] {
        if self.mirror { &[1.0, -1.0] } else { &[1.0] }
    }

    fn pixel(&self, point: Vec2, side: f64) -> Vec2 {
        let Bounds { min, max } = self.window;
        Vec2::new(side * point.x - min.x, max.y - point.y) * (self.size / self.window.size())
    }

    /// Covers all that can be seen of the mesh with patches, one triangle after another.
    pub fn patches(&self, mesh: &Mesh, mut visit: impl FnMut(&Patch)) {
        for triangle in mesh.triangles.indices() {
            for &side in self.sides() {
                self.split(mesh, triangle, side, &mut visit);
            }
        }
    }

    /// Quarters a triangle until each piece is small or out of sight.
    fn split(&self, mesh: &Mesh, triangle: TriangleId, side: f64, visit: &mut impl FnMut(&Patch)) {
        let screen = Bounds::sized(Vec2::ZERO, self.size);
        let chart = mesh.chart(triangle);
        let pixel = |local| self.pixel(physical(mesh, triangle, chart.map(local).0), side);
        let mut pending = vec![(CORNERS, CORNERS.map(pixel), 0)];
        while let Some((corners, ends, depth)) = pending.pop() {
            let middles = SIDES.map(|[a, b]| corners[a].midpoint(corners[b]));
            let (locals, pixels) = (joined(corners, middles), joined(ends, middles.map(pixel)));
            let bowing = bowing(&pixels);
            // A piece that reaches infinity has no bounds.
            if bowing.is_finite() {
                let bounds = Bounds::from_iter(pixels).grown(bowing);
                if bounds.intersection(screen).is_none() {
                    continue;
                }
                if bounds.size().max_element() <= Patch::LARGEST {
                    visit(&Patch { triangle, locals, pixels, bowing });
                    continue;
                }
            }
            if depth < Patch::DEEPEST && pixels.iter().any(|pixel| pixel.is_finite()) {
                let quarter = |facet: [usize; 3]| {
                    (facet.map(|k| locals[k]), facet.map(|k| pixels[k]), depth + 1)
                };
                pending.extend(Patch::FACETS.map(quarter));
            }
        }
    }

    /// The edges that are `wanted`.
    pub fn edges(&self, mesh: &Mesh, wanted: impl Fn(EdgeId) -> bool) -> Vec<Segment> {
        let mut segments = Vec::new();
        for (id, edge) in mesh.edges.iter_enumerated().filter(|&(id, _)| wanted(id)) {
            let [a, b] = edge.vertices.map(|vertex| self.pixel(mesh.vertices[vertex], 1.0));
            let straight = edge.bulge.is_none() && !mesh.triangles[edge.triangles.0].exterior;
            // A curve is drawn in pieces of about three pixels.
            let pieces = if straight { 1 } else { (a.distance(b) / 3.0).clamp(8.0, 2000.0) as u32 };
            for &side in self.sides() {
                let line: Vec<Vec2> =
                    edge_points(mesh, id, pieces).map(|point| self.pixel(point, side)).collect();
                segments.extend(line.array_windows());
            }
        }
        segments
    }

    /// Thin layers, the border of the domain, and the edges between regions that are `distinct`.
    pub fn outlines(&self, mesh: &Mesh, distinct: impl Fn([RegionId; 2]) -> bool) -> Vec<Segment> {
        self.edges(mesh, |edge| {
            let edge = &mesh.edges[edge];
            let on_mirror = |vertex: VertexId| {
                self.mirror && mesh.vertices[vertex].x.abs() < 1e-9 * self.window.size().x
            };
            let (one, Some(other)) = edge.triangles else {
                return !edge.vertices.into_iter().all(on_mirror);
            };
            let regions = [one, other].map(|triangle| mesh.triangles[triangle].region);
            edge.seam.is_some_and(|seam| !mesh.seams[seam].layers.is_empty())
                || (regions[0] != regions[1] && distinct(regions))
        })
    }
}

/// Points that divide an edge into so many pieces, ends included.
pub fn edge_points(mesh: &Mesh, edge: EdgeId, pieces: u32) -> impl Iterator<Item = Vec2> {
    let triangle = mesh.edges[edge].triangles.0;
    let side = mesh.triangles[triangle].edges.iter().position(|&side| side == edge);
    let [from, to] = SIDES[side.expect("an edge is a side of its triangles")].map(|k| CORNERS[k]);
    let chart = mesh.chart(triangle);
    (0..=pieces).map(move |k| {
        physical(mesh, triangle, chart.map(from.lerp(to, f64::from(k) / f64::from(pieces))).0)
    })
}

/// The point of the plane that a point of a triangle stands for.
pub fn physical(mesh: &Mesh, triangle: TriangleId, point: Vec2) -> Vec2 {
    match mesh.exterior {
        Some(exterior) if mesh.triangles[triangle].exterior => exterior.invert(point),
        _ => point,
    }
}

fn joined([a, b, c]: [Vec2; 3], [d, e, f]: [Vec2; 3]) -> [Vec2; 6] {
    [a, b, c, d, e, f]
}

fn bowing(pixels: &[Vec2; 6]) -> f64 {
    let bow =
        |(k, [a, b]): (usize, [usize; 2])| pixels[3 + k].distance(pixels[a].midpoint(pixels[b]));
    SIDES.into_iter().enumerate().map(bow).sum()
}
