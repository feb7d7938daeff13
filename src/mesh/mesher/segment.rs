//! The part of a wall that one edge of the mesh follows.

use index_vec::{IndexVec, define_index_type};

use crate::geometry::{Curve, root_between};
use crate::mesh::{Bulge, SeamId};

define_index_type! { pub struct SegmentId = u32; }

pub type Segments = IndexVec<SegmentId, Segment>;

#[derive(Clone, Debug)]
pub struct Segment {
    pub wall: SeamId,
    /// The wall's parameter at its two ends, rising.
    pub range: [f64; 2],
    /// In the direction of the wall.
    pub bulge: Option<Bulge>,
    /// The same part of the wall's twin.
    pub twin: Option<SegmentId>,
}

impl Segment {
    pub fn new(wall: SeamId, shape: &Curve, range: [f64; 2]) -> Self {
        Self { wall, range, bulge: bulge(shape, range), twin: None }
    }

    /// The wall's parameter at a share of the way along.
    pub fn parameter(&self, share: f64) -> f64 {
        self.range[0] + share * (self.range[1] - self.range[0])
    }
}

/// Interpolates the curve at the six Lobatto points, which also gets the area right to high order.
pub fn bulge(shape: &Curve, [t0, t1]: [f64; 2]) -> Option<Bulge> {
    /// The inner Lobatto points on (-1, 1) are plus and minus these.
    const INNER: f64 = 0.285_231_516_480_645_1;
    const OUTER: f64 = 0.765_055_323_929_464_7;
    /// By what share the speed may differ from its mean.
    const STEADY: f64 = 0.25;
    if shape.is_line() {
        return None;
    }
    let (start, end) = (shape.point(t0), shape.point(t1));
    let chord = end - start;
    // Round a cusp of a spline there is no better guess than the chord.
    if [t0, t1].iter().any(|&t| shape.tangent(t).dot(chord) <= 0.5 * chord.length()) {
        return None;
    }
    // The curve's own parameter serves unless its speed varies enough to distort the triangles.
    let steady = [t0, t1]
        .iter()
        .all(|&t| (shape.velocity(t).length() * (t1 - t0) / chord.length() - 1.0).abs() < STEADY);
    let profile = |t: f64| {
        let s = 0.5 * (1.0 + t);
        let on_chord = start + s * chord;
        let parameter = if steady {
            t0 + s * (t1 - t0)
        } else {
            root_between(t0, t1, |t| (shape.point(t) - on_chord).dot(chord))
        };
        (shape.point(parameter) - on_chord) / (s * (1.0 - s))
    };
    let [(even_in, odd_in), (even_out, odd_out)] = [INNER, OUTER].map(|t| {
        let (ahead, behind) = (profile(t), profile(-t));
        (0.5 * (ahead + behind), 0.5 * (ahead - behind) / t)
    });
    let spread = OUTER * OUTER - INNER * INNER;
    let (c2, c3) = ((even_out - even_in) / spread, (odd_out - odd_in) / spread);
    Some(Bulge([even_in - INNER * INNER * c2, odd_in - INNER * INNER * c3, c2, c3]))
}
