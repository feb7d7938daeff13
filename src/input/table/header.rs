//! Reads the order of the columns, and their units, from the lines above the numbers.

use super::cells::{Grid, Line, split};
use super::column::Column;
use super::heading::{Heading, unit_in_note};
use crate::diagnostic::{Error, Result, Span, Warning};

/// How many lines above the numbers are searched.
const MOST_LINES: usize = 50;

pub struct Layout {
    /// The cell that holds each quantity.
    pub places: [usize; 2],
    /// The size in SI of each quantity's unit, if the file states it.
    pub units: [Option<f64>; 2],
    pub headings: Option<[Vec<String>; 2]>,
}

pub fn read(grid: &Grid, columns: [Column; 2], warnings: &mut Vec<Warning>) -> Result<Layout> {
    let nearest_first: Vec<&Line> = grid.preamble.iter().rev().take(MOST_LINES).collect();
    let headers: Vec<Header> =
        nearest_first.iter().filter_map(|line| Header::of(line, grid, columns)).collect();
    let named = named_places(&headers, grid, columns);
    let places = match (named, &grid.numeric[..]) {
        (Some(places), _) => places,
        (None, &[first, second]) => [first, second],
        (None, numeric) => {
            let [first, second] = columns.map(|column| column.names[0]);
            return Err(Error::new(format!("expected 2 columns, found {}", numeric.len()))
                .at(grid.first_row())
                .hint(format!("name the two to use in a header: `{first}` and `{second}`"))
                .hint("with decimal commas, separate the columns by semicolons"));
        }
    };

    let mut units = [None; 2];
    let mut headings = [Vec::new(), Vec::new()];
    for (k, column) in columns.into_iter().enumerate() {
        // The names, and any row of units below them, but not a title that has a comma in it.
        let top = headers.iter().position(|header| header.cells[places[k]].names(column));
        for header in headers.iter().take(top.unwrap_or(0) + 1) {
            let heading = &header.cells[places[k]];
            headings[k].extend(heading.lower_case());
            units[k] = units[k].or(heading.checked_unit(column, header.span, warnings)?);
        }
        let noted = || nearest_first.iter().find_map(|line| unit_in_note(line.text, column));
        units[k] = units[k].or_else(noted);
        warnings.extend(top.and_then(|top| headers[top].rival_column(grid, column, places, k)));
    }
    Ok(Layout { places, units, headings: named.map(|_| headings) })
}

/// The cells of the two quantities, if a header tells them apart.
fn named_places(headers: &[Header], grid: &Grid, columns: [Column; 2]) -> Option<[usize; 2]> {
    let claims = || headers.iter().map(|header| header.claims(grid, columns));
    // A line that names both columns is better evidence than one that names either.
    let both = claims().find_map(|[first, second]| Some([first?, second?]));
    both.or_else(|| {
        let &[a, b] = &grid.numeric[..] else { return None };
        let other = |place| if place == a { b } else { a };
        claims().find_map(|claim| match claim {
            [Some(first), _] => Some([first, other(first)]),
            [None, second] => second.map(|second| [other(second), second]),
        })
    })
}

/// A line with something above every column of numbers.
struct Header<'a> {
    cells: Vec<Heading>,
    span: &'a Span,
}

impl<'a> Header<'a> {
    fn of(line: &'a Line, grid: &Grid, columns: [Column; 2]) -> Option<Self> {
        let width = grid.numeric.last()? + 1;
        let separated = |separator| {
            let cells = split(line.text, separator);
            let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
            (separator != ' ' && cells.len() >= width && filled >= 2).then_some(cells)
        };
        let cells = [grid.separator, '\t', ';', ','].into_iter().find_map(separated);
        let cells = cells.or_else(|| cut_at_blanks(line.text, width, columns))?;
        let cells = cells.iter().map(|cell| Heading::new(cell)).collect();
        Some(Self { cells, span: &line.span })
    }

    /// For each quantity, the first of the cells that speak for it most strongly.
    fn claims(&self, grid: &Grid, columns: [Column; 2]) -> [Option<usize>; 2] {
        let evidence = |place: usize, k: usize| self.cells[place].evidence(columns[k]);
        [0, 1].map(|k| {
            let places = grid.numeric.iter().rev().copied();
            places
                .filter(|&place| evidence(place, k) > evidence(place, 1 - k))
                .max_by_key(|&place| evidence(place, k))
        })
    }

    /// Warns if a column that is left unread has as good a claim as the one at `places[k]`.
    fn rival_column(
        &self,
        grid: &Grid,
        column: Column,
        places: [usize; 2],
        k: usize,
    ) -> Option<Warning> {
        let chosen = &self.cells[places[k]];
        let unread = grid.numeric.iter().filter(|place| !places.contains(place));
        let rival = unread.map(|&place| &self.cells[place]).find(|other| {
            // The same quantity in another unit is no rival.
            let size = |heading: &Heading| heading.unit(column).map(|unit| unit.size);
            other.evidence(column) == chosen.evidence(column) && size(other) == size(chosen)
        })?;
        let (name, chosen, rival) = (column.names[0], &chosen.text, &rival.text);
        let message = format!("{name} is read from the column `{chosen:.60}`, not `{rival:.60}`");
        Some(Error::new(message).at(self.span).hint("keep only the column that is meant").into())
    }
}

/// Cuts a line into `width` headings. Blanks also part the words of one heading, so ever bolder
/// ways to cut are tried.
fn cut_at_blanks(line: &str, width: usize, columns: [Column; 2]) -> Option<Vec<String>> {
    let wide = line.split("  ").map(str::trim).filter(|cell| !cell.is_empty());
    let cuts = [
        wide.map(str::to_owned).collect(),
        cut_at_names(line, columns),
        split(&line.replace(" (", "(").replace(" [", "["), ' '),
    ];
    cuts.into_iter().find(|cells| cells.len() == width)
}

/// Cuts a line wherever it turns from one quantity to the other.
fn cut_at_names(line: &str, columns: [Column; 2]) -> Vec<String> {
    let mut cells = vec![String::new()];
    let mut current = None;
    for token in line.split_whitespace() {
        let named = columns.iter().position(|&column| Heading::new(token).names(column));
        if named.is_some() && current.is_some() && named != current {
            cells.push(String::new());
        }
        current = named.or(current);
        let last = cells.len() - 1;
        cells[last] += &format!(" {token}");
    }
    cells
}
