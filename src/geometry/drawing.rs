//! What the user drew, whatever the file's format.

use index_vec::{IndexVec, define_index_type};

use super::{Affine, Arrangement, Bounds, Curve, Vec2, bounds_of};
use crate::diagnostic::{Error, Result, Span};
use crate::numeric::significant;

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

    /// Adds a curve that bounds no surface, for the mesh to follow.
    pub fn add_guide(&mut self, shape: Curve) {
        let curve = self.curves.push(DrawnCurve { shape, sizes: [None; 2], span: Span::default() });
        let group = Group { tag: 0, name: None, members: vec![curve], span: Span::default() };
        self.curve_groups.push(group);
    }

    pub fn bounds(&self) -> Bounds {
        bounds_of(self.curves.iter().map(|curve| &curve.shape))
    }

    pub fn outline_of(&self, surface: SurfaceId) -> impl Iterator<Item = &Curve> {
        self.surfaces[surface].outline.iter().map(|&curve| &self.curves[curve].shape)
    }

    /// The exact area of each surface by itself, whatever else lies on it.
    pub fn surface_areas(&self) -> Result<IndexVec<SurfaceId, f64>> {
        self.surfaces.indices().map(|surface| self.area_of(surface)).collect()
    }

    fn area_of(&self, id: SurfaceId) -> Result<f64> {
        let surface = &self.surfaces[id];
        let curves: Vec<Curve> = self.outline_of(id).cloned().collect();
        let arrangement =
            Arrangement::new(&curves, Arrangement::tolerance_for(&curves)).map_err(|error| {
                let place =
                    error.location().map(|point| point.map(|metres| significant(metres, 6)));
                let label = place.map(|[x, y]| format!("near ({x}, {y}) m"));
                error.labelled(&surface.span, label.unwrap_or_default())
            })?;
        let coverage = arrangement.coverage(&[(0..curves.len()).collect()]).map_err(|_| {
            Error::new(format!("the outline of surface {} is not closed", surface.tag))
                .at(&surface.span)
                .hint("each curve must end where another begins")
        })?;
        let faces = arrangement.faces.iter().zip(&coverage);
        Ok(faces.filter(|(_, over)| !over.is_empty()).fold(0.0, |sum, (face, _)| sum + face.area))
    }
}
