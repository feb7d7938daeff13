//! The steady temperature of a device that its coils heat.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use serde::Serialize;

use super::air::Air;
use super::field::{ScalarField, ScalarProbe};
use super::joule::{Equilibrium, Heater, Spread, settle};
use super::medium::{Face, ScalarMedium};
use super::model::{Model, Round, adapt};
use super::part::{Part, curves_along};
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{Field, Medium, Order, Sample, add_scaled};
use crate::geometry::Vec2;
use crate::mesh::{EdgeId, Mesh, TriangleId, VertexId, barycentric};
use crate::physics::MeshFigures;
use crate::physics::adapt::Goal;
use crate::physics::stretch::Stretching;
use crate::problem::scalar::{HeatPlan, ThermalBoundary, ThermalCondition};
use crate::problem::{Problem, RegionId};

/// W/(m K). Enamel and air between the wires keep a real winding within this.
const WINDING_CONDUCTIVITIES: std::ops::Range<f64> = 0.05..30.0;
/// Degrees Celsius: the highest thermal class of IEC 60085.
const HOTTEST_INSULATION: f64 = 250.0;

/// The figures of a steady temperature field. Temperatures are in degrees Celsius, all else in SI.
///
/// `x_error` is the estimated absolute error of `x`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct HeatSolution {
    /// That of the open air.
    pub ambient: f64,
    /// The highest temperature.
    pub peak: f64,
    /// The error of `peak`.
    pub peak_error: f64,
    /// Where it is, m.
    pub hottest_point: [f64; 2],
    /// The name of the region there.
    pub hottest_region: String,
    /// By the coils' names.
    pub coils: BTreeMap<String, HotCoil>,
    /// By the regions' names. Still air that is not drawn is `surroundings`.
    pub regions: BTreeMap<String, RegionTemperatures>,
    /// All the heat that is made, W.
    pub loss: f64,
    /// The heat that leaves by convection, W.
    pub convected: f64,
    /// The heat that leaves through faces of fixed temperature, W.
    pub conducted: f64,
    /// In the order in which they were asked for.
    pub probes: Vec<ScalarProbe>,
    /// The last mesh, without the open air.
    pub mesh: MeshFigures,
    /// Whether every figure met the tolerance. If not, a warning says why.
    pub converged: bool,
    /// What the user should know of these figures.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) field: ScalarField,
}

/// A coil at its steady temperature.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct HotCoil {
    /// While it is on, A. An alternating one is given as its root mean square.
    pub current: f64,
    /// The mean along the wire, as a measurement of the resistance would give it.
    pub temperature: f64,
    /// The error of `temperature`.
    pub temperature_error: f64,
    /// Ohms.
    pub resistance: f64,
    /// The error of `resistance`.
    pub resistance_error: f64,
    /// Averaged over the duty cycle, W.
    pub loss: f64,
    /// The error of `loss`.
    pub loss_error: f64,
}

/// A region's temperatures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RegionTemperatures {
    /// Over its volume.
    pub mean: f64,
    /// The error of `mean`.
    pub mean_error: f64,
    /// The highest.
    pub peak: f64,
    /// The error of `peak`.
    pub peak_error: f64,
}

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

