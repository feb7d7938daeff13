//! Refining a mesh until every figure meets its tolerance.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::stretch::with_guide_lines;
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{Estimate, Order, Roughness, Space, plan_refinement};
use crate::mesh::{Domain, Mesh, Mesher, Sizing, Triangle, TriangleId, VertexId};
use crate::problem::{LengthUnit, Placement, Problem};

/// A figure below this share of the terms that cancel in it is held to the tolerance of that share.
pub const FLOOR: f64 = 0.03;
/// While the mesh is small, the tolerance is pursued down to this share all the same.
const DEEP_FLOOR: f64 = 1e-4;
/// In unknowns.
const SMALL_MESH: usize = 20_000;
const MOST_UNKNOWNS: usize = 600_000;
const MOST_ROUNDS: usize = 24;
/// Refinement aims at this share of the tolerance, so that one round usually suffices.
const AIM: f64 = 0.75;
/// The share of the tolerance that Newton's method may leave.
const NEWTON_SHARE: f64 = 0.1;
/// One round aims no lower than this share of the present error.
const MOST_REDUCTION: f64 = 0.02;
/// On a large mesh, a higher order is the cheaper way to cut the error to less than this share.
const REDUCTION_BY_ORDER: f64 = 0.2;
/// Below this tolerance the highest order is the cheapest from the start.
const TIGHT_TOLERANCE: f64 = 5e-5;
/// Newton's tolerance stays between these: the error estimates need a solved field, and rounding
/// sets a limit.
const LOOSEST_NEWTON_TOLERANCE: f64 = 3e-3;
const TIGHTEST_NEWTON_TOLERANCE: f64 = 1e-8;

/// How closely to solve, and by what means.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy {
    /// The relative error aimed at.
    pub tolerance: f64,
    /// Chosen to suit the tolerance, unless given.
    pub order: Option<Order>,
    pub meshing: Meshing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meshing {
    Adaptive,
    /// The sizes in the user's file, times `scale`.
    Fixed {
        scale: f64,
    },
}

impl Accuracy {
    pub fn adaptive(tolerance: f64) -> Self {
        Self { tolerance, order: None, meshing: Meshing::Adaptive }
    }
}

/// A figure's estimated error, and what it is to come down to.
pub struct Goal {
    /// As in "the force on `plunger`".
    pub name: String,
    pub estimate: Estimate,
    value: f64,
    /// The sizes that the error is measured against. Missing `required` fails the solve; `desired`
    /// is pursued while that is cheap.
    required: f64,
    desired: f64,
}

impl Goal {
    /// `gross` is what the figure would be if none of its terms cancelled.
    pub fn new(name: String, estimate: Estimate, value: f64, gross: f64) -> Self {
        let [required, desired] = [FLOOR, DEEP_FLOOR].map(|floor| value.abs().max(floor * gross));
        Self { name, estimate, value, required, desired }
    }

    /// For a figure that need not converge, such as the field at a point that may be a corner.
    pub fn optional(name: String, estimate: Estimate, size: f64) -> Self {
        Self { name, estimate, value: size, required: f64::INFINITY, desired: size.abs() }
    }

    /// Holds the figure to the ordinary floor alone, where the deep one is not worth its cost.
    pub fn without_ambition(self) -> Self {
        Self { desired: self.required, ..self }
    }

    /// Lets the solve stand if the figure meets the tolerance of `size`.
    pub fn lenient(self, size: f64) -> Self {
        Self { required: self.required.max(size), ..self }
    }

    /// Takes the error from the same figure at a higher order.
    pub fn measured_against(self, finer: Self) -> Self {
        let total = (self.value - finer.value).abs() + finer.estimate.total;
        Self { estimate: Estimate { total, ..finer.estimate }, ..self }
    }

    /// The error over the size that it is held to. One that is no number meets no tolerance.
    fn relative_error(&self, size: f64) -> f64 {
        if self.estimate.total.is_nan() {
            f64::INFINITY
        } else if self.estimate.total == 0.0 {
            0.0
        } else {
            self.estimate.total / size
        }
    }

