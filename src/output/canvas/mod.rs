//! A finished drawing that can be saved as PNG or SVG. Charts and field pictures both end as one.
//!
//! Lengths are in points, the pixels of an ordinary screen, and y runs down.

mod animation;
mod backend;
mod font;
mod raster;
mod rect;
mod svg;

use std::f64::consts::TAU;
use std::path::Path;

use tiny_skia::Pixmap;

pub use animation::gif;
pub use backend::{Backend, subpoints};
pub use font::text_width;
pub use rect::Rect;

use super::{file, markup};
use crate::diagnostic::{Error, Result};
use crate::geometry::{Bounds, Vec2};

/// Red, green and blue.
pub type Colour = [u8; 3];

pub const WHITE: Colour = [255; 3];
/// The colour of text and axes.
pub const INK: Colour = [28, 32, 38];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Png,
    Svg,
}

impl Format {
    /// The format that a file's extension asks for. A name without one, such as a device's, is PNG.
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            Some("png") | None => Ok(Self::Png),
            Some("svg") => Ok(Self::Svg),
            Some(_) => Err(Error::new(format!(
                "expected a picture's name to end in `.png` or `.svg`, found `{}`",
                path.display()
            ))),
        }
    }
}

#[derive(Clone)]
pub struct Canvas {
    size: Vec2,
    /// Pixels to the point, in a PNG.
    density: f64,
    marks: Vec<Mark>,
}

#[derive(Clone)]
enum Mark {
    Line {
        points: Vec<Vec2>,
        colour: Colour,
        width: f64,
    },
    /// What the loops enclose an odd number of times.
    Area {
        loops: Vec<Vec<Vec2>>,
        colour: Colour,
    },
    Text(Text),
    Image {
        pixels: Pixmap,
        place: Bounds,
    },
}

/// One line of text.
#[derive(Clone)]
pub struct Text {
    pub content: String,
    /// A point halfway up its capitals.
    pub at: Vec2,
    /// How far along the text that point lies, from 0 to 1.
    pub anchor: f64,
    pub size: f64,
    pub colour: Colour,
    /// Whether it reads from bottom to top.
    pub upright: bool,
}

impl Text {
    /// The size of ticks' labels, legends and names.
    pub const SIZE: f64 = 12.0;
    pub const CAPTION_SIZE: f64 = 13.0;
    const TITLE_SIZE: f64 = 15.0;

    pub fn centred(content: &str, at: Vec2) -> Self {
        let content = markup::plain(content);
        Self { content, at, anchor: 0.5, size: Self::SIZE, colour: INK, upright: false }
    }

    pub fn width(&self) -> f64 {
        text_width(&self.content, self.size)
    }

    /// Made a little smaller, and then cut short, until it is no wider than `room`.
    pub fn within(mut self, room: f64) -> Self {
        self.size *= (room / self.width()).clamp(0.8, 1.0);
        if self.width() > room + 0.5 {
            let mut used = text_width("…", self.size);
            let fits = |letter: &char| {
                used += text_width(&letter.to_string(), self.size);
                used <= room
            };
            self.content = self.content.chars().take_while(fits).chain(['…']).collect();
        }
        self
    }
}

impl Canvas {
    pub(super) fn new(size: Vec2, density: f64) -> Self {
        Self { size, density, marks: Vec::new() }
    }

    /// Its width in points.
    pub fn width(&self) -> f64 {
        self.size.x
    }

    pub fn render(&self, format: Format) -> Vec<u8> {
        match format {
            Format::Png => raster::png(&self.pixels()),
            Format::Svg => self.svg().into_bytes(),
        }
    }

    /// Writes it in the format that the extension names.
    pub fn save(&self, path: &Path) -> Result<()> {
        file::write(path, self.render(Format::of(path)?))
    }

    pub(super) fn line(
        &mut self,
        points: impl IntoIterator<Item = Vec2>,
        colour: Colour,
        width: f64,
    ) {
        self.marks.push(Mark::Line { points: thinned(points), colour, width });
    }

    pub(super) fn area(&mut self, loops: Vec<Vec<Vec2>>, colour: Colour) {
        self.marks.push(Mark::Area { loops: loops.into_iter().map(thinned).collect(), colour });
    }

    pub(super) fn text(&mut self, text: Text) {
        self.marks.push(Mark::Text(text));
    }

    pub(super) fn image(&mut self, pixels: Pixmap, place: Bounds) {
        self.marks.push(Mark::Image { pixels, place });
    }

    /// Writes a title, centred above `area` as far as the canvas allows.
    pub(super) fn title(&mut self, title: &str, area: Bounds, y: f64) {
        const MARGIN: f64 = 8.0;
        let text = Text { size: Text::TITLE_SIZE, ..Text::centred(title, Vec2::ZERO) };
        let text = text.within(self.size.x - 2.0 * MARGIN);
        let half = text.width() / 2.0 + MARGIN;
        let x = area.centre().x.min(self.size.x - half).max(half);
        self.text(Text { at: Vec2::new(x, y), ..text });
    }
}

/// A share of the way from one colour to another.
pub fn blend(from: Colour, to: Colour, share: f64) -> Colour {
    [0, 1, 2].map(|k| (f64::from(from[k]) * (1.0 - share) + f64::from(to[k]) * share + 0.5) as u8)
}

/// A closed polygon that passes for a circle.
pub fn circle(centre: Vec2, radius: f64) -> Vec<Vec2> {
    let sides = (8.0 * radius.sqrt()).ceil();
    let corner = |k| centre + radius * Vec2::from_angle(TAU * f64::from(k) / sides);
    (0..=sides as u32).map(corner).collect()
}

/// Without the points that lie too close to the one before to be seen.
fn thinned(points: impl IntoIterator<Item = Vec2>) -> Vec<Vec2> {
    let mut points: Vec<Vec2> = points.into_iter().collect();
    let last = points.last().copied();
    points.dedup_by(|point, kept| point.distance_squared(*kept) < 0.25);
    points.extend(last.filter(|last| points.len() == 1 || points.last() != Some(last)));
    points
}
