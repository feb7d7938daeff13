//! Setting out a chart. Legends and the labels of events go above the frames, clear of the curves.

use super::{
    Axis, Chart, ColourBar, FOOT, Frame, Ground, Panel, Ramp, Scale, Series, Style, flank,
};
use crate::geometry::{Bounds, Vec2};
use crate::output::canvas::{Canvas, Colour, Text, WHITE, text_width};

const MARGIN: f64 = 14.0;
/// The height of a line of text.
const LINE: f64 = 18.0;
const CURVE: f64 = 1.75;
const EVENT: Colour = [104, 111, 122];
/// The length of the piece of curve in a legend.
const SAMPLE: f64 = 24.0;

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
        let range = self.range();
        let plans: Vec<Plan> = panels.iter().map(|panel| Plan::new(panel, height)).collect();
        let left = plans.iter().map(|plan| flank(&plan.y)).fold(0.0, f64::max);
        let right =
            plans.iter().flat_map(|plan| &plan.bar).map(ColourBar::room).fold(12.0, f64::max);
        let pitch = (width - MARGIN) / columns as f64;
        let size = Vec2::new((pitch - MARGIN - left - right).floor(), height);
        let x = Scale::horizontal(&self.x, range, size.x);
        let events = self.event_marks(&x, size.x);

        let mut top = if self.title.is_empty() { MARGIN } else { MARGIN + 26.0 };
        let mut frames = Vec::new();
        for (row, plans) in plans.chunks(columns).enumerate() {
            let labels = if row == 0 { lines(&events) } else { 0.0 };
            top +=
                labels + plans.iter().map(|plan| lines(&plan.legend(size.x))).fold(0.0, f64::max);
            for (column, plan) in plans.iter().enumerate() {
                let area =
                    Bounds::sized(Vec2::new(MARGIN + left + pitch * column as f64, top), size);
                frames.push((Frame { area, x: x.clone(), y: plan.y.clone() }, labels));
            }
            top += height + LINE;
        }

        let mut canvas = Canvas::new(Vec2::new(width, top - LINE + FOOT + MARGIN), 2.0);
        let all = frames.iter().map(|(frame, _)| frame.area).fold(frames[0].0.area, Bounds::union);
        canvas.title(&self.title, all, MARGIN + 7.0);
        for (k, (plan, (frame, labels))) in plans.iter().zip(&frames).enumerate() {
            plan.draw_ground(&mut canvas, frame);
            draw_events(&mut canvas, frame, &events, k < columns);
            plan.draw_series(&mut canvas, frame, *labels);
            frame.axes(&mut canvas, left, k + columns >= plans.len());
        }
        canvas
    }

    fn range(&self) -> [f64; 2] {
        let range = self.x.range(self.panels.iter().flat_map(|panel| panel.coordinates(0)));
        let series =
            self.panels.iter().filter(|panel| !panel.is_map()).flat_map(|panel| &panel.series);
        let marked = series.into_iter().any(|series| series.style == Style::Markers);
        if marked { padded(&self.x, range, 0.02) } else { range }
    }

    /// Events too close to tell apart are marked once, and a label with no room is left out.
    fn event_marks(&self, x: &Scale, width: f64) -> Vec<Entry<(f64, &str)>> {
        let mut events: Vec<(f64, &str)> =
            self.events.iter().map(|(at, label)| (*at, &**label)).collect();
        events.retain(|&(at, _)| (0.0..=1.0).contains(&x.share(at)));
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
        events.dedup_by(|a, b| a.1 == b.1 && (x.share(a.0) - x.share(b.0)) * width < 4.0);
        // Where the last label of each line ends, and what it says.
        let mut ends = [(f64::MIN, ""); 3];
        let entries = events.into_iter().map(|(at, label)| {
            let length = text_width(label, Text::SIZE).min(width);
            let start = (x.share(at) * width - length / 2.0).clamp(0.0, width - length);
            let repeats = ends.iter().any(|&(end, said)| said == label && end + 8.0 > start);
            let line = ends.iter().position(|&(end, _)| end + 8.0 <= start).filter(|_| !repeats);
            if let Some(line) = line {
                ends[line] = (start + length, label);
            }
            Entry { item: (at, line.map_or("", |_| label)), start, line: line.unwrap_or(0) }
        });
        entries.collect()
    }
}

/// Something written above a frame.
struct Entry<T> {
    item: T,
    /// From the frame's left side.
    start: f64,
    line: usize,
}

/// The height that the entries take.
fn lines<T>(entries: &[Entry<T>]) -> f64 {
    entries.iter().map(|entry| LINE * (entry.line + 1) as f64).fold(0.0, f64::max)
}

