//! Small problems built by hand, and measures of their meshes.

use std::f64::consts::{PI, TAU};

use super::*;
use crate::diagnostic::{Result, Span};
use crate::geometry::{Affine, Curve, CurveId, Drawing, DrawnCurve, Surface, Vec2};
use crate::problem::{
    Body, BodyId, Boundary, BoundaryId, Condition, Extent, LengthUnit, Material, MaterialId,
    Motion, Permeability, Placement, Problem, Region, RegionId, Symmetry,
};

mod domains;
mod meshes;

const PLANAR: Symmetry = Symmetry::Planar { depth: 1.0 };
const IRON: MaterialId = MaterialId::from_raw_unchecked(1);

fn empty(symmetry: Symmetry) -> Problem {
    let mut problem = Problem::new(symmetry, LengthUnit::METRE, Drawing::default());
    problem
        .materials
        .push(Material { permeability: Permeability::isotropic(1e3), ..Material::inert("iron") });
    problem
}

fn line(from: [f64; 2], to: [f64; 2]) -> Curve {
    Curve::Line { from: from.into(), to: to.into() }
}

fn polygon(corners: &[[f64; 2]]) -> Vec<Curve> {
    (0..corners.len()).map(|k| line(corners[k], corners[(k + 1) % corners.len()])).collect()
}

/// Its sides run bottom, right, top, left.
fn rectangle([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> Vec<Curve> {
    polygon(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]])
}

fn disc(centre: [f64; 2], radius: f64) -> Vec<Curve> {
    vec![Curve::circular(centre.into(), radius, 0.3, TAU)]
}

/// Its sides run outward, round, inward.
fn sector(radius: f64, angle: f64) -> Vec<Curve> {
    let arc = Curve::circular(Vec2::ZERO, radius, 0.0, angle);
    vec![line([0.0; 2], [radius, 0.0]), arc.clone(), line(arc.end().into(), [0.0; 2])]
}

fn draw(problem: &mut Problem, shape: Curve) -> CurveId {
    problem.drawing.curves.push(DrawnCurve { shape, sizes: [None; 2], span: Span::default() })
}

fn add(problem: &mut Problem, name: &str, material: MaterialId, outline: Vec<Curve>) -> RegionId {
    let outline = outline.into_iter().map(|shape| draw(problem, shape)).collect();
    let tag = problem.drawing.surfaces.len() as i64 + 1;
    let surface = problem.drawing.surfaces.push(Surface { tag, outline, span: Span::default() });
    problem.regions.push(Region::new(name, material, vec![surface]))
}

fn name_curves(problem: &mut Problem, curves: &[usize], condition: Condition) -> BoundaryId {
    let curves = curves.iter().map(|&k| CurveId::new(k)).collect();
    let name = format!("edge{}", problem.boundaries.len());
    problem.boundaries.push(Boundary { name, curves, condition, span: Span::default() })
}

/// Makes the drawing the domain.
fn enclose(problem: &mut Problem, default: Option<Condition>) {
    let default = default.map(|condition| name_curves(problem, &[], condition));
    problem.extent = Extent::Drawn { default, holes_are_outside: false, span: Span::default() };
}

fn make_body(problem: &mut Problem, region: RegionId, motion: Motion) -> BodyId {
    let (name, regions) = (problem.regions[region].name.clone(), vec![region]);
    let (motion, span) = (Some(motion), Span::default());
    problem.bodies.push(Body { name, regions, motion, pivot: Vec2::ZERO, inertia: None, span })
}

fn transform(problem: &mut Problem, map: Affine) {
    problem.drawing.curves.iter_mut().for_each(|curve| curve.shape = curve.shape.transformed(&map));
}

/// A pot solenoid, whose plunger closes its gap at position 20.
fn solenoid() -> (Problem, BodyId) {
    let mut problem = empty(Symmetry::Axisymmetric);
    let xs = [0.0, 30.0, 30.0, 10.5, 10.5, 25.0, 25.0, 10.0, 10.0, 0.0];
    let ys = [0.0, 0.0, 80.0, 80.0, 72.0, 72.0, 8.0, 8.0, 20.0, 20.0];
    let shell: Vec<[f64; 2]> = xs.into_iter().zip(ys).map(Into::into).collect();
    let copper = problem.materials.push(Material::inert("copper"));
    add(&mut problem, "shell", IRON, polygon(&shell));
    add(&mut problem, "winding", copper, rectangle([12.0, 10.0], [24.0, 70.0]));
    let plunger = add(&mut problem, "plunger", IRON, rectangle([0.0, 40.0], [10.0, 120.0]));
    let body = make_body(&mut problem, plunger, Motion::Slides(Vec2::NEG_Y));
    (problem, body)
}

fn mesher(problem: &Problem, placement: Option<Placement>, sizing: Sizing) -> Result<Mesher> {
    Mesher::new(problem, &Domain::new(problem, placement)?, sizing)
}

#[track_caller]
fn checked(mesher: &Mesher) -> Mesh {
    let mesh = mesher.mesh();
    mesh.check().unwrap();
    mesh
}

#[track_caller]
fn start_mesh(problem: &Problem) -> Mesh {
    checked(&mesher(problem, None, Sizing::Adaptive).unwrap())
}

/// The start mesh after some rounds of random requests.
#[track_caller]
fn refined_mesh(problem: &Problem, placement: Option<Placement>, seed: u64) -> Mesh {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut mesher = mesher(problem, placement, Sizing::Adaptive).unwrap();
    for _ in 0..2 {
        let mesh = checked(&mesher);
        let triangles =
            mesh.triangles.indices().filter(|_| random.f64() < 0.15).map(|id| (id, 0.5)).collect();
        let corners =
            mesh.corners.iter().filter(|_| random.f64() < 0.2).map(|&id| (id, 0.1)).collect();
        mesher.refine(&mesh, &Refinement { triangles, corners }).unwrap();
    }
    checked(&mesher)
}

fn area_where(mesh: &Mesh, wanted: impl Fn(&Triangle) -> bool) -> f64 {
    mesh.triangles
        .iter_enumerated()
        .filter(|(_, triangle)| wanted(triangle))
        .map(|(id, _)| mesh.area(id))
        .sum()
}

fn area_of(mesh: &Mesh, region: RegionId) -> f64 {
    area_where(mesh, |triangle| triangle.region == region && !triangle.exterior)
}

fn length_where(mesh: &Mesh, wanted: impl Fn(&Seam) -> bool) -> f64 {
    let edges =
        mesh.edges.iter().filter(|edge| edge.seam.is_some_and(|seam| wanted(&mesh.seams[seam])));
    edges
        .map(|edge| mesh.vertices[edge.vertices[0]].distance(mesh.vertices[edge.vertices[1]]))
        .sum()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "found {found}, expected {expected}"
    );
}

#[track_caller]
fn refusal(problem: &Problem, placement: Option<Placement>) -> String {
    Domain::new(problem, placement).unwrap_err().message().to_owned()
}
