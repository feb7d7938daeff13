//! The few operations on vectors that the solvers need.

use crate::geometry::{Mat2, Vec2};

/// Runs `work` compiled for the widest vectors that this processor has. It and what it calls must
/// be inlined for that. The operations and their order stay the same, and so does the result.
#[inline(always)]
pub(super) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// Over the length of the shorter vector. Four running sums let the loop vectorise.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let count = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..count].as_chunks::<4>(), b[..count].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        for k in 0..4 {
            sums[k] += a[k] * b[k];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

/// Over the length of the shorter vector.
#[inline(always)]
pub fn add_scaled(sum: &mut [f64], factor: f64, addend: &[f64]) {
    for (sum, addend) in sum.iter_mut().zip(addend) {
        *sum += factor * addend;
    }
}

/// The tensor v v^T.
#[inline(always)]
pub fn outer(vector: Vec2) -> Mat2 {
    Mat2::from_cols(vector * vector.x, vector * vector.y)
}
