//! The quantities that tables hold, with their names and units.

const INCH: f64 = 0.0254;
const DEGREE: f64 = 1_f64.to_radians();

/// A quantity that a table is expected to hold.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    /// The words by which a header may call it, in any letter case. Messages use the first.
    pub names: &'static [&'static str],
    /// The units that a header may give, each with its size in SI.
    pub units: &'static [(&'static str, f64)],
    /// The size in SI of the unit that holds if the header gives none.
    pub default_unit: f64,
}

impl Column {
    pub const TIME: Self = Self::si(
        &["time", "t"],
        &[
            ("s", 1.0),
            ("sec", 1.0),
            ("second", 1.0),
            ("ms", 1e-3),
            ("msec", 1e-3),
            ("millisecond", 1e-3),
            ("us", 1e-6),
            ("usec", 1e-6),
            ("microsecond", 1e-6),
            ("ns", 1e-9),
        ],
    );
    pub const VOLTAGE: Self =
        Self::si(&["voltage", "u", "v"], &[("V", 1.0), ("volt", 1.0), ("mV", 1e-3), ("kV", 1e3)]);
    pub const CURRENT: Self = Self::si(
        &["current", "i"],
        &[("A", 1.0), ("amp", 1.0), ("ampere", 1.0), ("mA", 1e-3), ("kA", 1e3)],
    );
    pub const FORCE: Self = Self::si(
        &["force", "load", "f"],
        &[("N", 1.0), ("newton", 1.0), ("mN", 1e-3), ("kN", 1e3), ("lbf", 4.448_221_615_260_5)],
    );

    pub const DUTY: Self = Self::si(&["duty", "d", "cycle"], &[("%", 0.01), ("percent", 0.01)]);
    pub const TORQUE: Self = Self::si(
        &["torque", "load"],
        &[("Nm", 1.0), ("N m", 1.0), ("mNm", 1e-3), ("mN m", 1e-3), ("Nmm", 1e-3), ("N mm", 1e-3)],
    );
    pub const LENGTH: Self = Self::si(
        &["position", "x", "stroke"],
        &[
            ("m", 1.0),
            ("metre", 1.0),
            ("meter", 1.0),
            ("cm", 1e-2),
            ("mm", 1e-3),
            ("millimetre", 1e-3),
            ("millimeter", 1e-3),
            ("um", 1e-6),
            ("in", INCH),
            ("inch", INCH),
            ("inches", INCH),
            ("mil", 2.54e-5),
        ],
    );
    pub const ANGLE: Self = Self {
        names: &["position", "angle"],
        units: &[("deg", DEGREE), ("degree", DEGREE), ("rad", 1.0), ("radian", 1.0)],
        default_unit: DEGREE,
    };

    /// A quantity that is in SI unless the header says otherwise.
    pub const fn si(names: &'static [&'static str], units: &'static [(&'static str, f64)]) -> Self {
        Self { names, units, default_unit: 1.0 }
    }
}
