//! Questions that a script asks about its entities.

use std::collections::BTreeMap;

use glam::DVec3;

use super::{Entity, Model, Tag};
use crate::diagnostic::{Error, Result};
use crate::input::geo::syntax::{Border, Kind};

impl Model {
    pub fn all(&self, kind: Kind) -> Vec<Entity> {
        self.tags(kind, Tag::MAX).map(|tag| kind.tagged(tag)).collect()
    }

    pub fn coordinates(&self, point: Tag) -> Result<[f64; 3]> {
        Ok(self.point(point)?.at.to_array())
    }

    pub fn boundary(&self, border: Border, entities: &[Entity]) -> Result<Vec<Entity>> {
        let mut parts = Vec::new();
        for &entity in entities {
            let found =
                if border == Border::Points { self.corners(entity)? } else { self.rim(entity)? };
            self.work.charge(4 * found.len())?;
            parts.extend(found);
        }
        if matches!(border, Border::Combined { .. }) {
            let mut odd = BTreeMap::new();
            for part in parts {
                if odd.remove(&part.unsigned()).is_none() {
                    odd.insert(part.unsigned(), part);
                }
            }
            parts = odd.into_values().collect();
        }
        if matches!(border, Border::Each { oriented: false } | Border::Combined { oriented: false })
        {
            parts.iter_mut().for_each(|part| *part = part.unsigned());
        }
        Ok(parts)
    }

    /// The signed entities, one dimension down, that bound one.
    fn rim(&self, entity: Entity) -> Result<Vec<Entity>> {
        Ok(match entity.kind {
            Kind::Point => Vec::new(),
            Kind::Curve => self.ends(entity.tag)?.map(|tag| Kind::Point.tagged(tag)).into(),
            Kind::Surface => {
                let curves = &self.surface(entity.tag)?.curves;
                let ordered = self.put_in_order(curves).unwrap_or_else(|_| curves.clone());
                ordered.into_iter().map(|tag| Kind::Curve.tagged(tag)).collect()
            }
            _ => return Err(entity.unknown()),
        })
    }

    fn corners(&self, entity: Entity) -> Result<Vec<Entity>> {
        if entity.kind != Kind::Surface {
            return if entity.kind == Kind::Point { Ok(vec![entity]) } else { self.rim(entity) };
        }
        let mut corners = self.boundary(Border::Each { oriented: false }, &self.rim(entity)?)?;
        corners.sort_unstable();
        corners.dedup();
        Ok(corners)
    }

    pub fn bounding_box(&self, entities: &[Entity]) -> Result<[DVec3; 2]> {
        let mut corners = Vec::new();
        for &entity in entities {
            match entity.kind {
                Kind::Point => corners.push(self.point(entity.tag)?.at),
                Kind::Curve => {
                    let z = self.point(self.ends(entity.tag)?[0])?.at.z;
                    for bounds in self.pieces(entity.tag)?.iter().map(|piece| piece.bounds()) {
                        corners.extend([bounds.min.extend(z), bounds.max.extend(z)]);
                    }
                }
                _ => corners.extend(self.bounding_box(&self.rim(entity)?)?),
            }
        }
        let extreme = |pick| corners.iter().copied().reduce(pick);
        let both = extreme(DVec3::min as fn(_, _) -> _).zip(extreme(DVec3::max));
        both.map(Into::into).ok_or_else(|| Error::new("expected entities to bound, found none"))
    }

    pub fn in_box(&self, kind: Kind, [low, high]: [DVec3; 2]) -> Result<Vec<Entity>> {
        let mut inside = Vec::new();
        for entity in self.all(kind) {
            self.work.charge(1)?;
            let [min, max] = self.bounding_box(&[entity])?;
            if low.cmple(min).all() && max.cmple(high).all() {
                inside.push(entity);
            }
        }
        Ok(inside)
    }

    fn distance(&self, from: DVec3, entity: Entity) -> Result<f64> {
        if entity.kind == Kind::Point {
            return Ok(self.point(entity.tag)?.at.distance(from));
        }
        let curves = if entity.kind == Kind::Curve { vec![entity] } else { self.rim(entity)? };
        let mut pieces = Vec::new();
        for curve in curves {
            pieces.extend(self.pieces(curve.tag)?);
        }
        self.work.charge(200 * pieces.len())?;
        if entity.kind == Kind::Surface
            && let plane = self.arrange(&pieces)?
            && let Ok(coverage) = plane.coverage(&[(0..pieces.len()).collect()])
            && !coverage[plane.face_at(from.truncate())].is_empty()
        {
            return Ok(0.0);
        }
        Ok(pieces.iter().map(|piece| piece.distance(from.truncate())).fold(f64::MAX, f64::min))
    }

    /// The entities, nearest first.
    pub fn by_distance(&self, from: DVec3, entities: &[Entity]) -> Result<Vec<Entity>> {
        let mut ranked = Vec::new();
        for &entity in entities {
            ranked.push((self.distance(from, entity)?, entity));
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(ranked.into_iter().map(|(_, entity)| entity).collect())
    }
}
