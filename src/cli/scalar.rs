//! What `heat`, `conduction` and `electrostatics` share.

use super::args::ProblemArgs;
use super::field::FieldArgs;
use super::{Outcome, console};
use crate::diagnostic::Result;
use crate::output::picture::FieldOptions;
use crate::output::scalar::{self, Shown, Words};
use crate::physics::scalar::{Electric, ScalarField, electric, heat};
use crate::problem::Problem;

#[derive(clap::Args)]
pub struct ScalarArgs {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    field: FieldArgs,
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
    pub(super) fn run_heat(&self) -> Result<Outcome> {
        let mut problem = self.problem.load()?;
        let picture = self.field.prepare(&mut problem, None)?;
        let solution = heat(&problem)?;
        console::warn(&solution.warnings);
        self.field.print(&solution, &scalar::heat_tables(&problem, &solution))?;
        self.save(&problem, (&solution.field, Words::HEAT), &picture)?;
        Ok(Outcome::done_if(solution.converged))
    }

    pub(super) fn run_electric(&self, kind: Electric) -> Result<Outcome> {
        let mut problem = self.problem.load()?;
        let picture = self.field.prepare(&mut problem, None)?;
        let solution = electric(&problem, kind)?;
        console::warn(&solution.warnings);
        self.field.print(&solution, &scalar::electric_tables(&problem, kind, &solution))?;
        self.save(&problem, (&solution.field, Words::electric(kind)), &picture)?;
        Ok(Outcome::done_if(solution.converged))
    }

    fn save(
        &self,
        problem: &Problem,
        field: (&ScalarField, Words),
        picture: &FieldOptions,
    ) -> Result<()> {
        self.field.save(
            || scalar::picture(problem, field, &self.problem.name(), self.quantity, picture),
            || scalar::vtu(problem, field),
        )
    }
}
