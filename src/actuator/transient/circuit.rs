//! The drive's logic: what the coil is connected to, and when that changes. It knows nothing of
//! the field, so that any time stepper can use it.
//!
//! A stepper integrates under [`Circuit::source`], never past [`Circuit::next_switching`] nor past
//! the instant at which one of [`Circuit::margins`] turns negative. At the start and after each step
//! it calls [`Circuit::update`], again with fresh terminals for as long as that reports a change.

use super::results::EventKind;
use crate::problem::transient::{Diode, Drive, Levels, Polyline, Ramp, Source, Supply};

/// Diodes ignore currents and voltages below this part of the drive's own, which are rounding noise.
const DEAD_BAND: f64 = 1e-9;

/// What the circuit can sense.
#[derive(Clone, Copy, Debug)]
pub struct Terminals {
    pub time: f64,
    pub current: f64,
    /// R i + dpsi/dt.
    pub voltage: f64,
    pub capacitor: f64,
    pub position: f64,
}

/// What the coil is connected to.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Link {
    Supplied,
    /// The current runs on against a clamping voltage.
    Freewheeling(f64),
    /// The current has died, until the coil's own voltage overcomes the clamp.
    Blocked(f64),
    /// A thyristor has turned off, for good.
    Open,
}

/// The state of a drive's switches and diodes.
#[derive(Clone, Debug)]
pub struct Circuit<'a> {
    drive: &'a Drive,
    link: Link,
    supply_polarity: f64,
    /// The sign of the current that the diodes pass.
    polarity: f64,
    /// The sign of the motion that leads from the start to the switch-off position.
    approach: f64,
    /// The diodes' dead band.
    least_current: f64,
    switched_off: bool,
    /// The number of whole periods of PWM that have passed.
    period: f64,
    peak_reached: bool,
    /// Whether a peak-and-hold drive has gone over to its lower level.
    holding: bool,
}

impl<'a> Circuit<'a> {
    /// `start` is the body's position, and `current_scale` roughly the greatest current to come.
    pub fn new(drive: &'a Drive, start: f64, current_scale: f64) -> Self {
        let goal = drive.switch_off.and_then(|off| off.position);
        Self {
            drive,
            link: Link::Supplied,
            supply_polarity: drive.supply.polarity(),
            polarity: drive.supply.polarity(),
            approach: goal.map_or(1.0, |goal| (goal - start).signum()),
            least_current: DEAD_BAND * current_scale,
            switched_off: false,
            period: 0.0,
            peak_reached: false,
            holding: false,
        }
    }

    /// The capacitor's voltage at time zero.
    pub fn initial_charge(&self) -> f64 {
        if let Supply::Capacitor { voltage, .. } = self.drive.supply { voltage } else { 0.0 }
    }

    /// Whether energy comes from the supply, rather than going into a clamp.
    pub fn is_supplied(&self) -> bool {
        self.link == Link::Supplied
    }

    /// What holds from `time` until the next switching.
    pub fn source(&self, time: f64) -> Source {
        match (self.link, &self.drive.supply) {
            (Link::Freewheeling(clamp), _) => Source::Voltage(Ramp::level(-self.polarity * clamp)),
            (Link::Blocked(_) | Link::Open, _) => Source::Current(Ramp::level(0.0)),
            (_, Supply::Current(current)) => Source::Current(current.ramp(time)),
            (_, Supply::Capacitor { capacitance, .. }) => Source::Capacitor(*capacitance),
            (
                _,
                Supply::Voltage(voltage)
                | Supply::Pwm { voltage, .. }
                | Supply::PeakAndHold { voltage, .. },
            ) => Source::Voltage(voltage.ramp(time)),
        }
    }

    /// The first instant after `time` at which the clock changes something.
    pub fn next_switching(&self, time: f64) -> f64 {
        if self.switched_off {
            return f64::INFINITY;
        }
        let corner = match self.source(time) {
            Source::Voltage(ramp) | Source::Current(ramp) => Some(ramp.end),
            Source::Capacitor(_) => None,
        };
        let [first, second] = match &self.drive.supply {
            Supply::Pwm { frequency, duty, .. } => {
                [self.pulse_end(*frequency, duty), (self.period + 1.0) / frequency].map(Some)
            }
            Supply::PeakAndHold { levels, .. } => [levels.peak_time, None],
            _ => [None; 2],
        };
        let instants = [corner, first, second, self.drive.switch_off.and_then(|off| off.time)];
        instants
            .into_iter()
            .flatten()
            .filter(|&instant| instant > time)
            .fold(f64::INFINITY, f64::min)
    }

