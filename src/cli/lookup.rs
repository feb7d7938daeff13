//! `permea lookup`.

use std::path::PathBuf;

use super::args::finite;
use super::{Outcome, console};
use crate::actuator::Map;
use crate::diagnostic::Result;
use crate::output::actuator::lookup_table;
use crate::output::json;

/// Read a saved map between its points
#[derive(clap::Args)]
#[command(after_help = "Example:\n  permea lookup map.json --current 7.5 --position 3")]
pub struct Args {
    /// A map that `permea map` has saved
    map: PathBuf,
    /// In amperes
    #[arg(long, value_name = "I", value_parser = finite, allow_hyphen_values = true)]
    current: f64,
    /// In the unit of the map's problem; or in degrees, if the body rotates
    #[arg(long, value_name = "X", value_parser = finite, allow_hyphen_values = true)]
    position: f64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        let map = Map::load(&self.map)?;
        let (_, unit) = map.header.travel.user_unit();
        let point = map.lookup(self.current, self.position * unit)?;
        console::warn(&point.warnings);
        console::print(&if self.json {
            json::versioned(&point)
        } else {
            lookup_table(&map, &point).text()
        })?;
        Ok(Outcome::done_if(map.converged()))
    }
}
