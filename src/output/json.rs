//! The JSON that the commands print.

use serde::Serialize;

/// The value of every object's `format`. Keys may be added within one version.
pub const FORMAT: u32 = 1;

/// One line that holds `format`, then the keys of `object`.
pub fn versioned(object: &impl Serialize) -> String {
    #[derive(Serialize)]
    struct Versioned<'a, T> {
        format: u32,
        #[serde(flatten)]
        object: &'a T,
    }
    line(&Versioned { format: FORMAT, object })
}

/// One line, of an object that has its own `format`.
pub fn line(object: &impl Serialize) -> String {
    serde_json::to_string(object).expect("results are objects with text for keys") + "\n"
}
