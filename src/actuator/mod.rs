//! Maps of an actuator, and its motion in time on such a map.
