//! The scalar fields as tables, as pictures and for ParaView.

use super::canvas::Canvas;
use super::picture::{FieldOptions, FieldView, Framing, Shade, with_margin};
use super::statics::axes;
use super::table::{Cell, Table};
use super::vtu::{self, PointArray};
use crate::diagnostic::Result;
use crate::geometry::Vec2;
use crate::physics::MeshFigures;
use crate::physics::scalar::{
    Electric, ElectricSolution, HeatSolution, ScalarField, ScalarProbe, Totals,
};
use crate::problem::{Problem, Symmetry};

/// What a field's value, its strength and its flux density are called, each with its unit.
#[derive(Clone, Copy)]
pub struct Words([(&'static str, &'static str); 3]);

impl Words {
    pub const HEAT: Self = Self([("temperature", "°C"), ("-grad T", "K/m"), ("q", "W/m²")]);

    pub fn electric(kind: Electric) -> Self {
        Self([("potential", "V"), ("E", "V/m"), kind.either(("J", "A/m²"), ("D", "C/m²"))])
    }
}

/// What the colours of a picture show.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Shown {
    /// The temperature or the potential
    #[value(alias = "temperature", alias = "potential")]
    Value,
    /// The size of its gradient
    #[value(alias = "e")]
    Field,
    /// The heat flux, the current density or the displacement
    #[value(alias = "q", alias = "j", alias = "d")]
    Flux,
}

/// Each with its caption. Some may have no rows.
pub fn heat_tables(problem: &Problem, solution: &HeatSolution) -> Vec<(String, Table)> {
    let mut hottest =
        Table::new([("hottest point", ""), ("in", ""), ("temperature", "°C"), ("rise", "K")]);
    // The top of a smooth hill is known only roughly.
    let step = 10f64
        .powf((1e-3 * problem.drawing.bounds().diagonal() / problem.unit.metres).log10().floor())
        * problem.unit.metres;
    hottest.row([
        problem.unit.point((Vec2::from(solution.hottest_point) / step).round() * step).into(),
        solution.hottest_region.as_str().into(),
        Cell::with_error(solution.peak, solution.peak_error),
        Cell::with_error(solution.peak - solution.ambient, solution.peak_error),
    ]);

    let mut coils = Table::new([
        ("coil", ""),
        ("current", "A"),
        ("mean temperature", "°C"),
        ("hot resistance", "Ω"),
        ("loss", "W"),
    ]);
    for (name, coil) in &solution.coils {
        coils.row([
            name.as_str().into(),
            coil.current.into(),
            Cell::with_error(coil.temperature, coil.temperature_error),
            Cell::with_error(coil.resistance, coil.resistance_error),
            Cell::with_error(coil.loss, coil.loss_error),
        ]);
    }

    let mut regions = Table::new([("region", ""), ("mean", "°C"), ("peak", "°C")]);
    for (name, region) in &solution.regions {
        let is_undrawn = *name == problem.regions[Problem::SURROUNDINGS].name;
        regions.row([
            if is_undrawn { "still air" } else { name }.into(),
            Cell::with_error(region.mean, region.mean_error),
            Cell::with_error(region.peak, region.peak_error),
        ]);
    }

    let flows = [
        ("heat made", solution.loss),
        ("convected", solution.convected),
        ("conducted", solution.conducted),
    ];
    let flows = flows.map(|(name, watts)| ((name, "W"), watts.into()));
    vec![
        ("Hottest point".into(), hottest),
        ("Hot coils".into(), coils),
        ("Temperatures".into(), regions),
        ("Probes".into(), probes(problem, Words::HEAT, &solution.probes)),
        ("Heat balance and mesh".into(), totals(flows, &solution.mesh)),
    ]
}

/// Each with its caption. Some may have no rows.
pub fn electric_tables(
    problem: &Problem,
    kind: Electric,
    solution: &ElectricSolution,
) -> Vec<(String, Table)> {
    let flux = kind.either(("current", "A"), ("charge", "C"));
    let mut electrodes = Table::new([("electrode", ""), ("voltage", "V"), flux]);
    let (corner, unit) = kind.either(("dI/dV", "S"), ("dQ/dV", "F"));
    let columns = solution.electrodes.keys().map(|name| (name.as_str(), unit));
    let mut matrix = Table::new([(corner, "")].into_iter().chain(columns));

    let (lumped, whole) = match solution.totals {
        Totals::Conduction { resistance, resistance_error, power, power_error } => (
            resistance.zip(resistance_error).map(|figure| (("resistance", "Ω"), figure)),
            (("power", "W"), (power, power_error)),
        ),
        Totals::Electrostatics { capacitance, capacitance_error, energy, energy_error } => (
            capacitance.zip(capacitance_error).map(|figure| (("capacitance", "F"), figure)),
            (("energy", "J"), (energy, energy_error)),
        ),
    };
    for (name, electrode) in &solution.electrodes {
        let (flux, error) = electrode.flux.with_error();
        electrodes.row([
            name.as_str().into(),
            electrode.voltage.into(),
            Cell::with_error(flux, error),
        ]);
        if lumped.is_none() || solution.electrodes.len() > 2 {
            let entries = electrode.matrix.values().zip(electrode.matrix_error.values());
            let entries = entries.map(|(&value, &error)| Cell::with_error(value, error));
            matrix.row([name.as_str().into()].into_iter().chain(entries));
        }
    }
    let figures = lumped.into_iter().chain([whole]);
    let figures =
        figures.map(|(heading, (value, error))| (heading, Cell::with_error(value, error)));
    vec![
        ("Electrodes".into(), electrodes),
        (kind.either("Conductance matrix", "Capacitance matrix").into(), matrix),
        ("Probes".into(), probes(problem, Words::electric(kind), &solution.probes)),
        ("Totals and mesh".into(), totals(figures, &solution.mesh)),
    ]
}

