//! The entities that a script has made so far, numbered as Gmsh numbers them.

mod cascade;
mod curves;
mod define;
mod doubts;
mod drawing;
mod extrude;
mod groups;
mod merge;
mod options;
mod query;
mod transform;

use std::collections::{BTreeMap, BTreeSet};

pub use doubts::plain;
use glam::DVec3;
pub use transform::Movement;

use super::limits::{ENTITIES, Work};
use super::syntax::{Form, Kind};
use crate::diagnostic::{Error, Result, Span, Warning};
use crate::geometry::Curve;
use crate::numeric::significant;

/// The number of an entity. In a list of curves, a minus sign reverses the curve.
pub type Tag = i64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Entity {
    pub kind: Kind,
    pub tag: Tag,
}

impl Kind {
    pub fn tagged(self, tag: Tag) -> Entity {
        Entity { kind: self, tag }
    }
}

impl Entity {
    fn unsigned(self) -> Self {
        self.kind.tagged(self.tag.abs())
    }

    fn unknown(self) -> Error {
        Error::new(format!("there is no {} {}", self.kind, self.tag.abs()))
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kernel {
    #[default]
    BuiltIn,
    OpenCascade,
}

/// Points keep their z: a script may turn a shape over, or draw it all above the plane.
#[derive(Clone, Copy)]
struct Point {
    at: DVec3,
    size: Option<f64>,
}

#[derive(Clone)]
struct Edge {
    path: Path,
    ends: [Tag; 2],
    /// A reversed copy, whose half circle runs clockwise.
    backwards: bool,
    division: Option<Division>,
    embedded: bool,
    span: Span,
}

#[derive(Clone)]
enum Path {
    /// The built-in kernel's curves follow their control points.
    Controlled(Form, Vec<Tag>),
    /// OpenCASCADE's keep the shape that they were given.
    Fixed(Vec<Curve>),
}

/// A transfinite curve: each element is `ratio` times as long as the one before.
#[derive(Clone, Copy)]
pub struct Division {
    pub nodes: f64,
    pub ratio: f64,
}

/// A loop or a surface: signed curves, in order round each cycle.
#[derive(Clone)]
struct Outline {
    curves: Vec<Tag>,
    span: Span,
}

#[derive(Default)]
pub struct Model {
    pub kernel: Kernel,
    pub options: options::Options,
    pub work: Work,
    pub doubts: doubts::Doubts,
    /// The statement that is running.
    pub place: Span,
    points: BTreeMap<Tag, Point>,
    edges: BTreeMap<Tag, Edge>,
    loops: BTreeMap<Tag, Outline>,
    surfaces: BTreeMap<Tag, Outline>,
    /// Pairs of an entity and one that is made from it.
    uses: BTreeSet<(Entity, Entity)>,
    /// By kind. Not always the highest tag in use, as Gmsh is slow to lower it.
    highest: [Tag; 5],
    /// How many uncounted tags have been given out.
    uncounted: Tag,
    groups: groups::Groups,
    twins: merge::Twins,
    warnings: Vec<Warning>,
}

impl Model {
    /// A tag or a handle, from a script's number.
    pub fn to_tag(&self, value: f64) -> Result<Tag> {
        if value.abs() <= f64::from(i32::MAX) || self.doubts.is_handle(value) {
            return Ok(value as Tag);
        }
        Err(Error::new(format!("expected a tag of at most {}, found {value:e}", i32::MAX)))
    }

    /// The tags of the entities that a script means by some numbers.
    pub fn resolve(&self, kind: Kind, values: &[f64]) -> Result<Vec<Tag>> {
        let tags: Vec<Tag> =
            values.iter().map(|&value| self.to_tag(value)).collect::<Result<_>>()?;
        self.doubts.resolve(kind, &tags).map_err(|entity| entity.unsure(""))
    }

    /// Warns of the running statement.
    pub fn warn(&mut self, warning: Error) {
        let warning = warning.at(&self.place);
        self.warn_once(warning);
    }

    fn warn_once(&mut self, warning: Error) {
        const MOST: usize = 50;
        let warning = Warning::from(warning);
        if self.warnings.len() < MOST && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        } else if self.warnings.len() == MOST {
            self.warnings.push(Warning::new("further warnings about the script are not shown"));
        }
    }

    /// Forgets every entity.
    pub fn clear(&mut self) {
        let Self { kernel, options, work, place, warnings, .. } = std::mem::take(self);
        *self = Self { kernel, options, work, place, warnings, ..Self::default() };
    }

    /// `newp` and its kin. All but points share one counter, unless `Geometry.OldNewReg` is 0.
    pub fn fresh_tag(&self, kind: Option<Kind>) -> Tag {
        1 + match kind {
            Some(kind) if kind == Kind::Point || !self.options.is_on("Geometry.OldNewReg") => {
                self.highest[kind as usize]
            }
            _ => self.highest[1..].iter().copied().fold(self.groups.highest, Tag::max),
        }
    }

    /// The tag that the kernel gives to an entity of its own making.
    fn next_tag(&mut self, kind: Kind) -> Tag {
        if self.kernel == Kernel::BuiltIn {
            return self.fresh_tag(Some(kind));
        }
        let tag = self.highest[kind as usize] + 1;
        if self.doubts.adrift && kind <= Kind::Curve {
            self.doubts.add([kind.tagged(tag)]);
        }
        tag
    }

    pub fn raise_highest(&mut self, kind: Kind, tag: Tag) {
        self.highest[kind as usize] = self.highest[kind as usize].max(tag);
    }

    fn recount(&mut self, kind: Kind) {
        let last = self.tags(kind, cascade::UNCOUNTED).next_back();
        self.highest[kind as usize] = last.unwrap_or(0);
    }

    fn tags(&self, kind: Kind, below: Tag) -> Box<dyn DoubleEndedIterator<Item = Tag> + '_> {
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

    fn has(&self, entity: Entity) -> bool {
        let tag = &entity.tag.abs();
        match entity.kind {
            Kind::Point => self.points.contains_key(tag),
            Kind::Curve => self.edges.contains_key(tag),
            Kind::Loop => self.loops.contains_key(tag),
            Kind::Surface => self.surfaces.contains_key(tag),
            Kind::Volume => false,
        }
    }

    fn point(&self, tag: Tag) -> Result<&Point> {
        self.points.get(&tag.abs()).ok_or_else(|| Kind::Point.tagged(tag).unknown())
    }

    fn edge(&self, tag: Tag) -> Result<&Edge> {
        self.edges.get(&tag.abs()).ok_or_else(|| Kind::Curve.tagged(tag).unknown())
    }

    fn surface(&self, tag: Tag) -> Result<&Outline> {
        self.surfaces.get(&tag.abs()).ok_or_else(|| Kind::Surface.tagged(tag).unknown())
    }

    /// The first and last point of a signed curve.
    fn ends(&self, curve: Tag) -> Result<[Tag; 2]> {
        let [start, end] = self.edge(curve)?.ends;
        Ok(if curve < 0 { [end, start] } else { [start, end] })
    }

    /// What an entity is directly made from, without signs.
    fn parts(&self, entity: Entity) -> Vec<Entity> {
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
    fn closure(&self, entities: &[Entity]) -> Result<BTreeSet<Entity>> {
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

    fn users(&self, entity: Entity) -> impl Iterator<Item = Entity> {
        let all = (entity, Kind::Point.tagged(Tag::MIN))..(entity, Kind::Volume.tagged(Tag::MAX));
        self.uses.range(all).map(|&(_, user)| user)
    }

    /// Whether a curve or a surface is made from the entity. Loops do not count.
    fn is_needed(&self, entity: Entity) -> bool {
        self.users(entity).any(|user| user.kind != Kind::Loop)
    }

    /// Enters into the books an entity that has just been stored or changed.
    fn register(&mut self, entity: Entity) -> Result<Tag> {
        let parts = self.parts(entity);
        self.work.charge(8 + 4 * parts.len())?;
        self.uses.extend(parts.into_iter().map(|part| (part, entity)));
        if entity.tag < cascade::UNCOUNTED {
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
    fn put_point(&mut self, tag: Tag, point: Point) -> Result<Tag> {
        check_coordinates(&point.at.to_array())?;
        self.unregister(Kind::Point.tagged(tag));
        self.points.insert(tag, point);
        self.twins.stretch(point.at);
        self.register(Kind::Point.tagged(tag))
    }

    fn put_edge(&mut self, tag: Tag, edge: Edge) -> Result<Tag> {
        if let Path::Fixed(pieces) = &edge.path {
            self.work.charge(16 * pieces.len())?;
        }
        self.unregister(Kind::Curve.tagged(tag));
        self.edges.insert(tag, edge);
        self.register(Kind::Curve.tagged(tag))
    }

    fn put_outline(&mut self, entity: Entity, outline: Outline) -> Result<Tag> {
        self.unregister(entity);
        self.outlines(entity.kind).insert(entity.tag, outline);
        self.register(entity)
    }

    fn outlines(&mut self, kind: Kind) -> &mut BTreeMap<Tag, Outline> {
        if kind == Kind::Loop { &mut self.loops } else { &mut self.surfaces }
    }

    fn add_point(&mut self, point: Point) -> Result<Tag> {
        let tag = self.next_tag(Kind::Point);
        self.put_point(tag, point)
    }

    fn add_edge(&mut self, edge: Edge) -> Result<Tag> {
        let tag = self.next_tag(Kind::Curve);
        self.put_edge(tag, edge)
    }

    fn new_edge(&self, path: Path, ends: [Tag; 2]) -> Edge {
        Edge {
            path,
            ends,
            backwards: false,
            division: None,
            embedded: false,
            span: self.place.clone(),
        }
    }

    fn add_surface(&mut self, curves: Vec<Tag>) -> Result<Tag> {
        let tag = self.next_tag(Kind::Surface);
        self.put_surface(tag, curves)
    }

    fn put_surface(&mut self, tag: Tag, curves: Vec<Tag>) -> Result<Tag> {
        self.put_outline(Kind::Surface.tagged(tag), Outline { curves, span: self.place.clone() })
    }

    fn remove(&mut self, entity: Entity) {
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
            doomed.sort_by_key(|entity| std::cmp::Reverse(entity.kind));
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

    pub fn set_size(&mut self, points: &[Tag], size: f64) {
        for tag in points {
            self.points.entry(*tag).and_modify(|point| point.size = Some(size));
        }
    }

    pub fn divide(&mut self, curves: &[Tag], division: Division) {
        for &tag in curves {
            let ratio = if tag < 0 { division.ratio.recip() } else { division.ratio };
            let division = Some(Division { ratio, ..division });
            self.edges.entry(tag.abs()).and_modify(|edge| edge.division = division);
        }
    }

    pub fn embed(&mut self, curves: &[Tag]) {
        for tag in curves {
            self.edges.entry(tag.abs()).and_modify(|edge| edge.embedded = true);
        }
    }
}

/// Keeps out NaN, and numbers whose products would overflow.
fn check_coordinates(values: &[f64]) -> Result<()> {
    match values.iter().find(|value| value.is_nan() || value.abs() > 1e30) {
        Some(value) => {
            Err(Error::new(format!("expected a finite number below 1e30, found {value:e}")))
        }
        None => Ok(()),
    }
}

/// A point as messages show it.
fn show(point: DVec3) -> String {
    let noise = 1e-12 * point.abs().max_element();
    let [x, y] = [point.x, point.y].map(|x| if x.abs() < noise { 0.0 } else { significant(x, 9) });
    format!("({x}, {y})")
}
