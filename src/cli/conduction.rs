//! `permea conduction`.

use super::Outcome;
use super::scalar::ScalarArgs;
use crate::diagnostic::Result;
use crate::physics::scalar::Electric;

/// Solve the steady current between electrodes, and give the resistance
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  permea conduction busbar.geo --plot current.png --quantity flux"
)]
pub struct Args {
    #[command(flatten)]
    scalar: ScalarArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        self.scalar.run_electric(Electric::Conduction)
    }
}
