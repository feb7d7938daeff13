//! `permea formula`.

use super::Outcome;
use crate::diagnostic::{Error, Result};

#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        Err(Error::new("this command is not built yet"))
    }
}
