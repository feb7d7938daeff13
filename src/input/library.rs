//! The built-in materials. A table is parsed only when its material is asked for.

use std::sync::Arc;

use super::bh::{self, BhTable};
use super::table;
use crate::diagnostic::Source;
use crate::problem::{Direction, MU_0, Magnetisation, Material, Permeability};

/// A material that any problem may use by name.
#[derive(Clone, Copy, Debug)]
pub struct BuiltIn {
    pub name: &'static str,
    pub description: &'static str,
    kind: Kind,
    /// S/m.
    conductivity: f64,
    /// W/(m K), nominal.
    thermal_conductivity: f64,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Air,
    Conductor,
    /// The text of a B-H table.
    Soft(&'static str),
    /// Teslas, and the relative recoil permeability.
    Magnet {
        remanence: f64,
        recoil: f64,
    },
}

macro_rules! soft {
    ($name:literal, $description:literal, $conductivity:literal, $thermal:literal) => {{
        let table = include_str!(concat!("../../materials/", $name, ".csv"));
        BuiltIn::new($name, $description, Kind::Soft(table), $conductivity, $thermal)
    }};
}

const fn neodymium(name: &'static str, remanence: f64) -> BuiltIn {
    let kind = Kind::Magnet { remanence, recoil: 1.05 };
    BuiltIn::new(name, "sintered NdFeB magnet", kind, 0.625e6, 8.0)
}

/// Every built-in material, in the order in which they are listed.
pub const BUILT_IN: [BuiltIn; 24] = [
    BuiltIn::new("air", "still air", Kind::Air, 0.0, 0.0),
    BuiltIn::new("copper", "annealed copper, 100 % IACS", Kind::Conductor, 58e6, 390.0),
    BuiltIn::new("aluminium", "conductor aluminium, 61 % IACS", Kind::Conductor, 35.4e6, 230.0),
    soft!("armco_iron_annealed", "Armco iron, annealed", 9.35e6, 73.0),
    soft!("steel_1008_annealed", "1008 low-carbon steel, annealed", 7.17e6, 60.0),
    soft!("steel_1010_annealed", "1010 low-carbon steel, annealed", 6.99e6, 52.0),
    soft!("steel_1010_hot_rolled", "1010 low-carbon steel, hot rolled", 6.99e6, 52.0),
    soft!("steel_1018_annealed", "1018 low-carbon steel, annealed", 6.21e6, 52.0),
    soft!("steel_1018_hot_rolled", "1018 low-carbon steel, hot rolled", 6.21e6, 52.0),
    soft!("m19", "M-19 silicon steel, solid (not a stack)", 1.923e6, 22.0),
    soft!("stainless_416_annealed", "416 stainless steel, annealed", 1.75e6, 25.0),
    soft!("stainless_430f_annealed", "430F stainless steel, annealed", 1.67e6, 26.0),
    soft!("cobalt_iron_49co_2v", "49Co-2V cobalt iron, magnetic anneal", 2.44e6, 30.0),
    neodymium("N35", 1.19),
    neodymium("N38", 1.24),
    neodymium("N40", 1.275),
    neodymium("N42", 1.31),
    neodymium("N45", 1.35),
    neodymium("N48", 1.40),
    neodymium("N50", 1.43),
    neodymium("N52", 1.465),
    BuiltIn::new("SmCo5", "sintered SmCo 1:5 magnet", magnet(0.9, 1.05), 2e6, 10.0),
    BuiltIn::new("Sm2Co17", "sintered SmCo 2:17 magnet", magnet(1.07, 1.05), 1.16e6, 10.0),
    BuiltIn::new("ferrite_Y30", "sintered hard ferrite magnet", magnet(0.385, 1.1), 0.0, 4.0),
];

const fn magnet(remanence: f64, recoil: f64) -> Kind {
    Kind::Magnet { remanence, recoil }
}

impl BuiltIn {
    const fn new(
        name: &'static str,
        description: &'static str,
        kind: Kind,
        conductivity: f64,
        thermal_conductivity: f64,
    ) -> Self {
        Self { name, description, kind, conductivity, thermal_conductivity }
    }

    /// Looks a material up, in any letter case and with `-` or a space for `_`.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase().replace(['-', ' '], "_");
        let name = if name == "aluminum" { "aluminium" } else { &name };
        BUILT_IN.into_iter().find(|material| material.name.eq_ignore_ascii_case(name))
    }

    /// Where the magnetic and electrical figures come from.
    pub fn source(&self) -> &'static str {
        match self.kind {
            Kind::Air | Kind::Conductor => "nominal values at 20 degrees Celsius",
            Kind::Soft(_) => "FEMM 5.0's library (David Meeker and contributors, MIT licence)",
            Kind::Magnet { .. } => "nominal values for the grade at 20 degrees Celsius",
        }
    }

    /// A magnet points along x.
    pub fn material(&self) -> Material {
        let mut material = Material {
            conductivity: self.conductivity,
            thermal_conductivity: Some(self.thermal_conductivity),
            ..Material::inert(self.name)
        };
        if let Some(table) = self.table() {
            material.permeability = Permeability::Curve(Arc::new(table.curve(1.0)));
        }
        match self.kind {
            Kind::Air => material = Material::air(),
            Kind::Magnet { remanence, recoil } => {
                material.permeability = Permeability::isotropic(recoil);
                let (coercivity, direction) =
                    (remanence / (MU_0 * recoil), Direction::Uniform(0.0));
                material.magnetisation = Some(Magnetisation { coercivity, direction });
            }
            Kind::Conductor | Kind::Soft(_) => {}
        }
        material
    }

    pub(super) fn table(&self) -> Option<BhTable> {
        let Kind::Soft(text) = self.kind else { return None };
        let table = table::read(&Source::new(self.name, text), bh::COLUMNS);
        let table = table.and_then(|table| BhTable::new(table, &mut Vec::new()));
        Some(table.expect("the bundled tables are tested"))
    }
}
