//! Awkward drawings, and meshes that the user fixes.

use std::f64::consts::PI;

use super::devices::{LINEAR, STEEL, c_core, plunger, wound};
use super::sketch::Sketch;
use super::{assert_alike, assert_near, force, has_warning, linkage, tightly};
use crate::fem::{Estimate, Order};
use crate::geometry::Affine;
use crate::physics::adapt::{Accuracy, Goal, Meshing, Refiner, Verdict};
use crate::physics::magnetic::model::Model;

/// The force on a body has to balance that on the rest, which is taken from other air.
#[track_caller]
fn assert_balanced(drawing: Sketch, iron: &str) {
    let device = wound(drawing, iron, 100.0, 10.0);
    let solution = device.with("[body.rest]\nregions = ['core', 'main', 'main_back']").solve();
    assert!(force(&solution, "mover").y > 0.0);
    assert_near(force(&solution, "mover"), -force(&solution, "rest"), 2e-3);
}

#[test]
fn a_wedge_of_one_degree_solves() {
    let tip = [30.0, -1.0 - 60.0 * 1f64.to_radians().tan()];
    assert_balanced(
        c_core(Sketch::planar(), 0.0).polygon("mover", &[[-30.0, -1.0], tip, [30.0, -1.0]]),
        LINEAR,
    );
}

#[test]
fn a_gap_of_a_micrometre_in_a_device_of_100_millimetres_solves() {
    let drawing = c_core(Sketch::planar(), 5e-4).rectangle("mover", [-32.0, 28.0], [-10.0, 0.0]);
    assert_balanced(drawing.moved(Affine::from_scale([2.0; 2].into())), LINEAR);
}

#[test]
fn a_round_wire_that_is_tangent_to_iron_solves() {
    let resting = |gap: f64| {
        let drawing = Sketch::planar()
            .rectangle("mover", [-20.0, 15.0], [-5.0, 0.0])
            .disc("main", [-8.0, 3.0 + gap], 3.0)
            .disc("main_back", [8.0, 3.0 + gap], 3.0);
        drawing.material("mover", LINEAR).coil("main", 1.0, 100.0).body("mover").solve()
    };
    assert_alike(&resting(0.0), &resting(1e-3), 2e-3);
}

#[test]
fn a_roller_that_is_tangent_to_a_pole_solves_if_it_saturates_and_else_says_why_not() {
    let drawing = c_core(Sketch::planar(), 0.0).disc("mover", [20.0, -5.0], 5.0);
    assert_balanced(drawing.clone(), STEEL);
    // Nearly ideal iron sends its flux through a neck that is nanometres high.
    let ideal = wound(drawing, "mu_r = 1e4", 100.0, 1.0).attempt(|_| {}).unwrap();
    assert!(!ideal.converged && has_warning(&ideal, "touch in a single point at (20, 0) mm"));
}

#[test]
fn a_magnet_whose_arc_lies_on_a_longer_arc_keeps_its_area() {
    let solution = Sketch::planar()
        .disc("rotor", [0.0; 2], 10.0)
        .sector("magnet", [0.0; 2], [10.0, 13.0], [17.0, 117.0])
        .material("rotor", LINEAR)
        .material("magnet", "base = 'N35'\nangle = 'radial'")
        .solve();
    assert_near(solution.regions["rotor"].area.unwrap(), PI * 1e-4, 1e-6);
    assert_near(solution.regions["magnet"].area.unwrap(), PI * 69e-6 / 3.6, 1e-6);
}

#[test]
fn an_enclosed_area_without_a_material_is_air() {
    let frame = c_core(Sketch::planar(), 0.0).rectangle("core", [-25.0, 25.0], [-10.0, 0.0]);
    let frame = wound(frame.rectangle("mover", [-3.0, 9.0], [2.0, 6.0]), LINEAR, 100.0, 1.0);
    let filled = frame.clone().rectangle("air", [-15.0, 15.0], [0.0, 20.0]);
    assert_alike(&frame.solve(), &filled.solve(), 1e-3);
}

#[test]
fn a_fixed_mesh_keeps_the_sizes_of_the_script_and_states_its_true_errors() {
    let device = plunger(LINEAR, 5.0).script("Mesh.MeshSizeMax = 2.5;");
    let exact = device.solve_with(tightly);
    for order in [Order::LINEAR, Order::QUADRATIC, Order::CUBIC] {
        let fixed = device.attempt(|options| {
            (options.accuracy.meshing, options.accuracy.order) =
                (Meshing::Fixed { scale: 1.0 }, Some(order));
        });
        let fixed = fixed.unwrap();
        assert_eq!(fixed.mesh.order, order.degree());
        assert_eq!(fixed.converged, !has_warning(&fixed, "the mesh is fixed"));

        let mesh = fixed.field.mesh();
        let outlines = mesh
            .edges
            .iter()
            .filter(|edge| edge.seam.is_some_and(|seam| !mesh.seams[seam].curves.is_empty()));
        let lengths = outlines
            .map(|edge| mesh.vertices[edge.vertices[0]].distance(mesh.vertices[edge.vertices[1]]));
        let longest = lengths.fold(0.0, f64::max);
        assert!((2e-3..3e-3).contains(&longest), "{longest}");

        let of_force = force(&fixed, "mover").distance(force(&exact, "mover"));
        let of_linkage = (linkage(&fixed) - linkage(&exact)).abs();
        for (error, stated) in [
            (of_force, fixed.bodies["mover"].force_error),
            (of_linkage, fixed.coils["main"].flux_linkage_error.unwrap()),
        ] {
            assert!(error <= 1.5 * stated, "{order:?}: {error} is stated as {stated}");
        }
    }
}

#[test]
fn an_error_that_is_no_number_meets_no_tolerance() {
    let problem = plunger(LINEAR, 5.0).problem();
    let mut refiner = Refiner::new(&problem, None, Accuracy::adaptive(1e-3)).unwrap();
    let model = Model::new(&problem, None, &refiner.mesh, Order::LINEAR, &[]).unwrap();
    let mut estimate = Estimate { total: f64::NAN, ..Estimate::zero(&refiner.mesh) };
    estimate.by_triangle[refiner.mesh.triangles.position(|triangle| triangle.exterior).unwrap()] =
        1.0;
    let goal = Goal::new("the force".into(), estimate, 1.0, 1.0);
    let Ok(Verdict::Missed(warning)) = refiner.judge(&model.space, &model.roughness, &[goal])
    else {
        panic!("the goal is not missed");
    };
    assert!(warning.to_string().contains("greatest in the open space"), "{warning}");
}
