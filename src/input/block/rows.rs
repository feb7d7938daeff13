//! A key whose value is rows of two quantities: a B-H curve, a waveform or a load.

use super::field::{Field, LARGEST};
use super::tree::Value;
use crate::diagnostic::{Error, Result};
use crate::input::table::{self, Column, Row, Table};

const FILE_ENDINGS: [&str; 4] = [".csv", ".tsv", ".txt", ".dat"];

/// Reads `"file.csv"`, `{ table = "file.csv" }`, or a list of pairs in the default units.
pub fn read(mut field: Field, columns: [Column; 2]) -> Result<Table> {
    if field.is_table() {
        field = field.table(&["table"])?.require("table")?;
    }
    let form = format!("[{}, {}]", columns[0].names[0], columns[1].names[0]);
    match field.value() {
        Value::Text(_) => from_file(field, columns),
        Value::List(items) if !items.is_empty() => from_list(field, columns, &form),
        _ => Err(field.expected(&format!("a file name or a list of {form}"))),
    }
}

/// Whether the value is a number or an expression, rather than rows or the name of their file.
pub fn is_constant(field: Field) -> bool {
    match field.value() {
        Value::Text(text) => !FILE_ENDINGS.iter().any(|end| text.to_lowercase().ends_with(end)),
        value => matches!(value, Value::Number(_)),
    }
}

fn from_file(field: Field, columns: [Column; 2]) -> Result<Table> {
    let source = field.context.files.text(&field.path()?);
    let mut table = table::read(&source.map_err(|error| error.at(field.span()))?, columns)?;
    let is_extreme = |row: &&Row| row.values.iter().any(|value| value.abs() > LARGEST);
    if let Some(row) = table.rows.iter().find(is_extreme) {
        return Err(Error::new(format!("expected numbers within ±{LARGEST:e}")).at(&row.span));
    }
    for warning in table.warnings.drain(..) {
        field.context.warn(warning);
    }
    Ok(table)
}

fn from_list(field: Field, columns: [Column; 2], form: &str) -> Result<Table> {
    let mut rows = Vec::new();
    for item in field.items() {
        let pair = item.pair(form)?;
        let value = |k: usize| Ok(pair[k].number()? * columns[k].default_unit);
        rows.push(Row { values: [value(0)?, value(1)?], span: item.span().clone() });
    }
    table::put_in_rising_order(&mut rows);
    Ok(Table { rows, headings: None, has_unit: [false; 2], warnings: Vec::new() })
}
