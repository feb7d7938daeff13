//! The scalar fields: heat, current flow and electrostatics.
//!
//! Each solves -div(k grad u) = q on the part of the mesh that conducts. `model` is that equation
//! with its error estimates; `heat` and `electric` say what k, q and the faces are, and take the
//! figures.

mod air;
mod cooling;
mod electric;
mod field;
mod heat;
mod joule;
mod medium;
mod model;
mod part;
mod peaks;
mod solution;
#[cfg(test)]
mod tests;

pub use electric::{Electric, electric};
pub use field::{ScalarField, ScalarProbe};
pub use heat::heat;
pub use solution::{ElectricSolution, HeatSolution, Totals};
