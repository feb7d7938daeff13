//! The figures of one point of a sweep, in SI, named as in the JSON of `solve` and `transient`.

use super::plan::{Job, Plan};
use crate::actuator::transient::EventKind;
use crate::actuator::{self, Method, Transient};
use crate::diagnostic::{Error, Result, Warning};
use crate::numeric::largest;
use crate::output::table::Heading;
use crate::physics::{self, Solution, StaticOptions};
use crate::problem::{Problem, Symmetry};

#[derive(Default)]
pub struct Figures {
    values: Vec<(Heading, Option<f64>)>,
    pub converged: bool,
    pub warnings: Vec<Warning>,
}

impl Figures {
    /// The headings alone, before anything is solved.
    pub fn blank(plan: &Plan, problem: &Problem) -> Result<Self> {
        match plan.job {
            Job::Solve { .. } => Ok(Self::of_field(problem, None)),
            Job::Transient { .. } if problem.transient.is_none() => {
                Err(Error::new("the problem has no [transient] table to sweep"))
            }
            Job::Transient { .. } => Ok(Self::of_run(plan.rotates(problem)?, None)),
        }
    }

    pub fn solve(plan: &Plan, mut problem: Problem, point: usize) -> Result<Self> {
        let position = plan.position(point);
        match &plan.job {
            Job::Solve { body } => {
                problem.warnings.extend(problem.frequency_left_aside());
                let placement =
                    position.map(|x| problem.placement(body.as_deref(), x)).transpose()?;
                let options = StaticOptions { placement, ..StaticOptions::new(&problem) };
                let solution = physics::solve(&problem, options)?;
                let figures = Self::of_field(&problem, Some(&solution));
                Ok(Self { converged: solution.converged, warnings: solution.warnings, ..figures })
            }
            Job::Transient { saved } => {
                if let Some(position) = position {
                    problem.start_at(position)?;
                }
                let saved = saved.as_ref().map(|(_, map)| &**map);
                let run = actuator::transient(&problem, saved, Method::Adaptive, &|_, _| {})?;
                let figures = Self::of_run(run.rotates, Some(&run));
                Ok(Self { converged: run.converged, warnings: run.warnings, ..figures })
            }
        }
    }

    /// No figures, and the reason.
    pub fn failed(error: Error) -> Self {
        Self { warnings: vec![error.into()], ..Self::default() }
    }

    pub fn headings(self) -> Vec<Heading> {
        self.values.into_iter().map(|(heading, _)| heading).collect()
    }

    pub fn get(&self, wanted: &Heading) -> Option<f64> {
        self.values.iter().find(|(heading, _)| heading == wanted)?.1.filter(|x| x.is_finite())
    }

    /// A warning, if a setting has given this point figures for which the sweep has no column.
    pub fn left_out_of(&self, columns: &[Heading]) -> Option<Warning> {
        let mut headings = self.values.iter().map(|(heading, _)| heading);
        let name = &headings.find(|heading| !columns.contains(heading))?.quantity;
        let warning =
            Error::new(format!("`{name}` is left out: the sweep's first point has no such figure"));
        Some(warning.hint("put the value that gives the most figures first").into())
    }

    /// Adds the figures of one thing, which may be missing.
    fn add<T: Copy>(&mut self, prefix: &str, thing: Option<T>, figures: &[Reading<T>]) {
        for &(key, unit, read) in figures {
            self.values.push((Heading::new(format!("{prefix}{key}"), unit), thing.and_then(read)));
        }
    }

    fn of_field(problem: &Problem, solution: Option<&Solution>) -> Self {
        let mut figures = Self::default();
        for name in problem.bodies.iter().map(|body| &body.name) {
            let (prefix, body) =
                (format!("bodies.{name}."), solution.and_then(|s| s.bodies.get(name)));
            let all: [Reading<&physics::BodyFigures>; 5] = [
                ("force_x", "N", &|body| Some(body.force[0])),
                ("force_y", "N", &|body| Some(body.force[1])),
                ("force_error", "N", &|body| Some(body.force_error)),
                ("torque", "N m", &|body| Some(body.torque)),
                ("torque_error", "N m", &|body| Some(body.torque_error)),
            ];
            let axial = problem.symmetry == Symmetry::Axisymmetric;
            figures.add(&prefix, body, if axial { &all[1..3] } else { &all });
        }
        for name in problem.coils.iter().map(|coil| &coil.name) {
            figures.add(
                &format!("coils.{name}."),
                solution.and_then(|s| s.coils.get(name)),
                &[
                    ("flux_linkage", "Wb", &|coil| coil.flux_linkage),
                    ("flux_linkage_error", "Wb", &|coil| coil.flux_linkage_error),
                    ("inductance", "H", &|coil| coil.inductance),
                    ("incremental_inductance", "H", &|coil| coil.incremental_inductance),
                ],
            );
        }
        for k in 0..problem.gauges.probes.len() {
            figures.add(
                &format!("probes.{k}."),
                solution.and_then(|s| s.probes.get(k)),
                &[("b_x", "T", &|probe| Some(probe.b[0])), ("b_y", "T", &|probe| Some(probe.b[1]))],
            );
        }
        for name in problem.gauges.paths.iter().map(|path| &path.name) {
            figures.add(
                &format!("paths.{name}."),
                solution.and_then(|s| s.paths.get(name)),
                &[("flux", "Wb", &|path| Some(path.flux)), ("mmf", "A", &|path| Some(path.mmf))],
            );
        }
        figures.add(
            "",
            solution,
            &[
                ("energy", "J", &|solution| solution.energy),
                ("coenergy", "J", &|solution| solution.coenergy),
            ],
        );
        figures
    }

    fn of_run(rotates: bool, run: Option<&Transient>) -> Self {
        let [length, speed, force] =
            if rotates { ["rad", "rad/s", "N m"] } else { ["m", "m/s", "N"] };
        let speed_at = |run: &Transient, kind| {
            Some(run.events.iter().find(|event| event.kind == kind)?.velocity.abs())
        };
        let mut figures = Self::default();
        figures.add(
            "",
            run,
            &[
                ("pull_in_time", "s", &|run| run.pull_in_time),
                ("impact_speed", speed, &|run| speed_at(run, EventKind::Impact)),
                ("exit_speed", speed, &|run| speed_at(run, EventKind::Exit)),
                ("release_time", "s", &|run| run.release_time),
                ("peak_current", "A", &|run| Some(largest(run.current.iter().copied()))),
                ("peak_force", force, &|run| Some(largest(run.force.iter().copied()))),
                ("release_delay", "s", &|run| run.release_delay),
                ("final_current", "A", &|run| run.current.last().copied()),
                ("final_position", length, &|run| run.position.last().copied()),
                ("energy.supplied", "J", &|run| Some(run.energy.supplied)),
                ("energy.resistive", "J", &|run| Some(run.energy.resistive)),
            ],
        );
        figures
    }
}

/// A figure's key, its unit, and how to read it.
type Reading<'a, T> = (&'a str, &'a str, &'a dyn Fn(T) -> Option<f64>);
