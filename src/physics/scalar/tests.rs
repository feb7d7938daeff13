//! Against closed forms. Each figure must lie within its own estimated error.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use super::{Electric, ElectricSolution, HeatSolution, Totals, electric, heat};
use crate::diagnostic::Result;
use crate::input::{Files, load_from};
use crate::problem::{EPSILON_0, Problem};

const PLANAR: &str = "symmetry = 'planar'\ndepth = 1000\n";
const ROUND: &str = "symmetry = 'axisymmetric'\n";
const CLOSED: &str = "[boundary]\ndefault = 'flux-parallel'\n";
const ALPHA: f64 = 0.00393;

/// Rectangles [x0, y0, x1, y1] in mm, with the sides `NAME_bottom`, `_right`, `_top` and `_left`.
fn boxes(boxes: &[(&str, [f64; 4])]) -> String {
    let mut script = String::new();
    for (k, (name, [x0, y0, x1, y1])) in boxes.iter().enumerate() {
        let first = 4 * k + 1;
        for (n, (x, y)) in (first..).zip([(x0, y0), (x1, y0), (x1, y1), (x0, y1)]) {
            script += &format!("Point({n}) = {{{x}, {y}, 0}};\n");
        }
        for (n, side) in (first..).zip(["bottom", "right", "top", "left"]) {
            let next = first + n % 4;
            script += &format!(
                "Line({n}) = {{{n}, {next}}}; Physical Curve(\"{name}_{side}\") = {{{n}}};\n"
            );
        }
        script += &format!(
            "Curve Loop({first}) = {{{first}:{first}+3}}; Plane Surface({first}) = {{{first}}};
             Physical Surface(\"{name}\") = {{{first}}};\n"
        );
    }
    script
}

fn problem(script: &str, block: &str) -> Problem {
    let text = format!("{script}/* problem\nunit = 'mm'\ntolerance = 1e-4\n{block}\n*/");
    load_from(Files::Memory(&[("a.geo", &text)]), Path::new("a.geo"), &[]).unwrap()
}

#[track_caller]
fn within((found, error): (f64, f64), expected: f64, scale: f64) {
    assert!(error <= 1e-4 * scale, "the error {error} is over the tolerance");
    assert!((found - expected).abs() <= error + 1e-7 * scale, "{found} ± {error}, not {expected}");
}

#[track_caller]
fn lumped_is(solution: Result<ElectricSolution>, expected: f64) -> ElectricSolution {
    let solution = solution.unwrap();
    let (Totals::Conduction { resistance: value, resistance_error: error, .. }
    | Totals::Electrostatics { capacitance: value, capacitance_error: error, .. }) =
        solution.totals;
    within(value.zip(error).unwrap(), expected, expected);
    solution
}

#[track_caller]
fn refused<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let error = result.unwrap_err().to_string();
    assert!(error.contains(words), "{error}");
}

#[test]
fn a_slab_with_a_source_has_a_parabola() {
    let block = format!(
        "{PLANAR}probes = [[2, 1], [50, 50]]\n[material.slab]\nthermal_conductivity = 2
         [heat]\nconvection = 0\nloss.slab = 100
         boundary = {{ slab_left.temperature = 30, slab_right.temperature = 40 }}"
    );
    let solution = heat(&problem(&boxes(&[("slab", [0., 0., 10., 4.])]), &block)).unwrap();
    // q / 2k = 1.25 W/mm^3 over 2, and the top is where the slope of 1 K/mm is used up.
    let exact = |x: f64| 30.0 + x + 0.625 * x * (10.0 - x);
    within((solution.peak, solution.peak_error), exact(5.8), 30.0);
    assert!((solution.hottest_point[0] - 5.8e-3).abs() < 1e-6);
    assert!((solution.probes[0].value.unwrap() - exact(2.0)).abs() < 1e-8);
    assert_eq!((solution.probes[1].value, solution.warnings.len()), (None, 1));
    assert!((solution.conducted - 100.0).abs() < 1e-7 && solution.convected == 0.0);
}

