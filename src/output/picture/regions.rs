//! A mesh, with its regions coloured and named.

use std::cmp::Reverse;
use std::f64::consts::TAU;

use index_vec::{IndexVec, index_vec};

use super::raster::{Pen, Raster};
use super::sheet::{Framing, Sheet, axis_names};

use crate::diagnostic::Result;
use crate::geometry::{Bounds, Vec2};
use crate::mesh::Mesh;
use crate::output::canvas::{Canvas, Colour, INK, Rect, Text, WHITE, blend, circle};
use crate::problem::{Problem, RegionId};

/// Once so many regions are named, the rest are named only if their names fit within them.
const CROWD: usize = 12;
const MESH: Pen = Pen { width: 0.55, opacity: 0.42 };

/// Unless a window is given, it frames all that is drawn. The exterior is left blank.
pub fn mesh(problem: &Problem, mesh: &Mesh, title: &str, framing: &Framing) -> Result<Canvas> {
    let window = framing.window_on(mesh, |region| region != Problem::SURROUNDINGS)?;
    let mut sheet = Sheet::new(window, framing, problem.unit, axis_names(problem.symmetry), None);
    let (viewport, density) = (sheet.viewport, sheet.density);

    let mut regions = Raster::new(viewport.size, Problem::SURROUNDINGS);
    viewport.patches(mesh, |patch| {
        regions.patch(patch, [0.0; 6], |_| mesh.triangles[patch.triangle].region);
    });
    let tints: IndexVec<RegionId, Colour> = problem.regions.indices().map(tint).collect();
    let mut raster = regions.map(|region| tints[region]);
    let edges = viewport.edges(mesh, |edge| !mesh.triangles[mesh.edges[edge].triangles.0].exterior);
    raster.stroke(&edges, sheet.pen(MESH));
    raster.stroke(&viewport.outlines(mesh, |_| true), sheet.pen(Pen::OUTLINE));
    sheet.fill(raster);

    let area = sheet.frame.area;
    let mut taken = Vec::new();
    for Anchor { region, pixel, .. } in anchors(&regions, problem.regions.len()) {
        let text = Text::centred(&problem.regions[region].name, area.min + pixel / density);
        let holds = |place: Vec2| regions.at((place - area.min) * density) == Some(region);
        label(&mut sheet.canvas, text, holds, area, &mut taken);
    }
    Ok(sheet.finish(title))
}

fn tint(region: RegionId) -> Colour {
    let hues = colorous::TABLEAU10;
    let hue = |k: usize| blend(hues[k % hues.len()].into_array(), WHITE, 0.5);
    region.index().checked_sub(1).map_or(WHITE, hue)
}

/// Where a region's name belongs: at its pixel that is farthest from its border.
struct Anchor {
    region: RegionId,
    pixel: Vec2,
    depth: u32,
}

/// Those of the drawn regions that can be seen, deepest first.
fn anchors(regions: &Raster<RegionId>, count: usize) -> Vec<Anchor> {
    let mut deepest: IndexVec<RegionId, (u32, Vec<Vec2>)> = index_vec![(0, Vec::new()); count];
    for (k, (&region, depth)) in regions.cells.iter().zip(depths(regions)).enumerate() {
        let (most, ridge) = &mut deepest[region];
        if depth > *most {
            *most = depth;
            ridge.clear();
        }
        if depth == *most {
            ridge.push(Vec2::new((k % regions.width) as f64, (k / regions.width) as f64) + 0.5);
        }
    }
    // Many pixels of a strip are equally deep, and the middle one is taken.
    let anchor = |(region, (depth, ridge)): (RegionId, (u32, Vec<Vec2>))| {
        let centre = Bounds::enclosing(ridge.iter().copied())?.centre();
        let pixel =
            ridge.into_iter().min_by(|a, b| a.distance(centre).total_cmp(&b.distance(centre)))?;
        Some(Anchor { region, pixel, depth })
    };
    let drawn = deepest.into_iter_enumerated().filter(|(id, _)| *id != Problem::SURROUNDINGS);
    let mut anchors: Vec<Anchor> = drawn.filter_map(anchor).collect();
    anchors.sort_by_key(|anchor| Reverse(anchor.depth));
    anchors
}

/// Each pixel's distance from its region's border, along rows and columns, found in two sweeps.
fn depths(Raster { width, height, cells }: &Raster<RegionId>) -> Vec<u32> {
    let mut depths = vec![1; cells.len()];
    let inner = (1..height - 1).flat_map(|y| y * width + 1..(y + 1) * width - 1);
    let through = |depths: &[u32], k: usize, beside: [usize; 2]| {
        let [a, b] = beside.map(|other| if cells[other] == cells[k] { depths[other] } else { 0 });
        1 + a.min(b)
    };
    for k in inner.clone() {
        depths[k] = through(&depths, k, [k - 1, k - width]);
    }
    for k in inner.rev() {
        depths[k] = depths[k].min(through(&depths, k, [k + 1, k + width]));
    }
    depths
}

/// Writes a name on a plate, level or upright. If that would stick out of the region or hide another
/// name, it stands aside and points.
fn label(
    canvas: &mut Canvas,
    text: Text,
    holds: impl Fn(Vec2) -> bool,
    area: Bounds,
    taken: &mut Vec<Bounds>,
) {
    let text = text.within(area.size().x.min(200.0) - 12.0);
    let (anchor, half) = (text.at, Vec2::new(text.width() / 2.0 + 4.0, 8.5));
    let plate = |centre: Vec2, half: Vec2| Bounds::spanning(centre - half, centre + half);
    let within = [(plate(anchor, half), false), (plate(anchor, half.perp()), true)]
        .into_iter()
        .filter(|(plate, _)| plate.outline().into_iter().all(&holds));
    // Twelve places on each of some ever wider rings.
    let rings = if taken.len() < CROWD { 1..8 } else { 0..0 };
    let aside = rings.flat_map(|ring| {
        let reach = half + 14.0 * f64::from(ring);
        (0..12).map(move |k| reach * Vec2::from_angle(-f64::from(k) * TAU / 12.0))
    });
    let free = |(plate, _): &(Bounds, bool)| {
        let clear = |other: &Bounds| {
            other.grown(2.0).intersection(*plate).is_none()
                && other.clip([anchor, plate.centre()]).is_none()
        };
        area.union(*plate) == area && taken.iter().all(clear)
    };
    let mut plates = within.chain(aside.map(|offset| (plate(anchor + offset, half), false)));
    let Some((plate, upright)) = plates.find(free) else { return };
    if !plate.contains(anchor) {
        canvas.line([anchor, plate.centre()], INK, 0.8);
        canvas.area(vec![circle(anchor, 2.0)], INK);
    }
    canvas.area(vec![plate.outline()], WHITE);
    canvas.line(plate.outline(), INK, 0.6);
    canvas.text(Text { at: plate.centre(), upright, ..text });
    taken.push(plate.including(anchor));
}
