//! The figures of one alternating field.

use std::collections::BTreeMap;

use num_complex::Complex64;
use serde::Serialize;

use super::phasor_field::PhasorField;
use crate::diagnostic::Warning;
use crate::physics::solution::{BodyFigures, MeshFigures};

/// The figures at one frequency, in SI.
///
/// Phasors are peak values with exp(+jωt). Losses and forces are means over a period. `x_error` is
/// the estimated absolute error of `x`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AcSolution {
    /// Hz.
    pub frequency: f64,
    /// In solid conductors and in iron, W. The coils' `winding_loss` comes on top.
    pub loss: f64,
    /// The error of `loss`.
    pub loss_error: f64,
    /// By the coils' names.
    pub coils: BTreeMap<String, AcCoil>,
    /// By the bodies' names.
    pub bodies: BTreeMap<String, BodyFigures>,
    /// The regions that can lose power, by their names.
    pub regions: BTreeMap<String, AcRegion>,
    /// In the order in which they were asked for.
    pub probes: Vec<AcProbe>,
    /// The probes along each line, by its name.
    pub lines: BTreeMap<String, Vec<AcProbe>>,
    /// By the paths' names.
    pub paths: BTreeMap<String, AcPath>,
    /// The last mesh.
    pub mesh: MeshFigures,
    /// Whether every figure met the tolerance. If not, a warning says why.
    pub converged: bool,
    /// What the user should know of these figures.
    pub warnings: Vec<Warning>,
    /// A sweep keeps none.
    #[serde(skip)]
    pub(crate) field: Option<PhasorField>,
}

/// A coil's figures. Those that need a return path are `None` without one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AcCoil {
    /// A.
    pub current: Complex64,
    /// The error of `current`, if a voltage drives the coil.
    pub current_error: f64,
    /// Across its terminals, V.
    pub voltage: Option<Complex64>,
    /// The error of `voltage`, if a current drives the coil.
    pub voltage_error: Option<f64>,
    /// Wb. In a solid conductor the flux is weighted by the current that flows, as in FEMM.
    pub flux_linkage: Option<Complex64>,
    /// The error of `flux_linkage`.
    pub flux_linkage_error: Option<f64>,
    /// Voltage over current, Ω. `None` with no current.
    pub impedance: Option<Complex64>,
    /// The error of `impedance`.
    pub impedance_error: Option<f64>,
    /// To a steady current, Ω.
    pub resistance: f64,
    /// In the part of `resistance` that is not a drawn solid conductor, W.
    pub winding_loss: f64,
}

/// The power that a region loses.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AcRegion {
    /// W.
    pub loss: f64,
    /// The error of `loss`.
    pub loss_error: f64,
}

/// The field at a point.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AcProbe {
    /// m.
    pub point: [f64; 2],
    /// The components of the flux density, T.
    pub b: [Complex64; 2],
    /// The length of the error of `b`. The points of a line have none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub b_error: Option<f64>,
    /// The components of the field strength, A/m.
    pub h: [Complex64; 2],
    /// Current density, A/m^2.
    pub j: Complex64,
}

/// The flux through a path.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AcPath {
    /// From the path's right to its left, Wb.
    pub flux: Complex64,
    /// The error of `flux`.
    pub flux_error: f64,
}
