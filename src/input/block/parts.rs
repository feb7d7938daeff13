//! `[coil.NAME]` and `[body.NAME]`. A table that bears the name of an existing one amends it.

use num_complex::Complex64;

use super::names::Names;
use super::reader::{Field, Table};
use super::regions::RegionNames;
use crate::diagnostic::{Error, Result, Span};
use crate::geometry::Vec2;
use crate::problem::{Body, BodyId, Coil, CoilId, Motion, Problem, RegionId, Symmetry, Winding};

const WINDING: [&str; 4] = ["regions", "return", "turns", "solid"];
const SUPPLY: [&str; 4] = ["current", "phase", "voltage", "resistance"];
const BODY: [&str; 6] = ["regions", "direction", "rotates", "pivot", "mass", "inertia"];

pub fn coil_names(problem: &Problem) -> Names<CoilId> {
    Names::new("coil", problem.coils.iter_enumerated().map(|(id, coil)| (coil.name.clone(), id)))
}

pub fn body_names(problem: &Problem) -> Names<BodyId> {
    Names::new("body", problem.bodies.iter_enumerated().map(|(id, body)| (body.name.clone(), id)))
}

/// Returns the new coils that were given neither a current nor a voltage.
pub fn read_coils(
    block: &Table,
    regions: &RegionNames,
    problem: &mut Problem,
) -> Result<Vec<CoilId>> {
    let existing = coil_names(problem);
    let mut unfed = Vec::new();
    for field in block.named("coil")? {
        let table = field.table(&[WINDING, SUPPLY].concat())?;
        let id = if let Some(&id) = existing.get(field.key()) {
            if let Some(key) = WINDING.iter().find_map(|key| table.get(key)) {
                return Err(key.error(format!("the FEMM file sets this coil's `{}`", key.key())));
            }
            id
        } else {
            let names = problem.coils.iter().map(|coil| coil.name.as_str());
            let go = own_regions(&table, names)?;
            let id = problem.coils.push(Coil {
                name: field.key().to_owned(),
                windings: windings(&table, go, regions, problem)?,
                current: Complex64::ZERO,
                voltage: None,
                resistance: None,
                span: field.key_span().clone(),
            });
            if table.get("current").or(table.get("voltage")).is_none() {
                unfed.push(id);
            }
            id
        };
        read_supply(&table, &mut problem.coils[id])?;
    }
    Ok(unfed)
}

/// The `regions` of a new part. If it has none, its name is probably that of another, mistyped.
fn own_regions<'a, 'b>(
    table: &Table<'a>,
    others: impl Iterator<Item = &'b str>,
) -> Result<Field<'a>> {
    let mut others = others.peekable();
    table.require("regions").map_err(|error| match others.peek() {
        Some(_) => error.suggest(table.field.key(), others),
        None => error,
    })
}

fn windings(
    table: &Table,
    go: Field,
    names: &RegionNames,
    problem: &Problem,
) -> Result<Vec<Winding>> {
    let solid = table.optional("solid", Field::flag)?.unwrap_or(false);
    let turns = match table.get("turns") {
        None if solid => 1.0,
        _ => table.require("turns")?.positive()?,
    };
    let back = table.get("return");
    if let (Some(back), Symmetry::Axisymmetric) = (back, problem.symmetry) {
        return Err(back
            .error("a coil has no `return` in an axisymmetric problem: each turn is a whole ring")
            .hint("for turns wound the other way, add a coil with a negative current"));
    }
    let mut windings: Vec<Winding> = Vec::new();
    for (field, turns) in [(go, turns)].into_iter().chain(back.map(|back| (back, -turns))) {
        let regions = names.union(field)?;
        for &region in &regions {
            if let Some(coil) = problem.coils.iter().find(|c| c.regions().any(|r| r == region)) {
                return Err(taken(field, region, ("coil", &coil.name, &coil.span), problem));
            }
            let name = &problem.regions[region].name;
            if windings.iter().any(|winding| winding.regions.contains(&region)) {
                return Err(field.error(format!("`{name}` is on both sides of the coil")));
            }
            if solid && problem.material_of(region).conductivity == 0.0 {
                return Err(field
                    .error(format!("`{name}` is in a solid coil, but does not conduct"))
                    .hint("give its material a `conductivity`"));
            }
        }
        windings.push(Winding { regions, turns, solid });
    }
    Ok(windings)
}

fn taken(field: Field, region: RegionId, owner: (&str, &str, &Span), problem: &Problem) -> Error {
    let ((kind, owner, span), region) = (owner, &problem.regions[region].name);
    field.error(format!("`{region}` is already in the {kind} `{owner}`")).at(span)
}

