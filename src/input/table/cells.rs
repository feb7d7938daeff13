//! Finds a table's separator and decimal mark, and so its numbers.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use crate::diagnostic::{Error, Result, Source, Span, Warning};

const MOST_LINES: usize = 200_000;
const LONGEST_LINE: usize = 10_000;
/// The number of lines from which the separator is judged.
const SAMPLE: usize = 1000;
/// The comma comes last, because it may be a decimal mark. A space stands for any run of blanks.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ' ', ','];

#[derive(Clone, Debug)]
pub struct Row {
    /// In SI, and in the order of the columns asked for.
    pub values: [f64; 2],
    pub span: Span,
}

/// The lines of a table that are not blank.
pub struct Grid<'a> {
    /// The title, the header and any comments above the numbers.
    pub preamble: Vec<Line<'a>>,
    body: Vec<Line<'a>>,
    pub separator: char,
    /// The places of the cells that hold numbers in most rows.
    pub numeric: Vec<usize>,
}

pub struct Line<'a> {
    /// Without the mark that opens a comment.
    pub text: &'a str,
    is_comment: bool,
    pub span: Span,
}

impl<'a> Grid<'a> {
    pub fn of(
        source: &'a Arc<Source>,
        names: [&str; 2],
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let mut preamble = lines(source)?;
        let Some((separator, numeric)) = commonest_layout(&preamble) else {
            let ([first, second], name) = (names, &source.name);
            let message = format!("expected rows of {first} and {second} in `{name}`, found none");
            let last = preamble.last().map(|line| line.span.clone()).unwrap_or_default();
            return Err(Error::new(message)
                .at(&last)
                .hint("a row is two plain numbers; units go in the header"));
        };
        let start = preamble.iter().position(|line| line.is_row(separator, &numeric));
        let mut body = preamble.split_off(start.unwrap_or(0));
        body.retain(|line| !line.is_comment);
        let is_footnote = |line: &mut Line| {
            !line.is_row(separator, &numeric) && line.text.starts_with(char::is_alphabetic)
        };
        let first_footnote = std::iter::from_fn(|| body.pop_if(is_footnote)).last();

        // The first row or the last, if it is spoilt, looks like a title or a footnote.
        let is_doubtful = |line: &Line| line.is_half_a_row(separator, &numeric);
        let last_title = preamble.pop_if(|line| is_doubtful(line));
        for line in last_title.into_iter().chain(first_footnote.filter(is_doubtful)) {
            let message = format!("the line `{:.60}` is skipped as a remark", line.text.trim());
            let hint = "a row holds only numbers; start a remark with `#`";
            warnings.push(Error::new(message).at(&line.span).hint(hint).into());
        }
        Ok(Self { preamble, body, separator, numeric })
    }

    pub fn first_row(&self) -> &Span {
        &self.body[0].span
    }

    /// The numbers in the cells at `places`.
    pub fn rows(&self, places: [usize; 2], names: [&str; 2]) -> Result<Vec<Row>> {
        let cells = self.body.iter().map(|line| self.pick(line, places, names));
        let cells: Vec<[String; 2]> = cells.collect::<Result<_>>()?;
        let read = |mark| -> Result<Vec<[f64; 2]>, usize> {
            let row = |[a, b]: &[String; 2]| Some([number(a, mark)?, number(b, mark)?]);
            cells.iter().enumerate().map(|(k, cells)| row(cells).ok_or(k)).collect()
        };
        let holds = |mark| cells.iter().flatten().any(|cell| cell.contains(mark));
        let values = match (read('.'), read(',')) {
            (Ok(values), Err(_)) | (Err(_), Ok(values)) => values,
            (Ok(values), Ok(_)) if !holds(',') => values,
            (Ok(_), Ok(values)) if !holds('.') && self.separator == ';' => values,
            (Ok(_), Ok(_)) => {
                let k = cells.iter().position(|row| row.concat().contains(',')).unwrap_or(0);
                return Err(Error::new(
                    "cannot tell whether the comma marks decimals or thousands",
                )
                .at(&self.body[k].span)
                .hint("save the table with decimal points and no thousands separators"));
            }
            (Err(with_comma), Err(with_point)) => {
                return Err(Error::new("the table mixes decimal commas and decimal points")
                    .labelled(&self.body[with_comma].span, "a decimal comma")
                    .labelled(&self.body[with_point].span, "a decimal point"));
            }
        };
        let rows = values.into_iter().zip(&self.body);
        Ok(rows.map(|(values, line)| Row { values, span: line.span.clone() }).collect())
    }

    fn pick(&self, line: &Line, places: [usize; 2], names: [&str; 2]) -> Result<[String; 2]> {
        let cells = line.cells(self.separator);
        let picked = places.map(|place| cells.get(place).cloned().unwrap_or_default());
        if let Some((cell, name)) = picked.iter().zip(names).find(|(cell, _)| !is_number(cell)) {
            let found = if cell.is_empty() { "nothing".into() } else { format!("`{cell:.40}`") };
            let message = format!("expected a number for {name}, found {found}");
            return Err(Error::new(message).at(&line.span));
        }
        let (expected, found) = (self.numeric.len(), numeric_places(&cells).len());
        // With no separator to mark it, a missing cell would shift those after it.
        if found > expected || (found < expected && self.separator == ' ') {
            let message =
                format!("expected {expected} numbers as in the other rows, found {found}");
            return Err(Error::new(message).at(&line.span));
        }
        Ok(picked)
    }
}

