//! A sweep's rows, for people: as curves, and as a short table.

use std::collections::BTreeSet;
use std::iter::once;

use indexmap::IndexMap;

use super::sheet::{Row, Sheet, number};
use crate::diagnostic::{Error, Result};
use crate::output::chart::{Axis, Chart, Panel, Points, Series, Style};
use crate::output::table::{Cell, Heading, Table};

const MOST_PANELS: usize = 6;
/// More curves than this have too few colours for a legend.
const MOST_NAMED_CURVES: usize = 7;
const MOST_FIGURES_PRINTED: usize = 3;
const MOST_ROWS_PRINTED: usize = 50;

impl Sheet {
    /// The places of the figures that are named. With no names, of those that are not errors.
    pub fn select(&self, names: &[String]) -> Result<Vec<usize>> {
        let keys = || self.figures.iter().map(|heading| heading.quantity.as_str());
        if names.is_empty() {
            let known = |k: usize| self.rows.values().any(|row| row.figures[k].is_some());
            let main = keys().enumerate().filter(|&(k, key)| !key.ends_with("_error") && known(k));
            return Ok(main.map(|(k, _)| k).take(MOST_PANELS).collect());
        }
        let find = |name: &String| {
            let short = || keys().position(|key| key.ends_with(&format!(".{name}")));
            keys().position(|key| key == name).or_else(short).ok_or_else(|| {
                Error::new(format!("the sweep has no figure called `{name}`")).suggest(name, keys())
            })
        };
        names.iter().map(find).collect()
    }

    /// The first rows, with the first of the `shown` figures.
    pub fn table(&self, shown: &[usize]) -> Table {
        let shown = &shown[..shown.len().min(MOST_FIGURES_PRINTED)];
        let parameters = self.parameters.iter().map(|heading| heading.caption().as_str().into());
        let figures = shown.iter().map(|&k| self.label(k));
        let mut table = Table::new(parameters.chain(figures).chain([Heading::from("status")]));
        for row in self.rows.values().take(MOST_ROWS_PRINTED) {
            let values = row.values.iter().map(|value| Cell::from(value.as_str()));
            let figures = shown.iter().map(|&k| row.figures[k].into());
            table.row(values.chain(figures).chain(once(row.status.word().into())));
        }
        if self.rows.len() > MOST_ROWS_PRINTED {
            table.row([format!("and {} more", self.rows.len() - MOST_ROWS_PRINTED).into()]);
        }
        table
    }

    /// `plunger force y` for `bodies.plunger.force_y`, or `force y` if nothing else has one.
    fn label(&self, figure: usize) -> Heading {
        let Heading { quantity, unit } = &self.figures[figure];
        let groups = ["bodies.", "coils.", "paths."];
        let mut name = quantity.as_str();
        if let Some(owned) = groups.iter().find_map(|group| quantity.strip_prefix(group)) {
            let key = &owned[owned.rfind('.').unwrap_or(0)..];
            let owners = self.figures.iter().filter(|other| other.quantity.ends_with(key)).count();
            name = if owners == 1 { key } else { owned };
        }
        Heading::new(name.replace(['.', '_'], " ").trim_start(), unit)
    }

    /// A parameter's different values, if all are numbers.
    fn levels(&self, parameter: usize) -> Option<Vec<f64>> {
        let texts: BTreeSet<_> = self.rows.values().map(|row| &row.values[parameter]).collect();
        let mut levels: Vec<f64> =
            texts.into_iter().map(|text| number(text)).collect::<Option<_>>()?;
        levels.sort_by(f64::total_cmp);
        Some(levels)
    }
}

/// A panel for each of the `shown` figures, against the parameter that has the most values. The
/// other parameters make the curves. A failed point leaves a gap.
pub fn chart(sheet: &Sheet, shown: &[usize]) -> Chart {
    let levels: Vec<_> = (0..sheet.parameters.len()).map(|k| sheet.levels(k)).collect();
    let axis = |k: usize| {
        let log = levels[k].as_deref().is_some_and(in_equal_ratios);
        Axis { log, ..Axis::linear(sheet.parameters[k].caption(), "") }
    };
    let numeric = (0..levels.len()).rev().filter(|&k| levels[k].is_some());
    let along = numeric.max_by_key(|&k| levels[k].as_ref().map(Vec::len));
    let others: Vec<usize> = (0..levels.len()).filter(|&k| Some(k) != along).collect();

    let mut curves: IndexMap<Vec<&str>, Vec<(f64, &Row)>> = IndexMap::new();
    for (&point, row) in &sheet.rows {
        let x = along.and_then(|k| number(&row.values[k])).unwrap_or(point as f64 + 1.0);
        let key = others.iter().map(|&k| row.values[k].as_str()).collect();
        curves.entry(key).or_default().push((x, row));
    }
    curves.values_mut().for_each(|curve| curve.sort_by(|a, b| a.0.total_cmp(&b.0)));

    let named = curves.len() <= MOST_NAMED_CURVES;
    let panel = |(place, &figure): (usize, &usize)| {
        let y = Axis { heading: sheet.label(figure), log: false };
        let points = |curve: &[(f64, &Row)]| -> Points {
            curve.iter().map(|(x, row)| [*x, row.figures[figure].unwrap_or(f64::NAN)]).collect()
        };
        if let [other] = others[..]
            && levels[other].is_some()
            && !named
        {
            let family =
                curves.iter().filter_map(|(key, curve)| Some((number(key[0])?, points(curve))));
            return Panel::family(y, axis(other), family.collect());
        }
        let series = curves.iter().map(|(key, curve)| {
            let names = others.iter().zip(key);
            let names =
                names.map(|(&k, value)| format!("{} = {value}", sheet.parameters[k].caption()));
            let label = if named && place == 0 {
                names.collect::<Vec<_>>().join(", ")
            } else {
                String::new()
            };
            let points = points(curve);
            Series::new(
                label,
                if has_lone_point(&points) { Style::Markers } else { Style::Line },
                points,
            )
        });
        series.fold(Panel::new(y), Panel::series)
    };
    let x = along.map_or(Axis::linear("point", ""), axis);
    shown.iter().enumerate().map(panel).fold(Chart::new("Sweep", x), Chart::panel)
}

/// Whether rising values are a logarithmic range that is worth a logarithmic axis.
fn in_equal_ratios(levels: &[f64]) -> bool {
    let [first, second, _, ..] = *levels else { return false };
    let equal = |pair: &[f64]| (pair[1] / pair[0] * first / second - 1.0).abs() < 1e-6;
    first > 0.0 && levels[levels.len() - 1] >= 10.0 * first && levels.windows(2).all(equal)
}

/// A line would not show a point that has no neighbour.
fn has_lone_point(points: &Points) -> bool {
    points.split(|point| point[1].is_nan()).any(|run| run.len() == 1)
}
