//! The field at probes and along lines.

use super::appraisal::Appraisal;
use super::field::StaticField;
use super::solution::Probe;
use crate::diagnostic::{Error, Result};
use crate::fem::{Estimate, Sample};
use crate::geometry::Vec2;
use crate::mesh::{CORNERS, Locator, TriangleId};
use crate::physics::adapt::Goal;
use crate::problem::{ProbeLine, Problem, Symmetry};

/// A point's field converges more slowly than an integral, so it is given this many tolerances.
const POINT_ALLOWANCE: f64 = 2.0;
/// Where the field passes through zero, it is held to the tolerance of this share of that nearby.
const NEARBY_SHARE: f64 = 0.1;
/// The mesh is refined for about so many points of a line.
const GOALS_PER_LINE: usize = 24;

/// Reads a field at points of the drawing.
pub struct Gauge<'a> {
    problem: &'a Problem,
    field: &'a StaticField,
    locator: Locator<'a>,
}

/// A triangle, and a reference point in it.
type Spot = (TriangleId, Vec2);

impl<'a> Gauge<'a> {
    pub fn new(problem: &'a Problem, field: &'a StaticField) -> Self {
        Self { problem, field, locator: Locator::new(field.mesh()) }
    }

    pub fn probe(&self, point: Vec2, appraisal: &mut Appraisal) -> Result<Probe> {
        let spot @ (triangle, _) = self.locate(point)?;
        let probe = self.read(point, spot);
        // Towards the corners, but short of them, as they may be singular.
        let nearby = CORNERS.map(|corner| self.field.read(triangle, 0.7 * corner + 0.1).b.length());
        let size = size_for(&probe, nearby.into_iter().fold(0.0, f64::max));
        let name = format!("the field at {}", self.problem.unit.point(point));
        let goal = Goal::optional(name, self.estimate(spot, appraisal)?, size);
        Ok(Probe { b_error: Some(appraisal.aim(goal)), ..probe })
    }

    pub fn line(&self, line: &ProbeLine, appraisal: &mut Appraisal) -> Result<Vec<Probe>> {
        let (mut spots, mut probes) = (Vec::new(), Vec::new());
        for k in 0..line.points {
            let point = line.from.lerp(line.to, k as f64 / (line.points - 1).max(1) as f64);
            let spot = self.locate(point)?;
            spots.push(spot);
            probes.push(self.read(point, spot));
        }
        let peak = probes.iter().map(|probe| Vec2::from(probe.b).length()).fold(0.0, f64::max);
        for k in (0..line.points).step_by(line.points.div_ceil(GOALS_PER_LINE)) {
            let name = format!("the field along `{}`", line.name);
            let estimate = self.estimate(spots[k], appraisal)?;
            appraisal.aim(Goal::optional(name, estimate, size_for(&probes[k], peak)));
        }
        Ok(probes)
    }

    /// It is an error if the point is outside the domain.
    pub fn locate(&self, point: Vec2) -> Result<Spot> {
        self.find(point).ok_or_else(|| {
            let hint = if self.problem.symmetry == Symmetry::Axisymmetric && point.x < 0.0 {
                "x is the radius, and cannot be negative"
            } else {
                "with a `[boundary]` table, the field exists only in the drawing"
            };
            Error::new(format!("there is no field to read at {}", self.problem.unit.point(point)))
                .near(point)
                .hint(hint)
        })
    }

    pub fn find(&self, point: Vec2) -> Option<Spot> {
        self.locator.locate(point)
    }

    fn read(&self, point: Vec2, (triangle, local): Spot) -> Probe {
        let reading = self.field.read(triangle, local);
        Probe { point: point.into(), b: reading.b.into(), b_error: None, h: reading.h.into() }
    }

    /// The error of B.
    fn estimate(&self, (triangle, local): Spot, appraisal: &mut Appraisal) -> Result<Estimate> {
        let (space, point) = (&self.field.potential.space, self.field.read(triangle, local).point);
        let flux = self.field.medium.distortion(triangle, point).flux();
        let mut component = |direction: Vec2| {
            let mut derivative = space.zero_load();
            space.add_point_load(
                triangle,
                local,
                Sample::of_vector(flux * direction),
                &mut derivative,
            );
            appraisal.estimate(&derivative)
        };
        Ok(component(Vec2::X)?.hypot(&component(Vec2::Y)?))
    }
}

/// The flux density that a probe's error is measured against.
fn size_for(probe: &Probe, nearby: f64) -> f64 {
    POINT_ALLOWANCE * Vec2::from(probe.b).length().max(NEARBY_SHARE * nearby)
}
