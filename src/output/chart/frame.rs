//! A pair of scales on a canvas, and what plotters draws between them.

use plotters::coord::cartesian::Cartesian2d;
use plotters::prelude::*;

use super::Style;
use super::scale::Scale;
use crate::geometry::{Bounds, Vec2};
use crate::output::canvas::{Backend, Canvas, Colour, INK, Rect, Text, subpoints};

/// The length of a tick.
pub const TICK: f64 = 4.0;
/// The room below a frame for its ticks, labels and caption.
pub const FOOT: f64 = 42.0;
/// The width of the frame's own line.
pub const RULE: f64 = 1.0;

const MAJOR_GRID: Colour = [221, 224, 229];
const MINOR_GRID: Colour = [238, 240, 243];

const INFALLIBLE: &str = "a canvas takes every mark";

pub struct Frame {
    pub area: Bounds,
    pub x: Scale,
    pub y: Scale,
}

/// Which of a frame's axes have labels. Frames above others share the lowest's x.
#[derive(Clone, Copy, PartialEq)]
pub enum Labelled {
    Both,
    OnlyY,
}

type Context<'a> = ChartContext<'a, Backend<'a>, Cartesian2d<Scale, Scale>>;

/// The room beside a frame for the ticks, labels and caption of a vertical scale.
pub fn scale_width(scale: &Scale) -> f64 {
    (scale.label_width() + 2.0 * TICK + 22.0).ceil()
}

impl Frame {
    pub fn place(&self, [x, y]: [f64; 2]) -> Vec2 {
        self.area.min + self.area.size() * Vec2::new(self.x.share(x), 1.0 - self.y.share(y))
    }

    fn value(&self, place: Vec2) -> (f64, f64) {
        let share = (place - self.area.min) / self.area.size();
        (self.x.value(share.x), self.y.value(1.0 - share.y))
    }

    /// With room for labels to the left and below.
    fn context<'a>(&self, canvas: &'a mut Canvas, left: f64, foot: f64) -> Context<'a> {
        let corner = (subpoints(self.area.min.x - left), subpoints(self.area.min.y));
        let size = (subpoints(self.area.size().x + left), subpoints(self.area.size().y + foot));
        ChartBuilder::on(&Backend(canvas).into_drawing_area().shrink(corner, size))
            .y_label_area_size(subpoints(left))
            .x_label_area_size(subpoints(foot))
            .build_cartesian_2d(self.x.clone(), self.y.clone())
            .expect(INFALLIBLE)
    }

    pub fn grid(&self, canvas: &mut Canvas) {
        self.context(canvas, 0.0, 0.0)
            .configure_mesh()
            .bold_line_style(pen(MAJOR_GRID, 0.75))
            .light_line_style(pen(MINOR_GRID, 0.75))
            .draw()
            .expect(INFALLIBLE);
    }

    /// The border, ticks, labels and captions. The caption of y stands `left` from the frame.
    pub fn axes(&self, canvas: &mut Canvas, left: f64, labelled: Labelled) {
        let label_x = labelled == Labelled::Both;
        let font = ("sans-serif", subpoints(Text::SIZE)).into_font().color(&rgb(INK));
        self.context(canvas, left, if label_x { FOOT } else { 0.0 })
            .configure_mesh()
            .disable_mesh()
            .set_all_tick_mark_size(subpoints(TICK))
            .axis_style(pen(INK, RULE))
            .label_style(font)
            .draw()
            .expect(INFALLIBLE);
        canvas.line(self.area.outline(), INK, RULE);
        let (centre, size) = (self.area.centre(), self.area.size());
        let caption = |scale: &Scale, at| Text {
            size: Text::CAPTION_SIZE,
            ..Text::centred(&scale.caption, at)
        };
        let beside = caption(&self.y, centre.with_x(self.area.min.x - left + 7.0));
        canvas.text(Text { upright: true, ..beside.within(size.y + 16.0) });
        if label_x {
            let below = caption(&self.x, centre.with_y(self.area.max.y + FOOT - 7.0));
            canvas.text(below.within(size.x + 40.0));
        }
    }

    /// A curve, broken where it has no value or leaves the frame.
    pub fn curve(
        &self,
        canvas: &mut Canvas,
        points: &[[f64; 2]],
        style: Style,
        colour: Colour,
        width: f64,
    ) {
        let places: Vec<Vec2> = points.iter().map(|&point| self.place(point)).collect();
        let bounds = self.area.grown(0.01);
        let mut context = self.context(canvas, 0.0, 0.0);
        let pen = pen(colour, width);
        // A line would not show a point that has no neighbour.
        let marked = |k: usize| {
            let joined = |k: usize| places.get(k).is_some_and(|place| place.is_finite());
            style.has_markers() || !(joined(k.wrapping_sub(1)) || joined(k + 1))
        };
        let dots = (0..places.len()).filter(|&k| marked(k) && bounds.contains(places[k]));
        let radius = subpoints(width + if style == Style::MarkedLine { 0.75 } else { 1.5 });
        let dot = |k: usize| Circle::new(self.value(places[k]), radius, pen.filled());
        context.draw_series(dots.map(dot)).expect(INFALLIBLE);
        for run in runs(&places, bounds) {
            let values = run.into_iter().map(|place| self.value(place));
            match style {
                Style::Line | Style::MarkedLine => {
                    context.draw_series(LineSeries::new(values, pen))
                }
                Style::Dashed => {
                    let (dash, gap) = (subpoints(5.0), subpoints(3.0 + width));
                    context.draw_series(DashedLineSeries::new(values, dash, gap, pen))
                }
                Style::Markers => break,
            }
            .expect(INFALLIBLE);
        }
    }
}

/// The unbroken stretches of a line that lie within `bounds`.
fn runs(places: &[Vec2], bounds: Bounds) -> Vec<Vec<Vec2>> {
    let mut runs: Vec<Vec<Vec2>> = Vec::new();
    for [from, to] in places.array_windows().filter_map(|&segment| bounds.clip(segment)) {
        match runs.last_mut() {
            Some(run) if run.last() == Some(&from) => run.push(to),
            _ => runs.push(vec![from, to]),
        }
    }
    runs
}

fn rgb([red, green, blue]: Colour) -> RGBColor {
    RGBColor(red, green, blue)
}

fn pen(colour: Colour, width: f64) -> ShapeStyle {
    rgb(colour).stroke_width(subpoints(width))
}
