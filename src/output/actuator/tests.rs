use std::path::Path;

use super::*;
use crate::actuator::analytic::{self, LATCHING, SATURATING, STROKE, even, solenoid};
use crate::actuator::{Map, Method, transient};
use crate::output::canvas::Format;
use crate::output::chart::Chart;

fn falling_map() -> Map {
    analytic::map(LATCHING, 0.0, &even(4.0, -2.0, 3), &even(STROKE, 0.0, 2))
}

#[test]
fn a_modelica_table_has_rising_axes_round_its_values() {
    let text = String::from_utf8(Export::Modelica.render(&falling_map()).unwrap()).unwrap();
    assert!(text.starts_with("#1\n"));
    let lines = text.lines().skip_while(|line| *line != "double force(4,5) # N").skip(1).take(4);
    let rows: Vec<Vec<f64>> =
        lines.map(|line| line.split(' ').map(|n| n.parse().unwrap()).collect()).collect();
    assert_eq!(rows[0], [0.0, -2.0, 0.0, 2.0, 4.0]);
    assert_eq!([rows[1][0], rows[3][0], rows[3][4]], [0.0, STROKE, LATCHING(4.0, STROKE).force]);
}

#[test]
fn a_mat_file_is_a_chain_of_aligned_matrices() {
    let bytes = Export::Matlab.render(&falling_map()).unwrap();
    assert_eq!(&bytes[124..128], b"\0\x01IM");
    let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
    let (mut at, mut shapes) = (128, Vec::new());
    while at < bytes.len() {
        assert_eq!([word(at), at % 8], [14, 0]);
        shapes.push([word(at + 32), word(at + 36)]);
        at += 8 + word(at + 4);
    }
    assert_eq!((at, &shapes[..3]), (bytes.len(), &[[1, 3], [1, 4], [3, 4]][..]));
}

#[test]
fn spices_products_add_up_to_the_table() {
    let force = |r: usize, c: usize| SATURATING(0.5 * r as f64, STROKE * c as f64 / 39.0).force;
    let terms = spice::separate((0..40).map(|r| (0..40).map(|c| force(r, c)).collect()).collect());
    assert!(terms.len() < 20);
    for (r, c) in (0..1600).map(|n| (n / 40, n % 40)) {
        let sum: f64 = terms.iter().map(|[column, row]| column[r] * row[c]).sum();
        assert!((sum - force(r, c)).abs() <= 1e-5 * force(r, 39));
    }
}

#[test]
fn an_exports_format_follows_its_name() {
    assert_eq!(Export::of(Path::new("a.CIR")).unwrap(), Export::Spice);
    assert!(Export::of(Path::new("a.png")).is_err());
}

#[test]
fn a_run_is_tabled_and_charted() {
    let map = analytic::map(SATURATING, 0.0, &even(0.0, 10.0, 20), &even(0.0, STROKE, 20));
    let run = transient(&solenoid(&[]).unwrap(), Some(&map), Method::Adaptive, &|_, _| {}).unwrap();
    let summary = summary_table(&run).text();
    assert!(summary.contains("pull-in time") && !summary.contains("release"), "{summary}");
    assert!(
        event_table(&run)
            .text()
            .lines()
            .any(|line| line.starts_with("impact") && line.contains("19.5"))
    );
    assert!(!energy_table(&run).text().contains("spring"));
    assert_eq!(transient_csv(&run).lines().count(), 1 + run.time.len());

    let svg = |chart: Chart| String::from_utf8(chart.draw().render(Format::Svg)).unwrap();
    assert!(svg(transient_chart(&run)).contains("impact"));
    assert!(svg(nomograms(&map)).contains("position (mm)"));
    assert!(svg(contours(&map, Some(&run)).unwrap()).contains("transient"));
}
