//! Faces and their areas, against closed forms and under random motions.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;

use super::*;
use crate::geometry::Affine;

const SEEDS: u64 = 300;

fn line(x0: f64, y0: f64, x1: f64, y1: f64) -> Curve {
    Curve::Line { from: Vec2::new(x0, y0), to: Vec2::new(x1, y1) }
}

fn rectangle(x0: f64, y0: f64, x1: f64, y1: f64) -> Vec<Curve> {
    vec![line(x0, y0, x1, y0), line(x1, y0, x1, y1), line(x1, y1, x0, y1), line(x0, y1, x0, y0)]
}

fn circle(x: f64, y: f64, radius: f64) -> Vec<Curve> {
    vec![Curve::circular(Vec2::new(x, y), radius, 0.3, TAU)]
}

fn ellipse(x: f64, y: f64, a: f64, b: f64) -> Vec<Curve> {
    let (u, v) = (a * Vec2::X, b * Vec2::Y);
    vec![Curve::Arc { centre: Vec2::new(x, y), u, v, start: 0.0, sweep: TAU }]
}

fn bezier(controls: &[[f64; 2]]) -> Curve {
    Curve::Bezier(controls.iter().map(|&point| point.into()).collect())
}

fn arrange(curves: &[Curve]) -> Arrangement {
    Arrangement::new(curves, Arrangement::tolerance_for(curves)).unwrap()
}

/// A turn, a shift and a scale, with a mirror half the time.
fn similarity(rng: &mut Rng) -> Affine {
    let scale = 10f64.powf(8.0 * rng.f64() - 5.0);
    let stretch = scale * Vec2::new(1.0, if rng.bool() { 1.0 } else { -1.0 });
    let shift = 100.0 * scale * Vec2::new(rng.f64(), rng.f64());
    Affine::from_scale_angle_translation(stretch, TAU * rng.f64(), shift)
}

/// The areas of the bounded faces in rising order, as they were before `map`.
fn areas_under(map: &Affine, curves: &[Curve]) -> Vec<f64> {
    let moved: Vec<Curve> = curves.iter().map(|curve| curve.transformed(map)).collect();
    let arrangement = arrange(&moved);
    for face in arrangement.faces.indices() {
        assert_eq!(arrangement.face_at(arrangement.point_inside(face)), face, "{curves:?}");
    }
    let scale = map.matrix2.determinant().abs();
    let mut areas: Vec<f64> = arrangement.faces.iter().skip(1).map(|f| f.area / scale).collect();
    areas.sort_by(f64::total_cmp);
    areas
}

/// The faces have these areas however the drawing is placed, ordered and directed.
#[track_caller]
fn assert_areas(shapes: &[Vec<Curve>], expected: &[f64]) {
    let mut rng = Rng::with_seed(1);
    let mut curves = shapes.concat();
    let mut expected = expected.to_vec();
    expected.sort_by(f64::total_cmp);
    let mut map = Affine::IDENTITY;
    for _ in 0..20 {
        let areas = areas_under(&map, &curves);
        let agree = areas.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-9 * (1.0 + b));
        assert!(agree && areas.len() == expected.len(), "{areas:?} is not {expected:?}");
        map = similarity(&mut rng);
        rng.shuffle(&mut curves);
        curves[0] = curves[0].reversed();
    }
}

#[test]
fn rectangles_that_cross_abut_and_coincide() {
    let square = rectangle(0.0, 0.0, 2.0, 2.0);
    assert_areas(&[square.clone(), rectangle(1.0, 1.0, 3.0, 4.0)], &[1.0, 3.0, 5.0]);
    assert_areas(&[square.clone(), rectangle(2.0, 0.5, 3.0, 1.5)], &[1.0, 4.0]);
    assert_areas(&[square.clone(), rectangle(1.0, 0.0, 5.0, 2.0)], &[2.0, 2.0, 6.0]);
    assert_areas(&[square.clone(), square], &[4.0]);
}

#[test]
fn a_micrometre_gap_in_a_hundred_millimetres_stays_open() {
    let halves = [rectangle(0.0, 0.0, 50.0, 1.0), rectangle(50.001, 0.0, 100.0, 1.0)];
    assert_areas(&[halves.concat(), vec![line(0.0, 0.0, 100.0, 0.0)]], &[50.0, 49.999]);
    let inner = PI * 49.999 * 49.999;
    assert_areas(
        &[circle(0.0, 0.0, 50.0), circle(0.0, 0.0, 49.999)],
        &[inner, 2500.0 * PI - inner],
    );
}

