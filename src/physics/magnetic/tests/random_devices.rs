//! Default solves of random devices against far finer ones.

use std::collections::BTreeMap;
use std::ops::Range;

use fastrand::Rng;

use super::sketch::Sketch;
use crate::geometry::{Affine, Vec2};
use crate::physics::Solution;
use crate::problem::{DEFAULT_TOLERANCE, MU_0};

/// A device about 50 mm in size, in the making.
struct Dice {
    rng: Rng,
    /// From 0.2 % to 30 % of the size.
    gap: f64,
}

type Family = fn(&mut Dice) -> Sketch;

const FAMILIES: [(&str, Family); 8] = [
    ("C core", Dice::c_core),
    ("plunger", Dice::plunger),
    ("E core", Dice::e_core),
    ("ball", Dice::ball),
    ("rotor", Dice::rotor),
    ("pot core", Dice::pot_core),
    ("magnets", Dice::magnets),
    ("voice coil", Dice::voice_coil),
];

impl Dice {
    fn new(seed: u64) -> Self {
        let mut dice = Self { rng: Rng::with_seed(seed), gap: 0.0 };
        dice.gap = dice.decades(0.1..15.0);
        dice
    }

    fn within(&mut self, range: Range<f64>) -> f64 {
        range.start + (range.end - range.start) * self.rng.f64()
    }

    fn decades(&mut self, range: Range<f64>) -> f64 {
        self.within(range.start.ln()..range.end.ln()).exp()
    }

    fn iron(&mut self) -> String {
        let steels =
            ["steel_1010_annealed", "m19", "stainless_430f_annealed", "cobalt_iron_49co_2v"];
        match self.rng.u8(..6) {
            0 => format!("mu_r = {}", self.decades(20.0..1e4)),
            1 => format!(
                "mu_r = [{}, {}]\nangle = {}",
                self.decades(200.0..5e3),
                self.decades(5.0..200.0),
                self.within(0.0..180.0)
            ),
            _ => format!("base = '{}'", self.rng.choice(steels).unwrap()),
        }
    }

    /// In 100 turns, enough for 0.05 T to 10 T in the gap if the iron did not saturate.
    fn current(&mut self) -> f64 {
        self.decades(0.05..10.0) * (2.0 * self.gap + 0.3) * 1e-3 / MU_0 / 100.0
    }

    /// Gives `core` and `mover` their iron, and `main` its current.
    fn wound(&mut self, sketch: Sketch) -> Sketch {
        let sketch = sketch.material("core", self.iron()).material("mover", self.iron());
        sketch.coil("main", 100.0, self.current()).body("mover")
    }

    /// An armature below y = 0, off centre and perhaps aslant.
    fn armature(&mut self, half_width: f64) -> Sketch {
        let (shift, thickness) = (self.within(-4.0..4.0), self.within(3.0..10.0));
        let [left, right] = [shift - half_width, shift + half_width];
        let [near, far] = [-self.gap, -self.gap - self.within(-3.0..3.0).max(0.0)];
        let corners =
            [[left, near], [left, far - thickness], [right, far - thickness], [right, far]];
        Sketch::planar().polygon("mover", &corners)
    }

    fn c_core(&mut self) -> Sketch {
        let (leg, top) = (self.within(5.0..12.0), self.within(25.0..45.0));
        let (inner, clear) = (25.0 - leg, self.within(-1.0..2.0).max(0.0));
        let chamfer = self.within(0.0..0.6) * leg;
        let core = [
            [-25.0, 0.0],
            [-inner, 0.0],
            [-inner, top - leg],
            [inner, top - leg],
            [inner, chamfer],
            [inner + chamfer, 0.0],
            [25.0, 0.0],
            [25.0, top],
            [-25.0, top],
        ];
        let span = [1.0 - inner, inner - 1.0];
        let sketch = self
            .armature(25.0)
            .polygon("core", &core)
            .rectangle("main", span, [top - leg - 8.0, top - leg - clear])
            .rectangle("main_back", span, [top + clear, top + 8.0]);
        self.wound(sketch)
    }

