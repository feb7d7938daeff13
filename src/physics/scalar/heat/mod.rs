//! The steady temperature of a device that its coils heat.

mod air;
mod cooling;
mod figures;
mod joule;
mod peaks;
mod spread;

use std::ops::Range;

use index_vec::IndexVec;

use super::appraisal::adapt;
use super::medium::ScalarMedium;
use super::model::Model;
use super::solution::{HeatFigures, HeatSolution};
use super::submesh::Submesh;
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::Order;
use crate::physics::stretch::Stretching;
use crate::problem::scalar::HeatPlan;
use crate::problem::{Problem, RegionId};
use air::Air;
use cooling::{check_temperatures_apart, faces};
use figures::figures;

/// W/(m K). Enamel and air between the wires keep a real winding within this.
const WINDING_CONDUCTIVITIES: Range<f64> = 0.05..30.0;
/// Degrees Celsius: the highest thermal class of IEC 60085.
const HOTTEST_INSULATION: f64 = 250.0;

/// Solves the problem's `[heat]`. Every temperature is held to the tolerance of the greatest rise.
pub fn heat(problem: &Problem) -> Result<HeatSolution> {
    let plan = problem.heat.as_ref().ok_or_else(|| {
        Error::new("the problem has no `[heat]` table")
            .hint("add one, with at least `convection = 10` for the faces in open air, in W/(m² K)")
    })?;
    let conductivities = conductivities(problem, plan)?;
    let mut closed = problem.clone();
    let air = Air::close_gaps(&mut closed, plan.narrow_gap)?;
    let mut solution = adapt(&closed, |mesh, order| {
        let open = air.open(problem, mesh);
        let device = Submesh::new(mesh, |triangle| !open[triangle]);
        figures(problem, plan, model(problem, plan, &conductivities, device, order)?)
    })?;
    solution.warnings.extend(unlikely_winding(problem, plan, &conductivities));
    solution.warnings.extend(uncounted_losses(problem, plan));
    solution.warnings.extend(overheating(&solution.figures));
    Ok(solution)
}

fn stranded_regions(problem: &Problem) -> impl Iterator<Item = RegionId> {
    let windings = problem.coils.iter().flat_map(|coil| &coil.windings);
    windings.filter(|winding| !winding.solid).flat_map(|winding| winding.regions.iter().copied())
}

fn conductivities(problem: &Problem, plan: &HeatPlan) -> Result<IndexVec<RegionId, f64>> {
    if problem.regions.indices().all(|region| problem.is_air(region)) {
        return Err(Error::new("there is nothing but air to heat").at(&plan.span));
    }
    let conductivity = |region| {
        let material = problem.material_of(region);
        let is_wound = stranded_regions(problem).any(|wound| wound == region);
        let of_winding = plan.winding_conductivity.filter(|_| is_wound);
        of_winding.or(material.thermal_conductivity).ok_or_else(|| {
            let name = &material.name;
            Error::new(format!("the material `{name}` needs a `thermal_conductivity`"))
                .at(&problem.regions[region].span)
                .hint(format!("give it under `[material.{name}]`, in W/(m K): mild steel has 50"))
        })
    };
    problem.regions.indices().map(conductivity).collect()
}

fn model(
    problem: &Problem,
    plan: &HeatPlan,
    conductivities: &IndexVec<RegionId, f64>,
    device: Submesh,
    order: Order,
) -> Result<Model> {
    let medium = ScalarMedium {
        mesh: device.mesh.clone(),
        conductivities: conductivities.clone(),
        faces: faces(problem, plan, &device)?,
        stretching: Stretching::of(problem, None)?,
    };
    let model = Model::new(problem, device, medium, order, |region| {
        Error::new(format!("nothing cools `{region}`, so it has no steady temperature")).hint(
            "give `[heat]` a `convection` for the faces in open air, or name a face in `[heat.boundary]`",
        )
    })?;
    check_temperatures_apart(problem, plan, &model)?;
    Ok(model)
}

/// A winding that is left to conduct like the metal of its wire.
fn unlikely_winding(
    problem: &Problem,
    plan: &HeatPlan,
    conductivities: &IndexVec<RegionId, f64>,
) -> Option<Warning> {
    if plan.winding_conductivity.is_some() {
        return None;
    }
    let is_unlikely = |&id: &RegionId| !WINDING_CONDUCTIVITIES.contains(&conductivities[id]);
    let id = stranded_regions(problem).find(is_unlikely)?;
    let (region, material) = (&problem.regions[id], &problem.material_of(id).name);
    let message = format!(
        "the winding `{}` conducts heat as if it were all `{material}`, at {} W/(m K)",
        region.name, conductivities[id]
    );
    let hint =
        "across its wires a winding has about 0.2 to 2: give `[heat]` a `winding_conductivity`";
    Some(Error::new(message).at(&region.span).hint(hint).into())
}

/// What heats the real device, but not this one.
fn uncounted_losses(problem: &Problem, plan: &HeatPlan) -> Vec<Warning> {
    let mut doubts = Vec::new();
    for (id, coil) in problem.coils.iter_enumerated() {
        let name = &coil.name;
        if plan.supply.is_some_and(|(driven, _)| driven == id) {
            continue;
        }
        if coil.voltage.is_some() {
            let message = format!("the alternating `voltage` of `{name}` is left aside");
            doubts.push(Error::new(message).at(&coil.span).hint("give its `current`"));
        }
        if problem.frequency.is_none() && coil.current.re.abs() < coil.current.norm() {
            let message = format!("only the real part of the current in `{name}` heats it");
            let hint = "if it alternates, give the problem a `frequency`";
            doubts.push(Error::new(message).at(&coil.span).hint(hint));
        }
    }
    let is_unwound = |id| !problem.coils.iter().any(|coil| coil.contains(id));
    let has_own_current =
        |id: RegionId| problem.regions[id].current_density.norm() > 0.0 && is_unwound(id);
    if plan.losses.is_empty()
        && (problem.frequency.is_some() || problem.regions.indices().any(has_own_current))
    {
        doubts.push(
            Error::new("only the loss in the coils' resistance is counted")
                .hint("give that of eddy currents, or of any other current, under `[heat.loss]`"),
        );
    }
    doubts.into_iter().map(Warning::from).collect()
}

fn overheating(figures: &HeatFigures) -> Option<Warning> {
    figures.coils.values().any(|coil| coil.temperature > HOTTEST_INSULATION).then(|| {
        Warning::new(format!(
            "a coil is over {HOTTEST_INSULATION} °C, which is beyond every class of insulation"
        ))
    })
}
