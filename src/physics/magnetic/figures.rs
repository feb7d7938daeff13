//! Every figure of one static field, each with its error and its goal.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::appraisal::{Appraisal, Linkage};
use super::energy::{Energies, energy_derivative};
use super::gauges::Gauge;
use super::model::has_other_sources;
use super::paths::{path_figures, paths_along_layers};
use super::solution::{CoilFigures, RegionFigures, Solution};
use super::stress::{Movement, Work};
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{Estimate, add_scaled};
use crate::geometry::Vec2;
use crate::physics::adapt::Goal;
use crate::physics::solution::{BodyFigures, MeshFigures};
use crate::problem::{BodyId, CoilId, Motion, Symmetry};

/// A region's energy is held to the tolerance of at least this share of the whole.
const LEAST_REGION_SHARE: f64 = 0.25;
/// The torque on a body that does not rotate is often zero by symmetry. It fails a solve only if it
/// misses the tolerance of this share of the moments that cancel in it.
const IDLE_TORQUE_FLOOR: f64 = 0.3;
/// A field with less energy than this, J, is too near underflow to be solved for.
const LEAST_ENERGY: f64 = 1e-200;

type Linkages = IndexVec<CoilId, Linkage>;

/// The model has a shroud for each body. A coil among other sources is given its incremental
/// inductance, for the caller to replace where that differs.
pub fn figures(appraisal: &mut Appraisal) -> Result<Solution> {
    let (problem, field) = (appraisal.model.problem, appraisal.field);
    let linkages: Linkages =
        problem.coils.indices().map(|coil| appraisal.linkage(coil, None)).collect::<Result<_>>()?;
    let mut coils = BTreeMap::new();
    for (id, coil) in problem.coils.iter_enumerated() {
        coils.insert(coil.name.clone(), coil_figures(appraisal, id, &linkages)?);
    }

    let energies = Energies::of(problem, field);
    let (energy, coenergy) = (energies.energy(), energies.coenergy());
    let goal =
        |name: &str, estimate, value| Goal::new(name.into(), estimate, value, energy + coenergy);
    let estimate = energy_estimate(appraisal, &linkages)?;
    let energy_error = appraisal.aim(goal("the energy", estimate, energy));
    let coenergy_error =
        appraisal.aim(goal("the co-energy", appraisal.coenergy_estimate(), coenergy));
    let regions = region_figures(appraisal, &energies)?;

    let mut bodies = BTreeMap::new();
    for (id, body) in problem.bodies.iter_enumerated() {
        bodies.insert(body.name.clone(), body_figures(appraisal, id)?);
    }

    let gauge = Gauge::new(problem, field);
    let (mut probes, mut lines, mut paths) = (Vec::new(), BTreeMap::new(), BTreeMap::new());
    for &point in &problem.gauges.probes {
        probes.push(gauge.probe(point, appraisal)?);
    }
    for line in &problem.gauges.lines {
        lines.insert(line.name.clone(), gauge.line(line, appraisal)?);
    }
    for path in &problem.gauges.paths {
        paths.insert(path.name.clone(), path_figures(&gauge, path, appraisal)?);
    }

    let if_finite = |value| field.far_field.is_none().then_some(value);
    Ok(Solution {
        energy: if_finite(energy),
        energy_error: if_finite(energy_error),
        coenergy: if_finite(coenergy),
        coenergy_error: if_finite(coenergy_error),
        coils,
        bodies,
        regions,
        probes,
        lines,
        paths,
        mesh: MeshFigures::of(&appraisal.model.space, appraisal.convergence.steps),
        converged: appraisal.convergence.converged,
        warnings: energies.extrapolations(problem).chain(caveats(appraisal)).collect(),
        field: field.clone(),
        settled: appraisal.convergence.converged,
    })
}

fn coil_figures(
    appraisal: &mut Appraisal,
    coil: CoilId,
    linkages: &Linkages,
) -> Result<CoilFigures> {
    let (problem, field, linkage) = (appraisal.model.problem, appraisal.field, &linkages[coil]);
    let (current, incremental) = (field.currents[coil], linkage.incremental_inductance);
    let is_alone = !has_other_sources(problem, &field.currents, Some(coil));
    let is_faint = current == 0.0 || 0.5 * incremental * current * current < LEAST_ENERGY;
    let (inductance, inductance_error) = if is_faint || !is_alone {
        let goal = appraisal.inductance_goal(coil, linkage)?;
        let whole = appraisal.saturation_estimate(linkage)?.plus(&goal.estimate);
        let error = appraisal.aim(Goal::optional(goal.name.clone(), whole, incremental));
        appraisal.aim(goal);
        (incremental, error)
    } else {
        (linkage.value / current, linkage.error / current.abs())
    };

    let (flux_linkage, flux_linkage_error) = if is_faint && is_alone {
        (inductance * current, inductance_error * current.abs())
    } else {
        (linkage.value, linkage.error)
    };

    let sources = &appraisal.model.sources.per_ampere;
    let balanced = sources[coil].is_balanced();
    let has_linkage = balanced || field.far_field.is_none();
    let mutual = |other: CoilId| {
        if other == coil {
            return balanced.then_some(incremental);
        }
        (balanced || sources[other].is_balanced())
            .then(|| linkage.slope_of(&sources[other].load, &linkages[other].sensitivity))
    };
    let row = problem.coils.iter_enumerated().map(|(id, other)| (other.name.clone(), mutual(id)));
    Ok(CoilFigures {
        current,
        flux_linkage: has_linkage.then_some(flux_linkage),
        flux_linkage_error: has_linkage.then_some(flux_linkage_error),
        inductance: balanced.then_some(inductance),
        inductance_error: balanced.then_some(inductance_error),
        incremental_inductance: mutual(coil),
        mutual_inductance: row.collect(),
    })
}

