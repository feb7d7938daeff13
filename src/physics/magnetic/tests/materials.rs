//! Saturation, laminations, anisotropy and magnets, where the field is known.

use std::f64::consts::TAU;

use super::devices::{LINEAR, STEEL, plunger, toroid};
use super::sketch::Sketch;
use super::{assert_near, force, has_warning, integral, linkage};
use crate::geometry::Vec2;
use crate::input::load;
use crate::physics::characteristic;
use crate::problem::{BhCurve, MU_0, Placement};

/// The curve of the one material that has one.
fn curve(sketch: &Sketch) -> BhCurve {
    let problem = sketch.problem();
    problem.materials.iter().find_map(|material| material.permeability.curve()).unwrap().clone()
}

#[test]
fn a_current_whose_energy_underflows_has_the_initial_inductance() {
    let [idle, faint] = [0.0, 1e-170].map(|current| toroid(STEEL, 0.0, current).solve());
    let initial = idle.coils["main"].inductance.unwrap();
    assert_near(faint.coils["main"].inductance.unwrap(), initial, 1e-3);
    assert_near(linkage(&faint) / 1e-170, initial, 1e-3);
}

#[test]
fn a_saturated_toroid_stores_the_integral_of_h_db() {
    let sketch = toroid(STEEL, 0.0, 2000.0);
    let (solution, curve) = (sketch.solve(), curve(&sketch));
    let density = |h: f64| {
        let coenergy =
            integral([0.0, 1.0], |s| curve.flux_density(h * s.powi(4)) * 4.0 * h * s.powi(3));
        h * curve.flux_density(h) - coenergy
    };
    let exact = integral([0.01, 0.02], |r| TAU * r * density(2000.0 / (TAU * r)));
    let stored = ["core", "mover"].map(|name| solution.regions[name].energy.unwrap());
    assert_near(stored[0] + stored[1], exact, 1e-3);
    let both = solution.energy.unwrap() + solution.coenergy.unwrap();
    assert_near(both, 2000.0 * linkage(&solution), 1e-3);
}

#[test]
fn past_the_end_of_a_table_the_slope_tends_to_mu_0_with_a_warning() {
    let table = "bh = [[0, 0], [200, 0.8], [600, 1.3], [2500, 1.6], [12000, 1.8]]";
    let [lower, higher] = [1e5, 1.2e5].map(|current| {
        toroid(table, 0.0, current)
            .with("[line.at]\nfrom = [0, 15]\nto = [0, -15]\npoints = 2")
            .solve()
    });
    let [b, more] = [&lower, &higher].map(|solution| -solution.lines["at"][0].b[0]);
    assert!(b > 3.0);
    assert_near(more - b, MU_0 * 2e4 / (TAU * 0.015), 2e-2);
    assert!(has_warning(&lower, "`core` passes 1.800 T"));
}

#[test]
fn sheets_in_the_plane_share_the_flux_with_the_air_between_them() {
    let solid = curve(&toroid(STEEL, 0.0, 0.0));
    let stack = toroid(&format!("{STEEL}\nlamination = {{ fill = 0.8 }}"), 0.0, 3000.0);
    let solution = stack.with("[path.across]\npoints = [[0, 10], [0, 20]]").solve();
    let exact = integral([0.01, 0.02], |r| {
        let h = 3000.0 / (TAU * r);
        0.8 * solid.flux_density(h) + 0.2 * MU_0 * h
    });
    assert_near(solution.paths["across"].flux, exact, 1e-3);
}

/// A block that is all of one material, in the uniform flux density `b`.
fn uniform(material: &str, b: Vec2) -> Sketch {
    Sketch::planar()
        .with("probes = [[3, 4]]")
        .rectangle("block", [0.0, 10.0], [0.0, 10.0])
        .material("block", material)
        .with(format!("[boundary]\ndefault = {{ gradient = [{:e}, {:e}] }}", -b.y, b.x))
}

#[test]
fn sheets_on_edge_are_in_parallel_along_and_in_series_across() {
    let solid = curve(&uniform(STEEL, Vec2::X));
    let (along, across) =
        (Vec2::from_angle(120f64.to_radians()), Vec2::from_angle(30f64.to_radians()));
    let in_metal = |b| solid.field_and_slope(b).0;
    for (material, b, h) in [
        (LINEAR, along, 1.0 / (MU_0 * 900.1)),
        (LINEAR, across, (0.9 / 1000.0 + 0.1) / MU_0),
        (STEEL, along, in_metal(1.0 / 0.9)),
        (STEEL, across, 0.9 * in_metal(1.0) + 0.1 / MU_0),
    ] {
        let stack = format!("{material}\nlamination = {{ fill = 0.9, normal = 30 }}");
        assert_near(uniform(&stack, b).solve().probes[0].h, h * b, 1e-3);
    }
}

