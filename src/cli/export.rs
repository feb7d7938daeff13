//! `permea export`.

use std::path::PathBuf;
use std::slice::from_ref;

use super::{Outcome, console, outputs};
use crate::actuator::Map;
use crate::diagnostic::Result;
use crate::output::actuator::Export;
use crate::output::file;

/// Turn a saved map into a table for Modelica or Simulink, or a SPICE subcircuit
#[derive(clap::Args)]
#[command(after_help = "Example:\n  permea export map.json -o solenoid.cir")]
pub struct Args {
    /// A map that `permea map` has saved
    map: PathBuf,
    /// The file to write: .txt for Modelica, .mat for MATLAB and Simulink, .cir for SPICE
    #[arg(short, long, value_name = "F")]
    output: PathBuf,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        let format = Export::of(&self.output)?;
        let map = Map::load(&self.map)?;
        outputs::check(from_ref(&self.map), [&self.output])?;
        file::write(&self.output, format.render(&map)?)?;
        console::warn(map.warnings());
        Ok(Outcome::done_if(map.converged()))
    }
}
