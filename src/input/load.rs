//! From a file of any format, and the settings, to a checked problem.

use std::path::Path;
use std::sync::{Arc, mpsc};

use indexmap::IndexSet;

use super::block::{self, Block, Setting};
use super::geo::{self, Script};
use super::text::{Files, extension};
use super::{fem, msh};
use crate::diagnostic::{Error, Result, Source, Span, Warning};
use crate::geometry::Drawing;
use crate::problem::{Boundary, Condition, Extent, LengthUnit, Problem, Symmetry};

/// What a file holds.
#[derive(Clone, Debug)]
pub enum Loaded {
    Problem(Problem),
    /// A geometry with no physics, as a planar problem of unit 1 that fills only what is drawn.
    Drawing(Problem),
}

/// Reads a `.geo` script with a problem block, a `.toml` file or a FEMM `.fem` file.
pub fn load(path: &Path, settings: &[Setting]) -> Result<Problem> {
    load_drawing(path, settings)?.into_problem(Files::Disk, path)
}

/// As [`load`], from files that need not be on a disk.
pub fn load_from(files: Files, path: &Path, settings: &[Setting]) -> Result<Problem> {
    read(files, path, settings)?.into_problem(files, path)
}

/// As [`load`], but a `.geo` or `.msh` file needs no problem block.
pub fn load_drawing(path: &Path, settings: &[Setting]) -> Result<Loaded> {
    let (watcher, opened) = mpsc::channel();
    let mut loaded = read(Files::Watched(&watcher), path, settings)?;
    let (Loaded::Problem(problem) | Loaded::Drawing(problem)) = &mut loaded;
    problem.files = opened.try_iter().collect::<IndexSet<_>>().into_iter().collect();
    Ok(loaded)
}

