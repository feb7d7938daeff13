//! Operators and built-in functions that need nothing but their arguments.

use std::f64::consts::PI;

use super::syntax::Operator;
use crate::diagnostic::{Error, Result};

/// Functions that give a string.
pub const TEXT_FUNCTIONS: [&str; 18] = [
    "Str",
    "StrCat",
    "Sprintf",
    "StrChoice",
    "StrReplace",
    "StrSub",
    "StrPrefix",
    "StrRelative",
    "UpperCase",
    "LowerCase",
    "GetString",
    "GetStringValue",
    "GetForcedStr",
    "NameToString",
    "N2S",
    "DirName",
    "AbsolutePath",
    "FixRelativePath",
];

/// Functions that give a list.
pub const LIST_FUNCTIONS: [&str; 6] = ["List", "LinSpace", "LogSpace", "Catenary", "Unique", "Abs"];

const OTHER_FUNCTIONS: [&str; 14] = [
    "Exists",
    "FileExists",
    "Find",
    "GetEnv",
    "GetForced",
    "GetNumber",
    "GetValue",
    "ListFromFile",
    "Rand",
    "SetNumber",
    "SetString",
    "StrCmp",
    "StrFind",
    "StrLen",
];

pub fn is_function(name: &str) -> bool {
    unary(name).is_some()
        || binary(name).is_some()
        || [&TEXT_FUNCTIONS[..], &LIST_FUNCTIONS, &OTHER_FUNCTIONS]
            .iter()
            .any(|set| set.contains(&name))
}

pub fn constant(name: &str) -> Option<f64> {
    Some(match name {
        "Pi" => PI,
        "GMSH_MAJOR_VERSION" => 4.0,
        "GMSH_MINOR_VERSION" => 15.0,
        "GMSH_PATCH_VERSION" => 2.0,
        "MPI_Size" => 1.0,
        "MPI_Rank" | "Cpu" | "Memory" | "TestLevel" => 0.0,
        // In MB. It is fixed, so that a script draws the same on every machine.
        "TotalMemory" => 16384.0,
        _ => return None,
    })
}

pub fn unary(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "Abs" | "Fabs" => f64::abs,
        "Acos" | "ArcCos" => f64::acos,
        "Asin" | "ArcSin" => f64::asin,
        "Atan" | "ArcTan" => f64::atan,
        "Ceil" => f64::ceil,
        "Cos" => f64::cos,
        "Cosh" => f64::cosh,
        "Exp" => f64::exp,
        "Floor" => f64::floor,
        "Log" => f64::ln,
        "Log10" => f64::log10,
        "Round" => |x| (x + 0.5).floor(),
        "Sin" => f64::sin,
        "Sinh" => f64::sinh,
        "Sqrt" => f64::sqrt,
        "Step" => |x| f64::from(x >= 0.0),
        "Tan" => f64::tan,
        "Tanh" => f64::tanh,
        _ => return None,
    })
}

pub fn binary(name: &str) -> Option<fn(f64, f64) -> f64> {
    Some(match name {
        "Atan2" | "ArcTan2" => f64::atan2,
        "Fmod" | "Modulo" => |a, b| a % b,
        "Hypot" => f64::hypot,
        // Unlike `f64::max`, these do not hide a NaN.
        "Max" => |a, b| if a > b || a.is_nan() { a } else { b },
        "Min" => |a, b| if a < b || a.is_nan() { a } else { b },
        _ => return None,
    })
}

/// A number as the key of a set. Adding zero makes -0 the same as 0.
pub fn key(value: f64) -> u64 {
    (value + 0.0).to_bits()
}

