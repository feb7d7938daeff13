//! A run's alternating field.

use super::lines::Sample;
use super::{Outputs, Request, lines, picture_options};
use crate::diagnostic::Result;
use crate::output::eddy::alternating::{self, Shown};
use crate::output::number::{self, Quantity};
use crate::physics::eddy::{self, AcOptions, AcProbe};

pub fn add(outputs: &mut Outputs, request: &Request, frequency: f64) -> Result<()> {
    let problem = request.problem;
    let mut solution = eddy::solve(problem, frequency, &AcOptions::default())?;
    outputs.note(solution.converged, &solution.warnings);
    outputs.result("ac", &solution);
    let loss = Quantity::with_error(solution.loss, solution.loss_error, "W");
    outputs.headlines.push(("Loss in solid parts".into(), loss));

    let probed = std::mem::take(&mut solution.lines);
    let field = solution.field.as_ref().expect("a single solve keeps its field");
    let title = format!("{} at {}", request.name, number::brief(frequency, "Hz"));
    let picture =
        alternating::picture(problem, field, &title, Shown::B, &picture_options(problem))?;
    outputs.field("Alternating field", "field", &picture, alternating::tables(problem, &solution));
    for (name, probes) in &probed {
        let peaks = |probe: &AcProbe| Sample {
            point: probe.point.into(),
            b: probe.b.map(|b| b.norm()),
            h: probe.h.map(|h| h.norm()),
        };
        let samples: Vec<_> = probes.iter().map(peaks).collect();
        lines::add(outputs, problem, name, &alternating::probes(problem, name, probes), &samples);
    }
    Ok(())
}
