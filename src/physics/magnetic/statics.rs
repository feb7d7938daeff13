//! One static field, to the tolerance.

use super::appraisal::Appraisal;
use super::cross_check::force_checks;
use super::field::StaticField;
use super::figures::figures;
use super::model::{CloseLinkage, Model, has_other_sources};
use super::solution::{CoilFigures, Solution};
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{Convergence, Order};
use crate::physics::adapt::{Accuracy, Goal, Meshing, Refiner, Verdict};
use crate::problem::{BodyId, CoilId, Placement, Problem};

/// Up to this size a fixed mesh is solved again at the next order, to measure its errors. Beyond
/// it the estimates have to do, which for a coarse order overstate them.
const MOST_UNKNOWNS_TO_SOLVE_TWICE: usize = 100_000;
/// Newton's tolerance, for a field that is only to start from.
const ROUGH_TOLERANCE: f64 = 0.02;

#[derive(Clone, Copy, Debug)]
pub struct StaticOptions {
    pub accuracy: Accuracy,
    pub placement: Option<Placement>,
    /// Whether to give each force by two more methods.
    pub check_forces: bool,
}

impl StaticOptions {
    pub fn new(problem: &Problem) -> Self {
        Self {
            accuracy: Accuracy::adaptive(problem.tolerance),
            placement: None,
            check_forces: false,
        }
    }
}

/// Missing the tolerance is no error: the solution says so.
pub fn solve(problem: &Problem, options: StaticOptions) -> Result<Solution> {
    let StaticOptions { accuracy, placement, check_forces } = options;
    let mut refiner = Refiner::new(problem, placement, accuracy)?;
    let (mut earlier, mut most_steps) = (None, 0);
    let (mut round, missed) = loop {
        let mut round =
            Round::solve(problem, placement, &refiner, refiner.order, earlier.as_ref())?;
        most_steps = most_steps.max(round.convergence.steps);
        if accuracy.meshing != Meshing::Adaptive {
            round.measure_against_next_order(&refiner)?;
        }
        // The errors of a field that is not solved say nothing about where to refine.
        if !round.solution.settled {
            break (round, Some(unconverged()));
        }
        match refiner.judge(&round.model.space, &round.model.roughness, &round.goals)? {
            Verdict::Refined => earlier = Some(round.solution.field),
            Verdict::Met => break (round, None),
            Verdict::Missed(reason) => break (round, Some(reason)),
        }
    };

    if check_forces {
        round.check_forces()?;
    }
    round.take_secant_inductances()?;
    let mut solution = round.solution;
    solution.converged = solution.settled && missed.is_none();
    solution.mesh.newton_steps = most_steps;
    let first = problem.warnings.iter().cloned().chain(refiner.warnings).chain(missed);
    solution.warnings.splice(0..0, first);
    Ok(solution)
}

pub(super) fn unconverged() -> Warning {
    Error::new("Newton's method did not converge, so the figures are not to be trusted")
        .hint("look for a kink or a nearly flat stretch in a B-H table")
        .into()
}

/// The solve on one mesh.
struct Round<'p> {
    model: Model<'p>,
    convergence: Convergence,
    solution: Solution,
    goals: Vec<Goal>,
}

impl<'p> Round<'p> {
    fn solve(
        problem: &'p Problem,
        placement: Option<Placement>,
        refiner: &Refiner,
        order: Order,
        earlier: Option<&StaticField>,
    ) -> Result<Self> {
        let bodies: Vec<BodyId> = problem.bodies.indices().collect();
        let mut model = Model::new(problem, placement, &refiner.mesh, order, &bodies)?;
        let rough = (earlier.is_none() && order > Order::LINEAR && !model.system.is_linear())
            .then(|| rough_field(&model))
            .transpose()?;
        let mut field = model.guess(earlier.or(rough.as_ref()));
        let convergence = model.settle(&mut field, refiner.newton_tolerance())?;
        let mut appraisal = Appraisal::new(&mut model, &field, convergence)?;
        let solution = figures(&mut appraisal)?;
        let goals = appraisal.goals;
        Ok(Self { model, convergence, solution, goals })
    }

