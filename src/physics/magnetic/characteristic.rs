//! One position of an actuator at many currents: a row of its map.
//!
//! The currents share a mesh, which is refined whenever one of them needs it. Each solve starts
//! from the last, moved along its tangent.

use super::appraisal::Appraisal;
use super::energy::Energies;
use super::field::StaticField;
use super::model::{Model, has_other_sources};
use super::statics::unconverged;
use super::stress::Movement;
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{Sample, Site, dot};
use crate::mesh::TriangleId;
use crate::physics::adapt::{Accuracy, Goal, Refiner, Verdict};
use crate::problem::{CoilId, Motion, Placement, Problem};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct OperatingPoint {
    pub current: f64,
    pub coenergy: f64,
    pub flux_linkage: f64,
    pub flux_linkage_error: f64,
    /// The linkage that the current adds, over the current.
    pub inductance: f64,
    pub incremental_inductance: f64,
    /// Along the body's motion: a torque if it rotates.
    pub force: f64,
    pub force_error: f64,
    /// dF/di, which is also dpsi/dx.
    pub force_slope: f64,
}

#[derive(Clone, Debug)]
pub struct Characteristic {
    /// In the order of the currents.
    pub points: Vec<OperatingPoint>,
    pub converged: bool,
    pub warnings: Vec<Warning>,
}

pub fn characteristic(
    problem: &Problem,
    coil: CoilId,
    placement: Placement,
    currents: &[f64],
    tolerance: f64,
) -> Result<Characteristic> {
    let mut row = Row::new(problem, coil, placement, tolerance)?;
    // Outwards from zero: unsaturated corners are the most singular, so the mesh is made early.
    let mut sequence: Vec<usize> = (0..currents.len()).collect();
    sequence.sort_by(|&a, &b| {
        (currents[a] < 0.0)
            .cmp(&(currents[b] < 0.0))
            .then(currents[a].abs().total_cmp(&currents[b].abs()))
    });
    let mut points = vec![OperatingPoint::default(); currents.len()];
    for k in sequence {
        points[k] = row.solve(currents[k])?;
    }
    Ok(Characteristic { points, converged: row.converged, warnings: row.refiner.warnings })
}

struct Row<'p> {
    coil: CoilId,
    placement: Placement,
    refiner: Refiner,
    model: Model<'p>,
    field: StaticField,
    /// The derivative of the field by the current.
    sensitivity: Vec<f64>,
    /// The linkage at no current on the present mesh, once it has been needed.
    idle_linkage: Option<f64>,
    converged: bool,
}

impl<'p> Row<'p> {
    fn new(
        problem: &'p Problem,
        coil: CoilId,
        placement: Placement,
        tolerance: f64,
    ) -> Result<Self> {
        let refiner = Refiner::new(problem, Some(placement), Accuracy::adaptive(tolerance))?;
        let model =
            Model::new(problem, Some(placement), &refiner.mesh, refiner.order, &[placement.body])?;
        if !model.sources.per_ampere[coil].is_balanced() {
            let coil = &problem.coils[coil];
            return Err(Error::new(format!(
                "the coil `{}` has no finite inductance to map, as its current has no return",
                coil.name
            ))
            .at(&coil.span)
            .hint("name the regions in which the turns come back in `return`"));
        }
        let field = model.guess(None);
        Ok(Self {
            coil,
            placement,
            refiner,
            model,
            field,
            sensitivity: Vec::new(),
            idle_linkage: None,
            converged: true,
        })
    }

