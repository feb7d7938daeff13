//! Block labels become regions, circuits become coils, and groups become bodies.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::document::{Document, Text, label};
use super::formula;
use super::layout::{Layout, Patch};
use super::materials::{self, Block, Wire};
use super::settings::Settings;
use crate::diagnostic::{Error, Result};
use crate::geometry::Vec2;
use crate::problem::{
    Body, Coil, Direction, Magnetisation, MaterialId, Problem, Region, RegionId, Winding,
};

/// A block label that claims part of the domain.
struct Label<'a> {
    /// Its row in the table.
    index: usize,
    row: Text<'a>,
    block: usize,
    circuit: Option<usize>,
    group: i64,
    turns: f64,
    external: bool,
    /// Of many turns or of wire, so that its current density is uniform.
    wound: bool,
    /// Whether it shares out its circuit's current by conductance.
    solid: bool,
    air: bool,
    /// Whether no eddy current flows in it, though its material may conduct.
    insulated: bool,
}

pub fn add(
    problem: &mut Problem,
    document: &Document,
    settings: &Settings,
    layout: &Layout,
) -> Result<()> {
    let mut parts =
        Parts { problem, document, settings, blocks: HashMap::new(), materials: HashMap::new() };
    let claimed = (0..layout.patches.len()).filter(|&k| !layout.patches[k].surfaces.is_empty());
    let mut labels = claimed.map(|index| parts.label(index)).collect::<Result<Vec<Label>>>()?;

    // Solid conductors take all the current from stranded ones in parallel with them.
    let mut solid_circuits = HashSet::new();
    for circuit in labels.iter().filter(|label| label.solid).filter_map(|label| label.circuit) {
        if !parts.is_series(circuit)? {
            solid_circuits.insert(circuit);
        }
    }
    for label in &mut labels {
        label.insulated = match label.circuit {
            None => label.wound,
            Some(circuit) => !label.solid && solid_circuits.contains(&circuit),
        };
    }
    let mut regions = Vec::new();
    for label in &labels {
        regions.push((label, parts.region(label, &layout.patches[label.index])?));
    }
    parts.warn_of_overfilled(&labels, layout);
    parts.add_coils(&regions)?;
    parts.add_bodies(&regions, layout);
    Ok(())
}

struct Parts<'a> {
    problem: &'a mut Problem,
    document: &'a Document<'a>,
    settings: &'a Settings,
    blocks: HashMap<usize, Block>,
    materials: HashMap<Variant, MaterialId>,
}

/// What labels must have in common to share a material.
#[derive(PartialEq, Eq, Hash)]
struct Variant {
    block: usize,
    /// As text, since it may be a function.
    magnetisation: String,
    external: bool,
    insulated: bool,
}

