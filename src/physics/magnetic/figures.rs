//! Every figure of one static field, each with its error and its goal.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::appraisal::{Appraisal, Linkage};
use super::energy::{Energies, energy_derivative};
use super::gauges::{Gauge, paths_along_layers};
use super::model::has_other_sources;
use super::stress::Movement;
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::add_scaled;
use crate::geometry::Vec2;
use crate::physics::adapt::Goal;
use crate::physics::solution::{BodyFigures, CoilFigures, MeshFigures, RegionFigures, Solution};
use crate::problem::{CoilId, Motion, Symmetry};

/// A region's energy is held to the tolerance of at least this share of the whole.
const LEAST_REGION_SHARE: f64 = 0.25;
/// The torque on a body that does not rotate is often zero by symmetry. It fails a solve only if it
/// misses the tolerance of this share of the moments that cancel in it.
const IDLE_TORQUE_FLOOR: f64 = 0.3;

/// The inductance of a coil among other sources is its incremental one, for the caller to mend.
pub fn figures(mut appraisal: Appraisal) -> Result<(Solution, Vec<Goal>)> {
    let (problem, field) = (appraisal.model.problem, appraisal.field);
    let mut goals = Vec::new();
    let finite = field.far_field.is_none();

    let linkages: IndexVec<CoilId, Linkage> =
        problem.coils.indices().map(|coil| appraisal.linkage(coil, None)).collect::<Result<_>>()?;
    let mut coils = BTreeMap::new();
    for (id, coil) in problem.coils.iter_enumerated() {
        coils.insert(coil.name.clone(), coil_figures(&mut appraisal, id, &linkages, &mut goals)?);
    }

    // W = sum of psi i - W', so its adjoint follows from the others.
    let energies = Energies::of(problem, field);
    let mut adjoint: Vec<f64> =
        field.potential.unknowns().iter().map(|value| -value / 2.0).collect();
    for (linkage, &current) in linkages.iter().zip(&field.currents) {
        add_scaled(&mut adjoint, current, &linkage.sensitivity);
    }
    if problem.regions.iter().any(|region| region.current_density.re != 0.0) {
        let fixed = appraisal.model.sources.fixed.load.clone();
        add_scaled(&mut adjoint, 1.0, &appraisal.adjoint(&fixed)?);
    }
    let estimates = [
        appraisal.weigh(&adjoint, appraisal.convergence.norm.powi(2)),
        appraisal.coenergy_estimate(),
    ];
    let [energy_error, coenergy_error] =
        [&estimates[0], &estimates[1]].map(|estimate| finite.then_some(estimate.total));
    let (energy, coenergy) = (energies.energy(), energies.coenergy());
    for ((name, value), estimate) in
        [("the energy", energy), ("the co-energy", coenergy)].into_iter().zip(estimates)
    {
        goals.push(Goal::new(name.into(), estimate, value, energy + coenergy));
    }
    goals.extend(linkages.into_iter().map(|linkage| linkage.goal));

    let mut regions = BTreeMap::new();
    for (id, tally) in energies.regions.iter_enumerated().filter(|(_, tally)| tally.area > 0.0) {
        let (name, estimate) =
            (&problem.regions[id].name, appraisal.estimate(&energy_derivative(field, id))?);
        let known = finite || !tally.unbounded;
        let figures = RegionFigures {
            area: (!tally.unbounded).then_some(tally.area),
            energy: known.then_some(tally.energy),
            energy_error: known.then_some(estimate.total),
        };
        regions.insert(name.clone(), figures);
        goals.push(Goal::new(
            format!("the energy in `{name}`"),
            estimate,
            tally.energy.max(LEAST_REGION_SHARE * energy),
            energy + coenergy,
        ));
    }

    let mut bodies = BTreeMap::new();
    for shroud in 0..appraisal.model.shrouds.len() {
        let name = &problem.bodies[appraisal.model.shrouds[shroud].0].name;
        bodies.insert(name.clone(), body_figures(&mut appraisal, shroud, &mut goals)?);
    }

    let (gauge, asked) = (Gauge::new(problem, field), &problem.gauges);
    let probes = asked
        .probes
        .iter()
        .map(|&point| gauge.probe(point, &mut appraisal, &mut goals))
        .collect::<Result<_>>()?;
    let lines = asked
        .lines
        .iter()
        .map(|line| Ok((line.name.clone(), gauge.line(line, &mut appraisal, &mut goals)?)))
        .collect::<Result<_>>()?;
    let paths = asked
        .paths
        .iter()
        .map(|path| Ok((path.name.clone(), gauge.path(path, &mut appraisal, &mut goals)?)))
        .collect::<Result<_>>()?;

    let solution = Solution {
        energy: finite.then_some(energy),
        energy_error,
        coenergy: finite.then_some(coenergy),
        coenergy_error,
        coils,
        bodies,
        regions,
        probes,
        lines,
        paths,
        mesh: MeshFigures::of(&appraisal.model.space, appraisal.convergence.steps),
        converged: appraisal.convergence.converged,
        warnings: energies.extrapolations(problem).chain(caveats(&appraisal)).collect(),
        field: field.clone(),
        settled: appraisal.convergence.converged,
    };
    Ok((solution, goals))
}

