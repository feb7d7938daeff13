//! The errors of a scalar field's figures, and the loop that refines the mesh by them.

use super::field::ScalarField;
use super::model::Model;
use super::solution::{ScalarProbe, ScalarSolution};
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{Defect, Estimate, Order, Sample};
use crate::geometry::Vec2;
use crate::mesh::{Locator, Mesh, TriangleId};
use crate::physics::adapt::{Accuracy, Goal, Refiner, Verdict};
use crate::physics::solution::MeshFigures;
use crate::problem::Problem;

/// A point's field converges more slowly than an integral, so it is given this many tolerances.
const POINT_ALLOWANCE: f64 = 2.0;
/// A point's field is held to the tolerance of at least this share of the mean one.
const LEAST_STRENGTH: f64 = 0.1;

/// A field that is solved on one mesh, with the goals of the figures taken from it so far.
pub struct Appraisal {
    pub model: Model,
    pub field: ScalarField,
    pub defect: Defect,
    pub warnings: Vec<Warning>,
    goals: Vec<Goal>,
    probes: Vec<ScalarProbe>,
}

impl Appraisal {
    pub fn new(mut model: Model, field: ScalarField) -> Result<Self> {
        let defect = model.defect(&field.potential)?;
        let (warnings, goals, probes) = Default::default();
        Ok(Self { model, field, defect, warnings, goals, probes })
    }

    /// The error of a figure, from its derivative by the unknowns.
    pub fn estimate(&mut self, derivative: &[f64]) -> Result<Estimate> {
        let adjoint = self.model.response(derivative)?;
        Ok(self.model.weigh(&self.defect, &adjoint))
    }

    /// The error of `dual . (u, grad u)` at one point.
    pub fn estimate_at(
        &mut self,
        triangle: TriangleId,
        local: Vec2,
        dual: Sample,
    ) -> Result<Estimate> {
        let mut derivative = self.model.space.zero_load();
        self.model.space.add_point_load(triangle, local, dual, &mut derivative);
        self.estimate(&derivative)
    }

    /// Records a goal, and returns its error.
    pub fn aim(&mut self, goal: Goal) -> f64 {
        let error = goal.estimate.total;
        self.goals.push(goal);
        error
    }

    /// Reads the problem's probes, whose values are held to the tolerance of `span`. `elsewhere`
    /// says what lies outside the field.
    pub fn read_probes(&mut self, problem: &Problem, span: f64, elsewhere: &str) -> Result<()> {
        let mesh = self.model.medium.mesh.clone();
        let locator = Locator::new(&mesh);
        for &point in &problem.gauges.probes {
            let probe = if let Some((triangle, local)) = locator.locate(point) {
                self.probe(problem, point, triangle, local, span)?
            } else {
                let place = problem.unit.point(point);
                self.warnings.push(Warning::new(format!("the probe at {place} is {elsewhere}")));
                ScalarProbe { point: point.into(), ..ScalarProbe::default() }
            };
            self.probes.push(probe);
        }
        Ok(())
    }

    fn probe(
        &mut self,
        problem: &Problem,
        point: Vec2,
        triangle: TriangleId,
        local: Vec2,
        span: f64,
    ) -> Result<ScalarProbe> {
        let to_real = self.field.medium.distortion(triangle, point).gradient;
        let decay = self.field.decay(triangle, point);
        let along = |vector: Vec2| Sample { value: vector.dot(decay), vector };
        let of_value = self.estimate_at(triangle, local, Sample::of_value(1.0))?;
        let of_x = self.estimate_at(triangle, local, along(to_real.x_axis))?;
        let of_y = self.estimate_at(triangle, local, along(to_real.y_axis))?;

        let strength = self.field.strength(triangle, local);
        let least = LEAST_STRENGTH * span / problem.drawing.bounds().diagonal();
        let size = POINT_ALLOWANCE * strength.length().max(least);
        let place = problem.unit.point(point);
        let value_goal = Goal::new(format!("the value at {place}"), of_value, span, 0.0);
        let field_goal = Goal::optional(format!("the field at {place}"), of_x.hypot(&of_y), size);
        Ok(ScalarProbe {
            point: point.into(),
            value: Some(self.field.value(triangle, local)),
            value_error: Some(self.aim(value_goal)),
            field: Some(strength.into()),
            field_error: Some(self.aim(field_goal)),
            flux_density: Some(self.field.flux_density(triangle, local).into()),
        })
    }
}

/// Solves on finer meshes until the figures meet their goals.
pub fn adapt<F>(
    problem: &Problem,
    solve_on: impl Fn(&Mesh, Order) -> Result<(F, Appraisal)>,
) -> Result<ScalarSolution<F>> {
    let mut refiner = Refiner::new(problem, None, Accuracy::adaptive(problem.tolerance))?;
    loop {
        let (figures, appraisal) = solve_on(&refiner.mesh, refiner.order)?;
        let Appraisal { model, field, goals, probes, .. } = appraisal;
        let missed = match refiner.judge(&model.space, &model.roughness, &goals)? {
            Verdict::Refined => continue,
            Verdict::Met => None,
            Verdict::Missed(reason) => Some(reason),
        };
        let converged = missed.is_none();
        let mut warnings = problem.warnings.clone();
        warnings.extend(refiner.warnings);
        warnings.extend(ignored_layers(problem));
        warnings.extend(missed);
        warnings.extend(appraisal.warnings);
        let mesh = MeshFigures::of(&model.space, 0);
        return Ok(ScalarSolution { figures, probes, mesh, converged, warnings, field });
    }
}

fn ignored_layers(problem: &Problem) -> impl Iterator<Item = Warning> {
    problem.layers.iter().filter(|layer| layer.thickness > 0.0).map(|layer| {
        Error::new(format!("the layer `{}` is left aside: the contact is perfect", layer.name))
            .at(&layer.span)
            .hint("for this field, draw it, thicker if need be, as an `equivalent_layer`")
            .into()
    })
}
