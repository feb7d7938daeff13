//! A 2D magnetic field solver for electromagnets.

#![allow(dead_code, unused_imports)]

mod actuator;
mod diagnostic;
mod fem;
mod formulas;
mod geometry;
mod input;
mod mesh;
mod output;
mod physics;
mod problem;

pub use diagnostic::{Error, Result, Warning};
