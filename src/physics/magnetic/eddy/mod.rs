//! Eddy currents in solid conductors: at one frequency, and in time.
