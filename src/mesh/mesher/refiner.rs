//! Delaunay refinement, after Ruppert and Chew: inserts vertices until no triangle is bad.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};

use super::cdt::{Cavity, Obstacle, SideId};
use super::demand::Demand;
use super::segment::{Segment, SegmentId};
use super::shape::Sliver;
use super::{MOST_TRIANGLES, Mesher};
use crate::diagnostic::Result;
use crate::geometry::Vec2;
use crate::mesh::{TriangleId, VertexId};

/// A curved side may squeeze a corner's Jacobian down to this share.
const LEAST_JACOBIAN: f64 = 0.35;
/// A point from which a segment spans an angle with a lower cosine than this is too near it.
const ENCROACHING: f64 = -0.4;
/// How many walls, one behind another, may have to be split to make way for a vertex.
const MOST_NESTED_WALLS: usize = 200;
/// A triangle whose edges are under this many of the finest is small enough for any request.
const LEAST_OVERSIZE: f64 = 8.0;
/// Where no split helps, the Jacobian may fall to this share.
const LEAST_STUCK_JACOBIAN: f64 = 0.1 * LEAST_JACOBIAN;
/// A bulge that reaches under this many of the finest edges may be dropped.
const NEGLIGIBLE_BULGE: f64 = 1e4;

pub struct Refiner<'a> {
    mesher: &'a mut Mesher,
    demand: Demand,
    /// The triangles that are yet to be judged.
    queue: VecDeque<TriangleId>,
    queued: IndexVec<TriangleId, bool>,
    cavity: Cavity,
}

impl<'a> Refiner<'a> {
    pub fn new(mesher: &'a mut Mesher, demand: Demand) -> Self {
        let queue = mesher.cdt.labels.indices().collect();
        let queued = index_vec![true; mesher.cdt.labels.len()];
        Self { mesher, demand, queue, queued, cavity: Cavity::default() }
    }

    pub fn run(mut self) -> Result<()> {
        let mut stuck = Vec::new();
        while let Some(triangle) = self.queue.pop_front() {
            self.queued[triangle] = false;
            let before = self.mesher.cdt.points.len();
            if self.improve(triangle)? {
                continue;
            }
            // The triangle may have outlived the attempt.
            if self.mesher.cdt.points.len() > before {
                self.enqueue(triangle);
            } else {
                stuck.push(triangle);
            }
            if self.mesher.cdt.labels.len() > MOST_TRIANGLES {
                return Err(self.mesher.overgrown(self.mesher.cdt.corners(triangle)[0]));
            }
        }
        stuck.into_iter().try_for_each(|triangle| self.straighten(triangle))
    }

    /// A curve that kinks, or that is pinched, on a scale too fine to resolve is taken as straight.
    fn straighten(&mut self, triangle: TriangleId) -> Result<()> {
        let mesher = &mut *self.mesher;
        let mut pending = vec![triangle];
        while let Some(triangle) = pending.pop() {
            let Some(segment) = mesher.folding(triangle, LEAST_STUCK_JACOBIAN) else { continue };
            let side = mesher.cdt.side_of[segment];
            let normal = mesher.cdt.chord(side).perp().normalize();
            let bulge = mesher.segments[segment].bulge.take();
            if bulge.is_none_or(|bulge| bulge.reach(normal) > NEGLIGIBLE_BULGE * mesher.finest) {
                return Err(mesher.too_close(mesher.cdt.start(side)));
            }
            pending.extend(mesher.cdt.sides_of(segment).map(SideId::triangle));
        }
        Ok(())
    }

    fn enqueue(&mut self, triangle: TriangleId) {
        self.queued.resize(self.mesher.cdt.labels.len(), false);
        if !std::mem::replace(&mut self.queued[triangle], true) {
            self.queue.push_back(triangle);
        }
    }

