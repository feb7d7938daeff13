//! Open space: the curves that close it off, and the Kelvin image of what lies beyond them.

use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::layout::Layout;
use super::sketch::{Naming, Role, Sketch};
use super::{Domain, Link, Wall};
use crate::diagnostic::Result;
use crate::geometry::{Bounds, Curve, PieceId, Vec2};
use crate::mesh::{Exterior, SeamId, VertexId};
use crate::problem::{Condition, Problem, Symmetry};

/// The Kelvin circle's radius over the device's.
const CLEARANCE: f64 = 1.5;
/// How far the circle may grow to take in the gauges.
const MOST_GROWTH: f64 = 3.0;
/// A strip is cut off this many widths away. The energy beyond is under exp(-8 pi) of the whole.
const STRIP_WIDTHS: f64 = 8.0;
/// Mirror lines at a smaller angle than this are parallel.
const PARALLEL: f64 = 1e-6;

/// A mirror line, from the point where an open boundary ends on it.
#[derive(Clone, Copy)]
pub struct Ray {
    origin: Vec2,
    direction: Vec2,
    /// `None` on the axis.
    naming: Option<Naming>,
}

/// The lines that bound open space, and the point on all of them, if they have one.
pub struct Opening {
    rays: Vec<Ray>,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    Plane,
    HalfPlane(Ray),
    Sector(Vec2),
    Strip([Ray; 2]),
}

const AXIS: Ray = Ray { origin: Vec2::ZERO, direction: Vec2::Y, naming: None };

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
            let ends = pieces[id].nodes.map(|node| layout.arrangement.nodes[node]);
            for end in (0..2).filter(|&end| open_ends.binary_search(&pieces[id].nodes[end]).is_ok())
            {
                if matches!(
                    layout.condition(id),
                    Some(Condition::Prescribed(_) | Condition::Mixed { .. })
                ) || pieces[id].shape.turning() > PARALLEL
                {
                    return Err(layout
                        .error_at(id, "an open boundary ends on an edge that cannot go on to infinity")
                        .hint("it may end on the axis, or on a straight flux-parallel, flux-normal or periodic edge"));
                }
                let direction = (ends[end] - ends[1 - end]).normalize();
                rays.push(Ray { origin: ends[end], direction, naming: layout.namings[id] });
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
        let size = bounds(sketch).diagonal();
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
            // Periodic halves of one line are images under a half turn about the point between them.
            [_] if !axisymmetric && rays.iter().all(|ray| is_periodic(problem, ray)) => {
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
    pub fn frame(&self, problem: &Problem, sketch: &mut Sketch) -> Option<(Vec2, f64)> {
        let bounds = bounds(sketch);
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
            let [from, to] = [-radius, radius].map(|y| Vec2::new(0.0, centre.y + y));
            sketch.add_frame(Curve::Line { from, to }, Role::Frame, None);
            Curve::circular(centre, radius, -FRAC_PI_2, PI)
        } else {
            Curve::circular(
                centre,
                radius,
                self.rays.first().map_or(0.0, |ray| ray.direction.to_angle()),
                TAU,
            )
        };
        sketch.add_frame(rim, Role::Rim, None);
        Some((centre, radius))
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
            let [from, to] = [-reach, reach].map(|y| Vec2::new(0.0, middle.y + y));
            sketch.add_frame(Curve::Line { from, to }, Role::Frame, None);
        }
    }
}

fn is_periodic(problem: &Problem, ray: &Ray) -> bool {
    ray.naming.is_some_and(|naming| {
        matches!(problem.boundaries[naming.boundary].condition, Condition::Periodic { .. })
    })
}

fn bounds(sketch: &Sketch) -> Bounds {
    sketch.shapes.iter().map(Curve::bounds).fold(Bounds::EMPTY, Bounds::union)
}

fn kelvin_radius(problem: &Problem, sketch: &Sketch, centre: Vec2) -> f64 {
    let reach = |shape: &Curve| {
        let steps = if matches!(shape, Curve::Line { .. }) { 1 } else { 16 };
        let points = (0..=steps).map(|k| shape.point(f64::from(k) / f64::from(steps)));
        points.map(|point| point.distance(centre)).fold(0.0, f64::max)
    };
    let least = CLEARANCE * sketch.shapes.iter().map(reach).fold(0.0, f64::max);
    let gauges = &problem.gauges;
    let points = gauges
        .probes
        .iter()
        .copied()
        .chain(gauges.lines.iter().flat_map(|line| [line.from, line.to]));
    let paths = gauges.paths.iter().flat_map(|path| &path.curves).map(reach);
    let wanted =
        points.map(|point| point.distance(centre)).chain(paths).map(|distance| 1.1 * distance);
    wanted.filter(|&radius| radius <= MOST_GROWTH * least).fold(least, f64::max)
}

impl Domain {
    /// Adds the image of the exterior: a copy of the `rim` walls, which have the domain on their
    /// left, and of each mirror line from the rim to the centre.
    pub(super) fn add_image(&mut self, centre: Vec2, radius: f64, rim: &[SeamId]) {
        let infinity = self.nodes.push(centre);
        self.exterior = Some(Exterior { centre, radius, infinity });
        // Each end of the rim, and whether the rim starts there.
        let mut ends: BTreeMap<VertexId, bool> = BTreeMap::new();
        for &id in rim {
            let image = self.walls.push(Wall { exterior: true, ..self.walls[id].clone() });
            self.link(id, image, Link::Kelvin);
            for (node, starts) in self.walls[id].ends.into_iter().zip([true, false]) {
                if ends.insert(node, starts).is_some() {
                    ends.remove(&node);
                }
            }
        }
        let mut images = BTreeMap::new();
        let mirrors = self.walls.iter_enumerated().filter(|(_, wall)| !wall.on_rim);
        let mirror_ends =
            mirrors.flat_map(|(id, wall)| [0, 1].map(|end| (id, end, wall.ends[end])));
        let mirror_ends: Vec<_> =
            mirror_ends.filter(|(.., node)| ends.contains_key(node)).collect();
        for (id, end, node) in mirror_ends {
            let (mirror, starts) = (self.walls[id].clone(), ends[&node]);
            let air = Some(Problem::SURROUNDINGS);
            let image = self.walls.push(Wall {
                shape: Curve::Line { from: self.nodes[node], to: centre },
                ends: [node, infinity],
                sides: if starts { [None, air] } else { [air, None] },
                exterior: true,
                twin: None,
                ..mirror
            });
            images.insert((id, end), image);
            if let Some((twin, link)) = mirror.twin
                && let Some(&twin_image) = images.get(&(twin, end))
            {
                self.link(image, twin_image, link);
            }
        }
    }
}
