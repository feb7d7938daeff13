//! `[transient]`: the drive and the load.

use super::field::Field;
use super::parts::{chosen_coil, moving_body};
use super::rows;
use super::table::Table;
use super::tree::Value;
use crate::diagnostic::{Error, Result};
use crate::input::table::{Column, Row};
use crate::problem::transient::{
    Diode, Drive, Levels, Mechanics, Polyline, Supply, SwitchOff, Weight,
};
use crate::problem::{Body, Coil, Motion, Problem, TransientPlan};

const RUN: [&str; 5] = ["duration", "coil", "body", "held", "start"];
const DRIVE: [&str; 8] = [
    "voltage",
    "current",
    "capacitor",
    "pwm",
    "peak_and_hold",
    "switch_off",
    "initial_current",
    "series_resistance",
];
const LOAD: [&str; 9] = [
    "spring",
    "preload",
    "gravity",
    "damping",
    "drag",
    "friction",
    "load",
    "restitution",
    "fly_out",
];
const SWITCH_OFF: [&str; 3] = ["time", "position", "clamp"];
const MOST_PERIODS: f64 = 200_000.0;
/// A chopper's band, as a part of the holding current, unless it is given.
const RIPPLE: f64 = 0.05;

/// `problem` has its coils, its bodies and its `[map]`.
pub fn read(field: Field, problem: &Problem) -> Result<TransientPlan> {
    let table = field.table(&[&RUN[..], &DRIVE, &LOAD].concat())?;
    let duration = table.require("duration")?.positive()?;
    let coil = match &problem.map {
        Some(map) if table.get("coil").is_none() => map.coil,
        _ => chosen_coil(&table, problem)?,
    };
    let can_move = problem.bodies.iter().any(|body| body.motion.is_some());
    let body = match &problem.map {
        Some(map) if table.get("body").is_none() => Some(map.body),
        _ if can_move || table.has_any(&["body", "start"]) => Some(moving_body(&table, problem)?),
        _ => None,
    };
    let mover = body.map(|body| &problem.bodies[body]);
    let stops =
        problem.map.as_ref().filter(|map| Some(map.body) == body).map(|map| map.position.ends());
    let start = table.optional("start", |field| field.position(mover))?;

    let mechanics = if table.optional("held", Field::flag)? == Some(true) {
        LOAD.iter().filter_map(|key| table.get(key)).for_each(|load| load.ignore("on a held body"));
        None
    } else if let (Some(body), Some(stops)) = (mover, stops) {
        Some(mechanics(&table, body, stops)?)
    } else {
        return Err(table
            .lacks("a `[map]` of the moving body, whose `position` gives the stops")
            .hint("for a run in which nothing moves, write `held = true`"));
    };
    let drive = drive(&table, &problem.coils[coil], duration, mover)?;
    if mechanics.is_none() && drive.switch_off.is_some_and(|off| off.position.is_some()) {
        let switch = table.require("switch_off")?.table(&SWITCH_OFF)?;
        switch.require("position")?.ignore("on a held body, which never reaches it");
    }
    Ok(TransientPlan {
        duration,
        coil,
        body,
        drive,
        start: start.or(stops.map(|stops| stops[0])).unwrap_or(0.0),
        mechanics,
        span: field.key_span().clone(),
    })
}

/// Zero or more; zero if the key is absent.
fn amount(table: &Table, key: &str) -> Result<f64> {
    Ok(table.optional(key, Field::non_negative)?.unwrap_or(0.0))
}

