//! The plunger magnet of Cividjian et al.

mod integral;
mod measurement;
mod mouth;
mod profile;
#[cfg(test)]
mod tests;

use std::f64::consts::PI;

pub use integral::power_cosine_integral;
pub use measurement::AcMeasurement;
use mouth::{FarWall, Mouth, Series};
pub use profile::{GapProfile, Interpolation};

use super::domain::{
    LENGTH, NOT_NEGATIVE, PERMEABILITY, POSITIVE, SIGNED, check, check_fields, refuse, show,
};
use crate::problem::MU_0;
use crate::{Error, Result};

/// The most terms that may be asked for.
pub(super) const MOST_TERMS: u32 = 100_000;
/// The greatest ratio of a rectangle's sides; the terms that are needed grow with it.
const SLENDEREST: f64 = 1000.0;

/// A planar plunger magnet of linear iron, whose coil fills its two windows.
///
/// After G. A. Cividjian, A. Dolan, V. Climov and A. I. Canakoglu, *Inductance of a plunger-type
/// electromagnet*. Lengths are in metres and permeabilities are relative. One half is drawn:
///
/// ```text
///  y
///  ^         parasitic gap
///  |#########|####################  pierced yoke
///  |#########|####################
///  |#########              #######
///  |#plunger#    window    ##leg##
///  |#########              #######
///  |   gap                 #######
///  0##############################--> x
///  |##############################  closed yoke
/// ```
///
/// ```
/// use permea::formulas::Plunger;
///
/// let mut magnet = Plunger::PAPER;
/// magnet.gap = 5e-3;
/// magnet.terms = Some(20); // as in the paper's table
/// assert!((magnet.internal_inductance()? - 43.951).abs() < 5e-4);
/// # Ok::<(), permea::Error>(())
/// ```
///
/// # Errors
///
/// Every method refuses a length that is not positive, a permeability below 1, a gap that does
/// not fit the window or the [`Interpolation`], and a window with sides beyond 1000 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plunger {
    /// δ, the working gap, in m.
    pub gap: f64,
    /// δ₁, the gap between the plunger and the pierced yoke, in m. It may be zero.
    pub parasitic_gap: f64,
    /// a, the side of the window along the plunger, in m.
    pub window_length: f64,
    /// b, the side of the window from the plunger to the leg, in m.
    pub window_width: f64,
    /// c, half the width of the plunger, in m.
    pub plunger_half_width: f64,
    /// u₁, the width of the yoke that the plunger passes through, in m.
    pub pierced_yoke_width: f64,
    /// u₂, the width of an outer leg, in m.
    pub leg_width: f64,
    /// u₃, the width of the yoke that faces the plunger, in m.
    pub closed_yoke_width: f64,
    /// μ, the relative permeability of the plunger.
    pub plunger_mu_r: f64,
    /// μ₁, that of the pierced yoke.
    pub pierced_yoke_mu_r: f64,
    /// μ₂, that of the legs.
    pub leg_mu_r: f64,
    /// μ₃, that of the closed yoke.
    pub closed_yoke_mu_r: f64,
    /// w, the turns of the coil.
    pub turns: f64,
    /// g, the thickness of the core, in m. Only the total inductance depends on it.
    pub depth: f64,
    /// 2 (c<sub>c</sub> + g<sub>c</sub>), the innermost turn's length in m, for the total inductance.
    pub inner_turn: f64,
    /// b<sub>c</sub>, the thickness of the winding in m, for the total inductance.
    pub coil_thickness: f64,
    /// The choice of interpolation coefficients.
    pub interpolation: Interpolation,
    /// Where to cut off each Fourier series, from 1 to 100 000 terms. `None` gives the whole sum.
    pub terms: Option<u32>,
}

impl Plunger {
    /// The paper's magnet at a gap of 20 mm, with the series summed in full.
    ///
    /// The paper does not state `inner_turn`; this value is the one that its last table implies.
    pub const PAPER: Self = Self {
        gap: 20e-3,
        parasitic_gap: 0.15e-3,
        window_length: 70e-3,
        window_width: 17.75e-3,
        plunger_half_width: 7.25e-3,
        pierced_yoke_width: 15e-3,
        leg_width: 9e-3,
        closed_yoke_width: 15e-3,
        plunger_mu_r: 1000.0,
        pierced_yoke_mu_r: 1000.0,
        leg_mu_r: 1000.0,
        closed_yoke_mu_r: 1000.0,
        turns: 2350.0,
        depth: 15.3e-3,
        inner_turn: 76.8e-3,
        coil_thickness: 13.8e-3,
        interpolation: Interpolation::Standard,
        terms: None,
    };

