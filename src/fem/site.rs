//! What a quadrature point offers: the one place where planar, axisymmetric and open space differ.

use super::element::{Local, MAX_SHAPES, Node, Shape};
use super::vector::outer;
use crate::geometry::{Mat2, Vec2};
use crate::mesh::{
    BARYCENTRIC_GRADIENTS, CORNERS, Chart, EdgeId, Exterior, Mesh, SIDES, TriangleId,
};
use crate::problem::Symmetry;

/// A point is on the axis if its radius squared is below this share of its element's area.
const ON_AXIS: f64 = 1e-16;

/// The derivative D that takes a potential to its field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    /// Of a vector potential that is normal to the drawing.
    Curl,
    /// In axisymmetric open space it leaves out the gradient of Kelvin's factor, whose energy no
    /// quadrature could take. By parts, that is the integral of k u^2 / R over the Kelvin sphere.
    Gradient,
}

/// What a space's functions stand for.
#[derive(Clone, Copy, Debug)]
pub struct Formulation {
    pub symmetry: Symmetry,
    pub operator: Operator,
}

/// Somewhere to integrate: a triangle, or one of its sides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Patch {
    pub triangle: TriangleId,
    pub side: Option<usize>,
}

impl Patch {
    /// The side of a triangle that is one of its edges.
    pub fn side_of(mesh: &Mesh, triangle: TriangleId, edge: EdgeId) -> Self {
        Self { triangle, side: mesh.triangles[triangle].edges.iter().position(|&own| own == edge) }
    }

    /// The side that an edge is of its first triangle.
    pub fn along(mesh: &Mesh, edge: EdgeId) -> Self {
        Self::side_of(mesh, mesh.edges[edge].triangles.0, edge)
    }

    pub fn edge(self, mesh: &Mesh) -> Option<EdgeId> {
        self.side.map(|side| mesh.triangles[self.triangle].edges[side])
    }
}

impl From<TriangleId> for Patch {
    fn from(triangle: TriangleId) -> Self {
        Self { triangle, side: None }
    }
}

/// A potential u and its field D u; or their duals, which multiply v and D v in a weak form.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sample {
    pub value: f64,
    pub vector: Vec2,
}

impl Sample {
    pub fn of_value(value: f64) -> Self {
        Self { value, vector: Vec2::ZERO }
    }

    pub fn of_vector(vector: Vec2) -> Self {
        Self { value: 0.0, vector }
    }
}

/// The derivative of a medium's answer: `reaction` for the value, and a symmetric `tensor` for the
/// vector.
#[derive(Clone, Copy, Debug)]
pub struct Tangent {
    pub reaction: f64,
    pub tensor: Mat2,
}

impl Tangent {
    pub fn of_reaction(reaction: f64) -> Self {
        Self { reaction, tensor: Mat2::ZERO }
    }

    pub fn of_tensor(tensor: Mat2) -> Self {
        Self { reaction: 0.0, tensor }
    }

    /// The answer of a linear medium.
    pub fn apply(&self, field: Sample) -> Sample {
        Sample { value: self.reaction * field.value, vector: self.tensor * field.vector }
    }
}

/// A point of an element, with its shape functions.
pub struct Site<'a> {
    /// In real space, also for an element of the exterior's image.
    pub point: Vec2,
    /// In the reference triangle.
    pub local: Vec2,
    /// The volume, or on a side the surface, that the point stands for. For a point picked by
    /// hand it is 1.
    pub weight: f64,
    /// On a side, the outward unit normal.
    pub normal: Vec2,
    /// Takes a gradient in reference coordinates to real space.
    pub to_space: Mat2,
    /// The potential is `scale N`, and its field `from_gradient grad N + from_value N`.
    scale: f64,
    from_gradient: Mat2,
    from_value: Vec2,
    shapes: &'a [Shape],
}

/// Takes the reference triangle to one element in real space.
#[derive(Clone, Copy)]
pub(super) struct ElementMap<'a> {
    pub formulation: Formulation,
    pub chart: Chart<'a>,
    pub exterior: Option<&'a Exterior>,
}

/// What a site's weight measures.
#[derive(Clone, Copy)]
pub(super) enum Measure {
    /// With the weight of the quadrature rule.
    Volume(f64),
    /// With the side, and the weight of the rule.
    Side(usize, f64),
    Point,
}

