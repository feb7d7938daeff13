//! A problem's magnetic equations on one mesh.

use std::sync::Arc;

use index_vec::IndexVec;

use super::conditions::{potential_space, prescribed_field, roughness};
use super::field::StaticField;
use super::medium::MagneticMedium;
use super::shroud::{JumpKind, Shroud};
use super::sources::{Currents, Densities, Sources};
use crate::diagnostic::Result;
use crate::fem::{Convergence, Estimator, Field, Order, Roughness, Space, System, dot};
use crate::mesh::{Mesh, SIDES, VertexId};
use crate::problem::{BodyId, CoilId, Condition, Placement, Problem};

pub struct Model<'p> {
    pub problem: &'p Problem,
    pub placement: Option<Placement>,
    pub space: Arc<Space>,
    pub system: System<MagneticMedium>,
    pub sources: Sources,
    /// Of the bodies whose forces are wanted.
    pub shrouds: Vec<(BodyId, Shroud)>,
    pub roughness: IndexVec<VertexId, Roughness>,
    /// Linear elements have no order below them, and so no estimates.
    pub estimator: Option<Estimator>,
    densities: Densities,
    prescribed: Field,
}

impl<'p> Model<'p> {
    pub fn new(
        problem: &'p Problem,
        placement: Option<Placement>,
        mesh: &Arc<Mesh>,
        order: Order,
        bodies: &[BodyId],
    ) -> Result<Self> {
        let medium = MagneticMedium::new(problem, placement, Arc::clone(mesh))?;
        let (space, islands) = potential_space(problem, &medium, order);
        let densities = Densities::new(problem, &medium, &space)?;
        let sources = Sources::new(problem, &medium, &space, &densities, &islands);
        let shroud = |&body| {
            Ok((
                body,
                Shroud::new(problem, mesh, body, |region| densities.carries_current(region))?,
            ))
        };
        let shrouds: Vec<_> = bodies.iter().map(shroud).collect::<Result<_>>()?;

        let mut roughness = roughness(problem, mesh);
        for jump in shrouds.iter().flat_map(|(_, shroud)| &shroud.jumps) {
            let bare =
                jump.patch.edge(mesh).is_some_and(|edge| medium.layer_thickness(edge) == 0.0);
            if let (JumpKind::Contact, true, Some(side)) = (jump.kind, bare, jump.patch.side) {
                for vertex in
                    SIDES[side].map(|corner| mesh.triangles[jump.patch.triangle].vertices[corner])
                {
                    if roughness[vertex] == Roughness::Corner {
                        roughness[vertex] = Roughness::Exposed;
                    }
                }
            }
        }

        let prescribed = prescribed_field(problem, &space, |phasor| phasor.re);
        let system = System::new(medium, &prescribed);
        let estimator = (order > Order::LINEAR)
            .then(|| Estimator::new(&space, system.solver.matrix(), &roughness));
        Ok(Self {
            problem,
            placement,
            space,
            system,
            sources,
            shrouds,
            roughness,
            estimator,
            densities,
            prescribed,
        })
    }

    /// A field to start from: that of another mesh, if there is one.
    pub fn guess(&self, earlier: Option<&StaticField>) -> StaticField {
        let mut potential = self.prescribed.clone();
        if let Some(earlier) = earlier {
            potential.follow(&earlier.potential);
        }
        let drawn = || self.problem.coils.iter().map(|coil| coil.current.re).collect();
        StaticField {
            potential,
            medium: self.system.medium.clone(),
            densities: self.densities.clone(),
            currents: earlier.map_or_else(drawn, |earlier| earlier.currents.clone()),
            far_field: None,
        }
    }

    /// Solves for the field of `field.currents`.
    pub fn settle(&mut self, field: &mut StaticField, tolerance: f64) -> Result<Convergence> {
        let total = self.sources.total(&field.currents)?;
        field.far_field = self.sources.far_field(&total, self.space.mesh.exterior);
        // Newton's steps are measured against the field, so they would chase a zero one for ever.
        if !has_other_sources(self.problem, &field.currents, None) {
            field.potential.unknowns_mut().fill(0.0);
        }
        self.system.solve(&mut field.potential, &total.load, tolerance)
    }

    pub fn flux_linkage(&self, field: &StaticField, coil: CoilId) -> f64 {
        let source = &self.sources.per_ampere[coil];
        field.potential.functional(&source.load) + source.between_wires * field.currents[coil]
    }

    /// A coil's linkage at some current, solved so closely that it may be subtracted from another.
    /// Also returns whether Newton's method converged.
    pub fn close_linkage(
        &mut self,
        field: &StaticField,
        coil: CoilId,
        current: f64,
    ) -> Result<(f64, bool)> {
        let mut close = field.clone();
        close.currents[coil] = current;
        let converged = self.settle(&mut close, 1e-6)?.converged;
        Ok((self.flux_linkage(&close, coil), converged))
    }

    /// Whether a coil's inductance is not its incremental one, but takes the difference of two
    /// linkages. Where its own field is a tiny part of the whole, that would be lost in rounding.
    pub fn needs_secant(&self, field: &StaticField, coil: CoilId, incremental: f64) -> bool {
        let unknowns = field.potential.unknowns();
        let whole = || dot(unknowns, &self.system.solver.matrix().times(unknowns));
        !self.system.is_linear() && incremental * field.currents[coil].powi(2) > 1e-9 * whole()
    }
}

/// Whether anything but the current of `coil` makes a field.
pub fn has_other_sources(problem: &Problem, currents: &Currents, coil: Option<CoilId>) -> bool {
    let drives = |condition: &Condition| match condition {
        Condition::Prescribed(potential) => {
            potential.constant != 0.0 || potential.gradient != crate::geometry::Vec2::ZERO
        }
        Condition::Mixed { c1, .. } => c1.re != 0.0,
        _ => false,
    };
    currents.iter_enumerated().any(|(other, &current)| Some(other) != coil && current != 0.0)
        || problem.regions.iter().any(|region| {
            region.current_density.re != 0.0
                || problem.materials[region.material].magnetisation.is_some()
        })
        || problem.boundaries.iter().any(|boundary| drives(&boundary.condition))
        || problem.point_conditions.iter().any(|held| held.potential.re != 0.0)
}
