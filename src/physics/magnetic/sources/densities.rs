//! How each coil's current is spread over its regions.

use index_vec::{IndexVec, index_vec};
use num_complex::Complex64;

use crate::diagnostic::{Error, Result};
use crate::fem::Space;
use crate::geometry::Vec2;
use crate::mesh::TriangleId;
use crate::physics::magnetic::medium::MagneticMedium;
use crate::problem::{CoilId, Problem, Region, RegionId, Symmetry, Winding};

/// The current in each coil, A.
pub type Currents = IndexVec<CoilId, f64>;

/// J = uniform + (per_ampere i + balance) profile, where the profile is 1, or 1/r in a solid ring.
#[derive(Clone, Copy, Default)]
struct Density {
    coil: Option<CoilId>,
    uniform: f64,
    per_ampere: f64,
    /// Takes `uniform` out of the coil's total again.
    balance: f64,
    over_radius: bool,
}

/// A region's area, and the integral of its profile over that.
#[derive(Clone, Copy, Default)]
struct Section {
    area: f64,
    profile: f64,
}

/// The static current density everywhere.
#[derive(Clone)]
pub struct Densities {
    regions: IndexVec<RegionId, Density>,
    /// The part that it takes of a source's phasor.
    pub(super) part: fn(Complex64) -> f64,
}

impl Densities {
    pub fn new(problem: &Problem, medium: &MagneticMedium, space: &Space) -> Result<Self> {
        Self::of_part(problem, medium, space, |phasor| phasor.re)
    }

    /// With one part of the regions' own phasors.
    pub fn of_part(
        problem: &Problem,
        medium: &MagneticMedium,
        space: &Space,
        part: fn(Complex64) -> f64,
    ) -> Result<Self> {
        let uniform = |region: &Region| Density {
            uniform: part(region.current_density),
            ..Density::default()
        };
        let mut all = Self { regions: problem.regions.iter().map(uniform).collect(), part };
        for (id, coil) in problem.coils.iter_enumerated() {
            for winding in &coil.windings {
                for &region in &winding.regions {
                    all.regions[region].coil = Some(id);
                    all.regions[region].over_radius =
                        winding.solid && problem.symmetry == Symmetry::Axisymmetric;
                }
            }
        }
        let sections = all.sections(problem, medium, space);
        for coil in &problem.coils {
            for winding in &coil.windings {
                all.share_out(problem, winding, &sections).ok_or_else(|| {
                    Error::new(format!("the coil `{}` has no area to carry its current", coil.name))
                        .at(&coil.span)
                        .hint("other surfaces cover its regions entirely")
                })?;
            }
        }
        Ok(all)
    }

    /// Those of the regions that are in a coil.
    fn sections(
        &self,
        problem: &Problem,
        medium: &MagneticMedium,
        space: &Space,
    ) -> IndexVec<RegionId, Section> {
        let mut sections = index_vec![Section::default(); problem.regions.len()];
        for (id, triangle) in space.mesh.triangles.iter_enumerated() {
            if self.regions[triangle.region].coil.is_some() {
                let section = &mut sections[triangle.region];
                for site in space.sites(id) {
                    let area = space.in_plane(&site);
                    section.area += area;
                    section.profile += area * self.profile(medium, id, site.point);
                }
            }
        }
        sections
    }

    /// Spreads a winding's current over its regions. `None` if they have no area.
    fn share_out(
        &mut self,
        problem: &Problem,
        winding: &Winding,
        sections: &IndexVec<RegionId, Section>,
    ) -> Option<()> {
        let conductivity = |region: RegionId| problem.material_of(region).conductivity;
        let by_conductance =
            winding.solid && winding.regions.iter().any(|&region| conductivity(region) > 0.0);
        let share = |region| if by_conductance { conductivity(region) } else { 1.0 };
        let (mut total, mut own) = (0.0, 0.0);
        for &region in &winding.regions {
            total += share(region) * sections[region].profile;
            own += self.regions[region].uniform * sections[region].area;
        }
        if total <= 0.0 {
            return None;
        }
        for &region in &winding.regions {
            self.regions[region].per_ampere = winding.turns * share(region) / total;
            self.regions[region].balance = -own * share(region) / total;
        }
        Some(())
    }

    pub fn coil_in(&self, region: RegionId) -> Option<CoilId> {
        self.regions[region].coil
    }

    pub fn carries_current(&self, region: RegionId) -> bool {
        self.regions[region].coil.is_some() || self.regions[region].uniform != 0.0
    }

    pub(super) fn has_fixed_part(&self, region: RegionId) -> bool {
        self.regions[region].uniform != 0.0 || self.regions[region].balance != 0.0
    }

    /// What does not depend on any coil's current, and what one ampere in the region's coil adds.
    pub fn parts(&self, medium: &MagneticMedium, triangle: TriangleId, point: Vec2) -> (f64, f64) {
        let density = &self.regions[medium.mesh.triangles[triangle].region];
        let profile = self.profile(medium, triangle, point);
        (density.uniform + density.balance * profile, density.per_ampere * profile)
    }

    pub fn at(
        &self,
        medium: &MagneticMedium,
        triangle: TriangleId,
        point: Vec2,
        currents: &Currents,
    ) -> f64 {
        let (fixed, per_ampere) = self.parts(medium, triangle, point);
        let coil = self.coil_in(medium.mesh.triangles[triangle].region);
        fixed + coil.map_or(0.0, |coil| per_ampere * currents[coil])
    }

    /// The real current through a unit of drawn area, up to a factor.
    fn profile(&self, medium: &MagneticMedium, triangle: TriangleId, point: Vec2) -> f64 {
        let distortion = medium.distortion(triangle, point);
        let real_area = 1.0 / distortion.gradient.determinant();
        if self.regions[medium.mesh.triangles[triangle].region].over_radius {
            let real_radius = point.x * distortion.volume / real_area;
            real_area / real_radius
        } else {
            real_area
        }
    }
}
