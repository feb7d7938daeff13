//! A sweep's file while it runs. Each row is added as it is solved, so a kill loses no finished work.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::sheet::Sheet;
use crate::diagnostic::{Error, Result};
use crate::input::text::decode;
use crate::output::file::{self, cannot_write};

/// Holds the file's lock.
pub struct Journal {
    file: File,
    path: PathBuf,
}

impl Journal {
    /// Adds to `sheet` the rows that the file holds. A file that is not this sweep's is let be.
    pub fn open(path: &Path, sheet: &mut Sheet) -> Result<Self> {
        let (name, failed) = (path.display().to_string(), |error| cannot_write(path, &error));
        if path.exists() && !path.is_file() {
            return Err(Error::new(format!("expected `{name}` to be an ordinary file"))
                .hint("a sweep reads its file again to resume"));
        }
        let mut file =
            File::options().read(true).append(true).create(true).open(path).map_err(failed)?;
        // A file system that has no locks is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::new(format!("another sweep is writing `{name}`"))
                .hint("give each shard a file of its own, and `--merge` them"));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(failed)?;

        let header = sheet.csv();
        let mut whole_lines =
            bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        if header.as_bytes().starts_with(&bytes) {
            whole_lines = 0;
        } else {
            let saved = as_written(&name, &bytes[..whole_lines])
                .and_then(|saved| sheet.absorb(saved, &name));
            saved.map_err(|error| {
                error.hint("choose another name, or delete the file to start afresh")
            })?;
        }
        file.set_len(whole_lines as u64).map_err(failed)?;
        let journal = Self { file, path: path.to_owned() };
        if whole_lines == 0 {
            journal.append(&header)?;
        }
        Ok(journal)
    }

    pub fn append(&self, line: &str) -> Result<()> {
        let append = || -> io::Result<()> {
            (&self.file).write_all(line.as_bytes())?;
            self.file.sync_data()
        };
        append().map_err(|error| cannot_write(&self.path, &error))
    }

    /// Puts the rows in order.
    pub fn close(self, sheet: &Sheet) -> Result<()> {
        file::write(&self.path, sheet.csv())
    }
}

/// Rows are added in UTF-8, so the file must still be in it.
fn as_written(name: &str, bytes: &[u8]) -> Result<Sheet> {
    let text = String::from_utf8_lossy(bytes).replace('\0', "\u{fffd}");
    Sheet::parse(&decode(name, text.as_bytes())?)
}
