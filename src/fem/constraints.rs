//! Where a potential is held, and which of its values are tied to others.

use index_vec::{IndexVec, index_vec};

use crate::mesh::{EdgeId, Mesh, Tie, TriangleId, VertexId};

/// Which coefficients are given rather than solved for, and which follow others.
#[derive(Clone, Debug, Default)]
pub struct Constraints {
    /// Held along their whole length, ends included.
    pub edges: Vec<EdgeId>,
    pub vertices: Vec<VertexId>,
    pub ties: Vec<Tie>,
}

/// A vertex's value, as plus or minus that of the vertex which stands for all that are tied to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Proxy {
    pub vertex: VertexId,
    pub negated: bool,
}

/// Disjoint sets whose members agree in value or are opposite.
struct SignedSets {
    parents: IndexVec<VertexId, Proxy>,
    /// Members that turned out to be their own opposite, and so are zero.
    zeros: Vec<VertexId>,
}

impl SignedSets {
    fn tied(mesh: &Mesh, ties: &[Tie]) -> Self {
        let parents =
            mesh.vertices.indices().map(|vertex| Proxy { vertex, negated: false }).collect();
        let mut sets = Self { parents, zeros: Vec::new() };
        for tie in ties {
            let [first, mut second] = tie.edges.map(|edge| mesh.edges[edge].vertices);
            if tie.reversed {
                second.reverse();
            }
            sets.join(first[0], second[0], tie.opposite);
            sets.join(first[1], second[1], tie.opposite);
        }
        sets
    }

    fn find(&mut self, mut vertex: VertexId) -> Proxy {
        let mut negated = false;
        while self.parents[vertex].vertex != vertex {
            let parent = self.parents[vertex];
            let above = self.parents[parent.vertex];
            self.parents[vertex] = Proxy { negated: parent.negated ^ above.negated, ..above };
            negated ^= self.parents[vertex].negated;
            vertex = above.vertex;
        }
        Proxy { vertex, negated }
    }

    fn join(&mut self, a: VertexId, b: VertexId, opposite: bool) {
        let (a, b) = (self.find(a), self.find(b));
        let negated = a.negated ^ b.negated ^ opposite;
        if a.vertex != b.vertex {
            self.parents[a.vertex.max(b.vertex)] =
                Proxy { vertex: a.vertex.min(b.vertex), negated };
        } else if negated {
            self.zeros.push(a.vertex);
        }
    }
}

/// The connected parts of a mesh in which nothing sets the level of the potential.
pub struct Islands {
    /// One vertex of each, to hold it by.
    pub anchors: Vec<VertexId>,
    of_vertex: IndexVec<VertexId, Option<u32>>,
}

impl Islands {
    /// The index in `anchors` of the island that a triangle lies on.
    pub fn containing(&self, mesh: &Mesh, triangle: TriangleId) -> Option<usize> {
        self.of_vertex[mesh.triangles[triangle].vertices[0]].map(|island| island as usize)
    }
}

impl Constraints {
    fn held_vertices<'a>(&'a self, mesh: &'a Mesh) -> impl Iterator<Item = VertexId> + 'a {
        let ends = self.edges.iter().flat_map(|&edge| mesh.edges[edge].vertices);
        ends.chain(self.vertices.iter().copied())
    }

    /// Each vertex's proxy, and for each proxy whether it is held.
    pub(super) fn resolve(
        &self,
        mesh: &Mesh,
    ) -> (IndexVec<VertexId, Proxy>, IndexVec<VertexId, bool>) {
        let mut sets = SignedSets::tied(mesh, &self.ties);
        let proxies: IndexVec<_, _> =
            mesh.vertices.indices().map(|vertex| sets.find(vertex)).collect();
        let mut held = index_vec![false; mesh.vertices.len()];
        for vertex in self.held_vertices(mesh).chain(sets.zeros) {
            held[proxies[vertex].vertex] = true;
        }
        (proxies, held)
    }

    /// `grounded` are further vertices at which the level is set, as by a mixed condition.
    pub fn islands(&self, mesh: &Mesh, grounded: impl IntoIterator<Item = VertexId>) -> Islands {
        let mut sets = SignedSets::tied(mesh, &self.ties);
        for edge in &mesh.edges {
            sets.join(edge.vertices[0], edge.vertices[1], false);
        }
        let mut settled = index_vec![false; mesh.vertices.len()];
        for vertex in self.held_vertices(mesh).chain(grounded).chain(sets.zeros.clone()) {
            settled[sets.find(vertex).vertex] = true;
        }
        let mut anchors = Vec::new();
        let mut of_root = index_vec![None; mesh.vertices.len()];
        // Open space is anchored at infinity.
        let infinity = mesh.exterior.map(|exterior| exterior.infinity);
        for vertex in infinity.into_iter().chain(mesh.vertices.indices()) {
            let root = sets.find(vertex).vertex;
            if !std::mem::replace(&mut settled[root], true) {
                of_root[root] = Some(anchors.len() as u32);
                anchors.push(vertex);
            }
        }
        let of_vertex =
            mesh.vertices.indices().map(|vertex| of_root[sets.find(vertex).vertex]).collect();
        Islands { anchors, of_vertex }
    }
}
