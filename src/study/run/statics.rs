//! A run's static field.

use std::borrow::Cow;

use super::lines::Sample;
use super::{Outputs, Request, lines, picture_options, scalar};
use crate::diagnostic::Result;
use crate::output::statics::{self, Shown};
use crate::physics::{self, Probe, StaticOptions, has_other_sources};
use crate::problem::Problem;

pub fn add(outputs: &mut Outputs, request: &Request) -> Result<()> {
    let Some(problem) = driven(request.problem) else { return Ok(()) };
    let mut solution = physics::solve(&problem, StaticOptions::new(&problem))?;
    outputs.note(solution.converged, &solution.warnings);
    outputs.result("solve", &solution);
    outputs.headlines.extend(statics::headlines(&problem, &solution));

    let probed = std::mem::take(&mut solution.lines);
    let picture = statics::picture(
        &problem,
        &solution.field,
        request.name,
        Shown::B,
        &picture_options(&problem),
    )?;
    let section =
        outputs.field("Static field", "field", &picture, statics::tables(&problem, &solution));
    if matches!(problem, Cow::Owned(_)) {
        section
            .paragraph("No coil is given a current, so this is the field at the map's greatest.");
    }
    for (name, probes) in &probed {
        let sample = |probe: &Probe| Sample { point: probe.point.into(), b: probe.b, h: probe.h };
        let samples: Vec<_> = probes.iter().map(sample).collect();
        lines::add(outputs, &problem, name, &statics::probes(&problem, name, probes), &samples);
    }
    Ok(())
}

/// A problem that leaves its current to `[map]` would show no field, so it takes the map's
/// greatest. One that has no source and is about something else has no static field to show.
fn driven(problem: &Problem) -> Option<Cow<'_, Problem>> {
    let currents = problem.coils.iter().map(|coil| coil.current.re).collect();
    if has_other_sources(problem, &currents, None) {
        return Some(Cow::Borrowed(problem));
    }
    let Some(map) = &problem.map else {
        let about_more = problem.transient.is_some() || scalar::is_asked_for(problem);
        return (!about_more).then_some(Cow::Borrowed(problem));
    };
    let [first, last] = map.current.ends();
    let mut driven = problem.clone();
    driven.coils[map.coil].current = if first.abs() > last.abs() { first } else { last }.into();
    Some(Cow::Owned(driven))
}
