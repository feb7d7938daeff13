//! Results to standard output; messages and progress to standard error.

use std::io::{ErrorKind, Write};

use annotate_snippets::Renderer;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::actuator::Progress;
use crate::diagnostic::{Error, Result, Warning};
use crate::output::json;
use crate::output::table::Table;

/// A reader that has seen enough and closed the pipe is no fault.
pub fn print(text: &str) -> Result<()> {
    let mut output = std::io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot write the results: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Prints one object, with its format version.
pub fn print_json(object: &impl Serialize) -> Result<()> {
    print(&json::versioned(object))
}

/// Prints those that have rows, with a blank line between them.
pub fn print_tables<'a>(tables: impl IntoIterator<Item = &'a Table>) -> Result<()> {
    let texts: Vec<String> =
        tables.into_iter().filter(|table| !table.is_empty()).map(Table::text).collect();
    print(&texts.join("\n"))
}

/// A line on standard error. Colours reach only a terminal, and honour `NO_COLOR`.
pub fn note(text: &str) {
    // With standard error gone there is nowhere left to complain.
    let _ = writeln!(anstream::stderr(), "{text}");
}

pub fn error(error: &Error) {
    note(&error.render(&Renderer::styled()));
}

pub fn warn<'a>(warnings: impl IntoIterator<Item = &'a Warning>) {
    for warning in warnings {
        note(&warning.render(&Renderer::styled()));
    }
}

/// Shows a bar while the work lasts, but only on a terminal.
pub fn with_progress<T>(label: &'static str, work: impl FnOnce(Progress) -> T) -> T {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} {elapsed}")
        .expect("the template is valid");
    let bar = ProgressBar::no_length()
        .with_style(style)
        .with_message(label)
        .with_finish(ProgressFinish::AndClear);
    work(&|done, planned| {
        bar.set_length(planned as u64);
        bar.set_position(done as u64);
    })
}
