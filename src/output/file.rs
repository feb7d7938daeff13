//! Writing a file so that it is either whole or left as it was.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::diagnostic::{Error, Result};

/// Writes beside `path`, then renames. A link is followed, and a device or pipe is written as is.
pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    write_together(&[(path, bytes)])
}

/// As [`write`], but no file is replaced until all are drafted.
pub fn write_together(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> Result<()> {
    let mut prepared = Vec::new();
    for (path, bytes) in files.iter().map(|(path, bytes)| (path.as_ref(), bytes.as_ref())) {
        let last_step = Target::of(path).and_then(|target| target.prepare(bytes));
        prepared.push((path, last_step.map_err(|error| cannot_write(path, &error))?));
    }
    prepared.into_iter().try_for_each(|(path, last_step)| match last_step() {
        // The reader has had all that it wants.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.map_err(|error| cannot_write(path, &error)),
    })
}

/// Fails as `write` would, but changes nothing. For use before long work.
pub fn check_writable(path: &Path) -> Result<()> {
    let trial = Target::of(path).and_then(|target| match target {
        Target::File(file) => draft(&file).map(drop),
        // Opening a pipe would wait for its reader, and closing it would end the stream.
        Target::StandardOutput | Target::Stream(_) => Ok(()),
    });
    trial.map_err(|error| cannot_write(path, &error))
}

/// Fails now if [`fill_folder`] could not put a file called `name` there. Changes nothing.
pub fn check_folder(folder: &Path, name: &str) -> Result<()> {
    if let Some(blocker) = folder.ancestors().find(|path| path.exists()).filter(|p| !p.is_dir()) {
        let (folder, blocker) = (folder.display(), blocker.display());
        return Err(Error::new(format!(
            "cannot make the folder `{folder}`: `{blocker}` is a file"
        )));
    }
    match missing_folders(folder).last() {
        Some(outermost) => check_writable(&outermost.components().collect::<PathBuf>()),
        None => check_writable(&folder.join(name)),
    }
}

/// Makes the folder if need be, and writes files within it. If that fails, all stays as it was.
pub fn fill_folder(folder: &Path, files: &[(PathBuf, impl AsRef<[u8]>)]) -> Result<()> {
    let missing = missing_folders(folder);
    create_folder(folder).and_then(|()| write_together(files)).inspect_err(|_| {
        missing.iter().try_for_each(fs::remove_dir).ok();
    })
}

/// The folder and those above it that are not there yet, innermost first.
fn missing_folders(folder: &Path) -> Vec<&Path> {
    folder.ancestors().take_while(|path| !path.as_os_str().is_empty() && !path.exists()).collect()
}

/// Makes a folder, and those above it, unless it is there.
pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| {
        let reason = match error.kind() {
            ErrorKind::AlreadyExists => "a file has that name".into(),
            _ => reason(&error),
        };
        Error::new(format!("cannot make the folder `{}`: {reason}", path.display()))
    })
}

enum Target {
    /// An ordinary file, or none yet, with links resolved.
    File(PathBuf),
    StandardOutput,
    /// A device, a pipe, or a file that the shell has opened for us.
    Stream(PathBuf),
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        const MOST_LINKS: usize = 40;
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            if ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].map(Path::new).contains(&&*path) {
                return Ok(Self::StandardOutput);
            }
            if path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd") {
                return Ok(Self::Stream(path));
            }
            let ends_as_folder = path.to_string_lossy().ends_with(std::path::is_separator);
            if ends_as_folder || path.file_name().is_none() || path.is_dir() {
                return Err(ErrorKind::IsADirectory.into());
            }
            match fs::symlink_metadata(&path) {
                Ok(found) if found.is_symlink() => {
                    path = folder_of(&path).join(fs::read_link(&path)?);
                }
                Ok(found) if !found.is_file() => return Ok(Self::Stream(path)),
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its links form a loop"))
    }

    /// Does all that can be undone, and returns the step that cannot.
    fn prepare(self, bytes: &[u8]) -> io::Result<Box<dyn FnOnce() -> io::Result<()> + '_>> {
        Ok(match self {
            Self::File(path) => {
                let mut draft = draft(&path)?;
                draft.as_file_mut().write_all(bytes)?;
                // Else a power cut could leave the name on an empty file.
                draft.as_file().sync_data().or_else(|error| match error.kind() {
                    ErrorKind::Unsupported | ErrorKind::InvalidInput => Ok(()),
                    _ => Err(error),
                })?;
                // Closed, as a run may have more files than a process can keep open.
                let draft = draft.into_temp_path();
                Box::new(move || draft.persist(&path).map_err(|failure| failure.error))
            }
            Self::StandardOutput => Box::new(|| {
                let mut output = io::stdout().lock();
                output.write_all(bytes).and_then(|()| output.flush())
            }),
            Self::Stream(path) => {
                Box::new(move || OpenOptions::new().append(true).open(path)?.write_all(bytes))
            }
        })
    }
}

