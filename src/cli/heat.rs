//! `permea heat`.

use super::Outcome;
use super::scalar::ScalarArgs;
use crate::diagnostic::Result;

/// Find the steady temperature that the coils' loss causes, and their hot resistance
#[derive(clap::Args)]
#[command(after_help = "Example:\n  permea heat solenoid.geo --set heat.duty=0.25 --plot heat.png")]
pub struct Args {
    #[command(flatten)]
    scalar: ScalarArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        self.scalar.run_heat()
    }
}
