//! Colours that stand for values, and the bar that explains them.

use super::frame::{RULE, TICK, scale_width};
use super::scale::Scale;
use crate::geometry::{Bounds, Vec2};
use crate::output::canvas::{Canvas, Colour, INK, Rect, Text, WHITE, blend};

/// Each changes evenly to the eye, and can be read by the colour-blind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ramp {
    Rising,
    /// The same without its palest end, for lines on white.
    Lines,
    /// From pale to deep, but never too dark for black lines to show.
    Deepening,
    /// From blue through white to red, with the same limit.
    Signed,
}

impl Ramp {
    /// The colour so far along, from 0 to 1.
    pub fn at(self, share: f64) -> Colour {
        let along = |gradient: colorous::Gradient, t: f64| gradient.eval_continuous(t).into_array();
        match self {
            Self::Rising => along(colorous::VIRIDIS, share),
            Self::Lines => along(colorous::VIRIDIS, 0.88 * share),
            Self::Deepening => {
                // Most of a picture is air with little field, which should recede like the paper.
                let fade = 0.75 * (1.0 - 4.0 * share).clamp(0.0, 1.0).powi(2);
                blend(along(colorous::MAGMA, 1.0 - 0.64 * share), WHITE, fade)
            }
            Self::Signed => {
                // The gradient's own middle is grey.
                let fade = (1.0 - 10.0 * (share - 0.5).abs()).max(0.0).powi(2);
                blend(along(colorous::RED_BLUE, 0.91 - 0.82 * share), WHITE, fade)
            }
        }
    }
}

pub struct ColourBar {
    pub scale: Scale,
    pub ramp: Ramp,
    /// The values at which the colour steps, ends included. With none it changes smoothly.
    pub levels: Vec<f64>,
    /// Whether values go past its lower and upper ends, which are then drawn pointed.
    pub exceeded: [bool; 2],
}

impl ColourBar {
    const GAP: f64 = 16.0;
    const WIDTH: f64 = 14.0;
    /// The length of a pointed end.
    const TIP: f64 = 10.0;

    pub fn smooth(scale: Scale, ramp: Ramp) -> Self {
        Self { scale, ramp, levels: Vec::new(), exceeded: [false; 2] }
    }

    pub fn colour(&self, value: f64) -> Colour {
        self.ramp.at(self.scale.share(value))
    }

    /// The room that it takes beside a frame.
    pub fn room(&self) -> f64 {
        Self::GAP + Self::WIDTH + scale_width(&self.scale)
    }

    /// The lower level of each band, and its colour.
    pub fn bands(&self) -> Vec<(f64, Colour)> {
        const SMOOTH: u32 = 128;
        let shares: Vec<f64> = if self.levels.is_empty() {
            (0..=SMOOTH).map(|k| f64::from(k) / f64::from(SMOOTH)).collect()
        } else {
            self.levels.iter().map(|&level| self.scale.share(level)).collect()
        };
        let band =
            |&[low, high]: &[f64; 2]| (self.scale.value(low), self.ramp.at(low.midpoint(high)));
        shares.array_windows().map(band).collect()
    }

    /// Draws it to the right of `frame`.
    pub fn draw(&self, canvas: &mut Canvas, frame: Bounds) {
        let corner = Vec2::new(frame.max.x + Self::GAP, frame.min.y);
        let bar = Bounds::sized(corner, frame.size().with_x(Self::WIDTH));
        let edge = |value| bar.max.with_y(bar.max.y - self.scale.share(value) * bar.size().y);
        let bands = self.bands();
        for (k, &(level, colour)) in bands.iter().enumerate() {
            // Each reaches a little under the next, which leaves no seams.
            let top = bands.get(k + 1).map_or(bar.min.y, |&(next, _)| edge(next).y - 2.0);
            let band = Bounds::spanning(bar.min.with_y(top.max(bar.min.y)), edge(level));
            canvas.area(vec![band.outline()], colour);
        }
        let ends = [(0.0, bar.max.y, Self::TIP), (1.0, bar.min.y, -Self::TIP)];
        for ((share, y, reach), _) in ends.into_iter().zip(self.exceeded).filter(|end| end.1) {
            let tip = vec![bar.min.with_y(y), bar.centre().with_y(y + reach), bar.max.with_y(y)];
            canvas.area(vec![tip.clone()], self.ramp.at(share));
            canvas.line(tip, INK, RULE);
        }
        canvas.line(bar.outline(), INK, RULE);
        for (tick, label) in &self.scale.ticks {
            let (at, out) = (edge(*tick), TICK * Vec2::X);
            canvas.line([at, at + out], INK, RULE);
            canvas.text(Text { anchor: 0.0, ..Text::centred(label, at + 2.0 * out) });
        }
        let at = bar.centre().with_x(frame.max.x + self.room() - 7.0);
        let caption = Text {
            size: Text::CAPTION_SIZE,
            upright: true,
            ..Text::centred(&self.scale.caption, at)
        };
        canvas.text(caption.within(bar.size().y + 16.0));
    }
}
