use std::f64::consts::PI;

use super::*;
use crate::actuator::analytic::{
    self, COIL, GUN, HARD, INDUCTANCE, LATCHING, Law, MOTOR, SATURATING, STROKE, VOICE_COIL,
    driven, even, solenoid,
};
use crate::actuator::map::Travel;
use crate::diagnostic::Warning;

const RESISTANCE: f64 = 1.2;
const MASS: f64 = 0.2;
const TAU: f64 = INDUCTANCE / RESISTANCE;
const PULL_IN: &str = "duration = 0.15; voltage = 12; drag = 0.05";

fn plan(keys: &str) -> TransientPlan {
    driven(keys).unwrap().transient.unwrap()
}

fn run_plan(law: Law, noise: f64, plan: &TransientPlan, method: Method) -> Result<Transient> {
    on_own_map(plan, &analytic::solver(law, noise), &|_, _| {}, analytic::header(), method)
}

/// Every run made here must also close its energy balance.
fn run_with(law: Law, noise: f64, keys: &str) -> Transient {
    let run = run_plan(law, noise, &plan(keys), Method::Adaptive).unwrap();
    assert!(
        run.converged && run.energy.imbalance.abs() < 1e-4 * run.energy.scale(),
        "{keys}: {:?}",
        run.energy
    );
    assert!(run.time.is_sorted_by(|a, b| a < b) && (1000..=20_000).contains(&run.time.len()));
    run
}

fn run(law: Law, keys: &str) -> Transient {
    run_with(law, 0.0, keys)
}

fn events(run: &Transient, kind: EventKind) -> Vec<Event> {
    run.events.iter().copied().filter(|event| event.kind == kind).collect()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() < tolerance, "{found} against {expected}");
}

#[track_caller]
fn assert_curve(run: &Transient, values: &[f64], exact: impl Fn(f64) -> f64) {
    let error = largest(run.time.iter().zip(values).map(|(&t, value)| value - exact(t)));
    assert!(error < 1e-5 * largest(values.iter().copied()), "off by {error}");
}

#[test]
fn current_rises_in_a_held_coil() {
    let run = run(COIL, "duration = 0.05; voltage = 12; held = true");
    assert_curve(&run, &run.current, |t| 10.0 * (1.0 - (-t / TAU).exp()));
}

#[test]
fn a_voltage_table_is_read_from_a_file() {
    let run = run(COIL, "duration = 0.01; voltage = { table = 'ramp.csv' }; held = true");
    assert_curve(&run, &run.current, |t| {
        1250.0 / RESISTANCE * (t - TAU * (1.0 - (-t / TAU).exp()))
    });
}

#[test]
fn a_capacitor_rings_unless_a_diode_stops_it() {
    let keys = |diode| {
        format!(
            "duration = 0.03; held = true; capacitor = {{ capacitance = 1e-4, voltage = 50, diode = '{diode}' }}"
        )
    };
    let decay = 0.5 / TAU;
    let omega = (1.0 / (INDUCTANCE * 1e-4) - decay * decay).sqrt();
    let ring = |t: f64| 50.0 / (omega * INDUCTANCE) * (-decay * t).exp() * (omega * t).sin();
    let [free, series, crowbar] =
        ["none", "series", "crowbar"].map(|diode| run(COIL, &keys(diode)));
    assert_curve(&free, &free.current, ring);
    assert_curve(&series, &series.current, |t| if t < PI / omega { ring(t) } else { 0.0 });
    let empty = omega.atan2(-decay) / omega;
    assert_curve(&crowbar, &crowbar.current, |t| {
        ring(t.min(empty)) * (-(t - empty).max(0.0) / TAU).exp()
    });
}