impl ElementMap<'_> {
    #[inline(always)]
    pub fn site<'s>(&self, local: Vec2, measure: Measure, shapes: &'s [Shape]) -> Site<'s> {
        let Formulation { symmetry, operator } = self.formulation;
        let axisymmetric = symmetry == Symmetry::Axisymmetric;
        let (mut point, mut jacobian) = self.chart.map(local);
        let (mut scale, mut scale_gradient) = (1.0, Vec2::ZERO);
        if let Some(exterior) = self.exterior {
            // The element lies in the image, so its chart is followed by the inversion.
            let offset = point - exterior.centre;
            let (ray, ratio) = (offset.normalize(), exterior.radius / offset.length());
            let reflection = Mat2::IDENTITY - outer(ray) * 2.0;
            jacobian = reflection * jacobian * (ratio * ratio);
            point = exterior.invert(point);
            if axisymmetric {
                // Kelvin's factor R / distance, which leaves a smooth function in the image.
                scale = 1.0 / ratio;
                scale_gradient = -ray * (scale * scale / exterior.radius);
            }
        }

        let determinant = jacobian.determinant();
        let (a, b) = (jacobian.x_axis, jacobian.y_axis);
        let to_space = Mat2::from_cols(-b.perp(), a.perp()) * (1.0 / determinant);
        let gradient = to_space * scale;
        let turned =
            |sign: f64| Mat2::from_cols(gradient.x_axis.perp(), gradient.y_axis.perp()) * sign;
        let (from_gradient, from_value) = match operator {
            Operator::Gradient => (gradient, Vec2::ZERO),
            // B = (dA/dy, -dA/dx).
            Operator::Curl if !axisymmetric => (turned(-1.0), Vec2::ZERO),
            // B = (-dA/dz, dA/dr + A/r). On the axis A/r tends to dA/dr.
            Operator::Curl if point.x * point.x > ON_AXIS * determinant.abs() => {
                (turned(1.0), scale_gradient.perp() + Vec2::new(0.0, scale / point.x))
            }
            Operator::Curl => (Mat2::from_diagonal(Vec2::new(0.0, 2.0)) * turned(1.0), Vec2::ZERO),
        };

        let (weight, normal) = match measure {
            Measure::Volume(weight) => {
                (weight * determinant.abs() * symmetry.sweep(point), Vec2::ZERO)
            }
            Measure::Side(side, weight) => {
                let [from, to] = SIDES[side];
                let length = (jacobian * (CORNERS[to] - CORNERS[from])).length();
                let inward = to_space * BARYCENTRIC_GRADIENTS[side];
                (weight * length * symmetry.sweep(point), -inward.normalize())
            }
            Measure::Point => (1.0, Vec2::ZERO),
        };
        Site { point, local, weight, normal, to_space, scale, from_gradient, from_value, shapes }
    }
}

/// The quadrature points of a patch. It is no `Map`, whose `next` the compiler declines to inline.
pub struct Sites<'a> {
    pub(super) map: ElementMap<'a>,
    pub(super) nodes: std::slice::Iter<'static, Node>,
    pub(super) side: Option<usize>,
    pub(super) shapes: usize,
}

impl Iterator for Sites<'_> {
    type Item = Site<'static>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let node = self.nodes.next()?;
        let measure =
            self.side.map_or(Measure::Volume(node.weight), |side| Measure::Side(side, node.weight));
        Some(self.map.site(node.local, measure, &node.shapes[..self.shapes]))
    }
}

impl Site<'_> {
    /// The potential and its field, from an element's coefficients.
    #[inline(always)]
    pub fn sample(&self, coefficients: &Local) -> Sample {
        let (mut value, mut gradient) = (0.0, Vec2::ZERO);
        for (shape, &coefficient) in self.shapes.iter().zip(coefficients) {
            value += coefficient * shape.value;
            gradient += coefficient * shape.gradient;
        }
        let vector = self.from_gradient * gradient + self.from_value * value;
        Sample { value: self.scale * value, vector }
    }

    /// Adds `weight (dual.value v + dual.vector . D v)` for each shape function v.
    #[inline(always)]
    pub fn test(&self, dual: Sample, load: &mut Local) {
        let on_gradient = self.from_gradient.transpose() * dual.vector * self.weight;
        let on_value = (self.scale * dual.value + self.from_value.dot(dual.vector)) * self.weight;
        for (shape, entry) in self.shapes.iter().zip(load) {
            *entry += on_value * shape.value + on_gradient.dot(shape.gradient);
        }
    }

    /// Adds this point's share to the element's matrix.
    #[inline(always)]
    pub(super) fn stiffen<const N: usize>(&self, tangent: &Tangent, matrix: &mut [[f64; N]; N]) {
        const { assert!(N <= MAX_SHAPES) };
        let (mut x, mut y) = ([0.0; N], [0.0; N]);
        for (k, shape) in self.shapes[..N].iter().enumerate() {
            let vector = self.from_gradient * shape.gradient + self.from_value * shape.value;
            (x[k], y[k]) = (vector.x, vector.y);
        }
        // Whole rows cost less than half ones: they vectorise.
        let tensor = tangent.tensor * self.weight;
        for (k, row) in matrix.iter_mut().enumerate() {
            let flux = tensor * Vec2::new(x[k], y[k]);
            for ((entry, x), y) in row.iter_mut().zip(x).zip(y) {
                *entry += flux.x * x + flux.y * y;
            }
        }
        if tangent.reaction != 0.0 {
            let reaction = tangent.reaction * self.weight * self.scale * self.scale;
            for (row, test) in matrix.iter_mut().zip(self.shapes) {
                for (entry, trial) in row.iter_mut().zip(self.shapes) {
                    *entry += reaction * test.value * trial.value;
                }
            }
        }
    }
}
