//! The fields, and the figures taken from them.
