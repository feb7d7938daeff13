//! The co-energy of a whole system: the function whose slopes are the linkages and the forces.
//!
//! That is the integral of J A less the stored energy. For most devices it is the integral of
//! B dH, but not if the field reaches beyond what is integrated over:
//!
//! - a mixed condition stands for an outside that stores c0 A^2 / 2;
//! - a prescribed potential holds a flux and not a current, so its sources do no work;
//! - a net current in open space has energy out to infinity, and the mesh's circle cuts that off at
//!   a radius which changes as a body moves.

use super::energy::Energies;
use super::field::StaticField;
use super::model::Model;
use crate::fem::{Medium, Patch};

/// The energy of a net current's field is counted out to this radius, m. Another would add a
/// constant.
pub const OUTER_RADIUS: f64 = 1.0;

pub fn system_coenergy(model: &Model, field: &StaticField, energies: &Energies) -> f64 {
    let beyond =
        field.far_field.map_or(0.0, |far| far.energy_out_to(OUTER_RADIUS, field.symmetry()));
    energies.coenergy() + beyond_mixed_conditions(field) - held_linkage(model, field) + beyond
}

fn beyond_mixed_conditions(field: &StaticField) -> f64 {
    let mut energy = 0.0;
    for side in field.medium.sides() {
        let c0 = side.edge(field.mesh()).map_or(0.0, |edge| field.medium.mixed(edge)[0].re);
        for (site, sample) in field.potential.samples(side) {
            energy += 0.5 * site.weight * c0 * sample.value * sample.value;
        }
    }
    energy
}

/// The integral of A times the current that it takes to hold A at its prescribed values.
fn held_linkage(model: &Model, field: &StaticField) -> f64 {
    let held = &model.prescribed;
    if held.largest_held() == 0.0 {
        return 0.0;
    }
    let mut sum = -held.functional(&model.sources.fixed.load);
    for (source, current) in model.sources.per_ampere.iter().zip(&field.currents) {
        sum -= current * held.functional(&source.load);
    }
    for patch in field.mesh().triangles.indices().map(Patch::from).chain(field.medium.sides()) {
        let test = held.local(patch.triangle);
        if test.iter().all(|&coefficient| coefficient == 0.0) {
            continue;
        }
        for (site, sample) in field.potential.samples(patch) {
            let (dual, test) = (field.medium.respond(patch, &site, sample).0, site.sample(&test));
            sum += site.weight * (dual.value * test.value + dual.vector.dot(test.vector));
        }
    }
    sum
}
