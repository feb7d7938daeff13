//! The domain: what lies where, boundaries, open space and moved bodies.

use super::*;
use crate::diagnostic::Source;
use crate::problem::{Layer, PointCondition};

const AIR: MaterialId = Problem::AIR;

fn periodic(partner: &[usize]) -> Condition {
    Condition::Periodic {
        partner: partner.iter().map(|&k| CurveId::new(k)).collect(),
        opposite: true,
    }
}

/// Every edge of the boundary is tied, and `is_image` holds for the vertices that are tied.
#[track_caller]
fn assert_tied(mesh: &Mesh, boundary: BoundaryId, is_image: impl Fn(Vec2, Vec2) -> bool) {
    let named =
        |edge: &&Edge| edge.seam.is_some_and(|seam| mesh.seams[seam].boundary == Some(boundary));
    let ties: Vec<_> = mesh.ties.iter().filter(|tie| named(&&mesh.edges[tie.edges[0]])).collect();
    assert!(!ties.is_empty());
    assert_eq!(2 * ties.len(), mesh.edges.iter().filter(named).count());
    for tie in ties {
        let [first, mut second] =
            tie.edges.map(|edge| mesh.edges[edge].vertices.map(|end| mesh.vertices[end]));
        if tie.reversed {
            second.reverse();
        }
        for (a, b) in first.into_iter().zip(second) {
            assert!(is_image(a, b) || is_image(b, a), "{a} is tied to {b}");
        }
    }
}

#[test]
fn air_gives_way_and_inner_surfaces_replace_outer_ones() {
    let mut problem = empty(PLANAR);
    let air = add(&mut problem, "air", AIR, rectangle([-1.0, -1.0], [5.0, 11.0]));
    let core = add(&mut problem, "core", IRON, rectangle([0.0, 0.0], [10.0, 10.0]));
    let insert = add(&mut problem, "insert", IRON, rectangle([0.0, 1.0], [3.0, 3.0]));
    let pocket = add(&mut problem, "pocket", AIR, disc([5.0, 6.0], 2.0));
    draw(&mut problem, line([-50.0, 5.0], [50.0, 5.0]));
    let mesh = start_mesh(&problem);
    for (region, area) in [(air, 22.0), (core, 94.0 - 4.0 * PI), (insert, 6.0), (pocket, 4.0 * PI)]
    {
        assert_close(area_of(&mesh, region), area, 1e-9);
    }
    assert!(mesh.exterior.unwrap().radius < 20.0, "the construction line is dropped");
}

#[test]
fn overlaps_and_negative_radii_are_refused() {
    for (outline, expected) in [
        (rectangle([1.0, 1.0], [3.0, 3.0]), "`a` and `b` overlap in part, near (1.5, 1.5) m"),
        (rectangle([0.0, 0.0], [2.0, 2.0]), "`a` and `b` overlap exactly, near (1, 1) m"),
        (disc([1.0, 9.0], 2.0), "`b` crosses the axis: it reaches (-1, 9) m"),
    ] {
        let mut problem = empty(Symmetry::Axisymmetric);
        add(&mut problem, "a", IRON, rectangle([0.0, 0.0], [2.0, 2.0]));
        add(&mut problem, "b", IRON, outline);
        assert_eq!(refusal(&problem, None), expected);
    }
    assert_eq!(refusal(&empty(PLANAR), None), "the drawing has no surfaces");
}

#[test]
fn faults_in_the_geometry_have_a_line_and_a_place() {
    let mut problem = empty(PLANAR);
    add(&mut problem, "core", IRON, rectangle([0.0, 0.0], [2.0, 2.0]));
    add(&mut problem, "flat", IRON, polygon(&[[3.0, 1.0], [4.0, 1.0], [5.0, 1.0]]));
    // Each curve and each surface has the line of its own number.
    let source = Source::new("lines.geo", "x\n".repeat(9));
    let span = |k: usize| Span::new(&source, 2 * k..2 * k + 1);
    let Drawing { curves, surfaces, .. } = &mut problem.drawing;
    curves.iter_mut().enumerate().for_each(|(k, curve)| curve.span = span(k));
    surfaces.iter_mut().enumerate().for_each(|(k, surface)| surface.span = span(k));

    let error = Domain::new(&problem, None).unwrap_err();
    assert_eq!(error.message(), "the outline of `flat`, from (3, 1) m, has no area");
    assert_eq!((error.line(), error.location()), (Some(2), Some([3.0, 1.0])));

    problem.drawing.surfaces.raw[1].outline.pop();
    assert_eq!(refusal(&problem, None), "the outline of `flat`, from (3, 1) m, is not closed");

    problem.drawing.surfaces.pop();
    problem.regions.pop();
    let domain = Domain::new(&problem, None).unwrap();
    assert_eq!(domain.span_near(Vec2::new(1.0, 2.1)).line(), Some(3));
}

