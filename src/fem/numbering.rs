//! Which coefficient each shape function of each triangle has.

use index_vec::{IndexVec, index_vec};

use super::buckets::Buckets;
use super::constraints::{Constraints, Proxy};
use super::element::{Order, Support};
use super::ordering::rank_vertices;
use crate::mesh::{EdgeId, Mesh, Tie, TriangleId, VertexId};

/// The unknown coefficients come first, in the order of elimination, and the held ones last.
pub(super) struct Numbering {
    /// Triangle by triangle, the coefficient of each shape function.
    pub links: Vec<Link>,
    /// Whether each unknown's function is of the highest degree.
    pub highest: Vec<bool>,
    /// The number of coefficients, held ones included.
    pub len: usize,
}

/// A coefficient's index, and the sign that it has in one element.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub index: u32,
    pub sign: f32,
}

impl Numbering {
    pub fn new(mesh: &Mesh, order: Order, constraints: &Constraints) -> Self {
        let owners = Owners::new(mesh, order, constraints);
        let last_rank = mesh.vertices.len();
        let key = |owner: &Owner| if owner.held { last_rank } else { owner.rank as usize };
        let keys = owners.all.iter().zip(0u32..).map(|(owner, k)| (key(owner), k));

        let (mut starts, mut highest, mut len) = (vec![0; owners.all.len()], Vec::new(), 0);
        for k in Buckets::new(last_rank + 1, keys).items {
            let owner = owners.all[k as usize];
            starts[k as usize] = len;
            len += u32::from(owner.count);
            if !owner.held {
                highest.extend((0..owner.count).map(|k| k + owner.highest >= owner.count));
            }
        }

        let modes: Vec<_> = order.modes().collect();
        let mut links = Vec::with_capacity(mesh.triangles.len() * modes.len());
        for triangle in mesh.triangles.indices() {
            links.extend(
                modes
                    .iter()
                    .map(|&(support, degree)| owners.link(&starts, triangle, support, degree)),
            );
        }
        Self { links, highest, len: len as usize }
    }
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

impl Owner {
    fn new(rank: u32, count: usize, highest: usize) -> Self {
        Self { rank, held: false, count: count as u8, highest: highest.min(count) as u8 }
    }
}

struct Owners<'a> {
    mesh: &'a Mesh,
    /// Triangles, edges, vertices: within one rank, that is the order which fills least.
    all: Vec<Owner>,
    proxies: IndexVec<VertexId, Proxy>,
    /// For the second edge of each tie, which has the coefficients of the first.
    ties: IndexVec<EdgeId, Option<&'a Tie>>,
}

impl<'a> Owners<'a> {
    fn new(mesh: &'a Mesh, order: Order, constraints: &'a Constraints) -> Self {
        let degree = order.degree();
        let (proxies, held) = constraints.resolve(mesh);
        let ranks = rank_vertices(mesh, &proxies);
        let mut ties: IndexVec<EdgeId, _> = index_vec![None; mesh.edges.len()];
        for tie in &constraints.ties {
            ties[tie.edges[1]] = Some(tie);
        }

        let triangles = mesh.triangles.iter().map(|triangle| {
            let [a, b, c] = triangle.vertices.map(|vertex| ranks[vertex]);
            Owner::new(a.min(b).min(c), order.shapes() - 3 * degree, degree.saturating_sub(2))
        });
        let edges = mesh.edges.iter_enumerated().map(|(id, edge)| {
            let [a, b] = edge.vertices.map(|vertex| ranks[vertex]);
            let is_own = ties[id].is_none_or(|tie| tie.edges[0] == id);
            Owner::new(a.min(b), if is_own { degree - 1 } else { 0 }, 1)
        });
        let vertices = proxies.iter_enumerated().map(|(id, proxy)| Owner {
            held: held[id],
            ..Owner::new(ranks[id], usize::from(proxy.vertex == id), 0)
        });
        let all = triangles.chain(edges).chain(vertices).collect();

        let mut owners = Self { mesh, all, proxies, ties };
        for &edge in &constraints.edges {
            let owner = owners.of_edge(edge);
            owners.all[owner].held = true;
        }
        owners
    }

    fn of_edge(&self, edge: EdgeId) -> usize {
        self.mesh.triangles.len() + self.ties[edge].map_or(edge, |tie| tie.edges[0]).index()
    }

    /// `starts` holds the index of each owner's first coefficient.
    #[inline]
    fn link(&self, starts: &[u32], id: TriangleId, support: Support, degree: usize) -> Link {
        let triangle = &self.mesh.triangles[id];
        let (owner, offset, negated) = match support {
            Support::Corner(k) => {
                let Proxy { vertex, negated } = self.proxies[triangle.vertices[k]];
                (self.mesh.triangles.len() + self.mesh.edges.len() + vertex.index(), 0, negated)
            }
            Support::Side(k) => {
                // A side's function of odd degree changes sign with the side's direction.
                let (edge, is_odd) = (triangle.edges[k], degree % 2 == 1);
                let negated =
                    self.ties[edge].is_some_and(|tie| tie.opposite ^ (tie.reversed && is_odd));
                (self.of_edge(edge), degree - 2, negated)
            }
            Support::Interior(k) => (id.index(), (degree - 2) * (degree - 3) / 2 + k, false),
        };
        Link { index: starts[owner] + offset as u32, sign: if negated { -1.0 } else { 1.0 } }
    }
}
