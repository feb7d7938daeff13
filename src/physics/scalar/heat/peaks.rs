//! Where a field is highest.

use std::collections::BTreeMap;

use crate::fem::Field;
use crate::geometry::Vec2;
use crate::mesh::{TriangleId, barycentric};
use crate::problem::RegionId;

/// Each triangle is first sampled on a lattice that divides its sides into so many.
const DIVISIONS: i32 = 4;
/// Between the lattice's points the field gains far less than this share of its range over them.
const MOST_GAIN: f64 = 0.25;
/// They bring the search down to a millionth of a triangle.
const HALVINGS: i32 = 18;

#[derive(Clone, Copy)]
pub struct Peak {
    pub rise: f64,
    pub triangle: TriangleId,
    pub local: Vec2,
}

/// The highest point of each region that has triangles.
pub fn peaks(field: &Field) -> BTreeMap<RegionId, Peak> {
    let triangles = &field.space.mesh.triangles;
    let mut surveys: Vec<Survey> = triangles.indices().map(|id| Survey::of(field, id)).collect();
    surveys.sort_by(|a, b| b.highest.rise.total_cmp(&a.highest.rise));

    let mut peaks = BTreeMap::new();
    for Survey { highest, lowest } in surveys {
        let best = peaks.entry(triangles[highest.triangle].region).or_insert(highest);
        if highest.rise + MOST_GAIN * (highest.rise - lowest) > best.rise {
            *best = best.or_higher(highest.climb(field));
        }
    }
    peaks
}

/// The extremes on one triangle's lattice.
struct Survey {
    highest: Peak,
    lowest: f64,
}

impl Survey {
    fn of(field: &Field, triangle: TriangleId) -> Self {
        let mut highest = Peak::at(field, triangle, Vec2::ZERO);
        let mut lowest = highest.rise;
        for i in 0..=DIVISIONS {
            for j in 0..=DIVISIONS - i {
                let local = Vec2::new(i.into(), j.into()) / f64::from(DIVISIONS);
                let point = Peak::at(field, triangle, local);
                (highest, lowest) = (highest.or_higher(point), lowest.min(point.rise));
            }
        }
        Self { highest, lowest }
    }
}

impl Peak {
    fn at(field: &Field, triangle: TriangleId, local: Vec2) -> Self {
        Self { rise: field.at(triangle, local).1.value, triangle, local }
    }

    fn or_higher(self, other: Self) -> Self {
        if other.rise > self.rise { other } else { self }
    }

    /// A pattern search within the triangle, on ever finer grids.
    fn climb(mut self, field: &Field) -> Self {
        for halvings in 1..=HALVINGS {
            let (step, centre) = (0.5f64.powi(halvings) / f64::from(DIVISIONS), self.local);
            for i in -2..=2 {
                for j in -2..=2 {
                    let local = centre + step * Vec2::new(f64::from(i), f64::from(j));
                    if barycentric(local).iter().all(|&share| share >= 0.0) {
                        self = self.or_higher(Self::at(field, self.triangle, local));
                    }
                }
            }
        }
        self
    }
}
