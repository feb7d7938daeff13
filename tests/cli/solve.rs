//! `solve` and `mesh` by themselves.

use crate::support::{Folder, assert_near, number};

#[test]
fn headings_name_each_quantity_and_its_unit() {
    let printed = Folder::with_example("solenoid").run("solve solenoid.geo").out;
    for heading in ["current (A)", "flux linkage (mWb)", "inductance (mH)", "force z (N)"] {
        assert!(printed.contains(heading), "{printed}");
    }
}

#[test]
fn no_current_gives_the_initial_inductance_and_a_picture() {
    let folder = Folder::with_example("solenoid");
    let result = folder.json("solve solenoid.geo --set coil.main.current=0 --plot zero.png");
    // NGSolve's linkage at 1 A, where the iron is still all but linear.
    assert_near(number(&result, "coils.main.inductance"), 0.022813, 1e-3);
    assert_eq!(number(&result, "bodies.plunger.force.1"), 0.0);
    assert!(std::fs::read(folder.path("zero.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn a_voltage_alone_is_said_to_drive_no_static_field() {
    let folder = Folder::with_example("solenoid");
    let result =
        folder.json("solve solenoid.geo --set coil.main.current=0 --set coil.main.voltage=12");
    assert!(result["warnings"].to_string().contains("only an alternating field"), "{result}");
}

#[test]
fn an_output_never_replaces_an_input() {
    let folder = Folder::with_slug();
    folder.run("mesh slug.geo -o slug.msh");
    folder.refuses("mesh slug.msh -o ./slug.msh", &["an input"]);
    folder.refuses("solve slug.geo --vtu slug.geo", &["`.vtu`"]);
    folder.refuses("mesh slug.geo -o slug.geo", &["`.msh`"]);
}
