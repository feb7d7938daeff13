//! The residual is the gradient of the energy, and the tangent that of the residual.

use std::sync::Arc;

use super::assert_near;
use super::devices::{LINEAR, STEEL};
use super::sketch::Sketch;
use crate::fem::{Order, dot};
use crate::geometry::Vec2;
use crate::mesh::{Domain, Mesher, Sizing};
use crate::physics::magnetic::energy::Energies;
use crate::physics::magnetic::model::Model;
use crate::problem::{Permeability, Problem};

/// A block of the material on a layer, beside a coil that drives it to the knee.
fn block(sketch: Sketch, material: &str) -> Problem {
    sketch
        .rectangle("block", [5.0, 10.0], [0.0, 20.0])
        .rectangle("core", [5.0, 10.0], [-5.0, 0.0])
        .curve("face", &[[5.0, 0.0], [10.0, 0.0]])
        .disc("main", [16.0, 10.0], 4.0)
        .material("block", material)
        .material("core", LINEAR)
        .coil("main", 1.0, 2e4)
        .with("[layer.plating]\ncurves = 'face'\nthickness = 0.3")
        .problem()
}

fn assert_consistent(problem: &Problem) {
    let domain = Domain::new(problem, None).unwrap();
    let mesh = Arc::new(Mesher::new(problem, &domain, Sizing::Adaptive).unwrap().mesh());
    let mut model = Model::new(problem, None, &mesh, Order::QUADRATIC, &[]).unwrap();
    let mut field = model.guess(None);
    model.settle(&mut field, 1e-2).unwrap();

    let mut rng = fastrand::Rng::with_seed(1);
    let direction: Vec<f64> =
        field.potential.unknowns().iter().map(|a| a * (1.0 + 0.1 * rng.f64())).collect();
    let (step, no_load) = (1e-6, model.space.zero_load());
    let [behind, ahead] = [-step, step].map(|step| {
        let mut moved = field.clone();
        moved.potential.add_scaled(step, &direction);
        (Energies::of(problem, &moved).energy(), model.system.residual(&moved.potential, &no_load))
    });
    let residual = model.system.linearise(&field.potential, &no_load);
    assert_near(dot(&residual, &direction), (ahead.0 - behind.0) / (2.0 * step), 1e-6);

    let image = model.system.solver.matrix().times(&direction);
    let slopes =
        ahead.1.iter().zip(&behind.1).map(|(ahead, behind)| (ahead - behind) / (2.0 * step));
    let misfit: Vec<f64> = slopes.zip(&image).map(|(slope, image)| slope - image).collect();
    assert!(dot(&misfit, &misfit) <= 1e-10 * dot(&image, &image), "{:?}", problem.materials);
}

#[test]
fn every_law_is_the_derivative_of_its_energy() {
    let materials = [
        "mu_r = [300, 4]\nangle = 25",
        STEEL,
        &format!("{STEEL}\nlamination = {{ fill = 0.9, normal = 20 }}"),
        "base = 'N42'\nangle = 'radial'",
        "bh = [[-1.3e5, 0], [-1e5, 0.7], [-5e4, 0.95], [0, 1.05]]\nangle = 60",
        "equivalent_layer = { of = 'air', stretch = 5, normal = 'x' }",
    ];
    for sketch in [Sketch::planar(), Sketch::axisymmetric()] {
        for material in materials {
            assert_consistent(&block(sketch.clone(), material));
        }
    }
    let mut problem = block(Sketch::axisymmetric(), "mu_r = 2");
    let material = problem.materials.iter_mut().find(|material| material.name == "block").unwrap();
    material.permeability = Permeability::InverseSquare { centre: Vec2::ZERO, strength: 1e-3 };
    assert_consistent(&problem);
}
