//! faer's supernodal Cholesky factorisation, of a matrix that is already in a good order.
//!
//! It runs on one thread: faer's parallel one is reported to give wrong answers, and changes the
//! last bits from run to run.

use faer::Par;
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::cholesky::{simplicial, supernodal};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};

use super::matrix::SymmetricMatrix;
use super::substitution::Panels;
use crate::diagnostic::{Error, Result};

/// The matrix is not positive definite, or too near that for double precision.
pub(super) fn singular() -> Error {
    Error::new("the field equations are singular in double precision")
        .hint("look for a material constant, a source or a size that is off by many powers of ten")
}

pub(super) struct Cholesky {
    symbolic: supernodal::SymbolicSupernodalCholesky<u32>,
    /// Once factorised, they are laid out as `panels` wants them.
    values: Vec<f64>,
    panels: Panels,
    scratch: MemBuffer,
}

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
        let symbolic = supernodal::factorize_supernodal_symbolic_cholesky(
            upper,
            tree,
            &counts,
            stack,
            Default::default(),
        )
        .expect("the factor of a mesh within the size limit has 32-bit indices");
        let scratch = supernodal::factorize_supernodal_numeric_llt_scratch::<u32, f64>(
            &symbolic,
            Par::Seq,
            Default::default(),
        );
        let panels = Panels::new((0..symbolic.n_supernodes()).map(|k| {
            (
                symbolic.supernode_begin()[k]..symbolic.supernode_end()[k],
                symbolic.supernode(k).pattern(),
            )
        }));
        Self {
            values: vec![0.0; symbolic.len_val()],
            symbolic,
            panels,
            scratch: MemBuffer::new(scratch),
        }
    }

    /// It is an error if the matrix is not positive definite.
    pub fn factorise(&mut self, matrix: &SymmetricMatrix) -> Result<()> {
        let (size, starts) = (matrix.size(), matrix.0.proper_indptr());
        let pattern =
            SymbolicSparseColMatRef::new_checked(size, size, &starts, None, matrix.0.indices());
        let outcome = supernodal::factorize_supernodal_numeric_llt(
            &mut self.values,
            SparseColMatRef::new(pattern, matrix.values()),
            Default::default(),
            &self.symbolic,
            Par::Seq,
            MemStack::new(&mut self.scratch),
            Default::default(),
        );
        self.panels.repack(&mut self.values);
        outcome.map(drop).map_err(|_| singular())
    }

    /// Solves L L^T x = b in place.
    pub fn solve(&self, x: &mut [f64]) {
        self.panels.solve(&self.values, x);
    }
}
