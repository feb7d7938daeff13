//! Where the vector potential is held, and where it may be singular.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};
use num_complex::Complex64;

use super::medium::MagneticMedium;
use crate::fem::{Constraints, Field, Formulation, Islands, Operator, Order, Roughness, Space};
use crate::geometry::Vec2;
use crate::mesh::{EdgeId, Mesh, TriangleId, VertexId};
use crate::problem::{Condition, Problem, Symmetry};

/// The condition on an edge. On the axis A = 0, whatever the file says.
pub fn condition_on<'p>(problem: &'p Problem, mesh: &Mesh, edge: EdgeId) -> Option<&'p Condition> {
    let seam = &mesh.seams[mesh.edges[edge].seam?];
    if seam.on_axis {
        Some(&Condition::FluxParallel)
    } else {
        Some(&problem.boundaries[seam.boundary?].condition)
    }
}

/// The space of the potential, and the parts of the mesh whose level it sets arbitrarily.
pub fn potential_space(
    problem: &Problem,
    medium: &MagneticMedium,
    order: Order,
) -> (Arc<Space>, Islands) {
    let mesh = &medium.mesh;
    let is_held = |&edge: &EdgeId| {
        matches!(
            condition_on(problem, mesh, edge),
            Some(Condition::FluxParallel | Condition::Prescribed(_))
        )
    };
    let mut constraints = Constraints {
        edges: mesh.edges.indices().filter(is_held).collect(),
        vertices: problem
            .point_conditions
            .iter()
            .filter_map(|held| vertex_at(mesh, held.point))
            .collect(),
        ties: mesh.ties.clone(),
    };
    if problem.symmetry == Symmetry::Axisymmetric {
        // The domain may touch the axis in a point alone.
        constraints
            .vertices
            .extend(mesh.vertices.indices().filter(|&vertex| mesh.vertices[vertex].x == 0.0));
    }
    let grounded = mesh.edges.indices().filter(|&edge| medium.grounds(edge));
    let islands = constraints.islands(mesh, grounded.map(|edge| mesh.edges[edge].vertices[0]));
    constraints.vertices.extend(&islands.anchors);
    let formulation = Formulation { symmetry: problem.symmetry, operator: Operator::Curl };
    (Arc::new(Space::new(Arc::clone(mesh), order, formulation, &constraints)), islands)
}

/// The field that has one `part` of the prescribed phasors where it is held, and is zero elsewhere.
pub fn prescribed_field(
    problem: &Problem,
    space: &Arc<Space>,
    part: fn(Complex64) -> f64,
) -> Field {
    let (mesh, mut field) = (&space.mesh, Field::zero(Arc::clone(space)));
    let off_axis = |point: Vec2, value: Complex64| {
        if problem.symmetry.sweep(point) == 0.0 { 0.0 } else { part(value) }
    };
    for edge in mesh.edges.indices() {
        if let Some(Condition::Prescribed(potential)) = condition_on(problem, mesh, edge) {
            field.set_along(edge, |point| off_axis(point, potential.at(point)));
        }
    }
    for held in &problem.point_conditions {
        if let Some(vertex) = vertex_at(mesh, held.point) {
            field.set_vertices(|other| {
                (other == vertex).then(|| off_axis(held.point, held.potential))
            });
        }
    }
    field
}

/// The nearest vertex that is not of the exterior's image.
fn vertex_at(mesh: &Mesh, point: Vec2) -> Option<VertexId> {
    let inner = mesh
        .triangles
        .iter()
        .filter(|triangle| !triangle.exterior)
        .flat_map(|triangle| triangle.vertices);
    let distance = |vertex: &VertexId| mesh.vertices[*vertex].distance_squared(point);
    inner.min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

/// The edges around a vertex.
#[derive(Clone, Copy, Default)]
struct Fan {
    bends_flux: bool,
    /// How many of them part iron from air.
    iron_faces: u32,
}

/// How singular the potential may be at each vertex.
pub fn roughness(problem: &Problem, mesh: &Mesh) -> IndexVec<VertexId, Roughness> {
    let material = |triangle: TriangleId| problem.material_of(mesh.triangles[triangle].region);
    let is_iron = |triangle| material(triangle).is_iron();
    let refracts =
        |triangle| material(triangle).is_magnetic() || material(triangle).stretch.is_some();

    let mut fans = index_vec![Fan::default(); mesh.vertices.len()];
    for (id, edge) in mesh.edges.iter_enumerated() {
        let Some(seam) = edge.seam.map(|seam| &mesh.seams[seam]).filter(|seam| !seam.on_axis)
        else {
            continue;
        };
        let (first, second) = edge.triangles;
        let bends = refracts(first)
            || second.is_none_or(refracts)
            || seam.boundary.is_some()
            || !seam.layers.is_empty();
        let ideal_iron = matches!(condition_on(problem, mesh, id), Some(Condition::FluxNormal));
        let parts = is_iron(first) != second.map_or(ideal_iron, is_iron);
        for vertex in edge.vertices {
            fans[vertex].bends_flux |= bends;
            fans[vertex].iron_faces += u32::from(parts);
        }
    }
    let mut roughness = index_vec![Roughness::Smooth; mesh.vertices.len()];
    for &corner in mesh.corners.iter().filter(|&&corner| fans[corner].bends_flux) {
        // One wedge of iron has two faces.
        let is_pinch = fans[corner].iron_faces >= 4;
        roughness[corner] = if is_pinch { Roughness::Pinch } else { Roughness::Corner };
    }
    roughness
}

/// Marks the corners at the ends of contacts that have no layer, as a force takes its stress there.
pub fn expose_bare_contacts(
    roughness: &mut IndexVec<VertexId, Roughness>,
    medium: &MagneticMedium,
    contacts: impl Iterator<Item = EdgeId>,
) {
    let bare = contacts.filter(|&edge| medium.layer_thickness(edge) == 0.0);
    for vertex in bare.flat_map(|edge| medium.mesh.edges[edge].vertices) {
        if roughness[vertex] == Roughness::Corner {
            roughness[vertex] = Roughness::Exposed;
        }
    }
}
