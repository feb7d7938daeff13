//! What the README and the pages under `docs/` show is what the program does.
//!
//! - A `geo` block that opens with `// NAME.geo` is that file. The next `geo` blocks continue it.
//! - In a `console` block, a command follows `$`, and lines of its output follow the command.
//! - The commands of [`WALKS`] run in order. Those of other pages run if they are quick, and are
//!   otherwise only parsed.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::Folder;

const WALKS: [&str; 2] = ["README.md", "docs/tutorial.md"];
const QUICK: [&str; 7] = ["example", "export", "formula", "lookup", "materials", "mesh", "solve"];

/// The share by which a figure that states no error may differ: what a map is good to.
const UNSTATED_ERROR: f64 = 3e-3;

fn in_project(name: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn files_in(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(in_project(folder)).unwrap().map(Result::unwrap);
    entries.map(|entry| format!("{folder}/{}", entry.file_name().display())).collect()
}

/// The names of the README and of the pages under `docs/`.
fn pages() -> Vec<String> {
    let docs = files_in("docs").into_iter().filter(|name| name.ends_with(".md"));
    docs.chain(["README.md".to_owned()]).collect()
}

#[derive(Default)]
struct Page {
    prose: Vec<String>,
    /// Each line of code, after its block's language. An indented block has none.
    code: Vec<(String, String)>,
}

/// The arguments of a command, and the lines shown as its output.
struct Call {
    line: String,
    shown: Vec<String>,
}

impl Page {
    fn read(name: impl AsRef<Path>) -> Self {
        let mut page = Self::default();
        let mut fence = None;
        for line in fs::read_to_string(in_project(name)).unwrap().lines() {
            match (line.strip_prefix("```"), fence) {
                (Some(language), None) => fence = Some(language),
                (Some(_), Some(_)) => fence = None,
                (None, Some(language)) => page.code.push((language.into(), line.into())),
                _ if line.starts_with("    ") => page.code.push((String::new(), line.into())),
                _ => page.prose.push(line.into()),
            }
        }
        page
    }

    /// Each problem file's text, by its name.
    fn problems(&self) -> BTreeMap<&str, String> {
        let mut problems = BTreeMap::<_, String>::new();
        let mut name = None;
        for (language, line) in &self.code {
            if language == "geo" {
                let first = line.strip_prefix("// ").and_then(|rest| rest.split(':').next());
                name = first.filter(|word| word.ends_with(".geo")).or(name);
                let text = problems.entry(name.expect("a `geo` block has no name")).or_default();
                text.extend([line, "\n"]);
            } else {
                assert!(!line.contains("/* problem"), "a problem file is not in a `geo` block");
            }
        }
        problems
    }

    fn calls(&self) -> Vec<Call> {
        let mut calls: Vec<Call> = Vec::new();
        for (language, line) in &self.code {
            if language == "console" && !line.starts_with('$') {
                calls.last_mut().unwrap().shown.push(line.clone());
            } else if let Some(line) = arguments(line) {
                calls.push(Call { line, shown: Vec::new() });
            }
        }
        calls
    }

    fn links(&self) -> Vec<&str> {
        let mut links = Vec::new();
        for line in &self.prose {
            for (open, close) in [("](", ')'), ("src=\"", '"')] {
                links.extend(line.split(open).skip(1).filter_map(|rest| rest.split(close).next()));
            }
        }
        links
    }

    /// Whether GitHub gives a heading this anchor.
    fn has_anchor(&self, anchor: &str) -> bool {
        self.prose.iter().filter(|line| line.starts_with('#')).any(|heading| {
            let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
            words.chars().filter(|&c| c.is_alphanumeric() || "-_".contains(c)).eq(anchor.chars())
        })
    }
}

/// What a line of shell passes to Permea, with its optional words and as GNU parallel's first job.
fn arguments(line: &str) -> Option<String> {
    let line = line.replace("cargo run --release --", "permea").replace("{}", "1");
    let words = line.split_whitespace().take_while(|&word| word != "#");
    let mut words = words.skip_while(|word| word.rsplit('/').next() != Some("permea"));
    words.next()?;
    let words = words.take_while(|word| !word.starts_with(['|', '>', '&']));
    Some(words.map(|word| word.trim_matches(['[', ']', '\''])).collect::<Vec<_>>().join(" "))
}

/// The words of a line, each with the error that `±` gives it.
fn cells(line: &str) -> Vec<(&str, Option<f64>)> {
    let mut words = line.split_whitespace().peekable();
    let mut cells = Vec::new();
    while let Some(word) = words.next() {
        cells.push((word, words.next_if_eq(&"±").and_then(|_| words.next()?.parse().ok())));
    }
    cells
}

/// Whether words are the same, and figures the same within their errors. Whole numbers count the
/// mesh, and are free.
fn agree(shown: &str, printed: &str) -> bool {
    let (shown, printed) = (cells(shown), cells(printed));
    shown.len() == printed.len()
        && shown.into_iter().zip(printed).all(|((a, a_error), (b, b_error))| {
            let (Ok(x), Ok(y)) = (a.parse::<f64>(), b.parse::<f64>()) else { return a == b };
            match (a_error, b_error) {
                (Some(a_error), Some(b_error)) => (x - y).abs() <= a_error + b_error,
                (None, None) => !a.contains('.') || (x - y).abs() <= UNSTATED_ERROR * x.abs(),
                _ => false,
            }
        })
}

/// Runs a call, and finds its shown lines in order among those printed. Returns their number.
fn check(folder: &Folder, call: &Call) -> usize {
    let out = folder.run(&call.line).out;
    let mut printed = out.lines();
    let shown = call.shown.iter().filter(|line| !["", "..."].contains(&line.as_str()));
    let mut count = 0;
    for line in shown {
        let found = printed.any(|printed| agree(line, printed));
        assert!(found, "permea {} does not print\n{line}\nbut\n{out}", call.line);
        count += 1;
    }
    count
}

/// Writes out a page's problem files, and solves them.
fn solve_problems(folder: &Folder, page: &Page) -> usize {
    let problems = page.problems();
    for (name, text) in &problems {
        folder.write(name, text);
        folder.run(&format!("solve {name}"));
    }
    problems.len()
}

/// Follows a page from top to bottom, as in a fresh clone.
fn walk(name: &str) -> Folder {
    let (folder, page) = (Folder::new(), Page::read(name));
    fs::create_dir(folder.path("meshes")).unwrap();
    for file in files_in("meshes") {
        fs::copy(in_project(&file), folder.path(&file)).unwrap();
    }
    assert!(solve_problems(&folder, &page) > 0, "{name} shows no problem file");
    let compared: usize = page.calls().iter().map(|call| check(&folder, call)).sum();
    assert!(compared >= 6, "{name} shows only {compared} lines of output");
    folder
}

#[test]
fn the_readme_runs_as_shown() {
    assert!(walk(WALKS[0]).path("out/report.html").exists());
}

#[test]
fn the_tutorial_runs_as_shown() {
    assert!(walk(WALKS[1]).path("pull-in.png").exists());
}

#[test]
fn a_stale_figure_is_noticed() {
    assert!(agree("rod  -483.7 ± 0.5  4.130  491", "rod -484.2 ± 0.1 4.131 520"));
    for stale in ["rod -484.4 ± 0.1 4.130", "rod -483.7 ± 0.5 4.150", "bar -483.7 ± 0.5 4.130"] {
        assert!(!agree("rod -483.7 ± 0.5 4.130", stale), "{stale}");
    }
}

/// Shows that a command parses, without the cost of its work.
fn parse(line: &str) {
    if line.starts_with("validate") {
        Folder::new().run(&format!("{line} --help"));
    } else {
        Folder::new().refuses(line, &["there is no such file"]);
    }
}

#[test]
fn the_commands_of_the_other_pages_run_or_parse() {
    let folder = Folder::with_example("solenoid");
    folder.write("actuator.geo", folder.read("solenoid.geo"));
    folder.run("map solenoid.geo -o map.json --set map.current=[0,3] --set map.position=[17,19]");
    let (mut ran, mut parsed) = (0, 0);
    for name in pages().iter().filter(|name| !WALKS.contains(&name.as_str())) {
        let page = Page::read(name);
        solve_problems(&folder, &page);
        for call in page.calls() {
            let mut words = call.line.split(' ');
            let quick = words.next().is_some_and(|command| QUICK.contains(&command));
            let file = words.next().filter(|word| word.contains('.'));
            if quick && file.is_none_or(|file| folder.path(file).exists()) {
                check(&folder, &call);
                ran += 1;
            } else {
                parse(&call.line);
                parsed += 1;
            }
        }
    }
    assert!(ran >= 5 && parsed >= 10, "only {ran} commands ran, and {parsed} were parsed");
}

#[test]
fn every_relative_link_resolves() {
    let mut count = 0;
    for name in pages() {
        for link in Page::read(&name).links().into_iter().filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let own = in_project(&name);
            let target = if file.is_empty() { own } else { own.with_file_name(file) };
            assert!(target.exists(), "{name}: there is no {link}");
            let found = anchor.is_empty() || Page::read(target).has_anchor(anchor);
            assert!(found, "{name}: there is no heading for {link}");
            count += 1;
        }
    }
    assert!(count >= 30, "only {count} links were found");
}

#[test]
fn the_readme_lists_every_page() {
    let readme = Page::read("README.md");
    for name in pages().iter().filter(|name| name.starts_with("docs/")) {
        assert!(readme.links().contains(&name.as_str()), "the README does not link to {name}");
    }
}