#[test]
fn a_clamp_kills_the_current() {
    let run = run(
        COIL,
        "duration = 0.02; held = true; initial_current = 10; switch_off = { time = 0.002, clamp = 30 }",
    );
    let expected = 0.002 + TAU * (1.0 + 12.0 / 30.0_f64).ln();
    assert_close(events(&run, EventKind::CurrentZero)[0].time, expected, 1e-6);
    assert_eq!(run.current.last(), Some(&0.0));
}

#[test]
fn pwm_settles_on_its_ripple() {
    let run = run(
        COIL,
        "duration = 0.15; held = true; voltage = 12; pwm = { frequency = 2e4, duty = 0.3 }",
    );
    let period = 5e-5 / TAU;
    let top = 10.0 * (-0.3 * period).exp_m1() / (-period).exp_m1();
    assert_close(largest(run.current.iter().copied()), top, 1e-6);
}

#[test]
fn a_chopper_peaks_and_then_holds() {
    let run = run(
        COIL,
        "duration = 0.05; held = true; voltage = -12; peak_and_hold = { peak = 8, hold = 2, ripple = 0.2 }",
    );
    assert_close(events(&run, EventKind::Peak)[0].time, TAU * 5_f64.ln(), 1e-6);
    let [low, high] = range(&run.current[run.time.partition_point(|&t| t < 0.03)..]);
    assert_close(low, -2.1, 1e-6);
    assert_close(high, -1.9, 1e-6);
}

#[test]
fn a_mass_swings_on_its_spring() {
    let run = run(VOICE_COIL, "duration = 0.3; current = 1; spring = 800; damping = 2; start = 1");
    let (decay, rest) = (1.0 / MASS, MOTOR / 800.0);
    let omega = (800.0 / MASS - decay * decay).sqrt();
    let swing =
        |t: f64| (-decay * t).exp() * ((omega * t).cos() + decay / omega * (omega * t).sin());
    assert_curve(&run, &run.position, |t| rest + (0.001 - rest) * swing(t));
}

#[test]
fn friction_takes_the_same_off_each_swing_and_then_sticks() {
    // Each half swing loses 2 f/k = 2 mm: it turns 6.5, 4.5, 2.5 and 0.5 mm from the middle.
    let run = run(
        COIL,
        "duration = 0.4; voltage = 0; load = [[0, -8], [20, 8]]; friction = 0.8; start = 3.5",
    );
    let rest = events(&run, EventKind::Standstill)[0];
    assert_close(rest.time, 3.0 * PI * (MASS / 800.0).sqrt(), 1e-6);
    assert_close(rest.position, 0.0105, 1e-6);
    assert_eq!(run.position.last(), Some(&rest.position));
}

#[test]
fn a_dropped_body_bounces_to_rest() {
    let run = run(COIL, "duration = 3; voltage = 0; gravity = [0, -9.81]; restitution = 0.9");
    let (fall, impacts) = ((2.0 * STROKE / 9.81).sqrt(), events(&run, EventKind::Impact));
    assert_close(run.pull_in_time.unwrap(), fall, 1e-6);
    assert_close(impacts[1].velocity, 0.9 * 9.81 * fall, 1e-6);
    assert_close(impacts.last().unwrap().time, fall * 1.9 / 0.1, 2e-3);
    assert_close(run.energy.impact, MASS * 9.81 * STROKE, 1e-6);
}

#[test]
fn drag_gives_a_terminal_speed() {
    let run = run(COIL, "duration = 0.1; voltage = 0; gravity = 10; drag = 200");
    assert_curve(&run, &run.velocity, |t| 0.1 * (100.0 * t).tanh());
}

/// The plunger made into a flap of 0.1 kg m², which turns about (10, 20) mm.
fn hinged(degrees: &str, keys: &str) -> Transient {
    let problem = solenoid(&[
        ("symmetry = \"axisymmetric\"", "symmetry = \"planar\"\ndepth = 10"),
        ("direction = [0, -1]\nmass = 0.2", "rotates = true\npivot = [10, 20]\ninertia = 0.1"),
        ("from = 0, to = \"gap - 0.5\"", degrees),
        ("duration = 0.15\nvoltage = 12\ndrag = 0.05", &keys.replace(';', "\n")),
    ]);
    let (plan, solver) = (problem.unwrap().transient.unwrap(), analytic::solver(COIL, 0.0));
    let header = Header { travel: Travel::Angle, ..analytic::header() };
    on_own_map(&plan, &solver, &|_, _| {}, header, Method::Adaptive).unwrap()
}

