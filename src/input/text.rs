//! Opens files, and decodes text however it was saved.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostic::{Error, Result, Source};

const MEGABYTE: u64 = 1_000_000;
const LARGEST_TEXT: u64 = 64 * MEGABYTE;
const LARGEST_FILE: u64 = 512 * MEGABYTE;

/// Where a problem and the files that it names come from.
#[derive(Clone, Copy)]
pub enum Files<'a> {
    Disk,
    /// The disk, telling of each file that is opened.
    Watched(&'a mpsc::Sender<PathBuf>),
    /// Pairs of a file name and its text. Folders are ignored.
    Memory(&'a [(&'a str, &'a str)]),
}

impl Files<'_> {
    pub fn text(self, path: &Path) -> Result<Arc<Source>> {
        decode(&path.display().to_string(), &self.read(path, LARGEST_TEXT)?)
    }

    pub fn bytes(self, path: &Path) -> Result<Vec<u8>> {
        self.read(path, LARGEST_FILE)
    }

    fn read(self, path: &Path, limit: u64) -> Result<Vec<u8>> {
        let bytes = match self {
            Self::Disk => read_file(path, limit),
            Self::Watched(watcher) => {
                watcher.send(path.to_owned()).ok();
                read_file(path, limit)
            }
            Self::Memory(files) => files
                .iter()
                .find(|(name, _)| Path::new(name).file_name() == path.file_name())
                .map(|(_, text)| text.as_bytes().to_vec())
                .ok_or_else(|| io::ErrorKind::NotFound.into()),
        };
        bytes.map_err(|error| {
            let cause = match error.kind() {
                io::ErrorKind::NotFound => "there is no such file".into(),
                _ => error.to_string().to_lowercase(),
            };
            Error::new(format!("cannot read `{}`: {cause}", path.display()))
        })
    }
}

/// In lower case, and empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn read_file(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    // Asked before opening, because opening a pipe can block for ever.
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        let found = if metadata.is_dir() { "a directory" } else { "a device or a pipe" };
        return Err(io::Error::other(format!("expected a file, found {found}")));
    }
    if metadata.len() > limit {
        let message = format!("it is over the limit of {} megabytes", limit / MEGABYTE);
        return Err(io::Error::other(message));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and ends every line with `\n`.
pub fn decode(name: &str, bytes: &[u8]) -> Result<Arc<Source>> {
    let (text, ..) = unmarked_encoding(bytes).decode(bytes);
    // Some editors repeat the byte-order mark, pad with zeros, or end with DOS's Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\x1a']);
    if text.contains('\0') {
        let hint = if bytes.starts_with(b"PK") || bytes.starts_with(b"\xd0\xcf") {
            "if it is a spreadsheet, save it as CSV"
        } else {
            "save it as UTF-8"
        };
        return Err(Error::new(format!("expected text in `{name}`, found binary data")).hint(hint));
    }
    // Text that is pasted from a web page brings no-break spaces with it.
    Ok(Source::new(name, text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ")))
}

/// The encoding to assume if there is no byte-order mark.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    // Our formats are mostly ASCII, which in UTF-16 makes every other byte zero.
    let pairs = bytes.as_chunks::<2>().0;
    let mostly_zero = |k: usize| {
        2 * pairs.iter().filter(|pair| pair[k] == 0 && pair[1 - k] != 0).count() > pairs.len()
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        let clean = "// 5 µm at 20 °C\ngap = 1;\n";
        for ending in ["\n", "\r\n", "\r"] {
            let text = clean.replace('\n', ending);
            let mut saved = vec![WINDOWS_1252.encode(&text).0.into_owned()];
            for text in [format!("\u{feff}{text}"), text] {
                saved.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                saved.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
                saved.push(text.into_bytes());
            }
            for bytes in saved {
                assert_eq!(decode("a.geo", &bytes).unwrap().text, clean);
            }
        }
    }

    #[test]
    fn what_is_not_a_text_file_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let refusal = |path: &Path| Files::Disk.text(path).unwrap_err().message().to_owned();
        assert!(refusal(folder.path()).contains("found a directory"));

        let path = folder.path().join("steel.csv");
        assert!(refusal(&path).contains("no such file"));
        fs::write(&path, b"PK\x03\x04\x14\0\x06\0\x08 workbook").unwrap();
        assert!(refusal(&path).contains("binary"));
        File::create(&path).unwrap().set_len(LARGEST_TEXT + 1).unwrap();
        assert!(refusal(&path).contains("64 megabytes"));
    }
}
