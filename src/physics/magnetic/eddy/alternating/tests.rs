//! Against closed forms, and against the same device modelled in another way.

use std::f64::consts::{LN_2, PI, TAU};
use std::path::Path;

use num_complex::Complex64;

use super::{AcOptions, AcSolution, solve, sweep};
use crate::diagnostic::Result;
use crate::formulas::reference::Rod;
use crate::input::{Files, Setting, load_from};
use crate::physics::{self, StaticOptions};
use crate::problem::{CoilId, Condition, MU_0, Problem};

const J: Complex64 = Complex64::I;

/// A slice of 5 degrees of a wire of radius 1 mm, in a sheath of twice that.
const WIRE: &str = r#"Point(1) = {0, 0, 0}; a = Pi/36;
Point(2) = {1, 0, 0}; Point(3) = {Cos(a), Sin(a), 0};
Point(4) = {2, 0, 0}; Point(5) = {2*Cos(a), 2*Sin(a), 0};
Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {3, 1};
Line(4) = {2, 4}; Circle(5) = {4, 1, 5}; Line(6) = {5, 3};
Curve Loop(1) = {1, 2, 3}; Plane Surface(1) = {1}; Physical Surface("wire") = {1};
Curve Loop(2) = {4, 5, 6, -2}; Plane Surface(2) = {2}; Physical Surface("air") = {2};
Physical Curve("sheath") = {5};
/* problem
symmetry = "planar"
unit = "mm"
depth = 1000
material.wire.conductivity = 5e7
coil.main = { regions = ["wire"], solid = true, current = 1 }
boundary = { sheath = "flux-parallel", default = "flux-normal" }
*/"#;

/// A slice 1 mm long of a rod of radius 10 mm, in an endless solenoid of 1000 turns a metre.
pub const ROD: &str = r#"SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 10, 1}; Physical Surface("rod") = {1};
Rectangle(2) = {10, 0, 0, 1, 1}; Physical Surface("copper") = {2};
/* problem
symmetry = "axisymmetric"
unit = "mm"
material.rod = { conductivity = 5e6, mu_r = 100 }
coil.main = { regions = ["copper"], turns = 1, current = 1 }
boundary.default = "flux-normal"
path.section.points = [[0, 0.5], [10, 0.5]]
*/"#;

/// A bar of radius 10 mm, off centre in a uniform field of 1 T.
const BAR: &str = r#"SetFactory("OpenCASCADE");
Disk(1) = {20, 0, 0, 10}; Physical Surface("bar") = {1};
Rectangle(2) = {-50, -50, 0, 100, 100}; Physical Surface("air") = {2};
/* problem
symmetry = "planar"
unit = "mm"
depth = 1000
material.bar.conductivity = 1e6
boundary.default = { gradient = [1, 0], phase = 40 }
*/"#;

/// A wire beside a bar, in open space.
const PAIR: &str = r#"SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1}; Physical Surface("wire") = {1};
Disk(2) = {6, 0, 0, 1}; Physical Surface("bar") = {2};
/* problem
symmetry = "planar"
unit = "mm"
depth = 1000
material = { wire.conductivity = 5e7, bar.conductivity = 1e7 }
coil.main = { regions = ["wire"], solid = true, current = 1 }
body.bar.regions = ["bar"]
*/"#;

/// A disc above a coil.
pub const PLATE: &str = r#"SetFactory("OpenCASCADE");
Rectangle(1) = {15, -20, 0, 15, 20}; Physical Surface("copper") = {1};
Rectangle(2) = {0, 4, 0, 45, 3}; Physical Surface("disc") = {2};
/* problem
symmetry = "axisymmetric"
unit = "mm"
material.disc.conductivity = 3.4e7
coil.main = { regions = ["copper"], turns = 300, current = 10, resistance = 2 }
body.disc = { regions = ["disc"], direction = [0, 1] }
*/"#;

fn load(name: &str, text: &str, settings: &[&str]) -> Result<Problem> {
    let settings: Vec<Setting> = settings.iter().map(|setting| setting.parse().unwrap()).collect();
    load_from(Files::Memory(&[(name, text)]), Path::new(name), &settings)
}

