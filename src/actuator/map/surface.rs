//! One smooth co-energy W'(i, x) through a map. Linkage is dW'/di and force is dW'/dx, so motion on
//! it conserves energy.
//!
//! At each position W' and the force are polynomials in the current, piece by piece. Between
//! positions they are joined by quintics in the coordinate of [`Warp`]. Each solve's W' has noise of
//! its own, which differences between close positions would turn into errors of per cents in the
//! force. So W' is first reconciled with the integral of the force.

use std::array::from_fn;

use super::axis::neighbours;
use super::columns::{Columns, Curve, UNTRUSTED};
use super::figure::Figure;
use super::quintic::{Quintic, cubic_curvatures, evaluate, hermite};
use super::smoothing::{Quadrature, reconcile};
use super::warp::Warp;
use crate::numeric::range;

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
    /// For each interval of position.
    joins: Vec<Join>,
    /// The linkage with no current, at each position.
    remanent: Vec<f64>,
    /// The lower ends of the intervals of current that are too wide for the knee within them, so
    /// that smoothing had to be cut back to keep the linkage rising.
    hidden_knees: Vec<f64>,
}

/// W' as a polynomial in u across an interval of position. The degree is lowered where the interval
/// is so wide that the linkage would otherwise fall with the current.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Join {
    Quintic,
    Cubic,
    Straight,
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

/// The interval of a rising axis in which a value lies.
fn interval(axis: &[f64], value: f64) -> usize {
    axis[1..axis.len() - 1].partition_point(|&node| node <= value)
}

/// What a surface is fitted to.
struct Samples {
    /// W' at each position.
    coenergy: Vec<Curve>,
    /// dW'/du at each position.
    slopes: Vec<Curve>,
    /// Integrates along u.
    quadrature: Quadrature,
}

impl Surface {
    /// `value(figure, j, k)` is the figure at position `j` and current `k`.
    pub(super) fn new(
        current: &[f64],
        position: &[f64],
        value: impl Fn(Figure, usize, usize) -> f64,
    ) -> Self {
        let data = Columns::new(current, position, value);
        let (currents, positions) = (data.current.len(), data.position.len());
        let warp = Warp::fit(&data.position, currents, |j, k| data.significant_force(j, k));
        let mut surface = Self {
            current: data.current.clone(),
            position: data.position.clone(),
            warp,
            warped: data.position.iter().map(|&x| warp.at(x)[0]).collect(),
            pieces: vec![vec![[Quintic::default(); 3]; currents - 1]; positions],
            joins: vec![Join::Quintic; positions - 1],
            remanent: (0..positions).map(|j| data.remanent_linkage(j)).collect(),
            hidden_knees: Vec::new(),
        };

        let over_currents = Quadrature::new(&data.current);
        let slope = |j: usize| -> Curve {
            let du_dx = warp.at(data.position[j])[1];
            data.force(j, &over_currents).iter().map(|piece| piece.map(|c| c / du_dx)).collect()
        };
        let (coenergy, errors): (Vec<_>, Vec<_>) = (0..positions).map(|j| data.coenergy(j)).unzip();
        let slopes: Vec<_> = (0..positions).map(slope).collect();
        let quadrature = Quadrature::new(&surface.warped);
        let uncertainties = data.relative_uncertainties(&quadrature, &coenergy, &errors, &slopes);
        let samples = Samples { coenergy, slopes, quadrature };

        surface.fit(&samples, &uncertainties);
        let failing = surface.failing();
        if !failing.is_empty() {
            surface.hidden_knees = surface.knees_within(&data, &failing);
            surface.simplify(&samples, uncertainties, &failing);
        }
        surface
    }

    /// Reconciles W' with the integral of its slope along the stroke. That is linear, so it is done
    /// for each coefficient of each piece. `uncertainties` are those of the integral across each
    /// interval, over the error in W'.
    fn fit(&mut self, samples: &Samples, uncertainties: &[f64]) {
        let Samples { coenergy, slopes, quadrature } = samples;
        let unit_errors = vec![1.0; self.position.len()];
        for k in 0..self.current.len() - 1 {
            for power in 0..6 {
                let [mut level, slope] = [coenergy, slopes]
                    .map(|curves| curves.iter().map(|curve| curve[k][power]).collect::<Vec<_>>());
                if quadrature.has_error_estimate() {
                    level =
                        reconcile(&level, &unit_errors, &quadrature.rises(&slope), uncertainties);
                }
                let curvature = quadrature.derivatives(&slope);
                for (j, pieces) in self.pieces.iter_mut().enumerate() {
                    let [w, by_u, by_uu] = &mut pieces[k];
                    (w[power], by_u[power], by_uu[power]) = (level[j], slope[j], curvature[j]);
                }
            }
        }
    }

