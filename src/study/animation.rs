//! The stroke as a film: the field solved afresh at moments of a transient.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::actuator::{Progress, Transient};
use crate::diagnostic::{Error, Result};
use crate::geometry::{Bounds, Vec2};
use crate::numeric::{largest, range};
use crate::output::canvas::gif;
use crate::output::number::{Prefixed, fixed};
use crate::output::picture::{FieldOptions, Framing, device_window};
use crate::output::statics::{Shown, picture, with_view};
use crate::physics::{self, Accuracy, StaticField, StaticOptions};
use crate::problem::{Placement, Problem, Symmetry, TransientPlan};

const FRAMES: u32 = 36;
const SECONDS_A_FRAME: f64 = 0.08;
/// Finer than colours can show.
const TOLERANCE: f64 = 5e-3;
/// The longer side of the field, and the room around it for the axes and the colour bar, in pixels.
const SIDE: f64 = 520.0;
const SURROUND: Vec2 = Vec2::new(170.0, 105.0);
/// The least that has room for the title.
const SMALLEST: Vec2 = Vec2::new(460.0, 320.0);

#[derive(Clone, Copy)]
struct Moment {
    time: f64,
    current: f64,
    position: f64,
    flux_linkage: f64,
}

/// The bytes of a GIF of `run`, which is the problem's transient.
pub fn stroke(problem: &Problem, run: &Transient, progress: Progress) -> Result<Vec<u8>> {
    let plan = problem.transient.as_ref().expect("the run is of this problem");
    let moments = moments(run, range(&plan.stroke()));
    let solved = AtomicUsize::new(0);
    let solve = |moment| {
        let field = field_at(problem, plan, moment);
        progress(solved.fetch_add(1, Ordering::Relaxed) + 1, moments.len());
        field
    };
    let fields: Vec<Result<StaticField>> = moments.par_iter().map(solve).collect();
    let fields = fields.into_iter().collect::<Result<Vec<_>>>()?;

    // The strongest field sets the colours and the flux between lines for all.
    let linkage = |k: &usize| moments[*k].flux_linkage.abs();
    let strongest = (0..moments.len()).max_by(|a, b| linkage(a).total_cmp(&linkage(b)));
    let options = FieldOptions { framing: framing(problem, &fields)?, ..FieldOptions::default() };
    let field = &fields[strongest.unwrap_or(0)];
    let options = with_view(problem, field, "", Shown::B, |view| view.fixed(&options))?;
    let draw = |(field, moment)| picture(problem, field, &title(run, moment), Shown::B, &options);
    gif(&fields.par_iter().zip(&moments).map(draw).collect::<Result<Vec<_>>>()?, SECONDS_A_FRAME)
}

/// Equal steps of time and travel together, so that the film slows down while the body moves. It
/// leaves out a body's flight beyond the stops.
fn moments(run: &Transient, [low, high]: [f64; 2]) -> Vec<Moment> {
    let sample = |k: usize| Moment {
        time: run.time[k],
        current: run.current[k],
        position: run.position[k].clamp(low, high),
        flux_linkage: run.flux_linkage[k],
    };
    let last = run.position.iter().rposition(|x| (low..=high).contains(x)).unwrap_or(0);
    let samples: Vec<Moment> = (0..=last).map(sample).collect();
    let share = |part: f64, whole: f64| if whole > 0.0 { part.abs() / whole } else { 0.0 };
    let mut along = vec![0.0];
    for pair in samples.windows(2) {
        let step = share(pair[1].time - pair[0].time, run.time[last])
            + share(pair[1].position - pair[0].position, high - low);
        along.push(along[along.len() - 1] + step);
    }
    let moment = |frame: u32| {
        let goal = along[last] * f64::from(frame) / f64::from(FRAMES - 1);
        let after = along.partition_point(|&reached| reached < goal).min(last);
        let before = after.saturating_sub(1);
        let weight = share(goal - along[before], along[after] - along[before]).min(1.0);
        let [a, b] = [samples[before], samples[after]];
        let between = |a: f64, b: f64| a + weight * (b - a);
        Moment {
            time: between(a.time, b.time),
            current: between(a.current, b.current),
            position: between(a.position, b.position),
            ..b
        }
    };
    (0..FRAMES).map(moment).collect()
}

fn field_at(problem: &Problem, plan: &TransientPlan, moment: &Moment) -> Result<StaticField> {
    let mut problem = Problem { gauges: Default::default(), ..problem.clone() };
    problem.coils[plan.coil].current = moment.current.into();
    let options = StaticOptions {
        accuracy: Accuracy::adaptive(problem.tolerance.max(TOLERANCE)),
        placement: plan.body.map(|body| Placement { body, position: moment.position }),
        ..StaticOptions::new(&problem)
    };
    let solution = physics::solve(&problem, options)?;
    if !solution.settled {
        let time = moment.time;
        return Err(Error::new(format!(
            "cannot animate: the field at {time:.4e} s does not converge"
        )));
    }
    Ok(solution.field)
}

/// One window that holds the device in every frame.
fn framing(problem: &Problem, fields: &[StaticField]) -> Result<Framing> {
    let mirror = problem.symmetry == Symmetry::Axisymmetric;
    let mut window = Bounds::EMPTY;
    for field in fields {
        let own = device_window(problem, field.mesh(), &Framing { mirror, ..Framing::default() });
        window = window.union(own?);
    }
    let size = window.size() * (SIDE / window.size().max_element()) + SURROUND;
    let pixels = size.max(SMALLEST).to_array().map(|side| side as u32);
    Ok(Framing { window: Some(window), pixels: Some(pixels), mirror })
}

/// Each figure keeps its unit and its decimals throughout, so that it can be read as it changes.
fn title(run: &Transient, moment: &Moment) -> String {
    let steady = |value: f64, all: &[f64], unit: &str| {
        let unit = Prefixed::new(unit, largest(all.iter().copied()));
        format!("{} {}", fixed(value / unit.size, 2), unit.symbol)
    };
    let (symbol, size) = run.travel.user_unit();
    format!(
        "{}     {}     {} {symbol}",
        steady(moment.time, &run.time, "s"),
        steady(moment.current, &run.current, "A"),
        fixed(moment.position / size, 2)
    )
}
