//! The complex reluctivity that a small alternating field sees.

use index_vec::IndexVec;
use num_complex::Complex64;

use crate::fem::{Medium, Patch, Sample, Site, Tangent};
use crate::geometry::{Mat2, Vec2};
use crate::mesh::TriangleId;
use crate::physics::magnetic::field::StaticField;
use crate::physics::magnetic::law::principal;
use crate::physics::magnetic::medium::MagneticMedium;
use crate::problem::{MU_0, Permeability, Placement, Problem, RegionId, Sheets};

#[derive(Clone)]
pub struct Reluctivity {
    medium: MagneticMedium,
    /// The static field about which iron is linearised, on the same mesh and of the same order.
    bias: Option<StaticField>,
    lags: IndexVec<RegionId, Option<Lag>>,
}

/// What makes B lag behind H in a material.
#[derive(Clone, Copy)]
struct Lag {
    angles: [f64; 2],
    /// That of the first angle. In saturating iron it follows the bias.
    axis: Option<Vec2>,
    sheets: Option<Sheets>,
    /// The angular frequency times the conductivity of the sheets.
    omega_sigma: f64,
}

impl Lag {
    /// Along one principal axis. Eddy currents leave a sheet the share tanh(K) / K of its flux.
    fn apply(&self, reluctivity: f64, angle: f64) -> Complex64 {
        let Sheets { thickness, fill } =
            self.sheets.unwrap_or(Sheets { thickness: 0.0, fill: 1.0 });
        let air = (1.0 - fill) * MU_0;
        let metal = Complex64::from_polar((reluctivity.recip() - air) / fill, -angle);
        let k = 0.5 * thickness * (Complex64::I * self.omega_sigma * metal).sqrt();
        (fill * metal * tanh_over(k) + air).inv()
    }
}

/// tanh(k) / k, for k with a positive real part. The quotient fails at zero, and tanh overflows.
fn tanh_over(k: Complex64) -> Complex64 {
    if k.norm() < 1e-4 {
        1.0 - k * k / 3.0
    } else if k.re < 20.0 {
        k.tanh() / k
    } else {
        k.inv()
    }
}

/// The direction in which a symmetric tensor is greatest.
fn major_axis(tensor: Mat2) -> Vec2 {
    Vec2::from_angle(0.5 * (2.0 * tensor.x_axis.y).atan2(tensor.x_axis.x - tensor.y_axis.y))
}

impl Reluctivity {
    pub fn new(
        problem: &Problem,
        placement: Option<Placement>,
        medium: MagneticMedium,
        bias: Option<StaticField>,
        omega: f64,
    ) -> Self {
        let lag = |region| {
            let material = problem.material_of(region);
            let axis = match material.permeability {
                Permeability::Linear { angle, .. } => Some(
                    problem.motion_of(region, placement).transform_vector2(Vec2::from_angle(angle)),
                ),
                _ => None,
            };
            let (angles, sheets) = (material.loss_angle, material.sheets);
            let omega_sigma = omega * material.conductivity;
            let sheets_lose = sheets.is_some_and(|sheets| sheets.thickness * omega_sigma > 0.0);
            (angles != [0.0; 2] || sheets_lose).then_some(Lag { angles, axis, sheets, omega_sigma })
        };
        Self { lags: problem.regions.indices().map(lag).collect(), medium, bias }
    }

    /// The real and the imaginary part, in the real device.
    #[inline]
    pub fn at(&self, triangle: TriangleId, site: &Site) -> [Mat2; 2] {
        let slope = match &self.bias {
            Some(bias) if !bias.medium.law(triangle).is_linear() => {
                let curl = site.sample(&bias.potential.local(triangle)).vector;
                bias.medium.real_field(triangle, site.point, curl).tangent
            }
            _ => self.medium.law(triangle).respond(site.point, Vec2::ZERO).1,
        };
        let Some(lag) = &self.lags[self.medium.mesh.triangles[triangle].region] else {
            return [slope, Mat2::ZERO];
        };
        let axis = lag.axis.unwrap_or_else(|| major_axis(slope));
        let along = lag.apply(axis.dot(slope * axis), lag.angles[0]);
        let across = lag.apply(axis.perp().dot(slope * axis.perp()), lag.angles[1]);
        [principal(axis, along.re, across.re), principal(axis, along.im, across.im)]
    }

    /// The patches on which the imaginary part is not zero.
    pub fn lossy_patches(&self) -> Vec<Patch> {
        let mesh = &self.medium.mesh;
        let lags = |&id: &TriangleId| self.lags[mesh.triangles[id].region].is_some();
        let absorbs =
            |side: &Patch| side.edge(mesh).is_some_and(|edge| self.medium.mixed(edge)[0].im != 0.0);
        let sides = self.medium.sides().into_iter().filter(absorbs);
        mesh.triangles.indices().filter(lags).map(Patch::from).chain(sides).collect()
    }

    pub fn real(&self) -> Component<'_> {
        Component { of: self, imaginary: false }
    }

    pub fn imaginary(&self) -> Component<'_> {
        Component { of: self, imaginary: true }
    }
}

/// The real or the imaginary part, as a linear medium.
pub struct Component<'a> {
    of: &'a Reluctivity,
    imaginary: bool,
}

impl Medium for Component<'_> {
    #[inline(always)]
    fn respond(&self, patch: Patch, site: &Site, field: Sample) -> (Sample, Tangent) {
        let medium = &self.of.medium;
        let tangent = match patch.edge(&medium.mesh) {
            Some(edge) if self.imaginary => Tangent::of_reaction(medium.mixed(edge)[0].im),
            Some(_) => medium.respond(patch, site, field).1,
            None => {
                let mut tensor = self.of.at(patch.triangle, site)[usize::from(self.imaginary)];
                if medium.is_distorted() {
                    let distortion = medium.distortion(patch.triangle, site.point);
                    tensor = distortion.flux() * tensor * distortion.flux() * distortion.volume;
                }
                Tangent::of_tensor(tensor)
            }
        };
        (tangent.apply(field), tangent)
    }
}
