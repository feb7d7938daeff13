//! `permea mesh`.

use std::path::PathBuf;

use super::args::{PositionArgs, positive, setting};
use super::picture::FramingArgs;
use super::{Outcome, console, outputs};
use crate::diagnostic::{Result, Warning};
use crate::input::{self, Loaded, Setting};
use crate::mesh::{Domain, Mesh, Mesher, Sizing};
use crate::output::geometry::Summary;
use crate::output::{file, msh, picture};
use crate::problem::Problem;

/// Read and mesh the geometry alone; the file needs no problem block
#[derive(clap::Args)]
#[command(after_help = "Example:\n  permea mesh solenoid.geo --plot regions.png -o solenoid.msh")]
pub struct Args {
    /// A .geo script, a .msh mesh, a .toml file or a FEMM .fem file
    file: PathBuf,
    /// Set a script variable (gap=5) or a key of the problem block
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting)]
    settings: Vec<Setting>,
    #[command(flatten)]
    position: PositionArgs,
    /// Save the mesh as .msh, in Gmsh's format 4.1
    #[arg(short, long, value_name = "F", value_parser = outputs::ending_in(&["msh"]))]
    output: Option<PathBuf>,
    /// Use the sizes that the file gives, and not the coarse mesh that a solve starts from
    #[arg(long)]
    no_adapt: bool,
    /// Multiply those sizes by S
    #[arg(long, value_name = "S", value_parser = positive, requires = "no_adapt")]
    mesh_scale: Option<f64>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    picture: FramingArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        let (Loaded::Problem(problem) | Loaded::Drawing(problem)) =
            input::load_drawing(&self.file, &self.settings)?;
        let framing = self.picture.framing(problem.unit)?;
        outputs::check(&problem.files, self.output.iter().chain(&self.picture.plot))?;

        let meshed = self.mesh(&problem);
        if let (Err(error), Some(path)) = (&meshed, &self.picture.plot)
            && error.location().is_some()
        {
            picture::drawing(&problem.drawing, problem.unit, error, &framing)?.save(path)?;
            console::note(&format!("the place of the error is marked in {}", path.display()));
        }
        let (mesh, warnings) = meshed?;
        let summary = Summary::new(&problem, &mesh, [problem.warnings.clone(), warnings].concat())?;

        console::warn(&summary.warnings);
        if self.json {
            console::print_json(&summary)?;
        } else {
            console::print_tables(&summary.tables(problem.unit))?;
        }
        if let Some(path) = &self.picture.plot {
            let title = self.file.file_stem().unwrap_or_default().to_string_lossy();
            picture::mesh(&problem, &mesh, &title, &framing)?.save(path)?;
        }
        if let Some(path) = &self.output {
            file::write(path, msh::msh(&problem, &mesh))?;
        }
        Ok(Outcome::Done)
    }

    fn mesh(&self, problem: &Problem) -> Result<(Mesh, Vec<Warning>)> {
        let domain = Domain::new(problem, self.position.placement(problem)?)?;
        let sizing = if self.no_adapt {
            Sizing::Fixed { scale: self.mesh_scale.unwrap_or(1.0) }
        } else {
            Sizing::Adaptive
        };
        let mesh = Mesher::new(problem, &domain, sizing)?.mesh();
        let flaw =
            mesh.check().err().map(|flaw| Warning::new(format!("the mesh is unsound: {flaw}")));
        Ok((mesh, domain.warnings.into_iter().chain(flaw).collect()))
    }
}
