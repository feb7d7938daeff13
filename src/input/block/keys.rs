//! The keys at the top of the problem block, and how any two keys are compared.

/// The keys that stand above the first table.
pub const SCALAR_KEYS: [&str; 8] =
    ["geometry", "symmetry", "unit", "depth", "tolerance", "frequency", "probes", "shorted"];
pub const TABLE_KEYS: [&str; 13] = [
    "regions",
    "material",
    "coil",
    "body",
    "boundary",
    "layer",
    "line",
    "path",
    "map",
    "transient",
    "heat",
    "conduction",
    "electrostatics",
];

/// A key, a keyword or a material's name, as it is compared: in lower case, with `_` for `-`
/// and for a space.
pub fn folded(word: &str) -> String {
    word.trim().to_lowercase().replace(['-', ' '], "_")
}

/// A hint for a key that was found within a table, if it is one that stands above them.
pub fn misplaced(key: &str) -> Option<String> {
    let is_top_level = SCALAR_KEYS.contains(&folded(key).as_str());
    is_top_level.then(|| format!("`{key}` belongs at the top of the block, above the first table"))
}
