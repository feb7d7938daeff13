//! The domain's border as it bears on the force on one body: where it mirrors, repeats or cuts it.

use std::collections::BTreeSet;

use super::conditions::condition_on;
use crate::geometry::Vec2;
use crate::mesh::{EdgeId, Mesh, Tie, TriangleId};
use crate::problem::{Condition, Problem, Symmetry};

/// Two directions are the same if they differ by less than this angle.
const PARALLEL: f64 = 1e-6;
/// The two edges of a tie are each other's images to within this share of their length.
pub const TIE_SLACK: f64 = 1e-5;

pub struct Borders {
    /// Where the stress has no weight: all but the axis, `ties` and the lines that cut the body.
    pub closed: Vec<EdgeId>,
    /// Those that the weight obeys: all of the mesh's if the body reaches one, and else none.
    pub ties: Vec<Tie>,
    /// The one straight boundary that cuts through the body, if there is just one.
    pub mirror: Option<Line>,
    /// Whether the body is cut by boundaries that are not one mirror.
    pub is_cut: bool,
}

impl Borders {
    pub fn new(problem: &Problem, mesh: &Mesh, in_body: impl Fn(TriangleId) -> bool) -> Self {
        let outer: Vec<EdgeId> =
            mesh.edges.indices().filter(|&edge| is_outer(mesh, edge)).collect();
        let touches = |edge: EdgeId| in_body(mesh.edges[edge].triangles.0);

        // The stresses on two ends that are a shift apart cancel, so they make no cut.
        let shifts = mesh.ties.iter().filter(|tie| is_shift(mesh, tie));
        let shifted: BTreeSet<EdgeId> = shifts.flat_map(|tie| tie.edges).collect();
        let (mut mirrors, mut is_cut) = (Vec::<Line>::new(), false);
        for &edge in outer.iter().filter(|&&edge| touches(edge) && !shifted.contains(&edge)) {
            match mirror_along(problem, mesh, edge) {
                Some(line) if mirrors.iter().any(|known| known.holds(&line)) => {}
                Some(line) => mirrors.push(line),
                None => is_cut = true,
            }
        }
        is_cut |= mirrors.len() > 1;

        let mut ties = Vec::new();
        if mesh.ties.iter().flat_map(|tie| tie.edges).any(touches) {
            ties.extend(mesh.ties.iter().map(|&tie| Tie { opposite: false, ..tie }));
        }
        let tied: BTreeSet<EdgeId> = ties.iter().flat_map(|tie| tie.edges).collect();
        let on_mirror = |edge| {
            Line::of(mesh, edge).is_some_and(|own| mirrors.iter().any(|line| line.holds(&own)))
        };
        let closed =
            outer.into_iter().filter(|edge| !tied.contains(edge) && !on_mirror(*edge)).collect();
        Self { closed, ties, mirror: mirrors.first().copied().filter(|_| !is_cut), is_cut }
    }
}

/// Whether an edge is on the border, and off the axis.
fn is_outer(mesh: &Mesh, edge: EdgeId) -> bool {
    let edge = &mesh.edges[edge];
    edge.triangles.1.is_none() && edge.seam.is_none_or(|seam| !mesh.seams[seam].on_axis)
}

/// The ends of a tie's two edges, with the images of each other in the same place.
pub fn tied_ends(mesh: &Mesh, tie: &Tie) -> [[Vec2; 2]; 2] {
    let [first, [a, b]] = tie.edges.map(|edge| ends(mesh, edge));
    [first, if tie.reversed { [b, a] } else { [a, b] }]
}

fn ends(mesh: &Mesh, edge: EdgeId) -> [Vec2; 2] {
    mesh.edges[edge].vertices.map(|vertex| mesh.vertices[vertex])
}

fn is_shift(mesh: &Mesh, tie: &Tie) -> bool {
    let [first, second] = tied_ends(mesh, tie).map(|[a, b]| b - a);
    first.distance(second) <= TIE_SLACK * first.length()
}

fn mirror_along(problem: &Problem, mesh: &Mesh, edge: EdgeId) -> Option<Line> {
    let line = Line::of(mesh, edge)?;
    let condition = condition_on(problem, mesh, edge)?;
    let reflects = matches!(condition, Condition::FluxNormal | Condition::FluxParallel);
    // A body of revolution has no mirror but one across its axis.
    let is_flat = problem.symmetry != Symmetry::Axisymmetric || line.direction.y.abs() < PARALLEL;
    (reflects && is_flat).then_some(line)
}

#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub point: Vec2,
    /// Of unit length.
    pub direction: Vec2,
}

impl Line {
    /// `None` if the edge is curved.
    fn of(mesh: &Mesh, edge: EdgeId) -> Option<Self> {
        let [a, b] = ends(mesh, edge);
        mesh.edges[edge].bulge.is_none().then(|| Self { point: a, direction: (b - a).normalize() })
    }

    /// Whether the two are one line.
    fn holds(&self, other: &Self) -> bool {
        let offset = other.point - self.point;
        self.direction.perp_dot(other.direction).abs() < PARALLEL
            && self.direction.perp_dot(offset).abs() <= PARALLEL * offset.length()
    }
}
