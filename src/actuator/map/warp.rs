//! A coordinate along the stroke in which a force like 1/gap^2 is gentle.

/// u = ln(x - a) - ln(b - x), where a and b are the positions beyond the map's ends at which its
/// gaps would close. Far from both, u is nearly linear in x.
#[derive(Clone, Copy, Debug)]
pub struct Warp {
    poles: [f64; 2],
}

impl Warp {
    /// `force(j, k)` is the force at the rising position `j` and one of `currents` currents, unless
    /// it is lost in noise.
    pub fn fit(
        position: &[f64],
        currents: usize,
        force: impl Fn(usize, usize) -> Option<f64>,
    ) -> Self {
        let last = position.len() - 1;
        let far = 100.0 * (position[last] - position[0]);
        // The least gap left at an end, were the force at any current to go as 1/gap^2.
        let beyond = |[end, next, third]: [usize; 3]| {
            let step = (position[end] - position[next]).abs();
            let gap = |k| {
                let ratio = force(end, k)? / force(next, k)?;
                // Two rises in a row tell a closing gap from a force that has just crossed zero.
                let closing = ratio > 1.0 && force(next, k)? / force(third, k)? > 1.0;
                closing.then(|| step / (ratio.sqrt() - 1.0))
            };
            (0..currents).filter_map(gap).fold(far, f64::min).max(step / 100.0)
        };
        let [before, after] = if last < 2 {
            [far; 2]
        } else {
            [beyond([0, 1, 2]), beyond([last, last - 1, last - 2])]
        };
        Self { poles: [position[0] - before, position[last] + after] }
    }

    /// u and its first two derivatives.
    pub fn at(self, x: f64) -> [f64; 3] {
        let (left, right) = (1.0 / (x - self.poles[0]), 1.0 / (self.poles[1] - x));
        [(right / left).ln(), left + right, right * right - left * left]
    }

    /// The position whose u is halfway between those of two others.
    pub fn midpoint(self, from: f64, to: f64) -> f64 {
        let odds = self.at(from)[0].midpoint(self.at(to)[0]).exp();
        (self.poles[0] + odds * self.poles[1]) / (1.0 + odds)
    }
}