impl<'a> Parts<'a> {
    fn label(&mut self, index: usize) -> Result<Label<'a>> {
        let Self { document, settings, .. } = *self;
        let row = document.labels[index];
        let block =
            row.property(label::MATERIAL, "materials", &document.blocks)?.ok_or_else(|| {
                Error::new(format!("block label {} has no material", index + 1))
                    .at(&row.span())
                    .hint("choose one in FEMM, or `<No Mesh>` to leave the region out")
            })?;
        let properties = match self.blocks.entry(block) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(Block::read(
                &document.blocks[block],
                settings,
                &mut self.problem.warnings,
            )?),
        };
        let circuit = row.property(label::CIRCUIT, "circuits", &document.circuits)?;
        let turns = row.number_at(label::TURNS, 1.0)?;
        let external =
            settings.is_axisymmetric() && row.integer_at(label::FLAGS)? & label::IS_EXTERNAL != 0;
        let wound = turns.abs() > 1.0 || properties.wire.is_some();
        let laminated = settings.is_alternating() && properties.material.sheets.is_some();
        Ok(Label {
            index,
            row,
            block,
            circuit,
            group: row.integer_at(label::GROUP)?,
            turns,
            external,
            wound,
            solid: !wound && !laminated && properties.material.conductivity > 0.0,
            air: properties.is_air() && circuit.is_none() && !external,
            insulated: false,
        })
    }

    fn is_series(&self, circuit: usize) -> Result<bool> {
        Ok(self.document.circuits[circuit].integer("CircuitType")? != 0)
    }

    fn region(&mut self, label: &Label, patch: &Patch) -> Result<RegionId> {
        let material = if label.air { Problem::AIR } else { self.material(label, patch)? };
        let block = &self.blocks[&label.block];
        let name = format!("label{} ({})", label.index + 1, block.material.name);
        let between = |wire: Wire| wire.local_inductance(wire.fill(label.turns, patch.area));
        Ok(self.problem.regions.push(Region {
            current_density: block.current_density,
            shorted: label.circuit.is_none(),
            between_wires: block.wire.map_or(0.0, between),
            size: self.settings.size(label.row, label::MESH_SIZE)?,
            span: label.row.span(),
            ..Region::new(name, material, patch.surfaces.clone())
        }))
    }

    fn material(&mut self, label: &Label, patch: &Patch) -> Result<MaterialId> {
        let block = &self.blocks[&label.block];
        let metres = self.settings.unit.metres;
        let mut material = block.material.clone();
        if block.coercivity != 0.0 {
            let direction = match label.row.quoted() {
                Some(formula) => formula::direction(formula, metres, patch.inside)?,
                None => {
                    Direction::Uniform(label.row.number_at(label::MAGNET_ANGLE, 0.0)?.to_radians())
                }
            };
            material.magnetisation =
                Some(Magnetisation { coercivity: block.coercivity, direction });
        }
        if label.external {
            material.permeability =
                materials::external(&material, &self.document.header, metres)
                    .map_err(|error| error.labelled(&label.row.span(), "in the external region"))?;
        }
        if label.insulated {
            material.conductivity = 0.0;
        }
        let magnetisation = format!("{:?}", material.magnetisation);
        let key = Variant {
            block: label.block,
            magnetisation,
            external: label.external,
            insulated: label.insulated,
        };
        Ok(*self.materials.entry(key).or_insert_with(|| self.problem.materials.push(material)))
    }

    fn warn_of_overfilled(&mut self, labels: &[Label], layout: &Layout) {
        let overfilled = labels.iter().find_map(|label| {
            let wire = self.blocks[&label.block].wire?;
            let fill = wire.fill(label.turns, layout.patches[label.index].area);
            (fill > 1.0).then_some((label, fill))
        });
        if let Some((label, fill)) = overfilled {
            let (number, percent) = (label.index + 1, 100.0 * fill);
            let message =
                format!("the wire of block label {number} fills {percent:.0} % of its region");
            let hint = "as in FEMM, the field between the wires then lowers the inductance";
            self.problem.warnings.push(Error::new(message).at(&label.row.span()).hint(hint).into());
        }
    }

    fn add_coils(&mut self, regions: &[(&Label, RegionId)]) -> Result<()> {
        let mut names = UniqueNames::default();
        for (circuit, members) in grouped(regions, |label| label.circuit) {
            let record = &self.document.circuits[circuit];
            let winding = |members: &[(&Label, RegionId)], turns| Winding {
                regions: members.iter().map(|member| member.1).collect(),
                turns,
                solid: members.iter().any(|member| member.0.solid),
            };
            let windings = if self.is_series(circuit)? {
                members.chunks(1).map(|member| winding(member, member[0].0.turns)).collect()
            } else {
                vec![winding(&members, 1.0)]
            };
            self.problem.coils.push(Coil {
                name: names.take(record.string("CircuitName")),
                windings,
                current: record.phasor("TotalAmps_re", "TotalAmps_im")?,
                voltage: None,
                resistance: None,
                span: record.span.clone(),
            });
        }
        Ok(())
    }

    /// A group's matter is a body if it touches neither other matter nor the outer edge.
    fn add_bodies(&mut self, regions: &[(&Label, RegionId)], layout: &Layout) {
        let matter = regions.iter().map(|&(label, _)| label).filter(|label| !label.air);
        let group_of: HashMap<usize, i64> =
            matter.map(|label| (label.index, label.group)).collect();
        let mut bodies = grouped(regions, |label| (!label.air).then_some(label.group));
        bodies.remove(&0);
        for junction in &layout.junctions {
            let groups: Vec<i64> = (junction.iter())
                .filter_map(|label| label.map_or(Some(0), |label| group_of.get(&label).copied()))
                .collect();
            if groups.iter().any(|&group| group != groups[0]) {
                for group in &groups {
                    bodies.remove(group);
                }
            }
        }
        self.problem.bodies.extend(bodies.into_iter().map(|(group, members)| Body {
            name: format!("group{group}"),
            regions: members.iter().map(|member| member.1).collect(),
            motion: None,
            pivot: Vec2::ZERO,
            inertia: None,
            span: members[0].0.row.span(),
        }));
    }
}

/// Tells namesakes apart: `A`, `A (2)`, `A (3)`.
#[derive(Default)]
struct UniqueNames {
    /// How often each name that was given out has been asked for.
    counts: HashMap<String, usize>,
}

impl UniqueNames {
    fn take(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.counts.contains_key(&name) {
            let count = self.counts.entry(wanted.to_owned()).or_default();
            *count += 1;
            name = format!("{wanted} ({count})");
        }
        self.counts.insert(name.clone(), 1);
        name
    }
}

/// The labels, with their regions, under each key.
fn grouped<'a, Key: Ord>(
    regions: &[(&'a Label<'a>, RegionId)],
    key: impl Fn(&Label) -> Option<Key>,
) -> BTreeMap<Key, Vec<(&'a Label<'a>, RegionId)>> {
    let mut groups: BTreeMap<Key, Vec<_>> = BTreeMap::new();
    for &member in regions {
        if let Some(key) = key(member.0) {
            groups.entry(key).or_default().push(member);
        }
    }
    groups
}
