//! Typed, checked access to the problem block.
//!
//! A topic opens its [`Field`] as a [`Table`] by listing the keys that it knows, then reads them:
//! `table.require("turns")?.positive()?`, or `table.optional("mass", Field::positive)?`.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::tree::{Node, Value};
use crate::diagnostic::{Error, Result, Span, Warning};
use crate::geometry::Vec2;
use crate::input::table::{self, Column, Row};
use crate::input::text::Files;
use crate::problem::LengthUnit;

/// No quantity in SI is larger than this, or smaller than its reciprocal without being zero.
const LARGEST: f64 = 1e30;
const MOST_ENTRIES: usize = 2000;

/// What gives the values of a block their meaning.
pub struct Context<'a> {
    /// Evaluates an expression in the script's variables.
    pub evaluate: &'a dyn Fn(&str) -> Result<f64>,
    pub unit: LengthUnit,
    pub files: Files<'a>,
    /// Paths are relative to this.
    pub folder: &'a Path,
    pub warnings: RefCell<Vec<Warning>>,
}

impl Context<'_> {
    pub fn warn(&self, warning: impl Into<Warning>) {
        self.warnings.borrow_mut().push(warning.into());
    }
}

/// One value of the block.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    node: &'a Node,
    pub context: &'a Context<'a>,
}

impl<'a> Field<'a> {
    pub fn new(node: &'a Node, context: &'a Context<'a>) -> Self {
        Self { node, context }
    }