#[test]
fn a_hinged_body_swings_as_a_pendulum() {
    // The centre of mass is half a metre to the left of the pivot, or to the right.
    for (degrees, centre, sign) in
        [("from = 0, to = 90", -490, 1.0), ("from = 0, to = -90", 510, -1.0)]
    {
        let gravity = format!("acceleration = [0, -5], mass = 2, centre = [{centre}, 20]");
        let run = hinged(degrees, &format!("duration = 1; voltage = 0; gravity = {{ {gravity} }}"));
        let impact = events(&run, EventKind::Impact)[0];
        // A quarter period from the horizontal is K(1/2) sqrt(J / m g l).
        assert_close(impact.time, 1.854_074_677 * (0.1_f64 / 5.0).sqrt(), 1e-6);
        assert_close(impact.velocity, sign * 10.0, 1e-6);
        assert_close(run.energy.gravity, -5.0, 1e-9);
    }
}

#[test]
fn a_torque_table_is_read_in_degrees() {
    // A torsion spring of 4 N m in a quarter turn, which is slack at the far stop.
    let omega = (4.0 / (PI / 2.0) / 0.1).sqrt();
    for load in ["[[0, -4], [30, \"-8/3\"], [90, 0]]", "{ table = 'torque.csv' }"] {
        let run =
            hinged("from = 0, to = 90", &format!("duration = 0.5; voltage = 0; load = {load}"));
        assert_curve(&run, &run.position, |t| PI / 2.0 * (1.0 - (omega * t).min(PI / 2.0).cos()));
        assert_close(run.pull_in_time.unwrap(), PI / 2.0 / omega, 1e-6);
        assert_close(run.energy.load, -PI, 1e-9);
    }
}

#[test]
fn a_body_that_does_not_pull_in_says_why() {
    // The force is 4 N for each ampere.
    for (keys, expected) in [
        (
            "current = 1; preload = 5",
            "its force reaches only 4 N, against 5 N of preload; strengthen",
        ),
        (
            "current = 1; preload = 2; gravity = -10; friction = 0.5",
            "against 4.5 N (2 N of preload, 2 N of weight, 0.5 N of friction)",
        ),
        (
            "current = [[0, 0], [1, 1]]; load = 1",
            "only 0.4 N, against 1 N of load; the force is still",
        ),
        ("current = -1", "its force, up to 4 N, acts the other way; check `direction`"),
        ("current = 0.1", "the time ends with it at 10 mm, on its way to 19.5 mm"),
        ("current = 0.1; fly_out = true", "does not fly out"),
        // It swings twice as far as where the forces balance.
        (
            "current = 1; spring = 800",
            "as far as 10 mm, where its force is 4 N, against 8 N of spring",
        ),
    ] {
        let run = run(VOICE_COIL, &format!("duration = 0.1; {keys}"));
        let [warning] = &run.warnings[..] else { panic!("{keys}: {:?}", run.warnings) };
        assert!(warning.to_string().contains(expected), "{keys}: {warning}");
    }
    for keys in ["current = 1", "current = 1; spring = 800; start = 4", "current = 1; held = true"]
    {
        assert_eq!(run(VOICE_COIL, &format!("duration = 0.1; {keys}")).warnings, [], "{keys}");
    }
    let keys = "duration = 0.1; voltage = 0; preload = -2";
    let warning = hinged("from = 3, to = 0", keys).warnings[0].to_string();
    assert!(
        warning.contains("its torque reaches only 0 N m, against 2 N m of preload"),
        "{warning}"
    );
}

