//! Fukata's magnet of solid iron.

#[cfg(test)]
mod tests;

use std::f64::consts::{FRAC_PI_2, FRAC_PI_8, TAU};

use num_complex::Complex64;

use super::domain::{LENGTH, NOT_NEGATIVE, PERMEABILITY, POSITIVE, check, check_fields};
use super::phasor::Phasor;
use crate::Result;
use crate::problem::MU_0;

/// A U-shaped stator with a coil on each leg, facing an I-shaped armature, all of solid iron.
///
/// After S. Fukata, *A frequency-domain model of electromagnets composed of solid iron cores*.
/// Lengths are in metres and angles in radians. A response is the flux through the gaps per unit
/// of coil current, in Wb/A, as a [`Phasor`].
///
/// ```
/// use permea::formulas::SolidCore;
///
/// let magnet = SolidCore::PAPER;
/// let response = magnet.response(1000.0)?;
/// assert!((response.phase().to_degrees() + 45.4).abs() < 0.1);
/// assert!(magnet.without_fringing().response(1000.0)?.magnitude() < response.magnitude());
/// # Ok::<(), permea::Error>(())
/// ```
///
/// # Errors
///
/// Every response refuses a size that is not positive, a permeability below 1, an angle beyond
/// π/2, and a negative value of anything else, the frequency included.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SolidCore {
    /// l<sub>a</sub>, the length of each of the two gaps, in m.
    pub gap: f64,
    /// a, the width of the core's section, in m.
    pub width: f64,
    /// b, the thickness of the core's section, in m.
    pub thickness: f64,
    /// l₁ = l₂, the mean length of a leg, in m.
    pub leg_length: f64,
    /// l₃, the mean length of the yoke between the legs, in m.
    pub yoke_length: f64,
    /// l₄, the mean length of the armature, in m.
    pub armature_length: f64,
    /// N₁ = N₂, the turns on each leg.
    pub turns: f64,
    /// σ, in S/m.
    pub conductivity: f64,
    /// The magnitude of the relative permeability.
    pub mu_r: f64,
    /// θ, the lag in radians of the complex permeability μ₀ μ<sub>r</sub> exp(−jθ).
    pub loss_angle: f64,
    /// φ, the lag in radians from static hysteresis, which only the half-order form has.
    pub static_lag: f64,
    /// c<sub>a</sub>: fringing adds this many gaps to the width of a pole face.
    pub width_fringing: f64,
    /// c<sub>b</sub>: fringing adds this many gaps to its thickness.
    pub thickness_fringing: f64,
    /// R<sub>a1</sub> / R<sub>1L</sub>, the permeance of the leakage round a coil over a gap's.
    pub coil_leakage: f64,
    /// h, the height over which flux leaks from leg to leg, in m. Zero leaves that leakage out.
    pub leakage_height: f64,
    /// L, the distance between the legs, in m.
    pub leg_spacing: f64,
}

impl SolidCore {
    /// The paper's magnet, with fringing and leakage.
    ///
    /// Its table omits `leakage_height` and `leg_spacing`; these follow from the iron's lengths.
    pub const PAPER: Self = Self {
        gap: 1e-3,
        width: 20e-3,
        thickness: 17e-3,
        leg_length: 30e-3,
        yoke_length: 65e-3,
        armature_length: 65e-3,
        turns: 200.0,
        conductivity: 1e7,
        mu_r: 5000.0,
        loss_angle: FRAC_PI_8,
        static_lag: 0.0,
        width_fringing: 2.0,
        thickness_fringing: 2.0,
        coil_leakage: 0.2,
        leakage_height: 30e-3,
        leg_spacing: 25e-3,
    };

    /// The same magnet with no fringing at its gaps.
    #[must_use]
    pub const fn without_fringing(self) -> Self {
        Self { width_fringing: 0.0, thickness_fringing: 0.0, ..self }
    }

    /// The same magnet with no leakage round its coils or between its legs.
    #[must_use]
    pub const fn without_leakage(self) -> Self {
        Self { coil_leakage: 0.0, leakage_height: 0.0, ..self }
    }

