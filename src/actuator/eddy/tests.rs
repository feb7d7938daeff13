//! Against a closed form, the alternating field, and the run on a map.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::held_transient;
use crate::actuator::{Method, Transient, transient};
use crate::numeric::largest;
use crate::physics::eddy::tests::{PLATE, ROD, at, problem};
use crate::problem::transient::Polyline;
use crate::problem::{MU_0, Problem};

fn on_field(problem: &Problem, times: &[f64]) -> Transient {
    let (run, snapshots) = held_transient(problem, times, &|_, _| ()).unwrap();
    assert!(run.converged, "{:?}", run.warnings);
    assert_eq!(snapshots.len(), times.len());
    run
}

fn curve(run: &Transient, values: &[f64]) -> Polyline {
    Polyline::new(run.time.iter().zip(values).map(|(&time, &value)| [time, value]).collect())
}

#[test]
fn flux_soaks_into_a_rod_as_the_bessel_series_says() {
    const ZEROS_OF_J0: [f64; 5] =
        [2.404_825_558, 5.520_078_110, 8.653_727_913, 11.791_534_44, 14.930_917_71];
    let plan = "transient={ duration = 0.03, held = true, current = 1 }";
    let times = [0.002, 0.01, 0.03];
    let run = on_field(&problem(ROD, &[plan]), &times);
    let diffusion = 100.0 * MU_0 * 5e6 * 1e-4;
    // The winding's own field falls evenly from 10 to 11 mm.
    let (rod, winding) = (100.0 * 1e-4, 2e-3 * 1e-2 / 3.0 + 1e-6 / 6.0);
    let stated = run.field.as_ref().unwrap().errors.flux_linkage;
    for time in times {
        let left: f64 =
            ZEROS_OF_J0.iter().map(|z| 4.0 / (z * z) * (-z * z * time / diffusion).exp()).sum();
        let expected = MU_0 * 1e3 * TAU / 2.0 * (rod * (1.0 - left) + winding);
        let error = (curve(&run, &run.flux_linkage).at(time) - expected).abs();
        assert!(error <= 1.2 * stated, "at {time} s: off by {error:e}, not {stated:e}");
    }
    assert!(stated <= 1e-3 * largest(run.flux_linkage.iter().copied()));
}

#[test]
fn a_sinusoidal_drive_settles_on_the_alternating_field() {
    let (frequency, points, periods) = (200.0, 96, 4);
    let point = |k: u32| {
        let turns = f64::from(k) / f64::from(points);
        format!("[{}, {}]", turns / frequency, 20.0 * (TAU * turns).cos())
    };
    let table: Vec<String> = (0..=points * periods).map(point).collect();
    let duration = f64::from(periods) / frequency;
    let plan = format!(
        "transient={{ duration = {duration}, held = true, voltage = [{}] }}",
        table.join(", ")
    );
    let run = on_field(&problem(PLATE, &[&plan, "tolerance=3e-3"]), &[]);
    let steady = at(frequency, PLATE, &["coil.main.voltage=20"]);

    let (current, from) = (steady.coils["main"].current, duration - 1.0 / frequency);
    for (&time, found) in run.time.iter().zip(&run.current).filter(|(time, _)| **time >= from) {
        let expected = (current * Complex64::cis(TAU * frequency * time)).re;
        assert!((found - expected).abs() <= 3e-3 * current.norm(), "at {time} s");
    }
    for (values, expected) in
        [(&run.force, steady.bodies["disc"].force[1]), (&run.eddy_loss, steady.loss)]
    {
        let curve = curve(&run, values);
        let mean = (curve.integral(duration) - curve.integral(from)) * frequency;
        assert!((mean / expected - 1.0).abs() <= 5e-3, "expected {expected}, found {mean}");
    }
}

#[test]
fn with_no_conductivity_the_run_is_the_one_on_a_map() {
    let iron = "material.rod={ bh = [[0, 0], [200, 0.8], [1000, 1.4], [20000, 1.9]] }";
    for drive in [
        "voltage = 0.3, switch_off = { time = 0.003, clamp = 0.5 }",
        "voltage = 0.6, peak_and_hold = { peak = 2, hold = 1, ripple = 0.5 }",
        "capacitor = { capacitance = 0.003, voltage = 0.5, diode = 'series' }",
    ] {
        let plan = format!("transient={{ duration = 0.005, held = true, {drive} }}");
        let problem = problem(ROD, &[iron, "coil.main.resistance=0.1", &plan, "tolerance=2e-4"]);
        let run = on_field(&problem, &[]);
        let mapped = transient(&problem, None, Method::Adaptive, &|_, _| ()).unwrap();
        for (found, expected) in
            [(&run.current, &mapped.current), (&run.flux_linkage, &mapped.flux_linkage)]
        {
            let (peak, expected) = (largest(expected.iter().copied()), curve(&mapped, expected));
            for (&time, found) in run.time.iter().zip(found) {
                assert!((found - expected.at(time)).abs() <= 3e-3 * peak, "{drive} at {time} s");
            }
        }
        assert_eq!(run.events.len(), mapped.events.len(), "{drive}");
        for (found, expected) in run.events.iter().zip(&mapped.events) {
            assert!(
                found.kind == expected.kind && (found.time / expected.time - 1.0).abs() <= 1e-3,
                "{drive}"
            );
        }
    }
}

#[test]
fn times_a_rounding_apart_leave_no_spike() {
    let plan = "transient={ duration = 0.003, held = true, voltage = 0.1 }";
    let problem = problem(ROD, &[plan, "coil.main.resistance=0.01", "tolerance=1e-2"]);
    let run = on_field(&problem, &[0.001, 0.001f64.next_up(), 0.003f64.next_down()]);
    assert_eq!(run.time.last(), Some(&0.003));
    assert!(run.voltage.iter().all(|voltage| (voltage - 0.1).abs() < 1e-6));
    assert!(run.warnings.is_empty());
}

#[test]
fn a_thin_skin_casts_doubt_on_the_loss() {
    for (drive, cause) in [
        ("current = 1", Some("a step of current")),
        ("voltage = 0.1, pwm = { frequency = 1000, duty = 0.5 }", Some("a chopper")),
        ("current = [[0, 0], [0.002, 1]]", None),
    ] {
        let plan = format!("transient={{ duration = 0.002, held = true, {drive} }}");
        let problem = problem(ROD, &[&plan, "coil.main.resistance=0.01", "tolerance=1e-2"]);
        let warning = on_field(&problem, &[]).warnings.last().map(ToString::to_string);
        let found = warning.as_deref().and_then(|warning| warning.split_once(" makes a thin skin"));
        assert_eq!(found.map(|(cause, _)| cause), cause);
    }
}
