//! A mesh in Gmsh's format 4.1.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::elements::{Node, Site, elements};
use super::{markup, number};
use crate::geometry::{Bounds, Group, Vec2};
use crate::mesh::{Mesh, SeamId, TriangleId};
use crate::problem::{Problem, Region, RegionId};

/// In the user's unit, without the exterior, and of second order if any edge is curved.
///
/// The physical groups are the drawing's. A region that is in none, such as the surrounding air,
/// gets one of its own.
pub fn msh(problem: &Problem, mesh: &Mesh) -> String {
    let curved = mesh.edges.iter().any(|edge| edge.bulge.is_some());
    let mut entities = curves(problem, mesh);
    entities.extend(surfaces(problem, mesh));
    let place = |point: Vec2| {
        let [x, y] = (point / problem.unit.metres).to_array().map(number::exact);
        format!("{x} {y} 0")
    };

    let (mut outlines, mut nodes, mut cells) = (Vec::new(), Vec::new(), Vec::new());
    let (mut points, mut cell_count) = (IndexMap::<Site, Vec2>::new(), 0);
    let mut counts = [0; 3];
    let mut names = BTreeMap::new();
    for Entity { dimension, groups, elements } in &entities {
        counts[*dimension] += 1;
        let tag = counts[*dimension];
        let Bounds { min, max } = elements.iter().flatten().map(|node| node.point).collect();
        let tags = spaced(groups.iter().map(|group| group.tag));
        outlines.push(format!("{tag} {} {} {} {tags} 0", place(min), place(max), groups.len()));
        names.extend(groups.iter().filter_map(|group| Some(((dimension, group.tag), group.name?))));

        // A node goes with the first entity that uses it, and curves come first.
        let known = points.len();
        let ElementType { code, node_count } = ElementType::new(*dimension, curved);
        cells.push(format!("{dimension} {tag} {code} {}", elements.len()));
        for element in elements {
            cell_count += 1;
            let node_tag = |node: &Node| 1 + points.insert_full(node.site, node.point).0;
            let tags = spaced(element[..node_count].iter().map(node_tag));
            cells.push(format!("{cell_count} {tags}"));
        }
        nodes.push(format!("{dimension} {tag} 0 {}", points.len() - known));
        nodes.extend((known..points.len()).map(|k| (k + 1).to_string()));
        nodes.extend(points[known..].values().copied().map(place));
    }

    let named =
        names.iter().map(|((dimension, tag), name)| format!("{dimension} {tag} {}", quoted(name)));
    let blocks = |count: usize| format!("{} {count} 1 {count}", entities.len());
    [
        section("MeshFormat", "4.1 0 8".into(), Vec::new()),
        section("PhysicalNames", names.len().to_string(), named.collect()),
        section("Entities", format!("{} 0", spaced(counts)), outlines),
        section("Nodes", blocks(points.len()), nodes),
        section("Elements", blocks(cell_count), cells),
    ]
    .concat()
}

/// A curve or a surface of the file.
struct Entity<'a> {
    dimension: usize,
    groups: Vec<Physical<'a>>,
    /// The nodes of each, corners first.
    elements: Vec<Vec<Node>>,
}

/// A physical group.
struct Physical<'a> {
    tag: i64,
    name: Option<&'a str>,
}

impl<'a, Id> From<&'a Group<Id>> for Physical<'a> {
    fn from(group: &'a Group<Id>) -> Self {
        Self { tag: group.tag, name: group.name.as_deref() }
    }
}

/// Gmsh's number for a kind of element, and how many nodes it has.
struct ElementType {
    code: u8,
    node_count: usize,
}

impl ElementType {
    fn new(dimension: usize, curved: bool) -> Self {
        match (dimension, curved) {
            (1, false) => Self { code: 1, node_count: 2 },
            (1, true) => Self { code: 8, node_count: 3 },
            (_, false) => Self { code: 2, node_count: 3 },
            (_, true) => Self { code: 9, node_count: 6 },
        }
    }
}

