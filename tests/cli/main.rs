//! The commands, from outside.

mod bad_input;
mod examples;
mod main_job;
mod manual;
mod saved_files;
mod shell;
mod support;
mod sweep;
mod validate;
