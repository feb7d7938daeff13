//! The currents that make a field: their densities, and the loads of those on a mesh.

mod densities;
mod loads;

pub use densities::{Currents, Densities};
pub use loads::{FarField, Source, Sources};