fn read_supply(table: &Table, coil: &mut Coil) -> Result<()> {
    let phase = table.optional("phase", Field::angle)?;
    let phasor = |field: Field| Ok(Complex64::from_polar(field.number()?, phase.unwrap_or(0.0)));
    if phase.is_some() && table.get("current").or(table.get("voltage")).is_none() {
        return Err(table.lacks("a `current` or a `voltage` to go with its `phase`"));
    }
    table.update("current", phasor, &mut coil.current)?;
    table.update("voltage", |field| phasor(field).map(Some), &mut coil.voltage)?;
    table.update("resistance", |field| field.non_negative().map(Some), &mut coil.resistance)
}

pub fn read_bodies(block: &Table, names: &RegionNames, problem: &mut Problem) -> Result<()> {
    let existing = body_names(problem);
    for field in block.named("body")? {
        let table = field.table(&BODY)?;
        let id = if let Some(&id) = existing.get(field.key()) {
            if let Some(regions) = table.get("regions") {
                return Err(regions.error("the FEMM file sets this body's `regions`"));
            }
            id
        } else {
            let listed = own_regions(&table, problem.bodies.iter().map(|body| body.name.as_str()));
            let is_femm_group =
                field.key().strip_prefix("group").is_some_and(|n| n.parse::<u32>().is_ok());
            let listed = listed.map_err(|error| {
                let rule = "a FEMM group is a body only if there is air all round it";
                if is_femm_group { error.hint(rule) } else { error }
            })?;
            let regions = names.union(listed)?;
            for &region in &regions {
                if let Some(body) = problem.bodies.iter().find(|b| b.regions.contains(&region)) {
                    return Err(taken(listed, region, ("body", &body.name, &body.span), problem));
                }
            }
            let (name, span) = (field.key().to_owned(), field.key_span().clone());
            let body = Body { name, regions, motion: None, pivot: Vec2::ZERO, inertia: None, span };
            problem.bodies.push(body)
        };
        read_motion(&table, problem.symmetry, &mut problem.bodies[id])?;
    }
    Ok(())
}

fn read_motion(table: &Table, symmetry: Symmetry, body: &mut Body) -> Result<()> {
    let is_round = symmetry == Symmetry::Axisymmetric;
    let rotates = table.optional("rotates", Field::flag)?.unwrap_or(false);
    if rotates {
        table.at_most_one(&["direction", "rotates"])?;
        if is_round {
            let message = "a body cannot rotate in an axisymmetric problem";
            return Err(table.require("rotates")?.error(message));
        }
        body.motion = Some(Motion::Rotates);
    }
    if let Some(field) = table.get("direction") {
        let direction = field.vector()?.try_normalize();
        let direction = direction.ok_or_else(|| field.error("a direction cannot be [0, 0]"))?;
        if is_round && direction.x.abs() > 1e-12 {
            return Err(field
                .error("a body can move only along the axis in an axisymmetric problem")
                .hint("write [0, 1] or [0, -1]"));
        }
        let direction = if is_round { direction.with_x(0.0) } else { direction };
        body.motion = Some(Motion::Slides(direction));
    }
    match table.get("pivot") {
        Some(pivot) if is_round => pivot.ignore("in an axisymmetric problem, which has no torque"),
        _ => table.update("pivot", Field::point, &mut body.pivot)?,
    }
    let (key, wrong_key, hint) = if rotates {
        ("inertia", "mass", "a body that rotates takes `inertia`, in kg m^2 about its pivot")
    } else {
        ("mass", "inertia", "a body takes `mass`, unless it has `rotates = true`")
    };
    if let Some(wrong) = table.get(wrong_key) {
        return Err(wrong.error(format!("expected `{key}`, found `{wrong_key}`")).hint(hint));
    }
    table.update(key, |field| field.positive().map(Some), &mut body.inertia)
}

/// `shorted`: the conductors whose ends are joined.
pub fn read_shorted(field: Field, names: &RegionNames, problem: &mut Problem) -> Result<()> {
    if field.items().is_empty() {
        return Ok(());
    }
    let regions = names.union(field)?;
    if problem.symmetry == Symmetry::Axisymmetric {
        field.ignore("in an axisymmetric problem, where every conductor is a closed ring");
        return Ok(());
    }
    for region in regions {
        let name = &problem.regions[region].name;
        if let Some(coil) = problem.coils.iter().find(|c| c.regions().any(|r| r == region)) {
            return Err(taken(field, region, ("coil", &coil.name, &coil.span), problem)
                .hint("to short a coil, give it `voltage = 0`"));
        }
        if problem.material_of(region).conductivity == 0.0 {
            return Err(field.error(format!("`{name}` is shorted, but does not conduct")));
        }
        problem.regions[region].shorted = true;
    }
    Ok(())
}
