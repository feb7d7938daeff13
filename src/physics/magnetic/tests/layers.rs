//! Thin gaps that are not drawn, against the real ones.

use super::devices::{LINEAR, STEEL, relay, toroid};
use super::sketch::Sketch;
use super::{assert_alike, assert_near, force, linkage};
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
