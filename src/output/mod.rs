//! Tables, files and pictures.

pub mod file;
pub mod markup;
pub mod number;
pub mod table;
