//! A response over frequency: its table, its chart and its JSON.

use std::f64::consts::{LN_10, TAU};

use num_complex::Complex64;
use serde::Serialize;

use crate::diagnostic::{Error, Result, Warning};
use crate::formulas::half_order::{Fit, HalfOrder};
use crate::output::chart::{Axis, Chart, Panel, Series, Style, points};
use crate::output::number::{self, Quantity};
use crate::output::statics::force_components;
use crate::output::table::{Cell, Table};
use crate::physics::eddy::AcSolution;
use crate::problem::{Problem, Symmetry};

/// With fewer frequencies than this, a line between them would mislead.
const FEWEST_FOR_A_LINE: usize = 8;
/// A fitted curve is drawn in so many pieces.
const FITTED_PIECES: u32 = 100;

/// What a response is of: the flux of `output` per ampere in the coil `input`.
#[derive(Clone, Debug, Serialize)]
pub struct Transfer {
    pub input: String,
    pub output: String,
    /// Whether `output` is a path, rather than a coil.
    pub is_path: bool,
}

/// A transfer at each frequency.
#[derive(Clone, Debug, Serialize)]
pub struct Response {
    #[serde(flatten)]
    pub transfer: Transfer,
    /// Wb/A.
    pub value: Vec<Complex64>,
    pub value_error: Vec<f64>,
    /// Against 1 Wb/A.
    pub gain_db: Vec<f64>,
    /// Without jumps of a whole turn.
    pub phase_degrees: Vec<f64>,
}

/// The figures at several frequencies. It serialises as the JSON of `ac`.
#[derive(Clone, Debug, Serialize)]
pub struct Bode {
    pub frequency: Vec<f64>,
    pub loss: Vec<f64>,
    pub response: Option<Response>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fit: Option<Fit>,
    pub points: Vec<AcSolution>,
    pub converged: bool,
    pub warnings: Vec<Warning>,
}

impl Transfer {
    /// Its value at one frequency, and the error of that.
    fn at(&self, point: &AcSolution) -> Result<(Complex64, f64)> {
        let input = &point.coils[&self.input];
        let (flux, error) = if self.is_path {
            (point.paths[&self.output].flux, point.paths[&self.output].flux_error)
        } else {
            let coil = &point.coils[&self.output];
            coil.flux_linkage.zip(coil.flux_linkage_error).ok_or_else(|| {
                Error::new(format!("the coil `{}` has no finite linkage", self.output))
                    .hint("give it a `return`, or name a `[path]` with `--response`")
            })?
        };
        if input.current == Complex64::ZERO {
            return Err(Error::new(format!(
                "the coil `{}` carries no current to respond to",
                self.input
            ))
            .hint("give it a `current` or a `voltage`"));
        }
        let value = flux.fdiv(input.current);
        Ok((value, (error + value.norm() * input.current_error) / input.current.norm()))
    }

    fn title(&self) -> String {
        let what = if self.is_path { "flux through" } else { "linkage of" };
        format!("{what} {} per ampere in {}", self.output, self.input)
    }
}

impl Response {
    fn new(transfer: Transfer, points: &[AcSolution]) -> Result<Self> {
        let (value, value_error): (Vec<_>, _) =
            points.iter().map(|point| transfer.at(point)).collect::<Result<_>>()?;
        Ok(Self {
            gain_db: gains(&value),
            phase_degrees: phases(&value),
            transfer,
            value,
            value_error,
        })
    }
}

/// In dB.
fn gains(values: &[Complex64]) -> Vec<f64> {
    values.iter().map(|value| 20.0 * value.norm().log10()).collect()
}

/// In degrees, each within half a turn of the last.
fn phases(values: &[Complex64]) -> Vec<f64> {
    let phases = values.iter().scan(0.0, |last: &mut f64, value| {
        *last = value.arg() + TAU * ((*last - value.arg()) / TAU).round();
        Some(last.to_degrees())
    });
    phases.collect()
}

/// What holds at every frequency is said once, and all else with its frequency.
fn gather_warnings(points: &[AcSolution]) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for point in points {
        for warning in &point.warnings {
            if !points.iter().all(|other| other.warnings.contains(warning)) {
                let frequency = number::brief(point.frequency, "Hz");
                warnings.push(Warning::new(format!("at {frequency}, {warning}")));
            } else if !warnings.contains(warning) {
                warnings.push(warning.clone());
            }
        }
    }
    warnings
}

impl Bode {
    /// The points are in rising order of frequency.
    pub fn new(points: Vec<AcSolution>, transfer: Option<Transfer>) -> Result<Self> {
        Ok(Self {
            frequency: points.iter().map(|point| point.frequency).collect(),
            loss: points.iter().map(|point| point.loss).collect(),
            response: transfer.map(|transfer| Response::new(transfer, &points)).transpose()?,
            fit: None,
            converged: points.iter().all(|point| point.converged),
            warnings: gather_warnings(&points),
            points,
        })
    }

    /// Fits Fukata's half-order model to the response.
    pub fn fit(&mut self) -> Result<()> {
        let values = self.response.iter().flat_map(|response| response.value.iter().copied());
        let samples: Vec<_> = self.frequency.iter().copied().zip(values).collect();
        self.fit = Some(HalfOrder::fit(&samples)?);
        Ok(())
    }

