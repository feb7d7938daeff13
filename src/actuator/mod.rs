//! Maps of an actuator over current and position, and its motion in time on such a map.

#[cfg(test)]
pub mod analytic;
mod eddy;
mod field;
pub mod map;
pub mod transient;

pub use eddy::{caveats, held_transient};
pub use field::{map, transient};
pub use map::{Lookup, Map, Progress};
pub use transient::{Method, Transient};
