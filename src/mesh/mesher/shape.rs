//! Judges the shape of a triangle: skinny, folded by a curved side, or a sliver in a thin channel.
//!
//! A channel far thinner than it is long would need a great many well-shaped triangles. Slivers
//! approximate just as well if no angle is near 180 degrees (Babuska and Aziz, "On the angle
//! condition in the finite element method"), so they are kept there, and the two walls are split at
//! facing points to make them right-angled.

use super::Mesher;
use super::cdt::SideId;
use super::segment::SegmentId;
use crate::geometry::{Curve, Vec2, root_between};
use crate::mesh::{Bulge, CORNERS, Chart, SIDES, TriangleId};

/// The sine of the least angle aimed at, 25 degrees.
const LEAST_SINE: f64 = 0.4226;
/// The cosine of the largest angle between the walls of a channel, 35 degrees.
const PARALLEL: f64 = 0.819;
/// Vertices face each other if they are staggered by an angle with a lower sine, 35 degrees.
const STAGGER: f64 = 0.574;
/// The tip of a cusp is left as it is once it is shorter than this share of the device's extent,
const CUSP_LENGTH: f64 = 1e-4;
/// and narrower than this many of the finest edges.
const CUSP_WIDTH: f64 = 30.0;
/// The opposite wall of a channel is sought this many triangles round an apex.
const MOST_TURNS: usize = 8;

/// How a triangle that spans a channel meets its wall.
#[derive(Clone, Copy)]
pub enum Sliver {
    /// Its apex faces an end of this segment, as it should.
    Square(SegmentId),
    /// Its apex faces this parameter within the segment.
    Obtuse(SegmentId, f64),
}

impl Mesher {
    pub(super) fn is_skinny(&self, triangle: TriangleId) -> bool {
        let [a, b, c] = self.cdt.corners(triangle);
        let squares = [b - a, c - b, a - c].map(Vec2::length_squared);
        let shortest = squares[0].min(squares[1]).min(squares[2]);
        // The sine of the least angle is twice the area over the two longer sides.
        (b - a).perp_dot(c - a).powi(2) * shortest
            < LEAST_SINE * LEAST_SINE * squares[0] * squares[1] * squares[2]
    }

    /// In the direction of the side.
    pub(super) fn bulge(&self, side: SideId) -> Option<Bulge> {
        let (segment, forward) = self.cdt.sides[side].segment?;
        self.segments[segment].bulge.map(|bulge| if forward { bulge } else { bulge.reversed() })
    }

    fn tangents(&self, side: SideId) -> [Vec2; 2] {
        let chord = self.cdt.chord(side);
        self.bulge(side).map_or([chord; 2], |bulge| bulge.tangents(chord))
    }

    /// The curved side to blame if the Jacobian at a corner is under `least` of what it would be
    /// with straight sides. The drawing's own sharp angles, down to cusps, are as they must be.
    pub(super) fn folding(&self, triangle: TriangleId, least: f64) -> Option<SegmentId> {
        let sides = SideId::all_of(triangle);
        let segment = |side: SideId| self.cdt.sides[side].segment.map(|(segment, _)| segment);
        let is_curved = |side| segment(side).is_some_and(|id| self.segments[id].bulge.is_some());
        if !sides.into_iter().any(is_curved) {
            return None;
        }
        let at_corner = sides.into_iter().find_map(|out| {
            let into = out.previous();
            let (chord_in, chord_out) = (self.cdt.chord(into), self.cdt.chord(out));
            let (tangent_in, tangent_out) = (self.tangents(into)[1], self.tangents(out)[0]);
            let drawn = segment(into).and(segment(out)).is_some() && chord_in.dot(chord_out) < 0.0;
            if drawn || tangent_in.perp_dot(tangent_out) >= least * chord_in.perp_dot(chord_out) {
                return None;
            }
            let out_is_worse = chord_in.perp_dot(tangent_out) < tangent_in.perp_dot(chord_out);
            segment(if out_is_worse { out } else { into })
        });
        at_corner.or_else(|| {
            let reach = |side: &SideId| {
                self.bulge(*side)
                    .map_or(0.0, |bulge| bulge.reach(self.cdt.chord(*side).perp().normalize()))
            };
            let most_curved = sides.into_iter().max_by(|a, b| reach(a).total_cmp(&reach(b)))?;
            segment(most_curved).filter(|_| self.folds_along_a_side(triangle))
        })
    }

    fn folds_along_a_side(&self, triangle: TriangleId) -> bool {
        let [ab, bc, ca] = SideId::all_of(triangle).map(|side| self.bulge(side));
        let ac = ca.map(Bulge::reversed);
        let chart = Chart::new(self.cdt.corners(triangle), [bc.as_ref(), ac.as_ref(), ab.as_ref()]);
        SIDES.into_iter().any(|[from, to]| {
            let folds = |s| chart.map(CORNERS[from].lerp(CORNERS[to], s)).1.determinant() <= 0.0;
            [0.02, 0.25, 0.5, 0.75, 0.98].into_iter().any(folds)
        })
    }

