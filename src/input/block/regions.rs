//! `[regions]`: makes regions of the physical surfaces, which may overlap.

use std::collections::HashSet;

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;

use super::field::Field;
use super::materials::Materials;
use super::names::Names;
use super::table::Table;
use crate::diagnostic::{Error, Result, Span};
use crate::geometry::{Drawing, Group, SurfaceId};
use crate::problem::{Material, MaterialId, Problem, Region, RegionId};

/// The regions that a name stands for.
pub type RegionNames = Names<Vec<RegionId>>;

const KIND: &str = "physical surface";

/// A physical surface, with its material and the place that gives it.
struct Assigned<'a> {
    group: &'a Group<SurfaceId>,
    material: Option<(MaterialId, Span)>,
}

pub fn read(block: &Table, problem: &mut Problem) -> Result<RegionNames> {
    let groups = problem.drawing.surface_groups.clone();
    if groups.iter().all(|group| group.members.is_empty()) {
        return Err(block
            .lacks("a physical surface, and the geometry has none")
            .hint("name each part in the script: `Physical Surface(\"core\") = {1};`"));
    }
    let assigned = assign(block, &groups, problem)?;
    let mut members = vec![Vec::new(); groups.len()];
    let mut taken = HashSet::new();
    for (owners, surfaces) in partition(&problem.drawing) {
        let sharing: Vec<&Assigned> = owners.iter().map(|&k| &assigned[k]).collect();
        let Some(smallest) = sharing.iter().min_by_key(|owner| owner.rank()) else {
            block.field.context.warn(unnamed(&problem.drawing, &surfaces));
            continue;
        };
        // Where groups overlap, each part takes the name of the smallest that holds it.
        let mut name = smallest.group.label();
        if !taken.insert(name.clone()) {
            name = format!("{name} (surface {})", problem.drawing.surfaces[surfaces[0]].tag);
        }
        let material = material_of(&sharing, problem)?;
        let span = smallest.group.span.clone();
        let id = problem.regions.push(Region { span, ..Region::new(name, material, surfaces) });
        owners.iter().for_each(|&k| members[k].push(id));
    }
    for (group, parts) in groups.iter().zip(&members).filter(|(_, parts)| parts.len() > 1) {
        let name = group.label();
        if parts.iter().any(|&part| problem.regions[part].name == name) {
            let message = format!(
                "`{name}` overlaps another physical surface, so its area and energy are reported \
                 in parts"
            );
            block.field.context.warn(Error::new(message).at(&group.span));
        }
    }
    if taken.contains(&problem.regions[Problem::SURROUNDINGS].name) {
        problem.regions[Problem::SURROUNDINGS].name += " (not drawn)";
    }
    Ok(Names::of_groups(KIND, &groups, members))
}

/// The regions of a problem that came with its own.
pub fn existing(problem: &Problem) -> RegionNames {
    let drawn = problem.regions.iter_enumerated().filter(|(_, region)| !region.surfaces.is_empty());
    Names::new("region", drawn.map(|(id, region)| (region.name.clone(), vec![id])))
}

/// Regions of a material that does nothing, for a drawing with no block.
pub fn inert(problem: &mut Problem) {
    let material = problem.materials.push(Material::inert("unassigned"));
    let groups = &problem.drawing.surface_groups;
    for (owners, surfaces) in partition(&problem.drawing) {
        let labels: Vec<String> = owners.iter().map(|&k| groups[k].label()).collect();
        let name = if labels.is_empty() { "unnamed".into() } else { labels.join(", ") };
        let span = problem.drawing.surfaces[surfaces[0]].span.clone();
        problem.regions.push(Region { span, ..Region::new(name, material, surfaces) });
    }
}

impl Assigned<'_> {
    /// Of groups that overlap, the least in rank names the region: the smallest, with a material.
    fn rank(&self) -> (usize, bool) {
        (self.group.members.len(), self.material.is_none())
    }
}

fn assign<'a>(
    block: &Table,
    groups: &'a [Group<SurfaceId>],
    problem: &mut Problem,
) -> Result<Vec<Assigned<'a>>> {
    let mut materials = Materials::read(block, problem)?;
    let places = Names::of_groups(KIND, groups, 0..);
    let mut assigned: Vec<_> =
        groups.iter().map(|group| Assigned { group, material: None }).collect();
    for line in block.optional("regions", Field::entries)?.unwrap_or_default() {
        let entry = &mut assigned[*places.find(line.key(), line.key_span())?];
        if let Some((_, first)) = &entry.material {
            return Err(line
                .error(format!("`{}` is given a material twice", entry.group.label()))
                .labelled(first, "first given here"));
        }
        let material = materials.take(&line.name()?, line.span(), problem)?;
        entry.material = Some((material, line.span().clone()));
    }
    for Assigned { group, material } in &mut assigned {
        if material.is_none() && materials.knows(&group.label()) {
            let id = materials.take(&group.label(), &group.span, problem)?;
            *material = Some((id, group.span.clone()));
        }
    }
    materials.check_unused()?;
    Ok(assigned)
}

/// The surfaces, sorted by the physical surfaces that they are in.
fn partition(drawing: &Drawing) -> IndexMap<Vec<usize>, Vec<SurfaceId>> {
    let mut owners: IndexVec<SurfaceId, Vec<usize>> = index_vec![vec![]; drawing.surfaces.len()];
    for (k, group) in drawing.surface_groups.iter().enumerate() {
        group.members.iter().for_each(|&surface| owners[surface].push(k));
    }
    let mut parts = IndexMap::<_, Vec<_>>::new();
    for (surface, mut owners) in owners.into_iter_enumerated() {
        owners.dedup();
        parts.entry(owners).or_default().push(surface);
    }
    parts.sort_keys();
    parts
}

/// The material of surfaces that are in all these groups. Air gives way; solids must agree.
fn material_of(sharing: &[&Assigned], problem: &Problem) -> Result<MaterialId> {
    let given = sharing.iter().filter_map(|owner| Some((owner.group, owner.material.as_ref()?)));
    let Some((group, (material, span))) = given.clone().max_by_key(|(_, (id, _))| *id) else {
        let group = sharing[0].group;
        let name = group.label();
        let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        let key = if is_bare { name.clone() } else { format!("{name:?}") };
        return Err(Error::new(format!("the physical surface `{name}` has no material"))
            .at(&group.span)
            .hint(format!("under `[regions]`, write a line such as `{key} = \"air\"`")));
    };
    let mut rivals = given.filter(|(_, (id, _))| id != material && *id != Problem::AIR);
    let Some((rival, (other, other_span))) = rivals.next() else { return Ok(*material) };
    let [first, second] = [other, material].map(|&id| &problem.materials[id].name);
    Err(Error::new(format!(
        "`{}` and `{}` share a surface, which cannot be both `{first}` and `{second}`",
        rival.label(),
        group.label()
    ))
    .at(span)
    .at(other_span))
}

fn unnamed(drawing: &Drawing, surfaces: &[SurfaceId]) -> Error {
    let first = &drawing.surfaces[surfaces[0]];
    let subject = match surfaces.len() - 1 {
        0 => format!("surface {} is", first.tag),
        others => format!("surface {} and {others} more are", first.tag),
    };
    Error::new(format!("{subject} in no physical surface, and so taken as air")).at(&first.span)
}
