//! One alternating field as tables, as a picture and for ParaView.

use std::f64::consts::TAU;
use std::iter::once;

use num_complex::Complex64;

use crate::diagnostic::Result;
use crate::geometry::Vec2;
use crate::mesh::TriangleId;
use crate::output::canvas::Canvas;
use crate::output::picture::{FieldOptions, FieldView, Shade};
use crate::output::statics::{axes, forces, totals};
use crate::output::table::{Cell, Table};
use crate::output::vtu::{self, PointArray};
use crate::physics::eddy::{AcProbe, AcSolution, PhasorField};
use crate::problem::Problem;

const PHASE: (&str, &str) = ("phase", "°");

/// What the colours of a picture show.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Shown {
    /// Flux density
    #[default]
    B,
    /// Field strength
    H,
    /// Current density
    #[value(alias = "j")]
    CurrentDensity,
}

impl Shown {
    /// The quantity and its unit.
    pub(super) fn heading(self) -> (&'static str, &'static str) {
        match self {
            Self::B => ("|B|", "T"),
            Self::H => ("|H|", "A/m"),
            Self::CurrentDensity => ("current density", "A/m²"),
        }
    }
}

/// Each with its caption. Some may have no rows.
pub fn tables(problem: &Problem, solution: &AcSolution) -> Vec<(String, Table)> {
    let mut tables = vec![
        ("Coils".into(), coils(solution)),
        ("Impedances".into(), impedances(solution)),
        ("Mean forces".into(), forces(problem, &solution.bodies)),
        ("Mean losses".into(), losses(solution)),
        ("Probes".into(), probes(problem, "probe", &solution.probes)),
    ];
    let lines = solution.lines.iter();
    tables.extend(lines.map(|(name, line)| (format!("Along {name}"), probes(problem, name, line))));
    tables.push(("Paths".into(), paths(solution)));
    tables.push(("Loss and mesh".into(), total_loss(solution)));
    tables
}

/// A phasor's peak, and its phase in degrees.
fn polar(phasor: Option<Complex64>, error: Option<f64>) -> [Cell; 2] {
    let Some(phasor) = phasor else { return ["not finite".into(), Cell::Empty] };
    let (peak, phase) = phasor.to_polar();
    let Some(error) = error.filter(|&error| error > 0.0) else {
        return [peak.into(), (peak > 0.0).then(|| phase.to_degrees()).into()];
    };
    let phase = (peak > error)
        .then(|| Cell::with_error(phase.to_degrees(), (error / peak).asin().to_degrees()));
    [Cell::with_error(peak, error), phase.into()]
}

fn coils(solution: &AcSolution) -> Table {
    let mut table = Table::new([
        ("coil", ""),
        ("peak current", "A"),
        PHASE,
        ("voltage", "V"),
        PHASE,
        ("flux linkage", "Wb"),
        PHASE,
    ]);
    for (name, coil) in &solution.coils {
        let phasors = [
            polar(Some(coil.current), Some(coil.current_error)),
            polar(coil.voltage, coil.voltage_error),
            polar(coil.flux_linkage, coil.flux_linkage_error),
        ];
        table.row(once(name.as_str().into()).chain(phasors.into_iter().flatten()));
    }
    table
}

fn impedances(solution: &AcSolution) -> Table {
    let mut table = Table::new([
        ("coil", ""),
        ("resistance", "Ω"),
        ("reactance", "Ω"),
        ("inductance", "H"),
        ("steady resistance", "Ω"),
    ]);
    let omega = TAU * solution.frequency;
    for (name, coil) in &solution.coils {
        if let Some((impedance, error)) = coil.impedance.zip(coil.impedance_error) {
            table.row([
                name.as_str().into(),
                Cell::with_error(impedance.re, error),
                Cell::with_error(impedance.im, error),
                Cell::with_error(impedance.im / omega, error / omega),
                if coil.resistance > 0.0 { coil.resistance.into() } else { "none given".into() },
            ]);
        }
    }
    table
}

