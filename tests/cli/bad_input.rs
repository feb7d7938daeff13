//! Bad input ends with status 2 and a message that shows its place, and changes no file.

use crate::support::{Folder, SLUG};

#[test]
fn a_fault_in_the_file_is_quoted() {
    let folder = Folder::new();
    folder.write("kept.csv", "mine");
    for (good, bad, words) in [
        ("turns = 200", "truns = 200", ["truns = 200", "did you mean `turns`"]),
        ("Line(8) = {8, 5}", "Line(8) = {8, 55}", ["Line(8) = {8, 55}", "bad.geo:10"]),
        ("slug = \"powder\"", "slug = \"powdr\"", ["slug = \"powdr\"", "`powder`"]),
        ("radius = 3", "radius = 7", ["slug", "winding"]),
    ] {
        folder.write("bad.geo", SLUG.replace(good, bad));
        for line in
            ["run bad.geo -o out/deep", "map bad.geo -o kept.csv", "transient bad.geo -o kept.csv"]
        {
            folder.refuses(line, &words);
        }
    }
}

#[test]
fn a_run_that_fails_late_leaves_no_folder() {
    // The static field is solved before the stroke is found to end within the winding.
    let line =
        "run slug.geo -o out --set radius=6 --set map.position=[0,9] --set transient.voltage=1";
    let folder = Folder::new();
    folder.write("slug.geo", SLUG.replace("-12, 0}", "-20, 0}").replace("-2, 0}", "-8, 0}"));
    folder.refuses(line, &["greatest position allowed"]);
}

#[test]
fn a_run_that_cannot_write_one_file_writes_none() {
    let folder = Folder::with_slug();
    std::fs::create_dir_all(folder.path("out/transient.png")).unwrap();
    folder.write("out/field.png", "earlier");
    folder.refuses("run slug.geo -o out", &["transient.png", "found a folder"]);
}

#[test]
fn bad_options_and_outputs_are_refused() {
    let folder = Folder::with_slug();
    folder.write("drive.csv", "time,voltage\n0,0\n0.001,12\n");
    folder.write("cut.json", "{\"format\":1,\"current\":[0,");
    for (line, word) in [
        ("run missing.geo -o out", "no such file"),
        ("run slug.geo -o slug.geo/out", "is a file"),
        ("map slug.geo -o map.xlsx", "`.csv` or `.json`"),
        ("transient slug.geo --gif stroke.png", "`.gif`"),
        ("formula solid-core frequency=1 -o core.xlsx", "`.csv` or `.json`"),
        ("map slug.geo -o nowhere/map.csv", "there is no folder"),
        ("map slug.geo -o map.csv --plot map.jpg", "`.png` or `.svg`"),
        ("map slug.geo -o same --plot ./same", "another output"),
        ("map slug.geo --set raduis=2", "`radius`"),
        ("map slug.geo --tolerance 0", "tolerance"),
        ("transient slug.geo --set transient.voltage=drive.csv -o drive.csv", "it is an input"),
        ("transient slug.geo --step 1e-5", "--method paper"),
        ("transient slug.geo --position 9", "between the stops"),
        ("transient slug.geo --map cut.json -o drive.csv", "cut short"),
        ("lookup slug.geo --current 1 --position 1", "must be a map"),
        ("export cut.json -o map.pdf", "`.mat`"),
        ("example solenod", "did you mean `solenoid`"),
        ("example relay -o slug.geo", "there already"),
    ] {
        folder.refuses(line, &[word]);
    }
}
