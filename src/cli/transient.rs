//! `permea transient`.

use std::path::PathBuf;

use super::args::{ProblemArgs, finite, positive};
use super::console::with_progress;
use super::snapshots::SnapshotArgs;
use super::{Outcome, console, outputs};
use crate::actuator::{self, Map, Method};
use crate::diagnostic::{Error, Result};
use crate::output::actuator::{
    energy_table, event_table, summary_table, transient_chart, transient_csv,
};
use crate::output::eddy::switched::error_table;
use crate::output::{data, file, json};
use crate::problem::Problem;
use crate::study::animation::stroke;

/// The paper's method takes so many steps, unless it is given their length.
const PAPER_STEPS: f64 = 10_000.0;

/// Run the actuator in time: its circuit and its motion
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  permea transient solenoid.geo --set transient.voltage=24 -o pull-in.csv --plot pull-in.png"
)]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// Use a saved map [default: make one, as fine as the run needs]
    #[arg(long, value_name = "F")]
    map: Option<PathBuf>,
    /// Where the body starts or is held, in the file's unit or in degrees
    #[arg(long, value_name = "X", value_parser = finite, allow_hyphen_values = true)]
    position: Option<f64>,
    /// How to step in time
    #[arg(long, value_enum, default_value = "adaptive")]
    method: Scheme,
    /// The time step of the paper's method [default: a 10,000th of the duration]
    #[arg(long, value_name = "SECONDS", value_parser = positive, allow_hyphen_values = true)]
    step: Option<f64>,
    /// Save the curves, as .csv or .json
    #[arg(short, long, value_name = "F", value_parser = outputs::data())]
    output: Option<PathBuf>,
    /// Draw the curves, as .png or .svg
    #[arg(long, value_name = "F", value_parser = outputs::picture())]
    plot: Option<PathBuf>,
    /// Animate the stroke, as .gif
    #[arg(long, value_name = "F", value_parser = outputs::ending_in(&["gif"]))]
    gif: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    snapshots: SnapshotArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Scheme {
    /// Steps the flux linkage, with error control
    Adaptive,
    /// Leubner's fixed-step Euler scheme on L(i, x), for comparison; wrong in saturation
    Paper,
    /// Steps the field itself, with its eddy currents; the body is held
    Field,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        let mut problem = self.problem.load()?;
        if let Some(position) = self.position {
            problem.start_at(position)?;
        }
        let method = self.method(&problem)?;
        let saved = self.map.as_ref().map(Map::load).transpose()?;
        let inputs = [&problem.files, self.map.as_slice()].concat();
        let pictures = self.snapshots.paths()?;
        outputs::check(
            &inputs,
            [&self.output, &self.plot, &self.gif].into_iter().flatten().chain(&pictures),
        )?;

        // A run of the field may take long, so what is known beforehand is said at once.
        let said = if method.is_none() { actuator::caveats(&problem)? } else { Vec::new() };
        console::warn(&said);
        let run = match method {
            Some(_) if !pictures.is_empty() => {
                return Err(Error::new(
                    "only `--method field` has a field to draw at `--field-at`",
                ));
            }
            Some(method) => with_progress("mapping", |progress| {
                actuator::transient(&problem, saved.as_ref(), method, progress)
            })?,
            None => self.snapshots.run(&problem, &self.problem.name())?,
        };

        console::warn(run.warnings.iter().filter(|warning| !said.contains(warning)));
        if let Some(path) = &self.gif {
            let film = with_progress("animating", |progress| stroke(&problem, &run, progress));
            file::write(path, film?)?;
        }
        if let Some(path) = &self.output {
            data::save(path, || transient_csv(&run), || json::versioned(&run))?;
        }
        if let Some(path) = &self.plot {
            transient_chart(&run).draw().save(path)?;
        }
        if self.json {
            console::print(&json::versioned(&run))?;
        } else {
            console::print_tables(&[
                summary_table(&run),
                event_table(&run),
                energy_table(&run),
                error_table(&run),
            ])?;
        }
        Ok(Outcome::done_if(run.converged))
    }

    /// How to step on a map, or `None` for a run of the field.
    fn method(&self, problem: &Problem) -> Result<Option<Method>> {
        let duration = problem.transient.as_ref().map_or(0.0, |plan| plan.duration);
        match (self.method, self.step) {
            (Scheme::Paper, step) => {
                Ok(Some(Method::Paper { step: step.unwrap_or(duration / PAPER_STEPS) }))
            }
            (Scheme::Adaptive, None) => Ok(Some(Method::Adaptive)),
            (Scheme::Field, None) if self.map.is_some() || self.gif.is_some() => {
                Err(Error::new("`--method field` uses no `--map`, and has no stroke for `--gif`"))
            }
            (Scheme::Field, None) => Ok(None),
            (_, Some(_)) => Err(Error::new("only the paper's method has a `--step`")
                .hint("add `--method paper`, or leave the steps to be chosen")),
        }
    }
}
