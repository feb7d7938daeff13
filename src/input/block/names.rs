//! Finds what a name in the block stands for.

use std::collections::BTreeSet;

use super::field::Field;
use super::keys::{folded, misplaced};
use crate::diagnostic::{Error, Result, Span};
use crate::geometry::{CurveId, Drawing, Group};

/// Things of one kind, by name or by tag.
pub struct Names<T> {
    /// What they are, for messages.
    kind: &'static str,
    entries: Vec<Entry<T>>,
}

struct Entry<T> {
    name: String,
    tag: Option<i64>,
    meaning: T,
}

impl<T> Names<T> {
    pub fn new(kind: &'static str, named: impl IntoIterator<Item = (String, T)>) -> Self {
        let entry = |(name, meaning)| Entry { name, tag: None, meaning };
        Self { kind, entries: named.into_iter().map(entry).collect() }
    }

    /// Physical groups, with one meaning each.
    pub fn of_groups<Id>(
        kind: &'static str,
        groups: &[Group<Id>],
        meanings: impl IntoIterator<Item = T>,
    ) -> Self {
        let entry = |(group, meaning): (&Group<Id>, T)| Entry {
            name: group.label(),
            tag: Some(group.tag),
            meaning,
        };
        Self { kind, entries: groups.iter().zip(meanings).map(entry).collect() }
    }

    /// By exact name, or by tag, or in another letter case if that leaves no doubt.
    pub fn get(&self, name: &str) -> Option<&T> {
        let tag = name.parse().ok();
        let exact = self.entries.iter().find(|entry| entry.name == name);
        let tagged = || self.entries.iter().find(|entry| tag.is_some() && entry.tag == tag);
        let alike = || {
            let name = folded(name);
            let mut alike = self.entries.iter().filter(|entry| folded(&entry.name) == name);
            alike.next().filter(|_| alike.next().is_none())
        };
        exact.or_else(tagged).or_else(alike).map(|entry| &entry.meaning)
    }

    pub fn find(&self, name: &str, span: &Span) -> Result<&T> {
        self.get(name).ok_or_else(|| {
            let error = Error::new(format!("there is no {} `{name:.60}`", self.kind)).at(span);
            if let Some(hint) = misplaced(name) {
                error.hint(hint)
            } else if self.entries.is_empty() {
                error.hint(format!("the problem has no {} at all", self.kind))
            } else {
                error.suggest(name, self.all())
            }
        })
    }

    pub fn all(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.name.as_str())
    }

    /// What the field's value names.
    pub fn named_by(&self, field: Field) -> Result<&T> {
        self.find(&field.name()?, field.span())
    }
}

impl<Id: Copy + Ord> Names<Vec<Id>> {
    /// The members of a group, which must have some.
    pub fn members(&self, name: &str, span: &Span) -> Result<&[Id]> {
        match &self.find(name, span)?[..] {
            [] => Err(Error::new(format!("the {} `{name}` is empty", self.kind)).at(span)),
            members => Ok(members),
        }
    }

    /// The members of the groups that a field lists: in order, and each once.
    pub fn union(&self, field: Field) -> Result<Vec<Id>> {
        let mut seen = BTreeSet::new();
        let mut union = Vec::new();
        for item in field.items() {
            let members = self.members(&item.name()?, item.span())?;
            union.extend(members.iter().filter(|&&member| seen.insert(member)));
        }
        if union.is_empty() {
            return Err(field.expected(&format!("at least one {}", self.kind)));
        }
        Ok(union)
    }
}

pub fn physical_curves(drawing: &Drawing) -> Names<Vec<CurveId>> {
    let groups = &drawing.curve_groups;
    Names::of_groups("physical curve", groups, groups.iter().map(|group| group.members.clone()))
}
