//! The body's logic: its loads, and how it rests, slides, strikes and flies out.

use super::results::EventKind;
use crate::geometry::Vec2;
use crate::problem::transient::{Mechanics, Weight};

/// A rebound slower than this part of the top speed is dropped, which ends an endless chatter.
const LEAST_REBOUND: f64 = 1e-3;

/// The forces that depend on the position alone, against the body's direction.
pub struct Loads {
    pub preload: f64,
    pub spring: f64,
    pub table: f64,
    pub weight: f64,
}

impl Loads {
    pub fn at(mechanics: &Mechanics, position: f64) -> Self {
        Self {
            preload: mechanics.preload,
            spring: mechanics.spring * position,
            table: mechanics.load.as_ref().map_or(0.0, |table| table.at(position)),
            weight: gravity(mechanics, position)[1],
        }
    }

    fn total(&self) -> f64 {
        self.preload + self.spring + self.table + self.weight
    }
}

/// The energies that the [`Loads`] store, each from a zero of its own.
pub struct Potentials {
    /// With the preload's.
    pub spring: f64,
    pub table: f64,
    pub gravity: f64,
}

impl Potentials {
    pub fn at(mechanics: &Mechanics, position: f64) -> Self {
        Self {
            spring: (mechanics.preload + mechanics.spring * position / 2.0) * position,
            table: mechanics.load.as_ref().map_or(0.0, |table| table.integral(position)),
            gravity: gravity(mechanics, position)[0],
        }
    }
}

/// Gravity's potential energy and its first two derivatives by position.
fn gravity(mechanics: &Mechanics, position: f64) -> [f64; 3] {
    match mechanics.weight {
        None => [0.0; 3],
        Some(Weight::Sliding(force)) => [-force * position, -force, 0.0],
        Some(Weight::Hinged { force, arm }) => {
            let arm = Vec2::from_angle(position).rotate(arm);
            [-force.dot(arm), -arm.perp_dot(force), force.dot(arm)]
        }
    }
}

/// All the forces but the field's, against the body's direction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Opposition {
    /// The total of the [`Loads`].
    pub load: f64,
    pub damping: f64,
    pub drag: f64,
    pub friction: f64,
    /// The derivatives of the total.
    pub by_position: f64,
    pub by_velocity: f64,
}

impl Opposition {
    pub fn total(&self) -> f64 {
        self.load + self.damping + self.drag + self.friction
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    Resting,
    /// `sign` is the velocity's. The law of motion is smooth as far as `limit`: a stop, or a corner
    /// of the load table.
    Moving {
        sign: f64,
        limit: f64,
    },
}

/// A body that is free to move.
#[derive(Clone, Debug)]
pub struct Mover<'a> {
    pub mechanics: &'a Mechanics,
    phase: Phase,
    /// Whether it is past the open end of the map, where the field does not reach it.
    pub flown: bool,
    /// A net force below this is rounding noise, and moves nothing.
    least_force: f64,
    top_speed: f64,
    pub impact_loss: f64,
}

impl<'a> Mover<'a> {
    pub fn new(mechanics: &'a Mechanics, least_force: f64) -> Self {
        let phase = Phase::Resting;
        Self { mechanics, phase, flown: false, least_force, top_speed: 0.0, impact_loss: 0.0 }
    }

    pub fn is_moving(&self) -> bool {
        self.phase != Phase::Resting
    }

    pub fn opposition(&self, position: f64, velocity: f64) -> Opposition {
        let Mechanics { spring, damping, drag, friction, ref load, .. } = *self.mechanics;
        let table_slope = load.as_ref().map_or(0.0, |table| table.ramp(position).slope);
        Opposition {
            load: Loads::at(self.mechanics, position).total(),
            damping: damping * velocity,
            drag: drag * velocity * velocity.abs(),
            friction: match self.phase {
                Phase::Moving { sign, .. } => sign * friction,
                Phase::Resting => 0.0,
            },
            by_position: spring + table_slope + gravity(self.mechanics, position)[2],
            by_velocity: damping + 2.0 * drag * velocity.abs(),
        }
    }

