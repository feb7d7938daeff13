//! The first triangulation: the walls' vertices alone, joined by spade.

use std::cmp::Reverse;

use index_vec::{IndexVec, index_vec};
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::cdt::{Cdt, Label, Side, SideId};
use super::outline::Divisions;
use super::segment::{Segment, SegmentId, Segments};
use crate::geometry::Vec2;
use crate::mesh::domain::{Domain, Link, Wall};
use crate::mesh::{SeamId, VertexId};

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
        let chords = segments.iter_enumerated().map(|(id, segment)| Chord {
            segment: id,
            wall: &domain.walls[segment.wall],
            ends: ends[id],
        });
        let chords: Vec<Chord> = chords.filter(|chord| chord.wall.exterior == exterior).collect();
        let mut vertices: Vec<VertexId> = chords.iter().flat_map(|chord| chord.ends).collect();
        if exterior {
            vertices.extend(domain.exterior.map(|exterior| exterior.infinity));
        } else {
            vertices.extend(domain.real_nodes());
        }
        Sheet::new(&cdt, vertices, &chords)?.copy_into(&mut cdt, &chords, exterior)?;
    }
    Ok((cdt, segments))
}

/// A segment, as a constraint.
struct Chord<'a> {
    segment: SegmentId,
    wall: &'a Wall,
    ends: [VertexId; 2],
}

/// spade's triangulation of the convex hull of the real domain, or of the exterior's image.
struct Sheet {
    plane: ConstrainedDelaunayTriangulation<Point2<f64>>,
    /// In spade's order.
    vertices: Vec<VertexId>,
    handles: IndexVec<VertexId, FixedVertexHandle>,
}

impl Sheet {
    fn new(cdt: &Cdt, vertices: Vec<VertexId>, chords: &[Chord]) -> Result<Self, Vec2> {
        let vertices = insertion_order(vertices);
        // spade's bulk loading would add some of the points in the order of a hash set.
        let mut plane = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        let mut handles: IndexVec<VertexId, _> =
            index_vec![FixedVertexHandle::from_index(0); cdt.points.len()];
        for (k, &vertex) in vertices.iter().enumerate() {
            let point = cdt.points[vertex];
            let position = spade::mitigate_underflow(Point2::new(point.x, point.y));
            handles[vertex] =
                plane.insert(position).ok().filter(|new| new.index() == k).ok_or(point)?;
        }
        for chord in chords {
            let [from, to] = chord.ends.map(|end| handles[end]);
            if from == to || plane.try_add_constraint(from, to).len() != 1 {
                return Err(cdt.points[chord.ends[0]]);
            }
        }
        Ok(Self { plane, vertices, handles })
    }

    /// Copies the faces within the domain. Each takes the region of a wall beside it, or else that
    /// of a neighbour, and all of those must agree.
    fn copy_into(&self, cdt: &mut Cdt, chords: &[Chord], exterior: bool) -> Result<(), Vec2> {
        let edge_count = self.plane.num_directed_edges();
        // The chord that each directed edge follows, and whether forwards.
        let mut followed: Vec<Option<(&Chord, bool)>> = vec![None; edge_count];
        let mut pending = Vec::new();
        for chord in chords {
            let ([from, to], here) =
                (chord.ends.map(|end| self.handles[end]), cdt.points[chord.ends[0]]);
            let edge = self.plane.get_edge_from_neighbors(from, to).ok_or(here)?;
            let [left, right] = chord.wall.sides;
            for (edge, forward, region) in [(edge, true, left), (edge.rev(), false, right)] {
                if followed[edge.index()].replace((chord, forward)).is_some() {
                    return Err(here);
                }
                pending.extend(region.map(|region| (edge, region)));
            }
        }

        let mut side_at: Vec<Option<SideId>> = vec![None; edge_count];
        while let Some((entry, region)) = pending.pop() {
            let here = cdt.points[self.vertices[entry.from().index()]];
            match side_at[entry.index()] {
                Some(side) if cdt.labels[side.triangle()].region == region => continue,
                None if !entry.face().is_outer() => {}
                _ => return Err(here),
            }
            let ancestor = cdt.labels.next_idx();
            cdt.labels.push(Label { region, exterior, ancestor });
            for edge in [entry, entry.next(), entry.prev()] {
                let along = followed[edge.index()];
                let segment = along.map(|(chord, forward)| (chord.segment, forward));
                let from = self.vertices[edge.from().index()];
                let side = cdt.sides.push(Side { from, across: None, segment });
                side_at[edge.index()] = Some(side);
                if let Some(across) = side_at[edge.rev().index()] {
                    cdt.glue(side, across);
                }
                match along {
                    Some((chord, forward)) if chord.wall.sides[usize::from(!forward)].is_none() => {
                        return Err(here);
                    }
                    Some((chord, _)) => cdt.side_of[chord.segment] = side,
                    None => pending.push((edge.rev(), region)),
                }
            }
        }
        Ok(())
    }
}

/// Each vertex once: coarse to fine, and along the walls within each round, so that walks and flips
/// are few.
fn insertion_order(mut vertices: Vec<VertexId>) -> Vec<VertexId> {
    vertices.sort_unstable();
    vertices.dedup();
    let mut numbered: Vec<(usize, VertexId)> = vertices.into_iter().enumerate().collect();
    numbered.sort_by_key(|&(k, _)| Reverse(k.trailing_zeros()));
    numbered.into_iter().map(|(_, vertex)| vertex).collect()
}