    fn solve(&mut self, current: f64) -> Result<OperatingPoint> {
        let last = std::mem::replace(&mut self.field.currents[self.coil], current);
        if last * current < 0.0 {
            self.field.potential.unknowns_mut().fill(0.0);
        } else {
            self.field.potential.add_scaled(current - last, &self.sensitivity);
        }
        let problem = self.model.problem;
        let mut point = loop {
            let (point, goals, settled) = self.appraise()?;
            let verdict = if settled {
                self.refiner.judge(&self.model.space, &self.model.roughness, &goals)?
            } else {
                Verdict::Missed(unconverged())
            };
            match verdict {
                Verdict::Met => break point,
                Verdict::Missed(reason) => {
                    self.fail(reason);
                    break point;
                }
                Verdict::Refined => {
                    self.model = Model::new(
                        problem,
                        Some(self.placement),
                        &self.refiner.mesh,
                        self.refiner.order,
                        &[self.placement.body],
                    )?;
                    self.field = self.model.guess(Some(&self.field));
                    self.idle_linkage = None;
                }
            }
        };

        let energies = Energies::of(problem, &self.field);
        point.coenergy = energies.coenergy();
        for warning in energies.extrapolations(problem) {
            if !self.refiner.warnings.contains(&warning) {
                self.refiner.warnings.push(warning);
            }
        }
        if current == 0.0 {
            self.idle_linkage = Some(point.flux_linkage);
        } else if !self.model.system.is_linear() {
            point.inductance = (point.flux_linkage - self.idle_linkage()?) / current;
        }
        Ok(point)
    }

    /// The figures on the present mesh, their goals, and whether Newton's method converged.
    fn appraise(&mut self) -> Result<(OperatingPoint, Vec<Goal>, bool)> {
        let (coil, field, problem) = (self.coil, &mut self.field, self.model.problem);
        let convergence = self.model.settle(field, self.refiner.newton_tolerance())?;
        let mut appraisal = Appraisal::new(&mut self.model, field, convergence)?;
        let linkage = appraisal.linkage(coil)?;

        let body = &problem.bodies[self.placement.body];
        let movement = match body.motion {
            Some(Motion::Slides(direction)) => Movement::Shift(direction),
            Some(Motion::Rotates) | None => Movement::TurnAbout(body.pivot),
        };
        let work = appraisal.work(0, movement);
        let adjoint = appraisal.adjoint(&work.derivative)?;
        let estimate = appraisal.weigh(&adjoint, dot(&adjoint, &work.derivative));
        let per_ampere = |triangle: TriangleId, site: &Site, _: Sample| {
            let in_coil =
                field.densities.coil_in(field.mesh().triangles[triangle].region) == Some(coil);
            in_coil.then(|| field.densities.parts(&field.medium, triangle, site.point).1)
        };
        // Stationary in the adjoint and the sensitivity, so their errors enter only as a product.
        let model = &appraisal.model;
        let force_slope = dot(&work.derivative, &linkage.sensitivity)
            + dot(&adjoint, &model.sources.per_ampere[coil].load)
            - dot(&adjoint, &model.system.solver.matrix().times(&linkage.sensitivity))
            + appraisal.stress(&model.shrouds[0].1).lorentz_work(movement, &per_ampere);

        let point = OperatingPoint {
            current: field.currents[coil],
            coenergy: 0.0,
            flux_linkage: linkage.value,
            flux_linkage_error: linkage.goal.estimate.total,
            inductance: linkage.incremental_inductance,
            incremental_inductance: linkage.incremental_inductance,
            force: work.value,
            force_error: estimate.total,
            force_slope,
        };
        let mut goals = vec![Goal::new(
            format!("the force on `{}`", body.name),
            estimate,
            work.value,
            work.gross,
        )];
        if point.current == 0.0 || has_other_sources(problem, &field.currents, Some(coil)) {
            goals.push(appraisal.inductance_goal(coil, &linkage)?);
        }
        goals.push(linkage.goal);
        self.sensitivity = linkage.sensitivity;
        Ok((point, goals.into_iter().map(Goal::without_ambition).collect(), convergence.converged))
    }

    fn idle_linkage(&mut self) -> Result<f64> {
        if !has_other_sources(self.model.problem, &self.field.currents, Some(self.coil)) {
            return Ok(0.0);
        }
        if let Some(known) = self.idle_linkage {
            return Ok(known);
        }
        let (linkage, convergence) =
            self.model.idle_linkage(&self.field, self.coil, self.refiner.newton_tolerance())?;
        if !convergence.converged {
            self.fail(unconverged());
        }
        Ok(*self.idle_linkage.insert(linkage))
    }

    /// One reason stands for the whole row.
    fn fail(&mut self, reason: Warning) {
        if std::mem::replace(&mut self.converged, false) {
            self.refiner.warnings.push(reason);
        }
    }
}
