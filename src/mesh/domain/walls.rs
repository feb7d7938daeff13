//! The curves that the mesh must follow.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use super::layout::Layout;
use super::naming::Naming;
use super::patch::Role;
use crate::diagnostic::{Result, Span, Warning};
use crate::geometry::{Curve, NodeId, Piece, PieceId, Vec2};
use crate::mesh::{Seam, SeamId, VertexId};
use crate::problem::{Boundary, BoundaryId, Condition, Layer, LayerId, RegionId, Symmetry};

/// A smooth curve that meets others only at its ends.
#[derive(Clone, Debug)]
pub struct Wall {
    pub shape: Curve,
    pub ends: [VertexId; 2],
    /// The regions to its left and right. `None` is outside the domain.
    pub sides: [Option<RegionId>; 2],
    pub seam: Seam,
    /// The element sizes that the drawing asks for at its ends.
    pub sizes: [Option<f64>; 2],
    /// Whether it belongs to the image of the exterior.
    pub exterior: bool,
    /// A wall that must have its vertices at the same parameters.
    pub twin: Option<(SeamId, Link)>,
    /// Whether it is on the second side of a periodic boundary.
    pub(super) partner: bool,
    /// Whether it lies on the Kelvin circle.
    pub on_rim: bool,
    /// Where it is drawn, if it is.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    /// The same arc of the Kelvin circle, seen from the real domain and from the image.
    Kelvin,
    Periodic {
        opposite: bool,
    },
}

impl Wall {
    pub(super) fn reverse(&mut self) {
        self.shape = self.shape.reversed();
        self.ends.reverse();
        self.sides.reverse();
        self.sizes.reverse();
    }

    /// The one wall that this and the next make, if they are parts of one line or circle.
    fn joined(&self, next: &Self, tolerance: f64) -> Option<Self> {
        let (one, other) = (&self.seam, &next.seam);
        if (self.sides, one.boundary, &one.layers, self.partner)
            != (next.sides, other.boundary, &other.layers, next.partner)
        {
            return None;
        }
        let shape = match (&self.shape, &next.shape) {
            (&Curve::Line { from, .. }, &Curve::Line { to, .. }) => Curve::Line { from, to },
            (Curve::Arc { sweep, .. }, Curve::Arc { sweep: more, .. }) => {
                self.shape.part(0.0, 1.0 + (more / sweep).abs())
            }
            _ => return None,
        };
        let on_it = [self.shape.end(), next.shape.point(0.5)]
            .iter()
            .all(|&point| shape.distance(point) < tolerance);
        (on_it && shape.end().distance(next.shape.end()) < tolerance).then(|| {
            let mut wall = Self { shape, ..self.clone() };
            (wall.ends[1], wall.sizes[1]) = (next.ends[1], next.sizes[1]);
            wall.seam
                .curves
                .extend(other.curves.iter().filter(|curve| !one.curves.contains(curve)));
            wall
        })
    }
}

/// The walls, whose ends are numbered as the arrangement's nodes are, and those nodes.
pub fn collect(
    layout: &Layout,
    warnings: &mut Vec<Warning>,
) -> Result<(IndexVec<VertexId, Vec2>, Vec<Wall>)> {
    let arrangement = layout.arrangement;
    let mut nodes = IndexVec::from_vec(arrangement.nodes.raw.clone());
    if layout.problem.symmetry == Symmetry::Axisymmetric {
        let near_axis = |node: &&mut Vec2| node.x <= layout.axis_tolerance();
        nodes.iter_mut().filter(near_axis).for_each(|node| node.x = 0.0);
    }
    let mut walls = IndexVec::<PieceId, Option<Wall>>::with_capacity(arrangement.pieces.len());
    // Each warning is given for the first piece alone.
    let (mut dropped, mut doubled) = (Vec::new(), Vec::new());
    for (id, piece) in arrangement.pieces.iter_enumerated() {
        let Some(mut wall) = wall_along(layout, id, &nodes)? else {
            walls.push(None);
            continue;
        };
        if let Some((boundary, warning)) = vet_boundary(layout, id, &mut wall)?
            && !dropped.contains(&boundary)
        {
            dropped.push(boundary);
            warnings.push(warning);
        }
        if let Some(layer) = doubled_layer(layout, piece).filter(|layer| !doubled.contains(layer)) {
            doubled.push(layer);
            warnings.push(doubling_warning(layout, id, layer));
        }
        walls.push(is_needed(layout, piece, &wall).then_some(wall));
    }
    rejoin(layout, &mut walls);
    Ok((nodes, walls.into_iter().flatten().collect()))
}

