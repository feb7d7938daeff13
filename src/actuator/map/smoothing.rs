//! Making noisy values agree with their slopes, along one line of a map.

/// Slopes at the nodes, each from the polynomial through the nearest few.
struct Differences {
    /// For each node, the first node of its stencil and the weights.
    stencils: Vec<(usize, Vec<f64>)>,
}

impl Differences {
    fn new(nodes: &[f64], points: usize) -> Self {
        let points = points.min(nodes.len());
        let stencil = |at: usize| {
            let first = at.saturating_sub(points / 2).min(nodes.len() - points);
            let others = |k: usize| (first..first + points).filter(move |&m| m != k && m != at);
            // The derivative of Lagrange's basis polynomial k at the node.
            let weight = |k: usize| {
                if k == at {
                    return others(k).map(|m| 1.0 / (nodes[at] - nodes[m])).sum();
                }
                let factors = others(k).map(|m| (nodes[at] - nodes[m]) / (nodes[k] - nodes[m]));
                factors.product::<f64>() / (nodes[k] - nodes[at])
            };
            (first, (first..first + points).map(weight).collect())
        };
        Self { stencils: (0..nodes.len()).map(stencil).collect() }
    }

    fn slopes(&self, values: &[f64]) -> Vec<f64> {
        let slope = |(first, weights): &(usize, Vec<f64>)| {
            weights.iter().zip(&values[*first..]).map(|(weight, value)| weight * value).sum()
        };
        self.stencils.iter().map(slope).collect()
    }
}

/// Integrates tabulated slopes from each node to the next.
pub struct Quadrature {
    widths: Vec<f64>,
    fine: Differences,
    rough: Differences,
}

impl Quadrature {
    pub fn new(nodes: &[f64]) -> Self {
        Self {
            widths: nodes.windows(2).map(|pair| pair[1] - pair[0]).collect(),
            fine: Differences::new(nodes, 5),
            rough: Differences::new(nodes, 3),
        }
    }

    /// Whether there are nodes enough for the two rules to differ, and so to show their error.
    pub fn has_error_estimate(&self) -> bool {
        self.widths.len() >= 3
    }

    /// The derivative of tabulated values at each node.
    pub fn derivatives(&self, values: &[f64]) -> Vec<f64> {
        self.fine.slopes(values)
    }

    /// The integral across each interval.
    pub fn rises(&self, slopes: &[f64]) -> Vec<f64> {
        self.rises_by(&self.fine, slopes)
    }

    /// The uncertainty of each rise, for values with the given errors.
    pub fn uncertainties(&self, values: &[f64], errors: &[f64], slopes: &[f64]) -> Vec<f64> {
        let (fine, rough) = (self.rises(slopes), self.rises_by(&self.rough, slopes));
        let uncertainty = |k: usize| {
            // What the values' noise cannot explain is a feature that the slopes have missed,
            // unless they are so smooth that the noise must have been underrated.
            let defect = (values[k + 1] - values[k] - fine[k]).abs();
            let unexplained = (defect - 2.0 * (errors[k] + errors[k + 1])).max(0.0);
            let roughness = (fine[k] - rough[k]).abs();
            roughness + (3.0 * unexplained).min(10.0 * roughness)
        };
        (0..fine.len()).map(uncertainty).collect()
    }

    /// The trapezoidal rule with its end correction.
    fn rises_by(&self, differences: &Differences, slopes: &[f64]) -> Vec<f64> {
        let curvatures = differences.slopes(slopes);
        let rise = |(k, h): (usize, &f64)| {
            h * (slopes[k].midpoint(slopes[k + 1]) + h * (curvatures[k] - curvatures[k + 1]) / 12.0)
        };
        self.widths.iter().enumerate().map(rise).collect()
    }
}

/// The least-squares compromise between values and the rises from each to the next, given the
/// errors of both. It is Rauch, Tung and Striebel's smoother, which lets an error be zero.
pub fn reconcile(values: &[f64], errors: &[f64], rises: &[f64], uncertainties: &[f64]) -> Vec<f64> {
    let share = |part: f64, rest: f64| if part > 0.0 { part / (part + rest) } else { 0.0 };
    let mut means = values.to_vec();
    let mut variances: Vec<f64> = errors.iter().map(|error| error * error).collect();
    for k in 1..values.len() {
        let predicted = variances[k - 1] + uncertainties[k - 1].powi(2);
        let gain = share(variances[k], predicted);
        means[k] += gain * (means[k - 1] + rises[k - 1] - values[k]);
        variances[k] = gain * predicted;
    }
    for k in (0..rises.len()).rev() {
        means[k] +=
            share(variances[k], uncertainties[k].powi(2)) * (means[k + 1] - means[k] - rises[k]);
    }
    means
}