#[test]
fn a_layer_that_is_drawn_on_itself_is_reported() {
    let mut problem = empty(PLANAR);
    add(&mut problem, "stop", IRON, rectangle([0.0, 0.0], [1.0, 1.0]));
    add(&mut problem, "plunger", IRON, rectangle([0.0, 1.0], [1.0, 2.0]));
    let (name, curves) = ("zinc".to_owned(), vec![CurveId::new(2), CurveId::new(4)]);
    problem.layers.push(Layer { name, curves, thickness: 1e-3, span: Span::default() });
    let warning = Domain::new(&problem, None).unwrap().warnings[0].to_string();
    let expected = "layer `zinc` counts twice where two of its curves coincide, at (0.5, 1) m";
    assert!(warning.starts_with(expected), "{warning}");
}

#[test]
fn outer_edges_off_the_axis_need_a_condition() {
    let mut problem = empty(Symmetry::Axisymmetric);
    add(&mut problem, "air", AIR, rectangle([0.0, 0.0], [2.0, 4.0]));
    name_curves(&mut problem, &[0, 2], Condition::FluxNormal);
    enclose(&mut problem, None);
    assert_eq!(refusal(&problem, None), "an outer edge has no boundary condition, at (2, 2) m");

    enclose(&mut problem, Some(Condition::FluxParallel));
    let mesh = start_mesh(&problem);
    assert_close(length_where(&mesh, |seam| seam.boundary == Some(BoundaryId::new(1))), 4.0, 1e-12);
    assert_close(length_where(&mesh, |seam| seam.on_axis && seam.boundary.is_none()), 4.0, 1e-12);
}

#[test]
fn a_hole_is_air_unless_its_outline_is_named() {
    let mut problem = empty(PLANAR);
    add(&mut problem, "ring", IRON, [disc([0.0; 2], 2.0), disc([0.0; 2], 1.0)].concat());
    enclose(&mut problem, Some(Condition::FluxParallel));
    assert_close(area_of(&start_mesh(&problem), Problem::SURROUNDINGS), PI, 1e-9);
    name_curves(&mut problem, &[1], Condition::FluxNormal);
    assert_eq!(area_of(&start_mesh(&problem), Problem::SURROUNDINGS), 0.0);
}

#[test]
fn a_natural_condition_on_an_inner_curve_is_reported() {
    let mut problem = empty(PLANAR);
    add(&mut problem, "air", AIR, disc([0.0; 2], 2.0));
    add(&mut problem, "core", IRON, disc([0.0; 2], 1.0));
    name_curves(&mut problem, &[1], Condition::FluxNormal);
    enclose(&mut problem, Some(Condition::FluxParallel));
    let warnings = Domain::new(&problem, None).unwrap().warnings;
    assert!(warnings[0].to_string().starts_with("boundary `edge0` is ignored"), "{warnings:?}");
}

#[test]
fn open_sectors_go_on_through_the_image() {
    for degrees in [1.0, 45.0, 90.0, 180.0, 270.0] {
        let angle = f64::to_radians(degrees);
        for tied in [false, true] {
            let mut problem = empty(PLANAR);
            add(&mut problem, "core", IRON, sector(1.0, angle));
            let apex = Vec2::new(3.0, -2.0);
            transform(&mut problem, Affine::from_angle_translation(0.4, apex));
            let first = name_curves(
                &mut problem,
                &[0],
                if tied { periodic(&[2]) } else { Condition::FluxNormal },
            );
            if !tied {
                name_curves(&mut problem, &[2], Condition::FluxParallel);
            }
            enclose(&mut problem, Some(Condition::Open));
            let mesh = refined_mesh(&problem, None, 2);
            let Exterior { centre, radius, .. } = mesh.exterior.unwrap();
            for exterior in [false, true] {
                let area = area_where(&mesh, |triangle| triangle.exterior == exterior);
                assert_close(area, 0.5 * angle * radius * radius, 1e-8);
            }
            if tied {
                assert_tied(&mesh, first, |a, b| {
                    Vec2::from_angle(angle).rotate(a - apex).distance(b - apex) < 1e-9
                });
            } else {
                let from_apex = (centre - apex).dot(Vec2::from_angle(0.4));
                assert_close(
                    length_where(&mesh, |seam| seam.boundary == Some(first)),
                    2.0 * radius + from_apex,
                    1e-9,
                );
            }
        }
    }
}

