//! Which faces are in the domain, and the condition on each piece of curve.

use index_vec::{IndexVec, index_vec};

use super::cover::Cover;
use super::naming::Naming;
use super::patch::Role;
use super::sketch::{Origin, Sketch};
use crate::diagnostic::{Error, Result, Span};
use crate::geometry::{Arrangement, FaceId, Piece, PieceId};
use crate::problem::{Condition, Extent, Problem, RegionId, Symmetry};

pub struct Layout<'a> {
    pub problem: &'a Problem,
    pub sketch: &'a Sketch,
    pub arrangement: &'a Arrangement,
    /// `None` outside the domain.
    pub regions: IndexVec<FaceId, Option<RegionId>>,
    /// Whether a surface covers the face when nothing is moved.
    pub drawn: &'a IndexVec<FaceId, bool>,
    pub namings: IndexVec<PieceId, Option<Naming>>,
}

/// Undrawn faces that only a moved body or a stray curve parts from each other.
#[derive(Default)]
struct Void {
    faces: Vec<FaceId>,
    /// Each with the face beyond it.
    border: Vec<(PieceId, FaceId)>,
}

impl<'a> Layout<'a> {
    pub fn new(problem: &'a Problem, sketch: &'a Sketch, cover: &'a Cover) -> Result<Self> {
        let arrangement = &cover.arrangement;
        let (regions, namings) = (IndexVec::new(), IndexVec::new());
        let mut layout =
            Self { problem, sketch, arrangement, regions, drawn: &cover.drawn, namings };
        layout.namings =
            arrangement.pieces.iter().map(|piece| layout.naming(piece)).collect::<Result<_>>()?;
        let inside = layout.find_inside()?;
        for (face, owner) in cover.owners.iter_enumerated() {
            if let Some(patch) = owner.filter(|_| !inside[face]) {
                let point = arrangement.point_inside(face);
                let (name, place) = (sketch.describe(problem, &patch), problem.unit.point(point));
                return Err(Error::new(format!("{name} leaves the drawn domain, near {place}"))
                    .at(patch.span(problem))
                    .hint("draw air wherever the body is to go")
                    .near(point));
            }
            let region = owner.map_or(Problem::SURROUNDINGS, |patch| patch.region);
            layout.regions.push(inside[face].then_some(region));
        }
        layout.fill_vacated(cover);
        Ok(layout)
    }

    /// Of the curves that lie along a piece.
    pub fn origins(&self, piece: &'a Piece) -> impl Iterator<Item = &'a Origin> + use<'a> {
        let origins = &self.sketch.origins;
        piece.sources.iter().map(|&source| &origins[source])
    }

