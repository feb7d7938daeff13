//! `[material.NAME]`, and the materials that regions ask for by name.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use super::reader::{Field, Table, folded};
use super::tree::Value;
use crate::diagnostic::{Error, Result, Span};
use crate::geometry::Vec2;
use crate::input::bh::{self, BhTable};
use crate::input::library::{BUILT_IN, BuiltIn};
use crate::problem::{
    Direction, MU_0, Magnetisation, Material, MaterialId, Permeability, Problem, Sheets, Stretch,
    Symmetry,
};

/// The keys that have no bearing on a magnetic field.
const NOT_MAGNETIC: [&str; 2] = ["thermal_conductivity", "permittivity"];
const MAGNETIC: [&str; 10] = [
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
/// The longest chain of materials that are each based on the next.
const DEEPEST_BASE: usize = 16;

/// The materials that the block defines, and which of them and of the built-in ones are in use.
pub struct Materials<'a> {
    defined: Vec<(Field<'a>, Recipe<'a>)>,
    used: Vec<(String, MaterialId)>,
}

impl<'a> Materials<'a> {
    pub fn read(block: &Table<'a>, problem: &mut Problem) -> Result<Self> {
        let fields = block.named("material")?;
        let mut defined = Vec::new();
        for &field in &fields {
            let recipe = Recipe::read(field, &fields, problem.symmetry, 0)?;
            if folded(field.key()) == "air" {
                problem.materials[Problem::AIR] = recipe.as_air(field)?;
            }
            defined.push((field, recipe));
        }
        Ok(Self { defined, used: vec![("air".into(), Problem::AIR)] })
    }

    pub fn knows(&self, name: &str) -> bool {
        self.definition(name).is_some() || BuiltIn::named(name).is_some()
    }

    /// Adds the material to the problem, unless it is there already.
    pub fn take(&mut self, name: &str, span: &Span, problem: &mut Problem) -> Result<MaterialId> {
        if let Some(&(_, id)) = self.used.iter().find(|(used, _)| *used == folded(name)) {
            return Ok(id);
        }
        let material = match self.definition(name) {
            Some((field, recipe)) => recipe.finish(field.key_span())?,
            None => {
                let defined = self.defined.iter().map(|(field, _)| *field);
                Recipe::built_in(name).ok_or_else(|| unknown(name, span, defined))?.finish(span)?
            }
        };
        let id = problem.materials.push(material);
        self.used.push((folded(name), id));
        Ok(id)
    }

    /// A file may keep materials in reserve, but a setting that makes an idle one is mistyped.
    pub fn check_settings(&self) -> Result<()> {
        let used = || self.used.iter().map(|(name, _)| name.as_str());
        for (field, _) in self.defined.iter().filter(|(field, _)| field.is_from_setting()) {
            let name = folded(field.key());
            let is_base = self.defined.iter().any(|(_, recipe)| recipe.bases.contains(&name));
            if !is_base && !used().any(|used| used == name) {
                let error = Error::new(format!("no region is made of `{}`", field.key()));
                return Err(error.at(field.key_span()).suggest(&name, used()));
            }
        }
        Ok(())
    }

    fn definition(&self, name: &str) -> Option<&(Field<'a>, Recipe<'a>)> {
        self.defined.iter().find(|(field, _)| folded(field.key()) == folded(name))
    }
}

/// Changes the materials of a problem that came with its own.
pub fn amend(block: &Table, problem: &mut Problem) -> Result<()> {
    for field in block.named("material")? {
        let (name, table) = (folded(field.key()), field.table(&NOT_MAGNETIC)?);
        let names = problem.materials.iter().map(|material| material.name.as_str());
        if !names.clone().any(|known| folded(known) == name) {
            let error = Error::new(format!("there is no material `{}`", field.key()));
            return Err(error.at(field.key_span()).suggest(&name, names));
        }
        for material in &mut problem.materials {
            if folded(&material.name) == name {
                read_other_physics(&table, material)?;
            }
        }
    }
    Ok(())
}

fn unknown<'a>(name: &str, span: &Span, defined: impl Iterator<Item = Field<'a>>) -> Error {
    let known = defined.map(Field::key).chain(BUILT_IN.iter().map(|material| material.name));
    Error::new(format!("unknown material `{name:.60}`"))
        .at(span)
        .suggest(name, known)
        .hint(format!("or define it in a table `[material.{name:.60}]`"))
}

fn read_other_physics(table: &Table, material: &mut Material) -> Result<()> {
    table.update("permittivity", Field::positive, &mut material.permittivity)?;
    let thermal = |field: Field| field.positive().map(Some);
    table.update("thermal_conductivity", thermal, &mut material.thermal_conductivity)
}