#[test]
fn a_half_model_off_the_axis_is_mirrored_up_to_the_axis() {
    let mut problem = empty(Symmetry::Axisymmetric);
    add(&mut problem, "ring", IRON, rectangle([1.0, 5.0], [2.0, 6.0]));
    let mirror = name_curves(&mut problem, &[0], Condition::FluxNormal);
    enclose(&mut problem, Some(Condition::Open));
    let mesh = refined_mesh(&problem, None, 3);
    let Exterior { centre, radius, .. } = mesh.exterior.unwrap();
    assert_eq!(centre, Vec2::new(0.0, 5.0));
    assert_close(length_where(&mesh, |seam| seam.boundary == Some(mirror)), 2.0 * radius, 1e-12);
    assert_close(length_where(&mesh, |seam| seam.on_axis), 2.0 * radius, 1e-12);
}

#[test]
fn parallel_mirrors_make_a_strip() {
    for (symmetry, sides, x0) in [
        (PLANAR, [0, 2], 1.0),
        (Symmetry::Axisymmetric, [0, 2], 1.0),
        (Symmetry::Axisymmetric, [1, 3], 0.0),
    ] {
        let mut problem = empty(symmetry);
        add(&mut problem, "core", IRON, rectangle([x0, 0.0], [x0 + 1.0, 1.0]));
        let tied = sides == [0, 2];
        let boundary = match tied {
            true => name_curves(&mut problem, &[0], periodic(&[2])),
            false => name_curves(&mut problem, &sides, Condition::FluxParallel),
        };
        enclose(&mut problem, Some(Condition::Open));
        let mesh = refined_mesh(&problem, None, 4);
        assert!(mesh.exterior.is_none() && area_of(&mesh, Problem::SURROUNDINGS) > 8.0);
        if tied {
            assert_tied(&mesh, boundary, |a, b| (a + Vec2::Y).distance(b) < 1e-12);
        }
    }
}

#[test]
fn open_edges_without_meaning_are_refused() {
    let mut problem = empty(PLANAR);
    add(&mut problem, "core", IRON, sector(1.0, 1.0));
    name_curves(&mut problem, &[1], Condition::FluxParallel);
    enclose(&mut problem, Some(Condition::Open));
    assert!(refusal(&problem, None).contains("cannot go on to infinity"));

    let mut problem = empty(Symmetry::Axisymmetric);
    add(&mut problem, "ring", IRON, rectangle([1.0, 0.0], [2.0, 1.0]));
    name_curves(&mut problem, &[3], Condition::FluxParallel);
    enclose(&mut problem, Some(Condition::Open));
    assert!(refusal(&problem, None).contains("no open space"));
}

#[test]
fn periodic_sides_are_cut_alike() {
    let mut problem = empty(PLANAR);
    add(&mut problem, "air", AIR, rectangle([0.0, 0.0], [3.0, 1.0]));
    add(&mut problem, "tooth", IRON, rectangle([0.0, 0.2], [1.0, 0.3]));
    let boundary = name_curves(&mut problem, &[1], periodic(&[3]));
    enclose(&mut problem, Some(Condition::FluxParallel));
    assert_tied(&refined_mesh(&problem, None, 5), boundary, |a, b| {
        (a + 3.0 * Vec2::X).distance(b) < 1e-12
    });

    problem.boundaries[boundary].condition = periodic(&[0]);
    assert!(refusal(&problem, None).contains("are not copies of each other"));
}

#[test]
fn two_separate_circles_can_be_tied() {
    for radius in [1.0, 0.1] {
        let mut problem = empty(PLANAR);
        for (centre, radius) in [(Vec2::ZERO, 1.0), (3.0 * Vec2::X, radius)] {
            let halves = [0.0, PI].map(|start| Curve::circular(centre, radius, start, PI));
            add(&mut problem, "air", AIR, halves.to_vec());
        }
        add(&mut problem, "core", IRON, disc([0.5, 0.4], 0.3));
        let boundaries =
            [0, 1].map(|half| name_curves(&mut problem, &[half], periodic(&[half + 2])));
        enclose(&mut problem, None);
        let mesh = refined_mesh(&problem, None, 6);
        for boundary in boundaries {
            assert_tied(&mesh, boundary, |a, b| {
                Vec2::new(3.0 - radius * a.x, radius * a.y).distance(b) < 1e-12
            });
        }
    }
}

