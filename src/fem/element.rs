//! Hierarchical shape functions on the reference triangle.
//!
//! They span the same polynomials as Lagrange's, but each order extends the one below. The
//! functions of the highest degree then show what the last order added, which estimates the error.

use std::sync::OnceLock;

use super::quadrature;
use crate::geometry::Vec2;
use crate::mesh::{BARYCENTRIC_GRADIENTS, CORNERS, SIDES, barycentric};
use crate::numeric::{gauss, legendre};

/// The polynomial degree of the elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Order(usize);

/// The most shape functions that an element has.
pub const MAX_SHAPES: usize = Order::HIGHEST.shapes();

/// One number for each shape function of an element.
pub type Local = [f64; MAX_SHAPES];

impl Order {
    pub const LINEAR: Self = Self(1);
    pub const QUADRATIC: Self = Self(2);
    pub const CUBIC: Self = Self(3);
    pub const HIGHEST: Self = Self(4);

    pub fn new(degree: usize) -> Option<Self> {
        (1..=Self::HIGHEST.0).contains(&degree).then_some(Self(degree))
    }

    pub const fn degree(self) -> usize {
        self.0
    }

    pub const fn shapes(self) -> usize {
        (self.0 + 1) * (self.0 + 2) / 2
    }

    /// What each shape function belongs to, and its degree: the corners first, then degree by
    /// degree the sides and the interior.
    pub(super) fn modes(self) -> impl Iterator<Item = (Support, usize)> + Clone {
        let of_degree = |degree: usize| {
            let supports = (0..3).map(Support::Side).chain((0..degree - 2).map(Support::Interior));
            supports.map(move |support| (support, degree))
        };
        (0..3).map(|corner| (Support::Corner(corner), 1)).chain((2..=self.0).flat_map(of_degree))
    }

    /// The shape functions at a reference point. Entries past `shapes()` are zero.
    pub(super) fn evaluate(self, local: Vec2) -> [Shape; MAX_SHAPES] {
        let values = barycentric(local);
        let lambda =
            [0, 1, 2].map(|k| Shape { value: values[k], gradient: BARYCENTRIC_GRADIENTS[k] });
        let mut shapes = [Shape::default(); MAX_SHAPES];
        for (shape, (support, degree)) in shapes.iter_mut().zip(self.modes()) {
            *shape = match support {
                Support::Corner(k) => lambda[k],
                Support::Side(k) => {
                    let [a, b] = SIDES[k].map(|corner| lambda[corner]);
                    a.times(b).times(b.minus(a).through(side_kernel(degree, b.value - a.value)))
                }
                Support::Interior(k) => {
                    let [a, b, c] = lambda;
                    let factor = |t: Shape, degree| {
                        let [value, slope, _] = legendre(degree, t.value);
                        t.through((value, slope))
                    };
                    let modulation =
                        factor(b.minus(a), k).times(factor(c.minus(a), degree - 3 - k));
                    a.times(b).times(c).times(modulation)
                }
            };
        }
        shapes
    }

    /// The quadrature over the triangle, or along one of its sides.
    pub(super) fn stencil(self, side: Option<usize>) -> &'static [Node] {
        static STENCILS: [OnceLock<[Vec<Node>; 4]>; Order::HIGHEST.0] =
            [const { OnceLock::new() }; Order::HIGHEST.0];
        let stencils = STENCILS[self.0 - 1].get_or_init(|| {
            let node = |(local, weight)| Node { local, weight, shapes: self.evaluate(local) };
            let along = |side| {
                let rule = gauss(self.0 + 1).into_iter();
                rule.map(|(s, weight)| node((point_on_side(side, s), weight))).collect()
            };
            // Two degrees more than a linear planar medium needs: for 1/r, curves and saturation.
            let area = quadrature::triangle(2 * self.0).into_iter().map(node).collect();
            [along(0), along(1), along(2), area]
        });
        &stencils[side.unwrap_or(3)]
    }
}

