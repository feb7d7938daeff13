use std::fmt::Write;

use super::*;
use crate::diagnostic::Source;
use crate::input::library::BUILT_IN;
use crate::input::table;

fn read(text: &str) -> Result<(BhTable, Vec<Warning>)> {
    let mut warnings = Vec::new();
    let table = BhTable::new(table::read(&Source::new("bh.csv", text), COLUMNS)?, &mut warnings)?;
    Ok((table, warnings))
}

fn sampled(fields: &[f64], b: impl Fn(f64) -> f64) -> BhCurve {
    let text: String = fields.iter().map(|&h| format!("{h:e},{:e}\n", b(h))).collect();
    read(&text).unwrap().0.curve(1.0)
}

fn geometric(from: f64, to: f64, count: usize) -> Vec<f64> {
    (0..count).map(|k| from * (to / from).powf(k as f64 / (count - 1) as f64)).collect()
}

fn worst_error(curve: &BhCurve, [from, to]: [f64; 2], b: impl Fn(f64) -> f64) -> f64 {
    let errors = geometric(from, to, 1000).into_iter().map(|h| curve.flux_density(h) / b(h) - 1.0);
    errors.map(f64::abs).fold(0.0, f64::max)
}

fn assert_physical(curve: &BhCurve, what: &str) {
    let mut before = 0.0;
    for k in 1..=5000 {
        let (h, slope) = curve.field_and_slope(curve.table_end() * f64::from(k) / 2500.0);
        assert!(h > before && slope > 0.0 && slope * MU_0 <= 1.0 + 1e-6, "{what}: {h}, {slope}");
        before = h;
    }
    let (_, far) = curve.field_and_slope(100.0 * curve.table_end());
    assert!((far * MU_0 - 1.0).abs() < 1e-12, "{what}");
}

#[test]
fn every_bundled_curve_rises_at_least_as_fast_as_free_space() {
    let tables: Vec<_> = BUILT_IN.iter().filter_map(|m| Some((m.name, m.table()?))).collect();
    assert_eq!(tables.len(), 10);
    for (name, table) in tables {
        assert_physical(&table.curve(1.0), name);
        assert!((1.5..3.0).contains(&table.curve(1.0).flux_density(1e5)), "{name}");
    }
}

#[test]
fn random_rough_tables_give_physical_curves_through_their_rows() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let (mut h, mut j, mut text, mut rows) = (0.0, 0.0, String::from("H,B\n"), Vec::new());
        for _ in 0..random.usize(1..12) {
            h += 10f64.powf(5.0 * random.f64());
            j += 0.8 * 10f64.powf(-4.0 * random.f64());
            rows.push([h, j + MU_0 * h]);
            writeln!(text, "{h:e},{:e}", j + MU_0 * h).unwrap();
        }
        let curve = read(&text).unwrap().0.curve(1.0);
        assert_physical(&curve, &text);
        for [h, b] in rows {
            assert!((curve.field_and_slope(b).0 / h - 1.0).abs() < 1e-6, "{text}");
        }
    }
}

#[test]
fn five_rows_are_enough_for_a_frohlich_curve() {
    let b = |h: f64| MU_0 * h + 2.0 * h / (400.0 + h);
    let curve = sampled(&[200.0, 800.0, 3e3, 2e4, 1e5], b);
    assert!(worst_error(&curve, [1.0, 1e5], b) < 2e-5);
    // Past the table it follows the law of approach, as this curve does.
    assert!(worst_error(&curve, [1e5, 1e7], b) < 1e-3);
}

#[test]
fn the_error_between_rows_falls_with_their_fourth_power() {
    let b = |h: f64| MU_0 * h + 1.3 * (h / 500.0).atan();
    let error = |rows| worst_error(&sampled(&geometric(10.0, 1e6, rows), b), [50.0, 1e5], b);
    let (coarse, fine) = (error(16), error(31));
    assert!(coarse / fine > 10.0 && fine < 1e-4, "{coarse}, {fine}");
}

#[test]
fn a_straight_run_before_a_knee_stays_straight() {
    let b = |h: f64| (1e-3 * h).min(1.5 + 2.0 * MU_0 * h);
    let curve = sampled(&[300.0, 600.0, 900.0, 1200.0, 1500.0, 5e3, 5e4], b);
    assert!(worst_error(&curve, [1.0, 1200.0], b) < 1e-9);
}

