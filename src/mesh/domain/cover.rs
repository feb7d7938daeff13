//! Which surface each face of the arrangement belongs to, where surfaces lie on each other.

use std::collections::{BTreeSet, HashMap};

use index_vec::IndexVec;

use super::patch::{Patch, Role};
use super::sketch::Sketch;
use crate::diagnostic::{Error, Result};
use crate::geometry::{Arrangement, Curve, FaceId, SurfaceId, Vec2};
use crate::numeric::significant;
use crate::problem::Problem;

/// Pairs of surfaces, the first wholly inside the second.
pub type Nesting = BTreeSet<(SurfaceId, SurfaceId)>;

pub struct Cover {
    pub arrangement: Arrangement,
    /// The patch that fills each face. It is never a vacated one.
    pub owners: IndexVec<FaceId, Option<Patch>>,
    /// Whether a surface covers the face when nothing is moved.
    pub drawn: IndexVec<FaceId, bool>,
    pub nesting: Nesting,
}

impl Cover {
    /// A moved solid and a fixed one may nest only if they do so `as_drawn`.
    pub fn new(problem: &Problem, sketch: &Sketch, as_drawn: &Nesting) -> Result<Self> {
        let arrangement = arrange(problem, sketch)?;
        let mut stacking = Stacking::new(problem, sketch, &arrangement)?;
        let owners = arrangement.faces.indices().map(|face| stacking.owner(face, as_drawn));
        let owners = owners.collect::<Result<_>>()?;
        let Stacking { coverage, nesting, .. } = stacking;
        let is_drawn =
            |over: &Vec<usize>| over.iter().any(|&k| sketch.patches[k].role != Role::Moved);
        Ok(Self { drawn: coverage.iter().map(is_drawn).collect(), arrangement, owners, nesting })
    }
}

/// The arrangement knows neither the user's unit nor the user's file, so its errors gain both here.
fn arrange(problem: &Problem, sketch: &Sketch) -> Result<Arrangement> {
    Arrangement::new(&sketch.shapes, sketch.tolerance).map_err(|error| {
        let Some(point) = error.location().map(Vec2::from) else { return error };
        let place = format!("near {}", problem.unit.point(point));
        let span = sketch.span_near(problem, point);
        if span.line().is_some() {
            error.labelled(&span, place)
        } else {
            error.hint(format!("look {place}"))
        }
    })
}

/// How the patches, which go by their indices here, lie on each other.
struct Stacking<'a> {
    problem: &'a Problem,
    sketch: &'a Sketch,
    arrangement: &'a Arrangement,
    /// The patches over each face, in order.
    coverage: IndexVec<FaceId, Vec<usize>>,
    /// The faces under each patch, in order.
    faces: Vec<Vec<FaceId>>,
    areas: Vec<f64>,
    /// The answers of `is_inside` so far.
    insides: HashMap<[usize; 2], bool>,
    nesting: Nesting,
}

impl<'a> Stacking<'a> {
    fn new(problem: &'a Problem, sketch: &'a Sketch, arrangement: &'a Arrangement) -> Result<Self> {
        let patches = &sketch.patches;
        let bad_outline = |patch: usize, fault: &str| {
            let point = sketch.outline(patch).next().map(Curve::start).unwrap_or_default();
            let (name, place) = (patches[patch].name(problem), problem.unit.point(point));
            Error::new(format!("the outline of {name}, from {place}, {fault}"))
                .at(patches[patch].span(problem))
                .near(point)
        };
        let coverage = arrangement.coverage(&sketch.outlines).map_err(|open| {
            bad_outline(open, "is not closed").hint("each curve must end where another begins")
        })?;
        let mut faces = vec![Vec::new(); patches.len()];
        let mut areas = vec![0.0; patches.len()];
        for (face, over) in coverage.iter_enumerated() {
            for &patch in over {
                faces[patch].push(face);
                areas[patch] += arrangement.faces[face].area;
            }
        }
        if let Some(empty) = (0..patches.len()).find(|&k| faces[k].is_empty() && !patches[k].is_air)
        {
            return Err(bad_outline(empty, "has no area").hint(format!(
                "in a drawing of this size, curves within {} of each other coincide",
                problem.unit.length(significant(sketch.tolerance, 1))
            )));
        }
        let (insides, nesting) = (HashMap::new(), Nesting::new());
        Ok(Self { problem, sketch, arrangement, coverage, faces, areas, insides, nesting })
    }

    /// The innermost solid over a face, or failing that the smallest surface of air.
    fn owner(&mut self, face: FaceId, as_drawn: &Nesting) -> Result<Option<Patch>> {
        let patches = &self.sketch.patches;
        let mut present = self.coverage[face].clone();
        present.retain(|&k| patches[k].role != Role::Vacated);
        present.sort_by(|&a, &b| self.areas[a].total_cmp(&self.areas[b]));
        let (airs, solids): (Vec<usize>, Vec<usize>) =
            present.iter().partition(|&&k| patches[k].is_air);
        let Some(&solid) = solids.first() else { return Ok(airs.first().map(|&air| patches[air])) };

        for (&inner, &outer) in solids.iter().zip(&solids[1..]) {
            let surfaces = (patches[inner].surface, patches[outer].surface);
            let may_nest =
                patches[inner].role == patches[outer].role || as_drawn.contains(&surfaces);
            if !(may_nest && self.is_inside(inner, outer)) {
                return Err(self.overlap([inner, outer], face));
            }
            self.nesting.insert(surfaces);
        }
        // Air gives way to a solid, unless it is a pocket within it.
        for air in airs {
            if patches[air].role == patches[solid].role && self.is_inside(air, solid) {
                self.nesting.insert((patches[air].surface, patches[solid].surface));
                return Ok(Some(patches[air]));
            }
        }
        Ok(Some(patches[solid]))
    }

    fn is_inside(&mut self, inner: usize, outer: usize) -> bool {
        *self.insides.entry([inner, outer]).or_insert_with(|| {
            let is_under_outer = |&face: &FaceId| self.coverage[face].binary_search(&outer).is_ok();
            self.faces[inner].len() < self.faces[outer].len()
                && self.faces[inner].iter().all(is_under_outer)
        })
    }

    fn overlap(&self, pair: [usize; 2], face: FaceId) -> Error {
        let problem = self.problem;
        let coincide = self.faces[pair[0]] == self.faces[pair[1]];
        let mut pair = pair.map(|k| self.sketch.patches[k]);
        pair.sort_by_key(|patch| (patch.role != Role::Moved, patch.surface));
        let [first, second] = pair.map(|patch| patch.name(problem));
        let point = self.arrangement.point_inside(face);
        let place = problem.unit.point(point);
        let error = if pair[0].role != pair[1].role {
            let moved = self.sketch.describe(problem, &pair[0]);
            Error::new(format!("{moved} overlaps {second}, near {place}")).hint(
                "a body may touch another part but not enter it: check its direction and range",
            )
        } else if coincide {
            Error::new(format!("{first} and {second} overlap exactly, near {place}"))
                .hint("remove one of the two surfaces")
        } else {
            Error::new(format!("{first} and {second} overlap in part, near {place}"))
                .hint("solids may touch, or one may lie wholly inside the other")
        };
        error
            .labelled(pair[0].span(problem), first)
            .labelled(pair[1].span(problem), second)
            .near(point)
    }
}
