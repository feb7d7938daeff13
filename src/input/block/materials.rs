//! Finds the material that a name stands for: one that the block defines, or a built-in one.

use super::field::Field;
use super::keys::folded;
use super::recipe::{MAGNETIC, NOT_MAGNETIC, Recipe, read_other_physics};
use super::table::Table;
use crate::diagnostic::{Error, Result, Span};
use crate::input::library::{BUILT_IN, BuiltIn};
use crate::problem::{MaterialId, Problem, Symmetry};

/// The longest chain of materials that are each based on the next.
const DEEPEST_BASE: usize = 16;
/// Two names that have this share of their letters in common are one name, mistyped.
const MISTYPED: f64 = 0.8;

/// The materials that the block defines, and which of them and of the built-in ones are in use.
pub struct Materials<'a> {
    defined: Vec<(Field<'a>, Recipe<'a>)>,
    /// By folded name.
    used: Vec<(String, MaterialId)>,
}

impl<'a> Materials<'a> {
    pub fn read(block: &Table<'a>, problem: &mut Problem) -> Result<Self> {
        let fields = block.named("material")?;
        let mut defined = Vec::new();
        for &field in &fields {
            let recipe = recipe(field, &fields, problem.symmetry, 0)?;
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

    /// A file may keep materials in reserve. But an idle one is probably mistyped if a setting
    /// makes it, or if its name is nearly that of a built-in material in use.
    pub fn check_unused(&self) -> Result<()> {
        let used = || self.used.iter().map(|(name, _)| name.as_str());
        for (field, _) in &self.defined {
            let name = folded(field.key());
            let is_base = self.defined.iter().any(|(_, recipe)| recipe.bases.contains(&name));
            if is_base || used().any(|used| used == name) {
                continue;
            }
            let is_meant = |used: &&str| {
                strsim::normalized_damerau_levenshtein(used, &name) >= MISTYPED
                    && self.definition(used).is_none()
            };
            let idle =
                Error::new(format!("no region is made of `{}`", field.key())).at(field.key_span());
            if field.is_from_setting() {
                return Err(idle.suggest(&name, used()));
            }
            if let Some(meant) = used().find(is_meant) {
                field.context.warn(idle.suggest(&name, [meant]));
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

/// Reads one of `all` the definitions. `depth` counts those based on it that led here.
fn recipe<'a>(
    field: Field<'a>,
    all: &[Field<'a>],
    symmetry: Symmetry,
    depth: usize,
) -> Result<Recipe<'a>> {
    let table = field.table(&[&MAGNETIC[..], &NOT_MAGNETIC].concat())?;
    let Some(base) = Recipe::base_of(&table)? else {
        return Recipe::built_in(field.key()).unwrap_or_else(Recipe::inert).read(&table, symmetry);
    };
    if depth > DEEPEST_BASE {
        let name = field.key();
        return Err(base.error(format!(
            "the material `{name}` is based on itself, or on a chain of over {DEEPEST_BASE} others"
        )));
    }
    let name = base.text()?;
    let others = all.iter().copied().filter(|other| other.key() != field.key());
    let said = base.context.warnings.borrow().len();
    let mut start = match others.clone().find(|other| folded(other.key()) == folded(name)) {
        Some(definition) => recipe(definition, all, symmetry, depth + 1)?,
        None => Recipe::built_in(name).ok_or_else(|| unknown(name, base.span(), others))?,
    };
    // The base gives its warnings when it is read in its own right.
    base.context.warnings.borrow_mut().truncate(said);
    start.bases.push(folded(name));
    start.read(&table, symmetry)
}

fn unknown<'a>(name: &str, span: &Span, defined: impl Iterator<Item = Field<'a>>) -> Error {
    let known = defined.map(Field::key).chain(BUILT_IN.iter().map(|material| material.name));
    Error::new(format!("unknown material `{name:.60}`"))
        .at(span)
        .suggest(name, known)
        .hint(format!("or define it in a table `[material.{name:.60}]`"))
}
