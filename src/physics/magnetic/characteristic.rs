//! One position of an actuator at many currents: a row of its map.
//!
//! The currents share a mesh, which is refined whenever one of them needs it. The march takes long
//! strides, each starting along the last one's tangent, and then fills in the currents between.
//! There interpolation all but gives the field, so that Newton's method has little left to do.

use std::sync::Arc;

use super::appraisal::Appraisal;
use super::energy::Energies;
use super::field::StaticField;
use super::model::{Model, has_other_sources};
use super::statics::unconverged;
use super::stress::Movement;
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{Convergence, Defect, Sample, Site, Space, add_scaled, dot};
use crate::mesh::TriangleId;
use crate::physics::adapt::{Accuracy, Goal, Refiner, Verdict};
use crate::problem::{CoilId, Motion, Placement, Problem};

/// A stride passes at most so many currents, and multiplies the current by at most so much.
const LONGEST_STRIDE: usize = 5;
const MOST_GROWTH: f64 = 2.0;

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
    let mut points = vec![OperatingPoint::default(); currents.len()];
    // Outwards from zero: unsaturated corners are the most singular, so the mesh is made early.
    let mut sequence: Vec<usize> = (0..currents.len()).collect();
    sequence.sort_by(|&a, &b| currents[a].abs().total_cmp(&currents[b].abs()));
    let (positive, negative): (Vec<usize>, Vec<usize>) =
        sequence.iter().partition(|&&k| currents[k] >= 0.0);
    for mut rest in [&positive[..], &negative[..]] {
        row.field.potential.unknowns_mut().fill(0.0);
        let mut behind: Option<Foothold> = None;
        while !rest.is_empty() {
            let reach = behind.as_ref().map_or(0.0, |behind| MOST_GROWTH * behind.current.abs());
            let within =
                rest.iter().take(LONGEST_STRIDE).take_while(|&&k| currents[k].abs() <= reach);
            let (stride, beyond) = rest.split_at(within.count().max(1));
            let mut ahead = None;
            for &k in stride.iter().rev() {
                let (point, foothold) = row.solve(currents[k], behind.as_ref(), ahead.as_ref())?;
                points[k] = point;
                ahead.get_or_insert(foothold);
            }
            (behind, rest) = (ahead, beyond);
        }
    }
    Ok(Characteristic { points, converged: row.converged, warnings: row.refiner.warnings })
}

/// What a solved current leaves for others to start from.
struct Foothold {
    space: Arc<Space>,
    current: f64,
    unknowns: Vec<f64>,
    /// The derivative of the unknowns by the current.
    sensitivity: Vec<f64>,
    /// The force's adjoint and the defect. Between two footholds they serve as they are, since
    /// they only weigh errors.
    adjoint: Vec<f64>,
    defect: Vec<f64>,
}

impl Foothold {
    /// Hermite's cubic for the field and its derivative, and straight lines for the rest.
    fn between(&self, other: &Self, current: f64) -> Self {
        let width = other.current - self.current;
        let t = (current - self.current) / width;
        let s = 1.0 - t;
        let blend = |terms: &[(f64, &Vec<f64>)]| {
            let mut sum = vec![0.0; self.unknowns.len()];
            terms.iter().for_each(|(weight, vector)| add_scaled(&mut sum, *weight, vector));
            sum
        };
        let hermite = |[a, b, c, d]: [f64; 4]| {
            blend(&[
                (a, &self.unknowns),
                (b, &other.unknowns),
                (c, &self.sensitivity),
                (d, &other.sensitivity),
            ])
        };
        let rise = 6.0 * s * t / width;
        Self {
            space: Arc::clone(&self.space),
            current,
            unknowns: hermite([
                s * s * (1.0 + 2.0 * t),
                t * t * (1.0 + 2.0 * s),
                width * s * s * t,
                -width * s * t * t,
            ]),
            sensitivity: hermite([-rise, rise, s * (1.0 - 3.0 * t), t * (1.0 - 3.0 * s)]),
            adjoint: blend(&[(s, &self.adjoint), (t, &other.adjoint)]),
            defect: blend(&[(s, &self.defect), (t, &other.defect)]),
        }
    }
}

