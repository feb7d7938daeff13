//! The walls of the exterior's image, which overlaps the real domain within the Kelvin circle.

use std::collections::BTreeMap;

use super::Domain;
use super::open::KelvinCircle;
use super::walls::{Link, Wall};
use crate::geometry::Curve;
use crate::mesh::{Exterior, SeamId, VertexId};
use crate::problem::Problem;

/// Where an arc of the Kelvin circle ends on a mirror line.
#[derive(Clone, Copy)]
enum RimEnd {
    Start,
    Finish,
}

impl Domain {
    /// Does nothing if the domain does not reach the circle.
    pub(super) fn add_image(&mut self, KelvinCircle { centre, radius }: KelvinCircle) {
        let rim: Vec<SeamId> = self.walls.indices().filter(|&id| self.walls[id].on_rim).collect();
        if rim.is_empty() {
            return;
        }
        let exterior = Exterior { centre, radius, infinity: self.nodes.push(centre) };
        self.exterior = Some(exterior);
        let ends = self.copy_rim(&rim);
        self.copy_mirrors(exterior, &ends);
    }

    /// Turns each wall to have the domain on its left, and adds its twin. Returns the nodes at
    /// which no further wall of the rim follows.
    fn copy_rim(&mut self, rim: &[SeamId]) -> BTreeMap<VertexId, RimEnd> {
        let mut ends = BTreeMap::new();
        for &id in rim {
            if self.walls[id].sides[0].is_none() {
                self.walls[id].reverse();
            }
            let image = self.walls.push(Wall { exterior: true, ..self.walls[id].clone() });
            self.link(id, image, Link::Kelvin);
            for (node, end) in self.walls[id].ends.into_iter().zip([RimEnd::Start, RimEnd::Finish])
            {
                if ends.insert(node, end).is_some() {
                    ends.remove(&node);
                }
            }
        }
        ends
    }

    /// Beyond the rim a mirror line runs to infinity, so its image runs to the centre.
    fn copy_mirrors(&mut self, exterior: Exterior, rim_ends: &BTreeMap<VertexId, RimEnd>) {
        let air = Some(Problem::SURROUNDINGS);
        let mut images = BTreeMap::new();
        let mirrors: Vec<SeamId> =
            self.walls.indices().filter(|&id| !self.walls[id].on_rim).collect();
        for id in mirrors {
            for (end, node) in self.walls[id].ends.into_iter().enumerate() {
                let Some(rim_end) = rim_ends.get(&node) else { continue };
                let image = self.walls.push(Wall {
                    shape: Curve::Line { from: self.nodes[node], to: exterior.centre },
                    ends: [node, exterior.infinity],
                    sides: match rim_end {
                        RimEnd::Start => [None, air],
                        RimEnd::Finish => [air, None],
                    },
                    exterior: true,
                    twin: None,
                    ..self.walls[id].clone()
                });
                images.insert((id, end), image);
                if let Some((twin, link)) = self.walls[id].twin
                    && let Some(&twin_image) = images.get(&(twin, end))
                {
                    self.link(image, twin_image, link);
                }
            }
        }
    }
}
