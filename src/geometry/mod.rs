//! Curves, drawings, and the planar arrangement that turns their outlines into faces.

mod arrangement;
mod bounds;
mod curve;
mod drawing;
mod roots;

pub use arrangement::{Arrangement, FaceId, NodeId, Piece, PieceId};
pub use bounds::Bounds;
pub use curve::{Curve, bounds_of};
pub use drawing::{CurveId, Drawing, DrawnCurve, Group, Surface, SurfaceId};
pub use roots::root_between;

/// A point or a vector in the plane.
pub type Vec2 = glam::DVec2;
/// A linear map of the plane, or a tensor.
pub type Mat2 = glam::DMat2;
/// A linear map followed by a shift.
pub type Affine = glam::DAffine2;
