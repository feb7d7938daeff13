//! The problem block as a tree of values, each of which knows its place.

use std::ops::Range;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::diagnostic::{Error, Result, Source, Span};

const LONGEST_BLOCK: usize = 2_000_000;

/// A value, and the key under which it stands. The items of a list share the list's key.
#[derive(Clone, Debug)]
pub struct Node {
    pub key: String,
    pub key_span: Span,
    pub value: Value,
    pub span: Span,
    pub is_from_setting: bool,
}

#[derive(Clone, Debug)]
pub enum Value {
    Number(f64),
    Text(String),
    Flag(bool),
    List(Vec<Node>),
    Table(Vec<Node>),
}

impl Node {
    pub fn new(key: &str, key_span: Span, value: Value, span: Span) -> Self {
        Self { key: key.to_owned(), key_span, value, span, is_from_setting: false }
    }

    /// A block with nothing in it.
    pub fn empty() -> Self {
        Self::new("", Span::default(), Value::Table(Vec::new()), Span::default())
    }

    /// Parses the TOML in a range of a source.
    pub fn parse(source: &Arc<Source>, range: Range<usize>) -> Result<Self> {
        let text = Excerpt { source, offset: range.start };
        if range.len() > LONGEST_BLOCK {
            let message = format!("the problem block is over the limit of {LONGEST_BLOCK} bytes");
            return Err(Error::new(message).at(&text.span(0..0)));
        }
        let table = DeTable::parse(&source.text[range]).map_err(|error| text.explain(&error))?;
        let value = text.table(table.get_ref())?;
        Ok(Self::new("", text.span(0..0), value, text.span(0..0)))
    }

    /// Parses the single TOML value in a range of a source, if it is one.
    pub fn parse_value(source: &Arc<Source>, range: Range<usize>, key: &str) -> Option<Value> {
        let text = Excerpt { source, offset: range.start };
        let value = DeValue::parse(&source.text[range]).ok()?;
        Some(text.node(key, 0..0, &value).ok()?.value)
    }
}

struct Excerpt<'a> {
    source: &'a Arc<Source>,
    offset: usize,
}

impl Excerpt<'_> {
    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.source, self.offset + range.start..self.offset + range.end)
    }

    fn table(&self, table: &DeTable) -> Result<Value> {
        let nodes = table.iter().map(|(key, value)| self.node(key.get_ref(), key.span(), value));
        Ok(Value::Table(nodes.collect::<Result<_>>()?))
    }

    fn node(&self, key: &str, key_range: Range<usize>, item: &Spanned<DeValue>) -> Result<Node> {
        let span = self.span(item.span());
        let value = match item.get_ref() {
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Boolean(flag) => Value::Flag(*flag),
            DeValue::Float(number) => Value::Number(number.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Integer(number) => {
                let whole = i128::from_str_radix(number.as_str(), number.radix());
                Value::Number(whole.map_or(f64::INFINITY, |whole| whole as f64))
            }
            DeValue::Array(items) => {
                let nodes = items.iter().map(|item| self.node(key, key_range.clone(), item));
                Value::List(nodes.collect::<Result<_>>()?)
            }
            DeValue::Table(table) => self.table(table)?,
            DeValue::Datetime(_) => {
                return Err(Error::new("expected a number or a string, found a date").at(&span));
            }
        };
        Ok(Node::new(key, self.span(key_range), value, span))
    }

    /// A syntax error, with a hint for the slips of those who are new to TOML.
    fn explain(&self, error: &toml::de::Error) -> Error {
        let range = error.span().unwrap_or(0..0);
        let text = &self.source.text;
        let at = text.floor_char_boundary(self.offset + range.start);
        let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
        let line = text[start..].lines().next().unwrap_or_default().trim();
        // A fault in the key says nothing about the value.
        let is_in_value = text[start..at].contains('=');
        let value =
            line.split_once('=').filter(|_| is_in_value).map_or("", |(_, value)| value.trim());
        let hint = if error.message().contains("duplicate") {
            "give each key and each table once"
        } else if error.message().contains("cannot extend value of type inline table") {
            "a table in braces is complete: put this key between them, or give the table a `[heading]`"
        } else if error.message().contains("cannot extend") {
            "this key has a value already, so it cannot be a table too"
        } else if error.message().contains("recursion") {
            "lists and tables may be nested 80 deep at most"
        } else if line.contains(['“', '”', '‘', '’']) {
            "use straight quotes: \""
        } else if line.contains("//") {
            "a comment in the problem block starts with `#`"
        } else if line.ends_with(';') {
            "a line of the problem block takes no `;`"
        } else if value.contains('\\') {
            "write a path with `/`, or in single quotes"
        } else if value.parse::<f64>().is_ok() {
            "write a digit on each side of the point, and no zeros in front: `0.5`, `2.0`"
        } else if value.contains(',') && value.replace(',', ".").parse::<f64>().is_ok() {
            "write a number with a decimal point, and a list in square brackets"
        } else {
            "the problem block is TOML: names and expressions go in quotes, and numbers take no unit"
        };
        Error::new(error.message().trim()).at(&self.span(range)).hint(hint)
    }
}