    fn e_core(&mut self) -> Sketch {
        let (leg, top) = (self.within(4.0..8.0), self.within(20.0..35.0));
        let (inner, roof, short) = (25.0 - leg, top - leg, self.within(-1.0..1.0).max(0.0));
        let core = [
            [-25.0, 0.0],
            [-inner, 0.0],
            [-inner, roof],
            [-leg, roof],
            [-leg, short],
            [leg, short],
            [leg, roof],
            [inner, roof],
            [inner, 0.0],
            [25.0, 0.0],
            [25.0, top],
            [-25.0, top],
        ];
        let mut sketch = self.armature(25.0).polygon("core", &core);
        for (name, heights) in [("main", [6.0, roof - 0.5]), ("second", [2.0, 5.0])] {
            sketch = sketch.rectangle(name, [0.5 - inner, -leg - 0.5], heights).rectangle(
                &format!("{name}_back"),
                [leg + 0.5, inner - 0.5],
                heights,
            );
        }
        let second = self.within(-1.0..1.0) * self.current();
        self.wound(sketch.coil("second", 30.0, second))
    }

    /// A salient rotor, turned within the bore of two pole shoes.
    fn rotor(&mut self) -> Sketch {
        let (radius, span) = (self.within(8.0..14.0), self.within(25.0..50.0));
        let (bore, turn) = (radius + self.gap.min(8.0), self.within(10.0..70.0));
        let pole = [0.6 * radius, radius];
        let sketch = Sketch::planar()
            .disc("mover", [0.0; 2], 0.6 * radius)
            .sector("mover", [0.0; 2], pole, [turn - span, turn + span])
            .sector("mover", [0.0; 2], pole, [turn + 180.0 - span, turn + 180.0 + span])
            .sector("core", [0.0; 2], [bore, 28.0], [-span, span])
            .sector("core", [0.0; 2], [bore, 28.0], [180.0 - span, 180.0 + span])
            .sector("core", [0.0; 2], [28.0, 34.0], [-span, 180.0 + span])
            .sector("main", [0.0; 2], [23.0, 27.5], [60.0, 120.0])
            .sector("main_back", [0.0; 2], [34.5, 38.0], [60.0, 120.0]);
        self.wound(sketch).with("rotates = true")
    }

    /// A magnet at any angle, over a slab and beside a roller.
    fn magnets(&mut self) -> Sketch {
        let (width, height) = (self.within(4.0..15.0), self.within(3.0..12.0));
        let (tilt, radius) = (self.within(-0.5..0.5).max(0.0), self.within(4.0..10.0));
        let lift = Vec2::new(0.0, self.gap + width * tilt.sin());
        let magnet = format!("base = 'N42'\nangle = {}", self.within(0.0..360.0));
        Sketch::planar()
            .rectangle("mover", [-width, width], [0.0, height])
            .moved(Affine::from_angle_translation(tilt, lift))
            .rectangle("core", [-25.0, 25.0], [-self.within(1.0..8.0), 0.0])
            .disc("roller", [width + radius + 2.0, radius + self.gap], radius)
            .material("mover", magnet)
            .material("core", self.iron())
            .material("roller", self.iron())
            .body("mover")
            .body("roller")
    }

    /// With a flat or a conical face.
    fn plunger(&mut self) -> Sketch {
        let (radius, wall) = (self.within(5.0..10.0), self.within(2.0..5.0));
        let (bore, stop) = (radius + self.decades(0.1..1.0), self.within(8.0..20.0));
        let (cone, face) = (self.within(-0.7..0.7).max(0.0) * radius, stop + self.gap);
        let (inner, roof) = (22.0 - wall, 50.0 - wall);
        let shell = [
            [0.0, 0.0],
            [22.0, 0.0],
            [22.0, 50.0],
            [bore, 50.0],
            [bore, roof],
            [inner, roof],
            [inner, wall],
            [radius, wall],
            [radius, stop],
            [0.0, stop - cone],
        ];
        let sketch = Sketch::axisymmetric()
            .polygon("core", &shell)
            .polygon("mover", &[[0.0, face - cone], [radius, face], [radius, 60.0], [0.0, 60.0]])
            .rectangle("main", [bore + 0.5, inner - 0.5], [wall + 0.5, roof - 0.5]);
        self.wound(sketch)
    }

