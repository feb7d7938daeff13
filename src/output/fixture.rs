//! A small problem and mesh for the tests of the outputs.

use std::f64::consts::TAU;

use crate::diagnostic::Span;
use crate::geometry::{Drawing, Group, Vec2};
use crate::mesh::{Bulge, Edge, Exterior, Mesh, SIDES, Seam, Triangle};
use crate::problem::{LengthUnit, Material, Problem, Region, Symmetry};

pub const RADIUS: f64 = 0.01;
pub const SECTORS: usize = 16;

/// A rod, physical surface 7, whose rim is physical curve 3 and also bounds the exterior.
pub fn rod() -> (Problem, Mesh) {
    fn group<Id: From<usize>>(tag: i64, name: &str) -> Vec<Group<Id>> {
        vec![Group { tag, name: Some(name.into()), members: vec![0.into()], span: Span::default() }]
    }
    let drawing = Drawing {
        surface_groups: group(7, "rod"),
        curve_groups: group(3, "\"rim\""),
        ..Drawing::default()
    };
    let mut problem =
        Problem::new(Symmetry::Planar { depth: 1.0 }, LengthUnit::named("mm").unwrap(), drawing);
    let metal = problem.materials.push(Material::inert("metal"));
    let rod = problem.regions.push(Region::new("rod", metal, vec![0.into()]));

    let mut mesh = Mesh::default();
    mesh.vertices
        .extend((0..SECTORS).map(|k| RADIUS * Vec2::from_angle(TAU * k as f64 / SECTORS as f64)));
    let [centre, infinity] = [(); 2].map(|()| mesh.vertices.push(Vec2::ZERO));
    mesh.exterior = Some(Exterior { centre: Vec2::ZERO, radius: RADIUS, infinity });
    let rim = mesh.seams.push(Seam { curves: vec![0.into()], ..Seam::default() });
    for (hub, region) in [(centre, rod), (infinity, Problem::SURROUNDINGS)] {
        for k in 0..SECTORS {
            let mut vertices = [k.into(), ((k + 1) % SECTORS).into(), hub];
            vertices.sort();
            let triangle = mesh.triangles.next_idx();
            let edges = SIDES.map(|side| {
                let ends = side.map(|corner| vertices[corner]);
                if let Some(edge) = mesh.edges.position(|edge| edge.vertices == ends) {
                    mesh.edges[edge].triangles.1 = Some(triangle);
                    return edge;
                }
                let middle = mesh.vertices[ends[0]].midpoint(mesh.vertices[ends[1]]);
                let rise = RADIUS * middle.normalize() - middle;
                let seam = (ends[1] != hub).then_some(rim);
                let bulge =
                    seam.map(|_| Box::new(Bulge([4.0 * rise, Vec2::ZERO, Vec2::ZERO, Vec2::ZERO])));
                mesh.edges.push(Edge { vertices: ends, triangles: (triangle, None), seam, bulge })
            });
            mesh.triangles.push(Triangle { vertices, edges, region, exterior: hub == infinity });
        }
    }
    (problem, mesh)
}
