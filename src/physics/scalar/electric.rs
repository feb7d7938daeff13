//! Current flow and electrostatics: the field between electrodes.

use index_vec::{IndexVec, index_vec};

use super::field::ScalarField;
use super::medium::{Face, ScalarMedium};
use super::model::{Model, Round, adapt, earth, islands};
use super::part::{Part, curves_along};
use super::solution::{ElectricSolution, ElectrodeFigures, Flux, Totals};
use crate::diagnostic::{Error, Result};
use crate::fem::{Field, Medium, Order, Patch};
use crate::mesh::{EdgeId, Mesh, TriangleId, VertexId};
use crate::physics::MeshFigures;
use crate::physics::adapt::Goal;
use crate::physics::stretch::Stretching;
use crate::problem::scalar::Electrode;
use crate::problem::{Condition, EPSILON_0, Problem, RegionId};

/// S/m. What conducts better than this is no dielectric.
const METAL: f64 = 1.0;

/// Which of the two electric fields.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Electric {
    /// A steady current through conductors.
    Conduction,
    /// A static field in dielectrics.
    Electrostatics,
}

impl Electric {
    /// One of two things, for conduction and for electrostatics.
    pub(crate) fn either<T>(self, conduction: T, electrostatics: T) -> T {
        if self == Self::Conduction { conduction } else { electrostatics }
    }
}

/// Solves the problem's `[conduction]` or `[electrostatics]`.
pub fn electric(problem: &Problem, kind: Electric) -> Result<ElectricSolution> {
    let electrodes = kind.either(&problem.conduction, &problem.electrostatics);
    if electrodes.is_empty() {
        let table = kind.either("conduction", "electrostatics");
        return Err(Error::new(format!("the problem has no `[{table}]` table"))
            .hint("add one, with the volts of some physical curves or surfaces: `anode = 12`"));
    }
    let (mut solution, converged, warnings) = adapt(problem, |mesh, order| {
        figures(problem, kind, electrodes, model(problem, kind, electrodes, mesh, order)?)
    })?;
    solution.converged = converged;
    solution.warnings.splice(0..0, warnings);
    for boundary in &problem.boundaries {
        let taken = match boundary.condition {
            Condition::Periodic { opposite: true, .. } => {
                "the potential repeats with the same sign"
            }
            Condition::FluxNormal | Condition::Prescribed(_) | Condition::Mixed { .. } => {
                "nothing crosses it except at an electrode"
            }
            _ => continue,
        };
        let message = format!("the condition on `{}` is magnetic: here {taken}", boundary.name);
        solution.warnings.push(Error::new(message).at(&boundary.span).into());
    }
    Ok(solution)
}

fn model(
    problem: &Problem,
    kind: Electric,
    electrodes: &[Electrode],
    whole: &Mesh,
    order: Order,
) -> Result<Model> {
    let materials = problem.regions.indices().map(|region| problem.material_of(region));
    let conductivities: IndexVec<RegionId, f64> =
        materials.map(|own| kind.either(own.conductivity, EPSILON_0 * own.permittivity)).collect();
    let filling = |triangle: TriangleId| {
        let region = whole.triangles[triangle].region;
        (0..electrodes.len()).filter(move |&k| electrodes[k].regions.contains(&region))
    };
    let along = |curves: &[_]| -> Vec<usize> {
        let lies_here =
            |&k: &usize| curves.iter().any(|curve| electrodes[k].curves.contains(curve));
        (0..electrodes.len()).filter(lies_here).collect()
    };

    let mut owners: IndexVec<VertexId, Option<usize>> = index_vec![None; whole.vertices.len()];
    for (id, edge) in whole.edges.iter_enumerated() {
        let sides = edge.triangles.1.into_iter().chain([edge.triangles.0]).flat_map(filling);
        for k in sides.chain(along(curves_along(whole, id))) {
            if let Some(&end) =
                edge.vertices.iter().find(|&&end| *owners[end].get_or_insert(k) != k)
            {
                let other = &electrodes[owners[end].unwrap_or(k)];
                return Err(touching(problem, [other, &electrodes[k]], whole.vertices[end]));
            }
        }
    }

    let part = Part::new(whole, |triangle| {
        conductivities[whole.triangles[triangle].region] > 0.0 && filling(triangle).next().is_none()
    });
    let face = |edge: EdgeId| {
        let (near, far) = part.mesh.edges[edge].triangles;
        let is_exterior = |triangle: TriangleId| part.mesh.triangles[triangle].exterior;
        if let Some(exterior) = earth(problem.symmetry, &part.mesh)
            && far.is_some_and(|far| is_exterior(far) != is_exterior(near))
        {
            // The term on the Kelvin sphere that `Operator::Gradient` leaves to its medium.
            let coefficient = conductivities[Problem::SURROUNDINGS] / exterior.radius;
            return Face::Cooled { coefficient, level: 0.0 };
        }
        let beyond = part.beyond[edge].into_iter().flat_map(filling);
        beyond.chain(along(curves_along(&part.mesh, edge))).next().map_or(Face::Plain, Face::Held)
    };
    let medium = ScalarMedium {
        mesh: part.mesh.clone(),
        faces: part.mesh.edges.indices().map(face).collect(),
        conductivities,
        stretching: Stretching::of(problem, None)?,
    };
    (0..electrodes.len()).try_for_each(|k| check_return(kind, &medium, electrodes, k))?;
    Model::new(problem, part, medium, order, |region| {
        Error::new(format!("no electrode reaches `{region}`, so nothing sets its potential")).hint(
            kind.either("put one on it, or give its material `conductivity = 0`", "put one on it"),
        )
    })
}

