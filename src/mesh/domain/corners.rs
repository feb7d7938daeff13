//! The nodes at which the field can be singular.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, PI, TAU};

use index_vec::{IndexVec, index_vec};

use super::{Domain, Wall};
use crate::geometry::Vec2;
use crate::mesh::VertexId;
use crate::problem::{Condition, Problem, RegionId};

/// The kinks, in degrees, that make a corner and a strong corner.
const LEAST_KINK: f64 = 1.0;
const STRONG_KINK: f64 = 30.0;

#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub node: VertexId,
    /// Whether the magnetic field is singular enough there to grade the first mesh.
    pub strong: bool,
}

/// A wall as it leaves a node.
#[derive(Clone, Copy)]
struct Spoke<'a> {
    wall: &'a Wall,
    direction: Vec2,
    left: Option<RegionId>,
    right: Option<RegionId>,
}

impl Domain {
    pub(super) fn find_corners(&mut self, problem: &Problem) {
        let mut stars: IndexVec<VertexId, Vec<Spoke>> = index_vec![Vec::new(); self.nodes.len()];
        for wall in self.walls.iter().filter(|wall| !wall.exterior) {
            let [left, right] = wall.sides;
            stars[wall.ends[0]].push(Spoke {
                wall,
                direction: wall.shape.tangent(0.0),
                left,
                right,
            });
            stars[wall.ends[1]].push(Spoke {
                wall,
                direction: -wall.shape.tangent(1.0),
                left: right,
                right: left,
            });
        }
        let unlike =
            |a: RegionId, b: RegionId| problem.regions[a].material != problem.regions[b].material;
        let magnetic = |a, b| {
            unlike(a, b) && [a, b].iter().any(|&side| problem.material_of(side).is_magnetic())
        };
        for (node, star) in stars.iter_mut_enumerated() {
            star.sort_by(|a, b| a.direction.to_angle().total_cmp(&b.direction.to_angle()));
            let neighbours = star.iter().zip(star.iter().cycle().skip(1));
            if star.len() > 1
                && neighbours
                    .into_iter()
                    .any(|(a, b)| a.direction.dot(b.direction) > FRAC_PI_3.cos())
            {
                self.sharp.push(node);
            }
            if self.pins.contains(&node) {
                self.corners.push(Corner { node, strong: false });
            } else if !star.iter().any(|spoke| spoke.wall.on_rim)
                && is_singular(problem, star, LEAST_KINK, unlike)
            {
                self.corners.push(Corner {
                    node,
                    strong: is_singular(problem, star, STRONG_KINK, magnetic),
                });
            }
        }
    }
}

fn is_singular(
    problem: &Problem,
    star: &[Spoke],
    kink: f64,
    unlike: impl Fn(RegionId, RegionId) -> bool,
) -> bool {
    let kink = kink.to_radians();
    let conditions = |spoke: &Spoke| (spoke.wall.seam.boundary, spoke.wall.seam.layer);
    let is_interface = |spoke: &&Spoke| {
        spoke
            .left
            .zip(spoke.right)
            .is_some_and(|(left, right)| unlike(left, right) || conditions(spoke) != (None, None))
    };
    let interfaces: Vec<&Spoke> = star.iter().filter(is_interface).collect();
    let borders: Vec<&Spoke> =
        star.iter().filter(|spoke| spoke.left.and(spoke.right).is_none()).collect();
    match (&borders[..], &interfaces[..]) {
        ([], []) => false,
        ([], [a, b]) => {
            conditions(a) != conditions(b) || a.direction.dot(b.direction) > -kink.cos()
        }
        ([a, b], [] | [_]) => {
            let (first, last) = if a.left.is_some() { (a, b) } else { (b, a) };
            let angle = (first.direction.angle_to(last.direction) + 1e-9).rem_euclid(TAU);
            // A change of condition halves the widest angle in which the field stays smooth.
            let widest = if same_condition(problem, a.wall, b.wall) { PI } else { FRAC_PI_2 };
            // An interface that is normal to the border goes straight on in its mirror image.
            let oblique = |interface: &&Spoke| {
                borders.iter().any(|border| {
                    border.direction.dot(interface.direction).abs() > (0.5 * kink).sin()
                })
            };
            angle > widest + kink || interfaces.iter().any(oblique)
        }
        _ => true,
    }
}

fn same_condition(problem: &Problem, a: &Wall, b: &Wall) -> bool {
    let condition = |wall: &Wall| {
        wall.seam
            .boundary
            .map(|id| std::mem::discriminant::<Condition>(&problem.boundaries[id].condition))
    };
    a.seam.on_axis == b.seam.on_axis && condition(a) == condition(b)
}
