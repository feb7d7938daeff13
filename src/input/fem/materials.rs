//! FEMM's block properties: laminations, wires and magnets.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use num_complex::Complex64;

use super::bh_spline;
use super::document::Record;
use super::settings::Settings;
use crate::diagnostic::{Error, Result, Warning};
use crate::geometry::Vec2;
use crate::problem::{MU_0, Material, Permeability, Sheets};

const MILLIMETRE: f64 = 1e-3;
const MEGA: f64 = 1e6;

/// A block property, before a label gives it a direction or a circuit.
pub struct Block {
    pub material: Material,
    pub coercivity: f64,
    pub current_density: Complex64,
    pub wire: Option<Wire>,
}

/// FEMM's `LamType`.
#[derive(Clone, Copy, PartialEq)]
enum Build {
    /// Solid, or sheets that lie in the plane.
    InPlane,
    SheetsAlongX,
    SheetsAlongY,
    /// Magnet wire, litz, or copper-clad aluminium.
    InsulatedWire,
    StrandedWire,
    SquareWire,
}

impl Build {
    fn read(record: &Record) -> Result<Self> {
        Ok(match record.integer("LamType")? {
            0 => Self::InPlane,
            1 => Self::SheetsAlongX,
            2 => Self::SheetsAlongY,
            3 | 5 | 7 | 8 => Self::InsulatedWire,
            4 => Self::StrandedWire,
            6 => Self::SquareWire,
            other => return Err(record.unexpected("LamType", "0 to 8", other)),
        })
    }
}

/// One turn of a winding.
#[derive(Clone, Copy)]
pub struct Wire {
    /// The diameter of a strand, or the side of a square one.
    width: f64,
    strands: f64,
    square: bool,
}

impl Block {
    pub fn read(record: &Record, settings: &Settings, warnings: &mut Vec<Warning>) -> Result<Self> {
        let name = record.string("BlockName");
        let build = Build::read(record)?;
        let static_only = match build {
            Build::InPlane => (!record.rows.is_empty()).then_some("nonlinear materials"),
            Build::SheetsAlongX | Build::SheetsAlongY => Some("laminations on edge"),
            _ => Some("FEMM's wire models"),
        };
        if let Some(feature) = static_only.filter(|_| settings.is_alternating()) {
            return Err(Error::new(format!("{feature} are not supported in alternating fields"))
                .at(&record.span)
                .hint(format!("make `{name}` a plain linear material"))
                .hint("or solve the static field, with `--set frequency=0`"));
        }
        let mut material = Material::inert(name);
        material.conductivity = MEGA * record.non_negative("Sigma")?;
        let mut wire = None;
        match build {
            Build::InPlane => set_in_plane(&mut material, record, settings)?,
            Build::SheetsAlongX | Build::SheetsAlongY => {
                material.permeability = on_edge(record, build, settings, warnings)?;
                material.on_edge = true;
            }
            _ => wire = Some(Wire::read(record, build)?),
        }
        Ok(Self {
            material,
            coercivity: record.number("H_c")?,
            current_density: MEGA * record.phasor("J_re", "J_im")?,
            wire,
        })
    }

    pub fn is_air(&self) -> bool {
        !self.material.is_magnetic()
            && self.material.conductivity == 0.0
            && self.material.loss_angle == [0.0; 2]
            && self.coercivity == 0.0
            && self.current_density == Complex64::ZERO
    }
}

fn fill(record: &Record) -> Result<f64> {
    match record.positive("LamFill", 1.0)? {
        fill if fill <= 1.0 => Ok(fill),
        fill => Err(record.unexpected("LamFill", "1 at most", fill)),
    }
}

/// The relative permeability of metal and air side by side.
fn side_by_side(metal: f64, fill: f64) -> f64 {
    1.0 + fill * (metal - 1.0)
}

