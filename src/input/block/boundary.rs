//! `[boundary]` and `[layer.NAME]`: what holds along physical curves.

use std::collections::HashMap;
use std::mem::discriminant;

use super::field::Field;
use super::keys::folded;
use super::names::{Names, physical_curves};
use super::table::Table;
use crate::diagnostic::{Error, Result};
use crate::geometry::CurveId;
use crate::problem::{Boundary, Condition, Extent, Layer, Potential, Problem};

const WORDS: [(&str, Condition); 3] = [
    ("flux-parallel", Condition::FluxParallel),
    ("flux-normal", Condition::FluxNormal),
    ("open", Condition::Open),
];
const PAIRINGS: [(&str, bool); 2] = [("periodic", false), ("antiperiodic", true)];

pub fn read(field: Field, problem: &mut Problem) -> Result<()> {
    let names = physical_curves(&problem.drawing);
    let mut default = None;
    // The boundary that each curve is in, as one of its own or as a periodic partner.
    let mut owners = HashMap::new();
    for line in field.entries()? {
        let condition = condition(line, &names)?;
        let is_default = folded(line.key()) == "default";
        let mut curves =
            if is_default { vec![] } else { names.members(line.key(), line.key_span())?.to_vec() };
        let mut partners: &[CurveId] = &[];
        if let Condition::Periodic { partner, opposite } = &condition {
            if is_default || partner.iter().any(|curve| curves.contains(curve)) {
                return Err(line.error("a periodic boundary pairs two different physical curves"));
            }
            // A pair may be stated from both sides.
            let is_reverse = |other: &Boundary| {
                matches!(&other.condition, Condition::Periodic { partner: back, opposite: sign }
                    if *back == curves && other.curves == *partner && sign == opposite)
            };
            if problem.boundaries.iter().any(is_reverse) {
                continue;
            }
            partners = partner;
        }
        let id = problem.boundaries.next_idx();
        for &curve in curves.iter().chain(partners) {
            let owner = *owners.entry(curve).or_insert(id);
            if let Some(other) = problem.boundaries.get(owner) {
                check_agreement(line, &condition, other)?;
            }
        }
        curves.retain(|curve| owners[curve] == id);
        if is_default && default.replace(id).is_some() {
            return Err(Error::new("`default` is given twice").at(line.key_span()));
        }
        let (name, span) = (line.key().to_owned(), line.key_span().clone());
        problem.boundaries.push(Boundary { name, curves, condition, span });
    }
    let span = field.key_span().clone();
    problem.extent = Extent::Drawn { default, holes_are_outside: false, span };
    Ok(())
}

/// Two lines may name one curve only if they give it the same one of the [`WORDS`].
fn check_agreement(line: Field, condition: &Condition, other: &Boundary) -> Result<()> {
    if !line.is_table() && discriminant(&other.condition) == discriminant(condition) {
        return Ok(());
    }
    let (first, second) = (&other.name, line.key());
    let message = format!("`{first}` and `{second}` put two conditions on one curve");
    Err(line.error(message).at(&other.span))
}

fn condition(field: Field, names: &Names<Vec<CurveId>>) -> Result<Condition> {
    if !field.is_table() {
        return field.choice(&WORDS).map_err(|error| {
            error.hint("or a table with `potential`, `mixed`, `periodic` or `antiperiodic`")
        });
    }
    let table =
        field.table(&["potential", "gradient", "phase", "mixed", "periodic", "antiperiodic"])?;
    for key in ["potential", "gradient", "phase"] {
        table.at_most_one(&[key, "mixed", "periodic", "antiperiodic"])?;
    }
    for (key, opposite) in PAIRINGS {
        if let Some(other) = table.get(key) {
            return Ok(Condition::Periodic { partner: names.union(other)?, opposite });
        }
    }
    if let Some(mixed) = table.get("mixed") {
        let [c0, c1] = mixed.pair("[c0, c1]")?;
        return Ok(Condition::Mixed { c0: c0.non_negative()?.into(), c1: c1.number()?.into() });
    }
    if !table.has_any(&["potential", "gradient"]) {
        return Err(table.lacks("`potential`, `gradient`, `mixed`, `periodic` or `antiperiodic`"));
    }
    let mut potential = Potential::default();
    table.update("potential", Field::number, &mut potential.constant)?;
    table.update("gradient", Field::vector, &mut potential.gradient)?;
    table.update("phase", Field::angle, &mut potential.phase)?;
    Ok(Condition::Prescribed(potential))
}

pub fn read_layers(block: &Table, problem: &mut Problem) -> Result<()> {
    let names = physical_curves(&problem.drawing);
    for field in block.named("layer")? {
        let table = field.table(&["curves", "thickness"])?;
        let listed = table.require("curves")?;
        let curves = names.union(listed)?;
        let overlaps = |other: &&Layer| other.curves.iter().any(|curve| curves.contains(curve));
        if let Some(other) = problem.layers.iter().find(overlaps) {
            return Err(listed
                .error(format!("one of these curves is already in the layer `{}`", other.name))
                .at(&other.span)
                .hint("give one layer the sum of the thicknesses"));
        }
        let thickness = table.require("thickness")?.non_negative_length()?;
        let (name, span) = (field.key().to_owned(), field.key_span().clone());
        problem.layers.push(Layer { name, curves, thickness, span });
    }
    Ok(())
}
