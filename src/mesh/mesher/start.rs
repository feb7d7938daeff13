//! The first triangulation: the walls' vertices alone, joined by spade.

use index_vec::{IndexVec, index_vec};
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::cdt::{Cdt, Label, Side, SideId};
use super::outline::Divisions;
use super::segment::{Segment, SegmentId, Segments};
use crate::geometry::Vec2;
use crate::mesh::domain::{Domain, Link};
use crate::mesh::{SeamId, TriangleId, VertexId};

/// Fails, with the place, if curves lie too close for their chords to be told apart.
pub fn triangulate(domain: &Domain, divisions: &Divisions) -> Result<(Cdt, Segments), Vec2> {
    let mut cdt = Cdt { points: domain.nodes.clone(), ..Cdt::default() };
    let mut segments = Segments::new();
    let mut ends: IndexVec<SegmentId, [VertexId; 2]> = IndexVec::new();
    let mut firsts: IndexVec<SeamId, SegmentId> = IndexVec::new();
    for (id, wall) in domain.walls.iter_enumerated() {
        firsts.push(segments.next_idx());
        let earlier_twin = wall.twin.filter(|&(twin, _)| twin < id);
        let mut from = wall.ends[0];
        for (k, pair) in divisions[id].windows(2).enumerate() {
            let to = match earlier_twin {
                _ if k + 2 == divisions[id].len() => wall.ends[1],
                Some((twin, Link::Kelvin)) => ends[firsts[twin] + k][1],
                _ => cdt.points.push(domain.point_on(wall, pair[1])),
            };
            let segment = segments.push(Segment::new(id, &wall.shape, [pair[0], pair[1]]));
            ends.push([std::mem::replace(&mut from, to), to]);
            if let Some((twin, _)) = earlier_twin {
                segments[segment].twin = Some(firsts[twin] + k);
                segments[firsts[twin] + k].twin = Some(segment);
            }
        }
    }
    cdt.side_of = index_vec![SideId::new(0); segments.len()];
    for exterior in [false, true] {
        add_sheet(&mut cdt, domain, &segments, &ends, exterior)?;
    }
    Ok((cdt, segments))
}

/// Triangulates either the real domain or the image of the exterior.
fn add_sheet(
    cdt: &mut Cdt,
    domain: &Domain,
    segments: &Segments,
    ends: &IndexVec<SegmentId, [VertexId; 2]>,
    exterior: bool,
) -> Result<(), Vec2> {
    let wall_of = |segment: SegmentId| &domain.walls[segments[segment].wall];
    let members: Vec<_> =
        segments.indices().filter(|&id| wall_of(id).exterior == exterior).collect();
    let mut vertices: Vec<VertexId> = members.iter().flat_map(|&id| ends[id]).collect();
    match exterior {
        true => vertices.extend(domain.exterior.map(|exterior| exterior.infinity)),
        false => vertices.extend(domain.real_nodes()),
    }
    vertices.sort_unstable();
    vertices.dedup();
    // Coarse to fine, and along the walls within each round, so that walks and flips are few.
    let mut rounds: Vec<(usize, VertexId)> = vertices.into_iter().enumerate().collect();
    rounds.sort_by_key(|&(k, _)| std::cmp::Reverse(k.trailing_zeros()));
    let vertices: Vec<VertexId> = rounds.into_iter().map(|(_, vertex)| vertex).collect();
    let points: Vec<Vec2> = vertices.iter().map(|&vertex| cdt.points[vertex]).collect();

    // spade's bulk loading would add some of the points in the order of a hash set.
    let mut plane = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    let mut handles: IndexVec<VertexId, _> =
        index_vec![FixedVertexHandle::from_index(0); cdt.points.len()];
    for (k, (&vertex, &point)) in vertices.iter().zip(&points).enumerate() {
        let position = spade::mitigate_underflow(Point2::new(point.x, point.y));
        handles[vertex] =
            plane.insert(position).ok().filter(|new| new.index() == k).ok_or(point)?;
    }
    for [from, to] in members.iter().map(|&id| ends[id].map(|end| handles[end])) {
        if from == to || plane.try_add_constraint(from, to).len() != 1 {
            return Err(points[from.index()]);
        }
    }

    // Each face takes the region of a wall beside it, or else that of a neighbour.
    let mut followed = vec![None; plane.num_directed_edges()];
    let mut reached = Vec::new();
    for &id in &members {
        let [from, to] = ends[id].map(|end| handles[end]);
        let edge = plane.get_edge_from_neighbors(from, to).ok_or(points[from.index()])?;
        for (edge, forward, region) in
            [(edge, true, wall_of(id).sides[0]), (edge.rev(), false, wall_of(id).sides[1])]
        {
            if followed[edge.index()].replace((id, forward)).is_some() {
                return Err(points[from.index()]);
            }
            reached.extend(region.map(|region| (edge, region)));
        }
    }
    let mut side_at: Vec<Option<SideId>> = vec![None; plane.num_directed_edges()];
    while let Some((entry, region)) = reached.pop() {
        let here = points[entry.from().index()];
        if let Some(side) = side_at[entry.index()] {
            (cdt.labels[side.triangle()].region == region).then_some(()).ok_or(here)?;
            continue;
        }
        entry.face().as_inner().ok_or(here)?;
        let ancestor: TriangleId = cdt.labels.next_idx();
        cdt.labels.push(Label { region, exterior, ancestor });
        for edge in [entry, entry.next(), entry.prev()] {
            let segment = followed[edge.index()];
            let from = vertices[edge.from().index()];
            let side = cdt.sides.push(Side { from, across: None, segment });
            side_at[edge.index()] = Some(side);
            if let Some(across) = side_at[edge.rev().index()] {
                cdt.glue(side, across);
            }
            match segment {
                Some((id, forward)) => {
                    wall_of(id).sides[usize::from(!forward)].ok_or(here)?;
                    cdt.side_of[id] = side;
                }
                None => reached.push((edge.rev(), region)),
            }
        }
    }
    Ok(())
}
