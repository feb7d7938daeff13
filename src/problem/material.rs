//! What a part is made of.

use std::fmt;
use std::sync::Arc;

use super::BhCurve;
use crate::geometry::Vec2;

/// The relative permeability from which a linear material counts as iron.
const IRON: f64 = 5.0;

/// Every property that some field needs.
#[derive(Clone, Debug)]
pub struct Material {
    pub name: String,
    pub permeability: Permeability,
    pub magnetisation: Option<Magnetisation>,
    /// In alternating fields mu becomes mu exp(-j angle), along and across the material's axis.
    pub loss_angle: [f64; 2],
    /// S/m, at 20 degrees Celsius.
    pub conductivity: f64,
    /// Set if the material is a stack of sheets lying in the plane of the drawing. They carry no
    /// net eddy current; their thickness, unless zero, sets the loss within each. `permeability`
    /// already allows for the fill.
    pub sheets: Option<Sheets>,
    /// Whether it is a stack whose sheets stand on the plane of the drawing. They conduct as a solid.
    pub on_edge: bool,
    /// W/(m K).
    pub thermal_conductivity: Option<f64>,
    /// Relative.
    pub permittivity: f64,
    /// Set if the material stands for a thin layer that is drawn too thick. The other properties
    /// are those of the real layer.
    pub stretch: Option<Stretch>,
}

/// The relation h(B). With a magnetisation, H = h(B) - Hc m.
#[derive(Clone, Debug)]
pub enum Permeability {
    /// Relative permeabilities along and across the direction `angle`.
    Linear { relative: [f64; 2], angle: f64 },
    /// Isotropic and saturating.
    Curve(Arc<BhCurve>),
    /// Saturating sheets that stand on the plane of the drawing and run along `angle`.
    /// The curve is that of the solid metal, which takes the share `fill` of the stack.
    Laminated { curve: Arc<BhCurve>, fill: f64, angle: f64 },
    /// Relative permeability `strength / |x - centre|^2`: FEMM's hand-drawn Kelvin exterior.
    InverseSquare { centre: Vec2, strength: f64 },
}

/// A stack of insulated sheets.
#[derive(Clone, Copy, Debug)]
pub struct Sheets {
    pub thickness: f64,
    /// The share of the stack that is metal.
    pub fill: f64,
}

/// What makes a material a permanent magnet.
#[derive(Clone, Debug)]
pub struct Magnetisation {
    /// Hc, A/m.
    pub coercivity: f64,
    pub direction: Direction,
}

/// An angle anticlockwise from x, in the drawing as drawn.
#[derive(Clone)]
pub enum Direction {
    Uniform(f64),
    /// A function of the point, and the formula that it came from.
    Varying {
        angle: Arc<dyn Fn(Vec2) -> f64 + Send + Sync>,
        formula: String,
    },
}

impl fmt::Debug for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Uniform(angle) => angle.fmt(f),
            Self::Varying { formula, .. } => formula.fmt(f),
        }
    }
}

/// How a thin layer was widened: Blaj, Radu and Tatai's equivalent layer.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    /// Drawn thickness over real thickness.
    pub factor: f64,
    /// The unit normal of the layer.
    pub normal: Vec2,
}

impl Material {
    /// A material that affects no field, for the others to start from.
    pub fn inert(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            permeability: Permeability::isotropic(1.0),
            magnetisation: None,
            loss_angle: [0.0; 2],
            conductivity: 0.0,
            sheets: None,
            on_edge: false,
            thermal_conductivity: None,
            permittivity: 1.0,
            stretch: None,
        }
    }

    /// Still air at room temperature.
    pub fn air() -> Self {
        Self { thermal_conductivity: Some(0.026), ..Self::inert("air") }
    }

    /// Whether it is so permeable that flux leaves it nearly at right angles.
    pub fn is_iron(&self) -> bool {
        !matches!(self.permeability, Permeability::Linear { relative: [a, b], .. } if a.max(b) < IRON)
    }

    /// Whether a static field tells it from free space.
    pub fn is_magnetic(&self) -> bool {
        self.magnetisation.is_some()
            || !matches!(self.permeability, Permeability::Linear { relative: [1.0, 1.0], .. })
    }
}

impl Permeability {
    pub fn isotropic(relative: f64) -> Self {
        Self::Linear { relative: [relative; 2], angle: 0.0 }
    }

    pub fn curve(&self) -> Option<&BhCurve> {
        match self {
            Self::Curve(curve) | Self::Laminated { curve, .. } => Some(curve),
            Self::Linear { .. } | Self::InverseSquare { .. } => None,
        }
    }
}
