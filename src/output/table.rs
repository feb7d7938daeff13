//! One table, as terminal text, CSV, Markdown or HTML.

use std::iter::once;

use super::markup;
use super::number::{self, Prefixed, Quantity};

/// What a column or an axis holds. The unit is empty for text and pure numbers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heading {
    pub quantity: String,
    pub unit: String,
}

impl Heading {
    pub fn new(quantity: impl Into<String>, unit: impl Into<String>) -> Self {
        Self { quantity: quantity.into(), unit: unit.into() }
    }

    /// `quantity (unit)`.
    pub fn caption(&self) -> String {
        caption(&self.quantity, &self.unit)
    }

    /// `quantity (unit)` with the prefix that suits `magnitude`, and the size of that unit.
    pub fn prefixed(&self, magnitude: f64) -> (String, f64) {
        let unit = Prefixed::new(&self.unit, magnitude);
        (caption(&self.quantity, &unit.symbol), unit.size)
    }
}

impl From<&str> for Heading {
    fn from(quantity: &str) -> Self {
        Self::new(quantity, "")
    }
}

impl<Q: Into<String>, U: Into<String>> From<(Q, U)> for Heading {
    fn from((quantity, unit): (Q, U)) -> Self {
        Self::new(quantity, unit)
    }
}

fn caption(quantity: &str, unit: &str) -> String {
    if unit.is_empty() { quantity.into() } else { format!("{quantity} ({unit})") }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Empty,
    Text(String),
    Count(usize),
    /// In its column's unit, unless it has one of its own.
    Number(Quantity),
}

impl Cell {
    /// A value and its absolute error, in the column's unit.
    pub fn with_error(value: f64, error: f64) -> Self {
        Self::Number(Quantity::with_error(value, error, ""))
    }

    fn number(&self) -> Option<&Quantity> {
        if let Self::Number(quantity) = self { Some(quantity) } else { None }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::Number(Quantity::new(value, ""))
    }
}

impl From<Quantity> for Cell {
    fn from(quantity: Quantity) -> Self {
        Self::Number(quantity)
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell {
    fn from(content: Option<T>) -> Self {
        content.map_or(Self::Empty, Into::into)
    }
}

#[derive(Clone, Debug)]
pub struct Table {
    columns: Vec<Column>,
}

#[derive(Clone, Debug)]
struct Column {
    heading: Heading,
    cells: Vec<Cell>,
}

impl Table {
    /// Each heading is a quantity, or a quantity and its unit.
    pub fn new(headings: impl IntoIterator<Item = impl Into<Heading>>) -> Self {
        let column = |heading| Column { heading, cells: Vec::new() };
        Self { columns: headings.into_iter().map(Into::into).map(column).collect() }
    }

    /// Adds a row. One that is short ends in empty cells.
    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) -> &mut Self {
        let mut cells = cells.into_iter();
        for column in &mut self.columns {
            column.cells.push(cells.next().unwrap_or(Cell::Empty));
        }
        debug_assert!(cells.next().is_none(), "more cells than columns");
        self
    }

    pub fn is_empty(&self) -> bool {
        self.columns.iter().all(|column| column.cells.is_empty())
    }

    /// Aligned for a terminal. If every heading is blank, their line is left out.
    pub fn text(&self) -> String {
        let rows = self.rows(|column| vec![column.padded(markup::plain)]);
        let lines = rows.iter().skip(usize::from(!self.has_headings()));
        lines.map(|row| format!("{}\n", row.join("  ").trim_end())).collect()
    }

    /// In the bare units, with every digit. Errors and cells' own units get columns of their own.
    pub fn csv(&self) -> String {
        self.rows(Column::csv).iter().map(|row| row.join(",") + "\n").collect()
    }

    pub fn markdown(&self) -> String {
        let rows = self.rows(|column| {
            let mut cells = column.padded(markup::markdown);
            let dashes = "-".repeat(cells[0].chars().count().max(2) - 1);
            cells.insert(1, dashes + if column.is_numeric() { ":" } else { "-" });
            vec![cells]
        });
        rows.iter().map(|row| format!("| {} |\n", row.join(" | "))).collect()
    }

    /// A `table` element, whose numeric cells have the class `number`.
    pub fn html(&self) -> String {
        let rows = self.rows(|column| {
            let class = if column.is_numeric() { " class=\"number\"" } else { "" };
            let element = |(k, text): (usize, &String)| {
                let tag = if k == 0 { "th" } else { "td" };
                format!("<{tag}{class}>{}</{tag}>", markup::html(text))
            };
            vec![column.shown().iter().enumerate().map(element).collect()]
        });
        let lines = rows.iter().skip(usize::from(!self.has_headings()));
        let body: String = lines.map(|row| format!("<tr>{}</tr>\n", row.concat())).collect();
        format!("<table>\n{body}</table>\n")
    }

    fn has_headings(&self) -> bool {
        self.columns.iter().any(|column| column.heading != Heading::default())
    }

    /// Turns each column into columns of text, and reads those across.
    fn rows(&self, render: impl Fn(&Column) -> Vec<Vec<String>>) -> Vec<Vec<String>> {
        let mut columns: Vec<_> =
            self.columns.iter().flat_map(render).map(Vec::into_iter).collect();
        let count = columns.first().map_or(0, ExactSizeIterator::len);
        (0..count).map(|_| columns.iter_mut().filter_map(Iterator::next).collect()).collect()
    }
}

impl Column {
    fn is_numeric(&self) -> bool {
        self.cells.iter().any(|cell| matches!(cell, Cell::Count(_) | Cell::Number(_)))
    }