fn coil_figures(
    appraisal: &mut Appraisal,
    coil: CoilId,
    linkages: &IndexVec<CoilId, Linkage>,
    goals: &mut Vec<Goal>,
) -> Result<CoilFigures> {
    let (problem, field, linkage) = (appraisal.model.problem, appraisal.field, &linkages[coil]);
    let current = field.currents[coil];
    let (inductance, inductance_error) =
        if current == 0.0 || has_other_sources(problem, &field.currents, Some(coil)) {
            let goal = appraisal.inductance_goal(coil, linkage)?;
            let whole = appraisal.saturation_estimate(linkage)?.plus(&goal.estimate);
            let error = whole.total;
            goals.extend([
                Goal::optional(goal.name.clone(), whole, linkage.incremental_inductance),
                goal,
            ]);
            (linkage.incremental_inductance, error)
        } else {
            (linkage.value / current, linkage.goal.estimate.total / current.abs())
        };

    let sources = &appraisal.model.sources.per_ampere;
    let balanced = sources[coil].is_balanced();
    let has_linkage = balanced || field.far_field.is_none();
    let mutual = |other: CoilId| {
        let value = linkage.slope_of(&sources[other].load, &linkages[other].sensitivity);
        (balanced || sources[other].is_balanced()).then_some(if other == coil {
            linkage.incremental_inductance
        } else {
            value
        })
    };
    Ok(CoilFigures {
        current,
        flux_linkage: has_linkage.then_some(linkage.value),
        flux_linkage_error: has_linkage.then_some(linkage.goal.estimate.total),
        inductance: balanced.then_some(inductance),
        inductance_error: balanced.then_some(inductance_error),
        incremental_inductance: mutual(coil),
        mutual_inductance: problem
            .coils
            .iter_enumerated()
            .map(|(id, other)| (other.name.clone(), mutual(id)))
            .collect(),
    })
}

fn body_figures(
    appraisal: &mut Appraisal,
    shroud: usize,
    goals: &mut Vec<Goal>,
) -> Result<BodyFigures> {
    let (problem, id) = (appraisal.model.problem, appraisal.model.shrouds[shroud].0);
    let body = &problem.bodies[id];
    let placed = appraisal.model.placement.filter(|placed| placed.body == id);
    let pivot =
        body.motion_to(placed.map_or(0.0, |placed| placed.position)).transform_point2(body.pivot);
    let mut component = |movement| {
        let work = appraisal.work(shroud, movement);
        appraisal.estimate(&work.derivative).map(|estimate| (work, estimate))
    };

    let (y, mut estimate) = component(Movement::Shift(Vec2::Y))?;
    let mut figures = BodyFigures {
        force: [0.0, y.value],
        force_error: 0.0,
        torque: 0.0,
        torque_error: 0.0,
        checks: None,
    };
    let mut gross = y.gross;
    if problem.symmetry != Symmetry::Axisymmetric {
        let (x, x_estimate) = component(Movement::Shift(Vec2::X))?;
        (figures.force[0], estimate, gross) =
            (x.value, estimate.hypot(&x_estimate), gross.max(x.gross));
        let (torque, estimate) = component(Movement::TurnAbout(pivot))?;
        (figures.torque, figures.torque_error) = (torque.value, estimate.total);
        let name = format!("the torque on `{}`", body.name);
        let goal = Goal::new(name, estimate, torque.value, torque.gross);
        let rotates = body.motion == Some(Motion::Rotates);
        goals.push(if rotates {
            goal
        } else {
            goal.without_ambition().lenient(IDLE_TORQUE_FLOOR * torque.gross)
        });
    }
    figures.force_error = estimate.total;
    goals.push(Goal::new(
        format!("the force on `{}`", body.name),
        estimate,
        Vec2::from(figures.force).length(),
        gross,
    ));
    Ok(figures)
}

/// What makes a figure mean something else than it seems to.
fn caveats(appraisal: &Appraisal) -> Vec<Warning> {
    let model = &appraisal.model;
    let unbalanced = model
        .problem
        .coils
        .iter()
        .zip(&model.sources.per_ampere)
        .filter(|(_, source)| !source.is_balanced());
    let mut warnings: Vec<Warning> = unbalanced
        .map(|(coil, _)| {
            Error::new(format!(
                "the coil `{}` has no finite inductance, as its current has no return",
                coil.name
            ))
            .at(&coil.span)
            .hint("it is taken to return at infinity; if its turns come back in the drawing, name that side in `return`")
            .into()
        })
        .collect();
    warnings.extend(paths_along_layers(model.problem));
    for (coil, &current) in model.problem.coils.iter().zip(&appraisal.field.currents) {
        if coil.voltage.is_some() && current == 0.0 {
            let message = format!(
                "the coil `{}` carries no current here: `voltage` drives only an alternating field",
                coil.name
            );
            warnings.push(Error::new(message).at(&coil.span).hint("give it a `current`").into());
        }
    }
    if appraisal.field.far_field.is_some() {
        warnings.push(Warning::new("a net current in open planar space has no finite energy"));
    }
    for (body, _) in model.shrouds.iter().filter(|(_, shroud)| shroud.is_cut) {
        let name = &model.problem.bodies[*body].name;
        warnings.push(Warning::new(format!("the domain's border cuts the body `{name}`: its force is that on the drawn part, as if a thin gap ran along the cut")));
    }
    warnings
}
