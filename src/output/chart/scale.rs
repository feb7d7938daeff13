//! The range of an axis, its ticks and their labels.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::numeric::significant;
use crate::output::canvas::{Text, text_width};
use crate::output::number::{exact, exponent, fixed};
use crate::output::table::Heading;

/// What an axis shows.
#[derive(Clone, Debug, Default)]
pub struct Axis {
    pub heading: Heading,
    pub log: bool,
}

impl Axis {
    /// The values are in `unit`. The ticks get whatever prefix suits them.
    pub fn linear(quantity: impl Into<String>, unit: impl Into<String>) -> Self {
        Self { heading: Heading::new(quantity, unit), log: false }
    }

    pub fn log(quantity: impl Into<String>, unit: impl Into<String>) -> Self {
        Self { heading: Heading::new(quantity, unit), log: true }
    }

    /// Whether the value has a place on it.
    pub fn admits(&self, value: f64) -> bool {
        value.abs() < HUGE && (!self.log || value > 1.0 / HUGE)
    }

    /// The least and greatest of the values that it admits.
    pub fn extremes(&self, values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
        let admitted = values.into_iter().filter(|&value| self.admits(value));
        admitted.map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// The range of the values, opened out if they are all alike or there are none.
    pub fn range(&self, values: impl IntoIterator<Item = f64>) -> [f64; 2] {
        match self.extremes(values) {
            Some([low, high]) if high - low > (1e-9 * high.abs()).max(1.0 / HUGE) => [low, high],
            Some([value, _]) if self.log => [value / 2.0, value * 2.0],
            Some([value, _]) if value.abs() > 1.0 / HUGE => {
                [-0.1, 0.1].map(|k| value + k * value.abs())
            }
            _ if self.log => [1.0, 10.0],
            _ => [0.0, 1.0],
        }
    }
}

/// Beyond this, sums and ratios of values might overflow.
const HUGE: f64 = 1e100;

/// An axis laid over a range.
#[derive(Clone, Debug)]
pub struct Scale {
    pub range: [f64; 2],
    pub log: bool,
    pub caption: String,
    pub ticks: Vec<(f64, String)>,
}

impl Scale {
    /// With about so many intervals between its ticks, or fewer.
    pub fn new(axis: &Axis, range: [f64; 2], intervals: f64) -> Self {
        let [low, high] = axis.range(range);
        let (caption, ticks) = if axis.log && high / low > 8.0 {
            (axis.heading.prefixed(1.0).0, log_ticks([low, high], intervals))
        } else {
            linear_ticks(&axis.heading, [low, high], round_step((high - low) / intervals.max(2.5)))
        };
        Self { range: [low, high], log: axis.log, caption, ticks }
    }

    /// With as many ticks as can be labelled side by side along `length`.
    pub fn horizontal(axis: &Axis, range: [f64; 2], length: f64) -> Self {
        const LEAST_PITCH: f64 = 46.0;
        const GAP: f64 = 20.0;
        let trial = Self::new(axis, range, length / LEAST_PITCH);
        Self::new(axis, range, length / (trial.label_width() + GAP).max(LEAST_PITCH))
    }

    /// A short one has its ticks closer, so as to keep about six.
    pub fn vertical(axis: &Axis, range: [f64; 2], length: f64) -> Self {
        Self::new(axis, range, (length / 38.0).max(6.0).min(length / 20.0))
    }

    /// A vertical scale with its ticks at the values themselves, if each has room for a label.
    pub fn marking(axis: &Axis, values: &[f64], length: f64) -> Self {
        let scale = Self::vertical(axis, axis.range(values.iter().copied()), length);
        let mut values = Vec::from_iter(values.iter().copied().filter(|&value| axis.admits(value)));
        values.sort_by(f64::total_cmp);
        let apart = |&[a, b]: &[f64; 2]| (scale.share(b) - scale.share(a)) * length > Text::SIZE;
        if values.is_empty() || !values.array_windows().all(apart) {
            return scale;
        }
        let (caption, size) = axis.heading.prefixed(scale.range[1].max(-scale.range[0]));
        let label = |value: f64| exact(significant(value / size, 4)).replace('-', "−");
        let ticks = Vec::from_iter(values.iter().map(|&value| (value, label(value))));
        let distinct = ticks.array_windows().all(|[a, b]| a.1 != b.1);
        if distinct { Self { caption, ticks, ..scale } } else { scale }
    }

