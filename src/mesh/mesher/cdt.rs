//! A constrained Delaunay triangulation that grows by Bowyer and Watson's insertion.
//!
//! spade builds the first one. It cannot move a new vertex from a chord onto its curve, nor keep
//! labels through a split, so the insertions are made here.

use index_vec::{IndexVec, define_index_type};

use super::segment::SegmentId;
use crate::geometry::Vec2;
use crate::mesh::{TriangleId, VertexId};
use crate::problem::RegionId;

define_index_type! { pub struct SideId = u32; }

/// The three sides of a triangle are consecutive and run anticlockwise.
impl SideId {
    pub fn all_of(triangle: TriangleId) -> [Self; 3] {
        [0, 1, 2].map(|k| Self::from_raw_unchecked(3 * triangle.raw() + k))
    }

    pub fn triangle(self) -> TriangleId {
        TriangleId::from_raw_unchecked(self.raw() / 3)
    }

    pub fn next(self) -> Self {
        Self::from_raw_unchecked(if self.raw() % 3 == 2 { self.raw() - 2 } else { self.raw() + 1 })
    }

    pub fn previous(self) -> Self {
        self.next().next()
    }
}

/// An edge as one of its triangles sees it.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    pub from: VertexId,
    /// The same edge in the neighbouring triangle.
    pub across: Option<SideId>,
    /// The segment that it follows, and whether in the direction of the wall.
    pub segment: Option<(SegmentId, bool)>,
}

/// What a triangle hands on to those that replace it.
#[derive(Clone, Copy, Debug)]
pub struct Label {
    pub region: RegionId,
    pub exterior: bool,
    /// A triangle near it in the mesh that is being refined.
    pub ancestor: TriangleId,
}

#[derive(Clone, Debug, Default)]
pub struct Cdt {
    pub points: IndexVec<VertexId, Vec2>,
    pub sides: IndexVec<SideId, Side>,
    pub labels: IndexVec<TriangleId, Label>,
    /// One of the sides that follow each segment.
    pub side_of: IndexVec<SegmentId, SideId>,
}

/// The triangles that a new point replaces.
#[derive(Clone, Debug, Default)]
pub struct Cavity {
    pub triangles: Vec<TriangleId>,
    /// The sides round them, anticlockwise, each with the vertex at which it ends.
    pub rim: Vec<(Side, VertexId)>,
    pending: Vec<SideId>,
    /// The triangles that are marked with the current `visit` are in the cavity.
    marks: IndexVec<TriangleId, u32>,
    visit: u32,
}

/// Why a point cannot be inserted.
#[derive(Clone, Copy, Debug)]
pub enum Obstacle {
    /// It lies on or behind this segment.
    Segment(SegmentId),
    /// Rounding leaves it unclear where it lies.
    Rounding,
}

impl Cdt {
    pub fn ends(&self, side: SideId) -> [VertexId; 2] {
        [self.sides[side].from, self.sides[side.next()].from]
    }

    /// In the direction of the wall.
    pub fn segment_ends(&self, segment: SegmentId) -> [VertexId; 2] {
        let side = self.side_of[segment];
        let [from, to] = self.ends(side);
        if self.sides[side].segment == Some((segment, true)) { [from, to] } else { [to, from] }
    }

    pub fn start(&self, side: SideId) -> Vec2 {
        self.points[self.sides[side].from]
    }

    pub fn chord(&self, side: SideId) -> Vec2 {
        self.start(side.next()) - self.start(side)
    }

    pub fn corners(&self, triangle: TriangleId) -> [Vec2; 3] {
        SideId::all_of(triangle).map(|side| self.start(side))
    }

    /// Within its chords.
    pub fn area(&self, triangle: TriangleId) -> f64 {
        let [a, b, c] = self.corners(triangle);
        0.5 * (b - a).perp_dot(c - a)
    }

    /// The one or two sides that follow a segment.
    pub fn sides_of(&self, segment: SegmentId) -> impl Iterator<Item = SideId> + use<> {
        let side = self.side_of[segment];
        std::iter::once(side).chain(self.sides[side].across)
    }

