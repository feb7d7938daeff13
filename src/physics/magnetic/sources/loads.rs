//! The loads of the currents, each with a way to return.
//!
//! The load of one ampere in a coil is also the functional that gives its flux linkage.

use index_vec::{IndexVec, index_vec};
use num_complex::Complex64;

use super::densities::{Currents, Densities};
use crate::diagnostic::{Error, Result, Span};
use crate::fem::{Islands, Medium, Sample, Space, add_scaled};
use crate::geometry::Vec2;
use crate::mesh::{Exterior, Mesh};
use crate::physics::magnetic::medium::MagneticMedium;
use crate::problem::{Boundary, CoilId, Condition, MU_0, Problem, Symmetry};

/// A source whose net current is below this share of its gross one is balanced, but for rounding.
const BALANCED: f64 = 1e-7;
/// Currents that are typed to a few digits may fail to cancel by this share.
const NEARLY_BALANCED: f64 = 1e-4;

/// One source's load.
#[derive(Clone)]
pub struct Source {
    pub load: Vec<f64>,
    /// The current that it sends through each island.
    net: Vec<f64>,
    /// All that it carries, regardless of sign.
    gross: f64,
    /// What it sends through each island whose own conductors bring the current back.
    pub conducted: Vec<f64>,
    /// The integral of `u J^2` that the field between a winding's wires adds to its inductance.
    pub between_wires: f64,
}

impl Source {
    fn zero(space: &Space, islands: &Islands) -> Self {
        let none = vec![0.0; islands.anchors.len()];
        Self {
            load: space.zero_load(),
            net: none.clone(),
            gross: 0.0,
            conducted: none,
            between_wires: 0.0,
        }
    }

    /// Counts a current that flows on an island, or else where it can return through a boundary.
    fn count(&mut self, current: f64, island: Option<usize>) {
        self.gross += current.abs();
        if let Some(island) = island {
            self.net[island] += current;
        }
    }

    /// Whether its current comes back, so that it has a field of finite energy by itself.
    pub fn is_balanced(&self) -> bool {
        self.net.iter().all(|net| net.abs() <= BALANCED * self.gross)
    }

    fn add(&mut self, factor: f64, other: &Self) {
        add_scaled(&mut self.load, factor, &other.load);
        add_scaled(&mut self.net, factor, &other.net);
        add_scaled(&mut self.conducted, factor, &other.conducted);
        self.gross += factor.abs() * other.gross;
    }
}

/// The loads of a mesh.
///
/// On an island a net current has nowhere to return, so each load includes a return current. In
/// open space that is spread evenly over the exterior's image, where by symmetry it leaves the
/// field inside the circle as it is. In a closed domain the returns must cancel between the coils.
pub struct Sources {
    pub fixed: Source,
    pub per_ampere: IndexVec<CoilId, Source>,
    open: Option<OpenSpace>,
    /// Where the file sets a condition on the border of each island.
    borders: Vec<Span>,
}

#[derive(Clone, Copy)]
struct OpenSpace {
    island: usize,
    /// The integral of distance^-4 over the exterior.
    integral: f64,
}

impl Sources {
    pub fn new(
        problem: &Problem,
        medium: &MagneticMedium,
        space: &Space,
        densities: &Densities,
        islands: &Islands,
    ) -> Self {
        Self::with_returns(problem, medium, space, densities, islands, |_| false)
    }

    /// The islands that `conducts` get no return current: eddy currents are to carry it.
    pub fn with_returns(
        problem: &Problem,
        medium: &MagneticMedium,
        space: &Space,
        densities: &Densities,
        islands: &Islands,
        conducts: impl Fn(usize) -> bool,
    ) -> Self {
        let mut sources = Self::without_returns(problem, medium, space, densities, islands);
        sources.count_current_sheets(medium, space, densities.part, islands);
        sources.add_returns(space, islands, conducts);
        sources
    }

    fn without_returns(
        problem: &Problem,
        medium: &MagneticMedium,
        space: &Space,
        densities: &Densities,
        islands: &Islands,
    ) -> Self {
        let mut fixed = Source::zero(space, islands);
        let mut per_ampere = index_vec![fixed.clone(); problem.coils.len()];
        for (id, triangle) in space.mesh.triangles.iter_enumerated() {
            let add = |source: &mut Source, part: fn((f64, f64)) -> f64| {
                let (mut current, mut squares) = (0.0, 0.0);
                space.add_load(id, &mut source.load, |site| {
                    let density = part(densities.parts(medium, id, site.point));
                    current += density * space.in_plane(site);
                    squares += density * density * site.weight;
                    Sample::of_value(density)
                });
                source.count(current, islands.containing(&space.mesh, id));
                source.between_wires += problem.regions[triangle.region].between_wires * squares;
            };
            if densities.has_fixed_part(triangle.region) {
                add(&mut fixed, |(fixed, _)| fixed);
            }
            if let Some(coil) = densities.coil_in(triangle.region) {
                add(&mut per_ampere[coil], |(_, per_ampere)| per_ampere);
            }
        }
        Self { fixed, per_ampere, open: None, borders: border_spans(problem, &space.mesh, islands) }
    }

