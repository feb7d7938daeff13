//! Small numerical tools that several layers need.

mod decimal;
mod extremes;
mod gauss;

pub use decimal::significant;
pub use extremes::{largest, range};
pub use gauss::{gauss, legendre};
