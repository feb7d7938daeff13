//! A coil's current, voltage, linkage and impedance in an alternating field.

use num_complex::Complex64;

use super::Findings;
use super::losses::Losses;
use crate::diagnostic::{Result, Warning};
use crate::fem::Phasors;
use crate::physics::adapt::Goal;
use crate::physics::eddy::alternating::J;
use crate::physics::eddy::alternating::circuits::Terminal;
use crate::physics::eddy::alternating::harmonic::{Harmonic, Weighing};
use crate::physics::eddy::alternating::solution::AcCoil;
use crate::problem::CoilId;

/// Whichever of the current and the voltage is given has none.
struct Errors {
    current: f64,
    voltage: f64,
    linkage: f64,
}

pub fn coil_figures(
    harmonic: &Harmonic,
    id: CoilId,
    losses: &Losses,
    findings: &mut Findings,
) -> Result<AcCoil> {
    let Harmonic { model, omega, .. } = harmonic;
    let coil = &model.problem.coils[id];
    let Terminal { resistance, solid_resistance, current, linkage, wires, .. } =
        harmonic.circuits.terminals[id];
    let mut linkage = linkage + wires * current;
    let voltage = coil.voltage.unwrap_or(resistance * current + J * omega * linkage);
    let mut errors = errors(harmonic, id, linkage, findings)?;

    let flows = current != Complex64::ZERO;
    if flows && solid_resistance > 0.0 {
        // Weighting the flux by the true current adds the eddy currents' own loss.
        let own = || coil.regions().filter_map(|region| losses.regions.get(&region));
        let loss: f64 = own().map(|region| region.loss).sum();
        let loss_error: f64 = own().map(|region| region.loss_error).sum();
        let (eddy_loss, to_linkage) = (eddy_loss(harmonic, id), 2.0 * J / (omega * current.conj()));
        linkage += to_linkage * eddy_loss;
        errors.linkage += to_linkage.norm() * loss_error * (eddy_loss / loss).sqrt();
    }

    let returns = model.check_return(id);
    let impedance = (flows && returns.is_ok()).then(|| voltage.fdiv(current));
    let has_far_field = harmonic.field.parts.iter().any(|part| part.field.far_field.is_some());
    let finite = returns.is_ok() || !has_far_field;
    findings.warnings.extend(returns.err().map(Warning::from));
    Ok(AcCoil {
        current,
        current_error: errors.current,
        voltage: finite.then_some(voltage),
        voltage_error: finite.then_some(errors.voltage),
        flux_linkage: finite.then_some(linkage),
        flux_linkage_error: finite.then_some(errors.linkage),
        impedance,
        impedance_error: impedance
            .map(|impedance| (errors.voltage + impedance.norm() * errors.current) / current.norm()),
        resistance,
        winding_loss: 0.5 * (resistance - solid_resistance) * current.norm_sqr(),
    })
}

fn errors(
    harmonic: &Harmonic,
    id: CoilId,
    linkage: Complex64,
    findings: &mut Findings,
) -> Result<Errors> {
    let (omega, name) = (harmonic.omega, &harmonic.model.problem.coils[id].name);
    let Terminal { ref load, resistance, current, .. } = harmonic.circuits.terminals[id];
    if let Some(adjoint) = harmonic.circuits.current_adjoint(id) {
        let Weighing { estimate, gross } = harmonic.weigh(&adjoint);
        // The linkage is what the resistance leaves of the voltage, and may ask for more.
        let size = current.norm().min(omega * linkage.norm() / resistance);
        let gross = if size < current.norm() { 0.0 } else { gross };
        let error =
            findings.aim(Goal::new(format!("the current in `{name}`"), estimate, size, gross));
        Ok(Errors { current: error, voltage: 0.0, linkage: resistance * error / omega })
    } else {
        let adjoint = harmonic.adjoint(&Phasors::real(load.clone()))?;
        let Weighing { estimate, gross } = harmonic.weigh(&adjoint);
        let name = format!("the flux linkage of `{name}`");
        let error = findings.aim(Goal::new(name, estimate, linkage.norm(), gross));
        Ok(Errors { current: 0.0, voltage: omega * error, linkage: error })
    }
}

/// What the eddy currents add to the loss in a coil's solid conductors.
fn eddy_loss(Harmonic { model, field, .. }: &Harmonic, coil: CoilId) -> f64 {
    let mut loss = 0.0;
    for &id in &model.conductors.triangles {
        if model.densities.coil_in(model.space.mesh.triangles[id].region) == Some(coil) {
            for site in model.space.sites(id) {
                let [re, im] = field.parts.each_ref().map(|part| part.eddy_density(id, &site));
                let conductivity = model.conductors.conductivity(id, site.point);
                loss += 0.5 * site.weight * (re * re + im * im) / conductivity;
            }
        }
    }
    loss
}
