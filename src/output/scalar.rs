//! Heat, current flow and electrostatics, as tables and pictures.
