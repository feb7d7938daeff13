//! Charts: panels of curves or filled contours that share an x axis.

mod colour_bar;
mod contour;
mod frame;
mod layout;
mod legend;
mod scale;
#[cfg(test)]
mod tests;

pub(super) use colour_bar::{ColourBar, Ramp};
pub use contour::Grid;
pub(super) use frame::{FOOT, Frame, Labelled, scale_width};
pub use scale::Axis;
pub(super) use scale::{Scale, round_outward, round_step};

use legend::Event;

/// What to chart. [`Chart::draw`] lays it out.
#[derive(Clone, Debug)]
pub struct Chart {
    title: String,
    x: Axis,
    panels: Vec<Panel>,
    events: Vec<Event>,
}

impl Chart {
    pub fn new(title: impl Into<String>, x: Axis) -> Self {
        Self { title: title.into(), x, panels: Vec::new(), events: Vec::new() }
    }

    /// Adds a panel below the last. More than three are set in two columns, row by row.
    pub fn panel(mut self, panel: Panel) -> Self {
        self.panels.push(panel);
        self
    }

    /// Marks a value of x across all the panels.
    pub fn event(mut self, x: f64, label: impl Into<String>) -> Self {
        self.events.push(Event { x, label: label.into() });
        self
    }
}

#[derive(Clone, Debug)]
pub struct Panel {
    y: Axis,
    background: Background,
    series: Vec<Series>,
}

/// What lies under a panel's series, in colours that stand for values.
#[derive(Clone, Debug)]
enum Background {
    Blank,
    Family { parameter: Axis, curves: Vec<(f64, Points)> },
    Contours(Grid),
}

/// Pairs of x and y. One that is not finite breaks the curve.
pub type Points = Vec<[f64; 2]>;

/// Pairs each x with its y.
pub fn points(x: &[f64], y: &[f64]) -> Points {
    x.iter().zip(y).map(|(&x, &y)| [x, y]).collect()
}

impl Panel {
    pub fn new(y: Axis) -> Self {
        Self { y, background: Background::Blank, series: Vec::new() }
    }

    /// One curve for each value of a parameter, told apart by a colour bar.
    pub fn family(y: Axis, parameter: Axis, curves: Vec<(f64, Points)>) -> Self {
        Self { background: Background::Family { parameter, curves }, ..Self::new(y) }
    }

    /// Filled contours. The grid sets the ranges, and any series are paths across it.
    pub fn contours(y: Axis, grid: Grid) -> Self {
        Self { background: Background::Contours(grid), ..Self::new(y) }
    }

    pub fn series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }
}

#[derive(Clone, Debug)]
pub struct Series {
    /// Empty to keep it out of the legend.
    pub label: String,
    pub style: Style,
    pub points: Points,
}

impl Series {
    pub fn new(label: impl Into<String>, style: Style, points: Points) -> Self {
        Self { label: label.into(), style, points }
    }

    pub fn line(label: impl Into<String>, points: Points) -> Self {
        Self::new(label, Style::Line, points)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Line,
    Dashed,
    Markers,
    /// A line with a small marker at each point.
    MarkedLine,
}

impl Style {
    fn has_markers(self) -> bool {
        matches!(self, Self::Markers | Self::MarkedLine)
    }
}
