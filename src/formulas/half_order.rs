//! Fitting Fukata's half-order model to a frequency response.

use std::f64::consts::{LN_10, TAU};

use num_complex::Complex64;

use super::domain::{NOT_NEGATIVE, check, show};
use crate::{Error, Result};

/// gain · exp(−j lag) / (1 + √(s half_order_time) + s first_order_time).
///
/// This is Fukata's (10) for a real permeability, multiplied out as far as the first power of s.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct HalfOrder {
    /// The static magnitude, in the unit of the response.
    pub gain: f64,
    /// In radians. It is near π for a response of the opposite sign.
    pub lag: f64,
    /// In seconds, from the eddy currents.
    pub half_order_time: f64,
    /// In seconds, from the eddy currents together with leakage.
    pub first_order_time: f64,
}

/// A fitted model, and its largest deviations from the samples.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Fit {
    pub model: HalfOrder,
    pub misfit_db: f64,
    pub misfit_degrees: f64,
}

impl HalfOrder {
    /// The response at a frequency in Hz.
    pub fn response(&self, frequency: f64) -> Complex64 {
        Complex64::from_polar(self.gain, -self.lag)
            / denominator(frequency, self.half_order_time, self.first_order_time)
    }

    /// Fits pairs of frequency and response by least squares in the complex logarithm, so that
    /// every sample counts alike, and a neper of gain as much as a radian of phase.
    pub fn fit(samples: &[(f64, Complex64)]) -> Result<Fit> {
        let (lowest, highest) = band(samples)?;
        // A time far outside the band would act as none, or could not be told from the gain.
        let times = [1e-10 / highest, 1e4 / lowest];
        let cost = |half, first| best_gain(samples, half, first).1;
        let best_half = |first| minimise(times, |half| cost(half, first));
        let first_order_time = minimise(times, |first| cost(best_half(first), first));
        let half_order_time = best_half(first_order_time);
        let (gain, phase) = best_gain(samples, half_order_time, first_order_time).0.to_polar();
        let model = Self { gain, lag: -phase, half_order_time, first_order_time };

        let errors = samples.iter().map(|&(f, response)| model.response(f).fdiv(response).ln());
        let largest = |part: fn(Complex64) -> f64| errors.clone().map(part).fold(0.0, f64::max);
        Ok(Fit {
            model,
            misfit_db: largest(|error| error.re.abs()) * 20.0 / LN_10,
            misfit_degrees: largest(|error| error.im.abs()).to_degrees(),
        })
    }
}

fn denominator(frequency: f64, half_order_time: f64, first_order_time: f64) -> Complex64 {
    let omega = TAU * frequency;
    let root = (omega * half_order_time / 2.0).sqrt();
    Complex64::new(1.0 + root, root + omega * first_order_time)
}

/// The lowest and highest frequencies above zero, of samples that can be fitted.
fn band(samples: &[(f64, Complex64)]) -> Result<(f64, f64)> {
    for &(frequency, response) in samples {
        check("frequency", frequency, NOT_NEGATIVE)?;
        if !response.norm().is_normal() {
            return Err(Error::new(format!(
                "expected a finite response other than zero, found {response} at {} Hz",
                show(frequency)
            )));
        }
    }
    let mut frequencies: Vec<f64> = samples.iter().map(|s| s.0).filter(|&f| f > 0.0).collect();
    frequencies.sort_by(f64::total_cmp);
    frequencies.dedup();
    match frequencies[..] {
        // Two samples would be met exactly by four parameters, whatever the response.
        [lowest, _, .., highest] => Ok((lowest, highest)),
        _ => Err(Error::new(format!(
            "expected at least 3 frequencies above zero to fit, found {}",
            frequencies.len()
        ))),
    }
}

/// The best complex gain for given times, and the sum of squares that remains.
fn best_gain(samples: &[(f64, Complex64)], half: f64, first: f64) -> (Complex64, f64) {
    let gain = |&(f, response): &(f64, Complex64)| response * denominator(f, half, first);
    // Relative to one sample, the phases stay clear of the logarithm's cut.
    let reference = gain(&samples[0]);
    let inverse = reference.finv();
    let logs: Vec<Complex64> = samples.iter().map(|sample| (gain(sample) * inverse).ln()).collect();
    let mean = logs.iter().sum::<Complex64>() / logs.len() as f64;
    (reference * mean.exp(), logs.iter().map(|log| (log - mean).norm_sqr()).sum())
}

