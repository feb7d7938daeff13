//! A sweep's file while it runs. Each row is added as it is solved, so a kill loses no finished work.

use std::fs::{File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use super::sheet::Sheet;
use crate::diagnostic::{Error, Result};
use crate::output::file::{self, cannot_write};

/// Holds the file's lock.
pub struct Journal {
    file: File,
    path: PathBuf,
}

impl Journal {
    /// Adds to `sheet` the rows that the file holds. A file that is not this sweep's is let be.
    pub fn open(path: &Path, sheet: &mut Sheet) -> Result<Self> {
        let mut journal = Self::lock(path)?;
        let mut found = Vec::new();
        journal.file.read_to_end(&mut found).map_err(|error| cannot_write(path, &error))?;

        if !sheet.header().as_bytes().starts_with(&found) {
            let name = path.display().to_string();
            Sheet::parse(&name, &found)
                .and_then(|saved| sheet.absorb(saved, &name))
                .map_err(|error| error.hint("to start afresh, choose another name"))?;
        }
        let text = sheet.csv();
        if let Some(rest) = text.as_bytes().strip_prefix(found.as_slice()) {
            journal.append(rest)?;
            return Ok(journal);
        }
        // Rows cannot be added after a torn line, or in another encoding.
        journal.close(sheet)?;
        Self::lock(path)
    }

    fn lock(path: &Path) -> Result<Self> {
        let name = path.display();
        if path.exists() && !path.is_file() {
            return Err(Error::new(format!("expected `{name}` to be an ordinary file"))
                .hint("a sweep reads its file again to resume"));
        }
        let file = File::options().read(true).append(true).create(true).open(path);
        let file = file.map_err(|error| cannot_write(path, &error))?;
        // A file system that has no locks is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::new(format!("another sweep is writing `{name}`"))
                .hint("give each shard a file of its own, and `--merge` them"));
        }
        Ok(Self { file, path: path.to_owned() })
    }

    pub fn append(&self, bytes: &[u8]) -> Result<()> {
        let appended = (&self.file).write_all(bytes).and_then(|()| self.file.sync_data());
        appended.map_err(|error| cannot_write(&self.path, &error))
    }

    /// Replaces the file, in one step, by the sheet with its rows in order.
    pub fn close(self, sheet: &Sheet) -> Result<()> {
        file::write(&self.path, sheet.csv())
    }
}
