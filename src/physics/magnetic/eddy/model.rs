//! What alternating and switched fields share on one mesh: M, the loads and the shrouds.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::conductors::{Conductors, Share};
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{
    Assembler, Border, BorderRow, Field, Islands, Medium, Order, Patch, Roughness, Sample, Site,
    Space, SymmetricMatrix, dot,
};
use crate::mesh::{TriangleId, VertexId};
use crate::physics::magnetic::conditions::{expose_bare_contacts, potential_space, roughness};
use crate::physics::magnetic::medium::MagneticMedium;
use crate::physics::magnetic::shroud::Shroud;
use crate::physics::magnetic::sources::{Densities, Source, Sources};
use crate::problem::{BodyId, CoilId, Material, Placement, Problem, RegionId};

/// An adjoint only weighs errors, so it needs little accuracy.
pub const ADJOINT_TOLERANCE: f64 = 0.02;
/// A stated resistance that is a little below that of the solid conductors was only rounded.
const ROUNDED_RESISTANCE: f64 = 0.99;

/// A vector of this model has the field's unknowns, then those of the conductors' parts.
pub struct EddyModel<'p> {
    pub problem: &'p Problem,
    pub placement: Option<Placement>,
    pub space: Arc<Space>,
    pub medium: MagneticMedium,
    pub conductors: Arc<Conductors>,
    pub densities: Densities,
    pub sources: Sources,
    pub roughness: IndexVec<VertexId, Roughness>,
    /// M.
    pub mass: SymmetricMatrix,
    /// Its matrices have no border until `border` embeds them.
    pub assembler: Assembler,
    pub border: Border,
    /// The number of values in such a matrix.
    pub unbordered_entries: usize,
    islands: Islands,
}

impl<'p> EddyModel<'p> {
    pub fn new(
        problem: &'p Problem,
        placement: Option<Placement>,
        medium: MagneticMedium,
        order: Order,
    ) -> Result<Self> {
        let (space, islands) = potential_space(problem, &medium, order);
        let conductors = Conductors::new(problem, &medium, &islands);
        let densities = Densities::new(problem, &medium, &space)?;
        let conducts = |island: usize| conductors.returns[island].is_some();
        let sources =
            Sources::with_returns(problem, &medium, &space, &densities, &islands, conducts);

        let (assembler, mut mass) = Assembler::new(Arc::clone(&space));
        let patches: Vec<Patch> = conductors.triangles.iter().map(|&id| id.into()).collect();
        let zero = Field::zero(Arc::clone(&space));
        assembler.assemble(&conductors, &patches, &zero, &mut [], Some(mass.values_mut()));
        let rows: Vec<_> =
            conductors.parts.iter().map(|part| row(&space, &conductors, part)).collect();
        let unbordered_entries = mass.values().len();
        let (border, mass) = Border::new(&mass, &rows);
        Ok(Self {
            problem,
            placement,
            roughness: roughness(problem, &medium.mesh),
            conductors: Arc::new(conductors),
            space,
            medium,
            densities,
            sources,
            mass,
            assembler,
            border,
            unbordered_entries,
            islands,
        })
    }

    pub fn size(&self) -> usize {
        self.mass.size()
    }

    /// All that has a term in H.
    pub fn patches(&self) -> Vec<Patch> {
        self.space.mesh.triangles.indices().map(Patch::from).chain(self.medium.sides()).collect()
    }

    /// As the model's own, but for other densities.
    pub fn sources_of(&self, densities: &Densities) -> Sources {
        let conducts = |island: usize| self.conductors.returns[island].is_some();
        let Self { problem, medium, space, islands, .. } = self;
        Sources::with_returns(problem, medium, space, densities, islands, conducts)
    }

    /// Readies the model for the force on a body, which is harder to find where that touches iron.
    pub fn shroud(&mut self, body: BodyId) -> Result<Shroud> {
        let is_source =
            |region| self.carries_current(region) || may_lag(self.problem.material_of(region));
        let mesh = &self.space.mesh;
        let shroud = Shroud::new(self.problem, mesh, body, is_source)?;
        expose_bare_contacts(&mut self.roughness, &self.medium, shroud.contacts(mesh));
        Ok(shroud)
    }

    fn carries_current(&self, region: RegionId) -> bool {
        let own = self.problem.regions[region].current_density;
        self.conductors.conducts(region) || self.densities.carries_current(region) || own.im != 0.0
    }

