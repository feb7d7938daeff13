//! The scalar fields as tables, as pictures and for ParaView.

use std::iter::once;

use super::canvas::Canvas;
use super::picture::{FieldOptions, FieldView, Framing, Shade, with_margin};
use super::statics::{axes, totals};
use super::table::{Cell, Table};
use super::vtu::{self, PointArray};
use crate::diagnostic::Result;
use crate::geometry::{Bounds, Vec2};
use crate::physics::scalar::{
    Electric, ElectricSolution, HeatSolution, ScalarField, ScalarProbe, Totals,
};
use crate::problem::{Problem, Symmetry};

/// What a field's value, its strength and its flux density are called, each with its unit.
#[derive(Clone, Copy)]
pub struct Words {
    value: Named,
    field: Named,
    flux: Named,
}

/// A quantity and its unit.
type Named = (&'static str, &'static str);

impl Words {
    pub const HEAT: Self =
        Self { value: ("temperature", "°C"), field: ("-grad T", "K/m"), flux: ("q", "W/m²") };

    pub fn electric(kind: Electric) -> Self {
        let flux = kind.either(("J", "A/m²"), ("D", "C/m²"));
        Self { value: ("potential", "V"), field: ("E", "V/m"), flux }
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
    let flows = [
        ("heat made", solution.loss),
        ("convected", solution.convected),
        ("conducted", solution.conducted),
    ];
    let flows = flows.map(|(name, watts)| ((name, "W"), watts.into()));
    vec![
        ("Hottest point".into(), hottest_point(problem, solution)),
        ("Hot coils".into(), hot_coils(solution)),
        ("Temperatures".into(), temperatures(problem, solution)),
        ("Probes".into(), probes(problem, Words::HEAT, &solution.probes)),
        ("Heat balance and mesh".into(), totals(flows, &solution.mesh)),
    ]
}

fn hottest_point(problem: &Problem, solution: &HeatSolution) -> Table {
    // The top of a smooth hill is known only roughly: to about a thousandth of the drawing.
    let size = problem.drawing.bounds().diagonal() / problem.unit.metres;
    let step = 10f64.powf((1e-3 * size).log10().floor()) * problem.unit.metres;
    let point = (Vec2::from(solution.hottest_point) / step).round() * step;
    let mut table =
        Table::new([("hottest point", ""), ("in", ""), ("temperature", "°C"), ("rise", "K")]);
    table.row([
        problem.unit.point(point).into(),
        region_name(problem, &solution.hottest_region).into(),
        Cell::with_error(solution.peak, solution.peak_error),
        Cell::with_error(solution.peak - solution.ambient, solution.peak_error),
    ]);
    table
}

fn hot_coils(solution: &HeatSolution) -> Table {
    let mut table = Table::new([
        ("coil", ""),
        ("current", "A"),
        ("mean temperature", "°C"),
        ("hot resistance", "Ω"),
        ("loss", "W"),
    ]);
    for (name, coil) in &solution.coils {
        table.row([
            name.as_str().into(),
            coil.current.into(),
            Cell::with_error(coil.temperature, coil.temperature_error),
            Cell::with_error(coil.resistance, coil.resistance_error),
            Cell::with_error(coil.loss, coil.loss_error),
        ]);
    }
    table
}

fn temperatures(problem: &Problem, solution: &HeatSolution) -> Table {
    let mut table = Table::new([("region", ""), ("mean", "°C"), ("peak", "°C")]);
    for (name, region) in &solution.regions {
        table.row([
            region_name(problem, name).into(),
            Cell::with_error(region.mean, region.mean_error),
            Cell::with_error(region.peak, region.peak_error),
        ]);
    }
    table
}

/// Of what is not drawn, only the still air has a temperature.
fn region_name<'a>(problem: &Problem, name: &'a str) -> &'a str {
    if name == problem.regions[Problem::SURROUNDINGS].name { "still air" } else { name }
}

/// Each with its caption. Some may have no rows.
pub fn electric_tables(
    problem: &Problem,
    kind: Electric,
    solution: &ElectricSolution,
) -> Vec<(String, Table)> {
    let (lumped, whole) = match solution.totals {
        Totals::Conduction { resistance, resistance_error, power, power_error } => (
            estimated(resistance, resistance_error).map(|cell| (("resistance", "Ω"), cell)),
            (("power", "W"), Cell::with_error(power, power_error)),
        ),
        Totals::Electrostatics { capacitance, capacitance_error, energy, energy_error } => (
            estimated(capacitance, capacitance_error).map(|cell| (("capacitance", "F"), cell)),
            (("energy", "J"), Cell::with_error(energy, energy_error)),
        ),
    };
    let mut tables = vec![("Electrodes".into(), electrodes(kind, solution))];
    // Between two terminals the resistance or the capacitance says it all.
    if lumped.is_none() || solution.electrodes.len() > 2 {
        let caption = kind.either("Conductance matrix", "Capacitance matrix");
        tables.push((caption.into(), matrix(kind, solution)));
    }
    tables.push(("Probes".into(), probes(problem, Words::electric(kind), &solution.probes)));
    tables.push((
        "Totals and mesh".into(),
        totals(lumped.into_iter().chain([whole]), &solution.mesh),
    ));
    tables
}

