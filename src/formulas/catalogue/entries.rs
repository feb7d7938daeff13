//! Each formula's arguments and results.

use super::{Argument, Fallback, Formula, Quantity, Value, Values};
use crate::Result;
use crate::formulas::domain::refuse;
use crate::formulas::plunger::MOST_TERMS;
use crate::formulas::{
    AcMeasurement, FlatCoil, Interpolation, Plunger, SolidCore, power_cosine_integral,
};

pub fn all() -> [Formula; 3] {
    [plunger(), flat_coil(), solid_core()]
}

/// An argument that sets the struct's field of the same name.
struct Field<T> {
    argument: Argument,
    place: fn(&mut T) -> &mut f64,
}

/// Rows of `field: symbol, unit, meaning;`.
macro_rules! fields {
    ($($field:ident: $symbol:literal, $unit:literal, $meaning:literal;)+) => {
        &[$(Field {
            argument: required(stringify!($field), $symbol, $unit, $meaning),
            place: |owner| &mut owner.$field,
        }),+]
    };
}

type Text = &'static str;

const fn required(name: Text, symbol: Text, unit: Text, meaning: Text) -> Argument {
    Argument { name, symbol, unit, meaning, default: Fallback::Required, logarithmic: false }
}

fn optional(name: Text, symbol: Text, unit: Text, meaning: Text) -> Argument {
    Argument { default: Fallback::Optional, ..required(name, symbol, unit, meaning) }
}

/// The fields as arguments, with the defaults of a device.
fn with_defaults<T>(fields: &[Field<T>], mut device: T) -> Vec<Argument> {
    let argument = |field: &Field<T>| Argument {
        default: Fallback::Number(*(field.place)(&mut device)),
        ..field.argument
    };
    fields.iter().map(argument).collect()
}

fn fill<T>(fields: &[Field<T>], mut device: T, values: &Values) -> Result<T> {
    for field in fields {
        *(field.place)(&mut device) = values.number(field.argument.name)?;
    }
    Ok(device)
}

fn quantity(name: Text, unit: Text, value: f64) -> Quantity {
    Quantity { name, unit, value }
}

const PLUNGER: &[Field<Plunger>] = fields! {
    gap: "delta", "m", "the working gap";
    parasitic_gap: "delta1", "m", "the gap between the plunger and the pierced yoke";
    window_length: "a", "m", "the side of the window along the plunger";
    window_width: "b", "m", "the side of the window from the plunger to the leg";
    plunger_half_width: "c", "m", "half the width of the plunger";
    pierced_yoke_width: "u1", "m", "the width of the yoke that the plunger passes through";
    leg_width: "u2", "m", "the width of an outer leg";
    closed_yoke_width: "u3", "m", "the width of the yoke that faces the plunger";
    plunger_mu_r: "mu", "", "the relative permeability of the plunger";
    pierced_yoke_mu_r: "mu1", "", "the relative permeability of the pierced yoke";
    leg_mu_r: "mu2", "", "the relative permeability of the legs";
    closed_yoke_mu_r: "mu3", "", "the relative permeability of the closed yoke";
    turns: "w", "", "the turns of the coil";
    depth: "g", "m", "the thickness of the core, for the total inductance";
    inner_turn: "", "m", "the length of the innermost turn, for the total inductance";
    coil_thickness: "bc", "m", "the thickness of the winding, for the total inductance";
};

const LARGE_GAP: &str = "large-gap";

fn plunger() -> Formula {
    let mut arguments = with_defaults(PLUNGER, Plunger::PAPER);
    arguments.extend([
        Argument {
            default: Fallback::Choice(&["standard", LARGE_GAP]),
            ..required("interpolation", "", "", "`standard` (20) or `large-gap` (21)")
        },
        optional("terms", "", "", "where to cut off the series; otherwise it is summed in full"),
        optional("external_inductance", "", "H/m", "that of the coil's ends; gives the total"),
        optional("current", "I", "A", "the coil's current, for the potential or the measurement"),
        optional("x", "", "m", "the distance from the axis; gives the vector potential"),
        optional("y", "", "m", "the distance from the closed yoke; gives the vector potential"),
        optional("voltage", "U", "V", "the measured voltage; gives the measured inductance"),
        optional("resistance", "Rc", "ohm", "the coil's resistance, for the measurement"),
        Argument {
            default: Fallback::Number(AcMeasurement::PAPER.frequency),
            ..required("frequency", "f", "Hz", "the frequency of the measurement")
        },
        optional("z", "", "", "the second argument of F(alpha, z); gives F"),
        optional("f_alpha", "alpha", "", "the first argument of F; otherwise the magnet's alpha"),
    ]);
    Formula {
        name: "plunger",
        summary: "The inductance and vector potential of a plunger magnet",
        citation: "Cividjian, Dolan, Climov and Canakoglu, Inductance of a plunger-type electromagnet",
        arguments,
        compute: plunger_results,
    }
}

