//! The errors of one run in time: those of its steps, and those of its mesh.
//!
//! The mesh is judged at some instants as a static field's is, by the matrix of one implicit step
//! as long as the field has taken to change.

use std::ops::Add;

use serde::Serialize;

use super::implicit::{Implicit, Stage};
use super::state::State;
use super::step::Step;
use crate::diagnostic::Result;
use crate::fem::{Estimate, Estimator, add_scaled, dot};
use crate::physics::adapt::{FLOOR, Goal};
use crate::physics::eddy::model::ADJOINT_TOLERANCE;
use crate::physics::magnetic::stress::Work;

/// Right after a step the skin is thinner than any mesh, so this share of the run is not judged.
const UNJUDGED: f64 = 2e-3;
/// The start is judged all the same once this share of the flux has soaked in.
const SOAKED_ENOUGH: f64 = 0.2;
/// The mesh is judged at least so many times.
const FEWEST_CHECKS: f64 = 8.0;
/// It is also judged each time that the count of steps has grown by one part in so many, but no
/// more often than every few steps.
const GROWTH_BETWEEN_CHECKS: usize = 8;
const FEWEST_STEPS_BETWEEN_CHECKS: usize = 3;

/// What follows a step.
#[derive(Clone, Copy, PartialEq)]
pub enum Sequel {
    /// Another under the same source.
    Step,
    /// A switching, or the end of the run.
    Switching,
}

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

impl Add for CurveErrors {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            current: self.current + other.current,
            flux_linkage: self.flux_linkage + other.flux_linkage,
            force: self.force + other.force,
        }
    }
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
    /// An estimate of the error that the steps have left in the state so far.
    drift: Vec<f64>,
    /// The greatest force, or a share of the greatest stresses if that is more.
    force_size: f64,
    duration: f64,
    estimator: Estimator,
    checks: Vec<Check>,
    steps_at_last_check: usize,
    time_of_last_check: f64,
    time_of_last_jump: f64,
}

impl Audit {
    pub fn new(equations: &Implicit, duration: f64) -> Self {
        let model = equations.model;
        Self {
            peaks: Peaks::default(),
            steps: 0,
            of_steps: CurveErrors::default(),
            drift: equations.zero_state(),
            force_size: 0.0,
            duration,
            estimator: Estimator::new(&model.space, &model.mass, &model.roughness),
            checks: Vec::new(),
            steps_at_last_check: 0,
            time_of_last_check: 0.0,
            time_of_last_jump: 0.0,
        }
    }

    /// Notes that the current has jumped.
    pub fn jumped(&mut self, time: f64) {
        self.time_of_last_jump = time;
    }

    /// Adds a step's error to those of the steps before it.
    pub fn add_step(&mut self, equations: &mut Implicit, step: &Step) -> Result<()> {
        self.steps += 1;
        self.drift = step.carry(equations, &self.drift)?;
        let errors = &mut self.of_steps;
        errors.current = errors.current.max(equations.current(&self.drift).abs());
        errors.flux_linkage = errors.flux_linkage.max(equations.linkage_change(&self.drift).abs());
        Ok(())
    }

    /// Takes the force's error in the state that a step has reached, and judges the mesh if that is
    /// due. `stage` is the step's last.
    pub fn review(
        &mut self,
        equations: &mut Implicit,
        state: &State,
        stage: Stage,
        work: Option<&Work>,
        sequel: Sequel,
    ) -> Result<()> {
        let force_derivative = work.map(|work| equations.model.extend(&work.derivative));
        if let Some((work, derivative)) = work.zip(force_derivative.as_ref()) {
            self.of_steps.force = self.of_steps.force.max(dot(derivative, &self.drift).abs());
            self.force_size = self.force_size.max(work.value.abs()).max(FLOOR * work.gross);
        }

        let age = stage.time - self.time_of_last_jump;
        let is_early = sequel == Sequel::Step && age < UNJUDGED * self.duration;
        let follows_jump = is_early && self.time_of_last_jump > 0.0;
        if state.instant.has_reached(self.duration) || (self.is_due(stage.time) && !follows_jump) {
            // The time in which the flux would soak in at its present rate.
            let soaking_time = self.peaks.soaked / state.instant.eddy_loss.sqrt();
            equations.prepare(age.min(soaking_time).max(stage.span))?;
            let check = self.check(equations, state, stage, force_derivative.as_deref())?;
            self.checks.push(Check { early: is_early.then_some(self.peaks.soaked), ..check });
            (self.steps_at_last_check, self.time_of_last_check) = (self.steps, stage.time);
        }
        Ok(())
    }

    fn is_due(&self, time: f64) -> bool {
        let interval = (self.steps / GROWTH_BETWEEN_CHECKS).max(FEWEST_STEPS_BETWEEN_CHECKS);
        self.steps >= self.steps_at_last_check + interval
            || time >= self.time_of_last_check + self.duration / FEWEST_CHECKS
    }

    /// By the matrix that was last factorised.
    fn check(
        &mut self,
        equations: &mut Implicit,
        state: &State,
        stage: Stage,
        force_derivative: Option<&[f64]>,
    ) -> Result<Check> {
        let matrix = equations.solver.matrix();
        self.estimator.update(matrix);
        let defect = self.estimator.defect(matrix, &equations.model.extend(&state.y))?;
        let stiffness = equations.inductance() + equations.opposition(stage);
        let mut force = None;
        if let Some(derivative) = force_derivative {
            let mut adjoint = equations.solver.solve(derivative, ADJOINT_TOLERANCE)?;
            // The circuit answers a change of linkage with a current.
            let reaction = dot(&adjoint, &equations.coupling) / stiffness;
            add_scaled(&mut adjoint, -reaction, &equations.sensitivity);
            force = Some(self.estimator.weigh(&defect, &adjoint));
        }
        let linkage = self.estimator.weigh(&defect, &equations.sensitivity);
        Ok(Check { linkage, stiffness, force, early: None })
    }

    /// Those that count.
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
            errors.force / self.force_size,
        ];
        shares.into_iter().filter(|share| share.is_finite()).fold(0.0, f64::max)
    }

    /// For the mesh.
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
            force.iter().for_each(|force| add("the force", force, self.force_size));
        }
        goals
    }
}
