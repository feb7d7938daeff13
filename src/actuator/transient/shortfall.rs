//! Why a body does not pull in.

use super::motion::Loads;
use super::results::Transient;
use crate::diagnostic::{Error, Warning};
use crate::numeric::{largest, range, significant};
use crate::problem::TransientPlan;
use crate::problem::transient::Mechanics;

/// A speed or a growth of force below this part of the greatest is as good as none.
const SETTLED: f64 = 1e-3;

/// Says why a body that starts at its released stop never reaches the far end. One that starts
/// between its stops, as a voice coil does, is not meant to.
pub fn warning(run: &Transient, plan: &TransientPlan) -> Option<Warning> {
    let mechanics = plan.mechanics.as_ref()?;
    let [home, end] = mechanics.stops;
    let stroke = Stroke { run, mechanics, sign: (end - home).signum() };
    let furthest = stroke.greatest(&run.position)?;
    let arrives = run.pull_in_time.is_some() || stroke.sign * (run.position[furthest] - end) >= 0.0;
    if plan.start != home || arrives {
        return None;
    }
    let error = if run.position[furthest] == home {
        stroke.never_starts()?
    } else if stroke.is_under_way() {
        stroke.runs_out_of_time()
    } else {
        stroke.stops_short(furthest)
    };
    Some(error.at(&plan.span).into())
}

/// A run, with its forces counted towards the far end and its loads away from it.
struct Stroke<'a> {
    run: &'a Transient,
    mechanics: &'a Mechanics,
    /// 1 if positions rise towards the far end, and else -1.
    sign: f64,
}

impl Stroke<'_> {
    fn never_starts(&self) -> Option<Error> {
        let (force, travel) = (&self.run.force, self.run.travel);
        let most = self.sign * force[self.greatest(force)?];
        let (name, home) = (travel.force_name(), self.mechanics.stops[0]);
        let strongest = largest(force.iter().copied());
        if most < SETTLED * strongest {
            let strongest = travel.show_force(strongest);
            let error = self.error(&format!("its {name}, up to {strongest}, acts the other way"));
            let keys = travel.pick("`direction`, and which end", "which end");
            return Some(error.hint(format!("check {keys} of `position` in [map] is `from`")));
        }
        let (most, loads) = (travel.show_force(most), self.loads(home));
        let mut error = self.error(&format!("its {name} reaches only {most}, against {loads}"));
        if self.force_still_grows() {
            error = error.hint(format!("the {name} is still growing: a longer `duration` may do"));
        }
        Some(error.hint("strengthen the drive, lighten the load, or start from a smaller gap"))
    }

    fn runs_out_of_time(&self) -> Error {
        let (last, end) = (self.last(), self.run.travel.show(self.mechanics.stops[1]));
        let reached = self.place(last);
        self.error(&format!("the time ends with it at {reached}, on its way to {end}"))
            .hint("lengthen `duration`")
    }

    fn stops_short(&self, furthest: usize) -> Error {
        let travel = self.run.travel;
        let force = travel.show_force(self.sign * self.run.force[furthest]);
        self.error(&format!(
            "it gets as far as {}, where its {} is {force}, against {}",
            self.place(furthest),
            travel.force_name(),
            self.loads(self.run.position[furthest])
        ))
    }

    fn error(&self, reason: &str) -> Error {
        let goal = if self.mechanics.fly_out { "fly out" } else { "pull in" };
        Error::new(format!("the body does not {goal}: {reason}"))
    }

    /// Whether it ends at its furthest yet, and still moving on.
    fn is_under_way(&self) -> bool {
        let Transient { position, velocity, .. } = self.run;
        let top_speed = largest(velocity.iter().copied());
        self.greatest(position) == Some(self.last())
            && self.sign * velocity[self.last()] > SETTLED * top_speed
    }

    /// Whether the force's greatest value is higher in the last tenth of the time than before it.
    fn force_still_grows(&self) -> bool {
        let Transient { time, force, .. } = self.run;
        let late = time.partition_point(|&t| t < 0.9 * time[self.last()]);
        let [before, after] = [&force[..late], &force[late..]].map(|forces| {
            let [low, high] = range(forces);
            (self.sign * low).max(self.sign * high)
        });
        after - before > SETTLED * after
    }

    /// What holds the body back at a position: the total, and its parts if there are several.
    fn loads(&self, position: f64) -> String {
        let Loads { preload, spring, table, weight } = Loads::at(self.mechanics, position);
        let mut parts = vec![
            ("preload", self.sign * preload),
            ("spring", self.sign * spring),
            ("load", self.sign * table),
            ("weight", self.sign * weight),
            ("friction", self.mechanics.friction),
        ];
        parts.retain(|&(_, force)| force != 0.0);
        let show = |force| self.run.travel.show_force(force);
        let named: Vec<String> =
            parts.iter().map(|&(name, force)| format!("{} of {name}", show(force))).collect();
        match &named[..] {
            [] => "no load".into(),
            [only] => only.clone(),
            _ => format!("{} ({})", show(parts.iter().map(|part| part.1).sum()), named.join(", ")),
        }
    }

    /// The position at a sample, to no more digits than it is good for.
    fn place(&self, sample: usize) -> String {
        let (_, unit) = self.run.travel.user_unit();
        self.run.travel.show(significant(self.run.position[sample] / unit, 4) * unit)
    }

    /// The last sample at which a curve is greatest towards the far end.
    fn greatest(&self, curve: &[f64]) -> Option<usize> {
        (0..curve.len()).max_by(|&a, &b| (self.sign * curve[a]).total_cmp(&(self.sign * curve[b])))
    }

    fn last(&self) -> usize {
        self.run.time.len() - 1
    }
}
