//! A function in a finite-element space.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::element::{Local, Support, point_on_side, side_kernel};
use super::site::{Patch, Sample, Site};
use super::space::Space;
use super::vector::{add_scaled, dot};
use crate::geometry::Vec2;
use crate::mesh::{CORNERS, EdgeId, Locator, SIDES, TriangleId, VertexId};
use crate::numeric::{gauss, largest};

#[derive(Clone)]
pub struct Field {
    pub space: Arc<Space>,
    /// The unknowns, then the held coefficients.
    pub(super) coefficients: Vec<f64>,
}

impl Field {
    pub fn zero(space: Arc<Space>) -> Self {
        Self { coefficients: vec![0.0; space.len()], space }
    }

    pub fn unknowns(&self) -> &[f64] {
        &self.coefficients[..self.space.unknowns()]
    }

    pub fn unknowns_mut(&mut self) -> &mut [f64] {
        &mut self.coefficients[..self.space.unknowns()]
    }

    /// The greatest size of a held coefficient.
    pub fn largest_held(&self) -> f64 {
        let held = &self.coefficients[self.space.unknowns()..];
        largest(held.iter().copied())
    }

    /// The value of a linear functional, which is given as a load.
    pub fn functional(&self, load: &[f64]) -> f64 {
        dot(&self.coefficients, load)
    }

    /// Changes the unknowns alone.
    pub fn add_scaled(&mut self, factor: f64, change: &[f64]) {
        add_scaled(self.unknowns_mut(), factor, change);
    }

    /// The coefficients of one triangle's shape functions. The first three are the corner values.
    #[inline]
    pub fn local(&self, triangle: TriangleId) -> Local {
        self.space.gather(triangle, &self.coefficients)
    }

    /// The quadrature points of a patch, and the field at each.
    #[inline]
    pub fn samples(
        &self,
        patch: impl Into<Patch>,
    ) -> impl Iterator<Item = (Site<'static>, Sample)> + '_ {
        let patch = patch.into();
        let local = self.local(patch.triangle);
        self.space.sites(patch).map(move |site| {
            let sample = site.sample(&local);
            (site, sample)
        })
    }

    /// The place in real space of a triangle's reference point, and the field there.
    pub fn at(&self, triangle: TriangleId, local: Vec2) -> (Vec2, Sample) {
        self.space.at(triangle, local, |site| (site.point, site.sample(&self.local(triangle))))
    }

    /// Sets the value at each vertex for which one is given.
    pub fn set_vertices(&mut self, value: impl Fn(VertexId) -> Option<f64>) {
        for (id, triangle) in Arc::clone(&self.space.mesh).triangles.iter_enumerated() {
            for (corner, vertex) in triangle.vertices.into_iter().enumerate() {
                if let Some(value) = value(vertex) {
                    self.set(id, corner, value);
                }
            }
        }
    }

    pub fn vertex_values(&self) -> IndexVec<VertexId, f64> {
        let mut values = index_vec![0.0; self.space.mesh.vertices.len()];
        for (id, triangle) in self.space.mesh.triangles.iter_enumerated() {
            for (vertex, value) in triangle.vertices.into_iter().zip(self.local(id)) {
                values[vertex] = value;
            }
        }
        values
    }

    /// Makes the field follow a function of place along an edge.
    pub fn set_along(&mut self, edge: EdgeId, value: impl Fn(Vec2) -> f64) {
        let mesh = Arc::clone(&self.space.mesh);
        let Patch { triangle, side: Some(side) } = Patch::along(&mesh, edge) else { return };
        let value = |local| value(mesh.chart(triangle).map(local).0);
        for corner in SIDES[side] {
            self.set(triangle, corner, value(CORNERS[corner]));
        }
        self.fit_side(triangle, side, &gauss(self.space.order.degree()), value);
    }

    /// Sets the unknowns to approximate a field on another mesh of the same domain.
    pub fn follow(&mut self, other: &Field) {
        let space = Arc::clone(&self.space);
        let (mesh, held) = (&*space.mesh, self.coefficients[space.unknowns()..].to_vec());
        let (locator, rule) = (Locator::new(&other.space.mesh), gauss(space.order.degree()));
        let mut known_vertices: IndexVec<VertexId, bool> = index_vec![false; mesh.vertices.len()];
        let bubble = space.order.modes().position(|(support, _)| support == Support::Interior(0));
        let mut hint = TriangleId::new(0);
        for (id, triangle) in mesh.triangles.iter_enumerated() {
            let chart = mesh.chart(id);
            let mut value = |local| {
                let (found, local) = locator.nearest(chart.map(local).0, triangle.exterior, hint);
                hint = found;
                other.polynomial(found, local)
            };
            for (corner, vertex) in triangle.vertices.into_iter().enumerate() {
                if !std::mem::replace(&mut known_vertices[vertex], true) {
                    self.set(id, corner, value(CORNERS[corner]));
                }
            }
            for (side, edge) in triangle.edges.into_iter().enumerate() {
                let (first, second) = mesh.edges[edge].triangles;
                if second.is_none_or(|second| id == first.min(second)) {
                    self.fit_side(id, side, &rule, &mut value);
                }
            }
            if let Some(bubble) = bubble {
                // The cubic bubble is 1/27 at the centre.
                let centre = Vec2::splat(1.0 / 3.0);
                self.set(id, bubble, 0.0);
                self.set(id, bubble, 27.0 * (value(centre) - self.polynomial(id, centre)));
            }
        }
        self.coefficients[space.unknowns()..].copy_from_slice(&held);
    }

    /// The sum of the shape functions, which in the exterior is not yet the potential.
    fn polynomial(&self, triangle: TriangleId, local: Vec2) -> f64 {
        let shapes = self.space.order.evaluate(local);
        shapes.iter().zip(self.local(triangle)).map(|(shape, c)| shape.value * c).sum()
    }

    /// Projects what the corners leave of a function onto a side's own, orthogonal, functions.
    fn fit_side(
        &mut self,
        triangle: TriangleId,
        side: usize,
        rule: &[(f64, f64)],
        mut value: impl FnMut(Vec2) -> f64,
    ) {
        let local = self.local(triangle);
        let [from, to] = SIDES[side].map(|corner| local[corner]);
        let mut rests = Local::default();
        for (rest, &(s, _)) in rests.iter_mut().zip(rule) {
            *rest = value(point_on_side(side, s)) - (from + s * (to - from));
        }
        for (k, (support, degree)) in self.space.order.modes().enumerate() {
            if support == Support::Side(side) {
                let (mut moment, mut norm) = (0.0, 0.0);
                for (rest, &(s, weight)) in rests.iter().zip(rule) {
                    let kernel = side_kernel(degree, 2.0 * s - 1.0).0;
                    moment += weight * kernel * rest;
                    norm += weight * kernel * kernel * s * (1.0 - s);
                }
                self.set(triangle, k, moment / norm);
            }
        }
    }

    fn set(&mut self, triangle: TriangleId, shape: usize, coefficient: f64) {
        let link = self.space.links(triangle)[shape];
        self.coefficients[link.index as usize] = coefficient * f64::from(link.sign);
    }
}
