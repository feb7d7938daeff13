//! Which triangles carry eddy currents, and which of them share a constraint on their net current.

use index_vec::{IndexVec, index_vec};

use crate::diagnostic::{Error, Warning};
use crate::fem::{Islands, Medium, Patch, Sample, Site, Tangent};
use crate::geometry::Vec2;
use crate::mesh::{EdgeId, TriangleId};
use crate::physics::magnetic::conditions::condition_on;
use crate::physics::magnetic::medium::MagneticMedium;
use crate::problem::{Condition, Problem, Region, RegionId, Symmetry};

/// As a medium, its matrix is M without the parts' rows.
pub struct Conductors {
    /// Those that carry eddy currents.
    pub triangles: Vec<TriangleId>,
    /// The triangles of each part that has an unknown of its own.
    pub parts: Vec<Vec<TriangleId>>,
    /// For each island, the part made of its shorted conductors. It carries the island's net
    /// current back.
    pub returns: Vec<Option<usize>>,
    pub warnings: Vec<Warning>,
    medium: MagneticMedium,
    symmetry: Symmetry,
    conductivities: IndexVec<RegionId, f64>,
    /// A triangle's part, and -1 if an antiperiodic boundary has turned it round, else 1.
    memberships: IndexVec<TriangleId, Option<(usize, f64)>>,
}

/// Triangles that are joined to one another.
struct Piece {
    members: Vec<(TriangleId, f64)>,
    /// Whether an antiperiodic boundary joins it to its own opposite, which returns its current.
    closed: bool,
    /// Whether it lies against a straight flux-parallel boundary, which may be a mirror.
    mirrored: bool,
}

/// The conductivity that eddy currents see. Stranded windings and sheets in the plane have none.
pub fn eddy_conductivity(problem: &Problem, region: RegionId) -> f64 {
    let mut windings = problem.coils.iter().flat_map(|coil| &coil.windings);
    let stranded = windings.any(|winding| !winding.solid && winding.regions.contains(&region));
    let material = problem.material_of(region);
    if stranded || material.sheets.is_some() { 0.0 } else { material.conductivity }
}

impl Conductors {
    pub fn new(problem: &Problem, medium: &MagneticMedium, islands: &Islands) -> Self {
        let mesh = &medium.mesh;
        let mut all = Self {
            triangles: Vec::new(),
            parts: Vec::new(),
            returns: vec![None; islands.anchors.len()],
            warnings: Vec::new(),
            medium: medium.clone(),
            symmetry: problem.symmetry,
            conductivities: problem
                .regions
                .indices()
                .map(|id| eddy_conductivity(problem, id))
                .collect(),
            memberships: index_vec![None; mesh.triangles.len()],
        };
        let region = |triangle: TriangleId| mesh.triangles[triangle].region;
        all.triangles = mesh.triangles.indices().filter(|&id| all.conducts(region(id))).collect();

        let mut wound = index_vec![None; problem.regions.len()];
        let windings = problem.coils.iter().flat_map(|coil| &coil.windings);
        for (k, winding) in windings.enumerate() {
            winding.regions.iter().for_each(|&region| wound[region] = Some(k));
        }
        let (mut driven, loose): (Vec<_>, Vec<_>) =
            all.triangles.iter().partition(|&&id| wound[region(id)].is_some());
        driven.sort_by_key(|&id| wound[region(id)]);
        for winding in driven.chunk_by(|&a, &b| wound[region(a)] == wound[region(b)]) {
            all.join(None, winding.iter().map(|&id| (id, 1.0)));
        }
        if problem.symmetry == Symmetry::Axisymmetric {
            return all;
        }

        for Piece { members, closed, mirrored } in pieces(problem, medium, &loose) {
            let first = members[0].0;
            if members.iter().any(|&(id, _)| problem.regions[region(id)].shorted) {
                if let Some(island) = islands.containing(mesh, first) {
                    all.returns[island] = Some(all.join(all.returns[island], members));
                }
            } else if !closed {
                all.join(None, members);
                all.warnings
                    .extend(mirrored.then(|| doubt_mirror(&problem.regions[region(first)])));
            }
        }
        all.warnings.dedup();
        all
    }

    /// Adds triangles to a part, or else to a new one.
    fn join(
        &mut self,
        part: Option<usize>,
        members: impl IntoIterator<Item = (TriangleId, f64)>,
    ) -> usize {
        let part = part.unwrap_or(self.parts.len());
        self.parts.resize(self.parts.len().max(part + 1), Vec::new());
        for (triangle, sign) in members {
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
        let distortion = self.medium.stretch(triangle, point);
        self.conductivities[self.medium.mesh.triangles[triangle].region]
            / (distortion.volume * distortion.gradient.determinant().powi(2))
    }

    /// A triangle's part, and what a unit of that part's unknown takes from the potential.
    pub fn share(&self, triangle: TriangleId, point: Vec2) -> Option<(usize, f64)> {
        let (part, sign) = self.memberships[triangle]?;
        let length = self.symmetry.sweep(point);
        Some((part, if length > 0.0 { sign / length } else { 0.0 }))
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

/// Splits triangles into what is joined: along edges without a layer, and across periodic borders.
fn pieces(problem: &Problem, medium: &MagneticMedium, triangles: &[TriangleId]) -> Vec<Piece> {
    let mesh = &medium.mesh;
    let mut images: IndexVec<EdgeId, _> = index_vec![None; mesh.edges.len()];
    for tie in &mesh.ties {
        let ([a, b], sign) = (tie.edges, if tie.opposite { -1.0 } else { 1.0 });
        images[a] = Some((mesh.edges[b].triangles.0, sign));
        images[b] = Some((mesh.edges[a].triangles.0, sign));
    }
    let beyond = |triangle: TriangleId, edge: EdgeId| match mesh.edges[edge].triangles {
        _ if medium.layer_thickness(edge) > 0.0 => None,
        (a, Some(b)) => Some((if a == triangle { b } else { a }, 1.0)),
        (_, None) => images[edge],
    };
    let is_mirror = |edge: EdgeId| {
        matches!(condition_on(problem, mesh, edge), Some(Condition::FluxParallel))
            && mesh.edges[edge].bulge.is_none()
    };

    // Zero for a triangle that is yet to be reached.
    let mut signs: IndexVec<TriangleId, Option<f64>> = index_vec![None; mesh.triangles.len()];
    triangles.iter().for_each(|&id| signs[id] = Some(0.0));
    let mut pieces = Vec::new();
    for &seed in triangles {
        if signs[seed] != Some(0.0) {
            continue;
        }
        signs[seed] = Some(1.0);
        let mut piece = Piece { members: Vec::new(), closed: false, mirrored: false };
        let mut pending = vec![(seed, 1.0)];
        while let Some((triangle, sign)) = pending.pop() {
            piece.members.push((triangle, sign));
            for edge in mesh.triangles[triangle].edges {
                piece.mirrored |= is_mirror(edge);
                let Some((next, turn)) = beyond(triangle, edge) else { continue };
                match signs[next] {
                    Some(0.0) => {
                        signs[next] = Some(sign * turn);
                        pending.push((next, sign * turn));
                    }
                    Some(known) => piece.closed |= known != sign * turn,
                    None => {}
                }
            }
        }
        pieces.push(piece);
    }
    pieces
}
