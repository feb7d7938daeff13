//! The potential that the field along a gap's mouth sets up in a rectangle beside it.

use std::f64::consts::PI;

use super::integral::f;
use super::profile::GapProfile;
use crate::formulas::quadrature::integrate;

/// The condition on the wall that faces the mouth.
#[derive(Clone, Copy)]
pub enum FarWall {
    /// No tangential field.
    Iron,
    /// No potential.
    Axis,
}

/// A rectangle, one of whose walls starts with the mouth of a gap.
///
/// The field along that wall is the profile over the mouth and `iron_field` beyond it. The
/// potential is harmonic, and falls away from the wall at the rate of that field less its mean.
pub struct Mouth {
    pub width: f64,
    pub wall_length: f64,
    pub depth: f64,
    pub far_wall: FarWall,
    pub iron_field: f64,
    pub profile: GapProfile,
}

/// The potential of a [`Mouth`], as a cosine series along the wall.
pub struct Series {
    mouth: Mouth,
    /// Each term's wave number and amplitude: (22), and (23) without its th.
    terms: Vec<(f64, f64)>,
    /// The series converges slowly near the wall. To sum all of it, the part that a rectangle of
    /// infinite depth would have is taken out of each term and added as one integral.
    converged: bool,
}

impl Mouth {
    pub fn series(self, terms: Option<u32>) -> Series {
        let Self { width, wall_length, depth, iron_field, profile, .. } = self;
        // What the far wall adds to a term is of the order of exp(−λ depth), and exp(−36) is
        // lost in rounding.
        let count = terms.unwrap_or((36.0 * wall_length / (PI * depth)).ceil() as u32);
        let term = |k| {
            let lambda = f64::from(k) * PI / wall_length;
            let z = lambda * width;
            let mean = (profile.k1 - iron_field) * z.sin() / z + profile.k2 * f(profile.alpha, z);
            (lambda, 2.0 * width * mean / (f64::from(k) * PI))
        };
        Series { terms: (1..=count).map(term).collect(), converged: terms.is_none(), mouth: self }
    }

    /// The whole series for infinite depth, by Σ rᵏ cos(kθ) / k = −ln |1 − r exp(iθ)|.
    fn deep_potential(&self, along: f64, away: f64) -> f64 {
        let GapProfile { alpha, k1, k2 } = self.profile;
        let decay = PI * away / self.wall_length;
        let (radial, chord) = ((-decay).exp_m1(), 2.0 * (-decay / 2.0).exp());
        let half_angle = PI * self.width / (2.0 * self.wall_length);
        let distance = |t: f64| radial.hypot(chord * (half_angle * t).sin()).max(1e-150);
        // Places are counted from the singular edge, in widths; t = u^power removes the singularity.
        let here = 1.0 - along / self.width;
        let beyond = 2.0 * (self.wall_length / self.width - 1.0);
        let power = 1.0 / (1.0 - alpha);
        let integrand = |u: f64| {
            let t = u.powf(power);
            let image = (2.0 - t - here).min(beyond + t + here);
            let field = (k1 - self.iron_field) * t / u + k2;
            power * field * (distance(t - here) * distance(image)).ln()
        };
        let split = here.max(0.0).powf(1.0 - alpha);
        -self.width / PI * (integrate(0.0, split, integrand) + integrate(split, 1.0, integrand))
    }
}

impl Series {
    /// The potential at a distance `along` the wall and `away` from it.
    pub fn at(&self, along: f64, away: f64) -> f64 {
        self.sum(|lambda| {
            let cos = (lambda * along).cos();
            [away, 2.0 * self.mouth.depth - away].map(|path| cos * (-lambda * path).exp())
        }) + self.deep_part(|mouth| mouth.deep_potential(along, away))
    }

    /// The mean potential over the mouth itself.
    pub fn mean_over_mouth(&self) -> f64 {
        let Mouth { width, depth, .. } = self.mouth;
        self.sum(|lambda| {
            let sinc = (lambda * width).sin() / (lambda * width);
            [sinc, sinc * (-2.0 * lambda * depth).exp()]
        }) + self.deep_part(|mouth| integrate(0.0, 1.0, |t| mouth.deep_potential(t * width, 0.0)))
    }

    /// The mean potential over the last `length` of the side wall that starts at the mouth.
    pub fn mean_over_far_end(&self, length: f64) -> f64 {
        let depth = self.mouth.depth;
        self.sum(|lambda| {
            let mean = -(-lambda * length).exp_m1() / (lambda * length);
            [depth - length, depth].map(|path| mean * (-lambda * path).exp())
        }) + self.deep_part(|mouth| {
            integrate(0.0, 1.0, |t| mouth.deep_potential(0.0, depth - t * length))
        })
    }

    /// Sums the terms, each given as a wave from the wall and its reflection in the far wall.
    /// Unlike ch and sh, these cannot overflow.
    fn sum(&self, waves: impl Fn(f64) -> [f64; 2]) -> f64 {
        let sign = match self.mouth.far_wall {
            FarWall::Iron => 1.0,
            FarWall::Axis => -1.0,
        };
        let term = |&(lambda, amplitude): &(f64, f64)| {
            let [direct, reflected] = waves(lambda);
            let round_trip = sign * (-2.0 * lambda * self.mouth.depth).exp();
            let direct = if self.converged { direct * round_trip } else { direct };
            amplitude * (direct + sign * reflected) / (1.0 - round_trip)
        };
        self.terms.iter().map(term).sum()
    }

    fn deep_part(&self, value: impl FnOnce(&Mouth) -> f64) -> f64 {
        if self.converged { value(&self.mouth) } else { 0.0 }
    }
}
