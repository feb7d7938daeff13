//! Quadrature on the reference triangle.

use crate::geometry::Vec2;

/// Two barycentric coordinates and a weight, standing for all their distinct permutations.
type Orbit = (f64, f64, f64);

/// From Dunavant, "High degree efficient symmetrical Gaussian quadrature rules for the triangle".
const RULES_OF_EVEN_DEGREE: [&[Orbit]; 4] = [
    &[(1.0 / 6.0, 1.0 / 6.0, 1.0 / 3.0)],
    &[
        (0.445_948_490_915_965, 0.445_948_490_915_965, 0.223_381_589_678_011),
        (0.091_576_213_509_771, 0.091_576_213_509_771, 0.109_951_743_655_322),
    ],
    &[
        (0.249_286_745_170_910, 0.249_286_745_170_910, 0.116_786_275_726_379),
        (0.063_089_014_491_502, 0.063_089_014_491_502, 0.050_844_906_370_207),
        (0.053_145_049_844_817, 0.310_352_451_033_784, 0.082_851_075_618_374),
    ],
    &[
        (1.0 / 3.0, 1.0 / 3.0, 0.144_315_607_677_787),
        (0.459_292_588_292_723, 0.459_292_588_292_723, 0.095_091_634_267_285),
        (0.170_569_307_751_760, 0.170_569_307_751_760, 0.103_217_370_534_718),
        (0.050_547_228_317_031, 0.050_547_228_317_031, 0.032_458_497_623_198),
        (0.008_394_777_409_958, 0.263_112_829_634_638, 0.027_230_314_174_435),
    ],
];

/// Points inside the reference triangle and their weights, exact up to `degree`, from 1 to 8.
pub fn triangle(degree: usize) -> Vec<(Vec2, f64)> {
    let mut rule: Vec<(Vec2, f64)> = Vec::new();
    for &(a, b, weight) in RULES_OF_EVEN_DEGREE[(degree - 1) / 2] {
        let c = 1.0 - a - b;
        for point in [(a, b), (b, a), (a, c), (c, a), (b, c), (c, b)].map(Vec2::from) {
            if rule.iter().all(|(known, _)| known.distance(point) > 1e-9) {
                rule.push((point, weight / 2.0));
            }
        }
    }
    rule
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn triangle_rules_integrate_monomials_exactly() {
        let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
        for degree in 1..=8 {
            for (i, j) in (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| (i, j))) {
                let rule = triangle(degree as usize);
                let sum: f64 = rule.iter().map(|(p, w)| w * p.x.powi(i) * p.y.powi(j)).sum();
                let exact = factorial(i) * factorial(j) / factorial(i + j + 2);
                assert!((sum / exact - 1.0).abs() < 1e-12, "degree {degree}: x^{i} y^{j}");
            }
        }
    }
}