    /// The part of the error that the triangles account for. The rest is left by Newton's method.
    fn mesh_error(&self) -> f64 {
        self.estimate.by_triangle.iter().sum()
    }
}

/// What came of weighing a solution's errors.
pub enum Verdict {
    Met,
    /// There is a new mesh, order or tolerance of Newton's method to solve with.
    Refined,
    /// The solution stands, for the reason given.
    Missed(Warning),
}

/// A mesh that is refined as the figures' errors ask.
pub struct Refiner {
    pub mesh: Arc<Mesh>,
    pub order: Order,
    pub warnings: Vec<Warning>,
    mesher: Mesher,
    accuracy: Accuracy,
    unit: LengthUnit,
    /// The worst relative error of each round since the last verdict that stood.
    history: Vec<f64>,
    /// The factor on Newton's tolerance.
    tightening: f64,
}

impl Refiner {
    pub fn new(
        problem: &Problem,
        placement: Option<Placement>,
        accuracy: Accuracy,
    ) -> Result<Self> {
        let problem = with_guide_lines(problem)?;
        let domain = Domain::new(&problem, placement)?;
        let (sizing, order) = match accuracy.meshing {
            Meshing::Fixed { scale } => (Sizing::Fixed { scale }, Order::QUADRATIC),
            Meshing::Adaptive if accuracy.tolerance < TIGHT_TOLERANCE => {
                (Sizing::Adaptive, Order::HIGHEST)
            }
            Meshing::Adaptive => (Sizing::Adaptive, Order::CUBIC),
        };
        let mesher = Mesher::new(&problem, &domain, sizing)?;
        Ok(Self {
            mesh: Arc::new(mesher.mesh()),
            order: accuracy.order.unwrap_or(order),
            warnings: domain.warnings,
            mesher,
            accuracy,
            unit: problem.unit,
            history: Vec::new(),
            tightening: 1.0,
        })
    }

    /// How small Newton's last step is to be. It tightens when what that leaves starts to matter.
    pub fn newton_tolerance(&self) -> f64 {
        let tolerance = self.accuracy.tolerance.min(LOOSEST_NEWTON_TOLERANCE);
        (tolerance * self.tightening).max(TIGHTEST_NEWTON_TOLERANCE)
    }

    /// Refines unless the goals, of a solution on `space`, are met or out of reach.
    pub fn judge(
        &mut self,
        space: &Space,
        roughness: &IndexVec<VertexId, Roughness>,
        goals: &[Goal],
    ) -> Result<Verdict> {
        let tolerance = self.accuracy.tolerance;
        let ambitious = space.unknowns() < SMALL_MESH && self.history.len() < MOST_ROUNDS / 3;
        let size = |goal: &Goal| if ambitious { goal.desired } else { goal.required };
        let greatest = |error: &dyn Fn(&Goal) -> f64| goals.iter().map(error).fold(0.0, f64::max);
        let worst = greatest(&|goal| goal.relative_error(size(goal)));
        let obstacle = self.obstacle(space, goals, worst);
        if worst <= tolerance || obstacle.is_some() {
            self.history.clear();
            let missed = obstacle.and_then(|obstacle| self.shortfall(roughness, goals, &obstacle));
            return Ok(missed.map_or(Verdict::Met, Verdict::Missed));
        }
        self.history.push(worst);

        // No mesh would mend what Newton's method has left.
        let unsolved = greatest(&|goal| (goal.estimate.total - goal.mesh_error()) / size(goal));
        self.tightening *= (NEWTON_SHARE / (unsolved / tolerance)).min(1.0);
        let on_mesh = greatest(&|goal| goal.mesh_error() / size(goal));
        if on_mesh <= (1.0 - 2.0 * NEWTON_SHARE) * tolerance {
            return Ok(Verdict::Refined);
        }

        let reduction = AIM * tolerance / on_mesh;
        let may_raise = self.accuracy.order.is_none() && self.order < Order::HIGHEST;
        if may_raise && reduction < REDUCTION_BY_ORDER && space.unknowns() > SMALL_MESH / 2 {
            self.order = Order::HIGHEST;
            return Ok(Verdict::Refined);
        }
        // The nearer the mesh is to its limit, the smaller the step.
        let fullness = space.unknowns() as f64 / MOST_UNKNOWNS as f64;
        let reduction = reduction.max(fullness.powi(2).clamp(MOST_REDUCTION, 0.5));
        let errors = self.triangle_errors(goals, size);
        let request = plan_refinement(&self.mesh, self.order, roughness, &errors, reduction);
        self.mesher.refine(&self.mesh, &request)?;
        self.mesh = Arc::new(self.mesher.mesh());
        Ok(Verdict::Refined)
    }