#[test]
fn a_tube_with_a_source_is_cooled_by_convection() {
    let block = format!(
        "{ROUND}{CLOSED}[material.tube]\nthermal_conductivity = 0.5
         [heat]\nloss.tube = 3\nboundary.tube_right = {{ convection = 40, temperature = 35 }}"
    );
    let solution = heat(&problem(&boxes(&[("tube", [2., 0., 20., 10.])]), &block)).unwrap();
    let (a, b, length, k) = (2e-3_f64, 20e-3_f64, 10e-3, 0.5);
    let q = 3.0 / (PI * (b * b - a * a) * length);
    let skin = 35.0 + 3.0 / (40.0 * TAU * b * length);
    let peak = skin + q / (4.0 * k) * (b * b - a * a - 2.0 * a * a * (b / a).ln());
    within((solution.peak, solution.peak_error), peak, peak - 20.0);
    assert!((solution.convected - 3.0).abs() < 1e-8);
}

/// A ring that conducts so well that it is at one temperature, and its conductance to the air.
fn ring(heat_table: &str) -> (Result<HeatSolution>, f64) {
    let block = format!(
        "{ROUND}[regions]\nring = 'copper'\n[coil.main]\nregions = 'ring'\nturns = 100\nresistance = 2
         [heat]\nconvection = 10\nwinding_conductivity = 1e7\n{heat_table}"
    );
    let area = TAU * 15e-3 * 2.0 * (10e-3 + 30e-3);
    (heat(&problem(&boxes(&[("ring", [10., 0., 20., 30.])]), &block)), 10.0 * area)
}

#[test]
fn a_coil_settles_where_its_loss_meets_its_cooling() {
    let (solution, conductance) = ring("current = 3\nduty = 0.25");
    let (coil, cold_rise) =
        (&solution.unwrap().figures.coils["main"], 0.25 * 9.0 * 2.0 / conductance);
    let rise = cold_rise / (1.0 - ALPHA * cold_rise);
    within((coil.temperature, coil.temperature_error), 20.0 + rise, rise);
    within((coil.resistance, coil.resistance_error), 2.0 * (1.0 + ALPHA * rise), 2.0);

    // By voltage, rise (1 + alpha rise) is the cold rise.
    let (coil, cold_rise) =
        (&ring("voltage = 5").0.unwrap().figures.coils["main"], 12.5 / conductance);
    let rise = ((1.0 + 4.0 * ALPHA * cold_rise).sqrt() - 1.0) / (2.0 * ALPHA);
    within((coil.loss, coil.loss_error), conductance * rise, coil.loss);
}

#[test]
fn runaway_is_reported_with_its_current() {
    let (solution, conductance) = ring("current = 3.5");
    refused(solution, &format!("about {:.2e} A", (conductance / (2.0 * ALPHA)).sqrt()));
}

#[test]
fn the_hottest_wire_takes_the_most_loss() {
    // k T'' + q (1 + alpha T) = 0 makes a cosine.
    let block = format!(
        "{PLANAR}[regions]\nslab = 'copper'\n[coil.c]\nregions = 'slab'\nturns = 9\ncurrent = 10\nresistance = 4
         [heat]\nconvection = 0\nwinding_conductivity = 1
         boundary = {{ slab_left.temperature = 20, slab_right.temperature = 20 }}"
    );
    let solution = heat(&problem(&boxes(&[("slab", [0., 0., 10., 4.])]), &block)).unwrap();
    let rise = (1.0 / (5e-3 * (ALPHA * 400.0 / 40e-6).sqrt()).cos() - 1.0) / ALPHA;
    within((solution.peak, solution.peak_error), 20.0 + rise, rise);
}

