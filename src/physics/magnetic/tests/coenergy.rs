//! The slopes of the co-energy are the force and the linkage, whatever lies around the device.

use super::devices::LINEAR;
use super::sketch::Sketch;
use super::{assert_near, force};
use crate::physics::{Characteristic, characteristic};
use crate::problem::{BodyId, CoilId, Placement};

/// A slug over the coil `main`.
fn slug(material: &str) -> Sketch {
    Sketch::planar()
        .rectangle("main", [-12.0, -8.0], [-3.0, 3.0])
        .rectangle("main_back", [8.0, 12.0], [-3.0, 3.0])
        .rectangle("mover", [-4.0, 4.0], [4.0, 16.0])
        .material("mover", material)
        .coil("main", 100.0, 4.0)
        .body("mover")
        .with("direction = [0, 1]")
}

/// In an applied field, within an asymptotic boundary, and beside a wire that has no return.
fn surroundings() -> [Sketch; 3] {
    let boxed = |condition: &str| {
        let sketch = slug(LINEAR).rectangle("air", [-25.0, 25.0], [-25.0, 25.0]);
        sketch.with(format!("[boundary]\ndefault = {condition}"))
    };
    [
        boxed("{ gradient = [-0.02, 0] }"),
        boxed("{ mixed = [3e7, 0] }"),
        slug(LINEAR).disc("wire", [0.0, -10.0], 2.0).coil("wire", 1.0, 500.0),
    ]
}

fn row(device: &Sketch, position: f64, currents: &[f64]) -> Characteristic {
    let placement = Some(Placement { body: BodyId::new(0), position });
    characteristic(&device.problem(), CoilId::new(0), placement, currents, 1e-3).unwrap()
}

#[test]
fn the_coenergy_of_a_map_is_the_integral_of_its_force_and_of_its_linkage() {
    for device in surroundings() {
        let [near, middle, far] = [0.0, 2e-3, 4e-3].map(|x| row(&device, x, &[0.0, 4.0]).points);
        // Simpson's rule for the force. The linkage is linear in the current.
        let work = (near[1].force + 4.0 * middle[1].force + far[1].force) * 4e-3 / 6.0;
        assert_near(far[1].coenergy - near[1].coenergy, work, 1e-2);
        let linked = 4.0 * near[0].flux_linkage.midpoint(near[1].flux_linkage);
        assert_near(near[1].coenergy - near[0].coenergy, linked, 1e-3);
    }
}

#[test]
fn the_change_of_coenergy_confirms_the_force_in_any_surroundings() {
    for device in surroundings() {
        let solution = device.solve_with(|options| options.check_forces = true);
        let checks = solution.bodies["mover"].checks.as_ref().unwrap();
        assert_near(checks.coenergy.unwrap(), force(&solution, "mover"), 1e-3);
    }
}

#[test]
fn a_radial_magnet_is_not_checked_by_bending_the_mesh() {
    let device = slug("base = 'N42'\nangle = 'radial'");
    let solution = device.solve_with(|options| options.check_forces = true);
    assert_eq!(solution.bodies["mover"].checks.as_ref().unwrap().coenergy, None);
}

#[test]
fn a_map_says_that_its_body_is_cut() {
    let cornered = slug(LINEAR)
        .rectangle("air", [-25.0, 25.0], [-25.0, 25.0])
        .rectangle("mover", [20.0, 25.0], [20.0, 25.0])
        .with("[boundary]\ndefault = 'flux-parallel'");
    let warnings = row(&cornered, 0.0, &[1.0]).warnings;
    assert!(format!("{warnings:?}").contains("cuts the body `mover`"), "{warnings:?}");
}
