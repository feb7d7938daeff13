use super::*;
use crate::formulas::assert_close;

fn phasor(db: f64, degrees: f64) -> Complex64 {
    Complex64::from_polar(10f64.powf(db / 20.0), degrees.to_radians())
}

#[test]
fn the_papers_three_cases_match_an_independent_evaluation() {
    let (full, fringed) = (SolidCore::PAPER, SolidCore::PAPER.without_leakage());
    let plain = fringed.without_fringing();
    for (response, db, degrees) in [
        (plain.response(1.0), -81.784116, -2.8883718),
        (plain.response(1e3), -89.166025, -36.189711),
        (SolidCore { loss_angle: 0.0, ..plain }.response(100.0), -84.648728, -15.412876),
        (fringed.response(10.0), -80.824565, -9.2781978),
        (full.response(1.0), -80.134478, -3.8482746),
        (full.response(1e3), -89.493509, -45.396224),
        (full.half_order_response(1.0), -80.116882, -3.8084029),
        (full.half_order_response(1e3), -89.571785, -46.977982),
    ] {
        assert_close(response.unwrap().complex(), phasor(db, degrees), 1e-7);
    }
}

#[test]
fn gives_the_papers_bias_field_and_fringing_gain() {
    let fringed = SolidCore { loss_angle: 0.0, ..SolidCore::PAPER.without_leakage() };
    let flux = |magnet: SolidCore| 1.5 * magnet.response(0.0).unwrap().re;
    let plain = flux(fringed.without_fringing());
    assert!((plain / (0.02 * 0.017) - 0.37).abs() < 0.005);
    assert!((20.0 * (flux(fringed) / plain).log10() - 1.7).abs() < 0.1);
}

#[test]
fn without_leakage_the_forms_differ_only_by_the_static_lag() {
    let magnet = SolidCore { static_lag: 0.1, ..SolidCore::PAPER.without_leakage() };
    for frequency in [0.0, 30.0, 1e6] {
        let lagged = magnet.response(frequency).unwrap().complex() * Complex64::cis(-0.1);
        assert_close(magnet.half_order_response(frequency).unwrap().complex(), lagged, 1e-14);
    }
}
