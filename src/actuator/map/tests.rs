use super::*;
use crate::actuator::analytic::{
    self, GUN, LATCHING, LINEAR, Law, SATURATING, STROKE, even, solenoid,
};
use crate::numeric::largest;
use crate::problem::{Axis, BodyId, CoilId};

const NOISE: f64 = 1e-4;
const WHOLE_STROKE: Axis = Axis::Chosen { from: 0.0, to: STROKE };

/// The worst relative errors in linkage and force at random points. A figure is held to `floor` of
/// its greatest size at that position or current.
fn worst_errors(map: &Map, law: Law, floor: f64) -> [f64; 2] {
    let mut random = fastrand::Rng::with_seed(1);
    let mut between = |axis: &[f64]| {
        let k = random.usize(1..axis.len());
        axis[k - 1] + random.f64() * (axis[k] - axis[k - 1])
    };
    let mut worst = [0.0; 2];
    for _ in 0..3000 {
        let (i, x) = (between(&map.current), between(&map.position));
        let (found, exact) = (map.lookup(i, x).unwrap(), law(i, x));
        let cross = || {
            map.current.iter().map(|&i| law(i, x)).chain(map.position.iter().map(|&x| law(i, x)))
        };
        let linkage =
            exact.flux_linkage.abs().max(floor * largest(cross().map(|p| p.flux_linkage)));
        let force = exact.force.abs().max(floor * largest(cross().map(|p| p.force)));
        worst[0] = largest([worst[0], (found.flux_linkage - exact.flux_linkage) / linkage]);
        worst[1] = largest([worst[1], (found.force - exact.force) / force]);
    }
    worst
}

fn standard() -> Map {
    analytic::map(SATURATING, NOISE, &even(0.0, 20.0, 20), &even(0.0, STROKE, 20))
}

#[test]
fn chosen_grids_hold_between_their_points() {
    for (law, from, floor) in
        [(SATURATING, 0.0, 0.0), (LINEAR, 0.0, 0.0), (LATCHING, -6.0, 0.01), (GUN, 0.0, 0.01)]
    {
        let map = analytic::map(law, NOISE, &Axis::Chosen { from, to: 20.0 }, &WHOLE_STROKE);
        let (errors, size) =
            (worst_errors(&map, law, floor), [map.current.len(), map.position.len()]);
        assert!(map.converged() && largest(errors) < BETWEEN_POINTS, "{errors:?} on {size:?}");
        assert!(size[0] * size[1] < 1500, "{size:?}");
    }
}

#[test]
fn an_even_grid_follows_a_closing_gap() {
    // The last step more than halves the gap.
    let map = analytic::map(LINEAR, NOISE, &even(0.0, 2.0, 2), &even(0.0, STROKE, 20));
    let errors = worst_errors(&map, LINEAR, 0.0);
    assert!(largest(errors) < BETWEEN_POINTS, "{errors:?}");
}

#[test]
fn noise_is_not_amplified_on_a_fine_grid() {
    let map = analytic::map(SATURATING, NOISE, &even(0.0, 20.0, 200), &even(0.0, STROKE, 150));
    let errors = worst_errors(&map, SATURATING, 1e-3);
    assert!(map.surface.is_invertible() && largest(errors) < 10.0 * NOISE, "{errors:?}");
}

#[test]
fn linkage_rises_with_current_on_any_grid() {
    for (currents, positions) in [(1, 1), (2, 2), (3, 20), (20, 2), (20, 4), (5, 5)] {
        let map = analytic::map(
            SATURATING,
            NOISE,
            &even(0.0, 20.0, currents),
            &even(0.0, STROKE, positions),
        );
        for x in (0..=50).map(|j| STROKE * f64::from(j) / 50.0) {
            let linkage: Vec<f64> =
                (0..=400).map(|k| map.surface.at(f64::from(k) / 20.0, x).flux_linkage).collect();
            assert!(linkage.is_sorted_by(|a, b| a < b), "{currents} by {positions}, at {x}");
        }
    }
}

#[test]
fn a_knee_between_points_leaves_the_force_at_the_points_alone() {
    let map = analytic::map(SATURATING, NOISE, &even(0.0, 20.0, 10), &even(0.0, STROKE, 20));
    for &x in &map.position {
        assert!((map.surface.at(10.0, x).force / SATURATING(10.0, x).force - 1.0).abs() < 1e-3);
    }
}