#[test]
fn a_switch_that_never_acts_is_warned_of() {
    let warning = |keys| {
        let run = run(COIL, &format!("duration = 0.2; voltage = 12; held = true; {keys}"));
        run.warnings.first().map(Warning::to_string).unwrap_or_default()
    };
    assert!(warning("peak_and_hold = { peak = 11, hold = 2 }").contains("only 10 A of its `peak`"));
    assert_eq!(warning("peak_and_hold = { peak = 9, hold = 2 }"), "");
    assert!(warning("switch_off = { position = 5 }").contains("never reaches 5 mm"));
    assert_eq!(warning("switch_off = { position = 5, time = 0.1 }"), "");
}

/// The time, velocity and current at impact under `PULL_IN`, by the midpoint rule on the law itself.
fn exact_impact(law: Law) -> [f64; 3] {
    let rates = |[_, v, i, x]: [f64; 4]| {
        let point = law(i, x);
        let rise = (12.0 - RESISTANCE * i - point.force_slope * v) / point.incremental_inductance;
        [1.0, (point.force - 0.05 * v * v) / MASS, rise, v]
    };
    let along = |y: [f64; 4], rates: [f64; 4], h: f64| [0, 1, 2, 3].map(|n| y[n] + h * rates[n]);
    let mut y = [0.0; 4];
    while y[3] < STROKE {
        y = along(y, rates(along(y, rates(y), 5e-7)), 1e-6);
    }
    let [time, velocity, current, _] = along(y, rates(y), (STROKE - y[3]) / y[1]);
    [time, velocity, current]
}

#[test]
fn pull_in_on_noisy_solves_matches_the_law_itself() {
    let saved = analytic::map(SATURATING, 1e-4, &even(0.0, 20.0, 20), &even(0.0, STROKE, 20));
    let [time, velocity, current] = exact_impact(SATURATING);
    for run in [
        run_with(SATURATING, 1e-4, PULL_IN),
        on_saved_map(&plan(PULL_IN), &saved, Method::Adaptive).unwrap(),
    ] {
        let impact = events(&run, EventKind::Impact)[0];
        assert_close(impact.time, time, 5e-4);
        assert_close(impact.velocity, velocity, 1e-3);
        assert_close(impact.current, current, 3e-3);
        assert_eq!(run.warnings, []);
    }
}

#[test]
fn energy_balances_for_every_drive_and_load() {
    let loads = [
        "spring = 300; preload = 2; gravity = -9.81; damping = 1; drag = 0.05; friction = 0.5; restitution = 0.4",
        "load = [[0, 1], [15, 2], [15.1, 20], [19.5, 25]]; restitution = 1",
    ];
    for drive in [
        "voltage = 12; switch_off = { time = 0.06 }",
        "voltage = 12; switch_off = { position = 15, clamp = 40 }",
        "voltage = [[0, 0], [0.01, 24], [0.04, 24], [0.04, -6], [0.07, 0]]",
        "current = [[0, 2], [0.01, 8], [0.05, 8], [0.05, 1], [0.06, 0]]",
        "voltage = 24; pwm = { frequency = 2000, duty = [[0, 1], [0.08, 0]], clamp = 5 }",
        "voltage = 48; peak_and_hold = { peak = 9, hold = 1, time = 0.03 }; switch_off = { time = 0.06, clamp = 60 }",
        "capacitor = { capacitance = 2e-3, voltage = 60 }; series_resistance = 0.3",
    ] {
        for (law, load) in [SATURATING, LATCHING].into_iter().zip(loads) {
            run_with(law, 1e-4, &format!("duration = 0.1; {drive}; {load}"));
        }
    }
}

