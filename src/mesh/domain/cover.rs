//! Which surface each face of the arrangement belongs to, where surfaces lie on each other.

use std::collections::{BTreeSet, HashMap};

use index_vec::IndexVec;

use super::sketch::{Patch, Role, Sketch};
use crate::diagnostic::{Error, Result};
use crate::geometry::{Arrangement, FaceId, SurfaceId};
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
        let patches = &sketch.patches;
        let arrangement = Arrangement::new(&sketch.shapes, sketch.tolerance).map_err(|error| {
            match error.location() {
                Some(point) => {
                    error.hint(format!("look near {}", problem.unit.point(point.into())))
                }
                None => error,
            }
        })?;
        let coverage = arrangement.coverage(&sketch.outlines).map_err(|open| {
            let name = sketch.describe(problem, &patches[open]);
            Error::new(format!("the outline of {name} is not closed"))
                .at(&problem.drawing.surfaces[patches[open].surface].span)
        })?;
        let mut faces_of = vec![Vec::new(); patches.len()];
        let mut areas = vec![0.0; patches.len()];
        for (face, covering) in coverage.iter_enumerated() {
            for &patch in covering {
                faces_of[patch].push(face);
                areas[patch] += arrangement.faces[face].area;
            }
        }
        if let Some(empty) =
            (0..patches.len()).find(|&k| faces_of[k].is_empty() && !patches[k].is_air)
        {
            return Err(Error::new(format!(
                "{} has no area",
                sketch.describe(problem, &patches[empty])
            ))
            .at(&problem.drawing.surfaces[patches[empty].surface].span));
        }
        let mut known = HashMap::new();
        let mut is_inside = |inner: usize, outer: usize| {
            *known.entry((inner, outer)).or_insert_with(|| {
                faces_of[inner].len() < faces_of[outer].len()
                    && faces_of[inner]
                        .iter()
                        .all(|&face| coverage[face].binary_search(&outer).is_ok())
            })
        };

        let mut nesting = Nesting::new();
        let mut owners = IndexVec::with_capacity(coverage.len());
        for (face, covering) in coverage.iter_enumerated() {
            let mut present: Vec<usize> =
                covering.iter().copied().filter(|&k| patches[k].role != Role::Vacated).collect();
            present.sort_by(|&a, &b| areas[a].total_cmp(&areas[b]));
            let (airs, solids): (Vec<usize>, Vec<usize>) =
                present.iter().partition(|&&k| patches[k].is_air);
            for pair in solids.windows(2) {
                let (inner, outer) = (patches[pair[0]], patches[pair[1]]);
                let surfaces = (inner.surface, outer.surface);
                if !is_inside(pair[0], pair[1])
                    || (inner.role != outer.role && !as_drawn.contains(&surfaces))
                {
                    let coincide = faces_of[pair[0]] == faces_of[pair[1]];
                    return Err(overlap(
                        problem,
                        sketch,
                        [inner, outer],
                        coincide,
                        &arrangement,
                        face,
                    ));
                }
                nesting.insert(surfaces);
            }
            // Air gives way to a solid, unless it is a pocket within it.
            let owner = solids.first().map(|&solid| {
                let moves_along = |air: usize| patches[air].role == patches[solid].role;
                let pocket = airs.iter().find(|&&air| moves_along(air) && is_inside(air, solid));
                nesting.extend(pocket.map(|&air| (patches[air].surface, patches[solid].surface)));
                pocket.copied().unwrap_or(solid)
            });
            owners.push(owner.or(airs.first().copied()).map(|owner| patches[owner]));
        }
        let is_drawn =
            |covering: &Vec<usize>| covering.iter().any(|&k| patches[k].role != Role::Moved);
        Ok(Self { drawn: coverage.iter().map(is_drawn).collect(), arrangement, owners, nesting })
    }
}

fn overlap(
    problem: &Problem,
    sketch: &Sketch,
    mut pair: [Patch; 2],
    coincide: bool,
    arrangement: &Arrangement,
    face: FaceId,
) -> Error {
    pair.sort_by_key(|patch| (patch.role != Role::Moved, patch.surface));
    let point = arrangement.point_inside(face);
    let [first, second] = pair.map(|patch| sketch.describe(problem, &patch));
    let place = problem.unit.point(point);
    let error = if pair[0].role != pair[1].role {
        let position = sketch.position_of(problem, &pair[0]);
        Error::new(format!("{first}{position} overlaps {second}, near {place}"))
            .hint("a body may touch another part but not enter it: check its direction and range")
    } else if coincide {
        Error::new(format!("{first} and {second} overlap exactly, near {place}"))
            .hint("remove one of the two surfaces")
    } else {
        Error::new(format!("{first} and {second} overlap in part, near {place}"))
            .hint("solids may touch, or one may lie wholly inside the other")
    };
    let [one, other] = pair.map(|patch| &problem.drawing.surfaces[patch.surface].span);
    error.labelled(one, first).labelled(other, second).near(point)
}
