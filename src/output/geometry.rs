//! The areas of a drawing and the size of its mesh.

use serde::Serialize;

use super::table::{Cell, Table};
use crate::diagnostic::{Result, Warning};
use crate::mesh::Mesh;
use crate::problem::{LengthUnit, Problem};

/// Areas are those of the surfaces as drawn, with their curves taken exactly.
#[derive(Serialize)]
pub struct Summary {
    total_area: f64,
    regions: Vec<PhysicalSurface>,
    mesh: MeshSize,
    pub warnings: Vec<Warning>,
}

#[derive(Serialize)]
struct PhysicalSurface {
    tag: i64,
    name: Option<String>,
    area: f64,
}

#[derive(Serialize)]
struct MeshSize {
    elements: usize,
    vertices: usize,
    smallest_angle: f64,
}

impl Summary {
    pub fn new(problem: &Problem, mesh: &Mesh, warnings: Vec<Warning>) -> Result<Self> {
        let areas = problem.drawing.surface_areas()?;
        let regions = problem.drawing.surface_groups.iter().map(|group| PhysicalSurface {
            tag: group.tag,
            name: group.name.clone(),
            area: group.members.iter().map(|&surface| areas[surface]).sum(),
        });
        let mesh = MeshSize {
            elements: mesh.triangles.len(),
            vertices: mesh.vertices.len(),
            smallest_angle: mesh.smallest_angle(),
        };
        Ok(Self { total_area: areas.iter().sum(), regions: regions.collect(), mesh, warnings })
    }

    pub fn tables(&self, unit: LengthUnit) -> [Table; 2] {
        let (symbol, in_unit) =
            (format!("{}²", unit.symbol), |area: f64| Cell::from(area / unit.metres.powi(2)));
        let mut regions = Table::new([("region", ""), ("tag", ""), ("area", &symbol)]);
        for region in &self.regions {
            regions.row([
                region.name.clone().into(),
                region.tag.to_string().into(),
                in_unit(region.area),
            ]);
        }
        regions.row(["all surfaces".into(), "".into(), in_unit(self.total_area)]);
        let mut mesh = Table::new([("triangles", ""), ("vertices", ""), ("smallest angle", "deg")]);
        mesh.row([
            self.mesh.elements.into(),
            self.mesh.vertices.into(),
            self.mesh.smallest_angle.to_degrees().into(),
        ]);
        [regions, mesh]
    }
}
