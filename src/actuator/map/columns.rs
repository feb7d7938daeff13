//! A map's co-energy and force as functions of the current, at each of its positions.

use super::quintic::{Quintic, convex_piece, cubic_bends, evaluate, hermite};
use super::smoothing::{Quadrature, reconcile};
use super::{Figure, largest, rising_order};

/// The least relative noise assumed in a solved co-energy.
const NOISE: f64 = 1e-4;
/// The width given to an axis that has only one point.
const SLIVER: f64 = 1e-6;
/// A doubt at which the force's integral has no say in W'.
pub const UNTRUSTED: f64 = 1e9;

/// A map's figures on rising axes of two points or more.
pub struct Columns {
    pub current: Vec<f64>,
    pub position: Vec<f64>,
    /// As `[position][figure][current]`.
    figures: Vec<[Vec<f64>; Figure::ALL.len()]>,
}

impl Columns {
    pub fn new(
        current: &[f64],
        position: &[f64],
        value: impl Fn(Figure, usize, usize) -> f64,
    ) -> Self {
        // A lone point gets a neighbour, by Taylor's series.
        let nodes = |axis: &[f64]| -> Vec<(usize, f64)> {
            let lone = (axis.len() == 1).then_some((0, SLIVER));
            rising_order(axis).into_iter().map(|k| (k, 0.0)).chain(lone).collect()
        };
        let (currents, positions) = (nodes(current), nodes(position));
        let shifted = |figure, (j, dx): (usize, f64), (k, di): (usize, f64)| {
            let [by_current, by_position] = match figure {
                Figure::Coenergy => [Figure::FluxLinkage, Figure::Force].map(|f| value(f, j, k)),
                Figure::FluxLinkage => {
                    [Figure::IncrementalInductance, Figure::ForceSlope].map(|f| value(f, j, k))
                }
                Figure::Force => [value(Figure::ForceSlope, j, k), 0.0],
                _ => [0.0; 2],
            };
            value(figure, j, k) + by_current * di + by_position * dx
        };
        let column = |&x| Figure::ALL.map(|f| currents.iter().map(|&i| shifted(f, x, i)).collect());
        Self {
            current: currents.iter().map(|&(k, di)| current[k] + di).collect(),
            position: positions.iter().map(|&(j, dx)| position[j] + dx).collect(),
            figures: positions.iter().map(column).collect(),
        }
    }

    pub fn get(&self, figure: Figure, j: usize) -> &[f64] {
        &self.figures[j][figure as usize]
    }

