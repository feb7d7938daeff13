//! Linear solves with a matrix that changes a little at a time.
//!
//! Conjugate gradients run on the present matrix, preconditioned by the factor of an earlier one.
//! That checks the residual of every solve, and factorises only when it pays.

use super::cholesky::{Cholesky, singular};
use super::matrix::SymmetricMatrix;
use super::vector::{add_scaled, dot};
use crate::diagnostic::Result;

/// An out-of-date factor gets this many iterations, which together cost about half a new one.
const PATIENCE: usize = 7;
/// A fresh factor needs more than one iteration only to make up for rounding.
const MOST_ITERATIONS: usize = 25;
/// A residual this far below the tolerance needs no substitution to show that the error is small.
const PLAINLY_MET: f64 = 1e-4;

pub struct Solver {
    matrix: SymmetricMatrix,
    factor: Cholesky,
    age: Age,
}

/// How the factor stands to the matrix.
#[derive(Clone, Copy, PartialEq)]
enum Age {
    Missing,
    Stale,
    Fresh,
}

impl Solver {
    pub fn new(matrix: SymmetricMatrix) -> Self {
        Self { factor: Cholesky::analyse(&matrix), matrix, age: Age::Missing }
    }

    pub fn matrix(&self) -> &SymmetricMatrix {
        &self.matrix
    }

    /// The factor is out of date from then on.
    pub fn values_mut(&mut self) -> &mut [f64] {
        if self.age == Age::Fresh {
            self.age = Age::Stale;
        }
        self.matrix.values_mut()
    }

    /// Brings the factor up to date.
    pub fn factorise(&mut self) -> Result<()> {
        if self.age != Age::Fresh {
            self.age = Age::Missing;
            self.factor.factorise(&self.matrix)?;
            self.age = Age::Fresh;
        }
        Ok(())
    }

    /// Solves to a relative error in the matrix's own norm.
    pub fn solve(&mut self, load: &[f64], tolerance: f64) -> Result<Vec<f64>> {
        self.solve_within(load, tolerance, 0.0)
    }

    /// As `solve`, starting from a guess.
    pub fn improve(&mut self, guess: &[f64], load: &[f64], tolerance: f64) -> Result<Vec<f64>> {
        let mut excess = self.matrix.times(guess);
        let norm = dot(&excess, guess).sqrt();
        add_scaled(&mut excess, -1.0, load);
        let mut solution = guess.to_vec();
        add_scaled(&mut solution, -1.0, &self.solve_within(&excess, tolerance, tolerance * norm)?);
        Ok(solution)
    }

    /// Solves to a relative or an absolute error, whichever is met first.
    pub fn solve_within(
        &mut self,
        load: &[f64],
        tolerance: f64,
        absolute: f64,
    ) -> Result<Vec<f64>> {
        let load = &load[..self.matrix.size()];
        if self.age == Age::Stale
            && let Some(solution) = self.iterate(load, tolerance, absolute)
        {
            return Ok(solution);
        }
        self.factorise()?;
        self.iterate(load, tolerance, absolute).ok_or_else(singular)
    }

    /// Conjugate gradients. `None` if they do not converge in the iterations that the factor gets.
    fn iterate(&self, load: &[f64], tolerance: f64, absolute: f64) -> Option<Vec<f64>> {
        let limit = if self.age == Age::Fresh { MOST_ITERATIONS } else { PATIENCE };
        let mut solution = vec![0.0; load.len()];
        let (mut residual, mut direction) = (load.to_vec(), solution.clone());
        let (mut last, mut energy) = (f64::INFINITY, 0.0);
        for done in 0..=limit {
            let mut preconditioned = residual.clone();
            self.factor.solve(&mut preconditioned);
            // The square of the error that remains, as far as the factor can tell.
            let remainder = dot(&residual, &preconditioned);
            let goal = (tolerance * tolerance * energy).max(absolute * absolute);
            if remainder <= goal {
                return Some(solution);
            }
            // Even if the logarithm of the remainder fell twice as fast from here on.
            let hopeless = remainder * (remainder / last).powi(2 * (limit - done) as i32) > goal;
            if !remainder.is_finite() || (self.age == Age::Stale && done > 0 && hopeless) {
                return None;
            }
            add_scaled(&mut preconditioned, remainder / last, &direction);
            direction = preconditioned;
            let image = self.matrix.times(&direction);
            let step = remainder / dot(&direction, &image);
            add_scaled(&mut solution, step, &direction);
            add_scaled(&mut residual, -step, &image);
            (last, energy) = (remainder, energy + step * remainder);
            if self.age == Age::Fresh
                && dot(&residual, &residual) <= (PLAINLY_MET * tolerance).powi(2) * dot(load, load)
            {
                return Some(solution);
            }
        }
        None
    }
}
