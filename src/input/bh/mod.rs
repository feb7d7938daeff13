//! B-H tables: checked, repaired where they are unphysical, and made into curves.

mod spline;
#[cfg(test)]
mod tests;
mod units;

use std::ops::RangeInclusive;

use super::table::{Column, Row, Table, put_in_rising_order};
use crate::diagnostic::{Error, Result, Warning};
use crate::problem::{BhCurve, MU_0};
use spline::Spline;

const OERSTED: f64 = 1e-4 / MU_0;
/// The sizes of H and B, other than zero, whose slopes the spline can work with.
const MAGNITUDES: RangeInclusive<f64> = 1e-30..=1e30;
/// A repair of fewer teslas than this is rounding, and not worth a warning.
const ROUNDING: f64 = 1e-6;
/// The names of B - mu0 H.
const POLARISATION: [&str; 8] =
    ["j", "polarisation", "polarization", "intrinsic", "u0m", "mu0m", "4πm", "4pim"];

/// H and B.
pub const COLUMNS: [Column; 2] = [
    Column::si(
        &["H", "field", "magnetizing", "magnetising", "force"],
        &[
            ("A/m", 1.0),
            ("At/m", 1.0),
            ("A-turn/m", 1.0),
            ("amp/m", 1.0),
            ("amp/meter", 1.0),
            ("ampere/meter", 1.0),
            ("ampere/metre", 1.0),
            ("kA/m", 1e3),
            ("A/cm", 1e2),
            ("A/mm", 1e3),
            ("A/in", 1.0 / 0.0254),
            ("Oe", OERSTED),
            ("oersted", OERSTED),
            ("kOe", 1e3 * OERSTED),
        ],
    ),
    Column::si(
        &[
            "B",
            "flux",
            "induction",
            "J",
            "polarisation",
            "polarization",
            "intrinsic",
            "u0M",
            "mu0M",
            "4πM",
            "4piM",
        ],
        &[
            ("T", 1.0),
            ("tesla", 1.0),
            ("Wb/m2", 1.0),
            ("mT", 1e-3),
            ("millitesla", 1e-3),
            ("G", 1e-4),
            ("Gs", 1e-4),
            ("gauss", 1e-4),
            ("kG", 0.1),
            ("kGs", 0.1),
            ("kilogauss", 0.1),
        ],
    ),
];

/// A magnetisation curve as points. A magnet's is shifted by its coercivity, to start at the origin.
#[derive(Clone, Debug)]
pub struct BhTable {
    /// H and the polarisation J = B - mu0 H. From the origin, H rises and J never falls.
    points: Vec<[f64; 2]>,
    /// A/m, if the table is a demagnetisation curve.
    pub coercivity: Option<f64>,
}

impl BhTable {
    /// Checks a table of [`COLUMNS`].
    pub fn new(table: Table, warnings: &mut Vec<Warning>) -> Result<Self> {
        let [has_h_unit, has_b_unit] = table.has_unit;
        let mut rows = as_h_and_b(table);
        rows.dedup_by(|row, earlier| row.values == earlier.values);
        rows.iter().try_for_each(check_magnitudes)?;
        check_rising(&rows)?;
        let last = rows[rows.len() - 1].clone();
        let coercivity = coercivity(&rows)?;
        let shift = coercivity.unwrap_or(0.0);
        rows.iter_mut().for_each(|row| row.values[0] += shift);
        rows.retain(|row| row.values[0] > 0.0);
        // The shift may have rounded two values of H to one.
        rows.dedup_by_key(|row| row.values[0]);
        if rows.is_empty() || last.values[1] <= 0.0 {
            return Err(Error::new("expected a B-H table that reaches a positive B").at(&last.span));
        }
        units::check(&last, coercivity)?;
        let of_b = units::doubt_b(&last).filter(|_| !has_b_unit);
        let of_h = units::doubt_h(&rows, coercivity).filter(|_| !has_h_unit);
        warnings.extend(of_b.or(of_h));
        Ok(Self { points: repaired(&rows, warnings), coercivity })
    }

    /// The curve of a stack in which the material takes the share `fill`, along its sheets.
    pub fn curve(&self, fill: f64) -> BhCurve {
        let points: Vec<[f64; 2]> = self.points.iter().map(|&[h, j]| [h, fill * j]).collect();
        let [h, j] = points[points.len() - 1];
        BhCurve::through(&Spline::through(points).knots(), j + MU_0 * h)
    }
}

