//! `[map]`: the currents and positions of the nomograms.

use super::parts::{body_names, coil_names};
use super::reader::{Field, Table};
use super::tree::Value;
use crate::diagnostic::Result;
use crate::problem::{Axis, BodyId, CoilId, MapPlan, Motion, Problem};

const MOST_ON_AN_AXIS: usize = 10_000;
const MOST_POINTS: usize = 100_000;

pub fn read(field: Field, problem: &Problem) -> Result<MapPlan> {
    let table = field.table(&["coil", "body", "current", "position"])?;
    let (coil, body) = (coil(&table, problem)?, moving_body(&table, problem)?);
    let rotates = problem.bodies[body].motion == Some(Motion::Rotates);
    let current = axis(table.require("current")?, Field::number)?;
    let position =
        axis(table.require("position")?, if rotates { Field::angle } else { Field::length })?;
    if let (Axis::Given(currents), Axis::Given(positions)) = (&current, &position)
        && currents.len() * positions.len() > MOST_POINTS
    {
        let (currents, positions) = (currents.len(), positions.len());
        return Err(table
            .lacks(&format!("at most {MOST_POINTS} points, but has {currents} by {positions}"))
            .hint("`lookup` reads a map between its points, so a few dozen on each axis will do"));
    }
    Ok(MapPlan { coil, body, current, position, span: field.key_span().clone() })
}

/// The coil that the table names, or else the only one.
pub fn coil(table: &Table, problem: &Problem) -> Result<CoilId> {
    match (table.get("coil"), problem.coils.len()) {
        (Some(name), _) => coil_names(problem).named_by(name).copied(),
        (None, 0) => Err(table.lacks("a coil").hint("add a table `[coil.NAME]`")),
        (None, 1) => Ok(CoilId::new(0)),
        (None, _) => Err(table.lacks("`coil`, to say which of the coils it is about")),
    }
}

/// The body that the table names, or else the only one that can move.
pub fn moving_body(table: &Table, problem: &Problem) -> Result<BodyId> {
    let hint = "give a `[body.NAME]` a `direction`, or `rotates = true`";
    let moves = |&body: &BodyId| problem.bodies[body].motion.is_some();
    if let Some(name) = table.get("body") {
        let body = Some(*body_names(problem).named_by(name)?);
        return body.filter(moves).ok_or_else(|| name.error("this body cannot move").hint(hint));
    }
    match problem.bodies.indices().filter(moves).collect::<Vec<_>>()[..] {
        [] => Err(table.lacks("a body that can move").hint(hint)),
        [body] => Ok(body),
        _ => Err(table.lacks("`body`, to say which of the bodies moves")),
    }
}

fn axis<'a>(field: Field<'a>, read: fn(Field<'a>) -> Result<f64>) -> Result<Axis> {
    if matches!(field.value(), Value::Table(_)) {
        return range(&field.table(&["from", "to", "points"])?, read);
    }
    let items = field.items();
    if !(1..=MOST_ON_AN_AXIS).contains(&items.len()) {
        return Err(field.expected(&format!("from 1 to {MOST_ON_AN_AXIS} values")));
    }
    let values: Vec<f64> = items.iter().copied().map(read).collect::<Result<_>>()?;
    let turns_back = |&k: &usize| (values[k] - values[k - 1]) * (values[1] - values[0]) <= 0.0;
    match (1..values.len()).find(turns_back) {
        Some(k) => Err(items[k].error("the values of an axis must rise, or fall, throughout")),
        None => Ok(Axis::Given(values)),
    }
}

fn range<'a>(table: &Table<'a>, read: fn(Field<'a>) -> Result<f64>) -> Result<Axis> {
    let (from, to) = (read(table.require("from")?)?, read(table.require("to")?)?);
    let fewest = if from == to { 1 } else { 2 };
    Ok(match table.optional("points", |field| field.count(fewest..=MOST_ON_AN_AXIS))? {
        // A setting may close a range such as "gap - 0.5", and one solve must still be possible.
        _ if from == to => Axis::Given(vec![from]),
        None => Axis::Chosen { from, to },
        Some(points) => {
            let steps = (points - 1) as f64;
            let inner = (0..points - 1).map(|k| from + (to - from) * k as f64 / steps);
            // What rounding leaves of a zero would be a current too small to divide by.
            let inner = inner.map(|x| if x.abs() < 1e-14 * from.abs() { 0.0 } else { x });
            Axis::Given(inner.chain([to]).collect())
        }
    })
}
