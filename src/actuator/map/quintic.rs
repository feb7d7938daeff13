//! The polynomial pieces of a map's surface.

/// Coefficients of the powers of a coordinate that runs from 0 to 1 across a cell.
pub type Quintic = [f64; 6];

/// A convex polynomial from zero with the given slopes at its ends. As far as convexity allows, it
/// has the given second derivatives, and rises by `defect(rise)` more than the `rise` of the
/// quartic that has them.
pub fn convex_piece(
    slopes: [f64; 2],
    curvatures: [f64; 2],
    defect: impl Fn(f64) -> f64,
) -> Quintic {
    let gain = slopes[1] - slopes[0];
    let piece = |[from, to]: [f64; 2], extra: f64| {
        let rise = slopes[0].midpoint(slopes[1]) + (from - to) / 12.0;
        // Where the slope is nearly a straight line, a large defect can only be noise.
        let most = ((from - gain).abs() + (to - gain).abs()) / 24.0;
        hermite(
            [0.0, slopes[0], from],
            [rise + extra * defect(rise).clamp(-most, most), slopes[1], to],
        )
    };
    let least = 0.25 * curvatures[0].min(curvatures[1]).min(gain);
    let convex = |piece: &Quintic| (1..16).all(|n| evaluate(piece, f64::from(n) / 16.0)[2] > least);
    // Fritsch and Carlson's bound keeps the slope rising whatever the data. It is 3, less a
    // margin that keeps the rise strict.
    let limited = curvatures.map(|curvature| curvature.min(2.9 * gain));
    let mut candidates = (0..=8).rev().map(|n| piece(curvatures, f64::from(n) / 8.0));
    candidates.find(convex).unwrap_or_else(|| piece(limited, 0.0))
}

/// The quintic with a given value and first two derivatives at 0 and at 1.
pub fn hermite([y0, d0, b0]: [f64; 3], [y1, d1, b1]: [f64; 3]) -> Quintic {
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
pub fn evaluate(c: &Quintic, s: f64) -> [f64; 3] {
    [
        c[0] + s * (c[1] + s * (c[2] + s * (c[3] + s * (c[4] + s * c[5])))),
        c[1] + s * (2.0 * c[2] + s * (3.0 * c[3] + s * (4.0 * c[4] + s * 5.0 * c[5]))),
        2.0 * c[2] + s * (6.0 * c[3] + s * (12.0 * c[4] + s * 20.0 * c[5])),
    ]
}

/// The second derivatives at 0 and at 1 of the cubic with a given rise and slopes.
pub fn cubic_curvatures(rise: f64, [from, to]: [f64; 2]) -> [f64; 2] {
    [6.0 * rise - 4.0 * from - 2.0 * to, 2.0 * from + 4.0 * to - 6.0 * rise]
}