struct Row<'p> {
    coil: CoilId,
    placement: Placement,
    refiner: Refiner,
    model: Model<'p>,
    field: StaticField,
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
        Ok(Self { coil, placement, refiner, model, field, idle_linkage: None, converged: true })
    }

    fn solve(
        &mut self,
        current: f64,
        behind: Option<&Foothold>,
        ahead: Option<&Foothold>,
    ) -> Result<(OperatingPoint, Foothold)> {
        let [behind, ahead] = [behind, ahead]
            .map(|known| known.filter(|known| Arc::ptr_eq(&known.space, &self.model.space)));
        let ends = behind.zip(ahead).filter(|(behind, ahead)| behind.current != ahead.current);
        let mut guess = ends.map(|(behind, ahead)| behind.between(ahead, current));
        if let Some(start) = guess.as_ref().or(behind).or(ahead) {
            self.field.potential.unknowns_mut().copy_from_slice(&start.unknowns);
            self.field.potential.add_scaled(current - start.current, &start.sensitivity);
        }
        self.field.currents[self.coil] = current;

        let problem = self.model.problem;
        let (mut point, foothold) = loop {
            let convergence =
                self.model.settle(&mut self.field, self.refiner.newton_tolerance())?;
            let (point, foothold, goals) = self.appraise(convergence, guess.take())?;
            let verdict = if !convergence.converged {
                Verdict::Missed(unconverged())
            } else if !self.converged {
                // The row has failed already, and each further current would grow its mesh in vain.
                Verdict::Met
            } else {
                self.refiner.judge(&self.model.space, &self.model.roughness, &goals)?
            };
            match verdict {
                Verdict::Met => break (point, foothold),
                Verdict::Missed(reason) => {
                    self.fail(reason);
                    break (point, foothold);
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
        energies.extrapolations(problem).for_each(|warning| self.warn(warning));
        if !has_other_sources(problem, &self.field.currents, Some(self.coil)) {
            point.inductance =
                if current == 0.0 { point.inductance } else { point.flux_linkage / current };
        } else if self.model.needs_secant(&self.field, self.coil, point.incremental_inductance) {
            let idle = self.idle_linkage.map_or_else(|| self.close_linkage(0.0), Ok)?;
            self.idle_linkage = Some(idle);
            point.inductance = (self.close_linkage(current)? - idle) / current;
        }
        Ok((point, foothold))
    }

    /// The figures of the settled field, and their goals.
    fn appraise(
        &mut self,
        convergence: Convergence,
        guess: Option<Foothold>,
    ) -> Result<(OperatingPoint, Foothold, Vec<Goal>)> {
        let (coil, field, problem) = (self.coil, &self.field, self.model.problem);
        let model = &mut self.model;
        let mut appraisal = match &guess {
            Some(guess) => {
                Appraisal { model, field, convergence, defect: Some(Defect(guess.defect.clone())) }
            }
            None => Appraisal::new(model, field, convergence)?,
        };
        let linkage =
            appraisal.linkage(coil, guess.as_ref().map(|guess| &guess.sensitivity[..]))?;

        let body = &problem.bodies[self.placement.body];
        let movement = match body.motion {
            Some(Motion::Slides(direction)) => Movement::Shift(direction),
            Some(Motion::Rotates) | None => Movement::TurnAbout(body.pivot),
        };
        let work = appraisal.work(0, movement);
        let adjoint =
            guess.map_or_else(|| appraisal.adjoint(&work.derivative), |guess| Ok(guess.adjoint))?;
        let estimate = appraisal.weigh(&adjoint, dot(&adjoint, &work.derivative));
        let per_ampere = |triangle: TriangleId, site: &Site, _: Sample| {
            let in_coil =
                field.densities.coil_in(field.mesh().triangles[triangle].region) == Some(coil);
            in_coil.then(|| field.densities.parts(&field.medium, triangle, site.point).1)
        };
        let force_slope = linkage.slope_of(&work.derivative, &adjoint)
            + appraisal.stress(&appraisal.model.shrouds[0].1).lorentz_work(movement, &per_ampere);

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
        let foothold = Foothold {
            space: Arc::clone(&field.potential.space),
            current: point.current,
            unknowns: field.potential.unknowns().to_vec(),
            sensitivity: linkage.sensitivity,
            adjoint,
            defect: appraisal.defect.map(|defect| defect.0).unwrap_or_default(),
        };
        Ok((point, foothold, goals.into_iter().map(Goal::without_ambition).collect()))
    }

    fn close_linkage(&mut self, current: f64) -> Result<f64> {
        let (linkage, converged) = self.model.close_linkage(&self.field, self.coil, current)?;
        if !converged {
            self.fail(unconverged());
        }
        Ok(linkage)
    }

    fn fail(&mut self, reason: Warning) {
        self.converged = false;
        self.warn(reason);
    }

    fn warn(&mut self, warning: Warning) {
        if !self.refiner.warnings.contains(&warning) {
            self.refiner.warnings.push(warning);
        }
    }
}
