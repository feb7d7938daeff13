//! Tables of two quantities, as people and spreadsheets save them.

mod cells;
mod header;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::diagnostic::{Error, Result, Source, Span, Warning};
use cells::Grid;

/// A quantity that a table is expected to hold.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    /// The words by which a header may call it, in any letter case. Messages use the first.
    pub names: &'static [&'static str],
    /// The units that a header may give, each with its size in SI.
    pub units: &'static [(&'static str, f64)],
    /// The size in SI of the unit that holds if the header gives none.
    pub default_unit: f64,
}

impl Column {
    pub const TIME: Self = Self::si(
        &["time", "t"],
        &[("s", 1.0), ("sec", 1.0), ("second", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9)],
    );
    pub const VOLTAGE: Self =
        Self::si(&["voltage", "u", "v"], &[("V", 1.0), ("volt", 1.0), ("mV", 1e-3), ("kV", 1e3)]);
    pub const CURRENT: Self = Self::si(
        &["current", "i"],
        &[("A", 1.0), ("amp", 1.0), ("ampere", 1.0), ("mA", 1e-3), ("kA", 1e3)],
    );
    pub const FORCE: Self = Self::si(
        &["force", "load", "f"],
        &[("N", 1.0), ("newton", 1.0), ("mN", 1e-3), ("kN", 1e3), ("lbf", 4.448_221_615_260_5)],
    );

    /// A quantity that is in SI unless the header says otherwise.
    pub const fn si(names: &'static [&'static str], units: &'static [(&'static str, f64)]) -> Self {
        Self { names, units, default_unit: 1.0 }
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    /// In SI, and in the order of the columns asked for.
    pub values: [f64; 2],
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Table {
    /// At least one. A table that runs backwards in the first quantity has been turned round;
    /// whether it then rises throughout is for the caller to check.
    pub rows: Vec<Row>,
    /// The lower-case words above each column, if a header told the columns apart. If none did,
    /// they are in the file's order.
    pub headings: Option<[Vec<String>; 2]>,
    pub warnings: Vec<Warning>,
}

/// Reads the two `columns`, whatever the separator, the decimal mark, their order and their units.
pub fn read(source: &Arc<Source>, columns: [Column; 2]) -> Result<Table> {
    let names = columns.map(|column| column.names[0]);
    let grid = Grid::of(source, names)?;
    let mut warnings = Vec::new();
    let layout = header::read(&grid, columns, &mut warnings)?;
    let mut rows = grid.rows(layout.places, names)?;
    for row in &mut rows {
        row.values = [0, 1].map(|k| row.values[k] * layout.units[k]);
        if !row.values.iter().all(|value| value.is_finite()) {
            return Err(Error::new("this row holds a number that is too large").at(&row.span));
        }
    }
    put_in_rising_order(&mut rows);
    Ok(Table { rows, headings: layout.headings, warnings })
}

/// Turns the rows round if their first values fall more often than they rise.
pub fn put_in_rising_order(rows: &mut [Row]) {
    let steps = rows.windows(2).map(|pair| pair[1].values[0] - pair[0].values[0]);
    if steps.filter(|&step| step != 0.0).map(f64::signum).sum::<f64>() < 0.0 {
        rows.reverse();
    }
}
