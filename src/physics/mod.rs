//! The fields, and the figures taken from them.

mod adapt;
mod magnetic;
pub mod scalar;
mod solution;
mod stretch;

pub use adapt::{Accuracy, Meshing};
pub use magnetic::eddy;
pub use magnetic::{
    Characteristic, CoilFigures, OperatingPoint, PathFigures, Probe, RegionFigures, Solution,
    Stages, StaticField, StaticOptions, characteristic, has_other_sources, solve,
};
pub use solution::{BodyFigures, ForceChecks, MeshFigures};
