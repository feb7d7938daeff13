//! Thin gaps that are not drawn, against the real ones.

use super::devices::{LINEAR, STEEL, relay, toroid, wound};
use super::sketch::Sketch;
use super::{assert_alike, assert_near, force, has_warning, linkage};
use crate::physics::Solution;
use crate::problem::{BodyId, MU_0, Placement};

const PLATING: &str = "[layer.plating]\ncurves = 'face'\nthickness = 0.02";

fn plated(sketch: Sketch, faces: &[[f64; 2]], height: f64) -> Sketch {
    let draw = |sketch: Sketch, face: &[f64; 2]| sketch.curve("face", &face.map(|x| [x, height]));
    faces.iter().fold(sketch, draw).with(PLATING)
}

/// A layer is right to the order of its thickness over its width, which is 0.2 % here.
#[test]
fn a_layer_holds_like_a_drawn_gap_wherever_it_ends() {
    let (poles, armature) = ([[-25.0, -15.0], [15.0, 25.0]], [[-32.0, 28.0]]);
    for (iron, current) in [(LINEAR, 1.0), (STEEL, 3.0)] {
        let real = relay(iron, 0.02, current).solve();
        for faces in [&poles[..], &armature] {
            assert_alike(&plated(relay(iron, 0.0, current), faces, 0.0).solve(), &real, 3e-3);
        }
    }
    let flush = plated(toroid(LINEAR, 0.0, 50.0), &[[-20.0, -10.0], [10.0, 20.0]], 0.0);
    assert_alike(&flush.solve(), &toroid(LINEAR, 0.02, 50.0).solve(), 3e-3);
}

#[test]
fn a_body_can_be_moved_into_contact_with_a_layer_on_either_part() {
    let apart = relay(LINEAR, 1.0, 1.0).with("direction = [0, 1]");
    let real = relay(LINEAR, 0.02, 1.0).solve();
    let on_poles = plated(apart.clone(), &[[-25.0, -15.0], [15.0, 25.0]], 1.0);
    for device in [on_poles, plated(apart, &[[-32.0, 28.0]], 0.0)] {
        let placement = Some(Placement { body: BodyId::new(0), position: 1e-3 });
        let closed = device.solve_with(|options| options.placement = placement);
        assert_near(force(&closed, "mover"), force(&real, "mover"), 3e-3);
        assert_near(linkage(&closed), linkage(&real), 3e-3);
    }
}

/// A plunger of radius 10, with its face at `gap` above a stop. It moves towards that.
fn plunger_over_stop(stop_radius: f64, gap: f64) -> Sketch {
    let sketch = Sketch::axisymmetric()
        .rectangle("core", [0.0, stop_radius], [-20.0, 0.0])
        .rectangle("mover", [0.0, 10.0], [gap, gap + 20.0])
        .rectangle("main", [17.0, 22.0], [-15.0, 15.0]);
    wound(sketch, LINEAR, 100.0, 1.0).with("direction = [0, -1]")
}

fn moved_by(device: &Sketch, millimetres: f64) -> Solution {
    let placement = Some(Placement { body: BodyId::new(0), position: 1e-3 * millimetres });
    device.solve_with(|options| options.placement = placement)
}

/// The bound is the layer's thickness over the plunger's radius.
#[test]
fn flux_does_not_slip_round_a_layer_across_a_far_thinner_gap() {
    for stop_radius in [10.0, 15.0] {
        let device = plunger_over_stop(stop_radius, 1.0)
            .curve("face", &[[0.0, 1.0], [10.0, 1.0]])
            .with("[layer.shim]\ncurves = 'face'\nthickness = 0.2");
        for gap in [0.02, 0.002] {
            let real = plunger_over_stop(stop_radius, 0.2 + gap).solve();
            assert_alike(&moved_by(&device, 1.0 - gap), &real, 0.02);
        }
    }
}

#[test]
fn layers_that_touch_add_their_thicknesses() {
    let device = plunger_over_stop(10.0, 1.0)
        .curve("face", &[[0.0, 1.0], [10.0, 1.0]])
        .curve("seat", &[[0.0, 0.0], [10.0, 0.0]]);
    let real = plunger_over_stop(10.0, 0.1).solve();
    for layers in [
        "[layer.a]\ncurves = 'face'\nthickness = 0.03\n[layer.b]\ncurves = 'seat'\nthickness = 0.07",
        "[layer.both]\ncurves = ['face', 'seat']\nthickness = 0.05",
    ] {
        let closed = moved_by(&device.clone().with(layers), 1.0);
        assert_alike(&closed, &real, 5e-3);
        assert!(!has_warning(&closed, "layer"));
    }
}

#[test]
fn amperes_law_holds_through_gaps_and_layers() {
    let paths = "[path.square]\npoints = [[13, -9], [13, 9], [-13, 9], [-13, -9]]\nclosed = true\n\
         [path.diamond]\npoints = [[15, 0], [0, 15], [-15, 0], [0, -15]]\nclosed = true\n\
         [path.round]\ncurves = 'circle'\n\
         [path.across]\npoints = [[15, -0.01], [15, 0.01]]\n\
         [path.face]\npoints = [[14.9, 0], [15.1, 0]]";
    let layered = plated(toroid(LINEAR, 0.0, 50.0), &[[-20.0, -10.0], [10.0, 20.0]], 0.0);
    let [_, layered] = [toroid(LINEAR, 0.02, 50.0), layered].map(|device| {
        let solution = device.arc("circle", [0.0; 2], 17.0, [0.0, 360.0]).with(paths).solve();
        for path in ["square", "diamond", "round"] {
            assert_near(solution.paths[path].mmf, 50.0, 2e-3);
            assert!(solution.paths[path].flux.abs() < 1e-12);
        }
        solution
    });
    let b = layered.paths["face"].flux / 2e-4;
    assert_near(layered.paths["across"].mmf, b / MU_0 * 2e-5 * 1.001, 2e-3);
}
