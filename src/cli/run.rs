//! `permea run`.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::args::ProblemArgs;
use super::console::with_progress;
use super::{Outcome, console, outputs};
use crate::diagnostic::{Result, Warning};
use crate::input::Files;
use crate::output::file;
use crate::study::run::{self, REPORT, RESULTS, Request};

/// Do all that a file asks for, and write the figures, the pictures and a report to a folder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  permea run solenoid.geo -o out")]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// The folder to write to; it is made if need be
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Animate the stroke as well, in stroke.gif
    #[arg(long)]
    gif: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        let (problem, folder) = (&self.problem.load()?, &self.output);
        file::check_folder(folder, REPORT)?;

        let (name, settings) = (&self.problem.name(), &self.problem.settings);
        let dossier = with_progress("solving", |progress| {
            run::run(&Request { problem, name, settings, animate: self.gif, progress })
        })?;

        let files: Vec<_> =
            dossier.files.iter().map(|(name, bytes)| (folder.join(name), bytes)).collect();
        if folder.is_dir() {
            outputs::check(&problem.files, files.iter().map(|(path, _)| path))?;
        }
        let mut stale = earlier_files(folder);
        stale.retain(|old| dossier.files.iter().all(|(name, _)| name != old));
        file::fill_folder(folder, &files)?;

        console::warn(&dossier.warnings);
        if !stale.is_empty() {
            let names = stale.join("`, `");
            console::warn([&Warning::new(format!(
                "`{names}` in the folder came from an earlier run"
            ))]);
        }
        if self.json {
            console::print(&dossier.json)?;
        } else {
            console::print_tables(&dossier.tables)?;
            let report = folder.join(REPORT);
            console::note(&format!("\nWrote {} files. Open {}", files.len(), report.display()));
        }
        Ok(Outcome::done_if(dossier.converged))
    }
}

/// What the last run into this folder wrote, and is still there.
fn earlier_files(folder: &Path) -> Vec<String> {
    #[derive(Deserialize)]
    struct Results {
        files: Vec<String>,
    }
    let source = Files::Disk.text(&folder.join(RESULTS)).ok();
    let results = source.and_then(|source| serde_json::from_str::<Results>(&source.text).ok());
    let names = results.into_iter().flat_map(|results| results.files);
    names.filter(|name| folder.join(name).exists()).collect()
}
