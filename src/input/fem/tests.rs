use std::f64::consts::{FRAC_PI_2, PI};

use num_complex::Complex64;

use super::*;
use crate::geometry::Vec2;
use crate::problem::{Condition, Direction, MU_0, Material, Permeability, Region, Symmetry};

/// A box of air, 10 by 10 mm, that holds a 2 by 2 square and a disc of radius 1.
const FILE: &str = r#"[Format] = 4.0
[Frequency] = 0
[Depth] = 20
[LengthUnits] = millimeters
[ProblemType] = planar
[Coordinates] = cartesian
[PointProps] = 1
<BeginPoint>
<A_re> = 0.5
<EndPoint>
[BdryProps] = 1
<BeginBdry>
<BdryName> = "wall"
<BdryType> = 0
<EndBdry>
[BlockProps] = 4
<BeginBlock>
<BlockName> = "Air"
<EndBlock>
<BeginBlock>
<BlockName> = "Iron"
<Mu_x> = 1e+003
<Mu_y> = 500
<EndBlock>
<BeginBlock>
<BlockName> = "Copper"
<Sigma> = 58
<EndBlock>
<BeginBlock>
<BlockName> = "Unused"
<Mu_x> = 1.#INF
<EndBlock>
[CircuitProps] = 1
<BeginCircuit>
<CircuitName> = "phase A"
<TotalAmps_re> = 3
<CircuitType> = 1
<EndCircuit>
[NumPoints] = 10
0 0 0 0
10 0 0 0
10 10 0 0
0 10 0 0
2 2
4 2
4 4
2 4
6 7
8 7
[NumSegments] = 8
0 1 -1 0
1 2 -1 1
2 3 -1 0
3 0 -1 1
4 5
5 6
6 7
7 4
[NumArcSegments] = 2
8 9 180 90
9 8 180 90
[NumHoles] = 0
[NumBlockLabels] = 3
1 1 1 -1 0 0 4 1 0
3 3 2 0.5 0 90 4 1 0
7 7 3 -1 1 0 0 -20 0
"#;

const IRON_LABEL: &str = "3 3 2 0.5 0 90 4 1 0";
const AXISYMMETRIC: (&str, &str) = ("planar", "axisymmetric");
const ALTERNATING: (&str, &str) = ("[Frequency] = 0", "[Frequency] = 50");

fn edited(edits: &[(&str, &str)]) -> Result<Problem> {
    let text = edits.iter().fold(FILE.to_string(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    });
    read(&Source::new("box.fem", text), None)
}

/// The iron's material, with more lines in its record.
fn iron(lines: &str, edits: &[(&str, &str)]) -> Material {
    let record = format!("<Mu_y> = 500\n{lines}");
    let problem = edited(&[&[("<Mu_y> = 500", record.as_str())], edits].concat()).unwrap();
    problem.materials[problem.regions[2].material].clone()
}

fn area(problem: &Problem, region: &Region) -> f64 {
    let areas = problem.drawing.surface_areas().unwrap();
    region.surfaces.iter().map(|&surface| 1e6 * areas[surface]).sum()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-12 * expected.abs(), "{found} is not {expected}");
}

#[track_caller]
fn assert_linear(material: &Material, expected: [f64; 2], expected_angle: f64) {
    let Permeability::Linear { relative, angle } = material.permeability else { panic!() };
    assert_close(relative[0], expected[0]);
    assert_close(relative[1], expected[1]);
    assert_close(angle, expected_angle);
}

#[test]
fn labels_become_regions_coils_and_bodies() {
    let problem = edited(&[]).unwrap();
    assert_eq!((problem.symmetry, problem.frequency), (Symmetry::Planar { depth: 0.02 }, None));
    let [_, air, iron, copper] = &problem.regions.raw[..] else { panic!() };
    assert_eq!((air.material, iron.name.as_str()), (Problem::AIR, "label2 (Iron)"));
    assert_close(area(&problem, air), 96.0 - PI);
    assert_close(area(&problem, copper), PI);
    assert_eq!((iron.size, iron.shorted, copper.shorted), (Some(5e-4), true, false));
    let coil = &problem.coils[0];
    assert_eq!((coil.name.as_str(), coil.current), ("phase A", Complex64::from(3.0)));
    assert_eq!((coil.windings[0].turns, coil.windings[0].solid), (-20.0, false));
    assert_eq!(problem.bodies[0].name, "group4");
    assert_eq!(problem.bodies[0].regions, [2]);
    assert!(problem.warnings.is_empty());
}

