//! Tanh-sinh quadrature, which is untroubled by a logarithm or a root at an end of the interval.

use std::f64::consts::PI;
use std::sync::LazyLock;

const STEP: f64 = 1.0 / 16.0;
/// Beyond this many steps from the middle, the weights are below 1e-17.
const STEPS: i32 = 52;

/// Nodes in (0, 1), with their weights.
static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
    let node = |k| {
        let t = f64::from(k) * STEP;
        let odds = (PI * t.sinh()).exp();
        (odds / (1.0 + odds), STEP * PI * t.cosh() * odds / (1.0 + odds).powi(2))
    };
    (-STEPS..=STEPS).map(node).collect()
});

/// The integral of a function that is smooth between the ends, at which it is never evaluated.
pub fn integrate(from: f64, to: f64, f: impl Fn(f64) -> f64) -> f64 {
    let nodes = RULE.iter().map(|(t, weight)| (from + t * (to - from), weight));
    let inner = nodes.filter(|&(x, _)| x != from && x != to);
    (to - from) * inner.map(|(x, weight)| weight * f(x)).sum::<f64>()
}
