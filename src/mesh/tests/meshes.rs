//! The mesher: shapes, sizes, refinement and location.

use super::*;

#[test]
fn the_solenoid_starts_small_with_exact_areas() {
    let (problem, body) = solenoid();
    for position in [0.0, 15.0, 19.5, 19.999, 20.0] {
        let mesh = checked(
            &mesher(&problem, Some(Placement { body, position }), Sizing::Adaptive).unwrap(),
        );
        assert!(mesh.triangles.len() < 800, "{} triangles", mesh.triangles.len());
        for (region, area) in [(1, 836.0), (2, 720.0), (3, 800.0)] {
            assert_close(area_of(&mesh, RegionId::new(region)), area, 1e-12);
        }
        let half_disc = 0.5 * PI * mesh.exterior.unwrap().radius.powi(2);
        assert_close(area_where(&mesh, |triangle| triangle.exterior), half_disc, 1e-9);
        assert_close(area_where(&mesh, |triangle| !triangle.exterior), half_disc, 1e-9);
        refined_mesh(&problem, Some(Placement { body, position }), 1);
    }
}

/// An outline and its area.
type Part = (Vec<Curve>, f64);

/// Parts that are hard to mesh between.
fn awkward_pairs() -> Vec<(&'static str, [Part; 2])> {
    let slab = || (rectangle([-50.0, -20.0], [50.0, 0.0]), 2000.0);
    let round = |centre, radius: f64| (disc(centre, radius), PI * radius * radius);
    let ring = |inner: f64| {
        let circles = [inner, 50.0].map(|radius| Curve::circular(Vec2::ZERO, radius, radius, TAU));
        (circles.to_vec(), PI * (2500.0 - inner * inner))
    };
    let rise = 40.0 * 1f64.to_radians().tan();
    let drop = Curve::Bezier(
        [[0.0, 0.0], [0.0, 0.0], [30.0, 30.0], [-30.0, 30.0], [0.0, 0.0]].map(Vec2::from).to_vec(),
    );
    vec![
        ("wedge", [slab(), (polygon(&[[0.0, 0.0], [40.0, rise], [0.0, 9.0]]), 180.0)]),
        ("needle", [slab(), (sector(40.0, 1f64.to_radians()), 800.0 * 1f64.to_radians())]),
        ("point", [slab(), (polygon(&[[3.0, 0.0], [13.0, 10.0], [-7.0, 10.0]]), 100.0)]),
        ("gap", [slab(), (rectangle([-47.0, 1e-3], [53.0, 10.001]), 1000.0)]),
        ("disc on slab", [slab(), round([7.0, 10.0], 10.0)]),
        ("disc over slab", [slab(), round([7.0, 10.001], 10.0)]),
        ("disc on disc", [round([0.0, 0.0], 30.0), round([24.0, 32.0], 10.0)]),
        ("disc in bore", [ring(30.0), round([0.0, 0.5], 29.5)]),
        ("rotor", [ring(30.0), round([0.0, 0.0], 29.8)]),
        ("tight rotor", [ring(30.0), round([0.0, 0.0], 29.999)]),
        ("drop", [slab(), (vec![drop.clone()], drop.swept_area())]),
    ]
}

#[test]
fn awkward_shapes_mesh_at_any_rotation_shift_and_unit() {
    let mut random = fastrand::Rng::with_seed(1);
    for (name, parts) in awkward_pairs() {
        for (scale, shift) in [(1.0, 0.0), (1e-6, 1.0), (1e-3, 1e3), (1e3, 30.0)] {
            let mut problem = empty(PLANAR);
            let regions = parts.clone().map(|(outline, _)| add(&mut problem, name, IRON, outline));
            let (angle, shift) = (shift * random.f64(), scale * shift * Vec2::new(3.0, -7.0));
            transform(
                &mut problem,
                Affine::from_scale_angle_translation(Vec2::splat(scale), angle, shift),
            );
            let count = start_mesh(&problem).triangles.len();
            assert!(
                count < if name == "tight rotor" { 20_000 } else { 3000 },
                "{name}: {count} triangles"
            );
            let mesh = refined_mesh(&problem, None, random.u64(..));
            for (region, (_, area)) in regions.into_iter().zip(&parts) {
                assert_close(area_of(&mesh, region), area * scale * scale, 1e-7);
            }
        }
    }
}

