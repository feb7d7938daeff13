//! Painting facets and anti-aliased lines, pixel by pixel.
//!
//! A field has tens of thousands of each, too many to treat as paths.

use std::ops::{Add, Mul};

use tiny_skia::{ColorU8, Pixmap};

use super::trace::{Patch, Segment};
use crate::geometry::{Bounds, Vec2};
use crate::output::canvas::{Colour, Rect, blend};

/// How a black line is drawn.
#[derive(Clone, Copy)]
pub struct Pen {
    pub width: f64,
    pub opacity: f64,
}

impl Pen {
    /// For the outlines of the parts.
    pub const OUTLINE: Self = Self { width: 1.3, opacity: 1.0 };
}

/// Something for each pixel, row by row.
#[derive(Clone)]
pub struct Raster<T = Colour> {
    pub width: usize,
    pub height: usize,
    pub cells: Vec<T>,
}

impl<T: Copy> Raster<T> {
    pub fn new(size: Vec2, blank: T) -> Self {
        let (width, height) = (size.x as usize, size.y as usize);
        Self { width, height, cells: vec![blank; width * height] }
    }

    pub fn at(&self, pixel: Vec2) -> Option<T> {
        let (x, y) = (pixel.x as usize, pixel.y as usize);
        let inside = pixel.min_element() >= 0.0 && x < self.width && y < self.height;
        inside.then(|| self.cells[y * self.width + x])
    }

    pub fn map<U>(&self, change: impl FnMut(T) -> U) -> Raster<U> {
        let cells = self.cells.iter().copied().map(change).collect();
        Raster { width: self.width, height: self.height, cells }
    }

    /// Visits the pixels whose centres lie within `bounds`.
    fn each(&mut self, bounds: Bounds, mut visit: impl FnMut(Vec2, &mut T)) {
        let span = |k: usize, count: usize| {
            let [first, end] =
                [bounds.min[k], bounds.max[k]].map(|side| ((side + 0.5) as usize).min(count));
            first..end
        };
        let columns = span(0, self.width);
        for y in span(1, self.height) {
            for (x, cell) in columns.clone().zip(&mut self.cells[y * self.width + columns.start..])
            {
                visit(Vec2::new(x as f64, y as f64) + 0.5, cell);
            }
        }
    }

    /// Sets each pixel of a patch from a value that is linear between those at its nodes.
    pub fn patch<V>(&mut self, patch: &Patch, values: [V; 6], content: impl Fn(V) -> T)
    where
        V: Copy + Add<Output = V> + Mul<f64, Output = V>,
    {
        // Curved neighbours that are split differently leave hairline cracks, unless they overlap.
        // Any more overlap than that would make the contours waver.
        let overlap = (0.01 + patch.bowing / 2.0).min(0.2);
        for facet in Patch::FACETS {
            let [a, b, c] = facet.map(|k| values[k]);
            let corners = facet.map(|k| patch.pixels[k]);
            self.facet(corners, overlap, |[u, v, w]| content(a * u + b * v + c * w));
        }
    }

    /// Sets each pixel of a triangle, and within `overlap` of it, from the weights of its corners.
    fn facet(&mut self, [a, b, c]: [Vec2; 3], overlap: f64, content: impl Fn([f64; 3]) -> T) {
        let area = (b - a).perp_dot(c - a);
        if area.abs() < 1e-6 {
            return;
        }
        let gradients = [c - b, a - c, b - a].map(|side| side.perp() / area);
        let least = gradients.map(|gradient| -overlap * gradient.length());
        let bounds = Bounds { min: a.min(b).min(c), max: a.max(b).max(c) };
        self.each(bounds.grown(overlap), |pixel, cell| {
            let (v, w) = (gradients[1].dot(pixel - a), gradients[2].dot(pixel - a));
            let u = 1.0 - v - w;
            if u >= 0.0 && v >= 0.0 && w >= 0.0 {
                *cell = content([u, v, w]);
            } else if u >= least[0] && v >= least[1] && w >= least[2] {
                let (u, v, w) = (u.max(0.0), v.max(0.0), w.max(0.0));
                let scale = (u + v + w).recip();
                *cell = content([u * scale, v * scale, w * scale]);
            }
        });
    }
}

impl Raster {
    pub fn stroke(&mut self, segments: &[Segment], Pen { width, opacity }: Pen) {
        // A long slanting piece would have many pixels within its bounds that it does not touch.
        const LONGEST_PIECE: f64 = 8.0;
        let size = Vec2::new(self.width as f64, self.height as f64);
        let reach = width.max(1.0) / 2.0 + 0.5;
        let screen = Bounds::sized(Vec2::ZERO, size).grown(reach);
        // Each pixel keeps the most that any segment covers of it, so that joints do not show.
        let mut cover = Raster::new(size, 0_u8);
        for [from, to] in segments.iter().filter_map(|&segment| screen.clip(segment)) {
            let pieces = (from.distance(to) / LONGEST_PIECE).floor() + 1.0;
            let step = (to - from) / pieces;
            let along = step / step.length_squared().max(1e-12);
            for start in (0..pieces as u32).map(|k| from + f64::from(k) * step) {
                cover.each(Bounds::spanning(start, start + step).grown(reach), |pixel, cell| {
                    let nearest = start + (pixel - start).dot(along).clamp(0.0, 1.0) * step;
                    *cell = (*cell).max((255.0 * (reach - pixel.distance(nearest))) as u8);
                });
            }
        }
        let strength = opacity * width.min(1.0) / 255.0;
        for (colour, &cover) in self.cells.iter_mut().zip(&cover.cells).filter(|pair| *pair.1 > 0) {
            *colour = blend(*colour, [0; 3], strength * f64::from(cover));
        }
    }

    pub fn into_pixmap(self) -> Pixmap {
        let mut pixmap =
            Pixmap::new(self.width as u32, self.height as u32).expect("a frame has some area");
        for (pixel, [red, green, blue]) in pixmap.pixels_mut().iter_mut().zip(self.cells) {
            *pixel = ColorU8::from_rgba(red, green, blue, 255).premultiply();
        }
        pixmap
    }
}