/// Refuses a condition that cannot hold where it is named, or drops it with a warning.
fn vet_boundary(
    layout: &Layout,
    id: PieceId,
    wall: &mut Wall,
) -> Result<Option<(BoundaryId, Warning)>> {
    let Some(Naming { boundary, .. }) = layout.namings[id] else { return Ok(None) };
    let Boundary { name, condition, span, .. } = &layout.problem.boundaries[boundary];
    let misplaced = |what: &str| {
        let message = format!("boundary `{name}` {what} a curve inside the domain");
        layout.error_at(id, &message).labelled(span, "this condition is for outer edges")
    };
    let piece = &layout.arrangement.pieces[id];
    match (condition, wall.sides.contains(&None)) {
        (Condition::Open, true) => Err(layout
            .error_at(id, "an open boundary faces no open space")
            .hint("open space must lie between the mirror lines that the boundary ends on")),
        (Condition::Open, false) if !(layout.drawn[piece.left] && layout.drawn[piece.right]) => {
            Ok(None)
        }
        (Condition::Open | Condition::FluxNormal, false) => {
            wall.seam.boundary = None;
            Ok(Some((boundary, misplaced("is ignored where it names").into())))
        }
        (Condition::Periodic { .. }, false) => Err(misplaced("is periodic but names")),
        _ => Ok(None),
    }
}

/// The layer of each curve that lies along a piece, in rising order. Two plated faces that touch
/// have two.
fn layers_along(layout: &Layout, piece: &Piece, wanted: impl Fn(Role) -> bool) -> Vec<LayerId> {
    let origins = layout.origins(piece).filter(|origin| wanted(origin.role));
    let plated: BTreeSet<_> =
        origins.filter_map(|origin| Some((origin.layer?, origin.curve))).collect();
    plated.into_iter().map(|(layer, _)| layer).collect()
}

/// A layer with two curves that are drawn on each other, which may have been meant as one.
fn doubled_layer(layout: &Layout, piece: &Piece) -> Option<LayerId> {
    let layers = layers_along(layout, piece, |role| role != Role::Moved);
    layers.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}

fn doubling_warning(layout: &Layout, piece: PieceId, layer: LayerId) -> Warning {
    let Layer { name, span, .. } = &layout.problem.layers[layer];
    layout
        .error_at(piece, &format!("layer `{name}` counts twice where two of its curves coincide"))
        .at(span)
        .hint("if only one of the two faces has the layer, name only its curve")
        .into()
}

/// `None` outside the domain.
fn wall_along(
    layout: &Layout,
    id: PieceId,
    nodes: &IndexVec<VertexId, Vec2>,
) -> Result<Option<Wall>> {
    let piece = &layout.arrangement.pieces[id];
    let sides = [piece.left, piece.right].map(|face| layout.regions[face]);
    if sides == [None; 2] {
        return Ok(None);
    }
    let origins = || layout.origins(piece);
    let ends = piece.nodes.map(|node| VertexId::new(node.index()));
    let on_axis = layout.on_axis(piece);
    let naming = match layout.namings[id] {
        None if sides.contains(&None) && !on_axis => {
            // An added curve counts only here, on the border.
            let namings = origins().filter_map(|origin| origin.naming);
            Naming::agreed(layout.problem, namings, &piece.shape)?
        }
        naming => naming.filter(|_| !layout.is_open(id)),
    };
    let present = origins().filter(|origin| origin.role != Role::Vacated);
    let mut curves: Vec<_> = present.filter_map(|origin| origin.curve).collect();
    curves.dedup();
    let straight = on_axis || piece.shape.is_line();
    Ok(Some(Wall {
        shape: if straight {
            Curve::Line { from: nodes[ends[0]], to: nodes[ends[1]] }
        } else {
            piece.shape.clone()
        },
        ends,
        sides,
        seam: Seam {
            curves,
            boundary: naming.map(|naming| naming.boundary),
            layers: layers_along(layout, piece, |_| true),
            on_axis,
        },
        sizes: ends.map(|end| size_at(layout, piece, nodes[end])),
        exterior: false,
        twin: None,
        partner: naming.is_some_and(|naming| naming.partner),
        on_rim: origins().any(|origin| origin.role == Role::Rim),
        span: layout.span(piece),
    }))
}