fn losses(solution: &AcSolution) -> Table {
    let mut table = Table::new([("part", ""), ("mean loss", "W")]);
    for (name, region) in &solution.regions {
        table.row([name.as_str().into(), Cell::with_error(region.loss, region.loss_error)]);
    }
    for (name, coil) in solution.coils.iter().filter(|(_, coil)| coil.winding_loss > 0.0) {
        table.row([format!("winding of {name}").into(), coil.winding_loss.into()]);
    }
    table
}

pub fn probes(problem: &Problem, name: &str, probes: &[AcProbe]) -> Table {
    let [x, y] = axes(problem);
    let place = [x, y].map(|axis| (format!("{name} {axis}"), problem.unit.symbol));
    let phasors =
        [(format!("peak B{x}"), "T"), (format!("peak B{y}"), "T"), ("peak J".into(), "A/m²")];
    let phasors = phasors.into_iter().flat_map(|peak| [peak, (PHASE.0.into(), PHASE.1)]);
    let mut table = Table::new(place.into_iter().chain(phasors));
    for probe in probes {
        let point = probe.point.map(|length| Cell::from(length / problem.unit.metres));
        let [bx, by] = probe.b.map(|b| polar(Some(b), probe.b_error));
        table.row([point, bx, by, polar(Some(probe.j), None)].into_iter().flatten());
    }
    table
}

fn paths(solution: &AcSolution) -> Table {
    let mut table = Table::new([("path", ""), ("peak flux", "Wb"), PHASE]);
    for (name, path) in &solution.paths {
        table.row(once(name.as_str().into()).chain(polar(Some(path.flux), Some(path.flux_error))));
    }
    table
}

fn total_loss(solution: &AcSolution) -> Table {
    let figures = [
        (("frequency", "Hz"), solution.frequency.into()),
        (("loss in the field", "W"), Cell::with_error(solution.loss, solution.loss_error)),
    ];
    totals(figures, &solution.mesh)
}

/// Peak values in colour, under the flux lines of the instant at which the field is strongest.
pub fn picture(
    problem: &Problem,
    field: &PhasorField,
    title: &str,
    shown: Shown,
    options: &FieldOptions,
) -> Result<Canvas> {
    let value = |triangle: TriangleId, local: Vec2| {
        let [re, im] = field.read(triangle, local);
        match shown {
            Shown::B => PhasorField::peak([re.b, im.b]),
            Shown::H => PhasorField::peak([re.h, im.h]),
            Shown::CurrentDensity => re.current_density.hypot(im.current_density),
        }
    };
    let (label, unit) = shown.heading();
    let label = &format!("peak {label}");
    let flux = |triangle: TriangleId, local: Vec2| field.flux_at_peak(triangle, local);
    let shade = Shade { label, unit, value: &value };
    FieldView { problem, mesh: field.mesh(), title: title.into(), shade, contours: Some(&flux) }
        .draw(options)
}

/// The real and the imaginary part of A, B, H and J.
pub fn vtu(problem: &Problem, field: &PhasorField) -> String {
    let [a_re, a_im] =
        [0, 1].map(|k| move |triangle, local| field.read(triangle, local)[k].potential);
    let [b_re, b_im] = [0, 1].map(|k| move |triangle, local| field.read(triangle, local)[k].b);
    let [h_re, h_im] = [0, 1].map(|k| move |triangle, local| field.read(triangle, local)[k].h);
    let [j_re, j_im] =
        [0, 1].map(|k| move |triangle, local| field.read(triangle, local)[k].current_density);
    let arrays = [
        PointArray::Scalar("A_re", &a_re),
        PointArray::Scalar("A_im", &a_im),
        PointArray::Vector("B_re", &b_re),
        PointArray::Vector("B_im", &b_im),
        PointArray::Vector("H_re", &h_re),
        PointArray::Vector("H_im", &h_im),
        PointArray::Scalar("J_re", &j_re),
        PointArray::Scalar("J_im", &j_im),
    ];
    vtu::vtu(problem, field.mesh(), &arrays)
}