    /// Walks from `triangle` to the one that holds `point`. If a wall is in the way, the error is
    /// the triangle before it.
    pub fn walk(&self, mut triangle: TriangleId, point: Vec2) -> Result<TriangleId, TriangleId> {
        /// In a constrained triangulation a walk may go round in circles.
        const MOST_STEPS: usize = 200;
        for _ in 0..MOST_STEPS {
            let beyond =
                |side: &SideId| self.chord(*side).perp_dot(point - self.start(*side)) < 0.0;
            let mut exits = SideId::all_of(triangle).into_iter().filter(beyond).peekable();
            if exits.peek().is_none() {
                return Ok(triangle);
            }
            let open = exits.find(|&side| self.sides[side].segment.is_none());
            triangle = open.and_then(|side| self.sides[side].across).ok_or(triangle)?.triangle();
        }
        Err(triangle)
    }

    /// Finds the cavity of `point` that lies behind `exits`, which are consecutive sides of one
    /// triangle: all three, or the two that are left when the third is split.
    pub fn find_cavity(
        &self,
        exits: &[SideId],
        point: Vec2,
        cavity: &mut Cavity,
    ) -> Result<(), Obstacle> {
        cavity.visit += 1;
        cavity.marks.resize(self.labels.len(), 0);
        cavity.triangles.clear();
        cavity.rim.clear();
        cavity.pending.clear();
        cavity.take(exits[0].triangle())?;
        cavity.pending.extend(exits.iter().rev());
        while let Some(id) = cavity.pending.pop() {
            let (side, to) = (self.sides[id], self.sides[id.next()].from);
            let (a, b) = (self.points[side.from] - point, self.points[to] - point);
            let visible = turns_left(a, b);
            match (side.segment, side.across) {
                (Some((segment, _)), _) if !visible => return Err(Obstacle::Segment(segment)),
                (None, Some(across))
                    if !visible
                        || circle_holds_origin(b, a, self.start(across.previous()) - point) =>
                {
                    cavity.take(across.triangle())?;
                    cavity.pending.extend([across.previous(), across.next()]);
                }
                _ => cavity.rim.push((side, to)),
            }
        }
        Ok(())
    }

    /// Joins `vertex` to the cavity's rim, and leaves the new triangles in `cavity.triangles`.
    ///
    /// Returns the sides from `vertex` to the rim's start and from the rim's end to `vertex`. They
    /// are glued to each other if the rim is closed.
    pub fn fill(&mut self, vertex: VertexId, cavity: &mut Cavity) -> [SideId; 2] {
        let label = self.labels[cavity.triangles[0]];
        let loose = Side { from: vertex, across: None, segment: None };
        while cavity.triangles.len() < cavity.rim.len() {
            cavity.triangles.push(self.labels.push(label));
            self.sides.extend([loose; 3]);
        }
        let first = SideId::all_of(cavity.triangles[0])[2];
        let mut last = None;
        for (&triangle, &(side, to)) in cavity.triangles.iter().zip(&cavity.rim) {
            let [base, inward, outward] = SideId::all_of(triangle);
            self.sides[base] = side;
            self.sides[inward] = Side { from: to, ..loose };
            self.sides[outward] = loose;
            if let Some(across) = side.across {
                self.glue(base, across);
            }
            if let Some((segment, _)) = side.segment {
                self.side_of[segment] = base;
            }
            if let Some(previous) = last.replace(inward) {
                self.glue(outward, previous);
            }
        }
        let last = last.unwrap_or(first);
        if self.sides[last].from == cavity.rim[0].0.from {
            self.glue(first, last);
        }
        [first, last]
    }

    pub fn glue(&mut self, a: SideId, b: SideId) {
        self.sides[a].across = Some(b);
        self.sides[b].across = Some(a);
    }
}

impl Cavity {
    /// Reaching a triangle twice would swallow a vertex.
    fn take(&mut self, triangle: TriangleId) -> Result<(), Obstacle> {
        if std::mem::replace(&mut self.marks[triangle], self.visit) == self.visit {
            return Err(Obstacle::Rounding);
        }
        self.triangles.push(triangle);
        Ok(())
    }
}

// Both tests answer no when rounding leaves a doubt, which always keeps the triangulation valid.

fn turns_left(a: Vec2, b: Vec2) -> bool {
    a.perp_dot(b) > 1e-14 * ((a.x * b.y).abs() + (a.y * b.x).abs())
}

/// The three points run anticlockwise.
fn circle_holds_origin(a: Vec2, b: Vec2, c: Vec2) -> bool {
    let terms = [
        a.length_squared() * b.perp_dot(c),
        b.length_squared() * c.perp_dot(a),
        c.length_squared() * a.perp_dot(b),
    ];
    terms[0] + terms[1] + terms[2] > 1e-12 * (terms[0].abs() + terms[1].abs() + terms[2].abs())
}
