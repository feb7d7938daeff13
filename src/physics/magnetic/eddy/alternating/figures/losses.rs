//! The mean power that an alternating field loses.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::Findings;
use crate::diagnostic::Result;
use crate::fem::{Medium, Patch, Phasors, Sample};
use crate::mesh::TriangleId;
use crate::physics::adapt::Goal;
use crate::physics::eddy::alternating::harmonic::Harmonic;
use crate::physics::eddy::alternating::solution::AcRegion;
use crate::problem::RegionId;

/// A region's loss is held to the tolerance of at least this share of the whole.
const LEAST_REGION_SHARE: f64 = 0.03;
/// A loss below this share of the reactive power is lost in its rounding, and not worth pursuing.
const ROUNDING: f64 = 1e-9;

pub struct Losses {
    pub total: AcRegion,
    /// Those that can have any.
    pub regions: BTreeMap<RegionId, AcRegion>,
}

/// Where one region loses power.
#[derive(Default)]
struct Lossy {
    conducting: Vec<TriangleId>,
    lagging: Vec<Patch>,
}

impl Losses {
    pub fn of(harmonic: &Harmonic, findings: &mut Findings) -> Result<Self> {
        let Harmonic { model, field, omega, norm, .. } = harmonic;
        let region = |triangle: TriangleId| model.space.mesh.triangles[triangle].region;
        let mut lossy: BTreeMap<RegionId, Lossy> = BTreeMap::new();
        for &triangle in &model.conductors.triangles {
            lossy.entry(region(triangle)).or_default().conducting.push(triangle);
        }
        for patch in field.reluctivity.lossy_patches() {
            lossy.entry(region(patch.triangle)).or_default().lagging.push(patch);
        }

        let (mut total, mut total_adjoint) = (0.0, Phasors::zero(model.size()));
        let mut found = Vec::new();
        for (id, Lossy { conducting, lagging }) in lossy {
            let mut derivative = Phasors::zero(model.size());
            let loss = joule_loss(harmonic, &conducting, &mut derivative)
                + iron_loss(harmonic, &lagging, &mut derivative);
            let adjoint = harmonic.adjoint(&derivative)?;
            total += loss;
            total_adjoint.add(Complex64::ONE, &adjoint);
            found.push((id, loss, harmonic.weigh(&adjoint).estimate));
        }

        let least = ROUNDING * omega * norm.powi(2);
        let mut regions = BTreeMap::new();
        for (id, loss, estimate) in found {
            let name = format!("the loss in `{}`", model.problem.regions[id].name);
            let goal = Goal::new(name, estimate, loss.max(LEAST_REGION_SHARE * total), least);
            regions.insert(id, AcRegion { loss, loss_error: findings.aim(goal) });
        }
        let estimate = harmonic.weigh(&total_adjoint).estimate;
        let loss_error = findings.aim(Goal::new("the loss".into(), estimate, total, least));
        Ok(Self { total: AcRegion { loss: total, loss_error }, regions })
    }
}

/// The integral of |J|^2 / (2 sigma). Its derivative is that of -j omega conj(J) dA.
fn joule_loss(harmonic: &Harmonic, triangles: &[TriangleId], derivative: &mut Phasors) -> f64 {
    let Harmonic { model, field, omega, .. } = harmonic;
    let mut loss = 0.0;
    for (part, load) in field.parts.iter().zip([&mut derivative.im, &mut derivative.re]) {
        for &triangle in triangles {
            model.add_conduction_load(triangle, load, |site| {
                let density = part.current_density(triangle, site);
                let conductivity = model.conductors.conductivity(triangle, site.point);
                loss += 0.5 * site.weight * density * density / conductivity;
                -omega * density
            });
        }
    }
    loss
}

/// The integral of omega conj(B) . Im(nu) B / 2; and on a mixed boundary, of omega Im(c0) |A|^2 / 2.
fn iron_loss(harmonic: &Harmonic, patches: &[Patch], derivative: &mut Phasors) -> f64 {
    let Harmonic { model, field, omega, .. } = harmonic;
    let (medium, mut loss) = (field.reluctivity.imaginary(), 0.0);
    let loads = [(&mut derivative.re, *omega), (&mut derivative.im, -omega)];
    for (part, (load, factor)) in field.parts.iter().zip(loads) {
        for &patch in patches {
            let local = part.field.potential.local(patch.triangle);
            model.space.add_load(patch, &mut load[..model.space.unknowns()], |site| {
                let sample = site.sample(&local);
                let Sample { value, vector } = medium.respond(patch, site, sample).0;
                loss +=
                    0.5 * omega * site.weight * (value * sample.value + vector.dot(sample.vector));
                Sample { value: factor * value, vector: factor * vector }
            });
        }
    }
    loss
}
