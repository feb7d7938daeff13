use super::*;
use crate::formulas::assert_close;
use crate::formulas::quadrature::integrate;

const GAPS: [f64; 5] = [2.5e-3, 5e-3, 10e-3, 20e-3, 40e-3];

fn paper(gap: f64, terms: Option<u32>) -> Plunger {
    Plunger { gap, terms, ..Plunger::PAPER }
}

/// Poor and unequal iron, so that every wall's field counts.
const LEAKY: Plunger = Plunger {
    parasitic_gap: 3e-3,
    plunger_mu_r: 20.0,
    pierced_yoke_mu_r: 30.0,
    leg_mu_r: 50.0,
    closed_yoke_mu_r: 10.0,
    closed_yoke_width: 12e-3,
    ..Plunger::PAPER
};

#[test]
fn f_matches_the_hypergeometric_function() {
    // Re 1F1(1; 2 − α; iz) / (1 − α), by mpmath.
    for (alpha, z, expected) in [
        (0.5, 0.0, 2.0),
        (0.3, -0.5, 1.3518738188335773),
        (0.9, 3.0, -8.219286415506422),
        (0.9, 3.001, -8.221480173812086),
        (0.01, 4.0, -0.19613460894350382),
        (0.5, 10.0, -0.553000031065616),
        (0.99, 10.0, -82.3615897173867),
        (0.6, 35.0, -0.5262906851137765),
        (0.75, 200.0, 0.11172691405332075),
        (0.95, 1e9, 6.066343310494933),
    ] {
        assert_close(power_cosine_integral(alpha, z).unwrap(), expected, 1e-14);
    }
    for (alpha, z) in [(0.0, 1.0), (1.0, 1.0), (f64::NAN, 1.0), (0.5, f64::INFINITY)] {
        assert!(power_cosine_integral(alpha, z).is_err());
    }
}

#[test]
fn twenty_terms_give_the_papers_table() {
    for (gap, printed) in GAPS.into_iter().zip([66.211, 43.951, 28.856, 17.228, 7.194]) {
        let inductance = paper(gap, Some(20)).internal_inductance().unwrap();
        assert!((inductance - printed).abs() <= 5e-4, "{inductance} for {printed}");
    }
}

#[test]
fn g_matches_an_independent_sum_of_2000_terms() {
    let sums = [2.055331234, 1.711035925, 1.292466288, 0.8014325495, 0.2549994085];
    for (gap, expected) in GAPS.into_iter().zip(sums) {
        assert_close(paper(gap, Some(2000)).constant_g().unwrap(), expected, 1e-9);
    }
}

#[test]
fn the_whole_sum_is_the_limit_of_the_series() {
    let long_gap = Plunger { gap: 66.5e-3, interpolation: Interpolation::LargeGap, ..LEAKY };
    for magnet in [paper(2.5e-3, None), paper(40e-3, None), long_gap] {
        // The tail falls as N^(α − 2), which Richardson's rule removes.
        let sum = |terms| Plunger { terms: Some(terms), ..magnet }.constant_g().unwrap();
        let ratio = 2f64.powf(2.0 - magnet.gap_profile().unwrap().alpha);
        let limit = (ratio * sum(56_000) - sum(28_000)) / (ratio - 1.0);
        assert_close(magnet.constant_g().unwrap(), limit, 1e-9);
    }
    for point in [[8e-3, 19e-3], [8e-3, 69.5e-3], [7e-3, 19e-3]] {
        let field = |magnet: Plunger| {
            let potential = |point| magnet.vector_potential(1.0, point).unwrap();
            potential(point) - potential([point[0], 1e-3])
        };
        assert_close(field(LEAKY), field(Plunger { terms: Some(2000), ..LEAKY }), 1e-10);
    }
}

#[test]
fn interpolation_follows_the_windows_shape() {
    let profile =
        |interpolation: Interpolation, gap, b| interpolation.profile(gap, 1.0, b).unwrap();
    for (b, alpha) in [(0.05, 0.87), (0.16, 0.77), (0.25, 0.655), (3.0, 0.5025)] {
        assert_close(profile(Interpolation::Standard, 0.5, b).alpha, alpha, 1e-14);
    }
    // At δ = b, u0 is the sum of the coefficients of (21).
    let GapProfile { alpha, k1, k2 } = profile(Interpolation::LargeGap, 0.2, 0.2);
    assert_close(alpha, 0.321, 1e-14);
    assert_close(k1 + k2, 0.73445980637, 1e-12);
    assert_close(k1 + k2 / (1.0 - alpha), 1.0, 1e-14);
}

#[test]
fn total_and_measured_inductances_give_the_papers_last_table() {
    let external = [5.018, 4.761, 4.209, 3.459, 1.819];
    let total = [1.238, 0.885, 0.630, 0.418, 0.191];
    let measured = [(0.158, 1.005), (0.193, 0.821), (0.251, 0.630), (0.377, 0.416), (0.814, 0.181)];
    for (k, (current, printed)) in measured.into_iter().enumerate() {
        let computed = paper(GAPS[k], Some(20)).total_inductance(external[k]).unwrap();
        assert!((computed - total[k]).abs() < 1e-3, "{computed}");
        let readings = AcMeasurement { current, ..AcMeasurement::PAPER };
        assert!((readings.inductance().unwrap() - printed).abs() < 5e-4);
    }
}

