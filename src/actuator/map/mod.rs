//! The nomograms: linkage, inductance and force over a grid of currents and positions.

mod columns;
mod file;
mod fingerprint;
mod quintic;
mod smoothing;
mod surface;
mod survey;
#[cfg(test)]
mod tests;
mod warp;

use std::ops::Index;

use serde::Serialize;

pub(super) use fingerprint::fingerprint;
pub(super) use surface::{Local, Surface};
pub use survey::Progress;
pub(super) use survey::{Along, BETWEEN_POINTS, Solver, Survey};

use crate::diagnostic::{Error, Result, Warning};
use crate::problem::LengthUnit;

/// The version of the files and JSON objects that this release writes.
pub const FORMAT: u64 = 1;
/// The hint for a map that is too coarse.
pub(super) const FINER: &str = "give [map] more points, or leave out `points` to have them chosen";

/// One coil's and one body's figures at every pairing of some currents and positions, in SI.
#[derive(Clone, Debug)]
pub struct Map {
    pub(crate) header: Header,
    /// Strictly rising or strictly falling, as is `position`.
    pub(crate) current: Vec<f64>,
    pub(crate) position: Vec<f64>,
    tables: [Table; Figure::ALL.len()],
    surface: Surface,
}

/// As `[position][current]`.
type Table = Vec<Vec<f64>>;

/// What a map is of, and how its making went.
#[derive(Clone, Debug)]
pub struct Header {
    pub travel: Travel,
    pub fingerprint: String,
    pub converged: bool,
    pub warnings: Vec<Warning>,
}

/// What a position is, and the unit in which the user speaks of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Travel {
    Length(LengthUnit),
    Angle,
}

impl Travel {
    /// The first of two words for a body that slides, the second for one that rotates.
    pub fn pick<T>(self, slides: T, rotates: T) -> T {
        if self == Self::Angle { rotates } else { slides }
    }

    /// The user's unit, and its size in metres or radians.
    pub fn user_unit(self) -> (&'static str, f64) {
        match self {
            Self::Length(unit) => (unit.symbol, unit.metres),
            Self::Angle => ("deg", 1_f64.to_radians()),
        }
    }

    pub fn si_unit(self) -> &'static str {
        self.pick("m", "rad")
    }

    /// A position as the user would write it.
    pub fn show(self, position: f64) -> String {
        let (symbol, metres) = self.user_unit();
        LengthUnit { symbol, metres }.length(position)
    }
}

/// A current for a message.
pub(super) fn amperes(current: f64) -> String {
    LengthUnit { symbol: "A", metres: 1.0 }.length(current)
}

/// One of a map's tables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Figure {
    FluxLinkage,
    Inductance,
    IncrementalInductance,
    Coenergy,
    Force,
    ForceSlope,
    FluxLinkageError,
    ForceError,
}

impl Figure {
    pub const ALL: [Self; 8] = [
        Self::FluxLinkage,
        Self::Inductance,
        Self::IncrementalInductance,
        Self::Coenergy,
        Self::Force,
        Self::ForceSlope,
        Self::FluxLinkageError,
        Self::ForceError,
    ];

    /// Its name in files.
    pub fn key(self) -> &'static str {
        match self {
            Self::FluxLinkage => "flux_linkage",
            Self::Inductance => "inductance",
            Self::IncrementalInductance => "incremental_inductance",
            Self::Coenergy => "coenergy",
            Self::Force => "force",
            Self::ForceSlope => "force_slope",
            Self::FluxLinkageError => "flux_linkage_error",
            Self::ForceError => "force_error",
        }
    }

    pub fn unit(self, travel: Travel) -> &'static str {
        match self {
            Self::FluxLinkage | Self::FluxLinkageError => "Wb",
            Self::Inductance | Self::IncrementalInductance => "H",
            Self::Coenergy => "J",
            Self::Force | Self::ForceError => travel.pick("N", "N m"),
            Self::ForceSlope => travel.pick("N/A", "N m/A"),
        }
    }
}

