//! Smooth plane curves.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};
use std::sync::LazyLock;

use super::roots::{bernstein_roots, de_casteljau, differences, mix, root_between};
use super::{Affine, Bounds, Vec2};
use crate::numeric::gauss;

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
            Self::Line { from, to } => mix(*from, *to, t),
            Self::Arc { centre, u, v, start, sweep } => {
                let (sin, cos) = (start + t * sweep).sin_cos();
                centre + u * cos + v * sin
            }
            Self::Bezier(controls) => de_casteljau(controls.iter().copied(), t),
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
                (controls.len() - 1) as f64 * de_casteljau(differences(controls), t)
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

    pub fn start(&self) -> Vec2 {
        self.point(0.0)
    }

    pub fn end(&self) -> Vec2 {
        self.point(1.0)
    }

    /// The unit vector along the curve, also where repeated control points bring it to a halt.
    pub fn tangent(&self, t: f64) -> Vec2 {
        const STEP: f64 = 1e-4;
        let inward = if t < 0.5 { t + STEP } else { t - STEP };
        self.velocity(t)
            .try_normalize()
            .unwrap_or_else(|| self.velocity(inward).normalize_or_zero())
    }

    pub fn is_line(&self) -> bool {
        matches!(self, Self::Line { .. })
    }

    /// The radius, if this is an arc of a circle.
    pub fn radius(&self) -> Option<f64> {
        /// How far the semi-axes may be from equal and square, by rounding alone, over their
        /// length.
        const ROUNDING: f64 = 1e-14;
        let Self::Arc { u, v, .. } = self else { return None };
        let misfit = (u.perp() - v).length_squared().min((u.perp() + v).length_squared());
        (misfit <= ROUNDING * ROUNDING * u.length_squared()).then(|| u.length())
    }

    pub fn is_finite(&self) -> bool {
        match self {
            Self::Line { from, to } => from.is_finite() && to.is_finite(),
            Self::Arc { centre, u, v, start, sweep } => {
                (centre + u + v).is_finite() && (start + sweep).is_finite()
            }
            Self::Bezier(controls) => controls.iter().all(|point| point.is_finite()),
        }
    }

    /// The smallest box that holds the curve.
    pub fn bounds(&self) -> Bounds {
        let extremes = [Vec2::X, Vec2::Y].into_iter().flat_map(|axis| self.extremes(axis));
        extremes.map(|t| self.point(t)).chain([self.start(), self.end()]).collect()
    }

    /// A point at which x is least.
    pub fn leftmost(&self) -> Vec2 {
        let candidates = self.extremes(Vec2::X).into_iter().chain([1.0]).map(|t| self.point(t));
        candidates.fold(self.start(), |best, point| if point.x < best.x { point } else { best })
    }

    /// The parameters, in order and without the ends, at which the curve turns back along `axis`.
    pub(super) fn extremes(&self, axis: Vec2) -> Vec<f64> {
        match self {
            Self::Line { .. } => Vec::new(),
            Self::Arc { u, v, start, sweep, .. } => {
                let peak = v.dot(axis).atan2(u.dot(axis));
                let first = ((peak - start) * sweep.signum()).rem_euclid(PI);
                let parameters = (0..3).map(|k| (first + f64::from(k) * PI) / sweep.abs());
                parameters.filter(|&t| 0.0 < t && t < 1.0).collect()
            }
            Self::Bezier(controls) => {
                let slopes: Vec<f64> = differences(controls).map(|step| step.dot(axis)).collect();
                bernstein_roots(&slopes)
            }
        }
    }

    pub fn reversed(&self) -> Self {
        self.part(1.0, 0.0)
    }

    /// The curve from `t0` to `t1`, which runs backwards if `t1` is the smaller.
    pub fn part(&self, t0: f64, t1: f64) -> Self {
        match self {
            Self::Line { .. } => Self::Line { from: self.point(t0), to: self.point(t1) },
            &Self::Arc { centre, u, v, start, sweep } => {
                Self::Arc { centre, u, v, start: start + t0 * sweep, sweep: (t1 - t0) * sweep }
            }
            Self::Bezier(controls) => {
                // Control k of the part is the blossom with k arguments t1 and the rest t0.
                let mut part = Vec::with_capacity(controls.len());
                let mut row = controls.clone();
                while !row.is_empty() {
                    part.push(de_casteljau(row.iter().copied(), t0));
                    row = row.windows(2).map(|pair| mix(pair[0], pair[1], t1)).collect();
                }
                Self::Bezier(part)
            }
        }
    }

    pub fn length(&self) -> f64 {
        const PANELS: u32 = 8;
        static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss(3));
        if let Self::Line { from, to } = self {
            return from.distance(*to);
        }
        if let (Self::Arc { sweep, .. }, Some(radius)) = (self, self.radius()) {
            return radius * sweep.abs();
        }
        let mut length = 0.0;
        for [t0, t1] in self.stretches() {
            let width = (t1 - t0) / f64::from(PANELS);
            for panel in 0..PANELS {
                for &(s, weight) in RULE.iter() {
                    let t = t0 + width * (f64::from(panel) + s);
                    length += self.velocity(t).length() * width * weight;
                }
            }
        }
        length
    }

    /// The parameter of the curve's point that is nearest to `point`.
    pub fn nearest(&self, point: Vec2) -> f64 {
        if self.is_line() || self.radius().is_some() {
            return self.nearest_within([0.0, 1.0], point);
        }
        let distance = |t: &f64| self.point(*t).distance_squared(point);
        let halves = |[t0, t1]: [f64; 2]| [[t0, t0.midpoint(t1)], [t0.midpoint(t1), t1]];
        self.stretches()
            .into_iter()
            .flat_map(halves)
            .map(|range| self.nearest_within(range, point))
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(0.0)
    }

    pub fn distance(&self, point: Vec2) -> f64 {
        self.point(self.nearest(point)).distance(point)
    }

    /// As `nearest`, within one of the `stretches`.
    pub(super) fn nearest_within(&self, [t0, t1]: [f64; 2], point: Vec2) -> f64 {
        match self {
            Self::Line { from, to } if from == to => t0,
            Self::Line { from, to } => {
                ((point - from).dot(to - from) / from.distance_squared(*to)).clamp(t0, t1)
            }
            Self::Arc { centre, u, v, start, sweep } if self.radius().is_some() => {
                let middle = t0.midpoint(t1);
                let angle = (point - centre).dot(*v).atan2((point - centre).dot(*u));
                let beyond = (angle - start - middle * sweep + PI).rem_euclid(TAU) - PI;
                if *sweep == 0.0 { t0 } else { (middle + beyond / sweep).clamp(t0, t1) }
            }
            _ => {
                let receding = |t| (self.point(t) - point).dot(self.tangent(t));
                let distance = |t| self.point(t).distance_squared(point);
                if receding(t0) < 0.0 && receding(t1) > 0.0 {
                    root_between(t0, t1, receding)
                } else if distance(t0) <= distance(t1) {
                    t0
                } else {
                    t1
                }
            }
        }
    }

    /// The integral of (x dy - y dx) / 2, which adds up to the area round a closed loop.
    #[cfg(test)]
    pub fn swept_area(&self) -> f64 {
        self.segment_area() + 0.5 * self.start().perp_dot(self.end())
    }

    /// The area between the curve and its chord, positive where the curve turns left.
    pub(super) fn segment_area(&self) -> f64 {
        match self {
            Self::Line { .. } => 0.0,
            Self::Arc { u, v, sweep, .. } => 0.5 * u.perp_dot(*v) * (sweep - sweep.sin()),
            Self::Bezier(controls) => {
                // Bernstein polynomials: the integral of B(i, n) B(j, n - 1) is
                // C(n, i) C(n - 1, j) / (2 n C(2 n - 1, i + j)).
                let n = controls.len() - 1;
                let mut area = 0.0;
                for (i, control) in controls.iter().enumerate() {
                    for (j, step) in differences(controls).enumerate() {
                        let weight = binomial(n, i) / binomial(2 * n - 1, i + j);
                        area +=
                            weight * binomial(n - 1, j) * (control - controls[0]).perp_dot(step);
                    }
                }
                area / 4.0
            }
        }
    }

    /// The angle through which the tangent turns, left and right alike.
    pub fn turning(&self) -> f64 {
        let steps = match self {
            Self::Line { .. } => return 0.0,
            Self::Arc { sweep, .. } if self.radius().is_some() => return sweep.abs(),
            Self::Arc { .. } => 8,
            Self::Bezier(controls) => 16 * controls.len(),
        };
        turning_of((0..=steps).map(|k| self.tangent(k as f64 / steps as f64)))
    }

    /// Points from start to end, whose chords stay within `tolerance` of the curve.
    pub fn flatten(&self, tolerance: f64) -> Vec<Vec2> {
        const MOST_CHORDS: f64 = 65536.0;
        // A chord over a step h strays by at most h^2 / 8 of the greatest acceleration.
        let acceleration = match self {
            Self::Line { .. } => 0.0,
            Self::Arc { u, v, sweep, .. } => {
                sweep * sweep * self.radius().unwrap_or_else(|| u.length().hypot(v.length()))
            }
            Self::Bezier(controls) => {
                let steps: Vec<Vec2> = differences(controls).collect();
                let bend = differences(&steps).map(Vec2::length).fold(0.0, f64::max);
                bend * (steps.len() * steps.len().saturating_sub(1)) as f64
            }
        };
        let chords = (acceleration / (8.0 * tolerance)).sqrt().clamp(1.0, MOST_CHORDS).ceil();
        let inner = (1..chords as u32).map(|k| self.point(f64::from(k) / chords));
        [self.start()].into_iter().chain(inner).chain([self.end()]).collect()
    }

    /// Ranges of the parameter, in order, over each of which the curve turns by 45 degrees at most.
    pub(super) fn stretches(&self) -> Vec<[f64; 2]> {
        /// No subdivision straightens a cusp.
        const SHORTEST: f64 = 1e-5;
        let is_gentle = |t0: f64, t1: f64| match self {
            Self::Line { .. } => true,
            Self::Arc { sweep, .. } => {
                (t1 - t0) * sweep.abs() <= FRAC_PI_2
                    && turning_of([t0, t1].map(|t| self.velocity(t))) <= 1.001 * FRAC_PI_4
            }
            Self::Bezier(_) => matches!(self.part(t0, t1), Self::Bezier(controls)
                if turning_of(differences(&controls)) <= FRAC_PI_4),
        };
        let mut stretches = Vec::new();
        let mut pending = vec![[0.0, 1.0]];
        while let Some([t0, t1]) = pending.pop() {
            if t1 - t0 < SHORTEST || is_gentle(t0, t1) || !self.is_finite() {
                stretches.push([t0, t1]);
            } else {
                pending.extend([[t0.midpoint(t1), t1], [t0, t0.midpoint(t1)]]);
            }
        }
        stretches
    }
}

