//! Sparse symmetric matrices, and the few operations on vectors that go with them.

use sprs::CsMatI;

/// A symmetric matrix, held as its lower triangle by columns. Each column starts at the diagonal.
#[derive(Clone)]
pub struct SymmetricMatrix(pub(super) CsMatI<f64, u32>);

impl SymmetricMatrix {
    /// A zero matrix that may have entries in the given rows of each column.
    pub(super) fn with_pattern(starts: Vec<u32>, rows: Vec<u32>) -> Self {
        let (size, values) = (starts.len() - 1, vec![0.0; rows.len()]);
        Self(CsMatI::new_csc((size, size), starts, rows, values))
    }

    pub fn size(&self) -> usize {
        self.0.cols()
    }

    pub fn values(&self) -> &[f64] {
        self.0.data()
    }

    pub fn values_mut(&mut self) -> &mut [f64] {
        self.0.data_mut()
    }

    pub fn times(&self, x: &[f64]) -> Vec<f64> {
        self.times_with(self.values(), x)
    }

    /// The product of `x` and the matrix of this pattern that has other values.
    pub fn times_with(&self, values: &[f64], x: &[f64]) -> Vec<f64> {
        let (mut product, x) = (vec![0.0; self.size()], &x[..self.size()]);
        for (column, range) in self.0.indptr().iter_outer_sz().enumerate() {
            let (rows, values) = (&self.0.indices()[range.clone()], &values[range]);
            let (own, mut sum) = (x[column], values[0] * x[column]);
            for (&row, value) in rows[1..].iter().zip(&values[1..]) {
                sum += value * x[row as usize];
                product[row as usize] += value * own;
            }
            product[column] += sum;
        }
        product
    }

    /// The pattern of the rows and columns that are kept, and where its entries are in this matrix.
    pub(super) fn principal_part(&self, kept: &[u32]) -> (Self, Vec<u32>) {
        let mut renumbered = vec![None; self.size()];
        for (new, &old) in (0u32..).zip(kept) {
            renumbered[old as usize] = Some(new);
        }
        let (mut starts, mut rows, mut origins) = (vec![0], Vec::new(), Vec::new());
        for &column in kept {
            for entry in self.0.indptr().outer_inds_sz(column as usize) {
                if let Some(row) = renumbered[self.0.indices()[entry] as usize] {
                    rows.push(row);
                    origins.push(entry as u32);
                }
            }
            starts.push(rows.len() as u32);
        }
        (Self::with_pattern(starts, rows), origins)
    }
}

/// Runs `work` compiled for the widest vectors that this processor has. It and what it calls must
/// be inlined for that. The operations and their order stay the same, and so does the result.
#[inline(always)]
pub(super) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// Four running sums, so that the loop vectorises.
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

#[inline(always)]
pub fn add_scaled(sum: &mut [f64], factor: f64, addend: &[f64]) {
    for (sum, addend) in sum.iter_mut().zip(addend) {
        *sum += factor * addend;
    }
}

/// Items sorted by a small integer key, keeping their order within each key.
pub(super) struct Buckets<T> {
    pub starts: Vec<u32>,
    pub items: Vec<T>,
}

impl<T: Copy + Default> Buckets<T> {
    pub fn new(keys: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0u32; keys + 1];
        pairs.clone().for_each(|(key, _)| starts[key + 1] += 1);
        for key in 0..keys {
            starts[key + 1] += starts[key];
        }
        let (mut next, mut items) = (starts.clone(), vec![T::default(); starts[keys] as usize]);
        pairs.for_each(|(key, item)| {
            items[next[key] as usize] = item;
            next[key] += 1;
        });
        Self { starts, items }
    }

    pub fn get(&self, key: usize) -> &[T] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}
