//! Sweeps: their rows, resuming, shards and merging.

use std::fs::File;

use crate::support::{Folder, SLUG, assert_near, at, number};

/// Six points. A radius of 7 reaches into the winding, so the last two fail.
const SWEEP: &str = "sweep slug.geo --set radius=2,3,7 --set coil.main.current=1:2:2";

#[test]
fn a_row_has_the_figures_of_solve_or_says_why_not() {
    let folder = Folder::with_slug();
    let printed = folder.exits(1, &format!("{SWEEP} --json --plot sweep.svg --show force_y"));
    let sweep: serde_json::Value = serde_json::from_str(&printed.out).unwrap();
    let force = |point: usize| sweep["points"][point]["figures"]["bodies.slug.force_y"].as_f64();
    assert_eq!(force(3), Some(number(&folder.json("solve slug.geo"), "bodies.slug.force.1")));
    // The slug is linear, so its force goes as the square of the current.
    assert_near(force(1).unwrap(), 4.0 * force(0).unwrap(), 1e-6);
    assert_eq!((force(4), at(&sweep, "points.4.status").as_str()), (None, Some("failed")));
    assert!(at(&sweep, "points.4.message").as_str().unwrap().contains("winding"));
    assert!(printed.err.contains("point 5 and 1 more failed"), "{}", printed.err);
    assert!(folder.read("sweep.svg").contains("force y"));
}

#[test]
fn transients_and_words_are_swept() {
    let folder = Folder::with_slug();
    folder.run("map slug.geo -o map.json");
    let sweep =
        folder.json("sweep slug.geo --transient --map map.json --set transient.voltage=9,12");
    let alone = folder.json("transient slug.geo --map map.json");
    assert_eq!(at(&sweep, "points.1.figures.pull_in_time"), &alone["pull_in_time"]);
    assert!(number(&sweep, "points.0.figures.pull_in_time") > number(&alone, "pull_in_time"));

    let words =
        folder.json("sweep slug.geo --set regions.slug=powder,m19 --set probes=[[0,1],[0,2]]");
    assert_eq!(at(&words, "points.1.parameters"), &serde_json::json!({ "regions.slug": "m19" }));
    assert!(words["points"][1]["figures"]["probes.1.b_y"].is_number());
}

#[test]
fn the_file_is_the_same_however_it_was_made() {
    let folder = Folder::with_slug();
    folder.exits(1, &format!("{SWEEP} -o one.csv --threads 1"));
    let whole = folder.read("one.csv");
    let lines: Vec<&str> = whole.split_inclusive('\n').collect();

    // As a kill leaves it: before the header, within it, and within a row with others out of order.
    let torn = [lines[0], lines[4], lines[1], &lines[2][..30]].concat();
    for begun in ["", &lines[0][..20], &torn, &whole[..whole.len() - 1]] {
        folder.write("two.csv", begun);
        folder.exits(1, &format!("{SWEEP} -o two.csv --threads 2"));
        assert_eq!(folder.read("two.csv"), whole);
    }

    for (shard, status) in [(1, 0), (2, 1), (3, 1)] {
        folder.exits(status, &format!("{SWEEP} --shard {shard}/3 -o {shard}.csv"));
    }
    folder.refuses("sweep --merge 3.csv 1.csv -o all.csv", &["2 of the 6 points", "2/3"]);
    folder.exits(1, "sweep --merge 3.csv 1.csv 2.csv 1.csv -o all.csv");
    assert_eq!(folder.read("all.csv"), whole);
}

#[test]
fn finished_points_are_not_solved_again() {
    let folder = Folder::with_slug();
    folder.run(&format!("{SWEEP} --shard 1/6 -o sweep.csv"));
    let marked = folder.read("sweep.csv").replace(",\"\",", ",\"kept\",");
    folder.write("sweep.csv", &marked);
    folder.exits(1, &format!("{SWEEP} -o sweep.csv"));
    assert!(marked.contains("kept") && folder.read("sweep.csv").starts_with(&marked));
}

#[test]
fn what_is_not_its_own_is_left_alone() {
    let folder = Folder::with_slug();
    folder.run(&format!("{SWEEP} --shard 1/6 -o own.csv"));
    folder.run(&format!("{SWEEP} --shard 2/6 -o foreign.csv --tolerance 0.02"));
    folder.write("mine.csv", "gap,force\n1,2");
    folder.write("line.csv", "no ending");
    folder.write("damaged.csv", folder.read("own.csv").replace(",ok,", ",ok,x"));
    folder.write("newer.csv", folder.read("own.csv").replace(",1,6,", ",2,6,"));
    folder.write("other.geo", SLUG.replace("turns = 200", "turns = 201"));
    for (line, word) in [
        (format!("{SWEEP} -o foreign.csv"), "different sweep"),
        (format!("{SWEEP} -o own.csv").replace("slug.geo", "other.geo"), "different sweep"),
        (format!("{SWEEP} -o own.csv").replace("2,3,7", "2,4,7"), "different sweep"),
        (format!("{SWEEP} -o mine.csv"), "not a file that `permea sweep` wrote"),
        (format!("{SWEEP} -o line.csv"), "not a file that `permea sweep` wrote"),
        (format!("{SWEEP} -o damaged.csv"), "damaged.csv:2"),
        (format!("{SWEEP} -o newer.csv"), "does not know"),
        (format!("{SWEEP} -o new.csv --shard 0/2"), "from 1 to N"),
        (format!("{SWEEP} -o new.csv --show forse"), "no figure called"),
        ("sweep slug.geo --set raduis=1,2 -o new.csv".into(), "`radius`"),
        ("sweep slug.geo --set radius=1:2:0.5 -o new.csv".into(), "count the values"),
        ("sweep slug.geo --set radius=2 -o new.csv".into(), "nothing to sweep"),
        ("sweep --merge own.csv foreign.csv -o new.csv".into(), "different sweep"),
        ("sweep --merge own.csv -o mine.csv".into(), "`mine.csv` is not"),
    ] {
        folder.refuses(&line, &[word]);
    }

    let held = File::open(folder.path("own.csv")).unwrap();
    held.lock().unwrap();
    assert!(folder.exits(2, &format!("{SWEEP} -o own.csv")).err.contains("another sweep"));
}

#[test]
fn a_figure_without_a_column_is_said_to_be_left_out() {
    let folder = Folder::with_slug();
    let printed = folder.run("sweep slug.geo --set probes=[[0,1]],[[0,1],[0,2]]");
    assert!(printed.err.contains("point 2: `probes.1.b_x` is left out"), "{}", printed.err);
    assert_eq!(folder.run("sweep slug.geo --set probes=[[0,1],[0,2]],[[0,1]]").err, "");
}
