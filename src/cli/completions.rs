//! `permea completions`.

use clap::CommandFactory;

use super::{CommandLine, Outcome, console};
use crate::diagnostic::Result;

/// Print a script that completes permea's commands in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  permea completions bash > permea.bash")]
pub struct Args {
    shell: clap_complete::Shell,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut CommandLine::command(), "permea", &mut script);
        console::print(&String::from_utf8_lossy(&script))?;
        Ok(Outcome::Done)
    }
}