#[test]
fn a_group_that_touches_other_matter_or_the_outer_edge_is_no_body() {
    for air_label in ["1 1 3 -1 0 0 0", "1 1 3 -1 0 0 4"] {
        assert!(edited(&[("1 1 1 -1 0 0 4", air_label)]).unwrap().bodies.is_empty());
    }
    let on_the_edge = [("2 2\n", "0 2\n"), ("2 4\n", "0 4\n")];
    assert!(edited(&on_the_edge).unwrap().bodies.is_empty());
    assert_eq!(edited(&[on_the_edge[0], on_the_edge[1], AXISYMMETRIC]).unwrap().bodies.len(), 1);
}

#[test]
fn a_parallel_circuit_is_one_winding_that_ignores_turns() {
    let parallel = [("<CircuitType> = 1", "<CircuitType> = 0"), (IRON_LABEL, "3 3 3 -1 1")];
    let problem = edited(&parallel).unwrap();
    let [winding] = &problem.coils[0].windings[..] else { panic!() };
    assert_eq!((winding.regions.len(), winding.turns, winding.solid), (2, 1.0, true));
    let conductivity = |k: usize| problem.material_of(winding.regions[k]).conductivity;
    assert_eq!([0, 1].map(conductivity), [58e6, 0.0]);
}

#[test]
fn circuits_of_one_name_become_coils_of_different_names() {
    let circuit = |name| format!("<BeginCircuit>\n<CircuitName> = \"{name}\"\n<EndCircuit>\n");
    let more = format!("{}{}[NumPoints]", circuit("phase A (2)"), circuit("phase A"));
    let edits = [("[NumPoints]", &*more), ("1 1 1 -1 0", "1 1 1 -1 2"), (IRON_LABEL, "3 3 2 -1 3")];
    let names: Vec<_> = edited(&edits).unwrap().coils.into_iter().map(|coil| coil.name).collect();
    assert_eq!(names, ["phase A", "phase A (2)", "phase A (3)"]);
}

#[test]
fn holes_defaults_and_spare_labels() {
    let hole = edited(&[("[NumHoles] = 0", "[NumHoles] = 1\n7 7.1 0")]).unwrap();
    assert_eq!((hole.drawing.surfaces.len(), hole.coils.len()), (2, 0));
    assert!(hole.warnings[0].to_string().starts_with("block label 3 is ignored"));
    let default = edited(&[(IRON_LABEL, "30 3 2 -1 0 0 0 1 2")]).unwrap();
    assert_close(area(&default, &default.regions[2]), 4.0);
}

#[test]
fn a_label_between_an_arc_and_its_chords_is_where_femm_sees_it() {
    let problem = edited(&[("1 1 1 -1", "7.65 7.65 1 -1")]).unwrap();
    assert_close(area(&problem, &problem.regions[1]), 96.0 - PI);
    assert_close(area(&problem, &problem.regions[3]), PI);
}

#[test]
fn laminations_follow_femms_fill_rules() {
    assert_linear(&iron("<LamFill> = 0.9", &[]), [900.1, 450.1], 0.0);
    assert_linear(&iron("<LamFill> = 0.9", &[AXISYMMETRIC]), [900.0, 450.0], 0.0);
    assert_linear(&iron("<LamFill> = 0.9", &[ALTERNATING]), [1000.0, 500.0], 0.0);
    let sheets = iron("<LamFill> = 0.9\n<d_lam> = 0.5", &[ALTERNATING]);
    assert_linear(&sheets, [900.1, 450.1], 0.0);
    assert_eq!(sheets.sheets.unwrap().thickness, 5e-4);
    let on_edge = iron("<LamFill> = 0.9\n<LamType> = 2", &[]);
    assert_linear(&on_edge, [450.1, 1.0 / (0.9 / 500.0 + 0.1)], FRAC_PI_2);
}

#[test]
fn a_table_becomes_a_natural_spline_that_goes_on_straight() {
    // Through (0, 0), (1, 100) and (2, 400), H'' is 300 in the middle: H = 50 B + 50 B^3 at first.
    let table = "<BHPoints> = 3\n0 0\n1 100\n2 400";
    let material = iron(table, &[]);
    let curve = material.permeability.curve().unwrap();
    assert_close(curve.field_and_slope(0.5).0, 31.25);
    assert_close(curve.field_and_slope(3.0).0, 750.0);
    let stack = iron(&format!("{table}\n<LamFill> = 0.8"), &[]);
    assert_close(stack.permeability.curve().unwrap().flux_density(100.0), 0.8 + 20.0 * MU_0);
}

