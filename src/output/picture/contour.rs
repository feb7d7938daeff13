//! Flux lines and isotherms, traced between the centres of pixels.
//!
//! Traced facet by facet they would break where neighbouring patches are split differently. The
//! pixels form one conforming grid, on which a line can end only where the field does.

use super::raster::Raster;
use super::trace::Segment;
use crate::geometry::Vec2;

/// More lines than this within one pixel would be a blot.
const MOST_IN_A_PIXEL: f32 = 16.0;

/// The centre of a pixel.
#[derive(Clone, Copy)]
struct Corner {
    place: Vec2,
    level: f32,
}

/// The lines on which the pixels' `level` is a whole number.
pub fn contours<T: Copy>(raster: &Raster<T>, level: impl Fn(T) -> f32) -> Vec<Segment> {
    let mut lines = Vec::new();
    let rows = || raster.cells.chunks_exact(raster.width);
    for (y, (upper, lower)) in rows().zip(rows().skip(1)).enumerate() {
        for (x, (&[a, b], &[c, d])) in upper.array_windows().zip(lower.array_windows()).enumerate()
        {
            let levels = [level(a), level(b), level(c), level(d)];
            if levels[1..].iter().all(|&other| floor(other) == floor(levels[0])) {
                continue;
            }
            let corner = |k: usize| Corner {
                place: Vec2::new((x + k % 2) as f64, (y + k / 2) as f64) + 0.5,
                level: levels[k],
            };
            cross_triangle([0, 1, 3].map(corner), &mut lines);
            cross_triangle([0, 2, 3].map(corner), &mut lines);
        }
    }
    lines
}

fn cross_triangle(mut corners: [Corner; 3], lines: &mut Vec<Segment>) {
    corners.sort_by(|a, b| a.level.total_cmp(&b.level));
    let [low, middle, high] = corners;
    // This also leaves out a triangle with a corner that is not a number.
    if !(0.0..MOST_IN_A_PIXEL).contains(&(high.level - low.level)) {
        return;
    }
    for below in floor(low.level)..floor(high.level) {
        let level = (below + 1) as f32;
        let crossing = |a: Corner, b: Corner| {
            a.place.lerp(b.place, ((level - a.level) / (b.level - a.level)).into())
        };
        let other =
            if level <= middle.level { crossing(low, middle) } else { crossing(middle, high) };
        lines.push([crossing(low, high), other]);
    }
}

/// `f32::floor` is a library call on the oldest x86-64, which is too slow for every pixel.
fn floor(value: f32) -> i32 {
    let truncated = value as i32;
    truncated.saturating_sub((value < truncated as f32).into())
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn the_contours_of_a_cone_are_whole_circles() {
        let centre = Vec2::new(40.2, 39.6);
        let mut cone = Raster::new(Vec2::splat(80.0), 0.0);
        for (k, level) in cone.cells.iter_mut().enumerate() {
            let pixel = Vec2::new((k % 80) as f64, (k / 80) as f64) + 0.5;
            *level = (pixel.distance(centre).min(38.0) / 10.0 - 2.5) as f32;
        }
        let lines = contours(&cone, |level| level);
        let length: f64 = lines.iter().map(|[a, b]| a.distance(*b)).sum();
        assert!((length / (TAU * (5.0 + 15.0 + 25.0 + 35.0)) - 1.0).abs() < 2e-3, "{length}");
        let ends = lines.as_flattened();
        assert!(ends.iter().all(|end| ends.iter().filter(|&other| other == end).count() >= 2));
    }
}