    /// Takes the errors from a solve at the next order, if there is one and it is affordable.
    /// Linear elements have no other estimate.
    fn measure_against_next_order(&mut self, refiner: &Refiner) -> Result<()> {
        let Model { problem, placement, ref space, .. } = self.model;
        let affordable =
            space.unknowns() <= MOST_UNKNOWNS_TO_SOLVE_TWICE || space.order == Order::LINEAR;
        let Some(next) = Order::new(space.order.degree() + 1).filter(|_| affordable) else {
            return Ok(());
        };
        let finer = Self::solve(problem, placement, refiner, next, Some(&self.solution.field))?;
        self.solution.measure_against(&finer.solution);
        let pairs = self.goals.drain(..).zip(finer.goals);
        self.goals = pairs.map(|(own, finer)| own.measured_against(finer)).collect();
        Ok(())
    }

    fn check_forces(&mut self) -> Result<()> {
        for shroud in &self.model.shrouds {
            let name = &self.model.problem.bodies[shroud.body].name;
            if let Some(body) = self.solution.bodies.get_mut(name) {
                body.checks = Some(force_checks(&self.model, &self.solution.field, shroud)?);
            }
        }
        Ok(())
    }

    /// In saturating iron among other sources, the linkage that a coil's own current adds takes a
    /// solve without that current.
    fn take_secant_inductances(&mut self) -> Result<()> {
        let Solution { field, coils, settled, warnings, .. } = &mut self.solution;
        let problem = self.model.problem;
        for (id, coil) in problem.coils.iter_enumerated() {
            let Some(figures) = coils.get_mut(&coil.name) else { continue };
            let Some(incremental) = figures.inductance else { continue };
            if !has_other_sources(problem, &field.currents, Some(id))
                || !self.model.needs_secant(figures.current, incremental, self.convergence)
            {
                continue;
            }
            let driven = self.model.close_linkage(field, id, figures.current)?;
            let idle = self.model.close_linkage(field, id, 0.0)?;
            let inductance = (driven.value - idle.value) / figures.current;
            let growth = (inductance / incremental).max(1.0);
            figures.inductance = Some(inductance);
            let at_idle = idle_error(&mut self.model, id, &idle, figures)?;
            figures.inductance_error =
                figures.inductance_error.map(|error| at_idle.max(error * growth));
            if *settled && !(driven.convergence.converged && idle.convergence.converged) {
                *settled = false;
                warnings.push(unconverged());
            }
        }
        Ok(())
    }
}

/// What the field without a coil's current, for which the mesh was not refined, may add to the error
/// of its inductance. For a large current that is the error of the two linkages. For a small one
/// those cancel, down to the error of the incremental inductance.
fn idle_error(
    model: &mut Model,
    coil: CoilId,
    idle: &CloseLinkage,
    driven: &CoilFigures,
) -> Result<f64> {
    let mut appraisal = Appraisal::new(model, &idle.field, idle.convergence)?;
    let linkage = appraisal.linkage(coil, None)?;
    let of_linkages =
        (linkage.error + driven.flux_linkage_error.unwrap_or(0.0)) / driven.current.abs();
    let of_slope = appraisal.inductance_goal(coil, &linkage)?.estimate.total
        + appraisal.saturation_estimate(&linkage)?.total;
    Ok(of_linkages.min(of_slope))
}

/// Newton's first steps only find where the iron saturates, which linear elements do cheaply.
fn rough_field(fine: &Model) -> Result<StaticField> {
    let mut model = Model::new(fine.problem, fine.placement, &fine.space.mesh, Order::LINEAR, &[])?;
    let mut field = model.guess(None);
    model.settle(&mut field, ROUGH_TOLERANCE)?;
    Ok(field)
}
