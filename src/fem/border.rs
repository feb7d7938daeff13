//! Unknowns that belong to no element, such as a conductor's voltage. They are numbered last, so
//! that their long rows add little to the factor.

use super::buckets::Buckets;
use super::matrix::SymmetricMatrix;

/// The row of one further unknown.
pub struct BorderRow {
    /// By the columns of the field's unknowns.
    pub entries: Vec<(usize, f64)>,
    pub diagonal: f64,
}

/// Where the entries of a matrix are, once it has a border.
pub struct Border {
    places: Vec<u32>,
    len: usize,
}

impl Border {
    /// Returns the bordered matrix as well.
    pub fn new(matrix: &SymmetricMatrix, border: &[BorderRow]) -> (Self, SymmetricMatrix) {
        let size = matrix.size();
        let entries = border.iter().zip(size as u32..).flat_map(|(row, index)| {
            row.entries.iter().map(move |&(column, value)| (column, (index, value)))
        });
        let added = Buckets::new(size, entries);
        let (mut starts, mut entries, mut places) = (vec![0], Vec::new(), Vec::new());
        for (column, own) in matrix.0.outer_iterator().enumerate() {
            for (row, &value) in own.iter() {
                places.push(entries.len() as u32);
                entries.push((row as u32, value));
            }
            entries.extend(added.get(column));
            starts.push(entries.len() as u32);
        }
        for (row, index) in border.iter().zip(size as u32..) {
            entries.push((index, row.diagonal));
            starts.push(entries.len() as u32);
        }
        let (rows, values): (Vec<u32>, Vec<f64>) = entries.into_iter().unzip();
        let mut bordered = SymmetricMatrix::with_pattern(starts, rows);
        bordered.values_mut().copy_from_slice(&values);
        (Self { places, len: values.len() }, bordered)
    }

    /// The values of a matrix without the border, in the bordered pattern.
    pub fn embed(&self, values: &[f64]) -> Vec<f64> {
        let mut embedded = vec![0.0; self.len];
        for (&place, &value) in self.places.iter().zip(values) {
            embedded[place as usize] = value;
        }
        embedded
    }
}
