//! The operands of a Boolean laid over each other, in OpenCASCADE's terms: its edges may have
//! several smooth pieces, and end only at its vertices.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, define_index_type, index_vec};
use indexmap::IndexSet;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::diagnostic::{Error, Result};
use crate::geometry::{Arrangement, Curve, FaceId, NodeId, PieceId, Vec2};
use crate::input::geo::limits::Work;
use crate::input::geo::model::define::flat;
use crate::input::geo::model::{Entity, Model, Tag, show};
use crate::input::geo::syntax::Kind;

define_index_type! { pub struct SegmentId = u32; }

/// A segment, run in one of its two directions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Half {
    pub segment: SegmentId,
    pub forward: bool,
}

impl Half {
    pub fn along(segment: SegmentId) -> Self {
        Self { segment, forward: true }
    }

    pub fn against(segment: SegmentId) -> Self {
        Self { segment, forward: false }
    }

    pub fn opposite(self) -> Self {
        Self { forward: !self.forward, ..self }
    }
}

/// A piece of the arrangement, and whether it is run forwards.
type Step = (PieceId, bool);

/// Part of an edge, from one vertex to the next.
pub struct Segment {
    pub pieces: Vec<Curve>,
    pub nodes: [NodeId; 2],
    /// The faces on its left and right.
    pub sides: [FaceId; 2],
    /// The first edge that lies here.
    pub source: Tag,
    /// Whether it is all of `source`, between the same two points.
    pub intact: bool,
    /// Whether several edges lie here.
    pub shared: bool,
}

pub struct Overlay {
    pub arrangement: Arrangement,
    pub z: f64,
    pub segments: IndexVec<SegmentId, Segment>,
    /// The segments of each edge, in its direction and in OpenCASCADE's order.
    pub splits: BTreeMap<Tag, Vec<Half>>,
    /// The points that lie at each node. Several merge into a new one.
    pub points: IndexVec<NodeId, BTreeSet<Tag>>,
    /// The faces of each surface.
    pub faces: BTreeMap<Tag, BTreeSet<FaceId>>,
    /// Each face's cycles, the outer one first, without the segments that dangle into it.
    pub cycles: IndexVec<FaceId, Vec<Vec<Half>>>,
    /// The faces into which a segment dangles.
    pub pierced: BTreeSet<FaceId>,
    /// Whether edges lie on each other inside a surface.
    pub tangled: bool,
}

impl Model {
    /// Pays beforehand for each pair of curves that may cross.
    pub(in super::super) fn arrange(&self, curves: &[Curve]) -> Result<Arrangement> {
        let boxes = || curves.iter().map(|curve| curve.bounds().envelope());
        let tree = RTree::bulk_load(boxes().map(Rectangle::from_aabb).collect());
        for envelope in boxes() {
            self.work.charge(100 * tree.locate_in_envelope_intersecting(envelope).count())?;
        }
        // The place of the error is in the script's unit, not in metres.
        Arrangement::new(curves, Arrangement::tolerance_for(curves)).map_err(|error| {
            let place =
                error.location().map(|[x, y]| format!(" near {}", show([x, y, 0.0].into())));
            Error::new(format!("{}{}", error.message(), place.unwrap_or_default()))
        })
    }
}

