//! The weight of the Maxwell stress: a function that is 1 on a body and 0 on all other matter.
//!
//! It falls smoothly through whatever is not magnetic. Where the body touches magnetic matter or
//! the domain's border it jumps instead, as across a gap of no thickness.

use std::collections::BTreeSet;
use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::conditions::condition_on;
use crate::diagnostic::Result;
use crate::fem::{
    Constraints, Field, Formulation, Medium, Operator, Order, Patch, Sample, Site, Space, System,
    Tangent,
};
use crate::geometry::{Mat2, Vec2};
use crate::mesh::{Edge, EdgeId, Mesh, SIDES, Tie, TriangleId, VertexId};
use crate::problem::{BodyId, Condition, Problem, RegionId, Symmetry};

pub struct Shroud {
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
}

/// A side across which the weight jumps.
pub struct Jump {
    pub patch: Patch,
    /// The weight within and beyond the side, at each corner of its triangle.
    pub within: [f64; 3],
    pub beyond: [f64; 3],
    pub kind: JumpKind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum JumpKind {
    /// This side alone gives the field in the gap.
    Whole,
    /// Two magnetic parts touch, and each side gives half of the stress.
    Contact,
    /// The border, where tangential H is known to vanish.
    FluxNormal,
    Periodic(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub point: Vec2,
    pub direction: Vec2,
}

impl Line {
    fn of(mesh: &Mesh, edge: &Edge) -> Option<Self> {
        let [a, b] = edge.vertices.map(|vertex| mesh.vertices[vertex]);
        edge.bulge.is_none().then(|| Self { point: a, direction: (b - a).normalize() })
    }

    fn holds(&self, other: &Self) -> bool {
        let offset = other.point - self.point;
        self.direction.perp_dot(other.direction).abs() < 1e-6
            && self.direction.perp_dot(offset).abs() <= 1e-6 * offset.length()
    }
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
        problem.bodies[body].regions.iter().for_each(|&region| members[region] = true);
        let magnetic: IndexVec<RegionId, bool> = problem
            .regions
            .indices()
            .map(|region| problem.material_of(region).is_magnetic())
            .collect();
        let region = |triangle: TriangleId| mesh.triangles[triangle].region;

        let mut claims = index_vec![Claim::Free; mesh.vertices.len()];
        for triangle in &mesh.triangles {
            let claim = match (members[triangle.region], magnetic[triangle.region]) {
                (true, true) => Claim::BodyIron,
                (true, false) => Claim::Body,
                (false, true) => Claim::OtherIron,
                (false, false) if triangle.exterior || is_source(triangle.region) => Claim::Outside,
                (false, false) => Claim::Free,
            };
            for vertex in triangle.vertices {
                let both = claims[vertex].min(claim) == Claim::OtherIron && claims[vertex] != claim;
                claims[vertex] = if both { Claim::BothIrons } else { claims[vertex].max(claim) };
            }
        }
        let borders = Borders::new(problem, mesh, |triangle| members[region(triangle)]);
        for &edge in &borders.closed {
            for vertex in mesh.edges[edge].vertices {
                claims[vertex] = claims[vertex].max(Claim::Outside);
            }
        }
        let weights = spread(mesh, &claims, borders.ties)?;

        let membership = |triangle| f64::from(members[region(triangle)]);
        let is_cell = |&id: &TriangleId| {
            !magnetic[region(id)]
                && mesh.triangles[id]
                    .vertices
                    .iter()
                    .any(|&vertex| weights[vertex] != membership(id))
        };
        let weight_in = |triangle: TriangleId, vertex: VertexId| {
            if magnetic[region(triangle)] { membership(triangle) } else { weights[vertex] }
        };
        let mut jumps = Vec::new();
        for (id, edge) in mesh.edges.iter_enumerated() {
            let Some(seam) = edge.seam else { continue };
            let mut add = |triangle: TriangleId, other: Option<TriangleId>, kind| {
                let (patch, vertices) =
                    (Patch::side_of(mesh, triangle, id), mesh.triangles[triangle].vertices);
                let within = vertices.map(|vertex| weight_in(triangle, vertex));
                let beyond =
                    vertices.map(|vertex| other.map_or(0.0, |other| weight_in(other, vertex)));
                if patch
                    .side
                    .is_some_and(|side| SIDES[side].iter().any(|&k| within[k] != beyond[k]))
                {
                    jumps.push(Jump { patch, within, beyond, kind });
                }
            };
            match edge.triangles {
                (_, None) if mesh.seams[seam].on_axis => {}
                (only, None) => add(only, None, border_kind(problem, mesh, id)),
                (a, Some(b)) if magnetic[region(a)] && magnetic[region(b)] => {
                    add(a, Some(b), JumpKind::Contact);
                    add(b, Some(a), JumpKind::Contact);
                }
                (a, Some(b)) if magnetic[region(a)] => add(b, Some(a), JumpKind::Whole),
                (a, Some(b)) => add(a, Some(b), JumpKind::Whole),
            }
        }
        let cells = mesh.triangles.indices().filter(is_cell).collect();
        Ok(Self { weights, cells, jumps, mirror: borders.mirror, is_cut: borders.is_cut, members })
    }

    /// 1 in the body, and 0 elsewhere.
    pub fn membership(&self, region: RegionId) -> f64 {
        f64::from(self.members[region])
    }
}

fn border_kind(problem: &Problem, mesh: &Mesh, edge: EdgeId) -> JumpKind {
    match condition_on(problem, mesh, edge) {
        Some(Condition::FluxNormal) => JumpKind::FluxNormal,
        Some(Condition::FluxParallel) => JumpKind::Whole,
        _ => mesh
            .ties
            .iter()
            .position(|tie| tie.edges.contains(&edge))
            .map_or(JumpKind::Whole, JumpKind::Periodic),
    }
}

/// The domain's border, as it bears on one body.
struct Borders {
    /// Where the weight is zero: all but the axis and the lines that cut the body.
    closed: Vec<EdgeId>,
    ties: Vec<Tie>,
    mirror: Option<Line>,
    is_cut: bool,
}

impl Borders {
    fn new(problem: &Problem, mesh: &Mesh, in_body: impl Fn(TriangleId) -> bool) -> Self {
        let is_outer = |edge: &Edge| {
            edge.triangles.1.is_none() && edge.seam.is_none_or(|seam| !mesh.seams[seam].on_axis)
        };
        let outer: Vec<EdgeId> =
            mesh.edges.indices().filter(|&edge| is_outer(&mesh.edges[edge])).collect();
        let is_mirror = |edge| {
            matches!(
                condition_on(problem, mesh, edge),
                Some(Condition::FluxNormal | Condition::FluxParallel)
            )
        };
        let (mut lines, mut irregular) = (Vec::<Line>::new(), false);
        // The stresses on two ends that are a shift apart cancel, so they make no cut.
        let chord = |edge: EdgeId| {
            let [a, b] = mesh.edges[edge].vertices.map(|vertex| mesh.vertices[vertex]);
            b - a
        };
        let is_shift = |tie: &&Tie| {
            let [first, second] = tie.edges.map(chord);
            first.distance(if tie.reversed { -second } else { second }) <= 1e-5 * first.length()
        };
        let shifted: BTreeSet<EdgeId> =
            mesh.ties.iter().filter(is_shift).flat_map(|tie| tie.edges).collect();
        let cuts =
            |edge: &&EdgeId| in_body(mesh.edges[**edge].triangles.0) && !shifted.contains(*edge);
        for &edge in outer.iter().filter(cuts) {
            let line = Line::of(mesh, &mesh.edges[edge]).filter(|_| is_mirror(edge));
            // A body of revolution has no mirror but one across its axis.
            match line.filter(|line| {
                problem.symmetry != Symmetry::Axisymmetric || line.direction.y.abs() < 1e-6
            }) {
                Some(line) if lines.iter().any(|known| known.holds(&line)) => {}
                Some(line) => lines.push(line),
                None => irregular = true,
            }
        }
        let is_periodic = mesh
            .ties
            .iter()
            .any(|tie| tie.edges.iter().any(|&edge| in_body(mesh.edges[edge].triangles.0)));
        let ties: Vec<Tie> = mesh
            .ties
            .iter()
            .filter(|_| is_periodic)
            .map(|&tie| Tie { opposite: false, ..tie })
            .collect();
        let mut is_free: IndexVec<EdgeId, bool> = index_vec![false; mesh.edges.len()];
        ties.iter().flat_map(|tie| tie.edges).for_each(|edge| is_free[edge] = true);
        let on_a_line = |edge: EdgeId| {
            Line::of(mesh, &mesh.edges[edge])
                .is_some_and(|own| lines.iter().any(|line| line.holds(&own)))
        };
        let closed = outer.into_iter().filter(|&edge| !is_free[edge] && !on_a_line(edge)).collect();
        let mirror = (lines.len() == 1 && !irregular).then(|| lines[0]);
        Self { closed, ties, mirror, is_cut: mirror.is_none() && (irregular || !lines.is_empty()) }
    }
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
    System::new(Laplace, &field).solve(&mut field, &space.zero_load(), 1e-3)?;
    const LEVEL: f64 = 0.15;
    let levelled = |weight: &f64| (0.5 + (weight - 0.5) / (1.0 - 2.0 * LEVEL)).clamp(0.0, 1.0);
    Ok(field.vertex_values().iter().map(levelled).collect())
}
