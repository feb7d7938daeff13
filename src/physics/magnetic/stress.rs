//! Force and torque from the Maxwell stress T, weighted by a body's shroud g.
//!
//! ```text
//! F = -(integral of T grad g) + (sum over jumps of T n [g]) + (integral of (member - g) J x B)
//! ```
//!
//! The first term is the virtual work of the discrete field, so it converges as fast as the energy.

use super::medium::MagneticMedium;
use super::shroud::{Jump, JumpKind, Shroud};
use crate::fem::{Field, Local, Sample, Site};
use crate::geometry::{Mat2, Vec2};
use crate::mesh::{BARYCENTRIC_GRADIENTS, Mesh, TriangleId, barycentric};
use crate::physics::stretch::outer;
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
    fn respects_tie(self, mesh: &Mesh, tie: usize) -> bool {
        let tie = mesh.ties[tie];
        let [first, second] =
            tie.edges.map(|edge| mesh.edges[edge].vertices.map(|vertex| mesh.vertices[vertex]));
        let second = if tie.reversed { [second[1], second[0]] } else { second };
        let in_frame = |[a, b]: [Vec2; 2]| {
            let (velocity, along) = (self.velocity(a), (b - a).normalize());
            Vec2::new(along.dot(velocity), along.perp_dot(velocity))
        };
        in_frame(first).distance(in_frame(second)) <= 1e-5 * in_frame(first).length()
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

pub fn interpolate(corners: [f64; 3], local: Vec2) -> f64 {
    corners.iter().zip(barycentric(local)).map(|(value, share)| value * share).sum()
}

impl Stress<'_> {
    pub fn work(&self, movement: Movement, current: CurrentDensity) -> Work {
        let (space, mesh) = (&self.field.space, &self.medium.mesh);
        let movement = movement.beside_mirror(self.shroud);
        let axial = space.formulation.symmetry == Symmetry::Axisymmetric;
        let mut work = Work { value: 0.0, gross: 0.0, derivative: space.zero_load() };
        let mut add = |site: &Site, force: Vec2| {
            let velocity = movement.velocity(site.point);
            let power = velocity.dot(force);
            work.value += site.weight * power;
            work.gross += site.weight
                * if axial {
                    power.abs()
                } else {
                    (velocity.length_squared() * force.length_squared()).sqrt()
                };
        };

        for &cell in &self.shroud.cells {
            let (weights, mut load) = (self.weights(cell), Local::default());
            let slope: Vec2 = weights
                .iter()
                .zip(BARYCENTRIC_GRADIENTS)
                .map(|(&weight, gradient)| weight * gradient)
                .sum();
            for (site, sample) in self.field.samples(cell) {
                let real = self.medium.real_field(cell, site.point, sample.vector);
                let area =
                    real.distortion.gradient * (site.to_space * slope) * -real.distortion.volume;
                let velocity = movement.velocity(site.point);
                let share = current(cell, &site, sample).map_or(0.0, |density| {
                    density * self.lorentz_share(cell, interpolate(weights, site.local))
                });
                add(&site, traction(real.b, area) + share * sample.vector.perp());
                let dual =
                    real.flux * traction_slope(real.b, area, velocity) - share * velocity.perp();
                site.test(Sample::of_vector(dual), &mut load);
            }
            space.scatter(cell, &load, &mut work.derivative);
        }
        for jump in &self.shroud.jumps {
            if matches!(jump.kind, JumpKind::Periodic(tie) if movement.respects_tie(mesh, tie)) {
                continue;
            }
            let mut load = Local::default();
            for (site, sample) in self.field.samples(jump.patch) {
                let (b, from_curl, area) = self.in_gap(jump, &site, sample);
                let area = area
                    * (interpolate(jump.within, site.local) - interpolate(jump.beyond, site.local));
                add(&site, traction(b, area));
                let slope = traction_slope(b, area, movement.velocity(site.point));
                site.test(Sample::of_vector(from_curl.transpose() * slope), &mut load);
            }
            space.scatter(jump.patch.triangle, &load, &mut work.derivative);
        }
        work
    }

    /// The part of the work that is proportional to a current density, for a given field.
    pub fn lorentz_work(&self, movement: Movement, current: CurrentDensity) -> f64 {
        let movement = movement.beside_mirror(self.shroud);
        let in_cell = |&cell: &TriangleId| -> f64 {
            let powers = self.field.samples(cell).map_while(|(site, sample)| {
                let share = self.lorentz_share(cell, interpolate(self.weights(cell), site.local));
                Some(
                    site.weight
                        * current(cell, &site, sample)?
                        * share
                        * sample.vector.perp().dot(movement.velocity(site.point)),
                )
            });
            powers.sum()
        };
        self.shroud.cells.iter().map(in_cell).sum()
    }

    pub fn weights(&self, cell: TriangleId) -> [f64; 3] {
        self.medium.mesh.triangles[cell].vertices.map(|vertex| self.shroud.weights[vertex])
    }

    /// The factor of `J perp(B)`. A positive ring current flows into the page, a planar one out.
    pub fn lorentz_share(&self, cell: TriangleId, weight: f64) -> f64 {
        let share = self.shroud.membership(self.medium.mesh.triangles[cell].region) - weight;
        if self.field.space.formulation.symmetry == Symmetry::Axisymmetric { -share } else { share }
    }

    /// In a gap of no thickness along a side: B, its derivative by the curl, and the vector area
    /// that the site stands for, over its weight. Normal B and tangential H carry over from beside it.
    pub fn in_gap(&self, jump: &Jump, site: &Site, sample: Sample) -> (Vec2, Mat2, Vec2) {
        let real = self.medium.real_field(jump.patch.triangle, site.point, sample.vector);
        let share = if jump.kind == JumpKind::Contact { 0.5 } else { 1.0 };
        let area = real.distortion.gradient * site.normal * (real.distortion.volume * share);
        let across = outer(area.normalize());
        let along =
            (Mat2::IDENTITY - across) * if jump.kind == JumpKind::FluxNormal { 0.0 } else { MU_0 };
        (across * real.b + along * real.h, (across + along * real.tangent) * real.flux, area)
    }
}
