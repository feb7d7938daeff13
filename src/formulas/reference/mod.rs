//! Textbook solutions that the solver is validated against. Phasors are of exp(+jωt).

#[cfg(test)]
mod tests;

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use num_complex::Complex64;

use crate::problem::MU_0;

/// Two circular filaments on one axis, which do not coincide.
#[derive(Clone, Copy, Debug)]
pub struct CoaxialLoops {
    pub radii: [f64; 2],
    /// The height of the second above the first.
    pub distance: f64,
}

impl CoaxialLoops {
    /// Maxwell's formula, in H.
    pub fn mutual_inductance(&self) -> f64 {
        let (near, far) = self.separations();
        let (k, sum) = self.elliptic(near / far);
        MU_0 * far / 2.0 * k * sum
    }

    /// The axial force on the second, in N, with 1 A in each: dM/dz.
    pub fn force(&self) -> f64 {
        let (near, far) = self.separations();
        let (k, sum) = self.elliptic(near / far);
        let m = self.parameter();
        -MU_0 * self.distance * far / (4.0 * near * near) * k * (m * m - (2.0 - m) * sum)
    }

    /// The least and the greatest distance from one loop to the other.
    fn separations(&self) -> (f64, f64) {
        let [a, b] = self.radii;
        ((a - b).hypot(self.distance), (a + b).hypot(self.distance))
    }

    /// The parameter m of the elliptic integrals.
    fn parameter(&self) -> f64 {
        4.0 * self.radii[0] * self.radii[1] / self.separations().1.powi(2)
    }

    /// K, and (2 − m) − 2E/K, by the arithmetic-geometric mean of 1 and √(1 − m). The second comes
    /// as a sum of positive terms, so nothing cancels for distant loops.
    fn elliptic(&self, complement: f64) -> (f64, f64) {
        let (mut a, mut b, mut c_squared, mut sum) = (1.0, complement, self.parameter(), 0.0);
        for n in 1..=12 {
            (a, b) = (f64::midpoint(a, b), (a * b).sqrt());
            c_squared = (c_squared / (4.0 * a)).powi(2);
            sum += 2f64.powi(n) * c_squared;
        }
        (FRAC_PI_2 / a, sum)
    }
}

/// A coil of rectangular section in air, with a uniform current density.
#[derive(Clone, Copy, Debug)]
pub struct ThickSolenoid {
    pub inner_radius: f64,
    pub outer_radius: f64,
    pub length: f64,
    pub ampere_turns: f64,
}

impl ThickSolenoid {
    /// The flux density on the axis at `z` from the centre, in T.
    pub fn axial_field(&self, z: f64) -> f64 {
        let Self { inner_radius: a, outer_radius: b, length, ampere_turns } = *self;
        let end = |z: f64| z * ((b + b.hypot(z)) / (a + a.hypot(z))).ln();
        let density = ampere_turns / (length * (b - a));
        MU_0 * density / 2.0 * (end(z + length / 2.0) - end(z - length / 2.0))
    }
}

/// A long, round, solid conductor.
#[derive(Clone, Copy, Debug)]
pub struct Rod {
    pub radius: f64,
    pub conductivity: f64,
    pub mu_r: Complex64,
}

impl Rod {
    /// The impedance as a wire, in Ω/m, without the inductance of the field outside it.
    pub fn impedance(&self, frequency: f64) -> Complex64 {
        1.0 / (self.conductivity * self.effective_area(frequency))
    }

    /// The flux along it, in Wb, inside a long solenoid whose `field` is in A/m.
    pub fn flux(&self, field: f64, frequency: f64) -> Complex64 {
        MU_0 * self.mu_r * field * self.effective_area(frequency)
    }

    /// The section times 2 I₁(x) / (x I₀(x)), with x² = jωμσ r². The continued fraction for the
    /// ratio is stable where the functions themselves overflow.
    fn effective_area(&self, frequency: f64) -> Complex64 {
        let diffusion = TAU * frequency * MU_0 * self.conductivity * self.radius.powi(2);
        let x_squared = Complex64::new(0.0, diffusion) * self.mu_r;
        let depth = 30 + x_squared.norm().sqrt() as u32;
        let level = |tail, n| 2.0 * f64::from(n) + x_squared / tail;
        2.0 * PI * self.radius.powi(2) / (1..=depth).rev().fold(Complex64::ONE, level)
    }
}
