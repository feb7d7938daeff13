//! Files of format 1, as release 0.1 wrote them. Every later release must still read them.

use crate::support::{Folder, assert_near, number};

const SWEEP: &str = include_str!("fixtures/sweep-1.csv");

fn with_maps() -> Folder {
    let folder = Folder::with_slug();
    folder.write("map.json", include_str!("fixtures/map-1.json"));
    folder.write("map.csv", include_str!("fixtures/map-1.csv"));
    folder
}

#[test]
fn a_saved_map_still_belongs_to_its_problem() {
    let folder = with_maps();
    let fresh = number(&folder.json("transient slug.geo"), "pull_in_time");
    for map in ["map.json", "map.csv"] {
        let line = format!("transient slug.geo --map {map}");
        assert_near(number(&folder.json(&line), "pull_in_time"), fresh, 1e-2);
        assert!(!folder.run(&line).err.contains("fingerprint"));
        assert!(folder.run(&format!("{line} --set radius=2")).err.contains("fingerprint"));
    }
    folder.refuses("lookup map.json --current 9 --position 1", &["never extrapolated"]);
}

#[test]
fn a_saved_map_is_exported_alike_from_either_format() {
    let folder = with_maps();
    for (ending, start) in [("txt", "#1"), ("mat", "MATLAB 5.0"), ("cir", "*")] {
        folder.run(&format!("export map.json -o a.{ending}"));
        folder.run(&format!("export map.csv -o b.{ending}"));
        let files = folder.contents(".");
        assert!(files[&format!("a.{ending}")].starts_with(start.as_bytes()));
        assert!(files[&format!("a.{ending}")] == files[&format!("b.{ending}")]);
    }
}

#[test]
fn a_saved_sweep_still_merges_and_resumes() {
    let folder = Folder::with_slug();
    folder.write("sweep.csv", SWEEP);
    folder.exits(1, "sweep --merge sweep.csv -o merged.csv");
    assert_eq!(folder.read("merged.csv"), SWEEP);

    let begun: String = SWEEP.split_inclusive('\n').take(3).collect();
    folder.write("sweep.csv", &begun);
    folder.exits(1, "sweep slug.geo --set radius=2,7 --position 0:2:2 -o sweep.csv");
    let resumed = folder.read("sweep.csv");
    assert!(resumed.starts_with(&begun) && resumed.lines().count() == 5, "{resumed}");
}
