//! The files that a command saves: their formats, and the checks that come before the work.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Error, Result};
use crate::output::file;

#[derive(Clone, Copy)]
pub enum DataFormat {
    Csv,
    Json,
}

impl DataFormat {
    /// The format that a file's extension asks for. A name without one, such as a device's, is CSV.
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            Some("csv") | None => Ok(Self::Csv),
            Some("json") => Ok(Self::Json),
            Some(_) => Err(Error::new(format!(
                "expected a name that ends in `.csv` or `.json`, found `{}`",
                path.display()
            ))),
        }
    }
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
