//! One implicit stage in time: the saturating field together with one coil's circuit.
//!
//! A state y holds the model's unknowns, then the coil's current, then a capacitor's voltage. A
//! stage finds the y whose rate of change is (y - base) / span.

use num_complex::Complex64;

use crate::diagnostic::Result;
use crate::fem::{Field, Medium, Patch, Solver, add_scaled, dot};
use crate::physics::eddy::model::EddyModel;
use crate::physics::eddy::snapshot::Snapshot;
use crate::physics::magnetic::conditions::prescribed_field;
use crate::physics::magnetic::energy::Energies;
use crate::physics::magnetic::field::StaticField;
use crate::physics::magnetic::sources::{Currents, FarField};
use crate::problem::CoilId;
use crate::problem::transient::Source;

/// How closely each linear system is solved. Newton's next step mends the rest.
const LINEAR_TOLERANCE: f64 = 0.01;
/// A step is taken once the energy's slope along it has risen no further than this share.
const FLAT_ENOUGH: f64 = 0.5;
/// So many of Newton's steps after the first are preconditioned by the first one's factor.
const STEPS_ON_ONE_FACTOR: usize = 2;
/// The energy of a step that is this far below an earlier one's is rounding.
const ROUNDING: f64 = 1e-20;
/// The line search keeps this share of a step each time, down to the shortest.
const BACKTRACK: f64 = 0.6;
const SHORTEST_STEP: f64 = 1e-6;

/// When Newton's method stops.
#[derive(Clone, Copy)]
pub struct Stopping {
    /// It has converged once a step's energy is below the square of this share of the field's,
    pub tolerance: f64,
    /// or below this.
    pub least_energy: f64,
    pub most_steps: usize,
}

/// It ends at `time`.
#[derive(Clone, Copy)]
pub struct Stage {
    pub source: Source,
    pub time: f64,
    pub span: f64,
}

pub struct Implicit<'a, 'p> {
    pub model: &'a EddyModel<'p>,
    /// The vector c.
    pub coupling: Vec<f64>,
    pub resistance: f64,
    /// The field of one ampere, by the last matrix that was factorised.
    pub sensitivity: Vec<f64>,
    pub solver: Solver,
    /// The most steps that Newton's method has taken.
    pub most_steps: usize,
    coil: CoilId,
    /// The inductance of the field between the coil's wires.
    wires: f64,
    held: Field,
    /// The other coils' currents, and the load of all that does not change.
    currents: Currents,
    fixed: Vec<f64>,
    far_field: Option<FarField>,
    nonlinear: Vec<Patch>,
    /// The linear patches' matrix, and their residual when the unknowns are zero.
    stiffness: Vec<f64>,
    offset: Vec<f64>,
    /// The other patches' matrix at the last field that was tried, without the border.
    tangent: Vec<f64>,
    /// The span for which the matrix was last factorised.
    factorised: f64,
}

impl<'a, 'p> Implicit<'a, 'p> {
    pub fn new(model: &'a EddyModel<'p>, coil: CoilId, resistance: f64) -> Result<Self> {
        let EddyModel { problem, space, medium, sources, .. } = model;
        let held = prescribed_field(problem, space, |phasor| phasor.re);

        let (linear, nonlinear): (Vec<_>, Vec<_>) =
            model.patches().into_iter().partition(|&patch| medium.is_linear(patch));
        let (mut stiffness, mut offset) = (vec![0.0; model.unbordered_entries], space.zero_load());
        model.assembler.assemble(medium, &linear, &held, &mut offset, Some(&mut stiffness));

        let mut currents: Currents = problem.coils.iter().map(|coil| coil.current.re).collect();
        currents[coil] = 0.0;
        let others = sources.total(&currents)?;
        Ok(Self {
            coupling: model.load(&sources.per_ampere[coil]),
            sensitivity: Vec::new(),
            solver: Solver::new(model.mass.clone()),
            wires: sources.per_ampere[coil].between_wires,
            fixed: model.load(&others),
            far_field: sources.far_field(&others, space.mesh.exterior),
            stiffness: model.border.embed(&stiffness),
            offset: model.extend(&offset),
            tangent: vec![0.0; model.unbordered_entries],
            factorised: 0.0,
            most_steps: 0,
            model,
            resistance,
            coil,
            held,
            currents,
            nonlinear,
        })
    }

    pub fn zero_state(&self) -> Vec<f64> {
        vec![0.0; self.model.size() + 2]
    }

    pub fn current(&self, y: &[f64]) -> f64 {
        y[self.model.size()]
    }

    pub fn capacitor(&self, y: &[f64]) -> f64 {
        y[self.model.size() + 1]
    }

    pub fn set_current(&self, y: &mut [f64], current: f64) {
        y[self.model.size()] = current;
    }

