//! Tables of two quantities, as people and spreadsheets save them.

mod cells;
mod column;
mod header;
mod heading;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use cells::Row;
pub use column::Column;

use crate::diagnostic::{Error, Result, Source, Warning};
use cells::Grid;

#[derive(Clone, Debug)]
pub struct Table {
    /// At least one. A table that runs backwards in the first quantity has been turned round;
    /// whether it then rises throughout is for the caller to check.
    pub rows: Vec<Row>,
    /// The lower-case words above each column, if a header told the columns apart. If none did,
    /// they are in the file's order.
    pub headings: Option<[Vec<String>; 2]>,
    /// Whether the file states each column's unit, rather than leaving it to the default.
    pub has_unit: [bool; 2],
    pub warnings: Vec<Warning>,
}

/// Reads the two `columns`, whatever the separator, the decimal mark, their order and their units.
pub fn read(source: &Arc<Source>, columns: [Column; 2]) -> Result<Table> {
    let names = columns.map(|column| column.names[0]);
    let mut warnings = Vec::new();
    let grid = Grid::of(source, names, &mut warnings)?;
    let layout = header::read(&grid, columns, &mut warnings)?;
    let mut rows = grid.rows(layout.places, names)?;
    let units = [0, 1].map(|k| layout.units[k].unwrap_or(columns[k].default_unit));
    for row in &mut rows {
        row.values = [0, 1].map(|k| row.values[k] * units[k]);
        if !row.values.iter().all(|value| value.is_finite()) {
            return Err(Error::new("this row holds a number that is too large").at(&row.span));
        }
    }
    put_in_rising_order(&mut rows);
    let has_unit = layout.units.map(|unit| unit.is_some());
    Ok(Table { rows, headings: layout.headings, has_unit, warnings })
}

/// Turns the rows round if their first values fall more often than they rise.
pub fn put_in_rising_order(rows: &mut [Row]) {
    let steps = rows.windows(2).map(|pair| pair[1].values[0] - pair[0].values[0]);
    if steps.filter(|&step| step != 0.0).map(f64::signum).sum::<f64>() < 0.0 {
        rows.reverse();
    }
}