pub fn problem(text: &str, settings: &[&str]) -> Problem {
    load("a.geo", text, settings).unwrap()
}

pub fn at(frequency: f64, text: &str, settings: &[&str]) -> AcSolution {
    let solution = solve(&problem(text, settings), frequency, &AcOptions::default()).unwrap();
    assert!(solution.converged, "{:?}", solution.warnings);
    solution
}

/// Returns the absolute error.
#[track_caller]
fn assert_close(found: impl Into<Complex64>, expected: impl Into<Complex64>, relative: f64) -> f64 {
    let (found, expected) = (found.into(), expected.into());
    let error = (found - expected).norm();
    assert!(error <= relative * expected.norm(), "expected {expected}, found {found}");
    error
}

/// The frequency at which a rod's radius is so many skin depths.
fn frequency_of(rod: &Rod, depths: f64) -> f64 {
    (depths / rod.radius).powi(2) / (PI * MU_0 * rod.mu_r.norm() * rod.conductivity)
}

#[test]
fn a_round_wire_has_kelvins_impedance_down_to_a_thin_skin() {
    let wire = Rod { radius: 1e-3, conductivity: 5e7, mu_r: Complex64::ONE };
    for depths in [0.01, 1.0, 10.0, 200.0] {
        let frequency = frequency_of(&wire, depths);
        let solution = at(frequency, WIRE, &[]);
        let coil = &solution.coils["main"];
        let expected = 72.0 * (wire.impedance(frequency) + J * frequency * MU_0 * LN_2);
        let impedance = coil.impedance.unwrap();
        assert_close(impedance.re, expected.re, 1e-3);
        assert_close(impedance.im, expected.im, 1e-3);
        let error = assert_close(solution.loss, expected.re / 2.0, 1e-3);
        assert!(error <= solution.loss_error + 1e-7 * solution.loss, "at {depths} depths");
        assert_close(coil.flux_linkage.unwrap(), expected.im / (TAU * frequency), 1e-3);
    }
}

#[test]
fn a_lossy_rod_in_a_solenoid_has_bessels_flux_down_to_a_thin_skin() {
    let mu_r = Complex64::from_polar(100.0, -10f64.to_radians());
    let rod = Rod { radius: 0.01, conductivity: 5e6, mu_r };
    for depths in [0.1, 3.0, 200.0] {
        let frequency = frequency_of(&rod, depths);
        let solution = at(frequency, ROD, &["material.rod.loss_angle=10"]);
        let (path, expected) = (&solution.paths["section"], rod.flux(1e3, frequency));
        let error = assert_close(path.flux, expected, 1e-3);
        assert!(error <= path.flux_error, "at {depths} depths");
        assert_close(solution.loss, -PI * frequency * expected.im, 1e-3);
    }
}

#[test]
fn a_skin_that_hardly_bears_on_any_other_figure_is_found() {
    let rod = Rod { radius: 0.01, conductivity: 5e6, mu_r: Complex64::ONE };
    let frequency = frequency_of(&rod, 2000.0);
    let solution = at(frequency, ROD, &["material.rod.mu_r=1", "path={}"]);
    assert_close(solution.loss, -PI * frequency * rod.flux(1e3, frequency).im, 1e-3);
}

#[test]
fn sheets_lose_what_a_slab_does() {
    let solution =
        at(5e3, ROD, &["material.rod.lamination={ fill = 0.9, normal = 'z', thickness = 1 }"]);
    let k = 0.5e-3 * (J * TAU * 5e3 * 5e6 * 100.0 * MU_0).sqrt();
    let flux = MU_0 * (90.0 * k.tanh() / k + 0.1) * 1e3 * PI * 1e-4;
    assert_close(solution.paths["section"].flux, flux, 1e-3);
    assert_close(solution.loss, -PI * 5e3 * flux.im, 1e-3);
}

