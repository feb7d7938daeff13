//! Evaluates expressions as numbers, lists or strings, whichever their place calls for.

use super::Interpreter;
use crate::diagnostic::{Error, Result};
use crate::input::geo::functions::{self, LIST_FUNCTIONS, TEXT_FUNCTIONS};
use crate::input::geo::limits::{LIST, TEXT};
use crate::input::geo::syntax::{Expr, Expression, Kind, Name, Operator, Parameter, Steps, Target};
use crate::input::geo::variables::Value;

/// The strings that Gmsh predefines. Folders are empty, as paths resolve beside the script.
const TEXT_CONSTANTS: [&str; 5] =
    ["CurrentDirectory", "CurrentDir", "CurrentFileName", "OnelabAction", "Today"];

/// The values of `from:to:step`.
pub struct Progression {
    pub from: f64,
    pub to: f64,
    pub step: Option<f64>,
}

impl Interpreter<'_> {
    /// Runs `evaluate`, and blames `expr` if it fails and no part of it has been blamed.
    pub(super) fn blaming<T>(
        &mut self,
        expr: &Expr,
        evaluate: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.model.work.charge(1)?;
        evaluate(self).inspect_err(|_| {
            self.culprit.get_or_insert_with(|| expr.span.clone());
        })
    }

    pub(super) fn number(&mut self, expr: &Expr) -> Result<f64> {
        self.blaming(expr, |this| match &expr.node {
            Expression::Number(value) => Ok(*value),
            Expression::Read(Target::First(name)) => {
                let name = this.name(name)?;
                functions::constant(&name).map_or_else(|| this.first(&name), Ok)
            }
            Expression::Count(name) => {
                let name = this.name(name)?;
                Ok(match this.variables.get(&name)? {
                    Value::Numbers(numbers) => numbers.len(),
                    Value::Texts(texts) => texts.len(),
                } as f64)
            }
            Expression::Increment(name, step) => {
                let name = this.name(name)?;
                let old = this.first(&name)?;
                this.variables.to_mut().numbers_mut(&name)?[0] += step;
                Ok(old)
            }
            Expression::Option(name) => this.model.options.get(name),
            Expression::FreshTag(kind) => Ok(this.model.fresh_tag(*kind) as f64),
            Expression::Call(name, arguments) if !LIST_FUNCTIONS.contains(&name.as_str()) => {
                this.call_for_number(name, arguments)
            }
            Expression::Negate(operand) => Ok(-this.number(operand)?),
            Expression::Not(operand) => Ok(f64::from(!this.condition(operand)?)),
            Expression::Chain(head, tail) => this.chain(head, tail),
            Expression::Choice { condition, yes, no } => {
                let chosen = if this.condition(condition)? { yes } else { no };
                this.number(chosen)
            }
            Expression::Text(_) => Err(Error::new("expected a number, found a string")),
            _ => this.exactly(expr).map(|[value]| value),
        })
    }

    fn chain(&mut self, head: &Expr, tail: &[(Operator, Expr)]) -> Result<f64> {
        let head = self.number(head)?;
        tail.iter()
            .try_fold(head, |left, (operator, right)| operator.apply(left, self.number(right)?))
    }

    pub(super) fn condition(&mut self, expr: &Expr) -> Result<bool> {
        Ok(self.number(expr)? != 0.0)
    }

    pub(super) fn first(&self, name: &str) -> Result<f64> {
        entry(name, self.variables.numbers(name)?, 0).copied()
    }

    pub(super) fn exactly<const N: usize>(&mut self, expr: &Expr) -> Result<[f64; N]> {
        self.blaming(expr, |this| {
            this.list(expr)?.try_into().map_err(|found: Vec<f64>| {
                let wanted = if N == 1 { "one number".into() } else { format!("{N} numbers") };
                Error::new(format!("expected {wanted}, found {}", found.len()))
            })
        })
    }

    pub(super) fn list(&mut self, expr: &Expr) -> Result<Vec<f64>> {
        self.blaming(expr, |this| {
            let list = this.unchecked_list(expr)?;
            LIST.check(list.len())?;
            this.model.work.charge(list.len())?;
            Ok(list)
        })
    }

    fn unchecked_list(&mut self, expr: &Expr) -> Result<Vec<f64>> {
        Ok(match &expr.node {
            Expression::List(items) => self.joined(items)?,
            Expression::Range(steps) => self.range(steps)?,
            Expression::Read(Target::Whole(name)) => {
                let name = self.name(name)?;
                self.variables.numbers(&name)?.to_vec()
            }
            Expression::Read(Target::Entries(name, indices)) => self.entries(name, indices)?,
            Expression::Negate(operand) => self.list(operand)?.iter().map(|value| -value).collect(),
            Expression::Chain(head, tail) => match tail.split_last() {
                Some(((Operator::Multiply, last), factors)) => {
                    let factor = self.chain(head, factors)?;
                    self.list(last)?.iter().map(|value| factor * value).collect()
                }
                _ => vec![self.chain(head, tail)?],
            },
            Expression::Call(name, arguments) if LIST_FUNCTIONS.contains(&name.as_str()) => {
                self.call_for_list(name, arguments)?
            }
            Expression::Parameter(parameter) => match self.parameter(parameter)? {
                Value::Numbers(numbers) => numbers,
                Value::Texts(_) => return Err(Error::new("expected a number, found a string")),
            },
            Expression::Shapes(shapes) => self.tags_of(shapes)?,
            Expression::Coordinates(tag) => {
                let tag = self.number(tag)?;
                self.model.coordinates(self.model.resolve(Kind::Point, &[tag])?[0])?.into()
            }
            Expression::BoundingBox(shapes) => {
                let entities = self.shapes(shapes)?;
                self.model
                    .bounding_box(&entities)?
                    .iter()
                    .flat_map(|corner| corner.to_array())
                    .collect()
            }
            Expression::GroupTags(kind) => {
                let kind = self.kind(kind)?;
                self.model.group_tags(kind).map(|tag| tag as f64).collect()
            }
            _ => vec![self.number(expr)?],
        })
    }

    pub(super) fn joined(&mut self, items: &[Expr]) -> Result<Vec<f64>> {
        let mut list = Vec::new();
        for item in items {
            list.extend(self.list(item)?);
            LIST.check(list.len())?;
        }
        Ok(list)
    }

    pub(super) fn steps(&mut self, steps: &Steps) -> Result<Progression> {
        let (from, to) = (self.number(&steps.from)?, self.number(&steps.to)?);
        let step = steps.step.as_ref().map(|step| self.number(step)).transpose()?;
        if step == Some(0.0) || ![from, to, step.unwrap_or(1.0)].iter().all(|x| x.is_finite()) {
            return Err(Error::new(
                "expected a range with finite ends and a step that is not zero",
            ));
        }
        Ok(Progression { from, to, step })
    }

    fn range(&mut self, steps: &Steps) -> Result<Vec<f64>> {
        let Progression { from, to, step } = self.steps(steps)?;
        let step = step.unwrap_or(if from <= to { 1.0 } else { -1.0 });
        // Gmsh adds the step again and again, and its rounding decides on the last entry.
        let values = std::iter::successors(Some(from), |value| Some(value + step));
        Ok(values
            .take_while(|value| (value - to) * step.signum() <= 0.0)
            .take(LIST.most + 1)
            .collect())
    }

    pub(super) fn indices(&mut self, expr: &Expr) -> Result<Vec<usize>> {
        let index = |value: f64| match value.trunc() >= 0.0 {
            true => LIST.check((value as usize).saturating_add(1)).map(|()| value as usize),
            false => Err(Error::new(format!("expected an index of 0 or more, found {value}"))),
        };
        self.blaming(expr, |this| this.list(expr)?.into_iter().map(index).collect())
    }

    fn entries(&mut self, name: &Name, indices: &Expr) -> Result<Vec<f64>> {
        let (name, indices) = (self.name(name)?, self.indices(indices)?);
        let list = self.variables.numbers(&name)?;
        let pick = |index| {
            let value = *entry(&name, list, index)?;
            if self.ranked.contains(&name) || !self.model.doubts.is_handle(value) {
                return Ok(value);
            }
            self.model.work.charge(list.len() / 16)?;
            Ok(self.model.doubts.pick(list, value))
        };
        indices.into_iter().map(pick).collect()
    }

    pub(super) fn name(&mut self, name: &Name) -> Result<String> {
        let mut text = self.text(&name.stem)?;
        for suffix in &name.suffixes {
            text += &format!("_{}", self.number(suffix)? as i64);
        }
        Ok(text)
    }

    pub(super) fn is_text(&mut self, expr: &Expr) -> Result<bool> {
        Ok(match &expr.node {
            Expression::Text(_) => true,
            Expression::Call(name, _) => TEXT_FUNCTIONS.contains(&name.as_str()),
            Expression::Parameter(parameter) => self.is_text(&parameter.value)?,
            Expression::Option(name) => name.ends_with("FileName"),
            Expression::Read(Target::First(name) | Target::Entries(name, _)) => {
                let name = self.name(name)?;
                matches!(self.variables.peek(&name), Some(Value::Texts(_)))
                    || TEXT_CONSTANTS.contains(&name.as_str())
            }
            _ => false,
        })
    }

    pub(super) fn text(&mut self, expr: &Expr) -> Result<String> {
        self.blaming(expr, |this| {
            let text = this.unchecked_text(expr)?;
            TEXT.check(text.len())?;
            this.model.work.charge(text.len() / 8)?;
            Ok(text)
        })
    }

    fn unchecked_text(&mut self, expr: &Expr) -> Result<String> {
        let mismatch = || Error::new("expected a string, found a number");
        let (name, index) = match &expr.node {
            Expression::Text(text) => return Ok(text.clone()),
            Expression::Call(name, arguments) => return self.call_for_text(name, arguments),
            Expression::Option(name) if name.ends_with("FileName") => return Ok(self.file_name()),
            Expression::Parameter(parameter) => {
                let Value::Texts(texts) = self.parameter(parameter)? else {
                    return Err(mismatch());
                };
                return Ok(texts.concat());
            }
            Expression::Read(Target::First(name)) => (self.name(name)?, 0),
            Expression::Read(Target::Entries(name, index)) => {
                (self.name(name)?, self.number(index)? as usize)
            }
            _ => return Err(mismatch()),
        };
        match name.as_str() {
            "CurrentFileName" => Ok(self.file_name()),
            name if TEXT_CONSTANTS.contains(&name) => Ok(String::new()),
            name => match self.variables.get(name)? {
                Value::Texts(texts) => entry(name, texts, index).cloned(),
                Value::Numbers(_) => Err(mismatch()),
            },
        }
    }

    fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into()
    }

    pub(super) fn texts(&mut self, parts: &[Expr]) -> Result<Vec<String>> {
        parts.iter().map(|part| self.text(part)).collect()
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Result<Value> {
        Ok(match self.is_text(expr)? {
            true => Value::Texts(vec![self.text(expr)?]),
            false => Value::Numbers(self.list(expr)?),
        })
    }

    /// Parameters with one `Name` share the first one's value, unless a later one is `ReadOnly`.
    pub(super) fn parameter(&mut self, parameter: &Parameter) -> Result<Value> {
        let value = self.value(&parameter.value)?;
        let Some(name) = &parameter.name else { return Ok(value) };
        let name = self.text(name)?;
        if parameter.read_only.as_ref().map_or(Ok(false), |flag| self.condition(flag))? {
            self.parameters.remove(&name);
        }
        self.model.work.charge(16)?;
        Ok(self.parameters.entry(name).or_insert(value).clone())
    }
}

fn entry<'a, T>(name: &str, list: &'a [T], index: usize) -> Result<&'a T> {
    list.get(index).ok_or_else(|| {
        Error::new(format!(
            "`{name}` has {} entries, so there is none at index {index}",
            list.len()
        ))
        .hint("indices start at 0")
    })
}