fn touching(problem: &Problem, [a, b]: [&Electrode; 2], point: crate::geometry::Vec2) -> Error {
    let place = problem.unit.point(point);
    Error::new(format!("the electrodes `{}` and `{}` touch, at {place}", a.name, b.name))
        .at(&b.span)
        .at(&a.span)
        .hint("leave a gap between them, or make them one physical group")
        .near(point)
}

/// What leaves an electrode must have another, or the earth, to go to.
fn check_return(
    kind: Electric,
    medium: &ScalarMedium,
    electrodes: &[Electrode],
    index: usize,
) -> Result<()> {
    let (own, others): (Vec<_>, Vec<_>) = medium.held().partition(|&(_, holder)| holder == index);
    let (mesh, Electrode { name, span, .. }) = (&medium.mesh, &electrodes[index]);
    let islands = islands(medium, others.into_iter().map(|(edge, _)| edge).collect());
    if own.iter().any(|&(edge, _)| islands.containing(mesh, mesh.edges[edge].triangles.0).is_none())
    {
        return Ok(());
    }
    let (fault, hint) = match (kind, own.is_empty()) {
        (Electric::Conduction, true) => {
            ("touches no conductor", "give the material beside it a `conductivity`")
        }
        (Electric::Conduction, false) => {
            ("is joined to no other", "a current needs a conducting path between two electrodes")
        }
        (_, true) => ("touches no field", "it lies on the axis, or outside the domain"),
        (_, false) => {
            ("faces no other", "infinity is an electrode only in open, axisymmetric space")
        }
    };
    Err(Error::new(format!("the electrode `{name}` {fault}")).at(span).hint(hint))
}

/// The integrals of k grad a . grad b for each pair of fields, over some patches.
fn products(
    medium: &ScalarMedium,
    fields: &[Field],
    patches: impl Iterator<Item = Patch>,
) -> Vec<Vec<f64>> {
    let mut sums = vec![vec![0.0; fields.len()]; fields.len()];
    for patch in patches {
        let locals: Vec<_> = fields.iter().map(|field| field.local(patch.triangle)).collect();
        for site in fields[0].space.sites(patch) {
            let samples: Vec<_> = locals.iter().map(|local| site.sample(local)).collect();
            for (row, &sample) in sums.iter_mut().zip(&samples) {
                let flux = medium.respond(patch, &site, sample).0;
                row.iter_mut().zip(&samples).for_each(|(sum, other)| {
                    *sum += site.weight * (flux.value * other.value + flux.vector.dot(other.vector))
                });
            }
        }
    }
    sums
}

