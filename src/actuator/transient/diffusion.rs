//! Whether the eddy currents, which a map leaves out, would matter.

use std::f64::consts::PI;

use super::results::{EventKind, Transient};
use crate::diagnostic::{Error, Warning};
use crate::geometry::{Surface, Vec2};
use crate::numeric::{range, significant};
use crate::problem::{MU_0, Material, Permeability, Problem};

/// A diffusion time below this part of the stroke's time is small.
const SMALL: f64 = 0.1;

/// Warns if flux takes long to soak into some magnetic part, against the time of the stroke.
pub fn diffusion_warning(problem: &Problem, run: &Transient) -> Option<Warning> {
    let parts = problem.regions.iter_enumerated().flat_map(|(id, region)| {
        let material = problem.material_of(id);
        let surfaces = region
            .surfaces
            .iter()
            .filter(|_| material.is_magnetic() && material.conductivity > 0.0);
        surfaces.map(move |&surface| {
            let solid = || thickness(problem, &problem.drawing.surfaces[surface]);
            let thickness = material.sheets.map_or_else(solid, |sheets| sheets.thickness);
            // The slowest mode of a slab.
            (region, permeability(material) * material.conductivity * (thickness / PI).powi(2))
        })
    });
    let (region, diffusion) = parts.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let arrival = run.events.iter().find(|e| matches!(e.kind, EventKind::Impact | EventKind::Exit));
    let (what, time) = arrival.map_or(("run", *run.time.last()?), |event| ("stroke", event.time));
    let message = format!(
        "eddy currents are left out, but flux takes about {} ms to soak into `{}`, and the {what} takes {} ms",
        significant(1e3 * diffusion, 4),
        region.name,
        significant(1e3 * time, 4)
    );
    let warning = Error::new(message)
        .at(&region.span)
        .hint("expect the real device to be slower; `--method field` includes them, with the body held")
        .hint("a stack of sheets needs a `lamination` in its material");
    (diffusion > SMALL * time).then(|| warning.into())
}

/// For saturating iron, B/H at a working flux density of 1 T.
fn permeability(material: &Material) -> f64 {
    match &material.permeability {
        Permeability::Linear { relative: [along, across], .. } => MU_0 * along.max(*across),
        other => other.curve().map_or(MU_0, |curve| 1.0 / curve.field_and_slope(1.0).0),
    }
}

/// Twice the volume over the skin: a plate's thickness, or a rod's radius.
fn thickness(problem: &Problem, surface: &Surface) -> f64 {
    const CHORDS: u32 = 16;
    const SLICES: u32 = 200;
    let chords: Vec<[Vec2; 2]> = (surface.outline.iter())
        .flat_map(|&id| {
            let at =
                move |k| problem.drawing.curves[id].shape.point(f64::from(k) / f64::from(CHORDS));
            (0..CHORDS).map(move |k| [at(k), at(k + 1)])
        })
        .collect();
    let swept = |[a, b]: [Vec2; 2]| a.distance(b) * problem.symmetry.sweep(a.midpoint(b));
    let heights: Vec<f64> = chords.iter().flatten().map(|point| point.y).collect();
    let [bottom, top] = range(&heights);
    let pitch = (top - bottom) / f64::from(SLICES);
    // The outline's curves come in any order, so the volume is summed slice by slice.
    let slice = |k: u32| {
        let y = bottom + (f64::from(k) + 0.5) * pitch;
        let crossing = chords.iter().filter(|[a, b]| (a.y < y) != (b.y < y));
        let mut cuts: Vec<Vec2> =
            crossing.map(|[a, b]| a.lerp(*b, (y - a.y) / (b.y - a.y))).collect();
        cuts.sort_by(|a, b| a.x.total_cmp(&b.x));
        pitch * cuts.as_chunks().0.iter().copied().map(swept).sum::<f64>()
    };
    2.0 * (0..SLICES).map(slice).sum::<f64>() / chords.iter().copied().map(swept).sum::<f64>()
}
