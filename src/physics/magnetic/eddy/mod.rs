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
mod conductors;
mod model;
mod pieces;
mod snapshot;
mod switched;

#[cfg(test)]
pub use alternating::tests;
pub use alternating::{AcOptions, AcProbe, AcSolution, PhasorField, solve, sweep};
pub use conductors::eddy_conductivity;
pub use snapshot::Snapshot;
pub use switched::{Fidelity, HeldRun, Instant, Observation, Run, Sequel, Step, Stepper, follow};
