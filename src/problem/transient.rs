//! The drive and the load of an actuator.
//!
//! For a body that rotates, read radians for metres and torques for forces.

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

/// Straight lines between points, and level beyond them. Two points at one abscissa make a jump.
#[derive(Clone, Debug)]
pub struct Polyline {
    points: Vec<[f64; 2]>,
    /// The integral from the first point to each.
    areas: Vec<f64>,
}

/// One straight piece of a polyline.
#[derive(Clone, Copy, Debug)]
pub struct Ramp {
    origin: [f64; 2],
    pub slope: f64,
    /// Where the next piece takes over.
    pub end: f64,
}

impl Ramp {
    pub fn level(value: f64) -> Self {
        Self { origin: [0.0, value], slope: 0.0, end: f64::INFINITY }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.origin[1] + self.slope * (x - self.origin[0])
    }
}

impl Polyline {
    /// There is at least one point, and the abscissae never fall.
    pub fn new(points: Vec<[f64; 2]>) -> Self {
        let mut areas = vec![0.0];
        for (k, pair) in points.windows(2).enumerate() {
            areas.push(areas[k] + (pair[1][0] - pair[0][0]) * pair[0][1].midpoint(pair[1][1]));
        }
        Self { points, areas }
    }

    pub fn constant(value: f64) -> Self {
        Self::new(vec![[0.0, value]])
    }

    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// The first corner past `x`, going up if `way` is positive and else down.
    pub fn corner_after(&self, x: f64, way: f64) -> Option<f64> {
        let below = || self.points.partition_point(|point| point[0] < x).checked_sub(1);
        Some(self.points.get(if way > 0.0 { self.passed(x) } else { below()? })?[0])
    }

    /// Where the last unbroken rise or fall that starts by `x` starts.
    pub fn last_change_before(&self, x: f64) -> Option<f64> {
        let rise = |piece: &[[f64; 2]]| piece[1][1] - piece[0][1];
        let started = self.points.windows(2).take(self.passed(x)).rev();
        let mut changes = started.skip_while(|piece| rise(piece) == 0.0).peekable();
        let sense = rise(changes.peek()?);
        Some(changes.take_while(|piece| rise(piece) * sense > 0.0).last()?[0][0])
    }

    /// The piece that holds from `x` on.
    pub fn ramp(&self, x: f64) -> Ramp {
        let passed = self.passed(x);
        let origin = self.points[passed.saturating_sub(1)];
        match self.points.get(passed) {
            None => Ramp { origin, slope: 0.0, end: f64::INFINITY },
            Some(&[end, _]) if passed == 0 => Ramp { origin, slope: 0.0, end },
            Some(&[end, y]) => Ramp { origin, slope: (y - origin[1]) / (end - origin[0]), end },
        }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.ramp(x).at(x)
    }

    /// The integral from the first point to `x`.
    pub fn integral(&self, x: f64) -> f64 {
        let k = self.passed(x).saturating_sub(1);
        let [from, y] = self.points[k];
        self.areas[k] + (x - from) * y.midpoint(self.at(x))
    }

    fn passed(&self, x: f64) -> usize {
        self.points.partition_point(|point| point[0] <= x)
    }
}
