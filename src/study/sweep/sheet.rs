//! A sweep's CSV file, both ways.
//!
//! The columns are `point`, the parameters, `status`, the figures, and [`TAIL`]. A row is one line,
//! and says what sweep it belongs to, so that rows from anywhere can be checked and gathered.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use serde_json::{Map as Object, Value};

use crate::diagnostic::{Error, Result, Source, Span, Warning};
use crate::input::Files;
use crate::output::markup;
use crate::output::number::exact;
use crate::output::table::Heading;

const FORMAT: &str = "1";
const TAIL: [&str; 4] = ["message", "format", "points", "fingerprint"];
const MOST_LISTED: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Status {
    Ok,
    /// It has figures, but they missed the tolerance.
    Missed,
    Failed,
}

impl Status {
    const ALL: [Self; 3] = [Self::Ok, Self::Missed, Self::Failed];

    pub fn word(self) -> &'static str {
        ["ok", "missed", "failed"][self as usize]
    }
}

#[derive(Clone)]
pub struct Sheet {
    header: String,
    pub parameters: Vec<Heading>,
    pub figures: Vec<Heading>,
    /// How many points the whole sweep has, and its fingerprint. A file with no rows does not say.
    identity: Option<(usize, String)>,
    /// By point, counted from 0 here and from 1 in the file.
    pub rows: BTreeMap<usize, Row>,
}

#[derive(Clone)]
pub struct Row {
    /// As in the file, with its line ending.
    pub(super) line: String,
    pub values: Vec<String>,
    pub status: Status,
    pub figures: Vec<Option<f64>>,
    pub message: String,
}

impl Sheet {
    pub(super) fn new(
        parameters: &[Heading],
        figures: &[Heading],
        points: usize,
        fingerprint: String,
    ) -> Self {
        let captions = |headings: &[Heading]| -> Vec<String> {
            headings.iter().map(|heading| markup::csv(&heading.caption())).collect()
        };
        let [parameters, figures] = [parameters, figures].map(|part| captions(part).join(","));
        let header = format!("point,{parameters},status,{figures},{}\n", TAIL.join(","));
        let blank = Self::with_header(&header).expect("the header is a sweep's");
        Self { identity: Some((points, fingerprint)), ..blank }
    }

    fn with_header(header: &str) -> Option<Self> {
        let fields = fields(header);
        let (middle, tail) = fields.strip_prefix(&["point".to_owned()])?.split_last_chunk::<4>()?;
        let status =
            middle.iter().rposition(|field| field == "status").filter(|_| *tail == TAIL)?;
        let heading = |caption: &String| {
            let parts = caption.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
            parts.map_or_else(|| caption.as_str().into(), Heading::from)
        };
        Some(Self {
            header: header.into(),
            parameters: middle[..status].iter().map(heading).collect(),
            figures: middle[status + 1..].iter().map(heading).collect(),
            identity: None,
            rows: BTreeMap::new(),
        })
    }

    pub(super) fn row(
        &self,
        point: usize,
        values: &[&str],
        status: Status,
        figures: impl Iterator<Item = Option<f64>>,
        warnings: &[Warning],
    ) -> Row {
        let (points, fingerprint) = self.identity.as_ref().expect("a planned sweep has one");
        let value = |&text: &&str| number(text).map_or_else(|| markup::csv(text), |_| text.into());
        let values: Vec<_> = values.iter().map(value).collect();
        let figure = |figure: Option<f64>| figure.filter(|x| x.is_finite()).map(exact);
        let figures: Vec<_> = figures.map(|x| figure(x).unwrap_or_default()).collect();
        let message: Vec<_> = warnings.iter().map(Warning::to_string).collect();
        let line = format!(
            "{},{},{},{},{},{FORMAT},{points},{fingerprint}\n",
            point + 1,
            values.join(","),
            status.word(),
            figures.join(","),
            markup::csv(&message.join(" | ")),
        );
        self.parse_row(&line).expect("the row fits its header").2
    }

    /// The point, the identity and the row.
    fn parse_row(&self, line: &str) -> Option<(usize, (usize, String), Row)> {
        let fields = fields(line);
        let (point, rest) = fields.split_first()?;
        let (values, rest) = rest.split_at_checked(self.parameters.len())?;
        let (status, rest) = rest.split_first()?;
        let (figures, [message, _, points, fingerprint]) = rest.split_last_chunk()?;
        let figure =
            |text: &String| if text.is_empty() { Some(None) } else { number(text).map(Some) };
        let row = Row {
            line: line.into(),
            values: values.to_vec(),
            status: Status::ALL.into_iter().find(|known| known.word() == status)?,
            figures: figures.iter().map(figure).collect::<Option<_>>()?,
            message: message.clone(),
        };
        let (point, points) = (point.parse::<usize>().ok()?.checked_sub(1)?, points.parse().ok()?);
        let fits = point < points && figures.len() == self.figures.len();
        fits.then(|| (point, (points, fingerprint.clone()), row))
    }