    pub fn condition(&self, piece: PieceId) -> Option<&'a Condition> {
        self.namings[piece].map(|naming| naming.condition(self.problem))
    }

    pub fn is_open(&self, piece: PieceId) -> bool {
        matches!(self.condition(piece), Some(Condition::Open))
    }

    /// What lies this near the axis is on it: a node may have moved by the sketch's tolerance.
    pub fn axis_tolerance(&self) -> f64 {
        2.0 * self.sketch.tolerance
    }

    pub fn on_axis(&self, piece: &Piece) -> bool {
        let tolerance = self.axis_tolerance();
        self.problem.symmetry == Symmetry::Axisymmetric
            && piece.nodes.iter().all(|&node| self.arrangement.nodes[node].x.abs() <= tolerance)
            && piece.shape.bounds().size().x <= tolerance
    }

    /// Where the piece is drawn.
    pub fn span(&self, piece: &'a Piece) -> Span {
        let curve = self.origins(piece).find_map(|origin| origin.curve);
        curve.map(|curve| self.problem.drawing.curves[curve].span.clone()).unwrap_or_default()
    }

    /// An error that ends with the piece's place.
    pub fn error_at(&self, piece: PieceId, message: &str) -> Error {
        let piece = &self.arrangement.pieces[piece];
        let point = piece.shape.point(0.5);
        Error::new(format!("{message}, at {}", self.problem.unit.point(point)))
            .at(&self.span(piece))
            .near(point)
    }

    /// The boundary that names a drawn curve here. The axis takes none.
    fn naming(&self, piece: &'a Piece) -> Result<Option<Naming>> {
        let drawn = self.origins(piece).filter(|origin| origin.curve.is_some());
        if self.on_axis(piece) {
            return Ok(None);
        }
        Naming::agreed(self.problem, drawn.filter_map(|origin| origin.naming), &piece.shape)
    }

    /// Whether each face is in the domain. On the way, the outer edges take the default condition.
    fn find_inside(&mut self) -> Result<IndexVec<FaceId, bool>> {
        let voids = self.voids();
        let enclosed = &voids[1..];
        let mut inside = self.drawn.clone();
        for void in enclosed.iter().filter(|void| self.is_air(void)) {
            void.faces.iter().for_each(|&face| inside[face] = true);
        }
        self.name_outer_edges(&inside)?;
        for void in enclosed {
            if !inside[void.faces[0]] && void.border.iter().any(|&(piece, _)| self.is_open(piece)) {
                self.check_opening(void, &inside)?;
                void.faces.iter().for_each(|&face| inside[face] = true);
            }
        }
        Ok(inside)
    }

    /// The first is the one that reaches to infinity.
    fn voids(&self) -> Vec<Void> {
        let mut reached = self.drawn.clone();
        let mut voids = Vec::new();
        for seed in self.arrangement.faces.indices() {
            if std::mem::replace(&mut reached[seed], true) {
                continue;
            }
            let mut void = Void::default();
            let mut pending = vec![seed];
            while let Some(face) = pending.pop() {
                void.faces.push(face);
                for (id, beyond) in self.arrangement.neighbours(face) {
                    let piece = &self.arrangement.pieces[id];
                    let added = self.origins(piece).any(|origin| origin.curve.is_none());
                    if self.drawn[beyond] || added || self.namings[id].is_some() {
                        void.border.push((id, beyond));
                    } else if !std::mem::replace(&mut reached[beyond], true) {
                        pending.push(beyond);
                    }
                }
            }
            voids.push(void);
        }
        voids
    }

    /// Whether an enclosed void is air, open boundaries aside.
    fn is_air(&self, void: &Void) -> bool {
        let Extent::Drawn { holes_are_outside, .. } = self.problem.extent else { return true };
        let pieces = || void.border.iter().map(|&(piece, _)| piece);
        let is_added = |piece: PieceId| {
            self.origins(&self.arrangement.pieces[piece])
                .all(|origin| origin.curve.is_none() || origin.role == Role::Moved)
        };
        !holes_are_outside
            && !pieces().any(is_added)
            && pieces().any(|piece| self.namings[piece].is_none())
    }

    fn name_outer_edges(&mut self, inside: &IndexVec<FaceId, bool>) -> Result<()> {
        let Extent::Drawn { default, span, .. } = &self.problem.extent else { return Ok(()) };
        for (id, piece) in self.arrangement.pieces.iter_enumerated() {
            if inside[piece.left] == inside[piece.right]
                || self.namings[id].is_some()
                || self.on_axis(piece)
            {
                continue;
            }
            let boundary = default.ok_or_else(|| {
                self.error_at(id, "an outer edge has no boundary condition")
                    .labelled(span, "with these boundaries, the drawing is the whole domain")
                    .hint("put the curve in a physical curve that `[boundary]` names, or give a `default` there")
            })?;
            self.namings[id] = Some(Naming { boundary, partner: false });
        }
        Ok(())
    }

    /// The air beyond an open boundary must not come round to the back of a closed one.
    fn check_opening(&self, void: &Void, inside: &IndexVec<FaceId, bool>) -> Result<()> {
        let closed = |&&(piece, beyond): &&(PieceId, FaceId)| {
            inside[beyond] && self.namings[piece].is_some() && !self.is_open(piece)
        };
        void.border.iter().find(closed).map_or(Ok(()), |&(piece, _)| {
            Err(self
                .error_at(piece, "the air beyond an open boundary reaches the back of a closed one")
                .hint("beside open edges, the closed ones must be straight lines of symmetry"))
        })
    }

    /// The hole that a body leaves joins the drawn air round it.
    fn fill_vacated(&mut self, cover: &Cover) {
        let is_air = |face: &FaceId| cover.owners[*face].is_some_and(|patch| patch.is_air);
        let mut pending: Vec<FaceId> = self.regions.indices().filter(is_air).collect();
        let mut filled: IndexVec<FaceId, bool> = index_vec![false; self.regions.len()];
        while let Some(face) = pending.pop() {
            for (_, beyond) in cover.arrangement.neighbours(face) {
                let vacated = cover.drawn[beyond] && cover.owners[beyond].is_none();
                if vacated && !std::mem::replace(&mut filled[beyond], true) {
                    self.regions[beyond] = self.regions[face];
                    pending.push(beyond);
                }
            }
        }
    }
}