#[test]
fn a_stepped_and_curved_side_is_tied_to_its_turned_copy() {
    let step = Curve::circular(Vec2::ZERO, 2.0, 0.0, 0.3);
    let outer = Curve::Line { from: step.end(), to: 1.5 * step.end() };
    let side = [line([1.0, 0.0], [2.0, 0.0]), step, outer];
    let copy =
        side.iter().rev().map(|shape| shape.transformed(&Affine::from_angle(1.0)).reversed());
    let arcs =
        [Curve::circular(Vec2::ZERO, 1.0, 0.0, 1.0), Curve::circular(Vec2::ZERO, 3.0, 0.3, 1.0)];
    let mut problem = empty(PLANAR);
    let pole =
        add(&mut problem, "pole", IRON, side.iter().cloned().chain(copy).chain(arcs).collect());
    let boundary = name_curves(&mut problem, &[0, 1, 2], periodic(&[3, 4, 5]));
    enclose(&mut problem, Some(Condition::FluxParallel));
    let mesh = refined_mesh(&problem, None, 10);
    assert_close(area_of(&mesh, pole), 4.0, 1e-9);
    assert_tied(&mesh, boundary, |a, b| Vec2::from_angle(1.0).rotate(a).distance(b) < 1e-12);
}

#[test]
fn a_rotor_turns_in_drawn_air_and_a_body_may_pass_an_open_edge() {
    let mut problem = empty(PLANAR);
    let air = add(&mut problem, "air", AIR, disc([0.0; 2], 2.0));
    let rotor = add(&mut problem, "rotor", IRON, sector(1.0, 4.0));
    let body = make_body(&mut problem, rotor, Motion::Rotates);
    enclose(&mut problem, Some(Condition::Open));
    let unmoved = start_mesh(&problem);
    for position in [1e-5, 1.0, 3.0] {
        let mesh = refined_mesh(&problem, Some(Placement { body, position }), 11);
        assert_close(area_of(&mesh, air), 4.0 * PI - 2.0, 1e-9);
        assert_eq!(mesh.seams.len(), unmoved.seams.len());
    }
    problem.bodies[body].motion = Some(Motion::Slides(Vec2::X));
    assert!(first_collision(&problem, body, 0.0, 9.0).is_none());
    let mesh = refined_mesh(&problem, Some(Placement { body, position: 2.0 }), 12);
    assert_close(area_of(&mesh, rotor), 2.0, 1e-9);
}

#[test]
fn a_moved_body_leaves_no_trace_in_drawn_air() {
    let mut problem = empty(PLANAR);
    let slider = add(&mut problem, "slider", IRON, rectangle([1.0, 0.0], [3.0, 1.0]));
    let air = add(&mut problem, "air", AIR, rectangle([0.0, 0.0], [6.0, 4.0]));
    problem.drawing.surfaces.raw[1].outline.extend((0..4).map(CurveId::new));
    let (name, span) = ("plating".to_owned(), Span::default());
    problem.layers.push(Layer { name, curves: vec![CurveId::new(1)], thickness: 1e-3, span });
    let body = make_body(&mut problem, slider, Motion::Slides(Vec2::X));
    enclose(&mut problem, Some(Condition::FluxParallel));
    let unmoved = start_mesh(&problem);
    for position in [1e-6, 0.5, 2.5] {
        let mesh = checked(
            &mesher(&problem, Some(Placement { body, position }), Sizing::Adaptive).unwrap(),
        );
        assert_close(area_of(&mesh, air), 22.0, 1e-12);
        assert_eq!(mesh.seams.len(), unmoved.seams.len());
        assert_close(length_where(&mesh, |seam| !seam.layers.is_empty()), 1.0, 1e-12);
        for edge in mesh
            .edges
            .iter()
            .filter(|edge| edge.seam.is_some_and(|seam| !mesh.seams[seam].layers.is_empty()))
        {
            assert_close(mesh.vertices[edge.vertices[0]].x, 3.0 + position, 1e-12);
        }
    }
    let collision = first_collision(&problem, body, 0.0, 50.0).unwrap();
    assert_close(collision.last_free, 3.0, 1e-12);
    assert!(collision.error.message().contains("leaves the drawn domain"));
}

