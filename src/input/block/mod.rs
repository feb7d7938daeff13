//! The problem block: the physics of a drawing, in TOML. One file reads each topic.

mod boundary;
mod doubts;
mod field;
mod gauges;
mod keys;
mod map;
mod materials;
mod names;
mod opening;
mod parts;
mod recipe;
mod regions;
mod rows;
mod scalar;
mod setting;
mod table;
#[cfg(test)]
mod tests;
mod transient;
mod tree;

use std::cell::RefCell;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use opening::point_at_near_miss;
pub use regions::inert as inert_regions;
pub use setting::Setting;

use super::geo::Variables;
use super::text::Files;
use crate::diagnostic::{Error, Result, Source, Span};
use crate::geometry::Drawing;
use crate::problem::{CoilId, LengthUnit, Problem, Symmetry, TOLERANCES};
use field::{Context, Field};
use keys::{SCALAR_KEYS, TABLE_KEYS};
use regions::RegionNames;
use table::Table;
use tree::{Node, Value};

/// A block that has been parsed, but not yet checked.
pub struct Block<'a> {
    root: Node,
    files: Files<'a>,
    /// The file that it is in.
    path: &'a Path,
}

impl<'a> Block<'a> {
    pub fn empty(files: Files<'a>, path: &'a Path) -> Self {
        Self { root: Node::empty(), files, path }
    }

    pub fn parse(
        files: Files<'a>,
        path: &'a Path,
        source: &Arc<Source>,
        range: Range<usize>,
    ) -> Result<Self> {
        Ok(Self { root: Node::parse(source, range)?, files, path })
    }

    pub fn set(&mut self, setting: &Setting) -> Result<()> {
        setting.apply(&mut self.root)
    }

    /// Whether a key at the top is given as a plain number, which no variable can change.
    pub fn fixes(&self, key: &str) -> bool {
        let is_it = |node: &Node| node.key.eq_ignore_ascii_case(key);
        matches!(&self.root.value, Value::Table(nodes)
            if nodes.iter().any(|node| is_it(node) && matches!(node.value, Value::Number(_))))
    }

    /// The file that `geometry` names, in the block or in a setting, and the place that does.
    pub fn geometry(&mut self, settings: &[Setting]) -> Result<Option<(PathBuf, Span)>> {
        for setting in settings.iter().filter(|s| s.name().eq_ignore_ascii_case("geometry")) {
            self.set(setting)?;
        }
        self.read(&Variables::default(), LengthUnit::METRE, |block| {
            block.optional("geometry", |field| Ok((field.path()?, field.span().clone())))
        })
    }

    /// Hz, if the block states a frequency. Zero makes the field static.
    pub fn frequency(&self, variables: &Variables) -> Result<Option<f64>> {
        self.read(variables, LengthUnit::METRE, |block| {
            block.optional("frequency", Field::non_negative)
        })
    }

    /// The problem of a drawing that is in the block's unit.
    pub fn build(&self, mut drawing: Drawing, variables: &Variables) -> Result<Problem> {
        let unit = self.read(variables, LengthUnit::METRE, |block| {
            let hint = "say what the drawing's numbers are: `unit = \"mm\"`";
            unit(block.require("unit").map_err(|error| error.hint(hint))?)
        })?;
        drawing.scale(unit.metres);
        self.read(variables, unit, |block| {
            let mut problem = Problem::new(symmetry(block)?, unit, drawing);
            let regions = regions::read(block, &mut problem)?;
            if let Some(field) = block.get("boundary") {
                boundary::read(field, &mut problem)?;
            }
            let mut problem = complete(block, &regions, problem)?;
            let depth = block.get("depth").map(|field| field.span().clone()).unwrap_or_default();
            problem.warnings.extend(doubts::doubts(&problem, &depth));
            Ok(problem)
        })
    }

    /// Adds to a problem that a FEMM file has defined.
    pub fn amend(&self, mut problem: Problem, variables: &Variables) -> Result<Problem> {
        self.read(variables, problem.unit, |block| {
            let own = Kind::of(problem.symmetry);
            let conflicts = [
                ("unit", block.optional("unit", unit)?.is_some_and(|unit| unit != problem.unit)),
                ("symmetry", block.optional("symmetry", kind)?.is_some_and(|kind| kind != own)),
                ("regions", block.get("regions").is_some()),
                ("boundary", block.get("boundary").is_some()),
            ];
            if let Some((key, _)) = conflicts.into_iter().find(|&(_, conflict)| conflict) {
                let message = format!("the FEMM file sets `{key}`, which cannot be changed here");
                return Err(Error::new(message).at(block.require(key)?.key_span()));
            }
            if let Some(field) = block.get("depth") {
                problem.symmetry = with_depth(own, field)?;
            }
            materials::amend(block, &mut problem)?;
            complete(block, &regions::existing(&problem), problem)
        })
    }

