//! Energy and co-energy, region by region.

use index_vec::{IndexVec, index_vec};

use super::field::StaticField;
use super::law::EnergyDensities;
use crate::diagnostic::{Error, Warning};
use crate::fem::Medium;
use crate::problem::{Problem, RegionId};

/// A sharp corner passes the end of any table. It takes this share of a region to be worth saying.
const NOTABLE_SHARE: f64 = 1e-4;

/// The integrals over one region.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub area: f64,
    pub energy: f64,
    pub coenergy: f64,
    /// Whether it reaches to infinity.
    pub unbounded: bool,
    volume: f64,
    volume_past_table: f64,
}

pub struct Energies {
    pub regions: IndexVec<RegionId, Tally>,
    /// Of the layers that are not drawn, where energy and co-energy are equal.
    layers: f64,
}

impl Energies {
    pub fn of(problem: &Problem, field: &StaticField) -> Self {
        let StaticField { potential, medium, .. } = field;
        let mut regions = index_vec![Tally::default(); problem.regions.len()];
        for (id, triangle) in medium.mesh.triangles.iter_enumerated() {
            let (tally, law) = (&mut regions[triangle.region], medium.law(id));
            let between_wires = problem.regions[triangle.region].between_wires;
            tally.unbounded |= triangle.exterior;
            let coefficients = potential.local(id);
            for site in potential.space.sites(id) {
                let (mut b, mut volume) = (site.sample(&coefficients).vector, site.weight);
                if medium.is_distorted() {
                    let real = medium.real_field(id, site.point, b);
                    (b, volume) = (real.b, volume * real.distortion.volume);
                }
                let EnergyDensities { energy, coenergy } = law.energies(site.point, b);
                let wires = if between_wires == 0.0 {
                    0.0
                } else {
                    0.5 * between_wires * field.current_density(id, site.point).powi(2)
                };
                tally.area += potential.space.in_plane(&site);
                tally.energy += volume * (energy + wires);
                tally.coenergy += volume * (coenergy + wires);
                tally.volume += volume;
                if law.is_past_table(b) {
                    tally.volume_past_table += volume;
                }
            }
        }
        let layers = medium.sides().into_iter().map(|side| medium.layer_energy(side, potential));
        Self { regions, layers: layers.sum() }
    }

    pub fn energy(&self) -> f64 {
        self.layers + self.regions.iter().map(|tally| tally.energy).sum::<f64>()
    }

    pub fn coenergy(&self) -> f64 {
        self.layers + self.regions.iter().map(|tally| tally.coenergy).sum::<f64>()
    }

    /// One warning for each region that runs past the end of its B-H table.
    pub fn extrapolations<'a>(
        &'a self,
        problem: &'a Problem,
    ) -> impl Iterator<Item = Warning> + 'a {
        self.regions.iter_enumerated().filter_map(|(id, tally)| {
            let (region, material) = (&problem.regions[id], problem.material_of(id));
            let end = material.permeability.curve()?.table_end();
            (tally.volume_past_table > NOTABLE_SHARE * tally.volume).then(|| {
                let message = format!(
                    "the flux density in `{}` passes {end:.3} T, where the B-H table of `{}` ends",
                    region.name, material.name
                );
                Error::new(message)
                    .hint("the curve is extrapolated there, towards the slope of air")
                    .into()
            })
        })
    }
}

/// The derivative of a region's energy by the unknowns.
pub fn energy_derivative(field: &StaticField, region: RegionId) -> Vec<f64> {
    let space = &field.potential.space;
    let mut derivative = space.zero_load();
    for id in space.mesh.triangles.indices().filter(|&id| space.mesh.triangles[id].region == region)
    {
        let coefficients = field.potential.local(id);
        space.add_load(id, &mut derivative, |site| {
            field.medium.respond(id.into(), site, site.sample(&coefficients)).0
        });
    }
    derivative
}
