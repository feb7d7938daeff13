//! One Boolean under way: which parts of the overlay are kept, and which tags they get.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::{IndexMap, IndexSet};

use super::overlay::{Overlay, SegmentId};
use super::split::Patch;
use crate::diagnostic::{Error, Result};
use crate::geometry::{FaceId, NodeId};
use crate::input::geo::model::{Edge, Entity, Model, Path, Point, Tag};
use crate::input::geo::syntax::{Boolean, Kind};

/// Something in the overlay that may become an entity.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Node(NodeId),
    Segment(SegmentId),
    Face(FaceId),
}

/// An operand, and the parts of the result that come from it.
pub struct Input {
    pub entity: Entity,
    pub is_tool: bool,
    pub delete: bool,
    pub images: Vec<Part>,
}

pub struct Operation<'a> {
    model: &'a mut Model,
    overlay: Overlay,
    patches: BTreeMap<FaceId, Patch>,
    /// What the points and edges were, since they may be deleted before their parts are made.
    old_points: BTreeMap<NodeId, Point>,
    old_edges: BTreeMap<Tag, Edge>,
    tags: BTreeMap<Part, Tag>,
    pub made: Vec<Entity>,
    /// Those of `made` that OpenCASCADE may make in another order.
    pub shuffled: Vec<Entity>,
    /// Whether each face is sure of its place among the pieces of the first surface that has it.
    regular: BTreeMap<FaceId, bool>,
}

impl<'a> Operation<'a> {
    pub fn new(model: &'a mut Model, overlay: Overlay) -> Self {
        let old_point =
            |(node, tags): (NodeId, &BTreeSet<Tag>)| Some((node, model.points[tags.first()?]));
        Self {
            old_points: overlay.points.iter_enumerated().filter_map(old_point).collect(),
            old_edges: overlay.splits.keys().map(|&tag| (tag, model.edges[&tag].clone())).collect(),
            model,
            overlay,
            patches: BTreeMap::new(),
            tags: BTreeMap::new(),
            made: Vec::new(),
            shuffled: Vec::new(),
            regular: BTreeMap::new(),
        }
    }

    /// Finds the parts of each operand. `unsure` says that the order of edges is not known.
    pub fn find_images(&mut self, inputs: &mut [Input], unsure: bool) -> Result<()> {
        for input in inputs {
            let tag = input.entity.tag;
            match input.entity.kind {
                Kind::Surface => {
                    for (face, patch) in
                        self.overlay.split(tag, &self.model.surfaces[&tag].curves, unsure)
                    {
                        self.model.work.charge(32 * patch.outline.len())?;
                        input.images.push(Part::Face(face));
                        self.regular.entry(face).or_insert(patch.known > 0);
                        // Of several that coincide, one that is untouched stands for all.
                        if self
                            .patches
                            .get(&face)
                            .is_none_or(|old| old.intact.is_none() && patch.intact.is_some())
                        {
                            self.patches.insert(face, patch);
                        }
                    }
                }
                Kind::Curve => input.images.extend(
                    self.overlay.splits[&tag].iter().map(|half| Part::Segment(half.segment)),
                ),
                _ => input.images.extend(
                    self.overlay.points.position(|tags| tags.contains(&tag)).map(Part::Node),
                ),
            }
        }
        Ok(())
    }

    /// Keeps the parts of the objects that lie in a tool, or those that lie in none.
    pub fn select(&self, inputs: &mut [Input], boolean: Boolean) {
        let common = boolean == Boolean::Intersection;
        let [objects, tools] = [false, true].map(|is_tool| {
            let side = inputs.iter().filter(|input| input.is_tool == is_tool);
            side.flat_map(|input| input.images.iter().copied()).collect::<BTreeSet<Part>>()
        });
        let within = |part: &Part, set: &BTreeSet<Part>| match *part {
            _ if set.contains(part) => true,
            Part::Segment(id) => {
                self.overlay.segments[id].sides.iter().any(|&face| set.contains(&Part::Face(face)))
            }
            _ => false,
        };
        for input in inputs {
            let other = if input.is_tool { &objects } else { &tools };
            let may_stay = common || !input.is_tool;
            input.images.retain(|part| may_stay && within(part, other) == common);
        }
    }

