//! Tables, files and pictures.

pub mod canvas;
pub mod chart;
mod elements;
pub mod file;
#[cfg(test)]
mod fixture;
pub mod geometry;
pub mod json;
pub mod markup;
pub mod materials;
pub mod msh;
pub mod number;
pub mod picture;
pub mod report;
pub mod statics;
pub mod table;
pub mod vtu;
