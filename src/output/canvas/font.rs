//! The one typeface, built into the program so that pictures are alike on every machine.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, GlyphId, OutlineCurve};
use tiny_skia::{Path, PathBuilder};

/// The height of a capital, as a share of the type's size.
pub const CAPITAL: f64 = 0.73;
/// The font's own unit of length is this many to the type's size.
pub const UNITS: f32 = 2048.0;

static FONT: LazyLock<FontRef> =
    LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).expect("a valid font"));

pub fn text_width(text: &str, size: f64) -> f64 {
    let end = glyphs(text).last().map_or(0.0, |(glyph, x)| x + FONT.h_advance_unscaled(glyph));
    size * f64::from(end / UNITS)
}

/// The shape of the text in the font's units, from the start of its baseline, with y up.
pub fn outline(text: &str) -> Option<Path> {
    let mut path = PathBuilder::new();
    for (glyph, x) in glyphs(text) {
        let mut pen = None;
        for curve in FONT.outline(glyph).map(|outline| outline.curves).unwrap_or_default() {
            let (OutlineCurve::Line(from, to)
            | OutlineCurve::Quad(from, _, to)
            | OutlineCurve::Cubic(from, _, _, to)) = curve;
            if pen.replace(to) != Some(from) {
                path.move_to(x + from.x, from.y);
            }
            match curve {
                OutlineCurve::Line(..) => path.line_to(x + to.x, to.y),
                OutlineCurve::Quad(_, a, _) => path.quad_to(x + a.x, a.y, x + to.x, to.y),
                OutlineCurve::Cubic(_, a, b, _) => {
                    path.cubic_to(x + a.x, a.y, x + b.x, b.y, x + to.x, to.y);
                }
            }
        }
    }
    path.finish()
}

/// Each glyph, and where it starts.
fn glyphs(text: &str) -> impl Iterator<Item = (GlyphId, f32)> {
    let (mut x, mut previous) = (0.0, None);
    text.chars().map(move |letter| {
        let glyph = FONT.glyph_id(letter);
        if let Some(previous) = previous.replace(glyph) {
            x += FONT.h_advance_unscaled(previous) + FONT.kern_unscaled(previous, glyph);
        }
        (glyph, x)
    })
}
