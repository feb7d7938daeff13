//! How each face of a device is cooled.

use index_vec::{IndexVec, index_vec};

use super::medium::Face;
use super::part::{Part, curves_along};
use crate::diagnostic::{Error, Result};
use crate::mesh::{EdgeId, VertexId};
use crate::problem::Problem;
use crate::problem::scalar::{HeatPlan, ThermalBoundary, ThermalCondition};

/// `part` is all but the open air.
pub fn faces(problem: &Problem, plan: &HeatPlan, part: &Part) -> Result<IndexVec<EdgeId, Face>> {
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
