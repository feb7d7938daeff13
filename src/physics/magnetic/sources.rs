//! Current densities, and the loads that they make.
//!
//! The load of one ampere in a coil is also the functional that gives its flux linkage.

use index_vec::{IndexVec, index_vec};
use num_complex::Complex64;

use super::medium::MagneticMedium;
use crate::diagnostic::{Error, Result};
use crate::fem::{Islands, Sample, Space, add_scaled};
use crate::geometry::Vec2;
use crate::mesh::{Exterior, TriangleId};
use crate::problem::{CoilId, MU_0, Problem, RegionId, Symmetry};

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

/// The static current density everywhere.
#[derive(Clone)]
pub struct Densities(IndexVec<RegionId, Density>);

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
        let uniform = |region: &crate::problem::Region| Density {
            uniform: part(region.current_density),
            ..Density::default()
        };
        let mut all = Self(problem.regions.iter().map(uniform).collect());
        for (id, coil) in problem.coils.iter_enumerated() {
            for winding in &coil.windings {
                for &region in &winding.regions {
                    all.0[region].coil = Some(id);
                    all.0[region].over_radius =
                        winding.solid && problem.symmetry == Symmetry::Axisymmetric;
                }
            }
        }
        // Each region's area, and the integral of its profile.
        let mut measures = index_vec![Vec2::ZERO; problem.regions.len()];
        for (id, triangle) in space.mesh.triangles.iter_enumerated() {
            if all.0[triangle.region].coil.is_some() {
                for site in space.sites(id) {
                    let area = site.weight / problem.symmetry.sweep(site.point);
                    measures[triangle.region] +=
                        area * Vec2::new(1.0, all.profile(medium, id, site.point));
                }
            }
        }
        for (coil, winding) in
            problem.coils.iter().flat_map(|coil| coil.windings.iter().map(move |w| (coil, w)))
        {
            let conductivity = |region: RegionId| problem.material_of(region).conductivity;
            let by_conductance =
                winding.solid && winding.regions.iter().any(|&region| conductivity(region) > 0.0);
            let share = |region| if by_conductance { conductivity(region) } else { 1.0 };
            let total: f64 =
                winding.regions.iter().map(|&region| share(region) * measures[region].y).sum();
            let own: f64 = winding
                .regions
                .iter()
                .map(|&region| all.0[region].uniform * measures[region].x)
                .sum();
            if total <= 0.0 {
                return Err(Error::new(format!(
                    "the coil `{}` has no area to carry its current",
                    coil.name
                ))
                .at(&coil.span)
                .hint("other surfaces cover its regions entirely"));
            }
            for &region in &winding.regions {
                all.0[region].per_ampere = winding.turns * share(region) / total;
                all.0[region].balance = -own * share(region) / total;
            }
        }
        Ok(all)
    }

    pub fn coil_in(&self, region: RegionId) -> Option<CoilId> {
        self.0[region].coil
    }

    pub fn carries_current(&self, region: RegionId) -> bool {
        self.0[region].coil.is_some() || self.0[region].uniform != 0.0
    }

    /// What does not depend on any coil's current, and what one ampere in the region's coil adds.
    pub fn parts(&self, medium: &MagneticMedium, triangle: TriangleId, point: Vec2) -> (f64, f64) {
        let density = &self.0[medium.mesh.triangles[triangle].region];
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

    fn profile(&self, medium: &MagneticMedium, triangle: TriangleId, point: Vec2) -> f64 {
        let distortion = medium.stretch(triangle, point);
        let real_area = 1.0 / distortion.gradient.determinant();
        if self.0[medium.mesh.triangles[triangle].region].over_radius {
            let real_radius = point.x * distortion.volume / real_area;
            real_area / real_radius
        } else {
            real_area
        }
    }
}

/// One source's load.
#[derive(Clone)]
pub struct Source {
    pub load: Vec<f64>,
    /// The current that it sends through each island, and all that it carries regardless of sign.
    net: Vec<f64>,
    gross: f64,
    /// What it sends through each island whose own conductors bring the current back.
    pub conducted: Vec<f64>,
    /// The integral of `u J^2` that the field between a winding's wires adds to its inductance.
    pub between_wires: f64,
}

impl Source {
    /// Whether its current comes back, so that it has a field of finite energy by itself.
    pub fn is_balanced(&self) -> bool {
        self.net.iter().all(|net| net.abs() <= 1e-7 * self.gross)
    }

    fn add(&mut self, factor: f64, other: &Self) {
        add_scaled(&mut self.load, factor, &other.load);
        add_scaled(&mut self.net, factor, &other.net);
        add_scaled(&mut self.conducted, factor, &other.conducted);
        self.gross += factor.abs() * other.gross;
    }
}

/// The loads of a mesh.
///
/// On an island a net current has nowhere to return, so each load includes a return current. In
/// open space that is spread evenly over the exterior's image, where by symmetry it leaves the
/// field inside the circle as it is. In a closed domain the returns must cancel between the coils.
pub struct Sources {
    pub fixed: Source,
    pub per_ampere: IndexVec<CoilId, Source>,
    /// The island that is open space, and the integral of distance^-4 over its exterior.
    open: Option<(usize, f64)>,
}

