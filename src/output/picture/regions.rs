//! A mesh, with its regions coloured and named.

use index_vec::{IndexVec, index_vec};

use super::raster::Raster;
use super::sheet::{Framing, Sheet};
use super::trace::Patch;
use crate::diagnostic::Result;
use crate::geometry::{Bounds, Vec2};
use crate::mesh::Mesh;
use crate::output::canvas::{Canvas, Colour, INK, Text, WHITE, blend, circle};
use crate::problem::{Problem, RegionId};

/// Once so many regions are named, the rest are named only if their names fit within them.
const CROWD: usize = 12;

/// Unless a window is given, it frames all that is drawn. The exterior is left blank.
pub fn mesh(problem: &Problem, mesh: &Mesh, title: &str, framing: &Framing) -> Result<Canvas> {
    let window = framing.window_on(mesh, |region| region != Problem::SURROUNDINGS)?;
    let mut sheet = Sheet::new(window, framing, (problem.unit, Some(problem.symmetry)), None);
    let (viewport, point) = (sheet.viewport, sheet.density);

    let mut regions = Raster::new(viewport.size, Problem::SURROUNDINGS);
    viewport.patches(mesh, |patch| {
        for facet in Patch::FACETS {
            regions
                .facet(facet.map(|k| patch.pixels[k]), |_| mesh.triangles[patch.triangle].region);
        }
    });
    let tints: IndexVec<RegionId, Colour> = problem.regions.indices().map(tint).collect();
    let mut raster = regions.map(|region| tints[region]);
    let edges = viewport.edges(mesh, |edge| !mesh.triangles[mesh.edges[edge].triangles.0].exterior);
    raster.stroke(&edges, 0.55 * point, 0.42);
    raster.stroke(&viewport.outlines(mesh, |_| true), 1.3 * point, 1.0);
    sheet.fill(raster);

    let area = sheet.frame.area;
    let mut taken = Vec::new();
    for (region, heart) in hearts(&regions, problem.regions.len()) {
        let text = Text::centred(&problem.regions[region].name, area.min + heart.pixel / point);
        let holds = |place: Vec2| regions.at((place - area.min) * point) == Some(region);
        label(&mut sheet.canvas, text, holds, area, &mut taken);
    }
    Ok(sheet.finish(title))
}

fn tint(region: RegionId) -> Colour {
    let hues = colorous::TABLEAU10;
    let hue = |k: usize| blend(hues[k % hues.len()].into_array(), WHITE, 0.5);
    region.index().checked_sub(1).map_or(WHITE, hue)
}

/// The pixel of a region that is farthest from its border.
#[derive(Clone, Copy)]
struct Heart {
    pixel: Vec2,
    depth: f64,
}

/// Those of the drawn regions that can be seen, deepest first.
fn hearts(regions: &Raster<RegionId>, count: usize) -> Vec<(RegionId, Heart)> {
    let Raster { width, height, cells } = regions;
    // Two sweeps give the distance to the border, along rows and columns.
    let mut depths = vec![1_u32; cells.len()];
    let inner = (1..height - 1).flat_map(|y| y * width + 1..(y + 1) * width - 1);
    let through = |depths: &[u32], k: usize, beside: [usize; 2]| {
        let [a, b] = beside.map(|other| if cells[other] == cells[k] { depths[other] } else { 0 });
        1 + a.min(b)
    };
    inner.clone().for_each(|k| depths[k] = through(&depths, k, [k - 1, k - width]));
    inner.rev().for_each(|k| depths[k] = depths[k].min(through(&depths, k, [k + 1, k + width])));

    let mut deepest: IndexVec<RegionId, (u32, Vec<usize>)> = index_vec![(0, Vec::new()); count];
    for (k, (&region, &depth)) in cells.iter().zip(&depths).enumerate() {
        let (most, ridge) = &mut deepest[region];
        if depth > *most {
            *most = depth;
            ridge.clear();
        }
        if depth == *most {
            ridge.push(k);
        }
    }
    let heart = |(region, (depth, ridge)): (RegionId, (u32, Vec<usize>))| {
        let pixels = ridge.iter().map(|k| Vec2::new((k % width) as f64, (k / width) as f64) + 0.5);
        let centre = Bounds::enclosing(pixels.clone())?.centre();
        let pixel = pixels.min_by(|a, b| a.distance(centre).total_cmp(&b.distance(centre)))?;
        Some((region, Heart { pixel, depth: depth.into() }))
    };
    let mut hearts: Vec<_> = deepest.into_iter_enumerated().skip(1).filter_map(heart).collect();
    hearts.sort_by(|a, b| b.1.depth.total_cmp(&a.1.depth));
    hearts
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
    let (heart, half) = (text.at, Vec2::new(text.width() / 2.0 + 4.0, 8.5));
    let plate = |centre: Vec2, half: Vec2| Bounds::new(centre - half, centre + half);
    let within = [(plate(heart, half), false), (plate(heart, half.perp()), true)]
        .into_iter()
        .filter(|(plate, _)| plate.outline().into_iter().all(&holds));
    let rings = if taken.len() < CROWD { 1..8 } else { 0..0 };
    let aside = rings.flat_map(|ring| {
        let reach = half + 14.0 * f64::from(ring);
        (0..12).map(move |k| reach * Vec2::from_angle(-f64::from(k) * std::f64::consts::FRAC_PI_6))
    });
    let free = |(plate, _): &(Bounds, bool)| {
        let clear = |other: &Bounds| {
            other.grown(2.0).intersection(*plate).is_none()
                && other.clip([heart, plate.centre()]).is_none()
        };
        area.union(*plate) == area && taken.iter().all(clear)
    };
    let mut plates = within.chain(aside.map(|offset| (plate(heart + offset, half), false)));
    let Some((plate, upright)) = plates.find(free) else { return };
    if !plate.contains(heart) {
        canvas.line([heart, plate.centre()], INK, 0.8);
        canvas.area(vec![circle(heart, 2.0)], INK);
    }
    canvas.area(vec![plate.outline()], WHITE);
    canvas.line(plate.outline(), INK, 0.6);
    canvas.text(Text { at: plate.centre(), upright, ..text });
    taken.push(plate.including(heart));
}