    /// The lower ends of the intervals of current in which the linkage fails to rise, and the iron
    /// starts to saturate at some position.
    fn knees_within(&self, data: &Columns, failing: &[usize]) -> Vec<f64> {
        /// The least change of dpsi/di across an interval that counts as a knee.
        const KNEE: f64 = 1.1;
        let has_knee = |j: usize, k: usize| {
            let [low, high] = range(&data.get(Figure::IncrementalInductance, j)[k..k + 2]);
            high > KNEE * low
        };
        let hides_knee = |&k: &usize| {
            failing.iter().any(|&j| !self.rises_in(j, k))
                && (0..self.position.len()).any(|j| has_knee(j, k))
        };
        (0..self.current.len() - 1).filter(hides_knee).map(|k| self.current[k]).collect()
    }

    /// Gives up smoothing and degree, step by step, until the linkage rises with the current.
    fn simplify(&mut self, samples: &Samples, mut uncertainties: Vec<f64>, failing: &[usize]) {
        for &j in failing {
            (self.joins[j], uncertainties[j]) = (Join::Cubic, UNTRUSTED);
        }
        self.fit(samples, &uncertainties);
        if self.is_invertible() {
            return;
        }
        uncertainties.fill(UNTRUSTED);
        self.fit(samples, &uncertainties);
        for join in [Join::Cubic, Join::Straight] {
            for j in self.failing() {
                self.joins[j] = join;
            }
        }
    }

    /// Whether the interval of current from `low` up is too wide for the knee within it.
    pub(super) fn hides_knee(&self, low: f64) -> bool {
        self.hidden_knees.contains(&low)
    }

    /// Whether the linkage rises with the current everywhere.
    pub fn is_invertible(&self) -> bool {
        self.failing().is_empty()
    }

    /// The intervals of position in which it does not.
    fn failing(&self) -> Vec<usize> {
        let fails = |&j: &usize| !(0..self.current.len() - 1).all(|k| self.rises_in(j, k));
        (0..self.joins.len()).filter(fails).collect()
    }

    /// Whether the linkage rises with the current throughout one cell.
    fn rises_in(&self, j: usize, k: usize) -> bool {
        let samples = || (0..=6).map(|n| f64::from(n) / 6.0);
        samples().all(|s| {
            let [_, _, inductance] = self.section(j, k, s);
            samples().all(|t| evaluate(&inductance, t)[0] > 0.0)
        })
    }

    /// W' and its first two derivatives by `s`, each as a polynomial across an interval of position.
    fn section(&self, j: usize, k: usize, s: f64) -> [Quintic; 3] {
        let h = self.warped[j + 1] - self.warped[j];
        let [from, to] = [j, j + 1].map(|j| self.pieces[j][k].each_ref().map(|c| evaluate(c, s)));
        from_fn(|n| {
            let [mut from, mut to] =
                [&from, &to].map(|end| [end[0][n], end[1][n] * h, end[2][n] * h * h]);
            match self.joins[j] {
                Join::Quintic => {}
                Join::Cubic => {
                    [from[2], to[2]] = cubic_curvatures(to[0] - from[0], [from[1], to[1]])
                }
                Join::Straight => return [from[0], to[0] - from[0], 0.0, 0.0, 0.0, 0.0],
            }
            hermite(from, to)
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

        // Each list runs over the derivatives across the interval of position. `di` and `dx` are
        // the overshoot, and zero within the map.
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
        /// Below this part of the map's currents, the quotient would be rounding noise.
        const NO_CURRENT: f64 = 1e-7;
        let (local, [low, high]) = (self.at(current, position), self.currents());
        if current.abs() <= NO_CURRENT * (high - low) {
            return local.incremental_inductance;
        }
        let remanent = if (low..=high).contains(&0.0) {
            self.at(0.0, position).flux_linkage
        } else {
            let near = neighbours(&self.position, position);
            near.iter().map(|row| row.weight * self.remanent[row.index]).sum()
        };
        (local.flux_linkage - remanent) / current
    }

    /// Whether the force between the positions on either side is no better than their mean.
    pub fn is_crude(&self, position: f64) -> bool {
        self.joins[interval(&self.position, position)] == Join::Straight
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
