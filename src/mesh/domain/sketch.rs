//! The curves and surfaces that matter, with the placed body moved.

use index_vec::IndexVec;

use super::naming::Naming;
use super::patch::{Patch, Role};
use super::uses::{self, Uses};
use crate::diagnostic::{Error, Result, Span};
use crate::geometry::{Affine, Arrangement, Bounds, Curve, CurveId, SurfaceId, Vec2, bounds_of};
use crate::numeric::significant;
use crate::problem::{Extent, LayerId, Motion, Placement, Problem, Symmetry};

/// A placement, and how messages speak of it.
#[derive(Clone, Copy, Debug)]
pub struct Pose {
    pub placement: Placement,
    /// If the position is a trial of ours, which the user would not know: the last one before it at
    /// which the body fits.
    pub last_free: Option<f64>,
}

impl Pose {
    fn describe(self, problem: &Problem) -> String {
        let show = |position: f64| match problem.bodies[self.placement.body].motion {
            Some(Motion::Rotates) => {
                // Without the rounding noise around zero.
                let degrees = (position.to_degrees() * 1e9).round() / 1e9;
                format!("{} degrees", significant(degrees, 6))
            }
            _ => problem.unit.length(position),
        };
        match self.last_free {
            Some(limit) => format!("moved past position {}", show(limit)),
            None => format!("at position {}", show(self.placement.position)),
        }
    }
}

/// Where a curve of the sketch comes from, and what it carries.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    /// `None` for what was added.
    pub curve: Option<CurveId>,
    pub role: Role,
    pub naming: Option<Naming>,
    pub layer: Option<LayerId>,
    /// Whether the problem refers to it, other than as an outline.
    pub named: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Sketch {
    pub shapes: Vec<Curve>,
    /// One for each shape.
    pub origins: Vec<Origin>,
    /// One for each surface, in their order, and then the vacated ones.
    pub patches: Vec<Patch>,
    /// The indices of the shapes round each patch.
    pub outlines: Vec<Vec<usize>>,
    pub tolerance: f64,
    pose: Option<Pose>,
}

/// The indices of the shapes that one drawn curve has given.
#[derive(Clone, Copy)]
struct Copies {
    unmoved: Option<usize>,
    moved: Option<usize>,
}

impl Sketch {
    /// The surfaces in `carried` move with the body although they are not part of it.
    pub fn new(problem: &Problem, pose: Option<Pose>, carried: &[SurfaceId]) -> Result<Self> {
        let drawing = &problem.drawing;
        if drawing.surfaces.is_empty() {
            return Err(Error::new("the drawing has no surfaces")
                .hint("close each outline with `Curve Loop` and `Plane Surface`"));
        }
        let placement = pose.map(|pose| pose.placement);
        let mut patches = Patch::all(problem, placement.map(|placed| placed.body));
        carried.iter().for_each(|surface| patches[surface.index()].role = Role::Moved);
        let motion = placement.map_or(Affine::IDENTITY, |placed| {
            problem.bodies[placed.body].motion_to(placed.position)
        });
        // Where nothing but the body is drawn, the space that it leaves is air like the rest.
        let leaves_hole = matches!(problem.extent, Extent::Drawn { .. })
            || patches.iter().any(|patch| patch.is_air);

        let mut sketch = Self { pose, ..Self::default() };
        let mut copies: IndexVec<CurveId, Copies> = IndexVec::with_capacity(drawing.curves.len());
        for (id, uses) in uses::tabulate(problem, &patches)?.into_iter_enumerated() {
            let shape = &drawing.curves[id].shape;
            let unmoved = Origin::unmoved(id, uses)
                .filter(|origin| leaves_hole || origin.role != Role::Vacated);
            copies.push(Copies {
                unmoved: unmoved.map(|origin| sketch.add(shape.clone(), origin)),
                moved: Origin::moved(id, uses)
                    .map(|origin| sketch.add(shape.transformed(&motion), origin)),
            });
        }
        if leaves_hole {
            let moved = patches.iter().filter(|patch| patch.role == Role::Moved);
            let vacated: Vec<_> =
                moved.map(|&patch| Patch { role: Role::Vacated, ..patch }).collect();
            patches.extend(vacated);
        }
        for patch in &patches {
            let copy = |&curve: &CurveId| match patch.role {
                Role::Moved => copies[curve].moved,
                _ => copies[curve].unmoved,
            };
            let outline = drawing.surfaces[patch.surface].outline.iter();
            sketch.outlines.push(outline.filter_map(copy).collect());
        }
        sketch.patches = patches;
        sketch.tolerance = Arrangement::tolerance_for(&sketch.shapes);
        if problem.symmetry == Symmetry::Axisymmetric {
            sketch.check_radii(problem)?;
        }
        for point in problem.point_conditions.iter().map(|condition| condition.point) {
            // This cuts any curve that the point lies on.
            sketch.add_frame(Curve::Line { from: point, to: point }, Role::Frame, None);
        }
        Ok(sketch)
    }

