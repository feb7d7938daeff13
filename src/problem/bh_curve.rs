//! The magnetisation curve of a saturating material.

use super::MU_0;

/// H(B) for B >= 0: rising cubic pieces from the origin, then a straight line.
#[derive(Clone, Debug)]
pub struct BhCurve {
    /// The B at which each piece starts. The last piece is the straight line.
    starts: Vec<f64>,
    pieces: Vec<Piece>,
    table_end: f64,
    /// For equal steps of B, the piece in which each step starts: a solve looks up millions.
    index: Vec<u32>,
    steps_per_tesla: f64,
}

const INDEX_STEPS: usize = 1024;

/// A point that a curve passes through, and dH/dB there.
#[derive(Clone, Copy, Debug)]
pub struct Knot {
    pub b: f64,
    pub h: f64,
    pub slope: f64,
}

#[derive(Clone, Debug)]
struct Piece {
    /// H as a polynomial in the distance from the piece's start.
    coefficients: [f64; 4],
    /// The energy density at the piece's start.
    energy: f64,
}

impl BhCurve {
    /// The Hermite cubics through `knots`, which start at the origin and rise. Past the last the
    /// curve keeps that knot's slope. `table_end` is the greatest B that data supports.
    pub fn through(knots: &[Knot], table_end: f64) -> Self {
        let mut energy = 0.0;
        let mut pieces = Vec::with_capacity(knots.len());
        for (k, from) in knots.iter().enumerate() {
            let mut piece = Piece { coefficients: [from.h, from.slope, 0.0, 0.0], energy };
            if let Some(to) = knots.get(k + 1) {
                let width = to.b - from.b;
                let secant = (to.h - from.h) / width;
                piece.coefficients[2] = (3.0 * secant - 2.0 * from.slope - to.slope) / width;
                piece.coefficients[3] = (from.slope + to.slope - 2.0 * secant) / (width * width);
                energy = piece.energy_at(width);
            }
            pieces.push(piece);
        }
        let starts: Vec<f64> = knots.iter().map(|knot| knot.b).collect();
        let step = starts.last().map_or(0.0, |last| last / INDEX_STEPS as f64);
        let piece_of = |k: usize| {
            starts.partition_point(|&start| start < k as f64 * step).saturating_sub(1) as u32
        };
        let index = (0..=INDEX_STEPS).map(piece_of).collect();
        Self { starts, pieces, table_end, index, steps_per_tesla: 1.0 / step }
    }

    /// H and dH/dB at a flux density.
    #[inline(always)]
    pub fn field_and_slope(&self, b: f64) -> (f64, f64) {
        let (piece, d) = self.piece_at(b);
        let [c0, c1, c2, c3] = piece.coefficients;
        (c0 + d * (c1 + d * (c2 + d * c3)), c1 + d * (2.0 * c2 + d * 3.0 * c3))
    }

    /// The integral of H dB from 0, J/m^3.
    #[inline]
    pub fn energy_density(&self, b: f64) -> f64 {
        let (piece, d) = self.piece_at(b);
        piece.energy_at(d)
    }

    /// The inverse of the curve: B at a field strength H >= 0.
    pub fn flux_density(&self, h: f64) -> f64 {
        let k = self.pieces.partition_point(|piece| piece.coefficients[0] <= h).saturating_sub(1);
        let [start, slope, ..] = self.pieces[k].coefficients;
        let mut low = self.starts[k];
        let Some(&(mut high)) = self.starts.get(k + 1) else { return low + (h - start) / slope };
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = low.midpoint(high);
            if self.field_and_slope(middle).0 < h {
                low = middle;
            } else {
                high = middle;
            }
        }
        low
    }

    /// The B past which the curve is an extrapolation.
    pub fn table_end(&self) -> f64 {
        self.table_end
    }

    /// The relative permeability in a weak field.
    pub fn initial_permeability(&self) -> f64 {
        1.0 / (MU_0 * self.pieces[0].coefficients[1])
    }

    #[inline(always)]
    fn piece_at(&self, b: f64) -> (&Piece, f64) {
        let mut k =
            self.index[((b * self.steps_per_tesla) as u32 as usize).min(INDEX_STEPS)] as usize;
        while self.starts.get(k + 1).is_some_and(|&next| next <= b) {
            k += 1;
        }
        (&self.pieces[k], b - self.starts[k])
    }
}

impl Piece {
    fn energy_at(&self, d: f64) -> f64 {
        let [c0, c1, c2, c3] = self.coefficients;
        self.energy + d * (c0 + d * (c1 / 2.0 + d * (c2 / 3.0 + d * c3 / 4.0)))
    }
}
