//! The options of every command that solves one field.

use std::path::PathBuf;

use serde::Serialize;

use super::args::point;
use super::picture::FieldPictureArgs;
use super::{console, outputs};
use crate::diagnostic::Result;
use crate::geometry::Vec2;
use crate::output::canvas::Canvas;
use crate::output::file;
use crate::output::picture::FieldOptions;
use crate::output::table::Table;
use crate::problem::Problem;

#[derive(clap::Args)]
pub struct FieldArgs {
    /// Give the field at a point, in the file's unit
    #[arg(long = "probe", value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    pub probes: Vec<Vec2>,
    /// Save the field for ParaView, as .vtu
    #[arg(long, value_name = "F", value_parser = outputs::ending_in(&["vtu"]))]
    pub vtu: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub picture: FieldPictureArgs,
}

impl FieldArgs {
    /// Adds the probes to the problem. Before any work is done, checks the picture's options, and
    /// that these files and the command's `other` one can be saved.
    pub fn prepare(&self, problem: &mut Problem, other: Option<&PathBuf>) -> Result<FieldOptions> {
        let unit = problem.unit;
        problem.gauges.probes.extend(self.probes.iter().map(|&probe| probe * unit.metres));
        let options = self.picture.options(unit)?;
        outputs::check(&problem.files, self.vtu.iter().chain(self.plot()).chain(other))?;
        Ok(options)
    }

    pub fn plot(&self) -> Option<&PathBuf> {
        self.picture.framing.plot.as_ref()
    }

    pub fn print(&self, solution: &impl Serialize, tables: &[(String, Table)]) -> Result<()> {
        if self.json {
            console::print_json(solution)
        } else {
            console::print_tables(tables.iter().map(|(_, table)| table))
        }
    }

    /// Makes and saves whichever of the two was asked for.
    pub fn save<Bytes: AsRef<[u8]>>(
        &self,
        picture: impl FnOnce() -> Result<Canvas>,
        vtu: impl FnOnce() -> Bytes,
    ) -> Result<()> {
        if let Some(path) = self.plot() {
            picture()?.save(path)?;
        }
        if let Some(path) = &self.vtu {
            file::write(path, vtu())?;
        }
        Ok(())
    }
}
