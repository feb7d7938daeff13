//! A sweep's CSV file, both ways.
//!
//! The columns are `point`, the parameters, `status`, the figures, and [`TAIL`]. A row is one line,
//! and says what sweep it belongs to, so that rows from anywhere can be checked and gathered.

use std::collections::BTreeMap;

use super::row::{
    Identity, Record, Row, SEPARATOR, TAIL, fields, is_fingerprint, is_of_later_format,
};
use crate::diagnostic::{Error, Result, Span};
use crate::input::text::decode;
use crate::output::markup;
use crate::output::table::Heading;

/// Spreadsheets save numbers as they show them, which may be to three digits.
const RESAVED: &str = "another program saved this row, and may have rounded its figures";

#[derive(Clone, Debug)]
pub struct Sheet {
    pub parameters: Vec<Heading>,
    pub figures: Vec<Heading>,
    /// A file with no rows does not say.
    pub(super) identity: Option<Identity>,
    /// By point, counted from 0 here and from 1 in the file.
    pub rows: BTreeMap<usize, Row>,
}

impl Sheet {
    /// With the rows in order.
    pub fn csv(&self) -> String {
        let lines = self.rows.iter().map(|(&point, row)| self.line(point, row));
        self.header() + &String::from_iter(lines)
    }

    pub(super) fn header(&self) -> String {
        let captions = |headings: &[Heading]| {
            Vec::from_iter(headings.iter().map(|heading| markup::csv(&heading.caption()))).join(",")
        };
        let (parameters, figures) = (captions(&self.parameters), captions(&self.figures));
        format!("point,{parameters},status,{figures},{}\n", TAIL.join(","))
    }

    pub(super) fn line(&self, point: usize, row: &Row) -> String {
        row.line(point, self.identity.as_ref().expect("a sweep with rows has an identity"))
    }

    /// Reads the bytes of the file `name`. A last line that a kill cut short is left out.
    pub(super) fn parse(name: &str, bytes: &[u8]) -> Result<Self> {
        let source = decode(name, without_torn_character(bytes))?;
        let mut lines = source.text.split_inclusive('\n');
        let header = lines.next().unwrap_or_default();
        let mut sheet =
            Self::with_header(header).ok_or_else(|| unknown_file(name, &source.text))?;
        // No other program quotes just the fields that we do.
        let resaved = header != sheet.header();

        let mut end = header.len();
        for line in lines {
            let span = Span::new(&source, end..end + line.trim_end().len());
            end += line.len();
            sheet.read_line(line).map_err(|error| error.at(&span))?;
        }
        if resaved {
            sheet.rows.values_mut().for_each(mark_as_resaved);
        }
        Ok(sheet)
    }

    fn with_header(header: &str) -> Option<Self> {
        let fields = fields(header);
        let (middle, tail) = fields.strip_prefix(&["point".to_owned()])?.split_last_chunk::<4>()?;
        // The last, because a parameter may have this name too.
        let status = middle.iter().rposition(|field| field == "status")?;
        let heading = |caption: &String| {
            let parts = caption.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
            parts.map_or_else(|| caption.as_str().into(), Heading::from)
        };
        (*tail == TAIL).then(|| Self {
            parameters: middle[..status].iter().map(heading).collect(),
            figures: middle[status + 1..].iter().map(heading).collect(),
            identity: None,
            rows: BTreeMap::new(),
        })
    }

    fn read_line(&mut self, line: &str) -> Result<()> {
        let fields = fields(line);
        if fields.iter().all(|field| field.trim().is_empty()) {
            return Ok(());
        }
        if is_of_later_format(&fields) {
            return Err(Error::new("this row is in a format that this release does not know")
                .hint("use the release that wrote it"));
        }
        let Record { point, row, identity } =
            match Record::parse(&fields, &self.parameters, &self.figures) {
                Ok(record) => record,
                Err(_) if is_torn(line, &fields) => return Ok(()),
                Err(fault) => {
                    return Err(Error::new(format!("this row of the sweep is damaged: {fault}"))
                        .hint("delete the row, and run the sweep again"));
                }
            };
        if *self.identity.get_or_insert_with(|| identity.clone()) != identity {
            return Err(Error::new("this row is of a different sweep from those above it"));
        }
        if !self.add(point, row) {
            return Err(Error::new("this point has another row above, with other figures"));
        }
        Ok(())
    }

    /// Takes in the rows of the file `name`, if they are of this sweep.
    pub(super) fn absorb(&mut self, other: Self, name: &str) -> Result<()> {
        let identities = self.identity.as_ref().zip(other.identity.as_ref());
        let same_sweep = identities.map(|(own, other)| own == other);
        let same_columns = self.header() == other.header();
        if same_sweep == Some(true) && !same_columns {
            return Err(Error::new(format!(
                "`{name}` is of the same sweep, but has other headings"
            ))
            .hint("restore the headings as `permea sweep` wrote them"));
        }
        if same_sweep == Some(false) || !same_columns {
            return Err(Error::new(format!("`{name}` holds the rows of a different sweep"))
                .hint("the problem's files, a setting, a range or the tolerance differs"));
        }
        self.identity = self.identity.take().or(other.identity);
        for (point, row) in other.rows {
            if !self.add(point, row) {
                let point = point + 1;
                return Err(Error::new(format!("`{name}` has other figures for point {point}")));
            }
        }
        Ok(())
    }

    /// Returns false if the point has a different row already.
    fn add(&mut self, point: usize, row: Row) -> bool {
        *self.rows.entry(point).or_insert_with(|| row.clone()) == row
    }
}

fn unknown_file(name: &str, text: &str) -> Error {
    let text = text.to_lowercase();
    if text.contains("status") && text.contains("fingerprint") {
        Error::new(format!("the columns of the sweep in `{name}` have been changed")).hint(
            "save it with its own headings in the first line, commas between the columns, \
             and decimal points",
        )
    } else {
        Error::new(format!("`{name}` is not a file that `permea sweep` wrote"))
    }
}

/// Whether a line is the start of a row. Other text is the user's, and must not be dropped.
fn is_torn(line: &str, fields: &[String]) -> bool {
    let has_fingerprint = fields.iter().any(|field| is_fingerprint(field));
    !line.ends_with('\n') && fields[0].parse::<usize>().is_ok() && !has_fingerprint
}

/// Half a character at the end would make all the file pass for another encoding than UTF-8.
fn without_torn_character(bytes: &[u8]) -> &[u8] {
    match str::from_utf8(bytes) {
        Err(error) if error.error_len().is_none() => &bytes[..error.valid_up_to()],
        _ => bytes,
    }
}

fn mark_as_resaved(row: &mut Row) {
    if row.figures.iter().all(Option::is_none) || row.message.contains(RESAVED) {
        return;
    }
    if !row.message.is_empty() {
        row.message += SEPARATOR;
    }
    row.message += RESAVED;
}
