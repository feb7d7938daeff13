//! The pieces of a surface, in the order in which OpenCASCADE finds them and their edges.
//!
//! That order decides every new tag. OpenCASCADE lists the surface's own edges and then those
//! that lie in it, and groups them breadth first into connected blocks. A block that is one plain
//! cycle is a wire as it stands. The others are walked from each vertex in turn, and each wire
//! is recorded backwards.
//!
//! The order of the edges inside a surface is not known if some lie on each other or dangle, nor is
//! the order of several holes, or of a hole that touches the outline.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::{IndexMap, IndexSet};

use super::overlay::{Half, Overlay, SegmentId};
use crate::geometry::{FaceId, NodeId};
use crate::input::geo::model::Tag;

/// A surface of the result.
pub struct Patch {
    pub outline: Vec<Half>,
    /// The operand that it is, if nothing has touched that.
    pub intact: Option<Tag>,
    /// How many of the first of `outline` are known to be in OpenCASCADE's order.
    pub known: usize,
}

/// A surface that was drawn clockwise faces down, and has its inside on the right.
#[derive(Clone, Copy, PartialEq)]
enum Facing {
    Up,
    Down,
}

impl Facing {
    fn turn(self, half: Half) -> Half {
        if self == Self::Up { half } else { half.opposite() }
    }
}

struct Wires {
    /// By their face and their number in it, which is 0 for the outer one.
    wires: IndexMap<(FaceId, usize), Vec<Half>>,
    /// How many of the first are plain cycles, and were not found by walking.
    plain: usize,
}

impl Overlay {
    /// `curves` is the outline of the surface `tag`. `unsure` says that the order of edges is not known.
    pub fn split(&self, tag: Tag, curves: &[Tag], unsure: bool) -> Vec<(FaceId, Patch)> {
        let faces = &self.faces[&tag];
        let is_inside = |half: Half| faces.contains(&self.left(half));
        let own = curves.iter().flat_map(|curve| &self.splits[&curve.abs()]);
        let mut border: Vec<Half> =
            own.map(|&half| if is_inside(half) { half } else { half.opposite() }).collect();
        border.retain(|&half| is_inside(half) && !is_inside(half.opposite()));

        let first =
            curves.first().and_then(|curve| Some((*curve, *self.splits[&curve.abs()].first()?)));
        let faces_up = first.is_none_or(|(curve, half)| is_inside(half) == (curve > 0));
        let facing = if faces_up { Facing::Up } else { Facing::Down };

        let around = faces.iter().flat_map(|&face| self.cycles[face].iter().flatten());
        let inner: BTreeSet<SegmentId> =
            around.filter(|&&half| is_inside(half.opposite())).map(|half| half.segment).collect();
        if let (true, Some(&face), 1) = (inner.is_empty(), faces.first(), faces.len()) {
            let intact = curves.iter().all(|curve| self.is_untouched(curve.abs())).then_some(tag);
            let outline: Vec<Half> = border.into_iter().map(|half| facing.turn(half)).collect();
            return vec![(face, Patch { known: outline.len(), outline, intact })];
        }

        let Wires { wires, plain } = self.wires(faces, &border, &inner, facing);
        let unsure = unsure
            || self.tangled
            || (faces.len() > 2 && border.iter().any(|half| self.segments[half.segment].shared))
            || faces.iter().any(|&face| self.pierced.contains(&face) || self.is_pinched(face));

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

    /// Whether a cycle passes a vertex twice, where OpenCASCADE would part it into two wires.
    fn is_pinched(&self, face: FaceId) -> bool {
        self.cycles[face].iter().any(|cycle| {
            let starts: BTreeSet<NodeId> = cycle.iter().map(|&half| self.nodes(half)[0]).collect();
            starts.len() < cycle.len()
        })
    }

    /// The cycles of `faces`, which `border` surrounds and `inner` divides.
    fn wires(
        &self,
        faces: &BTreeSet<FaceId>,
        border: &[Half],
        inner: &BTreeSet<SegmentId>,
        facing: Facing,
    ) -> Wires {
        let turn = |half| facing.turn(half);
        let mut halves: IndexMap<SegmentId, Vec<Half>> =
            border.iter().map(|&half| (half.segment, vec![turn(half)])).collect();
        halves.extend(inner.iter().map(|&id| (id, vec![Half::along(id), Half::against(id)])));
        // The face of each half, its cycle in that, and its place in the cycle.
        let mut places = BTreeMap::new();
        for &face in faces {
            for (c, cycle) in self.cycles[face].iter().enumerate() {
                places
                    .extend(cycle.iter().enumerate().map(|(k, &half)| (turn(half), (face, c, k))));
            }
        }

        let (mut wires, mut branched) = (IndexMap::new(), Vec::new());
        for block in self.blocks(&halves.keys().copied().collect::<Vec<_>>()) {
            let block: Vec<Half> = block.iter().flat_map(|id| &halves[id]).copied().collect();
            let mut leaving: IndexMap<NodeId, Vec<Half>> = IndexMap::new();
            for &half in &block {
                for node in self.segments[half.segment].nodes {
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
        let plain = wires.len();
        for &(face, c, k) in branched.iter().filter_map(|half| places.get(half)) {
            wires.entry((face, c)).or_insert_with(|| {
                let mut wire: Vec<Half> =
                    self.cycles[face][c].iter().map(|&half| turn(half)).collect();
                wire.rotate_left(if facing == Facing::Up { k } else { k + 1 });
                if facing == Facing::Up {
                    wire.reverse();
                }
                wire
            });
        }
        Wires { wires, plain }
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
}