/// What a shape function belongs to: a corner, a side, or the interior, where the number tells
/// apart the functions of one degree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Support {
    Corner(usize),
    Side(usize),
    Interior(usize),
}

/// The reference point at the fraction `s` of a side.
pub(super) fn point_on_side(side: usize, s: f64) -> Vec2 {
    let [from, to] = SIDES[side];
    CORNERS[from].lerp(CORNERS[to], s)
}

/// Along a side, with t = 2 s - 1, its function of a degree is s (1 - s) times this polynomial,
/// given with its derivative. The derivatives of these functions are orthogonal.
pub(super) fn side_kernel(degree: usize, t: f64) -> (f64, f64) {
    let [_, slope, curvature] = legendre(degree - 1, t);
    (slope, curvature)
}

/// A function's value and its gradient in reference coordinates.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shape {
    pub gradient: Vec2,
    pub value: f64,
}

impl Shape {
    fn times(self, other: Self) -> Self {
        let gradient = self.gradient * other.value + other.gradient * self.value;
        Self { value: self.value * other.value, gradient }
    }

    fn minus(self, other: Self) -> Self {
        Self { value: self.value - other.value, gradient: self.gradient - other.gradient }
    }

    /// The chain rule, given the outer function's value and slope.
    fn through(self, (value, slope): (f64, f64)) -> Self {
        Self { value, gradient: self.gradient * slope }
    }
}

/// A quadrature point with the shape functions there.
pub(super) struct Node {
    pub local: Vec2,
    pub weight: f64,
    pub shapes: [Shape; MAX_SHAPES],
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn corner_functions_are_a_partition_of_unity() {
        let shapes = Order::HIGHEST.evaluate(Vec2::new(0.21, 0.43));
        assert!((shapes[..3].iter().map(|shape| shape.value).sum::<f64>() - 1.0).abs() < 1e-15);
        assert_eq!(shapes[..3].iter().map(|shape| shape.gradient).sum::<Vec2>(), Vec2::ZERO);
    }

    #[test]
    fn gradients_are_the_derivatives_of_the_values() {
        let (point, step) = (Vec2::new(0.21, 0.43), 1e-6);
        for direction in [Vec2::X, Vec2::Y] {
            let [before, here, after] =
                [-step, 0.0, step].map(|d| Order::HIGHEST.evaluate(point + d * direction));
            for k in 0..MAX_SHAPES {
                let slope = (after[k].value - before[k].value) / (2.0 * step);
                assert!((slope - here[k].gradient.dot(direction)).abs() < 1e-8, "function {k}");
            }
        }
    }

    #[test]
    fn a_side_sees_only_its_own_functions_and_those_of_its_ends() {
        for (side, ends) in SIDES.into_iter().enumerate() {
            let s = 0.3;
            let shapes = Order::HIGHEST.evaluate(point_on_side(side, s));
            for (shape, (support, degree)) in shapes.iter().zip(Order::HIGHEST.modes()) {
                let expected = match support {
                    Support::Corner(k) if k == ends[0] => 1.0 - s,
                    Support::Corner(k) if k == ends[1] => s,
                    Support::Side(k) if k == side => {
                        s * (1.0 - s) * side_kernel(degree, 2.0 * s - 1.0).0
                    }
                    _ => 0.0,
                };
                assert!((shape.value - expected).abs() < 1e-15, "{support:?} on side {side}");
            }
        }
    }

    #[test]
    fn each_order_extends_the_one_below() {
        for degree in 1..Order::HIGHEST.degree() {
            let (order, point) = (Order(degree), Vec2::new(0.1, 0.7));
            assert_eq!(order.modes().count(), order.shapes());
            let (low, high) = (order.evaluate(point), Order(degree + 1).evaluate(point));
            assert!((0..order.shapes()).all(|k| low[k].value == high[k].value));
        }
    }
}
