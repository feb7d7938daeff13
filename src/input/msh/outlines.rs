//! Recovers the drawing from the edges at which a mesh's parts meet.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use glam::DVec3;

use super::elements::interpolate;
use super::sections::{Element, MeshFile};
use crate::diagnostic::{Error, Result, Span};
use crate::geometry::{Curve, Drawing, DrawnCurve, Group, Surface, SurfaceId, Vec2};

/// The spread in z, as a share of the mesh's size, that is taken for rounding.
const FLATNESS: f64 = 1e-7;
/// How far rounding moves a node, as a share of the greatest coordinate. Gmsh writes 16 digits.
const NOISE: f64 = 1e-12;

/// Elements of one entity that are in the same physical groups.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Part {
    dimension: usize,
    entity: i64,
    groups: BTreeSet<i64>,
}

/// An edge that bounds a surface or belongs to a physical curve.
struct Edge {
    /// From the first end to the second.
    nodes: Vec<i64>,
    /// The indices of the parts that it bounds or belongs to.
    parts: Vec<usize>,
}

pub fn drawing(name: &str, file: &MeshFile) -> Result<Drawing> {
    let parts = parts(file);
    if parts.keys().all(|part| part.dimension != 2) {
        return Err(Error::new(format!(
            "expected triangles or quadrangles in `{name}`, found none"
        ))
        .hint("mesh with `gmsh -2`; if there are physical groups, only their members are saved"));
    }
    let edges = edges(&parts);
    let reach = flat_reach(name, file)?;

    let mut drawing = Drawing::default();
    let mut curves_of = vec![Vec::new(); parts.len()];
    let chains = Chains::new(file, &edges, reach);
    let mut taken = vec![false; edges.len()];
    for (k, edge) in edges.iter().enumerate() {
        if !taken[k] {
            let curve = drawing.curves.push(chains.curve_through(k, &mut taken));
            edge.parts.iter().for_each(|&part| curves_of[part].push(curve));
        }
    }

    let mut surface_groups: BTreeMap<i64, Vec<SurfaceId>> = BTreeMap::new();
    let mut curve_groups: BTreeMap<i64, Vec<_>> = BTreeMap::new();
    for (part, curves) in parts.keys().zip(curves_of) {
        if part.dimension == 2 {
            let surface = Surface { tag: part.entity, outline: curves, span: Span::default() };
            let id = drawing.surfaces.push(surface);
            part.groups.iter().for_each(|&tag| surface_groups.entry(tag).or_default().push(id));
        } else {
            part.groups
                .iter()
                .for_each(|&tag| curve_groups.entry(tag).or_default().extend(&curves));
        }
    }
    drawing.surface_groups = named(surface_groups, 2, file);
    drawing.curve_groups = named(curve_groups, 1, file);
    Ok(drawing)
}

fn named<Id>(groups: BTreeMap<i64, Vec<Id>>, dimension: usize, file: &MeshFile) -> Vec<Group<Id>> {
    let group = |(tag, members)| {
        let name = file.names.get(&(dimension, tag)).cloned();
        Group { tag, name, members, span: Span::default() }
    };
    groups.into_iter().map(group).collect()
}

/// The greatest coordinate, if the mesh lies in a plane of constant z.
fn flat_reach(name: &str, file: &MeshFile) -> Result<f64> {
    let used = file.elements.iter().filter(|element| element.shape.dimension() > 0);
    let points = used.flat_map(|element| &element.nodes).map(|tag| file.nodes[tag]);
    let (low, high) = points
        .fold((DVec3::MAX, DVec3::MIN), |(low, high), point| (low.min(point), high.max(point)));
    if high.z - low.z > FLATNESS * low.distance(high) {
        let (low, high) = (low.z, high.z);
        return Err(Error::new(format!(
            "expected `{name}` to lie in the xy plane, found z from {low} to {high}"
        ))
        .hint("draw in x and y; for a body of revolution, x is the radius"));
    }
    Ok(low.abs().max(high.abs()).truncate().max_element())
}

/// The elements of each part, each of them once.
fn parts(file: &MeshFile) -> BTreeMap<Part, Vec<&Element>> {
    let drawn = file.elements.iter().filter(|element| element.shape.dimension() > 0);
    let mut elements: Vec<_> = drawn.map(|element| (identity(element), element)).collect();
    elements.sort_by_key(|&(identity, _)| identity);
    let mut parts: BTreeMap<Part, Vec<&Element>> = BTreeMap::new();
    for copies in elements.chunk_by(|a, b| a.0 == b.0) {
        let element = copies[0].1;
        let (dimension, entity) = (element.shape.dimension(), element.entity);
        let of_entity = file.groups.get(&(dimension, entity)).into_iter().flatten().copied();
        let groups: BTreeSet<i64> =
            copies.iter().filter_map(|copy| copy.1.group).chain(of_entity).collect();
        if dimension == 2 || !groups.is_empty() {
            parts.entry(Part { dimension, entity, groups }).or_default().push(element);
        }
    }
    parts
}

