//! Current flow and electrostatics: the field between electrodes.

mod electrodes;
mod figures;

use index_vec::IndexVec;

use super::appraisal::adapt;
use super::medium::{Face, ScalarMedium, earth};
use super::model::Model;
use super::solution::ElectricSolution;
use super::submesh::Submesh;
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::Order;
use crate::mesh::{EdgeId, Mesh, TriangleId};
use crate::physics::stretch::Stretching;
use crate::problem::{Condition, EPSILON_0, Problem, RegionId};
use electrodes::Electrodes;
use figures::figures;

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
    let electrodes = Electrodes::of(problem, kind)?;
    let mut solution =
        adapt(problem, |mesh, order| figures(electrodes, model(electrodes, mesh, order)?))?;
    solution.warnings.extend(magnetic_conditions(problem));
    Ok(solution)
}

fn model(electrodes: Electrodes, whole: &Mesh, order: Order) -> Result<Model> {
    let Electrodes { problem, kind, .. } = electrodes;
    electrodes.check_apart(whole)?;
    let materials = problem.regions.indices().map(|region| problem.material_of(region));
    let conductivities: IndexVec<RegionId, f64> =
        materials.map(|own| kind.either(own.conductivity, EPSILON_0 * own.permittivity)).collect();
    let submesh = Submesh::new(whole, |triangle| {
        let region = whole.triangles[triangle].region;
        conductivities[region] > 0.0 && electrodes.filling(region).next().is_none()
    });

    let mesh = &submesh.mesh;
    let face = |edge: EdgeId| {
        let (near, far) = mesh.edges[edge].triangles;
        let is_exterior = |triangle: TriangleId| mesh.triangles[triangle].exterior;
        if let Some(exterior) = earth(problem.symmetry, mesh)
            && far.is_some_and(|far| is_exterior(far) != is_exterior(near))
        {
            // The term on the Kelvin sphere that `Operator::Gradient` leaves to its medium.
            let coefficient = conductivities[Problem::SURROUNDINGS] / exterior.radius;
            return Face::Robin { coefficient, level: 0.0 };
        }
        let beyond = submesh.beyond[edge].and_then(|region| electrodes.filling(region).next());
        beyond.or(electrodes.along(mesh, edge).next()).map_or(Face::Plain, Face::Held)
    };
    let medium = ScalarMedium {
        mesh: mesh.clone(),
        faces: mesh.edges.indices().map(face).collect(),
        conductivities,
        stretching: Stretching::of(problem, None)?,
    };
    electrodes.check_returns(&medium)?;
    let model = Model::new(problem, submesh, medium, order, |region| {
        Error::new(format!("no electrode reaches `{region}`, so nothing sets its potential")).hint(
            kind.either("put one on it, or give its material `conductivity = 0`", "put one on it"),
        )
    })?;
    electrodes.check_images_apart(&model)?;
    Ok(model)
}

/// The conditions of `[boundary]` that mean something else for an electric field.
fn magnetic_conditions(problem: &Problem) -> impl Iterator<Item = Warning> {
    problem.boundaries.iter().filter_map(|boundary| {
        let taken = match boundary.condition {
            Condition::Periodic { opposite: true, .. } => {
                "the potential repeats with the same sign"
            }
            Condition::FluxNormal | Condition::Prescribed(_) | Condition::Mixed { .. } => {
                "nothing crosses it except at an electrode"
            }
            _ => return None,
        };
        let message = format!("the condition on `{}` is magnetic: here {taken}", boundary.name);
        Some(Error::new(message).at(&boundary.span).into())
    })
}
