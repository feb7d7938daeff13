use crate::actuator::analytic::{self, LATCHING, SATURATING, STROKE, even};
use crate::actuator::map::{Map, Travel};
use crate::diagnostic::{Result, Source, Warning};
use crate::numeric::significant;
use crate::problem::Axis;

const NOISE: f64 = 1e-4;

fn standard_map() -> Map {
    analytic::map(SATURATING, NOISE, &even(0.0, 20.0, 20), &even(0.0, STROKE, 20))
}

fn parse(text: &str) -> Result<Map> {
    super::parse(&Source::new("saved", text))
}

#[test]
fn a_saved_map_reads_back_exactly() {
    let mut map = analytic::map(LATCHING, NOISE, &even(5.0, -5.0, 7), &even(0.0, STROKE, 9));
    map.header.warnings = vec![Warning::new("a \"b\", c"), Warning::new("d")];
    for travel in [map.header.travel, Travel::Angle] {
        map.header.travel = travel;
        let json = serde_json::to_string(&map).unwrap();
        for text in [&json, &map.csv()] {
            assert_eq!(serde_json::to_string(&parse(text).unwrap()).unwrap(), json);
        }
    }
    let continental = standard_map().csv().replace(',', ";").replace('.', ",");
    assert_eq!(parse(&continental).unwrap().csv(), standard_map().csv());
}

#[test]
fn a_bad_map_is_refused() {
    let good = serde_json::to_value(standard_map()).unwrap();
    for (place, value, expected) in [
        ("/format", "2", "reads only format 1"),
        ("/format", "null", "`format`"),
        ("/units/position", "\"mm\"", "expected the unit \"m\""),
        ("/fingerprint", "\"a\\n.end\"", "letters and digits"),
        ("/display_unit", "\"mm.\"", "a length for the `display_unit`, found `mm.`"),
        ("/display_unit", "null", "lacks a `display_unit`"),
        ("/warnings", "[1]", "a list of texts"),
        ("/current/3", "1", "rise, or fall"),
        ("/force/2", "[1]", "`force`, 21 lists of 21 numbers"),
        ("/force/2/2", "1e300", "cannot be 1e300"),
        ("/incremental_inductance/0/1", "-1", "at 1 A and 0 mm"),
        ("/flux_linkage/4/5", "0", "falls as the current rises"),
        ("/coenergy/4/5", "7", "not the integral"),
    ] {
        let mut bad = good.clone();
        *bad.pointer_mut(place).unwrap() = value.parse().unwrap();
        let error = parse(&bad.to_string()).unwrap_err();
        assert!(error.message().contains(expected), "{error}");
    }
    let csv = standard_map().csv();
    let without_last_row = csv.trim_end().rsplit_once('\n').unwrap().0;
    for (text, expected) in [
        (&good.to_string()[..999], "cut short"),
        ("", "row of headings"),
        (without_last_row, "found 440 rows"),
        (&csv.replacen("\n0.0,1.0,", "\n0.0,2.0,", 1), "of which 1 repeat"),
        (&csv.replacen("\n0.0,1.0,", "\n0.0,NaN,", 1), "found `NaN`"),
        (&csv.replacen("force (N)", "force (mN)", 1), "the column `force (N)`"),
        (&csv.replacen("\n0.0,1.0,", "\n0.0,one,", 1), "found `one`"),
    ] {
        let error = parse(text).unwrap_err();
        assert!(error.message().contains(expected), "{error}");
    }
}

#[test]
fn a_map_opens_however_another_program_saved_it() {
    let csv = analytic::map(SATURATING, NOISE, &even(0.0, 2.0, 2), &even(0.0, STROKE, 3)).csv();
    let (headings, rows) = csv.split_once('\n').unwrap();
    let mut by_current: Vec<&str> = rows.lines().collect();
    by_current.sort_by_key(|row| row.split(',').nth(1));
    // The notes leave the first row.
    by_current.swap(0, 1);
    for text in [
        format!("sep=;\n{}", csv.replace(',', ";")),
        format!("Solenoid; \"second try\n\nfingerprint,of the old one\n{csv}\n,,,\n"),
        format!("{}\n{rows}", headings.to_uppercase().replace('_', " ").replace('(', "[")),
        format!("{}\n{rows}", headings.replace([' ', '(', ')', '/'], ".")),
        format!("{headings}\n{}", by_current.join("\n")),
        csv.replace(',', "\t").replace("true", "TRUE"),
        csv.replace(",1,analytic,mm,true", ",1.0,analytic,mm,1"),
    ] {
        assert_eq!(parse(&text).unwrap().csv(), csv, "{text}");
    }
}

#[test]
fn a_bad_cell_is_shown_at_its_line() {
    let csv = standard_map().csv().replacen("\n0.0,1.0,", "\n\n\n0.0,one,", 1);
    assert_eq!(parse(&format!("A title\n{csv}")).unwrap_err().line(), Some(6));
}

#[test]
fn a_map_saved_with_six_digits_still_reaches_its_stops() {
    let stop = 0.019_444_444_4;
    let map = analytic::map(SATURATING, 0.0, &even(0.0, 0.003, 3), &even(0.0, stop, 6));
    let csv = map.csv();
    assert!(csv.contains(",0.0000"), "small numbers have no exponent: {csv}");
    let shorten = |cell: &str| cell.parse().map_or(cell.into(), |x| significant(x, 6).to_string());
    let row = |line: &str| line.split(',').map(shorten).collect::<Vec<_>>().join(",") + "\n";
    let saved = parse(&csv.lines().map(row).collect::<String>()).unwrap();
    let force = saved.lookup(0.003, stop).unwrap().force;
    assert!((force / SATURATING(0.003, stop).force - 1.0).abs() < 1e-5);
    assert!(saved.lookup(0.003, 1.0001 * stop).is_err());
}

#[test]
fn points_that_rounding_cannot_tell_apart_give_no_nan() {
    let map = analytic::map(SATURATING, 0.0, &even(0.0, 2.0, 2), &Axis::Given(vec![0.0]));
    let mut json = serde_json::to_value(map).unwrap();
    json["position"][0] = 1e20.into();
    let found = parse(&json.to_string()).unwrap().lookup(1.5, 1e20);
    assert!(found.unwrap_err().message().contains("too close together"));
}