#[test]
fn tangent_curves_meet_once() {
    let corner = 1.0 - PI / 4.0;
    let square = rectangle(-1.0, -1.0, 1.0, 1.0);
    assert_areas(&[square, circle(0.0, 0.0, 1.0)], &[corner, corner, corner, corner, PI]);
    let nested = [circle(0.0, 1.0, 1.0), circle(0.0, 2.0, 2.0), circle(0.0, -1.0, 1.0)];
    assert_areas(&[nested.concat(), vec![line(-3.0, 0.0, 3.0, 0.0)]], &[PI, PI, 3.0 * PI]);
    assert_areas(&[ellipse(0.0, 0.0, 2.0, 1.0), circle(0.0, 0.0, 1.0)], &[PI / 2.0, PI / 2.0, PI]);
    // The circle of curvature at the ellipse's tip: even the curvatures agree.
    assert_areas(&[ellipse(0.0, 0.0, 2.0, 1.0), circle(1.5, 0.0, 0.5)], &[0.25 * PI, 1.75 * PI]);
}

#[test]
fn curves_that_lie_on_longer_ones_merge() {
    let arc = Curve::circular(Vec2::ZERO, 1.0, 0.0, PI / 2.0);
    let sector = vec![arc, line(0.0, 1.0, 0.0, 0.0), line(0.0, 0.0, 1.0, 0.0)];
    assert_areas(&[circle(0.0, 0.0, 1.0), sector], &[0.25 * PI, 0.75 * PI]);
    // Archimedes: a parabolic segment is two thirds of its box.
    let parabola = bezier(&[[-1.0, 0.0], [0.0, 2.0], [1.0, 0.0]]);
    let curves = vec![parabola.part(0.2, 0.7), parabola, line(-2.0, 0.0, 2.0, 0.0)];
    assert_areas(&[curves], &[4.0 / 3.0]);
}

#[test]
fn a_spline_may_cross_itself() {
    // x = t^2 - 1, y = t^3 - t for t from -2 to 2, whose loop has the area 8 / 15.
    let nodal =
        bezier(&[[3.0, -6.0], [-7.0 / 3.0, 26.0 / 3.0], [-7.0 / 3.0, -26.0 / 3.0], [3.0, 6.0]]);
    assert_areas(&[vec![nodal]], &[8.0 / 15.0]);
}

#[test]
fn a_spline_may_have_a_cusp() {
    // x = t^2, y = t^3 for t from -1 to 1, which encloses 4 / 5 up to x = 1.
    let cusp = bezier(&[[1.0, -1.0], [-1.0 / 3.0, 1.0], [-1.0 / 3.0, -1.0], [1.0, 1.0]]);
    assert_areas(&[vec![cusp, line(1.0, 1.0, 1.0, -1.0)]], &[0.8]);
}

#[test]
fn a_straight_spline_may_double_back() {
    let overshoots = bezier(&[[0.0, 0.0], [5.0, 0.0], [3.0, 0.0], [2.0, 0.0]]);
    let returns = bezier(&[[2.0, 2.0], [2.5, 3.0], [2.0, 2.0], [2.0, 2.0]]);
    let mut square = rectangle(0.0, 0.0, 2.0, 2.0);
    square[0] = overshoots;
    assert_areas(&[square, vec![returns]], &[4.0]);
}

#[test]
fn islands_and_loose_curves_belong_to_the_face_around_them() {
    let loose = vec![line(1.0, 8.0, 2.0, 9.0), line(0.0, 5.0, 1.0, 5.0), line(9.0, 9.0, 9.0, 9.0)];
    let shapes = [
        rectangle(0.0, 0.0, 10.0, 10.0),
        circle(5.0, 5.0, 3.0),
        rectangle(4.0, 4.0, 6.0, 6.0),
        loose,
    ];
    assert_areas(&shapes, &[4.0, 9.0 * PI - 4.0, 100.0 - 9.0 * PI]);
    assert_eq!(arrange(&[]).faces.len(), 1);
}

#[test]
fn coverage_is_even_odd_and_names_an_open_outline() {
    let curves = [rectangle(0.0, 0.0, 4.0, 4.0), circle(2.0, 2.0, 1.0)].concat();
    let arrangement = arrange(&curves);
    let coverage = arrangement.coverage(&[vec![0, 1, 2, 3, 4], vec![4], vec![3, 1, 0, 2]]).unwrap();
    assert_eq!(coverage[arrangement.face_at(Vec2::splat(2.0))], [1, 2]);
    assert_eq!(coverage[arrangement.face_at(Vec2::splat(0.5))], [0, 2]);
    assert!(coverage[Arrangement::OUTSIDE].is_empty());
    assert_eq!(arrangement.coverage(&[vec![4], vec![0, 1, 2]]), Err(1));
}

