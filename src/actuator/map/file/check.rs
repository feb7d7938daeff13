//! Whether what a file holds is the map of a magnetic circuit.

use super::{FORMAT, lacks};
use crate::actuator::map::{Figure, Header, Map, Travel, amperes};
use crate::diagnostic::{Error, Result, Warning};
use crate::problem::LengthUnit;

pub const MOST_POINTS: usize = 2_000_000;
/// No figure in SI is larger.
const LARGEST: f64 = 1e30;

pub fn format(found: Option<f64>) -> Result<()> {
    let known = f64::from(FORMAT);
    match found.ok_or_else(|| lacks("a `format` number"))? {
        same if same == known => Ok(()),
        newer if newer > known => Err(Error::new(format!(
            "the map has format {newer}, but this release reads only format {FORMAT}"
        ))
        .hint("update permea, or make the map again")),
        other => Err(Error::new(format!("expected a map of format {FORMAT}, found {other}"))),
    }
}

pub fn size(points: usize) -> Result<()> {
    if points > MOST_POINTS {
        return Err(Error::new(format!("the map has more than {MOST_POINTS} points")));
    }
    Ok(())
}

/// What a file says of itself, as far as it could be read.
pub struct Notes<'a> {
    pub rotates: bool,
    pub display_unit: Option<&'a str>,
    pub fingerprint: Option<&'a str>,
    pub converged: Option<bool>,
    pub warnings: Vec<&'a str>,
}

impl Notes<'_> {
    pub fn header(self) -> Result<Header> {
        // Exports quote the fingerprint, and the terminal shows the warnings: both must be harmless.
        let is_plain = |text: &&str| text.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let fingerprint = self.fingerprint.filter(is_plain);
        let warning = |text: &&str| Warning::new(text.replace(char::is_control, " "));
        Ok(Header {
            travel: self.travel()?,
            fingerprint: fingerprint
                .ok_or_else(|| lacks("a `fingerprint` of letters and digits"))?
                .into(),
            converged: self.converged.ok_or_else(|| lacks("`converged`, true or false"))?,
            warnings: self.warnings.iter().map(warning).collect(),
        })
    }

    /// The unit is never guessed, since `--position` is read in it.
    fn travel(&self) -> Result<Travel> {
        if self.rotates {
            return Ok(Travel::Angle);
        }
        let symbol = self.display_unit.ok_or_else(|| lacks("a `display_unit`, such as `mm`"))?;
        LengthUnit::named(symbol).map(Travel::Length).ok_or_else(|| {
            Error::new(format!("expected a length for the `display_unit`, found `{symbol:.40}`"))
                .suggest(symbol, LengthUnit::ALL.map(|unit| unit.symbol))
        })
    }
}

/// The map, if its numbers are sound. `value(figure, j, k)` is as for [`Map::new`].
pub fn map(
    header: Header,
    current: Vec<f64>,
    position: Vec<f64>,
    value: impl Fn(Figure, usize, usize) -> f64,
) -> Result<Map> {
    axis("current", &current)?;
    axis("position", &position)?;
    size(current.len() * position.len())?;
    for (j, &x) in position.iter().enumerate() {
        let line = Line { current: &current, value: |figure, k| value(figure, j, k) };
        for (k, &i) in current.iter().enumerate() {
            if let Some(fault) = line.fault(k, &header) {
                let (i, x) = (amperes(i), header.travel.show(x));
                return Err(Error::new(format!("at {i} and {x}, the map's {fault}")));
            }
        }
    }
    Ok(Map::new(header, current, position, value))
}

fn axis(name: &str, values: &[f64]) -> Result<()> {
    let bounded = values.iter().all(|value| value.abs() <= LARGEST);
    let goes_on =
        |pair: &[f64]| (pair[1] - pair[0]) * (values[1] - values[0]).signum() > LARGEST.recip();
    if values.is_empty() || !bounded || !values.windows(2).all(goes_on) {
        return Err(lacks(&format!("finite values of `{name}` that rise, or fall, throughout")));
    }
    Ok(())
}

/// The figures at one position, as `value(figure, k)`.
struct Line<'a, V> {
    current: &'a [f64],
    value: V,
}

impl<V: Fn(Figure, usize) -> f64> Line<'_, V> {
    /// What is wrong at a current, or between it and the one before.
    fn fault(&self, k: usize, header: &Header) -> Option<String> {
        /// The linkage may be off by so many times its estimated error.
        const ERRORS: f64 = 3.0;
        /// The co-energy has no estimate, and may be off by this part of itself.
        const COENERGY_ERROR: f64 = 0.02;

        for figure in Figure::ALL {
            let least = match figure {
                Figure::IncrementalInductance => f64::MIN_POSITIVE,
                Figure::FluxLinkageError | Figure::ForceError => 0.0,
                _ => -LARGEST,
            };
            let found = (self.value)(figure, k);
            if !(least..=LARGEST).contains(&found) {
                return Some(format!("`{}` cannot be {found:?}", figure.key()));
            }
        }
        let before = k.checked_sub(1)?;
        let step = self.current[k] - self.current[before];
        let [linkage, error, coenergy] =
            [Figure::FluxLinkage, Figure::FluxLinkageError, Figure::Coenergy]
                .map(|figure| [before, k].map(|k| (self.value)(figure, k)));
        let (rise, noise) = (linkage[1] - linkage[0], ERRORS * (error[0] + error[1]));
        if rise * step.signum() < -noise {
            return Some("flux linkage falls as the current rises".into());
        }
        // The slope of the co-energy is a linkage from within the interval.
        let excess = ((coenergy[1] - coenergy[0]) / step - linkage[0].midpoint(linkage[1])).abs();
        let coenergy_noise = COENERGY_ERROR * (coenergy[0].abs() + coenergy[1].abs())
            + noise * self.current[k].abs();
        let allowed = rise.abs() / 2.0 + noise + coenergy_noise / step.abs();
        (header.converged && excess > allowed)
            .then(|| "co-energy is not the integral of its flux linkage".into())
    }
}
