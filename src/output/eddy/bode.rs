//! A response over frequency: its table, its chart and its JSON.

use std::f64::consts::{LN_10, TAU};

use num_complex::Complex64;
use serde::Serialize;

use crate::diagnostic::{Error, Result, Warning};
use crate::formulas::half_order::{Fit, HalfOrder};
use crate::output::chart::{Axis, Chart, Panel, Points, Series, Style, points};
use crate::output::number::Quantity;
use crate::output::statics::force_components;
use crate::output::table::{Cell, Table};
use crate::physics::eddy::AcSolution;
use crate::problem::{Problem, Symmetry};

/// What a response is of: the flux of `output` per ampere in the coil `input`.
#[derive(Clone, Debug, Serialize)]
pub struct Transfer {
    pub input: String,
    pub output: String,
    /// Whether `output` is a path, rather than a coil.
    pub is_path: bool,
}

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

/// The gains in dB, and the phases in degrees, each within half a turn of the last.
pub fn gains_and_phases(values: &[Complex64]) -> [Vec<f64>; 2] {
    let phases = values.iter().scan(0.0, |last: &mut f64, value| {
        *last = value.arg() + TAU * ((*last - value.arg()) / TAU).round();
        Some(last.to_degrees())
    });
    [values.iter().map(|value| 20.0 * value.norm().log10()).collect(), phases.collect()]
}

impl Bode {
    pub fn new(points: Vec<AcSolution>, transfer: Option<Transfer>) -> Result<Self> {
        let response = transfer.map(|transfer| -> Result<Response> {
            let (value, value_error): (Vec<_>, _) =
                points.iter().map(|point| transfer.at(point)).collect::<Result<_>>()?;
            let [gain_db, phase_degrees] = gains_and_phases(&value);
            Ok(Response { transfer, value, value_error, gain_db, phase_degrees })
        });
        let mut warnings: Vec<Warning> = Vec::new();
        for point in &points {
            for warning in &point.warnings {
                if points.len() > 1 && !points.iter().all(|other| other.warnings.contains(warning))
                {
                    warnings.push(Warning::new(format!(
                        "at {}, {warning}",
                        Quantity::new(point.frequency, "Hz")
                    )));
                } else if !warnings.contains(warning) {
                    warnings.push(warning.clone());
                }
            }
        }
        Ok(Self {
            frequency: points.iter().map(|point| point.frequency).collect(),
            loss: points.iter().map(|point| point.loss).collect(),
            response: response.transpose()?,
            fit: None,
            converged: points.iter().all(|point| point.converged),
            points,
            warnings,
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
                add(&format!("torque on {name}"), "N·m", &|_, point| {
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
        let title = self
            .response
            .as_ref()
            .map_or(name.into(), |response| format!("{name}: {}", response.transfer.title()));
        let mut chart = Chart::new(title, Axis::log("frequency", "Hz"));
        let style = if self.fit.is_some() || self.frequency.len() < 8 {
            Style::Markers
        } else {
            Style::Line
        };
        let computed = |values: &[f64]| {
            Series::new(
                if self.fit.is_some() { "computed" } else { "" },
                style,
                points(&self.frequency, values),
            )
        };
        if let Some(response) = &self.response {
            let fitted = self
                .fit
                .map(|fit| curves(&self.frequency, |frequency| fit.model.response(frequency)));
            for (k, (axis, values)) in bode_axes()
                .into_iter()
                .zip([&response.gain_db, &response.phase_degrees])
                .enumerate()
            {
                let mut panel = Panel::new(axis).series(computed(values));
                if let Some(fitted) = &fitted {
                    panel = panel.series(Series::line("half-order fit", fitted[k].clone()));
                }
                chart = chart.panel(panel);
            }
        }
        let lossy = self.loss.iter().all(|&loss| loss > 0.0);
        let axis = if lossy { Axis::log("loss", "W") } else { Axis::linear("loss", "W") };
        chart.panel(Panel::new(axis).series(computed(&self.loss)))
    }
}

pub fn bode_axes() -> [Axis; 2] {
    [Axis::linear("gain", "dB"), Axis::linear("phase", "°")]
}

/// The gain and the phase of a model, finely, over the span of some rising frequencies.
pub fn curves(frequencies: &[f64], model: impl Fn(f64) -> Complex64) -> [Points; 2] {
    let (from, to) = (frequencies[0], frequencies[frequencies.len() - 1]);
    let fine: Vec<f64> = (0..=100).map(|k| from * (to / from).powf(f64::from(k) / 100.0)).collect();
    let values: Vec<Complex64> = fine.iter().map(|&frequency| model(frequency)).collect();
    gains_and_phases(&values).map(|values| points(&fine, &values))
}
