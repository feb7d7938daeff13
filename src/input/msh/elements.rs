//! Gmsh's element types, and the curves that their edges follow.

use crate::geometry::{Curve, Vec2};

/// An element lists its corners, then the nodes within each edge in turn, then its inner nodes.
#[derive(Clone, Copy)]
pub struct Shape {
    pub corners: usize,
    pub order: usize,
    pub nodes: usize,
}

/// The type numbers of orders 1 to 10.
const LINES: [i64; 10] = [1, 8, 26, 27, 28, 62, 63, 64, 65, 66];
const TRIANGLES: [i64; 10] = [2, 9, 21, 23, 25, 42, 43, 44, 45, 46];
const HOLLOW_TRIANGLES: [i64; 10] = [2, 9, 20, 22, 24, 52, 53, 54, 55, 56];
const QUADRANGLES: [i64; 10] = [3, 10, 36, 37, 38, 47, 48, 49, 50, 51];
const HOLLOW_QUADRANGLES: [i64; 10] = [3, 16, 39, 40, 41, 57, 58, 59, 60, 61];
const POINT: i64 = 15;

impl Shape {
    /// Nothing for a volume, or for any other type that has no place in a plane.
    pub fn of_type(number: i64) -> Option<Self> {
        let family = |numbers: &[i64], corners, nodes: fn(usize) -> usize| {
            let order = 1 + numbers.iter().position(|&known| known == number)?;
            Some(Self { corners, order, nodes: nodes(order) })
        };
        family(&TRIANGLES, 3, |p| (p + 1) * (p + 2) / 2)
            .or_else(|| family(&LINES, 2, |p| p + 1))
            .or_else(|| family(&[POINT], 1, |_| 1))
            .or_else(|| family(&QUADRANGLES, 4, |p| (p + 1) * (p + 1)))
            .or_else(|| family(&HOLLOW_TRIANGLES, 3, |p| 3 * p))
            .or_else(|| family(&HOLLOW_QUADRANGLES, 4, |p| 4 * p))
    }

    pub fn dimension(self) -> usize {
        self.corners.min(3) - 1
    }

    /// The two ends of each edge, and the nodes between them.
    pub fn edges(self, nodes: &[i64]) -> impl Iterator<Item = ([i64; 2], &[i64])> {
        let count = if self.dimension() == 2 { self.corners } else { self.dimension() };
        (0..count).map(move |k| {
            let within = &nodes[self.corners + k * (self.order - 1)..][..self.order - 1];
            ([nodes[k], nodes[(k + 1) % self.corners]], within)
        })
    }
}

/// The polynomial that passes through the points at equal steps of its parameter.
pub fn interpolate(points: &[Vec2]) -> Curve {
    let degree = points.len() - 1;
    let mut controls = vec![points[0]; points.len()];
    for (j, point) in points.iter().enumerate() {
        // Lagrange's polynomial for point j, multiplied out in Bernstein's form.
        let mut basis = vec![1.0];
        for k in (0..=degree).filter(|&k| k != j) {
            let [at_0, at_1] = [0, degree].map(|x| (x as f64 - k as f64) / (j as f64 - k as f64));
            let mut product = vec![0.0; basis.len() + 1];
            for (i, coefficient) in basis.iter().enumerate() {
                product[i] += (basis.len() - i) as f64 / basis.len() as f64 * coefficient * at_0;
                product[i + 1] += (i + 1) as f64 / basis.len() as f64 * coefficient * at_1;
            }
            basis = product;
        }
        for (control, weight) in controls.iter_mut().zip(basis) {
            *control += weight * (point - points[0]);
        }
    }
    controls[degree] = points[degree];
    Curve::Bezier(controls)
}
