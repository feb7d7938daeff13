//! The built-in kernel's `Coherence`: entities that coincide become the one with the lowest tag.
//!
//! Gmsh merges the whole model after every transform. Only what has changed is looked at here.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::{Entity, Kernel, Model, Path, Tag};
use crate::diagnostic::{Error, Result};
use crate::input::geo::syntax::{Form, Kind};

/// What each merged entity has become; a curve may have been reversed.
pub type Heirs = BTreeMap<Entity, Tag>;

/// What makes two curves, or two surfaces, the same.
type Key = (Option<Form>, Vec<Tag>);

#[derive(Default)]
pub struct Twins {
    /// Made or changed since the last merge.
    suspects: BTreeSet<Entity>,
    /// The other points.
    points: RTree<GeomWithData<[f64; 3], Tag>>,
    /// The other curves and surfaces. An entry may be out of date.
    keys: BTreeMap<Key, Tag>,
    extent: Option<[DVec3; 2]>,
}

impl Twins {
    pub fn suspect(&mut self, entity: Entity) {
        self.suspects.insert(entity);
    }

    pub fn forget_point(&mut self, tag: Tag, at: DVec3) {
        self.points.remove(&GeomWithData::new(at.to_array(), tag));
    }

    pub fn stretch(&mut self, to: DVec3) {
        let [low, high] = self.extent.unwrap_or([to, to]);
        self.extent = Some([low.min(to), high.max(to)]);
    }
}

impl Model {
    pub fn coherence(&mut self) -> Result<()> {
        match self.kernel {
            Kernel::BuiltIn => self.merge().map(drop),
            Kernel::OpenCascade => self.fragment_all(),
        }
    }

    pub(super) fn merge_if_automatic(&mut self) -> Result<Heirs> {
        if self.options.is_on("Geometry.AutoCoherence") { self.merge() } else { Ok(Heirs::new()) }
    }

    /// The distance within which two points are one.
    pub(super) fn tolerance(&self) -> f64 {
        let size = self.twins.extent.map_or(0.0, |[low, high]| low.distance(high));
        size * self.options.value("Geometry.Tolerance").clamp(0.0, 1.0)
    }

    fn merge(&mut self) -> Result<Heirs> {
        let mut heirs = Heirs::new();
        // Points sort first, so each entity is seen after what it is made from.
        while let Some(entity) = self.twins.suspects.pop_first() {
            self.work.charge(16)?;
            let twin = match entity.kind {
                _ if !self.has(entity) => None,
                Kind::Point => self.twin_point(entity.tag),
                _ => self.twin_by_key(entity),
            };
            let Some(twin) = twin else { continue };
            let (kept, gone) = (entity.tag.min(twin.abs()), entity.tag.max(twin.abs()));
            let (gone, heir) = (entity.kind.tagged(gone), if twin < 0 { -kept } else { kept });
            if gone.kind == Kind::Curve {
                self.warn_of_lost_half(gone.tag, heir);
            }
            self.replace(gone, heir)?;
            self.groups.replace(gone, kept);
            self.recount(entity.kind);
            heirs.insert(gone, heir);
            if kept == entity.tag {
                self.twins.suspect(entity);
            }
        }
        Ok(heirs)
    }

    /// Another point in the same place. If there is none, this one goes on record.
    fn twin_point(&mut self, tag: Tag) -> Option<Tag> {
        let (at, reach) = (self.points[&tag].at, self.tolerance());
        let around = AABB::from_corners((at - reach).to_array(), (at + reach).to_array());
        let twin = self.twins.points.locate_in_envelope(around).map(|found| found.data).min();
        if twin.is_none() {
            self.twins.points.insert(GeomWithData::new(at.to_array(), tag));
        }
        twin
    }

    /// The same for a curve or a surface. The tag is negative if the twin runs the other way.
    fn twin_by_key(&mut self, entity: Entity) -> Option<Tag> {
        let (key, sign) = self.key(entity)?;
        let twin =
            self.twins.keys.get(&key).filter(|&&twin| twin != entity.tag).and_then(|&twin| {
                let (its_key, its_sign) = self.key(entity.kind.tagged(twin))?;
                (its_key == key).then_some(twin * sign * its_sign)
            });
        if twin.is_none() {
            self.twins.keys.insert(key, entity.tag);
        }
        twin
    }

    /// The key, which is the same in both directions, and the direction.
    fn key(&self, entity: Entity) -> Option<(Key, Tag)> {
        if entity.kind == Kind::Surface {
            let mut curves: Vec<Tag> =
                self.surfaces.get(&entity.tag)?.curves.iter().map(|tag| tag.abs()).collect();
            curves.sort_unstable();
            return Some(((None, curves), 1));
        }
        let edge = self.edges.get(&entity.tag).filter(|_| entity.kind == Kind::Curve)?;
        let Path::Controlled(form, forward) = &edge.path else { return None };
        let backward = reversed(*form, forward);

        Some(if *forward <= backward {
            ((Some(*form), forward.clone()), 1)
        } else {
            ((Some(*form), backward), -1)
        })
    }

    /// Gmsh takes the two halves of a circle for one, if they have the same three points.
    fn warn_of_lost_half(&mut self, gone: Tag, kept: Tag) {
        let middle = |curve| {
            Some(
                self.pieces(curve)
                    .ok()?
                    .first()
                    .filter(|piece| piece.radius().is_some())?
                    .point(0.5),
            )
        };
        if let (Some(a), Some(b)) = (middle(gone), middle(kept))
            && a.distance(b) > 1e3 * self.tolerance()
        {
            let message = format!(
                "half circle {gone} merges into {}, which is the other half, as in Gmsh",
                kept.abs()
            );
            self.warn(Error::new(message).hint("draw arcs of less than half a turn"));
        }
    }

    /// Puts `heir` in the place of `gone` in all that is made from it.
    pub(super) fn replace(&mut self, gone: Entity, heir: Tag) -> Result<()> {
        let swap = |tag: &mut Tag| {
            if tag.abs() == gone.tag {
                *tag = if *tag < 0 { -heir } else { heir };
            }
        };
        for user in self.users(gone).collect::<Vec<_>>() {
            if user.kind == Kind::Curve {
                let mut edge = self.edges[&user.tag].clone();
                edge.ends.iter_mut().for_each(swap);
                if let Path::Controlled(_, controls) = &mut edge.path {
                    controls.iter_mut().for_each(swap);
                }
                self.put_edge(user.tag, edge)?;
            } else {
                let mut outline = self.outlines(user.kind)[&user.tag].clone();
                outline.curves.iter_mut().for_each(swap);
                self.put_outline(user, outline)?;
            }
        }

        self.remove(gone);
        Ok(())
    }
}

/// The control points of the same curve, run backwards.
pub fn reversed(form: Form, controls: &[Tag]) -> Vec<Tag> {
    match (form, controls) {
        (Form::Ellipse, &[start, centre, major, end]) => vec![end, centre, major, start],
        _ => controls.iter().rev().copied().collect(),
    }
}

/// What an entity has become after a merge.
pub fn heir(heirs: &Heirs, mut entity: Entity) -> Entity {
    while let Some(&heir) = heirs.get(&entity.unsigned()) {
        entity.tag = entity.tag.signum() * heir;
    }
    entity
}