#[test]
fn a_coordinate_that_is_huge_or_no_number_is_refused() {
    assert!(Arrangement::new(&[line(-1e200, 0.0, 1e200, 0.0)], 1e-8).is_err());
    assert!(Arrangement::new(&[line(0.0, 0.0, f64::NAN, 1.0)], 1e-8).is_err());
}

/// A closed shape and its area. Whole coordinates make for many tangencies and overlaps.
fn random_shape(rng: &mut Rng, jitter: f64) -> (Vec<Curve>, f64) {
    let [x, y, a, b] = [0, 0, 1, 1].map(|least| f64::from(rng.u8(least..4)) + jitter * rng.f64());
    match rng.u8(0..5) {
        0 => (rectangle(x, y, x + a, y + b), a * b),
        1 => (circle(x, y, a), PI * a * a),
        2 => (ellipse(x, y, a, b), PI * a * b),
        3 => (
            vec![line(x, y, x + a, y), line(x + a, y, x, y + b), line(x, y + b, x, y)],
            a * b / 2.0,
        ),
        _ => {
            let parabola = bezier(&[[x - a, y], [x, y + 2.0 * b], [x + a, y]]);
            (vec![parabola, line(x - a, y, x + a, y)], 4.0 * a * b / 3.0)
        }
    }
}

#[test]
fn the_faces_under_each_random_shape_add_up_to_its_area() {
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        // Flaws about as large as the tolerance are the hardest.
        let jitter = [0.0, 1.0, 1e-8, 1e-7, 1e-6, 1e-4][seed as usize % 6];
        let map = similarity(&mut rng);
        let (mut curves, mut outlines, mut areas) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..6 {
            let (shape, area) = random_shape(&mut rng, jitter);
            outlines.push((curves.len()..curves.len() + shape.len()).collect());
            curves.extend(shape.iter().map(|curve| curve.transformed(&map)));
            areas.push(area);
        }
        let arrangement = Arrangement::new(&curves, Arrangement::tolerance_for(&curves))
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let coverage = arrangement.coverage(&outlines).unwrap();
        for (k, area) in areas.into_iter().enumerate() {
            let under =
                arrangement.faces.iter().zip(&coverage).filter(|(_, over)| over.contains(&k));
            let sum: f64 = under.map(|(face, _)| face.area / map.matrix2.determinant().abs()).sum();
            // A border may move by the tolerance, which is 1e-7 here, and is up to 20 long.
            let allowed = if jitter == 0.0 || jitter == 1.0 { 1e-9 } else { 2e-5 };
            assert!((sum - area).abs() < allowed, "seed {seed}: {sum} is not {area}");
        }
        let Arrangement { nodes, pieces, faces, .. } = &arrangement;
        let islands = faces.iter().map(|face| face.cycles.len()).sum::<usize>() + 1 - faces.len();
        assert_eq!(nodes.len() + faces.len(), pieces.len() + 1 + islands, "seed {seed}");
    }
}

#[test]
fn random_drawings_keep_their_faces_when_moved() {
    for seed in 0..SEEDS / 3 {
        let mut rng = Rng::with_seed(seed);
        let curves: Vec<Curve> = (0..5).flat_map(|_| random_shape(&mut rng, 0.0).0).collect();
        let [before, after] =
            [Affine::IDENTITY, similarity(&mut rng)].map(|map| areas_under(&map, &curves));
        assert_eq!(before.len(), after.len(), "seed {seed}");
        assert!(before.iter().zip(after).all(|(a, b)| (a - b).abs() < 1e-9), "seed {seed}");
    }
}

#[test]
fn too_many_nested_curves_are_refused_before_they_are_compared() {
    let nested = (0..2000).map(f64::from).flat_map(|k| circle(1e-5 * k, 0.0, 10.0 + 1e-4 * k));
    let error = Arrangement::new(&nested.collect::<Vec<_>>(), 1e-7).unwrap_err();
    assert!(error.message().contains("pairs of curves"), "{error}");
    assert!((9.9..10.3).contains(&Vec2::from(error.location().unwrap()).length()));
}