impl Overlay {
    pub fn new(model: &Model, operands: &[Entity]) -> Result<Self> {
        let of_kind = |kind| operands.iter().filter(move |operand| operand.kind == kind);
        let mut edges = IndexSet::new();
        for operand in operands {
            match operand.kind {
                Kind::Surface => {
                    edges.extend(model.surface(operand.tag)?.curves.iter().map(|tag| tag.abs()))
                }
                Kind::Curve => edges.extend([operand.tag]),
                _ => {}
            }
        }
        let (mut curves, mut ranges) = (Vec::new(), BTreeMap::new());
        let mut corners: Vec<Tag> = of_kind(Kind::Point).map(|point| point.tag).collect();
        let cutters = corners.len();
        for &edge in &edges {
            let first = curves.len();
            curves.extend(model.pieces(edge)?);
            ranges.insert(edge, first..curves.len());
            corners.extend(model.ends(edge)?);
        }
        let positions = model.positions(&corners)?;
        let places = flat(&positions)?;
        curves.extend(places[..cutters].iter().map(|&at| Curve::Line { from: at, to: at }));
        let arrangement = model.arrange(&curves)?;

        let along = steps_along(&arrangement, &curves);
        let mut this = Self {
            z: positions.first().map_or(0.0, |point| point.z),
            segments: IndexVec::new(),
            splits: BTreeMap::new(),
            points: index_vec![BTreeSet::new(); arrangement.nodes.len()],
            faces: BTreeMap::new(),
            cycles: IndexVec::new(),
            pierced: BTreeSet::new(),
            tangled: false,
            arrangement,
        };
        let chains: Vec<(Tag, Vec<Step>)> =
            edges.iter().map(|edge| (*edge, along[ranges[edge].clone()].concat())).collect();
        for (edge, chain) in &chains {
            if let (Some(&first), Some(&last)) = (chain.first(), chain.last()) {
                let nodes = [this.step_nodes(first)[0], this.step_nodes(last)[1]];
                for (node, point) in nodes.into_iter().zip(model.ends(*edge)?) {
                    this.points[node].insert(point);
                }
            }
        }
        let reach = Arrangement::tolerance_for(&curves);
        for (&point, place) in corners.iter().zip(&places).take(cutters) {
            model.work.charge(this.points.len())?;
            if let Some(node) =
                this.arrangement.nodes.position(|node| node.distance(*place) <= reach)
            {
                this.points[node].insert(point);
            }
        }
        this.cut(&chains);

        let surfaces: Vec<Tag> = of_kind(Kind::Surface).map(|surface| surface.tag).collect();
        let outline = |tag: &Tag| {
            model.surfaces[tag].curves.iter().flat_map(|edge| ranges[&edge.abs()].clone()).collect()
        };
        let outlines: Vec<Vec<usize>> = surfaces.iter().map(outline).collect();
        let coverage = this.arrangement.coverage(&outlines).map_err(|k| {
            Error::new(format!("the outline of surface {} is not closed", surfaces[k]))
        })?;
        let is_inner = |[left, right]: [FaceId; 2]| {
            coverage[left].iter().any(|k| coverage[right].binary_search(k).is_ok())
        };
        this.tangled =
            this.segments.iter().any(|segment| segment.shared && is_inner(segment.sides));
        this.faces = surfaces.iter().map(|&tag| (tag, BTreeSet::new())).collect();
        for (face, over) in coverage.iter_enumerated() {
            model.work.charge(16 * over.len())?;
            for &k in over {
                this.faces.entry(surfaces[k]).or_default().insert(face);
            }
        }
        Ok(this)
    }

    /// A vertex that is within `reach` of a piece which does not end there.
    pub fn near_miss(&self, reach: f64, work: &Work) -> Result<Option<Vec2>> {
        let Arrangement { nodes, pieces, .. } = &self.arrangement;
        let vertices = nodes.iter_enumerated().filter(|&(node, _)| !self.points[node].is_empty());
        let tree = RTree::bulk_load(
            vertices.map(|(node, at)| GeomWithData::new(at.to_array(), node)).collect(),
        );
        for piece in pieces {
            for found in tree.locate_in_envelope(piece.shape.bounds().grown(reach).envelope()) {
                work.charge(4)?;
                let node = found.data;
                if !piece.nodes.contains(&node) && piece.shape.distance(nodes[node]) < reach {
                    return Ok(Some(nodes[node]));
                }
            }
        }
        Ok(None)
    }

