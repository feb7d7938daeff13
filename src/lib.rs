//! A 2D magnetic field solver for electromagnets: forces and inductances with their errors,
//! nomograms, and an actuator's motion in time.
//!
//! Load a [`Problem`], then solve it for a [`Solution`], a [`Map`] or a [`Transient`]. Everything
//! is in SI and radians. The closed forms of the literature are in [`formulas`].
//!
//! ```
//! let solution = permea::Problem::load("meshes/actuator.geo")?.solve()?;
//! let plunger = &solution.bodies["plunger"];
//! println!("{:.2} N, give or take {:.2}", plunger.force[1], plunger.force_error);
//! assert!(solution.converged && (plunger.force[1] + 59.28).abs() < 0.06);
//! # Ok::<(), permea::Error>(())
//! ```

mod actuator;
mod api;
mod cli;
mod diagnostic;
mod fem;
pub mod formulas;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
mod geometry;
mod input;
mod mesh;
mod numeric;
mod output;
mod physics;
mod problem;
mod study;

pub use actuator::transient::{Energy, Event, EventKind};
pub use actuator::{Lookup, Map, Transient};
pub use cli::run_command_line;
pub use diagnostic::{Error, Result, Warning};
pub use input::Setting;
pub use physics::{
    BodyFigures, CoilFigures, ForceChecks, MeshFigures, PathFigures, Probe, RegionFigures,
    Solution, Stages,
};
pub use problem::Problem;
