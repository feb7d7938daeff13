//! What the OpenCASCADE factory does differently: shapes are replaced, never changed in place.

mod boolean;
mod operation;
mod overlay;
mod split;
mod union;

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

use glam::DAffine3;

pub use boolean::Operands;

use super::transform::moved;
use super::{Entity, Model, Movement, Outline, Path, Point, Tag};
use crate::diagnostic::Result;
use crate::geometry::Curve;
use crate::input::geo::syntax::Kind;
use crate::input::geo::unsupported;

/// The copy, or the far end, that each entity has been given so far.
type Images = BTreeMap<Entity, Tag>;

/// OpenCASCADE takes points this near each other as one.
pub const CONFUSION: f64 = 1e-7;

/// Tags from here on are never counted. They hold what Gmsh leaves without a tag for the while.
pub const UNCOUNTED: Tag = 1 << 31;

impl Model {
    /// OpenCASCADE's own surfaces use up a loop tag, which a script may name.
    pub(super) fn put_surface_and_loop(&mut self, tag: Tag, curves: Vec<Tag>) -> Result<Tag> {
        let outline = Outline { curves: curves.clone(), span: self.place.clone() };
        let wire = Kind::Loop.tagged(self.next_tag(Kind::Loop));
        self.put_outline(wire, outline)?;
        self.put_surface(tag, curves)
    }

    /// Deletes an entity, and those of its parts that are neither `held` nor used elsewhere.
    fn release(&mut self, entity: Entity, held: &BTreeSet<Entity>) {
        if !self.has(entity) || held.contains(&entity) || self.is_needed(entity) {
            return;
        }
        for user in self.users(entity).collect::<Vec<_>>() {
            self.remove(user);
        }
        let parts = self.parts(entity);
        self.remove(entity);
        parts.into_iter().for_each(|part| self.release(part, held));
    }

    fn uncounted_tag(&mut self) -> Tag {
        self.uncounted += 1;
        UNCOUNTED + self.uncounted
    }

    /// Copies each part once, moved by `map`. The copies have no counted tags until they `settle`.
    fn copy_moved(&mut self, entity: Entity, map: &DAffine3, images: &mut Images) -> Result<Tag> {
        let (sign, entity) = (if entity.tag < 0 { -1 } else { 1 }, entity.unsigned());
        if let Some(image) = images.get(&entity) {
            return Ok(sign * image);
        }
        let image = self.uncounted_tag();
        match entity.kind {
            Kind::Point => {
                let point = *self.point(entity.tag)?;
                self.put_point(image, Point { at: map.transform_point3(point.at), ..point })?
            }
            Kind::Curve => {
                let mut edge = self.bare_copy(entity.tag)?;
                edge.path = Path::Fixed(moved(
                    &self.pieces(entity.tag)?,
                    map,
                    self.point(edge.ends[0])?.at.z,
                )?);
                for point in &mut edge.ends {
                    *point = self.copy_moved(Kind::Point.tagged(*point), map, images)?;
                }
                self.put_edge(image, edge)?
            }
            Kind::Surface => {
                let mut curves = self.surface(entity.tag)?.curves.clone();
                for curve in &mut curves {
                    *curve = self.copy_moved(Kind::Curve.tagged(*curve), map, images)?;
                }
                self.put_surface(image, curves)?
            }
            _ => return Err(entity.unknown()),
        };
        if self.doubts.covers(entity) {
            self.doubts.add([entity.kind.tagged(image)]);
        }
        images.insert(entity, image);
        Ok(sign * image)
    }

    /// A copy that is numbered at once.
    fn add_copy(&mut self, entity: Entity, map: &DAffine3, images: &mut Images) -> Result<Tag> {
        let copy = entity.kind.tagged(self.copy_moved(entity.unsigned(), map, images)?);
        let mut settled = Images::new();
        self.settle(copy, None, &mut settled)?;
        for part in self.closure(&[entity])? {
            if let Some(&tag) = settled.get(&part.kind.tagged(images[&part])) {
                images.insert(part, tag);
            }
        }
        Ok(images[&entity.unsigned()])
    }

    pub(super) fn copy_together(&mut self, entities: &[Entity]) -> Result<Vec<Entity>> {
        let mut images = Images::new();
        let copy = |&entity: &Entity| {
            Ok(entity.kind.tagged(self.add_copy(entity, &DAffine3::IDENTITY, &mut images)?))
        };
        entities.iter().map(copy).collect()
    }

    /// Each entity in turn gives up its parts' tags, and its moved parts take the next free ones.
    /// Whatever shared a part keeps it where it was.
    pub(super) fn move_apart(&mut self, map: &DAffine3, entities: &[Entity]) -> Result<()> {
        let mut copies = Images::new();
        for &entity in entities {
            self.copy_moved(entity, map, &mut copies)?;
        }
        let mut strays = Vec::new();
        let (mut settled, mut vacated) = (Images::new(), BTreeSet::new());
        for entity in entities.iter().map(|entity| entity.unsigned()) {
            let copy = entity.kind.tagged(copies[&entity]);
            if settled.contains_key(&copy) {
                continue;
            }

            let parts =
                if vacated.contains(&entity) { BTreeSet::new() } else { self.closure(&[entity])? };
            for part in parts.into_iter().rev().filter(|part| part.tag < UNCOUNTED) {
                vacated.insert(part);
                strays.extend(self.evict(part)?);
            }
            [Kind::Point, Kind::Curve, Kind::Loop].into_iter().for_each(|kind| self.recount(kind));
            self.raise_highest(entity.kind, entity.tag);
            self.settle(copy, Some(entity.tag), &mut settled)?;
        }
        // Gmsh numbers what is left behind when it next looks at the model, which we cannot foresee.
        self.doubts.adrift |= strays.into_iter().any(|stray| self.has(stray));
        Ok(())
    }

