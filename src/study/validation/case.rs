//! A case, as its TOML file describes it.

use std::fmt;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::job::Job;
use crate::diagnostic::{Error, Result, Source, Span};
use crate::numeric::significant;
use crate::output::number;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    /// That of its file.
    #[serde(skip)]
    pub name: String,
    pub title: String,
    /// Markdown: what is modelled, and where we differ from the source.
    pub(super) about: String,
    /// Each may use those before it.
    #[serde(default, rename = "define")]
    pub(super) definitions: IndexMap<String, String>,
    #[serde(default)]
    series: IndexMap<String, Series>,
    #[serde(rename = "run")]
    pub(super) runs: IndexMap<String, Run>,
    #[serde(rename = "reference")]
    pub(super) references: Vec<Reference>,
    pub(super) plot: Plot,
}

/// Columns of equal length. The first names the points, and is a plot's abscissa.
#[derive(Debug, Deserialize)]
struct Series {
    /// Of the first column.
    #[serde(default)]
    unit: String,
    #[serde(flatten)]
    columns: IndexMap<String, Column>,
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
enum Column {
    List(Vec<f64>),
    Range {
        from: f64,
        to: f64,
        points: usize,
        #[serde(default)]
        log: bool,
    },
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Run {
    pub job: Job,
    /// The problem file, or the formula's name.
    pub of: String,
    /// The series at each point of which it is run.
    pub over: Option<String>,
    #[serde(default)]
    pub set: Vec<String>,
    /// Whether to show its unknowns and its time.
    #[serde(default)]
    pub timed: bool,
}

/// One source of expected values, and the figures that are set against it.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reference {
    pub kind: Kind,
    pub source: String,
    #[serde(rename = "figure")]
    pub figures: Vec<Figure>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    ClosedForm,
    Measured,
    AnotherSolver,
    /// A publication's figures, for a model that had to be inferred from its text.
    Reconstruction,
    /// Our own figure, reached in another way.
    CrossCheck,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Figure {
    pub name: String,
    #[serde(default)]
    pub unit: String,
    pub over: Option<String>,
    pub expected: String,
    pub computed: String,
    pub tolerance: Tolerance,
}

/// A figure escapes its check only by saying so: `tolerance = "not checked"`.
#[derive(Clone, Copy, Debug, Deserialize)]
pub enum Tolerance {
    #[serde(rename = "not checked")]
    NotChecked,
    #[serde(untagged)]
    Relative(f64),
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plot {
    pub x: Scale,
    #[serde(rename = "panel")]
    pub panels: Vec<Panel>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scale {
    pub quantity: String,
    #[serde(default)]
    pub unit: String,
    #[serde(default)]
    pub log: bool,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Panel {
    pub y: Scale,
    pub curves: Vec<Curve>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Curve {
    pub label: String,
    pub over: String,
    #[serde(flatten)]
    pub ordinate: Ordinate,
}

/// An expression, under the key that says how it is drawn.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Ordinate {
    Line(String),
    Dashed(String),
    Markers(String),
}

/// One row of a series.
#[derive(Clone, Copy)]
pub struct Point<'a> {
    pub index: usize,
    series: &'a Series,
}

impl Case {
    pub(super) fn parse(name: &str, text: &str) -> Result<Self> {
        let case: Self = toml::from_str(text).map_err(|error| {
            let source = Source::new(format!("{name}.toml"), text);
            Error::new(error.message()).at(&Span::new(&source, error.span().unwrap_or_default()))
        })?;
        Ok(Self { name: name.into(), ..case })
    }

    /// The points of a series. What is over no series has the one point `None`.
    pub(super) fn points(&self, over: Option<&str>) -> Result<Vec<Option<Point<'_>>>> {
        let Some(name) = over else { return Ok(vec![None]) };
        let series = self.series.get(name).ok_or_else(|| {
            Error::new(format!("`{}` has no series `{name}`", self.name))
                .suggest(name, self.series.keys().map(String::as_str))
        })?;
        let mut lengths = series.columns.values().map(Column::len);
        match lengths.next() {
            Some(length @ 1..) if lengths.all(|other| other == length) => {
                Ok((0..length).map(|index| Some(Point { index, series })).collect())
            }
            _ => Err(Error::new(format!("expected columns of one length in `{name}`"))),
        }
    }
}

impl Column {
    fn len(&self) -> usize {
        match self {
            Self::List(values) => values.len(),
            Self::Range { points, .. } => *points,
        }
    }

    fn at(&self, index: usize) -> f64 {
        let share = index as f64 / (self.len() - 1).max(1) as f64;
        match *self {
            Self::List(ref values) => values[index],
            Self::Range { from, to, log: true, .. } => from * (to / from).powf(share),
            Self::Range { from, to, .. } => from + (to - from) * share,
        }
    }
}

impl Point<'_> {
    pub fn get(self, column: &str) -> Option<f64> {
        self.series.columns.get(column).map(|column| column.at(self.index))
    }

    pub fn abscissa(self) -> f64 {
        self.series.columns[0].at(self.index)
    }

    pub fn is(self, other: Self) -> bool {
        std::ptr::eq(self.series, other.series) && self.index == other.index
    }
}

/// `gap = 2.5 mm`.
impl fmt::Display for Point<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded = significant(self.abscissa(), 6);
        let (name, unit) = (&self.series.columns.keys()[0], &self.series.unit);
        f.write_str(format!("{name} = {} {unit}", number::exact(rounded)).trim_end())
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ClosedForm => "closed form",
            Self::Measured => "measured",
            Self::AnotherSolver => "another solver",
            Self::Reconstruction => "reconstruction",
            Self::CrossCheck => "cross-check",
        })
    }
}