fn figures(
    problem: &Problem,
    kind: Electric,
    electrodes: &[Electrode],
    mut model: Model,
) -> Result<Round<ElectricSolution>> {
    let (mesh, count) = (model.medium.mesh.clone(), electrodes.len());
    let mut levels: Vec<f64> = electrodes.iter().map(|electrode| electrode.voltage + 0.0).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    // The earth is a third terminal, unless it is one of the two or midway between them.
    if earth(problem.symmetry, &mesh).is_some()
        && !levels.contains(&0.0)
        && !matches!(levels[..], [a, b] if a == -b)
    {
        levels.push(0.0);
        levels.sort_by(f64::total_cmp);
    }
    let span = levels[levels.len() - 1] - levels[0];
    if span == 0.0 {
        return Err(Error::new("every electrode is at the same voltage, so there is no field")
            .at(&electrodes[0].span));
    }

    // The field of one volt on each electrode is the adjoint of its flux. The real one comes last.
    let mut fields: Vec<Field> =
        (0..count).map(|k| model.solve(|holder| f64::from(holder == k))).collect::<Result<_>>()?;
    fields.push(model.solve(|holder| electrodes[holder].voltage)?);
    let matrix = products(&model.medium, &fields, model.patches.iter().copied());
    let (work, defect) = (matrix[count][count], model.defect(&fields[count])?);

    let (flux_name, own_name) = kind.either(("current", "conductance"), ("charge", "capacitance"));
    let (mut goals, mut errors) = (Vec::new(), Vec::new());
    for (k, Electrode { name, .. }) in electrodes.iter().enumerate() {
        let own_defect = model.defect(&fields[k])?;
        let [flux, own] =
            [&defect, &own_defect].map(|defect| model.weigh(defect, fields[k].unknowns()));
        errors.push((flux.total, own.total));
        let gross = (matrix[k][k] * work).sqrt();
        goals.push(Goal::new(
            format!("the {flux_name} of `{name}`"),
            flux,
            matrix[k][count],
            gross,
        ));
        goals.push(Goal::new(format!("the {own_name} of `{name}`"), own, matrix[k][k], 0.0));
    }
    let figures = electrodes.iter().enumerate().map(|(k, electrode)| {
        let names = || electrodes.iter().map(|other| other.name.clone());
        let (flux, (error, own_error)) = (matrix[k][count], errors[k]);
        let figures = ElectrodeFigures {
            voltage: electrode.voltage,
            flux: kind.either(
                Flux::Current { current: flux, current_error: error },
                Flux::Charge { charge: flux, charge_error: error },
            ),
            matrix: names().zip(matrix[k].iter().copied()).collect(),
            matrix_error: names().zip(errors.iter().map(|e| (e.1 * own_error).sqrt())).collect(),
        };
        (electrode.name.clone(), figures)
    });

    let estimate = model.weigh(&defect, fields[count].unknowns());
    let share = estimate.total / work;
    goals.push(Goal::new(kind.either("the power", "the energy").into(), estimate, work, 0.0));
    let lumped = (levels.len() == 2).then(|| kind.either(span * span / work, work / (span * span)));
    let lumped_error = lumped.map(|lumped| share * lumped);
    let totals = kind.either(
        Totals::Conduction {
            resistance: lumped,
            resistance_error: lumped_error,
            power: work,
            power_error: share * work,
        },
        Totals::Electrostatics {
            capacitance: lumped,
            capacitance_error: lumped_error,
            energy: work / 2.0,
            energy_error: share * work / 2.0,
        },
    );

    let mut warnings = Vec::new();
    let is_metal = |&id: &RegionId| problem.material_of(id).conductivity > METAL;
    for id in
        problem.regions.indices().filter(|id| kind == Electric::Electrostatics && is_metal(id))
    {
        let inside = mesh.triangles.indices().filter(|&t| mesh.triangles[t].region == id);
        let own = products(&model.medium, &fields[count..], inside.map(Patch::from))[0][0];
        if own > 0.01 * problem.tolerance * work {
            let region = &problem.regions[id];
            let message = format!("`{}` conducts, but is taken as a dielectric", region.name);
            let hint = "make it an electrode; or, if it floats, give it `permittivity = 1e7`";
            warnings.push(Error::new(message).at(&region.span).hint(hint).into());
        }
    }
    let field = ScalarField {
        potential: fields.swap_remove(count),
        medium: model.medium.clone(),
        datum: 0.0,
    };
    let elsewhere =
        kind.either("in an electrode or an insulator", "in an electrode or outside the domain");
    let solution = ElectricSolution {
        electrodes: figures.collect(),
        totals,
        probes: field.probes(
            problem,
            (&mut model, &defect),
            (span, elsewhere),
            &mut goals,
            &mut warnings,
        )?,
        mesh: MeshFigures::of(&model.space, 0),
        converged: false,
        warnings,
        field,
    };
    Ok((solution, model, goals))
}
