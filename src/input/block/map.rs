//! `[map]`: the currents and positions of the nomograms.

use super::field::Field;
use super::parts::{chosen_coil, moving_body};
use super::table::Table;
use crate::diagnostic::Result;
use crate::problem::{Axis, MapPlan, Problem};

const MOST_ON_AN_AXIS: usize = 10_000;
const MOST_POINTS: usize = 100_000;
/// The ends of a range are one point if they differ by less than this share of either.
const SAME_ENDS: f64 = 1e-9;

pub fn read(field: Field, problem: &Problem) -> Result<MapPlan> {
    let table = field.table(&["coil", "body", "current", "position"])?;
    let (coil, body) = (chosen_coil(&table, problem)?, moving_body(&table, problem)?);
    let currents = table.require("current").map_err(|error| {
        error.hint("write `current = { from = 0, to = 10 }`; a transient chooses its own")
    })?;
    let positions = table.require("position").map_err(|error| {
        error.hint("write `position = { from = 0, to = 5 }`, or `position = 0` for just one")
    })?;
    let current = axis(currents, Field::number)?;
    let position = axis(positions, |field| field.position(Some(&problem.bodies[body])))?;
    if let (Axis::Given(currents), Axis::Given(positions)) = (&current, &position)
        && currents.len() * positions.len() > MOST_POINTS
    {
        let (currents, positions) = (currents.len(), positions.len());
        return Err(table
            .lacks(&format!("at most {MOST_POINTS} points, but has {currents} by {positions}"))
            .hint("`lookup` reads a map between its points, so a few dozen on each axis will do"));
    }
    Ok(MapPlan { coil, body, current, position, span: positions.span().clone() })
}

fn axis<'a>(field: Field<'a>, read: impl Fn(Field<'a>) -> Result<f64>) -> Result<Axis> {
    if field.is_table() {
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

fn range<'a>(table: &Table<'a>, read: impl Fn(Field<'a>) -> Result<f64>) -> Result<Axis> {
    let (from, to) = (read(table.require("from")?)?, read(table.require("to")?)?);
    let is_closed = (to - from).abs() <= SAME_ENDS * from.abs();
    let fewest = if is_closed { 1 } else { 2 };
    Ok(match table.optional("points", |field| field.count(fewest..=MOST_ON_AN_AXIS))? {
        // A setting may close a range such as "gap - 0.5", and one solve must still be possible.
        _ if is_closed => Axis::Given(vec![from]),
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
