//! Pictures of the plane of the drawing: a field, a mesh, or the bare curves.

mod contour;
mod drawing;
mod field;
mod raster;
mod regions;
mod sheet;
#[cfg(test)]
mod tests;
mod tone;
mod trace;

pub use drawing::drawing;
pub use field::{FieldOptions, FieldView, Shade};
pub use regions::mesh;
pub use sheet::{Framing, axis_names, device_window, with_margin};
pub use tone::Tone;

use crate::geometry::Vec2;
use crate::mesh::TriangleId;

/// A quantity at a point of a triangle, given by its reference coordinates.
pub type Sampler<'a> = &'a (dyn Fn(TriangleId, Vec2) -> f64 + Sync);
