//! The problem block: the physics of a drawing, in TOML. One file reads each topic.

mod reader;
mod tree;

/// The keys that stand above the first table.
const SCALAR_KEYS: [&str; 8] =
    ["geometry", "symmetry", "unit", "depth", "tolerance", "frequency", "probes", "shorted"];
