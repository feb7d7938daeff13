//! Waveforms and load tables: functions that are straight between their points.

/// Straight lines between points, and level beyond them. Two points at one abscissa make a jump.
#[derive(Clone, Debug)]
pub struct Polyline {
    points: Vec<[f64; 2]>,
    /// The integral from the first point to each.
    areas: Vec<f64>,
}

/// One straight piece of a polyline.
#[derive(Clone, Copy, Debug)]
pub struct Ramp {
    origin: [f64; 2],
    pub slope: f64,
    /// Where the next piece takes over.
    pub end: f64,
}

impl Ramp {
    pub fn level(value: f64) -> Self {
        Self { origin: [0.0, value], slope: 0.0, end: f64::INFINITY }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.origin[1] + self.slope * (x - self.origin[0])
    }
}

impl Polyline {
    /// There is at least one point, and the abscissae never fall.
    pub fn new(points: Vec<[f64; 2]>) -> Self {
        let mut areas = vec![0.0];
        for (k, pair) in points.windows(2).enumerate() {
            areas.push(areas[k] + (pair[1][0] - pair[0][0]) * pair[0][1].midpoint(pair[1][1]));
        }
        Self { points, areas }
    }

    pub fn constant(value: f64) -> Self {
        Self::new(vec![[0.0, value]])
    }

    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// The first corner past `x`, going up if `way` is positive and else down.
    pub fn corner_after(&self, x: f64, way: f64) -> Option<f64> {
        let below = || self.points.partition_point(|point| point[0] < x).checked_sub(1);
        Some(self.points.get(if way > 0.0 { self.passed(x) } else { below()? })?[0])
    }

    /// Where the last unbroken rise or fall that starts by `x` starts.
    pub fn last_change_before(&self, x: f64) -> Option<f64> {
        let rise = |piece: &[[f64; 2]]| piece[1][1] - piece[0][1];
        let started = self.points.windows(2).take(self.passed(x)).rev();
        let mut changes = started.skip_while(|piece| rise(piece) == 0.0).peekable();
        let sense = rise(changes.peek()?);
        Some(changes.take_while(|piece| rise(piece) * sense > 0.0).last()?[0][0])
    }

    /// The piece that holds from `x` on.
    pub fn ramp(&self, x: f64) -> Ramp {
        let passed = self.passed(x);
        let origin = self.points[passed.saturating_sub(1)];
        match self.points.get(passed) {
            None => Ramp { origin, slope: 0.0, end: f64::INFINITY },
            Some(&[end, _]) if passed == 0 => Ramp { origin, slope: 0.0, end },
            Some(&[end, y]) => Ramp { origin, slope: (y - origin[1]) / (end - origin[0]), end },
        }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.ramp(x).at(x)
    }

    /// The integral from the first point to `x`.
    pub fn integral(&self, x: f64) -> f64 {
        let k = self.passed(x).saturating_sub(1);
        let [from, y] = self.points[k];
        self.areas[k] + (x - from) * y.midpoint(self.at(x))
    }

    /// How many points lie at or before `x`.
    fn passed(&self, x: f64) -> usize {
        self.points.partition_point(|point| point[0] <= x)
    }
}
