//! The mean force and torque on a body in an alternating field.

use super::Findings;
use crate::diagnostic::Result;
use crate::fem::{Estimate, Phasors};
use crate::geometry::Vec2;
use crate::mesh::TriangleId;
use crate::physics::adapt::Goal;
use crate::physics::eddy::alternating::J;
use crate::physics::eddy::alternating::harmonic::Harmonic;
use crate::physics::eddy::model::{EddyModel, may_lag};
use crate::physics::magnetic::field::StaticField;
use crate::physics::magnetic::shroud::Shroud;
use crate::physics::magnetic::stress::{Movement, interpolate};
use crate::physics::solution::BodyFigures;
use crate::problem::Symmetry;

#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// The weighted Maxwell stress.
    Stress,
    /// J x B, which is all of the force on a body that is not magnetic. It stays accurate at low
    /// frequencies, where the stresses round the body nearly cancel.
    Lorentz,
}

/// The mean of a force's component, or of a torque.
struct MeanWork {
    value: f64,
    /// What it would be if nothing cancelled.
    gross: f64,
    estimate: Estimate,
}

pub fn body_figures(
    harmonic: &Harmonic,
    mut shroud: Shroud,
    findings: &mut Findings,
) -> Result<BodyFigures> {
    let model = harmonic.model;
    let body = &model.problem.bodies[shroud.body];
    findings.warnings.extend(shroud.caveat(model.problem));
    let mut materials = body.regions.iter().map(|&region| model.problem.material_of(region));
    let is_magnetic = materials.any(|material| material.is_magnetic() || may_lag(material));
    let method = if is_magnetic { Method::Stress } else { Method::Lorentz };
    if method == Method::Lorentz {
        collapse(model, &mut shroud);
    }
    let mean = |movement| mean_work(harmonic, &shroud, movement, method);

    let MeanWork { value, mut gross, mut estimate } = mean(Movement::Shift(Vec2::Y))?;
    let (mut force, mut torque, mut torque_error) = (Vec2::new(0.0, value), 0.0, 0.0);
    if model.problem.symmetry != Symmetry::Axisymmetric {
        let x = mean(Movement::Shift(Vec2::X))?;
        (force.x, gross, estimate) = (x.value, gross.max(x.gross), estimate.hypot(&x.estimate));

        let placed = model.placement.filter(|placed| placed.body == shroud.body);
        let motion = body.motion_to(placed.map_or(0.0, |placed| placed.position));
        let turn = mean(Movement::TurnAbout(motion.transform_point2(body.pivot)))?;
        let name = format!("the torque on `{}`", body.name);
        torque = turn.value;
        torque_error = findings.aim(Goal::new(name, turn.estimate, torque, turn.gross));
    }
    let name = format!("the force on `{}`", body.name);
    let force_error = findings.aim(Goal::new(name, estimate, force.length(), gross));
    Ok(BodyFigures { force: force.into(), force_error, torque, torque_error, checks: None })
}

/// Makes the weight zero throughout, which leaves of the force only J x B within the body.
fn collapse(model: &EddyModel, shroud: &mut Shroud) {
    let triangles = &model.space.mesh.triangles;
    let is_member = |&id: &TriangleId| shroud.membership(triangles[id].region) == 1.0;
    shroud.cells = triangles.indices().filter(is_member).collect();
    shroud.weights.raw.fill(0.0);
    shroud.jumps.clear();
}

/// The work is quadratic, so its mean is half the sum of the real and the imaginary part's.
fn mean_work(
    harmonic: &Harmonic,
    shroud: &Shroud,
    movement: Movement,
    method: Method,
) -> Result<MeanWork> {
    let Harmonic { model, field, omega, .. } = harmonic;
    let (mut value, mut gross, mut derivative) = (0.0, 0.0, Phasors::zero(model.size()));
    for (part, half) in field.parts.iter().zip([0.5.into(), -0.5 * J]) {
        let work = part.work(shroud, movement);
        (value, gross) = (value + work.value / 2.0, gross + work.gross / 2.0);
        derivative.add_real(half, &model.extend(&work.derivative));
        // The eddy currents follow the field as well: dJ = -j omega sigma dA.
        derivative.add_real(-J * omega * half, &lorentz_load(model, &part.field, shroud, movement));
    }
    let weighing = harmonic.weigh(&harmonic.adjoint(&derivative)?);
    if method == Method::Lorentz {
        // J x B may be small by the phase between them, which its own sum does not show.
        gross = f64::max(gross, weighing.gross / 2.0);
    }
    Ok(MeanWork { value, gross, estimate: weighing.estimate })
}

/// The work that the current density sigma dA does in a given field, as a functional of dA.
fn lorentz_load(
    model: &EddyModel,
    field: &StaticField,
    shroud: &Shroud,
    movement: Movement,
) -> Vec<f64> {
    let (stress, movement) = (field.stress(shroud), movement.beside_mirror(shroud));
    let mut load = vec![0.0; model.size()];
    for &cell in &shroud.cells {
        if model.conductors.conducts(model.space.mesh.triangles[cell].region) {
            let local = stress.field.local(cell);
            model.add_conduction_load(cell, &mut load, |site| {
                let weight = interpolate(stress.weights(cell), site.local);
                let power = site.sample(&local).vector.perp().dot(movement.velocity(site.point));
                let conductivity = model.conductors.conductivity(cell, site.point);
                stress.lorentz_share(cell, weight) * conductivity * power
            });
        }
    }
    load
}
