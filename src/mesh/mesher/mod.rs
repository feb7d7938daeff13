//! Meshes a [`Domain`], and refines that mesh on request.

mod cdt;
mod export;
mod outline;
mod refiner;
mod segment;
mod shape;
mod sizes;
mod start;

use std::sync::Arc;

use cdt::Cdt;
use refiner::Refiner;
use segment::Segments;
use sizes::{Demand, SizeField};

use super::{Domain, Mesh, TriangleId, VertexId};
use crate::diagnostic::{Error, Result};
use crate::geometry::Vec2;
use crate::problem::{LengthUnit, Problem};

/// A mesh that would have more triangles is refused.
pub const MOST_TRIANGLES: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sizing {
    /// As few triangles as the shapes allow, for refinement to start from.
    Adaptive,
    /// The sizes that the problem gives, or else graded ones, all times `scale`.
    Fixed { scale: f64 },
}

#[derive(Clone, Debug, Default)]
pub struct Refinement {
    /// The new size over the old, between 0 and 1: 0.7 gives about two pieces, and 0.5 four.
    pub triangles: Vec<(TriangleId, f64)>,
    /// The same for the elements at a vertex. Those round them grow geometrically.
    pub corners: Vec<(VertexId, f64)>,
}

/// A triangulation that only ever gains vertices, which keep their numbers.
#[derive(Clone, Debug)]
pub struct Mesher {
    domain: Arc<Domain>,
    unit: LengthUnit,
    cdt: Cdt,
    segments: Segments,
    sizes: Option<SizeField>,
    /// A channel narrower than this keeps its slivers.
    thin: f64,
    /// No edge is made much shorter than this.
    finest: f64,
}

impl Mesher {
    pub fn new(problem: &Problem, domain: &Domain, sizing: Sizing) -> Result<Self> {
        let reach = domain.device.min.abs().max(domain.device.max.abs()).max_element();
        let mut mesher = Self {
            domain: Arc::new(domain.clone()),
            unit: problem.unit,
            cdt: Cdt::default(),
            segments: Segments::new(),
            sizes: None,
            thin: 1e-2 * domain.extent(),
            finest: (1e-9 * domain.extent()).max(1e-13 * reach),
        };
        if let Sizing::Fixed { scale } = sizing {
            let sizes = SizeField::new(problem, domain, scale);
            let edges = sizes.wall_edges(domain);
            if !(0.0..0.25 * MOST_TRIANGLES as f64).contains(&edges) {
                return Err(mesher.too_large(None));
            }
            mesher.sizes = Some(sizes);
            mesher.thin = 5e-4 * domain.extent();
        }

        let divisions = outline::divide(domain, |wall| Some(mesher.sizes.as_ref()?.walls[wall]));
        (mesher.cdt, mesher.segments) =
            start::triangulate(domain, &divisions).map_err(|point| mesher.too_close(point))?;
        if let Some(sizes) = &mut mesher.sizes {
            sizes.seed(&mesher.cdt, &mesher.segments);
            if sizes.least_triangles(&mesher.cdt) > MOST_TRIANGLES as f64 {
                return Err(mesher.too_large(None));
            }
        }
        Refiner::new(&mut mesher, Demand::default()).run()?;

        let (factor, sized) = match sizing {
            Sizing::Adaptive => (0.5, false),
            Sizing::Fixed { .. } => (0.25, domain.gives_sizes(problem)),
        };
        let strong = domain.corners.iter().filter(|corner| corner.strong && !sized);
        let corners: Vec<_> = strong.map(|corner| (corner.node, factor)).collect();
        if !corners.is_empty() {
            let demand = Demand::new(&mut mesher.cdt, &[], &corners);
            Refiner::new(&mut mesher, demand).run()?;
        }
        Ok(mesher)
    }

    /// `mesh` is the last one returned. After an error the mesher is of no further use.
    pub fn refine(&mut self, mesh: &Mesh, request: &Refinement) -> Result<()> {
        assert_eq!(mesh.triangles.len(), self.cdt.labels.len(), "the mesh is out of date");
        let pieces = |&(triangle, ratio): &(TriangleId, f64)| {
            // A sliver is divided along its length alone.
            let sliver = self.is_skinny(triangle) && self.sliver(triangle).is_some();
            (triangle, ratio.powi(if sliver { -1 } else { -2 }))
        };
        let triangles: Vec<_> = request.triangles.iter().map(pieces).collect();
        let added: f64 = triangles.iter().map(|(_, pieces)| pieces - 1.0).sum();
        if mesh.triangles.len() as f64 + added > MOST_TRIANGLES as f64 {
            return Err(self.too_large(None));
        }
        let demand = Demand::new(&mut self.cdt, &triangles, &request.corners);
        Refiner::new(self, demand).run()
    }

    fn too_large(&self, place: Option<Vec2>) -> Error {
        let error = Error::new(format!("the mesh would have more than {MOST_TRIANGLES} triangles"));
        match (place, &self.sizes) {
            (Some(point), None) => error
                .hint(format!("simplify the finest details, as near {}", self.unit.point(point)))
                .near(point),
            _ => error.hint("ask for larger elements or a looser tolerance"),
        }
    }

    fn too_close(&self, point: Vec2) -> Error {
        Error::new(format!("curves near {} lie too close together to mesh", self.unit.point(point)))
            .hint("make them coincide, or move them apart")
            .near(point)
    }
}
