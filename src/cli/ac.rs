//! `permea ac`.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::args::{PositionArgs, ProblemArgs};
use super::field::FieldArgs;
use super::response::ResponseArgs;
use super::values::{self, Values};
use super::{Outcome, console, outputs};
use crate::diagnostic::{Error, Result, Warning};
use crate::input::Setting;
use crate::output::eddy::alternating::{self, Shown};
use crate::output::eddy::bode::{Bode, Transfer};
use crate::output::picture::FieldOptions;
use crate::output::{data, json, markup, number};
use crate::physics::eddy::{self, AcOptions};
use crate::problem::Problem;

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
    /// Save the Bode table, as .csv or .json
    #[arg(short, long, value_name = "F", value_parser = outputs::data())]
    output: Option<PathBuf>,
    #[command(flatten)]
    field: FieldArgs,
    /// What the colours show in the picture of one frequency [default: b]
    #[arg(long, value_enum, ignore_case = true, requires = "plot", help_heading = "Picture")]
    quantity: Option<Shown>,
    #[command(flatten)]
    response: ResponseArgs,
}

/// Rising, and at least one.
#[derive(Clone)]
struct Frequencies(Vec<f64>);

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        let mut problem = self.load()?;
        let frequencies = self.frequencies(&problem)?;
        let picture = self.field.prepare(&mut problem, self.output.as_ref())?;
        let placement = self.position.placement(&problem)?;
        let options = AcOptions { placement, bias: self.response.bias(&problem)? };
        let transfer = self.response.transfer(&problem)?;
        match frequencies[..] {
            [frequency] => self.one(&problem, frequency, &options, transfer, &picture),
            _ => self.many(&problem, &frequencies, &options, transfer),
        }
    }

    /// A FEMM file's materials depend on whether it has a frequency, so it is read with one.
    fn load(&self) -> Result<Problem> {
        let problem = self.problem.load()?;
        match &self.frequency {
            Some(Frequencies(given)) if problem.frequency.is_none() && problem.is_from_femm() => {
                self.problem.load_with(&[Setting::new("frequency", given[0])])
            }
            _ => Ok(problem),
        }
    }

    /// Those of the option or else the file's, if the other options suit so many.
    fn frequencies(&self, problem: &Problem) -> Result<Vec<f64>> {
        let frequencies = match (&self.frequency, problem.frequency) {
            (Some(Frequencies(given)), _) => given.clone(),
            (None, Some(own)) => vec![hertz(own).map_err(Error::new)?],
            (None, None) => {
                return Err(Error::new("the problem has no frequency").hint(
                    "give one with `--frequency 50`, or a range with `--frequency 1:1000:13`",
                ));
            }
        };
        let count = frequencies.len();
        let expected = |what: &str| Error::new(format!("expected {what}, found {count}"));
        if count < 3 && self.response.fit {
            Err(expected("at least 3 frequencies to fit"))
        } else if count > 1 && self.field.vtu.is_some() {
            Err(expected("one frequency for `--vtu`"))
        } else if count > 1 && (self.field.picture.is_styled() || self.quantity.is_some()) {
            Err(expected("one frequency for a picture of the field")
                .hint("over several, `--plot` draws a Bode chart, which takes no other option"))
        } else {
            Ok(frequencies)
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
        self.field.print(&solution, &alternating::tables(problem, &solution))?;
        if let Some(field) = solution.field.take() {
            let title = format!("{} at {}", self.problem.name(), number::brief(frequency, "Hz"));
            let shown = self.quantity.unwrap_or(Shown::B);
            self.field.save(
                || alternating::picture(problem, &field, &title, shown, picture),
                || alternating::vtu(problem, &field),
            )?;
        }
        let outcome = Outcome::done_if(solution.converged);
        if self.output.is_some() {
            self.save_table(problem, &Bode::new(vec![solution], transfer)?)?;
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
        let solved = AtomicUsize::new(0);
        let points = console::with_progress("frequencies", |progress| {
            let tick = || progress(solved.fetch_add(1, Ordering::Relaxed) + 1, frequencies.len());
            eddy::sweep(problem, frequencies, options, tick)
        })?;
        let mut bode = Bode::new(points, transfer)?;
        if self.response.fit {
            bode.fit()?;
        }
        console::warn(&bode.warnings);
        if self.field.json {
            console::print_json(&bode)?;
        } else {
            if !self.field.probes.is_empty() {
                console::warn([&Warning::new(
                    "over several frequencies, only JSON holds the probes",
                )]);
            }
            if let Some(caption) = bode.caption() {
                console::print(&(markup::plain(&caption) + "\n\n"))?;
            }
            console::print_tables([&bode.table(problem), &bode.fit_table()])?;
        }
        self.save_table(problem, &bode)?;
        if let Some(path) = self.field.plot() {
            bode.chart(&self.problem.name()).draw().save(path)?;
        }
        Ok(Outcome::done_if(bode.converged))
    }

    fn save_table(&self, problem: &Problem, bode: &Bode) -> Result<()> {
        let Some(path) = &self.output else { return Ok(()) };
        data::save(path, || bode.table(problem).csv(), || json::versioned(bode))
    }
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
