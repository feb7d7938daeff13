//! Where a layer on iron ends.
//!
//! Drawn with no thickness, a layer leaves the iron bare right up to its rim. Other iron at a small
//! distance g would reach round it with a force that grows as 1 / g, though the real lines of flux
//! still have the layer's thickness to cross. So the layer is carried on over the faces beside its
//! rim, and tapers off there. The taper belongs to the iron and moves with it, so the force stays
//! the slope of the co-energy, at every gap down to contact.

use std::collections::BTreeMap;

use crate::geometry::Vec2;
use crate::mesh::{EdgeId, Mesh, TriangleId, VertexId};
use crate::problem::Problem;

/// The length of a taper, over the step in thickness that it evens out. A longer one is a little
/// nearer to a real gap, but hinders more of the flux that rightly leaves by the sides.
const REACH: f64 = 2.0;

/// The tapers on each edge that has any.
#[derive(Clone, Default)]
pub struct Rims(BTreeMap<EdgeId, Vec<Taper>>);

#[derive(Clone, Copy)]
struct Taper {
    rim: Vec2,
    /// At the rim.
    thickness: f64,
    length: f64,
}

/// What meets at a vertex.
#[derive(Default)]
struct Junction {
    /// The edges that part iron from air.
    faces: Vec<Face>,
    /// The sum of the thicknesses of the layers with iron on all their sides,
    buried: f64,
    /// and of those with none.
    in_air: f64,
}

#[derive(Clone, Copy)]
struct Face {
    edge: EdgeId,
    far_end: VertexId,
    /// Of its layers, or zero.
    thickness: f64,
}

type Junctions = BTreeMap<VertexId, Junction>;

impl Rims {
    pub fn of(problem: &Problem, mesh: &Mesh) -> Self {
        let mut rims = Self::default();
        if problem.layers.is_empty() {
            return rims;
        }
        let junctions = junctions(problem, mesh);
        for (&vertex, junction) in &junctions {
            let Some((step, faces)) = junction.step() else { continue };
            let thickness = step / faces.len() as f64;
            let taper = Taper { rim: mesh.vertices[vertex], thickness, length: REACH * step };
            for face in faces {
                rims.lay(taper, face, mesh, &junctions);
            }
        }
        rims
    }

    pub fn covers(&self, edge: EdgeId) -> bool {
        self.0.contains_key(&edge)
    }

    /// What the tapers add at a point of an edge.
    pub fn thickness(&self, edge: EdgeId, point: Vec2) -> f64 {
        self.0.get(&edge).into_iter().flatten().map(|taper| taper.thickness_at(point)).sum()
    }

    /// Follows the iron's outline from a rim, until the taper ends or the layers change.
    fn lay(&mut self, taper: Taper, first: Face, mesh: &Mesh, junctions: &Junctions) {
        let mut next = Some(first);
        while let Some(face) = next {
            self.0.entry(face.edge).or_default().push(taper);
            let goes_on = taper.thickness_at(mesh.vertices[face.far_end]) > 0.0;
            next = junctions[&face.far_end]
                .face_after(face)
                .filter(|next| goes_on && next.thickness == first.thickness)
                .filter(|next| next.edge != first.edge);
        }
    }
}

impl Taper {
    fn thickness_at(&self, point: Vec2) -> f64 {
        self.thickness * (1.0 - point.distance(self.rim) / self.length).max(0.0).powi(2)
    }
}

impl Junction {
    /// How much of the thickness that arrives here does not go on, and the faces that are to take
    /// it up. `None` unless this is a rim.
    fn step(&self) -> Option<(f64, Vec<Face>)> {
        let mut faces = self.faces.clone();
        faces.sort_by(|a, b| a.thickness.total_cmp(&b.thickness));
        let arriving = if self.buried > 0.0 { self.buried } else { faces.pop()?.thickness };
        let step = arriving - self.in_air - faces.iter().map(|face| face.thickness).sum::<f64>();
        (step > 0.0 && !faces.is_empty()).then_some((step, faces))
    }

    /// `None` where the outline ends or forks.
    fn face_after(&self, face: Face) -> Option<Face> {
        let [a, b] = self.faces[..] else { return None };
        Some(if a.edge == face.edge { b } else { a })
    }
}

fn junctions(problem: &Problem, mesh: &Mesh) -> Junctions {
    let is_iron = |id: TriangleId| problem.material_of(mesh.triangles[id].region).is_iron();
    let mut junctions = Junctions::new();
    for (id, edge) in mesh.edges.iter_enumerated() {
        let Some(seam) = edge.seam else { continue };
        let thickness = mesh.seams[seam].layer_thickness(problem);
        let ((first, second), [a, b]) = (edge.triangles, edge.vertices);
        for (vertex, far_end) in [(a, b), (b, a)] {
            let junction = junctions.entry(vertex).or_default();
            match (is_iron(first), is_iron(second.unwrap_or(first))) {
                (true, true) => junction.buried += thickness,
                (false, false) => junction.in_air += thickness,
                _ => junction.faces.push(Face { edge: id, far_end, thickness }),
            }
        }
    }
    junctions
}
