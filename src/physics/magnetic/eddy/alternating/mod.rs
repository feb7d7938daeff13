//! One alternating field to the tolerance, and many: (K + j omega M) x = f + sum of c i.

mod bias;
mod circuits;
mod figures;
mod harmonic;
mod phasor_field;
mod reluctivity;
mod skin;
mod solution;
#[cfg(test)]
pub mod tests;

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;

use super::model::EddyModel;
use crate::diagnostic::{Error, Result, Warning};
use crate::physics::adapt::{Accuracy, Refiner, Verdict};
use crate::physics::magnetic::medium::MagneticMedium;
use crate::physics::magnetic::statics::unconverged;
use crate::problem::{CoilId, DEFAULT_TOLERANCE, EPSILON_0, MU_0, Placement, Problem};
use bias::{Bias, saturating_region};
use figures::figures;
use harmonic::Harmonic;
pub use phasor_field::PhasorField;
use reluctivity::Reluctivity;
pub use solution::{AcProbe, AcSolution};

const J: Complex64 = Complex64::I;
/// The linear solves' tolerance, over the figures'. Small figures need the margin.
const SOLVE_MARGIN: f64 = 1e-3;
/// Rounding keeps a solve from doing better.
const FINEST_SOLVE: f64 = 1e-11;
/// A field is quasi-static while the wavelength is this many times the drawing's size.
const LEAST_WAVELENGTH: f64 = 20.0;

#[derive(Clone, Debug, Default)]
pub struct AcOptions {
    pub placement: Option<Placement>,
    /// Steady currents, about whose field saturating iron is linearised.
    pub bias: Vec<(CoilId, f64)>,
}

/// Solves at a frequency above zero, in Hz.
pub fn solve(problem: &Problem, frequency: f64, options: &AcOptions) -> Result<AcSolution> {
    let (omega, placement) = (TAU * frequency, options.placement);
    let tolerance = (SOLVE_MARGIN * problem.tolerance.min(DEFAULT_TOLERANCE)).max(FINEST_SOLVE);
    let mut refiner = Refiner::new(problem, placement, Accuracy::adaptive(problem.tolerance))?;
    let mut bias = Bias::new(problem, &options.bias);
    loop {
        let bias_goal = bias.as_mut().map(|bias| bias.settle(placement, &refiner)).transpose()?;
        let medium = MagneticMedium::alternating(problem, placement, Arc::clone(&refiner.mesh))?;
        let mut model = EddyModel::new(problem, placement, medium.clone(), refiner.order)?;
        let shrouds =
            problem.bodies.indices().map(|body| model.shroud(body)).collect::<Result<_>>()?;
        let about = bias.as_ref().and_then(|bias| bias.field.clone());
        let reluctivity = Reluctivity::new(problem, placement, medium, about, omega);
        let harmonic = Harmonic::solve(&model, reluctivity, omega, tolerance)?;
        let (mut solution, mut goals) = figures(&harmonic, shrouds, frequency)?;
        goals.extend(bias_goal);

        let verdict = if bias.as_ref().is_none_or(|bias| bias.converged) {
            refiner.judge(&model.space, &model.roughness, &goals)?
        } else {
            Verdict::Missed(unconverged())
        };
        match verdict {
            Verdict::Refined => continue,
            Verdict::Met => {}
            Verdict::Missed(reason) => {
                solution.converged = false;
                solution.warnings.insert(0, reason);
            }
        }
        let warnings = &mut solution.warnings;
        warnings.splice(0..0, problem.warnings.iter().cloned().chain(refiner.warnings));
        if harmonic.norm == 0.0 {
            let idle = Error::new("nothing drives an alternating field, so it is zero");
            warnings.push(idle.hint("give a coil a `current` or a `voltage`").into());
        }
        warnings.extend(linearisation(problem, options, bias.as_ref()));
        warnings.extend(caveats(problem, frequency));
        warnings.extend(bias.iter().flat_map(Bias::extrapolations));
        solution.field = Some(harmonic.field);
        return Ok(solution);
    }
}

/// Solves each frequency on a mesh of its own, in parallel, and calls `done` after each.
pub fn sweep(
    problem: &Problem,
    frequencies: &[f64],
    options: &AcOptions,
    done: impl Fn() + Sync,
) -> Result<Vec<AcSolution>> {
    let one = |&frequency: &f64| {
        let solution = solve(problem, frequency, options);
        done();
        Ok(AcSolution { field: None, ..solution? })
    };
    // Gathered first, so that the error reported does not depend on the threads.
    let all: Vec<Result<AcSolution>> = frequencies.par_iter().with_max_len(1).map(one).collect();
    all.into_iter().collect()
}

/// Says what saturating iron is linearised about, unless the user has.
fn linearisation(problem: &Problem, options: &AcOptions, bias: Option<&Bias>) -> Option<Warning> {
    let is_asked_for = !options.bias.is_empty();
    let Some(region) = saturating_region(problem) else {
        return is_asked_for.then(|| Warning::new("the bias has no effect, as nothing saturates"));
    };
    let about = if bias.is_some() { "the magnets' field" } else { "zero field" };
    let message = format!("saturating iron, as in `{}`, is linearised about {about}", region.name);
    let hint = "the figures hold for small currents; `--bias` adds a steady one, and `permea transient --method field` follows saturation";
    (!is_asked_for).then(|| Error::new(message).hint(hint).into())
}

/// What makes the figures mean something else than they seem to.
fn caveats(problem: &Problem, frequency: f64) -> Vec<Warning> {
    let mut warnings: Vec<Warning> = Vec::new();
    for coil in &problem.coils {
        let is_stranded = coil.windings.iter().all(|winding| !winding.solid);
        if is_stranded && coil.voltage.is_some() && coil.resistance.is_none() {
            let message = format!(
                "the coil `{}` has a voltage but no `resistance`, so that is taken as zero",
                coil.name
            );
            warnings.push(Error::new(message).at(&coil.span).into());
        }
    }
    let wavelength = 1.0 / (frequency * (MU_0 * EPSILON_0).sqrt());
    if wavelength < LEAST_WAVELENGTH * problem.drawing.bounds().diagonal() {
        warnings.push(Warning::new(
            "the drawing is not small against the wavelength, but waves and capacitance are left out",
        ));
    }
    warnings
}
