//! The keys of one `[material.NAME]`, and the material that they add up to.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use super::field::Field;
use super::rows;
use super::table::Table;
use super::tree::Value;
use crate::diagnostic::{Error, Result, Span};
use crate::geometry::Vec2;
use crate::input::bh::{self, BhTable};
use crate::input::library::BuiltIn;
use crate::problem::{
    Direction, MU_0, Magnetisation, Material, Permeability, Sheets, Stretch, Symmetry,
};

/// The keys that have no bearing on a magnetic field.
pub const NOT_MAGNETIC: [&str; 2] = ["thermal_conductivity", "permittivity"];
pub const MAGNETIC: [&str; 10] = [
    "conductivity",
    "base",
    "mu_r",
    "bh",
    "remanence",
    "coercivity",
    "angle",
    "loss_angle",
    "lamination",
    "equivalent_layer",
];
const LAYER: [&str; 3] = ["of", "stretch", "normal"];

/// Reads the keys of [`NOT_MAGNETIC`].
pub fn read_other_physics(table: &Table, material: &mut Material) -> Result<()> {
    table.update("permittivity", Field::positive, &mut material.permittivity)?;
    let thermal = |field: Field| field.positive().map(Some);
    table.update("thermal_conductivity", thermal, &mut material.thermal_conductivity)
}

/// What has been said of a material, by itself and by those that it is based on.
#[derive(Clone)]
pub struct Recipe<'a> {
    /// All but the permeability, the magnetisation and the sheets.
    material: Material,
    /// Along and across `angle`, unless there is a `curve`.
    relative: [f64; 2],
    curve: Option<BhTable>,
    strength: Option<Strength>,
    angle: Option<Direction>,
    lamination: Option<Lamination<'a>>,
    /// The folded names of those that it is based on.
    pub bases: Vec<String>,
}

/// How a magnet was stated.
#[derive(Clone, Copy)]
enum Strength {
    Remanence(f64),
    Coercivity(f64),
}

#[derive(Clone, Copy)]
struct Lamination<'a> {
    sheets: Sheets,
    /// The angle of the normal, unless the sheets lie in the plane.
    normal: Option<f64>,
    field: Field<'a>,
}

impl<'a> Recipe<'a> {
    fn of(material: Material) -> Self {
        let relative = match material.permeability {
            Permeability::Linear { relative, .. } => relative,
            _ => [1.0; 2],
        };
        let magnet = material.magnetisation.as_ref();
        let strength = magnet.map(|m| Strength::Remanence(MU_0 * relative[0] * m.coercivity));
        let (curve, angle, lamination, bases) = Default::default();
        Self { material, relative, curve, strength, angle, lamination, bases }
    }

    pub fn inert() -> Self {
        Self::of(Material::inert(""))
    }

    pub fn built_in(name: &str) -> Option<Self> {
        let built_in = BuiltIn::named(name)?;
        Some(Self { curve: built_in.table(), ..Self::of(built_in.material()) })
    }

