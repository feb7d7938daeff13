//! `permea solve`.

use super::args::{MeshingArgs, PositionArgs, ProblemArgs};
use super::field::FieldArgs;
use super::{Outcome, console};
use crate::diagnostic::Result;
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
    /// Give each force by the contour integral and by the derivative of co-energy as well
    #[arg(long)]
    check_forces: bool,
    #[command(flatten)]
    field: FieldArgs,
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
    #[command(flatten)]
    meshing: MeshingArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<Outcome> {
        let mut problem = self.problem.load()?;
        problem.warnings.extend(problem.frequency_left_aside());
        let picture = self.field.prepare(&mut problem, None)?;

        let accuracy = self.meshing.accuracy(&problem);
        let placement = self.position.placement(&problem)?;
        let solution = physics::solve(
            &problem,
            StaticOptions { accuracy, placement, check_forces: self.check_forces },
        )?;

        console::warn(&solution.warnings);
        self.field.print(&solution, &statics::tables(&problem, &solution))?;
        let (field, title) = (&solution.field, self.problem.name());
        self.field.save(
            || statics::picture(&problem, field, &title, self.quantity, &picture),
            || statics::vtu(&problem, field),
        )?;
        // A fixed mesh is asked to meet a tolerance only if the same command line names one.
        let excused = accuracy.meshing != Meshing::Adaptive
            && self.problem.tolerance.is_none()
            && solution.settled;
        Ok(Outcome::done_if(solution.converged || excused))
    }
}