    /// Whether the triangle spans a channel from any of its sides. An obtuse verdict goes first.
    pub(super) fn sliver(&self, triangle: TriangleId) -> Option<Sliver> {
        let verdicts = SideId::all_of(triangle).map(|side| self.sliver_on(side));
        verdicts.into_iter().flatten().max_by_key(|verdict| matches!(verdict, Sliver::Obtuse(..)))
    }

    /// Whether the triangle spans a channel from the wall along `base`.
    pub(super) fn sliver_on(&self, base: SideId) -> Option<Sliver> {
        let (id, _) = self.cdt.sides[base].segment?;
        let (start, chord) = (self.cdt.start(base), self.cdt.chord(base));
        let apex = self.cdt.start(base.previous());
        // The opposite wall must run from the apex towards the farther end of the base.
        let onward = (apex - start).dot(chord) < 0.5 * chord.length_squared();
        let (opposite, adjoins) = self.wall_from_apex(base, onward)?;
        let width = chord.perp_dot(apex - start) / chord.length();
        let heading = chord.normalize() * if onward { 1.0 } else { -1.0 };
        if opposite.dot(heading) < PARALLEL || !(adjoins || width < self.thin) {
            return None;
        }

        // Facing points lie on a normal to the line midway between the walls, so each faces the
        // other.
        let segment = &self.segments[id];
        let wall = &self.domain.walls[segment.wall];
        let [first, last] = self.cdt.segment_ends(id).map(|end| self.cdt.points[end]);
        let opposite = opposite * opposite.dot(last - first).signum();
        let ahead = |t: f64| {
            (self.domain.point_on(wall, t) - apex)
                .dot((wall.shape.tangent(t) + opposite).normalize())
        };
        // How far the apex is past the first end, and short of the last.
        let offsets = [-ahead(segment.range[0]), ahead(segment.range[1])];
        let faces = |(offset, end): (f64, Vec2)| {
            offset.abs() < (STAGGER * end.distance(apex)).max(self.finest)
        };
        if offsets.into_iter().zip([first, last]).any(faces) {
            return Some(Sliver::Square(id));
        }
        (offsets[0] > 0.0 && offsets[1] > 0.0).then(|| {
            let facing = match wall.shape {
                Curve::Line { .. } => segment.parameter(offsets[0] / (offsets[0] + offsets[1])),
                _ => root_between(segment.range[0], segment.range[1], ahead),
            };
            Sliver::Obtuse(id, facing)
        })
    }

    /// Whether the side is the last, short one into a cusp that is too narrow to resolve further.
    pub(super) fn ends_in_cusp(&self, side: SideId) -> bool {
        let is_tip = |(wall, mouth): (SideId, SideId)| {
            self.cdt.sides[wall].segment.is_some()
                && self.cdt.sides[mouth].segment.is_none()
                && self.cdt.chord(mouth).length() < CUSP_WIDTH * self.finest
        };
        self.cdt.chord(side).length() < CUSP_LENGTH * self.domain.extent()
            && [(side.next(), side.previous()), (side.previous(), side.next())]
                .into_iter()
                .any(is_tip)
    }

    /// Whether its shortest side is too short to grade towards.
    pub(super) fn is_minute(&self, triangle: TriangleId) -> bool {
        SideId::all_of(triangle).iter().any(|&side| self.cdt.chord(side).length() < self.finest)
    }

    /// The unit tangent of the first wall met on turning about the apex, past the end of `base` or
    /// past its start, and whether that wall is a side of the same triangle.
    fn wall_from_apex(&self, base: SideId, past_end: bool) -> Option<(Vec2, bool)> {
        let mut side = if past_end { base.next() } else { base.previous() };
        for turns in 0..MOST_TURNS {
            if self.cdt.sides[side].segment.is_some() {
                let [leaving, arriving] = self.tangents(side);
                return Some((if past_end { -arriving } else { leaving }.normalize(), turns == 0));
            }
            let across = self.cdt.sides[side].across?;
            side = if past_end { across.previous() } else { across.next() };
        }
        None
    }

    pub(super) fn circumcentre(&self, triangle: TriangleId) -> Vec2 {
        self.towards_circumcentre(triangle, f64::INFINITY)
    }

    /// The circumcentre, or a point nearer the shortest side that makes a barely acceptable
    /// triangle with that side (Ungor, "Off-centers: a new type of Steiner points").
    pub(super) fn off_centre(&self, triangle: TriangleId) -> Vec2 {
        /// Half the cotangent of half of 27 degrees.
        const HEIGHT: f64 = 2.08;
        self.towards_circumcentre(triangle, HEIGHT)
    }

    /// Goes there from the middle of the shortest side, by at most `most` times that side's length.
    fn towards_circumcentre(&self, triangle: TriangleId, most: f64) -> Vec2 {
        let square = |side: &SideId| self.cdt.chord(*side).length_squared();
        let [mut base, others @ ..] = SideId::all_of(triangle);
        for side in others {
            base = if square(&side) < square(&base) { side } else { base };
        }
        let (start, chord) = (self.cdt.start(base), self.cdt.chord(base));
        let apex = self.cdt.start(base.previous()) - start;
        let height = 0.5 * apex.dot(apex - chord) / chord.perp_dot(apex);
        start + 0.5 * chord + chord.perp() * height.min(most)
    }
}
