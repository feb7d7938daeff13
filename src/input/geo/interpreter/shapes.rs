//! Statements and expressions that reach into the model.

use glam::DVec3;

use super::Interpreter;
use crate::diagnostic::{Error, Result};
use crate::input::geo::limits::LIST;
use crate::input::geo::model::{Division, Entity, Movement, Operands, Tag, plain};
use crate::input::geo::syntax::{Dimension, Expr, Kind, Motion, Shapes, Statement};

impl Interpreter<'_> {
    pub(super) fn geometric_statement(&mut self, statement: &Statement) -> Result<()> {
        match statement {
            Statement::Define { primitive, tag, values, plane } => {
                let (tag, values) = (self.tag(tag)?, self.list(values)?);
                let tag = self.model.define(*primitive, tag, &values)?;
                if let Some(normal) = plane {
                    let normal = DVec3::from_array(self.exactly(normal)?);
                    self.model.set_plane(tag, normal)?;
                }
            }
            Statement::Physical { kind, label, operator, members } => {
                let (name, tag) = match &label[..] {
                    [name] if self.is_text(name)? => (Some(self.text(name)?), None),
                    [tag] => (None, Some(self.tag(tag)?)),
                    [name, tag] => (Some(self.text(name)?), Some(self.tag(tag)?)),
                    _ => return Err(Error::new("expected a name, a tag, or a name and a tag")),
                };
                let (kind, members) = (self.kind(kind)?, self.tags(members)?);
                self.model.edit_group(kind, name, tag, *operator, &members)?;
            }
            Statement::Delete { shapes, recursive } => {
                let entities = self.shapes(shapes)?;
                self.model.delete(&entities, *recursive)?;
            }

            Statement::Coherence => self.model.coherence()?,
            Statement::SetHighestTag { kind, tag } => {
                let (kind, tag) = (self.kind(kind)?, self.tag(tag)?);
                self.model.raise_highest(kind, tag);
            }
            Statement::MeshSize { points, size } => {
                let (points, size) = (self.hinted(Kind::Point, points)?, self.number(size)?);
                self.model.set_size(&points, size);
            }
            Statement::Transfinite { curves, nodes, progression } => {
                let (curves, nodes) = (self.hinted(Kind::Curve, curves)?, self.number(nodes)?);
                let ratio = progression.as_ref().map_or(Ok(1.0), |ratio| self.number(ratio))?;
                self.model.divide(&curves, Division { nodes, ratio });
            }
            Statement::Embed { curves } => {
                let curves = self.resolved(Kind::Curve, curves)?;
                self.model.embed(&curves);
            }
            _ => unreachable!("the other statements do not touch the model"),
        }
        Ok(())
    }

    pub(super) fn kind(&mut self, dimension: &Dimension) -> Result<Kind> {
        match dimension {
            Dimension::Fixed(kind) => Ok(*kind),
            Dimension::Computed(expr) => match self.number(expr)? {
                0.0 => Ok(Kind::Point),
                1.0 => Ok(Kind::Curve),
                2.0 => Ok(Kind::Surface),
                3.0 => Ok(Kind::Volume),
                other => {
                    Err(Error::new(format!("expected a dimension from 0 to 3, found {other}")))
                }
            },
        }
    }

    /// The tag for something new.
    fn tag(&mut self, expr: &Expr) -> Result<Tag> {
        self.blaming(expr, |this| {
            let value = this.number(expr)?;
            this.model.to_tag(value).map(plain)
        })
    }

    /// Tags or handles, to be looked up later.
    fn tags(&mut self, expr: &Expr) -> Result<Vec<Tag>> {
        self.blaming(expr, |this| {
            this.list(expr)?.into_iter().map(|value| this.model.to_tag(value)).collect()
        })
    }

    fn resolved(&mut self, kind: Kind, expr: &Expr) -> Result<Vec<Tag>> {
        self.blaming(expr, |this| {
            let values = this.list(expr)?;
            this.model.resolve(kind, &values)
        })
    }

    /// The entities of a mesh hint. An unsure tag is no reason to refuse the geometry.
    fn hinted(&mut self, kind: Kind, expr: &Expr) -> Result<Vec<Tag>> {
        self.resolved(kind, expr).or_else(|error| {
            if self.model.doubts.is_empty() {
                return Err(error);
            }
            self.culprit = None;
            self.model.warn(Error::new(format!("a mesh size is ignored: {}", error.message())));
            Ok(Vec::new())
        })
    }

    pub(super) fn tags_of(&mut self, shapes: &Shapes) -> Result<Vec<f64>> {
        Ok(self
            .shapes(shapes)?
            .into_iter()
            .map(|entity| self.model.doubts.handle(entity))
            .collect())
    }

    pub(super) fn shapes(&mut self, shapes: &Shapes) -> Result<Vec<Entity>> {
        let entities = match shapes {
            Shapes::Tagged(kind, tags) => {
                let kind = self.kind(kind)?;
                self.resolved(kind, tags)?.into_iter().map(|tag| kind.tagged(tag)).collect()
            }
            Shapes::All(kind) => {
                let kind = self.kind(kind)?;
                self.model.all(kind)
            }
            Shapes::Physical(kind, tags) => {
                let kind = self.kind(kind)?;
                let tags = match tags {
                    Some(tags) => self.tags(tags)?,
                    None => self.model.group_tags(kind).collect(),
                };
                self.model.members(kind, &tags)?
            }
            Shapes::InBox(kind, corners) => {
                let (kind, corners) = (self.kind(kind)?, self.exactly::<6>(corners)?);
                self.model.in_box(kind, [0, 3].map(|k| DVec3::from_slice(&corners[k..])))?
            }
            Shapes::Several(parts) => {
                let mut entities = Vec::new();
                for part in parts {
                    entities.extend(self.shapes(part)?);
                    LIST.check(entities.len())?;
                }
                entities
            }
            Shapes::Closest(point, of) => {
                let (point, of) = (self.exactly(point)?, self.shapes(of)?);
                self.model.by_distance(DVec3::from_array(point), &of)?
            }
            Shapes::Boundary(border, of) => {
                let of = self.shapes(of)?;
                self.model.boundary(*border, &of)?
            }
            Shapes::Duplicata(of) => {
                let of = self.shapes(of)?;
                self.model.duplicate(&of)?
            }
            Shapes::Transform(motion, of) => {
                let (movement, of) = (self.movement(motion)?, self.shapes(of)?);
                self.model.transform(&movement.map, &of)?;
                of
            }
            Shapes::Extrude(motion, of) => {
                let (movement, of) = (self.movement(motion)?, self.shapes(of)?);
                self.model.extrude(&movement, &of)?
            }
            Shapes::Boolean { operation, tag, operands } => {
                let tag = tag.as_ref().map(|tag| self.tag(tag)).transpose()?;
                // A negative tag asks for the next free one.
                let tag = tag.filter(|&tag| tag >= 0);
                let [objects, tools] = &**operands;
                let operands = [
                    Operands { entities: self.shapes(&objects.shapes)?, delete: objects.delete },
                    Operands { entities: self.shapes(&tools.shapes)?, delete: tools.delete },
                ];
                self.model.boolean(*operation, tag, operands)?
            }
        };
        self.model.work.charge(entities.len())?;
        Ok(entities)
    }

    fn movement(&mut self, motion: &Motion) -> Result<Movement> {
        use Motion::{Affine, Dilate, Rotate, Symmetry, Translate};
        let (Translate(values) | Rotate(values) | Symmetry(values) | Dilate(values)
        | Affine(values)) = motion;
        self.blaming(values, |this| Movement::new(motion, &this.list(values)?))
    }
}
