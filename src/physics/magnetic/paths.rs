//! The flux through a path, and the integral of H along it.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;

use super::appraisal::Appraisal;
use super::field::StaticField;
use super::gauges::Gauge;
use super::solution::PathFigures;
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{Sample, Site};
use crate::geometry::{Curve, Vec2};
use crate::mesh::{BARYCENTRIC_GRADIENTS, Exterior, Mesh, TriangleId};
use crate::numeric::gauss;
use crate::physics::adapt::{FLOOR, Goal};
use crate::problem::{Layer, MU_0, Path, Problem, Symmetry};

/// A curve is searched for the triangles that it leaves in so many strides.
const STRIDES: f64 = 32.0;
/// How closely it is found where a curve leaves a triangle, as a share of the curve.
const PRECISION: f64 = 1e-9;
/// A curve is followed this far to one side, over its length, so that one along an edge keeps to
/// one row of triangles.
const ASIDE: f64 = 1e-7;
/// In open space a piece of a path is at most this share of its distance long.
const LONGEST_FAR_PIECE: f64 = 0.5;

pub fn path_figures(gauge: &Gauge, path: &Path, appraisal: &mut Appraisal) -> Result<PathFigures> {
    let (flux, mmf) = (flux(gauge, appraisal.field, path)?, mmf(gauge, appraisal.field, path)?);
    let mut error = |what: &str, sum: &Sum| -> Result<f64> {
        let (name, size) =
            (format!("the {what} of `{}`", path.name), sum.net.abs().max(FLOOR * sum.gross));
        let estimate = appraisal.estimate(&sum.derivative)?;
        Ok(appraisal.aim(Goal::optional(name, estimate, size)))
    };
    Ok(PathFigures {
        flux: flux.net,
        flux_error: error("flux", &flux)?,
        mmf: mmf.net,
        mmf_error: error("mmf", &mmf)?,
    })
}

/// A sum of terms that each depend on the field at one point.
struct Sum<'a> {
    field: &'a StaticField,
    net: f64,
    /// What it would be if no terms cancelled.
    gross: f64,
    /// By the unknowns.
    derivative: Vec<f64>,
}

impl<'a> Sum<'a> {
    fn new(field: &'a StaticField) -> Self {
        Self { field, net: 0.0, gross: 0.0, derivative: field.potential.space.zero_load() }
    }

    /// `slope` is the term's derivative by the potential and its curl.
    fn add(&mut self, term: f64, triangle: TriangleId, local: Vec2, slope: Sample) {
        self.net += term;
        self.gross += term.abs();
        self.field.potential.space.add_point_load(triangle, local, slope, &mut self.derivative);
    }
}

/// By Stokes's theorem, from the potential at the two ends.
fn flux<'a>(gauge: &Gauge, field: &'a StaticField, path: &Path) -> Result<Sum<'a>> {
    let mut flux = Sum::new(field);
    let Some((first, last)) = path.curves.first().zip(path.curves.last()) else { return Ok(flux) };
    let handedness = if field.symmetry() == Symmetry::Axisymmetric { 1.0 } else { -1.0 };
    for (point, sign) in [(first.start(), -handedness), (last.end(), handedness)] {
        let (triangle, local) = gauge.locate(point)?;
        let slope = Sample::of_value(sign * field.symmetry().sweep(point));
        flux.add(sign * field.read(triangle, local).flux, triangle, local, slope);
    }
    Ok(flux)
}

/// The part of a curve that lies in one triangle.
struct Leg<'a> {
    curve: &'a Curve,
    span: Range<f64>,
    triangle: TriangleId,
}

fn mmf<'a>(gauge: &Gauge, field: &'a StaticField, path: &Path) -> Result<Sum<'a>> {
    let pieces: Vec<Curve> =
        path.curves.iter().flat_map(|curve| graded(curve, field.mesh().exterior)).collect();
    let mut legs = Vec::new();
    for piece in &pieces {
        add_legs(gauge, piece, &mut legs)?;
    }
    let (mut mmf, rule) = (Sum::new(field), gauss(field.potential.space.order.degree() + 1));
    let mut behind = legs.last().filter(|_| is_closed(path)).map(|leg| leg.triangle);
    for Leg { curve, span, triangle } in legs {
        for exit in layers_between(field, behind.unwrap_or(triangle), triangle) {
            add_layer_drop(&mut mmf, exit, curve.point(span.start));
        }
        behind = Some(triangle);
        let width = span.end - span.start;
        for &(s, weight) in &rule {
            let t = span.start + s * width;
            let local = local_in(field.mesh(), triangle, curve.point(t));
            let (point, sample) = field.sample(triangle, local);
            let real = field.medium.real_field(triangle, point, sample.vector);
            let step = real.distortion.gradient.inverse() * curve.velocity(t) * (weight * width);
            let slope = Sample::of_vector(real.flux * (real.tangent * step));
            mmf.add(real.h.dot(step), triangle, local, slope);
        }
    }
    Ok(mmf)
}

fn is_closed(path: &Path) -> bool {
    path.curves.first().zip(path.curves.last()).is_some_and(|(first, last)| {
        first.start().distance(last.end()) <= PRECISION * first.velocity(0.0).length()
    })
}

