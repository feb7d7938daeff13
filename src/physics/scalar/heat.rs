//! The steady temperature of a device that its coils heat.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::air::Air;
use super::cooling::faces;
use super::field::ScalarField;
use super::joule::{Equilibrium, Heater, Spread, settle};
use super::medium::ScalarMedium;
use super::model::{Model, Round, adapt};
use super::part::Part;
use super::peaks::peaks;
use super::solution::{HeatSolution, HotCoil, RegionTemperatures};
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{Medium, Order, Sample, add_scaled};
use crate::mesh::Mesh;
use crate::physics::MeshFigures;
use crate::physics::adapt::Goal;
use crate::physics::stretch::Stretching;
use crate::problem::scalar::{HeatPlan, ThermalCondition};
use crate::problem::{Problem, RegionId};

/// W/(m K). Enamel and air between the wires keep a real winding within this.
const WINDING_CONDUCTIVITIES: std::ops::Range<f64> = 0.05..30.0;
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
    let (mut solution, converged, warnings) = adapt(&closed, |mesh, order| {
        figures(problem, plan, model(problem, plan, (&air, &conductivities), mesh, order)?)
    })?;
    solution.converged = converged;
    solution.warnings.splice(0..0, warnings);
    solution.warnings.extend(doubts(problem, plan, &conductivities, &solution));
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
    (air, conductivities): (&Air, &IndexVec<RegionId, f64>),
    whole: &Mesh,
    order: Order,
) -> Result<Model> {
    let open = air.open(problem, whole);
    let part = Part::new(whole, |triangle| !open[triangle]);
    let medium = ScalarMedium {
        mesh: part.mesh.clone(),
        conductivities: conductivities.clone(),
        faces: faces(problem, plan, &part)?,
        stretching: Stretching::of(problem, None)?,
    };
    Model::new(problem, part, medium, order, |region| {
        Error::new(format!("nothing cools `{region}`, so it has no steady temperature")).hint(
            "give `[heat]` a `convection` for the faces in open air, or name a face in `[heat.boundary]`",
        )
    })
}

fn figures(problem: &Problem, plan: &HeatPlan, mut model: Model) -> Result<Round<HeatSolution>> {
    let unheated = model.solve(|holder| match plan.boundaries[holder].condition {
        ThermalCondition::Temperature(temperature) => temperature - plan.ambient,
        _ => unreachable!("only a fixed temperature holds a face"),
    })?;
    let mut steady = model.space.zero_load();
    for loss in &plan.losses {
        let spread = Spread::new(&model, &loss.regions, |_, _| 1.0);
        if spread.total == 0.0 {
            return Err(Error::new("open air cannot be given a loss").at(&loss.span));
        }
        add_scaled(&mut steady, loss.power, &spread.load(&unheated, |_| 1.0));
    }
    let heaters = Heater::all(problem, plan, &model)?;
    let Equilibrium { rise, load, magnification } =
        settle(&mut model, &heaters, (&unheated, &steady), problem.tolerance)?;

    let mut defect = model.defect(&rise)?;
    defect.0.iter_mut().for_each(|entry| *entry *= magnification);
    let peaks = peaks(&rise, problem.regions.len());
    let summits = peaks.iter_enumerated().filter_map(|(region, peak)| Some((region, (*peak)?)));
    let (hottest, summit) =
        (summits.clone().max_by(|a, b| a.1.rise.total_cmp(&b.1.rise))).expect("there is a solid");
    let span = rise.vertex_values().iter().fold(summit.rise, |most, rise| most.max(rise.abs()));

    let mut goals = Vec::new();
    let mut error_of = |model: &mut Model, name: String, functional: &[f64]| -> Result<f64> {
        let estimate = model.estimate(&defect, functional)?;
        let total = estimate.total;
        goals.push(Goal::new(name, estimate, span, 0.0));
        Ok(total)
    };
    let mut regions = BTreeMap::new();
    for (region, peak) in summits {
        let name = &problem.regions[region].name;
        let mean = Spread::new(&model, &[region], |_, _| 1.0).load(&rise, |_| 1.0);
        let mut at_peak = model.space.zero_load();
        model.space.add_point_load(peak.triangle, peak.local, Sample::of_value(1.0), &mut at_peak);
        let temperatures = RegionTemperatures {
            mean: plan.ambient + rise.functional(&mean),
            mean_error: error_of(&mut model, format!("the mean temperature of `{name}`"), &mean)?,
            peak: plan.ambient + peak.rise,
            peak_error: error_of(
                &mut model,
                format!("the peak temperature of `{name}`"),
                &at_peak,
            )?,
        };
        regions.insert(name.clone(), temperatures);
    }
    let mut coils = BTreeMap::new();
    for heater in &heaters {
        let name = &heater.coil.name;
        let temperature_error =
            error_of(&mut model, format!("the temperature of `{name}`"), &heater.mean)?;
        let (resistance, loss) = (heater.resistance(&rise), heater.loss(&rise));
        let resistance_error = heater.ohms_per_kelvin() * temperature_error;
        let figures = HotCoil {
            current: heater.current(&rise),
            temperature: plan.ambient + rise.functional(&heater.mean),
            temperature_error,
            resistance,
            resistance_error,
            loss,
            loss_error: loss * resistance_error / resistance,
        };
        coils.insert(name.clone(), figures);
    }

    let field = ScalarField { potential: rise, medium: model.medium.clone(), datum: plan.ambient };
    let (rise, mut warnings) = (&field.potential, Vec::new());
    let elsewhere = (span, "in open air or outside the domain");
    let probes =
        field.probes(problem, (&mut model, &defect), elsewhere, &mut goals, &mut warnings)?;
    let hottest_region = problem.regions[hottest].name.clone();
    let losses = coils.values().map(|coil| coil.loss).chain(plan.losses.iter().map(|l| l.power));
    let solution = HeatSolution {
        ambient: plan.ambient,
        peak: plan.ambient + summit.rise,
        peak_error: regions[&hottest_region].peak_error,
        hottest_point: rise.at(summit.triangle, summit.local).0.into(),
        hottest_region,
        loss: losses.fold(0.0, |sum, loss| sum + loss),
        convected: convected(&field),
        conducted: 0.0 - model.held_at(|_| 1.0).functional(&model.residual(rise, &load)),
        coils,
        regions,
        probes,
        mesh: MeshFigures::of(&model.space, 0),
        converged: false,
        warnings,
        field,
    };
    Ok((solution, model, goals))
}

