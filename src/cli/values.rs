//! Several values in one option: a list `1,2,5`, or a range `FROM:TO:N`.

use super::args::{finite, setting};
use crate::numeric::significant;
use crate::output::number::exact;

const MOST_VALUES: u32 = 100_000;

/// One number or more. The wrapper keeps clap from taking the option as one that repeats.
#[derive(Clone, Debug, PartialEq)]
pub struct Values(pub Vec<f64>);

impl Values {
    pub fn texts(&self) -> Vec<String> {
        self.0.iter().map(|&value| exact(value)).collect()
    }
}

/// A list, or a range in equal steps unless it ends in `:log`.
pub fn linear(text: &str) -> Result<Values, String> {
    parse(text, "lin")
}

/// A list, or a range in equal ratios unless it ends in `:lin`.
pub fn logarithmic(text: &str) -> Result<Values, String> {
    parse(text, "log")
}

fn parse(text: &str, usual_spacing: &str) -> Result<Values, String> {
    let number = |part: &str| finite(part).map_err(|fault| format!("{fault}, found `{part:.40}`"));
    let values = match text.split(':').map(str::trim).collect::<Vec<_>>()[..] {
        [list] => list.split(',').map(number).collect(),
        [from, to, count] => range(number(from)?, number(to)?, count, usual_spacing),
        [from, to, count, spacing] => range(number(from)?, number(to)?, count, spacing),
        _ => Err("expected a list such as 1,2,5, or a range FROM:TO:N of N values".into()),
    };
    values.map(Values)
}

fn range(from: f64, to: f64, count: &str, spacing: &str) -> Result<Vec<f64>, String> {
    let counted = count.parse().ok().filter(|count| (2..=MOST_VALUES).contains(count));
    let last = counted.map(|count| count - 1).ok_or_else(|| {
        format!("expected N in FROM:TO:N to count the values, from 2 to {MOST_VALUES}, found `{count:.40}`")
    })?;
    if from == to {
        return Err("expected a range's ends to differ".into());
    }
    let log = match spacing {
        "lin" | "linear" => false,
        "log" if from.min(to) > 0.0 || from.max(to) < 0.0 => true,
        "log" => return Err("a logarithmic range cannot reach zero; end it in `:lin`".into()),
        _ => return Err(format!("expected `lin` or `log` after N, found `{spacing:.40}`")),
    };
    let between = |k: u32| {
        let share = f64::from(k) / f64::from(last);
        if log {
            let size =
                libm::exp((1.0 - share) * libm::log(from.abs()) + share * libm::log(to.abs()));
            return tidy(size.copysign(from));
        }
        let value = (1.0 - share) * from + share * to;
        if value.abs() < 1e-14 * from.abs().max(to.abs()) { 0.0 } else { tidy(value) }
    };
    Ok([from].into_iter().chain((1..last).map(between)).chain([to]).collect())
}

/// 0.3 rather than 0.30000000000000004.
fn tidy(value: f64) -> f64 {
    significant(value, 13)
}

/// `NAME=VALUES`. A list may hold words and expressions, as well as numbers.
pub fn parameter(text: &str) -> Result<(String, Vec<String>), String> {
    let setting = setting(text)?;
    let whole = setting.value();
    let is_range = whole.split_once(':').is_some_and(|(from, _)| finite(from).is_ok());
    let values = if is_range { linear(whole)?.texts() } else { items(whole) };
    if values.iter().any(String::is_empty) {
        return Err("expected a value on each side of every comma".into());
    }
    Ok((setting.name().into(), values))
}

/// Splits at the commas that are outside all brackets and quotes.
fn items(list: &str) -> Vec<String> {
    let (mut depth, mut quote) = (0, None);
    let items = list.split(|c| {
        match (c, quote) {
            (_, Some(opened)) => quote = quote.filter(|_| c != opened),
            ('"' | '\'', None) => quote = Some(c),
            ('(' | '[' | '{', None) => depth += 1,
            (')' | ']' | '}', None) => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0 && quote.is_none()
    });
    items.map(|item| item.trim().into()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_hold_the_numbers_that_one_would_type() {
        assert_eq!(linear("-0.1:0.3:5"), linear("-0.1, 0, 0.1, 0.2, 0.3"));
        assert_eq!(linear("1e4:1:5:log").unwrap().0, [1e4, 1e3, 100.0, 10.0, 1.0]);
        assert_eq!(logarithmic("-1:-4:3").unwrap().0, [-1.0, -2.0, -4.0]);
        assert_eq!(logarithmic("0:4:3:lin").unwrap().0, [0.0, 2.0, 4.0]);
    }

    #[test]
    fn what_is_no_range_is_refused() {
        for text in ["", "1,", "1:2", "1:2:0.1", "1:2:1", "1:1:3", "0:1:3:log", "1:2:3:x", "nan"] {
            assert!(linear(text).is_err(), "{text}");
        }
    }
}
