//! `permea solve`.

use std::path::PathBuf;

use super::args::{MeshingArgs, PositionArgs, ProblemArgs, point};
use super::picture::FieldPictureArgs;
use super::{Outcome, console, outputs};
use crate::diagnostic::Result;
use crate::geometry::Vec2;
use crate::output::file;
use crate::output::statics::{self, Shown};
use crate::physics::{self, Meshing, StaticOptions};

/// Solve one static field, and give forces and inductances with their errors
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  permea solve solenoid.geo --set gap=5 --probe 0,22 --plot field.png"
)]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    position: PositionArgs,
    /// Give B and H at a point, in the file's unit
    #[arg(long = "probe", value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    probes: Vec<Vec2>,
    /// Give each force by the contour integral and by the derivative of co-energy as well
    #[arg(long)]
    check_forces: bool,
    /// Save the field for ParaView
    #[arg(long, value_name = "F")]
    vtu: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    meshing: MeshingArgs,
    #[command(flatten)]
    picture: FieldPictureArgs,
    /// What the picture's colours show
    #[arg(
        long,
        value_enum,
        default_value = "b",
        ignore_case = true,
        requires = "plot",
        help_heading = "Picture"
    )]
    quantity: Shown,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        let mut problem = self.problem.load()?;
        let unit = problem.unit;
        problem.gauges.probes.extend(self.probes.iter().map(|&probe| probe * unit.metres));
        problem.set_frequency_aside();
        let picture = self.picture.options(unit)?;
        outputs::check(&problem.files, self.vtu.iter().chain(&self.picture.framing.plot))?;

        let accuracy = self.meshing.accuracy(&problem);
        let placement = self.position.placement(&problem)?;
        let solution = physics::solve(
            &problem,
            StaticOptions { accuracy, placement, check_forces: self.check_forces },
        )?;

        console::warn(&solution.warnings);
        if self.json {
            console::print_json(&solution)?;
        } else {
            console::print_tables(
                statics::tables(&problem, &solution).iter().map(|(_, table)| table),
            )?;
        }
        if let Some(path) = &self.picture.framing.plot {
            statics::picture(
                &problem,
                &solution.field,
                &self.problem.name(),
                self.quantity,
                &picture,
            )?
            .save(path)?;
        }
        if let Some(path) = &self.vtu {
            file::write(path, statics::vtu(&problem, &solution.field))?;
        }
        // A fixed mesh is asked to meet a tolerance only if the same command line names one.
        let excused = accuracy.meshing != Meshing::Adaptive
            && self.problem.tolerance.is_none()
            && solution.settled;
        Ok(Outcome::done_if(solution.converged || excused))
    }
}
