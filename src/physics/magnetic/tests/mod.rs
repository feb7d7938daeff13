//! Static fields against closed forms, against each other, and against far finer solves.

mod coenergy;
mod derivatives;
mod devices;
mod equivalent_layers;
mod forces;
mod layers;
mod materials;
mod meshes;
mod open_space;
mod random_devices;
mod sketch;
mod symmetry;

use crate::geometry::Vec2;
use crate::numeric::gauss;
use crate::physics::{Solution, StaticOptions};

/// A number or a vector.
trait Figure: Copy + std::fmt::Debug {
    fn vector(self) -> Vec2;
}

impl Figure for f64 {
    fn vector(self) -> Vec2 {
        Vec2::new(self, 0.0)
    }
}

impl Figure for [f64; 2] {
    fn vector(self) -> Vec2 {
        self.into()
    }
}

impl Figure for Vec2 {
    fn vector(self) -> Vec2 {
        self
    }
}

#[track_caller]
fn assert_near(found: impl Figure, expected: impl Figure, tolerance: f64) {
    let error = found.vector().distance(expected.vector()) / expected.vector().length();
    assert!(error <= tolerance, "found {found:?}, expected {expected:?}: off by {error:.2e}");
}

/// Compares the linkage of `main` and the force on `mover`.
#[track_caller]
fn assert_alike(found: &Solution, expected: &Solution, tolerance: f64) {
    assert_near(linkage(found), linkage(expected), tolerance);
    assert_near(force(found, "mover"), force(expected, "mover"), tolerance);
}

fn force(solution: &Solution, body: &str) -> Vec2 {
    solution.bodies[body].force.into()
}

fn linkage(solution: &Solution) -> f64 {
    solution.coils["main"].flux_linkage.unwrap()
}

fn has_warning(solution: &Solution, words: &str) -> bool {
    format!("{:?}", solution.warnings).contains(words)
}

fn tightly(options: &mut StaticOptions) {
    options.accuracy.tolerance = 2e-5;
}

fn integral([from, to]: [f64; 2], function: impl Fn(f64) -> f64) -> f64 {
    let terms = gauss(24).into_iter().map(|(s, weight)| weight * function(from + s * (to - from)));
    terms.sum::<f64>() * (to - from)
}
