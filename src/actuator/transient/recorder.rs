//! Gathering a run's samples and events into a [`Transient`].

use super::results::{Energy, Event, EventKind, Transient};
use crate::actuator::map::Travel;
use crate::diagnostic::Warning;
use crate::problem::TransientPlan;

const MOST_SAMPLES: usize = 20_000;
/// A longer record is cut into so many spans of time, of which each keeps its extremes.
const SPANS: f64 = 2000.0;
const MOST_EVENTS: usize = 1000;

/// One instant of a [`Transient`]'s curves.
#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub eddy_loss: Option<f64>,
    pub time: f64,
    pub voltage: f64,
    pub current: f64,
    pub flux_linkage: f64,
    pub inductance: f64,
    pub force: f64,
    pub drag: f64,
    pub load: f64,
    pub acceleration: f64,
    pub velocity: f64,
    pub position: f64,
}

pub struct Recorder {
    duration: f64,
    samples: Vec<Sample>,
    thinned: bool,
    events: Vec<Event>,
}

impl Recorder {
    pub fn new(duration: f64) -> Self {
        Self { duration, samples: Vec::new(), thinned: false, events: Vec::new() }
    }

    pub fn sample(&mut self, mut sample: Sample) {
        // The two sides of a jump are a hair apart, so that the times can be interpolated in.
        if let Some(last) = self.samples.last() {
            sample.time = sample.time.max(last.time.next_up());
            if last.time >= self.duration {
                return;
            }
        }
        self.samples.push(sample);
        if self.samples.len() > MOST_SAMPLES {
            self.thin();
        }
    }

    pub fn event(&mut self, event: Event) {
        self.events.push(event);
    }

    /// Keeps of each span its ends and its extremes of current and velocity, so that a ripple
    /// keeps its envelope and an impact its speed.
    fn thin(&mut self) {
        let span = |sample: &Sample| (sample.time / self.duration * SPANS).floor();
        let mut kept = Vec::new();
        for samples in self.samples.chunk_by(|a, b| span(a) == span(b)) {
            let mut picks = vec![0, samples.len() - 1];
            for value in [|s: &Sample| s.current, |s: &Sample| s.velocity] {
                let order =
                    |&a: &usize, &b: &usize| value(&samples[a]).total_cmp(&value(&samples[b]));
                picks.extend((0..samples.len()).min_by(order));
                picks.extend((0..samples.len()).max_by(order));
            }
            picks.sort_unstable();
            picks.dedup();
            kept.extend(picks.into_iter().map(|k| samples[k]));
        }
        (self.samples, self.thinned) = (kept, true);
    }

    pub fn finish(mut self, plan: &TransientPlan, travel: Travel, energy: Energy) -> Transient {
        if self.thinned {
            self.thin();
        }
        let Timing { pull_in_time, release_delay, release_time } = Timing::of(&self.events, plan);
        let mut warnings = Vec::new();
        if self.events.len() > MOST_EVENTS {
            let count = self.events.len();
            self.events.truncate(MOST_EVENTS);
            warnings.push(Warning::new(format!(
                "only the first {MOST_EVENTS} of {count} events are listed"
            )));
        }
        // Adding zero turns -0 into 0.
        let list =
            |value: fn(&Sample) -> f64| self.samples.iter().map(|s| value(s) + 0.0).collect();
        Transient {
            travel,
            on_coarse_map: false,
            rotates: travel == Travel::Angle,
            pull_in_time,
            release_delay,
            release_time,
            energy,
            converged: true,
            warnings,
            time: list(|s| s.time),
            voltage: list(|s| s.voltage),
            current: list(|s| s.current),
            flux_linkage: list(|s| s.flux_linkage),
            inductance: list(|s| s.inductance),
            force: list(|s| s.force),
            drag: list(|s| s.drag),
            load: list(|s| s.load),
            acceleration: list(|s| s.acceleration),
            velocity: list(|s| s.velocity),
            position: list(|s| s.position),
            eddy_loss: self.samples.iter().filter_map(|sample| sample.eddy_loss).collect(),
            field: None,
            events: self.events,
        }
    }
}

/// The times that a data sheet gives.
#[derive(Default)]
struct Timing {
    pull_in_time: Option<f64>,
    release_delay: Option<f64>,
    release_time: Option<f64>,
}

impl Timing {
    fn of(events: &[Event], plan: &TransientPlan) -> Self {
        let Some(mechanics) = &plan.mechanics else { return Self::default() };
        let [home, end] = mechanics.stops;
        let times_at = |kind, stop: f64| {
            let found = events.iter().filter(move |e| e.kind == kind && e.position == stop);
            found.map(|event| event.time)
        };
        let starts_in = plan.start == end;
        let pull_in_time = times_at(EventKind::Impact, end).next().filter(|_| !starts_in);
        let in_from_start = starts_in.then_some(0.0);
        let Some(arrived) = pull_in_time.or(in_from_start) else { return Self::default() };

        let back = times_at(EventKind::Impact, home).find(|&time| time > arrived);
        let before_back = |time: &f64| back.is_none_or(|back| *time <= back);
        let left = times_at(EventKind::Departure, end).rfind(before_back);
        let switched_off = events.iter().find(|event| event.kind == EventKind::SwitchOff);
        let let_go = switched_off
            .map(|event| event.time)
            .filter(before_back)
            .or_else(|| plan.drive.supply.table()?.last_change_before(left?))
            .or(in_from_start);
        let since = |time: Option<f64>| Some(time? - let_go?).filter(|&delay| delay >= 0.0);
        Self { pull_in_time, release_delay: since(left), release_time: since(back) }
    }
}
