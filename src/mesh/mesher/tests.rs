//! The limit on the walls' edges. The meshes themselves are tested in `mesh/tests/`.

use std::f64::consts::TAU;

use super::*;
use crate::diagnostic::Span;
use crate::geometry::{Curve, Drawing, DrawnCurve, Surface};
use crate::problem::{Material, Region, Symmetry};

/// 500 discs with radii from 10 to 10.1, each of whose circles starts a radian after the last.
fn nested_discs() -> Problem {
    let mut drawing = Drawing::default();
    for tag in 0..500 {
        let k = f64::from(tag);
        let shape = Curve::circular(Vec2::ZERO, 10.0 + 2e-4 * k, k, TAU);
        let curve =
            drawing.curves.push(DrawnCurve { shape, sizes: [None; 2], span: Span::default() });
        drawing.surfaces.push(Surface {
            tag: tag.into(),
            outline: vec![curve],
            span: Span::default(),
        });
    }
    let surfaces = drawing.surfaces.indices();
    let mut problem = Problem::new(Symmetry::Planar { depth: 1.0 }, LengthUnit::METRE, drawing);
    for surface in surfaces {
        let material = problem.materials.push(Material::inert("film"));
        problem.regions.push(Region::new("disc", material, vec![surface]));
    }
    problem
}

#[test]
fn circles_that_split_each_other_too_often_are_refused() {
    let problem = nested_discs();
    let domain = Domain::new(&problem, None).unwrap();
    let error = Mesher::new(&problem, &domain, Sizing::Adaptive).map(drop).unwrap_err();
    assert!(error.message().contains("more than 1000000 edges"), "{error}");
    assert!((9.99..10.11).contains(&Vec2::from(error.location().unwrap()).length()));
}
