//! Static fields against closed forms, against each other, and against far finer solves.

mod random_devices;
mod sketch;
