//! The curves and surfaces that matter, with the placed body moved.

use index_vec::{IndexVec, index_vec};

use crate::diagnostic::{Error, Result};
use crate::geometry::{Affine, Arrangement, Bounds, Curve, CurveId, SurfaceId, Vec2};
use crate::problem::{
    Boundary, BoundaryId, Condition, Extent, Layer, LayerId, Motion, Placement, Problem, Region,
    RegionId, Symmetry,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Fixed,
    Moved,
    /// Where the moved body is drawn.
    Vacated,
    /// Added: the axis, a prolonged mirror line, or the end of a long strip.
    Frame,
    /// Added: the Kelvin circle.
    Rim,
}

/// A boundary as it names one curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Naming {
    pub boundary: BoundaryId,
    /// Whether the curve is on the second side of a periodic boundary.
    pub partner: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Stroke {
    pub curve: Option<CurveId>,
    pub role: Role,
    pub naming: Option<Naming>,
    pub layer: Option<LayerId>,
    /// Whether the problem refers to it, other than as an outline.
    pub named: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Patch {
    pub surface: SurfaceId,
    pub region: RegionId,
    pub role: Role,
    pub is_air: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Sketch {
    /// Parallel to `strokes`.
    pub shapes: Vec<Curve>,
    pub strokes: Vec<Stroke>,
    pub patches: Vec<Patch>,
    /// The strokes round each patch.
    pub outlines: Vec<Vec<usize>>,
    pub tolerance: f64,
    pub placement: Option<Placement>,
}

/// What a drawn curve is used for.
#[derive(Clone, Copy, Default)]
struct Uses {
    moving: bool,
    fixed_solid: bool,
    fixed_air: bool,
    grouped: bool,
    naming: Option<Naming>,
    layer: Option<LayerId>,
}

impl Sketch {
    /// The surfaces in `carried` move with the body although they are not part of it.
    pub fn new(
        problem: &Problem,
        placement: Option<Placement>,
        carried: &[SurfaceId],
    ) -> Result<Self> {
        let drawing = &problem.drawing;
        let mut sketch =
            Self { patches: patches(problem, placement), placement, ..Self::default() };
        carried.iter().for_each(|surface| sketch.patches[surface.index()].role = Role::Moved);
        let motion = placement.map_or(Affine::IDENTITY, |placed| {
            problem.bodies[placed.body].motion_to(placed.position)
        });
        // Where nothing but the body is drawn, the space that it leaves is air like the rest.
        let leaves_hole = matches!(problem.extent, Extent::Drawn { .. })
            || sketch.patches.iter().any(|patch| patch.is_air);

        let mut copies: IndexVec<CurveId, [usize; 2]> = index_vec![[0; 2]; drawing.curves.len()];
        for (id, uses) in uses(problem, &sketch.patches)?.into_iter_enumerated() {
            let shape = &drawing.curves[id].shape;
            let stays = !uses.moving || uses.fixed_solid;
            let named = uses.grouped || uses.layer.is_some();
            let layer = uses.layer.filter(|_| stays);
            let stroke =
                Stroke { curve: Some(id), role: Role::Fixed, naming: uses.naming, layer, named };
            if uses.naming.is_some() || uses.fixed_solid || (stays && (named || uses.fixed_air)) {
                let named = named || uses.naming.is_some();
                copies[id][0] = sketch.add(shape.clone(), Stroke { named, ..stroke });
            } else if uses.moving && leaves_hole {
                let vacated = Stroke { role: Role::Vacated, named: false, ..stroke };
                copies[id][0] = sketch.add(shape.clone(), vacated);
            }
            if uses.moving {
                let layer = uses.layer.filter(|_| !stays);
                let moved = Stroke { role: Role::Moved, naming: None, layer, ..stroke };
                copies[id][1] = sketch.add(shape.transformed(&motion), moved);
            }
        }
        if leaves_hole {
            let moved = sketch.patches.iter().filter(|patch| patch.role == Role::Moved);
            let vacated: Vec<_> =
                moved.map(|&patch| Patch { role: Role::Vacated, ..patch }).collect();
            sketch.patches.extend(vacated);
        }
        for patch in &sketch.patches {
            let copy = usize::from(patch.role == Role::Moved);
            let outline = &drawing.surfaces[patch.surface].outline;
            sketch.outlines.push(outline.iter().map(|&curve| copies[curve][copy]).collect());
        }
        if sketch.patches.is_empty() {
            return Err(Error::new("the drawing has no surfaces")
                .hint("close each outline with `Curve Loop` and `Plane Surface`"));
        }
        sketch.tolerance = Arrangement::tolerance_for(&sketch.shapes);
        sketch.check_radii(problem)?;
        for condition in &problem.point_conditions {
            // This cuts any curve that the point lies on.
            sketch.add_frame(
                Curve::Line { from: condition.point, to: condition.point },
                Role::Frame,
                None,
            );
        }
        Ok(sketch)
    }

    fn add(&mut self, shape: Curve, stroke: Stroke) -> usize {
        self.shapes.push(shape);
        self.strokes.push(stroke);
        self.strokes.len() - 1
    }

    pub fn add_frame(&mut self, shape: Curve, role: Role, naming: Option<Naming>) {
        self.add(shape, Stroke { curve: None, role, naming, layer: None, named: false });
    }

    pub fn bounds_of(&self, patch: usize) -> Bounds {
        let curves = self.outlines[patch].iter().map(|&stroke| self.shapes[stroke].bounds());
        curves.fold(Bounds::EMPTY, Bounds::union)
    }

    /// Round the solids, or failing those round all the surfaces.
    pub fn device(&self) -> Bounds {
        let any_solid = self.patches.iter().any(|patch| !patch.is_air);
        let counts = |patch: &Patch| patch.role != Role::Vacated && patch.is_air != any_solid;
        let members = self.patches.iter().enumerate().filter(|(_, patch)| counts(patch));
        members.map(|(k, _)| self.bounds_of(k)).fold(Bounds::EMPTY, Bounds::union)
    }

    /// Whether, as drawn, a surface of the body might lie wholly inside another, or the reverse.
    pub fn may_nest(&self, problem: &Problem) -> bool {
        let drawn_bounds = |patch: &Patch| {
            let outline = problem.drawing.surfaces[patch.surface].outline.iter();
            outline
                .map(|&id| problem.drawing.curves[id].shape.bounds())
                .fold(Bounds::EMPTY, Bounds::union)
        };
        let having = |role| self.patches.iter().filter(move |patch| patch.role == role);
        let within = |inner: Bounds, outer: Bounds| {
            [inner.min, inner.max]
                .iter()
                .all(|&corner| outer.grown(self.tolerance).contains(corner))
        };
        let moved: Vec<Bounds> = having(Role::Moved).map(drawn_bounds).collect();
        !moved.is_empty()
            && having(Role::Fixed).any(|patch| {
                let fixed = drawn_bounds(patch);
                moved
                    .iter()
                    .any(|&moved| within(fixed, moved) || (!patch.is_air && within(moved, fixed)))
            })
    }

    /// The patch's name in a message.
    pub fn describe(&self, problem: &Problem, patch: &Patch) -> String {
        let (region, tag) =
            (&problem.regions[patch.region], problem.drawing.surfaces[patch.surface].tag);
        match region.surfaces.len() {
            _ if patch.region == Problem::SURROUNDINGS => format!("surface {tag}"),
            1 => format!("`{}`", region.name),
            _ => format!("`{}` (surface {tag})", region.name),
        }
    }

    /// " at position ...", if the patch has been moved.
    pub fn position_of(&self, problem: &Problem, patch: &Patch) -> String {
        let Some(placed) = self.placement.filter(|_| patch.role == Role::Moved) else {
            return String::new();
        };
        match problem.bodies[placed.body].motion {
            Some(Motion::Rotates) => {
                format!(
                    " at position {} degrees",
                    (placed.position.to_degrees() * 1e6).round() / 1e6
                )
            }
            _ => format!(" at position {}", problem.unit.length(placed.position)),
        }
    }

    fn check_radii(&self, problem: &Problem) -> Result<()> {
        if problem.symmetry != Symmetry::Axisymmetric {
            return Ok(());
        }
        for (patch, outline) in self.patches.iter().zip(&self.outlines) {
            for shape in outline.iter().map(|&stroke| &self.shapes[stroke]) {
                let bounds = shape.bounds();
                if bounds.min.x < -self.tolerance {
                    let far_left = bounds.centre().with_x(bounds.min.x - 1e3 * bounds.diagonal());
                    let point = shape.point(shape.nearest(far_left));
                    let (name, position) =
                        (self.describe(problem, patch), self.position_of(problem, patch));
                    return Err(Error::new(format!(
                        "{name}{position} crosses the axis: it reaches {}",
                        problem.unit.point(point)
                    ))
                    .at(&problem.drawing.surfaces[patch.surface].span)
                    .hint("in an axisymmetric problem x is the radius: draw only the half with x >= 0")
                    .near(point));
                }
            }
        }
        Ok(())
    }
}

/// One for each surface, in their order.
fn patches(problem: &Problem, placement: Option<Placement>) -> Vec<Patch> {
    let unassigned =
        |surface| Patch { surface, region: Problem::SURROUNDINGS, role: Role::Fixed, is_air: true };
    let mut patches: Vec<Patch> = problem.drawing.surfaces.indices().map(unassigned).collect();
    let mut moves: IndexVec<RegionId, bool> = index_vec![false; problem.regions.len()];
    for placed in placement.iter() {
        problem.bodies[placed.body].regions.iter().for_each(|&region| moves[region] = true);
    }
    for (region, Region { surfaces, .. }) in problem.regions.iter_enumerated() {
        let role = if moves[region] { Role::Moved } else { Role::Fixed };
        let is_air = problem.is_air(region);
        for &surface in surfaces {
            patches[surface.index()] = Patch { surface, region, role, is_air };
        }
    }
    patches
}

fn uses(problem: &Problem, patches: &[Patch]) -> Result<IndexVec<CurveId, Uses>> {
    let drawing = &problem.drawing;
    let mut uses: IndexVec<CurveId, Uses> = index_vec![Uses::default(); drawing.curves.len()];
    for patch in patches {
        for &curve in &drawing.surfaces[patch.surface].outline {
            match patch.role {
                Role::Moved => uses[curve].moving = true,
                _ if patch.is_air => uses[curve].fixed_air = true,
                _ => uses[curve].fixed_solid = true,
            }
        }
    }
    for &curve in drawing.curve_groups.iter().flat_map(|group| &group.members) {
        uses[curve].grouped = true;
    }
    for (boundary, Boundary { curves, condition, .. }) in problem.boundaries.iter_enumerated() {
        let partners = match condition {
            Condition::Periodic { partner, .. } => partner.as_slice(),
            _ => &[],
        };
        for (curves, partner) in [(curves.as_slice(), false), (partners, true)] {
            for &curve in curves {
                let naming = Naming { boundary, partner };
                if let Some(other) = uses[curve].naming.replace(naming) {
                    check_agreement(
                        problem,
                        [other, naming],
                        drawing.curves[curve].shape.point(0.5),
                    )?;
                }
            }
        }
    }

    // A layer may be a curve of its own that lies along an outline.
    let outline_curves = |wanted: fn(&Uses) -> bool| -> Vec<&Curve> {
        let members = uses.iter().zip(&drawing.curves).filter(|(uses, _)| wanted(uses));
        members.map(|(_, curve)| &curve.shape).collect()
    };
    let (moving, fixed) =
        (outline_curves(|uses| uses.moving), outline_curves(|uses| uses.fixed_solid));
    for (layer, Layer { curves, .. }) in problem.layers.iter_enumerated() {
        for &curve in curves {
            let (shape, uses) = (&drawing.curves[curve].shape, &mut uses[curve]);
            let lies_on = |outline: &[&Curve]| {
                let near = 1e-6 * shape.bounds().diagonal();
                [0.0, 0.3, 0.6, 1.0]
                    .iter()
                    .all(|&t| outline.iter().any(|on| on.distance(shape.point(t)) < near))
            };
            uses.layer = Some(layer);
            if !(uses.moving || uses.fixed_solid || uses.fixed_air) {
                uses.moving = lies_on(&moving) && !lies_on(&fixed);
            }
        }
    }
    Ok(uses)
}

/// The boundary of strokes that all lie along `shape`.
pub fn agreed<'a>(
    problem: &Problem,
    strokes: impl Iterator<Item = &'a Stroke>,
    shape: &Curve,
) -> Result<Option<Naming>> {
    let mut namings = strokes.filter_map(|stroke| stroke.naming);
    let Some(first) = namings.next() else { return Ok(None) };
    namings.try_for_each(|other| check_agreement(problem, [first, other], shape.point(0.5)))?;
    Ok(Some(first))
}

/// Two boundaries may name the same place only if they say the same.
fn check_agreement(problem: &Problem, namings: [Naming; 2], point: Vec2) -> Result<()> {
    let [first, second] = namings.map(|naming| &problem.boundaries[naming.boundary]);
    let alike = matches!(
        (&first.condition, &second.condition),
        (Condition::FluxParallel, Condition::FluxParallel)
            | (Condition::FluxNormal, Condition::FluxNormal)
            | (Condition::Open, Condition::Open)
    );
    if alike || namings[0] == namings[1] {
        return Ok(());
    }
    Err(Error::new(format!(
        "boundaries `{}` and `{}` both name the curve at {}",
        first.name,
        second.name,
        problem.unit.point(point)
    ))
    .at(&second.span)
    .labelled(&first.span, "also named here")
    .hint("a curve takes one condition")
    .near(point))
}
