//! What `permea transient --method field` has of its own.

use std::path::PathBuf;

use super::args::finite;
use super::console::with_progress;
use super::outputs;
use crate::actuator::{Transient, held_transient};
use crate::diagnostic::{Error, Result};
use crate::output::eddy::alternating::Shown;
use crate::output::eddy::switched;
use crate::output::number;
use crate::problem::Problem;

const MOST_PICTURES: usize = 100;

#[derive(clap::Args)]
#[command(next_help_heading = "Pictures of --method field")]
pub struct SnapshotArgs {
    /// The times at which to draw the field
    #[arg(long, value_name = "SECONDS,...", value_delimiter = ',', value_parser = finite, allow_hyphen_values = true, requires = "field_plot")]
    field_at: Vec<f64>,
    /// Their name, as .png or .svg: `b.png` gives `b-0.01.png` for 0.01 s
    #[arg(long, value_name = "F", value_parser = outputs::picture(), requires = "field_at")]
    field_plot: Option<PathBuf>,
    /// What their colours show
    #[arg(long, value_enum, default_value = "b", ignore_case = true, requires = "field_plot")]
    quantity: Shown,
}

impl SnapshotArgs {
    /// The file of each picture.
    pub fn paths(&self) -> Result<Vec<PathBuf>> {
        let Some(name) = &self.field_plot else { return Ok(Vec::new()) };
        if self.field_at.len() > MOST_PICTURES {
            return Err(Error::new(format!(
                "expected at most {MOST_PICTURES} times, found {}",
                self.field_at.len()
            )));
        }
        let path = |&time: &f64| {
            let mut own = name.file_stem().unwrap_or_default().to_owned();
            own.push(format!("-{}.", number::exact(time)));
            own.push(name.extension().unwrap_or_default());
            name.with_file_name(own)
        };
        Ok(self.field_at.iter().map(path).collect())
    }

    /// Runs the field in time, and saves its pictures.
    pub fn run(&self, problem: &Problem, name: &str) -> Result<Transient> {
        let (run, fields) = with_progress("stepping", |progress| {
            held_transient(problem, &self.field_at, progress)
        })?;
        for ((field, &time), path) in fields.iter().zip(&self.field_at).zip(self.paths()?) {
            switched::picture(problem, field, name, time, self.quantity)?.save(&path)?;
        }
        Ok(run)
    }
}
