//! Closed forms from the literature.
