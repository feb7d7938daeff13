//! Stores, finds and removes entities, and keeps track of which is made from which.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::cascade::UNCOUNTED;
use super::{Edge, Entity, Kernel, Model, Outline, Path, Point, Tag, check_coordinates};
use crate::diagnostic::Result;
use crate::input::geo::limits::ENTITIES;
use crate::input::geo::syntax::Kind;

impl Model {
    pub(super) fn tags(
        &self,
        kind: Kind,
        below: Tag,
    ) -> Box<dyn DoubleEndedIterator<Item = Tag> + '_> {
        fn keys<T>(map: &BTreeMap<Tag, T>, below: Tag) -> impl DoubleEndedIterator<Item = Tag> {
            map.range(..below).map(|(&tag, _)| tag)
        }
        match kind {
            Kind::Point => Box::new(keys(&self.points, below)),
            Kind::Curve => Box::new(keys(&self.edges, below)),
            Kind::Loop => Box::new(keys(&self.loops, below)),
            Kind::Surface => Box::new(keys(&self.surfaces, below)),
            Kind::Volume => Box::new(std::iter::empty()),
        }
    }

    pub(super) fn has(&self, entity: Entity) -> bool {
        let tag = &entity.tag.abs();
        match entity.kind {
            Kind::Point => self.points.contains_key(tag),
            Kind::Curve => self.edges.contains_key(tag),
            Kind::Loop => self.loops.contains_key(tag),
            Kind::Surface => self.surfaces.contains_key(tag),
            Kind::Volume => false,
        }
    }

    pub(super) fn point(&self, tag: Tag) -> Result<&Point> {
        self.points.get(&tag.abs()).ok_or_else(|| Kind::Point.tagged(tag).unknown())
    }

    pub(super) fn edge(&self, tag: Tag) -> Result<&Edge> {
        self.edges.get(&tag.abs()).ok_or_else(|| Kind::Curve.tagged(tag).unknown())
    }

    pub(super) fn surface(&self, tag: Tag) -> Result<&Outline> {
        self.surfaces.get(&tag.abs()).ok_or_else(|| Kind::Surface.tagged(tag).unknown())
    }

    /// The first and last point of a signed curve.
    pub(super) fn ends(&self, curve: Tag) -> Result<[Tag; 2]> {
        let [start, end] = self.edge(curve)?.ends;
        Ok(if curve < 0 { [end, start] } else { [start, end] })
    }

    /// What an entity is directly made from, without signs.
    pub(super) fn parts(&self, entity: Entity) -> Vec<Entity> {
        let tag = &entity.tag.abs();
        let curves = |outline: &Outline| {
            outline.curves.iter().map(|tag| Kind::Curve.tagged(tag.abs())).collect()
        };
        let points = |edge: &Edge| {
            let controls = match &edge.path {
                Path::Controlled(_, controls) => &controls[..],
                Path::Fixed(_) => &[],
            };
            edge.ends.iter().chain(controls).map(|&tag| Kind::Point.tagged(tag)).collect()
        };
        match entity.kind {
            Kind::Curve => self.edges.get(tag).map(points),
            Kind::Loop => self.loops.get(tag).map(curves),
            Kind::Surface => self.surfaces.get(tag).map(curves),
            Kind::Point | Kind::Volume => None,
        }
        .unwrap_or_default()
    }

    /// The entities with all that they are made from.
    pub(super) fn closure(&self, entities: &[Entity]) -> Result<BTreeSet<Entity>> {
        let mut found = BTreeSet::new();
        let mut pending: Vec<Entity> = entities.iter().map(|entity| entity.unsigned()).collect();
        while let Some(entity) = pending.pop() {
            self.work.charge(2)?;
            if !self.has(entity) {
                return Err(entity.unknown());
            }
            if found.insert(entity) {
                pending.extend(self.parts(entity));
            }
        }
        Ok(found)
    }

    pub(super) fn users(&self, entity: Entity) -> impl Iterator<Item = Entity> {
        let all = (entity, Kind::Point.tagged(Tag::MIN))..(entity, Kind::Volume.tagged(Tag::MAX));
        self.uses.range(all).map(|&(_, user)| user)
    }

    /// Whether a curve or a surface is made from the entity. Loops do not count.
    pub(super) fn is_needed(&self, entity: Entity) -> bool {
        self.users(entity).any(|user| user.kind != Kind::Loop)
    }

    /// Enters into the books an entity that has just been stored or changed.
    fn register(&mut self, entity: Entity) -> Result<Tag> {
        let parts = self.parts(entity);
        self.work.charge(8 + 4 * parts.len())?;
        self.uses.extend(parts.into_iter().map(|part| (part, entity)));
        if entity.tag < UNCOUNTED {
            self.raise_highest(entity.kind, entity.tag);
        }
        self.twins.suspect(entity);
        ENTITIES
            .check(self.points.len() + self.edges.len() + self.loops.len() + self.surfaces.len())?;
        Ok(entity.tag)
    }

    fn unregister(&mut self, entity: Entity) {
        for part in self.parts(entity) {
            self.uses.remove(&(part, entity));
        }
        if let (Kind::Point, Some(point)) = (entity.kind, self.points.get(&entity.tag)) {
            self.twins.forget_point(entity.tag, point.at);
        }
    }

    /// Stores a point, in place of any with its tag. So do `put_edge` and `put_outline`.
    pub(super) fn put_point(&mut self, tag: Tag, point: Point) -> Result<Tag> {
        check_coordinates(&point.at.to_array())?;
        self.unregister(Kind::Point.tagged(tag));
        self.points.insert(tag, point);
        self.twins.stretch(point.at);
        self.register(Kind::Point.tagged(tag))
    }

    pub(super) fn put_edge(&mut self, tag: Tag, edge: Edge) -> Result<Tag> {
        if let Path::Fixed(pieces) = &edge.path {
            self.work.charge(16 * pieces.len())?;
        }
        self.unregister(Kind::Curve.tagged(tag));
        self.edges.insert(tag, edge);
        self.register(Kind::Curve.tagged(tag))
    }

    pub(super) fn put_outline(&mut self, entity: Entity, outline: Outline) -> Result<Tag> {
        self.unregister(entity);
        self.outlines(entity.kind).insert(entity.tag, outline);
        self.register(entity)
    }

    pub(super) fn outlines(&mut self, kind: Kind) -> &mut BTreeMap<Tag, Outline> {
        if kind == Kind::Loop { &mut self.loops } else { &mut self.surfaces }
    }

    pub(super) fn add_point(&mut self, point: Point) -> Result<Tag> {
        let tag = self.next_tag(Kind::Point);
        self.put_point(tag, point)
    }

    pub(super) fn add_edge(&mut self, edge: Edge) -> Result<Tag> {
        let tag = self.next_tag(Kind::Curve);
        self.put_edge(tag, edge)
    }

    pub(super) fn new_edge(&self, path: Path, ends: [Tag; 2]) -> Edge {
        Edge {
            path,
            ends,
            backwards: false,
            faces_down: false,
            division: None,
            embedded: false,
            span: self.place.clone(),
        }
    }

    pub(super) fn add_surface(&mut self, curves: Vec<Tag>) -> Result<Tag> {
        let tag = self.next_tag(Kind::Surface);
        self.put_surface(tag, curves)
    }

    pub(super) fn put_surface(&mut self, tag: Tag, curves: Vec<Tag>) -> Result<Tag> {
        self.put_outline(Kind::Surface.tagged(tag), Outline { curves, span: self.place.clone() })
    }

    pub(super) fn remove(&mut self, entity: Entity) {
        self.doubts.forget(entity);
        self.unregister(entity);
        match entity.kind {
            Kind::Point => drop(self.points.remove(&entity.tag)),
            Kind::Curve => drop(self.edges.remove(&entity.tag)),
            Kind::Loop | Kind::Surface => drop(self.outlines(entity.kind).remove(&entity.tag)),
            Kind::Volume => {}
        }
    }

    /// Deletes those of the entities that nothing else is made from.
    pub fn delete(&mut self, entities: &[Entity], recursive: bool) -> Result<()> {
        let mut doomed: Vec<Entity> = entities.iter().map(|entity| entity.unsigned()).collect();
        doomed.retain(|&entity| self.has(entity));
        if recursive {
            doomed = self.closure(&doomed)?.into_iter().collect();
            doomed.sort_by_key(|entity| Reverse(entity.kind));
        }
        for entity in doomed {
            self.work
                .charge(self.users(entity).take_while(|user| user.kind == Kind::Loop).count())?;
            if self.is_needed(entity) {
                continue;
            }
            self.remove(entity);
            if self.kernel == Kernel::OpenCascade {
                self.recount(entity.kind);
            } else if self.highest[entity.kind as usize] == entity.tag {
                self.highest[entity.kind as usize] -= 1;
            }
        }
        Ok(())
    }
}
