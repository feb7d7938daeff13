//! Physical groups. They hold plain numbers, which are looked up only at the end.

use std::collections::{BTreeMap, BTreeSet};

use super::{Entity, Model, Tag};
use crate::diagnostic::{Error, Result, Span};
use crate::input::geo::syntax::{Kind, Operator};

#[derive(Default)]
pub struct Groups {
    pub highest: Tag,
    /// By the kind of their members and their own tag.
    pub all: BTreeMap<Entity, Physical>,
    named: BTreeMap<(Kind, String), Tag>,
    /// The groups that each entity has been put in.
    holders: BTreeMap<Entity, BTreeSet<Tag>>,
}

pub struct Physical {
    pub name: Option<String>,
    pub members: BTreeSet<Tag>,
    pub span: Span,
}

impl Groups {
    /// Puts `kept` in the place of `gone` in every group.
    pub fn replace(&mut self, gone: Entity, kept: Tag) {
        for tag in self.holders.remove(&gone).unwrap_or_default() {
            if let Some(group) = self.all.get_mut(&gone.kind.tagged(tag))
                && group.members.remove(&gone.tag)
            {
                group.members.insert(kept);
                self.holders.entry(gone.kind.tagged(kept)).or_default().insert(tag);
            }
        }
    }
}

impl Model {
    pub fn edit_group(
        &mut self,
        kind: Kind,
        name: Option<String>,
        tag: Option<Tag>,
        operator: Option<Operator>,
        members: &[Tag],
    ) -> Result<()> {
        self.work.charge(16 + 8 * members.len())?;
        let groups = &mut self.groups;
        let mut tag = tag.map_or(groups.highest + 1, Tag::abs);
        groups.highest = groups.highest.max(tag);
        if let Some(name) = &name {
            tag = *groups.named.entry((kind, name.clone())).or_insert(tag);
        }
        if let (None, Some(old)) = (operator, groups.all.get(&kind.tagged(tag))) {
            let label = name.unwrap_or(tag.to_string());
            return Err(Error::new(format!("physical {kind} `{label}` is defined twice"))
                .at(&self.place)
                .labelled(&old.span, "first here")
                .hint("add to a group with `+=`"));
        }
        let empty = || Physical { name: None, members: BTreeSet::new(), span: self.place.clone() };
        let group = groups.all.entry(kind.tagged(tag)).or_insert_with(empty);
        group.name = group.name.take().or(name);
        for member in members.iter().map(|member| member.abs()) {
            match operator {
                None | Some(Operator::Add) => group.members.insert(member),
                Some(Operator::Subtract) => group.members.remove(&member),
                _ => return Err(Error::new("expected `=`, `+=` or `-=` on a physical group")),
            };
            groups.holders.entry(kind.tagged(member)).or_default().insert(tag);
        }
        if operator == Some(Operator::Subtract) && group.members.is_empty() {
            groups.all.remove(&kind.tagged(tag));
        }
        Ok(())
    }

    pub fn delete_groups(&mut self) {
        self.groups = Groups { highest: self.groups.highest, ..Groups::default() };
    }

    pub fn group_tags(&self, kind: Kind) -> impl Iterator<Item = Tag> {
        self.groups
            .all
            .range(kind.tagged(Tag::MIN)..kind.tagged(Tag::MAX))
            .map(|(group, _)| group.tag)
    }

    pub fn members(&self, kind: Kind, groups: &[Tag]) -> Result<Vec<Entity>> {
        let mut members = Vec::new();
        for group in groups.iter().filter_map(|&tag| self.groups.all.get(&kind.tagged(tag))) {
            self.work.charge(4 * group.members.len())?;
            let tags: Vec<Tag> = group.members.iter().copied().collect();
            let tags = self.doubts.resolve(kind, &tags).map_err(|entity| entity.unsure(""))?;
            members.extend(tags.into_iter().map(|tag| kind.tagged(tag)).filter(|&m| self.has(m)));
        }
        Ok(members)
    }
}
