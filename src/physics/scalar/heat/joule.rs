//! The coils' Joule loss, which follows their temperature.

use std::f64::consts::SQRT_2;

use super::spread::Spread;
use crate::diagnostic::{Error, Result};
use crate::fem::{Field, Site, add_scaled, dot};
use crate::physics::scalar::model::Model;
use crate::problem::scalar::{HeatPlan, Supply, ThermalCondition};
use crate::problem::{Coil, Problem, RegionId, Winding};

/// The temperature at which resistances are given.
const REFERENCE: f64 = 20.0;
const MOST_STEPS: usize = 2000;
/// By now the slowest mode rules the steps, and their ratio is the loop's gain.
const STEPS_TO_KNOW_GAIN: usize = 12;
/// With this gain the feedback multiplies the rise by fifty, which no wire survives.
const RUNAWAY_GAIN: f64 = 0.98;

/// A coil as a source of heat.
pub struct Heater<'p> {
    pub coil: &'p Coil,
    plan: &'p HeatPlan,
    supply: Supply,
    /// At the reference temperature.
    cold_resistance: f64,
    /// How that is shared out.
    spread: Spread,
    /// The functional that gives the wire's mean rise.
    pub mean: Vec<f64>,
}

impl<'p> Heater<'p> {
    /// One for each coil, but for those with no turns, or with neither current nor resistance.
    pub fn all(problem: &'p Problem, plan: &'p HeatPlan, model: &Model) -> Result<Vec<Self>> {
        let mut heaters = Vec::new();
        for (id, coil) in problem.coils.iter_enumerated() {
            let supply = match (plan.supply, problem.frequency) {
                (Some((driven, supply)), _) if driven == id => supply,
                (_, Some(_)) => Supply::Current(coil.current.norm() / SQRT_2),
                (_, None) => Supply::Current(coil.current.re),
            };
            let spread = resistance_spread(problem, coil, model)?;
            if spread.total == 0.0 {
                continue;
            }
            let is_solid = coil.windings.iter().all(|winding| is_solid_metal(problem, winding));
            let resistance = coil.resistance.or(is_solid.then_some(spread.total));
            if let Some(cold_resistance) = resistance.filter(|&ohms| ohms > 0.0) {
                let mean = spread.mean(model);
                heaters.push(Self { coil, plan, supply, cold_resistance, spread, mean });
            } else if !matches!(supply, Supply::Current(0.0)) {
                return Err(Error::new(format!("the coil `{}` needs a `resistance`", coil.name))
                    .at(&coil.span)
                    .hint("its loss follows from that: give the ohms at 20 degrees Celsius"));
            }
        }
        Ok(heaters)
    }

    /// The resistivity at a rise above ambient, over that at the reference temperature.
    fn growth(&self, rise: f64) -> f64 {
        1.0 + self.plan.temperature_coefficient * (self.plan.ambient + rise - REFERENCE)
    }

    pub fn resistance(&self, rise: &Field) -> f64 {
        self.cold_resistance * self.growth(rise.functional(&self.mean))
    }

    pub fn ohms_per_kelvin(&self) -> f64 {
        self.cold_resistance * self.plan.temperature_coefficient
    }

    pub fn current(&self, rise: &Field) -> f64 {
        match self.supply {
            Supply::Current(current) => current,
            Supply::Voltage(voltage) => voltage / self.resistance(rise),
        }
    }

    /// Averaged over the duty cycle.
    pub fn loss(&self, rise: &Field) -> f64 {
        self.plan.duty * self.current(rise).powi(2) * self.resistance(rise)
    }

    fn add_load(&self, rise: &Field, load: &mut [f64]) -> Result<()> {
        if self.resistance(rise) <= 0.0 {
            return Err(Error::new(format!(
                "the coil `{}` is too cold for its resistance to follow a straight line",
                self.coil.name
            ))
            .at(&self.plan.span)
            .hint("give the `resistance` at that temperature, and `temperature_coefficient = 0`"));
        }
        let cold_loss = self.plan.duty * self.current(rise).powi(2) * self.cold_resistance;
        add_scaled(load, cold_loss, &self.spread.load(rise, |rise| self.growth(rise)));
        Ok(())
    }
}

fn is_solid_metal(problem: &Problem, winding: &Winding) -> bool {
    let conducts = |&region: &RegionId| problem.material_of(region).conductivity > 0.0;
    winding.solid && winding.regions.iter().any(conducts)
}

