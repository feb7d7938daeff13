//! What the user drew, whatever the file's format.

use index_vec::{IndexVec, define_index_type};

use super::{Affine, Curve, Vec2};
use crate::diagnostic::Span;

define_index_type! { pub struct CurveId = u32; }
define_index_type! { pub struct SurfaceId = u32; }

/// Curves and surfaces as drawn: they may touch, cross, nest and lie on each other.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub curves: IndexVec<CurveId, DrawnCurve>,
    pub surfaces: IndexVec<SurfaceId, Surface>,
    /// Gmsh's physical surfaces.
    pub surface_groups: Vec<Group<SurfaceId>>,
    /// Gmsh's physical curves.
    pub curve_groups: Vec<Group<CurveId>>,
}

#[derive(Clone, Debug)]
pub struct DrawnCurve {
    pub shape: Curve,
    /// The element sizes asked for at its two ends. Only a fixed mesh heeds them.
    pub sizes: [Option<f64>; 2],
    pub span: Span,
}

/// The points that its outline encloses an odd number of times, so that holes need no marking.
#[derive(Clone, Debug)]
pub struct Surface {
    pub tag: i64,
    /// In any order and direction.
    pub outline: Vec<CurveId>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Group<Id> {
    pub tag: i64,
    pub name: Option<String>,
    pub members: Vec<Id>,
    pub span: Span,
}

impl<Id> Group<Id> {
    /// The name, or else the tag.
    pub fn label(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.tag.to_string())
    }
}

impl Drawing {
    /// Multiplies every length by `factor`.
    pub fn scale(&mut self, factor: f64) {
        let map = Affine::from_scale(Vec2::splat(factor));
        for curve in &mut self.curves {
            curve.shape = curve.shape.transformed(&map);
            curve.sizes = curve.sizes.map(|size| size.map(|size| size * factor));
        }
    }
}
