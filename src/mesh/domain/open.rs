//! The curves that close off open space: mirror lines carried on, and the Kelvin circle.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::layout::Layout;
use super::naming::Naming;
use super::patch::Role;
use super::sketch::Sketch;
use crate::diagnostic::Result;
use crate::geometry::{Bounds, Curve, PieceId, Vec2};
use crate::problem::{Condition, Problem, Symmetry};

/// The Kelvin circle's radius over the device's.
const CLEARANCE: f64 = 1.5;
/// How far the circle may grow to take in the gauges.
const MOST_GROWTH: f64 = 3.0;
/// Its radius over the distance of such a gauge.
const GAUGE_CLEARANCE: f64 = 1.1;
/// A strip is cut off this many widths away. The energy beyond is under exp(-8 pi) of the whole.
const STRIP_WIDTHS: f64 = 8.0;
/// Mirror lines at a smaller angle than this are parallel.
const PARALLEL: f64 = 1e-6;

#[derive(Clone, Copy)]
pub struct KelvinCircle {
    pub centre: Vec2,
    pub radius: f64,
}

/// A mirror line, from the point where an open boundary ends on it.
#[derive(Clone, Copy)]
struct Ray {
    origin: Vec2,
    direction: Vec2,
    /// `None` on the axis.
    naming: Option<Naming>,
}

/// The mirror lines that bound open space, and the shape that they leave it.
pub struct Opening {
    rays: Vec<Ray>,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    Plane,
    HalfPlane(Ray),
    /// With its apex.
    Sector(Vec2),
    Strip([Ray; 2]),
}

const AXIS: Ray = Ray { origin: Vec2::ZERO, direction: Vec2::Y, naming: None };

impl Ray {
    /// Goes on from the first or the second end of a closed outer edge.
    fn prolonging(layout: &Layout, id: PieceId, end: usize) -> Result<Self> {
        let piece = &layout.arrangement.pieces[id];
        let is_mirror = !matches!(
            layout.condition(id),
            Some(Condition::Prescribed(_) | Condition::Mixed { .. })
        );
        if !is_mirror || piece.shape.turning() > PARALLEL {
            return Err(layout
.error_at(id, "an open boundary ends on an edge that cannot go on to infinity")
.hint("it may end on the axis, or on a straight flux-parallel, flux-normal or periodic edge"));
        }
        let ends = piece.nodes.map(|node| layout.arrangement.nodes[node]);
        let direction = (ends[end] - ends[1 - end]).normalize();
        Ok(Self { origin: ends[end], direction, naming: layout.namings[id] })
    }

    fn is_periodic(&self, problem: &Problem) -> bool {
        let condition = self.naming.map(|naming| naming.condition(problem));
        matches!(condition, Some(Condition::Periodic { .. }))
    }
}

impl Opening {
    /// Open all round.
    pub fn unbounded(problem: &Problem) -> Self {
        let axisymmetric = problem.symmetry == Symmetry::Axisymmetric;
        Self {
            rays: Vec::new(),
            kind: if axisymmetric { Kind::HalfPlane(AXIS) } else { Kind::Plane },
        }
    }

    /// What lies beyond the open outer edges of a drawn domain, if it has any.
    pub fn beyond(layout: &Layout) -> Result<Option<Self>> {
        let pieces = &layout.arrangement.pieces;
        let is_outer = |id: &PieceId| {
            layout.regions[pieces[*id].left].is_some()
                != layout.regions[pieces[*id].right].is_some()
        };
        let (open, closed): (Vec<PieceId>, Vec<PieceId>) =
            pieces.indices().filter(is_outer).partition(|&id| layout.is_open(id));
        let Some(&first_open) = open.first() else { return Ok(None) };
        let mut open_ends: Vec<_> = open.iter().flat_map(|&id| pieces[id].nodes).collect();
        open_ends.sort_unstable();

        let mut rays = Vec::new();
        for id in closed {
            for (end, node) in pieces[id].nodes.iter().enumerate() {
                if open_ends.binary_search(node).is_ok() {
                    rays.push(Ray::prolonging(layout, id, end)?);
                }
            }
        }
        let kind = Self::classify(layout.problem, &rays, layout.sketch).ok_or_else(|| {
            layout
                .error_at(first_open, "the mirror lines at the ends of an open boundary leave it no open space")
                .hint("they must be one line, two that meet (on the axis, if there is one), or two parallel ones")
        })?;
        Ok(Some(Self { rays, kind }))
    }

