//! `permea sweep`.

use std::fs;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde_json::json;

use super::args::finite;
use super::console::with_progress;
use super::values::{self, Values};
use super::{Outcome, console, outputs};
use crate::actuator::Map;
use crate::diagnostic::{Error, Result, Warning};
use crate::output::file;
use crate::study::sweep::{Job, Parameter, Plan, Shard, Sheet, Status, Sweep, chart};

const MOST_MESSAGES: usize = 10;

/// Solve a problem, or run its transient, over ranges of its settings
#[derive(clap::Args)]
#[command(after_help = "\
VALUES is a list (1,2,5), a range of N values (FROM:TO:N or FROM:TO:N:log), or one fixed value.
Run the same command again to resume a sweep that was interrupted.

Example:
  permea sweep solenoid.geo --set gap=2:20:10 --set coil.main.current=2,5,10 -o sweep.csv --plot sweep.png
  permea sweep solenoid.geo --transient --set transient.voltage=6:24:4 --shard 1/2 -o part1.csv
  permea sweep --merge part1.csv part2.csv -o sweep.csv")]
pub struct Args {
    /// A .geo script with a problem block, a .toml file, or a FEMM .fem file
    #[arg(required_unless_present = "merge")]
    file: Option<PathBuf>,
    /// Vary or fix a script variable, or a key of the problem block
    #[arg(long = "set", value_name = "NAME=VALUES", value_parser = values::parameter)]
    settings: Vec<(String, Vec<String>)>,
    /// Vary or fix the body's position, or the transient's start, in the file's unit or in degrees
    #[arg(long, value_name = "VALUES", value_parser = values::linear, allow_hyphen_values = true)]
    position: Option<Values>,
    /// The body to move [default: the map's, or the only one that can move]
    #[arg(long, value_name = "NAME", requires = "position", conflicts_with = "transient")]
    body: Option<String>,
    /// The relative error aimed at [default: the file's, or 1e-3]
    #[arg(long, value_name = "T", value_parser = finite, allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Run the transient at each point, in place of a static solve
    #[arg(long)]
    transient: bool,
    /// Run every transient on this saved map: much faster, if only the drive or the load varies
    #[arg(long, value_name = "F", requires = "transient")]
    map: Option<PathBuf>,
    /// Solve only the Kth of N shares of the points, with K from 1 to N
    #[arg(long, value_name = "K/N", value_parser = shard, requires = "output")]
    shard: Option<Shard>,
    /// Solve nothing, but gather these shards' files into the whole sweep
    #[arg(long, value_name = "F", num_args = 1.., conflicts_with_all = [
        "file", "settings", "position", "tolerance", "transient", "shard"
    ])]
    merge: Vec<PathBuf>,
    /// Save the rows as .csv, each as soon as it is solved
    #[arg(short, long, value_name = "F", value_parser = outputs::ending_in(&["csv"]))]
    output: Option<PathBuf>,
    /// Draw the figures, as .png or .svg
    #[arg(long, value_name = "F", value_parser = outputs::picture())]
    plot: Option<PathBuf>,
    /// A figure to print and draw, such as force_y or pull_in_time [default: the main ones]
    #[arg(long, value_name = "FIGURE")]
    show: Vec<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        let sheet = match &self.file {
            Some(file) => self.sweep(file)?,
            None => self.merge()?,
        };
        let shown = sheet.select(&self.show)?;
        if let Some(path) = &self.plot {
            chart(&sheet, &shown).draw().save(path)?;
        }
        let warnings = warnings(&sheet);
        console::warn(&warnings);
        if self.json {
            console::print_json(&json!({ "points": sheet.objects(), "warnings": warnings }))?;
        } else {
            console::print_tables([&sheet.table(&shown)])?;
        }
        Ok(Outcome::done_if(sheet.rows.values().all(|row| row.status == Status::Ok)))
    }

    fn sweep(&self, file: &Path) -> Result<Sheet> {
        let mut parameters = Vec::new();
        for (k, (name, values)) in self.settings.iter().enumerate() {
            if self.settings[..k].iter().any(|(other, _)| other == name) {
                return Err(Error::new(format!("`{name}` is set twice"))
                    .hint(format!("list its values in one: `--set {name}=1,2,5`")));
            }
            parameters.push(Parameter::Setting(name.clone(), values.clone()));
        }
        parameters.extend(self.position.as_ref().map(|values| Parameter::Position(values.texts())));
        let job = if self.transient {
            let load = |path: &PathBuf| Map::load(path).map(|map| (path.clone(), Box::new(map)));
            Job::Transient { saved: self.map.as_ref().map(load).transpose()? }
        } else {
            Job::Solve { body: self.body.clone() }
        };
        let sweep =
            Sweep::new(Plan { file: file.into(), tolerance: self.tolerance, parameters, job })?;
        sweep.blank.select(&self.show)?;
        outputs::check(&sweep.files(), self.output.iter().chain(&self.plot))?;
        let (shard, output) = (self.shard.unwrap_or(Shard::WHOLE), self.output.as_deref());
        with_progress("sweeping", |progress| sweep.run(shard, output, progress))
    }

    fn merge(&self) -> Result<Sheet> {
        // The output joins the shards if it is there, so it must be of the same sweep to be replaced.
        let filled = |path: &&PathBuf| fs::metadata(path).is_ok_and(|f| f.is_file() && f.len() > 0);
        let paths: Vec<_> =
            self.merge.iter().chain(self.output.iter().filter(filled)).cloned().collect();
        let sheet = Sheet::merge(&paths)?;
        sheet.select(&self.show)?;
        outputs::check(&paths, &self.plot)?;
        self.output.as_ref().map(|path| file::write(path, sheet.csv())).transpose()?;
        Ok(sheet)
    }
}

/// Each different message once, with the points that have it. Failures come first.
fn warnings(sheet: &Sheet) -> Vec<Warning> {
    let mut messages: IndexMap<_, Vec<usize>> = IndexMap::new();
    for (point, row) in sheet.rows.iter().filter(|(_, row)| !row.message.is_empty()) {
        messages.entry((row.status, &row.message)).or_default().push(point + 1);
    }
    messages.sort_by_key(|(status, _), _| std::cmp::Reverse(*status as u8));
    let warning = |(&(status, message), points): (&(Status, &String), &Vec<usize>)| {
        let others = points.len() - 1;
        let others = if others > 0 { format!(" and {others} more") } else { String::new() };
        let verdict = if status == Status::Failed { " failed" } else { "" };
        Warning::new(format!("point {}{others}{verdict}: {message}", points[0]))
    };
    let mut warnings: Vec<_> = messages.iter().take(MOST_MESSAGES).map(warning).collect();
    if messages.len() > MOST_MESSAGES {
        warnings.push(Warning::new("other points have messages too: see their rows"));
    }
    warnings
}

fn shard(text: &str) -> Result<Shard, String> {
    let parse = |(number, of): (&str, &str)| {
        Some(Shard { number: number.trim().parse().ok()?, of: of.trim().parse().ok()? })
    };
    let shard = text.split_once('/').and_then(parse);
    shard
        .filter(|shard| (1..=shard.of.get()).contains(&shard.number))
        .ok_or_else(|| "expected K/N with K from 1 to N, such as 2/8".into())
}
