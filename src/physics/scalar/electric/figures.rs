//! Every figure of one field between electrodes, each with its error and its goal.
//!
//! Each is a product, the integral of k grad a . grad b. That of the field with itself is the
//! power, or twice the energy. That with the field of one volt on an electrode is the electrode's
//! flux, so the field of one volt is also the flux's adjoint.

use std::collections::BTreeMap;

use super::Electric;
use super::electrodes::Electrodes;
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{Field, Medium, Patch};
use crate::mesh::Mesh;
use crate::physics::adapt::Goal;
use crate::physics::scalar::appraisal::Appraisal;
use crate::physics::scalar::field::ScalarField;
use crate::physics::scalar::medium::{ScalarMedium, earth};
use crate::physics::scalar::model::Model;
use crate::physics::scalar::solution::{ElectricFigures, ElectrodeFigures, Flux, Totals};
use crate::problem::Problem;

/// S/m. What conducts better than this is no dielectric.
const METAL: f64 = 1.0;
/// A metal is as good as a conductor if its share of the energy is below this many tolerances.
const NEGLIGIBLE_ENERGY: f64 = 0.01;

pub fn figures(electrodes: Electrodes, mut model: Model) -> Result<(ElectricFigures, Appraisal)> {
    let Electrodes { problem, kind, all } = electrodes;
    let levels = levels(electrodes, &model.medium.mesh);
    let span = levels[levels.len() - 1] - levels[0];
    if span == 0.0 {
        return Err(Error::new("every electrode is at the same voltage, so there is no field")
            .at(&all[0].span));
    }

    // The field of one volt on each electrode, and last the real one.
    let mut fields = Vec::new();
    for electrode in 0..all.len() {
        fields.push(model.solve(|holder| f64::from(holder == electrode))?);
    }
    let potential = model.solve(|holder| all[holder].voltage)?;
    fields.push(potential.clone());
    let products = products(&model.medium, &fields, model.patches.iter().copied());
    let square = products[all.len()][all.len()];

    let field = ScalarField { potential, medium: model.medium.clone(), datum: 0.0 };
    let mut appraisal = Appraisal::new(model, field)?;
    let figures = ElectricFigures {
        electrodes: electrode_figures(electrodes, &fields, &products, &mut appraisal)?,
        totals: totals(kind, square, (levels.len() == 2).then_some(span), &mut appraisal),
    };
    if kind == Electric::Electrostatics {
        appraisal.warnings.extend(metals_in_the_field(problem, &appraisal.field, square));
    }
    let elsewhere =
        kind.either("in an electrode or an insulator", "in an electrode or outside the domain");
    appraisal.read_probes(problem, span, elsewhere)?;
    Ok((figures, appraisal))
}

/// The distinct voltages of the terminals, in rising order.
fn levels(electrodes: Electrodes, mesh: &Mesh) -> Vec<f64> {
    let mut levels: Vec<f64> = electrodes.all.iter().map(|electrode| electrode.voltage).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    // The earth is a third terminal, unless it is one of the two or midway between them.
    let is_midway = matches!(levels[..], [a, b] if a == -b);
    if earth(electrodes.problem.symmetry, mesh).is_some() && !levels.contains(&0.0) && !is_midway {
        levels.push(0.0);
        levels.sort_by(f64::total_cmp);
    }
    levels
}

/// The product of each pair of fields, over some patches.
fn products(
    medium: &ScalarMedium,
    fields: &[Field],
    patches: impl Iterator<Item = Patch>,
) -> Vec<Vec<f64>> {
    let mut sums = vec![vec![0.0; fields.len()]; fields.len()];
    for patch in patches {
        let locals: Vec<_> = fields.iter().map(|field| field.local(patch.triangle)).collect();
        for site in fields[0].space.sites(patch) {
            let samples: Vec<_> = locals.iter().map(|local| site.sample(local)).collect();
            for (row, &sample) in sums.iter_mut().zip(&samples) {
                let flux = medium.respond(patch, &site, sample).0;
                for (sum, other) in row.iter_mut().zip(&samples) {
                    *sum +=
                        site.weight * (flux.value * other.value + flux.vector.dot(other.vector));
                }
            }
        }
    }
    sums
}

