//! A map as one JSON object.

use indexmap::IndexMap;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;

use super::check::{self, Notes};
use super::{Entry, FORMAT, entries, lacks};
use crate::actuator::map::{Figure, Header, Map, Table, Travel};
use crate::diagnostic::{Error, Result};

/// As the JSON of `permea map`.
impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Header { travel, fingerprint, converged, warnings } = &self.header;
        let units: IndexMap<_, _> = entries(*travel).map(|entry| (entry.key, entry.unit)).collect();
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
            object.serialize_entry(figure.key(), self.table(figure))?;
        }
        object.end()
    }
}

pub fn read(text: &str) -> Result<Map> {
    let object: Value = serde_json::from_str(text).map_err(|error| {
        let (line, column) = (error.line(), error.column());
        let fault = if error.is_eof() { "cut short" } else { "not valid JSON" };
        Error::new(format!("the map is {fault} at line {line}, column {column}"))
    })?;
    check::format(object["format"].as_f64())?;
    let header = header(&object)?;

    let axis = |key: &str| {
        numbers(&object[key]).ok_or_else(|| lacks(&format!("`{key}`, a list of numbers")))
    };
    let (current, position) = (axis("current")?, axis("position")?);
    let (rows, columns) = (position.len(), current.len());
    let mut tables = Vec::new();
    for key in Figure::ALL.map(Figure::key) {
        let fits = |table: &Table| table.len() == rows && table.iter().all(|r| r.len() == columns);
        let missing = || lacks(&format!("`{key}`, {rows} lists of {columns} numbers"));
        tables.push(table(&object[key]).filter(fits).ok_or_else(missing)?);
    }
    check::map(header, current, position, |figure, j, k| tables[figure as usize][j][k])
}

fn header(object: &Value) -> Result<Header> {
    let warnings = object["warnings"].as_array();
    let notes = Notes {
        rotates: object["rotates"].as_bool().ok_or_else(|| lacks("`rotates`, true or false"))?,
        display_unit: object["display_unit"].as_str(),
        fingerprint: object["fingerprint"].as_str(),
        converged: object["converged"].as_bool(),
        warnings: warnings
            .and_then(|list| list.iter().map(Value::as_str).collect())
            .ok_or_else(|| lacks("`warnings`, a list of texts"))?,
    };
    let header = notes.header()?;
    for Entry { key, unit } in entries(header.travel) {
        let found = &object["units"][key];
        if found != unit {
            let found = found.to_string();
            let message =
                format!("expected the unit \"{unit}\" for the map's `{key}`, found {found:.40}");
            return Err(Error::new(message));
        }
    }
    Ok(header)
}

fn numbers(list: &Value) -> Option<Vec<f64>> {
    list.as_array()?.iter().map(Value::as_f64).collect()
}

fn table(rows: &Value) -> Option<Table> {
    rows.as_array()?.iter().map(numbers).collect()
}
