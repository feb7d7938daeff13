//! `permea ac`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::args::{PositionArgs, ProblemArgs, finite, point};
use super::outputs::{self, DataFormat};
use super::picture::FieldPictureArgs;
use super::values::{self, Values};
use super::{Outcome, console};
use crate::diagnostic::{Error, Result};
use crate::geometry::Vec2;
use crate::output::eddy::alternating::{self, Shown};
use crate::output::eddy::bode::{Bode, Transfer};
use crate::output::number::Quantity;
use crate::output::picture::FieldOptions;
use crate::output::{file, json, markup};
use crate::physics::eddy::{self, AcOptions};
use crate::problem::{CoilId, Problem};

const HERTZ: RangeInclusive<f64> = 1e-9..=1e12;
const MOST_FREQUENCIES: usize = 1000;

/// Solve for eddy currents at one frequency, or over a range
#[derive(clap::Args)]
#[command(after_help = "Examples:
  permea ac plate.geo --frequency 200 --plot field.png --quantity j
  permea ac magnet.geo --frequency 1:1000:13 --bias 2 --response gap --fit --plot bode.png")]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// In Hz: one, a list (50,60,400), or N in equal ratios (FROM:TO:N) [default: the file's]
    #[arg(long, value_name = "HZ", value_parser = frequencies, allow_hyphen_values = true)]
    frequency: Option<Frequencies>,
    #[command(flatten)]
    position: PositionArgs,
    /// Linearise saturating iron about the field of this steady current
    #[arg(long, value_name = "[COIL=]AMPERES", value_parser = bias, allow_hyphen_values = true)]
    bias: Vec<(Option<String>, f64)>,
    /// Give B, H and J at a point, in the file's unit
    #[arg(long = "probe", value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    probes: Vec<Vec2>,
    /// Save the field of one frequency for ParaView
    #[arg(long, value_name = "F")]
    vtu: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// The coil whose current the response is to [default: the first that is driven]
    #[arg(long, value_name = "NAME", help_heading = "Response")]
    coil: Option<String>,
    /// The path or coil whose flux is the response [default: the coil itself]
    #[arg(long, value_name = "NAME", help_heading = "Response")]
    response: Option<String>,
    /// Fit Fukata's half-order model to the response
    #[arg(long, help_heading = "Response")]
    fit: bool,
    /// Save the Bode table, as .csv or .json
    #[arg(short, long, value_name = "F", help_heading = "Response")]
    output: Option<PathBuf>,
    #[command(flatten)]
    picture: FieldPictureArgs,
    /// What the colours show in the picture of one frequency
    #[arg(
        long,
        value_enum,
        default_value = "b",
        ignore_case = true,
        requires = "plot",
        help_heading = "Picture"
    )]
    quantity: Shown,
}

