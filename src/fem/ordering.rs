//! The order in which to eliminate a mesh's vertices, so that the factor stays sparse.
//!
//! The vertices alone make a graph many times smaller than that of the unknowns, and ordering it
//! serves as well: every other unknown goes with the first of its vertices.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;
use index_vec::IndexVec;

use super::buckets::Buckets;
use super::constraints::Proxy;
use crate::mesh::{Mesh, VertexId};

/// Each vertex's place in the order. Tied vertices share a place.
pub(super) fn rank_vertices(
    mesh: &Mesh,
    proxies: &IndexVec<VertexId, Proxy>,
) -> IndexVec<VertexId, u32> {
    let count = mesh.vertices.len();
    let mut links: Vec<(usize, u32)> = (mesh.edges.iter())
        .map(|edge| edge.vertices.map(|vertex| proxies[vertex].vertex))
        .filter(|[a, b]| a != b)
        .map(|[a, b]| (a.max(b).index(), a.min(b).raw()))
        .collect();
    links.sort_unstable();
    links.dedup();
    let graph = Buckets::new(count, links.iter().copied());

    let pattern =
        SymbolicSparseColMatRef::new_checked(count, count, &graph.starts, None, &graph.items);
    let (mut order, mut ranks) = (vec![0; count], vec![0; count]);
    let mut scratch = MemBuffer::new(amd::order_scratch::<u32>(count, links.len()));
    amd::order(
        &mut order,
        &mut ranks,
        pattern,
        amd::Control::default(),
        MemStack::new(&mut scratch),
    )
    .expect("a mesh within the size limit has 32-bit indices");
    proxies.iter().map(|proxy| ranks[proxy.vertex.index()]).collect()
}