    /// The c1 of a mixed condition is a sheet of current. The medium applies it, but it counts in
    /// Ampere's law like any other.
    fn count_current_sheets(
        &mut self,
        medium: &MagneticMedium,
        space: &Space,
        part: fn(Complex64) -> f64,
        islands: &Islands,
    ) {
        for side in medium.sides() {
            let c1 = side.edge(&space.mesh).map_or(0.0, |edge| part(medium.mixed(edge)[1]));
            let length: f64 = space.sites(side).map(|site| space.in_plane(&site)).sum();
            self.fixed.count(-c1 * length, islands.containing(&space.mesh, side.triangle));
        }
    }

    fn add_returns(&mut self, space: &Space, islands: &Islands, conducts: impl Fn(usize) -> bool) {
        for (island, &anchor) in islands.anchors.iter().enumerate() {
            let sources = self.per_ampere.iter_mut().chain([&mut self.fixed]);
            if conducts(island) {
                for source in sources {
                    source.conducted[island] = std::mem::take(&mut source.net[island]);
                }
                continue;
            }
            let exterior = space.mesh.exterior.filter(|exterior| exterior.infinity == anchor);
            let (load, current) = return_current(space, islands, island, exterior);
            for source in sources {
                add_scaled(&mut source.load, -source.net[island] / current, &load);
            }
            if exterior.is_some() {
                self.open = Some(OpenSpace { island, integral: current });
            }
        }
    }

    /// All the sources together. It is an error if a current has no way back.
    pub fn total(&self, currents: &Currents) -> Result<Source> {
        let mut total = self.fixed.clone();
        for (source, &current) in self.per_ampere.iter().zip(currents) {
            total.add(current, source);
        }
        for (island, net) in total.net.iter().enumerate() {
            let is_closed = self.open.is_none_or(|open| open.island != island);
            if is_closed && net.abs() > NEARLY_BALANCED * total.gross {
                return Err(Error::new(format!(
                    "the boundaries fix H along them, and against Ampere's law they leave a net \
                     current of {net:.4} A unaccounted for"
                ))
                .at(&self.borders[island])
                .hint("give the current a return, or make a boundary `flux-parallel` or `open`"));
            }
        }
        Ok(total)
    }

    /// `None` unless there is a net current in open space.
    pub fn far_field(&self, total: &Source, exterior: Option<Exterior>) -> Option<FarField> {
        let OpenSpace { island, integral } = self.open.filter(|_| !total.is_balanced())?;
        let current = total.net[island];
        Some(FarField { exterior: exterior?, current, strength: MU_0 * current / (2.0 * integral) })
    }
}

/// For each island, the span of the boundary that is likeliest to be at odds with Ampere's law.
fn border_spans(problem: &Problem, mesh: &Mesh, islands: &Islands) -> Vec<Span> {
    let suspicion = |boundary: &&Boundary| match boundary.condition {
        Condition::Mixed { .. } => 2,
        Condition::FluxNormal => 1,
        _ => 0,
    };
    let span = |island| {
        let boundaries = mesh.edges.iter().filter_map(|edge| {
            let boundary = &problem.boundaries[mesh.seams[edge.seam?].boundary?];
            (islands.containing(mesh, edge.triangles.0) == Some(island)).then_some(boundary)
        });
        boundaries.max_by_key(suspicion).map(|boundary| boundary.span.clone()).unwrap_or_default()
    };
    (0..islands.anchors.len()).map(span).collect()
}

/// The load of a current that is even over an island, or over its exterior's image if it has one,
/// and how many amperes that is.
fn return_current(
    space: &Space,
    islands: &Islands,
    island: usize,
    exterior: Option<Exterior>,
) -> (Vec<f64>, f64) {
    let (mut load, mut current) = (space.zero_load(), 0.0);
    for (id, triangle) in space.mesh.triangles.iter_enumerated() {
        if islands.containing(&space.mesh, id) == Some(island)
            && triangle.exterior == exterior.is_some()
        {
            space.add_load(id, &mut load, |site| {
                let density =
                    exterior.map_or(1.0, |open| site.point.distance_squared(open.centre).powi(-2));
                current += density * space.in_plane(site);
                Sample::of_value(density)
            });
        }
    }
    (load, current)
}

/// What the return current takes from the field beyond the exterior's circle.
#[derive(Clone, Copy)]
pub struct FarField {
    exterior: Exterior,
    current: f64,
    /// Far away, B is this over the distance and over the square of the circle's radius.
    strength: f64,
}

impl FarField {
    /// The energy that the net current's field has between the circle and a radius. It is half the
    /// current times the flux.
    pub fn energy_out_to(&self, outer: f64, symmetry: Symmetry) -> f64 {
        let Exterior { centre, radius, .. } = self.exterior;
        let potential = self.strength / (radius * radius) * (outer / radius).ln();
        0.5 * self.current * potential * symmetry.sweep(centre)
    }

    pub fn at(&self, point: Vec2) -> Sample {
        let (offset, radius) = (point - self.exterior.centre, self.exterior.radius);
        let distance = offset.length().max(radius);
        let enclosed = radius.powi(-2) - distance.powi(-2);
        Sample {
            value: self.strength * (enclosed / 2.0 - (distance / radius).ln() / (radius * radius)),
            vector: offset.perp() * (self.strength * enclosed / (distance * distance)),
        }
    }
}
