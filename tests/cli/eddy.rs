//! `ac`, and `transient --method field`.

use crate::support::{Folder, assert_near, number};

const SOLID: &str = "slug.geo --set material.powder.conductivity=5e6";

#[test]
fn the_power_that_goes_in_is_lost() {
    let line = format!("ac {SOLID} --frequency 2000 --plot j.png --quantity j --vtu a.vtu");
    let folder = Folder::with_slug();
    let result = folder.json(&line);
    let lost = number(&result, "loss") + number(&result, "coils.main.winding_loss");
    assert_near(lost, 0.5 * 2.0 * 2.0 * number(&result, "coils.main.impedance.0"), 1e-5);
    assert!(folder.path("j.png").exists() && folder.read("a.vtu").contains("J_im"));
}

#[test]
fn a_range_does_not_depend_on_the_threads() {
    let folder = Folder::with_slug();
    let line = format!("ac {SOLID} --frequency 10:1000:3 --fit -o bode.csv --json");
    let [one, three] = [1, 3].map(|threads| folder.run(&format!("{line} --threads {threads}")).out);
    assert_eq!(one, three);
    assert!(one.contains("\"frequency\":[10.0,100.0,1000.0]"));
    assert_eq!(folder.read("bode.csv").lines().count(), 4);
}

#[test]
fn a_run_of_the_field_ends_at_the_steady_current() {
    let folder = Folder::with_slug();
    let options = "--method field --field-at 0.0001 --field-plot b.png -o on.csv";
    let run = folder.json(&format!("transient {SOLID} {options}"));
    assert_near(run["current"].as_array().unwrap().last().unwrap().as_f64().unwrap(), 6.0, 1e-3);
    assert!(number(&run, "energy.eddy") > 0.0 && run["warnings"].to_string().contains("held"));
    assert!(folder.path("b-0.0001.png").exists() && folder.read("on.csv").contains("eddy"));
}

#[test]
fn bad_options_are_refused() {
    let folder = Folder::with_slug();
    for (line, word) in [
        ("ac slug.geo", "no frequency"),
        ("ac slug.geo --frequency 0", "above zero"),
        ("ac slug.geo --frequency 1:10:5000", "1000"),
        ("ac slug.geo --frequency 50 --fit", "at least 3"),
        ("ac slug.geo --frequency 1,2 --response mian", "`main`"),
        ("ac slug.geo --frequency 1,2 --vtu a.vtu", "one frequency"),
        ("ac slug.geo --frequency 1,2 --plot j.png --quantity j", "Bode chart"),
        ("ac slug.geo --frequency 1,2 --plot b.png --mirror", "Bode chart"),
        ("ac slug.geo --frequency 50 --bias other=1", "no coil"),
        ("transient slug.geo --field-at 0 --field-plot b.png", "--method field"),
        ("transient slug.geo --method field --field-at 1 --field-plot b.png", "duration"),
    ] {
        folder.refuses(line, &[word]);
    }
}

#[test]
fn conducting_sheets_on_edge_are_questioned_where_eddy_currents_are_solved() {
    let folder = Folder::with_slug();
    let stack = |normal| format!("--set material.powder.lamination={{fill=0.9,normal='{normal}'}}");
    let doubts = |line: String| folder.run(&line).err.contains("eddy currents of a solid");
    assert!(doubts(format!("ac {SOLID} {} --frequency 50", stack("x"))));
    assert!(!doubts(format!("ac slug.geo {} --frequency 50", stack("x"))));
    assert!(!doubts(format!("solve {SOLID} {}", stack("x"))));
}
