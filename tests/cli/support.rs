//! A scratch folder, and the binary run within it.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A small problem with a map and a transient, which solves quickly.
pub const SLUG: &str = include_str!("fixtures/slug.geo");

pub struct Folder(TempDir);

/// What a command printed.
pub struct Printed {
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// One that holds [`SLUG`] as `slug.geo`.
    pub fn with_slug() -> Self {
        let folder = Self::new();
        folder.write("slug.geo", SLUG);
        folder
    }

    /// One that holds a built-in example as `NAME.geo`.
    pub fn with_example(name: &str) -> Self {
        let folder = Self::new();
        folder.run(&format!("example {name}"));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// All that lies under `name`, at any depth. A folder has no content.
    pub fn contents(&self, name: &str) -> BTreeMap<String, Vec<u8>> {
        let mut contents = BTreeMap::new();
        for entry in fs::read_dir(self.path(name)).unwrap().map(Result::unwrap) {
            let own = entry.file_name().into_string().unwrap();
            if entry.path().is_dir() {
                let inner = self.contents(&format!("{name}/{own}"));
                contents.extend(inner.into_iter().map(|(k, bytes)| (format!("{own}/{k}"), bytes)));
            }
            contents.insert(own, fs::read(entry.path()).unwrap_or_default());
        }
        contents
    }

    /// The arguments are split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_permea"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    #[track_caller]
    pub fn exits(&self, status: i32, line: &str) -> Printed {
        let output = self.command(line).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "permea {line}\n{err}");
        Printed { out, err }
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> Printed {
        self.exits(0, line)
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        let out = self.run(&format!("{line} --json")).out;
        assert!(out.starts_with("{\"format\":1,"), "permea {line}\n{out:.200}");
        serde_json::from_str(&out).unwrap()
    }

    /// The command must end with status 2, say all of `words`, and leave every file as it was.
    #[track_caller]
    pub fn refuses(&self, line: &str, words: &[&str]) {
        let before = self.contents(".");
        let Printed { out, err } = self.exits(2, line);
        assert!(words.iter().all(|word| err.contains(word)), "permea {line}\n{err}");
        assert_eq!(out, "", "permea {line}");
        assert!(self.contents(".") == before, "permea {line} changed a file");
    }
}

/// The value at a path such as `bodies.plunger.force.1`.
#[track_caller]
pub fn at<'a>(object: &'a Value, path: &str) -> &'a Value {
    let found = object.pointer(&format!("/{}", path.replace('.', "/")));
    found.unwrap_or_else(|| panic!("there is no `{path}`"))
}

#[track_caller]
pub fn number(object: &Value, path: &str) -> f64 {
    at(object, path).as_f64().unwrap_or_else(|| panic!("`{path}` is no number"))
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, share: f64) {
    assert!(
        (found - expected).abs() <= share * expected.abs(),
        "found {found}, expected {expected}"
    );
}
