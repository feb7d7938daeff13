//! The drawing's surfaces, each with its region and its part in a motion.

use index_vec::{IndexVec, index_vec};

use crate::diagnostic::Span;
use crate::geometry::SurfaceId;
use crate::problem::{BodyId, Problem, Region, RegionId};

/// Why a surface or a curve is where it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Fixed,
    Moved,
    /// Where the moved body is drawn.
    Vacated,
    /// Added: the axis, a prolonged mirror line, or the end of a long strip.
    Frame,
    /// Added: the Kelvin circle.
    Rim,
}

#[derive(Clone, Copy, Debug)]
pub struct Patch {
    pub surface: SurfaceId,
    pub region: RegionId,
    pub role: Role,
    pub is_air: bool,
}

impl Patch {
    /// One for each surface, in their order.
    pub fn all(problem: &Problem, moved: Option<BodyId>) -> Vec<Self> {
        let unassigned = |surface| Self {
            surface,
            region: Problem::SURROUNDINGS,
            role: Role::Fixed,
            is_air: true,
        };
        let mut patches: Vec<Self> = problem.drawing.surfaces.indices().map(unassigned).collect();
        let mut roles: IndexVec<RegionId, Role> = index_vec![Role::Fixed; problem.regions.len()];
        if let Some(body) = moved {
            problem.bodies[body].regions.iter().for_each(|&region| roles[region] = Role::Moved);
        }
        for (region, Region { surfaces, .. }) in problem.regions.iter_enumerated() {
            let (role, is_air) = (roles[region], problem.is_air(region));
            for &surface in surfaces {
                patches[surface.index()] = Self { surface, region, role, is_air };
            }
        }
        patches
    }

    /// For a message.
    pub fn name(&self, problem: &Problem) -> String {
        let (region, tag) =
            (&problem.regions[self.region], problem.drawing.surfaces[self.surface].tag);
        if self.region == Problem::SURROUNDINGS {
            format!("surface {tag}")
        } else if region.surfaces.len() == 1 {
            format!("`{}`", region.name)
        } else {
            format!("`{}` (surface {tag})", region.name)
        }
    }

    pub fn span<'a>(&self, problem: &'a Problem) -> &'a Span {
        &problem.drawing.surfaces[self.surface].span
    }
}
