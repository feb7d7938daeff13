//! Tables, files and pictures.

pub mod actuator;
pub mod canvas;
pub mod chart;
pub mod data;
pub mod eddy;
mod elements;
pub mod file;
#[cfg(test)]
mod fixture;
pub mod formula;
pub mod geometry;
pub mod json;
pub mod markup;
pub mod materials;
pub mod msh;
pub mod number;
pub mod picture;
pub mod report;
pub mod scalar;
pub mod statics;
pub mod table;
pub mod vtu;
