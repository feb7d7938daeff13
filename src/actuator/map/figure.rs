//! The quantities that a map tabulates.

use super::header::Travel;
use crate::physics::OperatingPoint;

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

    /// All but the errors.
    pub const VALUES: [Self; 6] = [
        Self::FluxLinkage,
        Self::Inductance,
        Self::IncrementalInductance,
        Self::Coenergy,
        Self::Force,
        Self::ForceSlope,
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
            Self::Force | Self::ForceError => travel.force_unit(),
            Self::ForceSlope => travel.pick("N/A", "N m/A"),
        }
    }

    /// Its value at a solved point.
    pub(super) fn of(self, point: &OperatingPoint) -> f64 {
        match self {
            Self::FluxLinkage => point.flux_linkage,
            Self::Inductance => point.inductance,
            Self::IncrementalInductance => point.incremental_inductance,
            Self::Coenergy => point.coenergy,
            Self::Force => point.force,
            Self::ForceSlope => point.force_slope,
            Self::FluxLinkageError => point.flux_linkage_error,
            Self::ForceError => point.force_error,
        }
    }
}
