//! The figures of one static field, as the library gives them.

use std::collections::BTreeMap;

use serde::Serialize;

use super::field::StaticField;
use crate::diagnostic::Warning;
use crate::physics::solution::{BodyFigures, MeshFigures};

/// The figures of one static field, in SI.
///
/// `x_error` is the estimated absolute error of `x`. A figure is `None` if it is not finite, as
/// when a planar problem has a net current in open space.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The integral of H dB, J. In a magnet it counts from remanence.
    pub energy: Option<f64>,
    /// The error of `energy`, J.
    pub energy_error: Option<f64>,
    /// The integral of B dH, J.
    pub coenergy: Option<f64>,
    /// The error of `coenergy`, J.
    pub coenergy_error: Option<f64>,
    /// By the coils' names.
    pub coils: BTreeMap<String, CoilFigures>,
    /// By the bodies' names.
    pub bodies: BTreeMap<String, BodyFigures>,
    /// By the regions' names. What is not drawn is `surroundings`.
    pub regions: BTreeMap<String, RegionFigures>,
    /// In the order in which they were asked for.
    pub probes: Vec<Probe>,
    /// The probes along each line, by its name.
    pub lines: BTreeMap<String, Vec<Probe>>,
    /// By the paths' names.
    pub paths: BTreeMap<String, PathFigures>,
    /// The last mesh.
    pub mesh: MeshFigures,
    /// Whether every figure met the tolerance. If not, a warning says why.
    pub converged: bool,
    /// What the user should know of these figures.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) field: StaticField,
    /// Whether the equations were solved, however fine the mesh.
    #[serde(skip)]
    pub(crate) settled: bool,
}

/// A coil's figures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CoilFigures {
    /// The current in each turn, A.
    pub current: f64,
    /// The flux through all its turns together, Wb.
    pub flux_linkage: Option<f64>,
    /// The error of `flux_linkage`, Wb.
    pub flux_linkage_error: Option<f64>,
    /// The linkage that the coil's own current adds, over that current, H. With no current it is
    /// the incremental inductance.
    pub inductance: Option<f64>,
    /// The error of `inductance`, H.
    pub inductance_error: Option<f64>,
    /// The derivative of its linkage by its current, H.
    pub incremental_inductance: Option<f64>,
    /// The derivative of its linkage by each coil's current, H: its row of the inductance matrix.
    pub mutual_inductance: BTreeMap<String, Option<f64>>,
}

/// A region's figures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RegionFigures {
    /// In the plane of the drawing, m^2. `None` if the region reaches to infinity.
    pub area: Option<f64>,
    /// The integral of H dB over the region, J.
    pub energy: Option<f64>,
    /// The error of `energy`, J.
    pub energy_error: Option<f64>,
}

/// The field at a point. Vectors are `[x, y]`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Probe {
    /// Where it is read, m.
    pub point: [f64; 2],
    /// Flux density, T.
    pub b: [f64; 2],
    /// The length of the error of `b`, T. The points of a line have none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub b_error: Option<f64>,
    /// Field strength, A/m.
    pub h: [f64; 2],
}

/// The field's integrals over a path.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PathFigures {
    /// Through the path, from its right to its left, Wb. The path stands for the surface that it
    /// sweeps along the depth or around the axis.
    pub flux: f64,
    /// The error of `flux`, Wb.
    pub flux_error: f64,
    /// The integral of H along the path, A.
    pub mmf: f64,
    /// The error of `mmf`, A.
    pub mmf_error: f64,
}

impl Solution {
    /// Measures the errors against the same figures from a higher order.
    pub(super) fn measure_against(&mut self, finer: &Self) {
        let apart = |own: Option<f64>, finer: Option<f64>, error: Option<f64>| {
            Some((own? - finer?).abs() + error?)
        };
        let distance = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        self.energy_error = apart(self.energy, finer.energy, finer.energy_error);
        self.coenergy_error = apart(self.coenergy, finer.coenergy, finer.coenergy_error);
        for (own, finer) in self.coils.values_mut().zip(finer.coils.values()) {
            own.flux_linkage_error =
                apart(own.flux_linkage, finer.flux_linkage, finer.flux_linkage_error);
            own.inductance_error = apart(own.inductance, finer.inductance, finer.inductance_error);
        }
        for (own, finer) in self.bodies.values_mut().zip(finer.bodies.values()) {
            own.force_error = distance(own.force, finer.force) + finer.force_error;
            own.torque_error = (own.torque - finer.torque).abs() + finer.torque_error;
        }
        for (own, finer) in self.regions.values_mut().zip(finer.regions.values()) {
            own.energy_error = apart(own.energy, finer.energy, finer.energy_error);
        }
        for (own, finer) in self.probes.iter_mut().zip(&finer.probes) {
            own.b_error = finer.b_error.map(|error| distance(own.b, finer.b) + error);
        }
        for (own, finer) in self.paths.values_mut().zip(finer.paths.values()) {
            own.flux_error = (own.flux - finer.flux).abs() + finer.flux_error;
            own.mmf_error = (own.mmf - finer.mmf).abs() + finer.mmf_error;
        }
    }
}
