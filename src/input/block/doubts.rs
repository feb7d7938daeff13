//! What is allowed in a problem block, but is far more often a slip than meant.

use crate::diagnostic::{Error, Span, Warning};
use crate::problem::{Permeability, Problem, Symmetry};

/// `depth` is where the block gives it.
pub fn doubts(problem: &Problem, depth: &Span) -> Vec<Warning> {
    let mut doubts = Vec::new();
    let size = problem.drawing.bounds().diagonal();
    if let Symmetry::Planar { depth: metres } = problem.symmetry
        && metres < 1e-3 * size
    {
        let [found, size] = [metres, size].map(|length| problem.unit.length(length));
        let message = format!("the depth is only {found}, in a drawing {size} across");
        doubts.push(Error::new(message).at(depth).hint("`depth` is in `unit`, like every length"));
    }
    for (id, region) in problem.regions.iter_enumerated() {
        let (name, material) = (&region.name, problem.material_of(id));
        let relative = match material.permeability {
            Permeability::Linear { relative: [along, across], .. } => along.max(across),
            _ => f64::INFINITY,
        };
        let is_wound = (problem.coils.iter().flat_map(|coil| &coil.windings))
            .any(|winding| !winding.solid && winding.regions.contains(&id));
        let called =
            |word| material.name.to_lowercase().split(['_', '-', ' ']).any(|part| part == word);
        let seems_iron = (called("steel") || called("iron")) && !called("stainless");
        let (message, hint) = if relative < 0.01 {
            (
                format!("`{name}` has a relative permeability of {relative}"),
                "`mu_r` is relative: air has 1",
            )
        } else if is_wound && relative > 5.0 {
            (
                format!("the winding `{name}` is made of the magnetic `{}`", material.name),
                "a coil's `regions` are those that its turns fill",
            )
        } else if seems_iron && !material.is_magnetic() && !problem.coils.is_empty() {
            (
                format!("`{name}` is of `{}`, which is no more magnetic than air", material.name),
                "give the material `bh`, `mu_r` or `base`",
            )
        } else {
            continue;
        };
        doubts.push(Error::new(message).at(&region.span).hint(hint));
    }
    doubts.into_iter().map(Warning::from).collect()
}
