//! Pairs off the walls on the two sides of each periodic boundary.

use super::{Domain, Link, Wall};
use crate::diagnostic::{Error, Result};
use crate::geometry::{Affine, Curve, Mat2, Vec2};
use crate::mesh::SeamId;
use crate::problem::{BoundaryId, Condition, Problem};

/// How far the two sides may differ, over their length. Files round their coordinates.
const MISFIT: f64 = 1e-4;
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

    fn side(&self, boundary: BoundaryId, partner: bool) -> Vec<SeamId> {
        let is_member =
            |wall: &Wall| wall.seam.boundary == Some(boundary) && wall.partner == partner;
        self.walls.indices().filter(|&id| is_member(&self.walls[id])).collect()
    }

    fn tie(&mut self, boundary: BoundaryId, link: Link) -> Option<()> {
        // What leaves the domain through one side enters it through the other, so the first runs
        // with the domain on its left and the second with the domain on its right.
        for wall in self.walls.iter_mut().filter(|wall| wall.seam.boundary == Some(boundary)) {
            if wall.sides[usize::from(wall.partner)].is_none() {
                wall.reverse();
            }
        }
        let sides = [false, true].map(|partner| self.side(boundary, partner));
        let length: f64 = sides[0].iter().map(|&id| self.walls[id].shape.length()).sum();
        let tolerance = MISFIT * length;
        let motion = self.motion_between(&sides, tolerance)?;

        // Nodes that nearly correspond are taken to, unless the sides then differ in number.
        let [first, second] =
            [tolerance, FINE_MISFIT * length].into_iter().find_map(|tolerance| {
                self.copy_nodes(boundary, false, motion, tolerance);
                self.copy_nodes(boundary, true, motion.inverse(), tolerance);
                let sides = [false, true].map(|partner| self.side(boundary, partner));
                (sides[0].len() == sides[1].len()).then_some(sides)
            })?;
        for id in first {
            let image = self.walls[id].shape.transformed(&motion);
            let (twin, _) = self.nearest_of(&second, image.point(0.5))?;
            self.walls[twin].twin.is_none().then_some(())?;
            // Equal parameters must give corresponding points.
            if !matches!(
                (&image, &self.walls[twin].shape),
                (Curve::Line { .. }, Curve::Line { .. })
            ) {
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

    fn nearest_of(&self, walls: &[SeamId], point: Vec2) -> Option<(SeamId, f64)> {
        let distances = walls.iter().map(|&id| (id, self.walls[id].shape.distance(point)));
        distances.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The rigid motion that takes the first side onto the second. It is a reflection only if
    /// nothing else fits, as between the two circles of a hand-drawn Kelvin boundary.
    fn motion_between(&self, sides: &[Vec<SeamId>; 2], tolerance: f64) -> Option<Affine> {
        let starts = |side: &[SeamId]| {
            let follows = |id: SeamId| {
                side.iter().any(|&other| self.walls[other].ends[1] == self.walls[id].ends[0])
            };
            let loose: Vec<SeamId> = side.iter().copied().filter(|&id| !follows(id)).collect();
            if loose.is_empty() { side.to_vec() } else { loose }
        };
        let frame = |id: SeamId, handedness: f64| {
            let shape = &self.walls[id].shape;
            let axes = Mat2::from_cols(shape.tangent(0.0), handedness * shape.tangent(0.0).perp());
            Affine::from_mat2_translation(axes, shape.start())
        };
        let lands_on = |from: &[SeamId], motion: Affine, onto: &[SeamId]| {
            from.iter().all(|&id| {
                [0.0, 0.37, 0.71, 1.0].iter().all(|&t| {
                    let image = motion.transform_point2(self.walls[id].shape.point(t));
                    self.nearest_of(onto, image).is_some_and(|(_, distance)| distance < tolerance)
                })
            })
        };
        let anchor = frame(*starts(&sides[0]).first()?, 1.0).inverse();
        let targets = starts(&sides[1]);
        let candidates = [1.0, -1.0].into_iter().flat_map(|handedness| {
            targets.iter().map(move |&target| frame(target, handedness) * anchor)
        });
        candidates.into_iter().find(|motion| {
            lands_on(&sides[0], *motion, &sides[1])
                && lands_on(&sides[1], motion.inverse(), &sides[0])
        })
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
