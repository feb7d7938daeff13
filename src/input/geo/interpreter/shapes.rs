//! Statements and expressions that reach into the model.

use glam::DVec3;

use super::Interpreter;
use crate::diagnostic::{Error, Result};
use crate::input::geo::limits::LIST;
use crate::input::geo::model::{Division, Entity, Movement, Tag, to_tag};
use crate::input::geo::syntax::{Expr, Motion, Shapes, Statement};
use crate::input::geo::unsupported;

impl Interpreter<'_> {
    pub(super) fn geometric_statement(&mut self, statement: &Statement) -> Result<()> {
        match statement {
            Statement::Define { primitive, tag, values } => {
                let (tag, values) = (self.tag(tag)?, self.list(values)?);
                self.model.define(*primitive, tag, &values)?;
            }
            Statement::Physical { kind, label, operator, members } => {
                let (name, tag) = match &label[..] {
                    [name] if self.is_text(name)? => (Some(self.text(name)?), None),
                    [tag] => (None, Some(self.tag(tag)?)),
                    [name, tag] => (Some(self.text(name)?), Some(self.tag(tag)?)),
                    _ => return Err(Error::new("expected a name, a tag, or a name and a tag")),
                };
                let members = self.tags(members)?;
                self.model.edit_group(*kind, name, tag, *operator, &members)?;
            }
            Statement::Delete { shapes, recursive } => {
                let entities = self.shapes(shapes)?;
                self.model.delete(&entities, *recursive)?;
            }
            Statement::DeletePhysicals => self.model.delete_groups(),
            Statement::DeleteModel => self.model.clear(),
            Statement::Coherence => self.model.coherence()?,
            Statement::SetHighestTag { kind, tag } => {
                let tag = self.tag(tag)?;
                self.model.raise_highest(*kind, tag);
            }
            Statement::MeshSize { points, size } => {
                let (points, size) = (self.tags(points)?, self.number(size)?);
                self.model.set_size(&points, size);
            }
            Statement::Transfinite { curves, nodes, progression } => {
                let (curves, nodes) = (self.tags(curves)?, self.number(nodes)?);
                let ratio = progression.as_ref().map_or(Ok(1.0), |ratio| self.number(ratio))?;
                self.model.divide(&curves, Division { nodes, ratio });
            }
            Statement::Embed { curves } => {
                let curves = self.tags(curves)?;
                self.model.embed(&curves);
            }
            _ => unreachable!("the other statements do not touch the model"),
        }
        Ok(())
    }

    pub(super) fn tag(&mut self, expr: &Expr) -> Result<Tag> {
        self.blaming(expr, |this| to_tag(this.number(expr)?))
    }

    fn tags(&mut self, expr: &Expr) -> Result<Vec<Tag>> {
        self.blaming(expr, |this| this.list(expr)?.into_iter().map(to_tag).collect())
    }

    pub(super) fn tags_of(&mut self, shapes: &Shapes) -> Result<Vec<f64>> {
        Ok(self.shapes(shapes)?.iter().map(|entity| entity.tag as f64).collect())
    }

    pub(super) fn shapes(&mut self, shapes: &Shapes) -> Result<Vec<Entity>> {
        let entities = match shapes {
            Shapes::Tagged(kind, tags) => {
                self.tags(tags)?.into_iter().map(|tag| kind.tagged(tag)).collect()
            }
            Shapes::All(kind) => self.model.all(*kind),
            Shapes::Physical(kind, tags) => {
                let tags = match tags {
                    Some(tags) => self.tags(tags)?,
                    None => self.model.group_tags(*kind).collect(),
                };
                self.model.members(*kind, &tags)?
            }
            Shapes::InBox(kind, corners) => {
                let corners: [f64; 6] = self.exactly(corners)?;
                self.model.in_box(*kind, [0, 3].map(|k| DVec3::from_slice(&corners[k..])))?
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
            Shapes::Boolean { .. } => return Err(unsupported("a Boolean operation")),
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
