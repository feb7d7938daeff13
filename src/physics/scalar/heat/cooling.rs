//! How each face of a device is cooled.

use index_vec::IndexVec;

use crate::diagnostic::{Error, Result};
use crate::geometry::Vec2;
use crate::mesh::EdgeId;
use crate::physics::scalar::medium::Face;
use crate::physics::scalar::model::{Contact, Model};
use crate::physics::scalar::submesh::{Submesh, curves_along};
use crate::problem::Problem;
use crate::problem::scalar::{HeatPlan, ThermalBoundary, ThermalCondition};

/// `device` is all but the open air. A face is held by the index of its boundary in the plan.
pub fn faces(
    problem: &Problem,
    plan: &HeatPlan,
    device: &Submesh,
) -> Result<IndexVec<EdgeId, Face>> {
    let mesh = &device.mesh;
    let mut used = vec![false; plan.boundaries.len()];
    let mut faces = IndexVec::new();
    for (id, edge) in mesh.edges.iter_enumerated() {
        let (curves, point) = (curves_along(mesh, id), mesh.vertices[edge.vertices[0]]);
        let lies_here = |&k: &usize| plan.boundaries[k].curves.iter().any(|c| curves.contains(c));
        let named: Vec<usize> = (0..plan.boundaries.len()).filter(lies_here).collect();
        let Some(&holder) = named.first() else {
            let is_in_open_air = device.beyond[id].is_some();
            faces.push(if is_in_open_air { open_face(problem, plan, point)? } else { Face::Plain });
            continue;
        };
        let boundary = &plan.boundaries[holder];
        for k in named {
            used[k] = true;
            if plan.boundaries[k].condition != boundary.condition {
                let pair = [boundary, &plan.boundaries[k]];
                return Err(clash(problem, pair, "put two conditions on one curve", point));
            }
        }
        faces.push(match boundary.condition {
            ThermalCondition::Insulated if device.is_within(id) => {
                return Err(Error::new(format!(
                    "`{}` cannot insulate at {}, where solids or still air lie on both sides",
                    boundary.name,
                    problem.unit.point(point)
                ))
                .at(&boundary.span)
                .hint("draw the insulation there as a part"));
            }
            ThermalCondition::Insulated => Face::Plain,
            ThermalCondition::Convection { coefficient, temperature } => {
                Face::Robin { coefficient, level: temperature - plan.ambient }
            }
            ThermalCondition::Temperature(_) => Face::Held(holder),
        });
    }
    match plan.boundaries.iter().zip(used).find(|(_, used)| !used) {
        None => Ok(faces),
        Some((idle, _)) => Err(Error::new(format!("`{}` is no face of the device", idle.name))
            .at(&idle.span)
            .hint("it lies in open air, on the axis, or outside the domain")),
    }
}

/// A face in open air that no boundary names.
fn open_face(problem: &Problem, plan: &HeatPlan, point: Vec2) -> Result<Face> {
    match plan.convection {
        Some(0.0) => Ok(Face::Plain),
        Some(coefficient) => Ok(Face::Robin { coefficient, level: 0.0 }),
        None => {
            let place = problem.unit.point(point);
            let message =
                format!("`heat` needs `convection`, for the faces in open air, as at {place}");
            let hint = "about 10 W/(m² K) stands for still air and radiation; 0 insulates them";
            Err(Error::new(message).at(&plan.span).hint(hint))
        }
    }
}

/// Faces of different temperatures may not meet.
pub fn check_temperatures_apart(problem: &Problem, plan: &HeatPlan, model: &Model) -> Result<()> {
    for Contact { holders, point } in model.contacts() {
        let [first, second] = holders.map(|holder| &plan.boundaries[holder]);
        if first.condition != second.condition {
            let error = clash(problem, [first, second], "meet at two temperatures", point)
                .hint("the heat flow between them would be infinite: part them");
            return Err(if model.medium.mesh.ties.is_empty() {
                error
            } else {
                error.hint("they may meet across a periodic boundary")
            });
        }
    }
    Ok(())
}

fn clash(problem: &Problem, [a, b]: [&ThermalBoundary; 2], what: &str, point: Vec2) -> Error {
    let place = problem.unit.point(point);
    Error::new(format!("`{}` and `{}` {what}, at {place}", a.name, b.name))
        .at(&b.span)
        .at(&a.span)
        .near(point)
}
