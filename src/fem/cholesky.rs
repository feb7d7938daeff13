//! faer's supernodal Cholesky factorisation, of a matrix that is already in a good order.
//!
//! It runs on one thread: faer's parallel one is reported to give wrong answers, and changes the
//! last bits from run to run.

use faer::Par;
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::SymbolicSupernodalParams;
use faer::sparse::linalg::cholesky::{simplicial, supernodal};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};

use super::matrix::{SymmetricMatrix, add_scaled, dot};

pub(super) struct Cholesky {
    symbolic: supernodal::SymbolicSupernodalCholesky<u32>,
    values: Vec<f64>,
    scratch: MemBuffer,
}

/// Supernodes of up to so many columns merge if no more than this share of the result is zeros.
const RELAXATION: [(usize, f64); 4] = [(4, 1.0), (16, 0.8), (48, 0.1), (usize::MAX, 0.05)];

impl Cholesky {
    /// Finds the factor's pattern, which serves every matrix of this pattern.
    pub fn analyse(matrix: &SymmetricMatrix) -> Self {
        let size = matrix.size();
        let by_rows = matrix.0.structure_view().to_other_storage();
        let starts = by_rows.proper_indptr();
        let upper =
            SymbolicSparseColMatRef::new_checked(size, size, &starts, None, by_rows.indices());
        let mut scratch = MemBuffer::new(StackReq::or(
            simplicial::prefactorize_symbolic_cholesky_scratch::<u32>(size, matrix.0.nnz()),
            supernodal::factorize_supernodal_symbolic_cholesky_scratch::<u32>(size),
        ));
        let stack = MemStack::new(&mut scratch);
        let (mut parents, mut counts) = (vec![0; size], vec![0; size]);
        let tree =
            simplicial::prefactorize_symbolic_cholesky(&mut parents, &mut counts, upper, stack);
        let parameters = SymbolicSupernodalParams { relax: Some(&RELAXATION) };
        let symbolic = supernodal::factorize_supernodal_symbolic_cholesky(
            upper, tree, &counts, stack, parameters,
        )
        .expect("the factor of a mesh within the size limit has 32-bit indices");
        let scratch = supernodal::factorize_supernodal_numeric_llt_scratch::<u32, f64>(
            &symbolic,
            Par::Seq,
            Default::default(),
        );
        Self { values: vec![0.0; symbolic.len_val()], symbolic, scratch: MemBuffer::new(scratch) }
    }

    /// Returns whether the matrix was positive definite.
    #[must_use]
    pub fn factorise(&mut self, matrix: &SymmetricMatrix) -> bool {
        let (size, starts) = (matrix.size(), matrix.0.proper_indptr());
        let pattern =
            SymbolicSparseColMatRef::new_checked(size, size, &starts, None, matrix.0.indices());
        supernodal::factorize_supernodal_numeric_llt(
            &mut self.values,
            SparseColMatRef::new(pattern, matrix.values()),
            Default::default(),
            &self.symbolic,
            Par::Seq,
            MemStack::new(&mut self.scratch),
            Default::default(),
        )
        .is_ok()
    }

    /// Solves L L^T x = b in place. Most supernodes have a few columns, too few for faer's dense
    /// kernels to repay their setting up.
    pub fn solve(&self, x: &mut [f64]) {
        let mut work = Vec::new();
        for (own, below, block) in self.supernodes() {
            work.clear();
            work.extend_from_slice(&x[own.clone()]);
            work.resize(own.len() + below.len(), 0.0);
            for (k, column) in block.chunks_exact(work.len()).enumerate() {
                let value = work[k] / column[k];
                x[own.start + k] = value;
                add_scaled(&mut work[k + 1..], -value, &column[k + 1..]);
            }
            for (&row, change) in below.iter().zip(&work[own.len()..]) {
                x[row as usize] += change;
            }
        }
        for (own, below, block) in self.supernodes().rev() {
            work.clear();
            work.extend_from_slice(&x[own.clone()]);
            work.extend(below.iter().map(|&row| x[row as usize]));
            for (k, column) in block.chunks_exact(work.len()).enumerate().rev() {
                work[k] = (work[k] - dot(&work[k + 1..], &column[k + 1..])) / column[k];
                x[own.start + k] = work[k];
            }
        }
    }

    /// Each supernode's columns, its rows below them, and its values by columns.
    fn supernodes(
        &self,
    ) -> impl DoubleEndedIterator<Item = (std::ops::Range<usize>, &[u32], &[f64])> {
        let symbolic = &self.symbolic;
        (0..symbolic.n_supernodes()).map(move |k| {
            let own = symbolic.supernode_begin()[k] as usize..symbolic.supernode_end()[k] as usize;
            let offsets = symbolic.col_ptr_for_val();
            (
                own,
                symbolic.supernode(k).pattern(),
                &self.values[offsets[k] as usize..offsets[k + 1] as usize],
            )
        })
    }
}
