//! `permea materials`.

use std::path::PathBuf;

use super::picture::check_target;
use super::{Outcome, console};
use crate::diagnostic::{Error, Result};
use crate::input::library::{BUILT_IN, BuiltIn};
use crate::output::materials::{self, Entry};

/// List the built-in materials, or show one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  permea materials m19 --plot m19.png")]
pub struct Args {
    /// The material to show
    name: Option<String>,
    /// Chart its B-H curve, as .png or .svg
    #[arg(long, value_name = "F", requires = "name")]
    plot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        check_target(self.plot.as_deref())?;
        let find = |name: &str| {
            let unknown = || {
                Error::new(format!("no material called `{name}` is built in"))
                    .suggest(name, BUILT_IN.map(|known| known.name))
            };
            BuiltIn::named(name).ok_or_else(unknown)
        };
        let chosen = self.name.as_deref().map(find).transpose()?;
        let entries: Vec<Entry> = chosen
            .as_ref()
            .map_or(&BUILT_IN[..], std::slice::from_ref)
            .iter()
            .map(Entry::new)
            .collect();
        if self.json {
            console::print_json(&serde_json::json!({ "materials": entries }))?;
        } else {
            console::print_tables([&materials::table(&entries)])?;
            if let Some(chosen) = &chosen {
                console::print(&format!("\n{}\n", chosen.source()))?;
            }
        }
        if let (Some(path), Some(chosen)) = (&self.plot, &chosen) {
            materials::chart(&chosen.material()).draw().save(path)?;
        }
        Ok(Outcome::Done)
    }
}
