//! A canvas as anti-aliased pixels.

use tiny_skia::{
    Color, FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, Transform,
};

use super::{Canvas, Colour, Mark, Text, font};
use crate::geometry::Vec2;

impl Canvas {
    pub(in crate::output) fn pixels(&self) -> Pixmap {
        let size = (self.size * self.density).round();
        let mut pixels = Pixmap::new(size.x as u32, size.y as u32).expect("a canvas has some area");
        pixels.fill(Color::WHITE);
        for mark in &self.marks {
            mark.paint(&mut pixels, self.density);
        }
        pixels
    }
}

impl Mark {
    fn paint(&self, pixels: &mut Pixmap, density: f64) {
        let scale = Transform::from_scale(density as f32, density as f32);
        match self {
            Self::Line { points, colour, width } => {
                let (line_cap, line_join) = (LineCap::Round, LineJoin::Round);
                let stroke =
                    Stroke { width: *width as f32, line_cap, line_join, ..Stroke::default() };
                // The time to fill a path grows as the square of the edges that cross a row.
                const RUN: usize = 256;
                let runs = (0..points.len())
                    .step_by(RUN)
                    .map(|k| &points[k..points.len().min(k + RUN + 1)]);
                for path in runs.filter_map(|run| path([run])) {
                    pixels.stroke_path(&path, &paint(*colour), &stroke, scale, None);
                }
            }
            Self::Area { loops, colour } => {
                if let Some(path) = path(loops.iter().map(Vec::as_slice)) {
                    pixels.fill_path(&path, &paint(*colour), FillRule::EvenOdd, scale, None);
                }
            }
            Self::Text(text) => {
                if let Some(path) = font::outline(&text.content) {
                    let place = scale.pre_concat(placement(text));
                    pixels.fill_path(&path, &paint(text.colour), FillRule::Winding, place, None);
                }
            }
            Self::Image { pixels: image, place } => {
                paste(image, pixels, (place.min * density).round());
            }
        }
    }
}

/// Copies row by row, which is far quicker than to draw the image as a pattern.
fn paste(image: &Pixmap, onto: &mut Pixmap, corner: Vec2) {
    let width = onto.width() as usize;
    let rows = onto.pixels_mut().chunks_exact_mut(width).skip(corner.y as usize);
    for (row, source) in rows.zip(image.pixels().chunks_exact(image.width() as usize)) {
        for (pixel, colour) in row.iter_mut().skip(corner.x as usize).zip(source) {
            *pixel = *colour;
        }
    }
}

/// From the font's units to the canvas.
fn placement(text: &Text) -> Transform {
    let scale = text.size as f32 / font::UNITS;
    let start = Vec2::new(-text.anchor * text.width(), font::CAPITAL * text.size / 2.0);
    Transform::from_translate(text.at.x as f32, text.at.y as f32)
        .pre_rotate(if text.upright { -90.0 } else { 0.0 })
        .pre_translate(start.x as f32, start.y as f32)
        .pre_scale(scale, -scale)
}

fn path<'a>(lines: impl IntoIterator<Item = &'a [Vec2]>) -> Option<Path> {
    let mut path = PathBuilder::new();
    for (first, rest) in lines.into_iter().filter_map(<[Vec2]>::split_first) {
        path.move_to(first.x as f32, first.y as f32);
        rest.iter().for_each(|point| path.line_to(point.x as f32, point.y as f32));
    }
    path.finish()
}

fn paint([red, green, blue]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

pub fn colours(pixels: &Pixmap) -> impl Iterator<Item = Colour> {
    pixels.data().as_chunks().0.iter().map(|&[red, green, blue, _]| [red, green, blue])
}

pub fn png(pixels: &Pixmap) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixels.width(), pixels.height());
    encoder.set_color(png::ColorType::Rgb);
    // Higher levels take longer than to draw the picture, and save little.
    encoder.set_deflate_compression(png::DeflateCompression::Level(1));
    encoder.set_filter(png::Filter::Up);
    let colours: Vec<Colour> = colours(pixels).collect();
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(colours.as_flattened()))
        .expect("the sizes agree, and memory takes every write");
    bytes
}
