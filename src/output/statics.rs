//! A static field as tables, as a picture and for ParaView.

use std::collections::BTreeMap;
use std::iter::once;

use super::canvas::Canvas;
use super::number::Quantity;
use super::picture::{FieldOptions, FieldView, Shade, Tone, axis_names};
use super::table::{Cell, Table};
use super::vtu::{self, PointArray};
use crate::diagnostic::Result;
use crate::geometry::Vec2;
use crate::mesh::TriangleId;
use crate::physics::{BodyFigures, MeshFigures, Probe, Solution, StaticField};
use crate::problem::{Motion, Problem, Symmetry};

/// The names of the two coordinates.
pub fn axes(problem: &Problem) -> [&'static str; 2] {
    axis_names(problem.symmetry)
}

fn estimated(value: Option<f64>, error: Option<f64>) -> Cell {
    value.zip(error).map_or("not finite".into(), |(value, error)| Cell::with_error(value, error))
}

/// Each with its caption. Some may have no rows.
pub fn tables(problem: &Problem, solution: &Solution) -> Vec<(String, Table)> {
    let mut tables = vec![
        ("Coils".into(), coils(solution)),
        ("Incremental inductance matrix".into(), inductance_matrix(solution)),
        ("Forces".into(), forces(problem, &solution.bodies)),
        ("Force by three methods".into(), force_checks(problem, solution)),
        ("Probes".into(), probes(problem, "probe", &solution.probes)),
    ];
    tables.extend(
        solution
            .lines
            .iter()
            .map(|(name, line)| (format!("Along {name}"), probes(problem, name, line))),
    );
    tables.push(("Paths".into(), paths(solution)));
    tables.push(("Energy and mesh".into(), energies(solution)));
    tables
}

fn coils(solution: &Solution) -> Table {
    let mut table = Table::new([
        ("coil", ""),
        ("current", "A"),
        ("flux linkage", "Wb"),
        ("inductance", "H"),
        ("incremental", "H"),
    ]);
    for (name, coil) in &solution.coils {
        table.row([
            name.as_str().into(),
            coil.current.into(),
            estimated(coil.flux_linkage, coil.flux_linkage_error),
            estimated(coil.inductance, coil.inductance_error),
            coil.incremental_inductance.into(),
        ]);
    }
    table
}

fn inductance_matrix(solution: &Solution) -> Table {
    let columns = solution.coils.keys().map(|name| (name.as_str(), "H"));
    let mut table = Table::new(once(("dψ/di", "")).chain(columns));
    if solution.coils.len() > 1 {
        for (name, coil) in &solution.coils {
            let inductances = coil.mutual_inductance.values().map(|&value| value.into());
            table.row(once(name.as_str().into()).chain(inductances));
        }
    }
    table
}

/// The components of force that exist: a body of revolution has no radial one.
pub fn force_components(
    problem: &Problem,
) -> impl Iterator<Item = (usize, String)> + Clone + use<> {
    let first = usize::from(problem.symmetry == Symmetry::Axisymmetric);
    axes(problem).into_iter().map(|axis| format!("force {axis}")).enumerate().skip(first)
}

pub fn forces(problem: &Problem, bodies: &BTreeMap<String, BodyFigures>) -> Table {
    let planar = problem.symmetry != Symmetry::Axisymmetric;
    let headings = force_components(problem)
        .map(|(_, name)| (name, "N"))
        .chain(planar.then(|| ("torque".into(), "N m")));
    let mut table = Table::new(once(("body".into(), "")).chain(headings));
    for (name, body) in bodies {
        let force = force_components(problem)
            .map(|(k, _)| Cell::with_error(body.force[k], body.force_error));
        let torque = planar.then(|| Cell::with_error(body.torque, body.torque_error));
        table.row(once(name.as_str().into()).chain(force).chain(torque));
    }
    table
}

fn force_checks(problem: &Problem, solution: &Solution) -> Table {
    let mut table = Table::new([
        ("body", ""),
        ("", ""),
        ("weighted stress", "N"),
        ("contour", "N"),
        ("co-energy", "N"),
    ]);
    for (name, body) in &solution.bodies {
        let Some(checks) = &body.checks else { continue };
        for (k, component) in force_components(problem) {
            let coenergy =
                checks.coenergy.map_or("needs air all round".into(), |force| force[k].into());
            table.row([
                name.as_str().into(),
                component.into(),
                body.force[k].into(),
                checks.contour[k].into(),
                coenergy,
            ]);
        }
    }
    table
}

pub fn probes(problem: &Problem, name: &str, probes: &[Probe]) -> Table {
    let [x, y] = axes(problem);
    let pair =
        |quantity: &str, unit: &'static str| [x, y].map(|axis| (format!("{quantity}{axis}"), unit));
    let headings =
        [pair(&format!("{name} "), problem.unit.symbol), pair("B", "T"), pair("H", "A/m")];
    let mut table = Table::new(headings.into_iter().flatten());
    for probe in probes {
        let point = probe.point.map(|length| Cell::from(length / problem.unit.metres));
        let b = probe.b.map(|b| probe.b_error.map_or(b.into(), |error| Cell::with_error(b, error)));
        table.row([point, b, probe.h.map(Cell::from)].into_iter().flatten());
    }
    table
}

