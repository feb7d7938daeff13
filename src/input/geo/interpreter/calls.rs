//! Calls of built-in functions.

use std::collections::BTreeSet;

use super::Interpreter;
use crate::diagnostic::{Error, Result};
use crate::input::geo::limits::{INCLUDES, LIST, STEPS, TEXT};
use crate::input::geo::syntax::{Expr, Expression, Target};
use crate::input::geo::variables::Value;
use crate::input::geo::{functions, unsupported};

fn bad_call(function: &str, arguments: &[Expr], wanted: &str) -> Error {
    if ["Rand", "GetEnv", "ListFromFile", "Catenary"].contains(&function) {
        return unsupported(&format!("`{function}`"));
    }
    Error::new(format!("`{function}` with {} arguments does not give {wanted}", arguments.len()))
}

impl Interpreter<'_> {
    pub(super) fn call_for_number(&mut self, function: &str, arguments: &[Expr]) -> Result<f64> {
        match (functions::unary(function), functions::binary(function), arguments) {
            (Some(apply), _, [x]) => return Ok(apply(self.number(x)?)),
            (_, Some(apply), [x, y]) => return Ok(apply(self.number(x)?, self.number(y)?)),
            _ => {}
        }
        Ok(match (function, arguments) {
            ("Exists", [name]) => f64::from(self.exists(name)?),
            ("FileExists", [name]) => {
                let path = self.path_of(name)?;
                self.model.work.charge(STEPS.most / INCLUDES.most)?;
                f64::from((self.open)(&path).is_ok())
            }
            ("Find", [sought, within]) => {
                let sought = self.list(sought)?;
                let within: BTreeSet<u64> =
                    self.list(within)?.into_iter().map(functions::key).collect();
                sought.iter().filter(|&&value| within.contains(&functions::key(value))).count()
                    as f64
            }
            ("GetForced", [name, ..]) if self.exists(name)? => self.number(name)?,
            ("GetNumber", [name, default @ ..]) => {
                let name = self.text(name)?;
                match (self.parameters.get(&name), default) {
                    (Some(Value::Numbers(values)), _) if !values.is_empty() => values[0],
                    (_, [default]) => self.number(default)?,
                    _ => 0.0,
                }
            }
            ("GetForced", [_]) => 0.0,
            ("GetForced" | "GetValue", [_, default]) => self.number(default)?,
            ("SetNumber" | "SetString", [name, value]) => {
                let (name, value) = (self.text(name)?, self.value(value)?);
                self.model.work.charge(16)?;
                self.parameters.insert(name, value);
                0.0
            }
            ("StrCmp", [a, b]) => f64::from(self.text(a)?.cmp(&self.text(b)?) as i8),
            ("StrFind", [text, part]) => f64::from(self.text(text)?.contains(&self.text(part)?)),
            ("StrLen", [text]) => self.text(text)?.len() as f64,
            _ => return Err(bad_call(function, arguments, "a number")),
        })
    }

    pub(super) fn call_for_list(&mut self, function: &str, arguments: &[Expr]) -> Result<Vec<f64>> {
        Ok(match (function, arguments) {
            ("Abs", [list]) => self.list(list)?.into_iter().map(f64::abs).collect(),
            ("List", [list]) => match &list.node {
                Expression::Read(Target::First(name)) => {
                    let name = self.name(name)?;
                    self.variables.numbers(&name)?.to_vec()
                }
                _ => self.list(list)?,
            },
            ("Unique", [list]) => {
                let mut list = self.list(list)?;
                list.sort_by(f64::total_cmp);
                list.dedup();
                list
            }
            ("LinSpace" | "LogSpace", [from, to, count]) => {
                let (from, to, count) =
                    (self.number(from)?, self.number(to)?, self.number(count)? as usize);
                LIST.check(count)?;
                let even = (0..count).map(|k| from + (to - from) * k as f64 / (count as f64 - 1.0));
                even.map(|x| if function == "LogSpace" { 10f64.powf(x) } else { x }).collect()
            }
            _ => return Err(bad_call(function, arguments, "a list")),
        })
    }

    pub(super) fn call_for_text(&mut self, function: &str, arguments: &[Expr]) -> Result<String> {
        Ok(match (function, arguments) {
            ("StrCat", _) => self.texts(arguments)?.concat(),
            ("Str", _) => self.texts(arguments)?.join("\n"),
            ("Sprintf", _) => self.format(arguments)?,
            ("StrChoice", [condition, yes, no]) => {
                let chosen = if self.condition(condition)? { yes } else { no };
                self.text(chosen)?
            }
            ("StrReplace", [text, old, new]) => {
                let (text, old, new) = (self.text(text)?, self.text(old)?, self.text(new)?);
                TEXT.check(text.matches(&old).count() * new.len())?;
                text.replace(&old, &new)
            }
            ("StrSub", [text, start, length @ ..]) => {
                let (text, start) = (self.text(text)?, self.number(start)? as usize);
                let length = length.first().map_or(Ok(f64::MAX), |length| self.number(length))?;
                text.chars().skip(start).take(length as usize).collect()
            }
            ("StrPrefix", [path]) => {
                let path = self.text(path)?;
                path.rsplit_once('.').map_or(path.as_str(), |(stem, _)| stem).into()
            }
            ("StrRelative" | "DirName", [path]) => {
                let path = self.text(path)?;
                let (folder, file) = path.split_at(path.rfind(['/', '\\']).map_or(0, |k| k + 1));
                if function == "DirName" { folder } else { file }.into()
            }
            // A path is resolved beside the script when it is used.
            ("AbsolutePath" | "FixRelativePath", [path]) => self.text(path)?,
            ("UpperCase", [text]) => self.text(text)?.to_ascii_uppercase(),
            ("LowerCase", [text]) => self.text(text)?.to_ascii_lowercase(),
            ("NameToString" | "N2S", [name]) => self.variable_named(name)?,
            ("GetForcedStr", [name, ..]) if self.exists(name)? => self.text(name)?,
            ("GetForcedStr" | "GetStringValue", [_, default @ ..]) => self.texts(default)?.concat(),
            ("GetString", [name, default @ ..]) => {
                let name = self.text(name)?;
                match self.parameters.get(&name) {
                    Some(Value::Texts(texts)) => texts.concat(),
                    _ => self.texts(default)?.concat(),
                }
            }
            _ => return Err(bad_call(function, arguments, "a string")),
        })
    }

    /// A format string and its numbers.
    pub(super) fn format(&mut self, arguments: &[Expr]) -> Result<String> {
        match arguments {
            [] => Err(Error::new("expected a format string")),
            [text] => self.text(text),
            [format, values @ ..] => functions::sprintf(&self.text(format)?, &self.joined(values)?),
        }
    }

    fn variable_named(&mut self, expr: &Expr) -> Result<String> {
        match &expr.node {
            Expression::Read(Target::First(name) | Target::Whole(name)) => self.name(name),
            _ => Err(Error::new("expected the name of a variable")),
        }
    }

    fn exists(&mut self, expr: &Expr) -> Result<bool> {
        let name = self.variable_named(expr)?;
        Ok(self.variables.declare(&name))
    }
}