#[test]
fn linkage_and_force_are_slopes_of_one_coenergy() {
    let surface = standard().surface;
    let (di, dx) = (1e-5, 1e-8);
    for (i, x) in [(0.4, 0.0191), (2.6, 0.017), (13.3, 0.002), (22.0, 0.011)] {
        let here = surface.at(i, x);
        let by_i = |f: fn(Local) -> f64| {
            (f(surface.at(i + di, x)) - f(surface.at(i - di, x))) / (2.0 * di)
        };
        let by_x = |f: fn(Local) -> f64| {
            (f(surface.at(i, x + dx)) - f(surface.at(i, x - dx))) / (2.0 * dx)
        };
        for (slope, expected) in [
            (by_i(|p| p.coenergy), here.flux_linkage),
            (by_x(|p| p.coenergy), here.force),
            (by_i(|p| p.flux_linkage), here.incremental_inductance),
            (by_x(|p| p.flux_linkage), here.force_slope),
            (by_i(|p| p.force), here.force_slope),
            (by_x(|p| p.force), here.stiffness),
        ] {
            assert!((slope / expected - 1.0).abs() < 1e-6, "{slope} against {expected}");
        }
    }
}

#[test]
fn lookup_gives_the_stored_values_and_never_extrapolates() {
    let one = |value| Axis::Given(vec![value]);
    let falling = analytic::map(LATCHING, NOISE, &even(5.0, -5.0, 7), &even(STROKE, 0.0, 9));
    for map in [standard(), falling, analytic::map(SATURATING, NOISE, &one(3.0), &one(0.01))] {
        for (j, &x) in map.position.iter().enumerate() {
            for (k, &i) in map.current.iter().enumerate() {
                let found = map.lookup(i, x).unwrap();
                let stored = [Figure::FluxLinkage, Figure::Inductance, Figure::Force]
                    .map(|f| map.table(f)[j][k]);
                assert_eq!([found.flux_linkage, found.inductance, found.force], stored);
            }
        }
    }
    let refusal = |i, x| standard().lookup(i, x).unwrap_err().message().to_owned();
    assert!(refusal(20.01, 0.0).contains("from 0 A to 20 A, found 20.01 A"));
    assert!(refusal(1.0, 0.0196).contains("to 19.5 mm, found 19.6 mm"));
    assert!(refusal(f64::NAN, 0.0).contains("NaN"));
}

#[test]
fn the_thread_count_changes_nothing() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            analytic::map(LINEAR, NOISE, &Axis::Chosen { from: 0.0, to: 9.0 }, &WHOLE_STROKE).csv()
        })
    });
    assert_eq!(one, three);
}

#[test]
fn the_fingerprint_follows_the_physics_alone() {
    let of = |changes: &[(&str, &str)]| {
        fingerprint(&solenoid(changes).unwrap(), CoilId::new(0), Some(BodyId::new(0)))
    };
    let original = of(&[]);
    // Saved maps hold this value, so no release may change it.
    assert_eq!(original, "2f312cee8515c5aa29e10dbd3cd11792");
    for same in [
        ("voltage = 12", "voltage = 24"),
        ("current = 10\nresistance = 1.2", "current = 3\nresistance = 2"),
        ("mass = 0.2", "mass = 1"),
        ("points = 21", "points = 5"),
        ("shell", "pot"),
        ("// Pot", "\n// A pot"),
        ("bh =", "conductivity = 1e6\nbh ="),
        ("{12, 24, 24, 12}", "{24, 12, 12, 24}"),
    ] {
        assert_eq!(of(&[same]), original, "{same:?}");
    }
    for other in [
        ("gap = 20", "gap = 20.001"),
        ("turns = 600", "turns = 601"),
        ("[0, -1]", "[0, 1]"),
        ("\"mm\"", "\"cm\""),
        ("bh = \"reference-steel.csv\"", "mu_r = 1000"),
    ] {
        assert_ne!(of(&[other]), original, "{other:?}");
    }
}

#[test]
fn a_colliding_stroke_is_refused_before_any_solve() {
    for stroke in ["from = 0, to = 25", "from = 25, to = 0"] {
        let problem = solenoid(&[("from = 0, to = \"gap - 0.5\"", stroke)]).unwrap();
        let error = crate::actuator::map(&problem, &|_, _| panic!("it solved")).unwrap_err();
        assert!(error.to_string().contains("the greatest position allowed is 20 mm"), "{error}");
    }
}