#[test]
fn order_origin_and_mirror_image_do_not_matter() {
    let clean = read("0,0\n100,0.5\n1000,1.4\n9000,1.8").unwrap().0.points;
    for text in [
        "100,0.5\n1000,1.4\n1000,1.4\n9000,1.8",
        "1.8,9000\n1.4,1000\n0.5,100\n0,0",
        "-1000,-1.4\n-100,-0.5\n100,0.5\n1000,1.4\n9000,1.8",
    ] {
        let (table, warnings) = read(text).unwrap();
        assert_eq!((&table.points, table.coercivity, warnings), (&clean, None, vec![]), "{text}");
    }
}

#[test]
fn polarisation_is_told_from_flux_density() {
    for text in ["H (A/m),J (T)\n1000,1.4\n100000,2", "H,4πM (kG)\n1000,14\n100000,20"] {
        let curve = read(text).unwrap().0.curve(1.0);
        assert!((curve.table_end() - (2.0 + MU_0 * 1e5)).abs() < 1e-12, "{text}");
    }
}

#[test]
fn a_flat_end_is_repaired_with_a_warning() {
    let (table, warnings) = read("100,0.5\n1e4,1.8\n1e5,2.1\n2e5,2.1").unwrap();
    assert!(warnings[0].to_string().contains("slope under mu0"));
    let curve = table.curve(1.0);
    assert_physical(&curve, "repaired");
    assert!((curve.flux_density(2e5) - (2.1 + MU_0 * 1e5)).abs() < 1e-9);
}

#[test]
fn units_that_were_only_assumed_are_questioned_where_the_figures_are_unlikely() {
    for (rows, header) in [
        ("0.1,0.5\n1,1.4\n100,2.1", "H (kA/m),B (T)"),
        ("2,0.6\n25,1.5\n1000,2.1", "H (Oe),B (T)"),
        ("1,5000\n3,12000\n10,15000", "H (Oe),B (G)"),
        ("-12000,0\n0,1.25", "H (Oe),B (T)"),
    ] {
        let warnings = read(rows).unwrap().1;
        assert!(warnings[0].to_string().starts_with("read in A/m and T"), "{rows}");
        assert_eq!(read(&format!("{header}\n{rows}")).unwrap().1, [], "{rows}");
    }
    assert_eq!(read("H,B\n2,0.6\n25,1.5\n1000,2.1").unwrap().1.len(), 1);
    assert_eq!(read("H (A/m),B (T)\n2,0.6\n25,0.75").unwrap().1, []);
    assert_eq!(read("-50e3,0\n-48e3,0.5\n0,1.25").unwrap().1, [], "Alnico");
}

#[test]
fn a_demagnetisation_curve_is_shifted_by_its_coercivity() {
    for text in ["0,1.25\n-40e3,1.1\n-48e3,0.5\n-50e3,0", "-49e3,0.25\n-48e3,0.5\n0,1.25"] {
        let table = read(text).unwrap().0;
        assert_eq!(table.coercivity, Some(50e3));
        assert!((table.curve(1.0).flux_density(50e3) - 1.25).abs() < 1e-9);
    }
}

#[test]
fn rows_that_the_shift_rounds_together_count_as_one() {
    let (table, _) = read("-50e3,0\n-1e-20,1.2\n0,1.25\n1e4,1.3").unwrap();
    assert_physical(&table.curve(1.0), "rounded");
}

#[test]
fn a_stack_carries_its_share_of_the_polarisation() {
    let curve = read("100,0.5\n1000,1.4\n9000,1.8").unwrap().0.curve(0.9);
    assert!((curve.flux_density(1000.0) - (0.9 * 1.4 + 0.1 * MU_0 * 1000.0)).abs() < 1e-9);
}

#[test]
fn impossible_tables_are_refused_at_their_row() {
    for (text, line, cause) in [
        ("100,0.5\n200,0.9\n300,0.8\n400,1", 3, "falls from 0.9 T to 0.8 T"),
        ("100,0.5\n200,0.9\n200,1\n400,1.1", 3, "H to rise"),
        ("0,0.3\n200,0.9", 1, "B = 0 at H = 0"),
        ("H,B\n10,5000\n100,15000", 3, "no magnetic material"),
        ("0,0", 1, "positive B"),
        ("1e-320,0.5\n1000,1.4", 1, "a magnitude from"),
        ("-1e308,0.5\n0,1\n400,1.1", 1, "a magnitude from"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.message().contains(cause) && error.line() == Some(line), "{text}\n{error}");
    }
}