#[test]
fn air_conducts_in_a_narrow_gap_and_convects_in_a_wide_one() {
    let script = boxes(&[("hot", [0., 0., 40., 5.]), ("sink", [0., 6., 40., 9.])]);
    let block = |more: &str| {
        format!(
            "{PLANAR}[regions]\nhot = 'copper'\nsink = 'copper'
             [heat]\nloss.hot = 10\nboundary.sink_top.temperature = 20\n{more}"
        )
    };
    let solution = heat(&problem(&script, &block("convection = 0"))).unwrap();
    let rise = 10.0 / 0.04 * (1e-3 / 0.026 + (3e-3 + 2.5e-3) / 390.0);
    within((solution.peak, solution.peak_error), 20.0 + rise, rise);

    refused(
        heat(&problem(&script, &block("convection = 0\nnarrow_gap = 0.9"))),
        "nothing cools `hot`",
    );
    refused(heat(&problem(&script, &block(""))), "needs `convection`");
    let open = heat(&problem(&script, &block("convection = 10\nnarrow_gap = 0.9"))).unwrap();
    assert!((open.regions["hot"].mean - 20.0 - 10.0 / (10.0 * 0.09)).abs() < 1e-3);
}

#[test]
fn a_winding_of_solid_copper_is_doubted() {
    let block = format!(
        "{ROUND}[regions]\nring = 'copper'\n[coil.c]\nregions = 'ring'\nturns = 9\ncurrent = 1\nresistance = 1
         [heat]\nconvection = 10"
    );
    let solution = heat(&problem(&boxes(&[("ring", [10., 0., 20., 30.])]), &block)).unwrap();
    assert!(solution.warnings[0].to_string().contains("winding_conductivity"));
}

#[test]
fn a_coaxial_gap_has_its_resistance_and_capacitance() {
    let block = format!(
        "{ROUND}probes = [[3, 4]]\n{CLOSED}[material.gap]\nconductivity = 5\npermittivity = 2.3
         [conduction.electrodes]\ngap_left = 7\ngap_right = 2
         [electrostatics.electrodes]\ngap_left = 1\ngap_right = 0"
    );
    let problem = problem(&boxes(&[("gap", [1., 0., 8., 10.])]), &block);
    let shape = TAU * 10e-3 / 8f64.ln();
    lumped_is(electric(&problem, Electric::Electrostatics), 2.3 * EPSILON_0 * shape);
    let flow = lumped_is(electric(&problem, Electric::Conduction), 1.0 / (5.0 * shape));
    within(flow.electrodes["gap_right"].flux.with_error(), -25.0 * shape, 25.0 * shape);
    let (probe, strength) = (&flow.probes[0], 5.0 / (3e-3 * 8f64.ln()));
    within((probe.field.unwrap()[0], probe.field_error.unwrap()), strength, 2.0 * strength);
}

#[test]
fn a_sphere_and_a_disc_have_their_capacitance_in_open_space() {
    let script = r#"Point(1) = {0, 0, 0}; Point(2) = {0, -5, 0}; Point(3) = {5, 0, 0}; Point(4) = {0, 5, 0};
        Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 2}; Line(4) = {1, 3};
        Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
        Physical Surface("air") = {1}; Physical Curve("disc") = {4};"#;
    for (electrode, factor, offset) in [("air", 4.0 * PI, 0.0), ("disc", 8.0, 25e-6)] {
        let block =
            format!("{ROUND}probes = [[0, 200]]\n[electrostatics.electrodes]\n{electrode} = 100");
        let solution = electric(&problem(script, &block), Electric::Electrostatics);
        let far = &lumped_is(solution, factor * EPSILON_0 * 5e-3).probes[0];
        let strength = 100.0 * 5e-3 * factor / (4.0 * PI) / (0.04 + offset);
        assert!((far.field.unwrap()[1] / strength - 1.0).abs() < 1e-3, "{far:?}");
    }
}

#[test]
fn two_wires_have_their_capacitance_in_the_open_plane() {
    let script = r#"SetFactory("OpenCASCADE"); Disk(1) = {-3, 0, 0, 1}; Disk(2) = {3, 0, 0, 1};
        Physical Surface("a") = {1}; Physical Surface("b") = {2};"#;
    let block = format!(
        "{PLANAR}[regions]\na = 'copper'\nb = 'copper'\n[electrostatics.electrodes]\na = 9\nb = 4"
    );
    let solution = electric(&problem(script, &block), Electric::Electrostatics);
    lumped_is(solution, PI * EPSILON_0 / 3f64.acosh());
}

