//! The example problems that are built into the binary.
