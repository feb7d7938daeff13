//! FEMM's magnetics files, with FEMM's conventions, lowered onto a `Problem`.

mod bh_spline;
mod boundaries;
mod document;
mod formula;
mod layout;
mod materials;
mod parts;
mod settings;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::diagnostic::{Result, Source};
use crate::problem::Problem;
use document::Document;
use layout::Layout;
use settings::Settings;

/// Reads a file, as if it stated `frequency` if that is given.
pub fn read(source: &Arc<Source>, frequency: Option<f64>) -> Result<Problem> {
    let document = Document::parse(source)?;
    let mut settings = Settings::read(&document.header)?;
    settings.frequency = frequency.unwrap_or(settings.frequency);
    let mut warnings = Vec::new();
    let layout = Layout::read(&document, &settings, &mut warnings)?;
    let mut problem = Problem::new(settings.symmetry, settings.unit, layout.drawing.clone());
    problem.frequency = settings.is_alternating().then_some(settings.frequency);
    problem.warnings = warnings;
    parts::add(&mut problem, &document, &settings, &layout)?;
    boundaries::add(&mut problem, &document, &settings, &layout)?;
    Ok(problem)
}
