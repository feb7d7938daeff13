//! What the file's header says.

use super::document::{Record, Text};
use crate::diagnostic::{Error, Result};
use crate::geometry::Vec2;
use crate::problem::{LengthUnit, Symmetry};

pub struct Settings {
    pub symmetry: Symmetry,
    pub unit: LengthUnit,
    pub frequency: f64,
    /// Whether a prescribed A is written in polar coordinates.
    pub polar: bool,
}

impl Settings {
    pub fn read(header: &Record) -> Result<Self> {
        let format = header.number("Format")?;
        if format.trunc() != 4.0 {
            return Err(header.unexpected("Format", "4.0", format).hint(
                "only magnetics problems are read; open an older one in FEMM 4.2 and save it again",
            ));
        }
        if !header.string("PrevSoln").is_empty() && header.integer("PrevType")? != 0 {
            return Err(Error::new(
                "incremental and frozen permeability from a previous solution are not supported",
            )
            .at(&header.span_of("PrevSoln"))
            .hint("clear the previous solution in FEMM's problem definition"));
        }
        let units = [
            ("inches", "in"),
            ("millimeters", "mm"),
            ("centimeters", "cm"),
            ("meters", "m"),
            ("mils", "mil"),
            ("microns", "um"),
        ];
        let unit = LengthUnit::named(choice(header, "LengthUnits", &units)?)
            .expect("each of FEMM's units is one of ours");
        let planar = choice(header, "ProblemType", &[("planar", true), ("axisymmetric", false)])?;
        let symmetry = if planar {
            // Files from before FEMM had a depth give their results per metre.
            let depth = header.positive("Depth", unit.metres.recip())? * unit.metres;
            Symmetry::Planar { depth }
        } else {
            Symmetry::Axisymmetric
        };
        let polar = choice(header, "Coordinates", &[("cartesian", false), ("polar", true)])?;
        Ok(Self { symmetry, unit, frequency: header.non_negative("Frequency")?, polar })
    }

    pub fn is_alternating(&self) -> bool {
        self.frequency > 0.0
    }

    pub fn is_axisymmetric(&self) -> bool {
        self.symmetry == Symmetry::Axisymmetric
    }

    /// The point in a row's first two columns, in metres.
    pub fn point(&self, row: Text) -> Result<Vec2> {
        Ok(self.unit.metres * Vec2::new(row.required(0)?.number()?, row.required(1)?.number()?))
    }

    /// A mesh size in metres, unless it is left to the mesher.
    pub fn size(&self, row: Text, column: usize) -> Result<Option<f64>> {
        Ok(Some(self.unit.metres * row.number_at(column, 0.0)?).filter(|&size| size > 0.0))
    }
}

/// The meaning of the key's word. The first is the default.
fn choice<T: Copy>(header: &Record, key: &str, words: &[(&str, T)]) -> Result<T> {
    let found = header.string(key);
    let word = words.iter().find(|word| found.is_empty() || word.0.eq_ignore_ascii_case(found));
    word.map(|word| word.1).ok_or_else(|| {
        Error::new(format!("unknown `{key}` `{found:.40}`"))
            .at(&header.span_of(key))
            .suggest(found, words.iter().map(|word| word.0))
    })
}
