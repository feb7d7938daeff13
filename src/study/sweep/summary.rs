//! A sweep's rows as the command prints them: a short table, or JSON.

use serde_json::{Map as Object, Value, json};

use super::row::{Row, number};
use super::sheet::Sheet;
use crate::diagnostic::{Error, Result};
use crate::output::table::{Cell, Heading, Table};

/// Unless they are named.
const MOST_FIGURES_SELECTED: usize = 6;
const MOST_FIGURES_PRINTED: usize = 3;
const MOST_ROWS_PRINTED: usize = 50;

impl Sheet {
    /// The places of the figures that are named. With no names, of those that are not errors.
    ///
    /// A short name, such as `force_y`, stands for that figure of everything that has one.
    pub fn select(&self, names: &[String]) -> Result<Vec<usize>> {
        let keys = Vec::from_iter(self.figures.iter().map(|heading| heading.quantity.as_str()));
        if names.is_empty() {
            let known = |k: usize| self.rows.values().any(|row| row.figures[k].is_some());
            let main = (0..keys.len()).filter(|&k| !keys[k].ends_with("_error") && known(k));
            return Ok(main.take(MOST_FIGURES_SELECTED).collect());
        }
        let mut selected = Vec::new();
        for name in names {
            let ending = format!(".{name}");
            let is_named = |&k: &usize| keys[k] == name || keys[k].ends_with(&ending);
            let named: Vec<usize> = (0..keys.len()).filter(is_named).collect();
            if named.is_empty() {
                return Err(Error::new(format!("the sweep has no figure called `{name}`"))
                    .suggest(name, keys));
            }
            selected.extend(named);
        }
        Ok(selected)
    }

    /// The first rows, with the first of the `shown` figures.
    pub fn table(&self, shown: &[usize]) -> Table {
        let shown = &shown[..shown.len().min(MOST_FIGURES_PRINTED)];
        let parameters = self.parameters.iter().map(|heading| heading.caption().as_str().into());
        let figures = shown.iter().map(|&k| self.label(k));
        let mut table = Table::new(parameters.chain(figures).chain([Heading::from("status")]));
        for row in self.rows.values().take(MOST_ROWS_PRINTED) {
            let values = row.values.iter().map(|value| Cell::from(value.as_str()));
            let figures = shown.iter().map(|&k| row.figures[k].into());
            table.row(values.chain(figures).chain([row.status.word().into()]));
        }
        if self.rows.len() > MOST_ROWS_PRINTED {
            table.row([format!("and {} more", self.rows.len() - MOST_ROWS_PRINTED).into()]);
        }
        table
    }

    /// `plunger force y` for `bodies.plunger.force_y`, or `force y` if nothing else has one.
    pub(super) fn label(&self, figure: usize) -> Heading {
        let Heading { quantity, unit } = &self.figures[figure];
        let groups = ["bodies.", "coils.", "paths."];
        let mut name = quantity.as_str();
        if let Some(owned) = groups.iter().find_map(|group| quantity.strip_prefix(group)) {
            let key = &owned[owned.rfind('.').unwrap_or(0)..];
            let owners = self.figures.iter().filter(|other| other.quantity.ends_with(key)).count();
            name = if owners == 1 { key } else { owned };
        }
        Heading::new(name.replace(['.', '_'], " ").trim_start(), unit)
    }

    /// An object for each row, with the columns' names for keys.
    pub fn objects(&self) -> Vec<Value> {
        let value = |text: &String| number(text).map_or(text.as_str().into(), Value::from);
        let object = |(point, row): (&usize, &Row)| {
            json!({
                "point": point + 1,
                "parameters": keyed(&self.parameters, row.values.iter().map(value)),
                "status": row.status.word(),
                "figures": keyed(&self.figures, row.figures.iter().copied().map(Value::from)),
                "message": row.message,
            })
        };
        self.rows.iter().map(object).collect()
    }
}

fn keyed(headings: &[Heading], values: impl Iterator<Item = Value>) -> Object<String, Value> {
    headings.iter().map(|heading| heading.quantity.clone()).zip(values).collect()
}