/// In a stranded winding the resistance lies where the wire does. In a solid one the current goes
/// by conductance, and the weights add up to the resistance itself.
fn resistance_spread(problem: &Problem, coil: &Coil, model: &Model) -> Result<Spread> {
    let length = |site: &Site| problem.symmetry.sweep(site.point);
    let conductance =
        |region, site: &Site| problem.material_of(region).conductivity / length(site).powi(2);
    // Each winding's turns over its area; or, if it is solid, the voltage round it per ampere.
    let mut scales = Vec::new();
    for winding in &coil.windings {
        let section = if is_solid_metal(problem, winding) {
            Spread::new(model, &winding.regions, conductance)
        } else {
            Spread::new(model, &winding.regions, |_, site| 1.0 / length(site))
        };
        if section.total == 0.0 {
            let message = format!("the coil `{}` has no area to carry its current", coil.name);
            let hint = "other surfaces cover its regions entirely";
            return Err(Error::new(message).at(&coil.span).hint(hint));
        }
        scales.push(winding.turns.abs() / section.total);
    }
    let weight = |region, site: &Site| {
        let mut sum = 0.0;
        for (winding, &scale) in coil.windings.iter().zip(&scales) {
            if winding.regions.contains(&region) {
                let is_solid = is_solid_metal(problem, winding);
                sum += if is_solid { scale * scale * conductance(region, site) } else { scale };
            }
        }
        sum
    };
    Ok(Spread::new(model, &coil.regions().collect::<Vec<_>>(), weight))
}

/// A temperature field that agrees with the losses that it causes.
pub struct Equilibrium {
    pub rise: Field,
    /// All the heat that is made.
    pub load: Vec<f64>,
    /// By how much the feedback magnifies an error.
    pub magnification: f64,
}

impl Equilibrium {
    /// By fixed-point iteration, from the field of the boundaries alone.
    pub fn find(
        model: &mut Model,
        plan: &HeatPlan,
        heaters: &[Heater],
        tolerance: f64,
    ) -> Result<Self> {
        let unheated = model.solve(|holder| match plan.boundaries[holder].condition {
            ThermalCondition::Temperature(temperature) => temperature - plan.ambient,
            _ => unreachable!("only a fixed temperature holds a face"),
        })?;
        let other_losses = other_losses(model, plan)?;
        // Far below the tolerance, as the steps still to come add up to as much as fifty of the last.
        let negligible = (1e-3 * tolerance).clamp(1e-12, 1e-7);
        let (mut rise, mut last_step, mut gain) = (unheated.clone(), Vec::new(), 0.0);
        for count in 0..MOST_STEPS {
            let mut load = other_losses.clone();
            heaters.iter().try_for_each(|heater| heater.add_load(&rise, &mut load))?;
            let mut next = unheated.clone();
            next.add_scaled(1.0, &model.response(&load)?);
            let mut step = next.unknowns().to_vec();
            add_scaled(&mut step, -1.0, rise.unknowns());
            rise = next;

            let (change, size) = (dot(&step, &step), dot(rise.unknowns(), rise.unknowns()));
            if count > 0 {
                gain = dot(&step, &last_step) / dot(&last_step, &last_step);
            }
            if !size.is_finite() {
                break;
            }
            if change <= negligible.powi(2) * size {
                let magnification = 1.0 / (1.0 - gain.clamp(0.0, RUNAWAY_GAIN));
                return Ok(Self { rise, load, magnification });
            }
            if gain > RUNAWAY_GAIN && count >= STEPS_TO_KNOW_GAIN {
                break;
            }
            last_step = step;
        }
        Err(runaway(heaters, gain))
    }
}

/// The load of `[heat.loss]`, which does not follow the temperature.
fn other_losses(model: &Model, plan: &HeatPlan) -> Result<Vec<f64>> {
    let mut load = model.space.zero_load();
    for loss in &plan.losses {
        let spread = Spread::even(model, &loss.regions);
        if spread.total == 0.0 {
            return Err(Error::new("open air cannot be given a loss").at(&loss.span));
        }
        add_scaled(&mut load, loss.power, &spread.mean(model));
    }
    Ok(load)
}

/// The gain goes as the square of the current, and at 1 the temperature has no bound.
fn runaway(heaters: &[Heater], gain: f64) -> Error {
    let error = Error::new(
        "thermal runaway: the loss grows with temperature as fast as the cooling does, or faster",
    );
    let advice = "lower the current or the `duty`, or cool the coil better";
    match heaters {
        [Heater { supply: Supply::Current(current), coil, .. }] if gain.is_normal() => error
            .at(&coil.span)
            .hint(format!(
                "the temperature is unbounded from about {:.2e} A, and far too high well below that",
                current.abs() / gain.sqrt()
            ))
            .hint(advice),
        _ => error.hint(advice),
    }
}
