//! The nodes at which the field can be singular.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, PI, TAU};
use std::mem::discriminant;

use index_vec::{IndexVec, index_vec};

use super::{Domain, Wall};
use crate::geometry::Vec2;
use crate::mesh::VertexId;
use crate::problem::{Problem, RegionId};

/// The kinks that make a corner and a strong corner.
const LEAST_KINK: f64 = 1f64.to_radians();
const STRONG_KINK: f64 = 30f64.to_radians();
/// Walls that meet at a smaller angle may keep Delaunay refinement from ending.
const SHARP_ANGLE: f64 = FRAC_PI_3;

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
        let unlike =
            |a: RegionId, b: RegionId| problem.regions[a].material != problem.regions[b].material;
        let is_magnetic = |region| problem.material_of(region).is_magnetic();
        let magnetic = |a, b| unlike(a, b) && (is_magnetic(a) || is_magnetic(b));
        for (node, star) in stars(&self.walls.raw, self.nodes.len()).iter_enumerated() {
            if is_sharp(star) {
                self.sharp.push(node);
            }
            let on_rim = star.iter().any(|spoke| spoke.wall.on_rim);
            if self.pins.contains(&node) {
                self.corners.push(Corner { node, strong: false });
            } else if !on_rim && is_singular(problem, star, LEAST_KINK, unlike) {
                let strong = is_singular(problem, star, STRONG_KINK, magnetic);
                self.corners.push(Corner { node, strong });
            }
        }
    }
}

/// The real walls that leave each node, anticlockwise.
fn stars(walls: &[Wall], node_count: usize) -> IndexVec<VertexId, Vec<Spoke<'_>>> {
    let mut stars: IndexVec<VertexId, Vec<Spoke>> = index_vec![Vec::new(); node_count];
    for wall in walls.iter().filter(|wall| !wall.exterior) {
        let ([start, end], [left, right]) = (wall.ends, wall.sides);
        stars[start].push(Spoke { wall, direction: wall.shape.tangent(0.0), left, right });
        let direction = -wall.shape.tangent(1.0);
        stars[end].push(Spoke { wall, direction, left: right, right: left });
    }
    for star in &mut stars {
        star.sort_by(|a, b| a.direction.to_angle().total_cmp(&b.direction.to_angle()));
    }
    stars
}

fn is_sharp(star: &[Spoke]) -> bool {
    let mut neighbours = star.iter().zip(star.iter().cycle().skip(1));
    star.len() > 1 && neighbours.any(|(a, b)| a.direction.dot(b.direction) > SHARP_ANGLE.cos())
}

/// Whether the borders, and the interfaces between `unlike` regions, depart by more than `kink`
/// from the few ways of meeting that leave the field smooth.
fn is_singular(
    problem: &Problem,
    star: &[Spoke],
    kink: f64,
    unlike: impl Fn(RegionId, RegionId) -> bool,
) -> bool {
    let conditions =
        |spoke: &Spoke| (spoke.wall.seam.boundary, spoke.wall.seam.layer_thickness(problem));
    let is_interface = |spoke: &&Spoke| {
        spoke
            .left
            .zip(spoke.right)
            .is_some_and(|(left, right)| unlike(left, right) || conditions(spoke) != (None, 0.0))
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
            // The nudge keeps a cusp, whose angle rounds to either side of zero, from being a full
            // turn.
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
    let condition =
        |wall: &Wall| wall.seam.boundary.map(|id| discriminant(&problem.boundaries[id].condition));
    a.seam.on_axis == b.seam.on_axis && condition(a) == condition(b)
}
