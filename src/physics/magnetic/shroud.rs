//! The weight of the Maxwell stress: a function that is 1 on a body and 0 on all other matter. It
//! is also known as the eggshell, and in FEMM as the mask.
//!
//! It falls smoothly through whatever is not magnetic. Where the body touches magnetic matter or
//! the domain's border it jumps instead, as across a gap of no thickness.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::borders::{Borders, Line};
use super::conditions::condition_on;
use crate::diagnostic::{Result, Warning};
use crate::fem::{
    Constraints, Field, Formulation, Medium, Operator, Order, Patch, Sample, Site, Space, System,
    Tangent,
};
use crate::geometry::Mat2;
use crate::mesh::{EdgeId, Mesh, SIDES, Tie, Triangle, TriangleId, VertexId};
use crate::problem::{BodyId, Condition, Problem, RegionId, Symmetry};

/// The weight is flat over this share of the harmonic function's range, at each end.
const LEVEL: f64 = 0.15;
/// Any weight gives the right force, so it need not be solved for closely.
const WEIGHT_TOLERANCE: f64 = 1e-3;

pub struct Shroud {
    pub body: BodyId,
    /// Of non-magnetic triangles. In a magnetic one the weight is `membership` throughout.
    pub weights: IndexVec<VertexId, f64>,
    /// The non-magnetic triangles in which the weight differs from the membership.
    pub cells: Vec<TriangleId>,
    pub jumps: Vec<Jump>,
    /// The one straight boundary that cuts through the body, if there is just one.
    pub mirror: Option<Line>,
    /// Whether the body is cut by boundaries that are not one mirror.
    pub is_cut: bool,
    members: IndexVec<RegionId, bool>,
    magnetic: IndexVec<RegionId, bool>,
}

/// A side across which the weight jumps.
pub struct Jump {
    pub patch: Patch,
    /// The weight within and beyond the side, at each corner of its triangle.
    pub within: [f64; 3],
    pub beyond: [f64; 3],
    pub kind: JumpKind,
}

#[derive(Clone, Copy)]
pub enum JumpKind {
    /// This side alone gives the field in the gap.
    Whole,
    /// Two magnetic parts touch, and each side gives half of the stress.
    Contact,
    /// The border, where tangential H is known to vanish.
    FluxNormal,
    /// The border, where the stress may cancel that on the other edge of a tie.
    Periodic(Tie),
}

/// Who sets a vertex's weight. A later claim outranks an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    Free,
    Outside,
    Body,
    OtherIron,
    BodyIron,
    BothIrons,
}

impl Shroud {
    /// `is_source` tells the regions that carry a current.
    pub fn new(
        problem: &Problem,
        mesh: &Arc<Mesh>,
        body: BodyId,
        is_source: impl Fn(RegionId) -> bool,
    ) -> Result<Self> {
        let mut members = index_vec![false; problem.regions.len()];
        for &region in &problem.bodies[body].regions {
            members[region] = true;
        }
        let is_magnetic = |region| problem.material_of(region).is_magnetic();
        let magnetic: IndexVec<RegionId, bool> =
            problem.regions.indices().map(is_magnetic).collect();
        let borders = Borders::new(problem, mesh, |id| members[mesh.triangles[id].region]);
        let claims = claims(mesh, &borders.closed, |triangle| {
            match (members[triangle.region], magnetic[triangle.region]) {
                (true, true) => Claim::BodyIron,
                (true, false) => Claim::Body,
                (false, true) => Claim::OtherIron,
                (false, false) if triangle.exterior || is_source(triangle.region) => Claim::Outside,
                (false, false) => Claim::Free,
            }
        });
        let mut shroud = Self {
            body,
            weights: spread(mesh, &claims, borders.ties)?,
            cells: Vec::new(),
            jumps: Vec::new(),
            mirror: borders.mirror,
            is_cut: borders.is_cut,
            members,
            magnetic,
        };
        shroud.cells =
            mesh.triangles.indices().filter(|&id| shroud.is_cell(&mesh.triangles[id])).collect();
        for edge in mesh.edges.indices() {
            shroud.add_jumps(problem, mesh, edge);
        }
        Ok(shroud)
    }

    /// 1 in the body, and 0 elsewhere.
    pub fn membership(&self, region: RegionId) -> f64 {
        f64::from(self.members[region])
    }

    /// The edges along which the body's magnetic matter touches other such matter.
    pub fn contacts<'a>(&'a self, mesh: &'a Mesh) -> impl Iterator<Item = EdgeId> + 'a {
        let contacts = self.jumps.iter().filter(|jump| matches!(jump.kind, JumpKind::Contact));
        contacts.filter_map(|jump| jump.patch.edge(mesh))
    }

    /// What to say of the force, if the body is cut.
    pub fn caveat(&self, problem: &Problem) -> Option<Warning> {
        self.is_cut.then(|| {
            Warning::new(format!(
                "the domain's border cuts the body `{}`: its force is that on the drawn part, as if \
                 a thin gap ran along the cut",
                problem.bodies[self.body].name
            ))
        })
    }

    /// The weight at a vertex, as a triangle beside it has it.
    fn weight_in(&self, triangle: &Triangle, vertex: VertexId) -> f64 {
        if self.magnetic[triangle.region] {
            self.membership(triangle.region)
        } else {
            self.weights[vertex]
        }
    }

