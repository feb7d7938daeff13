//! Tags: those that a script names, and those that Gmsh would give out next.

use super::cascade::UNCOUNTED;
use super::{Kernel, Model, Tag};
use crate::diagnostic::{Error, Result};
use crate::input::geo::syntax::Kind;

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
    pub(super) fn next_tag(&mut self, kind: Kind) -> Tag {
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

    pub(super) fn recount(&mut self, kind: Kind) {
        let last = self.tags(kind, UNCOUNTED).next_back();
        self.highest[kind as usize] = last.unwrap_or(0);
    }
}
