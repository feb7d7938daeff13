//! A problem's magnetic equations on one mesh.

use std::sync::Arc;

use index_vec::IndexVec;

use super::conditions::{expose_bare_contacts, potential_space, prescribed_field, roughness};
use super::field::StaticField;
use super::medium::MagneticMedium;
use super::shroud::Shroud;
use super::sources::{Currents, Densities, Sources};
use crate::diagnostic::Result;
use crate::fem::{Convergence, Estimator, Field, Order, Roughness, Space, System};
use crate::geometry::Vec2;
use crate::mesh::{Mesh, VertexId};
use crate::problem::{BodyId, CoilId, Condition, Placement, Problem};

/// Newton's tolerance, for linkages that are to be subtracted.
const CLOSE_TOLERANCE: f64 = 1e-6;
/// If a coil's own field has less than this share of the energy, rounding would swamp the linkage
/// that it adds.
const LEAST_OWN_SHARE: f64 = 1e-9;

/// A flux linkage that is solved so closely that it may be subtracted from another.
pub struct CloseLinkage {
    pub value: f64,
    pub field: StaticField,
    pub convergence: Convergence,
}

pub struct Model<'p> {
    pub problem: &'p Problem,
    pub placement: Option<Placement>,
    pub space: Arc<Space>,
    pub system: System<MagneticMedium>,
    pub sources: Sources,
    /// Of the bodies whose forces are wanted.
    pub shrouds: Vec<Shroud>,
    pub roughness: IndexVec<VertexId, Roughness>,
    /// Linear elements have no order below them, and so no estimates.
    pub estimator: Option<Estimator>,
    /// The held coefficients, with the unknowns at zero.
    pub prescribed: Field,
    densities: Densities,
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
        let is_source = |region| densities.carries_current(region);
        let shrouds = bodies.iter().map(|&body| Shroud::new(problem, mesh, body, is_source));
        let shrouds: Vec<_> = shrouds.collect::<Result<_>>()?;
        let mut roughness = roughness(problem, mesh);
        for shroud in &shrouds {
            expose_bare_contacts(&mut roughness, &medium, shroud.contacts(mesh));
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

    /// A coil's linkage at another current, with all else as in `field`.
    pub fn close_linkage(
        &mut self,
        field: &StaticField,
        coil: CoilId,
        current: f64,
    ) -> Result<CloseLinkage> {
        let mut close = field.clone();
        close.currents[coil] = current;
        let convergence = self.settle(&mut close, CLOSE_TOLERANCE)?;
        Ok(CloseLinkage { value: self.flux_linkage(&close, coil), field: close, convergence })
    }

    /// Whether the inductance of a coil among other sources differs from its incremental one, and
    /// so takes the difference of two linkages.
    pub fn needs_secant(&self, current: f64, incremental: f64, convergence: Convergence) -> bool {
        !self.system.is_linear()
            && incremental * current.powi(2) > LEAST_OWN_SHARE * convergence.norm.powi(2)
    }
}

/// Whether anything but the current of `coil` makes a field.
pub fn has_other_sources(problem: &Problem, currents: &Currents, coil: Option<CoilId>) -> bool {
    let drives = |condition: &Condition| match condition {
        Condition::Prescribed(potential) => {
            potential.constant != 0.0 || potential.gradient != Vec2::ZERO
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
