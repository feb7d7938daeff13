//! The formulas by name, with named arguments and results, for the command line.

mod entries;
#[cfg(test)]
mod tests;

use std::fmt;

pub use entries::all;

use super::domain::show;
use crate::{Error, Result};

pub struct Formula {
    pub name: &'static str,
    pub summary: &'static str,
    pub citation: &'static str,
    pub arguments: Vec<Argument>,
    compute: fn(&Values) -> Result<Vec<Quantity>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub name: &'static str,
    /// The paper's symbol, which is accepted for the name. Empty if there is none.
    pub symbol: &'static str,
    /// Empty for a pure number.
    pub unit: &'static str,
    pub meaning: &'static str,
    pub default: Fallback,
    /// Whether a range of it is best spaced and plotted by decades.
    pub logarithmic: bool,
}

/// What holds when an argument is not given. `Display` suits a column of defaults.
#[derive(Clone, Copy, Debug)]
pub enum Fallback {
    Required,
    /// A number that may be left out; the argument's meaning says to what effect.
    Optional,
    Number(f64),
    /// The first of these words, which are all that the argument takes.
    Choice(&'static [&'static str]),
}

#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
pub enum Value {
    Number(f64),
    Word(String),
}

/// One result. Which results there are depends only on which arguments were given.
#[derive(Clone, Copy, Debug)]
pub struct Quantity {
    pub name: &'static str,
    /// Empty for a pure number.
    pub unit: &'static str,
    pub value: f64,
}

pub fn find(name: &str) -> Result<Formula> {
    all().into_iter().find(|formula| formula.name == name).ok_or_else(|| {
        Error::new(format!("unknown formula `{name}`")).suggest(name, all().map(|f| f.name))
    })
}

impl Formula {
    /// The argument with this name or symbol.
    pub fn argument(&self, name: &str) -> Result<&Argument> {
        let named = |a: &&Argument| !name.is_empty() && (a.name == name || a.symbol == name);
        self.arguments.iter().find(named).ok_or_else(|| {
            Error::new(format!("`{}` has no argument `{name}`", self.name))
                .suggest(name, self.arguments.iter().map(|a| a.name))
        })
    }

    pub fn evaluate(&self, given: &[(&str, Value)]) -> Result<Vec<Quantity>> {
        let mut values = Values { arguments: &self.arguments, given: Vec::new() };
        for (name, value) in given {
            let argument = self.argument(name)?;
            argument.admit(value)?;
            if values.get(argument.name).is_some() {
                return Err(Error::new(format!("`{}` is given twice", argument.name)));
            }
            values.given.push((argument.name, value));
        }
        (self.compute)(&values)
    }
}

impl Argument {
    fn admit(&self, value: &Value) -> Result<()> {
        let refuse = |expected| {
            Error::new(format!("expected `{}` to be {expected}, found `{value}`", self.name))
        };
        match (self.default, value) {
            (Fallback::Choice(words), Value::Word(word)) if words.contains(&word.as_str()) => {
                Ok(())
            }
            (Fallback::Choice(words), _) => Err(refuse(format!("`{}`", words.join("` or `")))),
            (_, Value::Number(_)) => Ok(()),
            _ if self.unit.is_empty() => Err(refuse("a number".into())),
            _ => Err(refuse(format!("a plain number, in {}", self.unit))),
        }
    }
}

/// What follows the `=` of an argument.
impl From<&str> for Value {
    fn from(text: &str) -> Self {
        text.trim().parse().map_or_else(|_| Self::Word(text.trim().into()), Self::Number)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => f.pad(&show(*number)),
            Self::Word(word) => f.pad(word),
        }
    }
}

impl fmt::Display for Fallback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Required => f.pad("required"),
            Self::Optional => f.pad("optional"),
            Self::Number(number) => f.pad(&show(*number)),
            Self::Choice(words) => f.pad(words[0]),
        }
    }
}

/// The arguments of one evaluation, under their full names.
struct Values<'a> {
    arguments: &'a [Argument],
    given: Vec<(&'static str, &'a Value)>,
}

impl Values<'_> {
    fn get(&self, name: &str) -> Option<&Value> {
        self.given.iter().find(|(given, _)| *given == name).map(|&(_, value)| value)
    }

    fn any(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.get(name).is_some())
    }

    /// The number given, or else the default.
    fn number(&self, name: &str) -> Result<f64> {
        let argument = self.arguments.iter().find(|argument| argument.name == name);
        let argument = argument.expect("a formula reads only its own arguments");
        match (self.get(name), argument.default) {
            (Some(&Value::Number(number)), _) | (_, Fallback::Number(number)) => Ok(number),
            _ => Err(Error::new(format!("missing argument `{name}`"))
                .hint(format!("add `{name}=VALUE`: {}", argument.meaning))),
        }
    }
}
