//! Tables, files and pictures.

pub mod canvas;
pub mod chart;
mod elements;
pub mod file;
#[cfg(test)]
mod fixture;
pub mod markup;
pub mod msh;
pub mod number;
pub mod picture;
pub mod report;
pub mod table;
pub mod vtu;
