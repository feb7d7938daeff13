//! A 2D magnetic field solver for electromagnets.

#![allow(dead_code, unused_imports)]

mod actuator;
mod api;
mod cli;
mod diagnostic;
mod fem;
pub mod formulas;
mod geometry;
mod input;
mod mesh;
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