#[test]
fn a_planar_part_carries_no_net_current_unless_it_is_shorted() {
    // At a low frequency J = -j omega sigma A, less its mean if the net current is zero.
    let (area, factor) = (PI * 1e-4, 0.5 * 1e6 * TAU * TAU);
    assert_close(at(1.0, BAR, &[]).loss, factor * area * 1e-4 / 4.0, 1e-3);
    let shorted = at(1.0, BAR, &["shorted=['bar']"]);
    assert_close(shorted.loss, factor * area * (1e-4 / 4.0 + 0.02 * 0.02), 1e-3);
}

#[test]
fn a_shorted_bar_in_open_space_is_the_return_of_a_wire() {
    let solution = at(10.0, PAIR, &["shorted=['bar']"]);
    let impedance = solution.coils["main"].impedance.unwrap();
    assert_close(impedance.re, (1.0 / 5e7 + 1.0 / 1e7) / (PI * 1e-6), 1e-3);
    assert_close(impedance.im, TAU * 10.0 * MU_0 / PI * (0.25 + 6f64.ln()), 1e-3);
    assert_close(solution.bodies["bar"].force[0], 0.5 * MU_0 / (TAU * 6e-3), 1e-3);

    let alone = at(10.0, PAIR, &[]);
    assert!(alone.coils["main"].impedance.is_none() && !alone.warnings.is_empty());
}

#[test]
fn a_voltage_drives_the_current_that_the_impedance_gives() {
    let by_current = at(200.0, PLATE, &[]);
    let impedance = by_current.coils["main"].impedance.unwrap();
    assert_close(by_current.loss, 50.0 * (impedance.re - 2.0), 1e-4);

    let by_voltage = at(200.0, PLATE, &["coil.main.voltage=20", "coil.main.phase=30"]);
    let current = Complex64::from_polar(20.0, PI / 6.0) / impedance;
    assert_close(by_voltage.coils["main"].current, current, 1e-3);
    let force = by_current.bodies["disc"].force[1] * current.norm_sqr() / 100.0;
    assert_close(by_voltage.bodies["disc"].force[1], force, 2e-3);
}

#[test]
fn the_force_on_a_conductor_is_the_same_by_the_stress() {
    let by_stress = at(200.0, PLATE, &["material.disc.mu_r=1.0000001"]);
    let [found, expected] =
        [at(200.0, PLATE, &[]), by_stress].map(|solution| solution.bodies["disc"].clone());
    assert!((found.force[1] - expected.force[1]).abs() <= found.force_error + expected.force_error);
    assert_close(found.force[1], expected.force[1], 1e-3);
}

#[test]
fn the_error_of_the_force_on_a_closed_core_is_not_understated() {
    let text = r#"SetFactory("OpenCASCADE");
        Rectangle(1) = {-10, 4, 0, 20, 4}; Physical Surface("keeper") = {1};
        Rectangle(2) = {-8, -6, 0, 16, 4}; Rectangle(3) = {-8, -2, 0, 4, 6};
        Rectangle(4) = {4, -2, 0, 4, 6}; Physical Surface("core") = {2:4};
        Rectangle(5) = {-3, -1, 0, 6, 3}; Physical Surface("go") = {5};
        Rectangle(6) = {-3, -10, 0, 6, 3}; Physical Surface("back") = {6};
        /* problem
        symmetry = "planar"
        unit = "mm"
        depth = 1000
        tolerance = 1e-2
        material = { keeper.mu_r = 200, core.mu_r = 200, go.mu_r = 1, back.mu_r = 1 }
        coil.main = { regions = ["go"], return = ["back"], turns = 100, current = 1 }
        body.keeper = { regions = ["keeper"], pivot = [-30, 0] }
        */"#;
    // With no conductors, the mean force is half that of the peak current.
    let problem = problem(text, &[]);
    let steady = &physics::solve(&problem, StaticOptions::new(&problem)).unwrap().bodies["keeper"];
    let mean = &at(50.0, text, &["tolerance=3e-2"]).bodies["keeper"];
    let apart = (2.0 * mean.force[1] - steady.force[1]).abs();
    assert!(apart <= 2.0 * mean.force_error + steady.force_error, "{mean:?} {steady:?}");
}