    /// Under an open bar electromagnet.
    fn ball(&mut self) -> Sketch {
        let (radius, ball) = (self.within(3.0..9.0), self.within(4.0..12.0));
        let sketch = Sketch::axisymmetric()
            .rectangle("core", [0.0, radius], [0.0, 35.0])
            .rectangle("main", [radius + self.within(-1.0..1.0).max(0.0), 18.0], [3.0, 33.0])
            .ball("mover", -self.gap - ball, ball);
        self.wound(sketch)
    }

    /// A holding magnet, whose coil works with or against a permanent magnet in the centre pole.
    fn pot_core(&mut self) -> Sketch {
        let (pole, inner) = (self.within(7.0..12.0), self.within(20.0..23.0));
        let (magnet, plate) = (self.within(1.0..5.0), self.within(2.0..7.0));
        let cup = [
            [0.0, 8.0 + magnet],
            [pole, 8.0 + magnet],
            [pole, 18.0],
            [inner, 18.0],
            [inner, 0.0],
            [25.0, 0.0],
            [25.0, 23.0],
            [0.0, 23.0],
        ];
        let sketch = Sketch::axisymmetric()
            .polygon("core", &cup)
            .rectangle("core", [0.0, pole], [0.0, 8.0])
            .rectangle("magnet", [0.0, pole], [8.0, 8.0 + magnet])
            .rectangle("main", [pole + 0.5, inner - 0.5], [1.0, 17.5])
            .rectangle("mover", [0.0, self.within(22.0..30.0)], [-self.gap - plate, -self.gap])
            .material(
                "magnet",
                format!("base = 'N35'\nangle = {}", [90, -90][self.rng.usize(..2)]),
            );
        self.wound(sketch)
    }

    /// A coil in the ring gap of a magnet.
    fn voice_coil(&mut self) -> Sketch {
        let (pole, clear, shift) =
            (self.within(8.0..12.0), self.gap.min(3.0), self.within(-4.0..4.0));
        let bore = pole + 2.0 * clear + 1.5;
        let yoke = [[0.0, 0.0], [28.0, 0.0], [28.0, 5.0], [pole, 5.0], [pole, 20.0], [0.0, 20.0]];
        Sketch::axisymmetric()
            .polygon("core", &yoke)
            .rectangle("core", [bore, 28.0], [15.0, 20.0])
            .rectangle("magnet", [21.0, self.within(24.0..30.0)], [5.0, 15.0])
            .rectangle("main", [pole + clear, bore - clear], [13.0 + shift, 22.0 + shift])
            .material("core", self.iron())
            .material("magnet", "base = 'N42'\nangle = 90")
            .coil("main", 100.0, self.decades(0.1..30.0))
            .body("main")
    }
}

/// One figure of a default solve, against the finer one.
struct Outcome {
    seed: u64,
    /// The true error over the tolerance of the figure's own size.
    over_tolerance: f64,
    over_stated: f64,
}

/// Each figure's kind, value and stated error.
fn figures(solution: &Solution) -> Vec<(&'static str, Vec2, f64)> {
    let scalar = |kind, value: Option<f64>, error: Option<f64>| {
        (kind, Vec2::X * value.unwrap(), error.unwrap())
    };
    let mut all = vec![
        scalar("energy", solution.energy, solution.energy_error),
        scalar("co-energy", solution.coenergy, solution.coenergy_error),
    ];
    for coil in solution.coils.values() {
        all.push(scalar("linkage", coil.flux_linkage, coil.flux_linkage_error));
        all.push(scalar("inductance", coil.inductance, coil.inductance_error));
    }
    for body in solution.bodies.values() {
        all.push(("force", body.force.into(), body.force_error));
        all.push(scalar("torque", Some(body.torque), Some(body.torque_error)));
    }
    all
}

