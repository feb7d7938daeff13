//! A solved scalar field, and its value at probes.

use serde::Serialize;

use super::medium::ScalarMedium;
use super::model::{Model, earth};
use crate::diagnostic::{Result, Warning};
use crate::fem::{Defect, Field, Sample};
use crate::geometry::Vec2;
use crate::mesh::{Locator, Mesh, TriangleId};
use crate::physics::adapt::Goal;
use crate::problem::Problem;

/// A temperature or an electric potential, on the part of the mesh that it lives in.
#[derive(Clone)]
pub struct ScalarField {
    pub(super) potential: Field,
    pub(super) medium: ScalarMedium,
    /// The value that `potential` counts from.
    pub(super) datum: f64,
}

/// The field at a point. Its figures are `None` where there is no such field.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ScalarProbe {
    /// m.
    pub point: [f64; 2],
    /// The temperature in degrees Celsius, or the potential in V.
    pub value: Option<f64>,
    /// The error of `value`.
    pub value_error: Option<f64>,
    /// Minus the gradient: K/m, or E in V/m.
    pub field: Option<[f64; 2]>,
    /// The length of the error of `field`.
    pub field_error: Option<f64>,
    /// The heat flux in W/m^2, J in A/m^2, or D in C/m^2.
    pub flux_density: Option<[f64; 2]>,
}

impl std::fmt::Debug for ScalarField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ScalarField").finish_non_exhaustive()
    }
}

impl ScalarField {
    pub fn mesh(&self) -> &Mesh {
        &self.medium.mesh
    }

    pub fn value(&self, triangle: TriangleId, local: Vec2) -> f64 {
        self.datum + self.potential.at(triangle, local).1.value
    }

    /// Minus the gradient, in the real device.
    pub fn strength(&self, triangle: TriangleId, local: Vec2) -> Vec2 {
        let (point, sample) = self.potential.at(triangle, local);
        let gradient = sample.vector + sample.value * self.decay(triangle, point);
        -(self.medium.distortion(triangle, point).gradient * gradient)
    }

    /// The gradient of the logarithm of Kelvin's factor, which a sample's vector lacks.
    fn decay(&self, triangle: TriangleId, point: Vec2) -> Vec2 {
        let exterior = earth(self.potential.space.formulation.symmetry, self.mesh());
        let inward = exterior
            .filter(|_| self.mesh().triangles[triangle].exterior)
            .map(|exterior| exterior.centre - point);
        inward.map_or(Vec2::ZERO, |inward| inward / inward.length_squared())
    }

    pub fn flux_density(&self, triangle: TriangleId, local: Vec2) -> Vec2 {
        self.strength(triangle, local) * self.medium.conductivity(triangle)
    }

    /// The problem's probes. Their values are held to the tolerance of `span`. `elsewhere` says what
    /// lies outside the field.
    pub(super) fn probes(
        &self,
        problem: &Problem,
        (model, defect): (&mut Model, &Defect),
        (span, elsewhere): (f64, &str),
        goals: &mut Vec<Goal>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<ScalarProbe>> {
        let locator = Locator::new(self.mesh());
        // A field that is nearly nothing is held to a share of the mean one.
        let least_strength = 0.1 * span / problem.drawing.bounds().diagonal();
        let probe = |&point: &Vec2| {
            let place = problem.unit.point(point);
            let Some((triangle, local)) = locator.locate(point) else {
                warnings.push(Warning::new(format!("the probe at {place} is {elsewhere}")));
                return Ok(ScalarProbe { point: point.into(), ..ScalarProbe::default() });
            };
            let mut estimate = |dual| {
                let mut load = model.space.zero_load();
                model.space.add_point_load(triangle, local, dual, &mut load);
                model.estimate(defect, &load)
            };
            let to_real = self.medium.distortion(triangle, point).gradient;
            let along =
                |vector: Vec2| Sample { value: vector.dot(self.decay(triangle, point)), vector };
            let of_value = estimate(Sample::of_value(1.0))?;
            let of_field =
                estimate(along(to_real.x_axis))?.hypot(&estimate(along(to_real.y_axis))?);
            let strength = self.strength(triangle, local);
            let probe = ScalarProbe {
                point: point.into(),
                value: Some(self.value(triangle, local)),
                value_error: Some(of_value.total),
                field: Some(strength.into()),
                field_error: Some(of_field.total),
                flux_density: Some(self.flux_density(triangle, local).into()),
            };
            let size = 2.0 * strength.length().max(least_strength);
            goals.push(Goal::new(format!("the value at {place}"), of_value, span, 0.0));
            goals.push(Goal::optional(format!("the field at {place}"), of_field, size));
            Ok(probe)
        };
        problem.gauges.probes.iter().map(probe).collect()
    }
}
