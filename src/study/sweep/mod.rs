//! A problem solved over ranges of its settings.
