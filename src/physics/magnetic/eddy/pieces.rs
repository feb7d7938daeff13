//! Which conducting triangles are joined to one another.

use index_vec::{IndexVec, index_vec};

use crate::mesh::{EdgeId, TriangleId};
use crate::physics::magnetic::conditions::condition_on;
use crate::physics::magnetic::medium::MagneticMedium;
use crate::problem::{Condition, Problem};

#[derive(Clone, Copy)]
pub struct Member {
    pub triangle: TriangleId,
    /// -1 if it is reached across an antiperiodic boundary, and else 1.
    pub sign: f64,
}

/// Triangles that are joined: along edges without a layer, and across periodic boundaries.
#[derive(Default)]
pub struct Piece {
    pub members: Vec<Member>,
    /// Whether an antiperiodic boundary joins it to its own opposite, which returns its current.
    pub meets_its_opposite: bool,
    /// Whether it lies against a straight flux-parallel boundary, which may be a mirror.
    pub may_be_mirrored: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Excluded,
    Pending,
    /// With this sign.
    Reached(f64),
}

pub fn pieces(problem: &Problem, medium: &MagneticMedium, triangles: &[TriangleId]) -> Vec<Piece> {
    let mesh = &medium.mesh;
    let mut images: IndexVec<EdgeId, Option<Member>> = index_vec![None; mesh.edges.len()];
    for tie in &mesh.ties {
        let ([a, b], sign) = (tie.edges, if tie.opposite { -1.0 } else { 1.0 });
        images[a] = Some(Member { triangle: mesh.edges[b].triangles.0, sign });
        images[b] = Some(Member { triangle: mesh.edges[a].triangles.0, sign });
    }
    let beyond = |Member { triangle, sign }, edge: EdgeId| match mesh.edges[edge].triangles {
        _ if medium.layer_thickness(edge) > 0.0 => None,
        (a, Some(b)) => Some(Member { triangle: if a == triangle { b } else { a }, sign }),
        (_, None) => images[edge].map(|image| Member { sign: sign * image.sign, ..image }),
    };
    let is_mirror = |edge: EdgeId| {
        matches!(condition_on(problem, mesh, edge), Some(Condition::FluxParallel))
            && mesh.edges[edge].bulge.is_none()
    };

    let mut visits: IndexVec<TriangleId, Visit> = index_vec![Visit::Excluded; mesh.triangles.len()];
    triangles.iter().for_each(|&id| visits[id] = Visit::Pending);
    let mut pieces = Vec::new();
    for &seed in triangles {
        if visits[seed] != Visit::Pending {
            continue;
        }
        visits[seed] = Visit::Reached(1.0);
        let (mut piece, mut front) = (Piece::default(), vec![Member { triangle: seed, sign: 1.0 }]);
        while let Some(member) = front.pop() {
            piece.members.push(member);
            for edge in mesh.triangles[member.triangle].edges {
                piece.may_be_mirrored |= is_mirror(edge);
                let Some(next) = beyond(member, edge) else { continue };
                match visits[next.triangle] {
                    Visit::Pending => {
                        visits[next.triangle] = Visit::Reached(next.sign);
                        front.push(next);
                    }
                    Visit::Reached(sign) => piece.meets_its_opposite |= sign != next.sign,
                    Visit::Excluded => {}
                }
            }
        }
        pieces.push(piece);
    }
    pieces
}
