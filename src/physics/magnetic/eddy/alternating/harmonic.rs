//! The equations of one frequency on one mesh, their solution, and its figures' errors.

use num_complex::Complex64;

use super::J;
use super::circuits::Circuits;
use super::phasor_field::PhasorField;
use super::reluctivity::{Component, Reluctivity};
use super::skin::UnresolvedSkin;
use crate::diagnostic::Result;
use crate::fem::{
    ComplexSolver, Defect, Estimate, Estimator, Field, Medium, Patch, Phasors, Sample, add_scaled,
};
use crate::physics::eddy::model::{ADJOINT_TOLERANCE, EddyModel};
use crate::physics::eddy::snapshot::Snapshot;
use crate::physics::magnetic::conditions::prescribed_field;
use crate::physics::magnetic::field::StaticField;
use crate::physics::magnetic::sources::{Densities, Sources};

/// The real and the imaginary part. Arrays of two hold them in this order.
const RE_AND_IM: [fn(Complex64) -> f64; 2] = [|phasor| phasor.re, |phasor| phasor.im];

/// A solved field, and the means to estimate its figures' errors.
pub struct Harmonic<'a, 'p> {
    pub model: &'a EddyModel<'p>,
    pub omega: f64,
    pub field: PhasorField,
    pub circuits: Circuits,
    /// The size of the unknowns, in the solver's norm.
    pub norm: f64,
    /// A bound on what the solver has left, in that norm.
    remainder: f64,
    solver: ComplexSolver,
    estimator: Estimator,
    defect: Defect,
    skin: UnresolvedSkin,
}

/// What an adjoint tells of its figure.
pub struct Weighing {
    pub estimate: Estimate,
    /// The most that a field of this size could make of the figure.
    pub gross: f64,
}

impl<'a, 'p> Harmonic<'a, 'p> {
    /// `tolerance` is that of the linear solves.
    pub fn solve(
        model: &'a EddyModel<'p>,
        reluctivity: Reluctivity,
        omega: f64,
        tolerance: f64,
    ) -> Result<Self> {
        let excitation = Excitation::new(model)?;
        let (solver, mut load) = assemble(model, &reluctivity, omega, &excitation.held)?;
        excitation.add_load(omega, &mut load);
        let mut circuits = Circuits::open(model, &solver, omega, tolerance)?;
        for terminal in &circuits.terminals {
            load.add_real(terminal.current, &terminal.load);
        }
        let (mut x, mut remainder) = solver.solve_checked(&load, tolerance)?;
        remainder += circuits.close(model, &excitation.held, &mut x);

        let mut estimator = Estimator::new(&model.space, solver.matrix(), &model.roughness);
        estimator.update(solver.matrix());
        let mut defect = |part: &[f64]| estimator.defect(solver.matrix(), &model.extend(part));
        let defect = Phasors { re: defect(&x.re)?.0, im: defect(&x.im)?.0 };

        let parts = excitation.snapshots(omega, &circuits, &x)?;
        // Turned to make the sum of its squares real and positive, a phasor is at its strongest.
        let count = model.space.unknowns();
        let square = x.dot_real(&x.re[..count]) + J * x.dot_real(&x.im[..count]);
        Ok(Self {
            skin: UnresolvedSkin::new(model, &reluctivity, omega),
            field: PhasorField { parts, reluctivity, crest: Complex64::cis(-0.5 * square.arg()) },
            norm: solver.norm(&x),
            defect: Defect(defect.magnitudes()),
            model,
            omega,
            circuits,
            remainder,
            solver,
            estimator,
        })
    }

    /// For a figure that changes by `derivative . dx`, or by the real part of that. The equations
    /// are symmetric, so it is the field of that load, with the voltage sources shorted.
    pub fn adjoint(&self, derivative: &Phasors) -> Result<Phasors> {
        let mut adjoint = self.solver.solve(derivative, ADJOINT_TOLERANCE)?;
        self.circuits.add_induced(&mut adjoint);
        Ok(adjoint)
    }

    pub fn weigh(&self, adjoint: &Phasors) -> Weighing {
        let mut estimate = self.estimator.weigh(&self.defect, &adjoint.magnitudes());
        self.skin.inflate(&mut estimate);
        let reach = self.solver.norm(adjoint);
        estimate.total += self.remainder * reach;
        Weighing { estimate, gross: self.norm * reach }
    }

    /// The error of a figure that is a real functional of the potential.
    pub fn estimate(&self, functional: &[f64]) -> Result<Estimate> {
        let derivative = Phasors::real(self.model.extend(functional));
        Ok(self.weigh(&self.adjoint(&derivative)?).estimate)
    }
}

