//! Finite elements: shape functions, assembly, solvers and error estimates. It knows no magnetism.
//!
//! Every field here solves one weak form. With D the curl or the gradient, and a [`Medium`] that
//! answers (u, D u) with (s, F):
//!
//! ```text
//! integral of (s v + F . D v) = load(v)    for all v.
//! ```

mod assembly;
mod border;
mod buckets;
mod cholesky;
mod complex;
mod constraints;
mod element;
mod estimate;
mod field;
mod marking;
mod matrix;
mod newton;
mod numbering;
mod ordering;
mod quadrature;
mod site;
mod solver;
mod space;
mod substitution;
#[cfg(test)]
mod tests;
mod vector;

pub use assembly::{Assembler, Medium};
pub use border::{Border, BorderRow};
pub use complex::{ComplexSolver, Phasors};
pub use constraints::{Constraints, Islands};
pub use element::{Local, Order};
pub use estimate::{Defect, Estimate, Estimator, Roughness};
pub use field::Field;
pub use marking::plan_refinement;
pub use matrix::SymmetricMatrix;
pub use newton::{Convergence, System};
pub use site::{Formulation, Operator, Patch, Sample, Site, Tangent};
pub use solver::Solver;
pub use space::Space;
pub use vector::{add_scaled, dot, outer};
