//! Jobs of many solves: sweeps, and the built-in examples and validation cases.

pub mod examples;
pub mod sweep;
pub mod validation;