    /// Replaces each connected set of faces with one, which goes by the name of its first.
    pub fn unite(&mut self, inputs: &mut [Input]) {
        let covered: BTreeSet<FaceId> = self.patches.keys().copied().collect();
        let mut leaders = BTreeMap::new();
        for &seed in &covered {
            if !leaders.contains_key(&Part::Face(seed)) {
                let faces = self.overlay.component(seed, &covered);
                leaders.extend(faces.iter().map(|&face| (Part::Face(face), Part::Face(seed))));
                if faces.len() > 1 {
                    self.patches.insert(seed, self.overlay.unite(&faces));
                }
            }
        }
        for input in inputs {
            let images: IndexSet<Part> = input.images.iter().map(|part| leaders[part]).collect();
            input.images = images.into_iter().collect();
        }
    }

    /// The entity that a part was before, if nothing has touched it.
    fn original(&self, part: Part) -> Option<Entity> {
        match part {
            Part::Node(node) => {
                let tags = &self.overlay.points[node];
                tags.first().filter(|_| tags.len() == 1).map(|&tag| Kind::Point.tagged(tag))
            }
            Part::Segment(id) => {
                let segment = &self.overlay.segments[id];
                segment.intact.then_some(Kind::Curve.tagged(segment.source))
            }
            Part::Face(face) => self.patches[&face].intact.map(|tag| Kind::Surface.tagged(tag)),
        }
    }

    fn children(&self, part: Part) -> Vec<Part> {
        match part {
            Part::Node(_) => Vec::new(),
            Part::Segment(id) => self.overlay.segments[id].nodes.map(Part::Node).into(),
            Part::Face(face) => {
                self.patches[&face].outline.iter().map(|half| Part::Segment(half.segment)).collect()
            }
        }
    }

    /// Deletes the operands and makes the result, in Gmsh's order. An operand that has become
    /// a single part hands its tag on to it. All else that is new counts on from the highest tag.
    pub fn renumber(&mut self, inputs: &[Input], tag: Option<Tag>) -> Result<Vec<Entity>> {
        let result: IndexSet<Part> =
            inputs.iter().flat_map(|input| input.images.iter().copied()).collect();
        let preserve =
            tag.is_none() && self.model.options.is_on("Geometry.OCCBooleanPreserveNumbering");
        let heirs = self.delete_operands(inputs, preserve);

        let mut pending: Vec<Part> = result.iter().copied().collect();
        while let Some(part) = pending.pop() {
            match self.original(part).filter(|&entity| self.model.has(entity)) {
                Some(entity) => drop(self.tags.insert(part, entity.tag)),
                None => pending.extend(self.children(part)),
            }
        }
        for kind in [Kind::Point, Kind::Curve, Kind::Loop, Kind::Surface] {
            self.model.recount(kind);
        }
        heirs.values().for_each(|heir| self.model.raise_highest(heir.kind, heir.tag));
        if let Some(tag) = tag {
            return self.make_tagged(&result, tag);
        }

        let mut ordered: Vec<Part> = result.into_iter().collect();
        let is_heir = |part: &Part| heirs.contains_key(part);
        ordered.sort_by_key(|part| {
            (!matches!(part, Part::Face(_)) || is_heir(part), matches!(part, Part::Node(_)))
        });
        let reserved = heirs.iter().map(|(&part, heir)| (part, heir.tag)).collect();
        let mut entities: Vec<Entity> = heirs.values().copied().collect();
        for part in ordered {
            let is_new = !self.tags.contains_key(&part) && !is_heir(&part);
            let entity = self.make(part, &reserved)?;
            entities.extend(is_new.then_some(entity));
        }
        Ok(entities)
    }

