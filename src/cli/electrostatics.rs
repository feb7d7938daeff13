//! `permea electrostatics`.

use super::Outcome;
use super::scalar::ScalarArgs;
use crate::diagnostic::Result;
use crate::physics::scalar::Electric;

/// Solve the electric field between electrodes, and give charges and capacitance
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  permea electrostatics bushing.geo --probe 5,0 --plot field.png"
)]
pub struct Args {
    #[command(flatten)]
    scalar: ScalarArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        self.scalar.run_electric(Electric::Electrostatics)
    }
}
