//! A TOML table of the problem block.
//!
//! A topic opens its [`Field`] as a [`Table`] by listing the keys that it knows, then reads them:
//! `table.require("turns")?.positive()?`, or `table.optional("mass", Field::positive)?`.

use std::collections::HashMap;

use super::field::Field;
use super::keys::{folded, misplaced};
use super::tree::Value;
use crate::diagnostic::{Error, Result};

const MOST_ENTRIES: usize = 2000;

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

    /// The entries of the table under `key`, if there is one.
    pub fn entries_of(&self, key: &str) -> Result<Vec<Field<'a>>> {
        Ok(self.optional(key, Field::distinct_entries)?.unwrap_or_default())
    }

    /// The named tables of one kind, such as each `[coil.NAME]`.
    pub fn named(&self, kind: &str) -> Result<Vec<Field<'a>>> {
        let Some(field) = self.get(kind) else { return Ok(Vec::new()) };
        let hint = format!("each {kind} is a table with a name of your choice: `[{kind}.NAME]`");
        let entries = if field.is_table() { field.distinct_entries()? } else { vec![field] };
        match entries.iter().find(|entry| !entry.is_table()) {
            Some(stray) => Err(stray.expected("a table").hint(hint)),
            None => Ok(entries),
        }
    }

    /// Whether any of these keys is given.
    pub fn has_any(&self, keys: &[&str]) -> bool {
        keys.iter().any(|key| self.get(key).is_some())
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

/// The ways to open a value as a table.
impl<'a> Field<'a> {
    pub fn is_table(self) -> bool {
        matches!(self.value(), Value::Table(_))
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
            return Err(match misplaced(key).filter(|_| !self.key().is_empty()) {
                Some(hint) => error.hint(hint),
                None => error.suggest(key, keys.iter().copied()),
            });
        }
        Ok(Table { field: self, entries })
    }
}
