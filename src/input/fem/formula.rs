//! A magnet's direction as a Lua expression of position.

use std::f64::consts::PI;
use std::sync::Arc;

use super::document::Text;
use crate::diagnostic::{Error, Result};
use crate::geometry::Vec2;
use crate::problem::Direction;

/// This bounds the depth of recursion as well.
const LONGEST: usize = 500;

/// Lua's nil, which a false comparison gives.
const NIL: f64 = f64::NAN;

type Expression = Box<dyn Fn(Vec2) -> f64 + Send + Sync>;
type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;
type Variable = fn(Vec2) -> f64;

const SIGN_PRECEDENCE: u8 = 5;
const POWER_PRECEDENCE: u8 = 6;

/// Each with its precedence. One that starts as another does comes before it.
const OPERATORS: [(&str, u8, Binary); 13] = [
    ("or", 0, |a, b| if a.is_nan() { b } else { a }),
    ("and", 1, |a, b| if a.is_nan() { a } else { b }),
    ("<=", 2, |a, b| truth(a <= b)),
    (">=", 2, |a, b| truth(a >= b)),
    ("==", 2, |a, b| truth(a == b)),
    ("~=", 2, |a, b| truth(a != b)),
    ("<", 2, |a, b| truth(a < b)),
    (">", 2, |a, b| truth(a > b)),
    ("+", 3, |a, b| a + b),
    ("-", 3, |a, b| a - b),
    ("*", 4, |a, b| a * b),
    ("/", 4, |a, b| a / b),
    ("^", POWER_PRECEDENCE, f64::powf),
];

const VARIABLES: [(&str, Variable); 9] = [
    ("x", |point| point.x),
    ("y", |point| point.y),
    ("r", |point| point.x),
    ("z", |point| point.y),
    ("R", Vec2::length),
    ("theta", |point| point.y.atan2(point.x).to_degrees()),
    ("PI", |_| PI),
    ("Pi", |_| PI),
    ("pi", |_| PI),
];

const UNARY: [(&str, Unary); 18] = [
    ("abs", f64::abs),
    ("sqrt", f64::sqrt),
    ("exp", f64::exp),
    ("log", f64::ln),
    ("log10", f64::log10),
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("floor", f64::floor),
    ("ceil", f64::ceil),
    ("deg", f64::to_degrees),
    ("rad", f64::to_radians),
];

const BINARY: [(&str, Binary); 4] =
    [("atan2", f64::atan2), ("mod", |a, b| a % b), ("min", f64::min), ("max", f64::max)];

fn truth(holds: bool) -> f64 {
    if holds { 1.0 } else { NIL }
}

/// The formula takes lengths in units of `metres`, gives degrees, and must have a value at `inside`.
pub fn direction(formula: Text, metres: f64, inside: Vec2) -> Result<Direction> {
    let text = formula.as_str();
    if text.len() > LONGEST {
        let message = format!("the formula is over the limit of {LONGEST} characters");
        return Err(Error::new(message).at(&formula.span()));
    }
    let degrees = parse(text).map_err(|error| error.at(&formula.span()))?;
    let angle = move |point: Vec2| degrees(point / metres).to_radians();
    if !angle(inside).is_finite() {
        return Err(formula.expected("a formula that gives an angle in the magnet").near(inside));
    }
    Ok(Direction::Varying { angle: Arc::new(angle), formula: format!("{text} (unit {metres} m)") })
}

fn parse(text: &str) -> Result<Expression> {
    let mut parser = Parser { rest: text.trim_end().trim_end_matches(';') };
    let expression = parser.expression(0)?;
    if parser.rest.trim().is_empty() { Ok(expression) } else { Err(parser.expected("an operator")) }
}

struct Parser<'a> {
    rest: &'a str,
}

impl Parser<'_> {
    fn expression(&mut self, least_precedence: u8) -> Result<Expression> {
        let mut left: Expression = if self.eat("-") {
            let operand = self.expression(SIGN_PRECEDENCE)?;
            Box::new(move |point| -operand(point))
        } else {
            self.operand()?
        };
        while let Some(&(_, precedence, apply)) =
            OPERATORS.iter().find(|operator| operator.1 >= least_precedence && self.eat(operator.0))
        {
            let right = self.expression(POWER_PRECEDENCE.min(precedence + 1))?;
            left = Box::new(move |point| apply(left(point), right(point)));
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expression> {
        if self.eat("(") {
            return self.expression_before(")");
        }
        if self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            let prefix = |end| Some((self.rest.get(..end)?.parse::<f64>().ok()?, end));
            let longest = (1..=self.rest.len()).rev().find_map(prefix);
            let (value, end) = longest.ok_or_else(|| self.expected("a number"))?;
            self.rest = &self.rest[end..];
            return Ok(Box::new(move |_| value));
        }
        let after = self.rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let name = &self.rest[..self.rest.len() - after.len()];
        if name.is_empty() {
            return Err(self.expected("a number or a name"));
        }
        self.rest = after;
        if let Some(variable) = named(&VARIABLES, name) {
            Ok(Box::new(variable))
        } else if let Some(apply) = named(&UNARY, name) {
            self.expect("(")?;
            let argument = self.expression_before(")")?;
            Ok(Box::new(move |point| apply(argument(point))))
        } else if let Some(apply) = named(&BINARY, name) {
            self.expect("(")?;
            let (first, second) = (self.expression_before(",")?, self.expression_before(")")?);
            Ok(Box::new(move |point| apply(first(point), second(point))))
        } else {
            let known = [&VARIABLES.map(|v| v.0)[..], &UNARY.map(|f| f.0), &BINARY.map(|f| f.0)];
            Err(Error::new(format!("unknown name `{name:.40}` in a magnet's direction"))
                .suggest(name, known.concat()))
        }
    }

    fn expression_before(&mut self, end: &str) -> Result<Expression> {
        let expression = self.expression(0)?;
        self.expect(end).map(|()| expression)
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn expected(&self, what: &str) -> Error {
        let found = match self.rest.trim() {
            "" => "its end".to_string(),
            rest => format!("`{rest:.20}`"),
        };
        Error::new(format!("expected {what} in a magnet's direction, found {found}"))
    }
}

fn named<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn expressions_follow_lua() {
        for (text, expected) in [
            ("1 + 2*x - y/4", 6.0),
            ("-x^2 + 2^-1", -8.5),
            ("10 - 3 - 2", 5.0),
            ("R*cos(rad(theta))", 3.0),
            ("mod(7, r)*1e+002", 100.0),
            ("z < 0 and 90 or -90", -90.0),
            ("(x <= 3) and atan2(1, 0)/Pi or 7", 0.5),
        ] {
            let value = parse(text).unwrap()(Vec2::new(3.0, 4.0));
            assert!((value - expected).abs() < 1e-12, "{text} gives {value}");
        }
        for text in ["", "theta +", "sin 3", "(1", "1 2", "Theta", "max(1)", ".", "é"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
