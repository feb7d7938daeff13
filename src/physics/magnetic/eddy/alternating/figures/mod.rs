//! Every figure of one alternating field, each with its error and its goal.

mod bodies;
mod coils;
mod gauges;
mod losses;

use std::collections::BTreeMap;

use super::harmonic::Harmonic;
use super::solution::AcSolution;
use crate::diagnostic::{Result, Warning};
use crate::physics::adapt::Goal;
use crate::physics::magnetic::shroud::Shroud;
use crate::physics::solution::MeshFigures;
use bodies::body_figures;
use coils::coil_figures;
use gauges::AcGauge;
use losses::Losses;

/// What is gathered beside the figures.
struct Findings {
    goals: Vec<Goal>,
    warnings: Vec<Warning>,
}

impl Findings {
    /// Records a goal, and returns its error.
    fn aim(&mut self, goal: Goal) -> f64 {
        let error = goal.estimate.total;
        self.goals.push(goal);
        error
    }
}

/// There is a shroud for each body. The solution has no field yet.
pub fn figures(
    harmonic: &Harmonic,
    shrouds: Vec<Shroud>,
    frequency: f64,
) -> Result<(AcSolution, Vec<Goal>)> {
    let (model, problem) = (harmonic.model, harmonic.model.problem);
    let warnings = [&harmonic.circuits.warnings[..], &model.conductors.warnings].concat();
    let mut findings = Findings { goals: Vec::new(), warnings };

    let losses = Losses::of(harmonic, &mut findings)?;
    let mut coils = BTreeMap::new();
    for (id, coil) in problem.coils.iter_enumerated() {
        coils.insert(coil.name.clone(), coil_figures(harmonic, id, &losses, &mut findings)?);
    }
    let mut bodies = BTreeMap::new();
    for shroud in shrouds {
        let name = problem.bodies[shroud.body].name.clone();
        bodies.insert(name, body_figures(harmonic, shroud, &mut findings)?);
    }

    let gauge = AcGauge::new(harmonic);
    let (mut probes, mut lines, mut paths) = (Vec::new(), BTreeMap::new(), BTreeMap::new());
    for &point in &problem.gauges.probes {
        probes.push(gauge.probe(point, 0.0, &mut findings)?);
    }
    for line in &problem.gauges.lines {
        lines.insert(line.name.clone(), gauge.line(line, &mut findings)?);
    }
    for path in &problem.gauges.paths {
        paths.insert(path.name.clone(), gauge.path(path, &mut findings)?);
    }

    let regions = losses.regions.into_iter();
    let solution = AcSolution {
        frequency,
        loss: losses.total.loss,
        loss_error: losses.total.loss_error,
        coils,
        bodies,
        regions: regions.map(|(id, loss)| (problem.regions[id].name.clone(), loss)).collect(),
        probes,
        lines,
        paths,
        mesh: MeshFigures::of(&model.space, 0),
        converged: true,
        warnings: findings.warnings,
        field: None,
    };
    Ok((solution, findings.goals))
}