#[test]
fn a_relay_releases_when_its_force_falls_to_the_spring() {
    let run =
        run(VOICE_COIL, "duration = 0.3; voltage = [[0, 12], [0.15, 12], [0.15, 0]]; preload = 8");
    // It lets go at 2 A of 10, and only then does the motion touch the current.
    assert_close(run.release_delay.unwrap(), TAU * 5_f64.ln(), 1e-5);
    assert_eq!(run.release_time, Some(events(&run, EventKind::Impact)[1].time - 0.15));
    assert_close(events(&run, EventKind::Departure)[0].time, TAU * 1.25_f64.ln(), 1e-6);
}

#[test]
fn a_moving_magnet_is_braked_through_the_freewheel_diode() {
    let run = run(
        VOICE_COIL,
        "duration = 0.15; voltage = 1; switch_off = { time = 0 }; start = 19.5; preload = 1",
    );
    assert_close(run.velocity[run.velocity.len() - 1], -RESISTANCE / MOTOR.powi(2), 1e-3);
}

#[test]
fn a_slug_flies_out() {
    let run = run(
        GUN,
        "duration = 0.05; current = 40; switch_off = { position = 8, clamp = 1e5 }; fly_out = true",
    );
    let work = GUN(40.0, 0.008).coenergy - GUN(40.0, 0.0).coenergy;
    assert_close(events(&run, EventKind::Exit)[0].velocity, (2.0 * work / MASS).sqrt(), 1e-3);
    assert!(events(&run, EventKind::Impact).is_empty() && largest(run.position) > 2.0 * STROKE);
}

#[test]
fn deep_saturation_is_no_obstacle() {
    let run = run(HARD, "duration = 10; voltage = 48; held = true; start = 19.5");
    assert_close(run.current[run.current.len() - 1], 40.0, 1e-6);
}

#[test]
fn the_papers_method_is_right_only_without_saturation() {
    let paper = |law, keys, step| run_plan(law, 0.0, &plan(keys), Method::Paper { step });
    let rise = paper(COIL, "duration = 0.01; voltage = 12; held = true", 1e-4).unwrap();
    assert_close(rise.current[100], 10.0 * (1.0 - (1.0 - 1e-4 / TAU).powi(100)), 1e-9);

    let run = paper(SATURATING, PULL_IN, 1e-5).unwrap();
    assert_close(run.pull_in_time.unwrap(), exact_impact(SATURATING)[0], 0.01);
    assert!(run.warnings[0].to_string().contains("energy balance is out"));
    assert!(paper(COIL, PULL_IN, 0.02).unwrap_err().message().contains("unstable"));
    assert!(paper(COIL, PULL_IN, 0.0).unwrap_err().message().contains("expected a time step"));
}

#[test]
fn a_fixed_step_over_many_corners_of_the_load_still_meets_the_stop() {
    let corners: Vec<_> = (0..=400).map(|k| format!("[{}, -2]", f64::from(k) / 20.0)).collect();
    let plan = plan(&format!("duration = 0.1; voltage = 0; load = [{}]", corners.join(", ")));
    let run = run_plan(COIL, 0.0, &plan, Method::Paper { step: 5e-4 }).unwrap();
    assert_close(run.pull_in_time.unwrap(), (STROKE * MASS).sqrt(), 0.02);
    assert_eq!(run.position.last(), Some(&STROKE));
}

#[test]
fn a_saved_map_says_where_it_falls_short() {
    let on = |current, position| {
        on_saved_map(
            &plan(PULL_IN),
            &analytic::map(SATURATING, 0.0, &current, &position),
            Method::Adaptive,
        )
    };
    let narrow = on(even(0.0, 5.0, 10), even(0.0, STROKE, 20)).unwrap_err();
    assert!(narrow.message().contains("leaves the saved map, which runs from 0 A to 5 A"));
    let short = on(even(0.0, 20.0, 10), even(0.0, 0.01, 20)).unwrap_err();
    assert!(short.message().contains("found 19.5 mm"));
    let coarse = on(even(0.0, 20.0, 4), even(0.0, STROKE, 3)).unwrap();
    assert!(coarse.warnings[0].to_string().contains("coarse"));
}

