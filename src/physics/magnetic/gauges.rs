//! The field at probes, and its integrals along paths.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;

use super::appraisal::Appraisal;
use super::field::StaticField;
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{Estimate, Sample, Site};
use crate::geometry::{Curve, Vec2};
use crate::mesh::{BARYCENTRIC_GRADIENTS, CORNERS, Locator, TriangleId};
use crate::numeric::gauss;
use crate::physics::adapt::Goal;
use crate::physics::solution::{PathFigures, Probe};
use crate::problem::{MU_0, Path, ProbeLine, Problem, Symmetry};

/// A point's field converges more slowly than an integral, so it is given this many tolerances.
const POINT_ALLOWANCE: f64 = 2.0;
/// The mesh is refined for about so many points of a line.
const GOALS_PER_LINE: usize = 24;

pub struct Gauge<'a> {
    problem: &'a Problem,
    field: &'a StaticField,
    locator: Locator<'a>,
}

type Spot = (TriangleId, Vec2);
/// A triangle, and the side by which a path leaves it.
type Exit = (TriangleId, usize);

impl<'a> Gauge<'a> {
    pub fn new(problem: &'a Problem, field: &'a StaticField) -> Self {
        Self { problem, field, locator: Locator::new(field.mesh()) }
    }

    pub fn probe(
        &self,
        point: Vec2,
        appraisal: &mut Appraisal,
        goals: &mut Vec<Goal>,
    ) -> Result<Probe> {
        let spot = self.locate(point)?;
        let (probe, estimate) = (self.read(point, spot), self.estimate(spot, appraisal)?);
        let b_error = Some(estimate.total);
        // Where the field passes through zero, it is held to a share of that nearby.
        let corners = CORNERS.map(|corner| self.field.read(spot.0, 0.7 * corner + 0.1).b.length());
        let size = Vec2::from(probe.b).length().max(0.1 * corners.into_iter().fold(0.0, f64::max));
        goals.push(Goal::optional(
            format!("the field at {}", self.problem.unit.point(point)),
            estimate,
            POINT_ALLOWANCE * size,
        ));
        Ok(Probe { b_error, ..probe })
    }

    pub fn line(
        &self,
        line: &ProbeLine,
        appraisal: &mut Appraisal,
        goals: &mut Vec<Goal>,
    ) -> Result<Vec<Probe>> {
        let points = (0..line.points)
            .map(|k| line.from.lerp(line.to, k as f64 / (line.points - 1).max(1) as f64));
        let spots: Vec<_> =
            points.map(|point| Ok((point, self.locate(point)?))).collect::<Result<_>>()?;
        let probes: Vec<Probe> =
            spots.iter().map(|&(point, spot)| self.read(point, spot)).collect();
        let peak = probes.iter().map(|probe| Vec2::from(probe.b).length()).fold(0.0, f64::max);
        for (&(_, spot), probe) in
            spots.iter().zip(&probes).step_by(line.points.div_ceil(GOALS_PER_LINE))
        {
            let size = POINT_ALLOWANCE * Vec2::from(probe.b).length().max(0.1 * peak);
            goals.push(Goal::optional(
                format!("the field along `{}`", line.name),
                self.estimate(spot, appraisal)?,
                size,
            ));
        }
        Ok(probes)
    }

