use serde_json::Value;

use super::library::CASES;
use super::*;

/// The JSON of a built-in case, after a change to its text.
fn altered(name: &str, from: &str, to: &str) -> Value {
    let (_, text) = CASES.iter().find(|(known, _)| *known == name).unwrap();
    assert!(text.contains(from));
    let cases = [Case::parse(name, &text.replace(from, to)).unwrap()];
    serde_json::to_value(Summary::of(&validate(&cases, &|_, _| ()).unwrap())).unwrap()
}

fn failures(summary: &Value) -> Vec<&str> {
    let failed = summary["cases"].as_array().unwrap().iter().filter(|row| row["passed"] == false);
    failed.map(|row| row["name"].as_str().unwrap()).collect()
}

#[test]
fn every_case_passes() {
    let cases = cases(&[]).unwrap();
    let reports = validate(&cases, &|_, _| ()).unwrap();
    let summary = Summary::of(&reports);
    assert!(summary.passed, "{}{:#?}", page::text(&reports), summary.warnings);
}

#[test]
fn a_reference_that_is_wrong_by_twice_the_tolerance_fails() {
    for wrong in ["1.7028e-6", "1.6960e-6", "0"] {
        let summary = altered("thick-solenoid", "1.699378e-6", wrong);
        assert_eq!(failures(&summary), ["thick-solenoid: inductance"]);
        assert_eq!(summary["passed"], false);
    }
}

#[test]
fn a_figure_that_is_not_checked_is_no_pass() {
    let summary = altered("thick-solenoid", "tolerance = 1e-3", "tolerance = 'not checked'");
    assert_eq!(summary["cases"], Value::Array(Vec::new()));
    assert_eq!(summary["comparisons"].as_array().unwrap().len(), 8);
    assert_eq!(summary["comparisons"][0].get("passed"), None);
}

#[test]
fn a_missing_figure_or_a_refused_run_fails_and_says_why() {
    for (from, to, reason) in [
        ("main.inductance", "main.capacitance", "no number at `coils.main.capacitance`"),
        ("job = \"solve\"", "job = \"solve\"\nset = ['tolerance=-1']", "tolerance"),
    ] {
        let summary = altered("thick-solenoid", from, to);
        assert!(failures(&summary).contains(&"thick-solenoid: inductance"));
        assert!(summary["warnings"][0].as_str().unwrap().contains(reason), "{summary}");
    }
}

#[test]
fn an_unconverged_run_fails_however_near_it_falls() {
    let cases = cases(&["thick-solenoid".into()]).unwrap();
    let tasks = tasks(&cases[0]).unwrap();
    let mut outputs: Vec<Output> = tasks.iter().map(Task::perform).collect();
    assert!(Report::new(&cases[0], &outputs).unwrap().passed());
    outputs[0].json.as_mut().unwrap()["converged"] = false.into();
    let report = Report::new(&cases[0], &outputs).unwrap();
    assert!(!report.passed() && report.checks().all(|(_, check)| !check.passed));
}

#[test]
fn names_choose_the_cases() {
    let found = cases(&["MODELICA".into(), "toroid".into()]).unwrap();
    let names: Vec<&str> = found.iter().map(|case| case.name.as_str()).collect();
    assert_eq!(names, ["saturated-toroid", "modelica-solenoid", "modelica-pull-in"]);
    assert!(cases(&["toroid".into(), "torus".into()]).unwrap_err().message().contains("`torus`"));
}