/// A map read between its points. It serialises as the JSON of `lookup`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Lookup {
    format: u64,
    /// A.
    pub current: f64,
    /// m, or rad.
    pub position: f64,
    /// Wb.
    pub flux_linkage: f64,
    /// Linkage over current, without the magnets' share, H.
    pub inductance: f64,
    /// The slope of linkage against current, H.
    pub incremental_inductance: f64,
    /// J.
    pub coenergy: f64,
    /// N along the body's direction, or N m about its pivot.
    pub force: f64,
    /// The slope of force against current.
    pub force_slope: f64,
    /// Those of the map, and whether it is too coarse at this point.
    pub warnings: Vec<Warning>,
}

#[doc(hidden)]
impl Index<Figure> for Map {
    type Output = Table;

    fn index(&self, figure: Figure) -> &Table {
        &self.tables[figure as usize]
    }
}

impl Map {
    /// `value(figure, j, k)` is the figure at position `j` and current `k`.
    fn new(
        header: Header,
        current: Vec<f64>,
        position: Vec<f64>,
        value: impl Fn(Figure, usize, usize) -> f64,
    ) -> Self {
        let tables = Figure::ALL.map(|figure| {
            let row = |j| (0..current.len()).map(|k| value(figure, j, k)).collect();
            (0..position.len()).map(row).collect()
        });
        let surface = Surface::new(&current, &position, value);
        Self { header, current, position, tables, surface }
    }

    /// The currents of the grid, A.
    pub fn currents(&self) -> &[f64] {
        &self.current
    }

    /// The positions of the grid, m or rad.
    pub fn positions(&self) -> &[f64] {
        &self.position
    }

    /// Wb, as `[position][current]`, like the tables below.
    pub fn flux_linkage(&self) -> &[Vec<f64>] {
        &self[Figure::FluxLinkage]
    }

    /// The estimated absolute error of each flux linkage.
    pub fn flux_linkage_error(&self) -> &[Vec<f64>] {
        &self[Figure::FluxLinkageError]
    }

    /// Linkage over current, without the magnets' share, H.
    pub fn inductance(&self) -> &[Vec<f64>] {
        &self[Figure::Inductance]
    }

    /// The slope of linkage against current, H.
    pub fn incremental_inductance(&self) -> &[Vec<f64>] {
        &self[Figure::IncrementalInductance]
    }

    /// J.
    pub fn coenergy(&self) -> &[Vec<f64>] {
        &self[Figure::Coenergy]
    }

    /// N along the body's direction, or N m about its pivot.
    pub fn force(&self) -> &[Vec<f64>] {
        &self[Figure::Force]
    }

    /// The estimated absolute error of each force.
    pub fn force_error(&self) -> &[Vec<f64>] {
        &self[Figure::ForceError]
    }

    /// Whether every point met its tolerance, and a chosen grid its accuracy between points.
    pub fn converged(&self) -> bool {
        self.header.converged
    }

    /// What came up while the map was made.
    pub fn warnings(&self) -> &[Warning] {
        &self.header.warnings
    }

