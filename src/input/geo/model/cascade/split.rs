//! The pieces of a surface, in the order in which OpenCASCADE finds them and their edges.
//!
//! That order decides every new tag. OpenCASCADE lists the surface's own edges and then those
//! that lie in it, and groups them breadth first into connected blocks. A block that is one plain
//! cycle is a wire as it stands. The others are walked from each vertex in turn, and each wire
//! is recorded backwards.
//!
//! The order of the edges inside a surface is not known if some lie on each other or dangle, nor is
//! the order of several holes.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::{IndexMap, IndexSet};

use super::overlay::{Half, Overlay, Segment, SegmentId, opposite};
use crate::geometry::{Curve, FaceId, NodeId};
use crate::input::geo::model::Tag;

/// A surface of the result.
pub struct Patch {
    pub outline: Vec<Half>,
    /// The operand that it is, if nothing has touched that.
    pub intact: Option<Tag>,
    /// How many of the first of `outline` are known to be in OpenCASCADE's order.
    pub known: usize,
}

impl Overlay {
    /// `curves` is the outline of the surface `tag`. `unsure` says that the order of edges is not known.
    pub fn split(&self, tag: Tag, curves: &[Tag], unsure: bool) -> Vec<(FaceId, Patch)> {
        let faces = &self.faces[&tag];
        let is_inside = |half: Half| faces.contains(&self.left(half));
        let own = curves.iter().flat_map(|curve| &self.splits[&curve.abs()]);
        let mut border: Vec<Half> =
            own.map(|&half| if is_inside(half) { half } else { opposite(half) }).collect();
        border.retain(|&half| is_inside(half) && !is_inside(opposite(half)));

        // A surface that was drawn clockwise faces down, and has its inside on the right.
        let first =
            curves.first().and_then(|curve| Some((*curve, *self.splits[&curve.abs()].first()?)));
        let faces_up = first.is_none_or(|(curve, half)| is_inside(half) == (curve > 0));
        let turn = |half: Half| if faces_up { half } else { opposite(half) };

        let around = faces.iter().flat_map(|&face| self.cycles[face].iter().flatten());
        let inner: BTreeSet<SegmentId> =
            around.filter(|&&half| is_inside(opposite(half))).map(|half| half.0).collect();
        if let (true, Some(&face), 1) = (inner.is_empty(), faces.first(), faces.len()) {
            let untouched = |curve: &Tag| matches!(self.splits[&curve.abs()][..], [(id, _)] if self.segments[id].intact && self.segments[id].source == curve.abs());
            let intact = curves.iter().all(untouched).then_some(tag);
            let outline: Vec<Half> = border.into_iter().map(turn).collect();
            return vec![(face, Patch { known: outline.len(), outline, intact })];
        }

        let mut halves: IndexMap<SegmentId, Vec<Half>> =
            border.iter().map(|&half| (half.0, vec![turn(half)])).collect();
        halves.extend(inner.iter().map(|&id| (id, vec![(id, true), (id, false)])));
        let mut places = BTreeMap::new();
        for &face in faces {
            for (c, cycle) in self.cycles[face].iter().enumerate() {
                places
                    .extend(cycle.iter().enumerate().map(|(k, &half)| (turn(half), (face, c, k))));
            }
        }

        let (mut wires, mut branched): (IndexMap<(FaceId, usize), Vec<Half>>, _) =
            (IndexMap::new(), Vec::new());
        for block in self.blocks(&halves.keys().copied().collect::<Vec<_>>()) {
            let block: Vec<Half> = block.iter().flat_map(|id| &halves[id]).copied().collect();
            let mut leaving: IndexMap<NodeId, Vec<Half>> = IndexMap::new();
            for &half in &block {
                for node in self.segments[half.0].nodes {
                    leaving.entry(node).or_default();
                }
                leaving[&self.nodes(half)[0]].push(half);
            }
            match places.get(&block[0]) {
                // A cycle is longer than its block if a dangling segment ties it to a hole.
                Some(&(face, c, _))
                    if leaving.values().all(|halves| halves.len() == 1)
                        && self.cycles[face][c].len() == block.len() =>
                {
                    wires.insert((face, c), block);
                }
                _ => branched.extend(leaving.into_values().flatten()),
            }
        }
        let unsure = unsure
            || self.tangled
            || (faces.len() > 2 && border.iter().any(|half| self.segments[half.0].shared))
            || faces.iter().any(|face| self.pierced.contains(face));
        let plain = wires.len();
        for &(face, c, k) in branched.iter().filter_map(|half| places.get(half)) {
            wires.entry((face, c)).or_insert_with(|| {
                let mut wire: Vec<Half> =
                    self.cycles[face][c].iter().map(|&half| turn(half)).collect();
                wire.rotate_left(if faces_up { k } else { k + 1 });
                if faces_up {
                    wire.reverse();
                }
                wire
            });
        }

        let mut patches = IndexMap::new();
        for (k, (&(face, _), wire)) in wires.iter().enumerate().filter(|(_, (key, _))| key.1 == 0) {
            let known = if k < plain || !unsure { wire.len() } else { 0 };
            patches.insert(face, Patch { outline: wire.clone(), intact: None, known });
        }
        for ((face, _), wire) in wires.into_iter().filter(|((_, c), _)| *c > 0) {
            patches.entry(face).and_modify(|patch| {
                if !unsure && self.cycles[face].len() == 2 {
                    patch.known += wire.len();
                }
                patch.outline.extend(wire);
            });
        }
        patches.into_iter().collect()
    }

