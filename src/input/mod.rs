//! Readers of the files that users write. They keep source spans.

pub mod bh;
mod block;
mod fem;
pub mod geo;
pub mod library;
mod load;
pub mod msh;
pub mod table;
pub mod text;

pub use block::Setting;
pub use load::{Loaded, load, load_drawing, load_from};
pub use text::Files;
