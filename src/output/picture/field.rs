//! A field in colour, with its contours and the outlines of the parts.

use index_vec::{IndexVec, index_vec};

use super::Sampler;
use super::raster::Raster;
use super::sheet::{Framing, Sheet, device_window};
use super::trace::{Patch, Segment, Viewport};
use crate::diagnostic::{Error, Result};
use crate::geometry::{Bounds, Vec2};
use crate::mesh::Mesh;
use crate::output::canvas::{Canvas, Colour, WHITE};
use crate::output::chart::{Axis, ColourBar, Ramp, Scale, round_outward, round_step};
use crate::problem::{Problem, RegionId};

/// How many contours span the window, unless their step is given.
const CONTOURS: f64 = 16.0;

pub struct FieldView<'a> {
    pub problem: &'a Problem,
    pub mesh: &'a Mesh,
    pub title: String,
    pub shade: Shade<'a>,
    /// The flux function, or a temperature: lines are drawn at equal steps of it.
    pub contours: Option<Sampler<'a>>,
}

/// The quantity shown in colour. Where it is not a number, the picture is blank.
pub struct Shade<'a> {
    pub label: &'a str,
    pub unit: &'a str,
    pub value: Sampler<'a>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct FieldOptions {
    pub framing: Framing,
    /// Whether the mesh is drawn over the field.
    pub mesh: bool,
    pub tone: Tone,
    /// The values at the two ends of the colour bar.
    pub range: Option<[f64; 2]>,
    pub contour_step: Option<f64>,
}

/// How values become colours.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tone {
    #[default]
    Linear,
    Log,
    /// White at zero, blue below and red above.
    Signed,
}

impl FieldView<'_> {
    pub fn draw(&self, options: &FieldOptions) -> Result<Canvas> {
        let (window, range, step) = self.choose(options)?;
        let axis = self.axis(options.tone);
        let ramp = if options.tone == Tone::Signed { Ramp::Signed } else { Ramp::Deepening };
        let intervals = if window.size().x > 2.5 * window.size().y { 4.0 } else { 10.0 };
        let mut bar = ColourBar::smooth(Scale::new(&axis, range, intervals), ramp);
        let axes = (self.problem.unit, Some(self.problem.symmetry));
        let mut sheet = Sheet::new(window, &options.framing, axes, Some(&bar));
        let (viewport, point) = (sheet.viewport, sheet.density);

        let mut shares = Raster::new(viewport.size, f32::NAN);
        let mut lines = Vec::new();
        viewport.patches(self.mesh, |patch| {
            // Zero lies below the end of a logarithmic bar, rather than nowhere.
            let share =
                |value: f64| bar.scale.share(if axis.log && value <= 0.0 { 1e-300 } else { value });
            self.shade_patch(patch, &mut shares, |value| share(value) as f32);
            if let Some(potential) = self.contours {
                let values = patch.locals.map(|local| potential(patch.triangle, local) / step);
                for facet in Patch::FACETS {
                    contour(facet.map(|k| (patch.pixels[k], values[k])), &mut lines);
                }
            }
        });
        bar.exceeded = [
            shares.cells.iter().any(|&share| share < -0.002),
            shares.cells.iter().any(|&share| share > 1.002),
        ];

        let colours: Vec<Colour> = (0..=1000).map(|k| ramp.at(f64::from(k) / 1000.0)).collect();
        let colour = |share: f32| colours[(1000.0 * share.min(1.0) + 0.5) as usize];
        let mut raster = shares.map(|share| if share.is_nan() { WHITE } else { colour(share) });
        if options.mesh {
            raster.stroke(&viewport.edges(self.mesh, |_| true), 0.45 * point, 0.3);
        }
        raster.stroke(&lines, 0.65 * point, 0.85);
        let air: IndexVec<RegionId, bool> =
            self.problem.regions.indices().map(|region| self.problem.is_air(region)).collect();
        let outlines = viewport.outlines(self.mesh, |[a, b]| !(air[a] && air[b]));
        raster.stroke(&outlines, 1.3 * point, 1.0);

        sheet.fill(raster);
        bar.draw(&mut sheet.canvas, sheet.frame.area);
        Ok(sheet.finish(&self.title))
    }

    /// The options with every choice made as for this field, so that other frames can match it.
    pub fn fixed(&self, options: &FieldOptions) -> Result<FieldOptions> {
        let (window, range, step) = self.choose(options)?;
        let framing = Framing { window: Some(window), ..options.framing };
        Ok(FieldOptions { framing, range: Some(range), contour_step: Some(step), ..*options })
    }

    fn axis(&self, tone: Tone) -> Axis {
        Axis { log: tone == Tone::Log, ..Axis::linear(self.shade.label, self.shade.unit) }
    }

    /// The window, the colour range and the contour step.
    fn choose(&self, options: &FieldOptions) -> Result<(Bounds, [f64; 2], f64)> {
        let window = device_window(self.problem, self.mesh, &options.framing)?;
        let axis = self.axis(options.tone);
        if let Some([low, high]) = options.range
            && !(low < high && axis.admits(low) && axis.admits(high))
        {
            let kind = if axis.log { "rising, positive" } else { "rising" };
            return Err(Error::new(format!(
                "expected a {kind} colour range, found {low} to {high}"
            )));
        }
        if let (Some(range), Some(step)) = (options.range, options.contour_step) {
            return Ok((window, range, step));
        }
        let (samples, potentials) = self.survey(window, options.framing.mirror, &axis);
        let range = options.range.unwrap_or_else(|| colour_range(samples, options.tone, &axis));
        let [low, high] = Axis::default().range(potentials);
        Ok((window, range, options.contour_step.unwrap_or((high - low) / CONTOURS)))
    }

    /// From a small trial picture: the shade in each region, evenly by area, and some potentials.
    fn survey(
        &self,
        window: Bounds,
        mirror: bool,
        axis: &Axis,
    ) -> (IndexVec<RegionId, Vec<f64>>, Vec<f64>) {
        let size = (window.size() * (320.0 / window.size().max_element())).ceil();
        let mut values = Raster::new(size, (Problem::SURROUNDINGS, f64::NAN));
        let mut potentials = Vec::new();
        Viewport { window, size, mirror }.patches(self.mesh, |patch| {
            let region = self.mesh.triangles[patch.triangle].region;
            self.shade_patch(patch, &mut values, |value| (region, value));
            let seen =
                (0..6).filter(|&k| Bounds::sized(Vec2::ZERO, size).contains(patch.pixels[k]));
            potentials
                .extend(seen.filter_map(|k| Some(self.contours?(patch.triangle, patch.locals[k]))));
        });
        let mut samples = index_vec![Vec::new(); self.problem.regions.len()];
        for (region, value) in values.cells.into_iter().filter(|&(_, value)| axis.admits(value)) {
            samples[region].push(value);
        }
        (samples, potentials)
    }

    fn shade_patch<T: Copy>(
        &self,
        patch: &Patch,
        raster: &mut Raster<T>,
        content: impl Fn(f64) -> T,
    ) {
        let values = patch.locals.map(|local| (self.shade.value)(patch.triangle, local));
        for [a, b, c] in Patch::FACETS {
            let corners = [a, b, c].map(|k| patch.pixels[k]);
            raster
                .facet(corners, |[u, v, w]| content(u * values[a] + v * values[b] + w * values[c]));
        }
    }
}