    /// The connected sets of the segments, each in breadth-first order.
    fn blocks(&self, segments: &[SegmentId]) -> Vec<IndexSet<SegmentId>> {
        let mut meeting: BTreeMap<NodeId, Vec<SegmentId>> = BTreeMap::new();
        for &id in segments {
            self.segments[id]
                .nodes
                .iter()
                .for_each(|&node| meeting.entry(node).or_default().push(id));
        }
        let mut blocks = Vec::new();
        for &seed in segments {
            if meeting.contains_key(&self.segments[seed].nodes[0]) {
                let (mut block, mut next) = (IndexSet::from([seed]), 0);
                while let Some(&id) = block.get_index(next) {
                    block.extend(
                        self.segments[id]
                            .nodes
                            .iter()
                            .filter_map(|node| meeting.remove(node))
                            .flatten(),
                    );
                    next += 1;
                }
                blocks.push(block);
            }
        }
        blocks
    }

    /// The faces that are joined to `seed` across edges, among `faces`.
    pub fn component(&self, seed: FaceId, faces: &BTreeSet<FaceId>) -> BTreeSet<FaceId> {
        let (mut found, mut pending) = (BTreeSet::from([seed]), vec![seed]);
        while let Some(face) = pending.pop() {
            let beyond = self.cycles[face].iter().flatten().map(|&half| self.left(opposite(half)));
            pending.extend(beyond.filter(|&face| faces.contains(&face) && found.insert(face)));
        }
        found
    }

    /// The faces as one surface. Edges that continue each other along a line or an arc are joined.
    pub fn unite(&mut self, faces: &BTreeSet<FaceId>) -> Patch {
        let around = faces.iter().flat_map(|&face| self.cycles[face].iter().flatten().copied());
        let border = around.filter(|&half| !faces.contains(&self.left(opposite(half))));
        let mut unused: BTreeSet<(NodeId, Half)> =
            border.map(|half| (self.nodes(half)[0], half)).collect();
        let starts: Vec<NodeId> = unused.iter().map(|&(node, _)| node).collect();
        let pinches: BTreeSet<NodeId> =
            starts.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
        let mut outline = Vec::new();
        while let Some((_, first)) = unused.pop_first() {
            let (mut cycle, mut end) = (vec![first], self.nodes(first)[1]);
            while let Some(&next) = unused
                .range((end, (SegmentId::new(0), false))..)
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
            sides: [self.left(first), self.left(opposite(first))],
            source: self.segments[first.0].source,
            intact: false,
            shared: false,
        };
        (self.segments.push(joined), true)
    }
}