#[derive(Default)]
struct Survey {
    outcomes: BTreeMap<&'static str, Vec<Outcome>>,
    unknowns: Vec<f64>,
    /// The devices with a figure beyond the tolerance.
    misses: usize,
}

impl Survey {
    fn of(seeds: Range<u64>, fine_tolerance: f64) -> Self {
        let mut survey = Self::default();
        for seed in seeds {
            let (family, draw) = FAMILIES[seed as usize % FAMILIES.len()];
            let device = draw(&mut Dice::new(seed));
            let default = device.attempt(|_| {}).unwrap();
            let fine =
                device.attempt(|options| options.accuracy.tolerance = fine_tolerance).unwrap();
            print!("{seed:3} {family:10} {:6} {:6}", default.mesh.unknowns, fine.mesh.unknowns);
            let mut missed = !default.converged;
            for ((kind, value, stated), (_, exact, doubt)) in
                figures(&default).into_iter().zip(figures(&fine))
            {
                if exact == Vec2::ZERO {
                    continue;
                }
                let error = value.distance(exact);
                let over_tolerance = error / (DEFAULT_TOLERANCE * exact.length());
                // The finer solve's own error is not the default one's fault.
                let over_stated = error / (stated + doubt / 3.0);
                print!(" | {kind} {over_tolerance:.2} {over_stated:.2}");
                missed |= over_tolerance > 1.0;
                let outcome = Outcome { seed, over_tolerance, over_stated };
                survey.outcomes.entry(kind).or_default().push(outcome);
            }
            println!("{}", if default.converged && fine.converged { "" } else { " | unconverged" });
            survey.misses += usize::from(missed);
            survey.unknowns.push(default.mesh.unknowns as f64);
        }
        survey
    }

    fn print(&self) {
        let row = |name: String, mut values: Vec<f64>| {
            values.sort_by(f64::total_cmp);
            let [median, most, greatest] = [0.5, 0.95, 1.0]
                .map(|share| values[(share * (values.len() - 1) as f64).ceil() as usize]);
            println!("{name:28} {:5} {median:10.3} {most:10.3} {greatest:10.3}", values.len());
        };
        println!("{:28} count     median       95 %   greatest", "true error of");
        for (kind, outcomes) in &self.outcomes {
            row(format!("{kind} / tolerance"), outcomes.iter().map(|o| o.over_tolerance).collect());
            row(format!("{kind} / stated error"), outcomes.iter().map(|o| o.over_stated).collect());
        }
        row("unknowns".into(), self.unknowns.clone());
        println!("{} of {} devices miss the tolerance", self.misses, self.unknowns.len());
    }

    fn check(&self) {
        self.print();
        assert!(20 * self.misses <= self.unknowns.len(), "over 5 % miss the tolerance");
        for (kind, outcomes) in &self.outcomes {
            for Outcome { seed, over_stated, .. } in outcomes {
                assert!(
                    *over_stated <= 3.0,
                    "the {kind} of device {seed} is off by {over_stated} errors"
                );
            }
        }
    }
}

#[test]
fn random_devices_meet_the_tolerance_and_their_stated_errors() {
    Survey::of(0..8, 3e-5).check();
}

/// A voice coil whose current all but undoes its magnet's saturation of the core, so that the mesh
/// does not suit the field without that current.
#[test]
fn an_inductance_owns_to_the_error_of_the_field_without_its_current() {
    Survey::of(1231..1232, 1e-5).check();
}

/// Prints the distribution: `cargo test --lib many_random_devices -- --ignored --nocapture`.
#[test]
#[ignore = "takes minutes"]
fn many_random_devices_meet_the_tolerance_and_their_stated_errors() {
    // The estimator's margins were set on seeds below 240, so these are an independent sample.
    Survey::of(1000..1240, 1e-5).check();
}
