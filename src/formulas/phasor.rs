//! The complex result of a formula, in a type that no other crate's release can change.

use num_complex::Complex64;

/// A sinusoid's complex amplitude, for the time factor exp(+jωt).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Phasor {
    /// The part in phase with the reference, in the unit of the quantity.
    pub re: f64,
    /// The part that leads it by a quarter period, in the same unit.
    pub im: f64,
}

impl Phasor {
    /// The amplitude, in the unit of the quantity.
    pub fn magnitude(self) -> f64 {
        self.re.hypot(self.im)
    }

    /// The lead over the reference, in radians from −π to π. A lag is negative.
    pub fn phase(self) -> f64 {
        self.im.atan2(self.re)
    }

    pub(super) fn of(Complex64 { re, im }: Complex64) -> Self {
        Self { re, im }
    }

    #[cfg(test)]
    pub(super) fn complex(self) -> Complex64 {
        Complex64::new(self.re, self.im)
    }
}