    /// Splits an edge at its vertices, and lists the runs as OpenCASCADE does. That splits first
    /// where corners lie on the edge, and then at crossings, which sends the parts to the back.
    fn runs<'a>(&self, chain: &'a [Step], degree: &IndexVec<NodeId, usize>) -> Vec<&'a [Step]> {
        let end = |step: &Step| self.step_nodes(*step)[1];
        let (mut whole, mut crossed) = (Vec::new(), Vec::new());
        for stretch in chain.chunk_by(|step, _| self.points[end(step)].is_empty()) {
            let runs: Vec<&[Step]> = stretch.chunk_by(|step, _| degree[end(step)] == 2).collect();
            if runs.len() == 1 { whole.extend(runs) } else { crossed.extend(runs) }
        }
        [whole, crossed].concat()
    }

    fn step_nodes(&self, (piece, forward): Step) -> [NodeId; 2] {
        directed(self.arrangement.pieces[piece].nodes, forward)
    }

    pub fn nodes(&self, Half { segment, forward }: Half) -> [NodeId; 2] {
        directed(self.segments[segment].nodes, forward)
    }

    pub fn left(&self, Half { segment, forward }: Half) -> FaceId {
        directed(self.segments[segment].sides, forward)[0]
    }

    /// Whether an edge is still one segment between the same two points.
    pub fn is_untouched(&self, edge: Tag) -> bool {
        let [half] = self.splits[&edge][..] else { return false };
        self.segments[half.segment].intact && self.segments[half.segment].source == edge
    }

    pub fn pieces(&self, Half { segment, forward }: Half) -> Vec<Curve> {
        let pieces = &self.segments[segment].pieces;
        if forward { pieces.clone() } else { pieces.iter().rev().map(Curve::reversed).collect() }
    }

    /// Cuts each edge's chain of pieces at the vertices.
    fn cut(&mut self, chains: &[(Tag, Vec<Step>)]) {
        let mut degree: IndexVec<NodeId, usize> = index_vec![0; self.points.len()];
        self.arrangement
            .pieces
            .iter()
            .flat_map(|piece| piece.nodes)
            .for_each(|node| degree[node] += 1);
        // The half that starts with each step.
        let mut halves: BTreeMap<Step, Half> = BTreeMap::new();
        for (edge, chain) in chains {
            let runs = self.runs(chain, &degree);
            let mut splits = Vec::new();
            for run in &runs {
                let (first, last) = (run[0], run[run.len() - 1]);
                let nodes = [self.step_nodes(first)[0], self.step_nodes(last)[1]];
                let intact =
                    runs.len() == 1 && nodes.iter().all(|&node| self.points[node].len() == 1);
                let piece = |&(id, forward): &Step| {
                    let shape = &self.arrangement.pieces[id].shape;
                    if forward { shape.clone() } else { shape.reversed() }
                };
                let beside = &self.arrangement.pieces[first.0];
                let sides = directed([beside.left, beside.right], first.1);
                let segment = Segment {
                    pieces: run.iter().map(piece).collect(),
                    nodes,
                    sides,
                    source: *edge,
                    intact,
                    shared: halves.contains_key(&first),
                };
                let id = match halves.get(&first) {
                    None => self.segments.push(segment),
                    Some(&Half { segment: id, forward }) if intact && !self.segments[id].intact => {
                        // An intact edge takes the segment over, in its own direction.
                        self.splits
                            .values_mut()
                            .flatten()
                            .filter(|half| half.segment == id)
                            .for_each(|half| half.forward ^= !forward);
                        self.segments[id] = segment;
                        id
                    }
                    Some(&half) => {
                        self.segments[half.segment].shared = true;
                        splits.push(half);
                        continue;
                    }
                };
                halves.extend([(first, Half::along(id)), ((last.0, !last.1), Half::against(id))]);
                splits.push(Half::along(id));
            }
            self.splits.insert(*edge, splits);
        }
        self.trace_faces(&halves);
    }

    /// Finds the cycles of each face. `halves` has the half that starts with each step.
    fn trace_faces(&mut self, halves: &BTreeMap<Step, Half>) {
        let cycle = |steps: &Vec<Step>| -> Vec<Half> {
            let borders = |half: &Half| self.left(*half) != self.left(half.opposite());
            steps.iter().filter_map(|step| halves.get(step).copied()).filter(borders).collect()
        };
        let cycles =
            self.arrangement.faces.iter().map(|face| face.cycles.iter().map(cycle).collect());
        self.cycles = cycles.collect();
        let dangling = self.segments.iter().filter(|segment| segment.sides[0] == segment.sides[1]);
        self.pierced = dangling.map(|segment| segment.sides[0]).collect();
    }
}

fn directed<T>([start, end]: [T; 2], forward: bool) -> [T; 2] {
    if forward { [start, end] } else { [end, start] }
}

/// The pieces of each curve, in its own order and direction.
fn steps_along(arrangement: &Arrangement, curves: &[Curve]) -> Vec<Vec<Step>> {
    let mut along = vec![Vec::new(); curves.len()];
    for (id, piece) in arrangement.pieces.iter_enumerated() {
        for &k in &piece.sources {
            let t = curves[k].nearest(piece.shape.point(0.5));
            along[k].push((t, (id, curves[k].tangent(t).dot(piece.shape.tangent(0.5)) > 0.0)));
        }
    }
    let in_order = |mut steps: Vec<(f64, Step)>| {
        steps.sort_by(|a, b| a.0.total_cmp(&b.0));
        steps.into_iter().map(|(_, step)| step).collect()
    };
    along.into_iter().map(in_order).collect()
}
