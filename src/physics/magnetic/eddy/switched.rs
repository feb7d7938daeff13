//! A field that is switched in time, to the tolerance.
//!
//! The whole run is repeated: with long steps while the mesh is refined, then with steps as short
//! as the last run's error shows that they must be.

use std::sync::Arc;

use serde::Serialize;

use super::audit::CurveErrors;
use super::model::EddyModel;
use super::stepper::{Control, Stepper};
use crate::diagnostic::{Error, Result, Warning};
use crate::physics::adapt::{Accuracy, Refiner, Verdict};
use crate::physics::magnetic::energy::Energies;
use crate::physics::magnetic::medium::MagneticMedium;
use crate::physics::solution::MeshFigures;
use crate::problem::{CoilId, Placement, Problem};

/// The share of the tolerance that is the mesh's.
const MESH_SHARE: f64 = 0.65;
/// A pilot run shows the peaks, and where the mesh is too coarse.
const PILOT: Control = Control { tolerance: 3e-3, fewest: 8.0, peaks: None };
/// The fewest steps of the run that is reported, so that its curves can be plotted.
const FEWEST_STEPS: f64 = 40.0;
/// One refinement usually mends a mesh whose error is within so many tolerances.
const NEARLY_FINE: f64 = 4.0;
const MOST_TIGHTENINGS: usize = 3;

/// One coil in a circuit, with everything held in place.
pub struct HeldRun<'a> {
    pub coil: CoilId,
    /// Of the body whose force is wanted.
    pub placement: Option<Placement>,
    pub duration: f64,
    /// Of the whole loop.
    pub resistance: f64,
    pub initial_current: f64,
    /// The voltage of a capacitor at time zero.
    pub capacitor: f64,
    /// Roughly the greatest current to come, from the coil's inductance.
    pub likely_current: &'a dyn Fn(f64) -> f64,
}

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

/// `march` takes a stepper through the whole duration. It returns its record, and the share of the
/// energy by which the balance is out. The last record is returned.
pub fn follow<T>(
    problem: &Problem,
    run: &HeldRun,
    mut march: impl FnMut(&mut Stepper) -> Result<(T, f64)>,
) -> Result<(T, Fidelity)> {
    let tolerance = problem.tolerance;
    let mut refiner =
        Refiner::new(problem, run.placement, Accuracy::adaptive(MESH_SHARE * tolerance))?;
    let (mut control, mut tightenings, mut missed) = (PILOT, 0, None);
    loop {
        let medium = MagneticMedium::new(problem, run.placement, Arc::clone(&refiner.mesh))?;
        let model = EddyModel::new(problem, run.placement, medium, refiner.order)?;
        let (mut stepper, raised) = Stepper::new(&model, run, control)?;
        let (record, imbalance) = march(&mut stepper)?;

        let audit = &stepper.audit;
        let (of_mesh, of_steps) = (audit.of_mesh(), audit.of_steps);
        let errors = CurveErrors {
            current: of_mesh.current + of_steps.current,
            flux_linkage: of_mesh.flux_linkage + of_steps.flux_linkage,
            force: of_mesh.force + of_steps.force,
        };
        let is_pilot = control.fewest < FEWEST_STEPS;
        let met = audit.relative(errors).max(imbalance) <= tolerance;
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
                control.tolerance *= (0.6 / excess).powf(1.5).clamp(1e-4, 1.0);
                control.fewest = FEWEST_STEPS;
                tightenings += usize::from(!is_pilot && !refined);
            }
            continue;
        }

        let shortfall = (!met).then(|| {
            missed.unwrap_or_else(|| {
                let error = audit.relative(errors).max(imbalance);
                Warning::new(format!(
                    "the run has an estimated error of {error:.1e}, over the tolerance of {tolerance:e}: shorter steps no longer help"
                ))
            })
        });
        let strongest = stepper.equations.field(&stepper.strongest);
        let warnings = (shortfall.into_iter().chain(refiner.warnings).chain(raised))
            .chain(model.conductors.warnings.iter().cloned())
            .chain(Energies::of(problem, &strongest).extrapolations(problem))
            .chain(caveats(problem, run.coil))
            .collect();
        let mesh = MeshFigures::of(&model.space, stepper.equations.most_steps);
        return Ok((
            record,
            Fidelity { errors, mesh, steps: audit.steps, converged: met, warnings },
        ));
    }
}

/// What the problem says that has a meaning only at one frequency.
fn caveats(problem: &Problem, driven: CoilId) -> Vec<Warning> {
    let mut warnings: Vec<Warning> = Vec::new();
    for material in problem.regions.indices().map(|region| problem.material_of(region)) {
        let name = &material.name;
        if material.loss_angle != [0.0; 2] {
            warnings
                .push(Warning::new(format!("the `loss_angle` of `{name}` has no effect in time")));
        }
        if material.sheets.is_some_and(|sheets| sheets.thickness * material.conductivity > 0.0) {
            warnings.push(Warning::new(format!(
                "the eddy currents within each sheet of `{name}` are left out in time"
            )));
        }
    }
    for (_, coil) in
        problem.coils.iter_enumerated().filter(|(id, coil)| *id != driven && coil.voltage.is_some())
    {
        let message = format!(
            "the coil `{}` keeps its `current`: its `voltage` has no effect in time",
            coil.name
        );
        let hint = "for a shorted turn, draw a conductor that is in no coil";
        warnings.push(Error::new(message).at(&coil.span).hint(hint).into());
    }
    let mut distinct = Vec::new();
    for warning in warnings {
        if !distinct.contains(&warning) {
            distinct.push(warning);
        }
    }
    distinct
}