#[test]
fn a_spline_that_would_fall_is_smoothed() {
    let material = iron("<BHPoints> = 3\n0 0\n1 10\n2 1190", &[]);
    assert_close(material.permeability.curve().unwrap().field_and_slope(1.0).0, 400.0);
}

#[test]
fn a_magnet_takes_its_angle_or_its_formula() {
    let direction = |edits| iron("<H_c> = 9e5", edits).magnetisation.unwrap().direction;
    assert!(matches!(direction(&[]), Direction::Uniform(FRAC_PI_2)));
    let label = format!("{IRON_LABEL} \"theta + 10*x\"");
    let Direction::Varying { angle, .. } = direction(&[(IRON_LABEL, &label)]) else { panic!() };
    assert_close(angle(Vec2::splat(3e-3)), 75f64.to_radians());
}

#[test]
fn square_wire_adds_the_field_between_its_turns() {
    let wire = [("<Sigma> = 58", "<LamType> = 6\n<WireD> = 0.2"), ("7 7 3", "7 7 1")];
    let problem = edited(&[wire[0], wire[1], (IRON_LABEL, "3 3 3 -1 1 0 0 25")]).unwrap();
    // 25 turns in a square of 2 mm have a pitch of 0.4 mm.
    assert_close(problem.regions[2].between_wires, MU_0 * 4e-4 * 2e-4 / 6.0);
}

#[test]
fn the_external_region_has_a_permeability_that_falls_with_distance() {
    let header = ("planar", "axisymmetric\n[extZo] = 5\n[extRo] = 2\n[extRi] = 4");
    let problem = edited(&[header, (IRON_LABEL, "3 3 1 -1 0 0 0 1 1")]).unwrap();
    let permeability = &problem.materials[problem.regions[2].material].permeability;
    let &Permeability::InverseSquare { centre, strength } = permeability else { panic!() };
    assert_close(centre.y, 5e-3);
    assert_close(strength, 2e-6);
}

#[test]
fn boundaries_and_points_are_converted_to_metres() {
    let boundary = |lines, coordinates| {
        let edits = [("<BdryType> = 0", lines), ("cartesian", coordinates)];
        edited(&edits).unwrap().boundaries[0].clone()
    };
    for (coordinates, expected) in [("cartesian", 1.0 + 4.0 * 3.0), ("polar", 1.0 + 8.0 + 270.0)] {
        let wall = boundary("<A_0> = 1\n<A_1> = 2\n<A_2> = 3\n<Phi> = 60", coordinates);
        let Condition::Prescribed(potential) = wall.condition else { panic!() };
        assert_close(potential.at(4e-3 * Vec2::Y).re, expected / 2.0);
    }
    let wall = boundary("<BdryType> = 5", "cartesian");
    let Condition::Periodic { partner, opposite: true } = wall.condition else { panic!() };
    assert_eq!((wall.curves.len(), partner.len()), (1, 1));
    let pinned = edited(&[("10 10 0 0", "10 10 1 0")]).unwrap().point_conditions[0];
    assert_eq!((pinned.point, pinned.potential.re), (Vec2::splat(0.01), 0.5));
    assert_eq!(edited(&[AXISYMMETRIC]).unwrap().boundaries[0].curves.len(), 1, "not the axis");
}

#[test]
fn what_cannot_be_solved_is_refused_by_name() {
    let refusal = |edits: &[_], message, line| {
        let error = edited(edits).unwrap_err();
        assert!(error.message().contains(message), "{error}");
        assert_eq!(error.line(), line, "{error}");
    };
    refusal(&[("<BdryType> = 0", "<BdryType> = 6")], "air-gap", Some(13));
    refusal(&[("<BdryType> = 0", "<BdryType> = 1"), ALTERNATING], "small-skin-depth", Some(13));
    refusal(&[("<Mu_y> = 500", "<BHPoints> = 1\n1 99"), ALTERNATING], "nonlinear", Some(21));
    refusal(&[("<Sigma> = 58", "<LamType> = 3"), ALTERNATING], "wire models", Some(26));
    refusal(&[("[Depth] = 20", "[PrevSoln] = \"a.ans\"\n[PrevType] = 2")], "previous", Some(3));
    refusal(&[("<A_re>", "<I_re>"), ("10 10 0 0", "10 10 1 0")], "point currents", Some(42));
    refusal(&[("<Mu_y> = 500", "<Mu_y> = 0")], "`Mu_y` to be above zero", Some(23));
    refusal(&[("4 5\n", "4 55\n")], "10 points", Some(55));
    refusal(&[("[NumHoles] = 0", "[NumHoles] = 9999999999")], "rows, found 0", Some(62));
    refusal(&[("2 2\n", "-2 2\n"), AXISYMMETRIC], "a radius", Some(44));
    refusal(&[("3 3 2", "3 3 0")], "no material", Some(65));
    let unlabelled = edited(&[("3 3 2", "30 3 2")]).unwrap_err();
    assert!(unlabelled.message().contains("around (3, 3) mm has no block label"), "{unlabelled}");
    assert!(matches!(unlabelled.line(), Some(55..=58)), "a side of the square: {unlabelled}");
}

