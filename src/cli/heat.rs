//! `permea heat`.

use super::scalar::ScalarArgs;
use super::{Outcome, console};
use crate::diagnostic::Result;
use crate::output::scalar::{Words, heat_tables};
use crate::physics::scalar::heat;

/// Find the steady temperature that the coils' loss causes, and their hot resistance
#[derive(clap::Args)]
#[command(after_help = "Example:\n  permea heat solenoid.geo --set heat.duty=0.25 --plot heat.png")]
pub struct Args {
    #[command(flatten)]
    scalar: ScalarArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        let problem = self.scalar.load()?;
        let solution = heat(&problem)?;
        console::warn(&solution.warnings);
        let tables = heat_tables(&problem, &solution);
        self.scalar.deliver(&problem, &solution, &tables, (&solution.field, Words::HEAT))?;
        Ok(Outcome::done_if(solution.converged))
    }
}
