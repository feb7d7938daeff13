//! Solves (A + j B) x = f, where A and B are real, symmetric and positive semi-definite.
//!
//! With P = A + B the system is (I + (j - 1) P^-1 B) x = P^-1 f. As P^-1 B is self-adjoint in the
//! product of P, Lanczos's recurrence applies, and cannot break down as complex symmetric conjugate
//! gradients do on a rotating field. The eigenvalues lie between 1 and j, so each iteration cuts
//! the error to 0.42 or less, with one real factorisation.

use std::f64::consts::SQRT_2;

use num_complex::Complex64;

use super::cholesky::{Cholesky, singular};
use super::matrix::SymmetricMatrix;
use super::vector::{add_scaled, dot};

use crate::diagnostic::Result;

/// j - 1.
const SHIFT: Complex64 = Complex64::new(-1.0, 1.0);
const MOST_ITERATIONS: usize = 100;
/// More than one pass is needed only to make up for rounding.
const MOST_PASSES: usize = 3;

/// A complex vector.
#[derive(Clone, Debug)]
pub struct Phasors {
    pub re: Vec<f64>,
    pub im: Vec<f64>,
}

impl Phasors {
    pub fn zero(len: usize) -> Self {
        Self::real(vec![0.0; len])
    }

    pub fn real(re: Vec<f64>) -> Self {
        Self { im: vec![0.0; re.len()], re }
    }

    pub fn add_real(&mut self, factor: Complex64, addend: &[f64]) {
        add_scaled(&mut self.re, factor.re, addend);
        add_scaled(&mut self.im, factor.im, addend);
    }

    pub fn add(&mut self, factor: Complex64, addend: &Self) {
        self.add_real(factor, &addend.re);
        self.add_real(factor * Complex64::I, &addend.im);
    }

    pub fn dot_real(&self, other: &[f64]) -> Complex64 {
        Complex64::new(dot(&self.re, other), dot(&self.im, other))
    }

    pub fn magnitudes(&self) -> Vec<f64> {
        self.re.iter().zip(&self.im).map(|(re, im)| (re * re + im * im).sqrt()).collect()
    }

    pub fn map(&self, linear: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        Self { re: linear(&self.re), im: linear(&self.im) }
    }

    /// The real part of the Hermitian product.
    fn inner(&self, other: &Self) -> f64 {
        dot(&self.re, &other.re) + dot(&self.im, &other.im)
    }

    fn scale(&mut self, factor: Complex64) {
        for (re, im) in self.re.iter_mut().zip(&mut self.im) {
            (*re, *im) = (factor.re * *re - factor.im * *im, factor.re * *im + factor.im * *re);
        }
    }
}

pub struct ComplexSolver {
    sum: SymmetricMatrix,
    imaginary: Vec<f64>,
    factor: Cholesky,
}

impl ComplexSolver {
    /// `imaginary` holds the values of B in the pattern of A.
    pub fn new(mut real: SymmetricMatrix, imaginary: Vec<f64>) -> Result<Self> {
        add_scaled(real.values_mut(), 1.0, &imaginary);
        let mut factor = Cholesky::analyse(&real);
        factor.factorise(&real)?;
        Ok(Self { sum: real, imaginary, factor })
    }

    /// A + B, in whose norm errors are measured.
    pub fn matrix(&self) -> &SymmetricMatrix {
        &self.sum
    }

    pub fn norm(&self, x: &Phasors) -> f64 {
        x.inner(&x.map(|part| self.sum.times(part))).abs().sqrt()
    }

    /// Solves to a relative tolerance. Returns as well a bound on the error, from the true
    /// residual.
    pub fn solve_checked(&self, load: &Phasors, tolerance: f64) -> Result<(Phasors, f64)> {
        let (mut solution, mut residual) = (Phasors::zero(self.sum.size()), load.clone());
        let (mut goal, mut passes) = (None, 0);
        loop {
            let preconditioned = self.precondition(&residual);
            let remainder = residual.inner(&preconditioned).abs().sqrt();
            let goal = *goal.get_or_insert(tolerance * remainder);
            if remainder <= 2.0 * goal || passes == MOST_PASSES {
                return Ok((solution, SQRT_2 * remainder));
            }
            solution.add(Complex64::ONE, &self.iterate(residual, preconditioned, |_| goal)?);
            residual = load.clone();
            residual.add(-Complex64::ONE, &solution.map(|part| self.sum.times(part)));
            residual.add(-SHIFT, &self.times_imaginary(&solution));
            passes += 1;
        }
    }

    /// Solves to a loose tolerance, which rounding cannot upset.
    pub fn solve(&self, load: &Phasors, tolerance: f64) -> Result<Phasors> {
        self.iterate(load.clone(), self.precondition(load), |size| tolerance * size)
    }

    fn times_imaginary(&self, x: &Phasors) -> Phasors {
        x.map(|part| self.sum.times_with(&self.imaginary, part))
    }

    fn precondition(&self, load: &Phasors) -> Phasors {
        load.map(|part| {
            let mut x = part.to_vec();
            if x.iter().any(|&entry| entry != 0.0) {
                self.factor.solve(&mut x);
            }
            x
        })
    }

    /// Lanczos's method, with the tridiagonal system eliminated as it grows. `image` is P times
    /// `basis`, and `goal` takes the first residual's size to the last one's.
    fn iterate(
        &self,
        mut image: Phasors,
        mut basis: Phasors,
        goal: impl FnOnce(f64) -> f64,
    ) -> Result<Phasors> {
        let zero = Phasors::zero(self.sum.size());
        let (mut solution, mut direction, mut last_image) = (zero.clone(), zero.clone(), zero);
        let mut beta = image.inner(&basis).abs().sqrt();
        let (goal, mut residual) = (goal(beta), Complex64::from(beta));
        let (mut coupling, mut pivot) = (Complex64::ZERO, Complex64::ONE);
        for _ in 0..MOST_ITERATIONS {
            if residual.norm() <= goal && goal.is_finite() {
                return Ok(solution);
            }
            image.scale(beta.recip().into());
            basis.scale(beta.recip().into());
            let mut next = self.times_imaginary(&basis);
            let alpha = basis.inner(&next);
            next.add((-alpha).into(), &image);
            next.add((-beta).into(), &last_image);

            pivot = 1.0 + SHIFT * alpha - coupling * coupling / pivot;
            direction.scale(-coupling / pivot);
            direction.add(pivot.inv(), &basis);
            solution.add(residual, &direction);

            basis = self.precondition(&next);
            beta = next.inner(&basis).abs().sqrt();
            last_image = std::mem::replace(&mut image, next);
            coupling = SHIFT * beta;
            residual *= -coupling / pivot;
        }
        Err(singular())
    }
}