/// One for each seam that is in a physical curve.
fn curves<'a>(problem: &'a Problem, mesh: &Mesh) -> Vec<Entity<'a>> {
    // Taking each edge from the same region's side makes a curve's elements run one way.
    let rank = |&id: &TriangleId| (!mesh.triangles[id].exterior, mesh.triangles[id].region);
    let mut seams: BTreeMap<SeamId, Vec<Vec<Node>>> = BTreeMap::new();
    for (triangle, nodes) in elements(mesh) {
        for k in 0..3 {
            let Site::Middle(edge) = nodes[3 + k].site else { continue };
            let edge = &mesh.edges[edge];
            let owner = edge.triangles.1.into_iter().chain([edge.triangles.0]).max_by_key(rank);
            if let Some(seam) = edge.seam.filter(|_| owner == Some(triangle)) {
                let line = vec![nodes[k], nodes[(k + 1) % 3], nodes[3 + k]];
                seams.entry(seam).or_default().push(line);
            }
        }
    }
    let mut entities = Vec::new();
    for (seam, elements) in seams {
        let curves = &mesh.seams[seam].curves;
        let groups = problem.drawing.curve_groups.iter();
        let groups = groups.filter(|group| curves.iter().any(|id| group.members.contains(id)));
        let groups: Vec<Physical> = groups.map(Physical::from).collect();
        if !groups.is_empty() {
            entities.push(Entity { dimension: 1, groups, elements });
        }
    }
    entities
}

/// One for each region.
fn surfaces<'a>(problem: &'a Problem, mesh: &Mesh) -> Vec<Entity<'a>> {
    let mut regions: BTreeMap<RegionId, Vec<Vec<Node>>> = BTreeMap::new();
    for (triangle, nodes) in elements(mesh) {
        regions.entry(mesh.triangles[triangle].region).or_default().push(nodes.into());
    }
    let drawn = &problem.drawing.surface_groups;
    let mut last_tag = drawn.iter().map(|group| group.tag).fold(0, i64::max);
    let mut entities = Vec::new();
    for (region, elements) in regions {
        let Region { name, surfaces, .. } = &problem.regions[region];
        let groups = drawn.iter().filter(|group| {
            !surfaces.is_empty() && surfaces.iter().all(|id| group.members.contains(id))
        });
        let mut groups: Vec<Physical> = groups.map(Physical::from).collect();
        if groups.is_empty() {
            last_tag += 1;
            groups.push(Physical { tag: last_tag, name: Some(name) });
        }
        entities.push(Entity { dimension: 2, groups, elements });
    }
    entities
}

fn section(name: &str, head: String, lines: Vec<String>) -> String {
    let lines: String = lines.into_iter().map(|line| line + "\n").collect();
    format!("${name}\n{head}\n{lines}$End{name}\n")
}

fn spaced(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

/// The format has no escapes, and limits the bytes.
fn quoted(name: &str) -> String {
    const LONGEST: usize = 127;
    let name = markup::plain(name).replace('"', "'");
    format!("\"{}\"", &name[..name.floor_char_boundary(LONGEST)])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::fixture::{SECTORS, rod};

    /// The numbers on each line of a section.
    fn rows(text: &str, name: &str) -> Vec<Vec<f64>> {
        let lines = text.lines().skip_while(|line| *line != format!("${name}")).skip(1);
        let numbers = |line: &str| line.split(' ').map(|word| word.parse().unwrap()).collect();
        lines.take_while(|line| !line.starts_with('$')).map(numbers).collect()
    }

    #[test]
    fn a_rod_keeps_its_groups_and_its_area() {
        let (problem, mesh) = rod();
        let text = msh(&problem, &mesh);
        assert!(text.contains("$PhysicalNames\n2\n1 3 \"'rim'\"\n2 7 \"rod\"\n$End"));

        let places = rows(&text, "Nodes").into_iter().filter(|row| row.len() == 3);
        let places: Vec<Vec2> = places.map(|row| Vec2::new(row[0], row[1])).collect();
        assert_eq!(places.len(), 3 * SECTORS + 1);
        // Green's theorem, with each side a parabola.
        let area = |row: &Vec<f64>| {
            let node = |k: usize| places[row[1 + k] as usize - 1];
            let side = |k: usize| {
                let (a, middle, b) = (node(k), node(3 + k), node((k + 1) % 3));
                a.perp_dot(b) / 2.0 + 2.0 / 3.0 * (middle - a).perp_dot(b - a)
            };
            (0..3).map(side).sum::<f64>()
        };
        let total: f64 =
            rows(&text, "Elements").iter().filter(|row| row.len() == 7).map(area).sum();
        assert!((total / (100.0 * std::f64::consts::PI) - 1.0).abs() < 1e-4);
    }
}
