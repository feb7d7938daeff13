//! Small numerical tools that several layers need.

mod decimal;
mod gauss;

pub use decimal::significant;
pub use gauss::{gauss, legendre};