    /// The current nearest zero.
    pub fn anchor(&self) -> usize {
        let size = |&k: &usize| self.current[k].abs();
        (0..self.current.len()).min_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0)
    }

    /// W' along the currents as the integral of the linkage, and its error at each.
    pub fn coenergy(&self, j: usize) -> (Vec<Quintic>, Vec<f64>) {
        let [stored, linkage, slope, linkage_error] = [
            Figure::Coenergy,
            Figure::FluxLinkage,
            Figure::IncrementalInductance,
            Figure::FluxLinkageError,
        ]
        .map(|figure| self.get(figure, j));
        let noise =
            |k: usize| largest([NOISE * stored[k], linkage_error[k] * self.current[k] / 2.0]);
        let mut levels = vec![0.0];
        let mut pieces = Vec::new();
        for k in 0..self.current.len() - 1 {
            let h = self.current[k + 1] - self.current[k];
            let ends = [linkage[k], linkage[k + 1]];
            let defect = |rise: f64| {
                // The stored W' has its say only where it differs by more than its noise.
                let defect = stored[k + 1] - stored[k] - rise;
                let doubt = 2.0 * (noise(k) + noise(k + 1));
                if defect == 0.0 { 0.0 } else { defect / (1.0 + (doubt / defect).powi(2)) }
            };
            let piece = convex_piece(
                ends.map(|y| y * h),
                [slope[k], slope[k + 1]].map(|d| d * h * h),
                defect,
            );
            levels.push(levels[k] + evaluate(&piece, 1.0)[0]);
            pieces.push(piece);
        }
        let offset = stored[self.anchor()] - levels[self.anchor()];
        for (piece, level) in pieces.iter_mut().zip(&levels) {
            piece[0] = level + offset;
        }
        // Errors are carried along by the integration, outwards from the anchor.
        let mut errors: Vec<f64> =
            (0..levels.len()).map(|k| noise(k) + (levels[k] + offset - stored[k]).abs()).collect();
        for k in self.anchor() + 1..errors.len() {
            errors[k] = errors[k].max(errors[k - 1]);
        }
        for k in (0..self.anchor()).rev() {
            errors[k] = errors[k].max(errors[k + 1]);
        }

        (pieces, errors)
    }

    /// The doubt in the force's integral across each interval of position, over the error in W'.
    /// One ratio serves every current, which keeps the surface smooth in the current. It weighs the
    /// worst harm that each of the two would do to the force.
    pub fn common_doubts(
        &self,
        along: &Quadrature,
        coenergy: &[Vec<Quintic>],
        errors: &[Vec<f64>],
        slopes: &[Vec<Quintic>],
    ) -> Vec<f64> {
        let greatest: Vec<f64> = (0..self.position.len())
            .map(|j| largest(self.get(Figure::Force, j).iter().copied()))
            .collect();
        let mut harms = vec![[0.0, f64::MIN_POSITIVE]; self.position.len() - 1];
        for k in 0..self.current.len() {
            let [values, slopes] = [coenergy, slopes]
                .map(|table| table.iter().map(|pieces| at_node(pieces, k)).collect::<Vec<_>>());
            let errors: Vec<f64> = errors.iter().map(|errors| errors[k]).collect();
            for (j, doubt) in along.doubts(&values, &errors, &slopes).into_iter().enumerate() {
                let [from, to] = [j, j + 1].map(|j| self.get(Figure::Force, j)[k]);
                let size = largest([from, to, 1e-3 * greatest[j], 1e-30]);
                let noise =
                    self.get(Figure::ForceError, j)[k] * (self.position[j + 1] - self.position[j]);
                harms[j] = [
                    largest([harms[j][0], (doubt + noise) / size]),
                    largest([harms[j][1], errors[j].midpoint(errors[j + 1]) / size]),
                ];
            }
        }
        harms.iter().map(|[doubt, error]| (doubt / error).min(UNTRUSTED)).collect()
    }

    /// The force along the currents. Its noise would ripple the incremental inductance, so it is
    /// reconciled with its slope.
    pub fn force(&self, j: usize, quadrature: &Quadrature) -> Vec<Quintic> {
        let [stored, slope, errors] =
            [Figure::Force, Figure::ForceSlope, Figure::ForceError].map(|f| self.get(f, j));
        let width = |k: usize| self.current[k + 1] - self.current[k];
        let mut force = stored.to_vec();
        if quadrature.is_checked() {
            let mut doubts = quadrature.doubts(stored, errors, slope);
            for (k, doubt) in doubts.iter_mut().enumerate() {
                let reach = largest([self.current[k], self.current[k + 1]]);
                *doubt += errors[k].max(errors[k + 1]) * width(k) / reach;
            }
            force = reconcile(stored, errors, &quadrature.rises(slope), &doubts);
        }
        // d2F/di2 at each current, from the cubic on the side where the knee is further off.
        let sides: Vec<[f64; 2]> = (0..force.len() - 1)
            .map(|k| {
                let secant = (force[k + 1] - force[k]) / width(k);
                cubic_bends(secant, [slope[k], slope[k + 1]]).map(|bend| bend / width(k))
            })
            .collect();
        let bend = |k: usize| match (k.checked_sub(1).map(|k| sides[k]), sides.get(k)) {
            (Some(below), Some(above)) => {
                let [early, late] =
                    [below, *above].map(|[from, to]| (to - from).powi(2) + f64::MIN_POSITIVE);
                below[1] + (above[0] - below[1]) * (early / (early + late))
            }
            (Some(below), None) => below[1],
            (None, _) => sides[0][0],
        };
        let piece = |k: usize| {
            let end = |n: usize| [force[n], slope[n] * width(k), bend(n) * width(k).powi(2)];
            hermite(end(k), end(k + 1))
        };
        (0..force.len() - 1).map(piece).collect()
    }
}

/// The value at node `k` of the pieces between the nodes.
fn at_node(pieces: &[Quintic], k: usize) -> f64 {
    pieces.get(k).map_or_else(|| pieces[k - 1].iter().sum(), |piece| piece[0])
}
