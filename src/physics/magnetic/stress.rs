//! Force and torque from the Maxwell stress T, weighted by a body's shroud g.
//!
//! ```text
//! F = -(integral of T grad g) + (sum over jumps of T n [g]) + (integral of (member - g) J x B)
//! ```
//!
//! The first term is the virtual work of the discrete field, so it converges as fast as the energy.

use super::borders::{TIE_SLACK, tied_ends};
use super::medium::MagneticMedium;
use super::shroud::{Jump, JumpKind, Shroud};
use crate::fem::{Field, Local, Sample, Site, outer};
use crate::geometry::{Mat2, Vec2};
use crate::mesh::{Mesh, Tie, TriangleId, barycentric};

use crate::problem::{MU_0, Symmetry};

/// A way of moving a body. The work that the field would do is a force's component, or a torque.
#[derive(Clone, Copy, Debug)]
pub enum Movement {
    Shift(Vec2),
    TurnAbout(Vec2),
}

impl Movement {
    pub fn velocity(self, point: Vec2) -> Vec2 {
        match self {
            Self::Shift(direction) => direction,
            Self::TurnAbout(pivot) => (point - pivot).perp(),
        }
    }

    /// What is left of the movement when the body's mirror image moves with it.
    pub fn beside_mirror(self, shroud: &Shroud) -> Self {
        shroud.mirror.map_or(self, |line| {
            Self::Shift(self.velocity(line.point).project_onto_normalized(line.direction))
        })
    }

    /// Whether it moves both edges of a tie alike, so that the stresses on them cancel.
    fn respects_tie(self, mesh: &Mesh, tie: &Tie) -> bool {
        let in_frame = |[a, b]: [Vec2; 2]| {
            let (velocity, along) = (self.velocity(a), (b - a).normalize());
            Vec2::new(along.dot(velocity), along.perp_dot(velocity))
        };
        let [first, second] = tied_ends(mesh, tie).map(in_frame);
        first.distance(second) <= TIE_SLACK * first.length()
    }
}

/// A component of force, or a torque.
pub struct Work {
    pub value: f64,
    /// What it would be if no stresses cancelled.
    pub gross: f64,
    /// Its derivative by the unknowns.
    pub derivative: Vec<f64>,
}

/// The current density at a site, or `None` in a triangle that carries no current.
pub type CurrentDensity<'a> = &'a dyn Fn(TriangleId, &Site, Sample) -> Option<f64>;

/// The stress of one field on one body.
pub struct Stress<'a> {
    pub medium: &'a MagneticMedium,
    pub shroud: &'a Shroud,
    pub field: &'a Field,
}

/// The stress of a field `b` in free space, on the vector area `area`.
pub fn traction(b: Vec2, area: Vec2) -> Vec2 {
    (b * b.dot(area) - area * (0.5 * b.length_squared())) / MU_0
}

/// The derivative of `velocity . traction(b, area)` by `b`.
fn traction_slope(b: Vec2, area: Vec2, velocity: Vec2) -> Vec2 {
    (velocity * b.dot(area) + area * velocity.dot(b) - b * velocity.dot(area)) / MU_0
}

/// The linear function that has these values at the corners.
pub fn interpolate(corners: [f64; 3], local: Vec2) -> f64 {
    corners.iter().zip(barycentric(local)).map(|(value, share)| value * share).sum()
}

/// Its gradient in reference coordinates.
pub fn slope(corners: [f64; 3]) -> Vec2 {
    Vec2::new(corners[1] - corners[0], corners[2] - corners[0])
}

/// The field in a gap of no thickness along a side.
pub struct Gap {
    pub b: Vec2,
    /// The derivative of `b` by the curl of the potential.
    from_curl: Mat2,
    /// The vector area that the site stands for, over its weight.
    pub area: Vec2,
}

