//! The space that the field lives in, as walls between regions.
//!
//! `sketch` places the body, `cover` settles which surface lies where, `layout` what is inside and
//! under which condition, and `open` closes off open space. `walls`, `periodic` and `corners` then
//! make of that what the mesher needs.

mod corners;
mod cover;
mod layout;
mod open;
mod periodic;
mod sketch;
mod walls;

use index_vec::{IndexVec, index_vec};

use corners::Corner;
use cover::{Cover, Nesting};
use layout::Layout;
use open::Opening;
use sketch::{Role, Sketch};
pub use walls::{Link, Wall};

use super::{Exterior, SeamId, VertexId};
use crate::diagnostic::{Error, Result, Warning};
use crate::geometry::{Bounds, Curve, CurveId, SurfaceId, Vec2};
use crate::problem::{Condition, Extent, Placement, Problem};

#[derive(Clone, Debug)]
pub struct Domain {
    pub warnings: Vec<Warning>,
    /// The first vertices of every mesh.
    pub(super) nodes: IndexVec<VertexId, Vec2>,
    pub(super) walls: IndexVec<SeamId, Wall>,
    pub(super) exterior: Option<Exterior>,
    pub(super) corners: Vec<Corner>,
    /// The nodes at which walls meet at under 60 degrees, in rising order.
    pub(super) sharp: Vec<VertexId>,
    /// Round the solids.
    pub(super) device: Bounds,
    /// The nodes of the point conditions.
    pins: Vec<VertexId>,
}

impl Domain {
    pub fn new(problem: &Problem, placement: Option<Placement>) -> Result<Self> {
        let placement = placement.filter(|placed| {
            placed.position != 0.0 && problem.bodies[placed.body].motion.is_some()
        });
        let mut sketch = Sketch::new(problem, placement, &[])?;
        let unbounded = matches!(problem.extent, Extent::Unbounded);
        let mut opening = unbounded.then(|| Opening::unbounded(problem));
        let has_open_edges = !unbounded
            && problem
                .boundaries
                .iter()
                .any(|boundary| matches!(boundary.condition, Condition::Open));

        let mut nesting = Nesting::new();
        if has_open_edges || sketch.may_nest(problem) {
            let as_drawn = Sketch::new(problem, None, &[])?;
            let cover = Cover::new(problem, &as_drawn, &nesting)?;
            if has_open_edges {
                opening = Opening::beyond(&Layout::new(problem, &as_drawn, &cover)?)?;
            }
            nesting = cover.nesting;
            // Pockets of air in the body go with it.
            let patch = |surface: SurfaceId| sketch.patches[surface.index()];
            let pockets = nesting
                .iter()
                .filter(|&&(inner, outer)| patch(inner).is_air && patch(outer).role == Role::Moved);
            let pockets: Vec<_> = pockets.map(|&(inner, _)| inner).collect();
            if !pockets.is_empty() {
                sketch = Sketch::new(problem, placement, &pockets)?;
            }
        }
        let circle = opening.and_then(|opening| opening.frame(problem, &mut sketch));
        let cover = Cover::new(problem, &sketch, &nesting)?;
        Self::assemble(&Layout::new(problem, &sketch, &cover)?, circle)
    }

    fn assemble(layout: &Layout, circle: Option<(Vec2, f64)>) -> Result<Self> {
        let problem = layout.problem;
        let mut warnings = Vec::new();
        let (all_nodes, mut walls) = walls::collect(layout, &mut warnings)?;
        if walls.is_empty() {
            return Err(Error::new("the drawing's surfaces have no area"));
        }
        let mut nodes = IndexVec::new();
        let mut renumbered: IndexVec<VertexId, Option<VertexId>> =
            index_vec![None; all_nodes.len()];
        for end in walls.iter_mut().flat_map(|wall| &mut wall.ends) {
            *end = *renumbered[*end].get_or_insert_with(|| nodes.push(all_nodes[*end]));
        }
        let mut domain = Self {
            warnings,
            nodes,
            walls: IndexVec::from_vec(walls),
            exterior: None,
            corners: Vec::new(),
            sharp: Vec::new(),
            device: layout.sketch.device(),
            pins: Vec::new(),
        };
        domain.add_pins(layout);
        domain.warn_of_unused_curves(layout);
        domain.tie_periodic_walls(problem)?;
        let rim: Vec<SeamId> =
            domain.walls.indices().filter(|&id| domain.walls[id].on_rim).collect();
        if let Some((centre, radius)) = circle.filter(|_| !rim.is_empty()) {
            for &id in &rim {
                if domain.walls[id].sides[0].is_none() {
                    domain.walls[id].reverse();
                }
            }
            domain.add_image(centre, radius, &rim);
        }
        domain.find_corners(problem);
        Ok(domain)
    }

    fn add_pins(&mut self, layout: &Layout) {
        for point in layout.problem.point_conditions.iter().map(|condition| condition.point) {
            let near = |node: &Vec2| node.distance(point) <= 30.0 * layout.sketch.tolerance;
            let inside = || layout.regions[layout.arrangement.face_at(point)].is_some();
            match self.nodes.position(near) {
                Some(node) => self.pins.push(node),
                None if inside() => self.pins.push(self.nodes.push(point)),
                None => self.warnings.push(Warning::new(format!(
                    "the condition at {} is ignored: the point is outside the domain",
                    layout.problem.unit.point(point)
                ))),
            }
        }
    }

    fn warn_of_unused_curves(&mut self, layout: &Layout) {
        let problem = layout.problem;
        let mut used: IndexVec<CurveId, bool> = index_vec![false; problem.drawing.curves.len()];
        self.walls.iter().flat_map(|wall| &wall.seam.curves).for_each(|&curve| used[curve] = true);
        let boundaries = problem
            .boundaries
            .iter()
            .map(|named| ("boundary", &named.name, &named.curves, &named.span));
        let layers =
            problem.layers.iter().map(|named| ("layer", &named.name, &named.curves, &named.span));
        for (kind, name, curves, span) in boundaries.chain(layers) {
            if !curves.is_empty() && !curves.iter().any(|&curve| used[curve]) {
                let message =
                    format!("{kind} `{name}` is ignored: its curves are outside the domain");
                self.warnings.push(Error::new(message).at(span).into());
            }
        }
    }

    fn link(&mut self, a: SeamId, b: SeamId, link: Link) {
        self.walls[a].twin = Some((b, link));
        self.walls[b].twin = Some((a, link));
    }

    /// The size of the device.
    pub(super) fn extent(&self) -> f64 {
        self.device.diagonal()
    }

    /// All but infinity.
    pub(super) fn real_nodes(&self) -> impl Iterator<Item = VertexId> {
        let infinity = self.exterior.map(|exterior| exterior.infinity);
        self.nodes.indices().filter(move |&node| Some(node) != infinity)
    }

    /// A wall's point. An arc may miss its nodes by the drawing's tolerance; this does not.
    pub(super) fn point_on(&self, wall: &Wall, t: f64) -> Vec2 {
        let [start, end] = wall.ends.map(|node| self.nodes[node]);
        match (t, &wall.shape) {
            (0.0, _) => start,
            (1.0, _) => end,
            (_, Curve::Line { .. }) => start + t * (end - start),
            (_, shape) => shape.point(t) + (start - shape.start()).lerp(end - shape.end(), t),
        }
    }

    /// Whether the problem asks for any element size.
    pub(super) fn gives_sizes(&self, problem: &Problem) -> bool {
        self.walls.iter().any(|wall| wall.sizes != [None; 2])
            || problem.regions.iter().any(|region| region.size.is_some())
    }
}
