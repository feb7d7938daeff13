//! From a file to a field, nomograms and a pull-in transient.
//!
//! The solenoid's reference figures were computed with NGSolve.

use serde_json::Value;

use crate::support::{Folder, SLUG, assert_near, at, number};

#[test]
fn the_solenoid_meets_its_reference() {
    let folder = Folder::with_example("solenoid");
    let printed = folder.run("run solenoid.geo -o out --set coil.main.current=2");
    for word in ["force", "inductance", "pull-in time"] {
        assert!(printed.out.contains(word), "{}", printed.out);
    }
    let results: Value = serde_json::from_str(&folder.read("out/results.json")).unwrap();
    assert_near(number(&results, "solve.coils.main.flux_linkage"), 0.0456211, 1e-3);
    assert_near(number(&results, "solve.bodies.plunger.force.1"), -2.43141, 1e-3);

    let events = at(&results, "transient.events").as_array().unwrap();
    let impact = events.iter().find(|event| event["kind"] == "impact").unwrap();
    assert_near(number(impact, "time"), 0.0285154, 2e-3);
    assert_near(number(impact, "velocity"), 2.45737, 5e-3);

    for (map, point, linkage, force) in [
        ("map.json", "--current 1 --position 19.5", 0.205229, 105.919),
        ("map.csv", "--current 20 --position 19.5", 0.489052, 525.287),
        ("map.json", "--current 20 --position 0", 0.333755, 134.948),
        ("map.csv", "--current 10 --position 15", 0.368249, 149.25),
    ] {
        let found = folder.json(&format!("lookup out/{map} {point}"));
        assert_near(number(&found, "flux_linkage"), linkage, 2e-3);
        assert_near(number(&found, "force"), force, 2e-3);
    }
}

#[test]
fn a_run_writes_the_same_bytes_on_any_number_of_threads() {
    let folder = Folder::with_slug();
    let results = folder.json("run slug.geo -o one --threads 1");
    assert_eq!(folder.json("run slug.geo -o deep/two --threads 2"), results);
    let files = folder.contents("one");
    assert!(files == folder.contents("deep/two"));

    let expected = "field.png line-axis.csv line-axis.png map-contours.png map.csv map.json \
                    map.png report.html results.json transient.csv transient.png";
    assert_eq!(files.keys().cloned().collect::<Vec<_>>().join(" "), expected);
    assert_eq!(results["files"].as_array().unwrap().len(), files.len());
    let mut pictures = files.iter().filter(|(name, _)| name.ends_with(".png"));
    assert!(pictures.all(|(_, bytes)| bytes.starts_with(b"\x89PNG")));

    let report = folder.read("one/report.html");
    assert!(report.contains("Pull-in time") && report.contains("DefineConstant[ radius = 3 ]"));
    assert_eq!(report.matches("src=\"").count(), report.matches("src=\"data:").count());
}

#[test]
fn a_run_outgrows_a_narrow_map_and_tells_of_what_an_earlier_run_left() {
    let folder = Folder::with_slug();
    let narrow = folder.json("run slug.geo -o out --set map.current=[0,1]");
    let alone = folder.json("transient slug.geo");
    assert_eq!(narrow["transient"]["pull_in_time"], alone["pull_in_time"]);

    folder.write("slug.geo", static_slug(""));
    assert!(folder.run("run slug.geo -o out").err.contains("`transient.csv`"));
}

#[test]
fn the_stroke_is_animated() {
    let folder = Folder::with_slug();
    folder.run("transient slug.geo --gif stroke.gif");
    let file = std::fs::File::open(folder.path("stroke.gif")).unwrap();
    let frames: Vec<_> = gif::Decoder::new(file).unwrap().into_iter().map(Result::unwrap).collect();
    assert!(frames.len() > 20 && frames.windows(2).all(|pair| pair[0].buffer != pair[1].buffer));
}

#[test]
fn json_has_the_promised_keys() {
    let folder = Folder::with_slug();
    for (line, keys) in [
        (
            "solve slug.geo --probe 0,1",
            "energy coenergy coils.main.current coils.main.flux_linkage coils.main.inductance \
             coils.main.flux_linkage_error coils.main.incremental_inductance bodies.slug.force.1 \
             bodies.slug.force_error bodies.slug.torque regions.slug.area regions.slug.energy \
             probes.0.point.1 probes.0.b.1 probes.0.h.1 mesh.elements mesh.unknowns",
        ),
        ("mesh slug.geo", "total_area regions.1.tag regions.1.area"),
        (
            "map slug.geo -o map.json",
            "current.4 position.4 flux_linkage.4.4 inductance.4.4 incremental_inductance.4.4 \
             coenergy.4.4 force.4.4",
        ),
        ("lookup map.json --current 1 --position 1", "flux_linkage inductance force"),
        (
            "transient slug.geo --map map.json",
            "time.9 current.9 flux_linkage.9 inductance.9 position.9 velocity.9 force.9 \
             events.0.time events.0.velocity events.0.current energy.supplied energy.imbalance",
        ),
    ] {
        let object = folder.json(line);
        for key in keys.split_whitespace() {
            assert!(number(&object, key).is_finite());
        }
    }
}

#[test]
fn a_position_is_in_the_unit_of_the_file() {
    let folder = Folder::with_slug();
    let row = folder.json("map slug.geo --position 1.5");
    assert_eq!(row["position"], serde_json::json!([0.0015]));
    let field = folder.json("solve slug.geo --position 1.5");
    assert_near(number(&row, "force.0.1"), number(&field, "bodies.slug.force.1"), 1e-2);
    assert_eq!(number(&folder.json("transient slug.geo --position 1.5"), "position.0"), 0.0015);
}

#[test]
fn a_missed_tolerance_is_status_1() {
    let printed = Folder::with_slug().exits(1, "solve slug.geo --no-adapt --tolerance 1e-9");
    assert!(printed.err.contains("warning") && printed.out.contains("force"));
}

#[test]
fn a_range_of_currents_passes_through_zero_itself() {
    let line =
        "map latch.geo --tolerance 1e-2 --position 0 --set map.current={from=-0.4,to=0.8,points=4}";
    let row = Folder::with_example("latch").json(line);
    assert_near(number(&row, "inductance.0.1"), number(&row, "incremental_inductance.0.1"), 1e-2);
}

#[test]
fn a_run_includes_heat_and_eddy_currents_if_the_file_asks_for_them() {
    let folder = Folder::new();
    folder.write("hot.geo", static_slug("[heat]\nconvection = 200\n"));
    let problem = "hot.geo --set material.powder.thermal_conductivity=20";
    let results = folder.json(&format!("run {problem} -o out"));
    assert_eq!(
        number(&results, "heat.peak"),
        number(&folder.json(&format!("heat {problem}")), "peak")
    );
    assert!(folder.path("out/heat.png").exists());

    folder.write("ac.geo", static_slug(""));
    let problem = "ac.geo --set frequency=500 --set material.powder.conductivity=5e6";
    let results = folder.json(&format!("run {problem} -o ac"));
    assert_eq!(number(&results, "ac.loss"), number(&folder.json(&format!("ac {problem}")), "loss"));
    assert_eq!(folder.read("ac/line-axis.csv").lines().count(), 12);
}

/// The slug's script, with `tables` in place of its map and its transient.
fn static_slug(tables: &str) -> String {
    format!("{}{tables}*/", SLUG.split("[map]").next().unwrap())
}
