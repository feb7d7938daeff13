//! Everything that a problem asks for: its figures, its files and its report.

mod actuator;
mod alternating;
mod inputs;
mod lines;
mod scalar;
mod statics;

use serde::Serialize;
use serde_json::{Map as Object, Value};

use crate::actuator::Progress;
use crate::diagnostic::{Error, Result, Warning};
use crate::input::Setting;
use crate::output::canvas::{Canvas, Format};
use crate::output::json;
use crate::output::number::Quantity;
use crate::output::picture::{FieldOptions, Framing};
use crate::output::report::{Report, Section};
use crate::output::table::Table;
use crate::problem::{Problem, Symmetry};

/// The page that shows it all.
pub const REPORT: &str = "report.html";
/// The figures, and under `files` the names of all that the run wrote.
pub const RESULTS: &str = "results.json";

pub struct Request<'a> {
    pub problem: &'a Problem,
    /// For titles.
    pub name: &'a str,
    /// Those that the problem was loaded with.
    pub settings: &'a [Setting],
    pub animate: bool,
    pub progress: Progress<'a>,
}

/// What a run yields. None of it is on a disk yet.
pub struct Outputs {
    /// Names and contents.
    pub files: Vec<(String, Vec<u8>)>,
    /// The figures that a terminal should show.
    pub tables: Vec<Table>,
    /// What [`RESULTS`] holds.
    pub json: String,
    pub warnings: Vec<Warning>,
    pub converged: bool,
    report: Report,
    headlines: Vec<(String, Quantity)>,
    results: Object<String, Value>,
}

/// Solves the field, and whatever else the problem has a table for.
pub fn run(request: &Request) -> Result<Outputs> {
    let problem = request.problem;
    if request.animate && problem.transient.is_none() {
        return Err(Error::new(
            "there is no stroke to animate: the problem has no [transient] table",
        ));
    }
    let mut outputs = Outputs {
        files: Vec::new(),
        tables: Vec::new(),
        json: String::new(),
        warnings: Vec::new(),
        converged: true,
        report: Report::new(request.name, inputs::subtitle(problem)),
        headlines: Vec::new(),
        results: Object::new(),
    };
    match problem.frequency.filter(|&frequency| frequency > 0.0) {
        Some(frequency) => alternating::add(&mut outputs, request, frequency)?,
        None => statics::add(&mut outputs, request)?,
    }
    actuator::add(&mut outputs, request)?;
    scalar::add(&mut outputs, request)?;
    inputs::add(&mut outputs, request);
    Ok(outputs.finish())
}

/// A body of revolution is shown on both sides of its axis.
fn picture_options(problem: &Problem) -> FieldOptions {
    let mirror = problem.symmetry == Symmetry::Axisymmetric;
    FieldOptions { framing: Framing { mirror, ..Framing::default() }, ..FieldOptions::default() }
}

impl Outputs {
    /// Adds a field's picture and its tables to the files, the terminal and a new section.
    fn field(
        &mut self,
        heading: &str,
        stem: &str,
        picture: &Canvas,
        tables: Vec<(String, Table)>,
    ) -> &mut Section {
        self.png(stem, picture);
        let section = self.report.section(heading);
        section.picture(&format!("This picture is {stem}.png."), picture, Format::Png);
        for (caption, table) in tables {
            section.table(&caption, &table);
            self.tables.push(table);
        }
        section
    }

    fn file(&mut self, name: impl Into<String>, content: impl Into<Vec<u8>>) {
        self.files.push((name.into(), content.into()));
    }

    fn png(&mut self, stem: &str, canvas: &Canvas) {
        self.file(format!("{stem}.png"), canvas.render(Format::Png));
    }

    /// Puts an object in [`RESULTS`], under the name of the command that would print it.
    fn result(&mut self, command: &str, object: &impl Serialize) {
        let object = serde_json::to_value(object).expect("results have text for keys");
        self.results.insert(command.into(), object);
    }

    /// Takes note of how one part went.
    fn note(&mut self, converged: bool, warnings: &[Warning]) {
        self.converged &= converged;
        for warning in warnings {
            if !self.warnings.contains(warning) {
                self.warnings.push(warning.clone());
            }
        }
    }

    fn finish(mut self) -> Self {
        self.report.warn(&self.warnings);
        self.report.headlines(self.headlines.drain(..));
        self.file(REPORT, self.report.html());
        let mut names: Vec<String> = self.files.iter().map(|(name, _)| name.clone()).collect();
        names.push(RESULTS.into());
        self.results.insert("converged".into(), self.converged.into());
        self.result("warnings", &self.warnings.clone());
        self.result("files", &names);
        self.json = json::versioned(&self.results);
        self.file(RESULTS, self.json.clone());
        self
    }
}
