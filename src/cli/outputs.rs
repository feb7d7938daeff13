//! The files that a command saves: the checks that come before the work.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::diagnostic::{Error, Result};
use crate::output::file;

/// Takes a name with one of these extensions, in any case, or with none, as a device has.
pub fn ending_in(extensions: &'static [&str]) -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| {
        let is_known = |own: &OsStr| extensions.iter().any(|known| own.eq_ignore_ascii_case(known));
        if path.extension().is_none_or(is_known) {
            Ok(path)
        } else {
            Err(format!("expected a name that ends in `.{}`", extensions.join("` or `.")))
        }
    })
}

pub fn picture() -> impl TypedValueParser<Value = PathBuf> {
    ending_in(&["png", "svg"])
}

pub fn data() -> impl TypedValueParser<Value = PathBuf> {
    ending_in(&["csv", "json"])
}

/// Fails if an output cannot be written, or would replace an input or another output.
pub fn check<'a>(inputs: &[PathBuf], outputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    let mut taken: Vec<_> =
        inputs.iter().filter_map(|input| Some((identity(input)?, "an input"))).collect();
    for path in outputs {
        file::check_writable(path)?;
        let Some(own) = identity(path) else { continue };
        if let Some((_, role)) = taken.iter().find(|(other, _)| *other == own) {
            return Err(Error::new(format!("cannot write `{}`: it is {role}", path.display()))
                .hint("choose another name"));
        }
        taken.push((own, "another output as well"));
    }
    Ok(())
}

/// The one true name of an ordinary file, which need not exist yet.
fn identity(path: &Path) -> Option<PathBuf> {
    if path.exists() {
        return path.canonicalize().ok().filter(|path| path.is_file());
    }
    let folder = std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?;
    Some(folder.join(path.file_name()?))
}
