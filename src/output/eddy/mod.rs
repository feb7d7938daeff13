//! Eddy currents as tables, charts and pictures.

pub mod alternating;
pub mod bode;
pub mod switched;