    fn is_cell(&self, triangle: &Triangle) -> bool {
        let membership = self.membership(triangle.region);
        triangle.vertices.iter().any(|&vertex| self.weight_in(triangle, vertex) != membership)
    }

    fn add_jumps(&mut self, problem: &Problem, mesh: &Mesh, edge: EdgeId) {
        let Some(seam) = mesh.edges[edge].seam else { return };
        let is_magnetic = |id: TriangleId| self.magnetic[mesh.triangles[id].region];
        let jump = |from, to, kind| self.jump(mesh, Patch::side_of(mesh, from, edge), to, kind);
        let jumps = match mesh.edges[edge].triangles {
            (_, None) if mesh.seams[seam].on_axis => return,
            (only, None) => [jump(only, None, border_kind(problem, mesh, edge)), None],
            (a, Some(b)) if is_magnetic(a) && is_magnetic(b) => {
                [jump(a, Some(b), JumpKind::Contact), jump(b, Some(a), JumpKind::Contact)]
            }
            (a, Some(b)) if is_magnetic(a) => [jump(b, Some(a), JumpKind::Whole), None],
            (a, Some(b)) => [jump(a, Some(b), JumpKind::Whole), None],
        };
        self.jumps.extend(jumps.into_iter().flatten());
    }

    /// From a side to the triangle beyond it, if the weights of the two differ.
    fn jump(
        &self,
        mesh: &Mesh,
        patch: Patch,
        to: Option<TriangleId>,
        kind: JumpKind,
    ) -> Option<Jump> {
        let own = &mesh.triangles[patch.triangle];
        let weights = |triangle| own.vertices.map(|vertex| self.weight_in(triangle, vertex));
        let (within, beyond) =
            (weights(own), to.map_or([0.0; 3], |to| weights(&mesh.triangles[to])));
        let differs = SIDES[patch.side?].iter().any(|&corner| within[corner] != beyond[corner]);
        differs.then_some(Jump { patch, within, beyond, kind })
    }
}

fn border_kind(problem: &Problem, mesh: &Mesh, edge: EdgeId) -> JumpKind {
    match condition_on(problem, mesh, edge) {
        Some(Condition::FluxNormal) => JumpKind::FluxNormal,
        Some(Condition::FluxParallel) => JumpKind::Whole,
        _ => mesh
            .ties
            .iter()
            .find(|tie| tie.edges.contains(&edge))
            .map_or(JumpKind::Whole, |&tie| JumpKind::Periodic(tie)),
    }
}

/// The highest claim on each vertex, by the triangles around it and by the `closed` border.
fn claims(
    mesh: &Mesh,
    closed: &[EdgeId],
    claim_of: impl Fn(&Triangle) -> Claim,
) -> IndexVec<VertexId, Claim> {
    let mut claims = index_vec![Claim::Free; mesh.vertices.len()];
    for vertex in closed.iter().flat_map(|&edge| mesh.edges[edge].vertices) {
        claims[vertex] = Claim::Outside;
    }
    for triangle in &mesh.triangles {
        let claim = claim_of(triangle);
        for vertex in triangle.vertices {
            claims[vertex] = match (claims[vertex], claim) {
                (Claim::OtherIron, Claim::BodyIron) | (Claim::BodyIron, Claim::OtherIron) => {
                    Claim::BothIrons
                }
                (known, _) => known.max(claim),
            };
        }
    }
    claims
}

struct Laplace;

impl Medium for Laplace {
    fn respond(&self, _: Patch, _: &Site, field: Sample) -> (Sample, Tangent) {
        (Sample::of_vector(field.vector), Tangent::of_tensor(Mat2::IDENTITY))
    }
}

/// The harmonic function of the claimed weights, levelled off near both ends of its range: that
/// keeps its slope away from the corners of the iron, where the stress is least accurate.
fn spread(
    mesh: &Arc<Mesh>,
    claims: &IndexVec<VertexId, Claim>,
    ties: Vec<Tie>,
) -> Result<IndexVec<VertexId, f64>> {
    let claimed = |vertex: VertexId| match claims[vertex] {
        Claim::Free => None,
        Claim::Outside | Claim::OtherIron => Some(0.0),
        Claim::Body | Claim::BodyIron => Some(1.0),
        Claim::BothIrons => Some(0.5),
    };
    let vertices = mesh.vertices.indices().filter(|&vertex| claimed(vertex).is_some()).collect();
    let mut constraints = Constraints { edges: Vec::new(), vertices, ties };
    constraints.vertices.extend(constraints.islands(mesh, []).anchors);
    let formulation =
        Formulation { symmetry: Symmetry::Planar { depth: 1.0 }, operator: Operator::Gradient };
    let space = Arc::new(Space::new(Arc::clone(mesh), Order::LINEAR, formulation, &constraints));
    let mut field = Field::zero(Arc::clone(&space));
    field.set_vertices(claimed);
    System::new(Laplace, &field).solve(&mut field, &space.zero_load(), WEIGHT_TOLERANCE)?;
    let levelled = |weight: &f64| (0.5 + (weight - 0.5) / (1.0 - 2.0 * LEVEL)).clamp(0.0, 1.0);
    Ok(field.vertex_values().iter().map(levelled).collect())
}
