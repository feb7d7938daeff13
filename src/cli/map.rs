//! `permea map`.

use std::path::PathBuf;

use super::args::{PositionArgs, ProblemArgs};
use super::console::{self, with_progress};
use super::{Outcome, outputs};
use crate::actuator;
use crate::diagnostic::Result;
use crate::output::actuator::{map_table, nomograms};
use crate::output::json;
use crate::problem::Axis;

/// Make the nomograms: linkage, inductance and force over current and position
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  permea map solenoid.geo -o map.json --plot map.png",
    mut_arg("position", |arg| arg.help("Map this one position, in the file's unit or in degrees"))
)]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    position: PositionArgs,
    /// Save the map, as .json or .csv
    #[arg(short, long, value_name = "F", value_parser = outputs::data())]
    output: Option<PathBuf>,
    /// Draw the nomograms, as .png or .svg
    #[arg(long, value_name = "F", value_parser = outputs::picture())]
    plot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        let mut problem = self.problem.load()?;
        if let (Some(placed), Some(plan)) = (self.position.placement(&problem)?, &mut problem.map) {
            (plan.body, plan.position) = (placed.body, Axis::Given(vec![placed.position]));
        }
        outputs::check(&problem.files, self.output.iter().chain(&self.plot))?;

        let map = with_progress("mapping", |progress| actuator::map(&problem, progress))?;

        console::warn(map.warnings());
        if let Some(path) = &self.output {
            map.save(path)?;
        }
        if let Some(path) = &self.plot {
            nomograms(&map).draw().save(path)?;
        }
        console::print(&if self.json { json::line(&map) } else { map_table(&map).text() })?;
        Ok(Outcome::done_if(map.converged()))
    }
}