    /// The key, as the user wrote it.
    pub fn key(self) -> &'a str {
        &self.node.key
    }

    pub fn key_span(self) -> &'a Span {
        &self.node.key_span
    }

    pub fn span(self) -> &'a Span {
        &self.node.span
    }

    /// Whether a setting, and not the file, brought the key in.
    pub fn is_from_setting(self) -> bool {
        self.node.is_from_setting
    }

    /// For a key that takes several forms.
    pub fn value(self) -> &'a Value {
        &self.node.value
    }

    pub fn error(self, message: impl Into<String>) -> Error {
        Error::new(message).at(self.span())
    }

    /// The error "expected `what` for this key, found this".
    pub fn expected(self, what: &str) -> Error {
        let found = match self.value() {
            Value::Number(number) => shown(*number),
            Value::Text(text) => format!("\"{text:.60}\""),
            Value::Flag(flag) => flag.to_string(),
            Value::List(items) => format!("a list of {}", items.len()),
            Value::Table(_) => "a table".into(),
        };
        self.mismatch(what, &found)
    }

    fn mismatch(self, what: &str, found: &str) -> Error {
        self.error(format!("expected {what} for `{}`, found {found}", self.key()))
    }

    /// Warns that the key has no effect; `when` ends the sentence.
    pub fn ignore(self, when: &str) {
        let message = format!("`{}` has no effect {when}", self.key());
        self.context.warn(Error::new(message).at(self.key_span()));
    }

    /// A finite number, or an expression that gives one.
    pub fn number(self) -> Result<f64> {
        let number = match self.value() {
            Value::Number(number) => *number,
            Value::Text(text) => (self.context.evaluate)(text).map_err(|error| {
                let (key, cause) = (self.key(), Warning::from(error));
                self.error(format!("cannot evaluate `{key}`: {cause}"))
            })?,
            _ => return Err(self.expected("a number")),
        };
        if number.abs() <= LARGEST {
            Ok(number)
        } else {
            Err(self.mismatch(&format!("a finite number within ±{LARGEST:e}"), &shown(number)))
        }
    }

    /// A number that passes a test, which `what` describes.
    pub fn number_that(self, what: &str, passes: impl Fn(f64) -> bool) -> Result<f64> {
        let number = self.number()?;
        if passes(number) { Ok(number) } else { Err(self.mismatch(what, &shown(number))) }
    }

    pub fn positive(self) -> Result<f64> {
        self.number_that("a positive number", |number| number >= LARGEST.recip())
    }

    pub fn non_negative(self) -> Result<f64> {
        self.number_that("zero or a positive number", |number| number >= 0.0)
    }

    pub fn count(self, range: RangeInclusive<usize>) -> Result<usize> {
        let what = format!("a whole number from {} to {}", range.start(), range.end());
        let is_whole = |number: f64| number >= 0.0 && (number - number.round()).abs() < 1e-9;
        let fits = |number: f64| is_whole(number) && range.contains(&(number.round() as usize));
        Ok(self.number_that(&what, fits)?.round() as usize)
    }

    /// In metres.
    pub fn length(self) -> Result<f64> {
        Ok(self.number()? * self.context.unit.metres)
    }

    /// In metres.
    pub fn positive_length(self) -> Result<f64> {
        Ok(self.positive()? * self.context.unit.metres)
    }

    /// In metres.
    pub fn non_negative_length(self) -> Result<f64> {
        Ok(self.non_negative()? * self.context.unit.metres)
    }

    /// In radians.
    pub fn angle(self) -> Result<f64> {
        Ok(self.number()?.to_radians())
    }

    /// A list of two, whose form `what` shows.
    pub fn pair(self, what: &str) -> Result<[Self; 2]> {
        match self.value() {
            Value::List(items) if items.len() == 2 => {
                Ok([0, 1].map(|k| Self::new(&items[k], self.context)))
            }
            _ => Err(self.expected(what)),
        }
    }

    pub fn vector(self) -> Result<Vec2> {
        let [x, y] = self.pair("[x, y]")?;
        Ok(Vec2::new(x.number()?, y.number()?))
    }

    /// In metres.
    pub fn point(self) -> Result<Vec2> {
        Ok(self.vector()? * self.context.unit.metres)
    }

    pub fn flag(self) -> Result<bool> {
        match self.value() {
            Value::Flag(flag) => Ok(*flag),
            _ => self.choice(&[("true", true), ("false", false)]),
        }
    }

    pub fn text(self) -> Result<&'a str> {
        match self.value() {
            Value::Text(text) => Ok(text),
            _ => Err(self.expected("a string")),
        }
    }

    /// A name, or a tag that serves as one.
    pub fn name(self) -> Result<String> {
        match self.value() {
            Value::Text(text) => Ok(text.clone()),
            Value::Number(tag) if tag.fract() == 0.0 => Ok(tag.to_string()),
            _ => Err(self.expected("a name")),
        }
    }

    /// Whether the value is this keyword.
    pub fn is(self, keyword: &str) -> bool {
        matches!(self.value(), Value::Text(text) if folded(text) == folded(keyword))
    }

    /// What the keyword stands for.
    pub fn choice<T: Clone>(self, choices: &[(&str, T)]) -> Result<T> {
        let chosen = choices.iter().find(|(keyword, _)| self.is(keyword));
        chosen.map(|(_, meaning)| meaning.clone()).ok_or_else(|| {
            let keywords: Vec<String> =
                choices.iter().map(|(keyword, _)| format!("\"{keyword}\"")).collect();
            self.expected(&format!("one of {}", keywords.join(", ")))
        })
    }

    /// The items of a list. Any other value is a list of one.
    pub fn items(self) -> Vec<Self> {
        match self.value() {
            Value::List(items) => items.iter().map(|item| Self::new(item, self.context)).collect(),
            _ => vec![self],
        }
    }

    /// The entries of a table whose keys are the user's to choose.
    pub fn entries(self) -> Result<Vec<Self>> {
        match self.value() {
            Value::Table(nodes) => {
                Ok(nodes.iter().map(|node| Self::new(node, self.context)).collect())
            }
            _ => Err(self.expected("a table")),
        }
    }

    /// The entries of a table whose keys must differ by more than letter case.
    pub fn distinct_entries(self) -> Result<Vec<Self>> {
        let entries = self.entries()?;
        if let Some(extra) = entries.get(MOST_ENTRIES) {
            let message = format!("a table may have at most {MOST_ENTRIES} entries");
            return Err(Error::new(message).at(extra.key_span()));
        }
        let mut seen = HashMap::new();
        for entry in &entries {
            if let Some(first) = seen.insert(folded(entry.key()), entry) {
                return Err(Error::new(format!("`{}` is given twice", entry.key()))
                    .at(entry.key_span())
                    .labelled(first.key_span(), "first given here"));
            }
        }
        Ok(entries)
    }

    /// A table that may hold these keys and no others.
    pub fn table(self, keys: &[&str]) -> Result<Table<'a>> {
        let entries = self.distinct_entries()?;
        let is_known = |entry: &Self| keys.iter().any(|key| folded(key) == folded(entry.key()));
        if let Some(entry) = entries.iter().find(|entry| !is_known(entry)) {
            let key = entry.key();
            let error = Error::new(format!("unknown key `{key:.60}`")).at(entry.key_span());
            return Err(
                if super::SCALAR_KEYS.contains(&folded(key).as_str()) && !self.key().is_empty() {
                    error.hint(format!(
                        "`{key}` belongs at the top of the block, above the first table"
                    ))
                } else {
                    error.suggest(key, keys.iter().copied())
                },
            );
        }
        Ok(Table { field: self, entries })
    }

    /// The path of a file that the block names.
    pub fn path(self) -> Result<PathBuf> {
        Ok(self.context.folder.join(self.text()?.replace('\\', "/")))
    }

    /// A table of two quantities: the name of a file, or a list of pairs in the default units.
    pub fn rows(self, columns: [Column; 2]) -> Result<table::Table> {
        let form = format!("[{}, {}]", columns[0].names[0], columns[1].names[0]);
        match self.value() {
            Value::Text(_) => {
                let source = self.context.files.text(&self.path()?);
                let source = source.map_err(|error| error.at(self.span()))?;
                let mut table = table::read(&source, columns)?;
                table.warnings.drain(..).for_each(|warning| self.context.warn(warning));
                Ok(table)
            }
            Value::List(items) if !items.is_empty() => {
                let row = |item: Self| {
                    let pair = item.pair(&form)?;
                    let value = |k: usize| Ok(pair[k].number()? * columns[k].default_unit);
                    Ok(Row { values: [value(0)?, value(1)?], span: item.span().clone() })
                };
                let mut rows: Vec<Row> =
                    self.items().into_iter().map(row).collect::<Result<_>>()?;
                table::put_in_rising_order(&mut rows);
                Ok(table::Table { rows, headings: None, warnings: Vec::new() })
            }
            _ => Err(self.expected(&format!("a file name or a list of {form}"))),
        }
    }
}

