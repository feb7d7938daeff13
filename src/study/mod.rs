//! Jobs of many solves: whole runs, sweeps, animations, and the built-in examples and validation cases.

pub mod animation;
pub mod examples;
pub mod run;
pub mod sweep;
pub mod validation;