fn faces(problem: &Problem, plan: &HeatPlan, part: &Part) -> Result<IndexVec<EdgeId, Face>> {
    let mesh = &part.mesh;
    let clash = |[first, second]: [&ThermalBoundary; 2], vertex: VertexId, what: &str| {
        let (point, names) = (mesh.vertices[vertex], (&first.name, &second.name));
        let place = problem.unit.point(point);
        let message = format!("`{}` and `{}` {what}, at {place}", names.0, names.1);
        Error::new(message).at(&second.span).at(&first.span).near(point)
    };
    let mut holders: IndexVec<VertexId, Option<&ThermalBoundary>> =
        index_vec![None; mesh.vertices.len()];
    let mut used = vec![false; plan.boundaries.len()];
    let mut faces = IndexVec::new();
    for (id, edge) in mesh.edges.iter_enumerated() {
        let curves = curves_along(mesh, id);
        let lies_here =
            |boundary: &ThermalBoundary| curves.iter().any(|c| boundary.curves.contains(c));
        let mut named = plan.boundaries.iter().enumerate().filter(|(_, own)| lies_here(own));
        let Some((index, boundary)) = named.clone().next() else {
            faces.push(match (part.beyond[id], plan.convection) {
                (None, _) | (_, Some(0.0)) => Face::Plain,
                (_, Some(coefficient)) => Face::Cooled { coefficient, level: 0.0 },
                (_, None) => {
                    let place = problem.unit.point(mesh.vertices[edge.vertices[0]]);
                    return Err(Error::new(format!(
                        "`heat` needs `convection`, for the faces in open air, as at {place}"
                    ))
                    .at(&plan.span)
                    .hint(
                        "about 10 W/(m² K) stands for still air and radiation; 0 insulates them",
                    ));
                }
            });
            continue;
        };
        named.clone().for_each(|(index, _)| used[index] = true);
        if let Some((_, other)) = named.find(|(_, other)| other.condition != boundary.condition) {
            return Err(clash(
                [boundary, other],
                edge.vertices[0],
                "put two conditions on one curve",
            ));
        }
        faces.push(match boundary.condition {
            ThermalCondition::Insulated if edge.triangles.1.is_some() => {
                let place = problem.unit.point(mesh.vertices[edge.vertices[0]]);
                return Err(Error::new(format!(
                    "`{}` cannot insulate at {place}, where solids or still air lie on both sides",
                    boundary.name
                ))
                .at(&boundary.span)
                .hint("draw the insulation there as a part"));
            }
            ThermalCondition::Insulated => Face::Plain,
            ThermalCondition::Convection { coefficient, temperature } => {
                Face::Cooled { coefficient, level: temperature - plan.ambient }
            }
            ThermalCondition::Temperature(_) => {
                for vertex in edge.vertices {
                    let other = *holders[vertex].get_or_insert(boundary);
                    if other.condition != boundary.condition {
                        return Err(clash([other, boundary], vertex, "meet at two temperatures")
                            .hint("the heat flow between them would be infinite: part them"));
                    }
                }
                Face::Held(index)
            }
        });
    }
    match plan.boundaries.iter().zip(used).find(|(_, used)| !used) {
        None => Ok(faces),
        Some((idle, _)) => Err(Error::new(format!("`{}` is no face of the device", idle.name))
            .at(&idle.span)
            .hint("it lies in open air, on the axis, or outside the domain")),
    }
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

#[derive(Clone, Copy)]
struct Peak {
    rise: f64,
    triangle: TriangleId,
    local: Vec2,
}

/// The highest point of each region that has triangles.
fn peaks(field: &Field, regions: usize) -> IndexVec<RegionId, Option<Peak>> {
    const DIVISIONS: i32 = 4;
    let mesh = &field.space.mesh;
    let at = |triangle, local| Peak { rise: field.at(triangle, local).1.value, triangle, local };
    let higher = |a: Peak, b: Peak| if b.rise > a.rise { b } else { a };
    let lattice = (0..=DIVISIONS).flat_map(|i| (0..=DIVISIONS - i).map(move |j| (i, j)));
    let lattice = lattice.map(|(i, j)| Vec2::new(i.into(), j.into()) / f64::from(DIVISIONS));
    let survey = |triangle| {
        let start = at(triangle, Vec2::ZERO);
        let points = lattice.clone().map(|local| at(triangle, local));
        points.fold((start, start.rise), |(best, least), p| (higher(best, p), least.min(p.rise)))
    };
    let mut surveys: Vec<(Peak, f64)> = mesh.triangles.indices().map(survey).collect();
    surveys.sort_by(|a, b| b.0.rise.total_cmp(&a.0.rise));

    let mut peaks: IndexVec<RegionId, Option<Peak>> = index_vec![None; regions];
    for (mut peak, least) in surveys {
        let best = peaks[mesh.triangles[peak.triangle].region].get_or_insert(peak);
        // Between the lattice's points the field gains far less than this.
        if peak.rise + 0.25 * (peak.rise - least) <= best.rise {
            continue;
        }
        for halvings in 1..=18 {
            let (step, from) = (0.5f64.powi(halvings) / f64::from(DIVISIONS), peak);
            let moves = (-2..=2)
                .flat_map(|i: i32| (-2..=2).map(move |j: i32| Vec2::new(i.into(), j.into())));
            peak = (moves.map(|offset| from.local + step * offset))
                .filter(|&local| barycentric(local).iter().all(|&share| share >= 0.0))
                .fold(from, |best, local| higher(best, at(from.triangle, local)));
        }
        *best = higher(*best, peak);
    }
    peaks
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
    let has_own_current = |id: RegionId| problem.regions[id].current_density.norm() > 0.0 && is_unwound(id);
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
