//! A run's alternating field.

use super::{Dossier, Request, framed, lines};
use crate::diagnostic::Result;
use crate::output::eddy::alternating::{self, Shown};
use crate::output::number::Quantity;
use crate::physics::eddy::{self, AcOptions, AcProbe};

pub fn add(dossier: &mut Dossier, request: &Request, frequency: f64) -> Result<()> {
    let problem = request.problem;
    let mut solution = eddy::solve(problem, frequency, &AcOptions::default())?;
    dossier.note(solution.converged, &solution.warnings);
    dossier.result("ac", &solution);
    let loss = Quantity::with_error(solution.loss, solution.loss_error, "W");
    dossier.headlines.push(("Loss in solid parts".into(), loss));

    let probed = std::mem::take(&mut solution.lines);
    let field = solution.field.as_ref().expect("a single solve keeps its field");
    let title = format!("{} at {}", request.name, Quantity::new(frequency, "Hz"));
    let picture = alternating::picture(problem, field, &title, Shown::B, &framed(problem))?;
    dossier.field("Alternating field", "field", &picture, alternating::tables(problem, &solution));
    for (name, probes) in &probed {
        let peaks = |p: &AcProbe| [p.point, p.b.map(|b| b.norm()), p.h.map(|h| h.norm())];
        let samples: Vec<_> = probes.iter().map(peaks).collect();
        lines::add(dossier, problem, name, &alternating::probes(problem, name, probes), &samples);
    }
    Ok(())
}