    /// The interpolation coefficients, (20) or (21).
    pub fn gap_profile(&self) -> Result<GapProfile> {
        self.check()?;
        self.interpolation.profile(self.gap, self.window_length, self.window_width)
    }

    /// δ<sub>e</sub> (17), in m: the gap that has the reluctance of the whole circuit.
    pub fn equivalent_gap(&self) -> Result<f64> {
        Ok(self.window()?.equivalent_gap)
    }

    /// The dimensionless constant G (24).
    pub fn constant_g(&self) -> Result<f64> {
        Ok(self.window()?.constant_g(self.gap))
    }

    /// The inductance (16) of both windows, in H per metre of depth.
    pub fn internal_inductance(&self) -> Result<f64> {
        let window = self.window()?;
        let mean = window.constant_g(self.gap)
            + self.plunger_half_width / window.equivalent_gap
            + window.along.mean(self.window_length)
            + window.across.mean(self.window_width);
        Ok(2.0 * MU_0 * self.turns.powi(2) * mean)
    }

    /// The total inductance (27), in H, given that of the coil's ends outside the core, in H/m.
    ///
    /// # Errors
    ///
    /// Also if `external_inductance` is negative, or the innermost turn cannot go round the core.
    pub fn total_inductance(&self, external_inductance: f64) -> Result<f64> {
        let internal = self.internal_inductance()?;
        check("external_inductance", external_inductance, NOT_NEGATIVE)?;
        let core = 2.0 * self.depth + 4.0 * self.plunger_half_width;
        if self.inner_turn < core * (1.0 - 1e-12) {
            let expected = format!("at least the plunger's perimeter, {}", show(core));
            return Err(refuse("inner_turn", &expected, self.inner_turn));
        }
        let mean_turn = self.inner_turn + PI * self.coil_thickness;
        Ok(self.depth * internal + (mean_turn / 2.0 - self.depth) * external_inductance)
    }

    /// The vector potential in Wb/m at `[x, y]` in m, in the window or the gap, for a current in A.
    ///
    /// x is measured from the axis, where the potential is zero, and y from the face of the closed
    /// yoke. The method joins gap and window in the mean only, so the potential steps across the
    /// mouth of the gap, which itself counts as window. In the paper's magnet the step reaches
    /// about 2 % at a gap of 5 mm, 17 % at 20 mm and 45 % at 40 mm.
    ///
    /// # Errors
    ///
    /// Also if the point is in neither, or in a gap over 1000 times the plunger's half-width.
    pub fn vector_potential(&self, current: f64, [x, y]: [f64; 2]) -> Result<f64> {
        let window = self.window()?;
        check("current", current, SIGNED)?;
        let (a, b, c) = (self.window_length, self.window_width, self.plunger_half_width);
        // A point that only rounding puts in the iron is on the wall.
        let within = |v: f64, side: f64| {
            let nearest = v.clamp(0.0, side);
            ((v - nearest).abs() <= 1e-12 * side).then_some(nearest)
        };
        let potential = if let (Some(x), Some(y)) = (within(x - c, b), within(y, a)) {
            window.constant_g(self.gap) + c / window.equivalent_gap + window.variation(x, y, a)
        } else if let (Some(x), Some(y)) = (within(x, c), within(y, self.gap)) {
            check("gap / plunger_half_width", self.gap / c, 0.0..=SLENDEREST)?;
            let mouth = Mouth {
                width: self.gap,
                wall_length: self.gap,
                depth: c,
                far_wall: FarWall::Axis,
                iron_field: 0.0,
                profile: self.gap_profile()?,
            };
            (x + mouth.series(self.terms).at(y, c - x)) / window.equivalent_gap
        } else {
            let [x, y, a, c, leg, gap] = [x, y, a, c, b + c, self.gap].map(show);
            let message = format!("expected a point in the window or the gap, found ({x}, {y})");
            return Err(Error::new(message)
                .hint(format!("the window spans x from {c} to {leg} and y from 0 to {a}"))
                .hint(format!("the gap spans x from 0 to {c} and y from 0 to {gap}")));
        };
        Ok(MU_0 * self.turns * current * potential)
    }

