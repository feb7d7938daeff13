//! Options that several commands share.

use std::path::PathBuf;

use crate::diagnostic::{Error, Result};
use crate::fem::Order;
use crate::geometry::Vec2;
use crate::input::{self, Setting};
use crate::physics::{Accuracy, Meshing};
use crate::problem::{Placement, Problem};

#[derive(clap::Args, Clone)]
pub struct ProblemArgs {
    /// A .geo script with a problem block, a .toml file, or a FEMM .fem file
    pub file: PathBuf,
    /// Set a script variable (gap=5) or a key of the problem block (coil.main.current=2)
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting)]
    pub settings: Vec<Setting>,
    /// The relative error aimed at [default: the file's, or 1e-3]
    #[arg(long, value_name = "T", value_parser = finite, allow_hyphen_values = true)]
    pub tolerance: Option<f64>,
}

impl ProblemArgs {
    pub fn load(&self) -> Result<Problem> {
        self.load_with(&[])
    }

    /// With further settings, which come last and so prevail.
    pub fn load_with(&self, more: &[Setting]) -> Result<Problem> {
        let mut problem = input::load(&self.file, &[&self.settings, more].concat())?;
        if let Some(tolerance) = self.tolerance {
            problem.set_tolerance(tolerance)?;
        }
        Ok(problem)
    }

    /// The file's name without its folder and extension, for titles.
    pub fn name(&self) -> String {
        self.file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }
}

#[derive(clap::Args, Clone, Default)]
pub struct PositionArgs {
    /// Move the body by X along its direction, in the file's unit; or by X degrees, if it rotates
    #[arg(long, value_name = "X", value_parser = finite, allow_hyphen_values = true)]
    pub position: Option<f64>,
    /// The body to move [default: the map's, or the only one that can move]
    #[arg(long, value_name = "NAME", requires = "position")]
    pub body: Option<String>,
}

impl PositionArgs {
    pub fn placement(&self, problem: &Problem) -> Result<Option<Placement>> {
        self.position.map(|position| problem.placement(self.body.as_deref(), position)).transpose()
    }
}

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Mesh")]
pub struct MeshingArgs {
    /// The elements' order, from 1 to 4 [default: chosen; 2 on a fixed mesh]
    #[arg(long, value_name = "P", value_parser = order)]
    pub order: Option<Order>,
    /// Keep to one mesh, of the sizes that the file gives. Order 1 always does
    #[arg(long)]
    pub no_adapt: bool,
    /// Multiply the sizes of that fixed mesh by S
    #[arg(long, value_name = "S", value_parser = positive, requires = "no_adapt")]
    pub mesh_scale: Option<f64>,
}

impl MeshingArgs {
    pub fn accuracy(&self, problem: &Problem) -> Accuracy {
        let meshing = if self.no_adapt || self.order == Some(Order::LINEAR) {
            Meshing::Fixed { scale: self.mesh_scale.unwrap_or(1.0) }
        } else {
            Meshing::Adaptive
        };
        Accuracy { tolerance: problem.tolerance, order: self.order, meshing }
    }
}

pub fn setting(text: &str) -> Result<Setting, String> {
    text.parse().map_err(|error: Error| error.message().into())
}

pub fn finite(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| "expected a number".into())
}

pub fn positive(text: &str) -> Result<f64, String> {
    finite(text)
        .ok()
        .filter(|&number| number > 0.0)
        .ok_or_else(|| "expected a number above zero".into())
}

/// `N` numbers with commas between them.
pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|part| finite(part).ok()).collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or_else(|| format!("expected {N} numbers with commas between them"))
}

pub fn point(text: &str) -> Result<Vec2, String> {
    numbers(text).map(Vec2::from_array)
}

fn order(text: &str) -> Result<Order, String> {
    text.parse()
        .ok()
        .and_then(Order::new)
        .ok_or_else(|| format!("expected a whole number from 1 to {}", Order::HIGHEST.degree()))
}
