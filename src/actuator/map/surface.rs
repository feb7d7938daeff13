//! One smooth co-energy W'(i, x) through a map. Linkage is dW'/di and force is dW'/dx, so motion on
//! it conserves energy.
//!
//! At each position W' and the force are polynomials in the current, piece by piece. Between
//! positions they are joined by quintics in the coordinate of [`Warp`]. Each solve's W' has noise of
//! its own, which differences between close positions would turn into errors of per cents in the
//! force. So W' is first reconciled with the integral of the force.

use std::array::from_fn;

use super::smoothing::{Quadrature, reconcile};
use super::warp::Warp;
use super::{Figure, largest, neighbours, rising_order};

/// The least relative noise assumed in a solved co-energy.
const NOISE: f64 = 1e-4;
/// The width given to an axis that has only one point.
const SLIVER: f64 = 1e-6;

/// Coefficients of the powers of a coordinate that runs from 0 to 1 across a cell.
type Quintic = [f64; 6];

#[derive(Clone, Debug)]
pub struct Surface {
    /// Both rise, and have two points or more.
    current: Vec<f64>,
    position: Vec<f64>,
    warp: Warp,
    /// u at each position.
    warped: Vec<f64>,
    /// W', dW'/du and d2W'/du2, as `[position][interval of current]`.
    pieces: Vec<Vec<[Quintic; 3]>>,
    /// The intervals of position that are so wide that a quintic would let the linkage fall with
    /// the current. W' is linear in u across them.
    straight: Vec<bool>,
    /// The linkage with no current, at each position.
    remanent: Vec<f64>,
}

/// The co-energy and its derivatives at one point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Local {
    pub coenergy: f64,
    pub flux_linkage: f64,
    pub incremental_inductance: f64,
    pub force: f64,
    /// dF/di, which is also dpsi/dx.
    pub force_slope: f64,
    /// dF/dx.
    pub stiffness: f64,
}

/// A map's figures on rising axes of two points or more.
struct Data {
    current: Vec<f64>,
    position: Vec<f64>,
    /// As `[position][figure][current]`.
    figures: Vec<[Vec<f64>; Figure::ALL.len()]>,
}

impl Data {
    fn new(current: &[f64], position: &[f64], value: impl Fn(Figure, usize, usize) -> f64) -> Self {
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

    fn get(&self, figure: Figure, j: usize) -> &[f64] {
        &self.figures[j][figure as usize]
    }

    /// The current nearest zero.
    fn anchor(&self) -> usize {
        let size = |&k: &usize| self.current[k].abs();
        (0..self.current.len()).min_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0)
    }

    /// W' along the currents as the integral of the linkage, and its error at each.
    fn coenergy(&self, j: usize) -> (Vec<Quintic>, Vec<f64>) {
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
        let error = |k: usize| noise(k) + (levels[k] + offset - stored[k]).abs();
        (pieces, (0..levels.len()).map(error).collect())
    }

    /// The force along the currents. Its noise would ripple the incremental inductance, so it is
    /// reconciled with its slope.
    fn force(&self, j: usize, quadrature: &Quadrature) -> Vec<Quintic> {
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
        let piece = |k: usize| {
            let (rise, from, to) =
                (force[k + 1] - force[k], slope[k] * width(k), slope[k + 1] * width(k));
            [force[k], from, 3.0 * rise - 2.0 * from - to, from + to - 2.0 * rise, 0.0, 0.0]
        };
        (0..force.len() - 1).map(piece).collect()
    }
}

/// A convex polynomial from zero with the given slopes at its ends. It has the given second
/// derivatives, and rises by `defect` more than its simplest form, as far as convexity allows.
fn convex_piece(slopes: [f64; 2], bends: [f64; 2], defect: impl Fn(f64) -> f64) -> Quintic {
    let gain = slopes[1] - slopes[0];
    let piece = |[from, to]: [f64; 2], extra: f64| {
        let rise = slopes[0].midpoint(slopes[1]) + (from - to) / 12.0;
        hermite([0.0, slopes[0], from], [rise + extra * defect(rise), slopes[1], to])
    };
    let least = 0.25 * bends[0].min(bends[1]).min(gain);
    let convex = |piece: &Quintic| (1..16).all(|n| evaluate(piece, f64::from(n) / 16.0)[2] > least);
    // Fritsch and Carlson's bound keeps the slope rising whatever the data.
    let limited = bends.map(|bend| bend.min(2.9 * gain));
    let mut candidates = (0..=8).rev().map(|n| piece(bends, f64::from(n) / 8.0));
    candidates.find(convex).unwrap_or_else(|| piece(limited, 0.0))
}

