//! The figures of the scalar fields.

use std::collections::BTreeMap;

use serde::Serialize;

use super::field::{ScalarField, ScalarProbe};
use crate::diagnostic::Warning;
use crate::physics::MeshFigures;

/// The figures of a steady temperature field. Temperatures are in degrees Celsius, all else in SI.
///
/// `x_error` is the estimated absolute error of `x`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct HeatSolution {
    /// That of the open air.
    pub ambient: f64,
    /// The highest temperature.
    pub peak: f64,
    /// The error of `peak`.
    pub peak_error: f64,
    /// Where it is, m.
    pub hottest_point: [f64; 2],
    /// The name of the region there.
    pub hottest_region: String,
    /// By the coils' names.
    pub coils: BTreeMap<String, HotCoil>,
    /// By the regions' names. Still air that is not drawn is `surroundings`.
    pub regions: BTreeMap<String, RegionTemperatures>,
    /// All the heat that is made, W.
    pub loss: f64,
    /// The heat that leaves by convection, W.
    pub convected: f64,
    /// The heat that leaves through faces of fixed temperature, W.
    pub conducted: f64,
    /// In the order in which they were asked for.
    pub probes: Vec<ScalarProbe>,
    /// The last mesh, without the open air.
    pub mesh: MeshFigures,
    /// Whether every figure met the tolerance. If not, a warning says why.
    pub converged: bool,
    /// What the user should know of these figures.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) field: ScalarField,
}

/// A coil at its steady temperature.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct HotCoil {
    /// While it is on, A. An alternating one is given as its root mean square.
    pub current: f64,
    /// The mean along the wire, as a measurement of the resistance would give it.
    pub temperature: f64,
    /// The error of `temperature`.
    pub temperature_error: f64,
    /// Ohms.
    pub resistance: f64,
    /// The error of `resistance`.
    pub resistance_error: f64,
    /// Averaged over the duty cycle, W.
    pub loss: f64,
    /// The error of `loss`.
    pub loss_error: f64,
}

/// A region's temperatures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RegionTemperatures {
    /// Over its volume.
    pub mean: f64,
    /// The error of `mean`.
    pub mean_error: f64,
    /// The highest.
    pub peak: f64,
    /// The error of `peak`.
    pub peak_error: f64,
}

/// The figures of a field between electrodes, in SI.
///
/// `x_error` is the estimated absolute error of `x`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ElectricSolution {
    /// By the electrodes' names.
    pub electrodes: BTreeMap<String, ElectrodeFigures>,
    /// The resistance and the power, or the capacitance and the energy.
    #[serde(flatten)]
    pub totals: Totals,
    /// In the order in which they were asked for.
    pub probes: Vec<ScalarProbe>,
    /// The last mesh, without the electrodes and what carries no field.
    pub mesh: MeshFigures,
    /// Whether every figure met the tolerance. If not, a warning says why.
    pub converged: bool,
    /// What the user should know of these figures.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) field: ScalarField,
}

/// The figures of a whole field. There is a resistance or a capacitance if the electrodes are at
/// just two voltages.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(untagged)]
#[allow(missing_docs)]
pub enum Totals {
    /// Ohms and watts.
    Conduction {
        resistance: Option<f64>,
        resistance_error: Option<f64>,
        power: f64,
        power_error: f64,
    },
    /// Farads and joules.
    Electrostatics {
        capacitance: Option<f64>,
        capacitance_error: Option<f64>,
        energy: f64,
        energy_error: f64,
    },
}

/// An electrode's figures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ElectrodeFigures {
    /// V.
    pub voltage: f64,
    /// What leaves it.
    #[serde(flatten)]
    pub flux: Flux,
    /// The derivative of that by each electrode's voltage: its row of the conductance matrix, in S,
    /// or of Maxwell's capacitance matrix, in F.
    pub matrix: BTreeMap<String, f64>,
    /// The errors of `matrix`.
    pub matrix_error: BTreeMap<String, f64>,
}

/// The flux that leaves an electrode.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(untagged)]
#[allow(missing_docs)]
pub enum Flux {
    /// Amperes, into the conductor.
    Current { current: f64, current_error: f64 },
    /// Coulombs.
    Charge { charge: f64, charge_error: f64 },
}

impl Flux {
    /// The current or the charge, and its error.
    pub fn with_error(self) -> (f64, f64) {
        match self {
            Self::Current { current, current_error } => (current, current_error),
            Self::Charge { charge, charge_error } => (charge, charge_error),
        }
    }
}
