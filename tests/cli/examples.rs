//! Each built-in example runs without a warning, and does what its device does.

use serde_json::Value;

use crate::support::{Folder, at, number};

/// The transient, at a loose tolerance for speed.
fn transient(name: &str) -> Value {
    quietly(&Folder::with_example(name), &format!("transient {name}.geo --tolerance 1e-2"))
}

fn quietly(folder: &Folder, line: &str) -> Value {
    let run = folder.json(line);
    assert_eq!(run["warnings"], serde_json::json!([]));
    run
}

fn curve(run: &Value, name: &str) -> Vec<f64> {
    serde_json::from_value(run[name].clone()).unwrap()
}

fn at_time(run: &Value, name: &str, time: f64) -> f64 {
    curve(run, name)[curve(run, "time").partition_point(|&t| t < time)]
}

#[test]
fn all_are_written_to_one_folder_and_solve() {
    let folder = Folder::new();
    let list = folder.json("example");
    let examples = at(&list, "examples").as_array().unwrap();
    assert_eq!(examples.len(), 6);
    for name in examples.iter().map(|example| example["name"].as_str().unwrap()) {
        folder.run(&format!("example {name} -o my-{name}.geo"));
        assert_eq!(folder.run(&format!("solve my-{name}.geo --tolerance 1e-2")).err, "");
    }
    folder.write("outline.geo", "// edited");
    folder.refuses("example relay", &["`outline.geo` is there already"]);
}

#[test]
fn the_conical_plunger_pulls_in_and_holds_on_less_current() {
    let run = transient("conical-plunger");
    assert!(number(&run, "pull_in_time") < 0.07);
    assert!(at_time(&run, "current", 0.099) < 0.22 && at_time(&run, "velocity", 0.099) == 0.0);
}

#[test]
fn the_relay_pulls_in_and_releases() {
    let run = transient("relay");
    assert!(number(&run, "pull_in_time") < 0.03 && number(&run, "release_time") < 0.02);
}

#[test]
fn the_coilgun_fires() {
    let run = transient("coilgun");
    assert!(run["events"].as_array().unwrap().iter().any(|event| event["kind"] == "exit"));
    assert!(
        (0.0..0.1).contains(&(number(&run, "energy.kinetic") / number(&run, "energy.supplied")))
    );
}

#[test]
fn the_voice_coil_goes_both_ways_alike() {
    let run = transient("voice-coil");
    let ratio = at_time(&run, "position", 0.049) / at_time(&run, "position", 0.099);
    assert!((-1.2..-0.8).contains(&ratio), "{ratio}");
}

#[test]
fn the_latch_holds_without_current_until_it_is_told_to_let_go() {
    let folder = Folder::with_example("latch");
    folder.run("map latch.geo --tolerance 1e-2 -o map.json");
    let run = quietly(&folder, "transient latch.geo --map map.json");
    assert!(
        at_time(&run, "current", 0.099).abs() < 0.02 && at_time(&run, "position", 0.099) > 1.8e-3
    );
    assert_eq!(curve(&run, "position").last(), Some(&0.0));
}
