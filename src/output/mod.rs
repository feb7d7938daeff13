//! Tables, files and pictures.

pub mod canvas;
pub mod chart;
pub mod file;
pub mod markup;
pub mod number;
pub mod table;