    /// Frees the tag of an entity. If it is still needed, it lives on without a counted tag.
    fn evict(&mut self, entity: Entity) -> Result<Option<Entity>> {
        if self.is_needed(entity) {
            let stray = entity.kind.tagged(self.uncounted_tag());
            self.retag(entity, stray.tag)?;
            self.doubts.add([stray]);
            return Ok(Some(stray));
        }
        for user in self.users(entity).collect::<Vec<_>>() {
            self.remove(user);
        }
        let parts = self.parts(entity);
        self.remove(entity);
        for part in parts.into_iter().filter(|part| part.tag >= UNCOUNTED) {
            self.release(part, &BTreeSet::new());
        }
        Ok(None)
    }

    /// Gives counted tags to an entity and its parts.
    fn settle(&mut self, entity: Entity, tag: Option<Tag>, settled: &mut Images) -> Result<()> {
        if entity.tag < UNCOUNTED || settled.contains_key(&entity) {
            return Ok(());
        }
        let tag = tag.unwrap_or_else(|| self.next_tag(entity.kind));
        self.check_free(entity.kind.tagged(tag))?;
        let parts = self.parts(entity);
        self.retag(entity, tag)?;
        settled.insert(entity, tag);
        parts.into_iter().try_for_each(|part| self.settle(part, None, settled))
    }

    fn retag(&mut self, entity: Entity, tag: Tag) -> Result<()> {
        let renamed = entity.kind.tagged(tag);
        match entity.kind {
            Kind::Point => self.put_point(tag, self.points[&entity.tag])?,
            Kind::Curve => self.put_edge(tag, self.edges[&entity.tag].clone())?,
            _ => self.put_outline(renamed, self.surfaces[&entity.tag].clone())?,
        };
        if self.doubts.covers(entity) {
            self.doubts.add([renamed]);
        }
        self.replace(entity, tag)
    }

    /// For each entity: its far copy, what it sweeps, and the sides of that.
    pub(super) fn sweep_together(
        &mut self,
        movement: &Movement,
        entities: &[Entity],
    ) -> Result<Vec<Entity>> {
        if movement.turn.as_ref().is_some_and(|turn| turn.angle.abs() > TAU - 1e-9) {
            return Err(unsupported("`Extrude` through a whole turn"));
        }
        let (mut images, mut trails, mut made) = (Images::new(), BTreeMap::new(), Vec::new());
        for entity in entities.iter().map(|entity| entity.unsigned()) {
            let ends = if entity.kind == Kind::Point {
                vec![entity.tag]
            } else {
                self.ends(entity.tag)?.into()
            };
            let mut sides = Vec::new();
            for end in ends {
                sides.push(match trails.get(&end) {
                    Some(&trail) => trail,
                    None => {
                        let trail = self.trail(movement, end, &mut images)?;
                        trails.insert(end, trail);
                        trail
                    }
                });
            }
            let far = self.add_copy(entity, &movement.map, &mut images)?;
            made.push(entity.kind.tagged(far));
            if let [start, end] = sides[..] {
                let outline = [start, end.map(|side| -side), Some(-entity.tag), Some(far)];
                let tag = self.next_tag(Kind::Surface);
                let surface =
                    self.put_surface_and_loop(tag, outline.into_iter().flatten().collect())?;
                made.push(Kind::Surface.tagged(surface));
                // The order of its curves inside OpenCASCADE is not known.
                self.doubts.repaired_loops = true;
            }
            if entity.kind == Kind::Point
                || self.options.is_on("Geometry.ExtrudeReturnLateralEntities")
            {
                made.extend(sides.into_iter().flatten().map(|side| Kind::Curve.tagged(side)));
            }
        }
        Ok(made)
    }

    /// The curve that a point sweeps, unless it stays put.
    fn trail(
        &mut self,
        movement: &Movement,
        near: Tag,
        images: &mut Images,
    ) -> Result<Option<Tag>> {
        let from = self.point(near)?.at;
        let to = movement.map.transform_point3(from);
        if from.distance(to) < CONFUSION {
            images.insert(Kind::Point.tagged(near), near);
            return Ok(None);
        }
        let shape = match &movement.turn {
            None => Curve::Line { from: from.truncate(), to: to.truncate() },
            Some(turn) if turn.axis.truncate().length() < 1e-9 => {
                let (centre, arm) = (turn.centre.truncate(), (from - turn.centre).truncate());
                Curve::circular(centre, arm.length(), arm.y.atan2(arm.x), turn.angle * turn.axis.z)
            }
            Some(_) => return Err(unsupported("`Extrude` about an axis other than z")),
        };
        let far = self.add_copy(Kind::Point.tagged(near), &movement.map, images)?;
        self.add_edge(self.new_edge(Path::Fixed(vec![shape]), [near, far])).map(Some)
    }
}
