//! A sweep's rows as curves.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use super::row::{Row, number};
use super::sheet::Sheet;
use crate::output::chart::{Axis, Chart, Panel, Points, Series, Style};

/// More curves than this have too few colours for a legend.
const MOST_NAMED_CURVES: usize = 7;
/// A curve of more points than this is smooth enough without markers.
const MOST_MARKED_POINTS: usize = 20;

/// A panel for each of the `shown` figures, against the parameter that has the most values. The
/// other parameters make the curves. A failed point leaves a gap.
pub fn chart(sheet: &Sheet, shown: &[usize]) -> Chart {
    let curves = Curves::new(sheet);
    let x = curves.abscissa.map_or(Axis::linear("point", ""), |k| axis(sheet, k));
    let mut chart = Chart::new("Sweep", x);
    for &figure in shown {
        // One legend serves all the panels.
        let legend = if figure == shown[0] { curves.labels() } else { Vec::new() };
        chart = chart.panel(curves.panel(figure, legend));
    }
    chart
}

/// The rows, sorted into curves. A parameter is known by its place among the sheet's.
struct Curves<'a> {
    sheet: &'a Sheet,
    /// The parameter along x. If none is numeric, the points' numbers stand in.
    abscissa: Option<usize>,
    /// The parameters that tell the curves apart.
    others: Vec<usize>,
    /// By the values of the others, and in the order of x.
    rows: IndexMap<Vec<&'a str>, Vec<(f64, &'a Row)>>,
}

impl<'a> Curves<'a> {
    fn new(sheet: &'a Sheet) -> Self {
        let parameters = 0..sheet.parameters.len();
        // Backwards, so that the first wins a tie.
        let counts = parameters.clone().rev().filter_map(|k| Some((k, levels(sheet, k)?.len())));
        let abscissa = counts.max_by_key(|&(_, count)| count).map(|(k, _)| k);
        let others: Vec<usize> = parameters.filter(|&k| Some(k) != abscissa).collect();

        let mut rows: IndexMap<_, Vec<_>> = IndexMap::new();
        for (&point, row) in &sheet.rows {
            let x = abscissa.and_then(|k| number(&row.values[k])).unwrap_or(point as f64 + 1.0);
            let key = others.iter().map(|&k| row.values[k].as_str()).collect();
            rows.entry(key).or_default().push((x, row));
        }
        for curve in rows.values_mut() {
            curve.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        Self { sheet, abscissa, others, rows }
    }

    /// Such as `gap = 2, current = 5`, for each curve. None if there are too many.
    fn labels(&self) -> Vec<String> {
        if self.rows.len() > MOST_NAMED_CURVES {
            return Vec::new();
        }
        let setting = |(&k, value): (&usize, &&str)| {
            format!("{} = {value}", self.sheet.parameters[k].caption())
        };
        let label = |key| Vec::from_iter(self.others.iter().zip(key).map(setting)).join(", ");
        self.rows.keys().map(label).collect()
    }

    fn panel(&self, figure: usize, legend: Vec<String>) -> Panel {
        let y = Axis { heading: self.sheet.label(figure), log: false };
        let points = |curve: &[(f64, &Row)]| -> Points {
            curve.iter().map(|(x, row)| [*x, row.figures[figure].unwrap_or(f64::NAN)]).collect()
        };
        if let [other] = self.others[..]
            && self.rows.len() > MOST_NAMED_CURVES
            && levels(self.sheet, other).is_some()
        {
            let family =
                self.rows.iter().filter_map(|(key, curve)| Some((number(key[0])?, points(curve))));
            return Panel::family(y, axis(self.sheet, other), family.collect());
        }
        let (mut panel, mut labels) = (Panel::new(y), legend.into_iter());
        for curve in self.rows.values() {
            let style =
                if curve.len() <= MOST_MARKED_POINTS { Style::MarkedLine } else { Style::Line };
            let label = labels.next().unwrap_or_default();
            panel = panel.series(Series::new(label, style, points(curve)));
        }
        panel
    }
}

fn axis(sheet: &Sheet, parameter: usize) -> Axis {
    let log = levels(sheet, parameter).as_deref().is_some_and(in_equal_ratios);
    Axis { log, ..Axis::linear(sheet.parameters[parameter].caption(), "") }
}

/// A parameter's different values in rising order, if all are numbers.
fn levels(sheet: &Sheet, parameter: usize) -> Option<Vec<f64>> {
    let texts: BTreeSet<_> = sheet.rows.values().map(|row| &row.values[parameter]).collect();
    let mut levels: Vec<f64> = texts.into_iter().map(|text| number(text)).collect::<Option<_>>()?;
    levels.sort_by(f64::total_cmp);
    Some(levels)
}

/// Whether rising values are a logarithmic range that is worth a logarithmic axis.
fn in_equal_ratios(levels: &[f64]) -> bool {
    let [first, second, .., last] = *levels else { return false };
    let equal = |pair: &[f64]| (pair[1] / pair[0] * first / second - 1.0).abs() < 1e-6;
    first > 0.0 && last >= 10.0 * first && levels.windows(2).all(equal)
}