fn drive(table: &Table, coil: &Coil, duration: f64, body: Option<&Body>) -> Result<Drive> {
    table.at_most_one(&["voltage", "current", "capacitor"])?;
    table.at_most_one(&["pwm", "peak_and_hold", "current", "capacitor"])?;
    if coil.resistance.is_none() && table.get("current").is_none() {
        return Err(Error::new(format!(
            "the coil `{}` needs `resistance` for a transient",
            coil.name
        ))
        .at(&coil.span)
        .labelled(table.field.key_span(), "this drives it by a voltage"));
    }
    let resistance = coil.resistance.unwrap_or(0.0) + amount(table, "series_resistance")?;
    let initial_current = table.optional("initial_current", Field::number)?;
    let voltage = || waveform(table.require("voltage")?, Column::VOLTAGE);
    let supply = if let Some(field) = table.get("current") {
        Supply::Current(waveform(field, Column::CURRENT)?)
    } else if let Some(field) = table.get("capacitor") {
        capacitor(field)?
    } else if let Some(field) = table.get("pwm") {
        pwm(field, voltage()?, duration)?
    } else if let Some(field) = table.get("peak_and_hold") {
        peak_and_hold(field, voltage()?)?
    } else if table.get("voltage").is_some() {
        Supply::Voltage(voltage()?)
    } else if let (Some(current), Some(_)) = (initial_current, table.get("switch_off")) {
        Supply::Voltage(Polyline::constant(resistance * current))
    } else {
        return Err(table.lacks("a drive: `voltage`, `current` or `capacitor`"));
    };
    Ok(Drive {
        supply,
        resistance,
        initial_current: initial_current.unwrap_or(0.0),
        switch_off: table.optional("switch_off", |field| switch_off(field, body))?,
    })
}

/// A number, a list of pairs, or `{ table = "file.csv" }`.
fn waveform(field: Field, column: Column) -> Result<Polyline> {
    if rows::is_constant(field) {
        return Ok(Polyline::constant(field.number()?));
    }
    let rows = rows::read(field, [Column::TIME, column])?.rows;
    if let Some(pair) = rows.windows(2).find(|pair| pair[1].values[0] < pair[0].values[0]) {
        let [before, after] = [0, 1].map(|k| pair[k].values[0]);
        return Err(Error::new(format!(
            "expected times that never fall, found {after} s after {before} s"
        ))
        .at(&pair[1].span));
    }
    Ok(polyline(&rows))
}

fn polyline(rows: &[Row]) -> Polyline {
    Polyline::new(rows.iter().map(|row| row.values).collect())
}

fn capacitor(field: Field) -> Result<Supply> {
    let table = field.table(&["capacitance", "voltage", "diode"])?;
    let diodes =
        [("none", None), ("series", Some(Diode::Series)), ("crowbar", Some(Diode::Crowbar))];
    Ok(Supply::Capacitor {
        capacitance: table.require("capacitance")?.positive()?,
        voltage: table.require("voltage")?.number()?,
        diode: table.optional("diode", |field| field.choice(&diodes))?.flatten(),
    })
}

fn pwm(field: Field, voltage: Polyline, duration: f64) -> Result<Supply> {
    let table = field.table(&["frequency", "duty", "clamp"])?;
    let frequency = table.require("frequency")?.positive()?;
    if frequency * duration > MOST_PERIODS {
        let periods = frequency * duration;
        return Err(field
            .error(format!("expected at most {MOST_PERIODS} periods, found {periods:.3e}"))
            .hint("shorten `duration`, or apply the mean voltage without `pwm`"));
    }
    let given = table.require("duty")?;
    let duty = waveform(given, Column::DUTY)?;
    if let Some([_, found]) = duty.points().iter().find(|[_, duty]| !(0.0..=1.0).contains(duty)) {
        return Err(given.error(format!("expected a duty from 0 to 1, found {found}")));
    }
    Ok(Supply::Pwm { voltage, frequency, duty, clamp: amount(&table, "clamp")? })
}

fn peak_and_hold(field: Field, voltage: Polyline) -> Result<Supply> {
    let table = field.table(&["peak", "hold", "ripple", "time", "clamp"])?;
    let peak = table.require("peak")?.positive()?;
    let below_peak = |hold| hold > 0.0 && hold <= peak;
    let hold = table.require("hold")?.number_that("a positive current up to `peak`", below_peak)?;
    let ripple = table.optional("ripple", |field| {
        let fits = |ripple| (1e-4 * hold..=hold).contains(&ripple);
        field.number_that("a current from 1/10000 of `hold` up to `hold`", fits)
    })?;
    let peak_time = table.optional("time", Field::positive)?;
    let levels = Levels { peak, hold, ripple: ripple.unwrap_or(RIPPLE * hold), peak_time };
    Ok(Supply::PeakAndHold { voltage, levels, clamp: amount(&table, "clamp")? })
}