#[test]
fn a_damaged_file_never_panics() {
    let mut rng = fastrand::Rng::with_seed(5);
    let words: Vec<&str> = FILE.split_inclusive([' ', '\n']).collect();
    let mut refused = 0;
    for _ in 0..1000 {
        let mut damaged = words.clone();
        for _ in 0..2 {
            let others = [words[rng.usize(..words.len())], "-1 ", "1e49 ", "1e-300 ", "\"", "é"];
            damaged[rng.usize(..words.len())] = others[rng.usize(..others.len())];
        }
        refused += usize::from(read(&Source::new("damaged.fem", damaged.concat()), None).is_err());
    }
    assert!((100..1000).contains(&refused));
}

/// Loads the file with more rows at the end of some of its tables, each given by its name.
fn extended(tables: &[(&str, Vec<String>)], edits: &[(&str, &str)]) -> Result<Problem> {
    let mut lines: Vec<String> = FILE.lines().map(String::from).collect();
    for (name, rows) in tables {
        let heading = lines.iter().position(|line| line.starts_with(name)).unwrap();
        let count: usize = lines[heading].rsplit(' ').next().unwrap().parse().unwrap();
        lines[heading] = format!("{name} = {}", count + rows.len());
        let end = heading + 1 + count;
        lines.splice(end..end, rows.iter().cloned());
    }
    edited(&[&[(FILE, lines.join("\n").as_str())], edits].concat())
}

/// The points of the file, before it is extended.
const POINTS: usize = 10;

#[test]
fn too_many_crossings_are_refused_at_one_of_them() {
    // A grid of 1001 by 1001 lines, from 100 to 1100 mm each way.
    let ends = (100..=1100).flat_map(|k| [[k, 99], [k, 1101], [99, k], [1101, k]]);
    let points = ends.map(|[x, y]| format!("{x} {y}")).collect();
    let segments = (0..2002).map(|k| format!("{} {}", POINTS + 2 * k, POINTS + 2 * k + 1));
    let tables = [("[NumPoints]", points), ("[NumSegments]", segments.collect())];
    let error = extended(&tables, &[]).unwrap_err();
    assert!(error.message().contains("cross more than 1000000 times"), "{error}");
    let [x, y] = error.location().unwrap().map(|metres| (1e3 * metres).round());
    assert!([x, y].iter().all(|mm| (100.0..=1100.0).contains(mm)) && error.line().is_some());
    assert!(error.to_string().contains(&format!("near ({x}, {y}) mm")), "{error}");
}

#[test]
fn a_chord_is_half_a_degree_at_least() {
    let problem = edited(&[("180 90", "180 1e-9")]).unwrap();
    let arc = problem.drawing.curves.iter().find(|curve| !curve.shape.is_line()).unwrap();
    assert_close(arc.sizes[0].unwrap(), 1e-3 * 0.5f64.to_radians());
}

#[test]
fn chords_settle_a_doubtful_label_unless_they_are_too_many() {
    // The air's label lies between the disc's arc and its chord.
    let in_lens = [("1 1 1 -1", "7.7 7.6 1 -1")];
    let with_holes = |count: usize| {
        let points = (0..2 * count).map(|k| format!("{} 0", 20 + 2 * k));
        let arcs = (POINTS..POINTS + 2 * count).map(|k| format!("{k} {} 180 0.5", k ^ 1));
        let holes = (0..count).map(|k| format!("{} 0", 21 + 4 * k));
        let tables = [
            ("[NumPoints]", points.collect()),
            ("[NumArcSegments]", arcs.collect()),
            ("[NumHoles]", holes.collect()),
        ];
        extended(&tables, &in_lens)
    };
    assert_eq!(with_holes(1).unwrap().drawing.surfaces.len(), 3);
    // Each hole has 720 chords.
    assert!(with_holes(1400).unwrap_err().message().contains("has no block label"));
}