impl Loaded {
    fn into_problem(self, files: Files, path: &Path) -> Result<Problem> {
        if let Self::Problem(problem) = self {
            return Ok(problem);
        }
        let mut error = Error::new(format!("`{}` has no problem block", path.display()));
        if Format::of(path) == Format::Geo {
            error = block::point_at_near_miss(error, &files.text(path)?);
            if error.line().is_some() {
                return Err(error);
            }
            error = error.hint("give its physics in the script, between `/* problem` and `*/`");
        }
        let name = path.file_name().unwrap_or_default().display();
        Err(error
            .hint(format!("a `.toml` file can give the physics, with `geometry = \"{name}\"`")))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Geo,
    Toml,
    Msh,
    Fem,
}

impl Format {
    fn of(path: &Path) -> Self {
        match extension(path).as_str() {
            "toml" => Self::Toml,
            "msh" => Self::Msh,
            "fem" => Self::Fem,
            _ => Self::Geo,
        }
    }
}

/// Refuses the files of other programs, which would otherwise be taken for faulty scripts.
fn check_not_foreign(path: &Path) -> Result<()> {
    let redraw = |table| {
        format!("of FEMM's files only `.fem` is read: draw it in a `.geo` script, with `[{table}]`")
    };
    let (kind, hint) = match extension(path).as_str() {
        "ans" => ("a FEMM solution", "pass the `.fem` file that it was solved from".into()),
        "fee" => ("a FEMM electrostatics file", redraw("electrostatics")),
        "feh" | "anh" => ("a FEMM heat flow file", redraw("heat")),
        "fec" | "anc" => ("a FEMM current flow file", redraw("conduction")),
        "dxf" | "dwg" => (
            "a CAD drawing",
            "import it into FEMM as DXF and pass the `.fem` file, or draw it in a `.geo` script"
                .into(),
        ),
        "step" | "stp" | "iges" | "igs" | "brep" | "stl" => (
            "a CAD model",
            "mesh its section in the xy plane with Gmsh (`gmsh -2`) and pass the `.msh` file"
                .into(),
        ),
        _ => return Ok(()),
    };
    Err(Error::new(format!("`{}` is {kind}, which cannot be read", path.display())).hint(hint))
}

/// A file that holds a geometry.
enum Geometry {
    Geo(Arc<Source>),
    Msh(Vec<u8>),
    Fem(Arc<Source>),
}

impl Geometry {
    fn open(files: Files, path: &Path) -> Result<Self> {
        check_not_foreign(path)?;
        match Format::of(path) {
            Format::Geo => files.text(path).map(Self::Geo),
            Format::Msh => files.bytes(path).map(Self::Msh),
            Format::Fem => files.text(path).map(Self::Fem),
            Format::Toml => Err(Error::new("expected a `.geo`, `.msh` or `.fem` file")),
        }
    }
}

fn read(files: Files, path: &Path, settings: &[Setting]) -> Result<Loaded> {
    if Format::of(path) == Format::Toml {
        let source = files.text(path)?;
        let mut block = Block::parse(files, path, &source, 0..source.text.len())?;
        let (path, span) = block.geometry(settings)?.ok_or_else(|| {
            Error::new("the problem needs `geometry`")
                .at(&Span::new(&source, 0..0))
                .hint("name the drawing on the first line: `geometry = \"device.geo\"`")
        })?;
        let geometry = Geometry::open(files, &path).map_err(|error| error.at(&span))?;
        return assemble(files, &path, &geometry, Some(block), settings);
    }

    let geometry = Geometry::open(files, path)?;
    let mut block = match &geometry {
        Geometry::Geo(source) => {
            let range = geo::problem_block(source)?;
            range.map(|range| Block::parse(files, path, source, range)).transpose()?
        }
        Geometry::Msh(_) => None,
        Geometry::Fem(_) => Some(Block::empty(files, path)),
    };
    if let Some(block) = &mut block
        && let Some((_, span)) = block.geometry(settings)?
    {
        return Err(Error::new("only a `.toml` file can name its `geometry`").at(&span));
    }
    assemble(files, path, &geometry, block, settings)
}

/// Puts the geometry at `path` together with its physics, if it has any.
fn assemble(
    files: Files,
    path: &Path,
    geometry: &Geometry,
    mut block: Option<Block>,
    settings: &[Setting],
) -> Result<Loaded> {
    // The other formats have no script, but a block's expressions may still use settings.
    let source = match geometry {
        Geometry::Geo(source) => Arc::clone(source),
        Geometry::Msh(_) | Geometry::Fem(_) => Source::new("", ""),
    };
    let (script, keys) = run_script(files, path, &source, block.as_ref(), settings)?;
    for setting in keys {
        let Some(block) = &mut block else {
            let message = format!("cannot set `{}`: there is no problem block", setting.name());
            return Err(block::point_at_near_miss(Error::new(message), &source).at(&setting.span()));
        };
        block.set(setting)?;
    }
    let drawing = match geometry {
        Geometry::Msh(bytes) => msh::read(&path.display().to_string(), bytes)?,
        Geometry::Geo(_) | Geometry::Fem(_) => script.drawing,
    };
    let mut problem = match (&block, geometry) {
        (Some(block), Geometry::Fem(source)) => {
            // FEMM's materials mean other things in static and in alternating fields.
            let stated = fem::read(source, block.frequency(&script.variables)?)?;
            block.amend(stated, &script.variables)?
        }
        (Some(block), _) => block
            .build(drawing, &script.variables)
            .map_err(|error| with_causes(error, &script.warnings))?,
        (None, _) => bare(drawing),
    };
    script.variables.check_settings()?;
    problem.warnings.splice(0..0, script.warnings);
    Ok(if block.is_some() { Loaded::Problem(problem) } else { Loaded::Drawing(problem) })
}

/// Adds the script's warnings to an error in its block, which they may explain: a physical group
/// that was left out, say. If some of them quote a name that the error does, those are enough.
fn with_causes(error: Error, warnings: &[Warning]) -> Error {
    const MOST_SHOWN: usize = 3;
    let mut causes: Vec<String> = warnings.iter().map(Warning::to_string).collect();
    if let Some(name) = error.message().split('`').nth(1) {
        let quoted = format!("`{}`", name.to_lowercase());
        let quotes_it = |cause: &String| cause.to_lowercase().contains(&quoted);
        if causes.iter().any(quotes_it) {
            causes.retain(quotes_it);
        }
    }
    let shown = causes.iter().take(MOST_SHOWN);
    shown.fold(error, |error, cause| error.hint(format!("the script gave a warning: {cause}")))
}

/// Runs a script with the settings that are its variables, and returns those that are keys.
fn run_script<'a>(
    files: Files,
    path: &Path,
    source: &Arc<Source>,
    block: Option<&Block>,
    settings: &'a [Setting],
) -> Result<(Script, Vec<&'a Setting>)> {
    let run = |variables: &[&Setting]| {
        let values: Result<Vec<_>> = variables.iter().map(|s| s.as_variable()).collect();
        geo::run(source, path, &values?, &|included| files.text(included))
    };
    let (keys, variables): (Vec<_>, Vec<_>) = settings.iter().partition(|s| s.names_a_key());
    let mut script = run(&variables)?;

    // Only now is it known whether the script has a variable with a key's name, such as `depth`.
    let is_variable = |name: &str| !name.contains('.') && script.variables.evaluate(name).is_ok();
    let (shadowed, keys): (Vec<_>, Vec<_>) = keys.into_iter().partition(|s| is_variable(s.name()));
    if !shadowed.is_empty() {
        script = run(&[&variables[..], &shadowed].concat())?;
    }
    for name in shadowed.iter().map(|setting| setting.name()) {
        if block.is_some_and(|block| block.fixes(name)) {
            let message = format!("the setting changes the variable `{name}`, but not the key");
            let hint = format!("to tie them, write `{name} = \"{name}\"` in the problem block");
            script.warnings.push(Error::new(message).hint(hint).into());
        }
    }
    Ok((script, keys))
}

/// The problem of a [`Loaded::Drawing`].
fn bare(drawing: Drawing) -> Problem {
    let mut problem = Problem::new(Symmetry::Planar { depth: 1.0 }, LengthUnit::METRE, drawing);
    block::inert_regions(&mut problem);
    let default = problem.boundaries.push(Boundary {
        name: "default".into(),
        curves: Vec::new(),
        condition: Condition::FluxParallel,
        span: Span::default(),
    });
    problem.extent =
        Extent::Drawn { default: Some(default), holes_are_outside: true, span: Span::default() };
    problem
}
