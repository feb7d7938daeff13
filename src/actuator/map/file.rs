//! A map as a JSON or CSV file, both ways. Reading trusts nothing.

use std::path::Path;
use std::sync::Arc;

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;

use super::{FORMAT, Figure, Header, Map, Table, Travel, amperes, rising_order};
use crate::diagnostic::{Error, Result, Source, Span, Warning};
use crate::input::text::Files;
use crate::problem::LengthUnit;

const MOST_POINTS: usize = 2_000_000;
/// No figure in SI is larger.
const LARGEST: f64 = 1e30;
/// The columns of a CSV file that are filled in its first row alone.
const NOTES: [&str; 5] = ["format", "fingerprint", "display_unit", "converged", "warnings"];
const BETWEEN_WARNINGS: &str = " | ";

/// The names and the units of a map's axes and tables.
fn columns(travel: Travel) -> impl Iterator<Item = (&'static str, &'static str)> {
    let tables = Figure::ALL.map(|figure| (figure.key(), figure.unit(travel)));
    [("position", travel.si_unit()), ("current", "A")].into_iter().chain(tables)
}

fn caption((key, unit): (&str, &str)) -> String {
    format!("{key} ({unit})")
}

/// As the JSON of `map`.
impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Header { travel, fingerprint, converged, warnings } = &self.header;
        let units: indexmap::IndexMap<_, _> = columns(*travel).collect();
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("format", &FORMAT)?;
        object.serialize_entry("fingerprint", fingerprint)?;
        object.serialize_entry("rotates", &(*travel == Travel::Angle))?;
        object.serialize_entry("units", &units)?;
        object.serialize_entry("display_unit", travel.user_unit().0)?;
        object.serialize_entry("converged", converged)?;
        object.serialize_entry("warnings", warnings)?;
        object.serialize_entry("current", &self.current)?;
        object.serialize_entry("position", &self.position)?;
        for figure in Figure::ALL {
            object.serialize_entry(figure.key(), &self[figure])?;
        }
        object.end()
    }
}

impl Map {
    /// Reads a saved map, in JSON or CSV.
    ///
    /// # Errors
    /// If the file is not a whole and consistent map in a format that this release knows.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(&Files::Disk.text(path.as_ref())?)
    }

    pub(super) fn parse(source: &Arc<Source>) -> Result<Self> {
        let is_json = source.text.trim_start().starts_with(['{', '[']);
        let map = if is_json { from_json(source) } else { from_csv(source) };
        map.map_err(|error| {
            error.hint(format!("`{}` must be a map as `permea map` saves it", source.name))
        })
    }

    /// One row for each point, with every digit.
    pub(crate) fn csv(&self) -> String {
        let Header { travel, fingerprint, converged, warnings } = &self.header;
        let warnings: Vec<String> = warnings.iter().map(Warning::to_string).collect();
        let warnings = warnings.join(BETWEEN_WARNINGS).replace('"', "\"\"");
        let headings: Vec<_> = columns(*travel).map(caption).chain(NOTES.map(From::from)).collect();
        let mut text = headings.join(",") + "\n";
        let mut notes =
            format!("{FORMAT},{fingerprint},{},{converged},\"{warnings}\"", travel.user_unit().0);
        for (j, &position) in self.position.iter().enumerate() {
            for (k, &current) in self.current.iter().enumerate() {
                let values =
                    [position, current].into_iter().chain(Figure::ALL.map(|f| self[f][j][k]));
                text.extend(values.map(|value| format!("{value:?},")));
                text += &(std::mem::replace(&mut notes, ",".repeat(NOTES.len() - 1)) + "\n");
            }
        }
        text
    }
}