fn paths(solution: &Solution) -> Table {
    let mut table = Table::new([("path", ""), ("flux", "Wb"), ("integral of H", "A")]);
    for (name, path) in &solution.paths {
        table.row([
            name.as_str().into(),
            Cell::with_error(path.flux, path.flux_error),
            Cell::with_error(path.mmf, path.mmf_error),
        ]);
    }
    table
}

fn energies(solution: &Solution) -> Table {
    let figures = [
        (("energy", "J"), estimated(solution.energy, solution.energy_error)),
        (("co-energy", "J"), estimated(solution.coenergy, solution.coenergy_error)),
    ];
    totals(figures, &solution.mesh)
}

/// One row: some figures of a whole field, and the size of its mesh.
pub(super) fn totals(
    figures: impl IntoIterator<Item = ((&'static str, &'static str), Cell)>,
    mesh: &MeshFigures,
) -> Table {
    let sizes = [("elements", mesh.elements), ("order", mesh.order), ("unknowns", mesh.unknowns)];
    let sizes = sizes.map(|(name, count)| ((name, ""), count.into()));
    let (headings, cells): (Vec<_>, Vec<_>) = figures.into_iter().chain(sizes).unzip();
    let mut table = Table::new(headings);
    table.row(cells);
    table
}

/// The figures that matter most, each with its name.
pub fn headlines(problem: &Problem, solution: &Solution) -> Vec<(String, Quantity)> {
    let mut figures = Vec::new();
    for body in &problem.bodies {
        let Some(own) = solution.bodies.get(&body.name) else { continue };
        let force = Vec2::from(own.force).length();
        figures.push((
            format!("Force on {}", body.name),
            Quantity::with_error(force, own.force_error, "N"),
        ));
        if body.motion == Some(Motion::Rotates) {
            figures.push((
                format!("Torque on {}", body.name),
                Quantity::with_error(own.torque, own.torque_error, "N m"),
            ));
        }
    }
    for (name, coil) in &solution.coils {
        let inductance = coil.inductance.zip(coil.inductance_error);
        figures.extend(inductance.map(|(value, error)| {
            (format!("Inductance of {name}"), Quantity::with_error(value, error, "H"))
        }));
    }
    figures
}

/// What the colours of a picture show.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Shown {
    /// Flux density
    #[default]
    B,
    /// Field strength
    H,
    /// Relative permeability
    #[value(alias = "mu")]
    Permeability,
    /// Current density
    #[value(alias = "j")]
    CurrentDensity,
}

/// Lends a field's view, with flux lines.
pub fn with_view<T>(
    problem: &Problem,
    field: &StaticField,
    title: &str,
    shown: Shown,
    work: impl FnOnce(&FieldView) -> T,
) -> T {
    let value = |triangle: TriangleId, local: Vec2| match shown {
        Shown::B => field.read(triangle, local).b.length(),
        Shown::H => field.read(triangle, local).h.length(),
        Shown::Permeability => field.permeability(triangle, local),
        Shown::CurrentDensity => field.read(triangle, local).current_density,
    };
    let (label, unit) = match shown {
        Shown::B => ("|B|", "T"),
        Shown::H => ("|H|", "A/m"),
        Shown::Permeability => ("relative permeability", ""),
        Shown::CurrentDensity => ("current density", "A/m²"),
    };
    let flux = |triangle: TriangleId, local: Vec2| field.read(triangle, local).flux;
    let shade = Shade { label, unit, value: &value };
    work(&FieldView {
        problem,
        mesh: field.mesh(),
        title: title.into(),
        shade,
        contours: Some(&flux),
    })
}

pub fn picture(
    problem: &Problem,
    field: &StaticField,
    title: &str,
    shown: Shown,
    options: &FieldOptions,
) -> Result<Canvas> {
    let tone = if shown == Shown::CurrentDensity && options.tone == Tone::Linear {
        Tone::Signed
    } else {
        options.tone
    };
    with_view(problem, field, title, shown, |view| view.draw(&FieldOptions { tone, ..*options }))
}

pub fn vtu(problem: &Problem, field: &StaticField) -> String {
    let arrays = [
        PointArray::Scalar("A", &|triangle, local| field.read(triangle, local).potential),
        PointArray::Vector("B", &|triangle, local| field.read(triangle, local).b),
        PointArray::Vector("H", &|triangle, local| field.read(triangle, local).h),
        PointArray::Scalar("J", &|triangle, local| field.read(triangle, local).current_density),
        PointArray::Scalar("mu_r", &|triangle, local| field.permeability(triangle, local)),
    ];
    vtu::vtu(problem, field.mesh(), &arrays)
}
