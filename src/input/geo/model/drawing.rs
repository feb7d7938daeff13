//! Turns the finished model into a drawing.

use std::collections::{BTreeMap, BTreeSet};

use super::define::flat;
use super::{Edge, Entity, Model, Path, Tag, curves, plain, show};
use crate::diagnostic::{Error, Result, Warning};
use crate::geometry::{Curve, CurveId, Drawing, DrawnCurve, Group, Surface};
use crate::input::geo::syntax::{Form, Kind};

impl Model {
    /// Curves that bound no surface are construction lines, unless they are physical or embedded.
    pub fn into_drawing(mut self) -> Result<(Drawing, Vec<Warning>)> {
        let (curve_groups, surface_groups) =
            (self.groups_of(Kind::Curve)?, self.groups_of(Kind::Surface)?);
        let outlines = self.surfaces.values().flat_map(|surface| &surface.curves);
        let physical = curve_groups.iter().flat_map(|group| &group.members);
        let embedded = self.edges.iter().filter(|(_, edge)| edge.embedded).map(|(tag, _)| tag);
        let drawn: BTreeSet<Tag> =
            outlines.chain(physical).chain(embedded).map(|tag| tag.abs()).collect();
        self.check_flat(&drawn)?;

        let mut drawing = Drawing::default();
        let mut curve_ids: BTreeMap<Tag, Vec<CurveId>> = BTreeMap::new();
        for tag in drawn {
            self.warn_of_misfit(tag)?;
            let pieces = self.drawn_pieces(tag)?;
            curve_ids
                .insert(tag, pieces.into_iter().map(|piece| drawing.curves.push(piece)).collect());
        }
        let mut surface_ids = BTreeMap::new();
        for (&tag, surface) in &self.surfaces {
            let ids = surface.curves.iter().map(|curve| &curve_ids[&curve.abs()]);
            self.work
                .charge(ids.clone().map(Vec::len).sum())
                .map_err(|error| error.at(&surface.span))?;
            let (outline, span) = (ids.flatten().copied().collect(), surface.span.clone());
            surface_ids.insert(tag, vec![drawing.surfaces.push(Surface { tag, outline, span })]);
        }
        drawing.curve_groups = self.with_ids(curve_groups, &curve_ids)?;
        drawing.surface_groups = self.with_ids(surface_groups, &surface_ids)?;
        Ok((drawing, self.warnings))
    }

    fn with_ids<Id: Copy>(
        &self,
        groups: Vec<Group<Tag>>,
        ids: &BTreeMap<Tag, Vec<Id>>,
    ) -> Result<Vec<Group<Id>>> {
        let convert = |Group { tag, name, members, span }| {
            let members: Vec<Id> =
                members.iter().flat_map(|member| &ids[member]).copied().collect();
            self.work.charge(members.len()).map_err(|error| error.at(&span))?;
            Ok(Group { tag, name, members, span })
        };
        groups.into_iter().map(convert).collect()
    }

    /// The groups that have any member which exists.
    fn groups_of(&mut self, kind: Kind) -> Result<Vec<Group<Tag>>> {
        let mut groups = Vec::new();
        for tag in self.group_tags(kind).collect::<Vec<_>>() {
            let physical = &self.groups.all[&kind.tagged(tag)];
            let (name, span) = (physical.name.clone(), physical.span.clone());
            let members = physical.members.iter().copied().collect();
            let mut group = Group { tag, name, members, span };
            group.members = self.existing_members(kind, &group)?;
            if !group.members.is_empty() {
                groups.push(group);
            }
        }
        Ok(groups)
    }

    /// Warns of any member that is left out, and of a group that has none.
    fn existing_members(&mut self, kind: Kind, group: &Group<Tag>) -> Result<Vec<Tag>> {
        let title = format!("physical {kind} `{}`", group.label());
        let tags = match self.sure_members(kind, &group.members) {
            Ok(tags) => BTreeSet::from_iter(tags),
            Err(entity) if kind == Kind::Surface => return Err(entity.unsure("").at(&group.span)),
            Err(entity) => {
                self.warn_once(entity.unsure(&format!(", so {title} is left out")).at(&group.span));
                return Ok(Vec::new());
            }
        };
        let (existing, missing): (Vec<Tag>, Vec<Tag>) =
            tags.into_iter().partition(|&tag| self.has(kind.tagged(tag)));
        let fault = match &missing[..] {
            [] if existing.is_empty() => "is empty, so it is left out".into(),
            [] => return Ok(existing),
            [tag] => format!("names what does not exist: {kind} {tag}"),
            [tag, others @ ..] => {
                format!("names what does not exist: {kind} {tag} and {} more", others.len())
            }
        };
        self.warn_once(Error::new(format!("{title} {fault}")).at(&group.span));
        Ok(existing)
    }

    /// The plain tags, or else the first member that may not be the one meant.
    fn sure_members(&self, kind: Kind, members: &[Tag]) -> Result<Vec<Tag>, Entity> {
        // A curve that we lack may be one that Gmsh has.
        if kind == Kind::Curve && self.doubts.adrift {
            let mut curves = members.iter().map(|&tag| kind.tagged(plain(tag)));
            if let Some(lacking) = curves.find(|&curve| !self.has(curve)) {
                return Err(lacking);
            }
        }
        self.doubts.resolve(kind, members)
    }

    fn check_flat(&self, curves: &BTreeSet<Tag>) -> Result<()> {
        let Some(&first) = curves.first() else { return Ok(()) };
        let reference = self.ends(first)?[0];
        curves.iter().try_for_each(|&tag| {
            let Edge { ends, span, .. } = self.edge(tag)?;
            flat(&self.positions(&[reference, ends[0], ends[1]])?)
                .map(drop)
                .map_err(|error| error.at(span))
        })
    }

    fn warn_of_misfit(&mut self, curve: Tag) -> Result<()> {
        if let Edge { path: Path::Controlled(Form::Circle, controls), span, .. } =
            self.edge(curve)?
            && let [start, centre, end] = self.positions(controls)?[..]
            && let misfit = curves::misfit(start.truncate(), centre.truncate(), end.truncate())
            && misfit > curves::NOTABLE_MISFIT
        {
            let message = format!(
                "the radii at the ends of arc {curve} about {} differ by {:.1} %",
                show(centre),
                100.0 * misfit
            );
            let warning =
                Error::new(message).at(span).hint("its centre is moved so that it meets both");
            self.warn_once(warning);
        }
        Ok(())
    }

    fn drawn_pieces(&self, curve: Tag) -> Result<Vec<DrawnCurve>> {
        let edge = self.edge(curve)?;
        let mut pieces = self.pieces(curve)?;
        pieces.retain(|piece| !matches!(piece, Curve::Line { from, to } if from == to));
        let [first, last] = self.end_sizes(edge, &pieces);
        let count = pieces.len() as f64;
        let size = |k: usize| match (first, last) {
            (Some(first), Some(last)) => Some(first + (last - first) * k as f64 / count),
            _ if k == 0 => first,
            _ => last.filter(|_| k as f64 == count),
        };
        let drawn = |(k, shape)| DrawnCurve {
            shape,
            sizes: [size(k), size(k + 1)],
            span: edge.span.clone(),
        };
        Ok(pieces.into_iter().enumerate().map(drawn).collect())
    }
}
