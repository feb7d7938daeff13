//! The errors of one run in time: those of its steps, and those of its mesh.
//!
//! The mesh is judged at some instants as a static field's is, by the matrix of one implicit step
//! as long as the field has taken to change.

use serde::Serialize;

use super::implicit::{Implicit, Stage};
use super::model::EddyModel;
use super::stepper::State;
use crate::diagnostic::Result;
use crate::fem::{Estimate, Estimator, add_scaled, dot};
use crate::physics::adapt::Goal;
use crate::physics::magnetic::stress::Work;

/// Right after a step the skin is thinner than any mesh, so this share of the run is not judged.
const UNJUDGED: f64 = 2e-3;
/// The start is judged all the same once this share of the flux has soaked in.
const SOAKED_ENOUGH: f64 = 0.2;
/// The mesh is judged at least so many times.
const FEWEST_CHECKS: f64 = 8.0;
const ADJOINT_TOLERANCE: f64 = 0.02;

/// The greatest sizes that a run reaches.
#[derive(Clone, Copy, Debug, Default)]
pub struct Peaks {
    pub current: f64,
    pub linkage: f64,
    /// The change of the potential in the conductors, in the norm of M.
    pub soaked: f64,
    pub energy: f64,
}

impl Peaks {
    pub fn covering(self, other: Self) -> Self {
        Self {
            current: self.current.max(other.current),
            linkage: self.linkage.max(other.linkage),
            soaked: self.soaked.max(other.soaked),
            energy: self.energy.max(other.energy),
        }
    }
}

/// The greatest estimated error of each curve of a run, in SI.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct CurveErrors {
    /// A.
    pub current: f64,
    /// Wb.
    pub flux_linkage: f64,
    /// N, or N m.
    pub force: f64,
}

/// What the mesh's error does at one instant.
struct Check {
    /// To the linkage at a given current.
    linkage: Estimate,
    /// The error of linkage that makes one ampere of error in the current.
    stiffness: f64,
    force: Option<Estimate>,
    /// If it is right after the start, the flux that had soaked in by then.
    early: Option<f64>,
}

pub struct Audit {
    pub peaks: Peaks,
    pub steps: usize,
    /// What the steps have left.
    pub of_steps: CurveErrors,
    /// The greatest force, and the greatest that it would be if no stresses cancelled.
    force: [f64; 2],
    duration: f64,
    estimator: Estimator,
    checks: Vec<Check>,
    /// The count of steps and the time at the last check.
    checked: (usize, f64),
    last_jump: f64,
}

impl Audit {
    pub fn new(model: &EddyModel, duration: f64) -> Self {
        Self {
            peaks: Peaks::default(),
            steps: 0,
            of_steps: CurveErrors::default(),
            force: [0.0; 2],
            duration,
            estimator: Estimator::new(&model.space, &model.mass, &model.roughness),
            checks: Vec::new(),
            checked: (0, 0.0),
            last_jump: 0.0,
        }
    }

    pub fn jumped(&mut self, time: f64) {
        self.last_jump = time;
    }

    /// Notes a step that has been taken, and the error `drift` that all the steps have left.
    pub(super) fn step(
        &mut self,
        equations: &mut Implicit,
        state: &State,
        stage: Stage,
        drift: &[f64],
        work: Option<&Work>,
        is_last: bool,
    ) -> Result<()> {
        let (model, time, errors) = (equations.model, stage.time, &mut self.of_steps);
        self.steps += 1;
        errors.current = errors.current.max(equations.current(drift).abs());
        errors.flux_linkage = errors.flux_linkage.max(equations.linkage_change(drift).abs());
        let derivative = work.map(|work| model.extend(&work.derivative));
        if let Some((work, derivative)) = work.zip(derivative.as_ref()) {
            errors.force = errors.force.max(dot(derivative, drift).abs());
            self.force = [self.force[0].max(work.value.abs()), self.force[1].max(work.gross)];
        }

        let age = time - self.last_jump;
        let is_due = self.steps >= self.checked.0 + (self.steps / 8).max(3)
            || time >= self.checked.1 + self.duration / FEWEST_CHECKS;
        let is_early = !is_last && age < UNJUDGED * self.duration;
        if time < self.duration && (!is_due || is_early && self.last_jump > 0.0) {
            return Ok(());
        }
        self.checked = (self.steps, time);
        equations
            .prepare(age.min(self.peaks.soaked / state.instant.eddy_loss.sqrt()).max(stage.span))?;
        self.estimator.update(equations.solver.matrix());
        let defect = self.estimator.defect(equations.solver.matrix(), &model.extend(&state.y))?;
        let stiffness = equations.inductance() + equations.opposition(stage);
        let force = derivative.map(|derivative| -> Result<Estimate> {
            let mut adjoint = equations.solver.solve(&derivative, ADJOINT_TOLERANCE)?;
            let reaction = dot(&adjoint, &equations.coupling) / stiffness;
            add_scaled(&mut adjoint, -reaction, &equations.sensitivity);
            Ok(self.estimator.weigh(&defect, &adjoint))
        });
        let force = force.transpose()?;
        let linkage = self.estimator.weigh(&defect, &equations.sensitivity);
        self.checks.push(Check {
            linkage,
            stiffness,
            force,
            early: is_early.then_some(self.peaks.soaked),
        });
        Ok(())
    }

    fn checks(&self) -> impl Iterator<Item = &Check> {
        let enough = SOAKED_ENOUGH * self.peaks.soaked;
        self.checks.iter().filter(move |check| check.early.is_none_or(|soaked| soaked >= enough))
    }

    /// What the mesh has left.
    pub fn of_mesh(&self) -> CurveErrors {
        let worst = |error: fn(&Check) -> f64| self.checks().map(error).fold(0.0, f64::max);
        CurveErrors {
            current: worst(|check| check.linkage.total / check.stiffness),
            flux_linkage: worst(|check| check.linkage.total),
            force: worst(|check| check.force.as_ref().map_or(0.0, |force| force.total)),
        }
    }

    /// The worst of some errors, each over its curve's peak.
    pub fn relative(&self, errors: CurveErrors) -> f64 {
        let shares = [
            errors.current / self.peaks.current,
            errors.flux_linkage / self.peaks.linkage,
            errors.force / self.force_size(),
        ];
        shares.into_iter().filter(|share| share.is_finite()).fold(0.0, f64::max)
    }

    /// A force that is small only by cancellation is held to a share of the stresses.
    fn force_size(&self) -> f64 {
        self.force[0].max(0.03 * self.force[1])
    }

    pub fn goals(&self) -> Vec<Goal> {
        let mut goals = Vec::new();
        let mut add = |name: &str, estimate: &Estimate, size: f64| {
            if size.is_normal() {
                goals.push(Goal::new(name.into(), estimate.clone(), size, 0.0));
            }
        };
        for Check { linkage, stiffness, force, .. } in self.checks() {
            add("the flux linkage", linkage, self.peaks.linkage);
            add("the current", linkage, self.peaks.current * stiffness);
            force.iter().for_each(|force| add("the force", force, self.force_size()));
        }
        goals
    }
}
