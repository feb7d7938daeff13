//! The equations of the coil and the body on a map, and one step of them in time:
//!
//! dpsi/dt = U - R i(psi, x),   m dv/dt = F(i, x) - loads,   dx/dt = v,   C dU/dt = -i.

use std::array::from_fn;

use super::circuit::{Circuit, Terminals};
use super::motion::{Mover, Opposition};
use crate::actuator::map::{Local, Surface};
use crate::numeric::largest;
use crate::problem::transient::Source;

/// The relative error allowed in one step.
const TOLERANCE: f64 = 1e-7;

/// Hairer and Wanner's SDIRK method of order 4 (Solving Ordinary Differential Equations II, table
/// IV.6.5). It is L-stable, as saturation needs, where L/R all but vanishes.
const DIAGONAL: f64 = 0.25;
const STAGES: [[f64; 5]; 5] = [
    [DIAGONAL, 0.0, 0.0, 0.0, 0.0],
    [0.5, DIAGONAL, 0.0, 0.0, 0.0],
    [17.0 / 50.0, -1.0 / 25.0, DIAGONAL, 0.0, 0.0],
    [371.0 / 1360.0, -137.0 / 2720.0, 15.0 / 544.0, DIAGONAL, 0.0],
    [25.0 / 24.0, -49.0 / 48.0, 125.0 / 16.0, -85.0 / 12.0, DIAGONAL],
];
/// The weights of its companion of order 3.
const COMPANION: [f64; 5] = [59.0 / 48.0, -17.0 / 96.0, 225.0 / 32.0, -85.0 / 12.0, 0.0];

/// The coil and the body at one instant.
#[derive(Clone, Copy, Debug, Default)]
pub struct State {
    pub time: f64,
    pub current: f64,
    pub position: f64,
    pub velocity: f64,
    /// Its voltage.
    pub capacitor: f64,
    pub field: Local,
    pub work: Work,
}

impl State {
    /// The energy in the field: psi i - W'.
    pub fn magnetic_energy(&self) -> f64 {
        self.field.flux_linkage * self.current - self.field.coenergy
    }
}

/// Integrals of power since time zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    pub supplied: f64,
    pub clamp: f64,
    pub resistive: f64,
    pub damping: f64,
    pub drag: f64,
    pub friction: f64,
}

/// The sizes against which errors are judged.
#[derive(Clone, Copy, Debug)]
pub struct Scales {
    pub current: f64,
    pub position: f64,
    pub velocity: f64,
    pub energy: f64,
}

impl Scales {
    /// The same, grown to include a state.
    pub fn covering(self, state: &State) -> Self {
        Self {
            current: largest([self.current, state.current]),
            velocity: largest([self.velocity, state.velocity]),
            energy: largest([self.energy, state.work.supplied, state.work.resistive]),
            ..self
        }
    }
}

/// A step that has been tried.
#[derive(Clone, Copy)]
pub struct Step {
    pub end: State,
    /// The estimated error, over what is allowed.
    pub error: f64,
}

pub struct System<'a> {
    pub surface: &'a Surface,
    pub resistance: f64,
    pub circuit: Circuit<'a>,
    /// `None` if the body is held.
    pub mover: Option<Mover<'a>>,
    pub scales: Scales,
}

/// Linkage, position, velocity and the capacitor's voltage: what the method advances.
type Unknowns = [f64; 4];

/// The power into the loop, and into its resistance, the damping, the drag and the friction; or
/// the energies that these come to.
type Flows = [f64; 5];

