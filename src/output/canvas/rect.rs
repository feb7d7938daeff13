//! Upright rectangles, on a canvas or in a drawing.

use crate::geometry::Vec2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub min: Vec2,
    pub max: Vec2,
}

impl Rect {
    /// From any two opposite corners.
    pub fn new(a: Vec2, b: Vec2) -> Self {
        Self { min: a.min(b), max: a.max(b) }
    }

    pub fn sized(min: Vec2, size: Vec2) -> Self {
        Self { min, max: min + size }
    }

    /// The smallest that holds all the points, if there are any.
    pub fn around(points: impl IntoIterator<Item = Vec2>) -> Option<Self> {
        points.into_iter().map(|point| Self::new(point, point)).reduce(Self::union)
    }

    pub fn size(self) -> Vec2 {
        self.max - self.min
    }

    pub fn centre(self) -> Vec2 {
        self.min.midpoint(self.max)
    }

    pub fn grown(self, margin: Vec2) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn intersection(self, other: Self) -> Option<Self> {
        let (min, max) = (self.min.max(other.min), self.max.min(other.max));
        min.cmple(max).all().then_some(Self { min, max })
    }

    pub fn contains(self, point: Vec2) -> bool {
        self.min.cmple(point).all() && point.cmple(self.max).all()
    }

    /// Its corners in turn, and the first again.
    pub fn outline(self) -> Vec<Vec2> {
        let Self { min, max } = self;
        vec![min, min.with_x(max.x), max, min.with_y(max.y), min]
    }

    /// The part of a segment that lies inside, by Liang and Barsky's method.
    pub fn clip(self, [a, b]: [Vec2; 2]) -> Option<[Vec2; 2]> {
        if self.contains(a) && self.contains(b) {
            return Some([a, b]);
        }
        self.intersection(Self::new(a, b)).filter(|_| (b - a).is_finite())?;
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for k in (0..2).filter(|&k| a[k] != b[k]) {
            let [s, t] = [self.min, self.max].map(|side| (side[k] - a[k]) / (b[k] - a[k]));
            (enter, leave) = (enter.max(s.min(t)), leave.min(s.max(t)));
        }
        (enter <= leave).then(|| [a.lerp(b, enter), a.lerp(b, leave)])
    }
}
