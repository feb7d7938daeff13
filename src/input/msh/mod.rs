//! Gmsh's meshes, 2.2 and 4.1, text and binary.
//!
//! We mesh adaptively, so only the drawing is recovered: outlines, physical groups and sizes.

mod elements;
mod outlines;
mod scanner;
mod sections;
#[cfg(test)]
mod tests;

use crate::diagnostic::Result;
use crate::geometry::Drawing;
use crate::input::text::decode;

/// The drawing, in the file's own unit.
pub fn read(name: &str, bytes: &[u8]) -> Result<Drawing> {
    // Gmsh starts with these bytes. A text editor may have put a byte-order mark there, or UTF-16.
    let file = if bytes.starts_with(b"$M") {
        sections::read(name, bytes)?
    } else {
        sections::read(name, decode(name, bytes)?.text.as_bytes())?
    };
    outlines::drawing(name, &file)
}