fn draw_events(canvas: &mut Canvas, frame: &Frame, events: &[Entry<(f64, &str)>], labelled: bool) {
    for &Entry { item: (x, label), start, line } in events {
        frame.curve(canvas, &frame.y.range.map(|y| [x, y]), Style::Dashed, EVENT, 0.9);
        if labelled {
            let at = frame.area.min + Vec2::new(start, -LINE * (line as f64 + 0.55));
            let text = Text { anchor: 0.0, colour: EVENT, ..Text::centred(label, at) };
            canvas.text(text.within(frame.area.size().x));
        }
    }
}

/// Widened at each end by a share of itself.
fn padded(axis: &Axis, range: [f64; 2], share: f64) -> [f64; 2] {
    let scale = Scale::new(axis, range, 1.0);
    [scale.value(-share), scale.value(1.0 + share)]
}

impl Panel {
    fn is_map(&self) -> bool {
        matches!(self.ground, Ground::Contours(_))
    }

    /// The values of x (0) or y (1) that it must show.
    fn coordinates(&self, k: usize) -> Vec<f64> {
        let family = match &self.ground {
            Ground::Contours(grid) => return [&grid.x, &grid.y][k].clone(),
            Ground::Family { curves, .. } => &curves[..],
            Ground::Blank => &[],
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
        let range = if panel.is_map() { range } else { padded(&panel.y, range, 0.05) };
        let bar = match &panel.ground {
            Ground::Blank => None,
            Ground::Family { parameter, curves } => {
                let range = parameter.range(curves.iter().map(|&(value, _)| value));
                Some(ColourBar::smooth(Scale::vertical(parameter, range, height), Ramp::Lines))
            }
            Ground::Contours(grid) => Some(grid.colour_bar(height)),
        };
        Self { panel, y: Scale::vertical(&panel.y, range, height), bar }
    }

    fn series(&self) -> impl Iterator<Item = (&'a Series, Colour)> {
        // Blue would be lost among the colours of a ramp.
        let colours = COLOURS.into_iter().cycle().skip(usize::from(self.bar.is_some()));
        self.panel.series.iter().zip(colours)
    }

    fn legend(&self, width: f64) -> Vec<Entry<(&'a Series, Colour)>> {
        let (mut end, mut line) = (0.0, 0);
        let entries = self.series().filter(|(series, _)| !series.label.is_empty()).map(|item| {
            let length = SAMPLE + 6.0 + text_width(&item.0.label, Text::SIZE);
            if end > 0.0 && end + length > width {
                (end, line) = (0.0, line + 1);
            }
            let start = end;
            end += length + 18.0;
            Entry { item, start, line }
        });
        entries.collect()
    }

    fn draw_ground(&self, canvas: &mut Canvas, frame: &Frame) {
        frame.grid(canvas);
        let Some(bar) = &self.bar else { return };
        bar.draw(canvas, frame.area);
        match &self.panel.ground {
            Ground::Family { curves, .. } => {
                for (value, points) in curves {
                    frame.curve(canvas, points, Style::Line, bar.colour(*value), 1.4);
                }
            }
            Ground::Contours(grid) => grid.draw(canvas, frame, bar),
            Ground::Blank => {}
        }
    }

    /// The series, and their legend, which leaves `clearance` above the frame.
    fn draw_series(&self, canvas: &mut Canvas, frame: &Frame, clearance: f64) {
        for (series, colour) in self.series() {
            if self.bar.is_some() {
                let casing =
                    if series.style == Style::Markers { Style::Markers } else { Style::Line };
                frame.curve(canvas, &series.points, casing, WHITE, CURVE + 2.0);
            }
            frame.curve(canvas, &series.points, series.style, colour, CURVE);
        }
        let width = frame.area.size().x;
        let legend = self.legend(width);
        let corner = frame.area.min - Vec2::Y * (clearance + lines(&legend) + 2.0);
        let unit = Scale::new(&Axis::default(), [0.0, 1.0], 1.0);
        for Entry { item: (series, colour), start, line } in legend {
            let area = Bounds::sized(
                corner + Vec2::new(start, LINE * line as f64),
                Vec2::new(SAMPLE, LINE),
            );
            let sample: &[[f64; 2]] = if series.style == Style::Markers {
                &[[0.5, 0.5]]
            } else {
                &[[0.0, 0.5], [1.0, 0.5]]
            };
            Frame { area, x: unit.clone(), y: unit.clone() }.curve(
                canvas,
                sample,
                series.style,
                colour,
                CURVE,
            );
            let text = Text::centred(&series.label, area.centre().with_x(area.max.x + 6.0));
            canvas.text(Text { anchor: 0.0, ..text }.within(width - SAMPLE));
        }
    }
}
