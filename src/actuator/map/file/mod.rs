//! A map as a JSON or CSV file, both ways. Reading trusts nothing.

mod check;
mod csv;
mod json;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use super::{Figure, Map, Travel};
use crate::diagnostic::{Error, Result, Source};
use crate::input::text::Files;

/// The version of the saved maps that this release writes. Every later release must read it.
const FORMAT: u32 = 1;

/// An axis or a table, as files name it.
#[derive(Clone, Copy)]
struct Entry {
    key: &'static str,
    unit: &'static str,
}

/// The position, the current, and then the tables in the order of [`Figure::ALL`].
fn entries(travel: Travel) -> impl Iterator<Item = Entry> {
    let axes =
        [Entry { key: "position", unit: travel.si_unit() }, Entry { key: "current", unit: "A" }];
    let tables = Figure::ALL.map(|figure| Entry { key: figure.key(), unit: figure.unit(travel) });
    axes.into_iter().chain(tables)
}

fn lacks(what: &str) -> Error {
    Error::new(format!("the map lacks {what}"))
}

impl Map {
    /// Reads a saved map, in JSON or CSV.
    ///
    /// # Errors
    /// If the file is not a whole and consistent map in a format that this release knows.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        parse(&Files::Disk.text(path.as_ref())?)
    }
}

fn parse(source: &Arc<Source>) -> Result<Map> {
    let is_json = source.text.trim_start().starts_with(['{', '[']);
    let map = if is_json { json::read(&source.text) } else { csv::read(source) };
    map.map_err(|error| {
        error.hint(format!("`{}` must be a map as `permea map` saves it", source.name))
    })
}
