//! The validation cases that are built into the binary.
