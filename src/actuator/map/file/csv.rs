//! A map as a row for each point. It must still open after a spreadsheet has sorted and saved it.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use csv::StringRecord;

use super::check::{self, MOST_POINTS, Notes};
use super::{Entry, FORMAT, entries, lacks};
use crate::actuator::map::{Figure, Header, Map, Travel};
use crate::diagnostic::{Error, Result, Source, Span, Warning};

/// The columns that are filled in the first row alone.
const NOTES: [&str; 5] = ["format", "fingerprint", "display_unit", "converged", "warnings"];
const BETWEEN_WARNINGS: &str = " | ";
const DELIMITERS: [u8; 4] = *b",;\t|";
/// The headings are sought among so many lines, since a title may have been put above them.
const MOST_TITLE_LINES: usize = 100;

impl Map {
    /// One row for each point, with every digit.
    pub(crate) fn csv(&self) -> String {
        let Header { travel, fingerprint, converged, warnings } = &self.header;
        let warnings: Vec<String> = warnings.iter().map(Warning::to_string).collect();
        let warnings = warnings.join(BETWEEN_WARNINGS).replace('"', "\"\"");
        let unit = travel.user_unit().0;
        let notes = format!("{FORMAT},{fingerprint},{unit},{converged},\"{warnings}\"\n");
        let no_notes = ",".repeat(NOTES.len() - 1) + "\n";

        let headings: Vec<_> = entries(*travel).map(caption).chain(NOTES.map(From::from)).collect();
        let mut text = headings.join(",") + "\n";
        for (j, &position) in self.position.iter().enumerate() {
            for (k, &current) in self.current.iter().enumerate() {
                let figures = Figure::ALL.map(|figure| self.table(figure)[j][k]);
                let values = [position, current].into_iter().chain(figures);
                text.extend(values.map(|value| cell(value) + ","));
                text += if (j, k) == (0, 0) { &notes } else { &no_notes };
            }
        }
        text
    }
}

fn caption(Entry { key, unit }: Entry) -> String {
    format!("{key} ({unit})")
}

/// A spreadsheet may show a number that came with an exponent to three digits, and then save what
/// it shows. So nothing that matters is written with one.
fn cell(value: f64) -> String {
    const IN_FULL: Range<f64> = 1e-9..1.0;
    if IN_FULL.contains(&value.abs()) { format!("{value}") } else { format!("{value:?}") }
}

pub fn read(source: &Arc<Source>) -> Result<Map> {
    let sheet = Sheet::find(source)?;
    let [format, fingerprint, display_unit, converged, warnings] = sheet.notes()?;
    check::format(format.as_deref().and_then(number))?;
    let notes = Notes {
        rotates: sheet.column("position (rad)").is_some(),
        display_unit: display_unit.as_deref(),
        fingerprint: fingerprint.as_deref(),
        converged: converged.as_deref().and_then(truth),
        warnings: warnings.iter().flat_map(|text| text.split(BETWEEN_WARNINGS)).collect(),
    };
    let header = notes.header()?;

    let points = sheet.points(header.travel)?;
    let position = axis(points.iter().map(|point| point.position).collect());
    let current = axis(points.iter().map(|point| point.current).collect());
    let key = |position: f64, current: f64| [position, current].map(f64::to_bits);
    let at: HashMap<_, _> =
        points.iter().map(|point| (key(point.position, point.current), point)).collect();
    if at.len() != position.len() * current.len() || at.len() != points.len() {
        return Err(Error::new(format!(
            "expected one row for each of {} positions and {} currents, found {} rows, of which {} repeat another",
            position.len(),
            current.len(),
            points.len(),
            points.len() - at.len()
        )));
    }
    check::map(header, current.clone(), position.clone(), |figure, j, k| {
        at[&key(position[j], current[k])].figures[figure as usize]
    })
}

/// The numbers of one row.
struct Point {
    position: f64,
    current: f64,
    figures: [f64; Figure::ALL.len()],
}

/// The file from its headings down.
struct Sheet<'a> {
    source: &'a Arc<Source>,
    /// Each as [`plain`] leaves it.
    headings: Vec<String>,
    delimiter: u8,
    /// The byte at which the line below the headings starts.
    body: usize,
}

