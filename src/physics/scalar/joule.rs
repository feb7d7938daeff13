//! The coils' Joule loss, which follows their temperature.

use super::model::Model;
use crate::diagnostic::{Error, Result};
use crate::fem::{Field, Sample, Site, add_scaled, dot};
use crate::mesh::TriangleId;
use crate::problem::scalar::{HeatPlan, Supply};
use crate::problem::{Coil, Problem, RegionId};

/// The temperature at which resistances are given.
const REFERENCE: f64 = 20.0;
const MOST_STEPS: usize = 2000;
/// By now the slowest mode rules the steps, and their ratio is the loop's gain.
const STEPS_TO_KNOW_GAIN: usize = 12;
/// With this gain the feedback multiplies the rise by fifty, which no wire survives.
const RUNAWAY_GAIN: f64 = 0.98;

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

    /// The load of one watt, times a function of the field. With a factor of 1 it takes the mean.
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
    /// One for each coil, but for those that have neither a current nor a resistance.
    pub fn all(problem: &'p Problem, plan: &'p HeatPlan, model: &Model) -> Result<Vec<Self>> {
        let mut heaters = Vec::new();
        for (id, coil) in problem.coils.iter_enumerated() {
            let supply = match (plan.supply, problem.frequency) {
                (Some((driven, supply)), _) if driven == id => supply,
                (_, Some(_)) => Supply::Current(coil.current.norm() / 2f64.sqrt()),
                (_, None) => Supply::Current(coil.current.re),
            };
            let spread = resistance_spread(problem, coil, model);
            let is_solid = coil.windings.iter().all(|winding| winding.solid);
            let resistance = coil.resistance.or(is_solid.then_some(spread.total));
            match (resistance.filter(|&ohms| ohms > 0.0), supply) {
                _ if spread.total == 0.0 => {}
                (Some(cold_resistance), _) => {
                    let mean = spread.load(&model.held_at(|_| 0.0), |_| 1.0);
                    heaters.push(Self { coil, plan, supply, cold_resistance, spread, mean });
                }
                (None, Supply::Current(0.0)) => {}
                (None, _) => {
                    return Err(Error::new(format!(
                        "the coil `{}` needs a `resistance`",
                        coil.name
                    ))
                    .at(&coil.span)
                    .hint("its loss follows from that: give the ohms at 20 degrees Celsius"));
                }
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

/// In a stranded winding the resistance lies where the wire does. In a solid one the current goes
/// by conductance, and the weights add up to the resistance itself.
fn resistance_spread(problem: &Problem, coil: &Coil, model: &Model) -> Spread {
    let sweep = |site: &Site| problem.symmetry.sweep(site.point);
    let conductance =
        |region, site: &Site| problem.material_of(region).conductivity / sweep(site).powi(2);
    let sections = coil.windings.iter().map(|winding| {
        let weight = |region, site: &Site| {
            if winding.solid { conductance(region, site) } else { 1.0 / sweep(site) }
        };
        (winding, winding.turns.abs() / Spread::new(model, &winding.regions, weight).total)
    });
    let sections: Vec<_> = sections.collect();
    Spread::new(model, &coil.regions().collect::<Vec<_>>(), |region, site| {
        let own = sections.iter().filter(|(winding, _)| winding.regions.contains(&region));
        own.map(
            |&(winding, density)| {
                if winding.solid { density * density * conductance(region, site) } else { density }
            },
        )
        .sum()
    })
}

/// A temperature field that agrees with the losses that it causes.
pub struct Equilibrium {
    pub rise: Field,
    /// All the heat that is made.
    pub load: Vec<f64>,
    /// By how much the feedback magnifies an error.
    pub magnification: f64,
}

/// Iterates from `unheated`, the field of the boundaries alone. `steady` is the other losses' load.
pub fn settle(
    model: &mut Model,
    heaters: &[Heater],
    (unheated, steady): (&Field, &[f64]),
    tolerance: f64,
) -> Result<Equilibrium> {
    let (mut rise, mut last_step, mut gain) = (unheated.clone(), Vec::new(), 0.0);
    for count in 0..MOST_STEPS {
        let mut load = steady.to_vec();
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
        if change <= (1e-3 * tolerance).clamp(1e-12, 1e-7).powi(2) * size {
            let magnification = 1.0 / (1.0 - gain.clamp(0.0, RUNAWAY_GAIN));
            return Ok(Equilibrium { rise, load, magnification });
        }
        if !size.is_finite() || (gain > RUNAWAY_GAIN && count >= STEPS_TO_KNOW_GAIN) {
            break;
        }
        last_step = step;
    }
    Err(runaway(heaters, gain))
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
