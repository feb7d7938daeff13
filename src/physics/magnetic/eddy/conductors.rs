//! Which triangles carry eddy currents, and which of them share a constraint on their net current.

use index_vec::{IndexVec, define_index_type, index_vec};

use super::pieces::{Member, pieces};
use crate::diagnostic::{Error, Warning};
use crate::fem::{Islands, Medium, Patch, Sample, Site, Tangent};
use crate::geometry::Vec2;
use crate::mesh::TriangleId;
use crate::physics::magnetic::medium::MagneticMedium;
use crate::problem::{Problem, Region, RegionId, Symmetry};

define_index_type! { pub struct PartId = u32; }

/// As a medium, its matrix is M without the parts' rows.
pub struct Conductors {
    /// Those that carry eddy currents.
    pub triangles: Vec<TriangleId>,
    /// The triangles of each part whose net current is set, and which so has an unknown of its own.
    pub parts: IndexVec<PartId, Vec<TriangleId>>,
    /// For each island, the part made of its shorted conductors. It carries the island's net
    /// current back.
    pub returns: Vec<Option<PartId>>,
    pub warnings: Vec<Warning>,
    medium: MagneticMedium,
    symmetry: Symmetry,
    conductivities: IndexVec<RegionId, f64>,
    /// A triangle's part, and its sign as a [`Member`] of that.
    memberships: IndexVec<TriangleId, Option<(PartId, f64)>>,
}

/// How a part's unknown bears on one point.
#[derive(Clone, Copy)]
pub struct Share {
    pub part: PartId,
    /// What a unit of the unknown takes from the potential: 1 / l, or its opposite.
    pub factor: f64,
}

/// The conductivity that eddy currents see. Stranded windings and sheets in the plane have none.
pub fn eddy_conductivity(problem: &Problem, region: RegionId) -> f64 {
    let mut windings = problem.coils.iter().flat_map(|coil| &coil.windings);
    let stranded = windings.any(|winding| !winding.solid && winding.regions.contains(&region));
    let material = problem.material_of(region);
    if stranded || material.sheets.is_some() { 0.0 } else { material.conductivity }
}

/// A stack is easily taken to be free of eddy currents.
fn sheets_on_edge(problem: &Problem, id: RegionId) -> Option<Warning> {
    let Region { name, span, .. } = &problem.regions[id];
    (problem.material_of(id).on_edge && eddy_conductivity(problem, id) > 0.0).then(|| {
        let message = format!(
            "the sheets of `{name}` stand on edge, so they get the eddy currents of a solid"
        );
        Error::new(message).at(span).hint("for none, give its material `conductivity = 0`").into()
    })
}

impl Conductors {
    pub fn new(problem: &Problem, medium: &MagneticMedium, islands: &Islands) -> Self {
        let mesh = &medium.mesh;
        let conductivities: IndexVec<RegionId, f64> =
            problem.regions.indices().map(|id| eddy_conductivity(problem, id)).collect();
        let conducts = |&id: &TriangleId| conductivities[mesh.triangles[id].region] > 0.0;
        let mut conductors = Self {
            triangles: mesh.triangles.indices().filter(conducts).collect(),
            parts: IndexVec::new(),
            returns: vec![None; islands.anchors.len()],
            warnings: problem
                .regions
                .indices()
                .filter_map(|id| sheets_on_edge(problem, id))
                .collect(),
            medium: medium.clone(),
            symmetry: problem.symmetry,
            conductivities,
            memberships: index_vec![None; mesh.triangles.len()],
        };
        conductors.join_windings(problem);
        // A ring is closed on itself, so nothing sets its net current.
        if problem.symmetry != Symmetry::Axisymmetric {
            conductors.join_pieces(problem, medium, islands);
        }
        conductors
    }

    /// Each solid winding is a part.
    fn join_windings(&mut self, problem: &Problem) {
        let windings = problem.coils.iter().flat_map(|coil| &coil.windings);
        for winding in windings.filter(|winding| winding.solid) {
            let is_wound =
                |&id: &TriangleId| winding.regions.contains(&self.medium.mesh.triangles[id].region);
            let wound = self.triangles.iter().copied().filter(is_wound);
            let members: Vec<_> = wound.map(|triangle| Member { triangle, sign: 1.0 }).collect();
            if !members.is_empty() {
                self.join(None, &members);
            }
        }
    }

    /// Each piece of the other conductors is a part, unless its current has a way back.
    fn join_pieces(&mut self, problem: &Problem, medium: &MagneticMedium, islands: &Islands) {
        let mesh = &medium.mesh;
        let region = |member: &Member| &problem.regions[mesh.triangles[member.triangle].region];
        let loose: Vec<TriangleId> =
            self.triangles.iter().copied().filter(|&id| self.memberships[id].is_none()).collect();
        for piece in pieces(problem, medium, &loose) {
            let first = &piece.members[0];
            if piece.members.iter().any(|member| region(member).shorted) {
                if let Some(island) = islands.containing(mesh, first.triangle) {
                    self.returns[island] = Some(self.join(self.returns[island], &piece.members));
                }
            } else if !piece.meets_its_opposite {
                self.join(None, &piece.members);
                let doubt = piece.may_be_mirrored.then(|| doubt_mirror(region(first)));
                self.warnings.extend(doubt.filter(|doubt| !self.warnings.contains(doubt)));
            }
        }
    }

    /// Adds triangles to a part, or else to a new one.
    fn join(&mut self, part: Option<PartId>, members: &[Member]) -> PartId {
        let part = part.unwrap_or_else(|| self.parts.push(Vec::new()));
        for &Member { triangle, sign } in members {
            self.parts[part].push(triangle);
            self.memberships[triangle] = Some((part, sign));
        }
        part
    }

    pub fn conducts(&self, region: RegionId) -> bool {
        self.conductivities[region] > 0.0
    }

    /// As it appears in the drawing, which may be distorted.
    #[inline]
    pub fn conductivity(&self, triangle: TriangleId, point: Vec2) -> f64 {
        let distortion = self.medium.distortion(triangle, point);
        self.conductivities[self.medium.mesh.triangles[triangle].region]
            / (distortion.volume * distortion.gradient.determinant().powi(2))
    }

    /// `None` in a triangle that is in no part.
    pub fn share(&self, triangle: TriangleId, point: Vec2) -> Option<Share> {
        let (part, sign) = self.memberships[triangle]?;
        let length = self.symmetry.sweep(point);
        Some(Share { part, factor: if length > 0.0 { sign / length } else { 0.0 } })
    }
}

impl Medium for Conductors {
    fn respond(&self, patch: Patch, site: &Site, field: Sample) -> (Sample, Tangent) {
        let tangent = Tangent::of_reaction(self.conductivity(patch.triangle, site.point));
        (tangent.apply(field), tangent)
    }
}

fn doubt_mirror(region: &Region) -> Warning {
    let message =
        format!("`{}` touches a flux-parallel boundary, and is taken to end there", region.name);
    let hint = "if the boundary mirrors it, name it in `shorted`, so that its current returns in the image";
    Error::new(message).at(&region.span).hint(hint).into()
}
