//! `permea map`.

use std::path::PathBuf;

use super::args::{PositionArgs, ProblemArgs};
use super::outputs::{self, DataFormat};
use super::{Outcome, console, picture};
use crate::actuator::{self, Progress};
use crate::diagnostic::Result;
use crate::output::actuator::{map_table, nomograms};
use crate::output::{file, json};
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
    #[arg(short, long, value_name = "F")]
    output: Option<PathBuf>,
    /// Draw the nomograms, as .png or .svg
    #[arg(long, value_name = "F")]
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
        let format = self.output.as_deref().map(DataFormat::of).transpose()?;
        picture::check_target(self.plot.as_deref())?;
        outputs::check(&problem.files, self.output.iter().chain(&self.plot))?;

        let map = with_progress("mapping", |progress| actuator::map(&problem, progress))?;

        console::warn(map.warnings());
        match self.output.as_ref().zip(format) {
            Some((path, DataFormat::Csv)) => file::write(path, map.csv())?,
            Some((path, DataFormat::Json)) => file::write(path, json::line(&map))?,
            None => {}
        }
        if let Some(path) = &self.plot {
            nomograms(&map).draw().save(path)?;
        }
        console::print(&if self.json { json::line(&map) } else { map_table(&map).text() })?;
        Ok(Outcome::done_if(map.converged()))
    }
}

/// Shows a bar while the work lasts.
pub fn with_progress<T>(label: &'static str, work: impl FnOnce(Progress) -> T) -> T {
    let bar = console::progress(label);
    work(&|done, planned| {
        bar.set_length(planned as u64);
        bar.set_position(done as u64);
    })
}