/// The potential of the leaky magnet, in units of μ₀ w I.
fn potential(x: f64, y: f64) -> f64 {
    LEAKY.vector_potential(1.0 / (MU_0 * LEAKY.turns), [x, y]).unwrap()
}

#[test]
fn the_potential_satisfies_poissons_equation() {
    let (h, density) = (2e-6, 1.0 / (LEAKY.window_length * LEAKY.window_width));
    for (x, y, source) in [(0.01, 0.015, density), (0.022, 0.066, density), (0.004, 0.017, 0.0)] {
        let around =
            [(h, 0.0), (-h, 0.0), (0.0, h), (0.0, -h)].map(|d| potential(x + d.0, y + d.1));
        let laplacian = (around.iter().sum::<f64>() - 4.0 * potential(x, y)) / (h * h);
        assert!((laplacian + source).abs() < 1e-5 * density, "{laplacian} at {x}, {y}");
    }
}

#[test]
fn the_potential_meets_the_wall_conditions() {
    let GapProfile { alpha, k1, k2 } = LEAKY.gap_profile().unwrap();
    let profile = |t: f64| k1 + k2 * (1.0 - t).powf(-alpha);
    let (c, leg, top) = (7.25e-3, 25e-3, 70e-3);
    // A point of a wall, the inward normal, and the slope along it relative to the gap's field.
    for ([x, y], [nx, ny], expected) in [
        ([c, 0.015], [1.0, 0.0], profile(0.75)),
        ([c, 0.05], [1.0, 0.0], 1.0 / 20.0),
        ([leg, 0.03], [-1.0, 0.0], 7.25 / 9.0 / 50.0),
        ([0.015, 0.0], [0.0, 1.0], 7.25 / 12.0 / 10.0),
        ([c + 1e-3, top], [0.0, -1.0], 7.25 / 15.0 * profile(1.0 / 3.0)),
        ([0.02, top], [0.0, -1.0], 7.25 / 15.0 / 30.0),
        ([c - 1e-12, 0.015], [-1.0, 0.0], -profile(0.75)),
        ([0.003, 0.0], [0.0, 1.0], 0.0),
        ([0.003, 0.02], [0.0, -1.0], 0.0),
    ] {
        let h = 1e-5;
        let [a0, a1, a2] = [0.0, h, 2.0 * h].map(|s| potential(x + nx * s, y + ny * s));
        let slope = (4.0 * a1 - 3.0 * a0 - a2) / (2.0 * h) * LEAKY.equivalent_gap().unwrap();
        assert!((slope - expected).abs() < 1e-5, "{slope} for {expected} at {x}, {y}");
    }
    assert!(potential(0.0, 0.013).abs() < 1e-12);
}

#[test]
fn gap_and_window_carry_the_same_mean_flux_and_link_it() {
    let magnet = Plunger { terms: Some(3), ..LEAKY };
    let potential = |x, y| magnet.vector_potential(1.0, [x, y]).unwrap();
    let over_mouth = |x| integrate(0.0, 0.02, |y| potential(x, y));
    assert_close(over_mouth(7.25e-3), over_mouth(7.25e-3 - 1e-13), 1e-10);
    let flux = integrate(7.25e-3, 25e-3, |x| integrate(0.0, 0.07, |y| potential(x, y)));
    let linkage = 2.0 * magnet.turns * flux / (0.07 * 17.75e-3);
    assert_close(linkage, magnet.internal_inductance().unwrap(), 1e-10);
}

#[test]
fn the_potential_is_continuous_into_the_corners() {
    let c = 7.25e-3;
    for ([x, y], dy) in [([c, 0.02], 1e-14), ([c, 0.0], 1e-14), ([c + 3e-3, 0.07], -1e-14)] {
        assert_close(potential(x, y), potential(x + 1e-14, y + dy), 1e-4);
    }
}

#[test]
fn no_parasitic_gap_is_the_limit_of_a_small_one() {
    let inductance = |parasitic_gap| Plunger { parasitic_gap, ..LEAKY }.internal_inductance();
    assert_close(inductance(0.0).unwrap(), inductance(1e-11).unwrap(), 1e-8);
}

#[test]
fn refuses_what_is_outside_the_domain() {
    let base = Plunger::PAPER;
    let wide = Plunger { window_width: 0.07, ..base };
    let large = Plunger { interpolation: Interpolation::LargeGap, ..base };
    for (result, words) in [
        (paper(0.07, None).constant_g(), "`gap` to be below `window_length`, 0.07"),
        (paper(0.02, Some(0)).constant_g(), "`terms`"),
        (Plunger { gap: 0.0699, ..wide }.constant_g(), "positive alpha"),
        (Plunger { window_width: 1e-3, ..large }.constant_g(), "at most 0.01 for equation (21)"),
        (Plunger { parasitic_gap: 0.02, ..base }.constant_g(), "`parasitic_gap`"),
        (Plunger { window_length: 1e3, ..base }.constant_g(), "window_width / window_length"),
        (Plunger { depth: 0.1, ..base }.total_inductance(1.0), "`inner_turn`"),
        (base.vector_potential(1.0, [0.003, 0.03]), "in the window or the gap"),
        (base.vector_potential(1.0, [f64::NAN, 0.01]), "in the window or the gap"),
        (AcMeasurement { current: 3.0, ..AcMeasurement::PAPER }.inductance(), "`resistance`"),
    ] {
        let error = result.unwrap_err();
        assert!(error.message().contains(words), "{error}");
    }
}
