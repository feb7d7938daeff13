//! Judges from its figures whether a B-H table was read in the right units.

use crate::diagnostic::{Error, Result, Warning};
use crate::input::table::Row;
use crate::problem::MU_0;

/// No material's polarisation comes near this many teslas, so more means a mistaken unit.
const IMPOSSIBLE_POLARISATION: f64 = 10.0;
/// Cobalt iron, the strongest of the alloys, saturates a little below this many teslas.
const DOUBTFUL_POLARISATION: f64 = 2.5;
/// Only nickel irons, oriented sheet and amorphous alloys pass this relative permeability. Any
/// steel seems to, if its H is in oersteds (80 times too small), A/cm or kA/m.
const DOUBTFUL_PERMEABILITY: f64 = 20_000.0;
/// Likewise for a magnet's Br / (mu0 Hc): Alnico has 20, and NdFeB in oersteds seems to have 80.
const DOUBTFUL_MAGNET_PERMEABILITY: f64 = 50.0;
/// Below this many teslas a measured permeability is mostly noise.
const WEAK_FIELD: f64 = 0.2;

/// Refuses a table whose last row no material can have.
pub fn check(last: &Row, coercivity: Option<f64>) -> Result<()> {
    let [h, b] = last.values;
    let polarisation = b - MU_0 * h;
    let is_below_air = coercivity.is_none() && b < 0.99 * MU_0 * h;
    if polarisation > IMPOSSIBLE_POLARISATION || is_below_air {
        let message = format!("no magnetic material has B = {b} T at H = {h} A/m");
        return Err(Error::new(message).at(&last.span).hint(
            "H is in A/m and B in T, unless a file's header says otherwise: `H (Oe), B (G)`",
        ));
    }
    Ok(())
}

/// Questions a curve that is too steep. A magnet's `rows` are shifted by its `coercivity`.
pub fn doubt_h(rows: &[Row], coercivity: Option<f64>) -> Option<Warning> {
    match coercivity {
        Some(coercivity) => steep_magnet(rows, coercivity),
        None => steep_iron(rows),
    }
}

fn steep_iron(rows: &[Row]) -> Option<Warning> {
    let is_steep = |row: &&Row| {
        let [h, b] = row.values;
        b > WEAK_FIELD && b > DOUBTFUL_PERMEABILITY * MU_0 * h
    };
    // Even the best oriented sheet needs some hundreds of A/m to pass 1.8 T.
    let saturates_early = |row: &&Row| row.values[1] > 1.8 && row.values[0] < 500.0;
    let row = rows.iter().find(is_steep).or(rows.last().filter(saturates_early))?;
    let [h, b] = row.values;
    Some(doubt(row, &format!("reaches {b} T at only {h} A/m")))
}

fn steep_magnet(rows: &[Row], coercivity: f64) -> Option<Warning> {
    let row = rows.iter().rfind(|row| row.values[0] <= coercivity)?;
    let is_steep = row.values[1] > DOUBTFUL_MAGNET_PERMEABILITY * MU_0 * coercivity;
    is_steep.then(|| doubt(row, &format!("has a coercivity of only {coercivity:.0} A/m")))
}

/// Questions a curve that ends too high.
pub fn doubt_b(last: &Row) -> Option<Warning> {
    let [h, b] = last.values;
    let finding = format!("reaches {b} T at {h} A/m, which is more than any steel can");
    (b - MU_0 * h > DOUBTFUL_POLARISATION).then(|| doubt(last, &finding))
}

fn doubt(row: &Row, finding: &str) -> Warning {
    Error::new(format!("read in A/m and T, the B-H table {finding}"))
        .at(&row.span)
        .hint("if H is in kA/m or Oe, or B in mT or G, say so in a file's header")
        .hint("the header `H (A/m), B (T)` confirms these units")
        .into()
}
