//! A case's figures, judged.

use std::time::Duration;

use serde::Serialize;
use serde_json::Value;

use super::case::{Case, Figure, Kind, Point, Reference, Tolerance};
use super::expression::Scope;
use super::job::Output;
use super::plot::chart;
use crate::diagnostic::{Result, Warning};
use crate::output::chart::Chart;

pub struct Report<'a> {
    pub case: &'a Case,
    /// The rows of each of the case's references.
    pub(super) rows: Vec<Vec<Row<'a>>>,
    pub(super) costs: Vec<Cost>,
    /// What the runs said, and why a figure is missing.
    pub warnings: Vec<Warning>,
    /// Whether every run converged and every figure could be had.
    is_sound: bool,
    pub chart: Option<Chart>,
}

/// One figure at one point. It serialises as an entry of the command's JSON.
#[derive(Serialize)]
pub(super) struct Row<'a> {
    name: String,
    case: &'a str,
    #[serde(skip)]
    pub label: String,
    source: &'a str,
    kind: Kind,
    pub unit: &'a str,
    pub expected: Option<f64>,
    pub computed: Option<f64>,
    /// Computed over expected, less one.
    pub deviation: Option<f64>,
    /// `None` for a figure that is only shown.
    #[serde(flatten)]
    pub check: Option<Check>,
}

#[derive(Clone, Copy, Serialize)]
pub(super) struct Check {
    /// Relative.
    pub tolerance: f64,
    pub passed: bool,
}

/// What a timed run took.
pub(super) struct Cost {
    pub run: String,
    pub unknowns: Option<usize>,
    pub time: Duration,
}

/// The JSON of `validate`.
#[derive(Serialize)]
pub struct Summary<'a> {
    pub passed: bool,
    /// The figures that are checked.
    cases: Vec<&'a Row<'a>>,
    /// Those that are only shown.
    comparisons: Vec<&'a Row<'a>>,
    pub warnings: Vec<&'a Warning>,
}

impl<'a> Summary<'a> {
    pub fn of(reports: &'a [Report<'a>]) -> Self {
        let rows = reports.iter().flat_map(|report| report.rows.iter().flatten());
        let (cases, comparisons) = rows.partition(|row| row.check.is_some());
        let warnings = reports.iter().flat_map(|report| &report.warnings).collect();
        Self { passed: reports.iter().all(Report::passed), cases, comparisons, warnings }
    }
}

impl<'a> Report<'a> {
    pub(super) fn new(case: &'a Case, outputs: &[Output]) -> Result<Self> {
        let mut report = Self {
            case,
            rows: Vec::new(),
            costs: Vec::new(),
            warnings: Vec::new(),
            is_sound: true,
            chart: None,
        };
        outputs.iter().for_each(|output| report.review(output));
        // A figure from a field that did not converge proves nothing, however near it falls.
        let converged = report.is_sound;
        for reference in &case.references {
            let mut rows = Vec::new();
            for figure in &reference.figures {
                for point in case.points(figure.over.as_deref())? {
                    let scope = Scope::new(case, outputs, point);
                    let values = [&figure.expected, &figure.computed]
                        .map(|expression| report.keep(scope.evaluate(expression)));
                    rows.push(Row::new(case, reference, figure, point, values, converged));
                }
            }
            report.rows.push(rows);
        }
        report.chart = report.keep(chart(case, outputs));
        Ok(report)
    }

    pub fn passed(&self) -> bool {
        self.is_sound && self.checks().all(|(_, check)| check.passed)
    }

    pub(super) fn checks(&self) -> impl Iterator<Item = (&Row<'a>, Check)> {
        self.rows.iter().flatten().filter_map(|row| Some((row, row.check?)))
    }

    fn review(&mut self, output: &Output) {
        let Some(json) = self.keep(output.json.as_ref().map_err(Clone::clone)) else { return };
        let run = labelled(output.task.name, output.task.point);
        if json["converged"] == false {
            self.is_sound = false;
            self.warn(&format!("the run `{run}` did not converge"));
        }
        for warning in json["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str) {
            self.warn(warning);
        }
        if output.task.run.timed {
            let unknowns = json["mesh"]["unknowns"].as_u64().map(|count| count as usize);
            self.costs.push(Cost { run, unknowns, time: output.time });
        }
    }

    /// The value, or else a fault of the case.
    fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        self.is_sound &= result.is_ok();
        result.map_err(|error| self.warn(&Warning::from(error).to_string())).ok()
    }

    fn warn(&mut self, message: &str) {
        let warning = Warning::new(format!("{}: {message}", self.case.name));
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

impl<'a> Row<'a> {
    fn new(
        case: &'a Case,
        reference: &'a Reference,
        figure: &'a Figure,
        point: Option<Point>,
        [expected, computed]: [Option<f64>; 2],
        converged: bool,
    ) -> Self {
        let label = labelled(&figure.name, point);
        let deviation = expected.zip(computed).map(|(expected, ours)| (ours - expected) / expected);
        let check = match figure.tolerance {
            Tolerance::NotChecked => None,
            Tolerance::Relative(tolerance) => {
                let is_near = deviation.is_some_and(|deviation| deviation.abs() <= tolerance);
                Some(Check { tolerance, passed: is_near && converged })
            }
        };
        Self {
            name: format!("{}: {label}", case.name),
            case: &case.name,
            label,
            source: &reference.source,
            kind: reference.kind,
            unit: &figure.unit,
            expected,
            computed,
            deviation,
            check,
        }
    }
}

fn labelled(name: &str, point: Option<Point>) -> String {
    point.map_or(name.into(), |point| format!("{name}, {point}"))
}
