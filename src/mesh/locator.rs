//! Finds the triangle that holds a point.

use std::sync::OnceLock;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::{Mesh, TriangleId, barycentric};
use crate::geometry::Vec2;

/// How far outside a triangle, in barycentric coordinates, a point on its edge may seem to be.
/// Curved edges only approximate their curves.
const ON_EDGE: f64 = 1e-5;
/// A walk that takes more steps gives way to the index.
const MOST_STEPS: usize = 200;
/// How many of the nearest boxes are tried for a point that may be in none.
const NEAR_BOXES: usize = 4;
/// An edge leaves its chord by a quarter of its bulge's reach; this has some to spare.
const BULGE_MARGIN: f64 = 0.3;

type Index = RTree<GeomWithData<Rectangle<[f64; 2]>, TriangleId>>;

pub struct Locator<'a> {
    mesh: &'a Mesh,
    /// Of the real triangles, and of those of the exterior's image.
    indices: [OnceLock<Index>; 2],
}

/// A triangle, and a point in its reference coordinates.
type Place = (TriangleId, Vec2);

impl<'a> Locator<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        Self { mesh, indices: Default::default() }
    }

    /// Where a point of real space lies, unless that is outside the domain. Beyond the Kelvin
    /// circle it is the place of the point's image.
    pub fn locate(&self, point: Vec2) -> Option<Place> {
        if !point.is_finite() {
            return None;
        }
        let beyond =
            self.mesh.exterior.filter(|circle| point.distance(circle.centre) > circle.radius);
        let point = beyond.map_or(point, |circle| circle.invert(point));
        let candidates = self.index(beyond.is_some()).locate_all_at_point(point.to_array());
        let best = self.deepest(candidates.map(|candidate| candidate.data), point)?;
        (depth(best.1) > -ON_EDGE).then_some(clamped(best))
    }

    /// The place at or nearest to a point in mesh coordinates. It is quick if `hint` is near.
    pub fn nearest(&self, point: Vec2, exterior: bool, hint: TriangleId) -> Place {
        self.walk(point, exterior, hint).unwrap_or_else(|| {
            let index = self.index(exterior);
            let holding = index.locate_all_at_point(point.to_array());
            let near = index.nearest_neighbor_iter(point.to_array()).take(NEAR_BOXES);
            let best = self.deepest(holding.chain(near).map(|candidate| candidate.data), point);
            clamped(best.unwrap_or((TriangleId::new(0), Vec2::ZERO)))
        })
    }

    /// Steps from triangle to triangle towards the point, unless a border is in the way.
    fn walk(&self, point: Vec2, exterior: bool, mut id: TriangleId) -> Option<Place> {
        for _ in 0..MOST_STEPS {
            let triangle =
                self.mesh.triangles.get(id).filter(|found| found.exterior == exterior)?;
            let local = self.mesh.chart(id).invert(point);
            if depth(local) > -ON_EDGE {
                return Some(clamped((id, local)));
            }
            let lambda = barycentric(local);
            let neighbour = |side: usize| {
                let (first, second) = self.mesh.edges[triangle.edges[side]].triangles;
                let other = if first == id { second? } else { first };
                (lambda[side] < 0.0 && self.mesh.triangles[other].exterior == exterior)
                    .then_some((lambda[side], other))
            };
            id = (0..3).filter_map(neighbour).min_by(|a, b| a.0.total_cmp(&b.0))?.1;
        }
        None
    }

    /// The candidate that `point` is farthest inside, or least outside.
    fn deepest(&self, candidates: impl Iterator<Item = TriangleId>, point: Vec2) -> Option<Place> {
        let place = |triangle| {
            let chart = self.mesh.chart(triangle);
            let local = chart.invert(point);
            // Outside a curved triangle the inversion may stop anywhere.
            let (image, jacobian) = chart.map(local);
            let miss = image.distance(point) / jacobian.x_axis.length();
            (depth(local) - miss, (triangle, local))
        };
        let places = candidates.map(place).filter(|(depth, _)| depth.is_finite());
        places.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, place)| place)
    }

    fn index(&self, exterior: bool) -> &Index {
        self.indices[usize::from(exterior)].get_or_init(|| {
            let mesh = self.mesh;
            let members = mesh.triangles.iter_enumerated().filter(|(_, t)| t.exterior == exterior);
            let boxes = members.map(|(id, triangle)| {
                let [a, b, c] = triangle.vertices.map(|vertex| mesh.vertices[vertex]);
                let (low, high) = (a.min(b).min(c), a.max(b).max(c));
                let bulges =
                    triangle.edges.iter().filter_map(|&edge| mesh.edges[edge].bulge.as_ref());
                let reach: Vec2 =
                    bulges.map(|bulge| Vec2::new(bulge.reach(Vec2::X), bulge.reach(Vec2::Y))).sum();
                let margin = BULGE_MARGIN * reach + ON_EDGE * (high - low);
                let bounds = Rectangle::from_corners((low - margin).into(), (high + margin).into());
                GeomWithData::new(bounds, id)
            });
            RTree::bulk_load(boxes.collect())
        })
    }
}

/// The least barycentric coordinate, which is negative outside the triangle.
fn depth(local: Vec2) -> f64 {
    (1.0 - local.x - local.y).min(local.x).min(local.y)
}

fn clamped((triangle, local): Place) -> Place {
    let local = local.max(Vec2::ZERO);
    (triangle, local / (local.x + local.y).max(1.0))
}