    pub fn path(
        &self,
        path: &Path,
        appraisal: &mut Appraisal,
        goals: &mut Vec<Goal>,
    ) -> Result<PathFigures> {
        let space = &self.field.potential.space;
        let (mut flux, mut flux_slope) = (Sum::default(), space.zero_load());
        let (mut mmf, mut mmf_slope) = (Sum::default(), space.zero_load());
        let handedness = if self.problem.symmetry == Symmetry::Axisymmetric { 1.0 } else { -1.0 };
        if let (Some(first), Some(last)) = (path.curves.first(), path.curves.last()) {
            for (point, sign) in [(first.start(), -handedness), (last.end(), handedness)] {
                let (triangle, local) = self.locate(point)?;
                flux.add(sign * self.field.read(triangle, local).flux);
                space.add_point_load(
                    triangle,
                    local,
                    Sample::of_value(sign * self.problem.symmetry.sweep(point)),
                    &mut flux_slope,
                );
            }
        }

        let mut stretches = Vec::new();
        for curve in &path.curves {
            stretches
                .extend(self.crossings(curve)?.into_iter().map(|(id, span)| (curve, id, span)));
        }
        let is_closed = path.curves.first().zip(path.curves.last()).is_some_and(|(first, last)| {
            first.start().distance(last.end()) <= 1e-9 * first.velocity(0.0).length()
        });
        let mut behind = stretches.last().filter(|_| is_closed).map(|&(_, triangle, _)| triangle);
        let rule = gauss(space.order.degree() + 1);
        for (curve, triangle, span) in stretches {
            for exit in self.layers_between(behind.replace(triangle).unwrap_or(triangle), triangle)
            {
                let (local, drop) = self.across_layer(exit, curve.point(span.start));
                mmf.add(drop.dot(self.field.sample(exit.0, local).1.vector));
                space.add_point_load(exit.0, local, Sample::of_vector(drop), &mut mmf_slope);
            }
            for &(s, weight) in &rule {
                let t = span.start + s * (span.end - span.start);
                let (_, local) = self.spot_in(triangle, curve.point(t));
                let (point, sample) = self.field.sample(triangle, local);
                let real = self.field.medium.real_field(triangle, point, sample.vector);
                let step = real.distortion.gradient.inverse()
                    * curve.velocity(t)
                    * (weight * (span.end - span.start));
                mmf.add(real.h.dot(step));
                space.add_point_load(
                    triangle,
                    local,
                    Sample::of_vector(real.flux * (real.tangent * step)),
                    &mut mmf_slope,
                );
            }
        }

        let mut error = |what: &str, sum: &Sum, slope: &[f64]| -> Result<f64> {
            let estimate = appraisal.estimate(slope)?;
            let total = estimate.total;
            goals.push(Goal::optional(
                format!("the {what} of `{}`", path.name),
                estimate,
                sum.net.abs().max(0.03 * sum.gross),
            ));
            Ok(total)
        };
        let (flux_error, mmf_error) =
            (error("flux", &flux, &flux_slope)?, error("mmf", &mmf, &mmf_slope)?);
        Ok(PathFigures { flux: flux.net, flux_error, mmf: mmf.net, mmf_error })
    }

