//! The syntax: keys, records and tables. Values stay text until they are used, because files are
//! full of unused properties, and those may hold anything.

use std::fmt::Display;
use std::iter;
use std::mem::take;
use std::sync::Arc;

use num_complex::Complex64;

use crate::diagnostic::{Error, Result, Source, Span};

const MOST_ROWS: usize = 200_000;

/// The columns of a block label, after its x and y.
pub mod label {
    pub const MATERIAL: usize = 2;
    pub const MESH_SIZE: usize = 3;
    pub const CIRCUIT: usize = 4;
    pub const MAGNET_ANGLE: usize = 5;
    pub const GROUP: usize = 6;
    pub const TURNS: usize = 7;
    pub const FLAGS: usize = 8;
    /// The bits of [`FLAGS`].
    pub const IS_EXTERNAL: i64 = 1;
    pub const IS_DEFAULT: i64 = 2;
}

/// A file's header, its four lists of properties and its five tables.
#[derive(Default)]
pub struct Document<'a> {
    pub header: Record<'a>,
    pub point_properties: Vec<Record<'a>>,
    pub boundaries: Vec<Record<'a>>,
    pub blocks: Vec<Record<'a>>,
    pub circuits: Vec<Record<'a>>,
    pub points: Vec<Text<'a>>,
    pub segments: Vec<Text<'a>>,
    pub arcs: Vec<Text<'a>>,
    pub holes: Vec<Text<'a>>,
    pub labels: Vec<Text<'a>>,
}

/// Keys with their values: the header, or one property.
#[derive(Default)]
pub struct Record<'a> {
    values: Vec<(&'a str, Text<'a>)>,
    /// A material's B-H points.
    pub rows: Vec<Text<'a>>,
    /// Where its name is.
    pub span: Span,
}

/// A value, or a row of them.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    source: &'a Arc<Source>,
    text: &'a str,
}

impl<'a> Document<'a> {
    pub fn parse(source: &'a Arc<Source>) -> Result<Self> {
        let lines = source.text.lines().map(|line| Text { source, text: line.trim() });
        let mut lines = lines.filter(|line| !line.text.is_empty()).peekable();
        // Unrelated programs use the extension too.
        let first_key = lines.peek().and_then(|line| line.entry());
        if !first_key.is_some_and(|(key, _)| key.eq_ignore_ascii_case("format")) {
            return Err(Error::new("expected a FEMM magnetics file, which starts with `[Format]`")
                .at(&Span::new(source, 0..0)));
        }
        let mut document = Self::default();
        document.header.span = Span::new(source, 0..0);
        let mut record = Record::default();
        while let Some(line) = lines.next() {
            let Some((key, value)) = line.entry() else { continue };
            let mut rows = || -> Result<Vec<Text<'a>>> {
                let is_row = |line: &Text| !line.text.starts_with(['[', '<']);
                value.counted_rows(iter::from_fn(|| lines.next_if(is_row)))
            };
            match key.to_ascii_lowercase().as_str() {
                "solution" => break,
                "numpoints" => document.points = rows()?,
                "numsegments" => document.segments = rows()?,
                "numarcsegments" => document.arcs = rows()?,
                "numholes" => document.holes = rows()?,
                "numblocklabels" => document.labels = rows()?,
                "bhpoints" => record.rows = rows()?,
                "endpoint" => document.point_properties.push(take(&mut record)),
                "endbdry" => document.boundaries.push(take(&mut record)),
                "endblock" => document.blocks.push(take(&mut record)),
                "endcircuit" => document.circuits.push(take(&mut record)),
                _ if line.text.starts_with('[') => document.header.values.push((key, value)),
                other => {
                    if other.starts_with("begin") || other.ends_with("name") {
                        record.span = line.span();
                    }
                    record.values.push((key, value));
                }
            }
        }
        Ok(document)
    }
}

