//! One position of an actuator at many currents: a row of its map.
//!
//! The currents share a mesh, which is refined whenever one of them needs it. The march takes long
//! strides, each starting along the last one's tangent, and then fills in the currents between.
//! There interpolation all but gives the field, so that Newton's method has little left to do.

use std::sync::Arc;

use super::appraisal::{Appraisal, Linkage};
use super::coenergy::{OUTER_RADIUS, system_coenergy};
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

/// The figures at one current, in SI.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct OperatingPoint {
    pub current: f64,
    /// That of the whole system, whose slopes are the linkage and the force.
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

/// With no placement the coil is solved by itself, and the force is zero.
pub fn characteristic(
    problem: &Problem,
    coil: CoilId,
    placement: Option<Placement>,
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
        let mut behind: Option<Start> = None;
        while !rest.is_empty() {
            let reach = behind.as_ref().map_or(0.0, |behind| MOST_GROWTH * behind.current.abs());
            let within =
                rest.iter().take(LONGEST_STRIDE).take_while(|&&k| currents[k].abs() <= reach);
            let (stride, beyond) = rest.split_at(within.count().max(1));
            // The far end first, and then back towards the last one.
            let mut ahead = None;
            for &k in stride.iter().rev() {
                let solved = row.solve(currents[k], behind.as_ref(), ahead.as_ref())?;
                points[k] = solved.point;
                ahead.get_or_insert(solved.start);
            }
            (behind, rest) = (ahead, beyond);
        }
    }
    Ok(Characteristic { points, converged: row.converged, warnings: row.refiner.warnings })
}

/// What a solved current leaves for others to start from.
struct Start {
    space: Arc<Space>,
    current: f64,
    unknowns: Vec<f64>,
    /// The derivative of the unknowns by the current.
    sensitivity: Vec<f64>,
    /// The force's adjoint and the defect. Between two solved currents they serve as they are,
    /// since they only weigh errors.
    adjoint: Vec<f64>,
    defect: Vec<f64>,
}

