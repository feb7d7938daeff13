//! Boxes with sides along the axes.

use rstar::AABB;
use rstar::primitives::{GeomWithData, Rectangle};

use super::Vec2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: Vec2,
    pub max: Vec2,
}

/// An entry of an R-tree.
pub(super) type Boxed<T> = GeomWithData<Rectangle<[f64; 2]>, T>;

impl Bounds {
    pub const EMPTY: Self = Self { min: Vec2::INFINITY, max: Vec2::NEG_INFINITY };

    /// The square that reaches `margin` from `point` on each side.
    pub fn around(point: Vec2, margin: f64) -> Self {
        Self { min: point, max: point }.grown(margin)
    }

    pub fn is_empty(self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn including(self, point: Vec2) -> Self {
        self.union(Self { min: point, max: point })
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn centre(self) -> Vec2 {
        self.min.midpoint(self.max)
    }

    /// The width and the height, which are zero for an empty box.
    pub fn size(self) -> Vec2 {
        (self.max - self.min).max(Vec2::ZERO)
    }

    pub fn diagonal(self) -> f64 {
        self.size().length()
    }

    pub fn contains(self, point: Vec2) -> bool {
        self.min.cmple(point).all() && point.cmple(self.max).all()
    }

    pub fn encloses(self, other: Self) -> bool {
        self.contains(other.min) && self.contains(other.max)
    }

    pub fn envelope(self) -> AABB<[f64; 2]> {
        AABB::from_corners(self.min.into(), self.max.into())
    }

    pub(super) fn holding<T>(self, data: T) -> Boxed<T> {
        Boxed::new(self.envelope().into(), data)
    }
}

impl FromIterator<Vec2> for Bounds {
    fn from_iter<I: IntoIterator<Item = Vec2>>(points: I) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::including)
    }
}