    /// A load of the field alone, as a vector of this model.
    pub fn extend(&self, load: &[f64]) -> Vec<f64> {
        let mut extended = load[..self.space.unknowns()].to_vec();
        extended.resize(self.size(), 0.0);
        extended
    }

    /// A source's load, as a vector of this model. That of one ampere in a coil is c.
    pub fn load(&self, source: &Source) -> Vec<f64> {
        let mut load = self.extend(&source.load);
        for (part, current) in self.conductors.returns.iter().zip(&source.conducted) {
            if let Some(part) = part {
                load[self.space.unknowns() + part.index()] = -current;
            }
        }
        load
    }

    /// The potential that has the unknowns of `x`, and is `held` where it is held.
    pub fn potential(&self, held: &Field, x: &[f64]) -> Field {
        let mut potential = held.clone();
        potential.unknowns_mut().copy_from_slice(&x[..self.space.unknowns()]);
        potential
    }

    /// c . x, and what the held coefficients add.
    pub fn linkage(&self, coil: CoilId, held: &Field, x: &[f64]) -> f64 {
        let source = &self.sources.per_ampere[coil];
        held.functional(&source.load) + dot(&self.load(source), x)
    }

    /// Adds the integral of `dual` against the test functions of A - phi / l over a triangle.
    pub fn add_conduction_load(
        &self,
        triangle: TriangleId,
        load: &mut [f64],
        mut dual: impl FnMut(&Site) -> f64,
    ) {
        let (field, parts) = load.split_at_mut(self.space.unknowns());
        self.space.add_load(triangle, field, |site| {
            let value = dual(site);
            if let Some(Share { part, factor }) = self.conductors.share(triangle, site.point) {
                parts[part.index()] -= site.weight * factor * value;
            }
            Sample::of_value(value)
        });
    }

    /// The resistance of each coil's solid conductors to a steady current.
    pub fn solid_resistances(&self) -> IndexVec<CoilId, f64> {
        let mut resistances = index_vec![0.0; self.problem.coils.len()];
        for &id in &self.conductors.triangles {
            let Some(coil) = self.densities.coil_in(self.space.mesh.triangles[id].region) else {
                continue;
            };
            for site in self.space.sites(id) {
                let density = self.densities.parts(&self.medium, id, site.point).1;
                resistances[coil] +=
                    site.weight * density * density / self.conductors.conductivity(id, site.point);
            }
        }
        resistances
    }

    /// A coil that is to be driven by a voltage must have an inductance.
    pub fn check_return(&self, coil: CoilId) -> Result<()> {
        if self.sources.per_ampere[coil].is_balanced() {
            return Ok(());
        }
        let coil = &self.problem.coils[coil];
        let message = format!(
            "the coil `{}` has no finite inductance, as its current has no return",
            coil.name
        );
        Err(Error::new(message)
            .at(&coil.span)
            .hint("name the regions in which the turns come back in `return`"))
    }

    /// The whole resistance of a coil, which is at least that of its solid conductors.
    pub fn resistance(
        &self,
        coil: CoilId,
        stated: f64,
        solid: f64,
        warnings: &mut Vec<Warning>,
    ) -> f64 {
        if stated < ROUNDED_RESISTANCE * solid {
            let coil = &self.problem.coils[coil];
            let message = format!(
                "the `resistance` of `{}` is raised to the {solid:.4e} Ω of its solid conductors",
                coil.name
            );
            warnings.push(Error::new(message).at(&coil.span).into());
        }
        stated.max(solid)
    }
}

/// A part's row of M.
fn row(space: &Space, conductors: &Conductors, part: &[TriangleId]) -> BorderRow {
    let (mut coupling, mut diagonal) = (vec![0.0; space.unknowns()], 0.0);
    for &triangle in part {
        space.add_load(triangle, &mut coupling, |site| {
            let share = conductors.share(triangle, site.point).map_or(0.0, |share| share.factor);
            let conductivity = conductors.conductivity(triangle, site.point);
            diagonal += site.weight * conductivity * share * share;
            Sample::of_value(-conductivity * share)
        });
    }
    let entries = coupling.into_iter().enumerate().filter(|&(_, value)| value != 0.0).collect();
    BorderRow { entries, diagonal }
}

/// Whether B may lag behind H in it, by a loss angle or by eddy currents within its sheets.
pub fn may_lag(material: &Material) -> bool {
    material.sheets.is_some() || material.loss_angle != [0.0; 2]
}
