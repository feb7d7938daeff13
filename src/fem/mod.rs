//! Finite elements: shape functions, assembly, solvers and error estimates. It knows no magnetism.
