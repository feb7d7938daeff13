//! One static field, to the tolerance.

use super::appraisal::Appraisal;
use super::cross_check::force_checks;
use super::field::StaticField;
use super::figures::figures;
use super::model::{Model, has_other_sources};
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::Order;
use crate::physics::adapt::{Accuracy, Goal, Meshing, Refiner, Verdict};
use crate::physics::solution::Solution;
use crate::problem::{BodyId, Placement, Problem};

/// Up to this size a fixed mesh is solved again at the next order, to measure its errors. Beyond
/// it the estimates have to do, which for a coarse order overstate them.
const MOST_UNKNOWNS_TO_SOLVE_TWICE: usize = 100_000;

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

pub fn solve(problem: &Problem, options: StaticOptions) -> Result<Solution> {
    let mut refiner = Refiner::new(problem, options.placement, options.accuracy)?;
    let (mut earlier, mut most_steps) = (None, 0);
    loop {
        let (mut model, mut solution, mut goals) =
            solve_on(problem, options, &refiner, refiner.order, earlier.as_ref())?;
        most_steps = most_steps.max(solution.mesh.newton_steps);
        let affordable = model.space.unknowns() <= MOST_UNKNOWNS_TO_SOLVE_TWICE
            || refiner.order == Order::LINEAR;
        if options.accuracy.meshing != Meshing::Adaptive
            && let Some(next) = Order::new(refiner.order.degree() + 1).filter(|_| affordable)
        {
            let (_, finer, finer_goals) =
                solve_on(problem, options, &refiner, next, Some(&solution.field))?;
            solution.measure_against(&finer);
            goals = goals
                .into_iter()
                .zip(finer_goals)
                .map(|(own, finer)| own.measured_against(finer))
                .collect();
        }
        // The errors of a field that is not solved say nothing about where to refine.
        let verdict = if solution.converged {
            refiner.judge(&model.space, &model.roughness, &goals)?
        } else {
            Verdict::Missed(unconverged())
        };
        match verdict {
            Verdict::Refined => {
                earlier = Some(solution.field);
                continue;
            }
            Verdict::Met => {}
            Verdict::Missed(reason) => {
                solution.converged = false;
                solution.warnings.insert(0, reason);
            }
        }

        if options.check_forces {
            for (body, shroud) in &model.shrouds {
                let checks = force_checks(&model, &solution.field, shroud)?;
                solution
                    .bodies
                    .entry(problem.bodies[*body].name.clone())
                    .and_modify(|body| body.checks = Some(checks));
            }
        }
        mend_inductances(&mut model, &mut solution)?;
        solution.mesh.newton_steps = most_steps;
        solution.warnings.splice(0..0, problem.warnings.iter().cloned().chain(refiner.warnings));
        return Ok(solution);
    }
}

pub(super) fn unconverged() -> Warning {
    Error::new("Newton's method did not converge, so the figures are not to be trusted")
        .hint("look for a kink or a nearly flat stretch in a B-H table")
        .into()
}

fn solve_on<'p>(
    problem: &'p Problem,
    options: StaticOptions,
    refiner: &Refiner,
    order: Order,
    earlier: Option<&StaticField>,
) -> Result<(Model<'p>, Solution, Vec<Goal>)> {
    let bodies: Vec<BodyId> = problem.bodies.indices().collect();
    let mut model = Model::new(problem, options.placement, &refiner.mesh, order, &bodies)?;
    let rough = (earlier.is_none() && order > Order::LINEAR && !model.system.is_linear())
        .then(|| rough_field(problem, options, refiner))
        .transpose()?;
    let mut field = model.guess(earlier.or(rough.as_ref()));
    let convergence = model.settle(&mut field, refiner.newton_tolerance())?;
    let (solution, goals) = figures(Appraisal::new(&mut model, &field, convergence)?)?;
    Ok((model, solution, goals))
}

/// Newton's first steps only find where the iron saturates, which linear elements do cheaply.
fn rough_field(
    problem: &Problem,
    options: StaticOptions,
    refiner: &Refiner,
) -> Result<StaticField> {
    let mut model = Model::new(problem, options.placement, &refiner.mesh, Order::LINEAR, &[])?;
    let mut field = model.guess(None);
    model.settle(&mut field, 0.02)?;
    Ok(field)
}

/// In saturating iron among other sources, the linkage that a coil's own current adds takes a
/// solve without that current.
fn mend_inductances(model: &mut Model, solution: &mut Solution) -> Result<()> {
    let Solution { field, coils, converged, warnings, .. } = solution;
    for (id, coil) in model.problem.coils.iter_enumerated() {
        let Some(figures) =
            coils.get_mut(&coil.name).filter(|figures| figures.inductance.is_some())
        else {
            continue;
        };
        if has_other_sources(model.problem, &field.currents, Some(id))
            && figures
                .inductance
                .is_some_and(|incremental| model.needs_secant(field, id, incremental))
        {
            let driven = model.close_linkage(field, id, figures.current)?;
            let idle = model.close_linkage(field, id, 0.0)?;
            let inductance = (driven.0 - idle.0) / figures.current;
            figures.inductance_error = figures
                .inductance_error
                .zip(figures.inductance)
                .map(|(error, incremental)| error * (inductance / incremental).max(1.0));
            figures.inductance = Some(inductance);
            if !(driven.1 && idle.1) {
                *converged = false;
                warnings.push(unconverged());
            }
        }
    }
    Ok(())
}
