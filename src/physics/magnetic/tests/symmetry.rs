//! Parts of a device against the whole, and one device drawn in many ways.

use super::devices::{LINEAR, STEEL, c_core, wound};
use super::sketch::Sketch;
use super::{assert_alike, assert_near, force, linkage};
use crate::geometry::{Affine, Vec2};

#[test]
fn unit_place_bearing_and_order_of_statements_change_nothing() {
    let drawn = |sketch| c_core(sketch, 1.0).rectangle("mover", [-32.0, 20.0], [-10.0, 0.0]);
    let solve = |sketch, pivot: Vec2| {
        wound(sketch, STEEL, 100.0, 20.0).with(format!("pivot = {pivot}")).solve()
    };
    let plain = solve(drawn(Sketch::planar()), Vec2::ZERO);
    let in_metres = drawn(Sketch::headed("symmetry = 'planar'\nunit = 'm'\ndepth = 1\n"));
    let far = Vec2::new(4e4, -7e4);
    for (sketch, pivot, turn) in [
        (in_metres.moved(Affine::from_scale(Vec2::splat(1e-3))), Vec2::ZERO, 0.0),
        (drawn(Sketch::planar()).reversed(), Vec2::ZERO, 0.0),
        (drawn(Sketch::planar()).moved(Affine::from_translation(far)), far, 0.0),
        (drawn(Sketch::planar()).moved(Affine::from_angle(0.7)), Vec2::ZERO, 0.7),
    ] {
        let other = solve(sketch, pivot);
        let turned = Vec2::from_angle(turn).rotate(force(&plain, "mover"));
        assert_near(force(&other, "mover"), turned, 1e-3);
        assert_near(other.bodies["mover"].torque, plain.bodies["mover"].torque, 1e-3);
        assert_near(linkage(&other), linkage(&plain), 1e-3);
    }
}

/// A wound bar between two armatures: all of it, its right half, or its upper right quarter.
fn double_relay(parts: u32, outside: &str) -> Sketch {
    let across = |x: f64| [if parts == 1 { -x } else { 0.0 }, x];
    let upward = |y: f64| [if parts == 4 { 0.0 } else { -y }, y];
    let mut sketch = Sketch::planar()
        .rectangle("air", across(40.0), upward(30.0))
        .rectangle("core", across(6.0), upward(15.0))
        .rectangle("mover", across(20.0), [17.0, 22.0])
        .rectangle("main", [7.0, 14.0], upward(12.0));
    let mut boundary = format!("[boundary]\ndefault = '{outside}'\n");
    if parts == 1 {
        sketch = sketch.rectangle("main_back", [-14.0, -7.0], upward(12.0));
    } else {
        sketch = sketch.curve("along", &upward(30.0).map(|y| [0.0, y]));
        boundary += "along = 'flux-parallel'\n";
    }
    if parts == 4 {
        sketch = sketch.curve("across", &[[0.0, 0.0], [40.0, 0.0]]);
        boundary += "across = 'flux-normal'\n";
    } else {
        sketch = sketch.rectangle("core", across(20.0), [-22.0, -17.0]);
    }
    wound(sketch, STEEL, if parts == 4 { 50.0 } else { 100.0 }, 60.0).with(boundary)
}

#[test]
fn half_and_quarter_models_agree_with_the_whole_in_a_box_and_in_the_open() {
    for outside in ["flux-parallel", "open"] {
        let whole = double_relay(1, outside).solve();
        for parts in [2, 4] {
            let part = double_relay(parts, outside).solve();
            let (own, all) = (&part.bodies["mover"], &whole.bodies["mover"]);
            let apart = (2.0 * force(&part, "mover")).distance(all.force.into());
            assert!(apart <= 2.0 * own.force_error + all.force_error, "{outside}: {own:?} {all:?}");
            assert_near(f64::from(parts) * linkage(&part), linkage(&whole), 1e-3);
            assert_near(f64::from(parts) * part.energy.unwrap(), whole.energy.unwrap(), 1e-3);
        }
    }
}

/// Some poles of a motor with four, whose rotor is a ring with magnets on it.
fn motor(poles: u32) -> Sketch {
    let mut sketch = Sketch::planar();
    for pole in 0..poles {
        let (magnet, coil) = if pole % 2 == 0 { ("north", "main") } else { ("south", "main_back") };
        let mut sector = |name, radii, angles: [f64; 2]| {
            let angles = angles.map(|angle| angle + 90.0 * f64::from(pole));
            sketch = sketch.clone().sector(name, [0.0; 2], radii, angles);
        };
        sector("mover", [0.0, 10.0], [0.0, 90.0]);
        sector("air", [10.0, 18.0], [0.0, 90.0]);
        sector(magnet, [10.0, 13.0], [10.0, 70.0]);
        sector(coil, [15.0, 18.0], [40.0, 65.0]);
        sector("core", [18.0, 24.0], [0.0, 90.0]);
    }
    let end = 24.0 * Vec2::from_angle(f64::from(90 * poles).to_radians());
    let tie = if poles == 1 { "antiperiodic" } else { "periodic" };
    let (mut boundary, mut rotor) = ("[boundary]\ndefault = 'flux-parallel'".to_owned(), "'north'");
    if poles < 4 {
        sketch =
            sketch.curve("start", &[[0.0; 2], [24.0, 0.0]]).curve("end", &[[0.0; 2], end.into()]);
        boundary += &format!("\nstart = {{ {tie} = 'end' }}");
    }
    if poles > 1 {
        sketch = sketch.material("south", "base = 'N35'\nangle = 'radial-inward'");
        rotor = "'north', 'south'";
    }
    sketch
        .material("north", "base = 'N35'\nangle = 'radial'")
        .material("core", STEEL)
        .material("mover", STEEL)
        .coil("main", 10.0 * f64::from(poles.div_ceil(2)), 20.0)
        .with(format!("[body.rotor]\nregions = ['mover', {rotor}]\n{boundary}"))
}

#[test]
fn periodic_and_antiperiodic_sectors_agree_with_the_whole_motor() {
    let whole = motor(4).solve();
    for poles in [1, 2] {
        let (part, copies) = (motor(poles).solve(), f64::from(4 / poles));
        assert_near(copies * part.bodies["rotor"].torque, whole.bodies["rotor"].torque, 1e-3);
        assert_near(copies * linkage(&part), linkage(&whole), 1e-3);
        assert_near(copies * part.energy.unwrap(), whole.energy.unwrap(), 1e-3);
    }
}

#[test]
fn a_period_of_a_linear_motor_may_start_anywhere() {
    let period = |start: f64| {
        let span = [start, start + 30.0];
        let sketch = Sketch::planar()
            .rectangle("air", span, [0.0, 20.0])
            .rectangle("core", span, [0.0, 4.0])
            .rectangle("main", [6.0, 10.0], [4.0, 7.0])
            .rectangle("main_back", [18.0, 22.0], [4.0, 7.0])
            .rectangle("mover", [12.0, 24.0], [8.0, 11.0])
            .rectangle("mover", span, [11.0, 15.0])
            .curve("left", &[[span[0], 0.0], [span[0], 20.0]])
            .curve("right", &[[span[1], 0.0], [span[1], 20.0]]);
        let boundary = "[boundary]\ndefault = 'flux-parallel'\nleft = { periodic = 'right' }";
        wound(sketch, LINEAR, 100.0, 5.0).with(boundary).solve()
    };
    let (one, other) = (period(-5.0), period(4.0));
    assert_alike(&one, &other, 1e-3);
    assert!(one.warnings.is_empty(), "{:?}", one.warnings);
}
