//! Sparse symmetric matrices.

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
