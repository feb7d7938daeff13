//! The expected values are mpmath's.

use super::*;
use crate::formulas::assert_close;

#[test]
fn loops_match_maxwells_formula_and_its_numerical_derivative() {
    for (radii, distance, inductance, force) in [
        ([0.1, 0.05], 0.03, 4.5473626522437065e-8, -5.148166716126451e-7),
        ([0.1, 0.1], 1e-6, 1.4567398010635826e-6, -0.12566370608346622),
        ([0.01, 0.02], -50.0, 6.316544921733694e-19, 3.7899261950550384e-20),
    ] {
        let loops = CoaxialLoops { radii, distance };
        assert_close(loops.mutual_inductance(), inductance, 1e-13);
        assert_close(loops.force(), force, 1e-13);
    }
}

#[test]
fn the_solenoid_matches_a_quadrature_of_biot_and_savarts_law() {
    let coil =
        ThickSolenoid { inner_radius: 0.01, outer_radius: 0.03, length: 0.05, ampere_turns: 1e3 };
    for (z, field) in
        [(0.0, 0.019664416393512928), (0.025, 0.011628127320220647), (-0.2, 3.436824508560076e-5)]
    {
        assert_close(coil.axial_field(z), field, 1e-12);
    }
}

#[test]
fn the_rod_matches_the_bessel_functions() {
    let c = Complex64::new;
    // The radius is 0.001, 3, 10, 1000 and 10 000 skin depths.
    for (frequency, mu_r, impedance, flux) in [
        (
            1e-3,
            c(1.0, 0.0),
            c(6.36619772367633e-4, 3.1415926535896657e-10),
            c(3.9478417604344616e-8, -1.948181820679179e-14),
        ),
        (
            5e3,
            c(1.0, 0.0),
            c(1.1725709186997204e-3, 9.788468413487062e-4),
            c(1.2631426006394203e-8, -1.0544548948732014e-8),
        ),
        (
            50.0,
            c(900.0, -300.0),
            c(3.700078340089094e-3, 2.5411583923214587e-3),
            c(3.202983273057714e-6, -4.237507628834105e-6),
        ),
        (
            5.1e5,
            c(1e3, 0.0),
            c(0.319533602880654, 0.3193743289099268),
            c(3.9346835092699264e-8, -3.932722236150522e-8),
        ),
        (
            5.1e7,
            c(1e3, 0.0),
            c(3.1939030454257717, 3.193743878585252),
            c(3.9346832671882185e-9, -3.93448718387098e-9),
        ),
    ] {
        let rod = Rod { radius: 0.01, conductivity: 5e6, mu_r };
        assert_close(rod.impedance(frequency), impedance, 1e-13);
        assert_close(rod.flux(100.0, frequency), flux, 1e-13);
    }
}
