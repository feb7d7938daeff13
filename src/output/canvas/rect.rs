//! What setting out a picture needs of a rectangle, beyond what geometry does.

use crate::geometry::{Bounds, Vec2};

pub trait Rect: Sized {
    /// From any two opposite corners.
    fn spanning(a: Vec2, b: Vec2) -> Self;

    fn sized(min: Vec2, size: Vec2) -> Self;

    /// The smallest that holds all the points, if there are any.
    fn enclosing(points: impl IntoIterator<Item = Vec2>) -> Option<Self>;

    fn intersection(self, other: Self) -> Option<Self>;

    /// Its corners in turn, and the first again.
    fn outline(self) -> Vec<Vec2>;

    /// The part of a segment that lies inside.
    fn clip(self, segment: [Vec2; 2]) -> Option<[Vec2; 2]>;
}

impl Rect for Bounds {
    fn spanning(a: Vec2, b: Vec2) -> Self {
        Self { min: a.min(b), max: a.max(b) }
    }

    fn sized(min: Vec2, size: Vec2) -> Self {
        Self { min, max: min + size }
    }

    fn enclosing(points: impl IntoIterator<Item = Vec2>) -> Option<Self> {
        Some(Self::from_iter(points)).filter(|bounds| !bounds.is_empty())
    }

    fn intersection(self, other: Self) -> Option<Self> {
        let (min, max) = (self.min.max(other.min), self.max.min(other.max));
        min.cmple(max).all().then_some(Self { min, max })
    }

    fn outline(self) -> Vec<Vec2> {
        let Self { min, max } = self;
        vec![min, min.with_x(max.x), max, min.with_y(max.y), min]
    }

    // Liang and Barsky's method.
    fn clip(self, [a, b]: [Vec2; 2]) -> Option<[Vec2; 2]> {
        if self.contains(a) && self.contains(b) {
            return Some([a, b]);
        }
        self.intersection(Self::spanning(a, b)).filter(|_| (b - a).is_finite())?;
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for k in (0..2).filter(|&k| a[k] != b[k]) {
            let [s, t] = [self.min, self.max].map(|side| (side[k] - a[k]) / (b[k] - a[k]));
            (enter, leave) = (enter.max(s.min(t)), leave.min(s.max(t)));
        }
        (enter <= leave).then(|| [a.lerp(b, enter), a.lerp(b, leave)])
    }
}