    fn numbers(&self) -> impl Iterator<Item = &Quantity> {
        self.cells.iter().filter_map(Cell::number)
    }

    /// The heading and the cells, for people to read.
    fn shown(&self) -> Vec<String> {
        let magnitudes = self.numbers().filter(|n| n.unit.is_empty()).map(Quantity::magnitude);
        let (heading, size) = self.heading.prefixed(magnitudes.fold(0.0, f64::max));
        let cells = self.cells.iter().map(|cell| match cell {
            Cell::Empty => String::new(),
            Cell::Text(text) => text.clone(),
            Cell::Count(count) => count.to_string(),
            Cell::Number(number) if number.unit.is_empty() => number.digits(size),
            Cell::Number(number) => number.to_string(),
        });
        once(heading).chain(cells).collect()
    }

    fn padded(&self, escape: fn(&str) -> String) -> Vec<String> {
        let texts: Vec<String> = self.shown().iter().map(|text| escape(text)).collect();
        let length = |text: &String| text.chars().count();
        let width = texts.iter().map(length).max().unwrap_or(0);
        // Numbers that bring their own units have no common end to align on.
        let right = self.is_numeric() && self.numbers().all(|number| number.unit.is_empty());
        let pad = |text: String| {
            let space = " ".repeat(width - length(&text));
            if right { space + &text } else { text + &space }
        };
        texts.into_iter().map(pad).collect()
    }

    fn csv(&self) -> Vec<Vec<String>> {
        let Heading { quantity, unit } = &self.heading;
        let column = |heading: String, field: &dyn Fn(&Cell) -> Option<String>| {
            let fields = self.cells.iter().map(|cell| field(cell).unwrap_or_default());
            once(markup::csv(&heading)).chain(fields).collect()
        };
        let mut columns = vec![column(caption(quantity, unit), &|cell| match cell {
            Cell::Empty => None,
            Cell::Text(text) => Some(markup::csv(text)),
            Cell::Count(count) => Some(count.to_string()),
            Cell::Number(number) => Some(number::exact(number.value)),
        })];
        if self.numbers().any(|number| number.error.is_some()) {
            let heading = caption(&format!("{quantity} error"), unit);
            columns.push(column(heading, &|cell| cell.number()?.error.map(number::exact)));
        }
        if self.numbers().any(|number| !number.unit.is_empty()) {
            let heading = format!("{quantity} unit");
            columns.push(column(heading, &|cell| Some(markup::csv(&cell.number()?.unit))));
        }
        columns
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn coils(name: &str) -> Table {
        let mut table = Table::new([("coil", ""), ("turns", ""), ("inductance", "H")]);
        table.row([name.into(), 600.into(), Cell::with_error(0.0123456, 4e-5)]);
        table.row(["idle".into(), Cell::Empty, 0.002.into()]);
        table
    }

    #[test]
    fn text_is_aligned_under_one_prefix() {
        let expected = "coil  turns  inductance (mH)\n\
                        main    600     12.35 ± 0.04\n\
                        idle                  2.0000\n";
        assert_eq!(coils("main").text(), expected);
    }

    #[test]
    fn csv_keeps_every_digit_and_holds_no_formula() {
        let text = coils("=SUM(1,\"2\")").csv();
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let headings = vec!["coil", "turns", "inductance (H)", "inductance error (H)"];
        assert_eq!(reader.headers().unwrap(), headings);
        let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
        assert_eq!(rows[0], vec!["'=SUM(1,\"2\")", "600", "0.0123456", "0.00004"]);
        assert_eq!(rows[1], vec!["idle", "", "0.002", ""]);
    }

    #[test]
    fn names_stay_text() {
        let table = coils("<b>|\x1b\n");
        assert!(table.html().contains("<td>&lt;b&gt;| </td>"));
        assert!(table.markdown().contains("| \\<b\\>\\|   |"));
        assert_eq!(table.text().matches(char::is_control).collect::<String>(), "\n\n\n");
    }
}