fn from_json(source: &Arc<Source>) -> Result<Map> {
    let object: Value = serde_json::from_str(&source.text).map_err(|error| {
        let (line, column) = (error.line(), error.column());
        let fault = if error.is_eof() { "cut short" } else { "not valid JSON" };
        Error::new(format!("the map is {fault} at line {line}, column {column}"))
    })?;
    check_format(object["format"].as_f64())?;
    let travel =
        match object["rotates"].as_bool().ok_or_else(|| lacks("`rotates`, true or false"))? {
            true => Travel::Angle,
            false => length(object["display_unit"].as_str()),
        };
    if let Some((key, unit)) = columns(travel).find(|&(key, unit)| object["units"][key] != unit) {
        let found = &object["units"][key];
        return Err(Error::new(format!(
            "expected the unit \"{unit}\" for the map's `{key}`, found {found}"
        )));
    }
    let warnings = object["warnings"].as_array().ok_or_else(|| lacks("the list `warnings`"))?;
    let header = header(
        travel,
        object["fingerprint"].as_str(),
        object["converged"].as_bool(),
        warnings.iter().filter_map(Value::as_str),
    )?;
    let numbers =
        |list: &Value| list.as_array()?.iter().map(Value::as_f64).collect::<Option<Vec<_>>>();
    let axis = |key: &str| {
        numbers(&object[key]).ok_or_else(|| lacks(&format!("`{key}`, a list of numbers")))
    };
    let (current, position) = (axis("current")?, axis("position")?);
    let table = |figure: Figure| {
        let rows =
            object[figure.key()].as_array().and_then(|rows| rows.iter().map(numbers).collect());
        let fits = |rows: &Table| {
            rows.len() == position.len() && rows.iter().all(|row| row.len() == current.len())
        };
        rows.filter(fits).ok_or_else(|| {
            lacks(&format!(
                "`{}`, {} lists of {} numbers",
                figure.key(),
                position.len(),
                current.len()
            ))
        })
    };
    let tables = Figure::ALL.into_iter().map(table).collect::<Result<Vec<_>>>()?;
    checked(header, current, position, |figure, j, k| tables[figure as usize][j][k])
}

fn from_csv(source: &Arc<Source>) -> Result<Map> {
    let first_line = source.text.trim_start().lines().next().unwrap_or_default();
    let delimiter = [b';', b'\t'].into_iter().find(|&sign| first_line.contains(char::from(sign)));
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter.unwrap_or(b','))
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(source.text.as_bytes());
    let unreadable = |error: csv::Error| Error::new(format!("the map is not valid CSV: {error}"));
    let headings = reader.headers().map_err(unreadable)?.clone();
    let mut rows = reader.records().collect::<Result<Vec<_>, _>>().map_err(unreadable)?;
    rows.retain(|row| row.iter().any(|cell| !cell.is_empty()));
    let place = |name: &str| headings.iter().position(|heading| heading.eq_ignore_ascii_case(name));
    let [format, fingerprint, unit, converged, warnings] = NOTES.map(|name| {
        let column = place(name)?;
        rows.iter().filter_map(|row| row.get(column)).find(|cell| !cell.is_empty())
    });
    check_format(format.and_then(|text| text.parse().ok()))?;
    let travel =
        if place(&caption(("position", "rad"))).is_some() { Travel::Angle } else { length(unit) };
    let converged = converged.and_then(|text| text.to_lowercase().parse().ok());
    let warnings = warnings.into_iter().flat_map(|text| text.split(BETWEEN_WARNINGS));
    let header = header(travel, fingerprint, converged, warnings)?;

    let mut values: Vec<Vec<f64>> = Vec::new();
    for name in columns(travel).map(caption) {
        let column = place(&name).ok_or_else(|| lacks(&format!("the column `{name}`")))?;
        let number = |row: &csv::StringRecord| {
            let cell = row.get(column).unwrap_or_default();
            cell.replace(',', ".").parse::<f64>().map(|value| value + 0.0).map_err(|_| {
                let start = row.position().map_or(0, |position| position.byte() as usize);
                Error::new(format!("expected a number under `{name}`, found `{cell:.40}`"))
                    .at(&Span::new(source, start..start + 1))
            })
        };
        values.push(rows.iter().map(number).collect::<Result<_>>()?);
    }
    // The rows may have been sorted, so each axis runs as its first and last rows do.
    let [position, current] = [&values[0], &values[1]].map(|column| {
        let mut axis: Vec<f64> = rising_order(column).into_iter().map(|k| column[k]).collect();
        axis.dedup();
        if column.first() > column.last() {
            axis.reverse();
        }
        axis
    });
    let key = |x: f64, i: f64| [x, i].map(f64::to_bits);
    let row_of: std::collections::HashMap<_, _> =
        (0..rows.len()).map(|n| (key(values[0][n], values[1][n]), n)).collect();
    if rows.len() != position.len() * current.len() || row_of.len() != rows.len() {
        return Err(Error::new(format!(
            "expected one row for each of {} positions and {} currents, found {} rows",
            position.len(),
            current.len(),
            rows.len()
        )));
    }
    checked(header, current.clone(), position.clone(), |figure, j, k| {
        values[2 + figure as usize][row_of[&key(position[j], current[k])]]
    })
}

