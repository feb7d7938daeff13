//! Coils, wires and magnets in open space, against closed forms.

use std::f64::consts::{PI, TAU};

use super::sketch::Sketch;
use super::{assert_near, force, has_warning, linkage, tightly};
use crate::geometry::Vec2;
use crate::problem::{BodyId, MU_0, Placement};

/// Bz on the axis of a coil of rectangular section, at `z` from its middle. Lengths are in mm.
fn axial_field(ampere_turns: f64, [inner, outer]: [f64; 2], half_length: f64, z: f64) -> f64 {
    let end = |z: f64| z * ((outer + outer.hypot(z)) / (inner + inner.hypot(z))).ln();
    let density = ampere_turns / (2.0 * half_length * (outer - inner));
    1e3 * MU_0 * density / 2.0 * (end(z + half_length) - end(z - half_length))
}

#[test]
fn a_thick_coil_has_its_field_along_plus_y_on_the_axis() {
    let solution = Sketch::axisymmetric()
        .with("probes = [[0, 0], [0.001, 0], [0, 400]]")
        .rectangle("main", [10.0, 20.0], [-15.0, 15.0])
        .coil("main", 500.0, 2.0)
        .with("[line.axis]\nfrom = [0, -30]\nto = [0, 30]\npoints = 7")
        .solve();
    assert_eq!(solution.lines["axis"].len(), 7);
    for probe in solution.probes.iter().chain(&solution.lines["axis"]) {
        let exact = axial_field(1000.0, [10.0, 20.0], 15.0, 1e3 * probe.point[1]);
        assert_near(probe.b, [0.0, exact], 3e-3);
    }
}

#[test]
fn the_integral_of_h_along_the_whole_axis_is_the_ampere_turns() {
    let solution = Sketch::axisymmetric()
        .rectangle("main", [10.0, 20.0], [-5.0, 5.0])
        .coil("main", 100.0, 1.0)
        .with("[path.whole]\npoints = [[0, -1e5], [0, 1e5]]")
        .with("[path.half]\npoints = [[0, 0], [0, 1e8]]")
        .solve();
    assert_near(solution.paths["whole"].mmf, 100.0, 1e-3);
    assert_near(solution.paths["half"].mmf, 50.0, 1e-3);
}

#[test]
fn a_boundary_that_fixes_h_has_to_obey_amperes_law() {
    let wire = |current: f64| {
        Sketch::planar()
            .with("probes = [[6, 0]]")
            .disc("air", [0.0; 2], 10.0)
            .disc("main", [0.0; 2], 2.0)
            .coil("main", 1.0, current)
            .with(format!("[boundary]\ndefault = {{ mixed = [0, {}] }}", 100.0 / (TAU * 0.01)))
    };
    assert_near(wire(100.0).solve().probes[0].h, [0.0, 100.0 / (TAU * 0.006)], 3e-3);
    let error = wire(0.0).attempt(|_| {}).unwrap_err();
    assert!(error.message().contains("a net current of -100.0000 A"), "{error}");
    assert!(error.line().is_some());
}

#[test]
fn helmholtz_coils_have_an_even_field_on_an_uneven_mesh_and_as_a_half_model() {
    let upper = Sketch::axisymmetric()
        .with("tolerance = 2e-5\nprobes = [[0, 7]]")
        .rectangle("main", [38.0, 42.0], [18.0, 22.0])
        .rectangle("air", [0.0, 50.0], [0.0, 33.0]);
    let full =
        upper.clone().rectangle("main", [38.0, 42.0], [-22.0, -18.0]).coil("main", 200.0, 1.0);
    let full = full.with("[line.across]\nfrom = [0, -7]\nto = [0, 7]\npoints = 2").solve();
    let half = upper
        .curve("mirror", &[[0.0, 0.0], [50.0, 0.0]])
        .coil("main", 100.0, 1.0)
        .with("[boundary]\nmirror = 'flux-normal'\ndefault = 'open'")
        .solve();
    let exact: f64 = [13.0, 27.0].map(|z| axial_field(100.0, [38.0, 42.0], 2.0, z)).iter().sum();
    for probe in full.lines["across"].iter().chain(&half.probes) {
        assert_near(probe.b, [0.0, exact], 5e-5);
    }
    assert_near(2.0 * linkage(&half), linkage(&full), 4e-5);
}

#[test]
fn a_magnetised_ball_demagnetises_itself_by_a_third() {
    let solution = Sketch::axisymmetric()
        .with("probes = [[0, 0], [3, -4]]")
        .ball("magnet", 0.0, 10.0)
        .material("magnet", "remanence = 1.2\nmu_r = 1\nangle = 90")
        .solve();
    for probe in &solution.probes {
        assert_near(probe.b, [0.0, 0.8], 1e-3);
        assert_near(probe.h, [0.0, -0.4 / MU_0], 2e-3);
    }
}

/// The force between two balls that touch at position 0, and that between their dipoles.
fn attraction_of_balls(position: f64) -> (Vec2, f64, f64) {
    let magnet = "remanence = 1\nmu_r = 1\nangle = 90";
    let solution = Sketch::axisymmetric()
        .ball("fixed", 0.0, 5.0)
        .ball("mover", 10.0, 5.0)
        .material("fixed", magnet)
        .material("mover", magnet)
        .body("mover")
        .with("direction = [0, 1]")
        .solve_with(|options| {
            options.placement = Some(Placement { body: BodyId::new(0), position })
        });
    let moment = 4.0 / 3.0 * PI * 5e-3f64.powi(3) / MU_0;
    let exact = 3.0 * MU_0 * moment * moment / (TAU * (0.01 + position).powi(4));
    (force(&solution, "mover"), solution.bodies["mover"].force_error, exact)
}

