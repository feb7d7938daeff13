//! The closed forms' arguments and results, as tables, JSON and charts.

use indexmap::IndexMap;
use serde::Serialize;

use super::canvas::Canvas;
use super::chart::{Axis, Chart, Panel, Series, Style, points};
use super::number;
use super::table::{Cell, Table};
use crate::formulas::catalogue::{Argument, Formula, Quantity};

/// The results at each value of one argument.
pub struct Curve {
    pub argument: Argument,
    pub values: Vec<f64>,
    /// Each row has the same quantities.
    pub rows: Vec<Vec<Quantity>>,
}

/// A quantity's name, its unit and its values.
type Column = (&'static str, &'static str, Vec<f64>);

pub fn catalogue(formulas: &[Formula]) -> Table {
    let mut table = Table::new([("formula", ""), ("gives", "")]);
    for formula in formulas {
        table.row([formula.name.into(), formula.summary.into()]);
    }
    table
}

pub fn arguments(formula: &Formula) -> Table {
    let headings = ["argument", "symbol", "unit", "default", "meaning"];
    let mut table = Table::new(headings.map(|heading| (heading, "")));
    for Argument { name, symbol, unit, meaning, default, .. } in &formula.arguments {
        table.row([*name, symbol, unit, &default.to_string(), meaning].map(Cell::from));
    }
    table
}

/// What there is to know of a formula, for JSON.
pub fn description(formula: &Formula) -> serde_json::Value {
    let argument = |Argument { name, symbol, unit, meaning, default, .. }: &Argument| {
        let default = default.to_string();
        serde_json::json!({
            "name": name, "symbol": symbol, "unit": unit, "default": default, "meaning": meaning
        })
    };
    let Formula { name, summary, citation, .. } = formula;
    let arguments: Vec<_> = formula.arguments.iter().map(argument).collect();
    serde_json::json!({ "name": name, "summary": summary, "source": citation, "arguments": arguments })
}

pub fn results(results: &[Quantity]) -> Table {
    let mut table = Table::new([("result", ""), ("value", "")]);
    for result in results {
        table.row([result.name.into(), number::Quantity::new(result.value, result.unit).into()]);
    }
    table
}

/// A JSON object with a number, or a list of them, under each result's name.
#[derive(Serialize)]
pub struct Evaluation<T> {
    formula: &'static str,
    #[serde(flatten)]
    values: IndexMap<&'static str, T>,
    units: IndexMap<&'static str, &'static str>,
}

impl<T> Evaluation<T> {
    /// From each quantity's name, unit and value.
    pub fn new(
        formula: &Formula,
        quantities: impl Iterator<Item = (&'static str, &'static str, T)>,
    ) -> Self {
        let entries = quantities.map(|(name, unit, value)| ((name, value), (name, unit)));
        let (values, units) = entries.unzip();
        Self { formula: formula.name, values, units }
    }
}

impl Curve {
    /// The argument's, then each result's.
    pub fn columns(&self) -> impl Iterator<Item = Column> {
        let results = self.rows[0].iter().enumerate().map(|(k, result)| {
            (result.name, result.unit, self.rows.iter().map(|row| row[k].value).collect())
        });
        [(self.argument.name, self.argument.unit, self.values.clone())].into_iter().chain(results)
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new(self.columns().map(|(name, unit, _)| (name, unit)));
        for (&value, row) in self.values.iter().zip(&self.rows) {
            let results = row.iter().map(|result| result.value);
            table.row([value].into_iter().chain(results).map(Cell::from));
        }
        table
    }

    /// The results that are worth drawing: those that change, if any does.
    fn drawn(&self) -> Vec<Column> {
        let mut results: Vec<_> = self.columns().skip(1).collect();
        // Decibels say all that a magnitude does.
        let has_gain = results.iter().any(|(_, unit, _)| *unit == "dB");
        results.retain(|(name, ..)| !(has_gain && *name == "magnitude"));
        let changes = |(.., values): &Column| values.iter().any(|&value| value != values[0]);
        if results.iter().any(changes) {
            results.retain(changes);
        }
        results
    }

    /// A panel for each result. A variant, such as `half_order_gain`, shares that of `gain`.
    pub fn chart(&self, formula: &Formula) -> Canvas {
        let mut panels: Vec<Vec<Column>> = Vec::new();
        for result in self.drawn() {
            let is_variant_of =
                |(name, unit, _): &Column| result.0.ends_with(name) && result.1 == *unit;
            match panels.iter_mut().find(|panel| is_variant_of(&panel[0])) {
                Some(panel) => panel.push(result),
                None => panels.push(vec![result]),
            }
        }
        let spoken = |name: &str| name.replace('_', " ");
        let x = Axis {
            log: self.argument.logarithmic && self.values.iter().all(|&value| value > 0.0),
            ..Axis::linear(spoken(self.argument.name), self.argument.unit)
        };
        let mut chart = Chart::new(formula.name, x);
        for members in panels {
            let mut panel = Panel::new(Axis::linear(spoken(members[0].0), members[0].1));
            for (k, (name, _, values)) in members.iter().enumerate() {
                let label = if members.len() > 1 { spoken(name) } else { String::new() };
                let style = if k == 0 { Style::Line } else { Style::Dashed };
                let mut curve = points(&self.values, values);
                curve.sort_by(|a, b| a[0].total_cmp(&b[0]));
                panel = panel.series(Series::new(label, style, curve));
            }
            chart = chart.panel(panel);
        }
        chart.draw()
    }
}
