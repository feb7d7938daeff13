//! The commands, from outside.

mod bad_input;
mod eddy;
mod examples;
mod main_job;
mod manual;
mod saved_files;
mod shell;
mod solve;
mod support;
mod sweep;
mod validate;