    /// Both are continuous, and stay positive or zero until an update is due.
    pub fn margins(&self, position: f64, velocity: f64, force: f64) -> [f64; 2] {
        match self.phase {
            Phase::Resting => [1.0, -1.0].map(|sign| self.force_lacking(position, force, sign)),
            Phase::Moving { sign, limit } => [sign * velocity, sign * (limit - position)],
        }
    }

    /// Makes the change that is due, if any, and returns what is worth reporting of it.
    pub fn update(
        &mut self,
        position: &mut f64,
        velocity: &mut f64,
        force: f64,
    ) -> Option<EventKind> {
        self.top_speed = self.top_speed.max(velocity.abs());
        // A step of fixed length may pass many corners of the load table, and then a stop.
        while let Phase::Moving { sign, limit } = self.phase
            && sign * (limit - *position) < 0.0
        {
            let Mechanics { stops, fly_out, .. } = *self.mechanics;
            if fly_out && limit == stops[1] {
                self.flown = !self.flown;
                self.move_on(sign, limit);
                return Some(if self.flown { EventKind::Exit } else { EventKind::Entry });
            }
            if stops.contains(&limit) {
                (*position, *velocity) = (limit, self.strike(limit, sign, *velocity));
                return Some(EventKind::Impact);
            }
            self.move_on(sign, limit);
        }
        match self.phase {
            Phase::Resting => self.start(*position, force).then_some(EventKind::Departure),
            Phase::Moving { sign, .. } if sign * *velocity < 0.0 => {
                self.impact_loss += self.mechanics.inertia * velocity.powi(2) / 2.0;
                *velocity = 0.0;
                (!self.start(*position, force)).then_some(EventKind::Standstill)
            }
            Phase::Moving { .. } => None,
        }
    }

    /// Bounces off a stop or stays on it, and returns the new velocity.
    fn strike(&mut self, stop: f64, sign: f64, velocity: f64) -> f64 {
        let Mechanics { inertia, restitution, .. } = *self.mechanics;
        let bounces = restitution * velocity.abs() > LEAST_REBOUND * self.top_speed;
        let rebound = if bounces { -restitution * velocity } else { 0.0 };
        self.impact_loss += inertia * (velocity.powi(2) - rebound * rebound) / 2.0;
        if bounces {
            self.move_on(-sign, stop);
        } else {
            self.phase = Phase::Resting;
        }
        rebound
    }

    /// Starts from rest if the force allows, and returns whether it did.
    fn start(&mut self, position: f64, force: f64) -> bool {
        match [1.0, -1.0].into_iter().find(|&s| self.force_lacking(position, force, s) < 0.0) {
            Some(sign) => self.move_on(sign, position),
            None => self.phase = Phase::Resting,
        }
        self.is_moving()
    }

    /// How much more force it would take to start from rest in one direction.
    fn force_lacking(&self, position: f64, force: f64, sign: f64) -> f64 {
        let Mechanics { stops: [home, end], friction, fly_out, .. } = *self.mechanics;
        let outward = sign * (end - home) > 0.0;
        let is_stopped = if outward { position == end && !fly_out } else { position == home };
        if is_stopped {
            return f64::INFINITY;
        }
        friction + self.least_force - sign * (force - Loads::at(self.mechanics, position).total())
    }

    /// Heads for the next stop or corner of the load table.
    fn move_on(&mut self, sign: f64, from: f64) {
        let Mechanics { stops: [home, end], load, .. } = self.mechanics;
        let outward = sign * (end - home) > 0.0;
        let stop = match (outward, self.flown) {
            (true, true) => sign * f64::INFINITY,
            (false, false) => *home,
            _ => *end,
        };
        let corner = load.as_ref().and_then(|load| load.corner_after(from, sign));
        let limit = corner.filter(|corner| sign * (stop - corner) > 0.0).unwrap_or(stop);
        self.phase = Phase::Moving { sign, limit };
    }
}