#[test]
fn a_shorted_solid_coil_is_a_closed_ring() {
    let ring = PLATE.replace("{0, 4, 0, 45, 3}", "{10, 4, 0, 35, 3}");
    let free = at(200.0, &ring, &[]);
    let wound = at(200.0, &ring, &["coil.ring={ regions = ['disc'], solid = true, voltage = 0 }"]);
    assert_close(wound.loss, free.loss, 1e-3);
    assert_close(
        wound.coils["main"].impedance.unwrap(),
        free.coils["main"].impedance.unwrap(),
        1e-3,
    );
    assert_close(wound.coils["ring"].resistance, TAU / (3.4e7 * 3e-3 * 4.5f64.ln()), 1e-5);
}

#[test]
fn biased_iron_has_the_incremental_inductance() {
    let iron = "material.rod={ bh = [[0, 0], [200, 0.8], [1000, 1.4], [20000, 1.9]] }";
    let problem = problem(ROD, &[iron]);
    let steady = physics::solve(&problem, StaticOptions::new(&problem)).unwrap();
    let options = AcOptions { bias: vec![(CoilId::new(0), 1.0)], ..AcOptions::default() };
    let biased = solve(&problem, 50.0, &options).unwrap();
    let expected = steady.coils["main"].incremental_inductance.unwrap();
    assert_close(biased.coils["main"].flux_linkage.unwrap(), expected, 2e-3);
    assert!(biased.warnings.is_empty());

    let unbiased = at(50.0, ROD, &[iron]);
    assert!(unbiased.coils["main"].flux_linkage.unwrap().re > 5.0 * expected);
    assert!(unbiased.warnings[0].to_string().contains("linearised about zero field"));
}

/// A conducting `bar` and a coil's sides `go` and `back`, as rectangles [x, y, width, height], in a
/// strip of air that repeats along x.
fn strip(period: f64, pairing: &str, parts: &[(&str, [f64; 4])]) -> AcSolution {
    let mut text = format!(
        r#"SetFactory("OpenCASCADE"); Rectangle(1) = {{0, 0, 0, {period}, 8}};
        Physical Surface("air") = {{1}}; Physical Curve("left") = {{4}}; Physical Curve("right") = {{2}};"#
    );
    for (tag, (name, [x, y, width, height])) in (2..).zip(parts) {
        text += &format!("Rectangle({tag}) = {{{x}, {y}, 0, {width}, {height}}};\n");
        text += &format!("Physical Surface(\"{name}\") += {{{tag}}};\n");
    }
    let back = if parts.iter().any(|&(name, _)| name == "back") { ", return = 'back'" } else { "" };
    text += &format!(
        "/* problem
        symmetry = 'planar'
        unit = 'mm'
        depth = 1000
        material = {{ bar.conductivity = 5e7, go.mu_r = 1, back.mu_r = 1 }}
        coil.main = {{ regions = 'go', turns = 1, current = 1{back} }}
        boundary = {{ left.{pairing} = 'right', default = 'flux-parallel' }}
        */"
    );
    at(2000.0, &text, &[])
}

#[test]
fn a_conductor_is_one_part_across_a_periodic_or_antiperiodic_boundary() {
    let impedance = |solution: AcSolution| solution.coils["main"].impedance.unwrap();
    let agree = |found: Complex64, expected: Complex64| {
        assert_close(found.re, expected.re, 2e-3);
        assert_close(found.im, expected.im, 2e-3);
    };
    let (go, back) = (("go", [2., 5., 2., 1.]), ("back", [12., 5., 2., 1.]));
    let bars = [("bar", [4., 2., 4., 2.]), ("bar", [14., 2., 4., 2.])];
    // The same bar and coil, 4 mm further along.
    let cut = [("bar", [8., 2., 2., 2.]), ("bar", [0., 2., 2., 2.]), ("go", [6., 5., 2., 1.])];
    agree(
        impedance(strip(10.0, "periodic", &cut)),
        impedance(strip(10.0, "periodic", &[bars[0], go])),
    );
    let whole = strip(20.0, "periodic", &[bars[0], bars[1], go, back]);
    agree(2.0 * impedance(strip(10.0, "antiperiodic", &cut)), impedance(whole));

    // An endless plate's current returns in the next half period.
    let half = strip(10.0, "antiperiodic", &[("bar", [0., 2., 10., 2.]), go]);
    let whole = strip(20.0, "periodic", &[("bar", [0., 2., 20., 2.]), go, back]);
    agree(2.0 * impedance(half), impedance(whole));
}

