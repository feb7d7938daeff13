//! A sequence of canvases as an animated GIF.

use std::collections::HashMap;

use gif::{Encoder, Frame, Repeat};
use rayon::prelude::*;
use tiny_skia::Pixmap;

use super::{Canvas, Colour, WHITE, raster};
use crate::diagnostic::{Error, Result};

/// In hundredths of a second. Browsers slow down anything quicker.
const SHORTEST_DELAY: u16 = 2;
const LAST_DELAY: u16 = 100;

/// Shows each frame for `seconds`, rests on the last, and starts again. All frames share one
/// palette, so what stands still does not flicker.
pub fn gif(frames: &[Canvas], seconds: f64) -> Result<Vec<u8>> {
    let frames: Vec<Pixmap> = frames.par_iter().map(Canvas::pixels).collect();
    let size =
        |frame: &Pixmap| Some((frame.width().try_into().ok()?, frame.height().try_into().ok()?));
    let first = frames.first().and_then(size);
    let (width, height) = first
        .filter(|_| frames.iter().all(|frame| size(frame) == first))
        .ok_or_else(|| Error::new("an animation needs frames, all of one size"))?;
    let palette = palette(&frames);
    let delay = ((100.0 * seconds).round() as u16).max(SHORTEST_DELAY);
    let compress = |(k, pixels): (usize, &Pixmap)| {
        let mut frame = Frame::from_indexed_pixels(width, height, indexed(pixels, &palette), None);
        frame.delay = if k + 1 == frames.len() { delay.max(LAST_DELAY) } else { delay };
        frame.make_lzw_pre_encoded();
        frame
    };
    let compressed: Vec<Frame> = frames.par_iter().enumerate().map(compress).collect();
    let encode = || {
        let mut encoder = Encoder::new(Vec::new(), width, height, palette.as_flattened())?;
        encoder.set_repeat(Repeat::Infinite)?;
        compressed.iter().try_for_each(|frame| encoder.write_lzw_pre_encoded_frame(frame))?;
        encoder.into_inner()
    };
    encode().map_err(|error| Error::new(format!("cannot make the animation: {error}")))
}

/// 256 colours that suit all the frames, pure white among them.
fn palette(frames: &[Pixmap]) -> Vec<Colour> {
    // A prime, so that the sample does not keep to a few columns.
    const STRIDE: usize = 7;
    // Flat areas would draw the palette to themselves, so a run of one colour counts once.
    let mut sample: Vec<Colour> =
        frames.iter().flat_map(|frame| raster::colours(frame).step_by(STRIDE)).collect();
    sample.dedup();
    let stride = sample.len().div_ceil(u16::MAX.into());
    let sample: Vec<Colour> = sample.into_iter().step_by(stride).collect();
    let quantised = Frame::from_rgb_speed(sample.len() as u16, 1, sample.as_flattened(), 1);
    let mut palette = quantised.palette.unwrap_or_default().as_chunks().0.to_vec();
    palette.resize(256, WHITE);
    let palest = nearest(&palette, WHITE);
    palette[usize::from(palest)] = WHITE;
    palette
}

fn indexed(pixels: &Pixmap, palette: &[Colour]) -> Vec<u8> {
    let mut known = HashMap::new();
    let colours: Vec<Colour> = raster::colours(pixels).collect();
    let runs = colours.chunk_by(PartialEq::eq).flat_map(|run| {
        let index = *known.entry(run[0]).or_insert_with(|| nearest(palette, run[0]));
        std::iter::repeat_n(index, run.len())
    });
    runs.collect()
}

fn nearest(palette: &[Colour], colour: Colour) -> u8 {
    let distance =
        |entry: Colour| (0..3).map(|k| u32::from(entry[k].abs_diff(colour[k])).pow(2)).sum::<u32>();
    (0..=u8::MAX).min_by_key(|&k| distance(palette[usize::from(k)])).unwrap_or(0)
}
