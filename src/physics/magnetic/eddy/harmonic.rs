//! The equations of one frequency on one mesh, with the coils' circuits, and their solution.

use index_vec::IndexVec;
use num_complex::Complex64;

use super::model::{EddyModel, allow_for_skin};
use super::phasor_field::PhasorField;
use super::reluctivity::{Part, Reluctivity};
use super::snapshot::Snapshot;
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{
    ComplexSolver, Defect, Estimate, Estimator, Field, Medium, Patch, Phasors, Sample, add_scaled,
};
use crate::mesh::TriangleId;
use crate::physics::magnetic::conditions::prescribed_field;
use crate::physics::magnetic::field::StaticField;
use crate::physics::magnetic::sources::Densities;
use crate::problem::CoilId;

const J: Complex64 = Complex64::I;
/// The real and the imaginary part.
pub const PARTS: [fn(Complex64) -> f64; 2] = [|phasor| phasor.re, |phasor| phasor.im];
/// An adjoint only weighs errors, so it needs little accuracy.
const ADJOINT_TOLERANCE: f64 = 0.02;

/// A coil, as its terminals see it: u = (resistance + j omega wires) i + j omega linkage.
pub struct Terminal {
    /// The vector c.
    pub load: Vec<f64>,
    pub resistance: f64,
    /// The part of `resistance` that is in drawn conductors.
    pub solid_resistance: f64,
    pub current: Complex64,
    /// c . x, without the field between the wires.
    pub linkage: Complex64,
    pub wires: f64,
}

/// The coils that voltages drive, by superposition.
struct Feeds {
    coils: Vec<CoilId>,
    /// The field of one ampere in each.
    fields: Vec<Phasors>,
    /// The inverse of their impedance matrix.
    admittances: Vec<Vec<Complex64>>,
}

/// A solved field, and the means to estimate its figures' errors.
pub struct Harmonic<'a, 'p> {
    pub model: &'a EddyModel<'p>,
    pub omega: f64,
    pub field: PhasorField,
    pub terminals: IndexVec<CoilId, Terminal>,
    /// The size of the unknowns, in the solver's norm.
    pub norm: f64,
    pub warnings: Vec<Warning>,
    /// A bound on what the solver has left, in that norm.
    remainder: f64,
    solver: ComplexSolver,
    feeds: Feeds,
    estimator: Estimator,
    defect: Defect,
    skin: Vec<(TriangleId, f64)>,
}