    pub fn locate(&self, point: Vec2) -> Result<Spot> {
        self.locator.locate(point).ok_or_else(|| {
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

    fn spot_in(&self, triangle: TriangleId, point: Vec2) -> Spot {
        let mesh = self.field.mesh();
        let exterior = mesh.exterior.filter(|_| mesh.triangles[triangle].exterior);
        (
            triangle,
            mesh.chart(triangle).invert(exterior.map_or(point, |exterior| exterior.invert(point))),
        )
    }

    fn read(&self, point: Vec2, (triangle, local): Spot) -> Probe {
        let reading = self.field.read(triangle, local);
        Probe { point: point.into(), b: reading.b.into(), b_error: None, h: reading.h.into() }
    }

    fn estimate(&self, (triangle, local): Spot, appraisal: &mut Appraisal) -> Result<Estimate> {
        let space = &self.field.potential.space;
        let flux =
            self.field.medium.distortion(triangle, self.field.read(triangle, local).point).flux();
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

    /// The stretches of a curve's parameter that lie in one triangle each, in order.
    fn crossings(&self, curve: &Curve) -> Result<Vec<(TriangleId, Range<f64>)>> {
        const STRIDES: usize = 32;
        // A hair to one side, so that a path along an edge keeps to one row of triangles.
        let triangle_at = |t: f64| {
            let (point, aside) = (curve.point(t), 1e-7 * curve.velocity(t).perp());
            let found =
                self.locator.locate(point + aside).or_else(|| self.locator.locate(point - aside));
            found.map_or_else(|| self.locate(point), Ok).map(|(triangle, _)| triangle)
        };
        let (mut stretches, mut start, mut inside) = (Vec::new(), 0.0, 1e-9);
        while start < 1.0 {
            let triangle = triangle_at(inside)?;
            let mut outside = inside;
            while outside < 1.0 && triangle_at(outside)? == triangle {
                (inside, outside) = (outside, (outside + 1.0 / STRIDES as f64).min(1.0));
            }
            while outside - inside > 1e-9 {
                let middle = inside.midpoint(outside);
                *if triangle_at(middle)? == triangle { &mut inside } else { &mut outside } = middle;
            }
            let end = if outside > 1.0 - 1e-8 { 1.0 } else { outside };
            stretches.push((triangle, start..end));
            (start, inside) = (end, end + 1e-8);
        }
        Ok(stretches)
    }

    /// The sides with a layer that lie on the shortest way from one triangle to another, which a
    /// path through a vertex reaches by way of several.
    fn layers_between(&self, from: TriangleId, to: TriangleId) -> Vec<Exit> {
        if self.problem.layers.is_empty() {
            return Vec::new();
        }
        let mesh = self.field.mesh();
        let (mut seen, mut ways) = (BTreeSet::from([from]), VecDeque::from([(from, Vec::new())]));
        while let Some((triangle, exits)) = ways.pop_front() {
            if triangle == to {
                return exits;
            }
            for (side, edge) in mesh.triangles[triangle].edges.into_iter().enumerate() {
                let (first, Some(second)) = mesh.edges[edge].triangles else { continue };
                let next = if first == triangle { second } else { first };
                if seen.insert(next) {
                    let exit =
                        (self.field.medium.layer_thickness(edge) > 0.0).then_some((triangle, side));
                    ways.push_back((next, exits.iter().copied().chain(exit).collect()));
                }
            }
        }
        Vec::new()
    }

    /// Where a path leaves a triangle through a layer, and the vector that B is dotted with to give
    /// the drop t B_n / mu0 across it.
    fn across_layer(&self, (triangle, side): Exit, point: Vec2) -> (Vec2, Vec2) {
        let (_, local) = self.spot_in(triangle, point);
        let thickness =
            self.field.medium.layer_thickness(self.field.mesh().triangles[triangle].edges[side]);
        let inward = |site: &Site| site.to_space * BARYCENTRIC_GRADIENTS[side];
        let inward = self.field.potential.space.at(triangle, local, inward).normalize();
        (local, inward * (-thickness / MU_0))
    }
}

/// Tangential H jumps across a layer, and has no bound at its ends.
pub fn paths_along_layers(problem: &Problem) -> impl Iterator<Item = Warning> + '_ {
    let lies_on = |curve: &Curve, layer: &Curve| {
        let is_near = |t| layer.distance(curve.point(t)) <= 1e-7 * curve.velocity(t).length();
        (0..16).map(|k| (f64::from(k) + 0.3) / 16.0).any(|t| is_near(t) && is_near(t + 0.01))
    };
    problem.gauges.paths.iter().filter_map(move |path| {
        let layer = problem.layers.iter().filter(|layer| layer.thickness > 0.0).find(|layer| {
            let mut shapes = layer.curves.iter().map(|&curve| &problem.drawing.curves[curve].shape);
            shapes.any(|shape| path.curves.iter().any(|curve| lies_on(curve, shape)))
        })?;
        let message = format!("the path `{}` runs along the layer `{}`, so its integral of H is not that of a real gap", path.name, layer.name);
        Some(Error::new(message).hint("its flux holds; for the integral, move it into a part").into())
    })
}

/// A sum, and what it would be if no terms cancelled.
#[derive(Default)]
struct Sum {
    net: f64,
    gross: f64,
}

impl Sum {
    fn add(&mut self, term: f64) {
        self.net += term;
        self.gross += term.abs();
    }
}