/// The solver, and the load that the held potential makes through the reluctivity.
fn assemble(
    model: &EddyModel,
    reluctivity: &Reluctivity,
    omega: f64,
    held: &[Field; 2],
) -> Result<(ComplexSolver, Phasors)> {
    let mut load = Phasors::zero(model.size());
    let mut matrix = |medium: Component, patches: &[Patch], unit: Complex64| {
        let mut values = vec![0.0; model.unbordered_entries];
        let mut answer = Phasors::zero(model.space.unknowns());
        model.assembler.assemble(&medium, patches, &held[0], &mut answer.re, Some(&mut values));
        if !is_zero(&held[1]) {
            model.assembler.assemble(&medium, patches, &held[1], &mut answer.im, None);
        }
        load.add(-unit, &answer);
        model.border.embed(&values)
    };
    let mut real = model.mass.clone();
    real.values_mut().copy_from_slice(&matrix(
        reluctivity.real(),
        &model.patches(),
        Complex64::ONE,
    ));
    let mut imaginary = matrix(reluctivity.imaginary(), &reluctivity.lossy_patches(), J);
    add_scaled(&mut imaginary, omega, model.mass.values());
    Ok((ComplexSolver::new(real, imaginary)?, load))
}

fn is_zero(field: &Field) -> bool {
    field.vertex_values().iter().all(|&value| value == 0.0)
}

/// All that drives the field, but for the coils.
struct Excitation<'a, 'p> {
    model: &'a EddyModel<'p>,
    held: [Field; 2],
    densities: [Densities; 2],
    /// Those of the imaginary densities and current sheets, unless they are the model's own.
    imaginary_sources: Option<Sources>,
}

impl<'a, 'p> Excitation<'a, 'p> {
    fn new(model: &'a EddyModel<'p>) -> Result<Self> {
        let EddyModel { problem, space, medium, .. } = model;
        let imaginary = Densities::of_part(problem, medium, space, RE_AND_IM[1])?;
        let is_sheet = |edge| medium.mixed(edge)[1] != Complex64::ZERO;
        let has_own =
            problem.regions.iter().any(|region| region.current_density != Complex64::ZERO)
                || space.mesh.edges.indices().any(is_sheet);
        Ok(Self {
            held: RE_AND_IM.map(|part| prescribed_field(problem, space, part)),
            imaginary_sources: has_own.then(|| model.sources_of(&imaginary)),
            densities: [model.densities.clone(), imaginary],
            model,
        })
    }

    fn sources(&self) -> [&Sources; 2] {
        [&self.model.sources, self.imaginary_sources.as_ref().unwrap_or(&self.model.sources)]
    }

    /// That of the held potential's eddy currents, of the mixed boundaries and of the regions' own
    /// currents.
    fn add_load(&self, omega: f64, load: &mut Phasors) {
        let model @ EddyModel { space, medium, conductors, .. } = self.model;
        let units = [Complex64::ONE, J];
        for (held, unit) in self.held.iter().zip(units).filter(|(held, _)| !is_zero(held)) {
            let mut answer = vec![0.0; model.size()];
            for &triangle in &conductors.triangles {
                let local = held.local(triangle);
                model.add_conduction_load(triangle, &mut answer, |site| {
                    conductors.conductivity(triangle, site.point) * site.sample(&local).value
                });
            }
            load.add_real(-J * omega * unit, &answer);
        }
        for side in medium.sides() {
            let Some(edge) = side.edge(&space.mesh) else { continue };
            let [_, c1] = medium.mixed(edge);
            for (load, c1) in [(&mut load.re, c1.re), (&mut load.im, c1.im)] {
                space.add_load(side, &mut load[..space.unknowns()], |_| Sample::of_value(-c1));
            }
        }
        for (sources, unit) in self.sources().into_iter().zip(units) {
            load.add_real(unit, &model.load(&sources.fixed));
        }
    }

    /// The real and the imaginary part of the solution `x`.
    fn snapshots(&self, omega: f64, circuits: &Circuits, x: &Phasors) -> Result<[Snapshot; 2]> {
        let (model, unknowns) = (self.model, [&x.re, &x.im]);
        let snapshot = |k: usize, pace: f64| -> Result<Snapshot> {
            let currents =
                circuits.terminals.iter().map(|coil| RE_AND_IM[k](coil.current)).collect();
            let sources = self.sources()[k];
            let field = StaticField {
                potential: model.potential(&self.held[k], unknowns[k]),
                medium: model.medium.clone(),
                densities: self.densities[k].clone(),
                far_field: sources.far_field(&sources.total(&currents)?, model.space.mesh.exterior),
                currents,
            };
            Ok(Snapshot::new(model, field, pace, &self.held[1 - k], unknowns[1 - k]))
        };
        // The rate of the real part is -omega times the imaginary one, and conversely.
        Ok([snapshot(0, -omega)?, snapshot(1, omega)?])
    }
}
