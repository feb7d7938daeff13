//! Filled contours of values on a rectilinear grid, by marching squares.

use std::collections::BTreeMap;

use super::colour_bar::{ColourBar, Ramp};
use super::frame::Frame;
use super::scale::{Axis, Scale, decades, multiples, round_outward, round_step};
use crate::geometry::Vec2;
use crate::output::canvas::Canvas;

/// About how many bands a linear scale has, at most.
const BANDS: f64 = 24.0;
/// A coarse grid is interpolated to at least so many lines each way.
const LATTICE_LINES: usize = 80;

/// A quantity known at every pairing of some x and y, each in rising or falling order.
#[derive(Clone, Debug)]
pub struct Grid {
    pub quantity: Axis,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// As `[y][x]`. One that is missing or not finite leaves a blank.
    pub values: Vec<Vec<f64>>,
}

impl Grid {
    /// A bar whose bands end on round values.
    pub(super) fn colour_bar(&self, height: f64) -> ColourBar {
        let [low, high] = self.quantity.range(self.values.iter().flatten().copied());
        let levels: Vec<f64> = if self.quantity.log && high / low > 30.0 {
            decades(round_outward([low, high]), &[1.0, 2.0, 5.0])
        } else {
            let step = round_step((high - low) / BANDS);
            // Rounding noise past a level is not worth a band.
            let levels = multiples([low - 0.999 * step, high + 0.999 * step], step);
            levels.map(|level| if self.quantity.admits(level) { level } else { low }).collect()
        };
        let scale = Scale::vertical(&self.quantity, self.quantity.range(levels.clone()), height);
        ColourBar { levels, ..ColourBar::smooth(scale, Ramp::Rising) }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, frame: &Frame, bar: &ColourBar) {
        let lattice = Lattice::new(self, frame);
        for (k, (level, colour)) in bar.bands().into_iter().enumerate() {
            let loops = lattice.loops(if k == 0 { f64::MIN } else { level });
            canvas.area(loops.clone(), colour);
            for points in loops {
                canvas.line(points, colour.map(|part| part - part / 3), 0.6);
            }
        }
    }
}

/// The grid made finer by bilinear interpolation, and ringed with blanks so that contours close.
struct Lattice {
    /// Places on the canvas and their values, as `[y][x]`.
    nodes: Vec<Vec<(Vec2, f64)>>,
}

/// A node of the lattice, as `[y, x]`.
type Node = [usize; 2];

impl Lattice {
    fn new(grid: &Grid, frame: &Frame) -> Self {
        let value = |j: usize, i: usize| {
            *grid.values.get(j).and_then(|row| row.get(i)).unwrap_or(&f64::NAN)
        };
        let (columns, rows) = (stations(grid.x.len()), stations(grid.y.len()));
        let node = |row: Station, column: Station| {
            let place = frame.place([column.blend(|i| grid.x[i]), row.blend(|j| grid.y[j])]);
            let value = row.blend(|j| column.blend(|i| value(j, i)));
            (place, if place.is_finite() && grid.quantity.admits(value) { value } else { f64::NAN })
        };
        let mut nodes = vec![vec![(Vec2::NAN, f64::NAN); columns.len() + 2]; rows.len() + 2];
        for (j, &row) in rows.iter().enumerate() {
            for (i, &column) in columns.iter().enumerate() {
                nodes[j + 1][i + 1] = node(row, column);
            }
        }
        Self { nodes }
    }

    /// The closed outlines of where the value is at least `level`.
    fn loops(&self, level: f64) -> Vec<Vec<Vec2>> {
        let inside = |[j, i]: Node| self.nodes[j][i].1 >= level;
        // A contour crosses links that run from a node inside to one outside. Going round a cell,
        // it joins each link that leaves the inside to the next that comes back.
        let mut next = BTreeMap::new();
        for j in 1..self.nodes.len() {
            for i in 1..self.nodes[j].len() {
                let corner = |k: usize| [[j - 1, i - 1], [j - 1, i], [j, i], [j, i - 1]][k % 4];
                for k in (0..4).filter(|&k| inside(corner(k)) && !inside(corner(k + 1))) {
                    let back = (k + 2..k + 4).find(|&m| inside(corner(m))).unwrap_or(k + 4);
                    next.insert([corner(k), corner(k + 1)], [corner(back), corner(back - 1)]);
                }
            }
        }
        let crossing = |link: [Node; 2]| {
            let [(from, above), (to, below)] = link.map(|[j, i]| self.nodes[j][i]);
            if below.is_nan() { from } else { from.lerp(to, (above - level) / (above - below)) }
        };
        let mut loops = Vec::new();
        while let Some((&start, _)) = next.first_key_value() {
            let links = std::iter::successors(Some(start), |link| next.remove(link));
            loops.push(links.map(crossing).collect());
        }
        loops
    }
}

/// A place along one direction of the grid: a line, and a share of the way to the next.
#[derive(Clone, Copy)]
struct Station(usize, f64);

impl Station {
    fn blend(self, at: impl Fn(usize) -> f64) -> f64 {
        let Self(k, share) = self;
        if share == 0.0 { at(k) } else { at(k) + share * (at(k + 1) - at(k)) }
    }
}

fn stations(lines: usize) -> Vec<Station> {
    let parts = LATTICE_LINES.div_ceil(lines.max(1));
    let count = (lines * parts + 1).saturating_sub(parts);
    (0..count).map(|k| Station(k / parts, (k % parts) as f64 / parts as f64)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Bounds;
    use crate::output::canvas::Rect;

    #[test]
    fn the_contour_of_a_cone_is_a_circle() {
        let lines: Vec<f64> = (-40..=40).map(|k| f64::from(k) / 40.0).collect();
        let values = lines.iter().map(|y| lines.iter().map(|x| -x.hypot(*y)).collect()).collect();
        let grid = Grid { quantity: Axis::default(), x: lines.clone(), y: lines, values };
        let scale = Scale::new(&Axis::default(), [-1.0, 1.0], 4.0);
        let area = Bounds::spanning(Vec2::NEG_ONE, Vec2::ONE);
        let loops = Lattice::new(&grid, &Frame { area, x: scale.clone(), y: scale }).loops(-0.71);
        assert_eq!(loops.len(), 1);
        let enclosed: f64 = loops[0].array_windows().map(|[a, b]| a.perp_dot(*b) / 2.0).sum();
        assert!((enclosed.abs() / (std::f64::consts::PI * 0.71 * 0.71) - 1.0).abs() < 1e-3);
    }
}