impl Stress<'_> {
    pub fn work(&self, movement: Movement, current: CurrentDensity) -> Work {
        let movement = movement.beside_mirror(self.shroud);
        let mut work = Work { value: 0.0, gross: 0.0, derivative: self.field.space.zero_load() };
        for &cell in &self.shroud.cells {
            self.add_cell(cell, movement, current, &mut work);
        }
        for jump in &self.shroud.jumps {
            match &jump.kind {
                JumpKind::Periodic(tie) if movement.respects_tie(&self.medium.mesh, tie) => {}
                _ => self.add_jump(jump, movement, &mut work),
            }
        }
        work
    }

    fn add_cell(
        &self,
        cell: TriangleId,
        movement: Movement,
        current: CurrentDensity,
        work: &mut Work,
    ) {
        let (weights, mut load) = (self.weights(cell), Local::default());
        for (site, sample) in self.field.samples(cell) {
            let real = self.medium.real_field(cell, site.point, sample.vector);
            let area = real.distortion.gradient
                * (site.to_space * slope(weights))
                * -real.distortion.volume;
            let velocity = movement.velocity(site.point);
            let share = current(cell, &site, sample).map_or(0.0, |density| {
                density * self.lorentz_share(cell, interpolate(weights, site.local))
            });
            self.add_force(
                &site,
                traction(real.b, area) + share * sample.vector.perp(),
                velocity,
                work,
            );
            let dual = real.flux * traction_slope(real.b, area, velocity) - share * velocity.perp();
            site.test(Sample::of_vector(dual), &mut load);
        }
        self.field.space.scatter(cell, &load, &mut work.derivative);
    }

    fn add_jump(&self, jump: &Jump, movement: Movement, work: &mut Work) {
        let mut load = Local::default();
        for (site, sample) in self.field.samples(jump.patch) {
            let Gap { b, from_curl, area } = self.in_gap(jump, &site, sample);
            let step = interpolate(jump.within, site.local) - interpolate(jump.beyond, site.local);
            let (area, velocity) = (area * step, movement.velocity(site.point));
            self.add_force(&site, traction(b, area), velocity, work);
            let dual = from_curl.transpose() * traction_slope(b, area, velocity);
            site.test(Sample::of_vector(dual), &mut load);
        }
        self.field.space.scatter(jump.patch.triangle, &load, &mut work.derivative);
    }

    #[inline]
    fn add_force(&self, site: &Site, force: Vec2, velocity: Vec2, work: &mut Work) {
        let power = velocity.dot(force);
        // Radial forces cancel exactly around a ring, and so add no error.
        let size = if self.is_axisymmetric() {
            power.abs()
        } else {
            (velocity.length_squared() * force.length_squared()).sqrt()
        };
        work.value += site.weight * power;
        work.gross += site.weight * size;
    }

    fn is_axisymmetric(&self) -> bool {
        self.field.space.formulation.symmetry == Symmetry::Axisymmetric
    }

    /// The part of the work that is proportional to a current density, for a given field.
    pub fn lorentz_work(&self, movement: Movement, current: CurrentDensity) -> f64 {
        let movement = movement.beside_mirror(self.shroud);
        let mut work = 0.0;
        for &cell in &self.shroud.cells {
            for (site, sample) in self.field.samples(cell) {
                let Some(density) = current(cell, &site, sample) else { break };
                let share = self.lorentz_share(cell, interpolate(self.weights(cell), site.local));
                let velocity = movement.velocity(site.point);
                work += site.weight * density * share * sample.vector.perp().dot(velocity);
            }
        }
        work
    }

    /// At the cell's corners.
    pub fn weights(&self, cell: TriangleId) -> [f64; 3] {
        self.medium.mesh.triangles[cell].vertices.map(|vertex| self.shroud.weights[vertex])
    }

    /// The factor of `J perp(B)`. A positive ring current flows into the page, a planar one out.
    pub fn lorentz_share(&self, cell: TriangleId, weight: f64) -> f64 {
        let share = self.shroud.membership(self.medium.mesh.triangles[cell].region) - weight;
        if self.is_axisymmetric() { -share } else { share }
    }

    /// Normal B and tangential H carry over into the gap from beside it.
    pub fn in_gap(&self, jump: &Jump, site: &Site, sample: Sample) -> Gap {
        let real = self.medium.real_field(jump.patch.triangle, site.point, sample.vector);
        let share = if matches!(jump.kind, JumpKind::Contact) { 0.5 } else { 1.0 };
        let area = real.distortion.gradient * site.normal * (real.distortion.volume * share);
        let across = outer(area.normalize());
        let along = match jump.kind {
            JumpKind::FluxNormal => Mat2::ZERO,
            _ => (Mat2::IDENTITY - across) * MU_0,
        };
        Gap {
            b: across * real.b + along * real.h,
            from_curl: (across + along * real.tangent) * real.flux,
            area,
        }
    }
}
