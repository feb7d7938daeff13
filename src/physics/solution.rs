//! Figures that several kinds of field share.

use serde::Serialize;

use crate::fem::Space;

/// The force and the torque on a body. Vectors are `[x, y]`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BodyFigures {
    /// By the weighted Maxwell stress, N. A body of revolution has no radial force.
    pub force: [f64; 2],
    /// The length of the error of `force`, N.
    pub force_error: f64,
    /// Anticlockwise about the body's pivot, N m. It is zero for a body of revolution.
    pub torque: f64,
    /// The error of `torque`, N m.
    pub torque_error: f64,
    /// The force by two other methods, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checks: Option<ForceChecks>,
}

/// A force by other methods than the weighted stress.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ForceChecks {
    /// The Maxwell stress along one contour in the air around the body, N.
    pub contour: [f64; 2],
    /// The change of co-energy as the body is moved a little each way, N. It needs plain air all
    /// around the body, and any magnet in the body to be magnetised in one direction.
    pub coenergy: Option<[f64; 2]>,
}

/// The size of a discretisation.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MeshFigures {
    /// Triangles, those of open space included.
    pub elements: usize,
    /// The size of the system of equations.
    pub unknowns: usize,
    /// The polynomial degree of the elements.
    pub order: usize,
    /// The most steps that Newton's method took on any mesh.
    pub newton_steps: usize,
}

impl MeshFigures {
    pub(crate) fn of(space: &Space, newton_steps: usize) -> Self {
        let (elements, order) = (space.mesh.triangles.len(), space.order.degree());
        Self { elements, unknowns: space.unknowns(), order, newton_steps }
    }
}