    /// Reads whole lines. A last line with no ending was cut short by a kill, and is left out.
    pub(super) fn parse(source: &Arc<Source>) -> Result<Self> {
        let mut lines = source.text.split_inclusive('\n').filter(|line| line.ends_with('\n'));
        let mut sheet = lines.next().and_then(Self::with_header).ok_or_else(|| {
            Error::new(format!("`{}` is not a file that `permea sweep` wrote", source.name))
        })?;
        let mut place: Range<usize> = 0..sheet.header.len();
        for line in lines {
            place = place.end..place.end + line.len();
            let fault = |message: &str| {
                Error::new(message).at(&Span::new(source, place.start..place.end - 1))
            };
            if line.trim().is_empty() {
                continue;
            }
            let (point, identity, row) = sheet.parse_row(line).ok_or_else(|| {
                fault("this row of the sweep is damaged").hint("delete it, and run the sweep again")
            })?;
            if line.rsplit(',').nth(2) != Some(FORMAT) {
                return Err(fault("this row is in a format that this release does not know"));
            }
            if *sheet.identity.get_or_insert_with(|| identity.clone()) != identity {
                return Err(fault("this row is of a different sweep from those above it"));
            }
            if sheet.rows.insert(point, row).is_some_and(|other| other.line != line) {
                return Err(fault("this point has another row above, with other figures"));
            }
        }
        Ok(sheet)
    }

    /// Takes in the rows of the file `name`, if they are of this sweep.
    pub(super) fn absorb(&mut self, other: Self, name: &str) -> Result<()> {
        let identities = self.identity.as_ref().zip(other.identity.as_ref());
        if self.header != other.header || identities.is_some_and(|(own, other)| own != other) {
            return Err(Error::new(format!("`{name}` holds the rows of a different sweep"))
                .hint("the problem's files, a setting, a range or the tolerance differs"));
        }
        self.identity = self.identity.take().or(other.identity);
        for (point, row) in other.rows {
            if self.rows.entry(point).or_insert_with(|| row.clone()).line != row.line {
                let point = point + 1;
                return Err(Error::new(format!("`{name}` has other figures for point {point}")));
            }
        }
        Ok(())
    }

    /// Gathers shards into the whole sweep.
    pub fn merge(paths: &[PathBuf]) -> Result<Self> {
        let read = |path: &PathBuf| Self::parse(&Files::Disk.text(path)?);
        let mut whole = read(&paths[0])?;
        let mut shards = whole.spacing();
        for path in &paths[1..] {
            let shard = read(path)?;
            shards = shards.max(shard.spacing());
            let first = format!("the first file is `{}`", paths[0].display());
            whole.absorb(shard, &path.display().to_string()).map_err(|error| error.hint(first))?;
        }
        let &(points, _) =
            whole.identity.as_ref().ok_or_else(|| Error::new("the shards have no rows"))?;
        if whole.rows.len() == points {
            return Ok(whole);
        }
        let missing = (0..points).filter(|point| !whole.rows.contains_key(point)).take(MOST_LISTED);
        let missing: Vec<usize> = missing.collect();
        let listed: Vec<_> = missing.iter().map(|point| (point + 1).to_string()).collect();
        let count = points - whole.rows.len();
        let more = if count > listed.len() { ", …" } else { "" };
        let error = Error::new(format!(
            "the shards lack {count} of the {points} points: {}{more}",
            listed.join(", ")
        ));
        Err(match shards.filter(|&of| of > 1) {
            Some(of) => {
                let numbers: BTreeSet<_> = missing.iter().map(|point| point % of + 1).collect();
                let names: Vec<_> = numbers.iter().map(|number| format!("{number}/{of}")).collect();
                error.hint(format!("run or resume `--shard` {}", names.join(", ")))
            }
            None => error.hint("name every shard, and resume any that was interrupted"),
        })
    }

    /// The step between its points, if they are evenly spaced as a shard's are.
    fn spacing(&self) -> Option<usize> {
        let mut steps = self.rows.keys().zip(self.rows.keys().skip(1)).map(|(a, b)| b - a);
        steps.next().filter(|&first| steps.all(|step| step == first))
    }

    /// With the rows in order.
    pub fn csv(&self) -> String {
        self.rows.values().fold(self.header.clone(), |text, row| text + &row.line)
    }

    /// An object for each row, with the columns' names for keys.
    pub fn objects(&self) -> Vec<Object<String, Value>> {
        let object = |(point, row): (&usize, &Row)| {
            let value = |text: &String| number(text).map_or(text.as_str().into(), Value::from);
            let keys = |headings: &[Heading]| -> Vec<String> {
                headings.iter().map(|heading| heading.quantity.clone()).collect()
            };
            let values = keys(&self.parameters).into_iter().zip(row.values.iter().map(value));
            let figures =
                keys(&self.figures).into_iter().zip(row.figures.iter().map(|&x| x.into()));
            Object::from_iter([
                ("point".into(), (point + 1).into()),
                ("parameters".into(), Value::Object(values.collect())),
                ("status".into(), row.status.word().into()),
                ("figures".into(), Value::Object(figures.collect())),
                ("message".into(), row.message.as_str().into()),
            ])
        };
        self.rows.iter().map(object).collect()
    }
}

pub(super) fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

fn fields(line: &str) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line.as_bytes());
    let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
    record.iter().map(String::from).collect()
}