    fn classify(problem: &Problem, rays: &[Ray], sketch: &Sketch) -> Option<Kind> {
        let size = sketch.bounds().diagonal();
        let parallel = |a: &Ray, b: &Ray| a.direction.perp_dot(b.direction).abs() < PARALLEL;
        let passes = |line: &Ray, point: Vec2| {
            line.direction.perp_dot(point - line.origin).abs() < PARALLEL * size
        };
        let axisymmetric = problem.symmetry == Symmetry::Axisymmetric;
        let mut lines = Vec::from_iter(axisymmetric.then_some(AXIS));
        for ray in rays {
            if !lines.iter().any(|line| parallel(line, ray) && passes(line, ray.origin)) {
                lines.push(*ray);
            }
        }
        match lines[..] {
            [] => Some(Kind::Plane),
            // Periodic halves of one line are images under a half turn about the point between
            // them.
            [_] if !axisymmetric && rays.iter().all(|ray| ray.is_periodic(problem)) => {
                Some(Kind::Sector(rays.iter().map(|ray| ray.origin).collect::<Bounds>().centre()))
            }
            [line] => Some(Kind::HalfPlane(line)),
            [a, b] if parallel(&a, &b) => Some(Kind::Strip([a, b])),
            [_, a, b] if axisymmetric && parallel(&a, &b) && a.direction.y.abs() < PARALLEL => {
                Some(Kind::Strip([a, b]))
            }
            [a, b, ..] if !parallel(&a, &b) => {
                let along =
                    b.direction.perp_dot(b.origin - a.origin) / b.direction.perp_dot(a.direction);
                let apex = a.origin + along * a.direction;
                lines.iter().all(|line| passes(line, apex)).then_some(Kind::Sector(apex))
            }
            _ => None,
        }
    }

    /// Adds the curves that close the space off. Returns the Kelvin circle, if one of them is that.
    pub fn frame(&self, problem: &Problem, sketch: &mut Sketch) -> Option<KelvinCircle> {
        let bounds = sketch.bounds();
        let centre = match self.kind {
            Kind::Plane => bounds.centre(),
            Kind::HalfPlane(line) => {
                line.origin + (bounds.centre() - line.origin).project_onto(line.direction)
            }
            Kind::Sector(apex) => apex,
            Kind::Strip(sides) => {
                self.frame_strip(problem, sketch, sides, bounds);
                return None;
            }
        };
        let radius = kelvin_radius(problem, sketch, centre);
        for ray in self.rays.iter().filter(|ray| ray.naming.is_some()) {
            // A ray that heads for the apex ends there.
            let inward = matches!(self.kind, Kind::Sector(_))
                && ray.direction.dot(centre - ray.origin) > 0.0;
            let to = if inward { centre } else { centre + radius * ray.direction };
            sketch.add_frame(Curve::Line { from: ray.origin, to }, Role::Frame, ray.naming);
        }
        let rim = if problem.symmetry == Symmetry::Axisymmetric {
            add_axis(sketch, centre.y, radius);
            Curve::circular(centre, radius, -FRAC_PI_2, PI)
        } else {
            let start = self.rays.first().map_or(0.0, |ray| ray.direction.to_angle());
            Curve::circular(centre, radius, start, TAU)
        };
        sketch.add_frame(rim, Role::Rim, None);
        Some(KelvinCircle { centre, radius })
    }

    /// Between parallel mirrors the field settles exponentially, so a long strip is as good as an
    /// endless one. Its ends carry no condition.
    fn frame_strip(
        &self,
        problem: &Problem,
        sketch: &mut Sketch,
        [a, b]: [Ray; 2],
        bounds: Bounds,
    ) {
        let along = a.direction;
        let across = (b.origin - a.origin).reject_from(along);
        let middle = a.origin + (bounds.centre() - a.origin).project_onto(along);
        let reach = bounds.diagonal() + STRIP_WIDTHS * across.length();
        let axisymmetric = problem.symmetry == Symmetry::Axisymmetric;
        for heading in [along, -along] {
            let end = middle + reach * heading;
            let end = if axisymmetric { end.with_x(end.x.max(0.0)) } else { end };
            sketch.add_frame(Curve::Line { from: end, to: end + across }, Role::Frame, None);
            for ray in self.rays.iter().filter(|ray| ray.direction.dot(heading) > 0.0) {
                let to = ray.origin + (end - ray.origin).project_onto(along);
                sketch.add_frame(Curve::Line { from: ray.origin, to }, Role::Frame, ray.naming);
            }
        }
        if axisymmetric && along.x.abs() < PARALLEL {
            add_axis(sketch, middle.y, reach);
        }
    }
}

/// The axis of revolution, as far as `reach` above and below the height `y`.
fn add_axis(sketch: &mut Sketch, y: f64, reach: f64) {
    let [from, to] = [y - reach, y + reach].map(|y| Vec2::new(0.0, y));
    sketch.add_frame(Curve::Line { from, to }, Role::Frame, None);
}

/// Clear of all curves, and round the gauges that are not too far away.
fn kelvin_radius(problem: &Problem, sketch: &Sketch, centre: Vec2) -> f64 {
    let reach = |shape: &Curve| {
        let steps = if shape.is_line() { 1 } else { 16 };
        let points = (0..=steps).map(|k| shape.point(f64::from(k) / f64::from(steps)));
        points.map(|point| point.distance(centre)).fold(0.0, f64::max)
    };
    let least = CLEARANCE * sketch.shapes.iter().map(reach).fold(0.0, f64::max);
    let gauges = &problem.gauges;
    let line_ends = gauges.lines.iter().flat_map(|line| [line.from, line.to]);
    let points = gauges.probes.iter().copied().chain(line_ends);
    let paths = gauges.paths.iter().flat_map(|path| &path.curves).map(reach);
    let wanted = points
        .map(|point| point.distance(centre))
        .chain(paths)
        .map(|distance| GAUGE_CLEARANCE * distance);
    wanted.filter(|&radius| radius <= MOST_GROWTH * least).fold(least, f64::max)
}
