//! Thin gaps that are drawn too thick, against the real ones.

use super::assert_alike;
use super::devices::{STEEL, c_core, pot, wound};
use super::sketch::Sketch;

fn widened(sketch: Sketch, normal: &str) -> Sketch {
    let layer = format!("equivalent_layer = {{ of = 'air', stretch = 10, normal = '{normal}' }}");
    sketch.material("widened", layer)
}

/// From wall to wall, a widened layer is an exact change of coordinates.
#[test]
fn a_flat_equivalent_layer_gives_the_real_linkage_and_force() {
    let planar =
        |gap| c_core(Sketch::planar(), gap).rectangle("mover", [-32.0, 28.0], [-10.0, 0.0]);
    let axial = |gap: f64| {
        Sketch::axisymmetric()
            .rectangle("core", [0.0, 10.0], [gap, gap + 30.0])
            .rectangle("main", [11.0, 20.0], [gap + 2.0, gap + 28.0])
            .rectangle("mover", [0.0, 25.0], [-10.0, 0.0])
    };
    for (left, draw) in [(-50.0, &planar as &dyn Fn(f64) -> Sketch), (0.0, &axial)] {
        let boxed = |gap: f64| {
            let sketch = draw(gap).rectangle("air", [left, 50.0], [-30.0, gap + 50.0]);
            wound(sketch, STEEL, 100.0, 10.0).with("[boundary]\ndefault = 'flux-parallel'")
        };
        let equivalent = widened(boxed(2.0).rectangle("widened", [left, 50.0], [0.0, 2.0]), "y");
        assert_alike(&equivalent.solve(), &boxed(0.2).solve(), 1e-3);
    }
}

#[test]
fn a_cylindrical_equivalent_layer_gives_the_real_linkage_and_force() {
    let real = wound(pot(0.2), STEEL, 300.0, 5.0);
    let equivalent =
        wound(pot(2.0).rectangle("widened", [8.0, 10.0], [35.0, 40.0]), STEEL, 300.0, 5.0);
    assert_alike(&widened(equivalent, "x").solve(), &real.solve(), 1e-3);
}