#[test]
fn turning_the_axes_of_a_material_with_the_field_keeps_the_energy() {
    let exact = 1e-4 * (0.6 * 0.6 / 200.0 + 0.8 * 0.8 / 2.0) / (2.0 * MU_0);
    for angle in [0.0, 30.0, 101.0f64] {
        let b = Vec2::from_angle(angle.to_radians()).rotate(Vec2::new(0.6, 0.8));
        let solution = uniform(&format!("mu_r = [200, 2]\nangle = {angle}"), b).solve();
        assert_near(solution.energy.unwrap(), exact, 1e-9);
    }
}

#[test]
fn a_magnet_works_where_its_own_curve_meets_the_load_line() {
    // A rod of radius a in a bore of radius b has B / (mu0 H) = -(b^2 + a^2) / (b^2 - a^2).
    let working_point = |magnet: &str| {
        let solution = Sketch::planar()
            .with("probes = [[1, 2]]")
            .disc("air", [0.0; 2], 12.0)
            .disc("magnet", [0.0; 2], 10.0)
            .material("magnet", format!("{magnet}\nangle = 0"))
            .with("[boundary]\ndefault = 'flux-normal'")
            .solve();
        (solution.probes[0].b[0], solution.probes[0].h[0])
    };
    let load = -MU_0 * 244.0 / 44.0;
    let (b, h) = working_point("remanence = 1.2\nmu_r = 1.05");
    assert_near(b, load * h, 1e-3);
    assert_near(b, 1.2 + 1.05 * MU_0 * h, 1e-9);

    // The load line runs through the second point of this curve.
    let knee = load * -1e5;
    let (b, h) =
        working_point(&format!("bh = [[-1.3e5, 0], [-1e5, {knee}], [-5e4, 0.95], [0, 1.05]]"));
    assert_near(b, knee, 1e-3);
    assert_near(h, -1e5, 1e-3);
}

#[test]
fn newton_converges_from_zero_at_any_current() {
    let mut last = 0.0;
    for decade in -3..=3 {
        let solution = plunger(STEEL, 5.0 * 10f64.powi(decade)).solve();
        assert!(solution.mesh.newton_steps <= 30, "{} steps", solution.mesh.newton_steps);
        assert!(linkage(&solution) > last);
        last = linkage(&solution);
    }
}

#[test]
fn zero_current_gives_the_initial_inductance_and_no_force() {
    let initial = format!("mu_r = {}", curve(&plunger(STEEL, 0.0)).initial_permeability());
    let exact = linkage(&plunger(&initial, 1.0).solve());
    for iron in [STEEL, &initial] {
        let idle = plunger(iron, 0.0).solve();
        assert_near(idle.coils["main"].inductance.unwrap(), exact, 2e-3);
        assert_eq!(
            (idle.energy, linkage(&idle), force(&idle, "mover")),
            (Some(0.0), 0.0, Vec2::ZERO)
        );
    }
}

#[test]
fn a_linear_coil_has_one_inductance_at_every_current() {
    let exact = linkage(&plunger(LINEAR, 1.0).solve());
    for current in [0.1, -7.0] {
        let solution = plunger(LINEAR, current).solve();
        assert_near(linkage(&solution), exact * current, 1e-3);
        assert_near(solution.coils["main"].inductance.unwrap(), exact, 1e-3);
    }
}

#[test]
fn twice_the_turns_at_half_the_current_link_the_same_flux_twice() {
    let [few, many] = [100.0, 200.0].map(|turns| {
        Sketch::axisymmetric()
            .rectangle("main", [10.0, 20.0], [-15.0, 15.0])
            .coil("main", turns, 100.0 / turns)
            .with("[path.bore]\npoints = [[0, 0], [10, 0]]")
            .solve()
    });
    assert_near(linkage(&many), 2.0 * linkage(&few), 1e-3);
    assert_near(many.paths["bore"].flux, few.paths["bore"].flux, 1e-3);
    assert!(few.paths["bore"].flux > 0.0);
}

#[test]
fn beside_a_magnet_a_tiny_current_sees_the_incremental_inductance() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/meshes/latch.geo");
    let problem = load(path.as_ref(), &[]).unwrap();
    let plan = problem.map.as_ref().unwrap();
    let placement = Some(Placement { body: plan.body, position: 1e-3 });
    let currents = [1e-16, 1e-9, 1e-4];
    let row = characteristic(&problem, plan.coil, placement, &currents, 1e-2);
    for point in row.unwrap().points {
        assert!((point.inductance / point.incremental_inductance - 1.0).abs() < 1e-3, "{point:?}");
    }
}
