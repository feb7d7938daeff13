//! The scalar fields: heat, current flow and electrostatics.
//!
//! Each solves -div(k grad u) = q on the part of the mesh that conducts. `model` is that equation,
//! and `appraisal` refines the mesh by its errors. `heat` and `electric` say what k, q and the
//! faces are, and take the figures.

mod appraisal;
mod electric;
mod field;
mod heat;
mod medium;
mod model;
mod solution;
mod submesh;
#[cfg(test)]
mod tests;

pub use electric::{Electric, electric};
pub use field::ScalarField;
pub use heat::heat;
pub use solution::{ElectricSolution, HeatSolution, ScalarProbe, Totals};
