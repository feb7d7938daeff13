//! Magnetic fields, by the vector potential A normal to the drawing: curl H = J, B = curl A.
//!
//! A `Model` holds a problem's equations on one mesh, and solves them for a `StaticField`. An
//! `Appraisal` gives each figure of that field its error. `statics` and `characteristic` repeat the
//! two on finer meshes: for one current, and for a row of a map.

mod appraisal;
mod borders;
mod characteristic;
mod coenergy;
mod conditions;
mod cross_check;
pub mod eddy;
mod energy;
mod field;
mod figures;
mod gauges;
mod law;
mod medium;
mod model;
mod paths;
mod rims;
mod shroud;
mod solution;
mod sources;
mod stages;
mod statics;
mod stress;
#[cfg(test)]
mod tests;

pub use characteristic::{Characteristic, OperatingPoint, characteristic};
pub use field::StaticField;
pub use model::has_other_sources;
pub use solution::{CoilFigures, PathFigures, Probe, RegionFigures, Solution};
pub use stages::Stages;
pub use statics::{StaticOptions, solve};