fn totals<'a>(
    figures: impl IntoIterator<Item = ((&'a str, &'a str), Cell)>,
    mesh: &MeshFigures,
) -> Table {
    let sizes = [("elements", mesh.elements), ("order", mesh.order), ("unknowns", mesh.unknowns)];
    let sizes = sizes.map(|(name, count)| ((name, ""), count.into()));
    let (headings, cells): (Vec<_>, Vec<_>) = figures.into_iter().chain(sizes).unzip();
    let mut table = Table::new(headings);
    table.row(cells);
    table
}

fn probes(problem: &Problem, Words([value, field, flux]): Words, probes: &[ScalarProbe]) -> Table {
    let pair = |(name, unit): (&str, &'static str)| {
        axes(problem).map(|axis| (format!("{name} {axis}"), unit))
    };
    let headings =
        pair(("probe", problem.unit.symbol)).into_iter().chain([(value.0.into(), value.1)]);
    let mut table = Table::new(headings.chain(pair(field)).chain(pair(flux)));
    for probe in probes {
        let point = probe.point.map(|length| Cell::from(length / problem.unit.metres));
        let estimated = |value: Option<f64>, error| {
            value.zip(error).map(|(v, e)| Cell::with_error(v, e)).into()
        };
        let field = [0, 1].map(|k| estimated(probe.field.map(|field| field[k]), probe.field_error));
        // The flux density is the field times a constant, and so is its error.
        let length = |vector: Option<[f64; 2]>| Vec2::from(vector.unwrap_or_default()).length();
        let ratio = length(probe.flux_density) / length(probe.field).max(f64::MIN_POSITIVE);
        let flux_error = probe.field_error.map(|error| ratio * error);
        let flux = [0, 1].map(|k| estimated(probe.flux_density.map(|flux| flux[k]), flux_error));
        let value = estimated(probe.value, probe.value_error);
        table.row(point.into_iter().chain([value]).chain(field).chain(flux));
    }
    table
}

/// The field in colour, with isotherms or equipotentials.
pub fn picture(
    problem: &Problem,
    (field, Words(words)): (&ScalarField, Words),
    title: &str,
    shown: Shown,
    options: &FieldOptions,
) -> Result<Canvas> {
    let value = |triangle, local| match shown {
        Shown::Value => field.value(triangle, local),
        Shown::Field => field.strength(triangle, local).length(),
        Shown::Flux => field.flux_density(triangle, local).length(),
    };
    let (name, unit) = words[shown as usize];
    let label = if shown == Shown::Value { name.into() } else { format!("|{name}|") };
    let view = FieldView {
        problem,
        mesh: field.mesh(),
        title: title.into(),
        shade: Shade { label: &label, unit, value: &value },
        contours: Some(&|triangle, local| field.value(triangle, local)),
    };
    // In open space the device includes the electrodes, which the mesh leaves out.
    let all = field.mesh().exterior.map(|_| {
        let mut window = with_margin(problem.drawing.bounds());
        if problem.symmetry == Symmetry::Axisymmetric || options.framing.mirror {
            window.min.x =
                if options.framing.mirror { -window.max.x } else { window.min.x.max(0.0) };
        }
        window
    });
    let framing = Framing { window: options.framing.window.or(all), ..options.framing };
    view.draw(&FieldOptions { framing, ..*options })
}

pub fn vtu(
    problem: &Problem,
    (field, Words([value, strength, flux])): (&ScalarField, Words),
) -> String {
    let arrays = [
        PointArray::Scalar(value.0, &|triangle, local| field.value(triangle, local)),
        PointArray::Vector(strength.0, &|triangle, local| field.strength(triangle, local)),
        PointArray::Vector(flux.0, &|triangle, local| field.flux_density(triangle, local)),
    ];
    vtu::vtu(problem, field.mesh(), &arrays)
}