#[test]
fn slivers_in_a_thin_gap_have_no_wide_angle() {
    let (problem, body) = solenoid();
    let mesh = refined_mesh(&problem, Some(Placement { body, position: 19.999 }), 8);
    assert!(mesh.smallest_angle() < 0.01);
    for triangle in &mesh.triangles {
        let [a, b, c] = triangle.vertices.map(|vertex| mesh.vertices[vertex]);
        for (u, v) in [(b - a, c - a), (a - b, c - b), (a - c, b - c)] {
            assert!(u.angle_to(v).abs() < 131f64.to_radians(), "{a} {b} {c}");
        }
    }
}

/// Overlapping shapes of air, many with their corners on one grid, over a sheet of air.
fn random_drawing(random: &mut fastrand::Rng) -> Problem {
    let mut problem = empty(PLANAR);
    add(&mut problem, "sheet", Problem::AIR, rectangle([-8.0, -8.0], [16.0, 16.0]));
    let noise = [0.0, 1e-7, 1e-6, 1e-5, 1e-2, 1.0][random.usize(..6)];
    for _ in 0..random.usize(1..8) {
        let kind = random.u8(..5);
        let mut number = || f64::from(random.u8(1..7)) + noise * random.f64();
        let mut point = || [number(), number()];
        let outline = match kind {
            0 => rectangle(point(), point()),
            1 => disc(point(), point()[0]),
            2 => polygon(&[point(), point(), point()]),
            3 => {
                let (centre, [a, b]) = (point().into(), point());
                vec![Curve::Arc {
                    centre,
                    u: a * Vec2::X,
                    v: 0.3 * b * Vec2::Y,
                    start: 0.0,
                    sweep: TAU,
                }]
            }
            _ => {
                let controls = [point(), point(), point(), point()];
                vec![
                    Curve::Bezier(controls.map(Vec2::from).to_vec()),
                    line(controls[3], controls[0]),
                ]
            }
        };
        add(&mut problem, "shape", Problem::AIR, outline);
    }
    transform(&mut problem, Affine::from_angle(f64::from(random.u8(..2)) * random.f64()));
    problem
}

#[test]
fn random_drawings_keep_their_area() {
    for seed in 0..50 {
        let mesh = refined_mesh(&random_drawing(&mut fastrand::Rng::with_seed(seed)), None, seed);
        assert_close(
            area_where(&mesh, |triangle| triangle.region != Problem::SURROUNDINGS),
            576.0,
            1e-7,
        );
    }
}

fn unit_square(size: Option<f64>) -> Problem {
    let mut problem = empty(PLANAR);
    add(&mut problem, "air", Problem::AIR, rectangle([0.0, 0.0], [1.0, 1.0]));
    problem.drawing.curves.iter_mut().for_each(|curve| curve.sizes = [size; 2]);
    enclose(&mut problem, Some(Condition::FluxParallel));
    problem
}

fn mean_edge(mesh: &Mesh, wanted: impl Fn(Vec2) -> bool) -> f64 {
    let ends = mesh.edges.iter().map(|edge| edge.vertices.map(|end| mesh.vertices[end]));
    let lengths: Vec<f64> =
        ends.filter(|&[a, b]| wanted(a.midpoint(b))).map(|[a, b]| a.distance(b)).collect();
    lengths.iter().sum::<f64>() / lengths.len() as f64
}

#[test]
fn a_fixed_mesh_has_the_sizes_asked_for() {
    let fixed = |problem: &Problem, scale| {
        checked(&mesher(problem, None, Sizing::Fixed { scale }).unwrap())
    };
    let mut problem = unit_square(Some(0.04));
    let mesh = fixed(&problem, 0.5);
    assert_close(mean_edge(&mesh, |_| true), 0.02, 0.1);
    assert!(mesh.smallest_angle() > 24.9f64.to_radians());

    for curve in &mut problem.drawing.curves {
        curve.sizes = [curve.shape.start(), curve.shape.end()].map(|end| Some(0.01 + 0.04 * end.x));
    }
    let mesh = fixed(&problem, 1.0);
    for x in [0.1, 0.5, 0.9] {
        assert_close(mean_edge(&mesh, |point| (point.x - x).abs() < 0.05), 0.01 + 0.04 * x, 0.15);
    }

    let mut problem = unit_square(None);
    problem.regions.raw[1].size = Some(0.1);
    assert_close(mean_edge(&fixed(&problem, 1.0), |_| true), 0.1, 0.15);
}