/// The time, zero or within the range, of least cost: a scan by decades, then golden sections.
fn minimise(range: [f64; 2], cost: impl Fn(f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let probe = |decade: f64| (decade, cost(10f64.powf(decade)));
    let [from, to] = range.map(|time| time.log10().clamp(-30.0, 30.0).round() as i32);
    let better = |a: (f64, f64), b: (f64, f64)| if b.1 < a.1 { b } else { a };
    let mut best = (from + 1..=to).map(f64::from).map(probe).fold(probe(from.into()), better);
    let (mut low, mut high) = (best.0 - 1.0, best.0 + 1.0);
    while high - low > 1e-7 {
        let far = if high - best.0 > best.0 - low { high } else { low };
        let trial = probe(best.0 + GOLDEN * (far - best.0));
        let loser = if trial.1 < best.1 { std::mem::replace(&mut best, trial) } else { trial };
        *(if loser.0 < best.0 { &mut low } else { &mut high }) = loser.0;
    }
    if cost(0.0) <= best.1 { 0.0 } else { 10f64.powf(best.0) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formulas::{SolidCore, assert_close};
    use crate::problem::MU_0;

    fn sample(response: impl Fn(f64) -> Complex64) -> Vec<(f64, Complex64)> {
        (0..=6).map(|k| 10f64.powf(f64::from(k) / 2.0)).map(|f| (f, response(f))).collect()
    }

    #[test]
    fn recovers_a_model_of_either_sign() {
        for (lag, half_order_time, first_order_time) in [(0.1, 2e-4, 3e-5), (-3.1, 0.5, 1e-2)] {
            let exact = HalfOrder { gain: 1e-4, lag, half_order_time, first_order_time };
            let Fit { model, misfit_db, misfit_degrees } =
                HalfOrder::fit(&sample(|f| exact.response(f))).unwrap();
            assert_close(model.gain, exact.gain, 1e-5);
            assert_close(model.lag, lag, 1e-5);
            assert_close(model.half_order_time, half_order_time, 1e-5);
            assert_close(model.first_order_time, first_order_time, 1e-5);
            assert!(misfit_db < 1e-4 && misfit_degrees < 1e-4);
        }
    }

    #[test]
    fn finds_the_coefficients_of_fukatas_circuit() {
        let magnet = SolidCore { loss_angle: 0.0, ..SolidCore::PAPER };
        let magnet = magnet.without_fringing().without_leakage();
        let model =
            HalfOrder::fit(&sample(|f| magnet.response(f).unwrap().complex())).unwrap().model;
        // By (11): r0 is 190 mm / 5000 of iron over 2 mm of air, and b' is 340/37 mm.
        let tau = MU_0 * 5000.0 * 1e7 * (0.17f64 / 37.0).powi(2);
        assert_close(model.half_order_time, (0.019f64 / 1.019).powi(2) * tau, 1e-5);
        assert!(model.first_order_time < 1e-9 && model.lag.abs() < 1e-6);
    }

    #[test]
    fn reports_the_misfit_of_what_it_cannot_follow() {
        // The model cannot rise or lead, so the best is a constant, midway in gain and in phase.
        let step = Complex64::from_polar(10f64.powf(0.1), 5f64.to_radians());
        let fit = HalfOrder::fit(&[(1.0, step.inv()), (10.0, Complex64::ONE), (100.0, step)]);
        let Fit { model, misfit_db, misfit_degrees } = fit.unwrap();
        assert_close(misfit_db, 2.0, 1e-9);
        assert_close(misfit_degrees, 5.0, 1e-9);
        assert_eq!((model.half_order_time, model.first_order_time), (0.0, 0.0));
    }

    #[test]
    fn refuses_too_few_or_empty_samples() {
        let message = |samples: &[_]| HalfOrder::fit(samples).unwrap_err().message().to_owned();
        assert!(message(&[]).contains("found 0"));
        assert!(message(&[(1.0, Complex64::ONE); 5]).contains("found 1"));
        assert!(message(&sample(|_| Complex64::ZERO)).contains("other than zero"));
        assert!(message(&sample(|_| f64::NAN.into())).contains("NaN"));
    }
}
