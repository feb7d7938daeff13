use super::*;
use crate::formulas::assert_close;

/// Neumann's formula for two concentric rectangular filaments, averaged over the winding.
fn neumann(a: f64, b: f64, w: f64) -> f64 {
    let primitive = |x: f64, d: f64| x * (x / d).asinh() - x.hypot(d);
    // Two parallel filaments, centred on each other, of half-lengths p and q, at a distance d.
    let parallel = |p: f64, q: f64, d: f64| 2e-7 * (primitive(p + q, d) - primitive(p - q, d));
    let sides = |a: f64, b: f64, s: f64, t: f64| {
        2.0 * (parallel(a + s, a + t, s - t) - parallel(a + s, a + t, (b + s) + (b + t)))
    };
    let inner = |s| integrate(-w, s, |t| sides(a, b, s, t) + sides(b, a, s, t));
    integrate(-w, w, inner) / (2.0 * w * w)
}

#[test]
fn matches_neumanns_formula() {
    for (a, b) in [(0.5, 0.5), (0.6, 0.4), (0.1, 0.9), (3.0, 0.003)] {
        for fill in [1.0, 0.999, 0.5, 0.06, 0.03, 1e-3, 1e-5, 1e-6, 1e-9] {
            let w = fill * f64::min(a, b);
            assert_close(FlatCoil::new(a, b, w).inductance().unwrap(), neumann(a, b, w), 1e-10);
        }
    }
}

#[test]
fn keeps_its_digits_where_the_closed_form_cancels() {
    // The closed form at 90 digits, by mpmath.
    for (a, b, w, expected) in [
        (0.5, 0.5, 1e-5, 9.236615194112226e-6),
        (0.5, 0.5, 1e-9, 1.660488465012415e-5),
        (1.0, 1e-6, 1e-6, 1.109036199612382e-6),
        (1.0, 1e-9, 5e-10, 1.7369332623244464e-6),
        (0.75, 0.25, 0.249999999, 9.943963433138229e-7),
    ] {
        assert_close(FlatCoil::new(a, b, w).inductance().unwrap(), expected, 1e-10);
    }
}

#[test]
fn the_pierced_square_is_equation_13() {
    let per_metre = MU_0 / PI * 2.0 / 3.0 * (1.0 + SQRT_2.ln_1p()) / (1.0 + SQRT_2);
    assert_close(FlatCoil::pierced_square(3.0).inductance().unwrap(), 3.0 * per_metre, 1e-14);
}

#[test]
fn the_thin_formula_is_within_the_papers_14_percent() {
    let thin = FlatCoil::new(0.9, 0.1, 0.05).thin_inductance().unwrap();
    assert_close(thin, 1.6619575029875e-6, 1e-13);
    assert_close(FlatCoil::pierced_square(1.0).thin_error().unwrap(), -0.1304, 1e-3);
    for a in [1.0, 2.0, 10.0, 1e4] {
        for w in [1.0, 0.5, 0.1] {
            assert!(FlatCoil::new(a, 1.0, w).thin_error().unwrap().abs() < 0.14);
        }
    }
}

#[test]
fn refuses_a_winding_that_overlaps_itself() {
    let error = FlatCoil::new(0.1, 0.9, 0.2).inductance().unwrap_err();
    let message = "expected `half_winding` to be at most the shorter half-side, 0.1, found 0.2";
    assert_eq!(error.message(), message);
    assert!(FlatCoil::new(1.0, 0.3, 0.1 + 0.2).inductance().is_ok());
}
