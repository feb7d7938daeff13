//! Static fields against closed forms and against each other.
