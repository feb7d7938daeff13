//! Forward and back substitution with a supernodal factor.
//!
//! A factor serves some ten solves, and most of its supernodes are too small for dense kernels to
//! repay their setting up. So it is cut into panels of up to four columns and stored by rows, which
//! makes each row one short vector of fixed length.

use std::ops::Range;

use super::vector::vectorised;

const WIDEST: usize = 4;

pub(super) struct Panels {
    panels: Vec<Panel>,
    /// The rows of each supernode in turn, its own first.
    rows: Vec<u32>,
}

struct Panel {
    /// Its first column, and how many it has.
    column: usize,
    width: usize,
    /// Where its values start, and how many rows of its supernode lie above its diagonal.
    start: usize,
    above: usize,
    /// In `Panels::rows`, those below its diagonal block.
    below: Range<usize>,
}

/// Calls a panel's method with its width as a constant.
macro_rules! at_width {
    ($panel:ident . $method:ident $arguments:tt) => {
        match $panel.width {
            1 => $panel.$method::<1> $arguments,
            2 => $panel.$method::<2> $arguments,
            3 => $panel.$method::<3> $arguments,
            _ => $panel.$method::<WIDEST> $arguments,
        }
    };
}

impl Panels {
    /// From each supernode's columns and the rows below them. Its values are a dense block by
    /// columns, and follow those of the one before.
    pub fn new<'a>(supernodes: impl Iterator<Item = (Range<u32>, &'a [u32])>) -> Self {
        let (mut panels, mut rows, mut start) = (Vec::new(), Vec::new(), 0);
        for (own, below) in supernodes {
            let first = rows.len();
            rows.extend(own.clone().chain(below.iter().copied()));
            for above in (0..own.len()).step_by(WIDEST) {
                let (column, width) = (own.start as usize + above, WIDEST.min(own.len() - above));
                panels.push(Panel {
                    column,
                    width,
                    start,
                    above,
                    below: first + above + width..rows.len(),
                });
                start += width * (rows.len() - first);
            }
        }
        Self { panels, rows }
    }

    /// Turns each panel from columns to rows, and its diagonal into reciprocals.
    pub fn repack(&self, values: &mut [f64]) {
        let mut columns = Vec::new();
        for panel in &self.panels {
            at_width!(panel.repack(values, &mut columns));
        }
    }

    pub fn solve(&self, values: &[f64], x: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || {
                for panel in &self.panels {
                    at_width!(panel.forward(&self.rows, values, x));
                }
                for panel in self.panels.iter().rev() {
                    at_width!(panel.backward(&self.rows, values, x));
                }
            },
        );
    }
}

impl Panel {
    fn repack<const W: usize>(&self, values: &mut [f64], columns: &mut Vec<f64>) {
        let height = self.above + W + self.below.len();
        let values = &mut values[self.start..][..W * height];
        columns.clear();
        columns.extend_from_slice(values);
        let rows = values.as_chunks_mut::<W>().0;
        for (k, column) in columns.chunks_exact(height).enumerate().take(W) {
            for (row, value) in rows.iter_mut().zip(&column[self.above..]) {
                row[k] = *value;
            }
            rows[k][k] = 1.0 / rows[k][k];
        }
    }

    /// The rows of the diagonal block, and those below it with their indices.
    #[inline(always)]
    fn split<'a, const W: usize>(
        &self,
        rows: &'a [u32],
        values: &'a [f64],
    ) -> (&'a [[f64; W]], impl Iterator<Item = (&'a u32, &'a [f64; W])>) {
        let (diagonal, below) = values[self.start..].as_chunks::<W>().0.split_at(W);
        (diagonal, rows[self.below.clone()].iter().zip(below))
    }

    #[inline(always)]
    fn forward<const W: usize>(&self, rows: &[u32], values: &[f64], x: &mut [f64]) {
        let (diagonal, below) = self.split::<W>(rows, values);
        let (own, mut solved) = (&mut x[self.column..][..W], [0.0; W]);
        for k in 0..W {
            solved[k] =
                (0..k).fold(own[k], |rest, j| rest - diagonal[k][j] * solved[j]) * diagonal[k][k];
        }
        own.copy_from_slice(&solved);
        for (&row, entries) in below {
            x[row as usize] -=
                (1..W).fold(entries[0] * solved[0], |sum, k| sum + entries[k] * solved[k]);
        }
    }

    #[inline(always)]
    fn backward<const W: usize>(&self, rows: &[u32], values: &[f64], x: &mut [f64]) {
        let (diagonal, below) = self.split::<W>(rows, values);
        let mut sums = [0.0; W];
        for (&row, entries) in below {
            let known = x[row as usize];
            for k in 0..W {
                sums[k] += entries[k] * known;
            }
        }
        let own = &mut x[self.column..][..W];
        for k in (0..W).rev() {
            own[k] = (k + 1..W).fold(own[k] - sums[k], |rest, j| rest - diagonal[j][k] * own[j])
                * diagonal[k][k];
        }
    }
}
