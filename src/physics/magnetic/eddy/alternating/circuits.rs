//! The coils' circuits at one frequency. Those that voltages drive are solved by superposition.

use index_vec::IndexVec;
use num_complex::Complex64;

use super::J;
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{ComplexSolver, Field, Phasors};
use crate::physics::eddy::model::EddyModel;
use crate::problem::CoilId;

/// A coil, as its terminals see it: u = (resistance + j omega wires) i + j omega linkage.
pub struct Terminal {
    /// The vector c.
    pub load: Vec<f64>,
    pub resistance: f64,
    /// The part of `resistance` that is in drawn conductors.
    pub solid_resistance: f64,
    pub current: Complex64,
    /// c . x, without the field between the wires.
    pub linkage: Complex64,
    /// The inductance of that field.
    pub wires: f64,
}

/// A coil that a voltage drives.
struct Feed {
    coil: CoilId,
    voltage: Complex64,
    /// That of one ampere in it.
    field: Phasors,
    /// A bound on what the solver has left in `field`.
    remainder: f64,
}

pub struct Circuits {
    pub terminals: IndexVec<CoilId, Terminal>,
    pub warnings: Vec<Warning>,
    omega: f64,
    feeds: Vec<Feed>,
    /// The inverse of the feeds' impedance matrix.
    admittances: Vec<Vec<Complex64>>,
}

impl Circuits {
    /// The coils that voltages drive carry no current until [`close`](Self::close).
    pub fn open(
        model: &EddyModel,
        solver: &ComplexSolver,
        omega: f64,
        tolerance: f64,
    ) -> Result<Self> {
        let coils = &model.problem.coils;
        let (mut terminals, mut warnings, mut feeds) = (IndexVec::new(), Vec::new(), Vec::new());
        for (id, solid_resistance) in model.solid_resistances().into_iter_enumerated() {
            let (coil, source) = (&coils[id], &model.sources.per_ampere[id]);
            let load = model.load(source);
            if let Some(voltage) = coil.voltage {
                model.check_return(id)?;
                let (field, remainder) =
                    solver.solve_checked(&Phasors::real(load.clone()), tolerance)?;
                feeds.push(Feed { coil: id, voltage, field, remainder });
            }
            let stated = coil.resistance.unwrap_or(solid_resistance);
            terminals.push(Terminal {
                load,
                resistance: model.resistance(id, stated, solid_resistance, &mut warnings),
                solid_resistance,
                current: if coil.voltage.is_some() { Complex64::ZERO } else { coil.current },
                linkage: Complex64::ZERO,
                wires: source.between_wires,
            });
        }

        let mut impedances = Vec::new();
        for (k, feed) in feeds.iter().enumerate() {
            let Terminal { load, resistance, wires, .. } = &terminals[feed.coil];
            let mut row: Vec<Complex64> =
                feeds.iter().map(|other| J * omega * other.field.dot_real(load)).collect();
            row[k] += Complex64::new(*resistance, omega * wires);
            impedances.push(row);
        }
        let admittances = invert(impedances).map_err(|row| {
            let coil = &coils[feeds[row].coil];
            Error::new(format!("nothing limits the current in the coil `{}`", coil.name))
                .at(&coil.span)
                .hint("give it a `resistance`")
        })?;
        Ok(Self { terminals, warnings, omega, feeds, admittances })
    }

    /// Adds to the field `x` of the open circuits that of the currents which the voltages drive.
    /// Returns a bound on what the solver has left in the addition.
    pub fn close(&mut self, model: &EddyModel, held: &[Field; 2], x: &mut Phasors) -> f64 {
        let linkage = |coil, x: &Phasors| {
            Complex64::new(
                model.linkage(coil, &held[0], &x.re),
                model.linkage(coil, &held[1], &x.im),
            )
        };
        let currents = self.currents(|feed| feed.voltage - J * self.omega * linkage(feed.coil, x));
        let mut remainder = 0.0;
        for (feed, current) in self.feeds.iter().zip(currents) {
            x.add(current, &feed.field);
            remainder += current.norm() * feed.remainder;
            self.terminals[feed.coil].current = current;
        }
        for (coil, terminal) in self.terminals.iter_mut_enumerated() {
            terminal.linkage = linkage(coil, x);
        }
        remainder
    }

    /// Adds to a field that of the currents which it induces when the voltage sources are shorted.
    pub fn add_induced(&self, x: &mut Phasors) {
        let currents =
            self.currents(|feed| -J * self.omega * x.dot_real(&self.terminals[feed.coil].load));
        for (feed, current) in self.feeds.iter().zip(currents) {
            x.add(current, &feed.field);
        }
    }

    /// The adjoint of a coil's current, if a voltage drives it.
    pub fn current_adjoint(&self, coil: CoilId) -> Option<Phasors> {
        let row = self.feeds.iter().position(|feed| feed.coil == coil)?;
        let mut adjoint = Phasors::zero(self.terminals[coil].load.len());
        for (admittance, feed) in self.admittances[row].iter().zip(&self.feeds) {
            adjoint.add(J * self.omega * admittance, &feed.field);
        }
        Some(adjoint)
    }

    /// The feeds' currents, from the voltage that is left to drive each.
    fn currents(&self, voltage: impl Fn(&Feed) -> Complex64) -> Vec<Complex64> {
        let voltages: Vec<Complex64> = self.feeds.iter().map(voltage).collect();
        let current = |row: &Vec<Complex64>| row.iter().zip(&voltages).map(|(y, u)| y * u).sum();
        self.admittances.iter().map(current).collect()
    }
}

/// Gauss and Jordan's method, which for a passive network needs no pivoting. Fails with the row
/// whose pivot vanishes. For so few rows, faer's complex kernels are not worth compiling.
fn invert(mut matrix: Vec<Vec<Complex64>>) -> Result<Vec<Vec<Complex64>>, usize> {
    for k in 0..matrix.len() {
        let pivot = std::mem::replace(&mut matrix[k][k], Complex64::ONE);
        if !pivot.norm().is_normal() {
            return Err(k);
        }
        let scaled: Vec<Complex64> = matrix[k].iter().map(|entry| entry.fdiv(pivot)).collect();
        for row in &mut matrix {
            let factor = std::mem::take(&mut row[k]);
            row.iter_mut().zip(&scaled).for_each(|(entry, above)| *entry -= factor * above);
        }
        matrix[k] = scaled;
    }
    Ok(matrix)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn impedances_times_admittances_are_the_identity() {
        let impedances = vec![
            vec![1.0 + 4.0 * J, 2.0 * J, J],
            vec![2.0 * J, 3.0 * J, -J],
            vec![J, -J, 2.0 + 5.0 * J],
        ];
        let admittances = invert(impedances.clone()).unwrap();
        for (i, row) in impedances.iter().enumerate() {
            for k in 0..3 {
                let product: Complex64 = row.iter().zip(&admittances).map(|(z, y)| z * y[k]).sum();
                assert!((product - f64::from(i == k)).norm() < 1e-14, "{i} {k}: {product}");
            }
        }
        assert_eq!(invert(vec![vec![J, J], vec![J, J]]), Err(1));
    }
}
