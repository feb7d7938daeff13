//! `permea formula`.

use std::path::PathBuf;

use super::{Outcome, console, outputs, values};
use crate::diagnostic::{Error, Result};
use crate::formulas::catalogue::{self, Argument, Fallback, Formula, Value};
use crate::output::formula::{self as shown, Curve, Evaluation};
use crate::output::{data, json};

/// Evaluate a closed form from the literature, at a point or over a range
#[derive(clap::Args)]
#[command(after_help = "Examples:
  permea formula plunger --arguments
  permea formula flat-coil a=0.6 b=0.4 w=0.1 turns=100
  permea formula solid-core frequency=1:1e4:41 --plot bode.png")]
pub struct Args {
    /// The formula [default: list them]
    name: Option<String>,
    /// In SI. One may be a range FROM:TO:N or a list 1,2,5
    #[arg(value_name = "NAME=VALUE")]
    values: Vec<String>,
    /// List the formula's arguments, with their units and defaults
    #[arg(long, requires = "name", conflicts_with_all = ["values", "output", "plot"])]
    arguments: bool,
    /// Save the results, as .csv or .json
    #[arg(short, long, value_name = "F", value_parser = outputs::data(), requires = "name")]
    output: Option<PathBuf>,
    /// Draw the results over the range, as .png or .svg
    #[arg(long, value_name = "F", value_parser = outputs::picture(), requires = "name")]
    plot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// The arguments that have one value, and that which has several.
struct Given<'a> {
    single: Vec<(&'a str, Value)>,
    range: Option<(Argument, Vec<f64>)>,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        match self.name.as_deref().map(catalogue::find).transpose()? {
            None => self.list()?,
            Some(formula) if self.arguments => self.describe(&formula)?,
            Some(formula) => self.evaluate(&formula)?,
        }
        Ok(Outcome::Done)
    }

    fn list(&self) -> Result<()> {
        let all = catalogue::all();
        if self.json {
            let formulas = all.each_ref().map(shown::description);
            return console::print_json(&serde_json::json!({ "formulas": formulas }));
        }
        console::print_tables([&shown::catalogue(&all)])?;
        console::print("\n`permea formula NAME --arguments` lists a formula's arguments.\n")
    }

    fn describe(&self, formula: &Formula) -> Result<()> {
        if self.json {
            return console::print_json(&shown::description(formula));
        }
        let table = shown::arguments(formula).text();
        console::print(&format!("{}\n{}\n\n{table}", formula.summary, formula.citation))
    }

    fn evaluate(&self, formula: &Formula) -> Result<()> {
        let Given { single, range } = self.given(formula)?;
        outputs::check(&[], self.output.iter().chain(&self.plot))?;
        let (table, json) = if let Some((argument, values)) = range {
            let row = |&value: &f64| {
                let all = [&single[..], &[(argument.name, Value::Number(value))]].concat();
                formula.evaluate(&all)
            };
            let curve =
                Curve { rows: values.iter().map(row).collect::<Result<_>>()?, argument, values };
            self.plot.iter().try_for_each(|path| curve.chart(formula).save(path))?;
            (curve.table(), json::versioned(&Evaluation::new(formula, curve.columns())))
        } else if self.plot.is_some() {
            return Err(Error::new("`--plot` needs a range of one argument")
                .hint("write it as NAME=FROM:TO:N"));
        } else {
            let listing = format!("`permea formula {} --arguments` lists them all", formula.name);
            let results = formula.evaluate(&single);
            let results = results
                .map_err(|error| if single.is_empty() { error.hint(listing) } else { error })?;
            let quantities = results.iter().map(|result| (result.name, result.unit, result.value));
            (shown::results(&results), json::versioned(&Evaluation::new(formula, quantities)))
        };
        if let Some(path) = &self.output {
            data::save(path, || table.csv(), || json.clone())?;
        }
        console::print(&if self.json { json } else { table.text() })
    }

    fn given(&self, formula: &Formula) -> Result<Given<'_>> {
        let mut given = Given { single: Vec::new(), range: None };
        for text in &self.values {
            let (name, value) = text
                .split_once('=')
                .ok_or_else(|| Error::new(format!("expected NAME=VALUE, found `{text:.60}`")))?;
            let argument = *formula.argument(name.trim())?;
            if !value.contains([':', ',']) || matches!(argument.default, Fallback::Choice(_)) {
                given.single.push((argument.name, value.into()));
                continue;
            }
            let parse = if argument.logarithmic { values::logarithmic } else { values::linear };
            let values =
                parse(value).map_err(|fault| Error::new(format!("in `{name}`: {fault}")))?;
            if let Some((first, _)) = given.range.replace((argument, values.0)) {
                return Err(Error::new(format!(
                    "expected a range of one argument, found `{}` and `{}`",
                    first.name, argument.name
                )));
            }
        }
        Ok(given)
    }
}
