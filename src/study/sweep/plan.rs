//! What a sweep varies, and the problem at each of its points.

use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use sha2::{Digest, Sha256};

use super::row::Identity;
use crate::actuator::Map;
use crate::diagnostic::{Error, Result};
use crate::input::{self, Files, Setting};
use crate::output::table::Heading;
use crate::problem::{Motion, Problem};

const MOST_POINTS: usize = 1_000_000;
/// So many points are tried before a sweep is taken to be wrong as a whole.
const TRIALS: usize = 50;

pub struct Plan {
    pub file: PathBuf,
    pub tolerance: Option<f64>,
    /// The points are all their combinations, with the last changing fastest.
    pub parameters: Vec<Parameter>,
    pub job: Job,
}

pub enum Parameter {
    /// A name and its values, as `--set` would take each.
    Setting(String, Vec<String>),
    /// In the user's unit.
    Position(Vec<String>),
}

pub enum Job {
    /// A position moves this body, or else the obvious one.
    Solve { body: Option<String> },
    /// A position is the start.
    Transient { saved: Option<(PathBuf, Box<Map>)> },
}

impl Parameter {
    fn values(&self) -> &[String] {
        let (Self::Setting(_, values) | Self::Position(values)) = self;
        values
    }

    fn varies(&self) -> bool {
        self.values().len() > 1
    }
}

impl Plan {
    pub(super) fn points(&self) -> usize {
        self.parameters.iter().map(|p| p.values().len()).fold(1, usize::saturating_mul)
    }

    /// How many points pass before each parameter takes its next value.
    fn strides(&self) -> impl Iterator<Item = (&Parameter, usize)> {
        self.parameters.iter().scan(self.points(), |stride, parameter| {
            *stride /= parameter.values().len();
            Some((parameter, *stride))
        })
    }

    fn at(&self, point: usize) -> impl Iterator<Item = (&Parameter, &str)> {
        self.strides().map(move |(parameter, stride)| {
            let values = parameter.values();
            (parameter, values[point / stride % values.len()].as_str())
        })
    }

    /// Of the parameters that vary.
    pub(super) fn values(&self, point: usize) -> Vec<&str> {
        self.at(point).filter(|(parameter, _)| parameter.varies()).map(|(_, value)| value).collect()
    }

    /// Of the parameters that vary.
    pub(super) fn headings(&self, problem: &Problem) -> Result<Vec<Heading>> {
        let mut headings = Vec::new();
        for parameter in &self.parameters {
            let heading = match parameter {
                Parameter::Setting(name, _) => Heading::from(name.as_str()),
                Parameter::Position(_) => {
                    let unit = if self.rotates(problem)? { "deg" } else { problem.unit.symbol };
                    Heading::new("position", unit)
                }
            };
            headings.extend(parameter.varies().then_some(heading));
        }
        Ok(headings)
    }

    /// Whether the body that moves does so about a pivot.
    pub(super) fn rotates(&self, problem: &Problem) -> Result<bool> {
        let body = match &self.job {
            Job::Solve { body } => Some(problem.moving_body(body.as_deref())?),
            Job::Transient { .. } => problem.transient.as_ref().and_then(|plan| plan.body),
        };
        Ok(body.is_some_and(|body| problem.bodies[body].motion == Some(Motion::Rotates)))
    }

    pub(super) fn position(&self, point: usize) -> Option<f64> {
        self.at(point).find(|(p, _)| matches!(p, Parameter::Position(_)))?.1.parse().ok()
    }

    pub(super) fn load(&self, point: usize) -> Result<Problem> {
        let settings = self.at(point).filter_map(|(parameter, value)| match parameter {
            Parameter::Setting(name, _) => Some(Setting::new(name, value)),
            Parameter::Position(_) => None,
        });
        let mut problem = input::load(&self.file, &settings.collect::<Vec<_>>())?;
        if let Some(tolerance) = self.tolerance {
            problem.set_tolerance(tolerance)?;
        }
        Ok(problem)
    }

    pub(super) fn check_size(&self) -> Result<()> {
        match self.points() {
            ..=1 => Err(Error::new("there is nothing to sweep").hint(
                "give a range such as `--set gap=1:5:9`, or a list such as `--set gap=1,2,5`",
            )),
            2..=MOST_POINTS => Ok(()),
            _ => Err(Error::new(format!("expected at most {MOST_POINTS} points in a sweep"))
                .hint("the points are all the combinations of the values")),
        }
    }

    /// Tries points across the sweep until one loads. If none does, the fault is the first's.
    pub(super) fn first_valid_point(&self) -> Result<(usize, Problem)> {
        let points = self.points();
        let mut trials = (0..points).step_by(points.div_ceil(TRIALS)).chain([points - 1]);
        let valid = trials.find_map(|point| Some((point, self.load(point).ok()?)));
        valid.map_or_else(|| Ok((0, self.load(0)?)), Ok)
    }

    /// The files that the points read, given the problem at one of them.
    pub(super) fn files(&self, point: usize, problem: &Problem) -> IndexSet<PathBuf> {
        let mut files: IndexSet<PathBuf> = problem.files.iter().cloned().collect();
        for (parameter, stride) in self.strides() {
            let values = parameter.values();
            let at_first_value = point - point / stride % values.len() * stride;
            // A value that is no number may name a file.
            for k in (0..values.len()).filter(|&k| values[k].parse::<f64>().is_err()) {
                if let Ok(other) = self.load(at_first_value + k * stride) {
                    files.extend(other.files);
                }
            }
        }
        if let Job::Transient { saved: Some((path, _)) } = &self.job {
            files.insert(path.clone());
        }
        files
    }

    /// A digest of all that the rows depend on. Files hold it, so it must never change.
    pub(super) fn fingerprint<'a>(&self, inputs: impl Iterator<Item = &'a String>) -> String {
        let mut lines = vec![match &self.job {
            Job::Solve { body } => format!("solve {}", body.as_deref().unwrap_or_default()),
            Job::Transient { .. } => "transient".into(),
        }];
        lines.extend(self.tolerance.map(|tolerance| format!("tolerance {tolerance:e}")));
        for parameter in &self.parameters {
            lines.push(match parameter {
                Parameter::Setting(name, _) => format!("set {name}"),
                Parameter::Position(_) => "position".into(),
            });
            lines.extend(parameter.values().iter().map(|value| format!("= {value}")));
        }
        lines.extend(inputs.cloned());
        hex(lines.join("\n").as_bytes())
    }
}

/// Of a file's text however it is encoded, or else of its bytes.
pub fn digest(path: &Path) -> Result<String> {
    let text = Files::Disk.text(path).map(|source| hex(source.text.as_bytes()));
    text.or_else(|_| Files::Disk.bytes(path).map(|bytes| hex(&bytes)))
}

fn hex(bytes: &[u8]) -> String {
    Sha256::digest(bytes)[..Identity::DIGITS / 2].iter().map(|byte| format!("{byte:02x}")).collect()
}
