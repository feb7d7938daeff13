//! The nodes, pieces and faces into which a set of curves cuts the plane.
//!
//! `contacts` finds where curves meet, `pieces` cuts them there, `faces` walks round the pieces,
//! and `locate` relates points to faces.

mod contacts;
mod faces;
mod locate;
mod pieces;
#[cfg(test)]
mod tests;

use index_vec::{IndexVec, define_index_type, index_vec};

use super::{Bounds, Curve, Vec2, bounds_of};
use crate::diagnostic::{Error, Result};
use locate::Locator;

define_index_type! { pub struct NodeId = u32; }
define_index_type! { pub struct PieceId = u32; }
define_index_type! { pub struct FaceId = u32; }

/// Details as small as the tolerance can merge in ways that contradict each other. They are clear
/// cut at another tolerance, so these multiples of it are tried in turn.
const TOLERANCE_FACTORS: [f64; 7] = [1.0, 4.0, 16.0, 0.25, 64.0, 0.06, 0.015];
/// A piece of fewer tolerances than this is such a detail.
const SHORTEST_PIECE: f64 = 2.5;
/// Products of larger coordinates would overflow.
const FARTHEST: f64 = 1e100;

/// Curves cut up so that they meet only at their ends, and the faces between them.
#[derive(Clone, Debug)]
pub struct Arrangement {
    pub nodes: IndexVec<NodeId, Vec2>,
    pub pieces: IndexVec<PieceId, Piece>,
    pub faces: IndexVec<FaceId, Face>,
    locator: Locator,
}

#[derive(Clone, Debug)]
pub struct Piece {
    /// Runs from `nodes[0]` to `nodes[1]`: exactly, or for an arc within the tolerance.
    pub shape: Curve,
    /// The same node twice for a closed curve.
    pub nodes: [NodeId; 2],
    /// The indices of all the input curves that lie here, in order.
    pub sources: Vec<usize>,
    pub left: FaceId,
    pub right: FaceId,
}

#[derive(Clone, Debug)]
pub struct Face {
    /// Exact. Infinite for `Arrangement::OUTSIDE`.
    pub area: f64,
    /// They keep the face on their left. The outer one is first, except that `Arrangement::OUTSIDE`
    /// has none.
    pub cycles: Vec<Vec<Side>>,
}

/// A piece, and whether it is run forwards.
pub type Side = (PieceId, bool);

impl Arrangement {
    /// The unbounded face.
    pub const OUTSIDE: FaceId = FaceId::from_raw_unchecked(0);

    /// Points nearer than `tolerance` merge. A curve of no length leaves only a node, and that only
    /// if it lies on another curve.
    pub fn new(curves: &[Curve], tolerance: f64) -> Result<Self> {
        let range = Bounds::around(Vec2::ZERO, FARTHEST);
        let is_in_range = |curve: &Curve| curve.is_finite() && range.encloses(curve.bounds());
        if !curves.iter().all(is_in_range) {
            return Err(Error::new("a curve has a coordinate that is too large or not a number"));
        }
        let mut trouble = Vec2::ZERO;
        for tolerance in TOLERANCE_FACTORS.map(|factor| factor * tolerance) {
            let (nodes, mut pieces) = pieces::cut(curves, tolerance)?;
            let is_speck = |piece: &&Piece| {
                let [from, to] = piece.nodes;
                from != to && nodes[from].distance(nodes[to]) < SHORTEST_PIECE * tolerance
            };
            if let Some(speck) = pieces.iter().find(is_speck) {
                trouble = nodes[speck.nodes[0]];
                continue;
            }
            match faces::trace(&nodes, &mut pieces) {
                Ok((faces, locator)) => return Ok(Self { nodes, pieces, faces, locator }),
                Err(point) => trouble = point,
            }
        }
        Err(Error::new("curves run too close together to tell whether they cross")
            .near(trouble)
            .hint("make them coincide, or move them apart"))
    }

    /// Far above the rounding of coordinates, and far below any gap that can be made.
    pub fn tolerance_for(curves: &[Curve]) -> f64 {
        let bounds = bounds_of(curves);
        let reach = bounds.including(Vec2::ZERO).diagonal();
        (1e-8 * bounds.diagonal()).max(1e-14 * reach)
    }

    /// For each face, the indices of the outlines that enclose it an odd number of times, in order.
    /// An outline lists input curves. The error is the index of an outline that is not closed.
    pub fn coverage(&self, outlines: &[Vec<usize>]) -> Result<IndexVec<FaceId, Vec<usize>>, usize> {
        let curve_count = outlines.iter().flatten().max().map_or(0, |last| last + 1);
        let mut outlines_of = vec![Vec::new(); curve_count];
        for (k, outline) in outlines.iter().enumerate() {
            outline.iter().for_each(|&curve| outlines_of[curve].push(k));
        }
        let along = |piece: &Piece| {
            let all = piece.sources.iter().filter_map(|&curve| outlines_of.get(curve));
            odd_ones(all.flatten().copied().collect())
        };
        let borders: IndexVec<PieceId, Vec<usize>> = self.pieces.iter().map(along).collect();

        let ends = self.pieces.iter().zip(&borders).flat_map(|(piece, outlines)| {
            outlines.iter().flat_map(|&outline| piece.nodes.map(|node| (outline, node)))
        });
        if let Some(&(outline, _)) = odd_ones(ends.collect()).first() {
            return Err(outline);
        }

        let mut coverage = index_vec![Vec::new(); self.faces.len()];
        let mut reached: IndexVec<FaceId, bool> = index_vec![false; self.faces.len()];
        reached[Self::OUTSIDE] = true;
        let mut pending = vec![Self::OUTSIDE];
        while let Some(face) = pending.pop() {
            for (id, beyond) in self.neighbours(face) {
                if !std::mem::replace(&mut reached[beyond], true) {
                    coverage[beyond] = odd_ones([&coverage[face][..], &borders[id]].concat());
                    pending.push(beyond);
                }
            }
        }
        Ok(coverage)
    }

    /// Each piece round a face, with the face beyond it.
    pub fn neighbours(&self, face: FaceId) -> impl Iterator<Item = (PieceId, FaceId)> {
        self.faces[face].cycles.iter().flatten().map(|&(id, forward)| {
            let piece = &self.pieces[id];
            (id, if forward { piece.right } else { piece.left })
        })
    }

    /// For a point on a piece, either of the faces beside it.
    pub fn face_at(&self, point: Vec2) -> FaceId {
        self.locator.smallest_around(point, 0.0, &self.faces)
    }

    /// A point of the face that is well clear of its border.
    pub fn point_inside(&self, face: FaceId) -> Vec2 {
        if face == Self::OUTSIDE {
            let bounds = self.locator.bounds(self.pieces.indices()).including(Vec2::ZERO);
            return bounds.max + bounds.size();
        }
        self.locator.point_inside(&self.faces[face])
    }
}

/// The items that occur an odd number of times, in order.
fn odd_ones<T: Copy + Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.chunk_by(T::eq).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect()
}