    fn add(&mut self, shape: Curve, origin: Origin) -> usize {
        self.shapes.push(shape);
        self.origins.push(origin);
        self.origins.len() - 1
    }

    pub fn add_frame(&mut self, shape: Curve, role: Role, naming: Option<Naming>) {
        self.add(shape, Origin { curve: None, role, naming, layer: None, named: false });
    }

    pub fn bounds(&self) -> Bounds {
        bounds_of(&self.shapes)
    }

    pub fn outline(&self, patch: usize) -> impl Iterator<Item = &Curve> {
        self.outlines[patch].iter().map(|&shape| &self.shapes[shape])
    }

    /// Round the solids, or failing those round all the surfaces.
    pub fn device(&self) -> Bounds {
        let any_solid = self.patches.iter().any(|patch| !patch.is_air);
        let counts = |patch: &Patch| patch.role != Role::Vacated && patch.is_air != any_solid;
        let members = self.patches.iter().enumerate().filter(|(_, patch)| counts(patch));
        bounds_of(members.flat_map(|(k, _)| self.outline(k)))
    }

    /// Whether, as drawn, a surface of the body might lie wholly inside another, or the reverse.
    pub fn may_nest(&self, problem: &Problem) -> bool {
        let drawn_bounds = |patch: &Patch| bounds_of(problem.drawing.outline_of(patch.surface));
        let having = |role| self.patches.iter().filter(move |patch| patch.role == role);
        let within = |inner: Bounds, outer: Bounds| outer.grown(self.tolerance).encloses(inner);
        let moved: Vec<Bounds> = having(Role::Moved).map(drawn_bounds).collect();
        !moved.is_empty()
            && having(Role::Fixed).any(|patch| {
                let fixed = drawn_bounds(patch);
                moved
                    .iter()
                    .any(|&moved| within(fixed, moved) || (!patch.is_air && within(moved, fixed)))
            })
    }

    /// The patch's name in a message, with its position if it has been moved.
    pub fn describe(&self, problem: &Problem, patch: &Patch) -> String {
        match self.pose.filter(|_| patch.role == Role::Moved) {
            Some(pose) => format!("{} {}", patch.name(problem), pose.describe(problem)),
            None => patch.name(problem),
        }
    }

    /// Where the curve nearest to a point is drawn.
    pub fn span_near(&self, problem: &Problem, point: Vec2) -> Span {
        let drawn = self.shapes.iter().zip(&self.origins);
        let distances =
            drawn.filter_map(|(shape, origin)| Some((origin.curve?, shape.distance(point))));
        let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.map(|(curve, _)| problem.drawing.curves[curve].span.clone()).unwrap_or_default()
    }

    fn check_radii(&self, problem: &Problem) -> Result<()> {
        for (k, patch) in self.patches.iter().enumerate() {
            let crosses = |shape: &&Curve| shape.bounds().min.x < -self.tolerance;
            if let Some(point) = self.outline(k).find(crosses).map(Curve::leftmost) {
                let (name, place) = (self.describe(problem, patch), problem.unit.point(point));
                return Err(Error::new(format!("{name} crosses the axis: it reaches {place}"))
                    .at(patch.span(problem))
                    .hint("in an axisymmetric problem x is the radius: draw only the half with x >= 0")
                    .near(point));
            }
        }
        Ok(())
    }
}

impl Origin {
    /// Of the copy that stays where the curve is drawn, if it has one.
    fn unmoved(curve: CurveId, uses: Uses) -> Option<Self> {
        let layer = uses.layer.filter(|_| !uses.goes_with_body());
        let named = uses.is_named() || uses.naming.is_some();
        let fixed =
            Self { curve: Some(curve), role: Role::Fixed, naming: uses.naming, layer, named };
        // A boundary stays in its place, even on the body's outline.
        if uses.goes_with_body() && uses.naming.is_none() {
            return Some(Self { role: Role::Vacated, named: false, ..fixed });
        }
        (named || uses.fixed_solid || uses.fixed_air).then_some(fixed)
    }

    /// Of the copy that moves with the body, if it has one.
    fn moved(curve: CurveId, uses: Uses) -> Option<Self> {
        uses.moving.then_some(Self {
            curve: Some(curve),
            role: Role::Moved,
            naming: None,
            layer: uses.layer.filter(|_| uses.goes_with_body()),
            named: uses.is_named(),
        })
    }
}
