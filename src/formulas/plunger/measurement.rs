//! The inductance of a coil from a voltmeter and an ammeter.

use std::f64::consts::TAU;

use crate::Result;
use crate::formulas::domain::{NOT_NEGATIVE, POSITIVE, check_fields, refuse, show};

/// The readings on a coil that is fed with alternating current.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AcMeasurement {
    /// U, the voltage across the coil, in V.
    pub voltage: f64,
    /// I, its current, in A. It and the voltage are both r.m.s. or both peak values.
    pub current: f64,
    /// The coil's resistance, in Ω.
    pub resistance: f64,
    /// The supply's frequency, in Hz.
    pub frequency: f64,
}

impl AcMeasurement {
    /// The readings of Cividjian et al. on [`Plunger::PAPER`](super::Plunger::PAPER).
    pub const PAPER: Self =
        Self { voltage: 50.0, current: 0.377, resistance: 23.3, frequency: 50.0 };

    /// The inductance (28), in H. Losses in the iron are neglected.
    ///
    /// # Errors
    ///
    /// If a reading is out of range, or the resistance alone would let less current through.
    pub fn inductance(&self) -> Result<f64> {
        check_fields!(self, POSITIVE, voltage, current, frequency);
        check_fields!(self, NOT_NEGATIVE, resistance);
        let (z, r) = (self.voltage / self.current, self.resistance);
        if r > z {
            let expected = format!("at most voltage / current = {}", show(z));
            return Err(refuse("resistance", &expected, r));
        }
        Ok(((z - r) * (z + r)).sqrt() / (TAU * self.frequency))
    }
}
