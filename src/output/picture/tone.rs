//! How the values of a field become colours.

use super::raster::Raster;
use crate::output::canvas::WHITE;
use crate::output::chart::{Axis, ColourBar, Ramp, round_outward, round_step};

/// The share of each region's area that may lie beyond each end of the colour bar.
const LEFT_OUT: f64 = 0.005;
/// The least of a logarithmic bar, over its greatest.
const LOG_SPAN: f64 = 1e-4;
/// A linear bar ends on a multiple of about this share of its length.
const ROUNDING: f64 = 0.04;
/// The steps from one end of the bar to the other, which are too fine to see.
const SHADES: u16 = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tone {
    #[default]
    Linear,
    Log,
    /// White at zero, blue below and red above.
    Signed,
}

impl Tone {
    pub(super) fn ramp(self) -> Ramp {
        if self == Self::Signed { Ramp::Signed } else { Ramp::Deepening }
    }

    /// A round range that takes in nearly all of each region's values, but not the peak at a
    /// singular corner.
    pub(super) fn range(self, regions: Vec<Vec<f64>>, axis: &Axis) -> [f64; 2] {
        let [low, high] = bulk(regions, axis);
        let near_zero = low >= 0.0 && low < 0.1 * high;
        let uniform = high - low <= 1e-3 * high.abs();
        let [low, high] = axis.range(match self {
            Self::Log => return round_outward(axis.range([low.max(LOG_SPAN * high), high])),
            Self::Signed if low == 0.0 && high == 0.0 => [-1.0, 1.0],
            Self::Signed => [low.min(-high), high.max(-low)],
            Self::Linear if near_zero || uniform => [low.min(0.0), high.max(0.0)],
            Self::Linear => [low, high],
        });
        let step = round_step(ROUNDING * (high - low));
        [(low / step + 1e-6).floor() * step, (high / step - 1e-6).ceil() * step]
    }
}

/// The range of the values without their outliers.
fn bulk(regions: Vec<Vec<f64>>, axis: &Axis) -> [f64; 2] {
    let [least, most] = axis.extremes(regions.iter().flatten().copied()).unwrap_or([0.0; 2]);
    let ends = regions.into_iter().filter(|values| !values.is_empty()).flat_map(|mut values| {
        let tail = (LEFT_OUT * values.len() as f64) as usize;
        [tail, values.len() - 1 - tail].map(|k| *values.select_nth_unstable_by(k, f64::total_cmp).1)
    });
    let [low, high] = axis.extremes(ends).unwrap_or([0.0; 2]);
    // What is only a little beyond the bulk is no singularity.
    let slack = 0.1 * (high - low);
    [if low - least <= slack { least } else { low }, if most - high <= slack { most } else { high }]
}

/// Colours each pixel by where its value would lie along the bar if that were linear, and points
/// the ends of the bar that are exceeded. A pixel without a number is white.
pub fn paint<T: Copy>(
    raster: &Raster<T>,
    linear_share: impl Fn(T) -> f32,
    bar: &mut ColourBar,
) -> Raster {
    let shades = f32::from(SHADES);
    let colours = Vec::from_iter((0..=SHADES).map(|k| bar.ramp.at((f32::from(k) / shades).into())));
    let [low, high] = bar.scale.range;
    let (log, ratio) = (bar.scale.log, high / low);
    let per_log = ratio.ln().recip();
    // Zero lies below the end of a logarithmic bar, rather than nowhere.
    let log_share =
        |share: f32| ((1.0 + f64::from(share) * (ratio - 1.0)).max(0.0).ln() * per_log) as f32;
    raster.map(|cell| {
        let share = linear_share(cell);
        if share.is_nan() {
            return WHITE;
        }
        let shade = shades * if log { log_share(share) } else { share };
        // Rounding must not point an end.
        bar.exceeded[0] |= shade < -2.0;
        bar.exceeded[1] |= shade > shades + 2.0;
        colours[(shade.min(shades) + 0.5) as usize]
    })
}
