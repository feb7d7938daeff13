//! Actuators in closed form, and problems to go with them, for tests.

use std::path::Path;

use super::map::{Header, Map, Survey, Travel};
use crate::diagnostic::Result;
use crate::input::{Files, load_from};
use crate::physics::{Characteristic, OperatingPoint};
use crate::problem::{Axis, LengthUnit, Problem};

pub const STROKE: f64 = 0.0195;

/// The figures at a current and a position.
pub type Law = fn(f64, f64) -> OperatingPoint;

/// From W', psi, dpsi/di, F and dF/di, and the linkage with no current.
fn point(current: f64, figures: [f64; 5], remanent: f64) -> OperatingPoint {
    let [coenergy, flux_linkage, incremental_inductance, force, force_slope] = figures;
    let inductance =
        if current == 0.0 { incremental_inductance } else { (flux_linkage - remanent) / current };
    let (flux_linkage_error, force_error) = (0.0, 0.0);
    OperatingPoint {
        current,
        coenergy,
        flux_linkage,
        flux_linkage_error,
        inductance,
        incremental_inductance,
        force,
        force_error,
        force_slope,
    }
}

/// A gap's inductance K/gap, which saturates as tanh, beside a leakage. A magnet adds to the current.
fn gapped(i: f64, x: f64, saturation: f64, leakage: f64, magnet: f64) -> OperatingPoint {
    const K: f64 = 1.5e-4;
    let gap = K / (0.0202 - x);
    let a = gap * (i + magnet) / saturation;
    let ln_cosh = (2.0 * (a / 2.0).sinh().powi(2)).ln_1p();
    let sech2 = a.cosh().powi(-2);
    let figures = [
        leakage * i * i / 2.0 + saturation * saturation / gap * ln_cosh,
        leakage * i + saturation * a.tanh(),
        leakage + gap * sech2,
        saturation * saturation / K * (a * a.tanh() - ln_cosh),
        saturation * gap / K * a * sech2,
    ];
    point(i, figures, saturation * (gap * magnet / saturation).tanh())
}

pub const SATURATING: Law = |i, x| gapped(i, x, 0.4, 5e-3, 0.0);
/// Its L/R falls from a sixth of a second to a microsecond.
pub const HARD: Law = |i, x| gapped(i, x, 0.4, 1e-6, 0.0);
/// Its force goes as 1/gap^2.
pub const LINEAR: Law = |i, x| gapped(i, x, 1e4, 5e-3, 0.0);
pub const LATCHING: Law = |i, x| gapped(i, x, 0.4, 5e-3, 1.0);

pub const INDUCTANCE: f64 = 0.01;
pub const COIL: Law =
    |i, _| point(i, [INDUCTANCE * i * i / 2.0, INDUCTANCE * i, INDUCTANCE, 0.0, 0.0], 0.0);

/// N/A.
pub const MOTOR: f64 = 4.0;
pub const VOICE_COIL: Law = |i, x| {
    let (own, moving) = (INDUCTANCE * i, MOTOR * x);
    point(i, [(own / 2.0 + moving) * i, own + moving, INDUCTANCE, MOTOR * i, MOTOR], moving)
};

/// An inductance that peaks halfway along the stroke.
pub const GUN: Law = |i, x| {
    let z = (x - 0.008) / 0.004;
    let bump = 2e-3 * (-z * z).exp();
    let (inductance, slope) = (1e-3 + bump, -2.0 * z / 0.004 * bump);
    point(
        i,
        [inductance * i * i / 2.0, inductance * i, inductance, slope * i * i / 2.0, slope * i],
        0.0,
    )
};

/// Solves as the field solver would: each figure is off by up to `noise`, in a way of its own.
pub fn solver(law: Law, noise: f64) -> impl Fn(f64, &[f64]) -> Result<Characteristic> + Sync {
    move |x, currents| {
        let solve = |&i: &f64| {
            let mut random = fastrand::Rng::with_seed(i.to_bits() ^ x.to_bits().rotate_left(29));
            let mut blur = || 1.0 + noise * (2.0 * random.f64() - 1.0);
            let (mut point, linkage) = (law(i, x), blur());
            point.flux_linkage *= linkage;
            point.inductance *= linkage;
            point.coenergy *= blur();
            point.incremental_inductance *= blur();
            point.force *= blur();
            point.force_slope *= blur();
            point.flux_linkage_error = noise * point.flux_linkage.abs();
            point.force_error = noise * point.force.abs();
            point
        };
        Ok(Characteristic {
            points: currents.iter().map(solve).collect(),
            converged: true,
            warnings: Vec::new(),
        })
    }
}

pub fn header() -> Header {
    let travel = Travel::Length(LengthUnit::ALL[2]);
    Header { travel, fingerprint: "analytic".into(), converged: true, warnings: Vec::new() }
}

pub fn even(from: f64, to: f64, intervals: u32) -> Axis {
    Axis::Given(
        (0..=intervals).map(|k| from + (to - from) * f64::from(k) / f64::from(intervals)).collect(),
    )
}

pub fn map(law: Law, noise: f64, current: &Axis, position: &Axis) -> Map {
    Survey::new(&solver(law, noise), &|_, _| {}, header(), current, position).complete().unwrap()
}

/// The pot solenoid's file, with some of its text replaced. It has 1.2 ohms and 0.2 kg.
pub fn solenoid(changes: &[(&str, &str)]) -> Result<Problem> {
    let mut script = include_str!("../../meshes/actuator.geo").to_owned();
    for (old, new) in changes {
        assert!(script.contains(old), "no `{old}`");
        script = script.replace(old, new);
    }
    let steel = include_str!("../../meshes/reference-steel.csv");
    let files = [
        ("a.geo", &script[..]),
        ("reference-steel.csv", steel),
        ("ramp.csv", "time (ms);voltage (V)\n0;0\n10;12,5\n"),
        ("torque.csv", "angle (deg),torque (mNm)\n0,-4000\n45,-2000\n90,0\n"),
    ];
    load_from(Files::Memory(&files), Path::new("a.geo"), &[])
}

/// The pot solenoid with other keys in its `[transient]`, given one to a line or parted by `;`.
pub fn driven(keys: &str) -> Result<Problem> {
    solenoid(&[("duration = 0.15\nvoltage = 12\ndrag = 0.05", &keys.replace(';', "\n"))])
}
