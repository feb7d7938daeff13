//! Thin layers that are drawn too thick, after Blaj, Radu and Tatai.
//!
//! Widening a layer is a change of coordinates. Taking the fields back to the real ones before a
//! material sees them gives the paper's mu_n = n mu and mu_t = mu / n, and real stresses.
//!
//! Widening a cylindrical layer also moves everything outside it to a greater radius. That change
//! is undone throughout the device, so it holds for any material there.

use std::borrow::Cow;
use std::ops::Range;

use index_vec::IndexVec;

use crate::diagnostic::{Error, Result};
use crate::fem::outer;
use crate::geometry::{Bounds, Curve, Mat2, Vec2};
use crate::mesh::{Mesh, TriangleId};
use crate::problem::{Extent, Placement, Problem, Region, RegionId, Stretch, Symmetry};

/// In open space a cylindrical layer is stretched this far beyond each end of the drawing, as a
/// share of its height.
const OVERHANG: f64 = 0.25;

/// How the drawing differs from the real device at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Distortion {
    /// Takes a gradient, or H, from the drawing to the device. It is symmetric.
    pub gradient: Mat2,
    /// Real volume over drawn volume.
    pub volume: f64,
}

impl Distortion {
    pub const NONE: Self = Self { gradient: Mat2::IDENTITY, volume: 1.0 };

    /// Takes a flux density from the drawing to the device, keeping every flux. It is symmetric.
    pub fn flux(&self) -> Mat2 {
        self.gradient.inverse() * (1.0 / self.volume)
    }
}

/// The distortion of all of a problem.
#[derive(Clone, Debug)]
pub struct Stretching {
    /// The distortion of a gradient in each region that is a flat layer.
    flat: IndexVec<RegionId, Option<Mat2>>,
    bands: Vec<Band>,
    /// The heights between which the bands are stretched.
    reach: Range<f64>,
}

/// The radii that a cylindrical layer is drawn between.
#[derive(Clone, Debug)]
struct Band {
    radii: Range<f64>,
    factor: f64,
}

impl Stretching {
    /// `None` if nothing is stretched.
    pub fn of(problem: &Problem, placement: Option<Placement>) -> Result<Option<Self>> {
        let (mut flat, mut bands) = (IndexVec::new(), Vec::<Band>::new());
        for (id, region) in problem.regions.iter_enumerated() {
            flat.push(None);
            let Some(Stretch { factor, normal }) = problem.material_of(id).stretch else {
                continue;
            };
            if problem.symmetry != Symmetry::Axisymmetric || normal.y.abs() > 1e-9 {
                let normal = problem.motion_of(id, placement).transform_vector2(normal);
                flat[id] = Some(Mat2::IDENTITY + outer(normal) * (factor - 1.0));
                continue;
            }
            add_bands(problem, region, factor, &mut bands)?;
        }
        if bands.is_empty() && flat.iter().all(Option::is_none) {
            return Ok(None);
        }
        let Bounds { min, max } = problem.drawing.bounds();
        let margin = if matches!(problem.extent, Extent::Unbounded) {
            OVERHANG * (max.y - min.y)
        } else {
            0.0
        };
        Ok(Some(Self { flat, bands, reach: min.y - margin..max.y + margin }))
    }

    pub fn at(&self, mesh: &Mesh, triangle: TriangleId, point: Vec2) -> Distortion {
        let triangle = &mesh.triangles[triangle];
        let mut gradient = self.flat[triangle.region].unwrap_or(Mat2::IDENTITY);
        let centre =
            triangle.vertices.iter().map(|&vertex| mesh.vertices[vertex]).sum::<Vec2>() / 3.0;
        let mut real_radius = point.x;
        for Band { radii, factor } in &self.bands {
            real_radius -=
                (point.x.clamp(radii.start, radii.end) - radii.start) * (1.0 - 1.0 / factor);
            if !triangle.exterior && radii.contains(&centre.x) && self.reach.contains(&centre.y) {
                gradient.x_axis.x *= factor;
            }
        }
        let girth = if real_radius < point.x { real_radius / point.x } else { 1.0 };
        Distortion { gradient, volume: girth / gradient.determinant() }
    }
}

impl Band {
    fn slack(&self) -> f64 {
        1e-6 * (self.radii.end - self.radii.start)
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.radii.end.min(other.radii.end) - self.radii.start.max(other.radii.start) > self.slack()
    }

    fn matches(&self, other: &Self) -> bool {
        let apart =
            (self.radii.start - other.radii.start).abs() + (self.radii.end - other.radii.end).abs();
        apart <= self.slack() && self.factor == other.factor
    }
}

/// Adds those of a region's surfaces that are new. Two bands may coincide, but not overlap.
fn add_bands(problem: &Problem, region: &Region, factor: f64, bands: &mut Vec<Band>) -> Result<()> {
    for &surface in &region.surfaces {
        let outline = problem.drawing.surfaces[surface].outline.iter();
        let bounds = outline.fold(Bounds::EMPTY, |all, &curve| {
            all.union(problem.drawing.curves[curve].shape.bounds())
        });
        let band = Band { radii: bounds.min.x..bounds.max.x, factor };
        match bands.iter().find(|known| known.overlaps(&band)) {
            None => bands.push(band),
            Some(known) if known.matches(&band) => {}
            Some(_) => {
                let message = format!(
                    "the cylindrical layer `{}` shares only some of its radii with another",
                    region.name
                );
                return Err(Error::new(message).at(&region.span).hint(
                    "widen layers at the same radius between the same radii, by the same `stretch`",
                ));
            }
        }
    }
    Ok(())
}

/// The problem with the walls of its cylindrical layers drawn through the device, for the mesh to
/// follow.
pub fn with_guide_lines(problem: &Problem) -> Result<Cow<'_, Problem>> {
    let mut problem = Cow::Borrowed(problem);
    let Some(Stretching { bands, reach, .. }) = Stretching::of(&problem, None)? else {
        return Ok(problem);
    };
    for radius in bands.iter().flat_map(|band| [band.radii.start, band.radii.end]) {
        let [from, to] = [reach.start, reach.end].map(|height| Vec2::new(radius, height));
        problem.to_mut().drawing.add_guide(Curve::Line { from, to });
    }
    Ok(problem)
}