fn convected(ScalarField { potential, medium, .. }: &ScalarField) -> f64 {
    let outflows = medium.sides().into_iter().flat_map(|side| {
        let samples = potential.samples(side);
        samples.map(move |(site, sample)| site.weight * medium.respond(side, &site, sample).0.value)
    });
    outflows.fold(0.0, |sum, outflow| sum + outflow)
}

/// What may make the figures unlike the real device's.
fn doubts(
    problem: &Problem,
    plan: &HeatPlan,
    conductivities: &IndexVec<RegionId, f64>,
    solution: &HeatSolution,
) -> Vec<Warning> {
    let mut doubts = Vec::new();
    let is_unlikely =
        |&region: &RegionId| !WINDING_CONDUCTIVITIES.contains(&conductivities[region]);
    if let (None, Some(id)) =
        (plan.winding_conductivity, stranded_regions(problem).find(is_unlikely))
    {
        let (region, material) = (&problem.regions[id], &problem.material_of(id).name);
        let message = format!(
            "the winding `{}` conducts heat as if it were all `{material}`, at {} W/(m K)",
            region.name, conductivities[id]
        );
        let hint =
            "across its wires a winding has about 0.2 to 2: give `[heat]` a `winding_conductivity`";
        doubts.push(Error::new(message).at(&region.span).hint(hint));
    }
    for (id, coil) in problem.coils.iter_enumerated() {
        if coil.voltage.is_some() && plan.supply.is_none_or(|(driven, _)| driven != id) {
            let message = format!("the alternating `voltage` of `{}` is left aside", coil.name);
            doubts.push(Error::new(message).at(&coil.span).hint("give its `current`"));
        }
    }
    let is_unwound = |id| !problem.coils.iter().any(|coil| coil.regions().any(|own| own == id));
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
    if solution.coils.values().any(|coil| coil.temperature > HOTTEST_INSULATION) {
        doubts.push(Error::new(format!(
            "a coil is over {HOTTEST_INSULATION} °C, which is beyond every class of insulation"
        )));
    }
    doubts.into_iter().map(Warning::from).collect()
}