#[test]
fn a_pocket_goes_with_its_body_and_a_bath_lets_it_move() {
    let mut problem = empty(PLANAR);
    let oil = problem.materials.push(Material::inert("oil"));
    let bath = add(&mut problem, "bath", oil, rectangle([-9.0, -9.0], [9.0, 9.0]));
    let float = add(&mut problem, "float", IRON, disc([0.0; 2], 2.0));
    let pocket = add(&mut problem, "pocket", AIR, disc([0.0; 2], 1.0));
    let body = make_body(&mut problem, float, Motion::Slides(Vec2::X));
    let mesh = refined_mesh(&problem, Some(Placement { body, position: 2.5 }), 7);
    for (region, area) in [(bath, 324.0 - 4.0 * PI), (float, 3.0 * PI), (pocket, PI)] {
        assert_close(area_of(&mesh, region), area, 1e-9);
    }
    assert_close(first_collision(&problem, body, 0.0, 8.0).unwrap().last_free, 7.0, 1e-6);
}

#[test]
fn collisions_are_found_along_the_whole_stroke() {
    let (problem, body) = solenoid();
    assert!(first_collision(&problem, body, -30.0, 20.0).is_none());
    let collision = first_collision(&problem, body, 0.0, 500.0).unwrap();
    assert_close(collision.last_free, 20.0, 1e-12);
    let message = collision.error.message();
    assert!(
        message.starts_with("`plunger` moved past position 20 m overlaps `shell`"),
        "{message}"
    );
    let message = refusal(&problem, Some(Placement { body, position: 21.0 }));
    assert!(message.starts_with("`plunger` at position 21 m overlaps `shell`"), "{message}");

    let mut problem = empty(PLANAR);
    let blade = add(&mut problem, "blade", IRON, rectangle([1.0, -1e-3], [3.0, 0.0]));
    add(&mut problem, "foil", IRON, rectangle([-1e-3, 2.0], [0.0, 5.0]));
    let body = make_body(&mut problem, blade, Motion::Rotates);
    let collision = first_collision(&problem, body, 0.0, 3.0).unwrap();
    assert_close(collision.last_free, 0.5 * PI, 1e-9);
    assert!(collision.error.message().contains("past position 90 degrees overlaps `foil`"));
    assert!(first_collision(&problem, body, 0.0, -4.0).is_none());
}

#[test]
fn point_conditions_become_vertices() {
    let mut problem = empty(PLANAR);
    add(&mut problem, "core", IRON, rectangle([0.0, 0.0], [1.0, 1.0]));
    let points = [Vec2::new(0.3, 0.0), Vec2::new(0.21, 0.63), Vec2::ONE, Vec2::new(7.0, 7.0)];
    problem.point_conditions =
        points.map(|point| PointCondition { point, potential: 0.0.into() }).to_vec();
    let mesh = start_mesh(&problem);
    assert!(
        points
            .iter()
            .all(|point| mesh.vertices.iter().any(|vertex| vertex.distance(*point) < 1e-12))
    );
}

#[test]
fn corners_are_the_kinks_between_unlike_materials() {
    let mesh = start_mesh(&solenoid().0);
    // All that is drawn, but for the four points at which iron meets the axis squarely.
    assert_eq!(mesh.corners.len(), 14);
    assert!(mesh.corners.iter().all(|&corner| mesh.vertices[corner].x > 0.0));

    let mut problem = empty(PLANAR);
    let ell = [[0.0, 0.0], [1.5, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]];
    add(&mut problem, "air", AIR, polygon(&ell));
    name_curves(&mut problem, &[0], Condition::FluxNormal);
    enclose(&mut problem, Some(Condition::FluxParallel));
    let mesh = start_mesh(&problem);
    let corners: Vec<Vec2> = mesh.corners.iter().map(|&corner| mesh.vertices[corner]).collect();
    assert_eq!(corners, [Vec2::new(1.5, 0.0), Vec2::ONE]);
}

#[test]
fn a_device_need_not_touch_the_axis() {
    let mut problem = empty(Symmetry::Axisymmetric);
    add(&mut problem, "ring", IRON, disc([3.0, 1.0], 1.0));
    let mesh = start_mesh(&problem);
    assert_close(
        length_where(&mesh, |seam| seam.on_axis),
        4.0 * mesh.exterior.unwrap().radius,
        1e-12,
    );
}