    fn check(&self) -> Result<()> {
        check_fields!(self, LENGTH, gap, window_length, window_width, plunger_half_width);
        check_fields!(self, LENGTH, pierced_yoke_width, leg_width, closed_yoke_width);
        check_fields!(self, LENGTH, depth, inner_turn, coil_thickness);
        check_fields!(self, PERMEABILITY, plunger_mu_r, leg_mu_r);
        check_fields!(self, PERMEABILITY, pierced_yoke_mu_r, closed_yoke_mu_r);
        check_fields!(self, POSITIVE, turns);
        if self.gap >= self.window_length {
            let expected = format!("below `window_length`, {}", show(self.window_length));
            return Err(refuse("gap", &expected, self.gap));
        }
        check_fields!(self, 0.0..=self.window_width, parasitic_gap);
        let shape = self.window_width / self.window_length;
        check("window_width / window_length", shape, 1.0 / SLENDEREST..=SLENDEREST)?;
        self.terms.map_or(Ok(()), |terms| check("terms", terms.into(), 1.0..=MOST_TERMS.into()))
    }

    fn window(&self) -> Result<Window> {
        let profile = self.gap_profile()?;
        let (a, b, c) = (self.window_length, self.window_width, self.plunger_half_width);
        // The fields (18) along the walls, relative to that in the working gap.
        let parasitic_field = c / self.pierced_yoke_width;
        let leg_field = c / (self.leg_width * self.leg_mu_r);
        let yoke_field = c / (self.closed_yoke_width * self.closed_yoke_mu_r);
        // Their integrals. For the plunger's a − δ, (17) has the misprint a − b.
        let plunger_wall = self.gap + (a - self.gap) / self.plunger_mu_r;
        let pierced_wall = parasitic_field
            * (self.parasitic_gap + (b - self.parasitic_gap) / self.pierced_yoke_mu_r);
        let (sides, ends) = (plunger_wall + a * leg_field, pierced_wall + b * yoke_field);
        let equivalent_gap = sides + ends;

        let parabola = |slope: f64, walls: f64| Parabola {
            slope: slope / equivalent_gap,
            curvature: walls / (equivalent_gap * a * b),
        };
        let series = |width, wall_length, depth, mu_r: f64| {
            let (far_wall, iron_field) = (FarWall::Iron, 1.0 / mu_r);
            Mouth { width, wall_length, depth, far_wall, iron_field, profile }.series(self.terms)
        };
        // A mouth too narrow to matter stands in for none.
        let parasitic_gap = self.parasitic_gap.max(1e-30);
        Ok(Window {
            equivalent_gap,
            along: parabola(yoke_field, ends),
            across: parabola(plunger_wall / a, sides),
            working: series(self.gap, a, b, self.plunger_mu_r),
            parasitic: series(parasitic_gap, b, a, self.pierced_yoke_mu_r),
            parasitic_field,
        })
    }
}

/// The solution of Poisson's equation in the window, in units of μ₀ w I.
struct Window {
    equivalent_gap: f64,
    /// The part that carries the current and the walls' mean fields: a₁, a₂ and b₁, b₂ of (19).
    along: Parabola,
    across: Parabola,
    /// The parts with c_k and d_k of (23).
    working: Series,
    parasitic: Series,
    parasitic_field: f64,
}

impl Window {
    /// The potential less its constant, at `x` from the plunger's side, in a window of length `a`.
    fn variation(&self, x: f64, y: f64, a: f64) -> f64 {
        let waves = self.waves(self.working.at(y, x), self.parasitic.at(x, a - y));
        self.along.at(y) + self.across.at(x) + waves
    }

    /// G makes the window's mean potential over the mouth equal to the gap's, c / δe.
    fn constant_g(&self, gap: f64) -> f64 {
        let waves =
            self.waves(self.working.mean_over_mouth(), self.parasitic.mean_over_far_end(gap));
        -self.along.mean(gap) - waves
    }

    fn waves(&self, working: f64, parasitic: f64) -> f64 {
        -(working + self.parasitic_field * parasitic) / self.equivalent_gap
    }
}

struct Parabola {
    slope: f64,
    curvature: f64,
}

impl Parabola {
    fn at(&self, x: f64) -> f64 {
        x * (self.slope - self.curvature * x / 2.0)
    }

    /// The mean from 0 to `x`.
    fn mean(&self, x: f64) -> f64 {
        x * (self.slope / 2.0 - self.curvature * x / 6.0)
    }
}
