use super::*;
use crate::formulas::assert_close;

/// Evaluates `NAME ARG=VALUE ...`.
fn run(line: &str) -> Result<Vec<Quantity>> {
    let mut words = line.split(' ');
    let formula = find(words.next().unwrap())?;
    let pairs = words.map(|word| word.split_once('=').unwrap());
    formula.evaluate(&pairs.map(|(name, value)| (name, value.into())).collect::<Vec<_>>())
}

#[test]
fn gives_results_by_name() {
    for (line, name, expected) in [
        ("plunger gap=0.005 terms=20", "internal_inductance", 43.951),
        ("plunger delta=0.0025 terms=20 external_inductance=5.018", "total_inductance", 1.238),
        ("plunger U=50 I=0.158 Rc=23.3", "measured_inductance", 1.005),
        ("plunger alpha=0.5 z=10", "f", -0.553),
        ("plunger interpolation=large-gap gap=0.01775", "alpha", 0.321),
        ("flat-coil a=0.6 b=0.4 w=0.1 turns=10", "inductance", 1.8707e-4),
        ("flat-coil a=2 b=2 w=2 turns=10", "ratio_to_pierced_square", 1.0),
        ("solid-core frequency=1000", "gain", -89.4935),
        ("solid-core f=1e3", "half_order_phase", -46.978),
    ] {
        let results = run(line).unwrap();
        assert_close(results.iter().find(|q| q.name == name).unwrap().value, expected, 5e-4);
    }
}

#[test]
fn says_what_is_wrong() {
    for (line, words) in [
        ("flatcoil", "did you mean `flat-coil`?"),
        ("plunger gapp=1", "did you mean `gap`?"),
        ("plunger =1", "no argument"),
        ("plunger gap=5mm", "a plain number, in m, found `5mm`"),
        ("plunger gap=0.01 delta=0.02", "`gap` is given twice"),
        ("plunger terms=2.5", "a whole number"),
        ("plunger interpolation=21", "`standard` or `large-gap`"),
        ("plunger x=0.01 y=0.01", "missing argument `current`"),
        ("plunger depth=0.01", "missing argument `external_inductance`"),
        ("flat-coil a=1 b=1", "missing argument `half_winding`"),
        ("solid-core", "missing argument `frequency`"),
    ] {
        let error = run(line).unwrap_err().to_string();
        assert!(error.contains(words), "{line}: {error}");
    }
}

#[test]
fn every_argument_is_checked_and_no_result_is_infinite() {
    let needs = [
        "terms=5 external_inductance=1 current=1 x=0.01 y=0.01 voltage=50 resistance=1 z=1",
        "half_length=1 half_width=1 half_winding=0.5",
        "frequency=50",
    ];
    for (formula, needs) in all().iter().zip(needs) {
        for Argument { name, symbol, .. } in &formula.arguments {
            assert!(symbol.is_empty() || formula.argument(symbol).unwrap().name == *name);
            let others = needs.split(' ').filter(|pair| !pair.starts_with(&format!("{name}=")));
            let line = others.fold(formula.name.to_owned(), |line, pair| line + " " + pair);
            let with = |value| run(&format!("{line} {name}={value}"));
            assert!(with("nan").is_err() && with("inf").is_err(), "{name}");
            for value in ["-1", "0", "1e-300", "1e-12", "1e6", "1e12", "1e300"] {
                let finite = with(value).iter().flatten().all(|result| result.value.is_finite());
                assert!(finite, "{name}={value}");
            }
        }
    }
}