/// Rising, and at least one.
#[derive(Clone)]
struct Frequencies(Vec<f64>);

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        let mut problem = self.load()?;
        let unit = problem.unit;
        problem.gauges.probes.extend(self.probes.iter().map(|&probe| probe * unit.metres));
        let frequencies = match (&self.frequency, problem.frequency) {
            (Some(Frequencies(given)), _) => given.clone(),
            (None, Some(own)) => vec![hertz(own).map_err(Error::new)?],
            (None, None) => {
                return Err(Error::new("the problem has no frequency").hint(
                    "give one with `--frequency 50`, or a range with `--frequency 1:1000:13`",
                ));
            }
        };
        let picture = self.picture.options(unit)?;
        self.output.as_deref().map(DataFormat::of).transpose()?;
        outputs::check(
            &problem.files,
            [&self.vtu, &self.output, &self.picture.framing.plot].into_iter().flatten(),
        )?;
        if self.fit && frequencies.len() < 3 {
            return Err(Error::new(format!(
                "expected at least 3 frequencies to fit, found {}",
                frequencies.len()
            )));
        }
        let options =
            AcOptions { placement: self.position.placement(&problem)?, bias: self.bias(&problem)? };
        let transfer = self.transfer(&problem)?;
        match frequencies[..] {
            [frequency] => self.one(&problem, frequency, &options, transfer, &picture),
            _ => self.many(&problem, &frequencies, &options, transfer),
        }
    }

    /// A FEMM file's materials depend on whether it has a frequency, so it is read with one.
    fn load(&self) -> Result<Problem> {
        let problem = self.problem.load()?;
        let is_femm =
            |file: &PathBuf| file.extension().is_some_and(|own| own.eq_ignore_ascii_case("fem"));
        match &self.frequency {
            Some(Frequencies(given))
                if problem.frequency.is_none() && problem.files.iter().any(is_femm) =>
            {
                self.problem.load_with(&[format!("frequency={}", given[0]).parse()?])
            }
            _ => Ok(problem),
        }
    }

    fn one(
        &self,
        problem: &Problem,
        frequency: f64,
        options: &AcOptions,
        transfer: Option<Transfer>,
        picture: &FieldOptions,
    ) -> Result<Outcome> {
        let mut solution = eddy::solve(problem, frequency, options)?;
        console::warn(&solution.warnings);
        if self.json {
            console::print_json(&solution)?;
        } else {
            console::print_tables(
                alternating::tables(problem, &solution).iter().map(|(_, table)| table),
            )?;
        }
        if let Some(field) = solution.field.take() {
            if let Some(path) = &self.picture.framing.plot {
                let title =
                    format!("{} at {}", self.problem.name(), Quantity::new(frequency, "Hz"));
                alternating::picture(problem, &field, &title, self.quantity, picture)?
                    .save(path)?;
            }
            if let Some(path) = &self.vtu {
                file::write(path, alternating::vtu(problem, &field))?;
            }
        }
        let outcome = Outcome::done_if(solution.converged);
        if let Some(path) = &self.output {
            save(path, problem, &Bode::new(vec![solution], transfer)?)?;
        }
        Ok(outcome)
    }

    fn many(
        &self,
        problem: &Problem,
        frequencies: &[f64],
        options: &AcOptions,
        transfer: Option<Transfer>,
    ) -> Result<Outcome> {
        if self.vtu.is_some() {
            return Err(Error::new(format!(
                "expected one frequency for `--vtu`, found {}",
                frequencies.len()
            )));
        }
        let bar = console::progress("frequencies");
        bar.set_length(frequencies.len() as u64);
        let points = eddy::sweep(problem, frequencies, options, || bar.inc(1))?;
        drop(bar);
        let mut bode = Bode::new(points, transfer)?;
        if self.fit {
            bode.fit()?;
        }
        console::warn(&bode.warnings);
        if self.json {
            console::print_json(&bode)?;
        } else {
            console::print(
                &bode.caption().map_or(String::new(), |caption| markup::plain(&caption) + "\n\n"),
            )?;
            console::print_tables([&bode.table(problem), &bode.fit_table()])?;
        }
        if let Some(path) = &self.output {
            save(path, problem, &bode)?;
        }
        if let Some(path) = &self.picture.framing.plot {
            bode.chart(&self.problem.name()).draw().save(path)?;
        }
        Ok(Outcome::done_if(bode.converged))
    }

    /// The coil that `--coil` names, or else the first that is driven.
    fn input(&self, problem: &Problem) -> Result<Option<CoilId>> {
        let driven =
            || problem.coils.position(|coil| coil.voltage.unwrap_or(coil.current).norm() > 0.0);
        self.coil
            .as_deref()
            .map_or_else(|| Ok(driven()), |name| coil_named(problem, name).map(Some))
    }

    fn bias(&self, problem: &Problem) -> Result<Vec<(CoilId, f64)>> {
        let resolve = |(name, current): &(Option<String>, f64)| {
            let coil = match name.as_deref().or(self.coil.as_deref()) {
                Some(name) => coil_named(problem, name)?,
                None if problem.coils.len() == 1 => CoilId::new(0),
                None => {
                    return Err(Error::new(format!(
                        "expected one coil to bias, found {}",
                        problem.coils.len()
                    ))
                    .hint("name it: `--bias COIL=AMPERES`"));
                }
            };
            Ok((coil, *current))
        };
        self.bias.iter().map(resolve).collect()
    }

    fn transfer(&self, problem: &Problem) -> Result<Option<Transfer>> {
        let Some(input) = self.input(problem)? else {
            if self.fit || self.response.is_some() {
                return Err(Error::new("no coil is driven, so there is no response")
                    .hint("give a coil a `current` or a `voltage`"));
            }
            return Ok(None);
        };
        let input = problem.coils[input].name.clone();
        let output = self.response.clone().unwrap_or_else(|| input.clone());
        let paths = problem.gauges.paths.iter().map(|path| path.name.as_str());
        let names = paths.clone().chain(problem.coils.iter().map(|coil| coil.name.as_str()));
        if !names.clone().any(|name| name == output) {
            return Err(Error::new(format!("there is no path or coil called `{output}`"))
                .suggest(&output, names));
        }
        let is_path = self.response.is_some() && paths.clone().any(|name| name == output);
        Ok(Some(Transfer { input, output, is_path }))
    }
}

fn save(path: &Path, problem: &Problem, bode: &Bode) -> Result<()> {
    match DataFormat::of(path)? {
        DataFormat::Csv => file::write(path, bode.table(problem).csv()),
        DataFormat::Json => file::write(path, json::versioned(bode)),
    }
}

fn coil_named(problem: &Problem, name: &str) -> Result<CoilId> {
    problem.coils.position(|coil| coil.name == name).ok_or_else(|| {
        Error::new(format!("there is no coil called `{name}`"))
            .suggest(name, problem.coils.iter().map(|coil| coil.name.as_str()))
    })
}

fn hertz(frequency: f64) -> Result<f64, String> {
    match frequency {
        0.0 => Err("expected a frequency above zero; `permea solve` gives the static field".into()),
        _ if HERTZ.contains(&frequency) => Ok(frequency),
        _ => Err(format!("expected a frequency from {:e} to {:e} Hz", HERTZ.start(), HERTZ.end())),
    }
}

fn frequencies(text: &str) -> Result<Frequencies, String> {
    let Values(values) = values::logarithmic(text)?;
    let mut all: Vec<f64> = values.into_iter().map(hertz).collect::<Result<_, _>>()?;
    all.sort_by(f64::total_cmp);
    all.dedup();
    if all.len() > MOST_FREQUENCIES {
        return Err(format!("expected at most {MOST_FREQUENCIES} frequencies"));
    }
    Ok(Frequencies(all))
}

fn bias(text: &str) -> Result<(Option<String>, f64), String> {
    let (name, current) =
        text.rsplit_once('=').map_or((None, text), |(name, current)| (Some(name.into()), current));
    Ok((name, finite(current)?))
}
