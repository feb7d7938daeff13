//! The map from the reference triangle onto a triangle of the mesh.

use super::{Bulge, Mesh, TriangleId};
use crate::geometry::{Mat2, Vec2};

/// The two corners that each side joins. A side has the index of the corner opposite.
pub const SIDES: [[usize; 2]; 3] = [[1, 2], [0, 2], [0, 1]];
/// The corners of the reference triangle.
pub const CORNERS: [Vec2; 3] = [Vec2::ZERO, Vec2::X, Vec2::Y];
/// The gradients of the barycentric coordinates on the reference triangle.
pub const BARYCENTRIC_GRADIENTS: [Vec2; 3] = [Vec2::NEG_ONE, Vec2::X, Vec2::Y];

pub fn barycentric(local: Vec2) -> [f64; 3] {
    [1.0 - local.x - local.y, local.x, local.y]
}

/// An affine map, plus each curved side's bulge blended into the interior.
#[derive(Clone, Copy)]
pub struct Chart<'a> {
    origin: Vec2,
    linear: Mat2,
    bulges: [Option<&'a Bulge>; 3],
}

impl Mesh {
    #[inline]
    pub fn chart(&self, triangle: TriangleId) -> Chart<'_> {
        let triangle = &self.triangles[triangle];
        let corners = triangle.vertices.map(|vertex| self.vertices[vertex]);
        Chart::new(corners, triangle.edges.map(|edge| self.edges[edge].bulge.as_deref()))
    }
}

impl<'a> Chart<'a> {
    pub(super) fn new([a, b, c]: [Vec2; 3], bulges: [Option<&'a Bulge>; 3]) -> Self {
        Self { origin: a, linear: Mat2::from_cols(b - a, c - a), bulges }
    }

    pub fn is_affine(&self) -> bool {
        self.bulges.iter().all(Option::is_none)
    }

    /// The image of a reference point, and the Jacobian there.
    #[inline(always)]
    pub fn map(&self, local: Vec2) -> (Vec2, Mat2) {
        let (mut point, mut jacobian) = (self.origin + self.linear * local, self.linear);
        let lambda = barycentric(local);
        for (bulge, [a, b]) in self.bulges.iter().zip(SIDES) {
            let Some(bulge) = bulge else { continue };
            let (da, db) = (BARYCENTRIC_GRADIENTS[a], BARYCENTRIC_GRADIENTS[b]);
            let (profile, slope) = bulge.profile(lambda[b] - lambda[a]);
            let blend = lambda[a] * lambda[b];
            let (d_blend, d_t) = (lambda[a] * db + lambda[b] * da, blend * (db - da));
            point += blend * profile;
            jacobian.x_axis += profile * d_blend.x + slope * d_t.x;
            jacobian.y_axis += profile * d_blend.y + slope * d_t.y;
        }
        (point, jacobian)
    }

    /// The reference point that maps to `point`, by Newton's method. It is only approximate far
    /// outside a curved triangle.
    pub fn invert(&self, point: Vec2) -> Vec2 {
        const MOST_STEPS: usize = 8;
        const PRECISION: f64 = 1e-10;
        let mut local = self.linear.inverse() * (point - self.origin);
        if !self.is_affine() && barycentric(local).iter().all(|&lambda| lambda > -1.0) {
            for _ in 0..MOST_STEPS {
                let (image, jacobian) = self.map(local);
                let step = jacobian.inverse() * (point - image);
                local += step;
                if step.length_squared() < PRECISION * PRECISION {
                    break;
                }
            }
        }
        local
    }
}
