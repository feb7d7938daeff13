//! A finite-element space, and integration over its elements.

use std::sync::Arc;

use super::constraints::Constraints;
use super::element::{Local, MAX_SHAPES, Order};
use super::numbering::{Link, Numbering};
use super::site::{ElementMap, Formulation, Measure, Patch, Sample, Site, Sites};
use crate::geometry::Vec2;
use crate::mesh::{Mesh, TriangleId};

/// Continuous piecewise polynomials on a mesh.
///
/// Their coefficients are numbered with the unknown ones first, in the order of elimination, and
/// the held ones last. A load has an entry for each coefficient, and a solve reads the unknowns'.
pub struct Space {
    pub mesh: Arc<Mesh>,
    pub order: Order,
    pub formulation: Formulation,
    numbering: Numbering,
}

impl Space {
    pub fn new(
        mesh: Arc<Mesh>,
        order: Order,
        formulation: Formulation,
        constraints: &Constraints,
    ) -> Self {
        Self { numbering: Numbering::new(&mesh, order, constraints), mesh, order, formulation }
    }

    pub fn unknowns(&self) -> usize {
        self.numbering.highest.len()
    }

    /// The number of coefficients, held ones included.
    pub(super) fn len(&self) -> usize {
        self.numbering.len
    }

    /// Whether each unknown's function is of the highest degree.
    pub(super) fn highest(&self) -> &[bool] {
        &self.numbering.highest
    }

    #[inline]
    pub(super) fn links(&self, triangle: TriangleId) -> &[Link] {
        let count = self.order.shapes();
        &self.numbering.links[triangle.index() * count..][..count]
    }

    /// A triangle's share of some coefficients. Those past the end of the slice count as zero.
    #[inline]
    pub fn gather(&self, triangle: TriangleId, coefficients: &[f64]) -> Local {
        let mut local = [0.0; MAX_SHAPES];
        for (entry, link) in local.iter_mut().zip(self.links(triangle)) {
            *entry =
                coefficients.get(link.index as usize).map_or(0.0, |c| c * f64::from(link.sign));
        }
        local
    }

    /// Adds a triangle's share to a load, which may leave out the held coefficients.
    #[inline]
    pub fn scatter(&self, triangle: TriangleId, local: &Local, load: &mut [f64]) {
        for (entry, link) in local.iter().zip(self.links(triangle)) {
            if let Some(sum) = load.get_mut(link.index as usize) {
                *sum += entry * f64::from(link.sign);
            }
        }
    }

    pub fn zero_load(&self) -> Vec<f64> {
        vec![0.0; self.len()]
    }

    /// The quadrature points of a patch.
    #[inline(always)]
    pub fn sites(&self, patch: impl Into<Patch>) -> Sites<'_> {
        self.sites_with(patch.into(), self.order.shapes())
    }

    /// `shapes` is the order's number of them. As a constant, it lets the loops over them unroll.
    #[inline(always)]
    pub(super) fn sites_with(&self, patch: Patch, shapes: usize) -> Sites<'_> {
        let nodes = self.order.stencil(patch.side).iter();
        Sites { map: self.map(patch.triangle), nodes, side: patch.side, shapes }
    }

    /// The area, or on a side the length, that a site stands for in the plane of the drawing.
    #[inline]
    pub fn in_plane(&self, site: &Site) -> f64 {
        site.weight / self.formulation.symmetry.sweep(site.point)
    }

    /// Lends the site at any reference point of a triangle.
    pub fn at<T>(&self, triangle: TriangleId, local: Vec2, work: impl FnOnce(&Site) -> T) -> T {
        let shapes = self.order.evaluate(local);
        work(&self.map(triangle).site(local, Measure::Point, &shapes[..self.order.shapes()]))
    }

    /// Adds the integral of `dual . (v, D v)` over a patch to a load.
    pub fn add_load(
        &self,
        patch: impl Into<Patch>,
        load: &mut [f64],
        mut dual: impl FnMut(&Site) -> Sample,
    ) {
        let (patch, mut local) = (patch.into(), [0.0; MAX_SHAPES]);
        for site in self.sites(patch) {
            site.test(dual(&site), &mut local);
        }
        self.scatter(patch.triangle, &local, load);
    }

    /// Adds `dual . (v, D v)` at one point to a load.
    pub fn add_point_load(
        &self,
        triangle: TriangleId,
        local: Vec2,
        dual: Sample,
        load: &mut [f64],
    ) {
        let mut share = [0.0; MAX_SHAPES];
        self.at(triangle, local, |site| site.test(dual, &mut share));
        self.scatter(triangle, &share, load);
    }

    #[inline(always)]
    fn map(&self, triangle: TriangleId) -> ElementMap<'_> {
        let exterior =
            self.mesh.exterior.as_ref().filter(|_| self.mesh.triangles[triangle].exterior);
        ElementMap { formulation: self.formulation, chart: self.mesh.chart(triangle), exterior }
    }
}
