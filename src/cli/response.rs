//! The options of `permea ac` that say which response is wanted, and about which steady field.

use super::args::finite;
use crate::diagnostic::{Error, Result};
use crate::output::eddy::bode::Transfer;
use crate::problem::{CoilId, Problem};

#[derive(clap::Args)]
#[command(next_help_heading = "Response")]
pub struct ResponseArgs {
    /// Linearise saturating iron about the field of this steady current
    #[arg(long, value_name = "[COIL=]AMPERES", value_parser = bias, allow_hyphen_values = true)]
    bias: Vec<Bias>,
    /// The coil whose current the response is to [default: the first that is driven]
    #[arg(long, value_name = "NAME")]
    coil: Option<String>,
    /// The path or coil whose flux is the response [default: the coil itself]
    #[arg(long, value_name = "NAME")]
    response: Option<String>,
    /// Fit Fukata's half-order model to the response
    #[arg(long)]
    pub fit: bool,
}

#[derive(Clone)]
struct Bias {
    coil: Option<String>,
    current: f64,
}

impl ResponseArgs {
    /// The steady current of each coil that has one.
    pub fn bias(&self, problem: &Problem) -> Result<Vec<(CoilId, f64)>> {
        let resolve = |bias: &Bias| {
            let coil = match bias.coil.as_deref().or(self.coil.as_deref()) {
                Some(name) => coil_named(problem, name)?,
                None if problem.coils.len() == 1 => CoilId::new(0),
                None => {
                    let found = problem.coils.len();
                    return Err(Error::new(format!("expected one coil to bias, found {found}"))
                        .hint("name it: `--bias COIL=AMPERES`"));
                }
            };
            Ok((coil, bias.current))
        };
        self.bias.iter().map(resolve).collect()
    }

    /// What the response is of. There is none if no coil is driven.
    pub fn transfer(&self, problem: &Problem) -> Result<Option<Transfer>> {
        let Some(input) = self.input(problem)? else {
            if self.fit || self.response.is_some() {
                return Err(Error::new("no coil is driven, so there is no response")
                    .hint("give a coil a `current` or a `voltage`"));
            }
            return Ok(None);
        };
        let input = problem.coils[input].name.clone();
        let Some(output) = self.response.clone() else {
            return Ok(Some(Transfer { output: input.clone(), input, is_path: false }));
        };
        let paths = || problem.gauges.paths.iter().map(|path| path.name.as_str());
        let names = || paths().chain(problem.coils.iter().map(|coil| coil.name.as_str()));
        if !names().any(|name| name == output) {
            return Err(Error::new(format!("there is no path or coil called `{output}`"))
                .suggest(&output, names()));
        }
        let is_path = paths().any(|name| name == output);
        Ok(Some(Transfer { input, output, is_path }))
    }

    /// The coil that `--coil` names, or else the first that is driven.
    fn input(&self, problem: &Problem) -> Result<Option<CoilId>> {
        match &self.coil {
            Some(name) => coil_named(problem, name).map(Some),
            None => {
                Ok(problem.coils.position(|coil| coil.voltage.unwrap_or(coil.current).norm() > 0.0))
            }
        }
    }
}

fn coil_named(problem: &Problem, name: &str) -> Result<CoilId> {
    problem.coils.position(|coil| coil.name == name).ok_or_else(|| {
        Error::new(format!("there is no coil called `{name}`"))
            .suggest(name, problem.coils.iter().map(|coil| coil.name.as_str()))
    })
}

fn bias(text: &str) -> Result<Bias, String> {
    Ok(match text.rsplit_once('=') {
        Some((coil, current)) => Bias { coil: Some(coil.into()), current: finite(current)? },
        None => Bias { coil: None, current: finite(text)? },
    })
}
