//! Devices that several tests share. Each has the iron `core`, the body `mover` and the coil `main`.

use super::sketch::Sketch;

pub const LINEAR: &str = "mu_r = 1000";
pub const STEEL: &str = "base = 'steel_1010_annealed'";

pub fn wound(sketch: Sketch, iron: &str, turns: f64, current: f64) -> Sketch {
    sketch.material("core", iron).material("mover", iron).coil("main", turns, current).body("mover")
}

/// A ring of radii 10 and 20 in a coaxial line. Its upper half is lifted by `gap`.
pub fn toroid(iron: &str, gap: f64, current: f64) -> Sketch {
    let sketch = Sketch::planar()
        .sector("mover", [0.0, gap], [10.0, 20.0], [0.0, 180.0])
        .sector("core", [0.0; 2], [10.0, 20.0], [180.0, 360.0])
        .disc("main", [0.0; 2], 5.0)
        .sector("main_back", [0.0; 2], [26.0, 30.0], [0.0, 180.0])
        .sector("main_back", [0.0; 2], [26.0, 30.0], [180.0, 360.0]);
    wound(sketch, iron, 1.0, current)
}

/// The drawing of a C core, whose poles are `gap` above an armature with its face on y = 0.
pub fn c_core(sketch: Sketch, gap: f64) -> Sketch {
    let core = [[-25, 0], [-15, 0], [-15, 20], [15, 20], [15, 0], [25, 0], [25, 30], [-25, 30]];
    sketch
        .polygon("core", &core.map(|[x, y]| [f64::from(x), f64::from(y) + gap]))
        .rectangle("main", [-14.0, 14.0], [12.0 + gap, 19.0 + gap])
        .rectangle("main_back", [-14.0, 14.0], [31.0 + gap, 38.0 + gap])
}

/// A C core over an armature that is off centre.
pub fn relay(iron: &str, gap: f64, current: f64) -> Sketch {
    let sketch = c_core(Sketch::planar(), gap).rectangle("mover", [-32.0, 28.0], [-10.0, 0.0]);
    wound(sketch, iron, 100.0, current)
}

/// A pot solenoid, rated at 5 A.
pub fn plunger(iron: &str, current: f64) -> Sketch {
    wound(pot(0.5), iron, 300.0, current)
}

/// The drawing of a pot solenoid, with all that lies beyond its plunger `clearance` away from it.
pub fn pot(clearance: f64) -> Sketch {
    let [bore, coil, inner, outer] = [8.0, 9.0, 17.0, 20.0].map(|radius| radius + clearance);
    let shell = [
        [0.0, 0.0],
        [outer, 0.0],
        [outer, 40.0],
        [bore, 40.0],
        [bore, 35.0],
        [inner, 35.0],
        [inner, 5.0],
        [8.0, 5.0],
        [8.0, 15.0],
        [0.0, 15.0],
    ];
    Sketch::axisymmetric()
        .polygon("core", &shell)
        .rectangle("mover", [0.0, 8.0], [17.0, 48.0])
        .rectangle("main", [coil, inner - 1.0], [6.0, 34.0])
}
