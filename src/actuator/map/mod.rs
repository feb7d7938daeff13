//! The nomograms: linkage, inductance and force over a grid of currents and positions.
//!
//! A [`Survey`] chooses the grid and has it solved. The [`Map`] keeps the solved tables, and one
//! smooth [`Surface`] through them. Throughout, `j` counts positions and `k` counts currents.

mod axis;
mod columns;
mod figure;
mod file;
mod fingerprint;
mod grid;
mod header;
mod lookup;
mod quintic;
mod smoothing;
mod surface;
mod survey;
#[cfg(test)]
mod tests;
mod warp;

pub use figure::Figure;
pub(super) use fingerprint::fingerprint;
pub(super) use grid::Along;
pub(super) use header::amperes;
pub use header::{Header, Travel};
pub use lookup::Lookup;
pub(super) use surface::{Local, Surface};
pub use survey::Progress;
pub(super) use survey::{BETWEEN_POINTS, Solver, Survey};

use crate::diagnostic::Warning;
use axis::rising_order;

/// The hint for a map that is too coarse.
pub(super) const FINER: &str = "give [map] more points, or leave out `points` to have them chosen";

/// One coil's and one body's figures at every pairing of some currents and positions, in SI.
///
/// Each table is indexed as `[position][current]`. For a body that rotates, positions are angles
/// and forces are torques. A map serialises as the JSON of `permea map`, which [`Map::load`] reads.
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

    /// The currents i of the grid, A, rising or falling as they were asked for.
    pub fn currents(&self) -> &[f64] {
        &self.current
    }

    /// The positions x of the grid, m or rad, rising or falling as they were asked for.
    pub fn positions(&self) -> &[f64] {
        &self.position
    }

    /// The coil's flux linkage ψ, Wb.
    pub fn flux_linkage(&self) -> &[Vec<f64>] {
        self.table(Figure::FluxLinkage)
    }

    /// The estimated absolute error of each flux linkage, Wb.
    pub fn flux_linkage_error(&self) -> &[Vec<f64>] {
        self.table(Figure::FluxLinkageError)
    }

    /// ψ/i without the magnets' share, H. At no current, the initial inductance.
    pub fn inductance(&self) -> &[Vec<f64>] {
        self.table(Figure::Inductance)
    }

    /// dψ/di, H.
    pub fn incremental_inductance(&self) -> &[Vec<f64>] {
        self.table(Figure::IncrementalInductance)
    }

    /// The co-energy, whose slopes are the linkage and the force, J. In an applied field, or with a net
    /// current in open space, that differs from [`Solution::coenergy`](crate::Solution::coenergy).
    pub fn coenergy(&self) -> &[Vec<f64>] {
        self.table(Figure::Coenergy)
    }

    /// The force F along the body's direction, N; or the torque about its pivot, N m.
    pub fn force(&self) -> &[Vec<f64>] {
        self.table(Figure::Force)
    }

    /// The estimated absolute error of each force, N or N m.
    pub fn force_error(&self) -> &[Vec<f64>] {
        self.table(Figure::ForceError)
    }

    /// dF/di, which is also dψ/dx, N/A or N m/A.
    pub fn force_slope(&self) -> &[Vec<f64>] {
        self.table(Figure::ForceSlope)
    }

    /// Whether every point met its tolerance, and a chosen grid its accuracy between points.
    pub fn converged(&self) -> bool {
        self.header.converged
    }

    /// What came up while the map was made.
    pub fn warnings(&self) -> &[Warning] {
        &self.header.warnings
    }

    pub(crate) fn table(&self, figure: Figure) -> &[Vec<f64>] {
        &self.tables[figure as usize]
    }

    /// The same map with both axes rising.
    pub(crate) fn rising(&self) -> Self {
        self.subset(&rising_order(&self.current), &rising_order(&self.position))
    }

    pub(super) fn surface(&self) -> &Surface {
        &self.surface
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
            |figure, j, k| self.table(figure)[positions[j]][currents[k]],
        )
    }
}
