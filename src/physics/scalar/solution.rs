//! The figures of the scalar fields.

use std::collections::BTreeMap;
use std::ops::Deref;

use serde::Serialize;

use super::field::ScalarField;
use crate::diagnostic::Warning;
use crate::physics::solution::MeshFigures;

pub type HeatSolution = ScalarSolution<HeatFigures>;
pub type ElectricSolution = ScalarSolution<ElectricFigures>;

/// The figures of one kind of scalar field, with what all kinds have. It dereferences to the
/// figures, and in JSON their keys are its own.
///
/// `x_error` is the estimated absolute error of `x`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ScalarSolution<F> {
    #[serde(flatten)]
    pub figures: F,
    /// In the order in which they were asked for.
    pub probes: Vec<ScalarProbe>,
    /// The last mesh, without open air, electrodes and whatever else carries no such field.
    pub mesh: MeshFigures,
    /// Whether every figure met the tolerance. If not, a warning says why.
    pub converged: bool,
    /// What the user should know of these figures.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) field: ScalarField,
}

impl<F> Deref for ScalarSolution<F> {
    type Target = F;

    fn deref(&self) -> &F {
        &self.figures
    }
}

/// The field at a point. Its figures are `None` where there is no such field.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ScalarProbe {
    /// m.
    pub point: [f64; 2],
    /// The temperature in degrees Celsius, or the potential in V.
    pub value: Option<f64>,
    /// The error of `value`.
    pub value_error: Option<f64>,
    /// Minus the gradient: K/m, or E in V/m.
    pub field: Option<[f64; 2]>,
    /// The length of the error of `field`.
    pub field_error: Option<f64>,
    /// The heat flux in W/m^2, J in A/m^2, or D in C/m^2.
    pub flux_density: Option<[f64; 2]>,
}

/// The figures of a steady temperature field. Temperatures are in degrees Celsius, all else in SI.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct HeatFigures {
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
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ElectricFigures {
    /// By the electrodes' names.
    pub electrodes: BTreeMap<String, ElectrodeFigures>,
    /// The resistance and the power, or the capacitance and the energy.
    #[serde(flatten)]
    pub totals: Totals,
}

/// The figures of a whole field. There is a resistance or a capacitance if the electrodes are at
/// just two voltages.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(untagged)]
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