fn electrode_figures(
    Electrodes { kind, all, .. }: Electrodes,
    fields: &[Field],
    products: &[Vec<f64>],
    appraisal: &mut Appraisal,
) -> Result<BTreeMap<String, ElectrodeFigures>> {
    let (flux_name, own_name) = kind.either(("current", "conductance"), ("charge", "capacitance"));
    let real = all.len();
    let (mut flux_errors, mut own_errors) = (Vec::new(), Vec::new());
    for (k, electrode) in all.iter().enumerate() {
        let (flux, own, adjoint) = (products[k][real], products[k][k], fields[k].unknowns());
        let estimate = appraisal.model.weigh(&appraisal.defect, adjoint);
        // Cauchy and Schwarz: no field of this energy has a greater flux.
        let gross = (own * products[real][real]).sqrt();
        let name = format!("the {flux_name} of `{}`", electrode.name);
        flux_errors.push(appraisal.aim(Goal::new(name, estimate, flux, gross)));

        let defect = appraisal.model.defect(&fields[k])?;
        let estimate = appraisal.model.weigh(&defect, adjoint);
        let name = format!("the {own_name} of `{}`", electrode.name);
        own_errors.push(appraisal.aim(Goal::new(name, estimate, own, 0.0)));
    }

    let names = || all.iter().map(|electrode| electrode.name.clone());
    let figures = all.iter().enumerate().map(|(k, electrode)| {
        let (flux, error) = (products[k][real], flux_errors[k]);
        let mutual_errors = own_errors.iter().map(|other| (other * own_errors[k]).sqrt());
        ElectrodeFigures {
            voltage: electrode.voltage,
            flux: match kind {
                Electric::Conduction => Flux::Current { current: flux, current_error: error },
                Electric::Electrostatics => Flux::Charge { charge: flux, charge_error: error },
            },
            matrix: names().zip(products[k].iter().copied()).collect(),
            matrix_error: names().zip(mutual_errors).collect(),
        }
    });
    Ok(names().zip(figures).collect())
}

/// `square` is the field's product with itself, and `voltage` that between just two terminals.
fn totals(kind: Electric, square: f64, voltage: Option<f64>, appraisal: &mut Appraisal) -> Totals {
    let estimate = appraisal.model.weigh(&appraisal.defect, appraisal.field.potential.unknowns());
    let name = kind.either("the power", "the energy");
    let error = appraisal.aim(Goal::new(name.into(), estimate, square, 0.0));
    let error_of = |figure: f64| figure * error / square;
    match kind {
        Electric::Conduction => {
            let resistance = voltage.map(|voltage| voltage * voltage / square);
            let resistance_error = resistance.map(error_of);
            Totals::Conduction { resistance, resistance_error, power: square, power_error: error }
        }
        Electric::Electrostatics => {
            let capacitance = voltage.map(|voltage| square / (voltage * voltage));
            Totals::Electrostatics {
                capacitance,
                capacitance_error: capacitance.map(error_of),
                energy: square / 2.0,
                energy_error: error / 2.0,
            }
        }
    }
}

/// A warning for each metal that holds an electrostatic field, as no real one could.
fn metals_in_the_field(problem: &Problem, field: &ScalarField, square: f64) -> Vec<Warning> {
    let (mesh, mut warnings) = (field.mesh(), Vec::new());
    for (id, region) in problem.regions.iter_enumerated() {
        if problem.material_of(id).conductivity <= METAL {
            continue;
        }
        let inside = mesh.triangles.indices().filter(|&own| mesh.triangles[own].region == id);
        let fields = std::slice::from_ref(&field.potential);
        let own = products(&field.medium, fields, inside.map(Patch::from))[0][0];
        if own > NEGLIGIBLE_ENERGY * problem.tolerance * square {
            let message = format!("`{}` conducts, but is taken as a dielectric", region.name);
            let hint = "make it an electrode; or, if it floats, give it `permittivity = 1e7`";
            warnings.push(Error::new(message).at(&region.span).hint(hint).into());
        }
    }
    warnings
}
