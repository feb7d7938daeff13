//! What drives the scalar fields: heat, current flow and electrostatics.

use super::{CoilId, RegionId};
use crate::diagnostic::Span;
use crate::geometry::CurveId;

/// A steady temperature field. Temperatures are in degrees Celsius.
#[derive(Clone, Debug)]
pub struct HeatPlan {
    pub ambient: f64,
    /// The share of the time for which the coils are on.
    pub duty: f64,
    /// W/(m^2 K), on the faces that open air touches.
    pub convection: Option<f64>,
    /// Air in a gap up to this wide is still.
    pub narrow_gap: f64,
    /// W/(m K), of stranded windings, in place of their material's.
    pub winding_conductivity: Option<f64>,
    /// The rise of the coils' resistance per kelvin, over that at 20 degrees.
    pub temperature_coefficient: f64,
    /// In place of one coil's own current.
    pub supply: Option<(CoilId, Supply)>,
    pub losses: Vec<Loss>,
    pub boundaries: Vec<ThermalBoundary>,
    pub span: Span,
}

/// A direct current or voltage.
#[derive(Clone, Copy, Debug)]
pub enum Supply {
    Current(f64),
    Voltage(f64),
}

/// Watts, spread evenly over some regions.
#[derive(Clone, Debug)]
pub struct Loss {
    pub regions: Vec<RegionId>,
    pub power: f64,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct ThermalBoundary {
    pub name: String,
    pub curves: Vec<CurveId>,
    pub condition: ThermalCondition,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ThermalCondition {
    Insulated,
    Temperature(f64),
    /// To a fluid at `temperature`.
    Convection {
        coefficient: f64,
        temperature: f64,
    },
}

/// A perfect conductor at a given potential. It is either curves or regions.
#[derive(Clone, Debug)]
pub struct Electrode {
    pub name: String,
    pub curves: Vec<CurveId>,
    pub regions: Vec<RegionId>,
    pub voltage: f64,
    pub span: Span,
}