/// What has been said of a material, by itself and by those that it is based on.
#[derive(Clone)]
struct Recipe<'a> {
    /// All but the permeability, the magnetisation and the sheets.
    material: Material,
    /// Along and across `angle`, unless there is a `curve`.
    relative: [f64; 2],
    curve: Option<BhTable>,
    strength: Option<Strength>,
    angle: Option<Direction>,
    lamination: Option<Lamination<'a>>,
    bases: Vec<String>,
}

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

    fn built_in(name: &str) -> Option<Self> {
        let built_in = BuiltIn::named(name)?;
        Some(Self { curve: built_in.table(), ..Self::of(built_in.material()) })
    }

    fn read(field: Field<'a>, all: &[Field<'a>], symmetry: Symmetry, depth: usize) -> Result<Self> {
        let table = field.table(&[&MAGNETIC[..], &NOT_MAGNETIC].concat())?;
        table.at_most_one(&["base", "equivalent_layer"])?;
        let layer = |field: Field<'a>| field.table(&["of", "stretch", "normal"]);
        let layer = table.optional("equivalent_layer", layer)?;
        let base = layer.as_ref().map_or(table.get("base"), |layer| layer.get("of"));
        let mut recipe = match base {
            Some(base) => Self::base(base, field, all, symmetry, depth)?,
            None => Self::built_in(field.key()).unwrap_or_else(|| Self::of(Material::inert(""))),
        };
        recipe.material.name = field.key().to_owned();
        read_other_physics(&table, &mut recipe.material)?;
        recipe.read_magnetics(&table, symmetry)?;
        if let Some(layer) = layer {
            let of = layer.require("of")?;
            if recipe.curve.is_some() {
                return Err(of.error("an equivalent layer must be of a linear material"));
            }
            let factor = layer.require("stretch")?.positive()?;
            let normal = Vec2::from_angle(normal_angle(layer.require("normal")?)?);
            // Exactly along an axis, if it is meant to be.
            let normal = normal.map(|part| if part.abs() < 1e-15 { 0.0 } else { part });
            recipe.material.stretch = Some(Stretch { factor, normal });
        }
        Ok(recipe)
    }

    fn base(
        base: Field<'a>,
        user: Field<'a>,
        all: &[Field<'a>],
        symmetry: Symmetry,
        depth: usize,
    ) -> Result<Self> {
        if depth > DEEPEST_BASE {
            return Err(base.error(format!("the material `{}` is based on itself", user.key())));
        }
        let name = base.text()?;
        let others = all.iter().copied().filter(|other| other.key() != user.key());
        let said = base.context.warnings.borrow().len();
        let mut recipe = match others.clone().find(|other| folded(other.key()) == folded(name)) {
            Some(definition) => Self::read(definition, all, symmetry, depth + 1)?,
            None => Self::built_in(name).ok_or_else(|| unknown(name, base.span(), others))?,
        };
        // The base gives its warnings when it is read in its own right.
        base.context.warnings.borrow_mut().truncate(said);
        recipe.bases.push(folded(name));
        Ok(recipe)
    }

    fn read_magnetics(&mut self, table: &Table<'a>, symmetry: Symmetry) -> Result<()> {
        table.at_most_one(&["bh", "mu_r"])?;
        table.at_most_one(&["bh", "remanence", "coercivity"])?;
        if let Some(field) = table.get("mu_r") {
            self.relative = along_and_across(field, Field::positive)?;
            self.curve = None;
        }
        if let Some(field) = table.get("bh") {
            let rows = field.rows(bh::COLUMNS)?;
            let curve = BhTable::new(rows, &mut field.context.warnings.borrow_mut())?;
            self.strength = curve.coercivity.map(Strength::Coercivity);
            self.curve = Some(curve);
        }
        let remanence = |field: Field| {
            let what = "teslas, from 0 to 10,";
            field.number_that(what, |b| (0.0..=10.0).contains(&b)).map(Strength::Remanence)
        };
        let coercivity = |field: Field| field.non_negative().map(Strength::Coercivity);
        let given = table.optional("remanence", remanence)?;
        if let Some(strength) = given.or(table.optional("coercivity", coercivity)?) {
            if self.curve.is_some() {
                return Err(table.lacks("`mu_r`: a B-H curve sets its own remanence"));
            }
            self.strength = Some(strength);
        }
        table.update("conductivity", Field::non_negative, &mut self.material.conductivity)?;
        let lag = |field: Field| {
            let is_lag = |angle| (0.0..90.0).contains(&angle);
            Ok(field.number_that("an angle from 0 to under 90", is_lag)?.to_radians())
        };
        let lags = |field| along_and_across(field, lag);
        table.update("loss_angle", lags, &mut self.material.loss_angle)?;
        table.update("lamination", |field| lamination(field).map(Some), &mut self.lamination)?;
        if let Some(field) = table.get("angle") {
            let angle = direction(field, symmetry)?;
            if self.is_anisotropic() && !matches!(angle, Direction::Uniform(_)) {
                return Err(field.expected("a number, since the material is anisotropic,"));
            }
            if self.strength.is_none() && !self.is_anisotropic() {
                field.ignore("on a material that is neither a magnet nor anisotropic");
            }
            self.angle = Some(angle);
        }
        Ok(())
    }

    fn is_anisotropic(&self) -> bool {
        let differ = |[along, across]: [f64; 2]| along != across;
        self.curve.is_none() && (differ(self.relative) || differ(self.material.loss_angle))
    }

    /// What is not drawn is air too, so a block can change only how air conducts heat and charge.
    fn as_air(&self, field: Field) -> Result<Material> {
        let air = self.finish(field.key_span())?;
        if air.is_magnetic() || air.conductivity > 0.0 || air.stretch.is_some() {
            return Err(Error::new("`air` cannot be magnetic, conduct, or stand for a layer")
                .at(field.key_span())
                .hint("give this material another name"));
        }
        Ok(air)
    }

    fn finish(&self, span: &Span) -> Result<Material> {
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
            Some(Lamination { sheets, .. }) => material.conductivity *= sheets.fill,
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
