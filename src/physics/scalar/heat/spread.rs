//! A loss that is spread over some regions.

use crate::fem::{Field, Sample, Site};
use crate::mesh::TriangleId;
use crate::physics::scalar::model::Model;
use crate::problem::RegionId;

/// Some regions, with a density over them whose integral is 1.
pub struct Spread {
    /// Each triangle's density at its quadrature points, per drawn volume.
    densities: Vec<(TriangleId, Vec<f64>)>,
    /// The integral of the weights that it was made from.
    pub total: f64,
}

impl Spread {
    /// `weight` is per real volume.
    pub fn new(
        model: &Model,
        regions: &[RegionId],
        weight: impl Fn(RegionId, &Site) -> f64,
    ) -> Self {
        let (mut densities, mut total) = (Vec::new(), 0.0);
        for (id, triangle) in model.medium.mesh.triangles.iter_enumerated() {
            if regions.contains(&triangle.region) {
                let at_sites = model.space.sites(id).map(|site| {
                    let volume = model.medium.distortion(id, site.point).volume;
                    let density = weight(triangle.region, &site) * volume;
                    total += density * site.weight;
                    density
                });
                densities.push((id, at_sites.collect::<Vec<_>>()));
            }
        }
        densities.iter_mut().flat_map(|(_, own)| own).for_each(|density| *density /= total);
        Self { densities, total }
    }

    pub fn even(model: &Model, regions: &[RegionId]) -> Self {
        Self::new(model, regions, |_, _| 1.0)
    }

    /// The functional that takes a field's mean. It is also the load of one watt.
    pub fn mean(&self, model: &Model) -> Vec<f64> {
        self.load(&Field::zero(model.space.clone()), |_| 1.0)
    }

    /// The load of one watt, times a function of the field.
    pub fn load(&self, field: &Field, factor: impl Fn(f64) -> f64) -> Vec<f64> {
        let mut load = field.space.zero_load();
        for (triangle, densities) in &self.densities {
            let (local, mut densities) = (field.local(*triangle), densities.iter());
            field.space.add_load(*triangle, &mut load, |site| {
                let density = densities.next().expect("there is one for each site");
                Sample::of_value(density * factor(site.sample(&local).value))
            });
        }
        load
    }
}
