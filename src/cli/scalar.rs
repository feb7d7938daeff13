//! What `heat`, `conduction` and `electrostatics` share.

use std::path::PathBuf;

use serde::Serialize;

use super::args::{ProblemArgs, point};
use super::picture::FieldPictureArgs;
use super::{Outcome, console, outputs};
use crate::diagnostic::Result;
use crate::geometry::Vec2;
use crate::output::file;
use crate::output::scalar::{self, Shown, Words};
use crate::output::table::Table;
use crate::physics::scalar::{Electric, ScalarField, electric};
use crate::problem::Problem;

#[derive(clap::Args)]
pub struct ScalarArgs {
    #[command(flatten)]
    problem: ProblemArgs,
    /// Give the field at a point, in the file's unit
    #[arg(long = "probe", value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    probes: Vec<Vec2>,
    /// Save the field for ParaView
    #[arg(long, value_name = "F")]
    vtu: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    picture: FieldPictureArgs,
    /// What the picture's colours show
    #[arg(
        long,
        value_enum,
        default_value = "value",
        ignore_case = true,
        requires = "plot",
        help_heading = "Picture"
    )]
    quantity: Shown,
}

impl ScalarArgs {
    /// Checks where the results are to go, too.
    pub fn load(&self) -> Result<Problem> {
        let mut problem = self.problem.load()?;
        let unit = problem.unit;
        problem.gauges.probes.extend(self.probes.iter().map(|&probe| probe * unit.metres));
        self.picture.options(unit)?;
        outputs::check(&problem.files, self.vtu.iter().chain(&self.picture.framing.plot))?;
        Ok(problem)
    }

    pub fn deliver(
        &self,
        problem: &Problem,
        solution: &impl Serialize,
        tables: &[(String, Table)],
        field: (&ScalarField, Words),
    ) -> Result<()> {
        if self.json {
            console::print_json(solution)?;
        } else {
            console::print_tables(tables.iter().map(|(_, table)| table))?;
        }
        if let Some(path) = &self.picture.framing.plot {
            let (title, options) = (self.problem.name(), self.picture.options(problem.unit)?);
            scalar::picture(problem, field, &title, self.quantity, &options)?.save(path)?;
        }
        self.vtu.iter().try_for_each(|path| file::write(path, scalar::vtu(problem, field)))
    }

    pub(super) fn run_electric(&self, kind: Electric) -> Result<Outcome> {
        let problem = self.load()?;
        let solution = electric(&problem, kind)?;
        console::warn(&solution.warnings);
        let tables = scalar::electric_tables(&problem, kind, &solution);
        self.deliver(&problem, &solution, &tables, (&solution.field, Words::electric(kind)))?;
        Ok(Outcome::done_if(solution.converged))
    }
}
