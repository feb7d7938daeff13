//! Eddy currents, at one frequency and in time.
//!
//! In a conductor J = J_s - sigma d/dt (A - phi / l), where J_s is the density of a steady current
//! and l the length that a point sweeps. Each solid part whose net current is set has one further
//! unknown, the flux phi that it links. With x for all the unknowns,
//!
//! ```text
//! M dx/dt + H(x) = f + sum of c i,    and for each coil    u = R i + d/dt (c . x).
//! ```
//!
//! M is symmetric and positive semi-definite, and H is the static field's.

mod alternating;
mod audit;
mod conductors;
mod figures;
mod harmonic;
mod implicit;
mod model;
mod phasor_field;
mod reluctivity;
mod snapshot;
mod solution;
mod stepper;
mod switched;
#[cfg(test)]
pub mod tests;

pub use alternating::{AcOptions, solve, sweep};
pub use phasor_field::PhasorField;
pub use snapshot::Snapshot;
pub use solution::{AcProbe, AcSolution};
pub use stepper::{Instant, Step, Stepper};
pub use switched::{Fidelity, HeldRun, follow};
