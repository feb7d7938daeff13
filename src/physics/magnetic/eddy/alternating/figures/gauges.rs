//! An alternating field at probes, and its flux through paths.

use num_complex::Complex64;

use super::Findings;
use crate::diagnostic::Result;
use crate::fem::Sample;
use crate::geometry::Vec2;
use crate::mesh::CORNERS;
use crate::physics::adapt::Goal;
use crate::physics::eddy::alternating::harmonic::Harmonic;
use crate::physics::eddy::alternating::solution::{AcPath, AcProbe};
use crate::physics::magnetic::gauges::Gauge;
use crate::problem::{Path, ProbeLine, Symmetry};

/// A point's field converges more slowly than an integral, so it is given this many tolerances.
const POINT_ALLOWANCE: f64 = 2.0;
/// A point's field is held to the tolerance of at least this share of that nearby, or on its line.
const LEAST_SHARE: f64 = 0.1;
/// The mesh is refined for about so many points of a line.
const GOALS_PER_LINE: usize = 12;

pub struct AcGauge<'a> {
    harmonic: &'a Harmonic<'a, 'a>,
    /// That of the real part, to find points by.
    locator: Gauge<'a>,
}

impl<'a> AcGauge<'a> {
    pub fn new(harmonic: &'a Harmonic) -> Self {
        Self {
            harmonic,
            locator: Gauge::new(harmonic.model.problem, &harmonic.field.parts[0].field),
        }
    }

    /// A field below `least` is held to the tolerance of that.
    pub fn probe(&self, point: Vec2, least: f64, findings: &mut Findings) -> Result<AcProbe> {
        let Harmonic { model, field, .. } = self.harmonic;
        let (probe, (triangle, local)) = (self.read(point)?, self.locator.locate(point)?);
        let to_real = model.medium.distortion(triangle, point).flux();
        let component = |direction: Vec2| {
            let (dual, mut load) =
                (Sample::of_vector(to_real * direction), model.space.zero_load());
            model.space.add_point_load(triangle, local, dual, &mut load);
            self.harmonic.estimate(&load)
        };
        let estimate = component(Vec2::X)?.hypot(&component(Vec2::Y)?);

        let near_corners = CORNERS.map(|corner| 0.7 * corner + 0.1);
        let nearby = near_corners.into_iter().flat_map(|local| field.read(triangle, local));
        let nearby = nearby.map(|reading| reading.b.length()).fold(0.0, f64::max);
        let size = POINT_ALLOWANCE * length(probe.b).max(least).max(LEAST_SHARE * nearby);
        let name = format!("the field at {}", model.problem.unit.point(point));
        Ok(AcProbe { b_error: Some(findings.aim(Goal::optional(name, estimate, size))), ..probe })
    }

    pub fn line(&self, line: &ProbeLine, findings: &mut Findings) -> Result<Vec<AcProbe>> {
        let place = |k: usize| line.from.lerp(line.to, k as f64 / (line.points - 1).max(1) as f64);
        let probes: Vec<AcProbe> =
            (0..line.points).map(|k| self.read(place(k))).collect::<Result<_>>()?;
        let peak = probes.iter().map(|probe| length(probe.b)).fold(0.0, f64::max);
        for k in (0..line.points).step_by(line.points.div_ceil(GOALS_PER_LINE)) {
            self.probe(place(k), LEAST_SHARE * peak, findings)?;
        }
        Ok(probes)
    }

    /// The flux through a path is the difference of the flux function between its ends.
    pub fn path(&self, path: &Path, findings: &mut Findings) -> Result<AcPath> {
        let Harmonic { model, field, .. } = self.harmonic;
        let symmetry = model.problem.symmetry;
        let handedness = if symmetry == Symmetry::Axisymmetric { 1.0 } else { -1.0 };
        let start = path.curves.first().map(|curve| (curve.start(), -handedness));
        let end = path.curves.last().map(|curve| (curve.end(), handedness));
        let (mut flux, mut gross, mut load) = (Complex64::ZERO, 0.0, model.space.zero_load());
        for (point, sign) in start.into_iter().chain(end) {
            let (triangle, local) = self.locator.locate(point)?;
            let [re, im] = field.read(triangle, local).map(|reading| reading.flux);
            flux += sign * Complex64::new(re, im);
            gross += re.hypot(im);
            let dual = Sample::of_value(sign * symmetry.sweep(point));
            model.space.add_point_load(triangle, local, dual, &mut load);
        }
        let name = format!("the flux through `{}`", path.name);
        let goal = Goal::new(name, self.harmonic.estimate(&load)?, flux.norm(), gross);
        Ok(AcPath { flux, flux_error: findings.aim(goal) })
    }

    fn read(&self, point: Vec2) -> Result<AcProbe> {
        let (triangle, local) = self.locator.locate(point)?;
        let [re, im] = self.harmonic.field.read(triangle, local);
        let phasors = |re: Vec2, im: Vec2| [Complex64::new(re.x, im.x), Complex64::new(re.y, im.y)];
        Ok(AcProbe {
            point: point.into(),
            b: phasors(re.b, im.b),
            b_error: None,
            h: phasors(re.h, im.h),
            j: Complex64::new(re.current_density, im.current_density),
        })
    }
}

fn length(vector: [Complex64; 2]) -> f64 {
    vector[0].norm().hypot(vector[1].norm())
}