impl<'a, 'p> Harmonic<'a, 'p> {
    /// `tolerance` is that of the linear solves.
    pub fn solve(
        model: &'a EddyModel<'p>,
        reluctivity: Reluctivity,
        omega: f64,
        tolerance: f64,
    ) -> Result<Self> {
        let problem = model.problem;
        let held = PARTS.map(|part| prescribed_field(problem, &model.space, part));
        let (solver, mut load) = assemble(model, &reluctivity, omega, &held)?;
        let densities = [
            model.densities.clone(),
            Densities::of_part(problem, &model.medium, &model.space, PARTS[1])?,
        ];
        let has_own =
            problem.regions.iter().any(|region| region.current_density != Complex64::ZERO);
        let imaginary = has_own.then(|| model.sources_of(&densities[1]));
        let sources = [&model.sources, imaginary.as_ref().unwrap_or(&model.sources)];
        load.add_real(Complex64::ONE, &model.load(&sources[0].fixed));
        load.add_real(J, &model.load(&sources[1].fixed));

        let mut warnings = Vec::new();
        let mut terminals = IndexVec::new();
        for (id, solid_resistance) in model.solid_resistances().into_iter_enumerated() {
            let (coil, source) = (&problem.coils[id], &model.sources.per_ampere[id]);
            let (resistance, warning) = model.resistance(id, coil.resistance, solid_resistance);
            warnings.extend(warning);
            let terminal = Terminal {
                load: model.load(source),
                resistance,
                solid_resistance,
                current: if coil.voltage.is_some() { Complex64::ZERO } else { coil.current },
                linkage: Complex64::ZERO,
                wires: source.between_wires,
            };
            load.add_real(terminal.current, &terminal.load);
            terminals.push(terminal);
        }

        let linkage = |coil, x: &Phasors| {
            Complex64::new(
                model.linkage(coil, &held[0], &x.re),
                model.linkage(coil, &held[1], &x.im),
            )
        };
        let (mut x, mut remainder) = solver.solve_checked(&load, tolerance)?;
        let (feeds, remainders) = Feeds::new(model, &solver, &terminals, omega, tolerance)?;
        let voltages: Vec<Complex64> = (feeds.coils.iter())
            .map(|&coil| {
                problem.coils[coil].voltage.unwrap_or_default() - J * omega * linkage(coil, &x)
            })
            .collect();
        for (k, current) in feeds.currents(&voltages).enumerate() {
            x.add(current, &feeds.fields[k]);
            remainder += current.norm() * remainders[k];
            terminals[feeds.coils[k]].current = current;
        }
        for (coil, terminal) in terminals.iter_mut_enumerated() {
            terminal.linkage = linkage(coil, &x);
        }

        // The rate of the real part is -omega times the imaginary one, and conversely.
        let unknowns = [&x.re, &x.im];
        let snapshot = |k: usize, pace: f64| -> Result<Snapshot> {
            let currents = terminals.iter().map(|coil| PARTS[k](coil.current)).collect();
            let total = sources[k].total(&currents)?;
            let field = StaticField {
                potential: model.potential(&held[k], unknowns[k]),
                medium: model.medium.clone(),
                densities: densities[k].clone(),
                far_field: sources[k].far_field(&total, model.space.mesh.exterior),
                currents,
            };
            Ok(Snapshot::new(model, field, pace, &held[1 - k], unknowns[1 - k]))
        };
        let parts = [snapshot(0, -omega)?, snapshot(1, omega)?];

        let square = x.dot_real(&x.re[..model.space.unknowns()])
            + J * x.dot_real(&x.im[..model.space.unknowns()]);

        let mut estimator = Estimator::new(&model.space, solver.matrix(), &model.roughness);
        estimator.update(solver.matrix());
        let mut defect = |part: &[f64]| estimator.defect(solver.matrix(), &model.extend(part));
        let defect = Phasors { re: defect(&x.re)?.0, im: defect(&x.im)?.0 };
        Ok(Self {
            skin: model.unresolved_skin(omega, |triangle, site| {
                let [real, imaginary] = reluctivity.at(triangle, site);
                real + imaginary
            }),
            field: PhasorField { parts, reluctivity, crest: Complex64::cis(-0.5 * square.arg()) },
            norm: solver.norm(&x),
            defect: Defect(defect.magnitudes()),
            model,
            omega,
            terminals,
            warnings,
            remainder,
            solver,
            feeds,
            estimator,
        })
    }

    /// For a figure that changes by `derivative . dx`, or by the real part of that. The equations
    /// are symmetric, so it is the field of that load, with the voltage sources shorted.
    pub fn adjoint(&self, derivative: &Phasors) -> Result<Phasors> {
        let mut adjoint = self.solver.solve(derivative, ADJOINT_TOLERANCE)?;
        let induced =
            |&coil: &CoilId| -J * self.omega * adjoint.dot_real(&self.terminals[coil].load);
        let voltages: Vec<Complex64> = self.feeds.coils.iter().map(induced).collect();
        for (current, field) in self.feeds.currents(&voltages).zip(&self.feeds.fields) {
            adjoint.add(current, field);
        }
        Ok(adjoint)
    }

    /// The adjoint of a coil's current, if a voltage drives it.
    pub fn current_adjoint(&self, coil: CoilId) -> Option<Phasors> {
        let row = self.feeds.coils.iter().position(|&fed| fed == coil)?;
        let mut adjoint = Phasors::zero(self.model.size());
        for (admittance, field) in self.feeds.admittances[row].iter().zip(&self.feeds.fields) {
            adjoint.add(J * self.omega * admittance, field);
        }
        Some(adjoint)
    }

    /// A figure's error, and the most that a field of this size could make of the figure.
    pub fn weigh(&self, adjoint: &Phasors) -> (Estimate, f64) {
        let estimate = self.estimator.weigh(&self.defect, &adjoint.magnitudes());
        let (mut estimate, reach) =
            (allow_for_skin(estimate, &self.skin), self.solver.norm(adjoint));
        estimate.total += self.remainder * reach;
        (estimate, self.norm * reach)
    }

    pub fn estimate(&self, derivative: &Phasors) -> Result<Estimate> {
        Ok(self.weigh(&self.adjoint(derivative)?).0)
    }
}