/// What the copies of an element have in common: its entity, and its corners in order.
fn identity(element: &Element) -> (i64, [i64; 4]) {
    let (mut corners, count) = ([i64::MIN; 4], element.shape.corners);
    corners[..count].copy_from_slice(&element.nodes[..count]);
    corners.sort_unstable();
    (element.entity, corners)
}

fn edges(parts: &BTreeMap<Part, Vec<&Element>>) -> Vec<Edge> {
    let mut edges: BTreeMap<Vec<i64>, Vec<usize>> = BTreeMap::new();
    for (part, elements) in parts.values().enumerate() {
        let unordered = |&([a, b], _): &([i64; 2], &[i64])| [a.min(b), a.max(b)];
        let mut sides: Vec<_> =
            elements.iter().flat_map(|element| element.shape.edges(&element.nodes)).collect();
        sides.sort_by_key(unordered);
        // Within a surface every edge is shared by two elements.
        for same in sides.chunk_by(|a, b| unordered(a) == unordered(b)) {
            let ([from, to], within) = same[0];
            if same.len() % 2 == 1 && from != to {
                let mut nodes = [&[from], within, &[to]].concat();
                if from > to {
                    nodes.reverse();
                }
                edges.entry(nodes).or_default().push(part);
            }
        }
    }
    edges.into_iter().map(|(nodes, parts)| Edge { nodes, parts }).collect()
}

/// Joins edges that continue each other in a straight line.
struct Chains<'a> {
    file: &'a MeshFile,
    edges: &'a [Edge],
    edges_at: HashMap<i64, Vec<usize>>,
    /// How far rounding may have moved a node off its line.
    noise: f64,
}

impl<'a> Chains<'a> {
    fn new(file: &'a MeshFile, edges: &'a [Edge], reach: f64) -> Self {
        let mut edges_at: HashMap<i64, Vec<usize>> = HashMap::new();
        for (k, edge) in edges.iter().enumerate() {
            edge.ends().into_iter().for_each(|node| edges_at.entry(node).or_default().push(k));
        }
        Self { file, edges, edges_at, noise: NOISE * reach }
    }

    fn point(&self, node: i64) -> Vec2 {
        self.file.nodes[&node].truncate()
    }

    fn lie_between(&self, nodes: &[i64], [from, to]: [i64; 2]) -> bool {
        let chord = Curve::Line { from: self.point(from), to: self.point(to) };
        nodes.iter().all(|&node| chord.distance(self.point(node)) <= self.noise)
    }

    fn length(&self, edge: &Edge) -> Option<f64> {
        let [from, to] = edge.ends().map(|node| self.point(node));
        Some(from.distance(to)).filter(|&length| length > 0.0)
    }

    /// The longest curve that holds edge `k`. Its other edges are marked as taken.
    fn curve_through(&self, k: usize, taken: &mut [bool]) -> DrawnCurve {
        let edge = &self.edges[k];
        taken[k] = true;
        let [first, last] = edge.ends();
        let (shape, ends) = if self.lie_between(&edge.nodes, [first, last]) {
            let (first, first_edge) = self.prolong(k, [last, first], taken);
            let (last, last_edge) = self.prolong(k, [first, last], taken);
            (Curve::Line { from: self.point(first), to: self.point(last) }, [first_edge, last_edge])
        } else {
            let points: Vec<Vec2> = edge.nodes.iter().map(|&node| self.point(node)).collect();
            (interpolate(&points), [k; 2])
        };
        let sizes = ends.map(|end| self.length(&self.edges[end]));
        DrawnCurve { shape, sizes, span: Span::default() }
    }

    /// Goes on from `tip`, away from `tail`, and gives the last node and edge reached.
    fn prolong(&self, mut k: usize, [tail, mut tip]: [i64; 2], taken: &mut [bool]) -> (i64, usize) {
        while let [a, b] = self.edges_at[&tip][..] {
            let next = if a == k { b } else { a };
            let edge = &self.edges[next];
            let far = edge.ends()[usize::from(edge.ends()[0] == tip)];
            if taken[next]
                || edge.parts != self.edges[k].parts
                || !self.lie_between(&edge.nodes, [tail, far])
            {
                break;
            }
            (k, tip, taken[next]) = (next, far, true);
        }
        (tip, k)
    }
}

impl Edge {
    fn ends(&self) -> [i64; 2] {
        [self.nodes[0], self.nodes[self.nodes.len() - 1]]
    }
}
