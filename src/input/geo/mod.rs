//! Gmsh's `.geo` language, as far as it is flat.
//!
//! `lexer` and `parser` make the tree in `syntax`. The `interpreter` walks it and builds a `model`,
//! whose entities are numbered as Gmsh numbers them, and which ends as a [`Drawing`].

mod functions;
mod interpreter;
mod lexer;
mod limits;
mod model;
mod parser;
mod syntax;
#[cfg(test)]
mod tests;
mod variables;

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

pub use variables::Variables;

use crate::diagnostic::{Error, Result, Source, Span, Warning};
use crate::geometry::Drawing;
use lexer::Class;

/// What a script leaves behind.
#[derive(Debug)]
pub struct Script {
    /// In the script's own unit.
    pub drawing: Drawing,
    /// Call [`Variables::check_settings`] once the last expression has been evaluated.
    pub variables: Variables,
    pub warnings: Vec<Warning>,
}

/// Runs the script in `source`, which was read from `path`.
///
/// `settings` act as Gmsh's `-setnumber`. `open` reads an included file.
pub fn run(
    source: &Arc<Source>,
    path: &Path,
    settings: &[(String, f64)],
    open: &dyn Fn(&Path) -> Result<Arc<Source>>,
) -> Result<Script> {
    interpreter::Interpreter::run(source, path, Variables::with_settings(settings), open)
}

/// The byte range of the TOML inside the comment that opens with `/* problem`.
pub fn problem_block(source: &Arc<Source>) -> Result<Option<Range<usize>>> {
    const KEYWORD: &str = "problem";
    let mut found: Option<(Range<usize>, Span)> = None;
    for token in lexer::tokens(&source.text) {
        if !matches!(token.class, Class::Comment | Class::OpenComment) {
            continue;
        }
        let inside = source.text[token.range.start + 2..token.range.end].trim_start();
        let Some((word, rest)) = inside.split_at_checked(KEYWORD.len()) else { continue };
        if !word.eq_ignore_ascii_case(KEYWORD) || is_prose(rest) {
            continue;
        }
        let start = token.range.end - rest.len();
        let opening = Span::new(source, token.range.start..start);
        if token.class == Class::OpenComment {
            return Err(open_comment(&opening));
        }
        if let Some((_, first)) = &found {
            let error = Error::new("expected one problem block, found two");
            return Err(error.at(&opening).labelled(first, "the first is here"));
        }
        found = Some((start..token.range.end - 2, opening));
    }
    Ok(found.map(|(range, _)| range))
}

/// Whether what follows `/* problem` is a remark, such as `/* Problem size */`, and not TOML.
fn is_prose(rest: &str) -> bool {
    let line = rest.trim_end_matches("*/").lines().next().unwrap_or_default();
    let is_toml = line.contains('=') || line.trim_start().starts_with(['#', '[']);
    !(line.trim().is_empty() || line.starts_with(char::is_whitespace) && is_toml)
}

fn open_comment(opening: &Span) -> Error {
    Error::new("this comment is never closed").at(opening).hint("end it with `*/`")
}

const USE_MESH: &str = "mesh the script with Gmsh (`gmsh -2`) and pass its `.msh` file instead";

/// Refuses what only Gmsh itself can draw.
fn unsupported(what: &str) -> Error {
    Error::new(format!("{what} is not supported")).hint(USE_MESH)
}