/// A table whose keys are all known.
pub struct Table<'a> {
    pub field: Field<'a>,
    entries: Vec<Field<'a>>,
}

impl<'a> Table<'a> {
    pub fn get(&self, key: &str) -> Option<Field<'a>> {
        self.entries.iter().copied().find(|entry| folded(entry.key()) == folded(key))
    }

    pub fn require(&self, key: &str) -> Result<Field<'a>> {
        self.get(key).ok_or_else(|| self.lacks(&format!("`{key}`")))
    }

    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(Field<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// Overwrites `target` if the key is given.
    pub fn update<T>(
        &self,
        key: &str,
        read: impl FnOnce(Field<'a>) -> Result<T>,
        target: &mut T,
    ) -> Result<()> {
        if let Some(value) = self.optional(key, read)? {
            *target = value;
        }
        Ok(())
    }

    /// The entries of the table under `key`, such as each `[coil.NAME]`.
    pub fn named(&self, key: &str) -> Result<Vec<Field<'a>>> {
        Ok(self.optional(key, Field::distinct_entries)?.unwrap_or_default())
    }

    /// The error "this table needs `what`".
    pub fn lacks(&self, what: &str) -> Error {
        let message = match self.field.key() {
            "" => format!("the problem needs {what}"),
            key => format!("`{key}` needs {what}"),
        };
        Error::new(message).at(self.field.key_span())
    }

    /// Refuses a table that has more than one of these keys.
    pub fn at_most_one(&self, keys: &[&str]) -> Result<()> {
        let mut given = keys.iter().filter_map(|key| self.get(key));
        let (Some(first), Some(second)) = (given.next(), given.next()) else { return Ok(()) };
        Err(Error::new(format!("expected `{}` or `{}`, found both", first.key(), second.key()))
            .at(second.key_span())
            .at(first.key_span()))
    }
}

/// A key, a keyword or a material's name, as it is compared: in lower case, with `_` for `-`
/// and for a space.
pub fn folded(word: &str) -> String {
    word.trim().to_lowercase().replace(['-', ' '], "_")
}

fn shown(number: f64) -> String {
    let is_plain = number == 0.0 || (1e-4..1e9).contains(&number.abs());
    if is_plain { number.to_string() } else { format!("{number:e}") }
}
