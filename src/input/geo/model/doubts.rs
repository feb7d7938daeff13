//! Entities whose tags may differ from Gmsh's.
//!
//! Such an entity is as good as any other when a query finds it, but a script that writes out its
//! tag may mean another. So a query gives a handle: the tag, plus a multiple of `HANDLE` that
//! names the batch of entities among which the tags may be mixed up. A plain tag is accepted only
//! together with the rest of its batch.

use std::collections::{BTreeMap, BTreeSet};

use super::{Entity, Tag};
use crate::diagnostic::Error;
use crate::input::geo::USE_MESH;
use crate::input::geo::syntax::Kind;

const HANDLE: Tag = 1 << 32;

#[derive(Default)]
pub struct Doubts {
    /// The batch of each, counted from 1.
    batches: BTreeMap<Entity, Tag>,
    /// How many entities each batch has, if it is known to hold the same tags as in Gmsh.
    sizes: BTreeMap<Tag, usize>,
    last_batch: Tag,
    /// Whether the counts of points and curves may be off, and so every tag that the kernel picks.
    pub adrift: bool,
    /// Whether OpenCASCADE has turned a loop round, so that Booleans may list its curves otherwise.
    pub repaired_loops: bool,
}

impl Doubts {
    /// Nothing is known of the tags of these.
    pub fn add(&mut self, entities: impl IntoIterator<Item = Entity>) {
        // A handle must stay exact as a double.
        self.last_batch = (self.last_batch + 1).min(1 << 20);
        self.batches.extend(entities.into_iter().map(|entity| (entity, self.last_batch)));
    }

    /// These have Gmsh's tags, but perhaps in another order.
    pub fn shuffle_each_kind(&mut self, entities: &[Entity]) {
        for kind in [Kind::Point, Kind::Curve, Kind::Surface] {
            let batch: Vec<Entity> =
                entities.iter().copied().filter(|entity| entity.kind == kind).collect();
            if batch.len() > 1 && !batch.iter().any(|&entity| self.covers(entity)) {
                self.add(batch.iter().copied());
                self.sizes.insert(self.last_batch, batch.len());
            }
        }
    }

    pub fn forget(&mut self, entity: Entity) {
        self.batches.remove(&entity);
    }

    pub fn covers(&self, entity: Entity) -> bool {
        self.batches.contains_key(&entity.unsigned())
    }

    pub fn is_empty(&self) -> bool {
        self.batches.is_empty()
    }

    /// The number by which a script gets to know an entity.
    pub fn handle(&self, entity: Entity) -> f64 {
        let batch = self.batches.get(&entity.unsigned()).unwrap_or(&0);
        (entity.tag + entity.tag.signum() * batch * HANDLE) as f64
    }

    /// Whether a number is a handle that was given out, and not just a large number.
    pub fn is_handle(&self, value: f64) -> bool {
        (1..=self.last_batch).contains(&batch(value as Tag)) && value.fract() == 0.0
    }

    /// An entry of a list. Its place among its batch is as unsure as its tag.
    pub fn pick(&self, list: &[f64], value: f64) -> f64 {
        let is_sibling =
            |other: &f64| *other != value && batch(*other as Tag) == batch(value as Tag);
        if self.is_handle(value) && list.iter().any(is_sibling) {
            plain(value as Tag) as f64
        } else {
            value
        }
    }

    /// The plain tags, or else the first entity that may not be the one meant.
    pub fn resolve(&self, kind: Kind, tags: &[Tag]) -> Result<Vec<Tag>, Entity> {
        let batch_of =
            |tag: Tag| self.batches.get(&kind.tagged(plain(tag).abs())).copied().unwrap_or(0);
        let mut named: BTreeMap<Tag, BTreeSet<Tag>> = BTreeMap::new();
        for &tag in tags.iter().filter(|&&tag| batch_of(tag) != 0) {
            named.entry(batch_of(tag)).or_default().insert(plain(tag).abs());
        }
        let is_whole = |batch: Tag| {
            named.get(&batch).is_some_and(|named| self.sizes.get(&batch) == Some(&named.len()))
        };
        match tags.iter().find(|&&tag| batch(tag) != batch_of(tag) && !is_whole(batch_of(tag))) {
            Some(&tag) => Err(kind.tagged(plain(tag).abs())),
            None => Ok(tags.iter().map(|&tag| plain(tag)).collect()),
        }
    }
}

fn batch(tag: Tag) -> Tag {
    (tag / HANDLE).abs()
}

pub fn plain(tag: Tag) -> Tag {
    tag % HANDLE
}

impl Entity {
    /// Refuses to guess. `consequence` says what follows.
    pub fn unsure(self, consequence: &str) -> Error {
        let Self { kind, tag } = self;
        Error::new(format!("cannot be sure which {kind} OpenCASCADE numbers {tag}{consequence}"))
            .hint(format!("pick it with `In BoundingBox` or `Closest`, or {USE_MESH}"))
    }
}
