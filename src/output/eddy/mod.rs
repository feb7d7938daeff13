//! Alternating fields and eddy currents in time, as tables and pictures.