    /// A row for each frequency.
    pub fn table(&self, problem: &Problem) -> Table {
        let mut columns: Vec<(String, &str, Vec<Cell>)> = Vec::new();
        let mut add = |name: &str, unit, cell: &dyn Fn(usize, &AcSolution) -> Cell| {
            let cells = self.points.iter().enumerate().map(|(k, point)| cell(k, point));
            columns.push((name.into(), unit, cells.collect()));
        };
        add("frequency", "Hz", &|_, point| point.frequency.into());
        if let Some(response) = &self.response {
            let share = |k: usize| response.value_error[k] / response.value[k].norm();
            add("gain", "dB", &|k, _| {
                Cell::with_error(response.gain_db[k], 20.0 / LN_10 * share(k))
            });
            add("phase", "°", &|k, _| {
                Cell::with_error(response.phase_degrees[k], share(k).to_degrees())
            });
            let impedance = |point: &AcSolution, part: fn(Complex64) -> f64, over: f64| {
                let coil = &point.coils[&response.transfer.input];
                let known = coil.impedance.zip(coil.impedance_error);
                known.map(|(z, error)| Cell::with_error(part(z) / over, error / over)).into()
            };
            add("resistance", "Ω", &|_, point| impedance(point, |z| z.re, 1.0));
            add("inductance", "H", &|_, point| impedance(point, |z| z.im, TAU * point.frequency));
        }
        add("loss", "W", &|_, point| Cell::with_error(point.loss, point.loss_error));
        for name in problem.bodies.iter().map(|body| &body.name) {
            for (axis, component) in force_components(problem) {
                add(&format!("{component} on {name}"), "N", &|_, point| {
                    Cell::with_error(point.bodies[name].force[axis], point.bodies[name].force_error)
                });
            }
            if problem.symmetry != Symmetry::Axisymmetric {
                add(&format!("torque on {name}"), "N m", &|_, point| {
                    Cell::with_error(point.bodies[name].torque, point.bodies[name].torque_error)
                });
            }
        }
        let mut table = Table::new(columns.iter().map(|(name, unit, _)| (name.as_str(), *unit)));
        for k in 0..self.points.len() {
            table.row(columns.iter().map(|(_, _, cells)| cells[k].clone()));
        }
        table
    }

    /// What the gain and the phase are of.
    pub fn caption(&self) -> Option<String> {
        Some(format!(
            "Gain and phase of the {}, against 1 Wb/A",
            self.response.as_ref()?.transfer.title()
        ))
    }

    pub fn fit_table(&self) -> Table {
        let mut table = Table::new(["fit of K exp(−jθ) / (1 + √(s T½) + s T₁)", ""]);
        if let Some(Fit { model, misfit_db, misfit_degrees }) = self.fit {
            for (name, value, unit) in [
                ("gain K", model.gain, "Wb/A"),
                ("lag θ", model.lag.to_degrees(), "°"),
                ("half-order time T½", model.half_order_time, "s"),
                ("first-order time T₁", model.first_order_time, "s"),
                ("greatest misfit in gain", misfit_db, "dB"),
                ("greatest misfit in phase", misfit_degrees, "°"),
            ] {
                table.row([name.into(), Quantity::new(value, unit).into()]);
            }
        }
        table
    }

    pub fn chart(&self, name: &str) -> Chart {
        let title = match &self.response {
            Some(response) => format!("{name}: {}", response.transfer.title()),
            None => name.into(),
        };
        let mut chart = Chart::new(title, Axis::log("frequency", "Hz"));
        if let Some(response) = &self.response {
            let mut gain = self.panel(Axis::linear("gain", "dB"), &response.gain_db);
            let mut phase = self.panel(Axis::linear("phase", "°"), &response.phase_degrees);
            if let Some(Fit { model, .. }) = self.fit {
                let fine = self.fine_frequencies();
                let values: Vec<_> =
                    fine.iter().map(|&frequency| model.response(frequency)).collect();
                let line =
                    |values: Vec<f64>| Series::line("half-order fit", points(&fine, &values));
                gain = gain.series(line(gains(&values)));
                phase = phase.series(line(phases(&values)));
            }
            chart = chart.panel(gain).panel(phase);
        }
        let is_lossy = self.loss.iter().all(|&loss| loss > 0.0);
        let axis = if is_lossy { Axis::log("loss", "W") } else { Axis::linear("loss", "W") };
        chart.panel(self.panel(axis, &self.loss))
    }

    /// One of a value at each frequency.
    fn panel(&self, axis: Axis, values: &[f64]) -> Panel {
        let (label, style) = match self.fit {
            Some(_) => ("computed", Style::Markers),
            None if values.len() < FEWEST_FOR_A_LINE => ("", Style::Markers),
            None => ("", Style::Line),
        };
        Panel::new(axis).series(Series::new(label, style, points(&self.frequency, values)))
    }

    /// In equal ratios, over the span of those that were solved.
    fn fine_frequencies(&self) -> Vec<f64> {
        let (from, to) = (self.frequency[0], self.frequency[self.frequency.len() - 1]);
        let at = |k| from * (to / from).powf(f64::from(k) / f64::from(FITTED_PIECES));
        (0..=FITTED_PIECES).map(at).collect()
    }
}