/// The quintic with a given value and first two derivatives at 0 and at 1.
fn hermite([y0, d0, b0]: [f64; 3], [y1, d1, b1]: [f64; 3]) -> Quintic {
    let (y, d, b) = (y1 - y0 - d0 - b0 / 2.0, d1 - d0 - b0, b1 - b0);
    [
        y0,
        d0,
        b0 / 2.0,
        10.0 * y - 4.0 * d + b / 2.0,
        7.0 * d - 15.0 * y - b,
        6.0 * y - 3.0 * d + b / 2.0,
    ]
}

/// The value and first two derivatives.
fn evaluate(c: &Quintic, s: f64) -> [f64; 3] {
    [
        c[0] + s * (c[1] + s * (c[2] + s * (c[3] + s * (c[4] + s * c[5])))),
        c[1] + s * (2.0 * c[2] + s * (3.0 * c[3] + s * (4.0 * c[4] + s * 5.0 * c[5]))),
        2.0 * c[2] + s * (6.0 * c[3] + s * (12.0 * c[4] + s * 20.0 * c[5])),
    ]
}

/// The value at node `k` of the pieces between the nodes.
fn at_node(pieces: &[Quintic], k: usize) -> f64 {
    pieces.get(k).map_or_else(|| pieces[k - 1].iter().sum(), |piece| piece[0])
}

/// The interval of a rising axis in which a value lies.
fn interval(axis: &[f64], value: f64) -> usize {
    axis[1..axis.len() - 1].partition_point(|&node| node <= value)
}

impl Surface {
    pub(super) fn new(
        current: &[f64],
        position: &[f64],
        value: impl Fn(Figure, usize, usize) -> f64,
    ) -> Self {
        let data = Data::new(current, position, value);
        let (currents, positions) = (data.current.len(), data.position.len());
        let warp = Warp::fit(&data.position, currents, |j, k| {
            let force = data.get(Figure::Force, j)[k];
            if force.abs() > 10.0 * data.get(Figure::ForceError, j)[k] { force } else { f64::NAN }
        });
        let warped: Vec<f64> = data.position.iter().map(|&x| warp.at(x)[0]).collect();
        let (across, along) = (Quadrature::new(&data.current), Quadrature::new(&warped));

        let (coenergy, errors): (Vec<_>, Vec<_>) = (0..positions).map(|j| data.coenergy(j)).unzip();
        let slope = |j: usize| -> Vec<Quintic> {
            let stretch = warp.at(data.position[j])[1];
            data.force(j, &across).iter().map(|piece| piece.map(|c| c / stretch)).collect()
        };
        let slopes: Vec<_> = (0..positions).map(slope).collect();

        // One set of weights serves every current, which keeps the result smooth in the current.
        let mut doubts = vec![0.0_f64; positions - 1];
        for k in 0..currents {
            let line = |table: &[Vec<Quintic>]| -> Vec<f64> {
                table.iter().map(|pieces| at_node(pieces, k)).collect()
            };
            let errors: Vec<f64> = errors.iter().map(|errors| errors[k]).collect();
            for (j, doubt) in
                along.doubts(&line(&coenergy), &errors, &line(&slopes)).iter().enumerate()
            {
                let noise =
                    data.get(Figure::ForceError, j)[k] * (data.position[j + 1] - data.position[j]);
                let error = errors[j].midpoint(errors[j + 1]);
                if error > 0.0 {
                    doubts[j] = doubts[j].max((doubt + noise) / error);
                }
            }
        }

        let (anchor, unit_errors) = (data.anchor(), vec![1.0; positions]);
        let remanent = |j| {
            data.get(Figure::FluxLinkage, j)[anchor]
                - data.get(Figure::Inductance, j)[anchor] * data.current[anchor]
        };
        let mut surface = Self {
            remanent: (0..positions).map(remanent).collect(),
            current: data.current,
            position: data.position,
            warp,
            warped,
            pieces: vec![vec![[[0.0; 6]; 3]; currents - 1]; positions],
            straight: vec![false; positions - 1],
        };
        for smooth in [along.is_checked(), false] {
            for (k, power) in (0..currents - 1).flat_map(|k| (0..6).map(move |power| (k, power))) {
                let [mut level, slope] = [&coenergy, &slopes]
                    .map(|table| table.iter().map(|pieces| pieces[k][power]).collect::<Vec<_>>());
                if smooth {
                    level = reconcile(&level, &unit_errors, &along.rises(&slope), &doubts);
                }
                for (j, bend) in along.fine.slopes(&slope).into_iter().enumerate() {
                    for (piece, value) in
                        surface.pieces[j][k].iter_mut().zip([level[j], slope[j], bend])
                    {
                        piece[power] = value;
                    }
                }
            }
            if surface.is_invertible() {
                return surface;
            }
        }
        surface.straight = (0..positions - 1).map(|j| !surface.rises_across(j)).collect();
        surface
    }

