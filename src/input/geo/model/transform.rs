//! Moving and copying entities.

use glam::{DAffine3, DMat3, DVec3};

use super::{Edge, Entity, Kernel, Model, Path, Point, Tag, check_coordinates, merge};
use crate::diagnostic::{Error, Result};
use crate::geometry::{Affine, Curve};
use crate::input::geo::syntax::{Kind, Motion};
use crate::input::geo::unsupported;

pub struct Movement {
    pub map: DAffine3,
    pub turn: Option<Turn>,
}

pub struct Turn {
    pub centre: DVec3,
    /// A unit vector.
    pub axis: DVec3,
    pub angle: f64,
}

impl Movement {
    pub fn new(motion: &Motion, values: &[f64]) -> Result<Self> {
        check_coordinates(values)?;
        let vector = |first: usize| DVec3::from_slice(&values[first..]);
        let direction = || {
            vector(0)
                .try_normalize()
                .ok_or_else(|| Error::new("expected a direction, found {0, 0, 0}"))
        };
        let about = |centre: DVec3, matrix: DMat3| {
            DAffine3::from_mat3_translation(matrix, centre - matrix * centre)
        };
        let expected = |form: &str| {
            Err(Error::new(format!("expected {form}, found {} numbers", values.len())))
        };
        let mut turn = None;
        let map = match (motion, values.len()) {
            (Motion::Translate(_), 3) => DAffine3::from_translation(vector(0)),
            (Motion::Translate(_), _) => return expected("{dx, dy, dz}"),
            (Motion::Rotate(_), 7) => {
                let (axis, centre, angle) = (direction()?, vector(3), values[6]);
                turn = Some(Turn { centre, axis, angle });
                about(centre, DMat3::from_axis_angle(axis, angle))
            }
            (Motion::Rotate(_), 10) => return Err(unsupported("a twisted `Extrude`")),
            (Motion::Rotate(_), _) => return expected("{{axis}, {centre}, angle}"),
            (Motion::Symmetry(_), 4) => {
                let n = direction()?;
                let mirror = DMat3::IDENTITY - 2.0 * DMat3::from_cols(n * n.x, n * n.y, n * n.z);
                about(-values[3] / vector(0).length() * n, mirror)
            }
            (Motion::Symmetry(_), _) => return expected("{a, b, c, d}"),
            (Motion::Dilate(_), 4) => about(vector(0), values[3] * DMat3::IDENTITY),
            (Motion::Dilate(_), 6) => about(vector(0), DMat3::from_diagonal(vector(3))),
            (Motion::Dilate(_), _) => return expected("{{centre}, factor}"),
            (Motion::Affine(_), 12 | 16) => {
                let rows = DMat3::from_cols(vector(0), vector(4), vector(8));
                DAffine3::from_mat3_translation(
                    rows.transpose(),
                    DVec3::new(values[3], values[7], values[11]),
                )
            }
            (Motion::Affine(_), _) => return expected("the 12 entries of a matrix"),
        };
        Ok(Self { map, turn })
    }
}

/// Moves pieces that lie at height `z`.
pub fn moved(pieces: &[Curve], map: &DAffine3, z: f64) -> Result<Vec<Curve>> {
    let (x, y) = (map.matrix3.x_axis, map.matrix3.y_axis);
    if x.z.abs() + y.z.abs() > 1e-9 * (x.length() + y.length()) {
        return Err(unsupported("turning a curve out of the plane"));
    }
    let shift = map.transform_point3(z * DVec3::Z).truncate();
    let map = Affine::from_cols(x.truncate(), y.truncate(), shift);
    Ok(pieces.iter().map(|piece| piece.transformed(&map)).collect())
}

impl Model {
    pub fn transform(&mut self, map: &DAffine3, entities: &[Entity]) -> Result<()> {
        if self.kernel == Kernel::OpenCascade {
            return self.move_apart(map, entities);
        }
        self.displace(map, entities)?;
        self.merge_if_automatic().map(drop)
    }

    /// Moves the points of the entities. Whatever shares a point is dragged along.
    pub(super) fn displace(&mut self, map: &DAffine3, entities: &[Entity]) -> Result<()> {
        for entity in self.closure(entities)?.into_iter().rev() {
            if entity.kind == Kind::Point {
                let point = self.points[&entity.tag];
                self.put_point(entity.tag, Point { at: map.transform_point3(point.at), ..point })?;
            } else if entity.kind == Kind::Curve
                && let edge @ Edge { path: Path::Fixed(pieces), .. } = &self.edges[&entity.tag]
            {
                let path = Path::Fixed(moved(pieces, map, self.point(edge.ends[0])?.at.z)?);
                self.put_edge(entity.tag, Edge { path, ..edge.clone() })?;
            }
        }
        Ok(())
    }

    pub fn duplicate(&mut self, entities: &[Entity]) -> Result<Vec<Entity>> {
        if self.kernel == Kernel::OpenCascade {
            return self.copy_together(entities);
        }
        entities.iter().map(|&entity| Ok(entity.kind.tagged(self.copy(entity)?))).collect()
    }

    pub(super) fn copy(&mut self, entity: Entity) -> Result<Tag> {
        match entity.kind {
            Kind::Point => self.add_point(*self.point(entity.tag)?),
            Kind::Curve => self.copy_curve(entity.tag),
            Kind::Surface => {
                let (tag, curves) =
                    (self.next_tag(Kind::Surface), self.surface(entity.tag)?.curves.clone());
                self.raise_highest(Kind::Surface, tag);
                let curves =
                    curves.iter().map(|&curve| self.copy_curve(curve)).collect::<Result<_>>()?;
                self.put_surface(tag, curves)
            }
            _ => Err(entity.unknown()),
        }
    }

    /// The built-in kernel copies each control point, and then the two ends once more.
    fn copy_curve(&mut self, curve: Tag) -> Result<Tag> {
        let mut edge = Edge { ends: self.ends(curve)?, ..self.bare_copy(curve)? };
        match &mut edge.path {
            Path::Controlled(form, controls) => {
                if curve < 0 {
                    *controls = merge::reversed(*form, controls);
                    edge.backwards ^= true;
                }
                for point in controls {
                    *point = self.copy(Kind::Point.tagged(*point))?;
                }
            }
            Path::Fixed(pieces) => *pieces = self.pieces(curve)?,
        }
        for point in &mut edge.ends {
            *point = self.copy(Kind::Point.tagged(*point))?;
        }
        self.add_edge(edge)
    }

    /// A curve without what a copy does not inherit.
    pub(super) fn bare_copy(&self, curve: Tag) -> Result<Edge> {
        let edge = self.edge(curve)?;
        let division = edge.division.filter(|_| self.options.is_on("Geometry.CopyMeshingMethod"));
        Ok(Edge { division, embedded: false, faces_down: false, ..edge.clone() })
    }
}