fn electrodes(kind: Electric, solution: &ElectricSolution) -> Table {
    let flux = kind.either(("current", "A"), ("charge", "C"));
    let mut table = Table::new([("electrode", ""), ("voltage", "V"), flux]);
    for (name, electrode) in &solution.electrodes {
        let (flux, error) = electrode.flux.with_error();
        table.row([name.as_str().into(), electrode.voltage.into(), Cell::with_error(flux, error)]);
    }
    table
}

fn matrix(kind: Electric, solution: &ElectricSolution) -> Table {
    let (corner, unit) = kind.either(("dI/dV", "S"), ("dQ/dV", "F"));
    let columns = solution.electrodes.keys().map(|name| (name.as_str(), unit));
    let mut table = Table::new(once((corner, "")).chain(columns));
    for (name, electrode) in &solution.electrodes {
        let entries = electrode.matrix.values().zip(electrode.matrix_error.values());
        let entries = entries.map(|(&value, &error)| Cell::with_error(value, error));
        table.row(once(name.as_str().into()).chain(entries));
    }
    table
}

fn estimated(value: Option<f64>, error: Option<f64>) -> Option<Cell> {
    Some(Cell::with_error(value?, error?))
}

fn probes(problem: &Problem, Words { value, field, flux }: Words, probes: &[ScalarProbe]) -> Table {
    let pair = |(name, unit): (&str, &'static str)| {
        axes(problem).map(|axis| (format!("{name} {axis}"), unit))
    };
    let headings =
        pair(("probe", problem.unit.symbol)).into_iter().chain([(value.0.into(), value.1)]);
    let mut table = Table::new(headings.chain(pair(field)).chain(pair(flux)));
    for probe in probes {
        let point = probe.point.map(|length| Cell::from(length / problem.unit.metres));
        let cell = |value, error| Cell::from(estimated(value, error));
        let field = [0, 1].map(|k| cell(probe.field.map(|field| field[k]), probe.field_error));
        // The flux density is the field times a constant, and so is its error.
        let length = |vector: Option<[f64; 2]>| Vec2::from(vector.unwrap_or_default()).length();
        let ratio = length(probe.flux_density) / length(probe.field).max(f64::MIN_POSITIVE);
        let flux_error = probe.field_error.map(|error| ratio * error);
        let flux = [0, 1].map(|k| cell(probe.flux_density.map(|flux| flux[k]), flux_error));
        let value = cell(probe.value, probe.value_error);
        table.row(point.into_iter().chain([value]).chain(field).chain(flux));
    }
    table
}

/// The field in colour, with isotherms or equipotentials.
pub fn picture(
    problem: &Problem,
    (field, words): (&ScalarField, Words),
    title: &str,
    shown: Shown,
    options: &FieldOptions,
) -> Result<Canvas> {
    let value = |triangle, local| match shown {
        Shown::Value => field.value(triangle, local),
        Shown::Field => field.strength(triangle, local).length(),
        Shown::Flux => field.flux_density(triangle, local).length(),
    };
    let (name, unit) = match shown {
        Shown::Value => words.value,
        Shown::Field => words.field,
        Shown::Flux => words.flux,
    };
    let label = if shown == Shown::Value { name.into() } else { format!("|{name}|") };
    let view = FieldView {
        problem,
        mesh: field.mesh(),
        title: title.into(),
        shade: Shade { label: &label, unit, value: &value },
        contours: Some(&|triangle, local| field.value(triangle, local)),
    };
    // In open space the device includes the electrodes, which the mesh leaves out.
    let whole = field.mesh().exterior.map(|_| drawing_window(problem, &options.framing));
    let framing = Framing { window: options.framing.window.or(whole), ..options.framing };
    view.draw(&FieldOptions { framing, ..*options })
}

fn drawing_window(problem: &Problem, framing: &Framing) -> Bounds {
    let mut window = with_margin(problem.drawing.bounds());
    if framing.mirror {
        window.min.x = -window.max.x;
    } else if problem.symmetry == Symmetry::Axisymmetric {
        window.min.x = window.min.x.max(0.0);
    }
    window
}

pub fn vtu(
    problem: &Problem,
    (field, Words { value, field: strength, flux }): (&ScalarField, Words),
) -> String {
    let arrays = [
        PointArray::Scalar(value.0, &|triangle, local| field.value(triangle, local)),
        PointArray::Vector(strength.0, &|triangle, local| field.strength(triangle, local)),
        PointArray::Vector(flux.0, &|triangle, local| field.flux_density(triangle, local)),
    ];
    vtu::vtu(problem, field.mesh(), &arrays)
}
