//! The body's logic: its loads, and how it rests, slides, strikes and flies out.

use super::EventKind;
use crate::geometry::Vec2;
use crate::problem::transient::{Mechanics, Weight};

/// A rebound slower than this part of the top speed is dropped, which ends an endless chatter.
const LEAST_REBOUND: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    Resting,
    /// `way` is the sign of the velocity. The law of motion holds as far as `mark`: a stop, or a
    /// corner of the load.
    Moving {
        way: f64,
        mark: f64,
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

/// The forces against the direction of motion.
#[derive(Clone, Copy, Debug, Default)]
pub struct Resistance {
    /// Of the spring, the load table and gravity.
    pub load: f64,
    pub damping: f64,
    pub drag: f64,
    pub friction: f64,
    /// The derivatives of the total.
    pub by_position: f64,
    pub by_velocity: f64,
}

impl Resistance {
    pub fn total(&self) -> f64 {
        self.load + self.damping + self.drag + self.friction
    }
}

impl<'a> Mover<'a> {
    pub fn new(mechanics: &'a Mechanics, least_force: f64) -> Self {
        let phase = Phase::Resting;
        Self { mechanics, phase, flown: false, least_force, top_speed: 0.0, impact_loss: 0.0 }
    }

    pub fn is_moving(&self) -> bool {
        self.phase != Phase::Resting
    }

    pub fn resistance(&self, position: f64, velocity: f64) -> Resistance {
        let Mechanics { spring, preload, damping, drag, friction, .. } = *self.mechanics;
        let table = self.mechanics.load.as_ref().map(|load| load.ramp(position));
        let [_, weight, weight_slope] = self.weight(position);
        Resistance {
            load: preload
                + spring * position
                + table.map_or(0.0, |ramp| ramp.at(position))
                + weight,
            damping: damping * velocity,
            drag: drag * velocity * velocity.abs(),
            friction: if let Phase::Moving { way, .. } = self.phase { way * friction } else { 0.0 },
            by_position: spring + table.map_or(0.0, |ramp| ramp.slope) + weight_slope,
            by_velocity: damping + 2.0 * drag * velocity.abs(),
        }
    }

    /// The potential energies of the spring, of gravity and of the load table.
    pub fn potentials(&self, position: f64) -> [f64; 3] {
        let Mechanics { spring, preload, load, .. } = self.mechanics;
        [
            (preload + spring * position / 2.0) * position,
            self.weight(position)[0],
            load.as_ref().map_or(0.0, |load| load.integral(position)),
        ]
    }

    /// Gravity's potential energy and its first two derivatives.
    fn weight(&self, position: f64) -> [f64; 3] {
        match self.mechanics.weight {
            None => [0.0; 3],
            Some(Weight::Sliding(force)) => [-force * position, -force, 0.0],
            Some(Weight::Hinged { force, arm }) => {
                let arm = Vec2::from_angle(position).rotate(arm);
                [-force.dot(arm), -arm.perp_dot(force), force.dot(arm)]
            }
        }
    }

    /// Both are continuous, and stay positive or zero until an update is due.
    pub fn margins(&self, position: f64, velocity: f64, force: f64) -> [f64; 2] {
        match self.phase {
            Phase::Resting => [1.0, -1.0].map(|way| self.grip(position, force, way)),
            Phase::Moving { way, mark } => [way * velocity, way * (mark - position)],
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
        let Phase::Moving { way, mark } = self.phase else {
            return self.set_off(*position, force).then_some(EventKind::Departure);
        };
        if way * (mark - *position) < 0.0 {
            return self.pass(way, mark, position, velocity);
        }
        if way * *velocity < 0.0 {
            self.impact_loss += self.mechanics.inertia * velocity.powi(2) / 2.0;
            *velocity = 0.0;
            return (!self.set_off(*position, force)).then_some(EventKind::Standstill);
        }
        None
    }

    fn pass(
        &mut self,
        way: f64,
        mark: f64,
        position: &mut f64,
        velocity: &mut f64,
    ) -> Option<EventKind> {
        let Mechanics { stops, inertia, restitution, fly_out, .. } = *self.mechanics;
        let exit = fly_out && mark == stops[1];
        if exit || !stops.contains(&mark) {
            self.flown ^= exit;
            self.head(way, mark);
            return exit.then_some(if self.flown { EventKind::Exit } else { EventKind::Entry });
        }
        let bounces = restitution * velocity.abs() > LEAST_REBOUND * self.top_speed;
        let rebound = if bounces { -restitution * *velocity } else { 0.0 };
        self.impact_loss += inertia * (velocity.powi(2) - rebound * rebound) / 2.0;
        (*position, *velocity) = (mark, rebound);
        if bounces {
            self.head(-way, mark)
        } else {
            self.phase = Phase::Resting
        }
        Some(EventKind::Impact)
    }

    /// Starts from rest if the force allows.
    fn set_off(&mut self, position: f64, force: f64) -> bool {
        match [1.0, -1.0].into_iter().find(|&way| self.grip(position, force, way) < 0.0) {
            Some(way) => self.head(way, position),
            None => self.phase = Phase::Resting,
        }
        self.is_moving()
    }

    /// How much more force it would take to start from rest in one direction.
    fn grip(&self, position: f64, force: f64, way: f64) -> f64 {
        let Mechanics { stops: [home, end], friction, fly_out, .. } = *self.mechanics;
        let outward = way * (end - home) > 0.0;
        if position == if outward { end } else { home } && !(outward && fly_out) {
            return f64::INFINITY;
        }
        friction + self.least_force - way * (force - self.resistance(position, 0.0).load)
    }

    fn head(&mut self, way: f64, from: f64) {
        let Mechanics { stops: [home, end], load, .. } = self.mechanics;
        let stop = match (way * (end - home) > 0.0, self.flown) {
            (true, true) => way * f64::INFINITY,
            (false, false) => *home,
            _ => *end,
        };
        let corner = load.as_ref().and_then(|load| load.corner_after(from, way));
        let mark = corner.filter(|corner| way * (stop - corner) > 0.0).unwrap_or(stop);
        self.phase = Phase::Moving { way, mark };
    }
}
