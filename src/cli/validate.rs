//! `permea validate`.

use std::path::PathBuf;

use super::{Outcome, console};
use crate::diagnostic::Result;
use crate::output::file;
use crate::study::validation::{self, Summary, page};

/// Run the built-in cases against closed forms, publications and other solvers
#[derive(clap::Args)]
#[command(after_help = "Example:\n  permea validate plunger toroid -o validation")]
pub struct Args {
    /// Run only the cases whose names hold one of these words
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Write each case's tables, as Markdown, and its plot in this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        let cases = validation::cases(&self.names)?;
        if let Some(folder) = &self.output {
            file::create_folder(folder)?;
            file::check_writable(&folder.join(page::WHOLE))?;
        }

        let reports = console::with_progress("validating", |progress| {
            validation::validate(&cases, progress)
        })?;

        let summary = Summary::of(&reports);
        console::warn(summary.warnings.iter().copied());
        if self.json {
            console::print_json(&summary)?;
        } else {
            console::print(&page::text(&reports))?;
        }
        if let Some(folder) = &self.output {
            page::save(&reports, folder)?;
        }
        Ok(Outcome::done_if(summary.passed))
    }
}
