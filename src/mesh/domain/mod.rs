//! The space that the field lives in, as walls between regions.
//!
//! `sketch` places the body, `open` closes off open space, `cover` settles which surface lies
//! where, and `layout` what is inside and under which condition. `walls`, `periodic`, `image` and
//! `corners` then make of that what the mesher needs.

mod corners;
mod cover;
mod image;
mod layout;
mod naming;
mod open;
mod patch;
mod periodic;
mod sketch;
mod uses;
mod walls;

use index_vec::{IndexVec, index_vec};

use super::{Exterior, SeamId, VertexId};
use crate::diagnostic::{Error, Result, Span, Warning};
use crate::geometry::{Bounds, Curve, CurveId, SurfaceId, Vec2};
use crate::problem::{Condition, Extent, Placement, Problem};
use corners::Corner;
use cover::{Cover, Nesting};
use layout::Layout;
use open::{KelvinCircle, Opening};
use patch::Role;
use sketch::{Pose, Sketch};
pub use walls::{Link, Wall};

/// A point condition within this many tolerances of a node is at that node.
const PIN_REACH: f64 = 30.0;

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
        Self::posed(problem, placement.map(|placement| Pose { placement, last_free: None }))
    }

    /// As `new`, but an error speaks of the body as moved past `last_free`.
    pub(super) fn past(problem: &Problem, placement: Placement, last_free: f64) -> Result<Self> {
        Self::posed(problem, Some(Pose { placement, last_free: Some(last_free) }))
    }

    fn posed(problem: &Problem, pose: Option<Pose>) -> Result<Self> {
        let pose = pose.filter(|Pose { placement, .. }| {
            placement.position != 0.0 && problem.bodies[placement.body].motion.is_some()
        });
        let mut sketch = Sketch::new(problem, pose, &[])?;
        let unbounded = matches!(problem.extent, Extent::Unbounded);
        let mut opening = unbounded.then(|| Opening::unbounded(problem));
        let mut conditions = problem.boundaries.iter().map(|boundary| &boundary.condition);
        let has_open_edges =
            !unbounded && conditions.any(|condition| matches!(condition, Condition::Open));

        // Which edges are open, and what lies within what, is read from the drawing as it is.
        let mut nesting = Nesting::new();
        if has_open_edges || sketch.may_nest(problem) {
            let as_drawn = Sketch::new(problem, None, &[])?;
            let cover = Cover::new(problem, &as_drawn, &nesting)?;
            if has_open_edges {
                opening = Opening::beyond(&Layout::new(problem, &as_drawn, &cover)?)?;
            }
            nesting = cover.nesting;
            let pockets = pockets_in_body(&sketch, &nesting);
            if !pockets.is_empty() {
                sketch = Sketch::new(problem, pose, &pockets)?;
            }
        }
        let circle = opening.and_then(|opening| opening.frame(problem, &mut sketch));
        let cover = Cover::new(problem, &sketch, &nesting)?;
        Self::assemble(&Layout::new(problem, &sketch, &cover)?, circle)
    }

    fn assemble(layout: &Layout, circle: Option<KelvinCircle>) -> Result<Self> {
        let problem = layout.problem;
        let mut warnings = Vec::new();
        let (all_nodes, mut walls) = walls::collect(layout, &mut warnings)?;
        if walls.is_empty() {
            let first = layout.sketch.patches[0];
            return Err(Error::new("the drawing's surfaces have no area").at(first.span(problem)));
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
        if let Some(circle) = circle {
            domain.add_image(circle);
        }
        domain.find_corners(problem);
        Ok(domain)
    }

    fn add_pins(&mut self, layout: &Layout) {
        for point in layout.problem.point_conditions.iter().map(|condition| condition.point) {
            let near = |node: &Vec2| node.distance(point) <= PIN_REACH * layout.sketch.tolerance;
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

    /// Where the nearest of the drawn walls is drawn.
    pub(super) fn span_near(&self, point: Vec2) -> Span {
        let drawn = self.walls.iter().filter(|wall| !wall.exterior && !wall.seam.curves.is_empty());
        let distances = drawn.map(|wall| (wall, wall.shape.distance(point)));
        let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.map(|(wall, _)| wall.span.clone()).unwrap_or_default()
    }

    /// Whether the problem asks for any element size.
    pub(super) fn gives_sizes(&self, problem: &Problem) -> bool {
        self.walls.iter().any(|wall| wall.sizes != [None; 2])
            || problem.regions.iter().any(|region| region.size.is_some())
    }
}

/// The surfaces of air that lie within the moved body, and so go with it.
fn pockets_in_body(sketch: &Sketch, nesting: &Nesting) -> Vec<SurfaceId> {
    let patch = |surface: SurfaceId| sketch.patches[surface.index()];
    let is_pocket = |inner, outer| patch(inner).is_air && patch(outer).role == Role::Moved;
    nesting.iter().filter_map(|&(inner, outer)| is_pocket(inner, outer).then_some(inner)).collect()
}
