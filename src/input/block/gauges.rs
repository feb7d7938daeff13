//! `probes`, `[line.NAME]` and `[path.NAME]`: where the field is read off.

use std::collections::VecDeque;

use super::names::physical_curves;
use super::reader::{Field, Table};
use crate::diagnostic::Result;
use crate::geometry::{Curve, Vec2};
use crate::problem::{Gauges, Path, ProbeLine, Problem, Symmetry};

const LINE_POINTS: usize = 101;
const MOST_LINE_POINTS: usize = 100_000;
const MOST_PATH_CURVES: usize = 10_000;
/// Two ends meet if they are this close, relative to the size of the path.
const JOINT: f64 = 1e-7;

pub fn read(block: &Table, problem: &Problem) -> Result<Gauges> {
    let point = |field: Field| match field.point()? {
        point if point.x < 0.0 && problem.symmetry == Symmetry::Axisymmetric => {
            Err(field.error("x is the radius, so it cannot be negative"))
        }
        point => Ok(point),
    };
    let points = |field: Field| field.items().into_iter().map(point).collect::<Result<Vec<_>>>();
    let mut gauges = Gauges::default();
    block.update("probes", points, &mut gauges.probes)?;

    for field in block.named("line")? {
        let table = field.table(&["from", "to", "points"])?;
        let (from, to) = (point(table.require("from")?)?, point(table.require("to")?)?);
        if from == to {
            return Err(table.require("to")?.error("the line ends where it starts"));
        }
        let count = table.optional("points", |field| field.count(2..=MOST_LINE_POINTS))?;
        let (name, points) = (field.key().to_owned(), count.unwrap_or(LINE_POINTS));
        gauges.lines.push(ProbeLine { name, from, to, points });
    }

    for field in block.named("path")? {
        let table = field.table(&["curves", "points", "closed"])?;
        table.at_most_one(&["curves", "points"])?;
        let closed = table.optional("closed", Field::flag)?.unwrap_or(false);
        let curves = match (table.get("curves"), table.get("points")) {
            (Some(listed), _) => drawn_path(listed, closed, problem)?,
            (_, Some(listed)) => polygon(listed, points(listed)?, closed)?,
            _ => return Err(table.lacks("`curves` or `points`")),
        };
        gauges.paths.push(Path { name: field.key().to_owned(), curves });
    }
    Ok(gauges)
}

fn polygon(field: Field, mut corners: Vec<Vec2>, closed: bool) -> Result<Vec<Curve>> {
    if closed {
        corners.extend(corners.first().copied());
    }
    corners.dedup();
    if corners.len() < if closed { 4 } else { 2 } {
        return Err(field.error("a path needs two different points, and a closed one three"));
    }
    Ok(corners.windows(2).map(|ends| Curve::Line { from: ends[0], to: ends[1] }).collect())
}

/// Chains the curves end to end, in the direction of the first.
fn drawn_path(field: Field, closed: bool, problem: &Problem) -> Result<Vec<Curve>> {
    let ids = physical_curves(&problem.drawing).union(field)?;
    if ids.len() > MOST_PATH_CURVES {
        return Err(field.error(format!("a path may have at most {MOST_PATH_CURVES} curves")));
    }
    let with_ends = |curve: Curve| ([curve.start(), curve.end()], curve);
    let mut loose: Vec<_> =
        ids.iter().map(|&id| with_ends(problem.drawing.curves[id].shape.clone())).collect();
    let ([mut start, mut end], first) = loose.remove(0);
    let reach = loose.iter().flat_map(|(ends, _)| ends).map(|&point| point.distance(start));
    let size = reach.fold(first.point(0.5).distance(start), f64::max);
    let meet = |a: Vec2, b: Vec2| a.distance(b) <= JOINT * size;
    let broken = |what: &str, point: Vec2| {
        field.error(format!("the path {what} at {}", problem.unit.point(point))).near(point)
    };

    let mut chain = VecDeque::from([first]);
    for (tip, forwards) in [(&mut end, true), (&mut start, false)] {
        loop {
            let mut touching =
                (0..loose.len()).filter(|&k| loose[k].0.iter().any(|&end| meet(end, *tip)));
            let Some(k) = touching.next() else { break };
            if touching.next().is_some() {
                return Err(broken("branches", *tip));
            }
            let ([from, to], curve) = loose.swap_remove(k);
            let leaves_tip = meet(from, *tip);
            *tip = if leaves_tip { to } else { from };
            let curve = if leaves_tip == forwards { curve } else { curve.reversed() };
            if forwards { chain.push_back(curve) } else { chain.push_front(curve) }
        }
    }
    if !loose.is_empty() {
        return Err(broken("is not one chain: it breaks off", end));
    }
    if closed && !meet(start, end) {
        chain.push_back(Curve::Line { from: end, to: start });
    }
    Ok(chain.into())
}
