//! What each drawn curve is used for, which decides whether it stays, moves or is left out.

use index_vec::{IndexVec, index_vec};

use super::naming::Naming;
use super::patch::{Patch, Role};
use crate::diagnostic::Result;
use crate::geometry::{Curve, CurveId};
use crate::problem::{Boundary, Condition, Layer, LayerId, Problem};

#[derive(Clone, Copy, Default)]
pub struct Uses {
    /// Whether it outlines the moved body, or is a layer on that alone.
    pub moving: bool,
    pub fixed_solid: bool,
    pub fixed_air: bool,
    /// Whether it is in a physical curve.
    pub grouped: bool,
    pub naming: Option<Naming>,
    pub layer: Option<LayerId>,
}

impl Uses {
    /// A curve that the body shares with a fixed solid belongs to that solid.
    pub fn goes_with_body(self) -> bool {
        self.moving && !self.fixed_solid
    }

    pub fn is_named(self) -> bool {
        self.grouped || self.layer.is_some()
    }
}

pub type Table = IndexVec<CurveId, Uses>;

pub fn tabulate(problem: &Problem, patches: &[Patch]) -> Result<Table> {
    let drawing = &problem.drawing;
    let mut table: Table = index_vec![Uses::default(); drawing.curves.len()];
    for patch in patches {
        for &curve in &drawing.surfaces[patch.surface].outline {
            match patch.role {
                Role::Moved => table[curve].moving = true,
                _ if patch.is_air => table[curve].fixed_air = true,
                _ => table[curve].fixed_solid = true,
            }
        }
    }
    for &curve in drawing.curve_groups.iter().flat_map(|group| &group.members) {
        table[curve].grouped = true;
    }
    add_boundaries(problem, &mut table)?;
    add_layers(problem, &mut table);
    Ok(table)
}

fn add_boundaries(problem: &Problem, table: &mut Table) -> Result<()> {
    for (boundary, Boundary { curves, condition, .. }) in problem.boundaries.iter_enumerated() {
        let partners = match condition {
            Condition::Periodic { partner, .. } => partner.as_slice(),
            _ => &[],
        };
        for (curves, partner) in [(curves.as_slice(), false), (partners, true)] {
            let naming = Naming { boundary, partner };
            for &curve in curves {
                if let Some(other) = table[curve].naming.replace(naming) {
                    Naming::agreed(problem, [other, naming], &problem.drawing.curves[curve].shape)?;
                }
            }
        }
    }
    Ok(())
}

/// A layer may be a curve of its own. It then goes with the outline that it lies along.
fn add_layers(problem: &Problem, table: &mut Table) {
    let drawn = &problem.drawing.curves;
    let curves_where = |wanted: fn(&Uses) -> bool| -> Vec<&Curve> {
        let members = table.iter().zip(drawn).filter(|(uses, _)| wanted(uses));
        members.map(|(_, curve)| &curve.shape).collect()
    };
    let (moving, fixed) = (curves_where(|uses| uses.moving), curves_where(|uses| uses.fixed_solid));
    for (layer, Layer { curves, .. }) in problem.layers.iter_enumerated() {
        for &curve in curves {
            let (shape, uses) = (&drawn[curve].shape, &mut table[curve]);
            uses.layer = Some(layer);
            if !(uses.moving || uses.fixed_solid || uses.fixed_air) {
                uses.moving = lies_along(shape, &moving) && !lies_along(shape, &fixed);
            }
        }
    }
}

fn lies_along(shape: &Curve, outline: &[&Curve]) -> bool {
    /// Over the curve's size.
    const MISFIT: f64 = 1e-6;
    let near = MISFIT * shape.bounds().diagonal();
    let is_on = |t| outline.iter().any(|curve| curve.distance(shape.point(t)) < near);
    [0.0, 0.3, 0.6, 1.0].into_iter().all(is_on)
}
