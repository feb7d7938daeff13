//! What a transient yields, and its gathering.

use serde::Serialize;

use crate::actuator::map::{FORMAT, Travel, largest};
use crate::diagnostic::Warning;
use crate::physics::eddy::Fidelity;
use crate::problem::TransientPlan;

const MOST_SAMPLES: usize = 20_000;
/// A longer record is cut into so many spans of time, of which each keeps its extremes.
const SPANS: f64 = 2000.0;
const MOST_EVENTS: usize = 1000;

/// An actuator's run in time, in SI. It serialises as the JSON of `transient`.
///
/// For a body that rotates, positions are in radians and forces are torques.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Transient {
    format: u64,
    #[serde(skip)]
    pub(crate) travel: Travel,
    /// Whether it ran on a saved map that is too coarse for it. A warning says so too.
    #[serde(skip)]
    pub(crate) on_coarse_map: bool,
    /// Whether the body rotates.
    pub rotates: bool,
    /// When the body first strikes its far stop.
    pub pull_in_time: Option<f64>,
    /// From the drive's letting go until the body leaves its far stop.
    pub release_delay: Option<f64>,
    /// From the drive's letting go until the body is back at its first stop.
    pub release_time: Option<f64>,
    /// In order of time.
    pub events: Vec<Event>,
    /// Where the energy went.
    pub energy: Energy,
    /// Whether the map met its tolerance, and the energy balance closed.
    pub converged: bool,
    /// What the user should know about this result.
    pub warnings: Vec<Warning>,
    /// The instants of the lists below: rising, and closer where more happens.
    pub time: Vec<f64>,
    /// Across the coil and the loop's resistance.
    pub voltage: Vec<f64>,
    /// Through the coil.
    pub current: Vec<f64>,
    /// Of the coil.
    pub flux_linkage: Vec<f64>,
    /// Linkage over current, without the magnets' share.
    pub inductance: Vec<f64>,
    /// The magnetic force, along the body's direction.
    pub force: Vec<f64>,
    /// Drag, damping and sliding friction, against the body's direction.
    pub drag: Vec<f64>,
    /// Spring, load table and gravity, against the body's direction.
    pub load: Vec<f64>,
    /// Of the body.
    pub acceleration: Vec<f64>,
    /// Of the body.
    pub velocity: Vec<f64>,
    /// Of the body.
    pub position: Vec<f64>,
    /// The power that eddy currents lose. A run on a map has none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub eddy_loss: Vec<f64>,
    /// The errors and the mesh of a run of the field itself.
    #[serde(flatten)]
    pub(crate) field: Option<Fidelity>,
}

/// Something that happened, with the values just before it.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Event {
    /// What it was.
    pub kind: EventKind,
    /// s.
    pub time: f64,
    /// m, or rad.
    pub position: f64,
    /// m/s, or rad/s.
    pub velocity: f64,
    /// A.
    pub current: f64,
}

/// What can happen in a transient.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EventKind {
    /// The body starts from rest.
    Departure,
    /// It strikes a stop.
    Impact,
    /// It comes to rest between the stops.
    Standstill,
    /// It flies out of the map's open end.
    Exit,
    /// It falls back in.
    Entry,
    /// The current first reaches a peak-and-hold drive's peak.
    Peak,
    /// The supply is disconnected for good.
    SwitchOff,
    /// The current dies, and a diode blocks.
    CurrentZero,
}

/// The energy balance over the whole run, J. Stored energies are changes since the start.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Energy {
    /// By the source or the capacitor.
    pub supplied: f64,
    /// Lost in the loop's resistance.
    pub resistive: f64,
    /// Lost in diodes and Zener clamps.
    pub clamp: f64,
    /// Lost to eddy currents.
    pub eddy: f64,
    /// Stored in the field.
    pub magnetic: f64,
    /// Stored in the body's motion.
    pub kinetic: f64,
    /// Stored in the spring.
    pub spring: f64,
    /// Stored in the body's height.
    pub gravity: f64,
    /// Work against the load table.
    pub load: f64,
    /// Lost to viscous damping.
    pub damping: f64,
    /// Lost to quadratic drag.
    pub drag: f64,
    /// Lost to Coulomb friction.
    pub friction: f64,
    /// Lost at the stops.
    pub impact: f64,
    /// What was supplied, less all the rest.
    pub imbalance: f64,
}

impl Energy {
    /// What the supplied energy went into, by name.
    pub(crate) fn uses(&self) -> [(&'static str, f64); 12] {
        [
            ("resistance", self.resistive),
            ("clamp", self.clamp),
            ("eddy currents", self.eddy),
            ("field", self.magnetic),
            ("motion", self.kinetic),
            ("spring", self.spring),
            ("gravity", self.gravity),
            ("load", self.load),
            ("damping", self.damping),
            ("drag", self.drag),
            ("friction", self.friction),
            ("impacts", self.impact),
        ]
    }

    /// The greatest term of the balance.
    pub(crate) fn scale(&self) -> f64 {
        largest(self.uses().map(|(_, joules)| joules)).max(self.supplied.abs())
    }
}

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
        let [pull_in_time, release_delay, release_time] = self.milestones(plan);
        let mut warnings = Vec::new();
        if self.events.len() > MOST_EVENTS {
            let count = self.events.len();
            self.events.truncate(MOST_EVENTS);
            warnings.push(Warning::new(format!(
                "only the first {MOST_EVENTS} of {count} events are listed"
            )));
        }
        let list =
            |value: fn(&Sample) -> f64| self.samples.iter().map(|s| value(s) + 0.0).collect();
        Transient {
            format: FORMAT,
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

    /// The pull-in time, the release delay and the release time.
    fn milestones(&self, plan: &TransientPlan) -> [Option<f64>; 3] {
        let Some([home, end]) = plan.mechanics.as_ref().map(|m| m.stops) else { return [None; 3] };
        let times = |kind, position: Option<f64>| {
            let matches =
                move |e: &&Event| e.kind == kind && position.is_none_or(|x| e.position == x);
            self.events.iter().filter(matches).map(|event| event.time)
        };
        let starts_in = plan.start == end;
        let pull_in = times(EventKind::Impact, Some(end)).next().filter(|_| !starts_in);
        let Some(arrived) = pull_in.or(starts_in.then_some(0.0)) else { return [None; 3] };
        let back = times(EventKind::Impact, Some(home)).find(|&time| time > arrived);
        let in_time = |time: &f64| back.is_none_or(|back| *time <= back);
        let left = times(EventKind::Departure, Some(end)).rfind(in_time);
        let commanded = || plan.drive.supply.table()?.last_change_before(left?);
        let let_go = times(EventKind::SwitchOff, None).find(in_time).or_else(commanded);
        let let_go = let_go.or(starts_in.then_some(0.0));
        let since = |time: Option<f64>| Some(time? - let_go?).filter(|&delay| delay >= 0.0);
        [pull_in, since(left), since(back)]
    }
}
