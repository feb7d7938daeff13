//! A material as the solver sees it: an energy density, H(B) and the tangent dH/dB.

use std::sync::Arc;

use crate::fem::outer;
use crate::geometry::{Affine, Mat2, Vec2};
use crate::problem::{BhCurve, Direction, MU_0, Magnetisation, Material, Permeability};

/// A material where its region has been placed.
#[derive(Clone, Debug)]
pub struct Law {
    kind: Kind,
    magnet: Option<Magnet>,
}

#[derive(Clone, Debug)]
enum Kind {
    /// The reluctivity.
    Linear(Mat2),
    Curve(Arc<BhCurve>),
    /// The metal sees `to_metal B`, and the air between the sheets adds the reluctivity `air`.
    Laminated {
        curve: Arc<BhCurve>,
        fill: f64,
        to_metal: Mat2,
        air: Mat2,
    },
    /// The relative permeability is `strength` over the square of the distance from `centre`.
    InverseSquare {
        centre: Vec2,
        strength: f64,
    },
}

#[derive(Clone, Debug)]
struct Magnet {
    magnetisation: Magnetisation,
    to_drawn: Affine,
    /// The coercive field. If its direction varies, this is where the angle is zero.
    coercive: Vec2,
    /// A saturating magnet's Hc Br - w(Br), which makes its energy zero at remanence.
    saturating_offset: f64,
}

/// Per volume, J/m^3.
pub struct EnergyDensities {
    pub energy: f64,
    pub coenergy: f64,
}

/// The tensor with the values `along` and `across` a unit vector.
pub fn principal(axis: Vec2, along: f64, across: f64) -> Mat2 {
    outer(axis) * along + outer(axis.perp()) * across
}

impl Law {
    pub fn new(material: &Material, motion: &Affine) -> Self {
        let axis = |angle: f64| motion.transform_vector2(Vec2::from_angle(angle));
        let kind = match material.permeability.clone() {
            Permeability::Linear { relative: [along, across], angle } => {
                Kind::Linear(principal(axis(angle), 1.0 / (MU_0 * along), 1.0 / (MU_0 * across)))
            }
            Permeability::Curve(curve) => Kind::Curve(curve),
            Permeability::Laminated { curve, fill, angle } => Kind::Laminated {
                curve,
                fill,
                to_metal: principal(axis(angle), 1.0 / fill, 1.0),
                air: principal(axis(angle), 0.0, (1.0 - fill) / MU_0),
            },
            Permeability::InverseSquare { centre, strength } => {
                Kind::InverseSquare { centre, strength }
            }
        };
        let magnet = material
            .magnetisation
            .clone()
            .map(|magnetisation| Magnet::new(magnetisation, material.permeability.curve(), motion));
        Self { kind, magnet }
    }

    /// The law of small changes about zero field, to which a magnetisation adds nothing.
    pub fn linearised(self) -> Self {
        let slope = Kind::Linear(self.unmagnetised(Vec2::ZERO, Vec2::ZERO).1);
        Self { kind: if self.is_linear() { self.kind } else { slope }, magnet: None }
    }

    pub fn is_linear(&self) -> bool {
        matches!(self.kind, Kind::Linear(_) | Kind::InverseSquare { .. })
    }

    /// H and dH/dB.
    #[inline(always)]
    pub fn respond(&self, point: Vec2, b: Vec2) -> (Vec2, Mat2) {
        let (h, tangent) = self.unmagnetised(point, b);
        (self.magnet.as_ref().map_or(h, |magnet| h - magnet.coercive_at(point)), tangent)
    }

    /// In a magnet the energy is zero at remanence and the co-energy at B = 0, as in FEMM.
    #[inline]
    pub fn energies(&self, point: Vec2, b: Vec2) -> EnergyDensities {
        let (h, tangent) = self.unmagnetised(point, b);
        let energy = match &self.kind {
            Kind::Linear(_) | Kind::InverseSquare { .. } => 0.5 * h.dot(b),
            Kind::Curve(curve) => curve.energy_density(b.length()),
            Kind::Laminated { curve, fill, to_metal, air } => {
                fill * curve.energy_density((*to_metal * b).length()) + 0.5 * b.dot(*air * b)
            }
        };
        let magnetic = self.magnet.as_ref().map_or(0.0, |magnet| {
            let coercive = magnet.coercive_at(point);
            let offset = if self.is_linear() {
                0.5 * coercive.dot(tangent.inverse() * coercive)
            } else {
                magnet.saturating_offset
            };
            offset - coercive.dot(b)
        });
        EnergyDensities { energy: energy + magnetic, coenergy: h.dot(b) - energy }
    }

    /// Whether the flux density in the metal is past the end of the B-H table.
    #[inline]
    pub fn is_past_table(&self, b: Vec2) -> bool {
        let (curve, b) = match &self.kind {
            Kind::Curve(curve) => (curve, b),
            Kind::Laminated { curve, to_metal, .. } => (curve, *to_metal * b),
            Kind::Linear(_) | Kind::InverseSquare { .. } => return false,
        };
        b.length_squared() > curve.table_end().powi(2)
    }

    #[inline(always)]
    fn unmagnetised(&self, point: Vec2, b: Vec2) -> (Vec2, Mat2) {
        match &self.kind {
            Kind::Linear(reluctivity) => (*reluctivity * b, *reluctivity),
            Kind::Curve(curve) => saturating(curve, b),
            &Kind::Laminated { ref curve, fill, to_metal, air } => {
                let (h, tangent) = saturating(curve, to_metal * b);
                (to_metal * h * fill + air * b, to_metal * tangent * to_metal * fill + air)
            }
            Kind::InverseSquare { centre, strength } => {
                let reluctivity = point.distance_squared(*centre) / (MU_0 * strength);
                (reluctivity * b, Mat2::IDENTITY * reluctivity)
            }
        }
    }
}

/// The tangent is dH/dB along B, and H/B across it.
#[inline(always)]
fn saturating(curve: &BhCurve, b: Vec2) -> (Vec2, Mat2) {
    let size = b.length();
    let (h, slope) = curve.field_and_slope(size);
    if size < 1e-100 {
        return (slope * b, Mat2::IDENTITY * slope);
    }
    let inverse = 1.0 / size;
    let secant = h * inverse;
    (secant * b, Mat2::IDENTITY * secant + outer(b * inverse) * (slope - secant))
}

impl Magnet {
    fn new(magnetisation: Magnetisation, curve: Option<&BhCurve>, motion: &Affine) -> Self {
        let coercivity = magnetisation.coercivity;
        let angle = match magnetisation.direction {
            Direction::Uniform(angle) => angle,
            Direction::Varying { .. } => 0.0,
        };
        let saturating_offset = curve.map_or(0.0, |curve| {
            let remanence = curve.flux_density(coercivity.abs());
            coercivity.abs() * remanence - curve.energy_density(remanence)
        });
        Self {
            magnetisation,
            to_drawn: motion.inverse(),
            coercive: coercivity * motion.transform_vector2(Vec2::from_angle(angle)),
            saturating_offset,
        }
    }

    fn coercive_at(&self, point: Vec2) -> Vec2 {
        match &self.magnetisation.direction {
            Direction::Uniform(_) => self.coercive,
            Direction::Varying { angle, .. } => {
                Vec2::from_angle(angle(self.to_drawn.transform_point2(point))).rotate(self.coercive)
            }
        }
    }
}
