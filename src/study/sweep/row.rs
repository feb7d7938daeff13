//! One point of a sweep, and its line in the file.

use std::iter::once;

use crate::output::markup;
use crate::output::number::exact;
use crate::output::table::Heading;

const FORMAT: &str = "1";
/// The columns that end every line.
pub const TAIL: [&str; 4] = ["message", "format", "points", "fingerprint"];
/// Between the messages of one row.
pub const SEPARATOR: &str = " | ";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    Ok,
    /// It has figures, but they missed the tolerance.
    Missed,
    Failed,
}

impl Status {
    const ALL: [Self; 3] = [Self::Ok, Self::Missed, Self::Failed];

    pub fn word(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Missed => "missed",
            Self::Failed => "failed",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// Of the parameters that vary, as they were given.
    pub values: Vec<String>,
    pub status: Status,
    pub figures: Vec<Option<f64>>,
    pub message: String,
}

/// Which sweep a row belongs to.
#[derive(Clone, Debug, PartialEq)]
pub struct Identity {
    /// How many the whole sweep has.
    pub points: usize,
    pub fingerprint: String,
}

impl Identity {
    /// The length of a fingerprint, in hexadecimal digits.
    pub const DIGITS: usize = 16;
}

/// All that one line holds.
pub struct Record {
    /// Counted from 0 here, and from 1 in the file.
    pub point: usize,
    pub row: Row,
    pub identity: Identity,
}

impl Row {
    /// With its line ending.
    pub(super) fn line(&self, point: usize, identity: &Identity) -> String {
        let value =
            |text: &String| if number(text).is_some() { text.clone() } else { markup::csv(text) };
        let fields = once((point + 1).to_string())
            .chain(self.values.iter().map(value))
            .chain([self.status.word().into()])
            .chain(self.figures.iter().map(|figure| figure.map(exact).unwrap_or_default()))
            .chain([markup::csv(&self.message), FORMAT.into()])
            .chain([identity.points.to_string(), identity.fingerprint.clone()]);
        Vec::from_iter(fields).join(",") + "\n"
    }
}

/// Whether the line says that a later release wrote it.
pub fn is_of_later_format(fields: &[String]) -> bool {
    matches!(fields, [.., format, _, fingerprint]
        if is_fingerprint(fingerprint) && format.parse::<u32>().is_ok() && format != FORMAT)
}

impl Record {
    /// Reads the fields of a line, or says what is wrong with them.
    pub fn parse(
        fields: &[String],
        parameters: &[Heading],
        figures: &[Heading],
    ) -> Result<Self, String> {
        let columns = 1 + parameters.len() + 1 + figures.len() + TAIL.len();
        let miscounted = || format!("expected {columns} columns, found {}", fields.len());
        let [point, middle @ .., message, format, points, fingerprint] = fields else {
            return Err(miscounted());
        };
        if fields.len() != columns {
            return Err(miscounted());
        }
        let (values, rest) = middle.split_at(parameters.len());
        let (status, numbers) = (&rest[0], &rest[1..]);

        let points = points.parse().map_err(|_| unexpected("a count", "points", points))?;
        let point = match point.parse::<usize>() {
            Ok(number) if (1..=points).contains(&number) => number - 1,
            _ => return Err(unexpected(&format!("1 to {points}"), "point", point)),
        };
        let Some(status) = Status::ALL.into_iter().find(|known| known.word() == status) else {
            return Err(unexpected("`ok`, `missed` or `failed`", "status", status));
        };
        let figure = |(text, heading): (&String, &Heading)| match number(text) {
            None if !text.is_empty() => Err(unexpected("a number", &heading.quantity, text)),
            figure => Ok(figure),
        };
        let figures = numbers.iter().zip(figures).map(figure).collect::<Result<_, _>>()?;
        if format != FORMAT {
            return Err(unexpected(FORMAT, "format", format));
        }
        if !is_fingerprint(fingerprint) {
            let expected = format!("{} hexadecimal digits", Identity::DIGITS);
            return Err(unexpected(&expected, "fingerprint", fingerprint));
        }
        Ok(Self {
            point,
            row: Row { values: values.to_vec(), status, figures, message: message.clone() },
            identity: Identity { points, fingerprint: fingerprint.clone() },
        })
    }
}

fn unexpected(expected: &str, column: &str, found: &str) -> String {
    markup::plain(&format!("expected {expected} under `{column}`, found `{found:.40}`"))
}

pub fn is_fingerprint(text: &str) -> bool {
    text.len() == Identity::DIGITS && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

pub fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

/// The fields of a line of CSV, without the apostrophes that guard them from spreadsheets.
pub fn fields(line: &str) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line.as_bytes());
    let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
    record.iter().map(|field| markup::unguarded(field).into()).collect()
}
