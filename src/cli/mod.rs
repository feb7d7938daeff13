//! The command line. Each command has a file, which parses, calls and prints.

mod args;
mod completions;
mod console;
mod materials;
mod mesh;
mod picture;
mod solve;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::diagnostic::{Error, Result};

/// A 2D magnetic field solver for electromagnets: forces and inductances with their errors,
/// nomograms and transients, from one Gmsh .geo file.
#[derive(Parser)]
#[command(name = "permea", version, max_term_width = 100, after_help = AFTER_HELP)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

const AFTER_HELP: &str = "\
Example:
  permea example solenoid -o solenoid.geo
  permea run solenoid.geo -o out

Exit status: 0 done; 1 ran, but missed the tolerance or a validation; 2 bad input or usage.";

#[derive(Subcommand)]
enum Command {
    Solve(solve::Args),

    Mesh(mesh::Args),

    Materials(materials::Args),

    Completions(completions::Args),
}

/// How a command ended that had no bad input.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Done,
    /// It missed a tolerance or a validation, and has said so.
    FellShort,
}

impl Outcome {
    fn done_if(met: bool) -> Self {
        if met { Self::Done } else { Self::FellShort }
    }
}

/// Runs the process's command line, and returns its exit status.
#[doc(hidden)]
pub fn run_command_line() -> ExitCode {
    match run(CommandLine::parse()) {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::FellShort) => ExitCode::from(1),
        Err(error) => {
            console::error(&error);
            ExitCode::from(2)
        }
    }
}

fn run(line: CommandLine) -> Result<Outcome> {
    if let Some(threads) = line.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(|cause| Error::new(format!("cannot start {threads} threads: {cause}")))?;
    }
    match line.command {
        Command::Solve(args) => args.run(),

        Command::Mesh(args) => args.run(),

        Command::Materials(args) => args.run(),

        Command::Completions(args) => args.run(),
    }
}
