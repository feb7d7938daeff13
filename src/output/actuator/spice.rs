//! A map as a SPICE subcircuit.
//!
//! SPICE has tables of one variable only. So the linkage and the force are each written as a short
//! sum of products of a table in current and a table in position.

use super::subdivided;
use crate::actuator::{Lookup, Map};
use crate::diagnostic::{Error, Result};
use crate::numeric::largest;

/// About so many points in each table, between which SPICE draws straight lines.
const POINTS: usize = 300;
/// What the sum may leave out, as a part of the greatest value at the same current.
const RESIDUE: f64 = 1e-5;
const MOST_TERMS: usize = 30;

/// `map` has rising axes.
pub fn subcircuit(map: &Map) -> Result<String> {
    if map.current.len() < 2 || map.position.len() < 2 {
        return Err(Error::new(
            "a SPICE model needs a map with at least two currents and two positions",
        )
        .hint("give both `current` and `position` a range in [map], and make the map again"));
    }
    let [currents, positions] = [&map.current, &map.position].map(|axis| subdivided(axis, POINTS));
    let row = |&i: &f64| positions.iter().map(|&x| map.lookup(i, x)).collect::<Result<Vec<_>>>();
    let points = currents.iter().map(row).collect::<Result<Vec<_>>>()?;
    let sum = |value: fn(&Lookup) -> f64| {
        let terms = separate(points.iter().map(|row| row.iter().map(value).collect()).collect());
        let term = |[by_current, by_position]: &[Vec<f64>; 2]| {
            format!(
                "\n+ + {} * {}",
                table("i(Vcoil)", &currents, by_current),
                table("v(x)", &positions, by_position)
            )
        };
        format!("0{}", terms.iter().map(term).collect::<String>())
    };
    let travel = map.header.travel;
    let ends = |axis: &[f64]| format!("{:?} to {:?}", axis[0], axis[axis.len() - 1]);
    Ok(format!(
        "* Permea map {fingerprint}, for ngspice.
* p, n  The coil, without its resistance.
* v     The body. Its voltage is the velocity in {length}/s, and the {force} in {force_unit} flows out
*       of it as a current. So a capacitor to ground is the {inertia}.
* x     An output: its voltage is the position in {length}, which starts at x0.
* It holds from {currents} A and from {positions} {length}; beyond, it goes on in straight lines.
.subckt actuator p n v x params: x0={start:?}
Vcoil p coil 0
* The coil's voltage is that across one henry which carries the flux linkage.
Ecoil coil n emf 0 1
Lemf emf 0 1
Gtravel 0 travel v 0 1
Ctravel travel 0 1
Rtravel travel 0 1e12
.ic v(travel)=0
Bposition x 0 V = {{x0}} + v(travel)
Blinkage 0 emf I = {linkage}
Bforce 0 v I = {pull}
.ends
",
        fingerprint = map.header.fingerprint,
        length = travel.si_unit(),
        force = travel.force_name(),
        force_unit = travel.force_unit(),
        inertia = travel.pick("mass", "moment of inertia"),
        currents = ends(&map.current),
        positions = ends(&map.position),
        start = 0_f64.clamp(positions[0], positions[positions.len() - 1]),
        linkage = sum(|point| point.flux_linkage),
        pull = sum(|point| point.force),
    ))
}

/// A piecewise linear function of a variable.
fn table(variable: &str, axis: &[f64], values: &[f64]) -> String {
    let pairs: Vec<String> =
        axis.iter().zip(values).map(|(x, y)| format!("{x:.9e},{y:.7e}")).collect();
    let lines: Vec<String> = pairs.chunks(4).map(|pairs| pairs.join(", ")).collect();
    format!("pwl({variable},\n+ {})", lines.join(",\n+ "))
}

/// Columns and rows whose products add up to the matrix: Gaussian elimination with complete
/// pivoting, stopped once what is left is small.
pub(super) fn separate(mut rest: Vec<Vec<f64>>) -> Vec<[Vec<f64>; 2]> {
    let floor = 1e-4 * largest(rest.iter().flatten().copied());
    let scales: Vec<f64> = rest.iter().map(|row| largest(row.iter().copied()).max(floor)).collect();
    let mut terms = Vec::new();
    while terms.len() < MOST_TERMS {
        let places = (0..rest.len()).flat_map(|r| (0..rest[0].len()).map(move |c| (r, c)));
        let sizes = places.map(|(r, c)| (rest[r][c].abs() / scales[r], r, c));
        let pivot = sizes.filter(|size| size.0 > RESIDUE).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, r, c)) = pivot else { break };
        let column: Vec<f64> = rest.iter().map(|row| row[c]).collect();
        let row: Vec<f64> = rest[r].iter().map(|value| value / column[r]).collect();
        for (values, factor) in rest.iter_mut().zip(&column) {
            values.iter_mut().zip(&row).for_each(|(value, share)| *value -= factor * share);
        }
        terms.push([column, row]);
    }
    terms
}
