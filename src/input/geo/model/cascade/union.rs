//! Unites faces of the overlay into one surface.

use std::collections::BTreeSet;

use super::overlay::{Half, Overlay, Segment, SegmentId};
use super::split::Patch;
use crate::geometry::{Curve, FaceId, NodeId};

impl Overlay {
    /// The faces that are joined to `seed` across edges, among `faces`.
    pub fn component(&self, seed: FaceId, faces: &BTreeSet<FaceId>) -> BTreeSet<FaceId> {
        let (mut found, mut pending) = (BTreeSet::from([seed]), vec![seed]);
        while let Some(face) = pending.pop() {
            let beyond = self.cycles[face].iter().flatten().map(|&half| self.left(half.opposite()));
            pending.extend(beyond.filter(|&face| faces.contains(&face) && found.insert(face)));
        }
        found
    }

    /// The faces as one surface. Edges that continue each other along a line or an arc are joined.
    pub fn unite(&mut self, faces: &BTreeSet<FaceId>) -> Patch {
        let around = faces.iter().flat_map(|&face| self.cycles[face].iter().flatten().copied());
        let border = around.filter(|&half| !faces.contains(&self.left(half.opposite())));
        let mut unused: BTreeSet<(NodeId, Half)> =
            border.map(|half| (self.nodes(half)[0], half)).collect();
        let starts: Vec<NodeId> = unused.iter().map(|&(node, _)| node).collect();
        let pinches: BTreeSet<NodeId> =
            starts.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
        let mut outline = Vec::new();
        while let Some((_, first)) = unused.pop_first() {
            let (mut cycle, mut end) = (vec![first], self.nodes(first)[1]);
            while let Some(&next) = unused
                .range((end, Half::against(SegmentId::new(0)))..)
                .next()
                .filter(|next| next.0 == end)
            {
                unused.remove(&next);
                cycle.push(next.1);
                end = self.nodes(next.1)[1];
            }
            let goes_on = |a: &Half, b: &Half| {
                !pinches.contains(&self.nodes(*b)[0]) && self.continues(*a, *b)
            };
            let count = cycle.len();
            let corner = (0..count).find(|&k| !goes_on(&cycle[(k + count - 1) % count], &cycle[k]));
            cycle.rotate_left(corner.unwrap_or(0));
            let runs: Vec<&[Half]> = cycle.chunk_by(goes_on).collect();
            outline.extend(runs.into_iter().map(|run| self.join(run)));
        }
        Patch { outline, intact: None, known: 0 }
    }

    fn continues(&self, before: Half, after: Half) -> bool {
        let (before, after) = (self.pieces(before), self.pieces(after));
        let (a, b) = (&before[before.len() - 1], &after[0]);
        a.tangent(1.0).distance(b.tangent(0.0)) < 1e-9
            && match (a, b) {
                (Curve::Line { .. }, Curve::Line { .. }) => true,
                (Curve::Arc { centre, u, .. }, Curve::Arc { centre: other, .. }) => {
                    centre.distance(*other) < 1e-9 * u.length()
                }
                _ => false,
            }
    }

    fn join(&mut self, run: &[Half]) -> Half {
        let &[first, .., last] = run else { return run[0] };
        let joined = Segment {
            pieces: run.iter().flat_map(|&half| self.pieces(half)).collect(),
            nodes: [self.nodes(first)[0], self.nodes(last)[1]],
            sides: [self.left(first), self.left(first.opposite())],
            source: self.segments[first.segment].source,
            intact: false,
            shared: false,
        };
        Half::along(self.segments.push(joined))
    }
}