/// A round range that takes in nearly all of each region, but not the peak at a singular corner.
fn colour_range(samples: IndexVec<RegionId, Vec<f64>>, tone: Tone, axis: &Axis) -> [f64; 2] {
    const LEFT_OUT: f64 = 0.005;
    let [least, most] = axis.extremes(samples.iter().flatten().copied()).unwrap_or([0.0; 2]);
    let bulk = samples.into_iter().filter(|values| !values.is_empty()).flat_map(|mut values| {
        let tail = (LEFT_OUT * values.len() as f64) as usize;
        [tail, values.len() - 1 - tail].map(|k| *values.select_nth_unstable_by(k, f64::total_cmp).1)
    });
    let [low, high] = axis.extremes(bulk).unwrap_or([0.0; 2]);
    // What is only a little beyond the bulk is no singularity.
    let slack = 0.1 * (high - low);
    let low = if low - least <= slack { least } else { low };
    let high = if most - high <= slack { most } else { high };
    let near_zero = low >= 0.0 && low < 0.1 * high;
    let uniform = high - low <= 1e-3 * high.abs();
    let [low, high] = axis.range(match tone {
        Tone::Log => return round_outward(axis.range([low.max(1e-4 * high), high])),
        Tone::Signed if low == 0.0 && high == 0.0 => [-1.0, 1.0],
        Tone::Signed => [low.min(-high), high.max(-low)],
        Tone::Linear if near_zero || uniform => [low.min(0.0), high.max(0.0)],
        Tone::Linear => [low, high],
    });
    let step = round_step((high - low) / 25.0);
    [(low / step + 1e-6).floor() * step, (high / step - 1e-6).ceil() * step]
}

/// Adds the lines across a facet on which the value is a whole number and a half. Whole numbers
/// would put one on every border where the potential is held at zero.
fn contour(mut corners: [(Vec2, f64); 3], lines: &mut Vec<Segment>) {
    // More than this would merge into a blot.
    const MOST: f64 = 16.0;
    corners.sort_by(|a, b| a.1.total_cmp(&b.1));
    let [low, middle, high] = corners;
    if !(0.0..MOST).contains(&(high.1 - low.1)) {
        return;
    }
    for k in (low.1 + 0.5).floor() as i64..(high.1 + 0.5).floor() as i64 {
        let level = k as f64 + 0.5;
        let crossing = |a: (Vec2, f64), b: (Vec2, f64)| a.0.lerp(b.0, (level - a.1) / (b.1 - a.1));
        let other = if level <= middle.1 { crossing(low, middle) } else { crossing(middle, high) };
        lines.push([crossing(low, high), other]);
    }
}