#[test]
fn an_equivalent_layer_is_as_good_as_the_real_one() {
    let solve = |stretch: f64, symmetry: &str, electrodes: &str, kind| {
        let edge = 5.0 + 0.1 * stretch;
        let script = boxes(&[
            ("core", [2., 0., 5., 10.]),
            ("film", [5., 0., edge, 10.]),
            ("shell", [edge, 0., edge + 3., 10.]),
        ]);
        let block = format!(
            "{symmetry}{CLOSED}[material]\ncore.conductivity = 1\nshell.conductivity = 1
             thin = {{ conductivity = 0.01, permittivity = 4 }}
             film.equivalent_layer = {{ of = 'thin', stretch = {stretch}, normal = 'x' }}
             [conduction.electrodes]\n{electrodes}\n[electrostatics.electrodes]\n{electrodes}"
        );
        electric(&problem(&script, &block), kind)
    };
    let across = "core_left = 1\nshell_right = 0";
    let (inside, film, outside) = (2.5f64.ln(), 1.02f64.ln(), (8.1f64 / 5.1).ln());
    for stretch in [1.0, 20.0] {
        lumped_is(solve(stretch, PLANAR, across, Electric::Conduction), (6.0 + 0.1 / 0.01) / 10.0);
        let capacitance = TAU * EPSILON_0 * 10e-3 / (inside + film / 4.0 + outside);
        lumped_is(solve(stretch, ROUND, across, Electric::Electrostatics), capacitance);
    }
    // From corner to corner the field runs along the layer too.
    let [real, widened] = [1.0, 20.0].map(|stretch| {
        let solution =
            solve(stretch, ROUND, "core_bottom = 1\nshell_top = 0", Electric::Electrostatics);
        solution.unwrap().electrodes["core_bottom"].flux.with_error()
    });
    assert!((real.0 - widened.0).abs() <= real.1 + widened.1, "{real:?} {widened:?}");
}

#[test]
fn electrodes_that_make_no_sense_are_refused() {
    let script = boxes(&[("bar", [0., 0., 10., 4.]), ("stray", [0., 6., 10., 9.])]);
    for (electrodes, words) in [
        ("bar_left = 1\nbar_top = 0", "`bar_top` touch|`bar_left` touch"),
        ("bar_left = 1\nbar_right = 0", "no electrode reaches `stray`"),
        ("bar_left = 1\nstray_right = 0", "is joined to no other"),
        ("bar_left = 1\nbar_right = 0\nstray = 1", "`stray` touches no conductor"),
    ] {
        let block = format!(
            "{PLANAR}[regions]\nbar = 'copper'\nstray = 'copper'\n[conduction.electrodes]\n{electrodes}"
        );
        let error = electric(&problem(&script, &block), Electric::Conduction).unwrap_err();
        assert!(words.split('|').any(|words| error.message().contains(words)), "{error}");
    }
}

/// A cell of air 10 mm by 8 that repeats along x, and holds copper rectangles.
fn periodic_cell(copper: &[(&str, [f64; 4])], tables: &str) -> Problem {
    let script = boxes(&[&[("air", [0., 0., 10., 8.])], copper].concat());
    let regions: String = copper.iter().map(|(name, _)| format!("{name} = 'copper'\n")).collect();
    let block =
        format!("{PLANAR}[regions]\n{regions}{CLOSED}air_left.periodic = 'air_right'\n{tables}");
    problem(&script, &block)
}