    fn read<T>(
        &self,
        variables: &Variables,
        unit: LengthUnit,
        read: impl FnOnce(&Table) -> Result<T>,
    ) -> Result<T> {
        let context = Context {
            evaluate: &|expression| variables.evaluate(expression),
            unit,
            files: self.files,
            folder: self.path.parent().unwrap_or(Path::new("")),
            warnings: RefCell::default(),
        };
        read(&Field::new(&self.root, &context).table(&[&SCALAR_KEYS[..], &TABLE_KEYS].concat())?)
    }
}

/// Reads the topics that apply to any problem, once it has its regions.
fn complete(block: &Table, regions: &RegionNames, mut problem: Problem) -> Result<Problem> {
    block.update("tolerance", tolerance, &mut problem.tolerance)?;
    let frequency = |field: Field| Ok(Some(field.non_negative()?).filter(|&hertz| hertz > 0.0));
    block.update("frequency", frequency, &mut problem.frequency)?;
    let unfed = parts::read_coils(block, regions, &mut problem)?;
    parts::read_bodies(block, regions, &mut problem)?;
    block.optional("shorted", |field| parts::read_shorted(field, regions, &mut problem))?;
    boundary::read_layers(block, &mut problem)?;
    problem.gauges = gauges::read(block, &problem)?;
    problem.map = block.optional("map", |field| map::read(field, &problem))?;
    problem.transient = block.optional("transient", |field| transient::read(field, &problem))?;
    problem.heat = block.optional("heat", |field| scalar::read_heat(field, regions, &problem))?;
    let electrodes = |key| {
        let read = |field| scalar::read_electrodes(field, regions, &problem);
        block.optional(key, read).map(Option::unwrap_or_default)
    };
    (problem.conduction, problem.electrostatics) =
        (electrodes("conduction")?, electrodes("electrostatics")?);

    check_driven(&unfed, &problem)?;
    problem.warnings.append(&mut block.field.context.warnings.borrow_mut());
    Ok(problem)
}

/// A coil with no current or voltage of its own must be driven by a map, a transient or the heat.
fn check_driven(unfed: &[CoilId], problem: &Problem) -> Result<()> {
    let driven = [
        problem.map.as_ref().map(|map| map.coil),
        problem.transient.as_ref().map(|run| run.coil),
        problem.heat.as_ref().and_then(|heat| Some(heat.supply?.0)),
    ];
    if let Some(&idle) = unfed.iter().find(|&&coil| !driven.contains(&Some(coil))) {
        let coil = &problem.coils[idle];
        return Err(Error::new(format!("the coil `{}` needs `current`", coil.name))
            .at(&coil.span)
            .hint("for a coil that only picks up flux, write `current = 0`"));
    }
    Ok(())
}

fn tolerance(field: Field) -> Result<f64> {
    let what = format!("a relative error from {:e} to {}", TOLERANCES.start(), TOLERANCES.end());
    field.number_that(&what, |tolerance| TOLERANCES.contains(&tolerance))
}

fn unit(field: Field) -> Result<LengthUnit> {
    let spelt =
        field.text().ok().and_then(|text| LengthUnit::named(&text.replace(['µ', 'μ'], "u")));
    spelt.map_or_else(|| field.choice(&LengthUnit::ALL.map(|unit| (unit.symbol, unit))), Ok)
}

/// A symmetry whose depth is not yet known.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Planar,
    Axisymmetric,
}

impl Kind {
    fn of(symmetry: Symmetry) -> Self {
        match symmetry {
            Symmetry::Planar { .. } => Self::Planar,
            Symmetry::Axisymmetric => Self::Axisymmetric,
        }
    }
}

fn kind(field: Field) -> Result<Kind> {
    field.choice(&[("planar", Kind::Planar), ("axisymmetric", Kind::Axisymmetric)])
}

fn symmetry(block: &Table) -> Result<Symmetry> {
    let hint = "write `symmetry = \"axisymmetric\"`, or `symmetry = \"planar\"` and a `depth`";
    let field = block.require("symmetry").map_err(|error| error.hint(hint))?;
    match (kind(field)?, block.get("depth")) {
        (kind, Some(depth)) => with_depth(kind, depth),
        (Kind::Axisymmetric, None) => Ok(Symmetry::Axisymmetric),
        (Kind::Planar, None) => Err(field
            .error("a planar problem needs `depth`")
            .hint("it is the length of the device into the page, in `unit`")),
    }
}

fn with_depth(kind: Kind, depth: Field) -> Result<Symmetry> {
    if kind == Kind::Planar {
        return Ok(Symmetry::Planar { depth: depth.positive_length()? });
    }
    depth.ignore("in an axisymmetric problem");
    Ok(Symmetry::Axisymmetric)
}