/// The least element size that the curves along a piece ask for at one of its points.
fn size_at(layout: &Layout, piece: &Piece, point: Vec2) -> Option<f64> {
    let size_on = |&source: &usize| {
        let sizes = layout.problem.drawing.curves[layout.sketch.origins[source].curve?].sizes;
        let t = || layout.sketch.shapes[source].nearest(point);
        match sizes {
            [None, None] => None,
            [Some(first), Some(last)] => Some(first + t() * (last - first)),
            _ => sizes[usize::from(t() > 0.5)],
        }
    };
    piece.sources.iter().filter_map(size_on).filter(|&size| size > 0.0).reduce(f64::min)
}

/// Within one region, the mesh need not follow the old outline of a moved body, nor an added curve.
fn is_needed(layout: &Layout, piece: &Piece, wall: &Wall) -> bool {
    let has = |role| layout.origins(piece).any(|origin| origin.role == role);
    wall.sides[0] != wall.sides[1]
        || layout.origins(piece).any(|origin| origin.named)
        || has(Role::Moved)
        || (has(Role::Fixed) && !has(Role::Vacated))
}

/// Rejoins the walls that only the old outline of a moved body cuts.
fn rejoin(layout: &Layout, walls: &mut IndexVec<PieceId, Option<Wall>>) {
    let (arrangement, tolerance) = (layout.arrangement, layout.sketch.tolerance);
    if !layout.sketch.origins.iter().any(|origin| origin.role == Role::Vacated) {
        return;
    }
    let mut meeting: IndexVec<NodeId, Vec<PieceId>> =
        index_vec![Vec::new(); arrangement.nodes.len()];
    let mut on_old_outline: IndexVec<NodeId, bool> = index_vec![false; arrangement.nodes.len()];
    for (id, piece) in arrangement.pieces.iter_enumerated() {
        for node in piece.nodes {
            meeting[node].extend(walls[id].is_some().then_some(id));
            on_old_outline[node] |=
                layout.origins(piece).any(|origin| origin.role == Role::Vacated);
        }
    }
    let named = |id: PieceId| {
        layout
            .origins(&arrangement.pieces[id])
            .filter(|origin| origin.named)
            .map(|origin| origin.curve)
    };
    for (node, point) in
        arrangement.nodes.iter_enumerated().filter(|&(node, _)| on_old_outline[node])
    {
        let &[first, second] = meeting[node].as_slice() else { continue };
        let pinned = layout
            .problem
            .point_conditions
            .iter()
            .any(|pin| pin.point.distance(*point) <= tolerance);
        let (Some(mut arriving), Some(mut leaving)) = (walls[first].clone(), walls[second].clone())
        else {
            continue;
        };
        if first == second || pinned || !named(first).eq(named(second)) {
            continue;
        }
        if arriving.ends[1].index() != node.index() {
            arriving.reverse();
        }
        if leaving.ends[0].index() != node.index() {
            leaving.reverse();
        }
        if let Some(wall) = arriving.joined(&leaving, tolerance) {
            let far_end = &mut meeting[NodeId::new(wall.ends[1].index())];
            far_end.iter_mut().filter(|id| **id == second).for_each(|id| *id = first);
            (walls[first], walls[second]) = (Some(wall), None);
        }
    }
}
