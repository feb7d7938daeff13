//! A map's co-energy and force as functions of the current, at each of its positions.

use super::axis::rising_order;
use super::figure::Figure;
use super::quintic::{Quintic, convex_piece, cubic_curvatures, evaluate, hermite};
use super::smoothing::{Quadrature, reconcile};
use crate::numeric::largest;

/// The least relative noise assumed in a solved co-energy.
const NOISE: f64 = 1e-4;
/// The width given to an axis that has only one point.
const SLIVER: f64 = 1e-6;
/// A relative uncertainty at which the force's integral has no say in W'.
pub const UNTRUSTED: f64 = 1e9;

/// A function of the current, as one piece for each interval.
pub type Curve = Vec<Quintic>;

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

    /// The force, if it stands well clear of its error.
    pub fn significant_force(&self, j: usize, k: usize) -> Option<f64> {
        let force = self.get(Figure::Force, j)[k];
        (force.abs() > 10.0 * self.get(Figure::ForceError, j)[k]).then_some(force)
    }

    /// The magnets' share of the linkage.
    pub fn remanent_linkage(&self, j: usize) -> f64 {
        let k = self.anchor();
        self.get(Figure::FluxLinkage, j)[k] - self.get(Figure::Inductance, j)[k] * self.current[k]
    }

    /// The current nearest zero.
    fn anchor(&self) -> usize {
        let size = |&k: &usize| self.current[k].abs();
        (0..self.current.len()).min_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0)
    }

    /// W' along the currents as the integral of the linkage, and its error at each.
    pub fn coenergy(&self, j: usize) -> (Curve, Vec<f64>) {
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
            let h = self.width(k);
            let ends = [linkage[k], linkage[k + 1]];
            let defect = |rise: f64| {
                // The stored W' has its say only where it differs by more than its noise.
                let defect = stored[k + 1] - stored[k] - rise;
                let noise = 2.0 * (noise(k) + noise(k + 1));
                if defect == 0.0 { 0.0 } else { defect / (1.0 + (noise / defect).powi(2)) }
            };
            let piece = convex_piece(
                ends.map(|y| y * h),
                [slope[k], slope[k + 1]].map(|d| d * h * h),
                defect,
            );
            levels.push(levels[k] + evaluate(&piece, 1.0)[0]);
            pieces.push(piece);
        }
        let anchor = self.anchor();
        let offset = stored[anchor] - levels[anchor];
        for (piece, level) in pieces.iter_mut().zip(&levels) {
            piece[0] = level + offset;
        }
        // Errors are carried along by the integration, outwards from the anchor.
        let mut errors: Vec<f64> =
            (0..levels.len()).map(|k| noise(k) + (levels[k] + offset - stored[k]).abs()).collect();
        for k in anchor + 1..errors.len() {
            errors[k] = errors[k].max(errors[k - 1]);
        }
        for k in (0..anchor).rev() {
            errors[k] = errors[k].max(errors[k + 1]);
        }
        (pieces, errors)
    }

    /// The uncertainty of the force's integral across each interval of position, over the error in
    /// W'. One ratio serves every current, which keeps the surface smooth in the current. It is
    /// that of the worst relative errors that the two would cause in the force.
    pub fn relative_uncertainties(
        &self,
        quadrature: &Quadrature,
        coenergy: &[Curve],
        errors: &[Vec<f64>],
        slopes: &[Curve],
    ) -> Vec<f64> {
        let greatest: Vec<f64> = (0..self.position.len())
            .map(|j| largest(self.get(Figure::Force, j).iter().copied()))
            .collect();
        let mut from_integral = vec![0.0; self.position.len() - 1];
        let mut from_coenergy = vec![f64::MIN_POSITIVE; self.position.len() - 1];
        for k in 0..self.current.len() {
            let [values, slopes] = [coenergy, slopes]
                .map(|curves| curves.iter().map(|curve| at_node(curve, k)).collect::<Vec<_>>());
            let errors: Vec<f64> = errors.iter().map(|errors| errors[k]).collect();
            let uncertainties = quadrature.uncertainties(&values, &errors, &slopes);
            for (j, uncertainty) in uncertainties.into_iter().enumerate() {
                let [from, to] = [j, j + 1].map(|j| self.get(Figure::Force, j)[k]);
                // A force that passes through zero has no relative error there.
                let size = largest([from, to, 1e-3 * greatest[j], 1e-30]);
                let noise =
                    self.get(Figure::ForceError, j)[k] * (self.position[j + 1] - self.position[j]);
                from_integral[j] = largest([from_integral[j], (uncertainty + noise) / size]);
                from_coenergy[j] =
                    largest([from_coenergy[j], errors[j].midpoint(errors[j + 1]) / size]);
            }
        }
        from_integral.iter().zip(from_coenergy).map(|(a, b)| (a / b).min(UNTRUSTED)).collect()
    }

    /// The force along the currents. Its noise would ripple the incremental inductance, so it is
    /// reconciled with its slope.
    pub fn force(&self, j: usize, quadrature: &Quadrature) -> Curve {
        let [stored, slope, errors] =
            [Figure::Force, Figure::ForceSlope, Figure::ForceError].map(|f| self.get(f, j));
        let mut force = stored.to_vec();
        if quadrature.has_error_estimate() {
            let mut uncertainties = quadrature.uncertainties(stored, errors, slope);
            for (k, uncertainty) in uncertainties.iter_mut().enumerate() {
                // The slope's own error is about that of the force, over the current.
                let current = largest([self.current[k], self.current[k + 1]]);
                *uncertainty += errors[k].max(errors[k + 1]) * self.width(k) / current;
            }
            force = reconcile(stored, errors, &quadrature.rises(slope), &uncertainties);
        }
        let curvature = self.curvatures(&force, slope);
        let piece = |k: usize| {
            let h = self.width(k);
            let end = |n: usize| [force[n], slope[n] * h, curvature[n] * h.powi(2)];
            hermite(end(k), end(k + 1))
        };
        (0..force.len() - 1).map(piece).collect()
    }

    /// The second derivative at each current, from the cubics on its two sides. The one whose own
    /// varies less, and so is further from a knee, counts for more.
    fn curvatures(&self, values: &[f64], slopes: &[f64]) -> Vec<f64> {
        let of_cubic = |k: usize| {
            let secant = (values[k + 1] - values[k]) / self.width(k);
            cubic_curvatures(secant, [slopes[k], slopes[k + 1]]).map(|c| c / self.width(k))
        };
        let cubics: Vec<[f64; 2]> = (0..values.len() - 1).map(of_cubic).collect();
        let mut curvatures = vec![cubics[0][0]];
        for pair in cubics.windows(2) {
            let (below, above) = (pair[0], pair[1]);
            let [lower, upper] =
                [below, above].map(|[from, to]| (to - from).powi(2) + f64::MIN_POSITIVE);
            curvatures.push(below[1] + (above[0] - below[1]) * (lower / (lower + upper)));
        }
        curvatures.push(cubics[cubics.len() - 1][1]);
        curvatures
    }

    fn width(&self, k: usize) -> f64 {
        self.current[k + 1] - self.current[k]
    }
}

/// The value at node `k` of the pieces between the nodes.
fn at_node(pieces: &[Quintic], k: usize) -> f64 {
    pieces.get(k).map_or_else(|| pieces[k - 1].iter().sum(), |piece| piece[0])
}
