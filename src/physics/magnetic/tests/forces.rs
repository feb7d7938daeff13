//! Forces on every kind of body, by every method.

use std::f64::consts::TAU;

use super::devices::{LINEAR, STEEL, c_core, pot, relay, toroid, wound};
use super::sketch::Sketch;
use super::{assert_near, force, linkage};
use crate::geometry::{Affine, Vec2};
use crate::physics::Solution;
use crate::problem::{BodyId, MU_0, Placement};

#[track_caller]
fn assert_three_methods_agree(solution: &Solution, body: &str) {
    let checks = solution.bodies[body].checks.as_ref().unwrap();
    assert_near(checks.coenergy.unwrap(), force(solution, body), 1e-3);
    assert_near(checks.contour, force(solution, body), 1e-2);
}

fn slug_in_coil(bore: f64) -> Sketch {
    Sketch::axisymmetric()
        .rectangle("slug", [0.0, 8.0], [5.0, 35.0])
        .rectangle("main", [bore, 20.0], [-15.0, 15.0])
        .material("slug", STEEL)
        .coil("main", 1000.0, 20.0)
        .body("slug")
        .body("main")
}

#[test]
fn a_saturated_slug_and_its_coil_pull_each_other_equally_and_only_along_the_axis() {
    let solution = slug_in_coil(10.0).solve_with(|options| options.check_forces = true);
    let pull = force(&solution, "slug");
    assert!(pull.x == 0.0 && pull.y < 0.0);
    assert_near(force(&solution, "main"), -pull, 2e-3);
    assert_three_methods_agree(&solution, "slug");
    assert_three_methods_agree(&solution, "main");
}

#[test]
fn a_coil_that_is_flush_with_iron_has_its_own_force() {
    let [flush, clear] = [8.0, 8.001].map(|bore| slug_in_coil(bore).solve());
    assert_near(force(&flush, "main"), -force(&flush, "slug"), 2e-3);
    assert_near(force(&flush, "slug"), force(&clear, "slug"), 2e-3);
}

#[test]
fn three_methods_give_one_planar_force() {
    let solution = relay(STEEL, 2.0, 30.0).solve_with(|options| options.check_forces = true);
    assert_three_methods_agree(&solution, "mover");
}

fn magnet_on_steel(gap: f64) -> Solution {
    Sketch::planar()
        .rectangle("magnet", [-5.0, 5.0], [gap, gap + 5.0])
        .rectangle("plate", [-9.0, 20.0], [-4.0, 0.0])
        .material("magnet", "base = 'N42'\nangle = 90")
        .material("plate", STEEL)
        .body("magnet")
        .body("plate")
        .solve()
}

#[test]
fn a_magnet_and_steel_with_sharp_corners_have_no_net_force_or_torque() {
    let solution = magnet_on_steel(1.0);
    assert_near(force(&solution, "magnet"), -force(&solution, "plate"), 2e-3);
    assert_near(solution.bodies["magnet"].torque, -solution.bodies["plate"].torque, 2e-3);
}

#[test]
fn a_magnet_that_is_flush_with_steel_has_the_force_of_a_vanishing_gap() {
    let (flush, clear) = (magnet_on_steel(0.0), magnet_on_steel(2e-4));
    assert_near(force(&flush, "magnet"), force(&clear, "magnet"), 3e-3);
    assert_near(force(&flush, "plate"), -force(&clear, "magnet"), 3e-3);
}

#[test]
fn the_halves_of_a_ring_hold_together_by_the_stress_in_the_cut() {
    let solution = toroid(LINEAR, 0.0, 50.0).solve();
    let exact = MU_0 * (1000.0 * 50.0 / TAU).powi(2) * (1.0 / 0.01 - 1.0 / 0.02);
    assert_near(force(&solution, "mover"), [0.0, -exact], 1e-3);
}

#[test]
fn the_inductance_rises_steadily_to_that_of_no_gap() {
    let [wide, micrometre, none] =
        [1.0, 1e-3, 0.0].map(|gap| linkage(&toroid(LINEAR, gap, 1.0).solve()));
    assert!(wide < micrometre && micrometre < none);
    // At the radius r the iron is as good as 2 pi r / 1000 of air, to which two gaps are added.
    let ring =
        |gap: f64| 1000.0 * MU_0 / TAU * ((0.02 * TAU + 2e3 * gap) / (0.01 * TAU + 2e3 * gap)).ln();
    assert_near(none - micrometre, ring(0.0) - ring(1e-6), 2e-2);
}

#[test]
fn a_body_that_is_moved_or_turned_is_as_if_drawn_there() {
    let device = |mover: Sketch, angle: f64| {
        c_core(mover, 8.0)
            .material("core", LINEAR)
            .material("mover", format!("mu_r = [500, 5]\nangle = {angle}"))
            .coil("main", 100.0, 10.0)
            .body("mover")
    };
    let bar = Sketch::planar().rectangle("mover", [-30.0, 30.0], [-10.0, 0.0]);
    for (keys, position, pivot, turn) in [
        ("direction = [3, 4]", 5e-3, Vec2::new(3.0, 4.0), 0.0),
        ("rotates = true", 0.2, Vec2::ZERO, 0.2f64),
    ] {
        let placement = Some(Placement { body: BodyId::new(0), position });
        let moved = device(bar.clone(), 10.0)
            .with(keys)
            .solve_with(|options| options.placement = placement);
        let motion = Affine::from_angle_translation(turn, pivot);
        let drawn = device(bar.clone().moved(motion), 10.0 + turn.to_degrees());
        let drawn = drawn.with(format!("pivot = {pivot}")).solve();
        assert_near(force(&moved, "mover"), force(&drawn, "mover"), 2e-3);
        assert_near(moved.bodies["mover"].torque, drawn.bodies["mover"].torque, 2e-3);
    }
}

#[test]
fn the_force_is_the_slope_of_the_coenergy_as_the_body_moves() {
    let device = wound(pot(0.5), STEEL, 300.0, 10.0).with("direction = [0, 1]");
    let [behind, here, ahead] = [-5e-5, 0.0, 5e-5].map(|position| {
        device.solve_with(|options| {
            options.placement = Some(Placement { body: BodyId::new(0), position });
            options.accuracy.tolerance = 5e-5;
        })
    });
    let slope = (ahead.coenergy.unwrap() - behind.coenergy.unwrap()) / 1e-4;
    assert_near(force(&here, "mover").y, slope, 3e-3);
}
