//! One value of the problem block, read with its type, its unit and its range checked.

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::keys::folded;
use super::tree::{Node, Value};
use crate::diagnostic::{Error, Result, Span, Warning};
use crate::geometry::Vec2;
use crate::input::text::Files;
use crate::problem::{Body, LengthUnit};

/// No quantity in SI is larger than this, or smaller than its reciprocal without being zero.
pub const LARGEST: f64 = 1e30;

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
                let error = self.error(format!("cannot evaluate `{key}`: {cause}"));
if seems_to_have_unit(text) { error.hint("a number takes no unit: lengths are in `unit`, angles in degrees, and all else in SI") } else { error }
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

    pub fn share(self) -> Result<f64> {
        self.number_that("a share from 0 to 1", |share| (0.0..=1.0).contains(&share))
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

    /// A body's position: in radians if it rotates, and otherwise in metres.
    pub fn position(self, body: Option<&Body>) -> Result<f64> {
        if body.is_some_and(Body::rotates) { self.angle() } else { self.length() }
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

    /// The path of a file that the block names.
    pub fn path(self) -> Result<PathBuf> {
        Ok(self.context.folder.join(self.text()?.replace('\\', "/")))
    }
}

/// A number for a message: plain, unless it is very large or very small.
fn shown(number: f64) -> String {
    let is_plain = number == 0.0 || (1e-4..1e9).contains(&number.abs());
    if is_plain { number.to_string() } else { format!("{number:e}") }
}

/// Whether the text is a number and then a word, as in `500 mA`.
fn seems_to_have_unit(text: &str) -> bool {
    let number = text.trim_end().trim_end_matches(|c: char| c.is_alphabetic() || "/°%".contains(c));
    number.trim().parse::<f64>().is_ok() && number != text.trim_end()
}
