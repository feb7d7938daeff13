//! A run's heat, current flow and electrostatics.

use super::{Outputs, Request, picture_options};
use crate::diagnostic::Result;
use crate::output::number::Quantity;
use crate::output::scalar::{Shown, Words, electric_tables, heat_tables, picture};
use crate::physics::scalar::{Electric, ScalarField, electric, heat};
use crate::problem::Problem;

pub fn is_asked_for(problem: &Problem) -> bool {
    problem.heat.is_some() || !(problem.conduction.is_empty() && problem.electrostatics.is_empty())
}

pub fn add(outputs: &mut Outputs, request: &Request) -> Result<()> {
    let problem = request.problem;
    let draw = |field: &ScalarField, words| {
        picture(problem, (field, words), request.name, Shown::Value, &picture_options(problem))
    };
    if problem.heat.is_some() {
        let solution = heat(problem)?;
        outputs.note(solution.converged, &solution.warnings);
        outputs.result("heat", &solution);
        let peak = Quantity::with_error(solution.peak, solution.peak_error, "°C");
        outputs.headlines.push(("Hottest point".into(), peak));
        let canvas = draw(&solution.field, Words::HEAT)?;
        outputs.field("Heat", "heat", &canvas, heat_tables(problem, &solution));
    }
    for (kind, electrodes, heading, command) in [
        (Electric::Conduction, &problem.conduction, "Current flow", "conduction"),
        (Electric::Electrostatics, &problem.electrostatics, "Electrostatics", "electrostatics"),
    ] {
        if !electrodes.is_empty() {
            let solution = electric(problem, kind)?;
            outputs.note(solution.converged, &solution.warnings);
            outputs.result(command, &solution);
            let canvas = draw(&solution.field, Words::electric(kind))?;
            outputs.field(heading, command, &canvas, electric_tables(problem, kind, &solution));
        }
    }
    Ok(())
}
