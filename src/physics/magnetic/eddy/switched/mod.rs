//! A field that is switched in time, to the tolerance.
//!
//! The whole run is repeated: with long steps while the mesh is refined, then with steps as short
//! as the last run's error shows that they must be.

mod audit;
mod implicit;
mod state;
mod step;
mod stepper;

use std::sync::Arc;

use serde::Serialize;

use super::model::EddyModel;
use crate::diagnostic::{Error, Result, Warning};
use crate::physics::adapt::{Accuracy, Refiner, Verdict};
use crate::physics::magnetic::energy::Energies;
use crate::physics::magnetic::medium::MagneticMedium;
use crate::physics::solution::MeshFigures;
use crate::problem::{CoilId, Problem};
use audit::CurveErrors;
pub use audit::Sequel;
pub use state::Instant;
pub use step::Step;
use stepper::Control;
pub use stepper::{HeldRun, Observation, Stepper};

/// The share of the tolerance that is the mesh's.
const MESH_SHARE: f64 = 0.65;
/// A pilot run shows the peaks, and where the mesh is too coarse.
const PILOT: Control = Control { tolerance: 3e-3, fewest: 8.0, peaks: None };
/// The fewest steps of the run that is reported, so that its curves can be plotted.
const FEWEST_STEPS: f64 = 40.0;
/// One refinement usually mends a mesh whose error is within so many tolerances.
const NEARLY_FINE: f64 = 4.0;
/// The steps aim at this share of the error that they are allowed.
const AIM: f64 = 0.6;
const MOST_TIGHTENINGS: usize = 3;

/// How far a run of the field in time can be trusted.
#[derive(Clone, Debug, Serialize)]
pub struct Fidelity {
    /// From the mesh and the steps together.
    pub errors: CurveErrors,
    /// The last mesh.
    pub mesh: MeshFigures,
    /// The steps in time on that mesh.
    pub steps: usize,
    /// Whether the errors and the energy balance met the tolerance.
    #[serde(skip)]
    pub converged: bool,
    /// What the user should know of the run.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
}

/// What comes of taking a stepper through the whole duration.
pub struct Run<T> {
    pub record: T,
    /// The share of the energy by which the balance is out.
    pub imbalance: f64,
}

/// Calls `march` for each run, and returns the last one's record.
pub fn follow<T>(
    problem: &Problem,
    run: &HeldRun,
    mut march: impl FnMut(&mut Stepper) -> Result<Run<T>>,
) -> Result<(T, Fidelity)> {
    let tolerance = problem.tolerance;
    let mut refiner =
        Refiner::new(problem, run.placement, Accuracy::adaptive(MESH_SHARE * tolerance))?;
    let (mut control, mut tightenings, mut missed) = (PILOT, 0, None);
    loop {
        let medium = MagneticMedium::new(problem, run.placement, Arc::clone(&refiner.mesh))?;
        let mut model = EddyModel::new(problem, run.placement, medium, refiner.order)?;
        let shroud = run.placement.map(|placed| model.shroud(placed.body)).transpose()?;
        let mut stepper = Stepper::new(&model, shroud, run, control)?;
        let Run { record, imbalance } = march(&mut stepper)?;

        let audit = &stepper.audit;
        let (of_mesh, of_steps) = (audit.of_mesh(), audit.of_steps);
        let errors = of_mesh + of_steps;
        let error = audit.relative(errors).max(imbalance);
        let (is_pilot, met) = (control.fewest < FEWEST_STEPS, error <= tolerance);
        let mut refined = false;
        if (is_pilot || !met) && missed.is_none() {
            match refiner.judge(&model.space, &model.roughness, &audit.goals())? {
                Verdict::Refined => refined = true,
                Verdict::Met => {}
                Verdict::Missed(reason) => missed = Some(reason),
            }
        }
        let allowed = (1.0 - MESH_SHARE) * tolerance;
        let excess = (audit.relative(of_steps) / allowed).max(imbalance / tolerance);
        let may_tighten = !met && excess > 1.0 && tightenings < MOST_TIGHTENINGS;
        if is_pilot || refined || may_tighten {
            control.peaks = Some(audit.peaks);
            if !refined || audit.relative(of_mesh) < NEARLY_FINE * tolerance {
                // The error of a run goes as that of one step to the power 2/3.
                control.tolerance *= (AIM / excess).powf(1.5).clamp(1e-4, 1.0);
                control.fewest = FEWEST_STEPS;
                tightenings += usize::from(!is_pilot && !refined);
            }
            continue;
        }

        let mut warnings = Vec::new();
        if !met {
            warnings.push(missed.unwrap_or_else(|| {
                Warning::new(format!(
                    "the run has an estimated error of {error:.1e}, over the tolerance of {tolerance:e}: shorter steps no longer help"
                ))
            }));
        }
        warnings.extend(refiner.warnings);
        warnings.extend(stepper.warnings.iter().chain(&model.conductors.warnings).cloned());
        let strongest = stepper.equations.field(&stepper.strongest);
        warnings.extend(Energies::of(problem, &strongest).extrapolations(problem));
        warnings.extend(caveats(problem, run.coil));
        let mesh = MeshFigures::of(&model.space, stepper.equations.most_steps);
        let fidelity = Fidelity { errors, mesh, steps: audit.steps, converged: met, warnings };
        return Ok((record, fidelity));
    }
}

/// What the problem says that has a meaning only at one frequency.
fn caveats(problem: &Problem, driven: CoilId) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for (id, material) in problem.materials.iter_enumerated() {
        if problem.regions.iter().all(|region| region.material != id) {
            continue;
        }
        let name = &material.name;
        if material.loss_angle != [0.0; 2] {
            let message = format!("the `loss_angle` of `{name}` has no effect in time");
            warnings.push(Warning::new(message));
        }
        if material.sheets.is_some_and(|sheets| sheets.thickness * material.conductivity > 0.0) {
            let message =
                format!("the eddy currents within each sheet of `{name}` are left out in time");
            warnings.push(Warning::new(message));
        }
    }
    for (id, coil) in problem.coils.iter_enumerated() {
        if id != driven && coil.voltage.is_some() {
            let message = format!(
                "the coil `{}` keeps its `current`: its `voltage` has no effect in time",
                coil.name
            );
            let hint = "for a shorted turn, draw a conductor that is in no coil";
            warnings.push(Error::new(message).at(&coil.span).hint(hint).into());
        }
    }
    warnings
}
