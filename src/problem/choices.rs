//! Choices that a caller makes about a problem that is already read.

use std::ops::RangeInclusive;

use super::{BodyId, Placement, Problem};
use crate::diagnostic::{Error, Result, Warning};

/// The relative errors that may be asked for.
pub const TOLERANCES: RangeInclusive<f64> = 1e-10..=0.5;

/// The hint for a body that is asked to move, but cannot.
pub const HOW_TO_MOVE: &str = "give a `[body.NAME]` a `direction`, or `rotates = true`";

impl Problem {
    /// Sets the relative error that is aimed at in every flux linkage, force and energy.
    ///
    /// # Errors
    /// If it is not between 1e-10 and 0.5.
    pub fn set_tolerance(&mut self, tolerance: f64) -> Result<()> {
        if !TOLERANCES.contains(&tolerance) {
            let (least, most) = TOLERANCES.into_inner();
            return Err(Error::new(format!(
                "expected a tolerance from {least:e} to {most}, found {tolerance}"
            ))
            .hint("0.1 % is 1e-3"));
        }
        self.tolerance = tolerance;
        Ok(())
    }

    /// What to say of a static field, if the problem is about an alternating one.
    pub(crate) fn frequency_left_aside(&self) -> Option<Warning> {
        let frequency = self.frequency.filter(|&frequency| frequency > 0.0)?;
        let mut warning = Error::new(format!(
            "the problem's frequency of {frequency} Hz is left aside: this is the static field"
        ))
        .hint("`permea ac` solves the alternating one");
        if self.is_from_femm() {
            warning = warning.hint(
                "laminations keep FEMM's alternating rules; `--set frequency=0` gives its static ones",
            );
        }
        Some(warning.into())
    }

    /// FEMM's materials mean other things in static and in alternating fields.
    pub(crate) fn is_from_femm(&self) -> bool {
        let mut extensions = self.files.iter().filter_map(|file| file.extension());
        extensions.any(|extension| extension.eq_ignore_ascii_case("fem"))
    }

    /// The moving body at a position in the user's unit, or in degrees if it rotates.
    pub(crate) fn placement(&self, body: Option<&str>, position: f64) -> Result<Placement> {
        let body = self.moving_body(body)?;
        let rotates = self.bodies[body].rotates();
        let position = if rotates { position.to_radians() } else { position * self.unit.metres };
        Ok(Placement { body, position })
    }

    /// Starts the transient, if there is one, at a position given as to [`Self::placement`].
    pub(crate) fn start_at(&mut self, position: f64) -> Result<()> {
        let body = self.transient.as_ref().and_then(|plan| plan.body);
        let placed = self.placement(body.map(|body| &*self.bodies[body].name), position)?;
        if let Some(plan) = &mut self.transient {
            (plan.body, plan.start) = (Some(placed.body), placed.position);
        }
        Ok(())
    }

    /// The body that a position applies to: the one named, or the map's, or the only one that moves.
    pub(crate) fn moving_body(&self, name: Option<&str>) -> Result<BodyId> {
        if let Some(name) = name {
            return self.moving_body_named(name);
        }
        let mut movable = self.bodies.indices().filter(|&body| self.bodies[body].motion.is_some());
        match (self.map.as_ref(), movable.next(), movable.next()) {
            (Some(map), ..) => Ok(map.body),
            (None, Some(only), None) => Ok(only),
            (None, None, _) => {
                Err(Error::new("a position is given, but no body can move").hint(HOW_TO_MOVE))
            }
            _ => Err(Error::new("a position is given, but several bodies can move")
                .hint("name one with `--body`")),
        }
    }

    fn moving_body_named(&self, name: &str) -> Result<BodyId> {
        let Some(id) = self.bodies.position(|body| body.name == name) else {
            let names = self.bodies.iter().map(|body| body.name.as_str());
            return Err(
                Error::new(format!("there is no body called `{name}`")).suggest(name, names)
            );
        };
        if self.bodies[id].motion.is_none() {
            let error = Error::new(format!("the body `{name}` cannot move"));
            return Err(error.at(&self.bodies[id].span).hint(HOW_TO_MOVE));
        }
        Ok(id)
    }
}