fn lacks(what: &str) -> Error {
    Error::new(format!("the map lacks {what}"))
}

fn length(unit: Option<&str>) -> Travel {
    Travel::Length(unit.and_then(LengthUnit::named).unwrap_or(LengthUnit::METRE))
}

fn check_format(format: Option<f64>) -> Result<()> {
    match format.ok_or_else(|| lacks("a `format` number"))? {
        known if known == FORMAT as f64 => Ok(()),
        newer if newer > FORMAT as f64 => Err(Error::new(format!(
            "the map has format {newer}, but this release reads only format {FORMAT}"
        ))
        .hint("update permea, or make the map again")),
        other => Err(Error::new(format!("expected a map of format {FORMAT}, found {other}"))),
    }
}

fn header<'a>(
    travel: Travel,
    fingerprint: Option<&str>,
    converged: Option<bool>,
    warnings: impl Iterator<Item = &'a str>,
) -> Result<Header> {
    // Exports quote the fingerprint, so it must be harmless.
    let fingerprint =
        fingerprint.filter(|text| text.bytes().all(|byte| byte.is_ascii_alphanumeric()));
    Ok(Header {
        travel,
        fingerprint: fingerprint
            .ok_or_else(|| lacks("a `fingerprint` of letters and digits"))?
            .into(),
        converged: converged.ok_or_else(|| lacks("`converged`, true or false"))?,
        warnings: warnings.map(|text| Warning::new(text.replace(char::is_control, " "))).collect(),
    })
}

/// The map, if its numbers are those of a magnetic circuit.
fn checked(
    header: Header,
    current: Vec<f64>,
    position: Vec<f64>,
    value: impl Fn(Figure, usize, usize) -> f64,
) -> Result<Map> {
    for (name, axis) in [("current", &current), ("position", &position)] {
        let sensible = |value: &f64| value.abs() <= LARGEST;
        let steady =
            |pair: &[f64]| (pair[1] - pair[0]) * (axis[1] - axis[0]).signum() > LARGEST.recip();
        if axis.is_empty() || !axis.iter().all(sensible) || !axis.windows(2).all(steady) {
            return Err(lacks(&format!(
                "finite values of `{name}` that rise, or fall, throughout"
            )));
        }
    }
    if current.len() * position.len() > MOST_POINTS {
        return Err(Error::new(format!("the map has more than {MOST_POINTS} points")));
    }
    for (j, k) in (0..position.len()).flat_map(|j| (0..current.len()).map(move |k| (j, k))) {
        let fault = |what: String| {
            let (i, x) = (amperes(current[k]), header.travel.show(position[j]));
            Err(Error::new(format!("at {i} and {x}, the map's {what}")))
        };
        for figure in Figure::ALL {
            let (found, key) = (value(figure, j, k), figure.key());
            let least = match figure {
                Figure::IncrementalInductance => f64::MIN_POSITIVE,
                Figure::FluxLinkageError | Figure::ForceError => 0.0,
                _ => -LARGEST,
            };
            if !(least..=LARGEST).contains(&found) {
                return fault(format!("`{key}` cannot be {found:?}"));
            }
        }
        let Some(before) = k.checked_sub(1) else { continue };
        let step = current[k] - current[before];
        let [linkage, error, coenergy] =
            [Figure::FluxLinkage, Figure::FluxLinkageError, Figure::Coenergy]
                .map(|figure| [before, k].map(|k| value(figure, j, k)));
        let noise = 3.0 * (error[0] + error[1]);
        if (linkage[1] - linkage[0]) * step.signum() < -noise {
            return fault("flux linkage falls as the current rises".into());
        }
        // The slope of the co-energy is a linkage from within the interval.
        let excess = ((coenergy[1] - coenergy[0]) / step - linkage[0].midpoint(linkage[1])).abs();
        let slack = (0.02 * (coenergy[0].abs() + coenergy[1].abs()) + noise * current[k].abs())
            / step.abs();
        if header.converged && excess > (linkage[1] - linkage[0]).abs() / 2.0 + noise + slack {
            return fault("co-energy is not the integral of its flux linkage".into());
        }
    }
    Ok(Map::new(header, current, position, value))
}
