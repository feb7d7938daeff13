//! The field and its coil at one time.

use super::implicit::Implicit;

/// Times that differ by no more than this share of themselves differ by rounding.
const ROUNDING: f64 = 1e-12;

/// The coil at one time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Instant {
    pub time: f64,
    pub current: f64,
    /// R i + dpsi/dt.
    pub voltage: f64,
    /// The voltage of a capacitor that drives it.
    pub capacitor: f64,
    pub flux_linkage: f64,
    /// The power that the eddy currents lose.
    pub eddy_loss: f64,
}

impl Instant {
    /// Whether a time has come, or is so near that a step to it would change the field by less than
    /// its rounding.
    pub fn has_reached(&self, time: f64) -> bool {
        time - self.time <= ROUNDING * time
    }
}

#[derive(Clone)]
pub struct State {
    pub instant: Instant,
    /// The unknowns of [`Implicit`], and their derivative by time.
    pub y: Vec<f64>,
    pub rate: Vec<f64>,
}

impl State {
    pub fn new(equations: &Implicit, time: f64, y: Vec<f64>, rate: Vec<f64>) -> Self {
        let current = equations.current(&y);
        let instant = Instant {
            time,
            current,
            voltage: equations.resistance * current + equations.linkage_change(&rate),
            capacitor: equations.capacitor(&y),
            flux_linkage: equations.linkage(&y),
            eddy_loss: equations.dissipation(&rate),
        };
        Self { instant, y, rate }
    }
}
