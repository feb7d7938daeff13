//! Pairs off the walls on the two sides of each periodic boundary.

use super::{Domain, Link, Wall};
use crate::diagnostic::{Error, Result};
use crate::geometry::{Affine, Vec2};
use crate::mesh::SeamId;
use crate::problem::{BoundaryId, Condition, Problem};

/// How far the two sides may differ, over their length. Files round their coordinates.
const MISFIT: f64 = 1e-4;
/// The same, for sides with details finer than `MISFIT`.
const FINE_MISFIT: f64 = 1e-8;

impl Domain {
    pub(super) fn tie_periodic_walls(&mut self, problem: &Problem) -> Result<()> {
        for (id, boundary) in problem.boundaries.iter_enumerated() {
            let Condition::Periodic { opposite, .. } = boundary.condition else { continue };
            let Some(any) = self.walls.iter().find(|wall| wall.seam.boundary == Some(id)) else {
                continue;
            };
            let point = any.shape.point(0.5);
            self.tie(id, Link::Periodic { opposite }).ok_or_else(|| {
                Error::new(format!(
                    "the two sides of periodic boundary `{}` are not copies of each other, near {}",
                    boundary.name,
                    problem.unit.point(point)
                ))
                .at(&boundary.span)
                .hint("a shift or a turn must take one side onto the other, and both must be outer edges")
                .near(point)
            })?;
        }
        Ok(())
    }

    /// The walls of the first side, or those of its partner.
    fn side(&self, boundary: BoundaryId, partner: bool) -> Vec<SeamId> {
        let is_member =
            |wall: &Wall| wall.seam.boundary == Some(boundary) && wall.partner == partner;
        self.walls.indices().filter(|&id| is_member(&self.walls[id])).collect()
    }

    /// `None` if the sides do not match.
    fn tie(&mut self, boundary: BoundaryId, link: Link) -> Option<()> {
        // What leaves the domain through one side enters it through the other, so the first runs
        // with the domain on its left and the second with the domain on its right.
        for wall in self.walls.iter_mut().filter(|wall| wall.seam.boundary == Some(boundary)) {
            if wall.sides[usize::from(wall.partner)].is_none() {
                wall.reverse();
            }
        }
        let sides = [false, true].map(|partner| self.side(boundary, partner));
        let lengths =
            sides.each_ref().map(|side| side.iter().map(|&id| self.walls[id].shape.length()).sum());
        let motion = self.motion_between(&sides, lengths)?;

        // Nodes that nearly correspond count as images, unless that leaves the sides unequally cut.
        let [first, second] = [MISFIT, FINE_MISFIT].into_iter().find_map(|misfit| {
            self.copy_nodes(boundary, false, motion, misfit * lengths[1]);
            self.copy_nodes(boundary, true, motion.inverse(), misfit * lengths[0]);
            let sides = [false, true].map(|partner| self.side(boundary, partner));
            (sides[0].len() == sides[1].len()).then_some(sides)
        })?;
        for id in first {
            let image = self.walls[id].shape.transformed(&motion);
            let (twin, _) = self.nearest_of(&second, image.point(0.5))?;
            if self.walls[twin].twin.is_some() {
                return None;
            }
            // Equal parameters must give corresponding points.
            if !(image.is_line() && self.walls[twin].shape.is_line()) {
                self.walls[twin].shape = image;
            }
            self.link(id, twin, link);
        }
        Some(())
    }

    /// Cuts the other side at the image of each node of one side.
    fn copy_nodes(&mut self, boundary: BoundaryId, partner: bool, motion: Affine, tolerance: f64) {
        let mut others = self.side(boundary, !partner);
        let ends: Vec<_> =
            self.side(boundary, partner).into_iter().flat_map(|id| self.walls[id].ends).collect();
        for node in ends {
            let image = motion.transform_point2(self.nodes[node]);
            let nearest = self.nearest_of(&others, image);
            others.extend(nearest.and_then(|(id, _)| self.cut(id, image, tolerance)));
        }
    }

    /// The nearest of some walls, and its distance.
    fn nearest_of(&self, walls: &[SeamId], point: Vec2) -> Option<(SeamId, f64)> {
        let distances = walls.iter().map(|&id| (id, self.walls[id].shape.distance(point)));
        distances.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The motion that takes the first side onto the second. It is a shift or a turn, except
    /// between the two circles of a hand-drawn Kelvin boundary, where it reflects and may scale.
    fn motion_between(&self, sides: &[Vec<SeamId>; 2], lengths: [f64; 2]) -> Option<Affine> {
        let circular = sides.iter().flatten().all(|&id| self.walls[id].shape.radius().is_some());
        let stretch = Vec2::new(1.0, -1.0) * if circular { lengths[1] / lengths[0] } else { 1.0 };
        // A side may be in several chains, or be a loop that starts anywhere.
        let starts = |side: &[SeamId]| {
            let follows = |id: SeamId| {
                side.iter().any(|&other| self.walls[other].ends[1] == self.walls[id].ends[0])
            };
            let loose: Vec<SeamId> = side.iter().copied().filter(|&id| !follows(id)).collect();
            if loose.is_empty() { side.to_vec() } else { loose }
        };
        let frame = |id: SeamId| {
            let shape = &self.walls[id].shape;
            Affine::from_angle_translation(shape.tangent(0.0).to_angle(), shape.start())
        };
        let lands_on = |onto: usize, motion: Affine| {
            sides[1 - onto].iter().all(|&id| {
                [0.0, 0.37, 0.71, 1.0].iter().all(|&t| {
                    let image = motion.transform_point2(self.walls[id].shape.point(t));
                    let nearest = self.nearest_of(&sides[onto], image);
                    nearest.is_some_and(|(_, distance)| distance < MISFIT * lengths[onto])
                })
            })
        };
        let anchor = frame(*starts(&sides[0]).first()?).inverse();
        let targets = starts(&sides[1]);
        let mut candidates = [Affine::IDENTITY, Affine::from_scale(stretch)]
            .into_iter()
            .flat_map(|linear| targets.iter().map(move |&target| frame(target) * linear * anchor));
        candidates.find(|motion| lands_on(1, *motion) && lands_on(0, motion.inverse()))
    }

    /// Cuts a wall at `point`, unless it ends there, and returns the second part.
    fn cut(&mut self, id: SeamId, point: Vec2, tolerance: f64) -> Option<SeamId> {
        let whole = self.walls[id].clone();
        if whole.ends.iter().any(|&end| self.nodes[end].distance(point) < tolerance) {
            return None;
        }
        let t = whole.shape.nearest(point);
        let node = self.nodes.push(whole.shape.point(t));
        let size =
            whole.sizes[0].zip(whole.sizes[1]).map(|(first, last)| first + t * (last - first));
        let first = &mut self.walls[id];
        (first.shape, first.ends[1], first.sizes[1]) = (whole.shape.part(0.0, t), node, size);
        let (ends, sizes) = ([node, whole.ends[1]], [size, whole.sizes[1]]);
        Some(self.walls.push(Wall { shape: whole.shape.part(t, 1.0), ends, sizes, ..whole }))
    }
}
