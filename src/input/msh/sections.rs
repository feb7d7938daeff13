//! The sections of a file, in either version.

use std::collections::{BTreeMap, HashMap};

use glam::DVec3;

use super::elements::Shape;
use super::scanner::{Binary, Scanner};
use crate::diagnostic::Result;
use crate::input::text::decode;

const MOST_ELEMENTS: usize = 5_000_000;
/// Each group lists all of an entity's curves, so a small file could ask for a vast drawing.
const MOST_GROUPS: usize = 100;
const LONGEST_HEADING: usize = 100;
const SAVE_AGAIN: &str = "save the mesh with `gmsh -2 -format msh41`";

#[derive(Default)]
pub struct MeshFile {
    pub nodes: HashMap<i64, DVec3>,
    pub elements: Vec<Element>,
    /// The names of physical groups, by dimension and tag.
    pub names: BTreeMap<(usize, i64), String>,
    /// In version 4.1: the physical groups of each entity, by its dimension and tag.
    pub groups: HashMap<(usize, i64), Vec<i64>>,
}

pub struct Element {
    pub shape: Shape,
    pub entity: i64,
    /// In version 2.2, which repeats an element for each physical group that it is in.
    pub group: Option<i64>,
    pub nodes: Vec<i64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Version {
    Two,
    Four,
}

pub fn read(name: &str, bytes: &[u8]) -> Result<MeshFile> {
    let scanner = &mut Scanner::new(name, bytes);
    let mut file = MeshFile::default();
    let mut version = None;
    loop {
        let section = match (scanner.word(), version) {
            ([], Some(_)) => return Ok(file),
            ([b'$', section @ ..], _) if section.len() < LONGEST_HEADING => section,
            (_, None) => return Err(scanner.expected("`$MeshFormat`").hint(SAVE_AGAIN)),
            _ => return Err(scanner.expected("a section such as `$Nodes`")),
        };
        let end = [b"$End", section].concat();
        match (section, version) {
            (b"MeshFormat", _) => version = Some(format(scanner)?),
            (b"Comments", _) => scanner.skip_to(&end),
            (_, None) => return Err(scanner.expected("`$MeshFormat`").hint(SAVE_AGAIN)),
            (b"PhysicalNames", _) => file.read_names(scanner, name)?,
            (b"Nodes", Some(Version::Two)) => file.read_nodes_2(scanner, false)?,
            (b"ParametricNodes", Some(Version::Two)) => file.read_nodes_2(scanner, true)?,
            (b"Elements", Some(Version::Two)) => file.read_elements_2(scanner)?,
            (b"Entities", Some(Version::Four)) => file.read_entities(scanner)?,
            (b"Nodes", Some(Version::Four)) => file.read_nodes_4(scanner)?,
            (b"Elements", Some(Version::Four)) => file.read_elements_4(scanner)?,
            (b"PartitionedEntities", _) => {
                let error = scanner.error("partitioned meshes are not supported");
                return Err(error.hint("save the mesh without `-part`"));
            }
            _ => scanner.skip_to(&end),
        }
        if scanner.word() != end {
            return Err(scanner.expected(&format!("`{}`", end.escape_ascii())));
        }
    }
}

fn format(scanner: &mut Scanner) -> Result<Version> {
    let version = match scanner.text("a version")? {
        2.0..3.0 => Version::Two,
        4.1f64 => Version::Four,
        _ => return Err(scanner.expected("version 2.2 or 4.1").hint(SAVE_AGAIN)),
    };
    let is_binary = scanner.text::<u8>("0 for text or 1 for binary")? != 0;
    let wide = scanner.text::<u8>("a size in bytes")? == 8;
    scanner.binary = is_binary.then_some(Binary { big_endian: false, wide });
    if is_binary {
        scanner.rest_of_line();
        match scanner.int()? {
            1 => {}
            0x0100_0000 => scanner.binary = Some(Binary { big_endian: true, wide }),
            _ => return Err(scanner.expected("the binary number 1")),
        }
    }
    Ok(version)
}

fn shape(scanner: &mut Scanner) -> Result<Shape> {
    let number = scanner.int()?;
    Shape::of_type(number).ok_or_else(|| {
        let message = format!("expected triangles or quadrangles, found elements of type {number}");
        scanner.error(message).hint("the mesh must be two-dimensional: make it with `gmsh -2`")
    })
}

/// The count with which a section of version 2.2 starts.
fn count_2(scanner: &mut Scanner) -> Result<i64> {
    let count = scanner.text("a count")?;
    scanner.rest_of_line();
    Ok(count)
}

impl MeshFile {
    fn read_names(&mut self, scanner: &mut Scanner, file_name: &str) -> Result<()> {
        for _ in 0..scanner.text::<u64>("a count")? {
            let (dimension, tag) = (scanner.text("a dimension")?, scanner.text::<i32>("a tag")?);
            let name = decode(file_name, scanner.rest_of_line())?.text.trim_matches('"').to_owned();
            if !name.is_empty() {
                self.names.insert((dimension, i64::from(tag).abs()), name);
            }
        }
        Ok(())
    }

