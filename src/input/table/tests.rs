use super::*;
use crate::input::bh::COLUMNS;
use crate::problem::MU_0;

const CLEAN: [[f64; 2]; 3] = [[100.0, 0.5], [1000.0, 1.25], [20000.0, 1.8]];

fn table(text: &str) -> Result<Table> {
    read(&Source::new("table.csv", text), COLUMNS)
}

#[test]
fn every_dialect_gives_the_clean_table() {
    for text in [
        "100,0.5\n1000,1.25\n20000,1.8",
        "H_A_per_m,B_T\n100, .5,\n1e3, 1.25,\n2.0D+04, +1.8,\n",
        "sep=;\nH [A/m];B [T]\n100;0,5\n1000;1,25\n20000;1,8\n;\n",
        "100;0,5\n1.000;1,25\n20.000,0;1,8",
        "100;0,5\n1\u{a0}000;1,25\n20 000;1,8",
        "\"H\",\"B\"\n\"100\",\"0.5\"\n\"1,000\",\"1.25\"\n\"20,000\",\"1.8\"",
        "\"100\",\"0,5\"\n\"1000\",\"1,25\"\n\"20000\",\"1,8\"",
        "100\t\t0,5\n1000\t1,25\n20000\t1,8",
        "B-H curve of 1010 steel at 20 C\n\n3\n  100   0.5\n 1000  1.25\n\n20000   1.8\nSource: a mill",
        "Steel 1010, annealed\nTemperature,20\nB,H\n1.8,20000\n1.25,1000\n0.5,100",
        "B (mT) H (kA/m)\n500 0.1\n1250 1\n1800 20",
        "# flux density in kG, field strength in A/cm\n5 1 # the knee\n12.5 10\n18 200",
        "H\tB\nKA/M\tGauss\n0.1\t5000\n1\t12500\n20\t18000",
        "Units: kA/m and mT\nH,B\n0.1,500\n1,1250\n20,1800",
        "no,mu_r,B/T,H/(A m^-1)\n1,,0.5,100\n2,995,1.25,1000\n3,72,1.8,20000",
        "H_m (kA/m),B_m (mT) at T=20\n0.1,500\n1,1250\n20,1800",
        "H (A/m),H (kA/m),B (T)\n100,0.1,0.5\n1000,1,1.25\n20000,20,1.8",
        "| H | B |\n|---|---|\n| 100 | 0.5 |\n| 1000 | 1.25 |\n| 20000 | 1.8 |",
    ] {
        let table = table(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!((table.rows.len(), &table.warnings), (CLEAN.len(), &vec![]), "{text}");
        for (row, clean) in table.rows.iter().zip(CLEAN) {
            assert!((0..2).all(|k| (row.values[k] / clean[k] - 1.0).abs() < 1e-14), "{text}");
        }
    }
}

#[test]
fn an_oersted_is_a_gauss_in_free_space() {
    let [h, b] = table("H (Oe),B (G)\n1,1").unwrap().rows[0].values;
    assert!((MU_0 * h / b - 1.0).abs() < 1e-14);
}

#[test]
fn a_drive_table_keeps_the_order_of_a_jump() {
    let source = Source::new("drive.csv", "V (mV);t (µs)\n0;20\n0;10\n500;10\n500;0");
    let rows = read(&source, [Column::TIME, Column::VOLTAGE]).unwrap().rows;
    let rows: Vec<_> =
        rows.iter().map(|row| [(row.values[0] * 1e6).round(), row.values[1]]).collect();
    assert_eq!(rows, [[0.0, 0.5], [10.0, 0.5], [10.0, 0.0], [20.0, 0.0]]);
}

#[test]
fn doubt_is_an_error_at_its_line() {
    for (text, line, cause) in [
        ("100\t1\n1,000\t2", 2, "decimals or thousands"),
        ("100;0,5\n200;0.7", 1, "mixes decimal"),
        ("H,B\n1O0,0.5\n200,0.7\n300,0.8", 2, "found `1O0`"),
        ("100,0.5\n200,\n300,0.8", 2, "found nothing"),
        ("100,0.5\n200,NaN\n300,0.8", 2, "found `NaN`"),
        ("100,0.5\n200,0.7\n300,O.8", 3, "found `O.8`"),
        ("100,0.5\n200,0.7\nl300,0.8", 3, "found `l300`"),
        ("100,0.5\n200,0,7\n300,0.8", 2, "found 3"),
        ("100,0,5\n200,0,7", 1, "expected 2 columns"),
        ("100,0.5\n1e999,0.7", 2, "too large"),
        ("H (A/ft),B (T)\n100,0.5", 1, "a unit of H"),
        ("H (10^3 A/m),B (T)\n100,0.5", 1, "a unit of H"),
        ("H (k A/m),B (T)\n100,0.5", 1, "a unit of H"),
        ("H,B in milli tesla\n100,0.5", 1, "a unit of B"),
        ("100,0.5\n#DIV/0!,0.7\n300,0.8", 2, "found `#DIV/0!`"),
        ("H,B\n", 1, "found none"),
    ] {
        let error = table(text).unwrap_err();
        assert!(error.message().contains(cause) && error.line() == Some(line), "{text}\n{error}");
    }
}

#[test]
fn every_quantity_is_read_in_the_unit_of_its_heading() {
    for (heading, column, expected) in [
        ("duty (%)", Column::DUTY, 0.5),
        ("duty", Column::DUTY, 50.0),
        ("position in millimetres", Column::LENGTH, 0.05),
        ("x (in)", Column::LENGTH, 1.27),
        ("torque (mN·m)", Column::TORQUE, 0.05),
        ("current A (mA)", Column::CURRENT, 0.05),
    ] {
        let source = Source::new("drive.csv", format!("time,{heading}\n0,50"));
        let table = read(&source, [Column::TIME, column]).unwrap();
        assert!((table.rows[0].values[1] / expected - 1.0).abs() < 1e-14, "{heading}");
        assert_eq!(table.warnings, [], "{heading}");
    }
}

#[test]
fn the_word_in_is_not_taken_for_inches() {
    let source = Source::new("load.csv", "x in Millimetern,force\n2,50");
    let table = read(&source, [Column::LENGTH, Column::FORCE]).unwrap();
    assert_eq!((table.has_unit[0], table.warnings.len()), (false, 1));
}

#[test]
fn what_is_not_understood_is_said_aloud() {
    for (text, words) in [
        ("H,mu_r\n100,4000", "`mu_r` is read as B"),
        ("H (A/m rms),B\n100,0.5", "is read as H, in A/m"),
        ("H,B (T) cold,B (T) hot\n100,0.5,0.4", "`B (T) cold`, not `B (T) hot`"),
        ("H,B\nabout 50,0.2\n100,0.5\n200,0.7", "`about 50,0.2` is skipped"),
        ("100,0.5\n200,0.7\nabout 300,0.8", "`about 300,0.8` is skipped"),
    ] {
        let warnings = table(text).unwrap().warnings;
        assert!(
            matches!(&warnings[..], [only] if only.to_string().contains(words)),
            "{warnings:?}"
        );
    }
}
