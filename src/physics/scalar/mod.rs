//! Fields of one scalar potential: heat, current flow and electrostatics.
