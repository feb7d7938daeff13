//! One alternating field to the tolerance, and many.

use std::f64::consts::TAU;
use std::sync::Arc;

use index_vec::IndexVec;
use num_complex::Complex64;
use rayon::prelude::*;

use super::figures::figures;
use super::harmonic::Harmonic;
use super::model::EddyModel;
use super::reluctivity::Reluctivity;
use super::solution::AcSolution;
use crate::diagnostic::{Error, Result, Warning};
use crate::physics::adapt::{Accuracy, Goal, Refiner, Verdict};
use crate::physics::magnetic::appraisal::Appraisal;
use crate::physics::magnetic::energy::Energies;
use crate::physics::magnetic::field::StaticField;
use crate::physics::magnetic::medium::MagneticMedium;
use crate::physics::magnetic::model::{Model, has_other_sources};
use crate::physics::magnetic::statics::unconverged;
use crate::problem::{CoilId, Condition, EPSILON_0, MU_0, Placement, Problem};

/// The linear solves' tolerance, over the figures'. Small figures need the margin.
const SOLVE_MARGIN: f64 = 1e-3;

#[derive(Clone, Debug, Default)]
pub struct AcOptions {
    pub placement: Option<Placement>,
    /// Steady currents, about whose field saturating iron is linearised.
    pub bias: Vec<(CoilId, f64)>,
}

/// Solves at a frequency above zero, in Hz.
pub fn solve(problem: &Problem, frequency: f64, options: &AcOptions) -> Result<AcSolution> {
    let (omega, placement) = (TAU * frequency, options.placement);
    let mut refiner = Refiner::new(problem, placement, Accuracy::adaptive(problem.tolerance))?;
    let mut bias = Bias::new(problem, options);
    loop {
        let bias_goal = bias.as_mut().map(|bias| bias.settle(placement, &refiner)).transpose()?;
        let medium = MagneticMedium::alternating(problem, placement, Arc::clone(&refiner.mesh))?;
        let model = EddyModel::new(problem, placement, medium.clone(), refiner.order)?;
        let about = bias.as_ref().and_then(|bias| bias.field.clone());
        let reluctivity = Reluctivity::new(problem, placement, medium, about, omega);
        let tolerance = (SOLVE_MARGIN * problem.tolerance.min(1e-3)).max(1e-11);
        let harmonic = Harmonic::solve(&model, reluctivity, omega, tolerance)?;
        let (mut solution, mut goals) = figures(&harmonic, frequency)?;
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
        solution.warnings.splice(0..0, problem.warnings.iter().cloned().chain(refiner.warnings));
        if harmonic.norm == 0.0 {
            let idle = Error::new("nothing drives an alternating field, so it is zero");
            solution.warnings.push(idle.hint("give a coil a `current` or a `voltage`").into());
        }
        solution.warnings.extend(caveats(problem, options, frequency));
        if let Some(Bias { problem, field: Some(field), .. }) = &bias {
            solution.warnings.extend(Energies::of(problem, field).extrapolations(problem));
        }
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

/// The static field of the magnets and the bias currents.
struct Bias {
    problem: Problem,
    field: Option<StaticField>,
    converged: bool,
}

impl Bias {
    /// `None` if there is no such field, or nothing for it to saturate.
    fn new(problem: &Problem, options: &AcOptions) -> Option<Self> {
        saturating_region(problem)?;
        let mut problem = problem.clone();
        problem.coils.iter_mut().for_each(|coil| coil.current = Complex64::ZERO);
        for &(coil, current) in &options.bias {
            problem.coils[coil].current = current.into();
        }
        // These sources alternate.
        problem.regions.iter_mut().for_each(|region| region.current_density = Complex64::ZERO);
        problem.point_conditions.iter_mut().for_each(|held| held.potential = Complex64::ZERO);
        for boundary in &mut problem.boundaries {
            match &mut boundary.condition {
                Condition::Prescribed(potential) => *potential = Default::default(),
                Condition::Mixed { c1, .. } => *c1 = Complex64::ZERO,
                _ => {}
            }
        }
        let currents: IndexVec<CoilId, f64> =
            problem.coils.iter().map(|coil| coil.current.re).collect();
        has_other_sources(&problem, &currents, None).then_some(Self {
            problem,
            field: None,
            converged: true,
        })
    }

    /// Solves on the refiner's mesh. Returns the goal that makes that mesh fit this field too.
    fn settle(&mut self, placement: Option<Placement>, refiner: &Refiner) -> Result<Goal> {
        let mut model = Model::new(&self.problem, placement, &refiner.mesh, refiner.order, &[])?;
        let mut field = model.guess(self.field.as_ref());
        // The slope of a B-H curve is sensitive to the field, so that is solved closely.
        let convergence = model.settle(&mut field, 0.1 * refiner.newton_tolerance())?;
        let estimate = Appraisal::new(&mut model, &field, convergence)?.coenergy_estimate();
        let coenergy = Energies::of(&self.problem, &field).coenergy();
        (self.field, self.converged) = (Some(field), convergence.converged);
        Ok(Goal::new("the bias field".into(), estimate, coenergy, 0.0))
    }
}

fn saturating_region(problem: &Problem) -> Option<&crate::problem::Region> {
    problem
        .regions
        .iter()
        .find(|region| problem.materials[region.material].permeability.curve().is_some())
}

/// What makes the figures mean something else than they seem to.
fn caveats(problem: &Problem, options: &AcOptions, frequency: f64) -> Vec<Warning> {
    let mut warnings: Vec<Warning> = Vec::new();
    match (saturating_region(problem), options.bias.is_empty()) {
        (Some(region), true) => {
            let about = if Bias::new(problem, options).is_some() {
                "the magnets' field"
            } else {
                "zero field"
            };
            let message =
                format!("saturating iron, as in `{}`, is linearised about {about}", region.name);
            let hint = "the figures hold for small currents; `--bias` adds a steady one, and `permea transient --method field` follows saturation";
            warnings.push(Error::new(message).hint(hint).into());
        }
        (None, false) => {
            warnings.push(Warning::new("the bias has no effect, as nothing saturates"))
        }
        _ => {}
    }
    for coil in
        problem.coils.iter().filter(|coil| coil.windings.iter().all(|winding| !winding.solid))
    {
        if coil.voltage.is_some() && coil.resistance.is_none() {
            let message = format!(
                "the coil `{}` has a voltage but no `resistance`, so that is taken as zero",
                coil.name
            );
            warnings.push(Error::new(message).at(&coil.span).into());
        }
    }
    let wavelength = 1.0 / (frequency * (MU_0 * EPSILON_0).sqrt());
    if wavelength < 20.0 * problem.drawing.bounds().diagonal() {
        warnings.push(Warning::new("the drawing is not small against the wavelength, but waves and capacitance are left out"));
    }
    warnings
}
