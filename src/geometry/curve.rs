//! Smooth plane curves.

use super::{Affine, Vec2};

/// A smooth curve, with a parameter that runs from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub enum Curve {
    Line {
        from: Vec2,
        to: Vec2,
    },
    /// `centre + u cos a + v sin a`, for a from `start` to `start + sweep`: part of a circle or an
    /// ellipse, or all of it.
    Arc {
        centre: Vec2,
        u: Vec2,
        v: Vec2,
        start: f64,
        sweep: f64,
    },
    /// One polynomial, by its control points. A spline is a chain of these.
    Bezier(Vec<Vec2>),
}

impl Curve {
    /// An arc of a circle, anticlockwise for a positive `sweep`.
    pub fn circular(centre: Vec2, radius: f64, start: f64, sweep: f64) -> Self {
        Self::Arc { centre, u: radius * Vec2::X, v: radius * Vec2::Y, start, sweep }
    }

    pub fn point(&self, t: f64) -> Vec2 {
        match self {
            Self::Line { from, to } => from.lerp(*to, t),
            Self::Arc { centre, u, v, start, sweep } => {
                let (sin, cos) = (start + t * sweep).sin_cos();
                centre + u * cos + v * sin
            }
            Self::Bezier(controls) => de_casteljau(controls.clone(), t),
        }
    }

    /// The derivative of `point`.
    pub fn velocity(&self, t: f64) -> Vec2 {
        match self {
            Self::Line { from, to } => to - from,
            Self::Arc { u, v, start, sweep, .. } => {
                let (sin, cos) = (start + t * sweep).sin_cos();
                (v * cos - u * sin) * sweep
            }
            Self::Bezier(controls) => {
                let steps: Vec<Vec2> = controls.windows(2).map(|pair| pair[1] - pair[0]).collect();
                steps.len() as f64 * de_casteljau(steps, t)
            }
        }
    }

    pub fn transformed(&self, map: &Affine) -> Self {
        match self {
            Self::Line { from, to } => {
                Self::Line { from: map.transform_point2(*from), to: map.transform_point2(*to) }
            }
            &Self::Arc { centre, u, v, start, sweep } => Self::Arc {
                centre: map.transform_point2(centre),
                u: map.transform_vector2(u),
                v: map.transform_vector2(v),
                start,
                sweep,
            },
            Self::Bezier(controls) => {
                Self::Bezier(controls.iter().map(|&point| map.transform_point2(point)).collect())
            }
        }
    }
}

fn de_casteljau(mut points: Vec<Vec2>, t: f64) -> Vec2 {
    for count in (1..points.len()).rev() {
        for k in 0..count {
            points[k] = points[k].lerp(points[k + 1], t);
        }
    }
    points[0]
}
