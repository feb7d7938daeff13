//! Tables, files and pictures.
