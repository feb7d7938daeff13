use super::*;
use crate::geometry::{Bounds, Vec2};
use crate::output::canvas::{Canvas, Format, INK, Rect};

fn labels(scale: &Scale) -> Vec<&str> {
    scale.ticks.iter().map(|(_, label)| label.as_str()).collect()
}

#[test]
fn ticks_are_round_and_the_unit_takes_a_prefix() {
    let scale = Scale::new(&Axis::linear("time", "s"), [-0.001, 0.0042], 6.0);
    assert_eq!(scale.caption, "time (ms)");
    assert_eq!(labels(&scale), ["−1", "0", "1", "2", "3", "4"]);

    let scale = Scale::new(&Axis::linear("area", "m²"), [0.0, 1.5e-6], 3.0);
    assert_eq!(scale.caption, "area (10⁻⁶ m²)");
    assert_eq!(labels(&scale), ["0.0", "0.5", "1.0", "1.5"]);

    let scale = Scale::new(&Axis::log("frequency", "Hz"), [100.0, 1e6], 6.0);
    assert_eq!(labels(&scale), ["10²", "10³", "10⁴", "10⁵", "10⁶"]);
}

#[test]
fn the_bar_of_a_family_names_each_curve_that_it_has_room_for() {
    let current = Axis::linear("current", "A");
    let scale = Scale::marking(&current, &[0.13, 0.0, 0.065], 200.0);
    assert_eq!((labels(&scale), &*scale.caption), (vec!["0", "65", "130"], "current (mA)"));
    let crowded = Scale::marking(&current, &[0.0, 0.1, 10.0], 200.0);
    assert_eq!(labels(&crowded), ["0", "2", "4", "6", "8", "10"]);
}

#[test]
fn names_stay_text_in_svg() {
    let name = "<a & \"b\">";
    let panel =
        Panel::new(Axis::linear(name, "")).series(Series::line(name, vec![[0.0; 2], [1.0; 2]]));
    let svg = Chart::new(name, Axis::linear(name, "")).panel(panel).event(0.5, name).draw().svg();
    assert_eq!(svg.matches("&lt;a &amp; &quot;b&quot;&gt;").count(), 5);
    assert!(!svg.contains(name));
}

#[test]
fn a_curve_lands_on_its_values_and_stops_at_the_frame() {
    let x = Scale::new(&Axis::log("", ""), [1.0, 100.0], 2.0);
    let y = Scale::new(&Axis::default(), [0.0, 1.0], 2.0);
    let frame = Frame { area: Bounds::spanning(Vec2::splat(10.0), Vec2::splat(90.0)), x, y };
    let mut canvas = Canvas::new(Vec2::splat(100.0), 1.0);
    frame.curve(&mut canvas, &[[1.0, 0.0], [100.0, 2.0]], Style::Line, INK, 3.0);
    let pixels = canvas.pixels();
    let inked = |x, y| pixels.pixel(x, y).unwrap().red() < 128;
    assert!(inked(30, 50) && inked(49, 11));
    assert!(!inked(50, 50) && !inked(53, 4) && !inked(70, 10));
}

#[test]
fn awkward_data_gives_a_picture() {
    const VALUES: [f64; 10] =
        [0.0, 1.0, 1.0 + 1e-15, -3.0, 5e-324, 1e-90, 9e99, f64::MAX, f64::INFINITY, f64::NAN];
    let mut random = fastrand::Rng::with_seed(9);
    for trial in 0..120 {
        let mut axis = || Axis { log: random.bool(), ..Axis::linear("q", "A") };
        let [x, y, quantity] = [axis(), axis(), axis()];
        let mut list =
            || -> Vec<f64> { (0..random.usize(..4)).map(|_| VALUES[random.usize(..10)]).collect() };
        let panel = match trial % 3 {
            0 => Panel::new(y),
            1 => Panel::family(
                y,
                quantity,
                list().into_iter().map(|v| (v, points(&list(), &list()))).collect(),
            ),
            _ => Panel::contours(
                y,
                Grid { quantity, x: list(), y: list(), values: vec![list(), list()] },
            ),
        };
        let style = [Style::Line, Style::Dashed, Style::Markers][trial / 3 % 3];
        let series = Series::new("s", style, points(&list(), &list()));
        let canvas = Chart::new("", x).panel(panel.series(series)).event(1.0, "e").draw();
        let svg = canvas.svg();
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "trial {trial}");
        if trial < 9 {
            assert!(canvas.render(Format::Png).starts_with(b"\x89PNG"));
        }
    }
}
