//! `permea example`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::{Outcome, console};
use crate::diagnostic::{Error, Result};
use crate::output::file;
use crate::output::table::Table;
use crate::study::examples::{EXAMPLES, Example};

/// List the built-in examples, or write one out to edit and run
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  permea example solenoid -o solenoid.geo\n  permea run solenoid.geo -o out"
)]
pub struct Args {
    /// The example to write [default: list them]
    name: Option<String>,
    /// Where to write its script; the files that it needs go beside it [default: NAME.geo]
    #[arg(short, long, value_name = "F", requires = "name")]
    output: Option<PathBuf>,
    /// Print the list as one JSON object
    #[arg(long, conflicts_with = "name")]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        if let Some(name) = &self.name {
            let example = Example::named(name)?;
            write(example, &self.output.unwrap_or_else(|| format!("{}.geo", example.name).into()))?;
        } else if self.json {
            let entry = |e: &Example| json!({ "name": e.name, "description": e.description });
            console::print_json(&json!({ "examples": EXAMPLES.each_ref().map(entry) }))?;
        } else {
            let mut table = Table::new(["", ""]);
            for example in &EXAMPLES {
                table.row([example.name.into(), example.description.into()]);
            }
            console::print_tables([&table])?;
        }
        Ok(Outcome::Done)
    }
}

/// A file that already holds the right text is let be; any other is never replaced.
fn write(example: &Example, path: &Path) -> Result<()> {
    let is_companion = |(name, _): &(&str, _)| path.with_file_name(name) == path;
    if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("geo")) {
        let found = path.display();
        return Err(Error::new(format!("expected a name that ends in `.geo`, found `{found}`")));
    }
    if example.companions.iter().any(is_companion) {
        let message = format!("the example needs the name `{}` for another file", path.display());
        return Err(Error::new(message).hint("choose another name"));
    }
    let mut files = vec![(path.to_owned(), example.script)];
    files.extend(example.companions.iter().map(|&(name, text)| (path.with_file_name(name), text)));
    let holds = |path: &Path, text: &str| {
        path.is_file() && fs::read(path).is_ok_and(|bytes| bytes == text.as_bytes())
    };
    files.retain(|(path, text)| !holds(path, text));
    if let Some((taken, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(Error::new(format!("`{}` is there already, and differs", taken.display()))
            .hint("move it, or write the example to another folder with `-o`"));
    }
    file::write_together(&files)?;
    for (path, _) in &files {
        console::note(&format!("Wrote {}", path.display()));
    }
    console::note(&format!("Try: permea run {} -o out", path.display()));
    Ok(())
}
