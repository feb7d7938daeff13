//! What a run was given, as its report records it.

use super::{Outputs, Request};
use crate::input::Files;
use crate::output::table::{Cell, Table};
use crate::problem::{Problem, Symmetry};

/// A longer file is named in the report, but not copied into it.
const LONGEST_LISTING: usize = 200_000;

pub fn subtitle(problem: &Problem) -> String {
    let symmetry = match problem.symmetry {
        Symmetry::Planar { depth } => format!("Planar, {} deep", problem.unit.length(depth)),
        Symmetry::Axisymmetric => "Axisymmetric".into(),
    };
    let tolerance = problem.tolerance;
    format!("{symmetry}, to a tolerance of {tolerance:e}. Each ± gives an estimated error.")
}

pub fn add(outputs: &mut Outputs, request: &Request) {
    let mut settings = Table::new(["name", "value"]);
    for setting in request.settings {
        settings.row([setting.name(), setting.value()].map(Cell::from));
    }
    let section = outputs.report.section("Inputs");
    section.table("Settings", &settings).table("Regions", &regions(request.problem));
    for path in &request.problem.files {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        match Files::Disk.text(path).ok().filter(|source| source.text.len() <= LONGEST_LISTING) {
            Some(source) => section.listing(&name, &source.text),
            None => section.listing(&name, "This file is too long to list, or is not text."),
        };
    }
}

fn regions(problem: &Problem) -> Table {
    let mut table = Table::new(["region", "material", "coil", "turns", "body"]);
    for (id, region) in problem.regions.iter_enumerated().filter(|(id, _)| !problem.is_air(*id)) {
        let wound = problem.coils.iter().find_map(|coil| {
            let winding = coil.windings.iter().find(|winding| winding.regions.contains(&id))?;
            Some((coil.name.as_str(), winding.turns.to_string()))
        });
        let (coil, turns) = wound.unzip();
        let body = problem.bodies.iter().find(|body| body.regions.contains(&id));
        table.row([
            region.name.as_str().into(),
            problem.material_of(id).name.as_str().into(),
            coil.into(),
            turns.into(),
            body.map(|body| body.name.as_str()).into(),
        ]);
    }
    table
}
