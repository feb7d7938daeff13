//! The drive and the load of an actuator.
//!
//! For a body that rotates, read radians for metres and torques for forces.

pub use super::polyline::{Polyline, Ramp};
use super::{BodyId, CoilId};
use crate::diagnostic::Span;
use crate::geometry::Vec2;

/// One coil switched in time, and the body that it moves.
#[derive(Clone, Debug)]
pub struct TransientPlan {
    pub duration: f64,
    pub coil: CoilId,
    /// Only a held run can do without one.
    pub body: Option<BodyId>,
    pub drive: Drive,
    /// Where the body rests at time zero.
    pub start: f64,
    /// `None` if the body is held.
    pub mechanics: Option<Mechanics>,
    pub span: Span,
}

impl TransientPlan {
    /// The stops, or twice the position of a held body.
    pub fn stroke(&self) -> [f64; 2] {
        self.mechanics.as_ref().map_or([self.start; 2], |mechanics| mechanics.stops)
    }
}

/// The circuit around the coil.
#[derive(Clone, Debug)]
pub struct Drive {
    pub supply: Supply,
    /// Of the whole loop, in ohms.
    pub resistance: f64,
    pub initial_current: f64,
    pub switch_off: Option<SwitchOff>,
}

/// What feeds the coil. A `clamp` is the voltage across the diode or Zener that takes the current
/// while the supply is disconnected.
#[derive(Clone, Debug)]
pub enum Supply {
    Voltage(Polyline),
    Current(Polyline),
    /// Each period starts with the supply connected.
    Pwm {
        voltage: Polyline,
        frequency: f64,
        duty: Polyline,
        clamp: f64,
    },
    PeakAndHold {
        voltage: Polyline,
        levels: Levels,
        clamp: f64,
    },
    Capacitor {
        capacitance: f64,
        voltage: f64,
        diode: Option<Diode>,
    },
}

impl Supply {
    /// The voltage or current in time. A capacitor has none.
    pub fn table(&self) -> Option<&Polyline> {
        match self {
            Self::Voltage(table)
            | Self::Current(table)
            | Self::Pwm { voltage: table, .. }
            | Self::PeakAndHold { voltage: table, .. } => Some(table),
            Self::Capacitor { .. } => None,
        }
    }

    /// The sign of the supply where it is strongest.
    pub fn polarity(&self) -> f64 {
        if let Self::Capacitor { voltage, .. } = self {
            return voltage.signum();
        }
        let values = self.table().into_iter().flat_map(Polyline::points).map(|point| point[1]);
        values.fold(0.0, |most: f64, y| if y.abs() > most.abs() { y } else { most }).signum()
    }
}

/// What is across the coil and the loop's resistance, between two switchings.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    Voltage(Ramp),
    /// The current jumps to it if need be.
    Current(Ramp),
    /// A capacitance, whose voltage the stepper carries.
    Capacitor(f64),
}

/// The currents of a peak-and-hold chopper, as magnitudes.
#[derive(Clone, Copy, Debug)]
pub struct Levels {
    pub peak: f64,
    pub hold: f64,
    /// The width of the band in which the current is kept.
    pub ripple: f64,
    /// When the peak ends. Without it, as soon as it is reached.
    pub peak_time: Option<f64>,
}

/// What keeps a capacitor's discharge from ringing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Diode {
    /// A thyristor: the current cannot reverse.
    Series,
    /// Across the capacitor: its voltage cannot reverse.
    Crowbar,
}

/// The supply is disconnected for good at `time` or on reaching `position`, whichever is first.
#[derive(Clone, Copy, Debug)]
pub struct SwitchOff {
    pub time: Option<f64>,
    pub position: Option<f64>,
    pub clamp: f64,
}

/// A body between two stops.
#[derive(Clone, Debug, Default)]
pub struct Mechanics {
    /// The mass, or the moment of inertia.
    pub inertia: f64,
    /// The released position and the pulled-in one. Either may be the greater.
    pub stops: [f64; 2],
    pub restitution: f64,
    /// Whether the second stop is missing.
    pub fly_out: bool,
    /// `preload + spring x` acts against the direction of motion.
    pub spring: f64,
    pub preload: f64,
    /// A force against the direction of motion, by position.
    pub load: Option<Polyline>,
    pub weight: Option<Weight>,
    /// c of the force c v.
    pub damping: f64,
    /// k of the force k v |v|.
    pub drag: f64,
    /// Coulomb's, the same at rest as in motion.
    pub friction: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum Weight {
    /// Its component along the direction of motion.
    Sliding(f64),
    /// `arm` runs from the pivot to the centre of mass as drawn.
    Hinged { force: Vec2, arm: Vec2 },
}
