//! `probes`, `[line.NAME]` and `[path.NAME]`: where the field is read off.

use std::collections::VecDeque;

use super::field::Field;
use super::names::physical_curves;
use super::table::Table;
use super::tree::Value;
use crate::diagnostic::Result;
use crate::geometry::{Curve, Vec2};
use crate::problem::{Gauges, Path, ProbeLine, Problem, Symmetry};

/// Each has its error estimated, which costs two solves.
const MOST_PROBES: usize = 2000;
const LINE_POINTS: usize = 101;
const MOST_LINE_POINTS: usize = 100_000;
const MOST_POINTS_OF_ALL_LINES: usize = 1_000_000;
const MOST_PATH_CURVES: usize = 10_000;
/// Two ends meet if they are this close, relative to the size of the path.
const JOINT: f64 = 1e-7;

pub fn read(block: &Table, problem: &Problem) -> Result<Gauges> {
    let probes = block.optional("probes", |field| probes(field, problem))?.unwrap_or_default();
    let mut lines = Vec::new();
    let mut total = 0;
    for field in block.named("line")? {
        let line = line(field, problem)?;
        total += line.points;
        if total > MOST_POINTS_OF_ALL_LINES {
            let message =
                format!("the lines are over the limit of {MOST_POINTS_OF_ALL_LINES} points in all");
            return Err(field.error(message));
        }
        lines.push(line);
    }
    let paths = block.named("path")?.into_iter().map(|field| path(field, problem));
    Ok(Gauges { probes, lines, paths: paths.collect::<Result<_>>()? })
}

fn point(field: Field, problem: &Problem) -> Result<Vec2> {
    let point = field.point()?;
    if point.x < 0.0 && problem.symmetry == Symmetry::Axisymmetric {
        return Err(field.error("x is the radius, so it cannot be negative"));
    }
    Ok(point)
}

/// `[[x, y], ...]`, or just `[x, y]`.
fn points(field: Field, problem: &Problem) -> Result<Vec<Vec2>> {
    let items = field.items();
    let is_one = items.first().is_some_and(|item| !matches!(item.value(), Value::List(_)));
    let items = if is_one { vec![field] } else { items };
    items.into_iter().map(|item| point(item, problem)).collect()
}

fn probes(field: Field, problem: &Problem) -> Result<Vec<Vec2>> {
    if let Some(extra) = field.items().get(MOST_PROBES) {
        return Err(extra
            .error(format!("there may be at most {MOST_PROBES} probes"))
            .hint("a `[line.NAME]` reads many points at little cost"));
    }
    points(field, problem)
}

fn line(field: Field, problem: &Problem) -> Result<ProbeLine> {
    let table = field.table(&["from", "to", "points"])?;
    let (start, end) = (table.require("from")?, table.require("to")?);
    let (from, to) = (point(start, problem)?, point(end, problem)?);
    if from == to {
        return Err(end.error("the line ends where it starts"));
    }
    let points = table.optional("points", |field| field.count(2..=MOST_LINE_POINTS))?;
    Ok(ProbeLine { name: field.key().to_owned(), from, to, points: points.unwrap_or(LINE_POINTS) })
}

fn path(field: Field, problem: &Problem) -> Result<Path> {
    let table = field.table(&["curves", "points", "closed"])?;
    table.at_most_one(&["curves", "points"])?;
    let closed = table.optional("closed", Field::flag)?.unwrap_or(false);
    let curves = match (table.get("curves"), table.get("points")) {
        (Some(listed), _) => drawn_path(listed, closed, problem)?,
        (_, Some(listed)) => polygon(listed, points(listed, problem)?, closed)?,
        _ => return Err(table.lacks("`curves` or `points`")),
    };
    Ok(Path { name: field.key().to_owned(), curves })
}

fn check_curve_count(field: Field, count: usize) -> Result<()> {
    if count > MOST_PATH_CURVES {
        return Err(field.error(format!("a path may have at most {MOST_PATH_CURVES} curves")));
    }
    Ok(())
}

fn polygon(field: Field, mut corners: Vec<Vec2>, closed: bool) -> Result<Vec<Curve>> {
    if closed {
        corners.extend(corners.first().copied());
    }
    corners.dedup();
    if corners.len() < if closed { 4 } else { 2 } {
        return Err(field.error("a path needs two different points, and a closed one three"));
    }
    check_curve_count(field, corners.len() - 1)?;
    Ok(corners.windows(2).map(|ends| Curve::Line { from: ends[0], to: ends[1] }).collect())
}

/// Chains the curves end to end, in the direction of the first.
fn drawn_path(field: Field, closed: bool, problem: &Problem) -> Result<Vec<Curve>> {
    let ids = physical_curves(&problem.drawing).union(field)?;
    check_curve_count(field, ids.len())?;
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