    pub fn set_capacitor(&self, y: &mut [f64], voltage: f64) {
        y[self.model.size() + 1] = voltage;
    }

    /// What a change of state adds to the linkage.
    pub fn linkage_change(&self, change: &[f64]) -> f64 {
        dot(&self.coupling, change) + self.wires * self.current(change)
    }

    pub fn linkage(&self, y: &[f64]) -> f64 {
        self.held.functional(&self.model.sources.per_ampere[self.coil].load)
            + self.linkage_change(y)
    }

    /// The incremental inductance by the last matrix that was factorised.
    pub fn inductance(&self) -> f64 {
        dot(&self.coupling, &self.sensitivity) + self.wires
    }

    /// x . M x: for a rate of change, the eddy currents' loss.
    pub fn dissipation(&self, x: &[f64]) -> f64 {
        dot(x, &self.model.mass.times(x)).max(0.0)
    }

    pub fn field(&self, y: &[f64]) -> StaticField {
        let mut currents = self.currents.clone();
        currents[self.coil] = self.current(y);
        StaticField {
            potential: self.model.potential(&self.held, y),
            medium: self.model.medium.clone(),
            densities: self.model.densities.clone(),
            currents,
            far_field: self.far_field,
        }
    }

    pub fn snapshot(&self, y: &[f64], rate: &[f64]) -> Snapshot {
        let still = Field::zero(self.model.space.clone());
        Snapshot::new(self.model, self.field(y), 1.0, &still, &rate[..self.model.size()])
    }

    /// The field's energy, less the work of the sources that do not change. Only its changes count.
    pub fn energy(&self, y: &[f64]) -> f64 {
        let (field, medium) = (self.field(y), &self.model.medium);
        let mut energy = Energies::of(self.model.problem, &field).energy() - dot(&self.fixed, y);
        for side in medium.sides() {
            let [c0, c1] =
                side.edge(&medium.mesh).map_or([Complex64::ZERO; 2], |edge| medium.mixed(edge));
            for (site, a) in field.potential.samples(side) {
                energy += site.weight * a.value * (0.5 * c0.re * a.value + c1.re);
            }
        }
        energy
    }

    /// Factorises the last tangent, for stages of this span.
    pub fn prepare(&mut self, span: f64) -> Result<()> {
        if !self.nonlinear.is_empty() || span != self.factorised {
            self.fill_matrix(span);
            self.solver.factorise()?;
            self.sensitivity = self.solver.solve(&self.coupling, LINEAR_TOLERANCE)?;
            self.factorised = span;
        }
        Ok(())
    }

    fn fill_matrix(&mut self, span: f64) {
        let values = self.solver.values_mut();
        values.copy_from_slice(&self.model.border.embed(&self.tangent));
        add_scaled(values, 1.0, &self.stiffness);
        add_scaled(values, span.recip(), self.model.mass.values());
    }

    /// Newton's method from the guess `y`. Returns whether it converged.
    pub fn solve(
        &mut self,
        stage: Stage,
        base: &[f64],
        y: &mut [f64],
        stopping: Stopping,
    ) -> Result<bool> {
        let Stopping { tolerance, mut least_energy, most_steps } = stopping;
        let mut residual = self.residual(stage, base, y);
        for done in 0..most_steps {
            if (1..=STEPS_ON_ONE_FACTOR).contains(&done) {
                self.fill_matrix(stage.span);
            } else {
                self.prepare(stage.span)?;
            }
            let step = self.eliminate(stage, &residual, self.circuit_residual(stage, base, y))?;
            self.most_steps = self.most_steps.max(done + 1);
            let decrement = dot(&step, &self.solver.matrix().times(&step));
            least_energy = least_energy.max(ROUNDING * decrement);
            let energy = dot(y, &self.solver.matrix().times_with(&self.stiffness, y)).abs();
            add_scaled(y, 1.0, &step);
            let negligible = least_energy.max(tolerance * tolerance * energy);
            if self.nonlinear.is_empty() || decrement <= negligible {
                self.discharge(stage, self.capacitor(base), y);
                return Ok(decrement.is_finite());
            }
            // The energy is convex, so its slope rises along the step.
            let mut taken = 1.0;
            residual = self.residual(stage, base, y);
            while dot(&residual, &step) > FLAT_ENOUGH * decrement && taken > SHORTEST_STEP {
                add_scaled(y, (BACKTRACK - 1.0) * taken, &step);
                taken *= BACKTRACK;
                residual = self.residual(stage, base, y);
            }
        }
        Ok(false)
    }