    /// How far the switch-off position, the supply's own switch and the freewheel diode are from
    /// acting. Each is continuous until the next update.
    pub fn margins(&self, now: &Terminals) -> [f64; 3] {
        let goal =
            self.drive.switch_off.and_then(|off| off.position).filter(|_| !self.switched_off);
        let to_goal = goal.map_or(f64::INFINITY, |goal| self.approach * (goal - now.position));
        [to_goal, self.switch_margin(now), self.diode_margin(now)]
    }

    /// Makes the changes that are due, and notes those worth reporting. Returns whether the coil's
    /// connection changed.
    pub fn update(&mut self, now: &Terminals, mut note: impl FnMut(EventKind)) -> bool {
        let before = self.link;
        if let Some(off) = self.drive.switch_off.filter(|_| !self.switched_off)
            && (off.time.is_some_and(|time| now.time >= time) || self.margins(now)[0] <= 0.0)
        {
            self.switched_off = true;
            if self.link != Link::Open {
                self.disconnect(now, off.clamp);
            }
            note(EventKind::SwitchOff);
        }
        if !self.switched_off {
            self.update_supply(now, &mut note);
        }
        if self.link == before && self.diode_margin(now) < 0.0 {
            self.link = match self.link {
                Link::Freewheeling(clamp) => Link::Blocked(clamp),
                Link::Blocked(clamp) => Link::Freewheeling(clamp),
                link => link,
            };
            if self.switched_off && matches!(self.link, Link::Blocked(_)) {
                note(EventKind::CurrentZero);
            }
        }
        self.link != before
    }

    fn update_supply(&mut self, now: &Terminals, note: &mut impl FnMut(EventKind)) {
        match self.drive.supply {
            Supply::Pwm { frequency, ref duty, clamp, .. } => {
                while now.time >= (self.period + 1.0) / frequency {
                    self.period += 1.0;
                }
                if (now.time < self.pulse_end(frequency, duty)) != self.is_supplied() {
                    self.toggle(now, clamp);
                }
            }
            Supply::PeakAndHold { levels, clamp, .. } => {
                if !(self.peak_reached || self.holding) && self.switch_margin(now) < 0.0 {
                    self.peak_reached = true;
                    note(EventKind::Peak);
                }
                self.holding = levels.peak_time.map_or(self.peak_reached, |end| now.time >= end);
                if self.switch_margin(now) < 0.0 {
                    self.toggle(now, clamp);
                }
            }
            Supply::Capacitor { diode, .. } if self.switch_margin(now) < 0.0 => {
                if diode == Some(Diode::Series) {
                    self.link = Link::Open;
                    note(EventKind::CurrentZero);
                } else {
                    self.disconnect(now, 0.0);
                }
            }
            _ => {}
        }
    }

    fn switch_margin(&self, now: &Terminals) -> f64 {
        let sign = self.supply_polarity;
        match self.drive.supply {
            _ if self.switched_off => f64::INFINITY,
            Supply::PeakAndHold { levels: Levels { peak, hold, ripple, .. }, .. } => {
                let top = if self.holding { hold + ripple / 2.0 } else { peak };
                let excess = sign * now.current - top;
                if self.is_supplied() { -excess } else { excess + ripple }
            }
            Supply::Capacitor { diode: Some(diode), .. } if self.is_supplied() => match diode {
                Diode::Series => sign * now.current + self.least_current,
                Diode::Crowbar => sign * now.capacitor,
            },
            _ => f64::INFINITY,
        }
    }

    fn diode_margin(&self, now: &Terminals) -> f64 {
        match self.link {
            Link::Freewheeling(_) => self.polarity * now.current + self.least_current,
            Link::Blocked(clamp) => {
                self.polarity * now.voltage + clamp + self.drive.resistance * self.least_current
            }
            Link::Supplied | Link::Open => f64::INFINITY,
        }
    }

    /// When this period's pulse ends. The duty is sampled at its start.
    fn pulse_end(&self, frequency: f64, duty: &Polyline) -> f64 {
        (self.period + duty.at(self.period / frequency)) / frequency
    }

    fn toggle(&mut self, now: &Terminals, clamp: f64) {
        if self.is_supplied() { self.disconnect(now, clamp) } else { self.link = Link::Supplied }
    }

    fn disconnect(&mut self, now: &Terminals, clamp: f64) {
        if now.current.abs() > self.least_current {
            self.polarity = now.current.signum();
        }
        self.link = Link::Freewheeling(clamp);
    }
}
