//! The kernel alone: measures, patch tests, rates of convergence and singular systems.

use std::f64::consts::PI;
use std::path::Path;
use std::sync::Arc;

use super::{
    Constraints, Field, Formulation, Medium, Operator, Order, Patch, Sample, Site, Space, System,
    Tangent,
};
use crate::geometry::{Mat2, Vec2};
use crate::input::{Files, load_from};
use crate::mesh::{Domain, EdgeId, Mesh, Mesher, Sizing};
use crate::problem::Symmetry;

const PLANAR: Symmetry = Symmetry::Planar { depth: 1.0 };
const FORMULATIONS: [Formulation; 4] = [
    Formulation { symmetry: PLANAR, operator: Operator::Curl },
    Formulation { symmetry: PLANAR, operator: Operator::Gradient },
    Formulation { symmetry: Symmetry::Axisymmetric, operator: Operator::Curl },
    Formulation { symmetry: Symmetry::Axisymmetric, operator: Operator::Gradient },
];

const TRIANGLE: &str = "Line(2) = {2, 3};";
const QUARTER_DISC: &str = "Circle(2) = {2, 1, 3};";

/// The shape between the origin, (1, 0) and (0, 1).
fn mesh(far_side: &str, size: f64) -> Arc<Mesh> {
    let text = format!(
        "/* problem\nsymmetry = 'axisymmetric'\nunit = 'm'\nboundary.default = 'flux-parallel'\n*/
        Point(1) = {{0, 0, 0, {size}}}; Point(2) = {{1, 0, 0, {size}}}; Point(3) = {{0, 1, 0, {size}}};
        Line(1) = {{1, 2}}; {far_side} Line(3) = {{3, 1}};
        Curve Loop(1) = {{1:3}}; Plane Surface(1) = {{1}}; Physical Surface(\"air\") = {{1}};"
    );
    let problem = load_from(Files::Memory(&[("a.geo", &text)]), Path::new("a.geo"), &[]).unwrap();
    let domain = Domain::new(&problem, None).unwrap();
    Arc::new(Mesher::new(&problem, &domain, Sizing::Fixed { scale: 1.0 }).unwrap().mesh())
}

fn border(mesh: &Mesh) -> Vec<EdgeId> {
    mesh.edges.indices().filter(|&edge| mesh.edges[edge].triangles.1.is_none()).collect()
}

fn orders() -> impl Iterator<Item = Order> {
    (1..).map_while(Order::new)
}

struct Uniform(Tangent);

impl Medium for Uniform {
    fn respond(&self, _: Patch, _: &Site, field: Sample) -> (Sample, Tangent) {
        (self.0.apply(field), self.0)
    }
}

/// Solves for a potential, given with its gradient, from its load and its values on the border.
/// Returns the relative error of its field.
fn error_of(
    mesh: &Arc<Mesh>,
    order: Order,
    formulation: Formulation,
    potential: impl Fn(Vec2) -> (f64, Vec2),
) -> f64 {
    let exact = |point: Vec2| {
        let (value, slope) = potential(point);
        let vector = match (formulation.operator, formulation.symmetry) {
            (Operator::Gradient, _) => slope,
            (Operator::Curl, Symmetry::Planar { .. }) => Vec2::new(slope.y, -slope.x),
            (Operator::Curl, Symmetry::Axisymmetric) => {
                Vec2::new(-slope.y, slope.x + value / point.x)
            }
        };
        Sample { value, vector }
    };
    let law = Tangent { reaction: 2.0, tensor: Mat2::from_cols_array(&[2.0, 0.5, 0.5, 1.0]) };
    let constraints = Constraints { edges: border(mesh), ..Constraints::default() };
    let space = Arc::new(Space::new(Arc::clone(mesh), order, formulation, &constraints));
    let (mut field, mut load) = (Field::zero(Arc::clone(&space)), space.zero_load());
    for &edge in &constraints.edges {
        field.set_along(edge, |point| potential(point).0);
    }
    for triangle in mesh.triangles.indices() {
        space.add_load(triangle, &mut load, |site| law.apply(exact(site.point)));
    }
    assert!(System::new(Uniform(law), &field).solve(&mut field, &load, 1e-9).unwrap().converged);

    let (mut error, mut norm) = (0.0, 0.0);
    for (site, sample) in mesh.triangles.indices().flat_map(|triangle| field.samples(triangle)) {
        let exact = exact(site.point).vector;
        error += site.weight * sample.vector.distance_squared(exact);
        norm += site.weight * exact.length_squared();
    }
    (error / norm).sqrt()
}

#[test]
fn weights_and_normals_measure_a_curved_body() {
    let mesh = mesh(QUARTER_DISC, 0.3);
    for (formulation, volume, dimensions) in
        [(FORMULATIONS[0], PI / 4.0, 2.0), (FORMULATIONS[2], 2.0 * PI / 3.0, 3.0)]
    {
        let space =
            Space::new(Arc::clone(&mesh), Order::CUBIC, formulation, &Constraints::default());
        let inside = mesh.triangles.indices().flat_map(|triangle| space.sites(triangle));
        assert!((inside.map(|site| site.weight).sum::<f64>() - volume).abs() < 1e-8);
        // Gauss's theorem, for the position vector.
        let around =
            border(&mesh).into_iter().flat_map(|edge| space.sites(Patch::along(&mesh, edge)));
        let outflow: f64 = around.map(|site| site.weight * site.normal.dot(site.point)).sum();
        assert!((outflow - dimensions * volume).abs() < 1e-8);
    }
}

#[test]
fn each_order_reproduces_the_polynomials_of_its_degree() {
    let mesh = mesh(TRIANGLE, 0.2);
    for (order, formulation) in orders().flat_map(|order| FORMULATIONS.map(|each| (order, each))) {
        let (power, tilt) = (order.degree() as i32 - 1, Vec2::new(0.7, -1.3));
        let error = error_of(&mesh, order, formulation, |point| {
            let base = 2.0 + tilt.dot(point);
            let inner = tilt * (point.x * f64::from(power) * base.powi(power - 1));
            (point.x * base.powi(power), Vec2::X * base.powi(power) + inner)
        });
        assert!(error < 1e-10, "{order:?} {formulation:?}: {error}");
    }
}

#[test]
fn the_error_falls_at_the_rate_of_each_order_on_straight_and_curved_meshes() {
    let wave = |Vec2 { x, y }| {
        let ((sin, cos), growth) = ((3.0 * x).sin_cos(), (2.0 * y).exp());
        (sin * growth, Vec2::new(3.0 * cos, 2.0 * sin) * growth)
    };
    for shape in [TRIANGLE, QUARTER_DISC] {
        let meshes = [0.1, 0.03].map(|size| mesh(shape, size));
        let refinement =
            (meshes[1].triangles.len() as f64 / meshes[0].triangles.len() as f64).sqrt();
        for (order, formulation) in
            orders().flat_map(|order| FORMULATIONS.map(|each| (order, each)))
        {
            let [coarse, fine] =
                meshes.each_ref().map(|mesh| error_of(mesh, order, formulation, wave));
            let (rate, degree) = ((coarse / fine).log(refinement), order.degree() as f64);
            assert!((rate - degree).abs() < 0.2, "{shape} {order:?} {formulation:?}: rate {rate}");
            // The wave turns by 3 h = 0.09 in an element, and Taylor's remainder is that to the
            // degree.
            assert!(fine < 0.5 * 0.09f64.powf(degree), "{shape} {order:?} {formulation:?}: {fine}");
        }
    }
}

#[test]
fn a_field_carries_over_to_another_mesh() {
    let space = |size| {
        let (mesh, free) = (mesh(TRIANGLE, size), Constraints::default());
        Arc::new(Space::new(mesh, Order::CUBIC, FORMULATIONS[0], &free))
    };
    let quadratic = |point: Vec2| point.x * (1.0 - 3.0 * point.y) + point.y * point.y;
    let (mut first, mut second) = (Field::zero(space(0.4)), Field::zero(space(0.15)));
    for edge in first.space.mesh.edges.indices() {
        first.set_along(edge, quadratic);
    }
    second.follow(&first);
    for (site, sample) in second.space.mesh.triangles.indices().flat_map(|id| second.samples(id)) {
        assert!((sample.value - quadratic(site.point)).abs() < 1e-9);
    }
}

#[test]
fn a_singular_or_indefinite_system_is_an_error() {
    // Nothing holds the potential, and the load has no way out.
    let mesh = mesh(TRIANGLE, 0.2);
    for (order, conductivity) in
        orders().flat_map(|order| [1.0, 0.0, -1.0].map(|each| (order, each)))
    {
        let space = Space::new(Arc::clone(&mesh), order, FORMULATIONS[1], &Constraints::default());
        let mut load = space.zero_load();
        for triangle in mesh.triangles.indices() {
            space.add_load(triangle, &mut load, |_| Sample::of_value(1.0));
        }
        let mut field = Field::zero(Arc::new(space));
        let medium = Uniform(Tangent::of_tensor(Mat2::IDENTITY * conductivity));
        let outcome = System::new(medium, &field).solve(&mut field, &load, 1e-6);
        assert!(outcome.is_err(), "{order:?} {conductivity}: {outcome:?}");
    }
}
