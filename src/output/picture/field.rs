//! A field in colour, with its contours and the outlines of the parts.

use std::collections::HashMap;

use index_vec::{IndexVec, index_vec};

use super::Sampler;
use super::contour::contours;
use super::raster::{Pen, Raster};
use super::sheet::{Framing, Sheet, axis_names, device_window};
use super::tone::{self, Tone};
use super::trace::{Patch, Viewport};
use crate::diagnostic::{Error, Result};
use crate::geometry::{Bounds, Vec2};
use crate::mesh::Mesh;
use crate::output::canvas::{Canvas, Rect};
use crate::output::chart::{Axis, ColourBar, Scale};
use crate::problem::{Problem, RegionId};

/// How many contours span the window, unless their step is given.
const CONTOURS: f64 = 16.0;
/// The longer side of the trial picture from which the colours and contours are chosen, in pixels.
const TRIAL: f64 = 320.0;
const MESH: Pen = Pen { width: 0.45, opacity: 0.3 };
const CONTOUR: Pen = Pen { width: 0.65, opacity: 0.85 };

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

/// What the options may leave open.
struct Choices {
    window: Bounds,
    range: [f64; 2],
    contour_step: f64,
}

/// The two quantities at a point.
#[derive(Clone, Copy)]
struct Sample {
    shade: f64,
    potential: f64,
}

/// A sample, scaled so that single precision will do.
#[derive(Clone, Copy)]
struct Pixel {
    /// From 0 to 1 over the colour range.
    share: f32,
    /// A whole number on each contour.
    level: f32,
}

impl FieldView<'_> {
    pub fn draw(&self, options: &FieldOptions) -> Result<Canvas> {
        let Choices { window, range, contour_step } = self.choose(options)?;
        let is_flat = window.size().x > 2.5 * window.size().y;
        let scale = Scale::new(&self.axis(options.tone), range, if is_flat { 5.0 } else { 10.0 });
        let mut bar = ColourBar::smooth(scale, options.tone.ramp());
        let axes = axis_names(self.problem.symmetry);
        let mut sheet = Sheet::new(window, &options.framing, self.problem.unit, axes, Some(&bar));
        let viewport = sheet.viewport;

        let pixels = self.pixels(&viewport, bar.scale.range, contour_step);
        let mut raster = tone::paint(&pixels, |pixel| pixel.share, &mut bar);
        if options.mesh {
            raster.stroke(&viewport.edges(self.mesh, |_| true), sheet.pen(MESH));
        }
        raster.stroke(&contours(&pixels, |pixel| pixel.level), sheet.pen(CONTOUR));
        let air: IndexVec<RegionId, bool> =
            self.problem.regions.indices().map(|region| self.problem.is_air(region)).collect();
        let outlines = viewport.outlines(self.mesh, |[a, b]| !(air[a] && air[b]));
        raster.stroke(&outlines, sheet.pen(Pen::OUTLINE));

        sheet.fill(raster);
        bar.draw(&mut sheet.canvas, sheet.frame.area);
        Ok(sheet.finish(&self.title))
    }

    /// The options with every choice made as for this field, so that other frames can match it.
    pub fn fixed(&self, options: &FieldOptions) -> Result<FieldOptions> {
        let Choices { window, range, contour_step } = self.choose(options)?;
        let framing = Framing { window: Some(window), ..options.framing };
        Ok(FieldOptions {
            framing,
            range: Some(range),
            contour_step: Some(contour_step),
            ..*options
        })
    }

    fn axis(&self, tone: Tone) -> Axis {
        Axis { log: tone == Tone::Log, ..Axis::linear(self.shade.label, self.shade.unit) }
    }

    fn choose(&self, options: &FieldOptions) -> Result<Choices> {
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
        if let (Some(range), Some(contour_step)) = (options.range, options.contour_step) {
            return Ok(Choices { window, range, contour_step });
        }
        let size = (window.size() * (TRIAL / window.size().max_element())).ceil();
        let trial = Viewport { window, size, mirror: options.framing.mirror };
        let Survey { shades, potentials } = self.survey(&trial, &axis);
        let [low, high] = Axis::default().range(potentials);
        Ok(Choices {
            window,
            range: options.range.unwrap_or_else(|| options.tone.range(shades.raw, &axis)),
            contour_step: options.contour_step.unwrap_or((high - low) / CONTOURS),
        })
    }

    fn survey(&self, viewport: &Viewport, axis: &Axis) -> Survey {
        let screen = Bounds::sized(Vec2::ZERO, viewport.size);
        let mut values = Raster::new(viewport.size, (Problem::SURROUNDINGS, f64::NAN));
        let mut potentials = Vec::new();
        self.sample_patches(viewport, |patch, samples| {
            let region = self.mesh.triangles[patch.triangle].region;
            values.patch(patch, samples.map(|sample| sample.shade), |shade| (region, shade));
            let seen = (0..6).filter(|&k| screen.contains(patch.pixels[k]));
            potentials.extend(seen.map(|k| samples[k].potential));
        });
        let mut shades = index_vec![Vec::new(); self.problem.regions.len()];
        for (region, value) in values.cells.into_iter().filter(|&(_, value)| axis.admits(value)) {
            shades[region].push(value);
        }
        Survey { shades, potentials }
    }

    fn pixels(&self, viewport: &Viewport, [low, high]: [f64; 2], step: f64) -> Raster<Pixel> {
        let mut pixels = Raster::new(viewport.size, Pixel { share: f32::NAN, level: f32::NAN });
        // Levels count from one in sight, or a close view would run out of digits.
        let mut origin = None;
        let mut level = |potential: f64| {
            let steps = potential / step;
            origin = origin.or_else(|| steps.is_finite().then(|| steps.round()));
            // Without the half, a line would run along every border that is held at zero.
            steps - origin.unwrap_or(0.0) + 0.5
        };
        self.sample_patches(viewport, |patch, samples| {
            let scaled = samples.map(|Sample { shade, potential }| {
                Vec2::new((shade - low) / (high - low), level(potential))
            });
            pixels.patch(patch, scaled, |at| Pixel { share: at.x as f32, level: at.y as f32 });
        });
        pixels
    }

    /// Visits each patch with the samples at its nodes.
    fn sample_patches(&self, viewport: &Viewport, mut visit: impl FnMut(&Patch, [Sample; 6])) {
        // Evaluating the field is the main cost, and a triangle's patches share most of their nodes.
        let (mut known, mut last) = (HashMap::new(), None);
        viewport.patches(self.mesh, |patch| {
            let triangle = patch.triangle;
            if last.replace(triangle) != Some(triangle) {
                known.clear();
            }
            let samples = patch.locals.map(|local| {
                *known.entry(local.to_array().map(f64::to_bits)).or_insert_with(|| Sample {
                    shade: (self.shade.value)(triangle, local),
                    potential: self.contours.map_or(f64::NAN, |value| value(triangle, local)),
                })
            });
            visit(patch, samples);
        });
    }
}

/// What a trial picture shows.
struct Survey {
    /// Spread evenly over the area of each region.
    shades: IndexVec<RegionId, Vec<f64>>,
    potentials: Vec<f64>,
}