impl<'a> Record<'a> {
    pub fn get(&self, key: &str) -> Option<Text<'a>> {
        self.values.iter().rfind(|entry| entry.0.eq_ignore_ascii_case(key)).map(|entry| entry.1)
    }

    /// Where the key's value is, or else the record.
    pub fn span_of(&self, key: &str) -> Span {
        self.get(key).map_or_else(|| self.span.clone(), Text::span)
    }

    pub fn string(&self, key: &str) -> &'a str {
        self.get(key).map_or("", |value| value.unquoted().text)
    }

    pub fn number_or(&self, key: &str, default: f64) -> Result<f64> {
        self.get(key).map_or(Ok(default), Text::number)
    }

    /// Zero if the key is missing.
    pub fn number(&self, key: &str) -> Result<f64> {
        self.number_or(key, 0.0)
    }

    pub fn integer(&self, key: &str) -> Result<i64> {
        self.get(key).map_or(Ok(0), Text::integer)
    }

    pub fn phasor(&self, real: &str, imaginary: &str) -> Result<Complex64> {
        Ok(Complex64::new(self.number(real)?, self.number(imaginary)?))
    }

    pub fn positive(&self, key: &str, default: f64) -> Result<f64> {
        match self.number_or(key, default)? {
            value if value > 0.0 => Ok(value),
            value => Err(self.unexpected(key, "above zero", value)),
        }
    }

    pub fn non_negative(&self, key: &str) -> Result<f64> {
        match self.number(key)? {
            value if value >= 0.0 => Ok(value),
            value => Err(self.unexpected(key, "zero or more", value)),
        }
    }

    pub fn unexpected(&self, key: &str, expected: &str, found: impl Display) -> Error {
        let found = found.to_string();
        Error::new(format!("expected `{key}` to be {expected}, found {found:.40}"))
            .at(&self.span_of(key))
    }
}

impl<'a> Text<'a> {
    pub fn as_str(self) -> &'a str {
        self.text
    }

    pub fn span(self) -> Span {
        let start = self.text.as_ptr().addr() - self.source.text.as_ptr().addr();
        Span::new(self.source, start..start + self.text.len())
    }

    /// The key and the value of `[key] = value` or `<key> = value`.
    fn entry(self) -> Option<(&'a str, Self)> {
        let (key, rest) = self.text.strip_prefix(['[', '<'])?.split_once([']', '>'])?;
        let text = rest.trim_start().trim_start_matches('=').trim_start();
        Some((key.trim(), Self { text, ..self }))
    }

    /// The rows of the table that this count heads.
    fn counted_rows(self, rows: impl Iterator<Item = Self>) -> Result<Vec<Self>> {
        let count = self.integer()?;
        let rows: Vec<Self> = rows.take(MOST_ROWS + 1).collect();
        if rows.len() > MOST_ROWS {
            let message = format!("the table is over the limit of {MOST_ROWS} rows");
            return Err(Error::new(message).at(&self.span()));
        }
        if usize::try_from(count) != Ok(rows.len()) {
            return Err(Error::new(format!("expected {count} rows, found {}", rows.len()))
                .at(&self.span())
                .hint("the file may have been cut short; save it again in FEMM"));
        }
        Ok(rows)
    }

    fn unquoted(self) -> Self {
        let text = self.text.strip_prefix('"').unwrap_or(self.text);
        Self { text: text.rsplit_once('"').map_or(text, |(inside, _)| inside), ..self }
    }

    /// The string that ends a row, unless it is blank.
    pub fn quoted(self) -> Option<Self> {
        let inside = Self { text: &self.text[self.text.find('"')?..], ..self }.unquoted();
        (!inside.text.trim().is_empty()).then_some(inside)
    }

    fn column(self, k: usize) -> Option<Self> {
        let numbers = self.text.split('"').next()?;
        numbers.split_whitespace().nth(k).map(|text| Self { text, ..self })
    }

    /// Column `k` of a row.
    pub fn required(self, k: usize) -> Result<Self> {
        self.column(k).ok_or_else(|| {
            Error::new(format!("expected at least {} numbers in this row", k + 1)).at(&self.span())
        })
    }

    pub fn number_at(self, k: usize, default: f64) -> Result<f64> {
        self.column(k).map_or(Ok(default), Self::number)
    }

    pub fn integer_at(self, k: usize) -> Result<i64> {
        self.column(k).map_or(Ok(0), Self::integer)
    }

    pub fn number(self) -> Result<f64> {
        const LARGEST: f64 = 1e50;
        let value = self.text.parse().ok().filter(|value: &f64| value.abs() < LARGEST);
        value.ok_or_else(|| self.expected("a number"))
    }

    pub fn integer(self) -> Result<i64> {
        let value = self.number()?;
        if value.fract() == 0.0 { Ok(value as i64) } else { Err(self.expected("a whole number")) }
    }

    /// The index of the property to which column `k` refers. The file counts them from 1.
    pub fn property(self, k: usize, kind: &str, list: &[Record]) -> Result<Option<usize>> {
        match usize::try_from(self.integer_at(k)?) {
            Ok(0) | Err(_) => Ok(None),
            Ok(number) if number <= list.len() => Ok(Some(number - 1)),
            Ok(_) => {
                let expected = format!("one of the file's {} {kind}", list.len());
                Err(self.required(k)?.expected(&expected))
            }
        }
    }

    pub fn expected(self, what: &str) -> Error {
        Error::new(format!("expected {what}, found `{:.40}`", self.text)).at(&self.span())
    }
}
