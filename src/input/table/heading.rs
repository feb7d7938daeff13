//! The words above one column: which quantity they name, and in which unit.

use std::ops::Range;

use super::column::Column;
use crate::diagnostic::{Error, Result, Span, Warning};

/// Words in a heading that are neither a name nor a unit.
const FILLERS: [&str; 11] = [
    "in",
    "of",
    "magnetic",
    "strength",
    "intensity",
    "density",
    "applied",
    "coil",
    "peak",
    "value",
    "dc",
];
/// A multiple that is written apart from its unit, as in `kilo A/m`.
const PREFIXES: [&str; 6] = ["mega", "kilo", "centi", "milli", "micro", "nano"];
/// The same within brackets. Outside them such a letter is more likely a subscript: `B_m (T)`.
const PREFIX_LETTERS: [&str; 4] = ["k", "m", "u", "n"];

/// What stands above one column.
pub struct Heading {
    pub text: String,
    words: Vec<String>,
    /// The words within its first brackets.
    bracketed: Range<usize>,
}

/// A unit that a heading spells.
pub struct Unit {
    symbol: &'static str,
    /// In SI.
    pub size: f64,
    words: Range<usize>,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let (before, rest) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let inside = rest.split([')', ']']).next().unwrap_or_default();
        let first = words(before).len();
        let bracketed = first..first + words(inside).len();
        Self { text: text.trim().to_owned(), words: words(text), bracketed }
    }

    pub fn lower_case(&self) -> impl Iterator<Item = String> {
        self.words.iter().map(|word| word.to_lowercase())
    }

    pub fn names(&self, column: Column) -> bool {
        self.words.iter().any(|word| is_name(word, column))
    }

    /// How strongly the heading speaks for a quantity. Its main name counts for most.
    pub fn evidence(&self, column: Column) -> u8 {
        let main = self.words.iter().any(|word| word.eq_ignore_ascii_case(column.names[0]));
        u8::from(main) + u8::from(self.names(column)) + u8::from(self.unit(column).is_some())
    }

    /// The unit of the quantity: one in brackets, or else the longest, and then the last.
    pub fn unit(&self, column: Column) -> Option<Unit> {
        let mut found = Vec::new();
        for &(symbol, size) in column.units {
            let parts = words(symbol);
            for (start, run) in self.words.windows(parts.len()).enumerate() {
                let end = start + parts.len();
                let is_preposition =
                    symbol == "in" && end < self.words.len() && end != self.bracketed.end;
                let is_spelt = run.iter().zip(&parts).all(|(word, part)| spells(word, part));
                if is_spelt && !is_preposition {
                    let rank = (self.bracketed.contains(&start), parts.len(), start, run == parts);
                    found.push((rank, Unit { symbol, size, words: start..end }));
                }
            }
        }
        found.into_iter().max_by_key(|&(rank, _)| rank).map(|(_, unit)| unit)
    }

    /// The unit's size, once sure that nothing else in the heading changes what the numbers mean.
    pub fn checked_unit(
        &self,
        column: Column,
        span: &Span,
        warnings: &mut Vec<Warning>,
    ) -> Result<Option<f64>> {
        let unit = self.unit(column);
        let is_understood = |k: &usize, word: &str| {
            unit.as_ref().is_some_and(|unit| unit.words.contains(k))
                || is_name(word, column)
                || FILLERS.contains(&word)
        };
        let others: Vec<(usize, String)> =
            self.lower_case().enumerate().filter(|(k, word)| !is_understood(k, word)).collect();
        let is_prefix = |(k, word): &(usize, String)| {
            PREFIXES.contains(&word.as_str())
                || (PREFIX_LETTERS.contains(&word.as_str()) && self.bracketed.contains(k))
        };
        let is_scaled = others.iter().any(|(_, word)| is_power_of_ten(word))
            || (unit.is_some() && others.iter().any(is_prefix));
        let is_unknown = unit.is_none() && !others.is_empty();
        let (text, name) = (&self.text, column.names[0]);
        if is_scaled || (is_unknown && text.contains(['(', '[', '/'])) {
            let units: Vec<&str> = column.units.iter().map(|&(symbol, _)| symbol).collect();
            return Err(Error::new(format!("expected a unit of {name}, found `{text:.60}`"))
                .at(span)
                .hint(format!("the units known are {}", units.join(", "))));
        }
        // The 1 of `A m^-1` says nothing new, but the `rms` of `(A/m rms)` does.
        let is_qualified = unit.as_ref().is_some_and(|unit| {
            self.bracketed.contains(&unit.words.start)
                && others.iter().any(|(k, word)| self.bracketed.contains(k) && word != "1")
        });
        if is_unknown || is_qualified {
            let symbol = unit.as_ref().map_or("the default unit", |unit| unit.symbol);
            let message = format!("the column `{text:.60}` is read as {name}, in {symbol}");
            warnings.push(Error::new(message).at(span).into());
        }
        Ok(unit.map(|unit| unit.size))
    }
}

/// The unit given by a note such as `Units: kA/m, mT` or `B in gauss`.
pub fn unit_in_note(line: &str, column: Column) -> Option<f64> {
    let note = Heading::new(line);
    let unit = note.unit(column)?;
    let before: Vec<String> = note.lower_case().take(unit.words.start).collect();
    let lists_units = before.iter().any(|word| word.starts_with("unit"));
    let name = before.iter().rfind(|&word| word != "in");
    let follows_name = name.is_some_and(|word| is_name(word, column));
    // A lone letter, or the word `in`, is too easily something else.
    let symbol = note.words[unit.words].concat();
    (lists_units || (follows_name && symbol != "in") || symbol.len() > 2).then_some(unit.size)
}

/// Whether a word is a factor such as `1000`, `x10` or `1e3`.
fn is_power_of_ten(word: &str) -> bool {
    let word = word.trim_start_matches('x');
    word.starts_with("1e") || (word.trim_end_matches('0') == "1" && word != "1")
}

fn is_name(word: &str, column: Column) -> bool {
    column.names.iter().any(|name| name.eq_ignore_ascii_case(word))
}

/// Whether a word is that part of a unit: in any letter case, and in the plural if spelt out.
fn spells(word: &str, part: &str) -> bool {
    let singular = word.strip_suffix(['s', 'S']).filter(|_| part.len() > 2);
    [Some(word), singular].into_iter().flatten().any(|word| word.eq_ignore_ascii_case(part))
}

/// The runs of letters and digits, so that `A/m`, `A_per_m` and `A m^-1` all start `A`, `m`.
/// A per cent sign is a word too.
fn words(text: &str) -> Vec<String> {
    text.replace(['µ', 'μ'], "u")
        .replace('%', " % ")
        .split(|c: char| !c.is_alphanumeric() && c != '%')
        .filter(|word| !word.is_empty() && !word.eq_ignore_ascii_case("per"))
        .map(str::to_owned)
        .collect()
}
