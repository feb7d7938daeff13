//! Block labels become regions, circuits become coils, and groups become bodies.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::document::{Document, Text};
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
    let labels = claimed.map(|index| parts.label(index)).collect::<Result<Vec<Label>>>()?;

    // Solid conductors take all the current from stranded ones in parallel with them.
    let mut solid_circuits = HashSet::new();
    for circuit in labels.iter().filter(|label| label.solid).filter_map(|label| label.circuit) {
        if !parts.is_series(circuit)? {
            solid_circuits.insert(circuit);
        }
    }
    let mut regions = Vec::new();
    for label in &labels {
        let insulated = match label.circuit {
            None => label.wound,
            Some(circuit) => !label.solid && solid_circuits.contains(&circuit),
        };
        regions.push((label, parts.region(label, &layout.patches[label.index], insulated)?));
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
    /// By block, magnet's direction, and whether it is external and insulated.
    materials: HashMap<(usize, String, bool, bool), MaterialId>,
}

impl<'a> Parts<'a> {
    fn label(&mut self, index: usize) -> Result<Label<'a>> {
        let Self { document, settings, .. } = *self;
        let row = document.labels[index];
        let block = row.property(2, "materials", &document.blocks)?.ok_or_else(|| {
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
        let circuit = row.property(4, "circuits", &document.circuits)?;
        let turns = row.number_at(7, 1.0)?;
        let external = settings.is_axisymmetric() && row.integer_at(8)? & 1 != 0;
        let wound = turns.abs() > 1.0 || properties.wire.is_some();
        let laminated = settings.is_alternating() && properties.material.sheets.is_some();
        Ok(Label {
            index,
            row,
            block,
            circuit,
            group: row.integer_at(6)?,
            turns,
            external,
            wound,
            solid: !wound && !laminated && properties.material.conductivity > 0.0,
            air: properties.is_air() && circuit.is_none() && !external,
        })
    }

    fn is_series(&self, circuit: usize) -> Result<bool> {
        Ok(self.document.circuits[circuit].integer("CircuitType")? != 0)
    }

    fn region(&mut self, label: &Label, patch: &Patch, insulated: bool) -> Result<RegionId> {
        let material =
            if label.air { Problem::AIR } else { self.material(label, patch, insulated)? };
        let block = &self.blocks[&label.block];
        let name = format!("label{} ({})", label.index + 1, block.material.name);
        let between = |wire: Wire| wire.local_inductance(wire.fill(label.turns, patch.area));
        Ok(self.problem.regions.push(Region {
            current_density: block.current_density,
            shorted: label.circuit.is_none(),
            between_wires: block.wire.map_or(0.0, between),
            size: self.settings.size(label.row, 3)?,
            span: label.row.span(),
            ..Region::new(name, material, patch.surfaces.clone())
        }))
    }

    fn material(&mut self, label: &Label, patch: &Patch, insulated: bool) -> Result<MaterialId> {
        let block = &self.blocks[&label.block];
        let metres = self.settings.unit.metres;
        let mut material = block.material.clone();
        if block.coercivity != 0.0 {
            let direction = match label.row.quoted() {
                Some(formula) => formula::direction(formula, metres, patch.inside)?,
                None => Direction::Uniform(label.row.number_at(5, 0.0)?.to_radians()),
            };
            material.magnetisation =
                Some(Magnetisation { coercivity: block.coercivity, direction });
        }
        if label.external {
            material.permeability =
                materials::external(&material, &self.document.header, metres)
                    .map_err(|error| error.labelled(&label.row.span(), "in the external region"))?;
        }
        if insulated {
            material.conductivity = 0.0;
        }
        let key = (label.block, format!("{:?}", material.magnetisation), label.external, insulated);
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
        let mut namesakes: HashMap<&str, usize> = HashMap::new();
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
            let name = record.string("CircuitName");
            let name = match *namesakes.entry(name).and_modify(|count| *count += 1).or_insert(1) {
                1 => name.to_string(),
                count => format!("{name} ({count})"),
            };
            self.problem.coils.push(Coil {
                name,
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