    /// How far along the value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        if self.log { (value / low).ln() / (high / low).ln() } else { (value - low) / (high - low) }
    }

    /// The inverse of `share`.
    pub fn value(&self, share: f64) -> f64 {
        let [low, high] = self.range;
        if self.log { low * (high / low).powf(share) } else { low + share * (high - low) }
    }

    pub fn label_width(&self) -> f64 {
        self.ticks.iter().map(|(_, label)| text_width(label, Text::SIZE)).fold(0.0, f64::max)
    }
}

/// The least of 1, 2 or 5 times a power of ten that is no less than `least`.
pub fn round_step(least: f64) -> f64 {
    let decade = 10_f64.powi(exponent(least));
    decade * [1.0, 2.0, 5.0].into_iter().find(|k| k * decade >= 0.999 * least).unwrap_or(10.0)
}

/// A positive range, widened until each end is 1, 2 or 5 times a power of ten.
pub fn round_outward([low, high]: [f64; 2]) -> [f64; 2] {
    [round_step(low.recip()).recip(), round_step(high)]
}

/// The multiples of `step` within a range.
pub fn multiples([low, high]: [f64; 2], step: f64) -> impl Iterator<Item = f64> {
    let (first, last) = ((low / step - 1e-6).ceil(), (high / step + 1e-6).floor());
    (first as i64..=last as i64).map(move |k| k as f64 * step)
}

/// So many times each power of ten, within a range.
pub fn decades([low, high]: [f64; 2], factors: &[f64]) -> Vec<f64> {
    (exponent(low)..=exponent(high))
        .flat_map(|power| factors.iter().map(move |factor| factor * 10_f64.powi(power)))
        .filter(|value| (low * (1.0 - 1e-9)..high * (1.0 + 1e-9)).contains(value))
        .collect()
}

fn linear_ticks(heading: &Heading, range: [f64; 2], step: f64) -> (String, Vec<(f64, String)>) {
    let magnitude = multiples(range, step).fold(step, |most, tick| tick.abs().max(most));
    let (mut caption, mut size) = heading.prefixed(magnitude);
    let power = exponent(magnitude / size);
    if !(-3..=4).contains(&power) {
        let unit = format!("{} {}", power_of_ten(power), heading.unit);
        caption = Heading::new(&heading.quantity, unit.trim_end()).prefixed(1.0).0;
        size = 10_f64.powi(power);
    }
    let label = |tick: f64| fixed(tick / size, -exponent(step / size)).replace('-', "−");
    (caption, multiples(range, step).map(|tick| (tick, label(tick))).collect())
}

fn log_ticks(range: [f64; 2], intervals: f64) -> Vec<(f64, String)> {
    let span = (range[1] / range[0]).log10();
    let factors: &[f64] = if span < (intervals / 3.5).max(1.5) { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let stride = (span / intervals.max(2.0)).ceil() as i32;
    let plain = range[0] > 2e-4 && range[1] < 5e4;
    let label = |tick: f64| {
        let power = exponent(tick);
        match (tick / 10_f64.powi(power)).round() {
            _ if plain => fixed(tick, -power),
            1.0 => power_of_ten(power),
            factor => format!("{factor}×{}", power_of_ten(power)),
        }
    };
    let ticks = decades(range, factors).into_iter().filter(|&tick| exponent(tick) % stride == 0);
    ticks.map(|tick| (tick, label(tick))).collect()
}

fn power_of_ten(power: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |sign: char| sign.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    "10".chars().chain(power.to_string().chars().map(raise)).collect()
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.share(*value).clamp(0.0, 1.0) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if !hint.weight().allow_light_points() {
            self.ticks.iter().map(|&(tick, _)| tick).collect()
        } else if self.log && (8.0..1e8).contains(&(self.range[1] / self.range[0])) {
            decades(self.range, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0])
        } else {
            Vec::new()
        }
    }

    fn range(&self) -> Range<f64> {
        self.range[0]..self.range[1]
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, value: &f64) -> String {
        let tick = self.ticks.iter().find(|(tick, _)| tick == value);
        tick.map(|(_, label)| label.clone()).unwrap_or_default()
    }
}