#[test]
fn a_grating_has_its_capacitance_wherever_the_period_is_cut() {
    let charge = |left: f64| {
        let bar = [("bar", [left, 3., left + 2., 5.])];
        let problem = periodic_cell(&bar, "[electrostatics.electrodes]\nbar = 1\nair_bottom = 0");
        electric(&problem, Electric::Electrostatics).unwrap().electrodes["bar"].flux.with_error()
    };
    // With the bar in the middle the cuts are mirrors, and need no periodic condition.
    let script = boxes(&[("air", [0., 0., 10., 8.]), ("bar", [4., 3., 6., 5.])]);
    let block = format!(
        "{PLANAR}regions.bar = 'copper'\n{CLOSED}[electrostatics.electrodes]\nbar = 1\nair_bottom = 0"
    );
    let mirrored = electric(&problem(&script, &block), Electric::Electrostatics).unwrap();
    let (expected, allowance) = mirrored.electrodes["bar"].flux.with_error();
    for left in [0.0, 1.0, 8.0] {
        let (found, error) = charge(left);
        assert!((found - expected).abs() <= error + allowance, "from {left} mm: {found}");
    }
}

#[test]
fn heat_flows_across_a_periodic_boundary() {
    // From a slab that is heated evenly to a sink at 3 mm, and to its image at 13 mm.
    let script = boxes(&[("near", [0., 0., 3., 4.]), ("far", [3., 0., 10., 4.])]);
    let block = format!(
        "{PLANAR}regions = {{ near = 'slab', far = 'slab' }}\n{CLOSED}near_left.antiperiodic = 'far_right'
         [material.slab]\nthermal_conductivity = 2
         [heat]\nloss = {{ near = 30, far = 70 }}\nboundary.near_right.temperature = 20"
    );
    let solution = heat(&problem(&script, &block)).unwrap();
    within((solution.peak, solution.peak_error), 20.0 + 0.625 * 25.0, 16.0);
    assert!((solution.hottest_point[0] - 8e-3).abs() < 1e-6);

    let insulated = format!("{block}\nboundary.near_left = 'insulated'");
    refused(heat(&problem(&script, &insulated)), "cannot insulate");
}

#[test]
fn open_air_cools_across_a_periodic_boundary() {
    let tables = "[heat]\nconvection = 10\nnarrow_gap = 0\nloss.bar = 1";
    let solution = heat(&periodic_cell(&[("bar", [0., 3., 2., 5.])], tables)).unwrap();
    assert!((solution.regions["bar"].mean - 20.0 - 1.0 / (10.0 * 8e-3)).abs() < 1e-3);

    // A slot that opens on the cut alone. The image of the post blocks half of its mouth.
    let slotted = [
        ("bar", [0., 1., 6., 2.]),
        ("roof", [0., 6., 6., 7.]),
        ("wall", [5., 2., 6., 6.]),
        ("post", [9., 1., 10., 4.]),
    ];
    let solution = heat(&periodic_cell(&slotted, tables)).unwrap();
    assert!(!solution.regions.contains_key("air"), "no air is still");
}

#[test]
fn levels_that_meet_across_a_periodic_boundary_are_refused() {
    let bar = [("bar", [0., 3., 10., 5.])];
    let shorted = periodic_cell(&bar, "[conduction.electrodes]\nbar_left = 1\nbar_right = 0");
    refused(electric(&shorted, Electric::Conduction), "a periodic boundary joins them");
    let tables = "[heat]\nconvection = 0
        boundary = { bar_left.temperature = 20, bar_right.temperature = 60 }";
    refused(heat(&periodic_cell(&bar, tables)), "meet at two temperatures");
}

#[test]
fn a_current_that_makes_no_heat_is_spoken_of() {
    let block = |more: &str| {
        format!(
            "{PLANAR}[regions]\nslab = 'copper'\n{more}
             [coil.c]\nregions = 'slab'\nturns = 9\ncurrent = 1\nphase = 90\nresistance = 1
             [heat]\nconvection = 10\nwinding_conductivity = 1"
        )
    };
    let slab = ("slab", [0., 0., 10., 4.]);
    let solution = heat(&problem(&boxes(&[slab]), &block(""))).unwrap();
    assert!(solution.warnings[0].to_string().contains("only the real part"));

    let covered = boxes(&[slab, ("a", [0., 0., 5., 4.]), ("b", [5., 0., 10., 4.])]);
    refused(heat(&problem(&covered, &block("a = 'copper'\nb = 'copper'"))), "has no area");
}
