//! Feeds bytes to the readers, which may refuse them but must neither panic nor hang.
//!
//! The readers are included by path, because they are private, and build much faster alone.

#![allow(dead_code, unused_imports, reason = "the rest of the program is left out")]

#[path = "../../src/diagnostic.rs"]
mod diagnostic;
#[path = "../../src/geometry/mod.rs"]
mod geometry;
#[path = "../../src/input/mod.rs"]
mod input;
#[path = "../../src/numeric/mod.rs"]
mod numeric;
#[path = "../../src/problem/mod.rs"]
mod problem;

use std::hint::black_box;
use std::path::Path;

use annotate_snippets::Renderer;

use diagnostic::{Result, Warning};
use input::{Files, bh, msh, table, text};

/// A script with its problem block.
pub fn geo(bytes: &[u8]) {
    report(load("input.geo", bytes));
}

/// A FEMM file.
pub fn fem(bytes: &[u8]) {
    report(load("input.fem", bytes));
}

/// A Gmsh mesh, text or binary.
pub fn msh(bytes: &[u8]) {
    report(msh::read("input.msh", bytes).map(|_| Vec::new()));
}

/// A B-H table, as far as its curve.
pub fn bh(bytes: &[u8]) {
    report(text::decode("input.csv", bytes).and_then(|source| {
        let mut warnings = Vec::new();
        let table = bh::BhTable::new(table::read(&source, bh::COLUMNS)?, &mut warnings)?;
        for fill in [1.0, 0.9] {
            assert!(table.curve(fill).flux_density(1000.0).is_finite());
        }
        Ok(warnings)
    }));
}

/// From memory, so that no input can name a file on the disk.
fn load(name: &str, bytes: &[u8]) -> Result<Vec<Warning>> {
    let source = text::decode(name, bytes)?;
    let files = [
        (name, source.text.as_str()),
        ("outline.geo", include_str!("../../meshes/outline.geo")),
        ("reference-steel.csv", include_str!("../../meshes/reference-steel.csv")),
        ("shapes.geo", include_str!("../../validation/shapes.geo")),
    ];
    Ok(input::load_from(Files::Memory(&files), Path::new(name), &[])?.warnings)
}

/// Quoting the line at fault can go wrong too.
fn report(outcome: Result<Vec<Warning>>) {
    let renderer = Renderer::plain();
    black_box(match outcome {
        Ok(warnings) => warnings.iter().map(|warning| warning.render(&renderer)).collect(),
        Err(error) => error.render(&renderer),
    });
}
