//! The force by two more methods, to hold against the weighted stress.

use std::sync::Arc;

use super::energy::Energies;
use super::field::StaticField;
use super::model::Model;
use super::shroud::Shroud;
use super::stress::{Movement, Stress, interpolate, traction};
use crate::diagnostic::Result;
use crate::geometry::Vec2;
use crate::mesh::{CORNERS, Mesh, SIDES};
use crate::numeric::gauss;
use crate::physics::solution::ForceChecks;
use crate::problem::Symmetry;

/// The weight whose contour is taken. It is not 1/2, which the rim of a contact has.
const CONTOUR: f64 = 0.5 + 1e-3;

pub fn force_checks(model: &Model, field: &StaticField, shroud: &Shroud) -> Result<ForceChecks> {
    let axes = match model.problem.symmetry {
        Symmetry::Planar { .. } => [Vec2::X, Vec2::Y],
        Symmetry::Axisymmetric => [Vec2::ZERO, Vec2::Y],
    };
    let axes = axes.map(|axis| Movement::Shift(axis).beside_mirror(shroud).velocity(Vec2::ZERO));
    let along_contour = contour_force(field, shroud);
    let [x, y] = [
        coenergy_slope(model, field, shroud, axes[0])?,
        coenergy_slope(model, field, shroud, axes[1])?,
    ];
    Ok(ForceChecks {
        contour: axes.map(|axis| axis.dot(along_contour)),
        coenergy: x.zip(y).map(Into::into),
    })
}

/// The stress on the surface where the shroud's weight passes `CONTOUR`.
fn contour_force(field: &StaticField, shroud: &Shroud) -> Vec2 {
    let (medium, space) = (&field.medium, &field.potential.space);
    let stress = Stress { medium, shroud, field: &field.potential };
    let (rule, sources) = (gauss(space.order.degree() + 1), field.sources());
    let enclosed = |weight: f64| f64::from(weight > CONTOUR);
    let mut force = Vec2::ZERO;
    for &cell in &shroud.cells {
        let weights = stress.weights(cell);
        for (site, sample) in field.potential.samples(cell) {
            let share = stress.lorentz_share(cell, enclosed(interpolate(weights, site.local)));
            force += sample.vector.perp()
                * (site.weight * share * sources(cell, &site, sample).unwrap_or(0.0));
        }
        let crossed = SIDES.iter().filter(|&&[a, b]| enclosed(weights[a]) != enclosed(weights[b]));
        let ends: Vec<Vec2> = crossed
            .map(|&[a, b]| {
                CORNERS[a].lerp(CORNERS[b], (CONTOUR - weights[a]) / (weights[b] - weights[a]))
            })
            .collect();
        let [from, to] = ends[..] else { continue };
        let uphill = Vec2::new(weights[1] - weights[0], weights[2] - weights[0]);
        for &(s, weight) in &rule {
            let local = from.lerp(to, s);
            let (point, sample) = field.potential.at(cell, local);
            let (real, jacobian) = (
                medium.real_field(cell, point, sample.vector),
                medium.mesh.chart(cell).map(local).1,
            );
            let outward = -(jacobian.inverse().transpose() * uphill).normalize();
            let surface =
                weight * (jacobian * (to - from)).length() * field.symmetry().sweep(point);
            force += traction(
                real.b,
                real.distortion.gradient * outward * (surface * real.distortion.volume),
            );
        }
    }
    for jump in &shroud.jumps {
        for (site, sample) in field.potential.samples(jump.patch) {
            let (b, _, area) = stress.in_gap(jump, &site, sample);
            let step = enclosed(interpolate(jump.within, site.local))
                - enclosed(interpolate(jump.beyond, site.local));
            force += traction(b, area * (site.weight * step));
        }
    }
    force
}

/// The central difference of the co-energy, from two solves with the body moved along `direction`.
///
/// The mesh is bent with the body and not made anew, so that its error stays out of the difference.
fn coenergy_slope(
    model: &Model,
    field: &StaticField,
    shroud: &Shroud,
    direction: Vec2,
) -> Result<Option<f64>> {
    let mesh = field.mesh();
    let in_plain_air = |&cell: &crate::mesh::TriangleId| {
        let region = mesh.triangles[cell].region;
        !field.densities.carries_current(region)
            && model.problem.material_of(region).stretch.is_none()
    };
    let on_mirror = |jump: &super::shroud::Jump| {
        shroud.mirror.is_some()
            && jump.patch.edge(mesh).is_some_and(|edge| mesh.edges[edge].triangles.1.is_none())
    };
    if !shroud.cells.iter().all(in_plain_air)
        || !shroud.jumps.iter().all(on_mirror)
        || field.far_field.is_some()
    {
        return Ok(None);
    }
    if direction == Vec2::ZERO {
        return Ok(Some(0.0));
    }
    let steepest = shroud.cells.iter().flat_map(|&cell| {
        let weights = mesh.triangles[cell].vertices.map(|vertex| shroud.weights[vertex]);
        let uphill = Vec2::new(weights[1] - weights[0], weights[2] - weights[0]);
        field.potential.space.sites(cell).map(move |site| (site.to_space * uphill).length())
    });
    let step = 0.005 / steepest.fold(0.0, f64::max);
    let coenergy = |distance: f64| -> Result<(f64, bool)> {
        let vertices = mesh
            .vertices
            .iter()
            .zip(&shroud.weights)
            .map(|(point, weight)| point + direction * (distance * weight));
        let bent = Arc::new(Mesh { vertices: vertices.collect(), ..mesh.clone() });
        let mut moved = Model::new(model.problem, model.placement, &bent, model.space.order, &[])?;
        let mut there = moved.guess(Some(field));
        let converged = moved.settle(&mut there, 1e-8)?.converged;
        Ok((Energies::of(model.problem, &there).coenergy(), converged))
    };
    let (ahead, behind) = (coenergy(step)?, coenergy(-step)?);
    Ok((ahead.1 && behind.1).then(|| (ahead.0 - behind.0) / (2.0 * step)))
}
