//! What a transient yields.

use serde::Serialize;

use crate::actuator::map::Travel;
use crate::diagnostic::Warning;
use crate::numeric::largest;
use crate::physics::eddy::Fidelity;

/// An actuator's run in time, in SI. It serialises as the JSON of `permea transient`.
///
/// The curves are lists with a value for each `time`. For a body that rotates, read radians for
/// metres and newton metres for newtons.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Transient {
    #[serde(skip)]
    pub(crate) travel: Travel,
    /// Whether it ran on a saved map that is too coarse for it. A warning says so too.
    #[serde(skip)]
    pub(crate) on_coarse_map: bool,
    /// Whether the body rotates.
    pub rotates: bool,
    /// When the body first strikes its far stop, s. `None` if it never does, or starts there.
    pub pull_in_time: Option<f64>,
    /// From the drive's letting go until the body leaves its far stop, s.
    pub release_delay: Option<f64>,
    /// From the drive's letting go until the body is back at its first stop, s.
    pub release_time: Option<f64>,
    /// The first 1,000, in order of time.
    pub events: Vec<Event>,
    /// Where the energy went.
    pub energy: Energy,
    /// Whether the map met its tolerance, and the energy balance closed.
    pub converged: bool,
    /// What the user should know about this result.
    pub warnings: Vec<Warning>,
    /// The instants of the curves, s. They rise, and are closer where more happens.
    pub time: Vec<f64>,
    /// The voltage across the coil and the loop's resistance, V.
    pub voltage: Vec<f64>,
    /// The coil's current, A.
    pub current: Vec<f64>,
    /// The coil's flux linkage, Wb.
    pub flux_linkage: Vec<f64>,
    /// Linkage over current, without the magnets' share, H.
    pub inductance: Vec<f64>,
    /// The magnetic force, along the body's direction, N.
    pub force: Vec<f64>,
    /// Drag, damping and sliding friction, against the body's direction, N.
    pub drag: Vec<f64>,
    /// Spring, load table and gravity, against the body's direction, N.
    pub load: Vec<f64>,
    /// The body's acceleration, m/s².
    pub acceleration: Vec<f64>,
    /// The body's velocity, m/s.
    pub velocity: Vec<f64>,
    /// The body's position, m.
    pub position: Vec<f64>,
    /// The power that eddy currents lose, W. It is empty for a run on a map, which has none.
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
    /// When it happened, s.
    pub time: f64,
    /// The body's position, m or rad.
    pub position: f64,
    /// The body's velocity, m/s or rad/s.
    pub velocity: f64,
    /// The coil's current, A.
    pub current: f64,
}

/// What can happen in a transient.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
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

/// The energy balance over the whole run. Every term is in joules, and a stored energy is its
/// change since the start.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Energy {
    /// Given by the source or the capacitor.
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
    /// The same terms, with the imbalance that they leave.
    pub(crate) fn balanced(self) -> Self {
        let used: f64 = self.uses().iter().map(|(_, joules)| joules).sum();
        Self { imbalance: self.supplied - used, ..self }
    }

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
