//! A case's expressions: those of a `.geo` script, over the figures of its runs.
//!
//! Only names are resolved here. The script's own evaluator parses and works out the rest.

use serde_json::Value;

use super::case::{Case, Point};
use super::job::Output;
use crate::diagnostic::{Error, Result};
use crate::input::geo::Variables;
use crate::output::number;
use crate::problem::{EPSILON_0, MU_0};

/// What the names in an expression mean.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    case: &'a Case,
    outputs: &'a [Output<'a>],
    point: Option<Point<'a>>,
    /// How many of the case's definitions are in sight, which rules out a circle of them.
    definitions: usize,
}

impl<'a> Scope<'a> {
    pub fn new(case: &'a Case, outputs: &'a [Output<'a>], point: Option<Point<'a>>) -> Self {
        Self { case, outputs, point, definitions: case.definitions.len() }
    }

    /// Replaces each `{expression}` by its value. TOML's `{ key = value }` opens with a space.
    pub fn fill(&self, text: &str) -> Result<String> {
        let mut parts = text.split('{');
        let mut filled = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            filled += &match part.split_once('}').filter(|_| !part.starts_with(' ')) {
                Some((expression, rest)) => number::exact(self.evaluate(expression)?) + rest,
                None => format!("{{{part}"),
            };
        }
        Ok(filled)
    }

    /// Puts numbers for the names that the case gives, and leaves the arithmetic to the script.
    pub fn evaluate(&self, expression: &str) -> Result<f64> {
        let filled = self.fill(expression)?;
        let (mut rest, mut arithmetic) = (filled.as_str(), String::new());
        while let Some(start) = rest.find(is_in_name) {
            let (before, from_name) = rest.split_at(start);
            let (name, after) = from_name.split_at(name_length(from_name));
            arithmetic += before;
            arithmetic += &self.value(name)?.map_or(name.into(), |value| format!("({value:e})"));
            rest = after;
        }
        Variables::default().evaluate(&(arithmetic + rest))
    }

    /// `None` for what the script knows itself: a number, a function or `Pi`.
    fn value(&self, name: &str) -> Result<Option<f64>> {
        if let Some((run, path)) = name.split_once('.')
            && run.starts_with(char::is_alphabetic)
        {
            return self.figure(run, path).map(Some);
        }
        if let Some((place, _, definition)) = self.case.definitions.get_full(name)
            && place < self.definitions
        {
            return Self { definitions: place, ..*self }.evaluate(definition).map(Some);
        }
        Ok(match name {
            "mu0" => Some(MU_0),
            "epsilon0" => Some(EPSILON_0),
            "row" => self.point.map(|point| point.index as f64),
            _ => self.point.and_then(|point| point.get(name)),
        })
    }

    /// The number at a path such as `probes[row].b[1]` in a run's JSON.
    fn figure(&self, run: &str, path: &str) -> Result<f64> {
        let is_here = |point: Point| self.point.is_some_and(|here| here.is(point));
        let output = (self.outputs.iter())
            .find(|output| output.task.name == run && output.task.point.is_none_or(is_here))
            .ok_or_else(|| Error::new(format!("there is no run `{run}` at this point")))?;
        let missing = || Error::new(format!("the run `{run}` gives no number at `{path}`"));
        let json = output.json.as_ref().map_err(Error::clone)?;

        let mut node = json;
        for step in path.split(['.', '[']) {
            let next = match step.strip_suffix(']').map(|index| (index, index.split_once('='))) {
                None => node.get(step),
                Some((_, Some((list, value)))) => {
                    let value = self.evaluate(value)?;
                    return interpolate(&json[list.trim()], node, value).ok_or_else(missing);
                }
                Some(("last", _)) => node.as_array().and_then(|list| list.last()),
                Some((index, _)) => node.get(self.evaluate(index)? as usize),
            };
            node = next.ok_or_else(missing)?;
        }
        node.as_f64().ok_or_else(missing)
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.')
}

/// A name runs on through anything in square brackets.
fn name_length(text: &str) -> usize {
    let mut in_brackets = false;
    let ends = |c| {
        in_brackets = (in_brackets || c == '[') && c != ']';
        !(in_brackets || c == ']' || is_in_name(c))
    };
    text.find(ends).unwrap_or(text.len())
}

/// The list `ys` where the rising list `xs` passes through `x`.
fn interpolate(xs: &Value, ys: &Value, x: f64) -> Option<f64> {
    let xs: Vec<f64> = xs.as_array()?.iter().map(Value::as_f64).collect::<Option<_>>()?;
    let k = xs.windows(2).position(|pair| pair[0] < pair[1] && (pair[0]..=pair[1]).contains(&x))?;
    let (before, after) = (ys[k].as_f64()?, ys[k + 1].as_f64()?);
    Some(before + (after - before) * (x - xs[k]) / (xs[k + 1] - xs[k]))
}