    /// Gives the entities whose tags parts of the result take over, if tags are to be preserved.
    fn delete_operands(&mut self, inputs: &[Input], preserve: bool) -> IndexMap<Part, Entity> {
        let mut heirs: IndexMap<Part, Entity> = IndexMap::new();
        let mut held = BTreeSet::new();
        let mut claims: BTreeMap<Part, usize> = BTreeMap::new();
        inputs
            .iter()
            .flat_map(|input| &input.images)
            .for_each(|&part| *claims.entry(part).or_default() += 1);
        for input in inputs {
            let single =
                if let (true, &[part]) = (preserve, &input.images[..]) { Some(part) } else { None };
            let original = single
                .and_then(|part| self.original(part))
                .filter(|&entity| self.model.has(entity));
            // To lie on another operand counts as a change.
            let untouched =
                original == Some(input.entity) && single.is_some_and(|part| claims[&part] == 1);
            if input.delete && !untouched {
                self.model.release(input.entity, &held);
            }
            if let Some(part) = single.filter(|_| input.delete || untouched) {
                heirs.entry(part).or_insert(original.unwrap_or(input.entity));
                held.extend(
                    self.children(part).into_iter().filter_map(|child| self.original(child)),
                );
            }
        }
        heirs
    }

    fn make_tagged(&mut self, result: &IndexSet<Part>, tag: Tag) -> Result<Vec<Entity>> {
        if result.len() > 1 {
            let error = Error::new(format!(
                "the result has {} pieces, which cannot all take the tag {tag}",
                result.len()
            ));
            return Err(error.hint("leave out the tag, and assign the result to a list"));
        }
        result.iter().map(|&part| self.make(part, &BTreeMap::from([(part, tag)]))).collect()
    }

    /// The entity of a part, made with all its own parts if it is not there yet.
    fn make(&mut self, part: Part, reserved: &BTreeMap<Part, Tag>) -> Result<Entity> {
        let kind = match part {
            Part::Node(_) => Kind::Point,
            Part::Segment(_) => Kind::Curve,
            Part::Face(_) => Kind::Surface,
        };
        if let Some(&tag) = self.tags.get(&part) {
            return Ok(kind.tagged(tag));
        }
        let mut children = Vec::new();
        for (k, child) in self.children(part).into_iter().enumerate() {
            let before = self.made.len();
            children.push(self.make(child, reserved)?.tag);
            if matches!(part, Part::Face(face) if k >= self.patches[&face].known || !self.regular[&face])
            {
                self.shuffled.extend(&self.made[before..]);
            }
        }
        let tag = reserved.get(&part).copied().unwrap_or_else(|| self.model.next_tag(kind));
        self.model.check_free(kind.tagged(tag))?;
        match part {
            Part::Node(node) => {
                let at = self.overlay.arrangement.nodes[node].extend(self.overlay.z);
                let size = self.old_points.get(&node).and_then(|point| point.size);
                self.model.put_point(tag, Point { at, size })?
            }
            Part::Segment(id) => {
                let segment = &self.overlay.segments[id];
                let (path, ends) =
                    (Path::Fixed(segment.pieces.clone()), [children[0], children[1]]);
                let old = &self.old_edges[&segment.source];
                let division = old.division.filter(|_| segment.intact);
                let (embedded, span) = (old.embedded, old.span.clone());
                let edge = Edge { division, embedded, span, ..self.model.new_edge(path, ends) };
                self.model.put_edge(tag, edge)?
            }
            Part::Face(face) => {
                let halves = self.patches[&face].outline.iter().zip(children);
                let curves =
                    halves.map(|(half, tag)| if half.forward { tag } else { -tag }).collect();
                self.model.put_surface_and_loop(tag, curves)?
            }
        };
        self.tags.insert(part, tag);
        if !reserved.contains_key(&part) {
            self.made.push(kind.tagged(tag));
            if matches!(part, Part::Face(face) if !self.regular[&face]) {
                self.shuffled.push(kind.tagged(tag));
            }
        }
        Ok(kind.tagged(tag))
    }

    /// A curve that ends inside a surface of the result stays in it.
    pub fn embed_strays(&mut self, inputs: &[Input]) {
        for part in inputs.iter().flat_map(|input| &input.images) {
            if let Part::Segment(id) = *part
                && self.tags.contains_key(&Part::Face(self.overlay.segments[id].sides[0]))
            {
                self.model.embed(self.tags.get(part).map_or(&[], std::slice::from_ref));
            }
        }
    }
}
