//! `validate` as a command. The library's tests run all the cases.

use crate::support::{Folder, number};

#[test]
fn the_json_has_an_entry_for_each_checked_figure() {
    let summary = Folder::new().json("validate thick-solenoid");
    let entries = summary["cases"].as_array().unwrap();
    assert_eq!(entries.len(), 8);
    for entry in entries {
        let deviation = number(entry, "computed") / number(entry, "expected") - 1.0;
        assert!(deviation.abs() <= number(entry, "tolerance") && entry["passed"] == true);
        assert!(entry["name"].is_string() && entry["source"].is_string());
    }
}

#[test]
fn the_pages_are_the_same_on_any_number_of_threads() {
    let folder = Folder::new();
    folder.run("validate shielding -o one --threads 1");
    folder.run("validate shielding -o three --threads 3");
    let pages = folder.contents("one");
    assert!(pages.keys().eq(["all.md", "shielding-cylinder.md", "shielding-cylinder.svg"]));
    assert!(pages == folder.contents("three"));
}

#[test]
fn an_unknown_name_is_refused_before_anything_is_written() {
    Folder::new().refuses("validate saturated-torus -o out", &["`saturated-toroid`"]);
}