/// W = sum of psi i - W', so its adjoint follows from those of the linkages and the co-energy.
fn energy_estimate(appraisal: &mut Appraisal, linkages: &Linkages) -> Result<Estimate> {
    let (problem, field) = (appraisal.model.problem, appraisal.field);
    let mut adjoint: Vec<f64> = field.potential.unknowns().iter().map(|a| -a / 2.0).collect();
    for (linkage, &current) in linkages.iter().zip(&field.currents) {
        add_scaled(&mut adjoint, current, &linkage.sensitivity);
    }
    if problem.regions.iter().any(|region| region.current_density.re != 0.0) {
        let fixed = appraisal.model.sources.fixed.load.clone();
        add_scaled(&mut adjoint, 1.0, &appraisal.adjoint(&fixed)?);
    }
    Ok(appraisal.weigh(&adjoint, appraisal.convergence.norm.powi(2)))
}

fn region_figures(
    appraisal: &mut Appraisal,
    energies: &Energies,
) -> Result<BTreeMap<String, RegionFigures>> {
    let (problem, field) = (appraisal.model.problem, appraisal.field);
    let (least, gross) =
        (LEAST_REGION_SHARE * energies.energy(), energies.energy() + energies.coenergy());
    let mut regions = BTreeMap::new();
    for (id, tally) in energies.regions.iter_enumerated().filter(|(_, tally)| tally.area > 0.0) {
        let name = &problem.regions[id].name;
        let estimate = appraisal.estimate(&energy_derivative(field, id))?;
        let goal =
            Goal::new(format!("the energy in `{name}`"), estimate, tally.energy.max(least), gross);
        let error = appraisal.aim(goal);
        let is_finite = field.far_field.is_none() || !tally.unbounded;
        let figures = RegionFigures {
            area: (!tally.unbounded).then_some(tally.area),
            energy: is_finite.then_some(tally.energy),
            energy_error: is_finite.then_some(error),
        };
        regions.insert(name.clone(), figures);
    }
    Ok(regions)
}

fn body_figures(appraisal: &mut Appraisal, id: BodyId) -> Result<BodyFigures> {
    let (problem, body) = (appraisal.model.problem, &appraisal.model.problem.bodies[id]);
    let force_name = format!("the force on `{}`", body.name);
    let (y, y_estimate) = work(appraisal, id, Movement::Shift(Vec2::Y))?;
    if problem.symmetry == Symmetry::Axisymmetric {
        let force_error = appraisal.aim(Goal::new(force_name, y_estimate, y.value, y.gross));
        return Ok(BodyFigures {
            force: [0.0, y.value],
            force_error,
            torque: 0.0,
            torque_error: 0.0,
            checks: None,
        });
    }

    let (x, x_estimate) = work(appraisal, id, Movement::Shift(Vec2::X))?;
    let (force, gross) = (Vec2::new(x.value, y.value), x.gross.max(y.gross));
    let goal = Goal::new(force_name, y_estimate.hypot(&x_estimate), force.length(), gross);
    let force_error = appraisal.aim(goal);

    let placed = appraisal.model.placement.filter(|placed| placed.body == id);
    let motion = body.motion_to(placed.map_or(0.0, |placed| placed.position));
    let (torque, estimate) =
        work(appraisal, id, Movement::TurnAbout(motion.transform_point2(body.pivot)))?;
    let mut goal =
        Goal::new(format!("the torque on `{}`", body.name), estimate, torque.value, torque.gross);
    if body.motion != Some(Motion::Rotates) {
        goal = goal.without_ambition().lenient(IDLE_TORQUE_FLOOR * torque.gross);
    }
    let torque_error = appraisal.aim(goal);
    Ok(BodyFigures {
        force: force.into(),
        force_error,
        torque: torque.value,
        torque_error,
        checks: None,
    })
}

/// A component of the force on a body, or its torque, and the error of that.
fn work(appraisal: &mut Appraisal, body: BodyId, movement: Movement) -> Result<(Work, Estimate)> {
    let (field, shroud) = (appraisal.field, &appraisal.model.shrouds[body.index()]);
    let work = field.stress(shroud).work(movement, &field.sources());
    let estimate = appraisal.estimate(&work.derivative)?;
    Ok((work, estimate))
}

/// What makes a figure mean something else than it seems to.
fn caveats(appraisal: &Appraisal) -> Vec<Warning> {
    let (model, field, problem) = (&appraisal.model, appraisal.field, appraisal.model.problem);
    let mut warnings: Vec<Warning> = Vec::new();
    for (id, coil) in problem.coils.iter_enumerated() {
        let name = &coil.name;
        if !model.sources.per_ampere[id].is_balanced() {
            let message =
                format!("the coil `{name}` has no finite inductance, as its current has no return");
            let hint = "it is taken to return at infinity; if its turns come back in the drawing, \
                        name that side in `return`";
            warnings.push(Error::new(message).at(&coil.span).hint(hint).into());
        }
        if coil.voltage.is_some() && field.currents[id] == 0.0 {
            let message = format!(
                "the coil `{name}` carries no current here: `voltage` drives only an alternating field"
            );
            warnings.push(Error::new(message).at(&coil.span).hint("give it a `current`").into());
        }
    }
    warnings.extend(paths_along_layers(problem));
    if field.far_field.is_some() {
        warnings.push(Warning::new("a net current in open planar space has no finite energy"));
    }
    warnings.extend(model.shrouds.iter().filter_map(|shroud| shroud.caveat(problem)));
    warnings
}