#[test]
fn another_problems_map_and_a_slow_core_are_warned_of() {
    let map = analytic::map(SATURATING, 0.0, &even(0.0, 10.0, 20), &even(0.0, STROKE, 20));
    let warnings = |material| {
        let problem = solenoid(&[("bh = \"reference-steel.csv\"", material)]).unwrap();
        let run = crate::actuator::transient(&problem, Some(&map), Method::Adaptive, &|_, _| {});
        run.unwrap().warnings.iter().map(Warning::to_string).collect::<Vec<_>>()
    };
    let [changed, slow] = &warnings("mu_r = 1000\nconductivity = 1e7")[..] else { panic!() };
    assert!(changed.contains("fingerprint"));
    // The plunger's 2 V/S is 8.889 mm, and mu sigma (d/pi)^2 is then 100.6 ms.
    assert!(slow.contains("100.6") && slow.contains("`plunger`"), "{slow}");
    assert_eq!(warnings("mu_r = 1000\nconductivity = 1e3").len(), 1);
}

#[test]
fn a_bad_drive_or_load_is_refused_at_its_line() {
    for (keys, expected) in [
        ("spring = 1", "needs a drive"),
        ("voltage = 1; current = 1", "found both"),
        ("current = 1; pwm = { frequency = 1, duty = 1 }", "found both"),
        ("voltage = 1; pwm = { frequency = 1e3, duty = 50 }", "duty from 0 to 1"),
        ("voltage = 1; pwm = { frequency = 1e9, duty = 0.5 }", "at most 200000 periods"),
        ("voltage = 1; peak_and_hold = { peak = 1, hold = 2 }", "up to `peak`"),
        ("voltage = [[0, 1], [2, 1], [1, 1], [3, 1]]", "found 1 s after 2 s"),
        ("voltage = 'missing.csv'", "no such file"),
        ("voltage = 1; switch_off = { clamp = 1 }", "`time` or `position`"),
        ("voltage = 1; restitution = 1.5", "from 0 to 1"),
        ("voltage = 1; friction = -1", "zero or a positive"),
        ("voltage = 1; load = [[0, 1], [0, 2]]", "must rise"),
        ("voltage = 1; start = 30", "between the stops"),
    ] {
        let transient =
            |problem| crate::actuator::transient(&problem, None, Method::Adaptive, &|_, _| {});
        let error = driven(&format!("duration = 1; {keys}")).and_then(transient).unwrap_err();
        assert!(error.message().contains(expected) && error.line().is_some(), "{keys}: {error}");
    }
}

/// The expected values are from a map solved by NGSolve.
#[test]
fn the_pot_solenoid_pulls_in() {
    let run = crate::actuator::transient(
        &driven("duration = 0.03; voltage = 12; drag = 0.05").unwrap(),
        None,
        Method::Adaptive,
        &|_, _| {},
    )
    .unwrap();
    let impact = events(&run, EventKind::Impact)[0];
    assert_close(impact.time, 0.028_515_4, 3e-3);
    assert_close(impact.velocity, 2.457_37, 3e-3);
    assert_close(impact.current, 1.071, 1e-2);
    assert!(run.converged && run.warnings.is_empty(), "{:?}", run.warnings);
}

#[test]
fn a_held_coil_needs_no_map_and_no_body() {
    let mut problem = driven("duration = 0.001; voltage = 12; held = true").unwrap();
    problem.map = None;
    problem.bodies.clear();
    problem.transient.as_mut().unwrap().body = None;
    let run = crate::actuator::transient(&problem, None, Method::Adaptive, &|_, _| {}).unwrap();
    // NGSolve gives 22.813 mH at this gap.
    assert_close(
        run.current[run.current.len() - 1],
        -10.0 * (-0.001 * RESISTANCE / 0.022_813_f64).exp_m1(),
        2e-3,
    );
}
