//! The magnetic law of a whole mesh: its materials, thin layers and mixed boundaries.

use std::sync::Arc;

use index_vec::IndexVec;
use num_complex::Complex64;

use super::law::Law;
use super::rims::Rims;
use crate::diagnostic::Result;
use crate::fem::{Field, Medium, Patch, Sample, Site, Tangent, outer};
use crate::geometry::{Mat2, Vec2};
use crate::mesh::{EdgeId, Mesh, SeamId, TriangleId};
use crate::physics::stretch::{Distortion, Stretching};
use crate::problem::{Condition, MU_0, Placement, Problem, RegionId};

#[derive(Clone)]
pub struct MagneticMedium {
    pub mesh: Arc<Mesh>,
    laws: IndexVec<RegionId, Law>,
    stretching: Option<Stretching>,
    rims: Rims,
    seams: IndexVec<SeamId, SeamTerms>,
}

/// The energy per area of a curve: thickness B_n^2 / (2 mu0) + c0 A^2 / 2 + c1 A.
#[derive(Clone, Copy, Default)]
struct SeamTerms {
    thickness: f64,
    c0: Complex64,
    c1: Complex64,
}

/// The field in the real device, where the drawing is distorted.
pub struct RealField {
    pub b: Vec2,
    pub h: Vec2,
    /// dH/dB.
    pub tangent: Mat2,
    /// Takes the drawing's B to `b`.
    pub flux: Mat2,
    pub distortion: Distortion,
}

impl MagneticMedium {
    pub fn new(problem: &Problem, placement: Option<Placement>, mesh: Arc<Mesh>) -> Result<Self> {
        Self::build(problem, placement, mesh, |law| law, |phasor| phasor.re.into())
    }

    /// As a small alternating field sees it: linear, with no magnets, and with complex conditions.
    pub fn alternating(
        problem: &Problem,
        placement: Option<Placement>,
        mesh: Arc<Mesh>,
    ) -> Result<Self> {
        Self::build(problem, placement, mesh, Law::linearised, |phasor| phasor)
    }

    /// `seen_law` and `seen` give what the kind of field sees of a law and of a phasor.
    fn build(
        problem: &Problem,
        placement: Option<Placement>,
        mesh: Arc<Mesh>,
        seen_law: fn(Law) -> Law,
        seen: fn(Complex64) -> Complex64,
    ) -> Result<Self> {
        let law = |region| {
            seen_law(Law::new(problem.material_of(region), &problem.motion_of(region, placement)))
        };
        let seams = mesh.seams.iter().map(|seam| {
            let thickness = seam.layer_thickness(problem);
            match seam.boundary.map(|boundary| &problem.boundaries[boundary].condition) {
                Some(Condition::Mixed { c0, c1 }) if !seam.on_axis => {
                    SeamTerms { thickness, c0: seen(*c0), c1: seen(*c1) }
                }
                _ => SeamTerms { thickness, ..SeamTerms::default() },
            }
        });
        let (laws, seams) = (problem.regions.indices().map(law).collect(), seams.collect());
        let rims = Rims::of(problem, &mesh);
        Ok(Self { laws, stretching: Stretching::of(problem, placement)?, rims, seams, mesh })
    }

    #[inline(always)]
    pub fn law(&self, triangle: TriangleId) -> &Law {
        &self.laws[self.mesh.triangles[triangle].region]
    }

    pub fn is_distorted(&self) -> bool {
        self.stretching.is_some()
    }

    #[inline]
    pub fn distortion(&self, triangle: TriangleId, point: Vec2) -> Distortion {
        self.stretching.as_ref().map_or(Distortion::NONE, |all| all.at(&self.mesh, triangle, point))
    }