impl Start {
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

struct Solved {
    point: OperatingPoint,
    start: Start,
    convergence: Convergence,
}

/// The state of the march.
struct Row<'p> {
    coil: CoilId,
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
        placement: Option<Placement>,
        tolerance: f64,
    ) -> Result<Self> {
        let mut refiner = Refiner::new(problem, placement, Accuracy::adaptive(tolerance))?;
        let model = model_on(&refiner, problem, placement)?;
        if !model.sources.per_ampere[coil].is_balanced() {
            let coil = &problem.coils[coil];
            return Err(Error::new(format!(
                "the coil `{}` has no finite inductance to map, as its current has no return",
                coil.name
            ))
            .at(&coil.span)
            .hint("name the regions in which the turns come back in `return`"));
        }
        refiner.warnings.extend(model.shrouds.iter().filter_map(|shroud| shroud.caveat(problem)));
        let field = model.guess(None);
        Ok(Self { coil, refiner, model, field, idle_linkage: None, converged: true })
    }

    /// `behind` and `ahead` are solved currents on either side.
    fn solve(
        &mut self,
        current: f64,
        behind: Option<&Start>,
        ahead: Option<&Start>,
    ) -> Result<Solved> {
        let [behind, ahead] = [behind, ahead]
            .map(|known| known.filter(|known| Arc::ptr_eq(&known.space, &self.model.space)));
        let ends = behind.zip(ahead).filter(|(behind, ahead)| behind.current != ahead.current);
        let guess = ends.map(|(behind, ahead)| behind.between(ahead, current));
        if let Some(start) = guess.as_ref().or(behind).or(ahead) {
            self.field.potential.unknowns_mut().copy_from_slice(&start.unknowns);
            self.field.potential.add_scaled(current - start.current, &start.sensitivity);
        }
        self.field.currents[self.coil] = current;

        let mut solved = self.solve_to_tolerance(guess)?;
        solved.point.coenergy = self.coenergy();
        solved.point.inductance = self.inductance(&solved)?;
        Ok(solved)
    }

    fn solve_to_tolerance(&mut self, mut guess: Option<Start>) -> Result<Solved> {
        loop {
            let convergence =
                self.model.settle(&mut self.field, self.refiner.newton_tolerance())?;
            let (solved, goals) = self.appraise(convergence, guess.take())?;
            let verdict = if !convergence.converged {
                Verdict::Missed(unconverged())
            } else if !self.converged {
                // The row has failed already, and each further current would grow its mesh in vain.
                Verdict::Met
            } else {
                self.refiner.judge(&self.model.space, &self.model.roughness, &goals)?
            };
            match verdict {
                Verdict::Met => return Ok(solved),
                Verdict::Missed(reason) => {
                    self.fail(reason);
                    return Ok(solved);
                }
                Verdict::Refined => {
                    self.model = model_on(&self.refiner, self.model.problem, self.model.placement)?;
                    self.field = self.model.guess(Some(&self.field));
                    self.idle_linkage = None;
                }
            }
        }
    }

    /// The figures of the settled field that the mesh is refined for, and their goals.
    fn appraise(
        &mut self,
        convergence: Convergence,
        guess: Option<Start>,
    ) -> Result<(Solved, Vec<Goal>)> {
        let (coil, field, problem) = (self.coil, &self.field, self.model.problem);
        let (mut appraisal, sensitivity, adjoint) = match guess {
            Some(Start { sensitivity, adjoint, defect, .. }) => (
                Appraisal::with_defect(&mut self.model, field, convergence, Some(Defect(defect))),
                Some(sensitivity),
                Some(adjoint),
            ),
            None => (Appraisal::new(&mut self.model, field, convergence)?, None, None),
        };
        let linkage = appraisal.linkage(coil, sensitivity.as_deref())?;
        let force = force(&mut appraisal, coil, &linkage, adjoint)?;
        let current = field.currents[coil];
        if current == 0.0 || has_other_sources(problem, &field.currents, Some(coil)) {
            let goal = appraisal.inductance_goal(coil, &linkage)?;
            appraisal.aim(goal);
        }

        let point = OperatingPoint {
            current,
            flux_linkage: linkage.value,
            flux_linkage_error: linkage.error,
            incremental_inductance: linkage.incremental_inductance,
            force: force.value,
            force_error: force.error,
            force_slope: force.slope,
            ..OperatingPoint::default()
        };
        let start = Start {
            space: Arc::clone(&field.potential.space),
            current,
            unknowns: field.potential.unknowns().to_vec(),
            sensitivity: linkage.sensitivity,
            adjoint: force.adjoint,
            defect: appraisal.defect.map(|defect| defect.0).unwrap_or_default(),
        };
        let goals = appraisal.goals.into_iter().map(Goal::without_ambition).collect();
        Ok((Solved { point, start, convergence }, goals))
    }

    fn coenergy(&mut self) -> f64 {
        let problem = self.model.problem;
        let energies = Energies::of(problem, &self.field);
        energies.extrapolations(problem).for_each(|warning| self.warn(warning));
        if self.field.far_field.is_some() {
            self.warn(Warning::new(format!(
                "a net current in open planar space has no finite co-energy, so that is counted out \
                 to {OUTER_RADIUS} m"
            )));
        }
        system_coenergy(&self.model, &self.field, &energies)
    }

    fn inductance(&mut self, solved: &Solved) -> Result<f64> {
        let OperatingPoint { current, flux_linkage, incremental_inductance, .. } = solved.point;
        if current != 0.0
            && !has_other_sources(self.model.problem, &self.field.currents, Some(self.coil))
        {
            return Ok(flux_linkage / current);
        }
        if !self.model.needs_secant(current, incremental_inductance, solved.convergence) {
            return Ok(incremental_inductance);
        }
        let idle = self.idle_linkage.map_or_else(|| self.close_linkage(0.0), Ok)?;
        self.idle_linkage = Some(idle);
        Ok((self.close_linkage(current)? - idle) / current)
    }

    fn close_linkage(&mut self, current: f64) -> Result<f64> {
        let linkage = self.model.close_linkage(&self.field, self.coil, current)?;
        if !linkage.convergence.converged {
            self.fail(unconverged());
        }
        Ok(linkage.value)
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

/// It has a shroud for the placed body alone.
fn model_on<'p>(
    refiner: &Refiner,
    problem: &'p Problem,
    placement: Option<Placement>,
) -> Result<Model<'p>> {
    let body = placement.map(|placed| placed.body);
    Model::new(problem, placement, &refiner.mesh, refiner.order, body.as_slice())
}

/// Along the body's motion.
#[derive(Default)]
struct Force {
    value: f64,
    error: f64,
    /// By the coil's current.
    slope: f64,
    adjoint: Vec<f64>,
}

/// On the placed body, if there is one, with its goal set. Its adjoint is solved for unless given.
fn force(
    appraisal: &mut Appraisal,
    coil: CoilId,
    linkage: &Linkage,
    adjoint: Option<Vec<f64>>,
) -> Result<Force> {
    let (field, problem) = (appraisal.field, appraisal.model.problem);
    let Some(shroud) = appraisal.model.shrouds.first() else { return Ok(Force::default()) };
    let body = &problem.bodies[shroud.body];
    let movement = match body.motion {
        Some(Motion::Slides(direction)) => Movement::Shift(direction),
        Some(Motion::Rotates) | None => Movement::TurnAbout(body.pivot),
    };
    let per_ampere = |triangle: TriangleId, site: &Site, _: Sample| {
        let in_coil =
            field.densities.coil_in(field.mesh().triangles[triangle].region) == Some(coil);
        in_coil.then(|| field.densities.parts(&field.medium, triangle, site.point).1)
    };
    let stress = field.stress(shroud);
    let work = stress.work(movement, &field.sources());
    let at_fixed_field = stress.lorentz_work(movement, &per_ampere);

    let adjoint = adjoint.map_or_else(|| appraisal.adjoint(&work.derivative), Ok)?;
    let estimate = appraisal.weigh(&adjoint, dot(&adjoint, &work.derivative));
    let name = format!("the force on `{}`", body.name);
    Ok(Force {
        value: work.value,
        error: appraisal.aim(Goal::new(name, estimate, work.value, work.gross)),
        slope: linkage.slope_of(&work.derivative, &adjoint) + at_fixed_field,
        adjoint,
    })
}
