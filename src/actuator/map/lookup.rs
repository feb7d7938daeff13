//! Reading a map between its points.

use serde::Serialize;

use super::axis::{neighbours, place_on};
use super::header::amperes;
use super::{FINER, Figure, Map};
use crate::diagnostic::{Error, Result, Warning};
use crate::numeric::range;

/// A map's figures at one current and position. It serialises as the JSON of `permea lookup`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Lookup {
    /// The coil's current i, A.
    pub current: f64,
    /// The body's position x, m; or its angle, rad.
    pub position: f64,
    /// The coil's flux linkage ψ, Wb.
    pub flux_linkage: f64,
    /// ψ/i without the magnets' share, H. At no current, the initial inductance.
    pub inductance: f64,
    /// dψ/di, H.
    pub incremental_inductance: f64,
    /// The co-energy, whose slopes are the linkage and the force, J.
    pub coenergy: f64,
    /// The force F along the body's direction, N; or the torque about its pivot, N m.
    pub force: f64,
    /// dF/di, which is also dψ/dx, N/A or N m/A.
    pub force_slope: f64,
    /// Those of the map, and whether it is too coarse at this point.
    pub warnings: Vec<Warning>,
}

/// In the order of [`Figure::VALUES`].
type Values = [f64; Figure::VALUES.len()];

impl Map {
    /// Reads the map at a current in amperes and a position in metres or radians. At a point of
    /// the grid it gives the stored values.
    ///
    /// # Errors
    /// If the point is outside the map.
    pub fn lookup(&self, current: f64, position: f64) -> Result<Lookup> {
        let current = place_on(&self.current, current)
            .ok_or_else(|| outside("current", &self.current, current, amperes))?;
        let position = self.admit(position)?;
        let values = self.interpolate(current, position);
        if !values.iter().all(|value| value.is_finite()) {
            return Err(Error::new("the map's points are too close together for their size")
                .hint("make it again with fewer points, or a wider range"));
        }
        let mut warnings = self.header.warnings.clone();
        if self.surface.is_crude(position) && !self.position.contains(&position) {
            let message =
                "the map is too coarse here for the force to be read between its positions";
            warnings.push(Error::new(message).hint(FINER).into());
        }
        let [flux_linkage, inductance, incremental_inductance, coenergy, force, force_slope] =
            values;
        Ok(Lookup {
            current,
            position,
            flux_linkage,
            inductance,
            incremental_inductance,
            coenergy,
            force,
            force_slope,
            warnings,
        })
    }

    /// The position, if the map covers it.
    pub(in crate::actuator) fn admit(&self, position: f64) -> Result<f64> {
        let show = |x| self.header.travel.show(x);
        place_on(&self.position, position)
            .ok_or_else(|| outside("position", &self.position, position, show))
    }

    /// The surface smooths away the solves' noise, so it misses the stored values a little. What
    /// it misses at the corners of the cell is put back, bilinearly.
    fn interpolate(&self, current: f64, position: f64) -> Values {
        let columns = neighbours(&self.current, current);
        let smooth = self.on_surface(current, position);
        // Two sums, so that at a corner the first is exactly zero and the second the stored value.
        let (mut rest, mut stored) = (smooth, Values::default());
        for row in neighbours(&self.position, position) {
            for column in columns {
                let corner = self.on_surface(self.current[column.index], self.position[row.index]);
                for (n, figure) in Figure::VALUES.into_iter().enumerate() {
                    let line = &self.table(figure)[row.index];
                    // Noise is relative, so it fades with a figure that starts from zero.
                    let fades = columns.iter().any(|column| line[column.index] == 0.0);
                    let fading = if fades { (smooth[n] / corner[n]).abs().min(1.0) } else { 1.0 };
                    let weight = row.weight * column.weight * fading;
                    rest[n] -= weight * corner[n];
                    stored[n] += weight * line[column.index];
                }
            }
        }
        std::array::from_fn(|n| stored[n] + rest[n])
    }

    fn on_surface(&self, current: f64, position: f64) -> Values {
        let local = self.surface.at(current, position);
        [
            local.flux_linkage,
            self.surface.inductance(current, position),
            local.incremental_inductance,
            local.coenergy,
            local.force,
            local.force_slope,
        ]
    }
}

fn outside(name: &str, axis: &[f64], value: f64, show: impl Fn(f64) -> String) -> Error {
    let [low, high] = range(axis);
    let [low, high, found] = [low, high, value].map(show);
    Error::new(format!("expected a {name} within the map, from {low} to {high}, found {found}"))
        .hint(format!("a map is never extrapolated: widen `{name}` in [map] and make it again"))
}
