//! The built-in examples: the files of `meshes/`.

use crate::diagnostic::{Error, Result};

/// A file's name and its text.
type File = (&'static str, &'static str);

pub struct Example {
    pub name: &'static str,
    pub description: &'static str,
    pub script: &'static str,
    /// The files that the script needs beside it.
    pub companions: &'static [File],
}

const OUTLINE: File = ("outline.geo", include_str!("../../meshes/outline.geo"));

pub const EXAMPLES: [Example; 6] = [
    Example {
        name: "solenoid",
        description: "A pot solenoid with a flat-faced plunger, pulled in by a voltage step",
        script: include_str!("../../meshes/actuator.geo"),
        companions: &[("reference-steel.csv", include_str!("../../meshes/reference-steel.csv"))],
    },
    Example {
        name: "conical-plunger",
        description: "A valve solenoid with a conical pole and a spring, driven peak-and-hold",
        script: include_str!("../../meshes/conical-plunger.geo"),
        companions: &[OUTLINE],
    },
    Example {
        name: "relay",
        description: "A hinged relay that pulls in, bounces, and releases into a Zener clamp",
        script: include_str!("../../meshes/relay.geo"),
        companions: &[OUTLINE],
    },
    Example {
        name: "coilgun",
        description: "A capacitor fires an iron slug through a coil",
        script: include_str!("../../meshes/coilgun.geo"),
        companions: &[OUTLINE],
    },
    Example {
        name: "voice-coil",
        description: "A coil in a magnet's gap, driven both ways against its suspension",
        script: include_str!("../../meshes/voice-coil.geo"),
        companions: &[OUTLINE],
    },
    Example {
        name: "latch",
        description: "A latching magnet: one pulse closes it, and a reverse pulse lets it go",
        script: include_str!("../../meshes/latch.geo"),
        companions: &[OUTLINE],
    },
];

impl Example {
    pub fn named(name: &str) -> Result<&'static Self> {
        let wanted = name.trim_end_matches(".geo").to_lowercase().replace('_', "-");
        EXAMPLES.iter().find(|example| example.name == wanted).ok_or_else(|| {
            Error::new(format!("there is no example called `{name}`"))
                .suggest(name, EXAMPLES.iter().map(|example| example.name))
        })
    }
}
