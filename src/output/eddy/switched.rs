//! A run of the field in time: its errors, and its pictures.

use super::alternating::Shown;
use crate::actuator::Transient;
use crate::actuator::map::Figure;
use crate::diagnostic::Result;
use crate::output::canvas::Canvas;
use crate::output::number;
use crate::output::picture::{FieldOptions, FieldView, Shade, Tone};
use crate::output::table::{Cell, Table};
use crate::physics::eddy::Snapshot;
use crate::problem::Problem;

/// It has no rows for a run on a map.
pub fn error_table(run: &Transient) -> Table {
    let mut table = Table::new([
        ("error of current", "A"),
        ("of linkage", "Wb"),
        (run.travel.pick("of force", "of torque"), Figure::Force.unit(run.travel)),
        ("of eddy loss", ""),
        ("steps", ""),
        ("elements", ""),
        ("unknowns", ""),
    ]);
    if let Some(field) = &run.field {
        let errors = [field.errors.current, field.errors.flux_linkage, field.errors.force];
        let counts = [field.steps, field.mesh.elements, field.mesh.unknowns];
        let errors = errors.map(Cell::from).into_iter().chain(["not estimated".into()]);
        table.row(errors.chain(counts.map(Cell::from)));
    }
    table
}

/// The field in colour, with its flux lines.
pub fn picture(
    problem: &Problem,
    field: &Snapshot,
    name: &str,
    time: f64,
    shown: Shown,
) -> Result<Canvas> {
    let value = |triangle, local| {
        let reading = field.read(triangle, local);
        match shown {
            Shown::B => reading.b.length(),
            Shown::H => reading.h.length(),
            Shown::CurrentDensity => reading.current_density,
        }
    };
    let (label, unit) = shown.heading();
    let tone = if shown == Shown::CurrentDensity { Tone::Signed } else { Tone::Linear };
    let flux = |triangle, local| field.read(triangle, local).flux;
    let view = FieldView {
        problem,
        mesh: field.mesh(),
        title: format!("{name} at {}", number::brief(time, "s")),
        shade: Shade { label, unit, value: &value },
        contours: Some(&flux),
    };
    view.draw(&FieldOptions { tone, ..FieldOptions::default() })
}
