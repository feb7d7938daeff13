//! Finds a problem block that the script's reader passed over, because it is opened wrongly.

use std::sync::Arc;

use crate::diagnostic::{Error, Source, Span};

/// What hardly any block is without, and hardly any remark starts a line with.
const TELLTALES: [&str; 5] = ["symmetry=\"", "unit=\"", "[regions]", "[coil.", "[material."];

/// Points an error about a missing block at what was probably meant to open one.
pub fn point_at_near_miss(error: Error, script: &Arc<Source>) -> Error {
    match near_miss(script) {
        Some(span) => error
            .labelled(&span, "this does not open one")
            .hint("a block opens with `/* problem` alone on its line, and closes with `*/`"),
        None => error,
    }
}

/// The opening of the comment that holds the physics, or else the first line of the physics.
fn near_miss(script: &Arc<Source>) -> Option<Span> {
    let text = &script.text;
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let bare = line.trim_start_matches(['/', '*', ' ', '\t']).replace(' ', "").to_lowercase();
        if TELLTALES.iter().any(|telltale| bare.starts_with(telltale)) {
            let is_open = |&opening: &usize| !text[opening..start].contains("*/");
            let start = text[..start].rfind("/*").filter(is_open).unwrap_or(start);
            let length = text[start..].lines().next().map_or(0, str::len);
            return Some(Span::new(script, start..start + length));
        }
        start += line.len();
    }
    None
}
