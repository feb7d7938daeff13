//! The unknowns of a mesh, and integration over its elements.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::constraints::Constraints;
use super::element::{Local, MAX_SHAPES, Order, Support};
use super::matrix::Buckets;
use super::ordering::rank_vertices;
use super::site::{Formulation, Measure, Patch, Placer, Sample, Site, Sites};
use crate::geometry::Vec2;
use crate::mesh::{EdgeId, Mesh, TriangleId};

/// Continuous piecewise polynomials on a mesh.
///
/// Their coefficients are numbered with the unknown ones first, in the order of elimination, and
/// the held ones last. A load has an entry for each coefficient, and a solve reads the unknowns'.
pub struct Space {
    pub mesh: Arc<Mesh>,
    pub order: Order,
    pub formulation: Formulation,
    /// Triangle by triangle, the coefficient of each shape function.
    links: Vec<Link>,
    /// Whether each unknown's function is of the highest degree.
    highest: Vec<bool>,
    len: usize,
}

/// A coefficient's index, and the sign that it has in one element.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub index: u32,
    pub sign: f32,
}

/// A vertex, an edge or a triangle, with the coefficients that belong to it.
#[derive(Clone, Copy)]
struct Owner {
    /// That of the first of its vertices to be eliminated.
    rank: u32,
    held: bool,
    count: u8,
    /// How many of the last coefficients are of the highest degree.
    highest: u8,
}

impl Space {
    pub fn new(
        mesh: Arc<Mesh>,
        order: Order,
        formulation: Formulation,
        constraints: &Constraints,
    ) -> Self {
        let degree = order.degree();
        let (proxies, held) = constraints.resolve(&mesh);
        let ranks = rank_vertices(&mesh, &proxies);
        let mut ties: IndexVec<EdgeId, _> = index_vec![None; mesh.edges.len()];
        for tie in &constraints.ties {
            ties[tie.edges[1]] = Some(tie);
        }
        let lead_edge = |edge: EdgeId| ties[edge].map_or(edge, |tie| tie.edges[0]);

        // Triangles, edges, vertices: within one rank, that is the order which fills least.
        let (first_edge, first_vertex) =
            (mesh.triangles.len(), mesh.triangles.len() + mesh.edges.len());
        let owner = |rank, held, count: usize, highest: usize| Owner {
            rank,
            held,
            count: count as u8,
            highest: highest.min(count) as u8,
        };
        let mut owners = Vec::with_capacity(first_vertex + mesh.vertices.len());
        owners.extend(mesh.triangles.iter().map(|triangle| {
            let [a, b, c] = triangle.vertices.map(|vertex| ranks[vertex]);
            owner(a.min(b).min(c), false, order.shapes() - 3 * degree, degree.saturating_sub(2))
        }));
        owners.extend(mesh.edges.iter_enumerated().map(|(id, edge)| {
            let [a, b] = edge.vertices.map(|vertex| ranks[vertex]);
            owner(a.min(b), false, if lead_edge(id) == id { degree - 1 } else { 0 }, 1)
        }));
        owners.extend(proxies.iter_enumerated().map(|(vertex, proxy)| {
            owner(ranks[vertex], held[vertex], usize::from(proxy.vertex == vertex), 0)
        }));
        for &edge in &constraints.edges {
            owners[first_edge + lead_edge(edge).index()].held = true;
        }
        let (starts, highest, len) = number(&owners, mesh.vertices.len());

        let modes: Vec<_> = order.modes().collect();
        let mut links = Vec::with_capacity(mesh.triangles.len() * modes.len());
        for (id, triangle) in mesh.triangles.iter_enumerated() {
            links.extend(modes.iter().map(|&(support, degree)| {
                let (owner, offset, negated) = match support {
                    Support::Corner(k) => {
                        let proxy = proxies[triangle.vertices[k]];
                        (first_vertex + proxy.vertex.index(), 0, proxy.negated)
                    }
                    Support::Side(k) => {
                        let edge = triangle.edges[k];
                        let odd = degree % 2 == 1;
                        let negated =
                            ties[edge].is_some_and(|tie| tie.opposite ^ (tie.reversed && odd));
                        (first_edge + lead_edge(edge).index(), degree - 2, negated)
                    }
                    Support::Interior(k) => {
                        (id.index(), (degree - 2) * (degree - 3) / 2 + k, false)
                    }
                };
                Link {
                    index: starts[owner] + offset as u32,
                    sign: if negated { -1.0 } else { 1.0 },
                }
            }));
        }
        Self { mesh, order, formulation, links, highest, len }
    }

    pub fn unknowns(&self) -> usize {
        self.highest.len()
    }

    /// The number of coefficients, held ones included.
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn highest(&self) -> &[bool] {
        &self.highest
    }

    #[inline]
    pub(super) fn links(&self, triangle: TriangleId) -> &[Link] {
        let count = self.order.shapes();
        &self.links[triangle.index() * count..][..count]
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
        vec![0.0; self.len]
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
        Sites { placer: self.placer(patch.triangle), nodes, side: patch.side, shapes }
    }

    /// Lends the site at any reference point of a triangle.
    pub fn at<T>(&self, triangle: TriangleId, local: Vec2, work: impl FnOnce(&Site) -> T) -> T {
        let shapes = self.order.evaluate(local);
        work(&self.placer(triangle).place(local, Measure::Point, &shapes[..self.order.shapes()]))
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
    fn placer(&self, triangle: TriangleId) -> Placer<'_> {
        let exterior =
            self.mesh.exterior.as_ref().filter(|_| self.mesh.triangles[triangle].exterior);
        Placer { formulation: self.formulation, chart: self.mesh.chart(triangle), exterior }
    }
}

/// Each owner's first index, which unknowns are of the highest degree, and the total count.
fn number(owners: &[Owner], ranks: usize) -> (Vec<u32>, Vec<bool>, usize) {
    let key = |owner: &Owner| if owner.held { ranks } else { owner.rank as usize };
    let sorted =
        Buckets::new(ranks + 1, owners.iter().zip(0u32..).map(|(owner, k)| (key(owner), k)));
    let (mut starts, mut highest, mut next) = (vec![0; owners.len()], Vec::new(), 0);
    for &k in &sorted.items {
        let owner = owners[k as usize];
        starts[k as usize] = next;
        next += u32::from(owner.count);
        if !owner.held {
            highest.extend((0..owner.count).map(|k| k + owner.highest >= owner.count));
        }
    }
    (starts, highest, next as usize)
}
