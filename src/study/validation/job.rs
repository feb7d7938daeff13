//! The jobs that a case can run. Each gives the JSON of its command.

use std::path::Path;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::case::{Point, Run};
use super::library::FILES;
use crate::actuator::{self, Method};
use crate::diagnostic::{Error, Result};
use crate::formulas::catalogue;
use crate::formulas::reference::{CoaxialLoops, Rod, ThickSolenoid};
use crate::input::{self, Files, Setting};
use crate::physics::scalar::{Electric, electric, heat};
use crate::physics::{self, StaticOptions};

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Job {
    Solve,
    Transient,
    Heat,
    Conduction,
    Electrostatics,
    /// `transient --method field`.
    FieldTransient,
    /// At the problem's `frequency`.
    Ac,
    Formula,
    /// A solution from `formulas::reference`.
    Textbook,
}

/// A run at one point of its series.
pub struct Task<'a> {
    pub name: &'a str,
    pub run: &'a Run,
    pub point: Option<Point<'a>>,
    pub settings: Vec<Setting>,
}

pub struct Output<'a> {
    pub task: &'a Task<'a>,
    pub json: Result<Value>,
    pub time: Duration,
}

impl<'a> Task<'a> {
    pub fn perform(&'a self) -> Output<'a> {
        let start = Instant::now();
        Output { task: self, json: self.json(), time: start.elapsed() }
    }

    fn json(&self) -> Result<Value> {
        let (of, settings) = (self.run.of.as_str(), &self.settings[..]);
        let problem = || input::load_from(Files::Memory(FILES), Path::new(of), settings);
        match self.run.job {
            Job::Solve => {
                let problem = problem()?;
                physics::solve(&problem, StaticOptions::new(&problem)).map(to_json)
            }
            Job::Transient => {
                actuator::transient(&problem()?, None, Method::Adaptive, &|_, _| ()).map(to_json)
            }
            Job::Heat => heat(&problem()?).map(to_json),
            Job::Conduction => electric(&problem()?, Electric::Conduction).map(to_json),
            Job::Electrostatics => electric(&problem()?, Electric::Electrostatics).map(to_json),
            Job::FieldTransient => {
                actuator::held_transient(&problem()?, &[], &|_, _| ()).map(|(run, _)| to_json(run))
            }
            Job::Ac => {
                let problem = problem()?;
                let frequency = problem
                    .frequency
                    .ok_or_else(|| Error::new(format!("`{of}` needs a `frequency`")))?;
                physics::eddy::solve(&problem, frequency, &Default::default()).map(to_json)
            }
            Job::Formula => formula(of, settings),
            Job::Textbook => textbook(of, settings),
        }
    }
}

fn to_json(result: impl Serialize) -> Value {
    serde_json::to_value(result).expect("results have text for keys")
}

fn formula(name: &str, settings: &[Setting]) -> Result<Value> {
    let arguments: Vec<_> = settings.iter().map(|s| (s.name(), s.value().into())).collect();
    let results = catalogue::find(name)?.evaluate(&arguments)?;
    Ok(results.iter().map(|result| (result.name, result.value)).collect())
}

fn textbook(name: &str, settings: &[Setting]) -> Result<Value> {
    let get = |argument: &str| -> Result<f64> {
        let setting = settings.iter().find(|setting| setting.name() == argument);
        let missing = || Error::new(format!("`{name}` needs `{argument}`"));
        Ok(setting.ok_or_else(missing)?.as_variable()?.1)
    };
    match name {
        "coaxial-loops" => {
            let loops = CoaxialLoops { radii: [get("a")?, get("b")?], distance: get("distance")? };
            Ok(json!({ "mutual_inductance": loops.mutual_inductance(), "force": loops.force() }))
        }
        "thick-solenoid" => {
            let coil = ThickSolenoid {
                inner_radius: get("inner_radius")?,
                outer_radius: get("outer_radius")?,
                length: get("length")?,
                ampere_turns: get("ampere_turns")?,
            };
            Ok(json!({ "axial_field": coil.axial_field(get("z")?) }))
        }
        "rod" => {
            let rod = Rod {
                radius: get("radius")?,
                conductivity: get("conductivity")?,
                mu_r: get("mu_r")?.into(),
            };
            let frequency = get("frequency")?;
            let (impedance, flux) = (rod.impedance(frequency), rod.flux(1.0, frequency));
            Ok(json!({ "impedance": impedance, "flux_per_field": flux }))
        }
        _ => Err(Error::new(format!("unknown textbook solution `{name}`"))),
    }
}
