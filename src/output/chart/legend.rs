//! What is written above a frame, clear of its curves: the legend, and the labels of events.

use super::frame::Frame;
use super::scale::{Axis, Scale};
use super::{Series, Style};
use crate::geometry::{Bounds, Vec2};
use crate::output::canvas::{Canvas, Colour, Rect, Text, text_width};

/// The height of a line of text.
pub const LINE: f64 = 18.0;
/// The width of a series' curve.
pub const CURVE: f64 = 1.75;
/// The length of the piece of curve in a legend, and the gap between that and its label.
const SAMPLE: f64 = 24.0;
const SAMPLE_GAP: f64 = 6.0;
/// The least gap between neighbours in a legend, and between the labels of events.
const ENTRY_GAP: f64 = 18.0;
const EVENT_GAP: f64 = 8.0;
/// Like events that are closer than this are marked once.
const EVENT_RESOLUTION: f64 = 4.0;
const EVENT_LINES: usize = 3;
const EVENT: Colour = [104, 111, 122];

/// Where a label begins.
#[derive(Clone, Copy)]
struct Slot {
    /// From the frame's left side.
    start: f64,
    line: usize,
}

fn height(slots: impl Iterator<Item = Slot>) -> f64 {
    slots.map(|slot| LINE * (slot.line + 1) as f64).fold(0.0, f64::max)
}

/// The series that have labels, set in lines from the top down.
pub struct Legend<'a>(Vec<(&'a Series, Colour, Slot)>);

impl<'a> Legend<'a> {
    pub fn new(series: impl Iterator<Item = (&'a Series, Colour)>, width: f64) -> Self {
        let (mut entries, mut slot) = (Vec::new(), Slot { start: 0.0, line: 0 });
        for (series, colour) in series.filter(|(series, _)| !series.label.is_empty()) {
            let length = SAMPLE + SAMPLE_GAP + text_width(&series.label, Text::SIZE);
            if slot.start > 0.0 && slot.start + length > width {
                slot = Slot { start: 0.0, line: slot.line + 1 };
            }
            entries.push((series, colour, slot));
            slot.start += length + ENTRY_GAP;
        }
        Self(entries)
    }

    pub fn height(&self) -> f64 {
        height(self.0.iter().map(|&(.., slot)| slot))
    }

    /// Leaves `clearance` above the frame.
    pub fn draw(&self, canvas: &mut Canvas, frame: Bounds, clearance: f64) {
        let corner = frame.min - Vec2::Y * (clearance + self.height() + 2.0);
        let unit = Scale::new(&Axis::default(), [0.0, 1.0], 1.0);
        for &(series, colour, Slot { start, line }) in &self.0 {
            let offset = Vec2::new(start, LINE * line as f64);
            let area = Bounds::sized(corner + offset, Vec2::new(SAMPLE, LINE));
            let sample = Frame { area, x: unit.clone(), y: unit.clone() };
            if series.style != Style::Markers {
                let style = if series.style == Style::Dashed { Style::Dashed } else { Style::Line };
                sample.curve(canvas, &[[0.0, 0.5], [1.0, 0.5]], style, colour, CURVE);
            }
            if series.style.has_markers() {
                sample.curve(canvas, &[[0.5, 0.5]], series.style, colour, CURVE);
            }
            let text = Text::centred(&series.label, area.centre().with_x(area.max.x + SAMPLE_GAP));
            canvas.text(Text { anchor: 0.0, ..text }.within(frame.size().x - SAMPLE));
        }
    }
}

/// A value of x that is marked across all the panels.
#[derive(Clone, Debug)]
pub struct Event {
    pub x: f64,
    pub label: String,
}

/// Events with their labels set in lines from the frame up. One with no room has no slot.
pub struct EventMarks<'a>(Vec<(&'a Event, Option<Slot>)>);

impl<'a> EventMarks<'a> {
    pub fn new(events: &'a [Event], scale: &Scale, width: f64) -> Self {
        let place = |event: &Event| scale.share(event.x) * width;
        let mut events =
            Vec::from_iter(events.iter().filter(|event| (0.0..=width).contains(&place(event))));
        events.sort_by(|a, b| a.x.total_cmp(&b.x));
        events.dedup_by(|a, b| a.label == b.label && place(a) - place(b) < EVENT_RESOLUTION);

        // Where each line has room from, and what its last label says.
        let mut lines = [(f64::MIN, ""); EVENT_LINES];
        let mut marks = Vec::new();
        for event in events {
            let length = text_width(&event.label, Text::SIZE).min(width);
            let start = (place(event) - length / 2.0).clamp(0.0, width - length);
            let repeats = lines.iter().any(|&(free, said)| said == event.label && free > start);
            let line = lines.iter().position(|&(free, _)| free <= start).filter(|_| !repeats);
            if let Some(line) = line {
                lines[line] = (start + length + EVENT_GAP, &event.label);
            }
            marks.push((event, line.map(|line| Slot { start, line })));
        }
        Self(marks)
    }

    /// Of the labels.
    pub fn height(&self) -> f64 {
        height(self.0.iter().filter_map(|&(_, slot)| slot))
    }

    pub fn draw_lines(&self, canvas: &mut Canvas, frame: &Frame) {
        for (event, _) in &self.0 {
            frame.curve(canvas, &frame.y.range.map(|y| [event.x, y]), Style::Dashed, EVENT, 0.9);
        }
    }

    pub fn draw_labels(&self, canvas: &mut Canvas, frame: Bounds) {
        for &(event, slot) in &self.0 {
            let Some(Slot { start, line }) = slot else { continue };
            let at = frame.min + Vec2::new(start, -LINE * (line as f64 + 0.55));
            let text = Text { anchor: 0.0, colour: EVENT, ..Text::centred(&event.label, at) };
            canvas.text(text.within(frame.size().x));
        }
    }
}