    /// Whether the linkage rises with the current everywhere.
    pub fn is_invertible(&self) -> bool {
        (0..self.straight.len()).all(|j| self.rises_across(j))
    }

    fn rises_across(&self, j: usize) -> bool {
        let samples = || (0..=6).map(|n| f64::from(n) / 6.0);
        (0..self.current.len() - 1).all(|k| {
            samples().all(|s| {
                let [_, _, inductance] = self.section(j, k, s);
                samples().all(|t| evaluate(&inductance, t)[0] > 0.0)
            })
        })
    }

    /// W' and its first two derivatives by `s`, each as a polynomial across an interval of position.
    fn section(&self, j: usize, k: usize, s: f64) -> [Quintic; 3] {
        let h = self.warped[j + 1] - self.warped[j];
        let [from, to] = [j, j + 1].map(|j| self.pieces[j][k].each_ref().map(|c| evaluate(c, s)));
        from_fn(|n| {
            if self.straight[j] {
                return [from[0][n], to[0][n] - from[0][n], 0.0, 0.0, 0.0, 0.0];
            }
            let end = |end: &[[f64; 3]; 3]| [end[0][n], end[1][n] * h, end[2][n] * h * h];
            hermite(end(&from), end(&to))
        })
    }

    /// Outside the map the linkage goes on in a straight line and the force stays level, so that a
    /// time step may overshoot. Callers see to it that no result rests on that.
    pub fn at(&self, current: f64, position: f64) -> Local {
        let clamp = |axis: &[f64], value: f64| value.clamp(axis[0], axis[axis.len() - 1]);
        let (i, x) = (clamp(&self.current, current), clamp(&self.position, position));
        let (k, j) = (interval(&self.current, i), interval(&self.position, x));
        let per_current = 1.0 / (self.current[k + 1] - self.current[k]);
        let per_u = 1.0 / (self.warped[j + 1] - self.warped[j]);
        let [u, stretch, curvature] = self.warp.at(x);
        let section = self.section(j, k, (i - self.current[k]) * per_current);
        let [w, by_s, by_ss] = section.map(|c| evaluate(&c, (u - self.warped[j]) * per_u));
        let by_i = by_s.map(|value| value * per_current);
        let by_ii = by_ss.map(|value| value * per_current * per_current);

        let (di, dx, per_x) = (current - i, position - x, stretch * per_u);
        let w: [f64; 3] = from_fn(|n| w[n] + di * (by_i[n] + di * by_ii[n] / 2.0));
        let (force, force_slope) = (w[1] * per_x, (by_i[1] + di * by_ii[1]) * per_x);
        Local {
            coenergy: w[0] + dx * force,
            flux_linkage: by_i[0] + di * by_ii[0] + dx * force_slope,
            incremental_inductance: by_ii[0],
            force,
            force_slope,
            stiffness: if dx == 0.0 {
                w[2] * per_x * per_x + w[1] * curvature * per_u
            } else {
                0.0
            },
        }
    }

    /// Linkage over current, without the magnets' share.
    pub fn inductance(&self, current: f64, position: f64) -> f64 {
        let (local, [low, high]) = (self.at(current, position), self.currents());
        if current.abs() <= 1e-7 * (high - low) {
            return local.incremental_inductance;
        }
        let remanent = if (low..=high).contains(&0.0) {
            self.at(0.0, position).flux_linkage
        } else {
            neighbours(&self.position, position).iter().map(|&(j, w)| w * self.remanent[j]).sum()
        };
        (local.flux_linkage - remanent) / current
    }

    /// The least and the greatest.
    pub fn currents(&self) -> [f64; 2] {
        [self.current[0], self.current[self.current.len() - 1]]
    }

    /// The position at which to split an interval.
    pub fn midway(&self, from: f64, to: f64) -> f64 {
        self.warp.midpoint(from, to)
    }
}