/// The solver, and the load that the boundaries make.
fn assemble(
    model: &EddyModel,
    reluctivity: &Reluctivity,
    omega: f64,
    held: &[Field; 2],
) -> Result<(ComplexSolver, Phasors)> {
    let (space, medium, unknowns) = (&model.space, &model.medium, model.space.unknowns());
    let sides = medium.sides();
    let everywhere: Vec<Patch> =
        space.mesh.triangles.indices().map(Patch::from).chain(sides.iter().copied()).collect();
    let is_zero = |field: &Field| field.vertex_values().iter().all(|&value| value == 0.0);
    let mut load = Phasors::zero(model.size());
    let mut matrix = |part: Part, patches: &[Patch], unit: Complex64| {
        let (mut values, mut answer) = (vec![0.0; model.entries], Phasors::zero(unknowns));
        model.assembler.assemble(&part, patches, &held[0], &mut answer.re, Some(&mut values));
        if !is_zero(&held[1]) {
            model.assembler.assemble(&part, patches, &held[1], &mut answer.im, None);
        }
        load.add(-unit, &answer);
        model.border.embed(&values)
    };
    let mut real = model.mass.clone();
    real.values_mut().copy_from_slice(&matrix(reluctivity.real(), &everywhere, Complex64::ONE));
    let mut imaginary = matrix(reluctivity.imaginary(), &reluctivity.lossy_patches(), J);
    add_scaled(&mut imaginary, omega, model.mass.values());

    for (held, unit) in held.iter().zip([Complex64::ONE, J]).filter(|(held, _)| !is_zero(held)) {
        let mut answer = vec![0.0; model.size()];
        for &triangle in &model.conductors.triangles {
            let local = held.local(triangle);
            model.add_conduction_load(triangle, &mut answer, |site| {
                model.conductors.conductivity(triangle, site.point) * site.sample(&local).value
            });
        }
        load.add_real(-J * omega * unit, &answer);
    }
    for (side, edge) in sides.iter().filter_map(|&side| Some((side, side.edge(&space.mesh)?))) {
        for (load, part) in [&mut load.re, &mut load.im].into_iter().zip(PARTS) {
            let source = Sample::of_value(-part(medium.mixed(edge)[1]));
            space.add_load(side, &mut load[..unknowns], |_| source);
        }
    }
    Ok((ComplexSolver::new(real, imaginary)?, load))
}

impl Feeds {
    /// Returns as well what the solver has left in each field.
    fn new(
        model: &EddyModel,
        solver: &ComplexSolver,
        terminals: &IndexVec<CoilId, Terminal>,
        omega: f64,
        tolerance: f64,
    ) -> Result<(Self, Vec<f64>)> {
        let all = &model.problem.coils;
        let coils: Vec<CoilId> =
            all.indices().filter(|&coil| all[coil].voltage.is_some()).collect();
        let solve = |&coil: &CoilId| {
            model.check_return(coil)?;
            solver.solve_checked(&Phasors::real(terminals[coil].load.clone()), tolerance)
        };
        let (fields, remainders): (Vec<Phasors>, _) =
            coils.iter().map(solve).collect::<Result<_>>()?;
        let row = |(k, &coil): (usize, &CoilId)| {
            let Terminal { load, resistance, wires, .. } = &terminals[coil];
            let mut row: Vec<Complex64> =
                fields.iter().map(|field| J * omega * field.dot_real(load)).collect();
            row[k] += Complex64::new(*resistance, omega * wires);
            row
        };
        let admittances = invert(coils.iter().enumerate().map(row).collect()).map_err(|k| {
            let coil = &all[coils[k]];
            Error::new(format!("nothing limits the current in the coil `{}`", coil.name))
                .at(&coil.span)
                .hint("give it a `resistance`")
        })?;
        Ok((Self { coils, fields, admittances }, remainders))
    }

    fn currents<'a>(&'a self, voltages: &'a [Complex64]) -> impl Iterator<Item = Complex64> + 'a {
        self.admittances.iter().map(move |row| row.iter().zip(voltages).map(|(y, u)| y * u).sum())
    }
}

/// Gauss and Jordan's method, which for a passive network needs no pivoting. Fails with the row
/// whose pivot vanishes.
fn invert(mut matrix: Vec<Vec<Complex64>>) -> Result<Vec<Vec<Complex64>>, usize> {
    for k in 0..matrix.len() {
        let pivot = std::mem::replace(&mut matrix[k][k], Complex64::ONE);
        if !pivot.norm().is_normal() {
            return Err(k);
        }
        let scaled: Vec<Complex64> = matrix[k].iter().map(|entry| entry.fdiv(pivot)).collect();
        for row in &mut matrix {
            let factor = std::mem::take(&mut row[k]);
            row.iter_mut().zip(&scaled).for_each(|(entry, above)| *entry -= factor * above);
        }
        matrix[k] = scaled;
    }
    Ok(matrix)
}
