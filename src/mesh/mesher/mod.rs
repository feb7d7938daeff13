//! Meshes a [`Domain`], and refines that mesh on request.
//!
//! `outline` divides the walls and `start` joins their vertices. `refiner` then inserts points
//! until `shape`, `sizes` and `demand` accept every triangle, and `export` gives the result.

mod cdt;
mod demand;
mod export;
mod outline;
mod refiner;
mod segment;
mod shape;
mod sizes;
mod start;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::{Domain, Mesh, TriangleId, VertexId};
use crate::diagnostic::{Error, Result};
use crate::geometry::Vec2;
use crate::problem::{LengthUnit, Problem};
use cdt::Cdt;
use demand::Demand;
use refiner::Refiner;
use segment::Segments;
use sizes::SizeField;

/// A mesh that would have more triangles is refused.
const MOST_TRIANGLES: usize = 4_000_000;
/// So is one with more edges on its walls, each of which brings several triangles.
const MOST_WALL_EDGES: usize = MOST_TRIANGLES / 4;
/// The shortest edge, over the device's extent and over its largest coordinate.
const FINEST_BY_EXTENT: f64 = 1e-9;
const FINEST_BY_REACH: f64 = 1e-13;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sizing {
    /// As few triangles as the shapes allow, for refinement to start from.
    Adaptive,
    /// The sizes that the problem gives, or else graded ones, all times `scale`.
    Fixed { scale: f64 },
}

impl Sizing {
    /// The width under which a channel keeps its slivers, over the device's extent. Nothing will
    /// refine a fixed mesh where they prove too long, so it keeps fewer.
    fn thin_share(self) -> f64 {
        match self {
            Self::Adaptive => 1e-2,
            Self::Fixed { .. } => 5e-4,
        }
    }

    /// The factor by which the first mesh shrinks at strong corners, unless the user sets its
    /// sizes.
    fn corner_grading(self, problem: &Problem, domain: &Domain) -> Option<f64> {
        match self {
            Self::Adaptive => Some(0.5),
            Self::Fixed { .. } => (!domain.gives_sizes(problem)).then_some(0.25),
        }
    }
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
            thin: sizing.thin_share() * domain.extent(),
            finest: (FINEST_BY_EXTENT * domain.extent()).max(FINEST_BY_REACH * reach),
        };
        if let Sizing::Fixed { scale } = sizing {
            let sizes = SizeField::new(problem, domain, scale);
            if !(0.0..MOST_WALL_EDGES as f64).contains(&sizes.wall_edges(domain)) {
                return Err(too_large());
            }
            mesher.sizes = Some(sizes);
        }
        mesher.triangulate_walls()?;
        Refiner::new(&mut mesher, Demand::default()).run()?;
        if let Some(factor) = sizing.corner_grading(problem, domain) {
            mesher.grade_corners(factor)?;
        }
        Ok(mesher)
    }

    fn triangulate_walls(&mut self) -> Result<()> {
        let divisions =
            outline::divide(&self.domain, |wall| Some(self.sizes.as_ref()?.walls[wall]))
                .map_err(|point| self.too_intricate(point))?;
        (self.cdt, self.segments) =
            start::triangulate(&self.domain, &divisions).map_err(|point| self.too_close(point))?;
        if let Some(sizes) = &mut self.sizes {
            sizes.seed(&self.cdt, &self.segments);
            if sizes.least_triangles(&self.cdt) > MOST_TRIANGLES as f64 {
                return Err(too_large());
            }
        }
        Ok(())
    }

    fn grade_corners(&mut self, factor: f64) -> Result<()> {
        let strong = self.domain.corners.iter().filter(|corner| corner.strong);
        let corners: Vec<_> = strong.map(|corner| (corner.node, factor)).collect();
        if corners.is_empty() {
            return Ok(());
        }
        let demand = Demand::new(&mut self.cdt, &[], &corners);
        Refiner::new(self, demand).run()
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
            return Err(too_large());
        }
        let demand = Demand::new(&mut self.cdt, &triangles, &request.corners);
        Refiner::new(self, demand).run()
    }

    /// The error for a mesh that grew too large while it was refined at `point`.
    fn overgrown(&self, point: Vec2) -> Error {
        if self.sizes.is_some() {
            return too_large();
        }
        Error::new(too_large().message())
            .at(&self.domain.span_near(point))
            .hint(format!("simplify the finest details, as near {}", self.unit.point(point)))
            .near(point)
    }

    fn too_intricate(&self, point: Vec2) -> Error {
        Error::new(format!(
            "the mesh would have more than {MOST_WALL_EDGES} edges along the curves"
        ))
        .labelled(&self.domain.span_near(point), format!("near {}", self.unit.point(point)))
        .hint("draw fewer curves close within each other, or end their arcs at the same angles")
        .near(point)
    }

    fn too_close(&self, point: Vec2) -> Error {
        Error::new(format!("curves near {} lie too close together to mesh", self.unit.point(point)))
            .at(&self.domain.span_near(point))
            .hint("make them coincide, or move them apart")
            .near(point)
    }
}

fn too_large() -> Error {
    Error::new(format!("the mesh would have more than {MOST_TRIANGLES} triangles"))
        .hint("ask for larger elements or a looser tolerance")
}