/// A curve that reaches into open space, in pieces that grow with their distance. One triangle of
/// the image reaches to infinity, and no quadrature could follow the field's decay across it.
fn graded(curve: &Curve, exterior: Option<Exterior>) -> Vec<Curve> {
    let (mut pieces, mut pending) = (Vec::new(), vec![curve.clone()]);
    let is_too_long = |piece: &Curve, Exterior { centre, radius, .. }| {
        let (length, nearest) = (piece.length(), piece.distance(centre));
        let leaves = [0.0, 0.5, 1.0].iter().any(|&t| piece.point(t).distance(centre) > radius);
        leaves && length.is_finite() && length > LONGEST_FAR_PIECE * nearest.max(radius)
    };
    while let Some(piece) = pending.pop() {
        if exterior.is_some_and(|exterior| is_too_long(&piece, exterior)) {
            pending.extend([piece.part(0.5, 1.0), piece.part(0.0, 0.5)]);
        } else {
            pieces.push(piece);
        }
    }
    pieces
}

/// Adds those of a curve, in order.
fn add_legs<'a>(gauge: &Gauge, curve: &'a Curve, legs: &mut Vec<Leg<'a>>) -> Result<()> {
    let triangle_at = |t: f64| {
        let (point, aside) = (curve.point(t), ASIDE * curve.velocity(t).perp());
        let found = gauge.find(point + aside).or_else(|| gauge.find(point - aside));
        found.map_or_else(|| gauge.locate(point), Ok).map(|(triangle, _)| triangle)
    };
    let (mut start, mut inside) = (0.0, PRECISION);
    while start < 1.0 {
        let triangle = triangle_at(inside)?;
        let mut outside = inside;
        while outside < 1.0 && triangle_at(outside)? == triangle {
            (inside, outside) = (outside, (outside + 1.0 / STRIDES).min(1.0));
        }
        while outside - inside > PRECISION {
            let middle = inside.midpoint(outside);
            if triangle_at(middle)? == triangle {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        let end = if outside > 1.0 - 10.0 * PRECISION { 1.0 } else { outside };
        legs.push(Leg { curve, span: start..end, triangle });
        (start, inside) = (end, end + 10.0 * PRECISION);
    }
    Ok(())
}

/// The reference point of a triangle that lies at a point of real space.
fn local_in(mesh: &Mesh, triangle: TriangleId, point: Vec2) -> Vec2 {
    let exterior = mesh.exterior.filter(|_| mesh.triangles[triangle].exterior);
    mesh.chart(triangle).invert(exterior.map_or(point, |exterior| exterior.invert(point)))
}

/// The side by which a path leaves a triangle.
#[derive(Clone, Copy)]
struct Exit {
    triangle: TriangleId,
    side: usize,
}

/// The sides with a layer that lie on the shortest way from one triangle to another, which a path
/// through a vertex reaches by way of several.
fn layers_between(field: &StaticField, from: TriangleId, to: TriangleId) -> Vec<Exit> {
    let mesh = field.mesh();
    let (mut seen, mut ways) = (BTreeSet::from([from]), VecDeque::from([(from, Vec::new())]));
    while let Some((triangle, exits)) = ways.pop_front() {
        if triangle == to {
            return exits;
        }
        for (side, edge) in mesh.triangles[triangle].edges.into_iter().enumerate() {
            let (first, Some(second)) = mesh.edges[edge].triangles else { continue };
            let next = if first == triangle { second } else { first };
            if seen.insert(next) {
                let exit = field.medium.is_coated(edge).then_some(Exit { triangle, side });
                ways.push_back((next, exits.iter().copied().chain(exit).collect()));
            }
        }
    }
    Vec::new()
}

/// Adds the drop t B_n / mu0 across a layer that the path crosses at a point.
fn add_layer_drop(mmf: &mut Sum, Exit { triangle, side }: Exit, point: Vec2) {
    let (field, mesh) = (mmf.field, mmf.field.mesh());
    let local = local_in(mesh, triangle, point);
    let thickness = field.medium.coat_thickness(mesh.triangles[triangle].edges[side], point);
    let inward = |site: &Site| site.to_space * BARYCENTRIC_GRADIENTS[side];
    let slope = field.potential.space.at(triangle, local, inward).normalize() * (-thickness / MU_0);
    let drop = slope.dot(field.sample(triangle, local).1.vector);
    mmf.add(drop, triangle, local, Sample::of_vector(slope));
}

/// Tangential H jumps across a layer, and has no bound at its ends.
pub fn paths_along_layers(problem: &Problem) -> impl Iterator<Item = Warning> + '_ {
    let runs_along = |path: &Path, layer: &Layer| {
        let mut shapes = layer.curves.iter().map(|&curve| &problem.drawing.curves[curve].shape);
        layer.thickness > 0.0
            && shapes.any(|shape| path.curves.iter().any(|curve| partly_on(curve, shape)))
    };
    problem.gauges.paths.iter().filter_map(move |path| {
        let layer = problem.layers.iter().find(|layer| runs_along(path, layer))?;
        let message = format!(
            "the path `{}` runs along the layer `{}`, so its integral of H is not that of a real gap",
            path.name, layer.name
        );
        Some(Error::new(message).hint("its flux holds; for the integral, move it into a part").into())
    })
}

/// Whether two close points of a curve lie on another, as they do not where the two only cross.
fn partly_on(curve: &Curve, other: &Curve) -> bool {
    let is_near = |t| other.distance(curve.point(t)) <= ASIDE * curve.velocity(t).length();
    (0..16).map(|k| (f64::from(k) + 0.3) / 16.0).any(|t| is_near(t) && is_near(t + 0.01))
}