fn set_in_plane(material: &mut Material, record: &Record, settings: &Settings) -> Result<()> {
    let thickness = MILLIMETRE * record.non_negative("d_lam")?;
    let fill = if settings.is_alternating() && thickness == 0.0 { 1.0 } else { fill(record)? };
    material.sheets = (thickness > 0.0).then_some(Sheets { thickness, fill });
    if !record.rows.is_empty() {
        material.permeability = Permeability::Curve(Arc::new(bh_spline::curve(record, fill)?));
        return Ok(());
    }
    // FEMM's static axisymmetric solver leaves out the air between the sheets.
    let metal_only = settings.is_axisymmetric() && !settings.is_alternating();
    let relative = [record.positive("Mu_x", 1.0)?, record.positive("Mu_y", 1.0)?]
        .map(|metal| if metal_only { fill * metal } else { side_by_side(metal, fill) });
    material.permeability = Permeability::Linear { relative, angle: 0.0 };
    material.loss_angle = [record.number("Phi_hx")?, record.number("Phi_hy")?].map(f64::to_radians);
    Ok(())
}

/// Sheets that stand on the plane.
fn on_edge(
    record: &Record,
    build: Build,
    settings: &Settings,
    warnings: &mut Vec<Warning>,
) -> Result<Permeability> {
    let fill = fill(record)?;
    let along_y = build == Build::SheetsAlongY;
    let mut angle = if along_y { FRAC_PI_2 } else { 0.0 };
    if !record.rows.is_empty() {
        let curve = Arc::new(bh_spline::curve(record, 1.0)?);
        return Ok(Permeability::Laminated { curve, fill, angle });
    }
    if along_y && settings.is_axisymmetric() && fill < 1.0 {
        angle = 0.0;
        let name = record.string("BlockName");
        let message = format!("as in FEMM, the sheets of `{name}` run along r, not along z");
        let hint = "for sheets along z, give the stack's own `Mu_x` and `Mu_y` and no lamination";
        warnings.push(Error::new(message).at(&record.span_of("LamType")).hint(hint).into());
    }
    let metal = record.positive(if along_y { "Mu_y" } else { "Mu_x" }, 1.0)?;
    let relative = [side_by_side(metal, fill), side_by_side(metal.recip(), fill).recip()];
    Ok(Permeability::Linear { relative, angle })
}

/// What a material becomes in the external region, onto which the rest of space is mapped.
pub fn external(material: &Material, header: &Record, metres: f64) -> Result<Permeability> {
    let relative = match material.permeability {
        Permeability::Linear { relative: [along, across], .. } if along == across => along,
        _ => {
            return Err(Error::new(format!(
                "expected a linear isotropic material in the external region, found `{}`",
                material.name
            )));
        }
    };
    let outer = metres * header.positive("extRo", 0.0)?;
    let inner = metres * header.positive("extRi", 0.0)?;
    Ok(Permeability::InverseSquare {
        centre: metres * header.number("extZo")? * Vec2::Y,
        strength: relative * outer.powi(3) / inner,
    })
}

impl Wire {
    fn read(record: &Record, build: Build) -> Result<Self> {
        let width = MILLIMETRE * record.non_negative("WireD")?;
        let strands = record.number("NStrands")?.max(1.0);
        Ok(match build {
            // Strands that are not insulated count as one wire with as much copper.
            Build::StrandedWire => {
                Self { width: width * strands.sqrt(), strands: 1.0, square: false }
            }
            Build::SquareWire => Self { width, strands: 1.0, square: true },
            _ => Self { width, strands, square: false },
        })
    }

    /// The share of an area that the copper of so many turns takes.
    pub fn fill(self, turns: f64, area: f64) -> f64 {
        let shape = if self.square { 1.0 } else { PI / 4.0 };
        turns.abs() * self.strands * shape * self.width * self.width / area
    }

    /// u, where the field between the wires adds u J^2 / 2 to the energy density.
    pub fn local_inductance(self, fill: f64) -> f64 {
        if fill == 0.0 {
            0.0
        } else if self.square {
            let pitch = self.width / fill.sqrt();
            MU_0 * pitch * (pitch - self.width) / 6.0
        } else {
            // FEMM's fit for a lattice of round wires.
            let radius = self.width / 2.0;
            MU_0 * radius * radius / fill * ((1.52992 / fill.sqrt()).ln() / 2.0 - 0.226725)
        }
    }
}
