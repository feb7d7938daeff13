//! Boolean operations: what is refused, and which of the new tags can be trusted.

use indexmap::IndexSet;

use super::CONFUSION;
use super::operation::{Input, Operation};
use super::overlay::Overlay;
use crate::diagnostic::{Error, Result};
use crate::input::geo::model::{Edge, Entity, Model, Path, Tag, show};
use crate::input::geo::syntax::{Boolean, Kind};
use crate::input::geo::unsupported;

/// The objects of a Boolean, or its tools.
pub struct Operands {
    pub entities: Vec<Entity>,
    pub delete: bool,
}

impl Model {
    /// `Coherence` fragments OpenCASCADE's own entities of the highest dimension.
    pub(in super::super) fn fragment_all(&mut self) -> Result<()> {
        let mut entities = self.all(Kind::Surface);
        entities.retain(|&surface| !self.is_built_in(surface));
        if entities.is_empty() {
            entities = self.all(Kind::Curve);
            entities.retain(|&curve| !self.is_built_in(curve));
        }
        // Gmsh takes them in the order of OpenCASCADE's hash table.
        let buckets = if entities.len() <= 101 { 101 } else { 1009 };
        entities.sort_by_key(|entity| (entity.tag % buckets, -entity.tag));
        self.work.charge(self.edges.len())?;
        let operands = [entities, Vec::new()].map(|entities| Operands { entities, delete: true });
        self.boolean(Boolean::Fragments, None, operands).map(drop)
    }

    fn is_built_in(&self, entity: Entity) -> bool {
        match entity.kind {
            Kind::Curve => {
                matches!(self.edges.get(&entity.tag), Some(Edge { path: Path::Controlled(..), .. }))
            }
            _ => self.parts(entity).into_iter().any(|part| self.is_built_in(part)),
        }
    }

    /// `operands` are the objects and the tools.
    pub fn boolean(
        &mut self,
        boolean: Boolean,
        tag: Option<Tag>,
        operands: [Operands; 2],
    ) -> Result<Vec<Entity>> {
        self.need_open_cascade("a Boolean operation")?;
        let mut inputs = inputs(operands);
        let entities: IndexSet<Entity> = inputs.iter().map(|input| input.entity).collect();
        let entities: Vec<Entity> = entities.into_iter().collect();
        let involved = self.closure(&entities)?;
        let Some(lowest) = entities.iter().map(|entity| entity.kind).min() else {
            return Ok(Vec::new());
        };
        self.check_supported(boolean, lowest)?;

        let overlay = Overlay::new(self, &entities)?;
        let near_miss = self.warn_of_near_miss(&overlay)?;
        let is_unsure = |entity: &Entity| self.doubts.covers(*entity);
        let unsure_edges = near_miss || involved.iter().any(is_unsure);
        let unsure_surfaces = near_miss
            || entities.iter().any(|entity| entity.kind == Kind::Surface && is_unsure(entity));
        let touching_curves =
            lowest != Kind::Surface && overlay.segments.iter().any(|segment| segment.shared);

        let mut operation = Operation::new(self, overlay);
        operation.find_images(&mut inputs, unsure_edges || touching_curves)?;
        match boolean {
            Boolean::Fragments => {}
            Boolean::Union => operation.unite(&mut inputs),
            Boolean::Intersection | Boolean::Difference => operation.select(&mut inputs, boolean),
        }
        let mut result = operation.renumber(&inputs, tag)?;
        operation.embed_strays(&inputs);

        let Operation { made, shuffled, .. } = operation;
        self.doubts.shuffle_each_kind(&shuffled);
        // OpenCASCADE's order of edges is reproduced only for surfaces that are cut by surfaces.
        let is_union = boolean == Boolean::Union;
        if unsure_edges || self.doubts.repaired_loops || is_union || lowest != Kind::Surface {
            self.doubts.add(made.into_iter().filter(|entity| entity.kind < Kind::Surface));
        }
        if unsure_surfaces {
            self.doubts.add(result.iter().copied().filter(|entity| entity.kind == Kind::Surface));
        }
        self.doubts.adrift |= is_union || near_miss;
        result.retain(|entity| entity.kind >= lowest);
        Ok(result)
    }

    fn check_supported(&self, boolean: Boolean, lowest: Kind) -> Result<()> {
        // At 0 a union stays in pieces, and from 2 on every other result is united too.
        let simplify = self.options.value("Geometry.OCCBooleanSimplify");
        let refused = match boolean {
            Boolean::Union if lowest != Kind::Surface => "`BooleanUnion` of anything but surfaces",
            Boolean::Union if !self.options.is_on("Geometry.OCCUnionUnify") => {
                "`BooleanUnion` with `Geometry.OCCUnionUnify = 0`"
            }
            Boolean::Union if simplify < 1.0 => {
                "`BooleanUnion` with `Geometry.OCCBooleanSimplify = 0`"
            }
            Boolean::Union => return Ok(()),
            _ if simplify >= 2.0 => "this Boolean with `Geometry.OCCBooleanSimplify = 2`",
            _ => return Ok(()),
        };
        Err(unsupported(refused))
    }

    /// Whether OpenCASCADE would join shapes that stay apart here.
    fn warn_of_near_miss(&mut self, overlay: &Overlay) -> Result<bool> {
        // The tolerances of the two shapes, and that of the operation.
        let reach =
            2.0 * CONFUSION + self.options.value("Geometry.ToleranceBoolean").max(CONFUSION);
        let Some(corner) = overlay.near_miss(reach, &self.work)? else { return Ok(false) };
        let message = format!(
            "shapes miss each other by less than {reach:.1e} near {}: Gmsh would join them, but here they stay as drawn",
            show(corner.extend(0.0))
        );
        self.warn(Error::new(message).hint("give them exactly the same coordinates"));
        Ok(true)
    }
}

fn inputs(operands: [Operands; 2]) -> Vec<Input> {
    let mut inputs = Vec::new();
    for (Operands { entities, delete }, is_tool) in operands.into_iter().zip([false, true]) {
        let distinct: IndexSet<Entity> = entities.into_iter().map(Entity::unsigned).collect();
        let input = |entity| Input { entity, is_tool, delete, images: Vec::new() };
        inputs.extend(distinct.into_iter().map(input));
    }
    inputs
}
