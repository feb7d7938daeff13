//! Boundary and point properties.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::document::{Document, Record};
use super::layout::{Layout, Line, corner};
use super::settings::Settings;
use crate::diagnostic::{Error, Result};
use crate::geometry::{Curve, Vec2};
use crate::problem::{Boundary, Condition, Extent, PointCondition, Potential, Problem};

pub fn add(
    problem: &mut Problem,
    document: &Document,
    settings: &Settings,
    layout: &Layout,
) -> Result<()> {
    let mut users: BTreeMap<usize, Vec<&Line>> = BTreeMap::new();
    for line in layout.lines.iter().filter(|line| !line.curves.is_empty()) {
        if let Some(property) = line.boundary {
            users.entry(property).or_default().push(line);
        }
    }
    for (property, lines) in users {
        let record = &document.boundaries[property];
        let name = record.string("BdryName").to_string();
        let Some(condition) = boundary_condition(record, &lines, settings)? else {
            let message = format!("the periodic boundary `{name}` has no partner and is ignored");
            problem.warnings.push(Error::new(message).at(&lines[0].span).into());
            continue;
        };
        // The second line of a periodic pair is the partner in the condition.
        let own =
            if matches!(condition, Condition::Periodic { .. }) { &lines[..1] } else { &lines };
        let curves = own.iter().flat_map(|line| &line.curves).copied().collect();
        problem.boundaries.push(Boundary { name, curves, condition, span: record.span.clone() });
    }
    let span = document.header.span_of("Format");
    let default = problem.boundaries.push(Boundary {
        name: "outer edge".into(),
        curves: Vec::new(),
        condition: Condition::FluxNormal,
        span: span.clone(),
    });
    problem.extent = Extent::Drawn { default: Some(default), holes_are_outside: true, span };
    problem.point_conditions = point_conditions(document, settings)?;
    Ok(())
}

fn point_conditions(document: &Document, settings: &Settings) -> Result<Vec<PointCondition>> {
    let mut conditions = Vec::new();
    for &row in &document.points {
        let properties = &document.point_properties;
        let Some(property) = row.property(2, "point properties", properties)? else { continue };
        let record = &properties[property];
        if record.phasor("I_re", "I_im")? != Complex64::ZERO {
            return Err(Error::new("point currents are not supported")
                .at(&row.span())
                .hint("their energy is infinite: draw the wire with its cross-section"));
        }
        let (point, potential) = (corner(row, settings)?, record.phasor("A_re", "A_im")?);
        // On the axis A is zero, whatever the file says.
        if !settings.is_axisymmetric() || point.x > 0.0 {
            conditions.push(PointCondition { point, potential });
        }
    }
    Ok(conditions)
}

/// Nothing for a periodic property on a single line, which FEMM passes over.
fn boundary_condition(
    record: &Record,
    lines: &[&Line],
    settings: &Settings,
) -> Result<Option<Condition>> {
    let refused = |kind: &str, hint: &str| {
        Error::new(format!("{kind} boundaries are not supported")).at(&record.span).hint(hint)
    };
    Ok(Some(match record.integer("BdryType")? {
        0 => prescribed(record, settings)?,
        // It has no effect on a static field.
        1 if !settings.is_alternating() => Condition::FluxNormal,
        1 => return Err(refused("small-skin-depth", "draw the conductor itself")),
        2 => Condition::Mixed { c0: record.phasor("c0", "c0i")?, c1: record.phasor("c1", "c1i")? },
        3 => return Err(refused("strategic dual image", "use FEMM's open boundary builder")),
        kind @ (4 | 5) => match lines {
            [first, second] => {
                check_alike(first, second, settings)?;
                Condition::Periodic { partner: second.curves.clone(), opposite: kind == 5 }
            }
            [_, _, third, ..] => {
                let count = lines.len();
                return Err(Error::new(format!(
                    "expected a periodic boundary on two segments or two arcs, found it on {count}"
                ))
                .at(&third.span)
                .hint("give each pair a boundary property of its own"));
            }
            _ => return Ok(None),
        },
        6 | 7 => return Err(refused("air-gap", "fill the gap with an ordinary region of air")),
        kind => return Err(record.unexpected("BdryType", "0 to 7", kind)),
    }))
}

fn prescribed(record: &Record, settings: &Settings) -> Result<Condition> {
    let metres = settings.unit.metres;
    let second_unit = if settings.polar { 1f64.to_radians() } else { metres };
    let constant = record.number("A_0")?;
    let gradient = Vec2::new(record.number("A_1")? / metres, record.number("A_2")? / second_unit);
    if constant == 0.0 && gradient == Vec2::ZERO {
        return Ok(Condition::FluxParallel);
    }
    let phase = record.number("Phi")?.to_radians();
    Ok(Condition::Prescribed(Potential { constant, gradient, polar: settings.polar, phase }))
}

/// Arcs may differ in radius, as the two circles of a Kelvin boundary often do.
fn check_alike(first: &Line, second: &Line, settings: &Settings) -> Result<()> {
    const SLACK: f64 = 1e-4;
    let agree = |measure: fn(&Curve) -> f64| {
        (measure(&first.shape) - measure(&second.shape)).abs() <= SLACK * measure(&first.shape)
    };
    if agree(Curve::turning) && (first.shape.turning() > 0.0 || agree(Curve::length)) {
        return Ok(());
    }
    let length = |line: &Line| format!("{} long", settings.unit.length(line.shape.length()));
    Err(Error::new("expected a periodic boundary on segments of one length or arcs of one angle")
        .labelled(&first.span, length(first))
        .labelled(&second.span, length(second)))
}