impl System<'_> {
    /// The position at which the field is taken: past an open end, that end.
    pub fn field_position(&self, position: f64) -> f64 {
        self.mover.as_ref().filter(|mover| mover.flown).map_or(position, |m| m.mechanics.stops[1])
    }

    pub fn field(&self, current: f64, position: f64) -> Local {
        let local = self.surface.at(current, self.field_position(position));
        if self.mover.as_ref().is_some_and(|mover| mover.flown) {
            return Local { force: 0.0, force_slope: 0.0, stiffness: 0.0, ..local };
        }
        local
    }

    fn moving(&self) -> Option<&Mover<'_>> {
        self.mover.as_ref().filter(|mover| mover.is_moving())
    }

    pub fn opposition(&self, state: &State) -> Opposition {
        self.mover
            .as_ref()
            .map(|m| m.opposition(state.position, state.velocity))
            .unwrap_or_default()
    }

    pub fn acceleration(&self, state: &State) -> f64 {
        let net = state.field.force - self.opposition(state).total();
        self.moving().map_or(0.0, |mover| net / mover.mechanics.inertia)
    }

    pub fn terminals(&self, source: Source, state: &State) -> Terminals {
        let State { time, current, position, velocity, capacitor, field, .. } = *state;
        let voltage = match source {
            Source::Voltage(ramp) => ramp.at(time),
            Source::Capacitor(_) => capacitor,
            Source::Current(ramp) => {
                self.resistance * current
                    + field.incremental_inductance * ramp.slope
                    + field.force_slope * velocity
            }
        };
        Terminals { time, current, voltage, capacitor, position }
    }

    /// An event is due once any of these is negative.
    pub fn margins(&self, source: Source, state: &State) -> [f64; 5] {
        let [a, b, c] = self.circuit.margins(&self.terminals(source, state));
        let [d, e] = self.mover.as_ref().map_or([f64::INFINITY; 2], |mover| {
            mover.margins(state.position, state.velocity, state.field.force)
        });
        [a, b, c, d, e]
    }

    /// One step to `time`. `None` if it is too long for Newton's method.
    pub fn step(&self, source: Source, from: &State, time: f64) -> Option<Step> {
        let h = time - from.time;
        let start = [from.field.flux_linkage, from.position, from.velocity, from.capacitor];
        // The step times the rate of each unknown, and the powers, at each stage.
        let (mut changes, mut powers) = ([[0.0; 4]; 5], [[0.0; 5]; 5]);
        let mut state = *from;
        for (s, weights) in STAGES.iter().enumerate() {
            let known: Unknowns = from_fn(|n| start[n] + weigh(weights, &changes, n));
            state.time = from.time + h * weights.iter().sum::<f64>();
            let reached = self.solve_stage(source, known, h * DIAGONAL, &mut state)?;
            changes[s] = from_fn(|n| (reached[n] - known[n]) / DIAGONAL);
            powers[s] = self.powers(source, &state);
        }
        state.time = time;
        state.field = self.field(state.current, state.position);
        self.add_work(source, from, &mut state, from_fn(|n| h * weigh(&STAGES[4], &powers, n)));

        let excess: [f64; 5] = from_fn(|s| STAGES[4][s] - COMPANION[s]);
        let errors = from_fn(|n| weigh(&excess, &changes, n));
        let error = self.error_norm(source, &state, h, errors, h * weigh(&excess, &powers, 0))?;
        Some(Step { end: state, error })
    }

    /// The worst of a step's errors in the unknowns and in the energy supplied, over what is
    /// allowed. `None` if one is not finite.
    fn error_norm(
        &self,
        source: Source,
        state: &State,
        h: f64,
        [linkage, position, velocity, capacitor]: Unknowns,
        energy: f64,
    ) -> Option<f64> {
        let scales = self.scales.covering(state);
        // An error in a stiff unknown dies within the step, and is discounted accordingly.
        let impedance = state.field.incremental_inductance + h * DIAGONAL * self.resistance;
        let braking = self.moving().map_or(0.0, |mover| {
            h * DIAGONAL * self.opposition(state).by_velocity / mover.mechanics.inertia
        });
        let electric = match source {
            Source::Voltage(_) => linkage / impedance / scales.current,
            Source::Current(_) => 0.0,
            Source::Capacitor(capacitance) => {
                let swing = scales.current * (impedance / capacitance).sqrt();
                (linkage / impedance / scales.current).hypot(capacitor / swing)
            }
        };
        let errors = [
            electric,
            position / scales.position,
            velocity / (1.0 + braking) / scales.velocity,
            energy / scales.energy,
        ];
        errors.iter().all(|error| error.is_finite()).then(|| largest(errors) / TOLERANCE)
    }

    /// Solves y = known + g y' by Newton's method in the current and the velocity, from the guess
    /// in `state`. That way the linkage never needs inverting.
    fn solve_stage(
        &self,
        source: Source,
        known: Unknowns,
        g: f64,
        state: &mut State,
    ) -> Option<Unknowns> {
        const MOST_ITERATIONS: usize = 12;
        let [linkage, position, velocity, capacitor] = known;
        let (voltage, elastance) = match source {
            Source::Voltage(ramp) => (ramp.at(state.time), 0.0),
            Source::Capacitor(capacitance) => (capacitor, 1.0 / capacitance),
            Source::Current(ramp) => {
                state.current = ramp.at(state.time);
                (0.0, 0.0)
            }
        };
        let resistance = self.resistance + g * elastance;
        for _ in 0..MOST_ITERATIONS {
            let (i, v) = (state.current, state.velocity);
            let field = self.field(i, position + g * v);
            let coupling = g * field.force_slope;
            // Each row holds its derivatives by i and v, and its residual.
            let [a, b, electric] = match source {
                Source::Current(_) => [1.0, 0.0, 0.0],
                _ => [
                    field.incremental_inductance + g * resistance,
                    coupling,
                    field.flux_linkage - linkage - g * (voltage - resistance * i),
                ],
            };
            let [c, d, mechanical] = self.moving().map_or([0.0, 1.0, 0.0], |mover| {
                let (loads, inertia) =
                    (mover.opposition(position + g * v, v), mover.mechanics.inertia);
                [
                    -coupling,
                    inertia + g * (loads.by_velocity + g * (loads.by_position - field.stiffness)),
                    inertia * (v - velocity) - g * (field.force - loads.total()),
                ]
            });
            let determinant = a * d - b * c;
            let di = (b * mechanical - d * electric) / determinant;
            let dv = (c * electric - a * mechanical) / determinant;
            (state.current, state.velocity) = (i + di, v + dv);
            let scales = self.scales.covering(state);
            if di.abs() <= TOLERANCE * scales.current && dv.abs() <= TOLERANCE * scales.velocity {
                state.position = position + g * state.velocity;
                state.capacitor = capacitor - g * elastance * state.current;
                let flux_linkage =
                    field.flux_linkage + field.incremental_inductance * di + coupling * dv;
                state.field = Local { flux_linkage, ..field };
                return Some([flux_linkage, state.position, state.velocity, state.capacitor]);
            }
        }
        None
    }

    /// One step of Leubner's scheme: explicit Euler on L di/dt = U - R i - i v dL/dx, with L = psi/i.
    /// `None` if it is unstable.
    pub fn euler_step(&self, source: Source, from: &State, time: f64) -> Option<State> {
        let h = time - from.time;
        let inductance = self.surface.inductance(from.current, self.field_position(from.position));
        let mut state = State { time, ..*from };
        if let Source::Current(ramp) = source {
            state.current = ramp.at(time);
        } else if h * self.resistance > 2.0 * inductance {
            return None;
        } else {
            // i dL/dx is dpsi/dx, which also holds the share of any magnets.
            let drop = self.resistance * from.current + from.field.force_slope * from.velocity;
            state.current += h * (self.terminals(source, from).voltage - drop) / inductance;
        }
        if let Source::Capacitor(capacitance) = source {
            state.capacitor -= h * from.current / capacitance;
        }
        state.velocity += h * self.acceleration(from);
        state.position += h * from.velocity;
        state.field = self.field(state.current, state.position);
        let [before, after] = [from, &state].map(|state| self.powers(source, state));
        self.add_work(source, from, &mut state, from_fn(|n| h * before[n].midpoint(after[n])));
        (state.current + state.velocity + state.position).is_finite().then_some(state)
    }

    /// Under a current source the power into the loop lacks d(psi i)/dt, which `add_work` adds
    /// exactly.
    fn powers(&self, source: Source, state: &State) -> Flows {
        let (loads, v) = (self.opposition(state), state.velocity);
        let resistive = self.resistance * state.current.powi(2);
        let electric = match source {
            Source::Current(ramp) => resistive - state.field.flux_linkage * ramp.slope,
            _ => self.terminals(source, state).voltage * state.current,
        };
        [electric, resistive, loads.damping * v, loads.drag * v, loads.friction * v]
    }

    fn add_work(&self, source: Source, from: &State, to: &mut State, energies: Flows) {
        let [mut electric, resistive, damping, drag, friction] = energies;
        if let Source::Current(_) = source {
            electric += to.field.flux_linkage * to.current - from.field.flux_linkage * from.current;
        }
        let work = &mut to.work;
        if self.circuit.is_supplied() {
            work.supplied += electric;
        } else {
            work.clamp -= electric;
        }
        work.resistive += resistive;
        work.damping += damping;
        work.drag += drag;
        work.friction += friction;
    }
}

/// The weighted sum of entry `n` over the stages.
fn weigh<const N: usize>(weights: &[f64; 5], stages: &[[f64; N]; 5], n: usize) -> f64 {
    weights.iter().zip(stages).map(|(weight, stage)| weight * stage[n]).sum()
}