    fn read_node(&mut self, scanner: &mut Scanner, tag: i64) -> Result<()> {
        let point = DVec3::new(scanner.double()?, scanner.double()?, scanner.double()?);
        if !point.length_squared().is_finite() {
            return Err(scanner.error(format!("node {tag} has a coordinate that is not a number")));
        }
        self.nodes.insert(tag, point);
        Ok(())
    }

    fn add(&mut self, scanner: &Scanner, element: Element) -> Result<()> {
        if let Some(tag) = element.nodes.iter().find(|tag| !self.nodes.contains_key(tag)) {
            return Err(scanner.error(format!("an element uses node {tag}, which is not listed")));
        }
        if self.elements.len() == MOST_ELEMENTS {
            let message = format!("the mesh is over the limit of {MOST_ELEMENTS} elements");
            return Err(scanner.error(message).hint("only its outlines are used: make it coarser"));
        }
        self.elements.push(element);
        Ok(())
    }

    fn read_nodes_2(&mut self, scanner: &mut Scanner, parametric: bool) -> Result<()> {
        for _ in 0..count_2(scanner)? {
            let tag = scanner.int()?;
            self.read_node(scanner, tag)?;
            if parametric {
                let (dimension, _entity) = (scanner.int()?, scanner.int()?);
                scanner.list(dimension % 3, Scanner::double)?;
            }
        }
        Ok(())
    }

    fn read_elements_2(&mut self, scanner: &mut Scanner) -> Result<()> {
        let mut remaining = count_2(scanner)?;
        while remaining > 0 {
            // A binary file gives the type and the number of tags once for a run of elements.
            let binary = scanner.binary.is_some();
            if !binary {
                scanner.int()?;
            }
            let shape = shape(scanner)?;
            let run = if binary { scanner.int()? } else { 1 };
            let tag_count = scanner.int()?;
            for _ in 0..run {
                if binary {
                    scanner.int()?;
                }
                let tags = scanner.list(tag_count, Scanner::int)?;
                let group = tags.first().map(|tag| tag.saturating_abs()).filter(|&tag| tag != 0);
                let entity = tags.get(1).copied().unwrap_or(0);
                let nodes = scanner.list(shape.nodes as i64, Scanner::int)?;
                self.add(scanner, Element { shape, entity, group, nodes })?;
                remaining -= 1;
            }
        }
        Ok(())
    }

    fn read_entities(&mut self, scanner: &mut Scanner) -> Result<()> {
        scanner.rest_of_line();
        let counted = |scanner: &mut Scanner| {
            let count = scanner.size()?;
            scanner.list(count, Scanner::int)
        };
        for (dimension, count) in scanner.list(4, Scanner::size)?.into_iter().enumerate() {
            for _ in 0..count {
                let tag = scanner.int()?;
                let _bounds = scanner.list(if dimension == 0 { 3 } else { 6 }, Scanner::double)?;
                let groups = counted(scanner)?.into_iter().map(i64::saturating_abs);
                if groups.len() > MOST_GROUPS {
                    let message = format!("entity {tag} is over the limit of {MOST_GROUPS} groups");
                    return Err(scanner.error(message));
                }
                self.groups.insert((dimension, tag), groups.collect());
                if dimension > 0 {
                    let _borders = counted(scanner)?;
                }
            }
        }
        Ok(())
    }

    fn read_nodes_4(&mut self, scanner: &mut Scanner) -> Result<()> {
        for _ in 0..block_count(scanner)? {
            let (dimension, _entity, parametric) = (scanner.int()?, scanner.int()?, scanner.int()?);
            let count = scanner.size()?;
            for tag in scanner.list(count, Scanner::size)? {
                self.read_node(scanner, tag)?;
                scanner.list(if parametric == 0 { 0 } else { dimension }, Scanner::double)?;
            }
        }
        Ok(())
    }

    fn read_elements_4(&mut self, scanner: &mut Scanner) -> Result<()> {
        for _ in 0..block_count(scanner)? {
            let (_dimension, entity, shape) = (scanner.int()?, scanner.int()?, shape(scanner)?);
            for _ in 0..scanner.size()? {
                let _tag = scanner.size()?;
                let nodes = scanner.list(shape.nodes as i64, Scanner::size)?;
                self.add(scanner, Element { shape, entity, group: None, nodes })?;
            }
        }
        Ok(())
    }
}

/// The first of the four numbers with which a section of version 4.1 starts.
fn block_count(scanner: &mut Scanner) -> Result<i64> {
    scanner.rest_of_line();
    Ok(scanner.list(4, Scanner::size)?[0])
}