fn switch_off(field: Field, body: Option<&Body>) -> Result<SwitchOff> {
    let table = field.table(&SWITCH_OFF)?;
    let time = table.optional("time", Field::non_negative)?;
    let position = table.optional("position", |field| field.position(body))?;
    if time.is_none() && position.is_none() {
        return Err(table.lacks("`time` or `position`"));
    }
    Ok(SwitchOff { time, position, clamp: amount(&table, "clamp")? })
}

fn mechanics(table: &Table, body: &Body, stops: [f64; 2]) -> Result<Mechanics> {
    let inertia = body.inertia.ok_or_else(|| {
        let key = if body.rotates() { "inertia" } else { "mass" };
        Error::new(format!("the body `{}` needs `{key}` for a transient", body.name))
            .at(&body.span)
            .hint("for a run in which nothing moves, write `held = true` in [transient]")
    })?;
    Ok(Mechanics {
        inertia,
        stops,
        restitution: table.optional("restitution", Field::share)?.unwrap_or(0.0),
        fly_out: table.optional("fly_out", Field::flag)?.unwrap_or(false),
        spring: amount(table, "spring")?,
        preload: table.optional("preload", Field::number)?.unwrap_or(0.0),
        load: table.optional("load", |field| load(field, body, stops))?,
        weight: table.optional("gravity", |field| weight(field, body, inertia))?,
        damping: amount(table, "damping")?,
        drag: amount(table, "drag")?,
        friction: amount(table, "friction")?,
    })
}

fn load(field: Field, body: &Body, stops: [f64; 2]) -> Result<Polyline> {
    if rows::is_constant(field) {
        return Ok(Polyline::constant(field.number()?));
    }
    let length = Column { default_unit: field.context.unit.metres, ..Column::LENGTH };
    let columns =
        if body.rotates() { [Column::ANGLE, Column::TORQUE] } else { [length, Column::FORCE] };
    let rows = rows::read(field, columns)?.rows;
    if let Some(pair) = rows.windows(2).find(|pair| pair[1].values[0] <= pair[0].values[0]) {
        return Err(Error::new("the positions of a load must rise throughout")
            .at(&pair[1].span)
            .hint("spread a jump over a short distance, as the contact's own stiffness does"));
    }
    let slack = 1e-9 * (stops[1] - stops[0]).abs();
    let covered = rows[0].values[0] - slack..=rows[rows.len() - 1].values[0] + slack;
    if !stops.iter().all(|stop| covered.contains(stop)) {
        let message = "the load's table does not span the stroke: its end values hold beyond it";
        field.context.warn(field.error(message));
    }
    Ok(polyline(&rows))
}

/// A sliding body takes an acceleration along its direction, or a vector in the drawing. A hinged
/// one needs its mass and the centre of it too.
fn weight(field: Field, body: &Body, mass: f64) -> Result<Weight> {
    match (body.motion, field.value()) {
        (Some(Motion::Slides(direction)), Value::List(_)) => {
            Ok(Weight::Sliding(mass * field.vector()?.dot(direction)))
        }
        (Some(Motion::Slides(_)), _) => Ok(Weight::Sliding(mass * field.number()?)),
        (_, Value::Table(_)) => {
            let table = field.table(&["acceleration", "mass", "centre"])?;
            Ok(Weight::Hinged {
                force: table.require("mass")?.positive()?
                    * table.require("acceleration")?.vector()?,
                arm: table.require("centre")?.point()? - body.pivot,
            })
        }
        _ => Err(field
            .expected("a table, as the body rotates,")
            .hint("write `gravity = { acceleration = [0, -9.81], mass = 0.01, centre = [x, y] }`")),
    }
}
