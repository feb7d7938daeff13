use super::raster::{Pen, Raster};
use super::trace::{Viewport, physical};
use super::*;
use crate::diagnostic::Result;
use crate::geometry::Bounds;
use crate::mesh::Mesh;
use crate::output::canvas::{Canvas, Format, Rect, gif};
use crate::output::chart::{Axis, ColourBar, Ramp, Scale};
use crate::output::fixture::{RADIUS, rod};
use crate::problem::Problem;

const SMALL: Framing = Framing { window: None, pixels: Some([400, 320]), mirror: false };

fn point(mesh: &Mesh, triangle: TriangleId, local: Vec2) -> Vec2 {
    physical(mesh, triangle, mesh.chart(triangle).map(local).0)
}

/// Calls `action` with a view of the rod, shaded and contoured by a function of the point.
fn with_view<T>(field: impl Fn(Vec2) -> f64 + Sync, action: impl Fn(&FieldView) -> T) -> T {
    let (problem, mesh): (Problem, Mesh) = rod();
    let value = &|triangle, local| field(point(&mesh, triangle, local) / RADIUS);
    let shade = Shade { label: "|B|", unit: "T", value };
    action(&FieldView {
        problem: &problem,
        mesh: &mesh,
        title: "rod".into(),
        shade,
        contours: Some(value),
    })
}

fn draw(field: impl Fn(Vec2) -> f64 + Sync, options: FieldOptions) -> Result<Canvas> {
    with_view(field, |view| view.draw(&options))
}

#[test]
fn every_pixel_shows_its_own_point_even_in_the_exterior() {
    let (_, mesh) = rod();
    for (centre, half) in [(Vec2::ZERO, 3.0), (Vec2::X, 1e-3), (Vec2::splat(-40.0), 2.0)] {
        let window = Bounds::spanning(RADIUS * (centre - half), RADIUS * (centre + half));
        let size = Vec2::splat(150.0);
        let mut seen = Raster::new(size, Vec2::NAN);
        Viewport { window, size, mirror: false }.patches(&mesh, |patch| {
            let points = patch.locals.map(|local| point(&mesh, patch.triangle, local));
            seen.patch(patch, points, |point| point);
        });
        let pixel = window.size().x / size.x;
        for (k, found) in seen.cells.iter().enumerate() {
            let offset = Vec2::new((k % 150) as f64 + 0.5, 149.5 - (k / 150) as f64);
            assert!(found.distance(window.min + pixel * offset) < 0.5 * pixel, "{centre} {k}");
        }
    }
}

#[test]
fn a_singular_point_does_not_swamp_the_colours() {
    // r^(-1/3), as at a right-angled iron corner. It exceeds 3 on 0.14 % of the rod.
    let corner = |point: Vec2| (point.length() + 1e-12).powf(-1.0 / 3.0);
    let range = |view: &FieldView| view.fixed(&FieldOptions::default()).unwrap().range.unwrap();
    assert!((2.0..3.0).contains(&with_view(corner, range)[1]));
    assert_eq!(with_view(|point| 1.49 * point.length().min(1.0), range), [0.0, 1.5]);
}

#[test]
fn a_value_has_the_colour_of_its_place_on_the_bar() {
    for (log, middle) in [(false, 50.5), (true, 10.0)] {
        let scale = Scale::new(&Axis { log, ..Axis::default() }, [1.0, 100.0], 5.0);
        let mut bar = ColourBar::smooth(scale, Ramp::Rising);
        let values = Raster { width: 4, height: 1, cells: vec![0.0, middle, 100.0, f32::NAN] };
        let painted = tone::paint(&values, |value| (value - 1.0) / 99.0, &mut bar);
        assert_eq!(painted.cells[..3], [0.0, 0.5, 1.0].map(|share| Ramp::Rising.at(share)));
        assert_eq!((painted.cells[3], bar.exceeded), ([255; 3], [true, false]));
    }
}

#[test]
fn a_line_has_the_same_weight_at_any_slope() {
    for angle in [0.0, 0.3, 0.8, 1.5] {
        let mut raster = Raster::new(Vec2::splat(120.0), [255; 3]);
        let start = Vec2::splat(10.3);
        raster.stroke(
            &[[start, start + 100.0 * Vec2::from_angle(angle)]],
            Pen { width: 2.0, opacity: 1.0 },
        );
        let area: f64 = raster.cells.iter().map(|colour| 1.0 - f64::from(colour[0]) / 255.0).sum();
        assert!((area / (200.0 + std::f64::consts::PI) - 1.0).abs() < 0.02, "{angle}: {area}");
    }
}

#[test]
fn any_field_gives_a_picture_of_the_size_asked_for() {
    for value in [0.0, -2.0, 1e-200, f64::NAN, f64::INFINITY] {
        for tone in [Tone::Linear, Tone::Log, Tone::Signed] {
            let options =
                FieldOptions { framing: SMALL, tone, mesh: true, ..FieldOptions::default() };
            let png = draw(|_| value, options).unwrap().render(Format::Png);
            let reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
            assert_eq!(reader.info().size(), (400, 320));
        }
    }
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    let fault = |framing, range| {
        let options = FieldOptions { framing, range, ..FieldOptions::default() };
        draw(|point| point.x, options).err().unwrap().message().to_owned()
    };
    assert!(fault(Framing { pixels: Some([0, 500]), ..SMALL }, None).contains("pixels"));
    assert!(
        fault(Framing { window: Some(Bounds::spanning(Vec2::ZERO, Vec2::X)), ..SMALL }, None)
            .contains("window")
    );
    assert!(fault(Framing { mirror: true, ..SMALL }, None).contains("mirror"));
    assert!(fault(SMALL, Some([1.0, 1.0])).contains("colour range"));
}

#[test]
fn a_mesh_picture_names_its_regions() {
    let (problem, rod) = rod();
    assert!(mesh(&problem, &rod, "", &SMALL).unwrap().svg().contains(">rod</text>"));
}

#[test]
fn the_frames_of_an_animation_share_one_palette() {
    let first = FieldOptions { framing: SMALL, ..FieldOptions::default() };
    let options = with_view(|point| point.x.abs(), |view| view.fixed(&first)).unwrap();
    let frames = [0.0, 0.5, 1.0].map(|gain| draw(|point| gain * point.x.abs(), options).unwrap());
    let bytes = gif(&frames, 0.05).unwrap();
    let decoder = gif::DecodeOptions::new().read_info(&bytes[..]).unwrap();
    let frames: Vec<_> = decoder.into_iter().map(Result::unwrap).collect();
    assert_eq!(frames.len(), 3);
    assert!(frames.iter().all(|frame| frame.palette.is_none()));
    // The colour bar stands still, and the field does not.
    let column = |k: usize, x: usize| Vec::from_iter(frames[k].buffer[x..].iter().step_by(400));
    assert!((335..400).all(|x| column(0, x) == column(2, x)));
    assert_ne!(column(0, 150), column(2, 150));
}
