//! Magnetic fields, by the vector potential A normal to the drawing: curl H = J, B = curl A.

mod appraisal;
mod characteristic;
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
mod rims;
mod shroud;
mod sources;
mod stages;
mod statics;
mod stress;
#[cfg(test)]
mod tests;

pub use characteristic::{Characteristic, OperatingPoint, characteristic};
pub use field::StaticField;
pub use model::has_other_sources;
pub use stages::Stages;
pub use statics::{StaticOptions, solve};
