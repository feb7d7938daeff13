//! `[coil.NAME]` and `[body.NAME]`. A table that bears the name of an existing one amends it.

use num_complex::Complex64;

use super::field::Field;
use super::names::Names;
use super::regions::RegionNames;
use super::table::Table;
use crate::diagnostic::Result;
use crate::geometry::Vec2;
use crate::problem::{
    Body, BodyId, Coil, CoilId, HOW_TO_MOVE, Motion, Problem, RegionId, Symmetry, Winding,
};

const WINDING: [&str; 4] = ["regions", "return", "turns", "solid"];
const SUPPLY: [&str; 4] = ["current", "phase", "voltage", "resistance"];
const BODY: [&str; 6] = ["regions", "direction", "rotates", "pivot", "mass", "inertia"];

fn coil_names(problem: &Problem) -> Names<CoilId> {
    Names::new("coil", problem.coils.iter_enumerated().map(|(id, coil)| (coil.name.clone(), id)))
}

fn body_names(problem: &Problem) -> Names<BodyId> {
    Names::new("body", problem.bodies.iter_enumerated().map(|(id, body)| (body.name.clone(), id)))
}

/// The coil that the table's `coil` names, or else the only one.
pub fn chosen_coil(table: &Table, problem: &Problem) -> Result<CoilId> {
    match (table.get("coil"), problem.coils.len()) {
        (Some(name), _) => coil_names(problem).named_by(name).copied(),
        (None, 0) => Err(table.lacks("a coil").hint("add a table `[coil.NAME]`")),
        (None, 1) => Ok(CoilId::new(0)),
        (None, _) => Err(table.lacks("`coil`, to say which of the coils it is about")),
    }
}

/// The body that the table's `body` names, or else the only one that can move.
pub fn moving_body(table: &Table, problem: &Problem) -> Result<BodyId> {
    let moves = |&body: &BodyId| problem.bodies[body].motion.is_some();
    if let Some(name) = table.get("body") {
        let body = Some(*body_names(problem).named_by(name)?).filter(moves);
        return body.ok_or_else(|| name.error("this body cannot move").hint(HOW_TO_MOVE));
    }
    match problem.bodies.indices().filter(moves).collect::<Vec<_>>()[..] {
        [] => Err(table.lacks("a body that can move").hint(HOW_TO_MOVE)),
        [body] => Ok(body),
        _ => Err(table.lacks("`body`, to say which of the bodies moves")),
    }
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
            if !table.has_any(&["current", "voltage"]) {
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
            check_not_in_a_coil(field, region, problem)?;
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

fn check_not_in_a_coil(field: Field, region: RegionId, problem: &Problem) -> Result<()> {
    let Some(coil) = problem.coils.iter().find(|coil| coil.contains(region)) else { return Ok(()) };
    let (region, owner) = (&problem.regions[region].name, &coil.name);
    Err(field.error(format!("`{region}` is already in the coil `{owner}`")).at(&coil.span))
}

fn read_supply(table: &Table, coil: &mut Coil) -> Result<()> {
    let phase = table.optional("phase", Field::angle)?;
    let phasor = |field: Field| Ok(Complex64::from_polar(field.number()?, phase.unwrap_or(0.0)));
    if phase.is_some() && !table.has_any(&["current", "voltage"]) {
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
            let body = new_body(&table, names, problem)?;
            problem.bodies.push(body)
        };
        read_motion(&table, problem.symmetry, &mut problem.bodies[id])?;
    }
    Ok(())
}

/// A body of the table's `regions`, which cannot move yet.
fn new_body(table: &Table, names: &RegionNames, problem: &Problem) -> Result<Body> {
    let name = table.field.key().to_owned();
    let others = problem.bodies.iter().map(|body| body.name.as_str());
    let listed = own_regions(table, others).map_err(|error| {
        let is_femm_group = name.strip_prefix("group").is_some_and(|n| n.parse::<u32>().is_ok());
        let rule = "a FEMM group is a body only if there is air all round it";
        if is_femm_group { error.hint(rule) } else { error }
    })?;
    let regions = names.union(listed)?;
    for &region in &regions {
        if let Some(body) = problem.bodies.iter().find(|body| body.regions.contains(&region)) {
            let (region, owner) = (&problem.regions[region].name, &body.name);
            let message = format!("`{region}` is already in the body `{owner}`");
            return Err(listed.error(message).at(&body.span));
        }
    }
    let span = table.field.key_span().clone();
    Ok(Body { name, regions, motion: None, pivot: Vec2::ZERO, inertia: None, span })
}

fn read_motion(table: &Table, symmetry: Symmetry, body: &mut Body) -> Result<()> {
    let is_axisymmetric = symmetry == Symmetry::Axisymmetric;
    let rotates = table.optional("rotates", Field::flag)?.unwrap_or(false);
    if rotates {
        table.at_most_one(&["direction", "rotates"])?;
        if is_axisymmetric {
            let message = "a body cannot rotate in an axisymmetric problem";
            return Err(table.require("rotates")?.error(message));
        }
        body.motion = Some(Motion::Rotates);
    }
    if let Some(field) = table.get("direction") {
        let direction = field.vector()?.try_normalize();
        let direction = direction.ok_or_else(|| field.error("a direction cannot be [0, 0]"))?;
        if is_axisymmetric && direction.x.abs() > 1e-12 {
            return Err(field
                .error("a body can move only along the axis in an axisymmetric problem")
                .hint("write [0, 1] or [0, -1]"));
        }
        let direction = if is_axisymmetric { direction.with_x(0.0) } else { direction };
        body.motion = Some(Motion::Slides(direction));
    }
    match table.get("pivot") {
        Some(pivot) if is_axisymmetric => {
            pivot.ignore("in an axisymmetric problem, which has no torque")
        }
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
        check_not_in_a_coil(field, region, problem)
            .map_err(|error| error.hint("to short a coil, give it `voltage = 0`"))?;
        if problem.material_of(region).conductivity == 0.0 {
            return Err(field.error(format!("`{name}` is shorted, but does not conduct")));
        }
        problem.regions[region].shorted = true;
    }
    Ok(())
}
