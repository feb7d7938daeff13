//! Closed forms from the literature, in SI units.
//!
//! | Type | Gives | After |
//! |---|---|---|
//! | [`Plunger`] | The inductance and vector potential of a plunger magnet | Cividjian et al. |
//! | [`FlatCoil`] | The inductance of a flat rectangular coil | Sereda and Strepetov |
//! | [`SolidCore`] | The frequency response of a magnet of solid iron | Fukata |
//!
//! Start from a ready-made value, change its fields, and call a method. An argument outside the
//! formula's domain, or one that is not a number, gives an [`Error`](crate::Error) that names it.
//! Numbers in brackets are those of the paper's equations.
//!
//! ```
//! use permea::formulas::Plunger;
//!
//! let mut magnet = Plunger::PAPER;
//! let open = magnet.internal_inductance()?;
//! magnet.gap = 2.5e-3;
//! assert!(magnet.internal_inductance()? > open);
//!
//! magnet.gap = -1.0;
//! assert!(magnet.internal_inductance().is_err());
//! # Ok::<(), permea::Error>(())
//! ```

pub(crate) mod catalogue;
mod domain;
mod flat_coil;
pub(crate) mod half_order;
mod phasor;
mod plunger;
mod quadrature;
pub(crate) mod reference;
mod solid_core;

pub use flat_coil::FlatCoil;
pub use phasor::Phasor;
pub use plunger::{AcMeasurement, GapProfile, Interpolation, Plunger, power_cosine_integral};
pub use solid_core::SolidCore;

#[cfg(test)]
use num_complex::Complex64;

#[cfg(test)]
#[track_caller]
fn assert_close(found: impl Into<Complex64>, expected: impl Into<Complex64>, relative: f64) {
    let (found, expected) = (found.into(), expected.into());
    let error = (found - expected).norm() / expected.norm();
    assert!(error <= relative, "expected {expected}, found {found}: off by {error:.1e}");
}