fn as_h_and_b(Table { mut rows, headings, .. }: Table) -> Vec<Row> {
    let largest = |k: usize| rows.iter().map(|row| row.values[k].abs()).fold(0.0, f64::max);
    match headings {
        // In SI the numbers of H are by far the larger.
        None if largest(0) < largest(1) => {
            rows.iter_mut().for_each(|row| row.values.reverse());
            put_in_rising_order(&mut rows);
        }
        Some([_, words]) if words.iter().any(|word| POLARISATION.contains(&word.as_str())) => {
            rows.iter_mut().for_each(|row| row.values[1] += MU_0 * row.values[0]);
        }
        _ => {}
    }
    rows
}

fn check_magnitudes(row: &Row) -> Result<()> {
    let is_extreme = |value: &f64| *value != 0.0 && !MAGNITUDES.contains(&value.abs());
    let Some(value) = row.values.into_iter().find(is_extreme) else { return Ok(()) };
    let (least, most) = MAGNITUDES.into_inner();
    let message = format!("expected 0 or a magnitude from {least:e} to {most:e}, found {value:e}");
    Err(Error::new(message).at(&row.span))
}

fn check_rising(rows: &[Row]) -> Result<()> {
    for (before, row) in rows.iter().zip(&rows[1..]) {
        let ([h0, b0], [h1, b1]) = (before.values, row.values);
        let message = if h1 <= h0 {
            format!("expected H to rise from row to row, found {h1} A/m after {h0} A/m")
        } else if b1 < b0 {
            format!("the B-H curve falls from {b0} T to {b1} T at H = {h1} A/m")
        } else {
            continue;
        };
        return Err(Error::new(message)
            .at(&row.span)
            .labelled(&before.span, "the row before it on the curve")
            .hint("give one rising curve, not a loop; a magnet's has negative H"));
    }
    Ok(())
}

/// The -H at which B is zero, if the curve passes through the second quadrant.
fn coercivity(rows: &[Row]) -> Result<Option<f64>> {
    let Some(k) = rows.iter().position(|row| row.values[1] > 0.0) else { return Ok(None) };
    let [h, b] = rows[k].values;
    if h > 0.0 {
        return Ok(None);
    }
    // Between the rows on either side of B = 0, or else beyond the first two.
    let neighbour = rows.get(if k > 0 { k - 1 } else { 1 }).map(|row| row.values);
    match neighbour {
        Some([h1, b1]) if b1 != b && rows[0].values[0] < 0.0 => {
            Ok(Some(if b1 == 0.0 { -h1 } else { b * (h1 - h) / (b1 - b) - h }))
        }
        _ => Err(Error::new(format!("expected B = 0 at H = 0, found {b} T at {h} A/m"))
            .at(&rows[k].span)
            .hint("a magnet's curve runs from its coercivity, at negative H, to its remanence")),
    }
}

/// The points (H, J) with no slope under mu0. A row that has one is left out if the curve recovers
/// later; the last rows are raised instead.
fn repaired(rows: &[Row], warnings: &mut Vec<Warning>) -> Vec<[f64; 2]> {
    let mut points = vec![[0.0, 0.0]];
    // The rows at which J is under what it has reached: since it last rose, and before that.
    let (mut flat, mut left_out) = (Vec::new(), Vec::new());
    let (mut reached, mut end) = (0.0, 0.0);
    for row @ Row { values: [h, b], .. } in rows {
        let j = b - MU_0 * h;
        if j > reached {
            left_out.append(&mut flat);
            points.push([*h, j]);
            reached = j;
        } else if reached - j > ROUNDING {
            flat.push(row);
        }
        end = *h;
    }
    if points[points.len() - 1][0] < end {
        points.push([end, reached]);
    }
    for (rows, repair) in [(left_out, "such rows are left out"), (flat, "its end is repaired")] {
        if let Some(Row { values: [_, b], span }) = rows.first() {
            let message = format!("the B-H curve has a slope under mu0 at {b} T, so {repair}");
            warnings.push(Error::new(message).at(span).into());
        }
    }
    points
}