#[test]
fn a_complex_mixed_boundary_drives_and_damps_a_slab() {
    let text = r#"SetFactory("OpenCASCADE");
        Rectangle(1) = {0, 0, 0, 10, 2}; Physical Surface("slab") = {1};
        Physical Curve("left") = {4}; Physical Curve("right") = {2};
        /* problem
        symmetry = "planar"
        unit = "mm"
        depth = 1000
        shorted = ["slab"]
        material.slab.conductivity = 1e7
        boundary = { left = "flux-parallel", right.mixed = [1, 1], default = "flux-normal" }
        path.section.points = [[10, 1], [0, 1]]
        */"#;
    // Only a FEMM file can give complex coefficients.
    let (c0, c1) = (Complex64::new(5e7, 2e8), Complex64::new(300.0, -400.0));
    let mut problem = problem(text, &[]);
    let right = problem.boundaries.iter_mut().find(|boundary| boundary.name == "right").unwrap();
    right.condition = Condition::Mixed { c0, c1 };
    let solution = solve(&problem, 1e3, &AcOptions::default()).unwrap();

    // A goes as sinh(k x), and the source c1 supplies all that is lost, in the slab and in c0.
    let omega = TAU * 1e3;
    let k = (J * omega * MU_0 * 1e7).sqrt();
    let potential = -c1 / (k / (MU_0 * (k * 0.01).tanh()) + c0);
    assert_close(solution.paths["section"].flux, potential, 1e-3);
    assert_close(solution.loss, 0.5 * omega * 2e-3 * (c1.conj() * potential).im, 1e-3);
}

#[test]
fn a_sheet_of_current_counts_in_amperes_law() {
    // H round the sheath is that of one ampere in the slice, which is 5 degrees of a radius of 2 mm.
    let h = 1.0 / (2e-3 * PI / 36.0);
    let sheathed = |phasor: Complex64, current: Complex64| {
        let mut problem = problem(WIRE, &[]);
        let sheath = problem.boundaries.iter_mut().find(|boundary| boundary.name == "sheath");
        sheath.unwrap().condition = Condition::Mixed { c0: Complex64::ZERO, c1: h * phasor };
        problem.coils[CoilId::new(0)].current = current;
        solve(&problem, 1e4, &AcOptions::default())
    };
    let (phasor, expected) = (Complex64::cis(1.0), at(1e4, WIRE, &[]).loss);
    assert_close(sheathed(phasor, phasor).unwrap().loss, expected, 2e-3);
    let Err(error) = sheathed(J, Complex64::ZERO) else { panic!("the sheet has no return") };
    assert!(error.message().contains("-1.0000 A") && error.line().is_some(), "{error}");
}

#[test]
fn a_sweep_gives_what_each_frequency_does_alone() {
    let points = sweep(&problem(ROD, &[]), &[10.0, 100.0], &AcOptions::default(), || ()).unwrap();
    assert_eq!(points[1].loss, at(100.0, ROD, &[]).loss);
}

#[test]
fn a_static_femm_file_of_wire_is_refused_at_a_frequency() {
    let file = "[Format] = 4.0|[Frequency] = 0|[BlockProps] = 1|<BeginBlock>|<BlockName> = \"w\"|\
        <LamType> = 3|<WireD> = 1|<EndBlock>|[NumPoints] = 3|0 0|1 0|0 1|[NumSegments] = 3|0 1|1 2|2 0|\
        [NumArcSegments] = 0|[NumHoles] = 0|[NumBlockLabels] = 1|0.2 0.2 1|"
        .replace('|', "\n");
    assert!(load("a.fem", &file, &[]).is_ok());
    let refusal = load("a.fem", &file, &["frequency=50"]).unwrap_err();
    assert!(refusal.message().contains("wire models"));
}