fn plunger_results(values: &Values) -> Result<Vec<Quantity>> {
    let mut magnet = fill(PLUNGER, Plunger::PAPER, values)?;
    if matches!(values.get("interpolation"), Some(Value::Word(word)) if word == LARGE_GAP) {
        magnet.interpolation = Interpolation::LargeGap;
    }
    if let Some(&Value::Number(terms)) = values.get("terms") {
        if terms.fract() != 0.0 || !(1.0..=MOST_TERMS.into()).contains(&terms) {
            return Err(refuse("terms", &format!("a whole number from 1 to {MOST_TERMS}"), terms));
        }
        magnet.terms = Some(terms as u32);
    }
    let profile = magnet.gap_profile()?;
    let mut results = vec![
        quantity("internal_inductance", "H/m", magnet.internal_inductance()?),
        quantity("constant_g", "", magnet.constant_g()?),
        quantity("equivalent_gap", "m", magnet.equivalent_gap()?),
        quantity("alpha", "", profile.alpha),
        quantity("k1", "", profile.k1),
        quantity("k2", "", profile.k2),
    ];
    // Any argument that serves only one result asks for it, so that none is ignored.
    if values.any(&["external_inductance", "depth", "inner_turn", "coil_thickness"]) {
        let total = magnet.total_inductance(values.number("external_inductance")?)?;
        results.push(quantity("total_inductance", "H", total));
    }
    let measured = values.any(&["voltage", "resistance", "frequency"]);
    if measured {
        let readings = AcMeasurement {
            voltage: values.number("voltage")?,
            current: values.number("current")?,
            resistance: values.number("resistance")?,
            frequency: values.number("frequency")?,
        };
        results.push(quantity("measured_inductance", "H", readings.inductance()?));
    }
    if values.any(&["x", "y"]) || (values.any(&["current"]) && !measured) {
        let point = [values.number("x")?, values.number("y")?];
        let potential = magnet.vector_potential(values.number("current")?, point)?;
        results.push(quantity("vector_potential", "Wb/m", potential));
    }
    if values.any(&["z", "f_alpha"]) {
        let alpha = values.number("f_alpha").unwrap_or(profile.alpha);
        results.push(quantity("f", "", power_cosine_integral(alpha, values.number("z")?)?));
    }
    Ok(results)
}

fn flat_coil() -> Formula {
    Formula {
        name: "flat-coil",
        summary: "The inductance of a flat rectangular coil in air",
        citation: "Sereda and Strepetov, Determination of inductance of vehicle electromagnet in \
                   magnetic levitation transport system",
        arguments: vec![
            required("half_length", "a", "m", "half of one side of the winding's centre line"),
            required("half_width", "b", "m", "half of the other side of the centre line"),
            required("half_winding", "w", "m", "half the width of the winding"),
            Argument {
                default: Fallback::Number(1.0),
                ..required("turns", "", "", "the turns of the coil")
            },
        ],
        compute: flat_coil_results,
    }
}

fn flat_coil_results(values: &Values) -> Result<Vec<Quantity>> {
    let coil = FlatCoil {
        half_length: values.number("half_length")?,
        half_width: values.number("half_width")?,
        half_winding: values.number("half_winding")?,
        turns: values.number("turns")?,
    };
    let inductance = coil.inductance()?;
    let perimeter = 4.0 * (coil.half_length + coil.half_width);
    let square = FlatCoil { turns: coil.turns, ..FlatCoil::pierced_square(perimeter) };
    Ok(vec![
        quantity("inductance", "H", inductance),
        quantity("thin_inductance", "H", coil.thin_inductance()?),
        quantity("thin_error", "", coil.thin_error()?),
        quantity("ratio_to_pierced_square", "", inductance / square.inductance()?),
    ])
}

const SOLID_CORE: &[Field<SolidCore>] = fields! {
    gap: "la", "m", "the length of each of the two gaps";
    width: "a", "m", "the width of the core's section";
    thickness: "b", "m", "the thickness of the core's section";
    leg_length: "l1", "m", "the mean length of a leg";
    yoke_length: "l3", "m", "the mean length of the yoke between the legs";
    armature_length: "l4", "m", "the mean length of the armature";
    turns: "N", "", "the turns on each leg";
    conductivity: "sigma", "S/m", "the conductivity of the iron";
    mu_r: "", "", "the magnitude of the relative permeability";
    loss_angle: "theta", "rad", "the lag of the complex permeability";
    static_lag: "phi", "rad", "the lag from static hysteresis, in the half-order form";
    width_fringing: "ca", "", "the gaps that fringing adds to a pole's width; 0 for none";
    thickness_fringing: "cb", "", "the gaps that fringing adds to a pole's thickness; 0 for none";
    coil_leakage: "", "", "the permeance of the leakage round a coil over a gap's; 0 for none";
    leakage_height: "h", "m", "the height over which flux leaks between the legs; 0 for none";
    leg_spacing: "L", "m", "the distance between the legs";
};

fn solid_core() -> Formula {
    let frequency = required("frequency", "f", "Hz", "the frequency of the coil's current");
    let mut arguments = vec![Argument { logarithmic: true, ..frequency }];
    arguments.extend(with_defaults(SOLID_CORE, SolidCore::PAPER));
    Formula {
        name: "solid-core",
        summary: "The flux per ampere of a solid U-I magnet against frequency (dB re 1 Wb/A)",
        citation: "Fukata, A frequency-domain model of electromagnets composed of solid iron cores",
        arguments,
        compute: solid_core_results,
    }
}

fn solid_core_results(values: &Values) -> Result<Vec<Quantity>> {
    let magnet = fill(SOLID_CORE, SolidCore::PAPER, values)?;
    let frequency = values.number("frequency")?;
    let (full, half) = (magnet.response(frequency)?, magnet.half_order_response(frequency)?);
    // Both only lag, by up to a turn; a lag beyond half a turn must not show as a lead.
    let phase = |angle: f64| angle.to_degrees() - if angle > 1e-9 { 360.0 } else { 0.0 };
    Ok(vec![
        quantity("magnitude", "Wb/A", full.magnitude()),
        quantity("gain", "dB", 20.0 * full.magnitude().log10()),
        quantity("phase", "deg", phase(full.phase())),
        quantity("half_order_gain", "dB", 20.0 * half.magnitude().log10()),
        quantity("half_order_phase", "deg", phase(half.phase())),
    ])
}