impl Sources {
    pub fn new(
        problem: &Problem,
        medium: &MagneticMedium,
        space: &Space,
        densities: &Densities,
        islands: &Islands,
    ) -> Self {
        Self::with_returns(problem, medium, space, densities, islands, |_| false)
    }

    /// The islands that `conducts` get no return current: eddy currents are to carry it.
    pub fn with_returns(
        problem: &Problem,
        medium: &MagneticMedium,
        space: &Space,
        densities: &Densities,
        islands: &Islands,
        conducts: impl Fn(usize) -> bool,
    ) -> Self {
        let mesh = &space.mesh;
        let none = Source {
            load: space.zero_load(),
            net: vec![0.0; islands.anchors.len()],
            gross: 0.0,
            conducted: vec![0.0; islands.anchors.len()],
            between_wires: 0.0,
        };
        let (mut fixed, mut per_ampere) = (none.clone(), index_vec![none; problem.coils.len()]);
        let area = |site: &crate::fem::Site| site.weight / problem.symmetry.sweep(site.point);
        for (id, triangle) in mesh.triangles.iter_enumerated() {
            let add = |source: &mut Source, part: fn((f64, f64)) -> f64| {
                let (mut current, mut squares) = (0.0, 0.0);
                space.add_load(id, &mut source.load, |site| {
                    let density = part(densities.parts(medium, id, site.point));
                    current += density * area(site);
                    squares += density * density * site.weight;
                    Sample::of_value(density)
                });
                source.gross += current.abs();
                source.between_wires += problem.regions[triangle.region].between_wires * squares;
                if let Some(island) = islands.containing(mesh, id) {
                    source.net[island] += current;
                }
            };
            let density = &densities.0[triangle.region];
            if density.uniform != 0.0 || density.balance != 0.0 {
                add(&mut fixed, |(fixed, _)| fixed);
            }
            if let Some(coil) = density.coil {
                add(&mut per_ampere[coil], |(_, per_ampere)| per_ampere);
            }
        }

        let mut open = None;
        for (island, &anchor) in islands.anchors.iter().enumerate() {
            if conducts(island) {
                for source in per_ampere.iter_mut().chain([&mut fixed]) {
                    source.conducted[island] = std::mem::take(&mut source.net[island]);
                }
                continue;
            }
            let exterior = mesh.exterior.filter(|exterior| exterior.infinity == anchor);
            let (mut load, mut total) = (space.zero_load(), 0.0);
            for (id, triangle) in mesh.triangles.iter_enumerated() {
                if islands.containing(mesh, id) == Some(island)
                    && triangle.exterior == exterior.is_some()
                {
                    space.add_load(id, &mut load, |site| {
                        let density = exterior
                            .map_or(1.0, |open| site.point.distance_squared(open.centre).powi(-2));
                        total += density * area(site);
                        Sample::of_value(density)
                    });
                }
            }
            for source in per_ampere.iter_mut().chain([&mut fixed]) {
                add_scaled(&mut source.load, -source.net[island] / total, &load);
            }
            open = open.or(exterior.map(|_| (island, total)));
        }
        Self { fixed, per_ampere, open }
    }

    /// All the sources together. It is an error if a current has no way back.
    pub fn total(&self, currents: &Currents) -> Result<Source> {
        let mut total = self.fixed.clone();
        for (source, &current) in self.per_ampere.iter().zip(currents) {
            total.add(current, source);
        }
        let is_trapped = |&(island, net): &(usize, &f64)| {
            net.abs() > 1e-4 * total.gross && self.open.is_none_or(|(open, _)| open != island)
        };
        match total.net.iter().enumerate().find(is_trapped) {
            Some((_, net)) => Err(Error::new(format!("a net current of {net:.4} A is enclosed by boundaries along which H is zero, against Ampere's law"))
                .hint("give the current a return, or make a boundary `flux-parallel` or `open`")),
            None => Ok(total),
        }
    }

    pub fn far_field(&self, total: &Source, exterior: Option<Exterior>) -> Option<FarField> {
        let (island, integral) = self.open.filter(|_| !total.is_balanced())?;
        Some(FarField {
            exterior: exterior?,
            strength: MU_0 * total.net[island] / (2.0 * integral),
        })
    }
}

/// What the return current takes from the field beyond the exterior's circle.
#[derive(Clone, Copy)]
pub struct FarField {
    exterior: Exterior,
    strength: f64,
}

impl FarField {
    pub fn at(&self, point: Vec2) -> Sample {
        let (offset, radius) = (point - self.exterior.centre, self.exterior.radius);
        let distance = offset.length().max(radius);
        let enclosed = radius.powi(-2) - distance.powi(-2);
        Sample {
            value: self.strength * (enclosed / 2.0 - (distance / radius).ln() / (radius * radius)),
            vector: offset.perp() * (self.strength * enclosed / (distance * distance)),
        }
    }
}
