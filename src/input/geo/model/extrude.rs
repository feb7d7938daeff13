//! Sweeping points into curves, and curves into surfaces.

use super::merge::heir;
use super::{Entity, Kernel, Model, Movement, Path, Point, Tag};
use crate::diagnostic::Result;
use crate::input::geo::syntax::{Form, Kind};
use crate::input::geo::unsupported;

impl Model {
    /// For each entity: its far copy, what it sweeps, and the sides of that.
    pub fn extrude(&mut self, movement: &Movement, entities: &[Entity]) -> Result<Vec<Entity>> {
        if entities.iter().any(|entity| entity.kind > Kind::Curve) {
            return Err(unsupported("extruding a surface into a volume"));
        }
        if self.kernel == Kernel::OpenCascade {
            return self.sweep_together(movement, entities);
        }
        let mut made = Vec::new();
        for &entity in entities {
            let mut swept = match entity.kind {
                Kind::Point => {
                    let (far, trail) = self.sweep_point(movement, entity.tag)?;
                    [Kind::Point.tagged(far)]
                        .into_iter()
                        .chain(trail.map(|tag| Kind::Curve.tagged(tag)))
                        .collect()
                }
                _ => self.sweep_curve(movement, entity.tag)?,
            };
            if !self.options.is_on("Geometry.ExtrudeReturnLateralEntities") {
                swept.truncate(2);
            }
            let heirs = self.merge_if_automatic()?;
            made.extend(swept.into_iter().map(|entity| heir(&heirs, entity)));
        }
        Ok(made)
    }

    /// The far point, and the curve that leads there unless the point stays put.
    fn sweep_point(&mut self, movement: &Movement, near: Tag) -> Result<(Tag, Option<Tag>)> {
        let point = *self.point(near)?;
        let at = movement.map.transform_point3(point.at);
        let far = self.add_point(Point { at, ..point })?;
        if at.distance(point.at) <= self.tolerance() {
            return Ok((near, None));
        }
        let path = match &movement.turn {
            None => Path::Controlled(Form::Line, vec![near, far]),
            Some(turn) => {
                let at = turn.centre + (point.at - turn.centre).project_onto_normalized(turn.axis);
                Path::Controlled(
                    Form::Circle,
                    vec![near, self.add_point(Point { at, ..point })?, far],
                )
            }
        };
        Ok((far, Some(self.add_edge(self.new_edge(path, [near, far]))?)))
    }

    fn sweep_curve(&mut self, movement: &Movement, near: Tag) -> Result<Vec<Entity>> {
        let far = Kind::Curve.tagged(self.copy(Kind::Curve.tagged(near))?);
        self.displace(&movement.map, &[far])?;
        let [start, end] = self.ends(near)?;
        let start_side = self.sweep_point(movement, start)?.1.map(|side| -side);
        let end_side = self.sweep_point(movement, end)?.1;
        if start_side.is_none() && end_side.is_none() {
            return Ok(vec![far]);
        }
        let outline =
            [Some(near), end_side, Some(-far.tag), start_side].into_iter().flatten().collect();
        let surface = self.add_surface(outline)?;
        // Gmsh fails to leave a reversed curve out of its own list of sides.
        let sides = [(near < 0).then_some(near), end_side, start_side]
            .into_iter()
            .flatten()
            .map(|side| Kind::Curve.tagged(side));
        Ok([far, Kind::Surface.tagged(surface)].into_iter().chain(sides).collect())
    }
}
