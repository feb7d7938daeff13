//! Turns the working triangulation into a [`Mesh`], with the same vertices and triangles.

use index_vec::{IndexVec, index_vec};

use super::Mesher;
use super::cdt::SideId;
use crate::mesh::domain::Link;
use crate::mesh::{Edge, EdgeId, Mesh, Tie, Triangle};

impl Mesher {
    pub fn mesh(&self) -> Mesh {
        let cdt = &self.cdt;
        let mut edges: IndexVec<EdgeId, Edge> = IndexVec::with_capacity(cdt.sides.len() * 2 / 3);
        let mut edge_of: IndexVec<SideId, EdgeId> = index_vec![EdgeId::new(0); cdt.sides.len()];
        let mut ties = Vec::new();
        for (id, side) in cdt.sides.iter_enumerated() {
            let segment = side.segment.map(|(segment, _)| &self.segments[segment]);
            let link = segment.and_then(|segment| Some(self.domain.walls[segment.wall].twin?.1));
            let twin = segment.and_then(|segment| segment.twin);
            let twin_side = twin.map(|twin| cdt.side_of[twin]);
            let across = if link == Some(Link::Kelvin) { twin_side } else { side.across };
            if let Some(across) = across.filter(|&across| across < id) {
                edge_of[id] = edge_of[across];
                continue;
            }
            let [from, to] = cdt.ends(id);
            let bulge =
                self.bulge(id).map(|bulge| if from < to { bulge } else { bulge.reversed() });
            edge_of[id] = edges.push(Edge {
                vertices: [from.min(to), from.max(to)],
                triangles: (id.triangle(), across.map(SideId::triangle)),
                seam: segment.map(|segment| segment.wall),
                bulge: bulge.map(Box::new),
            });
            if let (Some(Link::Periodic { opposite }), Some(twin), Some((own, _))) =
                (link, twin, side.segment)
                && cdt.side_of[twin] < id
            {
                let rises = [own, twin].map(|segment| cdt.segment_ends(segment).is_sorted());
                let edges = [edge_of[cdt.side_of[twin]], edge_of[id]];
                ties.push(Tie { edges, reversed: rises[0] != rises[1], opposite });
            }
        }
        let triangles = cdt.labels.iter_enumerated().map(|(triangle, label)| {
            let mut sides = SideId::all_of(triangle);
            sides.sort_unstable_by_key(|&side| cdt.sides[side].from);
            Triangle {
                vertices: sides.map(|side| cdt.sides[side].from),
                edges: sides.map(|side| edge_of[side.next()]),
                region: label.region,
                exterior: label.exterior,
            }
        });
        Mesh {
            vertices: cdt.points.clone(),
            triangles: triangles.collect(),
            edges,
            seams: self.domain.walls.iter().map(|wall| wall.seam.clone()).collect(),
            ties,
            exterior: self.domain.exterior,
            corners: self.domain.corners.iter().map(|corner| corner.node).collect(),
        }
    }
}
