//! A script's variables, and the settings that the user gives them from outside.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::interpreter::Interpreter;
use super::limits::VARIABLES;
use super::parser;
use crate::diagnostic::{Error, Result, Source};

/// Every variable is a list; its bare name is its first entry.
#[derive(Clone, Debug)]
pub(super) enum Value {
    Numbers(Vec<f64>),
    Texts(Vec<String>),
}

#[derive(Clone, Debug, Default)]
pub struct Variables {
    values: BTreeMap<String, Value>,
    /// Shared, so that a read through any copy counts.
    settings: Arc<BTreeMap<String, Usage>>,
}

#[derive(Debug, Default)]
struct Usage {
    declared: AtomicBool,
    read: AtomicBool,
}

impl Variables {
    pub(super) fn with_settings(settings: &[(String, f64)]) -> Self {
        let value = |(name, value): &(String, f64)| (name.clone(), Value::Numbers(vec![*value]));
        let usage = settings.iter().map(|(name, _)| (name.clone(), Usage::default()));
        Self { values: settings.iter().map(value).collect(), settings: Arc::new(usage.collect()) }
    }

    /// The finite value of an expression in these variables. An error has no place.
    pub fn evaluate(&self, expression: &str) -> Result<f64> {
        let parsed = parser::expression(&Source::new("expression", expression));
        let parsed = parsed.map_err(|error| Error::new(error.message()))?;
        match Interpreter::calculate(self, &parsed)? {
            value if value.is_finite() => Ok(value),
            value => Err(Error::new(format!("expected a finite number, found {value}"))),
        }
    }

    /// Fails if a setting has been neither declared nor read, by the script or by `evaluate`.
    pub fn check_settings(&self) -> Result<()> {
        let idle = |usage: &Usage| !usage.declared.load(Relaxed) && !usage.read.load(Relaxed);
        let Some((name, _)) = self.settings.iter().find(|(_, usage)| idle(usage)) else {
            return Ok(());
        };
        let known = self.names().filter(|known| !self.settings.get(*known).is_some_and(idle));
        Err(Error::new(format!("cannot set `{name}`: the script has no such variable"))
            .suggest(name, known)
            .hint("a key of the problem block goes by its whole path, as in `coil.main.current`"))
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.values.keys().map(String::as_str)
    }

    /// Looks without counting as a use.
    pub(super) fn peek(&self, name: &str) -> Option<&Value> {
        self.values.get(name)
    }

    /// Whether the variable exists; the script has shown that it knows the name.
    pub(super) fn declare(&self, name: &str) -> bool {
        if let Some(usage) = self.settings.get(name) {
            usage.declared.store(true, Relaxed);
        }
        self.values.contains_key(name)
    }

    pub(super) fn get(&self, name: &str) -> Result<&Value> {
        if let Some(usage) = self.settings.get(name) {
            usage.read.store(true, Relaxed);
        }
        self.values.get(name).ok_or_else(|| {
            Error::new(format!("unknown variable `{name:.60}`"))
                .suggest(name, self.names().chain(["Pi"]))
        })
    }

    pub(super) fn numbers(&self, name: &str) -> Result<&[f64]> {
        match self.get(name)? {
            Value::Numbers(numbers) => Ok(numbers),
            Value::Texts(_) => {
                Err(Error::new(format!("expected a number, found the string `{name}`")))
            }
        }
    }

    /// The list to be changed in place, made empty if there was none.
    pub(super) fn numbers_mut(&mut self, name: &str) -> Result<&mut Vec<f64>> {
        if !self.values.contains_key(name) {
            self.set(name, Value::Numbers(Vec::new()))?;
        }
        match self.values.get_mut(name) {
            Some(Value::Numbers(numbers)) => Ok(numbers),
            _ => Err(Error::new(format!("expected a list of numbers, found the string `{name}`"))),
        }
    }

    /// Fails if writing to the variable would throw away a setting that has had no effect.
    pub(super) fn check_overwrite(&self, name: &str) -> Result<()> {
        if self.settings.get(name).is_none_or(|usage| usage.read.load(Relaxed)) {
            return Ok(());
        }
        Err(Error::new(format!("cannot set `{name}`: the script overwrites it"))
            .hint(format!("give it its default with `DefineConstant[ {name} = ... ];` instead")))
    }

    pub(super) fn set(&mut self, name: &str, value: Value) -> Result<()> {
        self.check_overwrite(name)?;
        self.values.insert(name.into(), value);
        VARIABLES.check(self.values.len())
    }

    /// Forgets all but the settings, which a script may have yet to declare.
    pub(super) fn clear(&mut self) {
        self.values.retain(|name, _| self.settings.contains_key(name));
    }

    pub(super) fn remove(&mut self, name: &str) -> Result<()> {
        self.check_overwrite(name)?;
        self.values.remove(name);
        Ok(())
    }
}
