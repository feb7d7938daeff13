//! `NAME=VALUE` from outside the file: a variable of the script, or a key of the block.

use std::fmt::Display;
use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;

use super::keys::{SCALAR_KEYS, TABLE_KEYS, folded};
use super::tree::{Node, Value};
use crate::diagnostic::{Error, Result, Source, Span, Warning};
use crate::input::geo::Variables;

const DEEPEST_KEY: usize = 8;

/// A change to a problem, made without editing its file. It is parsed from `NAME=VALUE`.
///
/// The name is a variable of the script (`gap=5`) or a key of the problem block
/// (`coil.main.current=2`). The value is TOML or an expression.
#[derive(Clone, Debug)]
pub struct Setting {
    /// The whole text, for messages to quote.
    source: Arc<Source>,
    /// Where the `=` is.
    split: usize,
}

impl FromStr for Setting {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
            Some((name, value)) if !name.is_empty() && !value.is_empty() => {
                Ok(Self::new(name, value))
            }
            _ => Err(Error::new(format!("expected NAME=VALUE, found `{text:.60}`"))
                .hint("for example `gap=5` or `coil.main.current=2`")),
        }
    }
}

impl Setting {
    /// The setting `name=value`.
    pub fn new(name: &str, value: impl Display) -> Self {
        Self { source: Source::new("--set", format!("{name}={value}")), split: name.len() }
    }

    /// The variable or the key.
    pub(crate) fn name(&self) -> &str {
        &self.source.text[..self.split]
    }

    /// The value, as it was written.
    pub(crate) fn value(&self) -> &str {
        &self.source.text[self.value_range()]
    }

    fn value_range(&self) -> Range<usize> {
        self.split + 1..self.source.text.len()
    }

    pub(crate) fn span(&self) -> Span {
        Span::new(&self.source, 0..self.split)
    }

    /// Whether the name is that of a key. A script may have a variable of the same name.
    pub(crate) fn names_a_key(&self) -> bool {
        let name = folded(self.name());
        name.contains('.') || SCALAR_KEYS.iter().chain(&TABLE_KEYS).any(|key| *key == name)
    }

    pub(crate) fn as_variable(&self) -> Result<(String, f64)> {
        let value = Variables::default().evaluate(self.value()).map_err(|error| {
            let (name, cause) = (self.name(), Warning::from(error));
            Error::new(format!("expected a number for the variable `{name}`: {cause}"))
                .at(&Span::new(&self.source, self.value_range()))
        })?;
        Ok((self.name().to_owned(), value))
    }

    /// Puts the value in the block, under its key.
    pub(super) fn apply(&self, block: &mut Node) -> Result<()> {
        let mut node = block;
        for (key, key_span) in self.keys()? {
            let Value::Table(entries) = &mut node.value else {
                let message =
                    format!("cannot set `{}`: `{}` is not a table", self.name(), node.key);
                return Err(Error::new(message).at(&key_span).hint("set its whole value"));
            };
            let exact = entries.iter().position(|entry| entry.key == key);
            let alike = || entries.iter().position(|entry| folded(&entry.key) == folded(key));
            let place = exact.or_else(alike).unwrap_or_else(|| {
                let new = Node::new(key, key_span.clone(), Value::Table(Vec::new()), key_span);
                entries.push(Node { is_from_setting: true, ..new });
                entries.len() - 1
            });
            node = &mut entries[place];
        }
        node.value = Node::parse_value(&self.source, self.value_range(), &node.key)
            .unwrap_or_else(|| Value::Text(self.value().to_owned()));
        node.span = Span::new(&self.source, self.value_range());
        Ok(())
    }

    /// The parts of a dotted name. Double quotes protect a dot.
    fn keys(&self) -> Result<Vec<(&str, Span)>> {
        let (mut quoted, mut start) = (false, 0);
        let parts = self.name().split(|c| {
            quoted ^= c == '"';
            c == '.' && !quoted
        });
        let keys = parts.map(|part| {
            let span = Span::new(&self.source, start..start + part.len());
            start += part.len() + 1;
            (part.trim().trim_matches('"'), span)
        });
        let keys: Vec<_> = keys.collect();
        if keys.len() > DEEPEST_KEY || keys.iter().any(|(key, _)| key.is_empty()) {
            return Err(Error::new("expected a key such as `coil.main.current`").at(&self.span()));
        }
        Ok(keys)
    }
}
