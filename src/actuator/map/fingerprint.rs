//! A digest of all that a map depends on, and of nothing else.
//!
//! Saved maps hold it, so it must not change between releases: a property added later is hashed
//! only where it differs from its default. Numbers are hashed to nine digits, and lists whose order
//! means nothing are sorted.

use num_complex::Complex64;
use sha2::{Digest, Sha256};

use crate::geometry::{Curve, CurveId, Vec2};
use crate::problem::{
    BodyId, BoundaryId, CoilId, Condition, Direction, Extent, Material, Motion, Permeability,
    Problem, RegionId, Symmetry,
};

/// The fingerprint of the map of one coil and one body.
pub fn fingerprint(problem: &Problem, coil: CoilId, body: Option<BodyId>) -> String {
    let symmetry = match problem.symmetry {
        Symmetry::Planar { depth } => numbers("planar", [depth]),
        Symmetry::Axisymmetric => "axisymmetric".into(),
    };
    let coils = problem.coils.iter_enumerated().map(|(id, other)| {
        let windings = other.windings.iter().map(|winding| {
            let kind = if winding.solid { "solid" } else { "stranded" };
            set(&numbers(kind, [winding.turns]), regions(problem, &winding.regions))
        });
        set(
            &if id == coil { "mapped".into() } else { numbers("coil", [other.current.re]) },
            windings,
        )
    });
    let body = body.map(|id| {
        let body = &problem.bodies[id];
        let motion = match body.motion {
            Some(Motion::Slides(direction)) => numbers("slides", direction.to_array()),
            Some(Motion::Rotates) => points("rotates", [body.pivot]),
            None => "fixed".into(),
        };
        set(&motion, regions(problem, &body.regions))
    });
    let layers = problem
        .layers
        .iter()
        .map(|layer| set(&numbers("layer", [layer.thickness]), curves(problem, &layer.curves)));
    let pins = problem
        .point_conditions
        .iter()
        .map(|pin| points("pin", [pin.point]) + &numbers("potential", [pin.potential.re]));
    let extent = match problem.extent {
        Extent::Unbounded => "unbounded".into(),
        Extent::Drawn { default, holes_are_outside, .. } => {
            let kind = if holes_are_outside { "drawn" } else { "filled" };
            set(kind, default.map(|id| boundary(problem, id)))
        }
    };
    // Drawn air counts only where the drawing is the domain.
    let bounded = !matches!(problem.extent, Extent::Unbounded);
    let solids: Vec<RegionId> = problem
        .regions
        .indices()
        .filter(|&id| {
            bounded || !problem.is_air(id) || problem.regions[id].current_density != Complex64::ZERO
        })
        .collect();
    let domain = problem.drawing.surfaces.iter().filter(|_| bounded);
    digest(
        &[
            symmetry,
            extent,
            set("domain", domain.map(|surface| set("outline", curves(problem, &surface.outline)))),
            set("regions", regions(problem, &solids)),
            set("coils", coils),
            set("body", body),
            set("layers", layers),
            set("boundaries", problem.boundaries.indices().map(|id| boundary(problem, id))),
            set("pins", pins),
        ]
        .join("\n"),
    )
}

fn digest(text: &str) -> String {
    Sha256::digest(text)[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The digest of items in any order.
fn set(label: &str, items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    items.sort();
    digest(&format!("{label}{{{}}}", items.join(";")))
}

fn numbers(label: &str, values: impl IntoIterator<Item = f64>) -> String {
    let text = |value: f64| if value.abs() < 1e-14 { "0".into() } else { format!("{value:.8e}") };
    format!("{label}({})", values.into_iter().map(text).collect::<Vec<_>>().join(","))
}

fn points(label: &str, points: impl IntoIterator<Item = Vec2>) -> String {
    numbers(label, points.into_iter().flat_map(|point| point.to_array()))
}

/// Each curve by some points along it, whichever way it runs.
fn curves(problem: &Problem, ids: &[CurveId]) -> Vec<String> {
    let curve = |&id: &CurveId| {
        let shape = &problem.drawing.curves[id].shape;
        let intervals = if matches!(shape, Curve::Line { .. }) { 1 } else { 8 };
        let at = |k| points("", [shape.point(f64::from(k) / f64::from(intervals))]);
        set("curve", (0..=intervals).map(at))
    };
    ids.iter().map(curve).collect()
}

/// Surface by surface, so that it does not matter how they are grouped and named.
fn regions(problem: &Problem, ids: &[RegionId]) -> Vec<String> {
    let mut surfaces = Vec::new();
    for &id in ids {
        let region = &problem.regions[id];
        let sources = numbers("sources", [region.current_density.re, region.between_wires]);
        let filling = material(problem.material_of(id)) + &sources;
        let outlines = region.surfaces.iter().map(|&id| &problem.drawing.surfaces[id].outline);
        surfaces.extend(outlines.map(|outline| set(&filling, curves(problem, outline))));
    }
    surfaces
}

fn material(material: &Material) -> String {
    let mut text = match material.permeability {
        Permeability::Linear { relative: [along, across], angle } => {
            numbers("linear", [along, across, if along == across { 0.0 } else { angle }])
        }
        Permeability::Curve(_) => "curve".into(),
        Permeability::Laminated { fill, angle, .. } => numbers("laminated", [fill, angle]),
        Permeability::InverseSquare { centre, strength } => {
            numbers("inverse square", [centre.x, centre.y, strength])
        }
    };
    if let Some(curve) = material.permeability.curve() {
        // The energy density at a flux density depends on the whole curve below it.
        text += &numbers("energy", (1..=40).map(|k| curve.energy_density(f64::from(k) / 10.0)));
    }
    if let Some(magnet) = &material.magnetisation {
        text += &numbers("coercivity", [magnet.coercivity]);
        text += &match &magnet.direction {
            Direction::Uniform(angle) => numbers("angle", [*angle]),
            Direction::Varying { angle, .. } => {
                let places = [1e-3, 1e-2, 1e-1].into_iter().flat_map(|radius| {
                    [0.3, 1.1, 2.3, 3.7, 5.3].map(|bearing| radius * Vec2::from_angle(bearing))
                });
                numbers("angles", places.map(|place| angle(place)))
            }
        };
    }
    if let Some(stretch) = material.stretch {
        text += &numbers("stretch", [stretch.factor, stretch.normal.x, stretch.normal.y]);
    }
    text
}

fn boundary(problem: &Problem, id: BoundaryId) -> String {
    let boundary = &problem.boundaries[id];
    let condition = match &boundary.condition {
        Condition::FluxParallel => "parallel".into(),
        Condition::FluxNormal => "normal".into(),
        Condition::Open => "open".into(),
        Condition::Prescribed(a) => {
            let kind = if a.polar { "polar" } else { "prescribed" };
            numbers(kind, [a.constant, a.gradient.x, a.gradient.y, a.phase])
        }
        Condition::Mixed { c0, c1 } => numbers("mixed", [c0.re, c1.re]),
        Condition::Periodic { partner, opposite } => {
            set(if *opposite { "antiperiodic" } else { "periodic" }, curves(problem, partner))
        }
    };
    set(&condition, curves(problem, &boundary.curves))
}