impl<'a> Sheet<'a> {
    /// The headings are the first line that some delimiter splits into cells, one of which is
    /// `fingerprint`.
    fn find(source: &'a Arc<Source>) -> Result<Self> {
        /// Far more than a map has, and few enough to keep.
        const MOST_COLUMNS: usize = 1000;
        let mut body = 0;
        for line in source.text.split_inclusive('\n').take(MOST_TITLE_LINES) {
            body += line.len();
            for delimiter in DELIMITERS {
                let Some(Ok(cells)) = records(line, delimiter).next() else { continue };
                let headings: Vec<String> = cells.iter().take(MOST_COLUMNS).map(plain).collect();
                if headings.len() > NOTES.len() && headings.iter().any(|h| h == "fingerprint") {
                    return Ok(Self { source, headings, delimiter, body });
                }
            }
        }
        Err(lacks("its row of headings, with `position (m)`, `format`, `fingerprint` and the rest"))
    }

    fn column(&self, name: &str) -> Option<usize> {
        let name = plain(name);
        self.headings.iter().position(|heading| *heading == name)
    }

    /// Those that are not blank.
    fn rows(&self) -> impl Iterator<Item = Result<StringRecord>> {
        let is_blank = |row: &StringRecord| row.iter().all(str::is_empty);
        records(&self.source.text[self.body..], self.delimiter)
            .filter(move |row| !row.as_ref().is_ok_and(is_blank))
            .map(|row| {
                row.map_err(|error| Error::new(format!("the map is not valid CSV: {error}")))
            })
    }

    /// The cells of [`NOTES`], in whichever row sorting has left them.
    fn notes(&self) -> Result<[Option<String>; NOTES.len()]> {
        let columns = NOTES.map(|name| self.column(name));
        let mut notes = [const { None }; NOTES.len()];
        for row in self.rows().take(MOST_POINTS) {
            let row = row?;
            for (note, column) in notes.iter_mut().zip(columns).filter(|(note, _)| note.is_none()) {
                let cell = column.and_then(|column| row.get(column));
                *note = cell.filter(|cell| !cell.is_empty()).map(String::from);
            }
        }
        Ok(notes)
    }

    fn points(&self, travel: Travel) -> Result<Vec<Point>> {
        let mut columns = Vec::new();
        for name in entries(travel).map(caption) {
            let column =
                self.column(&name).ok_or_else(|| lacks(&format!("the column `{name}`")))?;
            columns.push((name, column));
        }
        let mut points = Vec::new();
        for row in self.rows() {
            let row = row?;
            let mut values = [0.0; 2 + Figure::ALL.len()];
            for (value, (name, column)) in values.iter_mut().zip(&columns) {
                let cell = row.get(*column).unwrap_or_default();
                *value = number(cell).ok_or_else(|| self.not_a_number(&row, name, cell))?;
            }
            let [position, current, figures @ ..] = values;
            points.push(Point { position, current, figures });
            check::size(points.len())?;
        }
        Ok(points)
    }

    fn not_a_number(&self, row: &StringRecord, name: &str, cell: &str) -> Error {
        let start = self.body + row.position().map_or(0, |position| position.byte() as usize);
        // The reader counts blank lines to the row below them.
        let rest = self.source.text.get(start..).unwrap_or_default();
        let start = start + rest.len() - rest.trim_start_matches('\n').len();
        let found = if cell.is_empty() { "nothing".into() } else { format!("`{cell:.40}`") };
        Error::new(format!("expected a number under `{name}`, found {found}"))
            .at(&Span::new(self.source, start..start + 1))
    }
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = csv::Result<StringRecord>> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes())
        .into_records()
}

/// A heading's letters and digits in lower case, which are all that other programs keep of it.
fn plain(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// With a decimal point or a decimal comma. Zero loses its sign, so that its bits are one.
fn number(cell: &str) -> Option<f64> {
    let value: f64 = cell.replace(',', ".").parse().ok()?;
    value.is_finite().then_some(value + 0.0)
}

fn truth(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

/// The distinct values of a column. The rows may have been sorted, so they run as its ends do.
fn axis(mut values: Vec<f64>) -> Vec<f64> {
    let falls = values.first() > values.last();
    values.sort_by(f64::total_cmp);
    values.dedup();
    if falls {
        values.reverse();
    }
    values
}
