//! Regions, and the coils and bodies made of them.

use num_complex::Complex64;

use super::{MaterialId, RegionId};
use crate::diagnostic::Span;
use crate::geometry::{Affine, SurfaceId, Vec2};

/// Surfaces that share a name and a material.
#[derive(Clone, Debug)]
pub struct Region {
    pub name: String,
    pub material: MaterialId,
    pub surfaces: Vec<SurfaceId>,
    /// A uniform source, A/m^2, as a phasor. A static field takes the real part. Within a coil it
    /// counts towards the coil's current.
    pub current_density: Complex64,
    /// Planar eddy currents: whether the ends of the part are joined, so that it may carry a net
    /// current.
    pub shorted: bool,
    /// The field between the wires of a winding adds `u J^2 / 2` to the energy density; this is u.
    pub between_wires: f64,
    /// The element size asked for. Only a fixed mesh heeds it.
    pub size: Option<f64>,
    pub span: Span,
}

impl Region {
    pub fn new(name: impl Into<String>, material: MaterialId, surfaces: Vec<SurfaceId>) -> Self {
        Self {
            name: name.into(),
            material,
            surfaces,
            current_density: Complex64::ZERO,
            shorted: false,
            between_wires: 0.0,
            size: None,
            span: Span::default(),
        }
    }
}

/// Windings in series.
#[derive(Clone, Debug)]
pub struct Coil {
    pub name: String,
    pub windings: Vec<Winding>,
    /// A phasor. A static field takes the real part.
    pub current: Complex64,
    /// In alternating fields, a voltage that drives the coil in place of `current`.
    pub voltage: Option<Complex64>,
    /// Ohms, at 20 degrees Celsius.
    pub resistance: Option<f64>,
    pub span: Span,
}

/// Regions that between them carry `turns` times their coil's current.
#[derive(Clone, Debug)]
pub struct Winding {
    pub regions: Vec<RegionId>,
    /// Negative for the return side.
    pub turns: f64,
    /// A solid conductor shares out its current by conductance, and has eddy currents. A stranded
    /// one has a uniform current density.
    pub solid: bool,
}

impl Coil {
    pub fn regions(&self) -> impl Iterator<Item = RegionId> + '_ {
        self.windings.iter().flat_map(|winding| winding.regions.iter().copied())
    }

    pub fn contains(&self, region: RegionId) -> bool {
        self.regions().any(|own| own == region)
    }
}

/// Regions whose force and torque are reported, and which move as one.
#[derive(Clone, Debug)]
pub struct Body {
    pub name: String,
    pub regions: Vec<RegionId>,
    pub motion: Option<Motion>,
    /// The point about which torque is taken. It moves with the body.
    pub pivot: Vec2,
    /// The mass, or for a body that rotates its moment of inertia about the pivot.
    pub inertia: Option<f64>,
    pub span: Span,
}

/// What a body's position means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Motion {
    /// A distance along this unit vector.
    Slides(Vec2),
    /// An angle about the pivot, anticlockwise.
    Rotates,
}

impl Body {
    pub fn rotates(&self) -> bool {
        self.motion == Some(Motion::Rotates)
    }

    /// The rigid motion from where the body is drawn to a position.
    pub fn motion_to(&self, position: f64) -> Affine {
        match self.motion {
            None => Affine::IDENTITY,
            Some(Motion::Slides(direction)) => Affine::from_translation(position * direction),
            Some(Motion::Rotates) => {
                Affine::from_angle_translation(position, self.pivot)
                    * Affine::from_translation(-self.pivot)
            }
        }
    }
}