#[test]
fn too_fine_a_mesh_is_refused_before_it_is_built() {
    for size in [1e-4, 1e-12] {
        let error =
            mesher(&unit_square(Some(size)), None, Sizing::Fixed { scale: 1.0 }).unwrap_err();
        assert_eq!(error.message(), "the mesh would have more than 4000000 triangles");
    }
}

#[test]
fn requests_give_about_the_pieces_that_they_ask_for() {
    let start = mesher(&solenoid().0, None, Sizing::Adaptive).unwrap();
    let mesh = start.mesh();
    for ratio in [0.7, 0.5, 0.25] {
        let mut mesher = start.clone();
        let triangles = mesh.triangles.indices().map(|id| (id, ratio)).collect();
        mesher.refine(&mesh, &Refinement { triangles, corners: Vec::new() }).unwrap();
        let growth = checked(&mesher).triangles.len() as f64 / mesh.triangles.len() as f64;
        assert_close(growth, ratio.powi(-2), 0.3);
    }

    let corner = mesh.corners[0];
    let longest = |mesh: &Mesh| {
        let edges = mesh.edges.iter().filter(|edge| edge.vertices.contains(&corner));
        edges
            .map(|edge| mesh.vertices[edge.vertices[0]].distance(mesh.vertices[edge.vertices[1]]))
            .fold(0.0, f64::max)
    };
    let mut mesher = start;
    mesher
        .refine(&mesh, &Refinement { triangles: Vec::new(), corners: vec![(corner, 0.01)] })
        .unwrap();
    let graded = checked(&mesher);
    assert!((0.003..=0.01).contains(&(longest(&graded) / longest(&mesh))));
    assert!(graded.triangles.len() < mesh.triangles.len() + 200);
}

#[test]
fn points_are_found_near_and_far() {
    let mut problem = empty(PLANAR);
    let core = add(&mut problem, "core", IRON, disc([0.0; 2], 1.0));
    let mesh = start_mesh(&problem);
    let (locator, exterior) = (Locator::new(&mesh), mesh.exterior.unwrap());
    let mut random = fastrand::Rng::with_seed(9);
    for radius in [0.0, 0.5, 0.9999, 1.0001, exterior.radius, 1.6, 1e6] {
        for _ in 0..50 {
            let point = radius * Vec2::from_angle(TAU * random.f64());
            let (id, local) = locator.locate(point).unwrap();
            let triangle = mesh.triangles[id];
            let image = if triangle.exterior { exterior.invert(point) } else { point };
            assert_eq!(triangle.region == core, radius < 1.0);
            assert!(mesh.chart(id).map(local).0.distance(image) < 1e-6);
            let hint = TriangleId::new(random.usize(..mesh.triangles.len()));
            let (id, local) = locator.nearest(image, triangle.exterior, hint);
            assert_eq!(mesh.triangles[id].exterior, triangle.exterior);
            assert!(mesh.chart(id).map(local).0.distance(image) < 1e-4);
        }
    }
    let square = start_mesh(&unit_square(None));
    assert!(Locator::new(&square).locate(Vec2::ONE).is_some());
    assert!(Locator::new(&square).locate(Vec2::new(1.001, 0.5)).is_none());
}

#[test]
fn the_check_finds_broken_meshes() {
    let mut problem = empty(PLANAR);
    add(&mut problem, "core", IRON, disc([0.0; 2], 1.0));
    let sound = start_mesh(&problem);
    type Damage = fn(&mut Mesh);
    let breakages: [(Damage, &str); 4] = [
        (|mesh| mesh.triangles.raw[0].vertices.swap(0, 1), "do not rise"),
        (|mesh| mesh.triangles.raw[0].region = RegionId::new(9), "follows no curve"),
        (|mesh| mesh.vertices.raw.push(Vec2::ZERO), "no triangle has"),
        (
            |mesh| {
                mesh.edges
                    .iter_mut()
                    .flat_map(|edge| &mut edge.bulge)
                    .for_each(|bulge| bulge.0[0] *= 50.0)
            },
            "folds",
        ),
    ];
    for (damage, expected) in breakages {
        let mut mesh = sound.clone();
        damage(&mut mesh);
        assert!(mesh.check().unwrap_err().contains(expected));
    }
}