/// A new file beside `path`, with the permissions that `path` has or would be given.
fn draft(path: &Path) -> io::Result<NamedTempFile> {
    let kept = fs::metadata(path).ok().map(|existing| existing.permissions());
    if kept.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::other("it is read-only"));
    }
    let draft = tempfile::Builder::new()
        .prefix(".permea-")
        .make_in(folder_of(path), |name| File::create_new(name))?;
    if let Some(permissions) = kept {
        // Some file systems keep no permissions, and refuse to set them.
        draft.as_file().set_permissions(permissions).ok();
    }
    Ok(draft)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn cannot_write(path: &Path, error: &io::Error) -> Error {
    let because = |reason: &str| Error::new(format!("cannot write `{}`: {reason}", path.display()));
    match error.kind() {
        ErrorKind::IsADirectory => {
            because("expected a file's name, found a folder").hint("name a file within it")
        }
        ErrorKind::NotFound if !folder_of(path).exists() => {
            because(&format!("there is no folder `{}`", folder_of(path).display()))
                .hint("make the folder first, or name another")
        }
        _ => because(&reason(error)),
    }
}

/// The system's words, without its error number.
fn reason(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn simultaneous_writers_leave_one_whole_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = &folder.path().join("map.json");
        std::thread::scope(|scope| {
            for writer in 0..16 {
                scope.spawn(move || write(path, vec![writer; 100_000]).unwrap());
            }
        });
        let bytes = fs::read(path).unwrap();
        assert_eq!(bytes, vec![bytes[0]; 100_000]);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_check_leaves_nothing_and_names_the_fault() {
        let folder = tempfile::tempdir().unwrap();
        check_writable(&folder.path().join("new.csv")).unwrap();
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
        let fault = |path: &Path| check_writable(path).unwrap_err().message().to_owned();
        assert!(fault(folder.path()).contains("found a folder"));
        assert!(fault(&folder.path().join("missing/new.csv")).contains("there is no folder"));
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_survive() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let [link, file, plain] = ["link", "file", "plain"].map(|name| folder.path().join(name));
        let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        symlink("file", &link).unwrap();
        fs::write(&plain, "").unwrap();
        write(&link, "first").unwrap();
        assert_eq!(mode(&file), mode(&plain));

        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        write(&link, "second").unwrap();
        assert!(link.is_symlink());
        assert_eq!(mode(&file), 0o640);

        fs::set_permissions(&file, fs::Permissions::from_mode(0o440)).unwrap();
        assert!(write(&link, "third").unwrap_err().message().contains("read-only"));
        assert_eq!(fs::read_to_string(&file).unwrap(), "second");
    }

    #[cfg(unix)]
    #[test]
    fn a_device_is_not_replaced() {
        assert!(matches!(Target::of(Path::new("/dev/null")), Ok(Target::Stream(_))));
        assert!(matches!(Target::of(Path::new("/dev/stdout")), Ok(Target::StandardOutput)));
    }
}