    /// Returns whether the triangle is good as it is. If not, tries to insert a vertex.
    fn improve(&mut self, triangle: TriangleId) -> Result<bool> {
        let oversized = self.is_oversized(triangle);
        let mesher = &*self.mesher;
        let skinny = mesher.is_skinny(triangle);
        let folding = mesher.folding(triangle, LEAST_JACOBIAN);

        let before = mesher.cdt.points.len();
        match skinny.then(|| mesher.sliver(triangle)).flatten() {
            Some(Sliver::Obtuse(segment, facing)) => self.split(segment, facing, 0)?,
            Some(Sliver::Square(segment)) if oversized => self.halve(segment)?,
            None if oversized || (skinny && !mesher.is_minute(triangle)) => {
                let point = if oversized {
                    mesher.circumcentre(triangle)
                } else {
                    mesher.off_centre(triangle)
                };
                self.insert(triangle, point)?
            }
            _ if folding.is_none() => return Ok(true),
            _ => {}
        }
        if let Some(segment) = folding.filter(|_| self.mesher.cdt.points.len() == before) {
            self.halve(segment)?;
        }
        Ok(false)
    }

    fn is_oversized(&mut self, triangle: TriangleId) -> bool {
        let Mesher { cdt, sizes, finest, .. } = &mut *self.mesher;
        let [a, b, c] = cdt.corners(triangle);
        let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
        let exceeds = |limit: f64| longest > limit * limit;
        exceeds(LEAST_OVERSIZE * *finest)
            && (sizes.as_ref().is_some_and(|sizes| exceeds(sizes.longest_edge(cdt, triangle)))
                || self.demand.rejects(cdt, triangle))
    }

    /// Inserts a point within the triangle's circumcircle, or splits the wall that it is too near.
    fn insert(&mut self, triangle: TriangleId, point: Vec2) -> Result<()> {
        let Mesher { cdt, sizes, .. } = &mut *self.mesher;
        match cdt.find_cavity(&SideId::all_of(triangle), point, &mut self.cavity) {
            Err(Obstacle::Segment(segment)) => return self.halve(segment),
            Err(Obstacle::Rounding) => return Ok(()),
            Ok(()) => {}
        }
        let encroached = self.cavity.rim.iter().find_map(|&(side, to)| {
            let (segment, _) = side.segment?;
            let (a, b) = (cdt.points[side.from] - point, cdt.points[to] - point);
            (a.dot(b) < ENCROACHING * a.length() * b.length()).then_some(segment)
        });
        if let Some(segment) = encroached {
            return self.halve(segment);
        }
        if let Some(sizes) = sizes {
            let (Ok(holder) | Err(holder)) = cdt.walk(triangle, point);
            sizes.vertices.push(sizes.interpolate(cdt, holder, point));
        }
        let vertex = cdt.points.push(point);
        self.fill(vertex);
        Ok(())
    }

    fn fill(&mut self, vertex: VertexId) -> [SideId; 2] {
        let loose = self.mesher.cdt.fill(vertex, &mut self.cavity);
        for k in 0..self.cavity.triangles.len() {
            self.enqueue(self.cavity.triangles[k]);
        }
        loose
    }

    /// Splits a segment near its middle, unless a vertex across a channel shows a better place.
    fn halve(&mut self, id: SegmentId) -> Result<()> {
        let mesher = &*self.mesher;
        let ends = mesher.cdt.segment_ends(id);
        let length = mesher.cdt.points[ends[0]].distance(mesher.cdt.points[ends[1]]);
        let facing = mesher.cdt.sides_of(id).find_map(|side| match mesher.sliver_on(side)? {
            Sliver::Obtuse(_, facing) => Some(facing),
            Sliver::Square(_) => None,
        });
        let in_cusp =
            facing.is_none() && mesher.cdt.sides_of(id).any(|side| mesher.ends_in_cusp(side));
        if length < 2.0 * mesher.finest || in_cusp {
            return Ok(());
        }
        // Walls that meet at a sharp angle are cut at the same distances from it, powers of two
        // apart, or they would go on splitting each other.
        let shell = || {
            let halves = 0.5 * length / mesher.domain.extent();
            0.5 * halves.log2().round().exp2() / halves
        };
        let share = match ends.map(|end| mesher.domain.sharp.binary_search(&end).is_ok()) {
            [true, false] => shell(),
            [false, true] => 1.0 - shell(),
            _ => 0.5,
        };
        self.split(id, facing.unwrap_or(mesher.segments[id].parameter(share)), 0)
    }

