//! Where the electrodes lie on a mesh, and whether a field between them makes sense.

use index_vec::{IndexVec, index_vec};

use super::Electric;
use crate::diagnostic::{Error, Result};
use crate::mesh::{EdgeId, Mesh, VertexId};
use crate::physics::scalar::medium::ScalarMedium;
use crate::physics::scalar::model::{Contact, Model};
use crate::physics::scalar::submesh::curves_along;
use crate::problem::scalar::Electrode;
use crate::problem::{Problem, RegionId};

/// The electrodes of one field. Each is known by its index in `all`.
#[derive(Clone, Copy)]
pub struct Electrodes<'p> {
    pub problem: &'p Problem,
    pub kind: Electric,
    /// There is at least one.
    pub all: &'p [Electrode],
}

impl<'p> Electrodes<'p> {
    pub fn of(problem: &'p Problem, kind: Electric) -> Result<Self> {
        let all = kind.either(&problem.conduction, &problem.electrostatics);
        if all.is_empty() {
            let table = kind.either("conduction", "electrostatics");
            let hint = format!(
                "give the volts of some physical curves or surfaces under `[{table}.electrodes]`"
            );
            return Err(Error::new(format!("the problem has no `[{table}]` table")).hint(hint));
        }
        Ok(Self { problem, kind, all })
    }

    /// Those that a region is part of.
    pub fn filling(self, region: RegionId) -> impl Iterator<Item = usize> {
        (0..self.all.len()).filter(move |&k| self.all[k].regions.contains(&region))
    }

    /// Those that are drawn as curves along an edge.
    pub fn along(self, mesh: &Mesh, edge: EdgeId) -> impl Iterator<Item = usize> {
        let curves = curves_along(mesh, edge);
        (0..self.all.len())
            .filter(move |&k| curves.iter().any(|curve| self.all[k].curves.contains(curve)))
    }

    /// No two may touch in the drawing, even where there is no field.
    pub fn check_apart(self, whole: &Mesh) -> Result<()> {
        let mut owners: IndexVec<VertexId, Option<usize>> = index_vec![None; whole.vertices.len()];
        for (id, edge) in whole.edges.iter_enumerated() {
            let sides = edge.triangles.1.into_iter().chain([edge.triangles.0]);
            let beside = sides.flat_map(|side| self.filling(whole.triangles[side].region));
            for electrode in beside.chain(self.along(whole, id)) {
                for vertex in edge.vertices {
                    let owner = *owners[vertex].get_or_insert(electrode);
                    if owner != electrode {
                        let point = whole.vertices[vertex];
                        return Err(self.touching(Contact { holders: [owner, electrode], point }));
                    }
                }
            }
        }
        Ok(())
    }

    /// Nor may one touch the periodic image of another.
    pub fn check_images_apart(self, model: &Model) -> Result<()> {
        model.contacts().next().map_or(Ok(()), |contact| {
            Err(self.touching(contact).hint("a periodic boundary joins them there"))
        })
    }

    fn touching(self, Contact { holders, point }: Contact) -> Error {
        let ([a, b], place) = (holders.map(|k| &self.all[k]), self.problem.unit.point(point));
        Error::new(format!("the electrodes `{}` and `{}` touch, at {place}", a.name, b.name))
            .at(&b.span)
            .at(&a.span)
            .hint("leave a gap between them, or make them one physical group")
            .near(point)
    }

    /// What leaves an electrode must have another, or the earth, to go to.
    pub fn check_returns(self, medium: &ScalarMedium) -> Result<()> {
        let mesh = &medium.mesh;
        for (index, Electrode { name, span, .. }) in self.all.iter().enumerate() {
            let (own, others): (Vec<_>, Vec<_>) =
                medium.held().partition(|&(_, holder)| holder == index);
            let islands = medium.islands(others.into_iter().map(|(edge, _)| edge).collect());
            let mut beside = own.iter().map(|&(edge, _)| mesh.edges[edge].triangles.0);
            if beside.any(|triangle| islands.containing(mesh, triangle).is_none()) {
                continue;
            }
            let (fault, hint) = match (self.kind, own.is_empty()) {
                (Electric::Conduction, true) => {
                    ("touches no conductor", "give the material beside it a `conductivity`")
                }
                (Electric::Conduction, false) => (
                    "is joined to no other",
                    "a current needs a conducting path between two electrodes",
                ),
                (Electric::Electrostatics, true) => {
                    ("touches no field", "it lies on the axis, or outside the domain")
                }
                (Electric::Electrostatics, false) => {
                    ("faces no other", "infinity is an electrode only in open, axisymmetric space")
                }
            };
            return Err(Error::new(format!("the electrode `{name}` {fault}")).at(span).hint(hint));
        }
        Ok(())
    }
}
