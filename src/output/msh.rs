//! A mesh in Gmsh's format 4.1.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::elements::{Node, Site, elements};
use super::{markup, number};
use crate::geometry::{Bounds, Vec2};
use crate::mesh::{Mesh, SeamId, TriangleId};
use crate::problem::{Problem, RegionId};

/// In the user's unit, without the exterior, and of second order if any edge is curved.
///
/// The physical groups are the drawing's. A region that is in none, such as the surrounding air,
/// gets one of its own.
pub fn msh(problem: &Problem, mesh: &Mesh) -> String {
    let curved = mesh.edges.iter().any(|edge| edge.bulge.is_some());
    let mut names = BTreeMap::new();
    let entities = entities(problem, mesh, curved, &mut names);
    let place = |point: Vec2| {
        let [x, y] = (point / problem.unit.metres).to_array().map(number::exact);
        format!("{x} {y} 0")
    };

    let (mut outlines, mut nodes, mut cells) = (Vec::new(), Vec::new(), Vec::new());
    let (mut points, mut cell_count) = (IndexMap::<Site, Vec2>::new(), 0);
    let mut counts = [0; 3];
    for Entity { dimension, groups, elements } in &entities {
        counts[*dimension] += 1;
        let tag = counts[*dimension];
        let bounds = Bounds::enclosing(elements.iter().flatten().map(|node| node.point));
        let Bounds { min, max } = bounds.expect("an entity has elements");
        outlines.push(format!(
            "{tag} {} {} {} {} 0",
            place(min),
            place(max),
            groups.len(),
            spaced(groups)
        ));

        // A node goes with the first entity that uses it, and curves come first.
        let known = points.len();
        let kind = [[1, 8], [2, 9]][dimension - 1][usize::from(curved)];
        cells.push(format!("{dimension} {tag} {kind} {}", elements.len()));
        for element in elements {
            cell_count += 1;
            let tags = element.iter().map(|node| 1 + points.insert_full(node.site, node.point).0);
            cells.push(format!("{cell_count} {}", spaced(tags)));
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
struct Entity {
    dimension: usize,
    /// The tags of its physical groups.
    groups: Vec<i64>,
    elements: Vec<Vec<Node>>,
}

/// One for each seam in a physical curve, then one for each region. `names` gets the names of their
/// groups, by dimension and tag.
fn entities<'a>(
    problem: &'a Problem,
    mesh: &Mesh,
    curved: bool,
    names: &mut BTreeMap<(usize, i64), &'a str>,
) -> Vec<Entity> {
    let mut seams: BTreeMap<SeamId, Vec<Vec<Node>>> = BTreeMap::new();
    let mut regions: BTreeMap<RegionId, Vec<Vec<Node>>> = BTreeMap::new();
    for (triangle, nodes) in elements(mesh) {
        let element = nodes[..if curved { 6 } else { 3 }].to_vec();
        regions.entry(mesh.triangles[triangle].region).or_default().push(element);
        for k in 0..3 {
            let Site::Middle(edge) = nodes[3 + k].site else { continue };
            let edge = &mesh.edges[edge];
            // Taking each edge from the same region's side makes a curve's elements run one way.
            let rank = |&id: &TriangleId| (!mesh.triangles[id].exterior, mesh.triangles[id].region);
            let owner = edge.triangles.1.into_iter().chain([edge.triangles.0]).max_by_key(rank);
            if let Some(seam) = edge.seam.filter(|_| owner == Some(triangle)) {
                let line = [nodes[k], nodes[(k + 1) % 3], nodes[3 + k]];
                seams.entry(seam).or_default().push(line[..if curved { 3 } else { 2 }].to_vec());
            }
        }
    }

    let mut entities = Vec::new();
    let mut add = |dimension, groups: Vec<(i64, Option<&'a str>)>, elements| {
        names.extend(groups.iter().filter_map(|&(tag, name)| Some(((dimension, tag), name?))));
        if !groups.is_empty() {
            let groups = groups.into_iter().map(|(tag, _)| tag).collect();
            entities.push(Entity { dimension, groups, elements });
        }
    };
    let drawing = &problem.drawing;
    for (seam, elements) in seams {
        let curves = &mesh.seams[seam].curves;
        let groups = drawing
            .curve_groups
            .iter()
            .filter(|group| curves.iter().any(|curve| group.members.contains(curve)));
        add(1, groups.map(|group| (group.tag, group.name.as_deref())).collect(), elements);
    }
    let mut last_tag = drawing.surface_groups.iter().map(|group| group.tag).fold(0, i64::max);
    for (region, elements) in regions {
        let region = &problem.regions[region];
        let groups = drawing.surface_groups.iter().filter(|group| {
            !region.surfaces.is_empty()
                && region.surfaces.iter().all(|surface| group.members.contains(surface))
        });
        let mut groups: Vec<_> = groups.map(|group| (group.tag, group.name.as_deref())).collect();
        if groups.is_empty() {
            last_tag += 1;
            groups.push((last_tag, Some(&region.name)));
        }
        add(2, groups, elements);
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

/// The format has no escapes, and allows 127 bytes.
fn quoted(name: &str) -> String {
    let name = markup::plain(name).replace('"', "'");
    format!("\"{}\"", &name[..name.floor_char_boundary(127)])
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
