//! The force by two more methods, to hold against the weighted stress.

use std::sync::Arc;

use super::coenergy::system_coenergy;
use super::energy::Energies;
use super::field::StaticField;
use super::model::Model;
use super::shroud::{Jump, Shroud};
use super::stress::{Gap, Movement, Stress, interpolate, slope, traction};
use crate::diagnostic::Result;
use crate::geometry::Vec2;
use crate::mesh::{CORNERS, Mesh, SIDES, TriangleId};
use crate::numeric::gauss;
use crate::physics::solution::ForceChecks;
use crate::problem::{Direction, Problem, RegionId, Symmetry};

/// The weight whose contour is taken. It is not 1/2, which the rim of a contact has.
const CONTOUR: f64 = 0.5 + 1e-3;
/// The body is moved so far that the air is strained by this much at most.
const STRAIN: f64 = 0.005;
/// Newton's tolerance, for two co-energies that are to be subtracted.
const CLOSE_TOLERANCE: f64 = 1e-8;

pub fn force_checks(model: &Model, field: &StaticField, shroud: &Shroud) -> Result<ForceChecks> {
    let axes = match model.problem.symmetry {
        Symmetry::Planar { .. } => [Vec2::X, Vec2::Y],
        Symmetry::Axisymmetric => [Vec2::ZERO, Vec2::Y],
    };
    let axes = axes.map(|axis| Movement::Shift(axis).beside_mirror(shroud).velocity(Vec2::ZERO));
    let mut coenergy = None;
    if moves_with_mesh(model.problem, field, shroud) {
        let [x, y] = axes.map(|axis| coenergy_slope(model, field, shroud, axis));
        coenergy = x?.zip(y?).map(Into::into);
    }
    let along_contour = contour_force(field, shroud);
    Ok(ForceChecks { contour: axes.map(|axis| axis.dot(along_contour)), coenergy })
}

/// The stress on the surface where the shroud's weight passes `CONTOUR`.
fn contour_force(field: &StaticField, shroud: &Shroud) -> Vec2 {
    let (stress, sources) = (field.stress(shroud), field.sources());
    let rule = gauss(field.potential.space.order.degree() + 1);
    let mut force = Vec2::ZERO;
    for &cell in &shroud.cells {
        let weights = stress.weights(cell);
        for (site, sample) in field.potential.samples(cell) {
            let share = stress.lorentz_share(cell, enclosed(interpolate(weights, site.local)));
            let density = sources(cell, &site, sample).unwrap_or(0.0);
            force += sample.vector.perp() * (site.weight * share * density);
        }
        force += force_within(&stress, cell, &rule);
    }
    for jump in &shroud.jumps {
        for (site, sample) in field.potential.samples(jump.patch) {
            let Gap { b, area, .. } = stress.in_gap(jump, &site, sample);
            let step = enclosed(interpolate(jump.within, site.local))
                - enclosed(interpolate(jump.beyond, site.local));
            force += traction(b, area * (site.weight * step));
        }
    }
    force
}

/// 1 inside the contour, and 0 outside.
fn enclosed(weight: f64) -> f64 {
    f64::from(weight > CONTOUR)
}

/// The stress on the piece of the contour that runs through a cell.
fn force_within(stress: &Stress, cell: TriangleId, rule: &[(f64, f64)]) -> Vec2 {
    let weights = stress.weights(cell);
    let crossed = SIDES.iter().filter(|&&[a, b]| enclosed(weights[a]) != enclosed(weights[b]));
    let mut ends = crossed.map(|&[a, b]| {
        CORNERS[a].lerp(CORNERS[b], (CONTOUR - weights[a]) / (weights[b] - weights[a]))
    });
    let (Some(from), Some(to)) = (ends.next(), ends.next()) else { return Vec2::ZERO };
    let symmetry = stress.field.space.formulation.symmetry;
    let mut force = Vec2::ZERO;
    for &(s, weight) in rule {
        let local = from.lerp(to, s);
        let (point, sample) = stress.field.at(cell, local);
        let real = stress.medium.real_field(cell, point, sample.vector);
        let jacobian = stress.medium.mesh.chart(cell).map(local).1;
        let outward = -(jacobian.inverse().transpose() * slope(weights)).normalize();
        let surface = weight * (jacobian * (to - from)).length() * symmetry.sweep(point);
        force += traction(
            real.b,
            real.distortion.gradient * outward * (surface * real.distortion.volume),
        );
    }
    force
}

/// Whether bending the mesh moves the body, and changes nothing else.
fn moves_with_mesh(problem: &Problem, field: &StaticField, shroud: &Shroud) -> bool {
    let mesh = field.mesh();
    let is_plain_air = |&cell: &TriangleId| {
        let region = mesh.triangles[cell].region;
        !field.densities.carries_current(region) && problem.material_of(region).stretch.is_none()
    };
    let is_on_mirror = |jump: &Jump| {
        shroud.mirror.is_some()
            && jump.patch.edge(mesh).is_some_and(|edge| mesh.edges[edge].triangles.1.is_none())
    };
    // A direction that is a function of place would stay behind.
    let varies = |&region: &RegionId| {
        let magnetisation = problem.material_of(region).magnetisation.as_ref();
        magnetisation.is_some_and(|magnet| matches!(magnet.direction, Direction::Varying { .. }))
    };
    !shroud.cells.is_empty()
        && shroud.cells.iter().all(is_plain_air)
        && shroud.jumps.iter().all(is_on_mirror)
        && !problem.bodies[shroud.body].regions.iter().any(varies)
}

/// The central difference of the co-energy, from two solves with the body moved along `direction`.
/// `None` if one does not converge.
///
/// The mesh is bent with the body and not made anew, so that its error stays out of the difference.
fn coenergy_slope(
    model: &Model,
    field: &StaticField,
    shroud: &Shroud,
    direction: Vec2,
) -> Result<Option<f64>> {
    if direction == Vec2::ZERO {
        return Ok(Some(0.0));
    }
    let (mesh, stress) = (field.mesh(), field.stress(shroud));
    let steepness = shroud.cells.iter().flat_map(|&cell| {
        let slope = slope(stress.weights(cell));
        model.space.sites(cell).map(move |site| (site.to_space * slope).length())
    });
    let step = STRAIN / steepness.fold(0.0, f64::max);
    let coenergy = |distance: f64| -> Result<Option<f64>> {
        let vertices = mesh.vertices.iter().zip(&shroud.weights);
        let vertices = vertices.map(|(point, weight)| point + direction * (distance * weight));
        let bent = Arc::new(Mesh { vertices: vertices.collect(), ..mesh.clone() });
        let mut moved = Model::new(model.problem, model.placement, &bent, model.space.order, &[])?;
        let mut there = moved.guess(Some(field));
        let converged = moved.settle(&mut there, CLOSE_TOLERANCE)?.converged;
        Ok(converged.then(|| system_coenergy(&moved, &there, &Energies::of(model.problem, &there))))
    };
    Ok(coenergy(step)?.zip(coenergy(-step)?).map(|(ahead, behind)| (ahead - behind) / (2.0 * step)))
}