impl Line<'_> {
    fn cells(&self, separator: char) -> Vec<String> {
        let remark = [" #", "\t#", "//"].iter().filter_map(|mark| self.text.find(mark)).min();
        split(&self.text[..remark.unwrap_or(self.text.len())], separator)
    }

    /// Whether the line is meant as a row. A mistyped one counts, so that it is refused rather
    /// than taken for a title.
    fn is_row(&self, separator: char, numeric: &[usize]) -> bool {
        let cells = self.cells(separator);
        let filled = numeric_places(&cells).iter().filter(|place| numeric.contains(place)).count();
        let has_words = self.text.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 3);
        !self.is_comment && (filled >= 2 || (filled == 1 && cells.len() > 1 && !has_words))
    }

    /// Whether the line has as many cells as a row, and a number where rows have one.
    fn is_half_a_row(&self, separator: char, numeric: &[usize]) -> bool {
        let cells = self.cells(separator);
        !self.is_comment
            && numeric.last().is_some_and(|last| cells.len() == last + 1)
            && numeric.iter().any(|&place| is_number(&cells[place]))
    }
}

/// The separator, and the places of the numbers, that make rows of the most lines.
fn commonest_layout(lines: &[Line]) -> Option<(char, Vec<usize>)> {
    let layouts = SEPARATORS.into_iter().filter_map(|separator| {
        let mut counts = BTreeMap::<Vec<usize>, usize>::new();
        for line in lines.iter().filter(|line| !line.is_comment).take(SAMPLE) {
            let places = numeric_places(&line.cells(separator));
            if places.len() >= 2 {
                *counts.entry(places).or_default() += 1;
            }
        }
        let (numeric, count) = counts.into_iter().max_by_key(|&(_, count)| count)?;
        Some((count, (separator, numeric)))
    });
    // Of equals, this takes the first.
    layouts.min_by_key(|&(count, _)| Reverse(count)).map(|(_, layout)| layout)
}

fn lines(source: &Arc<Source>) -> Result<Vec<Line<'_>>> {
    let mut lines = Vec::new();
    let mut start = 0;
    for whole in source.text.split('\n') {
        let span = Span::new(source, start..start + whole.len());
        start += whole.len() + 1;
        if whole.len() > LONGEST_LINE || lines.len() > MOST_LINES {
            let (name, line) = (&source.name, span.line().unwrap_or(1));
            return Err(Error::new(format!("`{name}` is too large for a table, at line {line}"))
                .hint(format!("the limits are {MOST_LINES} lines of {LONGEST_LINE} characters")));
        }
        if whole.contains(char::is_alphanumeric) {
            let comment = whole.trim_start().trim_start_matches(['#', '%', '!', '/', '*']);
            let is_comment =
                comment.len() < whole.trim_start().len() && !starts_with_failed_cell(whole);
            lines.push(Line { text: if is_comment { comment } else { whole }, is_comment, span });
        }
    }
    Ok(lines)
}

/// Whether the line opens with a spreadsheet's `#N/A`, `#DIV/0!` or `#NAME?`, which is no comment.
fn starts_with_failed_cell(line: &str) -> bool {
    let cell = line.trim_start().split(SEPARATORS).next().unwrap_or_default();
    cell.strip_prefix('#').is_some_and(|code| {
        code == "N/A" || (code.ends_with(['!', '?']) && !code.contains(char::is_lowercase))
    })
}

/// The trimmed cells of a line. Double quotes protect a separator.
pub fn split(line: &str, separator: char) -> Vec<String> {
    let mut quoted = false;
    let cells = line.split(|c| {
        quoted ^= c == '"';
        !quoted && (c == separator || (separator == ' ' && c == '\t'))
    });
    cells
        .map(|cell| cell.trim_matches(|c: char| c.is_whitespace() || "\"'\u{200b}".contains(c)))
        .filter(|cell| separator != ' ' || !cell.is_empty())
        .map(str::to_owned)
        .collect()
}

fn numeric_places(cells: &[String]) -> Vec<usize> {
    (0..cells.len()).filter(|&place| is_number(&cells[place])).collect()
}

fn is_number(cell: &str) -> bool {
    number(cell, '.').or_else(|| number(cell, ',')).is_some()
}

/// A number with the given decimal mark, whose whole part may be in groups of three digits.
fn number(cell: &str, mark: char) -> Option<f64> {
    // A typeset minus sign, and Fortran's exponent.
    let cell = cell.replace('\u{2212}', "-").replace(['D', 'd'], "e");
    let (whole, rest) = cell.split_at(cell.find([mark, 'e', 'E']).unwrap_or(cell.len()));
    let groups: Vec<&str> =
        whole.split(|c: char| c.is_whitespace() || ".,'’".contains(c)).collect();
    if let [first, others @ ..] = &groups[..]
        && !others.is_empty()
    {
        let first = first.trim_start_matches(['-', '+']);
        let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
        if !leads || others.iter().any(|group| group.len() != 3) {
            return None;
        }
    }
    if rest == "," || (mark == ',' && rest.contains('.')) || !cell.contains(char::is_numeric) {
        return None;
    }
    (groups.concat() + &rest.replace(mark, ".")).parse().ok()
}
