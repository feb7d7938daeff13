//! The checked model, in SI. It knows no file format.

mod bh_curve;
mod boundary;
mod choices;
mod material;
mod parts;
mod plan;
mod polyline;
pub mod scalar;
pub mod transient;
mod units;

use std::f64::consts::TAU;
use std::path::PathBuf;

use index_vec::{IndexVec, define_index_type};

pub use bh_curve::{BhCurve, Knot};
pub use boundary::{Boundary, Condition, Layer, PointCondition, Potential};
pub use choices::{HOW_TO_MOVE, TOLERANCES};
pub use material::{Direction, Magnetisation, Material, Permeability, Sheets, Stretch};
pub use parts::{Body, Coil, Motion, Region, Winding};
pub use plan::{Axis, Gauges, MapPlan, Path, ProbeLine};
pub use transient::TransientPlan;
pub use units::{EPSILON_0, LengthUnit, MU_0};

use crate::diagnostic::{Span, Warning};
use crate::geometry::{Affine, Drawing, Vec2};

define_index_type! { pub struct MaterialId = u32; }
define_index_type! { pub struct RegionId = u32; }
define_index_type! { pub struct CoilId = u32; }
define_index_type! { pub struct BodyId = u32; }
define_index_type! { pub struct BoundaryId = u32; }
define_index_type! { pub struct LayerId = u32; }

/// The relative error aimed at when the problem states none.
pub const DEFAULT_TOLERANCE: f64 = 1e-3;

/// A device: its drawing, materials, coils, bodies and boundaries, and what to compute for it.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) symmetry: Symmetry,
    /// For messages and pictures alone: every length here is in metres.
    pub(crate) unit: LengthUnit,
    pub(crate) tolerance: f64,
    /// Hz, if the file is about an alternating field.
    pub(crate) frequency: Option<f64>,
    pub(crate) drawing: Drawing,
    pub(crate) materials: IndexVec<MaterialId, Material>,
    /// A surface of the drawing is in one region at most. One in none is air.
    pub(crate) regions: IndexVec<RegionId, Region>,
    pub(crate) coils: IndexVec<CoilId, Coil>,
    pub(crate) bodies: IndexVec<BodyId, Body>,
    pub(crate) layers: IndexVec<LayerId, Layer>,
    pub(crate) boundaries: IndexVec<BoundaryId, Boundary>,
    pub(crate) point_conditions: Vec<PointCondition>,
    pub(crate) extent: Extent,
    pub(crate) gauges: Gauges,
    pub(crate) map: Option<MapPlan>,
    pub(crate) transient: Option<TransientPlan>,
    /// The files on disk that it was read from, the main one first.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) heat: Option<scalar::HeatPlan>,
    /// The electrodes of a current flow, if there is one.
    pub(crate) conduction: Vec<scalar::Electrode>,
    /// Those of an electrostatic field.
    pub(crate) electrostatics: Vec<scalar::Electrode>,
    /// What the reader had to say. Every result repeats it.
    pub(crate) warnings: Vec<Warning>,
}

/// How the drawing stands for a solid device.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symmetry {
    Planar {
        depth: f64,
    },
    /// x is the radius and y the axis.
    Axisymmetric,
}

impl Symmetry {
    /// The length of the path that a point of the drawing sweeps: the depth, or 2 pi r.
    pub fn sweep(self, point: Vec2) -> f64 {
        match self {
            Self::Planar { depth } => depth,
            Self::Axisymmetric => TAU * point.x,
        }
    }
}

/// Where the field lives.
#[derive(Clone, Debug)]
pub enum Extent {
    /// What is not drawn is air, out to infinity.
    Unbounded,
    /// The drawing is the domain. Outer edges that no boundary names take `default`.
    Drawn {
        default: Option<BoundaryId>,
        /// Whether an enclosed area that no surface covers is left out, rather than air. It is
        /// left out in any case if a boundary names its whole outline.
        holes_are_outside: bool,
        span: Span,
    },
}

/// One body moved rigidly from where it is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub body: BodyId,
    /// Metres along the body's direction, or radians about its pivot.
    pub position: f64,
}

impl Problem {
    /// The material of whatever is not drawn.
    pub(crate) const AIR: MaterialId = MaterialId::from_raw_unchecked(0);
    /// The region of whatever is not drawn.
    pub(crate) const SURROUNDINGS: RegionId = RegionId::from_raw_unchecked(0);

    /// A drawing, in metres, in open air and with nothing assigned to it yet.
    pub(crate) fn new(symmetry: Symmetry, unit: LengthUnit, drawing: Drawing) -> Self {
        Self {
            symmetry,
            unit,
            tolerance: DEFAULT_TOLERANCE,
            frequency: None,
            drawing,
            materials: IndexVec::from_vec(vec![Material::air()]),
            regions: IndexVec::from_vec(vec![Region::new("surroundings", Self::AIR, Vec::new())]),
            coils: IndexVec::new(),
            bodies: IndexVec::new(),
            layers: IndexVec::new(),
            boundaries: IndexVec::new(),
            point_conditions: Vec::new(),
            extent: Extent::Unbounded,
            gauges: Gauges::default(),
            map: None,
            transient: None,
            files: Vec::new(),
            heat: None,
            conduction: Vec::new(),
            electrostatics: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub(crate) fn material_of(&self, region: RegionId) -> &Material {
        &self.materials[self.regions[region].material]
    }

    /// Whether the region gives way to whatever lies on it or moves through it.
    pub(crate) fn is_air(&self, region: RegionId) -> bool {
        self.regions[region].material == Self::AIR
            && !self.coils.iter().any(|coil| coil.contains(region))
            && !self.bodies.iter().any(|body| body.regions.contains(&region))
    }

    /// The rigid motion that takes a region from where it is drawn to where it is placed.
    pub(crate) fn motion_of(&self, region: RegionId, placement: Option<Placement>) -> Affine {
        placement
            .filter(|placed| self.bodies[placed.body].regions.contains(&region))
            .map_or(Affine::IDENTITY, |placed| self.bodies[placed.body].motion_to(placed.position))
    }
}
