//! Every figure of one temperature field, each with its error and its goal.

use std::collections::BTreeMap;

use super::joule::{Equilibrium, Heater};
use super::peaks::{Peak, peaks};
use super::spread::Spread;
use crate::diagnostic::Result;
use crate::fem::{Medium, Sample};
use crate::physics::adapt::Goal;
use crate::physics::scalar::appraisal::Appraisal;
use crate::physics::scalar::field::ScalarField;
use crate::physics::scalar::model::Model;
use crate::physics::scalar::solution::{HeatFigures, HotCoil, RegionTemperatures};
use crate::problem::scalar::HeatPlan;
use crate::problem::{Problem, RegionId};

pub fn figures(
    problem: &Problem,
    plan: &HeatPlan,
    mut model: Model,
) -> Result<(HeatFigures, Appraisal)> {
    let heaters = Heater::all(problem, plan, &model)?;
    let Equilibrium { rise, load, magnification } =
        Equilibrium::find(&mut model, plan, &heaters, problem.tolerance)?;
    // Subtracted from zero, since negating no heat would give -0.
    let conducted = 0.0 - model.held_at(|_| 1.0).functional(&model.residual(&rise, &load));

    let peaks = peaks(&rise);
    let highest = peaks.iter().max_by(|a, b| a.1.rise.total_cmp(&b.1.rise));
    let (&hottest, highest) = highest.expect("there is a solid");
    let hottest_point = rise.at(highest.triangle, highest.local).0.into();
    let span = rise.vertex_values().iter().fold(highest.rise, |most, rise| most.max(rise.abs()));

    let field = ScalarField { potential: rise, medium: model.medium.clone(), datum: plan.ambient };
    let mut appraisal = Appraisal::new(model, field)?;
    appraisal.defect.0.iter_mut().for_each(|entry| *entry *= magnification);
    let mut regions = BTreeMap::new();
    for (&region, peak) in &peaks {
        let temperatures = temperatures(problem, region, peak, span, &mut appraisal)?;
        regions.insert(problem.regions[region].name.clone(), temperatures);
    }
    let mut coils = BTreeMap::new();
    for heater in &heaters {
        coils.insert(heater.coil.name.clone(), hot_coil(heater, span, &mut appraisal)?);
    }
    appraisal.read_probes(problem, span, "in open air or outside the domain")?;

    let hottest_region = problem.regions[hottest].name.clone();
    let other_losses = plan.losses.iter().map(|loss| loss.power);
    let losses = coils.values().map(|coil| coil.loss).chain(other_losses);
    let figures = HeatFigures {
        ambient: plan.ambient,
        peak: plan.ambient + highest.rise,
        peak_error: regions[&hottest_region].peak_error,
        hottest_point,
        hottest_region,
        loss: losses.fold(0.0, |sum, loss| sum + loss),
        convected: convected(&appraisal.field),
        conducted,
        coils,
        regions,
    };
    Ok((figures, appraisal))
}

/// They are held to the tolerance of `span`.
fn temperatures(
    problem: &Problem,
    region: RegionId,
    peak: &Peak,
    span: f64,
    appraisal: &mut Appraisal,
) -> Result<RegionTemperatures> {
    let mean = Spread::even(&appraisal.model, &[region]).mean(&appraisal.model);
    let of_mean = appraisal.estimate(&mean)?;
    let of_peak = appraisal.estimate_at(peak.triangle, peak.local, Sample::of_value(1.0))?;
    let goal = |which: &str, estimate| {
        let name = format!("the {which} temperature of `{}`", problem.regions[region].name);
        Goal::new(name, estimate, span, 0.0)
    };
    let ambient = appraisal.field.datum;
    Ok(RegionTemperatures {
        mean: ambient + appraisal.field.potential.functional(&mean),
        mean_error: appraisal.aim(goal("mean", of_mean)),
        peak: ambient + peak.rise,
        peak_error: appraisal.aim(goal("peak", of_peak)),
    })
}

/// Its temperature is held to the tolerance of `span`.
fn hot_coil(heater: &Heater, span: f64, appraisal: &mut Appraisal) -> Result<HotCoil> {
    let name = format!("the temperature of `{}`", heater.coil.name);
    let estimate = appraisal.estimate(&heater.mean)?;
    let temperature_error = appraisal.aim(Goal::new(name, estimate, span, 0.0));
    let ScalarField { potential: rise, datum: ambient, .. } = &appraisal.field;
    let (resistance, loss) = (heater.resistance(rise), heater.loss(rise));
    let resistance_error = heater.ohms_per_kelvin() * temperature_error;
    Ok(HotCoil {
        current: heater.current(rise),
        temperature: ambient + rise.functional(&heater.mean),
        temperature_error,
        resistance,
        resistance_error,
        loss,
        loss_error: loss * resistance_error / resistance,
    })
}

fn convected(ScalarField { potential, medium, .. }: &ScalarField) -> f64 {
    let mut outflow = 0.0;
    for side in medium.sides() {
        for (site, sample) in potential.samples(side) {
            outflow += site.weight * medium.respond(side, &site, sample).0.value;
        }
    }
    outflow
}
