//! The command line. Each command has a file, which parses, calls and prints.

mod ac;
mod args;
mod completions;
mod conduction;
mod console;

mod electrostatics;
mod example;
mod export;
mod field;
mod formula;
mod heat;
mod lookup;
mod map;
mod materials;
mod mesh;
mod outputs;
mod picture;
mod response;
mod run;
mod scalar;
mod snapshots;
mod solve;
mod sweep;
mod transient;
mod validate;
mod values;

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
    Run(run::Args),
    Solve(solve::Args),
    Map(map::Args),
    Lookup(lookup::Args),
    Transient(transient::Args),
    Ac(ac::Args),
    Mesh(mesh::Args),
    Sweep(sweep::Args),
    Export(export::Args),
    Heat(heat::Args),
    Conduction(conduction::Args),
    Electrostatics(electrostatics::Args),
    Formula(formula::Args),
    Validate(validate::Args),
    Materials(materials::Args),
    Example(example::Args),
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
        Command::Run(args) => args.run(),
        Command::Solve(args) => args.run(),
        Command::Map(args) => args.run(),
        Command::Lookup(args) => args.run(),
        Command::Transient(args) => args.run(),
        Command::Ac(args) => args.run(),
        Command::Mesh(args) => args.run(),
        Command::Sweep(args) => args.run(),
        Command::Export(args) => args.run(),
        Command::Heat(args) => args.run(),
        Command::Conduction(args) => args.run(),
        Command::Electrostatics(args) => args.run(),
        Command::Formula(args) => args.run(),
        Command::Validate(args) => args.run(),
        Command::Materials(args) => args.run(),
        Command::Example(args) => args.run(),
        Command::Completions(args) => args.run(),
    }
}
