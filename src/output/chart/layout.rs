//! Setting out a chart's panels, and drawing them.

use super::legend::{CURVE, EventMarks, LINE, Legend};
use super::{
    Axis, Background, Chart, ColourBar, FOOT, Frame, Labelled, Panel, Ramp, Scale, Series, Style,
    scale_width,
};
use crate::geometry::{Bounds, Vec2};
use crate::output::canvas::{Canvas, Colour, Rect, WHITE};

const MARGIN: f64 = 14.0;
/// The height that a title takes.
const TITLE: f64 = 26.0;
/// Pixels to the point.
const DENSITY: f64 = 2.0;
/// The share of its range that is added at each end of x, if the data would touch the frame.
const X_PADDING: f64 = 0.02;
const Y_PADDING: f64 = 0.05;

/// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS: [Colour; 7] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [0, 0, 0],
];

impl Chart {
    pub fn draw(&self) -> Canvas {
        let blank = [Panel::new(Axis::default())];
        let panels = if self.panels.is_empty() { &blank } else { &self.panels[..] };
        let (columns, width, height) = match panels.len() {
            1 => (1, 720.0, 380.0),
            2 | 3 => (1, 720.0, 210.0),
            _ => (2, 960.0, 160.0),
        };

        let plans: Vec<Plan> = panels.iter().map(|panel| Plan::new(panel, height)).collect();
        let left = plans.iter().map(|plan| scale_width(&plan.y)).fold(0.0, f64::max);
        // With no bar, the last label of x still overhangs the frame.
        let right =
            plans.iter().flat_map(|plan| &plan.bar).map(ColourBar::room).fold(12.0, f64::max);
        let pitch = (width - MARGIN) / columns as f64;
        let size = Vec2::new((pitch - MARGIN - left - right).floor(), height);
        let x = Scale::horizontal(&self.x, self.range(), size.x);
        let events = EventMarks::new(&self.events, &x, size.x);

        let mut top = MARGIN + events.height() + if self.title.is_empty() { 0.0 } else { TITLE };
        let mut areas = Vec::new();
        for row in plans.chunks(columns) {
            top += row.iter().map(|plan| plan.legend(size.x).height()).fold(0.0, f64::max);
            let corner = |column: usize| Vec2::new(MARGIN + left + pitch * column as f64, top);
            areas.extend((0..row.len()).map(|column| Bounds::sized(corner(column), size)));
            top += height + LINE;
        }

        let mut canvas = Canvas::new(Vec2::new(width, top - LINE + FOOT + MARGIN), DENSITY);
        let all = areas.iter().copied().fold(Bounds::EMPTY, Bounds::union);
        canvas.title(&self.title, all, MARGIN + 7.0);
        for (k, (plan, area)) in plans.iter().zip(areas).enumerate() {
            let frame = Frame { area, x: x.clone(), y: plan.y.clone() };
            let (is_highest, is_lowest) = (k < columns, k + columns >= plans.len());
            plan.draw_background(&mut canvas, &frame);
            events.draw_lines(&mut canvas, &frame);
            if is_highest {
                events.draw_labels(&mut canvas, area);
            }
            plan.draw_series(&mut canvas, &frame);
            let clearance = if is_highest { events.height() } else { 0.0 };
            plan.legend(size.x).draw(&mut canvas, area, clearance);
            frame.axes(&mut canvas, left, if is_lowest { Labelled::Both } else { Labelled::OnlyY });
        }
        canvas
    }

    /// Of x.
    fn range(&self) -> [f64; 2] {
        let range = self.x.range(self.panels.iter().flat_map(|panel| panel.coordinates(0)));
        let pads = self.panels.iter().any(Panel::needs_x_padding);
        if pads { padded(&self.x, range, X_PADDING) } else { range }
    }
}

/// Widened at each end by a share of itself.
fn padded(axis: &Axis, range: [f64; 2], share: f64) -> [f64; 2] {
    let scale = Scale::new(axis, range, 1.0);
    [scale.value(-share), scale.value(1.0 + share)]
}

impl Panel {
    /// Whether the frame would hide markers, or a path along the border of contours, such as a
    /// transient's at a stop.
    fn needs_x_padding(&self) -> bool {
        match self.background {
            Background::Contours(_) => !self.series.is_empty(),
            _ => self.series.iter().any(|series| series.style.has_markers()),
        }
    }

    /// The values of x (0) or y (1) that it must show.
    fn coordinates(&self, k: usize) -> Vec<f64> {
        let family = match &self.background {
            Background::Contours(grid) => return [&grid.x, &grid.y][k].clone(),
            Background::Family { curves, .. } => &curves[..],
            Background::Blank => &[],
        };
        let series = self.series.iter().map(|series| &series.points);
        series
            .chain(family.iter().map(|(_, points)| points))
            .flatten()
            .map(|point| point[k])
            .collect()
    }
}

/// A panel with its scales chosen.
struct Plan<'a> {
    panel: &'a Panel,
    y: Scale,
    bar: Option<ColourBar>,
}

impl<'a> Plan<'a> {
    fn new(panel: &'a Panel, height: f64) -> Self {
        let range = panel.y.range(panel.coordinates(1));
        let range = match panel.background {
            Background::Contours(_) if panel.series.is_empty() => range,
            _ => padded(&panel.y, range, Y_PADDING),
        };
        let bar = match &panel.background {
            Background::Blank => None,
            Background::Family { parameter, curves } => {
                let values: Vec<f64> = curves.iter().map(|&(value, _)| value).collect();
                Some(ColourBar::smooth(Scale::marking(parameter, &values, height), Ramp::Lines))
            }
            Background::Contours(grid) => Some(grid.colour_bar(height)),
        };
        Self { panel, y: Scale::vertical(&panel.y, range, height), bar }
    }

    fn series(&self) -> impl Iterator<Item = (&'a Series, Colour)> {
        // Blue would be lost among the colours of a ramp.
        let colours = COLOURS.into_iter().cycle().skip(usize::from(self.bar.is_some()));
        self.panel.series.iter().zip(colours)
    }

    fn legend(&self, width: f64) -> Legend<'a> {
        Legend::new(self.series(), width)
    }

    fn draw_background(&self, canvas: &mut Canvas, frame: &Frame) {
        frame.grid(canvas);
        let Some(bar) = &self.bar else { return };
        bar.draw(canvas, frame.area);
        match &self.panel.background {
            Background::Family { curves, .. } => {
                for (value, points) in curves {
                    frame.curve(canvas, points, Style::Line, bar.colour(*value), 1.4);
                }
            }
            Background::Contours(grid) => grid.draw(canvas, frame, bar),
            Background::Blank => {}
        }
    }

    fn draw_series(&self, canvas: &mut Canvas, frame: &Frame) {
        for (series, colour) in self.series() {
            // A white casing sets it off from a coloured background.
            if self.bar.is_some() {
                let style = if series.style == Style::Dashed { Style::Line } else { series.style };
                frame.curve(canvas, &series.points, style, WHITE, CURVE + 2.0);
            }
            frame.curve(canvas, &series.points, series.style, colour, CURVE);
        }
    }
}
