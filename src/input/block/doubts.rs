//! What is allowed in a problem block, but is far more often a slip than meant.

use super::keys::folded;
use crate::diagnostic::{Error, Span, Warning};
use crate::problem::{LengthUnit, MU_0, Material, Permeability, Problem, RegionId, Symmetry};

/// A depth below this share of the drawing's size was probably given in metres.
const THIN: f64 = 1e-3;
/// So was one below this share, if it is also less than one `unit`.
const SHALLOW: f64 = 0.05;
/// A relative permeability below this was probably given in H/m.
const LEAST_PERMEABILITY: f64 = 0.01;
/// Teslas. A magnet that is weaker probably had its coercivity given in kA/m or oersteds.
const LEAST_REMANENCE: f64 = 0.02;
/// S/m. A metal that conducts less probably had its conductivity given in MS/m, as FEMM has it.
const LEAST_CONDUCTIVITY: f64 = 100.0;

/// `depth` is where the block gives it.
pub fn doubts(problem: &Problem, depth: &Span) -> Vec<Warning> {
    let of_depth = of_depth(problem).map(|doubt| doubt.at(depth));
    let of_regions = problem.regions.iter_enumerated().filter_map(|(id, region)| {
        let doubt =
            of_units(&region.name, problem.material_of(id)).or_else(|| of_role(id, problem));
        Some(doubt?.at(&region.span))
    });
    of_depth.into_iter().chain(of_regions).map(Warning::from).collect()
}

fn of_depth(problem: &Problem) -> Option<Error> {
    let Symmetry::Planar { depth } = problem.symmetry else { return None };
    let size = problem.drawing.bounds().diagonal();
    let is_fraction = problem.unit != LengthUnit::METRE && depth < problem.unit.metres;
    (depth < size * if is_fraction { SHALLOW } else { THIN }).then(|| {
        let [depth, size] = [depth, size].map(|length| problem.unit.length(length));
        Error::new(format!("the depth is only {depth}, in a drawing {size} across"))
            .hint("`depth` is in `unit`, like every length")
    })
}

/// A property of a region's material that seems to be in another unit.
fn of_units(region: &str, material: &Material) -> Option<Error> {
    if let Permeability::Linear { relative: [along, across], .. } = material.permeability {
        let relative = along.max(across);
        if relative < LEAST_PERMEABILITY {
            let message = format!("`{region}` has a relative permeability of {relative}");
            return Some(Error::new(message).hint("`mu_r` is relative: air has 1"));
        }
        let coercivity = material.magnetisation.as_ref().map_or(0.0, |magnet| magnet.coercivity);
        let remanence = MU_0 * along * coercivity;
        if remanence > 0.0 && remanence < LEAST_REMANENCE {
            let message =
                format!("the magnet `{region}` has a remanence of only {remanence:.1e} T");
            return Some(Error::new(message).hint("`coercivity` is in A/m, and `remanence` in T"));
        }
    }
    let conductivity = material.conductivity;
    let is_metal = is_called(material, &["steel", "iron", "copper", "aluminium", "aluminum"])
        && !is_called(material, &["powder"]);
    (is_metal && conductivity > 0.0 && conductivity < LEAST_CONDUCTIVITY).then(|| {
        Error::new(format!("`{region}` has a conductivity of only {conductivity} S/m"))
            .hint("`conductivity` is in S/m: copper has 58e6")
    })
}

/// A winding that is magnetic, or iron that is not.
fn of_role(id: RegionId, problem: &Problem) -> Option<Error> {
    let (region, material) = (&problem.regions[id].name, problem.material_of(id));
    let name = &material.name;
    let mut windings = problem.coils.iter().flat_map(|coil| &coil.windings);
    if material.is_iron() && windings.any(|winding| !winding.solid && winding.regions.contains(&id))
    {
        let message = format!("the winding `{region}` is made of the magnetic `{name}`");
        return Some(Error::new(message).hint("a coil's `regions` are those that its turns fill"));
    }
    let seems_iron =
        is_called(material, &["steel", "iron"]) && !is_called(material, &["stainless"]);
    (seems_iron && !material.is_magnetic() && !problem.coils.is_empty()).then(|| {
        Error::new(format!("`{region}` is of `{name}`, which is no more magnetic than air"))
            .hint("give the material `bh`, `mu_r` or `base`")
    })
}

/// Whether the material's name has one of these words in it.
fn is_called(material: &Material, words: &[&str]) -> bool {
    folded(&material.name).split('_').any(|word| words.contains(&word))
}
