//! The built-in materials, as a table and as charts.

use serde::Serialize;

use super::chart::{Axis, Chart, Panel, Series};
use super::table::Table;
use crate::input::library::BuiltIn;
use crate::problem::{MU_0, Material, Permeability};

/// The field strength at which a steel's flux density is listed, A/m.
const LISTED_FIELD: f64 = 1e4;

#[derive(Serialize)]
pub struct Entry {
    name: &'static str,
    description: &'static str,
    source: &'static str,
    /// In a weak field.
    mu_r: f64,
    b_at_10_ka_per_m: Option<f64>,
    remanence: Option<f64>,
    conductivity: f64,
    thermal_conductivity: Option<f64>,
}

fn weak_field_permeability(material: &Material) -> f64 {
    match &material.permeability {
        Permeability::Linear { relative, .. } => relative[0],
        other => other.curve().map_or(1.0, |curve| curve.initial_permeability()),
    }
}

impl Entry {
    pub fn new(built_in: &BuiltIn) -> Self {
        let material = built_in.material();
        let mu_r = weak_field_permeability(&material);
        Self {
            name: built_in.name,
            description: built_in.description,
            source: built_in.source(),
            mu_r,
            b_at_10_ka_per_m: material
                .permeability
                .curve()
                .map(|curve| curve.flux_density(LISTED_FIELD)),
            remanence: material.magnetisation.map(|magnet| MU_0 * mu_r * magnet.coercivity),
            conductivity: material.conductivity,
            thermal_conductivity: material.thermal_conductivity,
        }
    }
}

pub fn table(entries: &[Entry]) -> Table {
    let mut table = Table::new([
        ("name", ""),
        ("", ""),
        ("initial μr", ""),
        ("B at 10 kA/m", "T"),
        ("remanence", "T"),
        ("conductivity", "S/m"),
    ]);
    for entry in entries {
        // A steel's is not known to a fraction.
        let mu_r = if entry.mu_r > 10.0 { entry.mu_r.round() } else { entry.mu_r };
        let figures =
            [Some(mu_r), entry.b_at_10_ka_per_m, entry.remanence, Some(entry.conductivity)];
        table.row(
            [entry.name.into(), entry.description.into()]
                .into_iter()
                .chain(figures.map(Into::into)),
        );
    }
    table
}

/// A steel's curve and permeability, or the straight line of anything else.
pub fn chart(material: &Material) -> Chart {
    let (field, flux_density) = (Axis::linear("H", "A/m"), Axis::linear("B", "T"));
    let Some(curve) = material.permeability.curve() else {
        let permeability = MU_0 * weak_field_permeability(material);
        let coercivity = material.magnetisation.as_ref().map_or(0.0, |magnet| magnet.coercivity);
        let ends = if coercivity > 0.0 { [-coercivity, 0.0] } else { [0.0, 1e6] };
        let line = Series::line("", ends.map(|h| [h, permeability * (h + coercivity)]).into());
        return Chart::new(&material.name, field).panel(Panel::new(flux_density).series(line));
    };
    const STEPS: i32 = 240;
    let (first, last) = (1.0, curve.field_and_slope(curve.table_end()).0);
    let fields = (0..=STEPS).map(|k| first * (last / first).powf(f64::from(k) / f64::from(STEPS)));
    let points: Vec<[f64; 2]> = fields.map(|h| [h, curve.flux_density(h)]).collect();
    let permeabilities = points.iter().map(|&[h, b]| [h, b / (MU_0 * h)]).collect();
    Chart::new(&material.name, Axis::log("H", "A/m"))
        .panel(Panel::new(flux_density).series(Series::line("", points)))
        .panel(
            Panel::new(Axis::linear("relative permeability", ""))
                .series(Series::line("", permeabilities)),
        )
}