#[test]
fn the_force_between_magnets_follows_the_closed_form_along_a_sweep() {
    for step in 1..=50 {
        let (force, _, exact) = attraction_of_balls(4e-4 * f64::from(step));
        assert_near(force, [0.0, -exact], 1e-3);
    }
}

#[test]
fn the_stated_error_covers_the_weak_force_between_distant_magnets() {
    for position in [0.05, 0.15, 0.5] {
        let (force, error, exact) = attraction_of_balls(position);
        assert!((force.y + exact).abs() <= error, "{force} is not {exact} within {error}");
    }
}

#[test]
fn a_uniform_field_turns_a_dipole_towards_itself() {
    let rod = Sketch::planar()
        .disc("air", [0.0; 2], 30.0)
        .disc("magnet", [0.0; 2], 5.0)
        .material("magnet", "remanence = 1.2\nmu_r = 1\nangle = 20")
        .with("[boundary]\ndefault = { gradient = [-0.1, 0] }")
        .body("magnet")
        .with("rotates = true");
    for degrees in [0.0, 115.0f64] {
        let placement = Placement { body: BodyId::new(0), position: degrees.to_radians() };
        let solution = rod.solve_with(|options| options.placement = Some(placement));
        let moment = PI * 25e-6 * 1.2 / MU_0;
        let exact = moment * 0.1 * (20.0 + degrees).to_radians().cos();
        assert_near(solution.bodies["magnet"].torque, exact, 1e-3);
    }
}

#[test]
fn a_net_current_has_fields_and_forces_but_no_inductance() {
    let solution = Sketch::planar()
        .with("probes = [[0, 6], [300, 400]]")
        .disc("main", [-10.0, 0.0], 2.0)
        .disc("other", [10.0, 0.0], 3.0)
        .coil("main", 1.0, 100.0)
        .coil("other", 1.0, 50.0)
        .body("main")
        .with("[path.far]\npoints = [[0, 6], [300, 400]]")
        .solve();
    assert_near(force(&solution, "main"), [MU_0 * 100.0 * 50.0 / (TAU * 0.02), 0.0], 1e-3);
    let wires = [(Vec2::new(-0.01, 0.0), 100.0), (Vec2::new(0.01, 0.0), 50.0)];
    let mut potentials = Vec::new();
    for probe in &solution.probes {
        let rays =
            wires.map(|(wire, current)| (Vec2::from(probe.point) - wire, MU_0 * current / TAU));
        let exact: Vec2 = rays.iter().map(|(ray, k)| ray.perp() * (k / ray.length_squared())).sum();
        assert_near(probe.b, exact, 3e-3);
        potentials.push(rays.iter().map(|(ray, k)| -k * ray.length().ln()).sum::<f64>());
    }
    assert_near(solution.paths["far"].flux, potentials[0] - potentials[1], 1e-3);
    assert_eq!((solution.energy, solution.coils["main"].inductance), (None, None));
    assert!(has_warning(&solution, "no finite inductance"));
}

#[test]
fn a_wire_is_drawn_to_its_image_in_iron_and_repelled_by_that_in_a_flux_wall() {
    for (condition, sign) in [("flux-normal", -1.0), ("flux-parallel", 1.0)] {
        let solution = Sketch::planar()
            .rectangle("air", [-20.0, 30.0], [0.0, 20.0])
            .curve("mirror", &[[-20.0, 0.0], [30.0, 0.0]])
            .disc("main", [0.0, 10.0], 2.0)
            .coil("main", 1.0, 100.0)
            .body("main")
            .with(format!("[boundary]\nmirror = '{condition}'\ndefault = 'open'"))
            .solve();
        assert_near(force(&solution, "main"), [0.0, sign * MU_0 * 1e4 / (TAU * 0.02)], 1e-3);
    }
}

#[test]
fn two_lines_have_the_inductance_matrix_of_their_distances() {
    let solution = Sketch::planar()
        .disc("main", [-10.0, 0.0], 2.0)
        .disc("main_back", [10.0, 0.0], 2.0)
        .disc("idle", [-10.0, 15.0], 1.0)
        .disc("idle_back", [10.0, 15.0], 1.0)
        .coil("main", 3.0, 7.0)
        .coil("idle", 5.0, 0.0)
        .solve_with(tightly);
    let own = |turns: f64, radius: f64| turns * turns * MU_0 / PI * ((20.0 / radius).ln() + 0.25);
    let mutual = 15.0 * MU_0 / PI * (25.0f64 / 15.0).ln();
    for (name, other, own) in [("main", "idle", own(3.0, 2.0)), ("idle", "main", own(5.0, 1.0))] {
        let coil = &solution.coils[name];
        assert_near(coil.inductance.unwrap(), own, 1e-4);
        assert_near(coil.mutual_inductance[name].unwrap(), own, 1e-4);
        assert_near(coil.mutual_inductance[other].unwrap(), mutual, 1e-4);
    }
    assert_near(solution.coils["idle"].flux_linkage.unwrap(), 7.0 * mutual, 1e-4);
}