    /// Splits a segment and its twin at a parameter of their walls, if there is room.
    fn split(&mut self, id: SegmentId, t: f64, depth: usize) -> Result<()> {
        let twin = self.mesher.segments[id].twin;
        for segment in std::iter::once(id).chain(twin) {
            let point = self.point_on(segment, t);
            for side in self.mesher.cdt.sides_of(segment) {
                match self.mesher.cdt.find_cavity(
                    &[side.next(), side.previous()],
                    point,
                    &mut self.cavity,
                ) {
                    Ok(()) => {}
                    Err(Obstacle::Segment(other)) if depth < MOST_NESTED_WALLS => {
                        return self.make_way(other, point, depth + 1);
                    }
                    Err(_) => return Ok(()),
                }
            }
        }
        let vertex = self.add_vertex(id, t);
        let second = self.cut(id, t, vertex)?;
        if let Some(twin) = twin {
            let wall = &self.mesher.domain.walls[self.mesher.segments[twin].wall];
            let vertex = if wall.on_rim { vertex } else { self.add_vertex(twin, t) };
            let twin_second = self.cut(twin, t, vertex)?;
            for (a, b) in [(id, twin), (second, twin_second)] {
                self.mesher.segments[a].twin = Some(b);
                self.mesher.segments[b].twin = Some(a);
            }
        }
        Ok(())
    }

    /// `point` lies between a segment's chord and its curve: splits the segment facing the point.
    fn make_way(&mut self, id: SegmentId, point: Vec2, depth: usize) -> Result<()> {
        let segment = &self.mesher.segments[id];
        let part =
            self.mesher.domain.walls[segment.wall].shape.part(segment.range[0], segment.range[1]);
        let share = part.nearest(point);
        let room = part.point(share).distance(part.point(share.round()));
        if segment.bulge.is_none() || room < self.mesher.finest {
            return Ok(());
        }
        self.split(id, segment.parameter(share), depth)
    }

    fn point_on(&self, segment: SegmentId, t: f64) -> Vec2 {
        let Mesher { domain, segments, .. } = &*self.mesher;
        domain.point_on(&domain.walls[segments[segment].wall], t)
    }

    fn add_vertex(&mut self, segment: SegmentId, t: f64) -> VertexId {
        if let Some(sizes) = &mut self.mesher.sizes {
            sizes.vertices.push(sizes.on_wall(self.mesher.segments[segment].wall, t));
        }
        let point = self.point_on(segment, t);
        self.mesher.cdt.points.push(point)
    }

    /// Ends a segment at `vertex`, and returns the new segment that goes on from there.
    fn cut(&mut self, first: SegmentId, t: f64, vertex: VertexId) -> Result<SegmentId> {
        let sides = self.mesher.cdt.sides_of(first);
        let Mesher { cdt, segments, domain, .. } = &mut *self.mesher;
        let Segment { wall, range: [t0, t1], .. } = segments[first];
        segments[first] = Segment::new(wall, &domain.walls[wall].shape, [t0, t]);
        let second = segments.push(Segment::new(wall, &domain.walls[wall].shape, [t, t1]));
        cdt.side_of.push(cdt.side_of[first]);

        let point = cdt.points[vertex];
        let mut done: Option<[SideId; 2]> = None;
        for side in sides {
            let cdt = &self.mesher.cdt;
            let forward = cdt.sides[side].segment == Some((first, true));
            cdt.find_cavity(&[side.next(), side.previous()], point, &mut self.cavity)
                .map_err(|_| self.mesher.too_close(point))?;
            let [leaving, arriving] = self.fill(vertex);
            let halves = if forward { [arriving, leaving] } else { [leaving, arriving] };
            let cdt = &mut self.mesher.cdt;
            for (k, segment) in [first, second].into_iter().enumerate() {
                cdt.sides[halves[k]].segment = Some((segment, forward));
                cdt.side_of[segment] = halves[k];
                if let Some(others) = done {
                    cdt.glue(halves[k], others[k]);
                }
            }
            done = Some(halves);
        }
        Ok(second)
    }
}