    /// Reads the map at a current in amperes and a position in metres or radians. At a point of
    /// the grid it gives the stored values.
    ///
    /// # Errors
    /// If the point is outside the map.
    pub fn lookup(&self, current: f64, position: f64) -> Result<Lookup> {
        let current = within(&self.current, current, "current", amperes)?;
        let position = self.admit(position)?;
        let read = |i, x| {
            let local = self.surface.at(i, x);
            let inductance = self.surface.inductance(i, x);
            let Local { flux_linkage, incremental_inductance, coenergy, force, .. } = local;
            [flux_linkage, inductance, incremental_inductance, coenergy, force, local.force_slope]
        };
        // The surface smooths away the solves' noise, so what it misses at the corners is put back.
        let currents = neighbours(&self.current, current);
        let smooth = read(current, position);
        let (mut values, mut stored) = (smooth, [0.0; 6]);
        for (j, along) in neighbours(&self.position, position) {
            for (k, across) in currents {
                for (n, corner) in read(self.current[k], self.position[j]).into_iter().enumerate() {
                    // Noise is relative, so it fades with a figure that starts from zero.
                    let fades = currents.iter().any(|&(k, _)| self.tables[n][j][k] == 0.0);
                    let weight = along
                        * across
                        * if fades { (smooth[n] / corner).abs().min(1.0) } else { 1.0 };
                    values[n] -= weight * corner;
                    stored[n] += weight * self.tables[n][j][k];
                }
            }
        }
        let value = |figure: Figure| stored[figure as usize] + values[figure as usize];
        let mut warnings = self.header.warnings.clone();
        if self.surface.is_crude(position) && !self.position.contains(&position) {
            let message =
                "the map is too coarse here for the force to be read between its positions";
            warnings.push(Error::new(message).hint(FINER).into());
        }
        Ok(Lookup {
            format: FORMAT,
            current,
            position,
            flux_linkage: value(Figure::FluxLinkage),
            inductance: value(Figure::Inductance),
            incremental_inductance: value(Figure::IncrementalInductance),
            coenergy: value(Figure::Coenergy),
            force: value(Figure::Force),
            force_slope: value(Figure::ForceSlope),
            warnings,
        })
    }

    /// The same map with both axes rising.
    pub(crate) fn rising(&self) -> Self {
        self.subset(&rising_order(&self.current), &rising_order(&self.position))
    }

    pub(super) fn surface(&self) -> &Surface {
        &self.surface
    }

    /// The position, if the map covers it.
    pub(super) fn admit(&self, position: f64) -> Result<f64> {
        within(&self.position, position, "position", |x| self.header.travel.show(x))
    }

    /// The map on every other point, ends included.
    pub(super) fn thinned(&self) -> Self {
        let kept = |count: usize| -> Vec<usize> {
            (0..count)
                .filter(|&k| k == 0 || k + 1 == count || (k % 2 == 0 && k + 2 < count))
                .collect()
        };
        self.subset(&kept(self.current.len()), &kept(self.position.len()))
    }

    fn subset(&self, currents: &[usize], positions: &[usize]) -> Self {
        Self::new(
            self.header.clone(),
            currents.iter().map(|&k| self.current[k]).collect(),
            positions.iter().map(|&j| self.position[j]).collect(),
            |figure, j, k| self[figure][positions[j]][currents[k]],
        )
    }
}

/// The least and the greatest.
pub fn range(values: &[f64]) -> [f64; 2] {
    let none = [f64::INFINITY, f64::NEG_INFINITY];
    values.iter().fold(none, |[low, high], &value| [low.min(value), high.max(value)])
}

/// The greatest magnitude.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, value| most.max(value.abs()))
}

fn rising_order(axis: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..axis.len()).collect();
    order.sort_by(|&a, &b| axis[a].total_cmp(&axis[b]));
    order
}

/// The value, or the point of the axis from which it differs only by a unit's rounding.
fn within(axis: &[f64], value: f64, name: &str, show: impl Fn(f64) -> String) -> Result<f64> {
    let [low, high] = range(axis);
    let rounding = 1e-12 * largest([low, high]);
    match axis.iter().find(|&point| (point - value).abs() <= rounding) {
        Some(&point) => Ok(point),
        None if (low..=high).contains(&value) => Ok(value),
        None => Err(Error::new(format!(
            "expected a {name} within the map, from {} to {}, found {}",
            show(low),
            show(high),
            show(value)
        ))
        .hint(format!("a map is never extrapolated: widen `{name}` in [map] and make it again"))),
    }
}

/// The points on either side of a value on the axis, and their weights in linear interpolation.
fn neighbours(axis: &[f64], value: f64) -> [(usize, f64); 2] {
    let Some(last) = axis.len().checked_sub(2) else { return [(0, 1.0), (0, 0.0)] };
    let sense = axis[1] - axis[0];
    let k =
        axis.partition_point(|point| (value - point) * sense >= 0.0).saturating_sub(1).min(last);
    let share = (value - axis[k]) / (axis[k + 1] - axis[k]);
    [(k, 1.0 - share), (k + 1, share)]
}
