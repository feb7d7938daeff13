//! Where a field is highest.

use index_vec::{IndexVec, index_vec};

use crate::fem::Field;
use crate::geometry::Vec2;
use crate::mesh::{TriangleId, barycentric};
use crate::problem::RegionId;

#[derive(Clone, Copy)]
pub struct Peak {
    pub rise: f64,
    pub triangle: TriangleId,
    pub local: Vec2,
}

/// The highest point of each region that has triangles.
pub fn peaks(field: &Field, regions: usize) -> IndexVec<RegionId, Option<Peak>> {
    const DIVISIONS: i32 = 4;
    let mesh = &field.space.mesh;
    let at = |triangle, local| Peak { rise: field.at(triangle, local).1.value, triangle, local };
    let higher = |a: Peak, b: Peak| if b.rise > a.rise { b } else { a };
    let lattice = (0..=DIVISIONS).flat_map(|i| (0..=DIVISIONS - i).map(move |j| (i, j)));
    let lattice = lattice.map(|(i, j)| Vec2::new(i.into(), j.into()) / f64::from(DIVISIONS));
    let survey = |triangle| {
        let start = at(triangle, Vec2::ZERO);
        let points = lattice.clone().map(|local| at(triangle, local));
        points.fold((start, start.rise), |(best, least), p| (higher(best, p), least.min(p.rise)))
    };
    let mut surveys: Vec<(Peak, f64)> = mesh.triangles.indices().map(survey).collect();
    surveys.sort_by(|a, b| b.0.rise.total_cmp(&a.0.rise));

    let mut peaks: IndexVec<RegionId, Option<Peak>> = index_vec![None; regions];
    for (mut peak, least) in surveys {
        let best = peaks[mesh.triangles[peak.triangle].region].get_or_insert(peak);
        // Between the lattice's points the field gains far less than this.
        if peak.rise + 0.25 * (peak.rise - least) <= best.rise {
            continue;
        }
        for halvings in 1..=18 {
            let (step, from) = (0.5f64.powi(halvings) / f64::from(DIVISIONS), peak);
            let moves = (-2..=2)
                .flat_map(|i: i32| (-2..=2).map(move |j: i32| Vec2::new(i.into(), j.into())));
            peak = (moves.map(|offset| from.local + step * offset))
                .filter(|&local| barycentric(local).iter().all(|&share| share >= 0.0))
                .fold(from, |best, local| higher(best, at(from.triangle, local)));
        }
        *best = higher(*best, peak);
    }
    peaks
}