/// The smallest box that holds all the curves.
pub fn bounds_of<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> Bounds {
    curves.into_iter().map(Curve::bounds).fold(Bounds::EMPTY, Bounds::union)
}

/// The sum of the angles between successive directions.
fn turning_of(directions: impl IntoIterator<Item = Vec2>) -> f64 {
    let mut directions = directions.into_iter().filter(|&direction| direction != Vec2::ZERO);
    let Some(first) = directions.next() else { return 0.0 };
    let turn = |(sum, a): (f64, Vec2), b: Vec2| (sum + a.perp_dot(b).atan2(a.dot(b)).abs(), b);
    directions.fold((0.0, first), turn).0
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k.min(n - k)).map(|i| (n - i) as f64 / (i + 1) as f64).product()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ellipse() -> Curve {
        Curve::Arc { centre: Vec2::ONE, u: 2.0 * Vec2::X, v: Vec2::Y, start: 1.0, sweep: TAU }
    }

    /// y = x^2 from -1 to 1.
    fn parabola() -> Curve {
        Curve::Bezier(vec![Vec2::new(-1.0, 1.0), -Vec2::Y, Vec2::ONE])
    }

    #[test]
    fn measures_match_closed_forms() {
        // 8 E(m = 3/4), with the complete elliptic integral E.
        assert!((ellipse().length() - 9.688_448_220_547_675).abs() < 1e-9);
        assert!((ellipse().swept_area() - TAU).abs() < 1e-14);
        assert!((ellipse().turning() - TAU).abs() < 1e-14);
        assert!(ellipse().bounds().max.abs_diff_eq(Vec2::new(3.0, 2.0), 1e-15));
        assert!((parabola().length() - 5f64.sqrt() - 2f64.asinh() / 2.0).abs() < 1e-9);
        assert!((parabola().swept_area() - 1.0 / 3.0).abs() < 1e-15);
        assert!((parabola().turning() - 2.0 * 2f64.atan()).abs() < 1e-14);
        assert!(parabola().bounds().min.abs_diff_eq(-Vec2::X, 1e-15));
    }

    #[test]
    fn parts_chords_and_nearest_points_follow_the_curve() {
        let mut rng = fastrand::Rng::with_seed(3);
        for curve in [ellipse(), parabola(), Curve::circular(Vec2::X, 2.0, 5.0, -4.0)] {
            assert!(curve.part(0.9, 0.1).point(0.25).abs_diff_eq(curve.point(0.7), 1e-14));
            let points = curve.flatten(1e-4);
            assert!(points.windows(2).all(|p| curve.distance(p[0].midpoint(p[1])) <= 1e-4));
            for _ in 0..100 {
                let point = 6.0 * Vec2::new(rng.f64(), rng.f64()) - 2.0;
                let distance = curve.distance(point);
                assert!(points.iter().all(|other| other.distance(point) > distance - 1e-14));
            }
        }
    }
}
