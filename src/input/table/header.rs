//! Reads the order of the columns, and their units, from the lines above the numbers.

use super::Column;
use super::cells::{Grid, Line, split};
use crate::diagnostic::{Error, Result, Span, Warning};

/// How many lines above the numbers are searched.
const MOST_LINES: usize = 50;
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

pub struct Layout {
    /// The cell that holds each quantity.
    pub places: [usize; 2],
    /// The size of each quantity's unit in SI.
    pub units: [f64; 2],
    pub headings: Option<[Vec<String>; 2]>,
}

pub fn read(grid: &Grid, columns: [Column; 2], warnings: &mut Vec<Warning>) -> Result<Layout> {
    let nearest_first: Vec<&Line> = grid.preamble.iter().rev().take(MOST_LINES).collect();
    let headers: Vec<Header> =
        nearest_first.iter().filter_map(|line| Header::of(line, grid, columns)).collect();
    // A line that names both columns is better evidence than one that names either.
    let named = |both| headers.iter().find_map(|header| header.places(grid, columns, both));
    let named = named(true).or_else(|| named(false));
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

    let mut units = [0.0; 2];
    let mut headings = [Vec::new(), Vec::new()];
    for (k, column) in columns.into_iter().enumerate() {
        let above: Vec<(&Heading, &Span)> =
            headers.iter().map(|header| (&header.cells[places[k]], header.span)).collect();
        // The names, and any row of units below them, but not a title that has a comma in it.
        let top = above.iter().position(|(heading, _)| heading.names(column)).unwrap_or(0);
        let above = &above[..above.len().min(top + 1)];
        headings[k] = above.iter().flat_map(|(heading, _)| heading.lower_case()).collect();
        let mut unit = None;
        for (heading, span) in above {
            unit = unit.or(heading.checked_unit(column, span, warnings)?);
        }
        let noted = || nearest_first.iter().find_map(|line| unit_in_note(line.text, column));
        units[k] = unit.or_else(noted).unwrap_or(column.default_unit);
    }
    Ok(Layout { places, units, headings: named.map(|_| headings) })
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
        let cells =
            [grid.separator, '\t', ';', ','].into_iter().find_map(separated).or_else(|| {
                // Blanks also part the words of one heading, so try ever bolder ways to cut.
                let wide = line.text.split("  ").map(str::trim).filter(|cell| !cell.is_empty());
                let cuts = [
                    wide.map(str::to_owned).collect(),
                    cut_at_names(line.text, columns),
                    split(&line.text.replace(" (", "(").replace(" [", "["), ' '),
                ];
                cuts.into_iter().find(|cells: &Vec<String>| cells.len() == width)
            })?;
        Some(Self {
            cells: cells.iter().map(|cell| Heading::new(cell)).collect(),
            span: &line.span,
        })
    }

    /// The cells of the two quantities, if the line identifies `both`, or else one of just two.
    fn places(&self, grid: &Grid, columns: [Column; 2], both: bool) -> Option<[usize; 2]> {
        let find = |k: usize| {
            let evidence = |place: usize, k: usize| self.cells[place].evidence(columns[k]);
            let claims = grid.numeric.iter().rev().copied();
            claims
                .filter(|&place| evidence(place, k) > evidence(place, 1 - k))
                .max_by_key(|&place| evidence(place, k))
        };
        match (find(0), find(1), &grid.numeric[..]) {
            (Some(first), Some(second), _) => Some([first, second]),
            (Some(first), None, &[a, b]) if !both => Some([first, a + b - first]),
            (None, Some(second), &[a, b]) if !both => Some([a + b - second, second]),
            _ => None,
        }
    }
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

/// The unit given by a note such as `Units: kA/m, mT` or `B in gauss`.
fn unit_in_note(line: &str, column: Column) -> Option<f64> {
    let note = Heading::new(line);
    let (range, size) = note.unit(column)?;
    let before = Heading { text: String::new(), words: note.words[..range.start].to_vec() };
    let lists_units = before.lower_case().any(|word| word.starts_with("unit"));
    let name = before.lower_case().rfind(|word| word != "in");
    let follows_name = name.is_some_and(|word| is_name(&word, column));
    // A lone letter, or the word `in`, is too easily something else.
    let symbol = note.words[range].concat();
    (lists_units || (follows_name && symbol != "in") || symbol.len() > 2).then_some(size)
}

struct Heading {
    text: String,
    words: Vec<String>,
}

impl Heading {
    fn new(text: &str) -> Self {
        Self { text: text.trim().to_owned(), words: words(text) }
    }

    fn lower_case(&self) -> impl DoubleEndedIterator<Item = String> {
        self.words.iter().map(|word| word.to_lowercase())
    }

    fn names(&self, column: Column) -> bool {
        self.words.iter().any(|word| is_name(word, column))
    }

    /// How strongly the heading speaks for a quantity. Its main name counts for most.
    fn evidence(&self, column: Column) -> u8 {
        let main = self.words.iter().any(|word| word.eq_ignore_ascii_case(column.names[0]));
        u8::from(main) + u8::from(self.names(column)) + u8::from(self.unit(column).is_some())
    }

    /// The words that spell a unit of the quantity, and its size: the longest, and then the last.
    fn unit(&self, column: Column) -> Option<(std::ops::Range<usize>, f64)> {
        let mut found = Vec::new();
        for &(symbol, size) in column.units {
            let symbol = words(symbol);
            for (start, run) in self.words.windows(symbol.len()).enumerate() {
                if run.iter().zip(&symbol).all(|(word, part)| spells(word, part)) {
                    found.push(((symbol.len(), start, run == symbol), size));
                }
            }
        }
        let ((length, start, _), size) = found.into_iter().max_by_key(|&(rank, _)| rank)?;
        Some((start..start + length, size))
    }

    /// The unit, once sure that nothing else in the heading changes what the numbers mean.
    fn checked_unit(
        &self,
        column: Column,
        span: &Span,
        warnings: &mut Vec<Warning>,
    ) -> Result<Option<f64>> {
        let (range, size) = self.unit(column).unzip();
        let others = self.lower_case().enumerate().filter(|(k, word)| {
            !range.as_ref().is_some_and(|range| range.contains(k))
                && !is_name(word, column)
                && !FILLERS.contains(&word.as_str())
        });
        let others: Vec<String> = others.map(|(_, word)| word).collect();
        let is_factor = |word: &String| {
            let word = word.trim_start_matches('x');
            word.starts_with("1e") || word.trim_end_matches('0') == "1" && word != "1"
        };
        let unknown = size.is_none() && !others.is_empty();
        let (text, name) = (&self.text, column.names[0]);
        if others.iter().any(is_factor) || unknown && text.contains(['(', '[', '/']) {
            let units: Vec<&str> = column.units.iter().map(|&(symbol, _)| symbol).collect();
            return Err(Error::new(format!("expected a unit of {name}, found `{text:.60}`"))
                .at(span)
                .hint(format!("the units known are {}", units.join(", "))));
        }
        if unknown {
            let message = format!("the column `{text:.60}` is read as {name}, in the default unit");
            warnings.push(Error::new(message).at(span).into());
        }
        Ok(size)
    }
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
fn words(text: &str) -> Vec<String> {
    text.replace(['µ', 'μ'], "u")
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty() && !word.eq_ignore_ascii_case("per"))
        .map(str::to_owned)
        .collect()
}
