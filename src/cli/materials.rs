//! `permea materials`.

use std::path::PathBuf;

use super::{Outcome, console, outputs};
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
    #[arg(long, value_name = "F", value_parser = outputs::picture(), requires = "name")]
    plot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        outputs::check(&[], &self.plot)?;
        let chosen = self.name.as_deref().map(find).transpose()?;
        let listed = chosen.as_ref().map_or(&BUILT_IN[..], std::slice::from_ref);
        let entries: Vec<Entry> = listed.iter().map(Entry::new).collect();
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

fn find(name: &str) -> Result<BuiltIn> {
    BuiltIn::named(name).ok_or_else(|| {
        Error::new(format!("no material called `{name}` is built in"))
            .suggest(name, BUILT_IN.map(|known| known.name))
    })
}