impl Operator {
    pub fn apply(self, a: f64, b: f64) -> Result<f64> {
        let by_zero = || Err(Error::new("division by zero"));
        Ok(match self {
            Self::Or => f64::from(a != 0.0 || b != 0.0),
            Self::And => f64::from(a != 0.0 && b != 0.0),
            Self::Equal => f64::from(a == b),
            Self::Unequal => f64::from(a != b),
            Self::Less => f64::from(a < b),
            Self::Greater => f64::from(a > b),
            Self::AtMost => f64::from(a <= b),
            Self::AtLeast => f64::from(a >= b),
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide if b == 0.0 => return by_zero(),
            Self::Divide => a / b,
            Self::Remainder if b.trunc() == 0.0 => return by_zero(),
            Self::Remainder => a.trunc() % b.trunc(),
            Self::BitOr => (a as i64 | b as i64) as f64,
            Self::BitAnd => (a as i64 & b as i64) as f64,
            Self::ShiftLeft => (a.trunc() * b.trunc().exp2()).floor(),
            Self::ShiftRight => (a.trunc() / b.trunc().exp2()).floor(),
            Self::Power => a.powf(b),
        })
    }
}

/// C's `sprintf`, for the conversions that take a double.
pub fn sprintf(format: &str, values: &[f64]) -> Result<String> {
    let (mut text, mut rest, mut values) = (String::new(), format, values.iter());
    while let Some((before, after)) = rest.split_once('%') {
        text += before;
        if let Some(after) = after.strip_prefix('%') {
            text.push('%');
            rest = after;
            continue;
        }
        let end = after.find(|c: char| c.is_ascii_alphabetic() && c != 'l');
        let converted = end.zip(values.next()).and_then(|(end, &value)| {
            rest = &after[end + 1..];
            convert(after[..end].trim_end_matches('l'), after.as_bytes()[end], value)
        });
        let message = "expected one number for each `%g`, `%f` or `%e`, and no other conversion";
        text += &converted.ok_or_else(|| Error::new(message))?;
    }
    Ok(text + rest)
}

/// One conversion; `options` is what stands between `%` and the letter.
fn convert(options: &str, letter: u8, value: f64) -> Option<String> {
    let sizes = options.trim_start_matches(['0', '-', '+', ' ']);
    let flags = &options[..options.len() - sizes.len()];
    let (width, precision) = sizes.split_once('.').unwrap_or((sizes, "6"));
    let size = |digits: &str| format!("0{digits}").parse::<u8>().ok().map(usize::from);
    let (width, precision) = (size(width)?, size(precision)?);
    let magnitude = value.abs();
    let digits = match letter {
        _ if !value.is_finite() => magnitude.to_string(),
        b'f' => format!("{magnitude:.precision$}"),
        b'd' | b'i' => format!("{magnitude:.0}"),
        b'e' => scientific(magnitude, precision, |digits| digits)?.0,
        b'g' => {
            let precision = precision.max(1) - 1;
            let (text, exponent) = scientific(magnitude, precision, without_zeros)?;
            match usize::try_from(precision as i32 - exponent) {
                Ok(places) if exponent >= -4 => {
                    without_zeros(&format!("{magnitude:.places$}")).into()
                }
                _ => text,
            }
        }
        _ => return None,
    };
    let plus = if flags.contains('+') { "+" } else { "" };
    let sign = if value < 0.0 { "-" } else { plus };
    let padding = width.saturating_sub(sign.len() + digits.len());
    Some(if flags.contains('-') {
        [sign, &digits, &" ".repeat(padding)].concat()
    } else if flags.contains('0') {
        [sign, &"0".repeat(padding), &digits].concat()
    } else {
        [&" ".repeat(padding), sign, &digits].concat()
    })
}

fn scientific(value: f64, precision: usize, trim: fn(&str) -> &str) -> Option<(String, i32)> {
    let text = format!("{value:.precision$e}");
    let (digits, exponent) = text.split_once('e')?;
    let exponent: i32 = exponent.parse().ok()?;
    Some((format!("{}e{exponent:+03}", trim(digits)), exponent))
}

fn without_zeros(digits: &str) -> &str {
    if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits }
}