    /// Sets the capacitor's voltage to what the current of `y` leaves of `voltage` over a stage.
    fn discharge(&self, stage: Stage, voltage: f64, y: &mut [f64]) {
        let drop = match stage.source {
            Source::Capacitor(capacitance) => stage.span * self.current(y) / capacitance,
            Source::Current(_) | Source::Voltage(_) => 0.0,
        };
        self.set_capacitor(y, voltage - drop);
    }

    /// What the last stage would make of a small change of its base.
    pub fn propagate(&mut self, stage: Stage, change: &[f64]) -> Result<Vec<f64>> {
        if stage.span != self.factorised {
            self.prepare(stage.span)?;
        }
        let circuit = match stage.source {
            Source::Current(_) => 0.0,
            Source::Voltage(_) => -self.linkage_change(change),
            Source::Capacitor(_) => {
                -self.linkage_change(change) - stage.span * self.capacitor(change)
            }
        };
        let mut new = self.eliminate(stage, &self.eddy_residual(stage, change), circuit)?;
        self.discharge(stage, self.capacitor(change), &mut new);
        Ok(new)
    }

    /// The rate of change under a new source. The eddy currents cannot jump, so they stay those of
    /// `rate`. The stage's span is to be very short.
    pub fn rate_after_switching(
        &mut self,
        stage: Stage,
        y: &[f64],
        rate: &[f64],
    ) -> Result<Vec<f64>> {
        self.prepare(stage.span)?;
        let drop = self.resistance * self.current(y);
        let (circuit, discharge) = match stage.source {
            Source::Current(ramp) => (-ramp.slope, 0.0),
            Source::Voltage(ramp) => (drop - ramp.at(stage.time), 0.0),
            Source::Capacitor(capacitance) => {
                (drop - self.capacitor(y), self.current(y) / capacitance)
            }
        };
        // Only the eddy currents need a span. The circuit's law holds at the instant itself.
        let instant = Stage { span: 0.0, ..stage };
        let mut new = self.eliminate(instant, &self.eddy_residual(stage, rate), circuit)?;
        self.set_capacitor(&mut new, -discharge);
        Ok(new)
    }

    /// The field's residual at zero in the linearised stage, from the base `old`.
    fn eddy_residual(&self, stage: Stage, old: &[f64]) -> Vec<f64> {
        let mut residual = self.model.mass.times(old);
        residual.iter_mut().for_each(|entry| *entry /= -stage.span);
        residual
    }

    /// The change of field and current that cancels both residuals.
    fn eliminate(&mut self, stage: Stage, field: &[f64], circuit: f64) -> Result<Vec<f64>> {
        let ascent = self.solver.solve(field, LINEAR_TOLERANCE)?;
        let current = match stage.source {
            Source::Current(_) => -circuit,
            _ => {
                (dot(&self.coupling, &ascent) - circuit)
                    / (self.inductance() + self.opposition(stage))
            }
        };
        let change =
            self.sensitivity.iter().zip(ascent).map(|(slope, ascent)| slope * current - ascent);
        Ok(change.chain([current, 0.0]).collect())
    }

    /// The linkage that the rest of the circuit takes per ampere, over a stage.
    pub fn opposition(&self, Stage { source, span, .. }: Stage) -> f64 {
        match source {
            Source::Current(_) => f64::INFINITY,
            Source::Voltage(_) => span * self.resistance,
            Source::Capacitor(capacitance) => span * (self.resistance + span / capacitance),
        }
    }

    /// A linkage; or, under a source of current, a current.
    fn circuit_residual(&self, stage: Stage, base: &[f64], y: &[f64]) -> f64 {
        let voltage = match stage.source {
            Source::Current(ramp) => return self.current(y) - ramp.at(stage.time),
            Source::Voltage(ramp) => ramp.at(stage.time),
            Source::Capacitor(_) => self.capacitor(base),
        };
        self.linkage_change(&difference(y, base)) + self.opposition(stage) * self.current(y)
            - stage.span * voltage
    }

    /// That of the field. It brings the tangent up to date.
    fn residual(&mut self, stage: Stage, base: &[f64], y: &[f64]) -> Vec<f64> {
        let EddyModel { space, medium, mass, assembler, .. } = self.model;
        let mut residual = mass.times_with(&self.stiffness, y);
        add_scaled(&mut residual, stage.span.recip(), &mass.times(&difference(y, base)));
        add_scaled(&mut residual, 1.0, &self.offset);
        add_scaled(&mut residual, -1.0, &self.fixed);
        add_scaled(&mut residual, -self.current(y), &self.coupling);
        self.tangent.fill(0.0);
        let (potential, own) =
            (self.model.potential(&self.held, y), &mut residual[..space.unknowns()]);
        assembler.assemble(medium, &self.nonlinear, &potential, own, Some(&mut self.tangent));
        residual
    }
}

pub fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}
