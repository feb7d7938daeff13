//! Readers of the files that users write. They keep source spans.

pub mod geo;
mod block;
pub mod table;
pub mod text;
