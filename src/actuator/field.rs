//! Maps and transients of a problem, from its solved field.

use super::map::{Header, Map, Progress, Survey, Travel, fingerprint};
use super::transient::{Method, Transient, diffusion_warning, on_own_map, on_saved_map};
use crate::diagnostic::{Error, Result, Span};
use crate::mesh::first_collision;
use crate::numeric::range;
use crate::physics::{Characteristic, characteristic};
use crate::problem::{BodyId, CoilId, Motion, Placement, Problem, TransientPlan};

/// Solves the nomograms that the problem's `[map]` asks for, on all of rayon's threads.
///
/// # Errors
/// If there is no `[map]`, if the body collides within its stroke, or if a solve fails.
pub fn map(problem: &Problem, progress: Progress) -> Result<Map> {
    let plan = problem.map.as_ref().ok_or_else(|| {
        Error::new("the problem has no [map] table")
            .hint("add one, with `current = { from = 0, to = 10 }` and `position` likewise")
    })?;
    let subject = Subject { problem, coil: plan.coil, body: Some(plan.body) };
    subject.check_stroke(plan.position.ends(), &plan.span)?;
    let solver = |position, currents: &[f64]| subject.solve(position, currents);
    Survey::new(&solver, progress, subject.header(), &plan.current, &plan.position).complete()
}

/// Runs the problem's `[transient]` on a saved map, or else on one made as fine as it needs.
///
/// # Errors
/// If there is no `[transient]`, if the run leaves a saved map, or as [`map`] does.
pub fn transient(
    problem: &Problem,
    saved: Option<&Map>,
    method: Method,
    progress: Progress,
) -> Result<Transient> {
    let plan = transient_plan(problem)?;
    let subject = Subject { problem, coil: plan.coil, body: plan.body };
    let header = subject.header();
    let plan = &with_start_in_stroke(plan, header.travel)?;
    let mut run = if let Some(map) = saved {
        run_on_saved_map(plan, map, header, method)?
    } else {
        // The stops are the ends of the map's `position`, so that is what to mend.
        let span = problem
            .map
            .as_ref()
            .filter(|_| plan.mechanics.is_some())
            .map_or(&plan.span, |map| &map.span);
        subject.check_stroke(plan.stroke(), span)?;
        let solver = |position, currents: &[f64]| subject.solve(position, currents);
        on_own_map(plan, &solver, progress, header, method)?
    };
    run.warnings.extend(diffusion_warning(problem, &run));
    Ok(run)
}

/// `header` is that which the problem's own map would have.
fn run_on_saved_map(
    plan: &TransientPlan,
    map: &Map,
    header: Header,
    method: Method,
) -> Result<Transient> {
    let moves = |travel: Travel| travel.pick("slides", "rotates");
    let [mapped, found] = [map.header.travel, header.travel].map(moves);
    if mapped != found {
        let message = format!("the saved map is of a body that {mapped}, but this one {found}");
        return Err(Error::new(message)
            .at(&plan.span)
            .hint("make the map again, from this problem"));
    }
    let mut run = on_saved_map(plan, map, method)?;
    if map.header.fingerprint != header.fingerprint {
        let changed = Error::new(
            "the saved map was made from a different problem: its fingerprint does not match",
        )
        .hint("the geometry, a material or a winding has changed, so make the map again");
        run.warnings.insert(0, changed.into());
    }
    let unsaid = header.warnings.into_iter().filter(|warning| !map.warnings().contains(warning));
    run.warnings.extend(unsaid);
    Ok(run)
}

pub(super) fn transient_plan(problem: &Problem) -> Result<&TransientPlan> {
    problem.transient.as_ref().ok_or_else(|| {
        Error::new("the problem has no [transient] table")
            .hint("add one, with a `duration` and a drive such as `voltage = 12`")
    })
}

/// The reader leaves these checks to us, since a setting that closes the stroke must not stand in
/// the way of a single solve.
fn with_start_in_stroke(plan: &TransientPlan, travel: Travel) -> Result<TransientPlan> {
    let mut plan = plan.clone();
    let [low, high] = range(&plan.stroke());
    if plan.mechanics.is_some() && low == high {
        return Err(Error::new(
            "the body has no room to move: the ends of `position` are the same",
        )
        .at(&plan.span)
        .hint("widen `position` in [map], or write `held = true`"));
    }
    // A start that misses a stop by rounding alone is at that stop.
    let stop =
        [low, high].into_iter().find(|stop| (stop - plan.start).abs() <= 1e-9 * (high - low));
    plan.start = stop.unwrap_or(plan.start);
    if !(low..=high).contains(&plan.start) {
        let [low, high, start] = [low, high, plan.start].map(|x| travel.show(x));
        let message =
            format!("expected a `start` between the stops, from {low} to {high}, found {start}");
        return Err(Error::new(message).at(&plan.span));
    }
    Ok(plan)
}

/// The coil and the body that a map is of.
pub(super) struct Subject<'a> {
    pub problem: &'a Problem,
    pub coil: CoilId,
    pub body: Option<BodyId>,
}

impl Subject<'_> {
    pub fn travel(&self) -> Travel {
        match self.body.and_then(|body| self.problem.bodies[body].motion) {
            Some(Motion::Rotates) => Travel::Angle,
            _ => Travel::Length(self.problem.unit),
        }
    }

    fn header(&self) -> Header {
        // In our own files a frequency serves `ac` alone, and changes no material.
        let frequency = self.problem.frequency_left_aside().filter(|_| self.problem.is_from_femm());
        Header {
            travel: self.travel(),
            fingerprint: fingerprint(self.problem, self.coil, self.body),
            converged: true,
            warnings: self.problem.warnings.iter().cloned().chain(frequency).collect(),
        }
    }

    fn solve(&self, position: f64, currents: &[f64]) -> Result<Characteristic> {
        let placement = self.body.map(|body| Placement { body, position });
        characteristic(self.problem, self.coil, placement, currents, self.problem.tolerance)
    }

    /// Refuses a stroke along which solids collide, and says how far the body can go.
    fn check_stroke(&self, [from, to]: [f64; 2], span: &Span) -> Result<()> {
        let Some(body) = self.body else { return Ok(()) };
        let collision = |from, to| first_collision(self.problem, body, from, to);
        let Some(mut found) = collision(from, to) else { return Ok(()) };
        let mut rising = to > from;
        if found.last_free == from && collision(from, from).is_some() {
            // The stroke starts inside something, so the limit is sought from where the body is drawn.
            (found, rising) = (collision(0.0, from).unwrap_or(found), from > 0.0);
        }
        if collision(found.last_free, found.last_free).is_some() {
            return Err(found.error);
        }
        let extreme = if rising { "greatest" } else { "least" };
        let limit = self.travel().show(found.last_free);
        Err(found
            .error
            .labelled(span, "this moves the body too far")
            .hint(format!("the {extreme} position allowed is {limit}")))
    }
}