    /// The value that names the material which a definition starts from.
    pub fn base_of(table: &Table<'a>) -> Result<Option<Field<'a>>> {
        table.at_most_one(&["base", "equivalent_layer"])?;
        match table.get("equivalent_layer") {
            Some(layer) => layer.table(&LAYER)?.require("of").map(Some),
            None => Ok(table.get("base")),
        }
    }

    /// Adds what a definition says to what its base has said.
    pub fn read(mut self, table: &Table<'a>, symmetry: Symmetry) -> Result<Self> {
        self.material.name = table.field.key().to_owned();
        read_other_physics(table, &mut self.material)?;
        self.read_permeability(table)?;
        self.read_strength(table)?;
        table.update("conductivity", Field::non_negative, &mut self.material.conductivity)?;
        let lags = |field| along_and_across(field, loss_angle);
        table.update("loss_angle", lags, &mut self.material.loss_angle)?;
        table.update("lamination", |field| lamination(field).map(Some), &mut self.lamination)?;
        self.read_angle(table, symmetry)?;
        self.read_layer(table)?;
        Ok(self)
    }

    fn read_permeability(&mut self, table: &Table) -> Result<()> {
        table.at_most_one(&["bh", "mu_r"])?;
        if let Some(field) = table.get("mu_r") {
            self.relative = along_and_across(field, Field::positive)?;
            self.curve = None;
        }
        if let Some(field) = table.get("bh") {
            let rows = rows::read(field, bh::COLUMNS)?;
            let curve = BhTable::new(rows, &mut field.context.warnings.borrow_mut())?;
            self.strength = curve.coercivity.map(Strength::Coercivity);
            self.curve = Some(curve);
        }
        Ok(())
    }

    fn read_strength(&mut self, table: &Table) -> Result<()> {
        table.at_most_one(&["bh", "remanence", "coercivity"])?;
        let strength = if let Some(field) = table.get("remanence") {
            let is_possible = |teslas| (0.0..=10.0).contains(&teslas);
            Strength::Remanence(field.number_that("teslas, from 0 to 10,", is_possible)?)
        } else if let Some(field) = table.get("coercivity") {
            Strength::Coercivity(field.non_negative()?)
        } else {
            return Ok(());
        };
        if self.curve.is_some() {
            return Err(table.lacks("`mu_r`: a B-H curve sets its own remanence"));
        }
        self.strength = Some(strength);
        Ok(())
    }

    fn read_angle(&mut self, table: &Table, symmetry: Symmetry) -> Result<()> {
        let given = table.get("angle");
        if let Some(field) = given {
            self.angle = Some(direction(field, symmetry)?);
            if self.strength.is_none() && !self.is_anisotropic() {
                field.ignore("on a material that is neither a magnet nor anisotropic");
            }
        }
        if self.is_anisotropic() && matches!(self.angle, Some(Direction::Varying { .. })) {
            return Err(match given {
                Some(field) => field.expected("a number, since the material is anisotropic,"),
                None => table.lacks("an `angle` in degrees, since it is anisotropic"),
            });
        }
        Ok(())
    }

    fn read_layer(&mut self, table: &Table) -> Result<()> {
        let mut at_fault = table.get("bh");
        if let Some(field) = table.get("equivalent_layer") {
            let layer = field.table(&LAYER)?;
            let of = layer.require("of")?;
            if self.material.stretch.is_some() {
                return Err(of.error("an equivalent layer cannot be of another such layer"));
            }
            let factor = layer.require("stretch")?.positive()?;
            let normal = Vec2::from_angle(normal_angle(layer.require("normal")?)?);
            // Exactly along an axis, if it is meant to be.
            let normal = normal.map(|part| if part.abs() < 1e-15 { 0.0 } else { part });
            self.material.stretch = Some(Stretch { factor, normal });
            at_fault = at_fault.or(Some(of));
        }
        match at_fault {
            Some(field) if self.material.stretch.is_some() && self.curve.is_some() => {
                Err(field.error("an equivalent layer must be of a linear material"))
            }
            _ => Ok(()),
        }
    }

    fn is_anisotropic(&self) -> bool {
        let differ = |[along, across]: [f64; 2]| along != across;
        self.curve.is_none() && (differ(self.relative) || differ(self.material.loss_angle))
    }

    /// What is not drawn is air too, so a block can change only how air conducts heat and charge.
    pub fn as_air(&self, field: Field) -> Result<Material> {
        let air = self.finish(field.key_span())?;
        if air.is_magnetic() || air.conductivity > 0.0 || air.stretch.is_some() {
            return Err(Error::new("`air` cannot be magnetic, conduct, or stand for a layer")
                .at(field.key_span())
                .hint("give this material another name"));
        }
        Ok(air)
    }

    /// The material, for a region to use. An error points at `span`.
    pub fn finish(&self, span: &Span) -> Result<Material> {
        let mut material = self.material.clone();
        let name = &self.material.name;
        if let Some(strength) = self.strength {
            let direction = self.angle.clone().ok_or_else(|| {
                Error::new(format!("the magnet `{name}` needs a direction"))
                    .at(span)
                    .hint(format!("under `[material.{name}]`, write `angle = 90` for along +y"))
            })?;
            let coercivity = match strength {
                Strength::Remanence(remanence) => remanence / (MU_0 * self.relative[0]),
                Strength::Coercivity(coercivity) => coercivity,
            };
            material.magnetisation = Some(Magnetisation { coercivity, direction });
        }
        material.permeability = self.permeability()?;
        match self.lamination {
            Some(Lamination { sheets, normal: None, .. }) => material.sheets = Some(sheets),
            Some(Lamination { sheets, .. }) => {
                material.on_edge = true;
                material.conductivity *= sheets.fill;
            }
            None => {}
        }
        Ok(material)
    }

    fn permeability(&self) -> Result<Permeability> {
        let (fill, normal) = self.lamination.map_or((1.0, None), |l| (l.sheets.fill, l.normal));
        if let Some(Lamination { field, .. }) = self.lamination {
            if self.strength.is_some() {
                return Err(field.error("a magnet cannot be laminated"));
            }
            if normal.is_some() && self.is_anisotropic() {
                return Err(field.error("sheets that stand on the plane must be isotropic"));
            }
        }
        // Metal and gaps are in parallel along the sheets, and in series across them.
        let parallel = |mu: f64| fill * mu + (1.0 - fill);
        let series = |mu: f64| 1.0 / (fill / mu + (1.0 - fill));
        let ([mu, _], along_sheets) = (self.relative, normal.map(|normal| normal - FRAC_PI_2));
        Ok(match (&self.curve, along_sheets) {
            (Some(table), None) => Permeability::Curve(Arc::new(table.curve(fill))),
            (Some(table), Some(angle)) => {
                Permeability::Laminated { curve: Arc::new(table.curve(1.0)), fill, angle }
            }
            (None, Some(angle)) => {
                Permeability::Linear { relative: [parallel(mu), series(mu)], angle }
            }
            (None, None) => {
                let angle = match self.angle {
                    Some(Direction::Uniform(angle)) if self.is_anisotropic() => angle,
                    _ => 0.0,
                };
                Permeability::Linear { relative: self.relative.map(parallel), angle }
            }
        })
    }
}

fn along_and_across<'a>(
    field: Field<'a>,
    read: impl Fn(Field<'a>) -> Result<f64>,
) -> Result<[f64; 2]> {
    let [along, across] = match field.value() {
        Value::List(_) => field.pair("one number, or [along, across],")?,
        _ => [field; 2],
    };
    Ok([read(along)?, read(across)?])
}

fn loss_angle(field: Field) -> Result<f64> {
    let is_lag = |angle| (0.0..90.0).contains(&angle);
    Ok(field.number_that("an angle from 0 to under 90", is_lag)?.to_radians())
}

fn direction(field: Field, symmetry: Symmetry) -> Result<Direction> {
    let turns = [("radial", 0.0), ("radial-inward", PI)];
    Ok(match (turns.into_iter().find(|(keyword, _)| field.is(keyword)), symmetry) {
        (None, _) => Direction::Uniform(field.angle()?),
        (Some((_, turn)), Symmetry::Axisymmetric) => Direction::Uniform(turn),
        (Some((keyword, turn)), Symmetry::Planar { .. }) => Direction::Varying {
            angle: Arc::new(move |point| point.to_angle() + turn),
            formula: keyword.into(),
        },
    })
}

fn normal_angle(field: Field) -> Result<f64> {
    field.choice(&[("x", 0.0), ("y", FRAC_PI_2)]).or_else(|_| {
        field.angle().map_err(|error| error.hint("a normal is \"x\", \"y\" or an angle in degrees"))
    })
}

fn lamination(field: Field) -> Result<Lamination> {
    let table = field.table(&["fill", "normal", "thickness"])?;
    let is_share = |fill| (0.001..=1.0).contains(&fill);
    let fill = table.require("fill")?.number_that("a share from 0.001 to 1", is_share)?;
    let normal = table.get("normal").filter(|normal| !normal.is("z"));
    let normal = normal.map(normal_angle).transpose()?;
    if let (Some(_), Some(thickness)) = (normal, table.get("thickness")) {
        thickness.ignore("unless the normal is \"z\"");
    }
    let thickness = table.optional("thickness", Field::positive_length)?.unwrap_or(0.0);
    Ok(Lamination { sheets: Sheets { thickness, fill }, normal, field })
}
