//! Rounding as people do it, in decimal.

/// The value rounded to so many significant digits: 0.3 rather than 0.30000000000000004, and 0
/// rather than -0.
pub fn significant(value: f64, digits: usize) -> f64 {
    // Scaling by a power of ten would round a second time, in binary.
    format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value) + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_to_the_nearest_short_decimal() {
        assert_eq!(significant(0.1 + 0.2, 12), 0.3);
        assert_eq!(significant(-1.23456e-30, 3), -1.23e-30);
        assert_eq!(significant(999.6, 3), 1000.0);
        assert!(significant(-0.0, 3).is_sign_positive());
    }
}