    /// Each triangle's greatest part in the relative error of a goal that is not safely met.
    fn triangle_errors(
        &self,
        goals: &[Goal],
        size: impl Fn(&Goal) -> f64,
    ) -> IndexVec<TriangleId, f64> {
        let aim = AIM * self.accuracy.tolerance;
        let mut errors: IndexVec<TriangleId, f64> = index_vec![0.0; self.mesh.triangles.len()];
        for goal in goals.iter().filter(|goal| goal.relative_error(size(goal)) > aim) {
            // A figure may be zero where its error is not.
            let size = size(goal).max(1e-6 * goal.estimate.total);
            for (error, own) in errors.iter_mut().zip(&goal.estimate.by_triangle) {
                *error = error.max(own / size);
            }
        }
        errors
    }

    /// Why there is no refining further, if so.
    fn obstacle(&self, space: &Space, goals: &[Goal], worst: f64) -> Option<String> {
        // After the first few rounds, four of them have to gain a fifth.
        let rounds = self.history.len();
        let stalled = rounds >= 6 && worst > 0.8 * self.history[rounds - 4];
        if goals.iter().any(|goal| goal.estimate.total.is_nan()) {
            Some("double precision does not suffice".into())
        } else if self.accuracy.meshing != Meshing::Adaptive {
            Some("the mesh is fixed".into())
        } else if space.unknowns() > MOST_UNKNOWNS {
            Some(format!("the mesh has reached {} unknowns", space.unknowns()))
        } else if stalled || rounds >= MOST_ROUNDS {
            Some("finer meshes no longer help".into())
        } else {
            None
        }
    }

    /// The warning for the goal that misses by most, if one misses what is required.
    fn shortfall(
        &self,
        roughness: &IndexVec<VertexId, Roughness>,
        goals: &[Goal],
        obstacle: &str,
    ) -> Option<Warning> {
        let tolerance = self.accuracy.tolerance;
        let errors = goals.iter().map(|goal| (goal, goal.relative_error(goal.required)));
        let (goal, error) =
            errors.filter(|&(_, error)| error > tolerance).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let mut warning = Error::new(format!(
            "{} has an estimated error of {error:.1e}, over the tolerance of {tolerance:e}: {obstacle}",
            goal.name
        ));
        let triangles = goal.estimate.by_triangle.iter_enumerated();
        if let Some((worst, _)) = triangles.max_by(|a, b| a.1.total_cmp(b.1)) {
            warning = warning.hint(self.advice(roughness, worst));
        }
        Some(warning.into())
    }

    /// What to say of the triangle with the greatest error.
    fn advice(&self, roughness: &IndexVec<VertexId, Roughness>, triangle: TriangleId) -> String {
        let Triangle { vertices, exterior, .. } = self.mesh.triangles[triangle];
        if exterior {
            // Its vertices are those of the image, and would point into the device.
            return "the error is greatest in the open space around the drawing".into();
        }
        let vertex =
            vertices.into_iter().max_by_key(|&vertex| roughness[vertex]).unwrap_or(vertices[0]);
        let place = self.unit.point(self.mesh.vertices[vertex]);
        match roughness[vertex] {
            Roughness::Pinch => format!(
                "parts touch in a single point at {place}: \
                 draw the gap or the contact that they really have"
            ),
            Roughness::Exposed => format!(
                "parts touch with no gap at {place}: \
                 add a `[layer]` of the real roughness or plating along the contact"
            ),
            Roughness::Smooth | Roughness::Corner => format!("the error is greatest near {place}"),
        }
    }
}