    /// The real field, from the curl of the potential.
    #[inline]
    pub fn real_field(&self, triangle: TriangleId, point: Vec2, curl: Vec2) -> RealField {
        let distortion = self.distortion(triangle, point);
        let flux = if self.is_distorted() { distortion.flux() } else { Mat2::IDENTITY };
        let b = flux * curl;
        let (h, tangent) = self.law(triangle).respond(point, b);
        RealField { b, h, tangent, flux, distortion }
    }

    /// The thickness of the layers that are named along an edge, or zero.
    pub fn layer_thickness(&self, edge: EdgeId) -> f64 {
        self.terms(edge).thickness
    }

    /// Whether an edge has a layer, or the taper beyond a layer's rim.
    pub fn is_coated(&self, edge: EdgeId) -> bool {
        self.layer_thickness(edge) > 0.0 || self.rims.covers(edge)
    }

    /// The thickness of both together, at a point of an edge.
    pub fn coat_thickness(&self, edge: EdgeId, point: Vec2) -> f64 {
        self.layer_thickness(edge) + self.rims.thickness(edge, point)
    }

    /// The energy in the coat along a side, if there is one.
    pub fn layer_energy(&self, side: Patch, potential: &Field) -> f64 {
        let Some(edge) = side.edge(&self.mesh) else { return 0.0 };
        let squares = potential.samples(side).map(|(site, sample)| {
            site.weight
                * self.coat_thickness(edge, site.point)
                * sample.vector.dot(site.normal).powi(2)
        });
        squares.sum::<f64>() / (2.0 * MU_0)
    }

    /// Whether a mixed condition on an edge sets the level of the potential.
    pub fn grounds(&self, edge: EdgeId) -> bool {
        self.terms(edge).c0 != Complex64::ZERO
    }

    /// The c0 and c1 of the mixed condition on an edge, or zeros.
    pub fn mixed(&self, edge: EdgeId) -> [Complex64; 2] {
        let SeamTerms { c0, c1, .. } = self.terms(edge);
        [c0, c1]
    }

    fn terms(&self, edge: EdgeId) -> SeamTerms {
        self.mesh.edges[edge].seam.map(|seam| self.seams[seam]).unwrap_or_default()
    }

    /// On a side, or in a distorted drawing. It is kept out of line for the sake of the common
    /// case.
    #[inline(never)]
    fn respond_otherwise(&self, patch: Patch, site: &Site, field: Sample) -> (Sample, Tangent) {
        if let Some(edge) = patch.edge(&self.mesh) {
            let ([c0, c1], thickness) = (self.mixed(edge), self.coat_thickness(edge, site.point));
            let tangent =
                Tangent { reaction: c0.re, tensor: outer(site.normal) * (thickness / MU_0) };
            let dual = tangent.apply(field);
            return (Sample { value: dual.value + c1.re, ..dual }, tangent);
        }
        let RealField { h, tangent, flux, distortion, .. } =
            self.real_field(patch.triangle, site.point, field.vector);
        let back = flux * distortion.volume;
        (Sample::of_vector(back * h), Tangent::of_tensor(back * tangent * flux))
    }
}

impl Medium for MagneticMedium {
    #[inline(always)]
    fn respond(&self, patch: Patch, site: &Site, field: Sample) -> (Sample, Tangent) {
        if patch.side.is_some() || self.is_distorted() {
            return self.respond_otherwise(patch, site, field);
        }
        let (h, tangent) = self.law(patch.triangle).respond(site.point, field.vector);
        (Sample::of_vector(h), Tangent::of_tensor(tangent))
    }

    fn is_linear(&self, patch: Patch) -> bool {
        patch.side.is_some() || self.law(patch.triangle).is_linear()
    }

    fn sides(&self) -> Vec<Patch> {
        let has_terms =
            |&edge: &EdgeId| self.is_coated(edge) || self.mixed(edge) != [Complex64::ZERO; 2];
        let edges = self.mesh.edges.indices().filter(has_terms);
        edges.map(|edge| Patch::along(&self.mesh, edge)).collect()
    }
}