    /// The response of the full circuit (1), in Wb/A, at a frequency in Hz.
    pub fn response(&self, frequency: f64) -> Result<Phasor> {
        let Circuit { gaps, iron, root, delta_3l } = self.circuit(frequency)?;
        // Reluctances are relative to that of both gaps, and the iron's is (5).
        let per_length = iron * (1.0 + root);
        let shunt = 1.0 + 2.0 * self.coil_leakage * self.leg_length * per_length;
        let length = 2.0 * self.leg_length / shunt + self.yoke_length + self.armature_length;
        let (gamma_c, gamma_3) = (per_length * length, self.yoke_length / length);
        let denominator = 1.0
            + (1.0 + gamma_3 * delta_3l) * gamma_c
            + gamma_3 * (1.0 - gamma_3) * delta_3l * gamma_c * gamma_c;
        Ok(Phasor::of(2.0 * self.turns / gaps / shunt / denominator))
    }

    /// The response of the half-order form (10), in Wb/A, at a frequency in Hz.
    pub fn half_order_response(&self, frequency: f64) -> Result<Phasor> {
        let Circuit { gaps, iron, root, delta_3l } = self.circuit(frequency)?;
        let length = 2.0 * self.leg_length + self.yoke_length + self.armature_length;
        let (r_0, gamma_3) = (iron * length, self.yoke_length / length);
        let k_1 = 2.0 * self.turns / ((1.0 + r_0) * gaps);
        let r_01 = r_0 / (1.0 + r_0) * (1.0 + gamma_3 * delta_3l);
        let r_3l = r_0 * r_0 / (1.0 + r_0) * gamma_3 * (1.0 - gamma_3) * delta_3l;
        let r_1l = self.leg_length / length * r_0 * 2.0 * self.coil_leakage;
        let gain = k_1 * Complex64::cis(-self.static_lag);
        Ok(Phasor::of(gain / (1.0 + r_01 * root + r_3l * root * root) / (1.0 + r_1l * root)))
    }

    fn circuit(&self, frequency: f64) -> Result<Circuit> {
        check_fields!(self, LENGTH, gap, width, thickness, leg_spacing);
        check_fields!(self, LENGTH, leg_length, yoke_length, armature_length);
        check_fields!(self, POSITIVE, turns);
        check_fields!(self, PERMEABILITY, mu_r);
        check_fields!(self, 0.0..=FRAC_PI_2, loss_angle, static_lag);
        check_fields!(self, NOT_NEGATIVE, conductivity, width_fringing, thickness_fringing);
        check_fields!(self, NOT_NEGATIVE, coil_leakage, leakage_height);
        check("frequency", frequency, NOT_NEGATIVE)?;

        let Self { width: a, thickness: b, gap, leg_spacing, .. } = *self;
        let face = (a + self.width_fringing * gap) * (b + self.thickness_fringing * gap);
        let gaps = 2.0 * gap / (MU_0 * face);
        let mu = Complex64::from_polar(MU_0 * self.mu_r, -self.loss_angle);
        let tau = mu * self.conductivity * (b / (1.0 + b / a) / 2.0).powi(2);
        // (7) is printed as a reluctance, but is the permeance.
        let paths = b / leg_spacing + 0.264 + 0.732 * (1.0 + 2.0 * a / leg_spacing).log10();
        Ok(Circuit {
            gaps,
            iron: 1.0 / (mu * a * b * gaps),
            root: (tau * Complex64::new(0.0, TAU * frequency)).sqrt(),
            delta_3l: gaps * MU_0 * self.leakage_height / 2.0 * paths,
        })
    }
}

/// What the two forms share.
struct Circuit {
    /// The reluctance (4) of both gaps.
    gaps: f64,
    /// The static reluctance of a metre of iron, over that of the gaps.
    iron: Complex64,
    /// √(τ s).
    root: Complex64,
    /// The reluctance of the gaps over that of the leakage between the legs.
    delta_3l: f64,
}
