//! `[heat]`, `[conduction]` and `[electrostatics]`.

use super::field::Field;
use super::keys::misplaced;
use super::names::physical_curves;
use super::parts::chosen_coil;
use super::regions::RegionNames;
use super::table::Table;
use crate::diagnostic::{Error, Result};
use crate::problem::scalar::{
    Electrode, HeatPlan, Loss, Supply, ThermalBoundary, ThermalCondition,
};
use crate::problem::{Coil, CoilId, Problem};

const HEAT: [&str; 11] = [
    "ambient",
    "duty",
    "convection",
    "narrow_gap",
    "winding_conductivity",
    "temperature_coefficient",
    "coil",
    "current",
    "voltage",
    "loss",
    "boundary",
];
const AMBIENT: f64 = 20.0;
/// Metres. Buoyancy hardly moves the air in a narrower gap.
const NARROW_GAP: f64 = 2e-3;
/// Annealed copper's, per kelvin (IEC 60028).
const TEMPERATURE_COEFFICIENT: f64 = 0.00393;
const MOST_ELECTRODES: usize = 64;

pub fn read_heat(field: Field, regions: &RegionNames, problem: &Problem) -> Result<HeatPlan> {
    let table = field.table(&HEAT)?;
    let ambient = table.optional("ambient", celsius)?.unwrap_or(AMBIENT);
    let coefficient = |field: Field| {
        field.number_that("a share per kelvin, from 0 to 0.01,", |a| (0.0..=0.01).contains(&a))
    };
    let loss = |line: Field| {
        let regions = regions.members(line.key(), line.key_span())?.to_vec();
        Ok(Loss { regions, power: line.number()?, span: line.key_span().clone() })
    };
    let is_stranded = |coil: &Coil| coil.windings.iter().any(|w| !w.solid);
    if let Some(field) = table.get("winding_conductivity")
        && !problem.coils.iter().any(is_stranded)
    {
        field.ignore("without a stranded coil");
    }
    Ok(HeatPlan {
        ambient,
        duty: table.optional("duty", Field::share)?.unwrap_or(1.0),
        convection: table.optional("convection", Field::non_negative)?,
        narrow_gap: table.optional("narrow_gap", Field::non_negative_length)?.unwrap_or(NARROW_GAP),
        winding_conductivity: table.optional("winding_conductivity", Field::positive)?,
        temperature_coefficient: table
            .optional("temperature_coefficient", coefficient)?
            .unwrap_or(TEMPERATURE_COEFFICIENT),
        supply: supply(&table, problem)?,
        losses: table.entries_of("loss")?.into_iter().map(loss).collect::<Result<_>>()?,
        boundaries: boundaries(&table, ambient, problem)?,
        span: field.key_span().clone(),
    })
}

fn celsius(field: Field) -> Result<f64> {
    field.number_that("degrees Celsius, above -273.15,", |degrees| degrees > -273.15)
}

fn supply(table: &Table, problem: &Problem) -> Result<Option<(CoilId, Supply)>> {
    table.at_most_one(&["current", "voltage"])?;
    let supply = match (table.get("current"), table.get("voltage"), table.get("coil")) {
        (Some(field), ..) => Supply::Current(field.number()?),
        (_, Some(field), _) => Supply::Voltage(field.number()?),
        (.., Some(_)) => return Err(table.lacks("a `current` or a `voltage` for its `coil`")),
        _ => return Ok(None),
    };
    Ok(Some((chosen_coil(table, problem)?, supply)))
}

fn boundaries(table: &Table, ambient: f64, problem: &Problem) -> Result<Vec<ThermalBoundary>> {
    let names = physical_curves(&problem.drawing);
    let boundary = |line: Field| {
        Ok(ThermalBoundary {
            name: line.key().to_owned(),
            curves: names.members(line.key(), line.key_span())?.to_vec(),
            condition: condition(line, ambient)?,
            span: line.key_span().clone(),
        })
    };
    table.entries_of("boundary")?.into_iter().map(boundary).collect()
}

fn condition(field: Field, ambient: f64) -> Result<ThermalCondition> {
    if !field.is_table() {
        return field
            .choice(&[("insulated", ThermalCondition::Insulated)])
            .map_err(|error| error.hint("or `{ temperature = 60 }`, or `{ convection = 25 }`"));
    }
    let table = field.table(&["temperature", "convection"])?;
    let temperature = table.optional("temperature", celsius)?;
    match (table.optional("convection", Field::non_negative)?, temperature) {
        (Some(0.0), _) => Ok(ThermalCondition::Insulated),
        (Some(coefficient), fluid) => {
            Ok(ThermalCondition::Convection { coefficient, temperature: fluid.unwrap_or(ambient) })
        }
        (None, Some(temperature)) => Ok(ThermalCondition::Temperature(temperature)),
        (None, None) => Err(table.lacks("`temperature` or `convection`")),
    }
}

/// Reads `[conduction]` or `[electrostatics]`. Each electrode is `physical group = volts`.
pub fn read_electrodes(
    field: Field,
    regions: &RegionNames,
    problem: &Problem,
) -> Result<Vec<Electrode>> {
    let field = electrode_table(field)?;
    let lines = field.distinct_entries()?;
    if !(1..=MOST_ELECTRODES).contains(&lines.len()) {
        let message =
            format!("expected from 1 to {MOST_ELECTRODES} electrodes, found {}", lines.len());
        return Err(Error::new(message)
            .at(field.key_span())
            .hint("each line gives the volts of a physical curve or surface: `anode = 12`"));
    }
    let curves = physical_curves(&problem.drawing);
    let electrode = |line: Field| {
        let (name, span) = (line.key(), line.key_span());
        let (curves, regions) = match (curves.get(name), regions.get(name)) {
            (Some(_), None) => (curves.members(name, span)?.to_vec(), Vec::new()),
            (None, Some(_)) => (Vec::new(), regions.members(name, span)?.to_vec()),
            (Some(_), Some(_)) => {
                return Err(Error::new(format!("`{name}` is both a physical curve and a surface"))
                    .at(span)
                    .hint("give one of them another name"));
            }
            (None, None) => {
                return Err(Error::new(format!(
                    "there is no physical curve or surface `{name:.60}`"
                ))
                .at(span)
                .suggest(name, curves.all().chain(regions.all())));
            }
        };
        let (name, voltage, span) = (name.to_owned(), line.number()?, span.clone());
        Ok(Electrode { name, curves, regions, voltage, span })
    };
    lines.into_iter().map(electrode).collect()
}

fn electrode_table(field: Field) -> Result<Field> {
    let hint = format!("electrodes go under `[{}.electrodes]`", field.key());
    let seems_electrode = |line: &Field| !line.is_table() && misplaced(line.key()).is_none();
    let table = match field.table(&["electrodes"]) {
        Err(error) if field.entries()?.iter().any(seems_electrode) => return Err(error.hint(hint)),
        table => table?,
    };
    table.require("electrodes").map_err(|error| error.hint(hint))
}
