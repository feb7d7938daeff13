//! The cases that are built into the program, and their problem files.

use super::case::Case;
use crate::diagnostic::{Error, Result};

/// Pairs each name with the text of its file in `validation/`.
macro_rules! embed {
    ($suffix:literal: $($name:literal),+ $(,)?) => {
        &[$(($name, include_str!(concat!("../../../validation/", $name, $suffix)))),+]
    };
}

pub const CASES: &[(&str, &str)] = embed![".toml":
    "thick-solenoid",
    "coaxial-loops",
    "magnetised-sphere",
    "shielding-cylinder",
    "saturated-toroid",
    "heated-winding",
    "bent-bar",
    "two-wires",
    "thin-film",
    "plunger-magnet",
    "plunger-potential",
    "lifting-magnet",
    "leubner-actuator",
    "modelica-solenoid",
    "modelica-pull-in",
    "round-wire",
    "rod-in-solenoid",
    "solid-core",
    "team-28",
    "team-30",
    "lifting-magnet-step",
    "plunger-formula",
    "flat-coil-formula",
    "solid-core-formula",
];

pub const FILES: &[(&str, &str)] = embed!["":
    "bent-bar.geo",
    "coaxial-loops.geo",
    "heated-winding.geo",
    "leubner-actuator.geo",
    "lifting-magnet-plates.csv",
    "lifting-magnet-yoke.csv",
    "lifting-magnet.geo",
    "magnetised-sphere.geo",
    "modelica-solenoid.csv",
    "modelica-solenoid.geo",
    "plunger-magnet-ends.geo",
    "plunger-magnet.geo",
    "rod-in-solenoid.geo",
    "round-wire.geo",
    "saturated-toroid.csv",
    "saturated-toroid.geo",
    "shapes.geo",
    "shielding-cylinder.geo",
    "solid-core.geo",
    "team-28.geo",
    "team-30.geo",
    "thick-solenoid.geo",
    "thin-film.geo",
    "two-wires.geo",
];

/// The cases whose names hold any of the words, or all if there are no words.
pub fn cases(words: &[String]) -> Result<Vec<Case>> {
    let holds = |name: &str, word: &String| name.contains(&word.to_lowercase());
    let names = || CASES.iter().map(|&(name, _)| name);
    if let Some(word) = words.iter().find(|word| !names().any(|name| holds(name, word))) {
        return Err(
            Error::new(format!("no case has `{word:.60}` in its name")).suggest(word, names())
        );
    }
    (CASES.iter())
        .filter(|(name, _)| words.is_empty() || words.iter().any(|word| holds(name, word)))
        .map(|(name, text)| Case::parse(name, text))
        .collect()
}
