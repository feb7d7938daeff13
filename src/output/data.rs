//! Results that may be saved as CSV or as JSON.

use std::path::Path;

use super::file;
use crate::diagnostic::{Error, Result};

/// Saves the text that the file's extension asks for. A name without one, such as a device's, gets CSV.
pub fn save(
    path: &Path,
    csv: impl FnOnce() -> String,
    json: impl FnOnce() -> String,
) -> Result<()> {
    match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
        Some("csv") | None => file::write(path, csv()),
        Some("json") => file::write(path, json()),
        Some(_) => Err(Error::new(format!(
            "expected a name that ends in `.csv` or `.json`, found `{}`",
            path.display()
        ))),
    }
}
