use std::f64::consts::{FRAC_PI_2, PI};
use std::path::Path;

use crate::diagnostic::Result;
use crate::geometry::Vec2;
use crate::input::{Files, Loaded, Setting, load, load_drawing, load_from};
use crate::problem::*;

/// Three squares in a row. The sides of the first are named.
const SQUARES: &str = r#"DefineConstant[ gap = 2 ];
For k In {0:2}
  n = 4*k; x = k*(10 + gap);
  Point(n+1) = {x, 0, 0}; Point(n+2) = {x+10, 0, 0};
  Point(n+3) = {x+10, 10, 0}; Point(n+4) = {x, 10, 0};
  Line(n+1) = {n+1, n+2}; Line(n+2) = {n+2, n+3}; Line(n+3) = {n+4, n+3}; Line(n+4) = {n+4, n+1};
  Curve Loop(k+1) = {n+1, n+2, -(n+3), n+4}; Plane Surface(k+1) = {k+1};
EndFor
Physical Surface("core", 7) = {1}; Physical Surface("go") = {2}; Physical Surface("back") = {3};
Physical Curve("bottom") = {1}; Physical Curve("right") = {2};
Physical Curve("top") = {3}; Physical Curve("left") = {4};
"#;

const BLOCK: &str = r#"symmetry = "planar"
unit = "mm"
depth = 20
[regions]
core = "steel"
go = "copper"
back = "copper"
[material.steel]
mu_r = 1000
[coil.main]
regions = ["go"]
return = ["back"]
turns = 100
current = 2
[body.core]
regions = ["core"]
direction = [3, 4]
"#;

/// Loads the squares with more script, a block, and settings that are separated by ` & `.
fn load_with(script: &str, block: &str, settings: &str) -> Result<Problem> {
    let text = format!("{SQUARES}{script}/* problem\n{block}*/\n");
    let settings = settings.split_terminator(" & ").map(str::parse);
    let settings: Vec<Setting> = settings.collect::<Result<_>>()?;
    load_from(Files::Memory(&[("a.geo", &text)]), Path::new("a.geo"), &settings)
}

fn with(settings: &str) -> Problem {
    load_with("", BLOCK, settings).unwrap()
}

fn core(settings: &str) -> Material {
    with(settings).material_of(RegionId::new(1)).clone()
}

fn close(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= 1e-9 * expected.abs()
}

#[test]
fn the_example_loads_in_si() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("meshes/actuator.geo");
    let problem = load(&path, &[Setting::new("gap", 5)]).unwrap();
    assert_eq!((problem.symmetry, &problem.warnings), (Symmetry::Axisymmetric, &vec![]));
    let Axis::Given(positions) = problem.map.unwrap().position else { panic!("a chosen axis") };
    assert!(positions.len() == 21 && close(positions[20], 4.5e-3));
}

#[test]
fn coils_and_bodies_are_read() {
    let problem = with("coil.main.phase=90 & body.core.pivot=[\"gap\", 0]");
    assert_eq!(problem.symmetry, Symmetry::Planar { depth: 0.02 });
    let (coil, body) = (&problem.coils[0], &problem.bodies[0]);
    assert_eq!(coil.windings.iter().map(|side| side.turns).collect::<Vec<_>>(), [100.0, -100.0]);
    assert!(close(coil.current.im, 2.0) && close(body.pivot.x, 2e-3));
    let Some(Motion::Slides(direction)) = body.motion else { panic!("no direction") };
    assert!(direction.abs_diff_eq(Vec2::new(0.6, 0.8), 1e-15));
}

#[test]
fn letter_case_does_not_matter() {
    let problem = load_with("", &BLOCK.to_uppercase(), "coil.main.current=3").unwrap();
    assert_eq!(problem.coils[0].current.re, 3.0);
    assert_eq!(problem.material_of(RegionId::new(2)).conductivity, 58e6);
}

#[test]
fn a_toml_file_replaces_the_block_of_its_geometry() {
    let script = format!("{SQUARES}/* problem\nnot even TOML\n*/");
    let toml = format!("geometry = 'a.geo'\n{}", BLOCK.replace("core = ", "7 = "));
    let files = [("a.geo", script.as_str()), ("a.toml", toml.as_str())];
    let settings = [Setting::new("gap", "2*3"), Setting::new("depth", "gap + 1")];
    let problem = load_from(Files::Memory(&files), Path::new("a.toml"), &settings).unwrap();
    assert!(close(problem.symmetry.sweep(Vec2::ZERO), 7e-3));
}

/// A square of iron, which is group 1, and a square winding, in a box of air.
const FEMM_FILE: &str = "[Format] = 4.0|[Frequency] = 0|[Depth] = 20|[LengthUnits] = centimeters|\
    [ProblemType] = planar|[BlockProps] = 2|<BeginBlock>|<BlockName> = \"Air\"|<EndBlock>|\
    <BeginBlock>|<BlockName> = \"Iron\"|<Mu_x> = 500|<Mu_y> = 500|<EndBlock>|[CircuitProps] = 1|\
    <BeginCircuit>|<CircuitName> = \"phase A\"|<TotalAmps_re> = 3|<CircuitType> = 1|<EndCircuit>|\
    [NumPoints] = 12|0 0|9 0|9 9|0 9|2 2|4 2|4 4|2 4|6 6|8 6|8 8|6 8|[NumSegments] = 12|\
    0 1|1 2|2 3|3 0|4 5|5 6|6 7|7 4|8 9|9 10|10 11|11 8|[NumBlockLabels] = 3|\
    1 1 1 -1 0 0 0 1 0|3 3 2 -1 0 0 1 1 0|7 7 1 -1 1 0 0 20 0";

#[test]
fn a_femm_file_is_amended_by_toml_and_by_settings() {
    let toml = "geometry = 'a.fem'\nbody.group1.direction = [1, 0]\n\
                map = { current = [0, 1], position = [0, 2] }";
    let files = [("a.fem", &*FEMM_FILE.replace('|', "\n")), ("a.toml", toml)];
    let load = |name: &str, setting: &str| {
        load_from(Files::Memory(&files), Path::new(name), &[setting.parse()?])
    };
    assert_eq!(load("a.fem", "coil.phase A.current=5").unwrap().coils[0].current.re, 5.0);
    let problem = load("a.toml", "coil.phase_a.resistance=2").unwrap();
    assert_eq!((problem.coils[0].current.re, problem.coils[0].resistance), (3.0, Some(2.0)));
    assert_eq!(problem.map.unwrap().position, Axis::Given(vec![0.0, 0.02]));
    assert!(load("a.toml", "unit=mm").unwrap_err().message().contains("the FEMM file sets"));
}

#[test]
fn a_femm_file_that_cannot_alternate_can_be_made_static() {
    let file = FEMM_FILE.replace("[Frequency] = 0", "[Frequency] = 50");
    let file = file.replace("<Mu_y> = 500", "<BHPoints> = 1|1 99").replace('|', "\n");
    let load =
        |settings| load_from(Files::Memory(&[("a.fem", &file)]), Path::new("a.fem"), settings);
    assert!(load(&[]).unwrap_err().to_string().contains("frequency=0"));
    assert_eq!(load(&[Setting::new("frequency", 0)]).unwrap().frequency, None);
}

#[test]
fn a_block_that_is_opened_wrongly_is_pointed_out() {
    for opening in ["/* Problem:", "/* porblem", "/** problem", "/*"] {
        let text = format!("{SQUARES}{opening}\n{BLOCK}*/\n");
        for settings in [vec![], vec![Setting::new("coil.main.current", 1)]] {
            let files = Files::Memory(&[("a.geo", &text)]);
            let error = load_from(files, Path::new("a.geo"), &settings).unwrap_err();
            assert!(error.message().contains("no problem block"), "{error}");
            assert_eq!(error.line(), Some(SQUARES.lines().count() + 1), "{error}");
        }
    }
}

#[test]
fn a_script_without_a_block_is_only_a_drawing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.geo");
    std::fs::write(&path, SQUARES).unwrap();
    assert!(load(&path, &[]).unwrap_err().message().contains("no problem block"));
    let Loaded::Drawing(problem) = load_drawing(&path, &[]).unwrap() else { panic!("a block") };
    assert_eq!((problem.unit, problem.regions.len()), (LengthUnit::METRE, 4));
}

#[test]
fn a_variable_comes_before_a_key_of_its_name() {
    let script = "DefineConstant[ depth = 5 ];";
    let tied = load_with(script, &BLOCK.replace("= 20", "= '2*depth'"), "depth=7").unwrap();
    assert!(close(tied.symmetry.sweep(Vec2::ZERO), 0.014) && tied.warnings.is_empty());
    let untied = load_with(script, BLOCK, "depth=7").unwrap();
    assert!(untied.warnings[0].to_string().contains("but not the key"));
}

#[test]
fn a_magnet_has_its_remanence_however_it_is_given() {
    for settings in [
        "material.steel={ remanence = 1.31, mu_r = 1.05, angle = 90 }",
        "material.steel={ coercivity = '1.31/1.05/(4e-7*Pi)', mu_r = 1.05, angle = 90 }",
        "material.steel={ bh = [['-1.31/1.05/(4e-7*Pi)', 0], [0, 1.31]], angle = 90 }",
        "material.steel={ base = 'n42', angle = 90 }",
        "regions.core=N42 & material.N42.angle=90",
    ] {
        let magnet = core(settings).magnetisation.unwrap();
        assert!(close(magnet.coercivity * MU_0 * 1.05, 1.31), "{settings}");
        assert!(matches!(magnet.direction, Direction::Uniform(FRAC_PI_2)));
    }
    let radial = core("material.steel={ base = 'N42', angle = 'radial-inward' }").magnetisation;
    let Direction::Varying { angle, .. } = radial.unwrap().direction else { panic!("uniform") };
    assert!(close(angle(Vec2::Y), 1.5 * PI));
}

#[test]
fn sheets_are_in_parallel_along_and_in_series_across() {
    let stack = |normal| core(&format!("material.steel.lamination={{fill=0.9, normal={normal}}}"));
    let Permeability::Linear { relative, angle } = stack("'y'").permeability else { panic!() };
    assert!(close(relative[0], 900.1) && close(relative[1], 1.0 / 0.1009) && angle == 0.0);
    let flat = stack("'z'");
    let Permeability::Linear { relative, .. } = flat.permeability else { panic!() };
    assert!(relative.iter().all(|&mu| close(mu, 900.1)) && flat.sheets.is_some());
}

#[test]
fn a_stack_with_next_to_no_metal_is_refused() {
    let error = load_with("", BLOCK, "material.steel.lamination={fill=1e-320}").unwrap_err();
    assert!(error.message().contains("a share from 0.001 to 1"), "{error}");
}

#[test]
fn an_equivalent_layer_keeps_the_real_properties() {
    let layer = core("material.steel={equivalent_layer={of='copper', stretch=10, normal='y'}}");
    let stretch = layer.stretch.unwrap();
    assert_eq!((stretch.factor, stretch.normal, layer.conductivity), (10.0, Vec2::Y, 58e6));
}

#[test]
fn overlapping_physical_surfaces_share_their_regions() {
    let script = r#"Physical Surface("wire") = {2, 3}; Physical Surface("air") = {1:3};"#;
    let block = BLOCK.replace("go = \"copper\"\nback", "wire");
    let problem = load_with(script, &block, "body.coil.regions=wire").unwrap();
    let names: Vec<_> = problem.regions.iter().map(|region| region.name.as_str()).collect();
    assert_eq!(names, ["surroundings", "core", "go", "back"]);
    assert_eq!(problem.bodies[1].regions, problem.coils[0].regions().collect::<Vec<_>>());
    assert_eq!(problem.material_of(RegionId::new(3)).name, "copper");

    let error = load_with(script, &block, "regions.go=steel").unwrap_err();
    assert!(error.message().contains("share a surface"), "{error}");
}

#[test]
fn what_has_no_effect_is_said_aloud() {
    let stray = load_with("Plane Surface(9) = {1};", BLOCK, "material.steel.angle=30").unwrap();
    let warnings: Vec<String> = stray.warnings.iter().map(ToString::to_string).collect();
    assert!(warnings[0].contains("`angle` has no effect") && warnings[1].contains("surface 9"));
}

#[test]
fn a_material_in_reserve_is_questioned_only_if_it_seems_mistyped() {
    let warnings = |name| {
        let block = format!("{BLOCK}[material.{name}]\nconductivity = 5e7\n");
        load_with("", &block, "").unwrap().warnings
    };
    assert_eq!(warnings("brass"), []);
    assert!(warnings("coper")[0].to_string().contains("did you mean `copper`?"));
}

#[test]
fn one_probe_needs_no_outer_brackets() {
    assert_eq!(with("probes=[1, 2]").gauges.probes, [Vec2::new(1e-3, 2e-3)]);
}

#[test]
fn a_range_that_only_rounding_keeps_open_is_one_point() {
    let map = with("map={ current = { from = 0.3, to = '0.1 + 0.2', points = 9 }, position = 0 }");
    assert_eq!(map.map.unwrap().current, Axis::Given(vec![0.3]));
}

#[test]
fn a_path_is_chained_in_the_direction_of_its_first_curve() {
    let problem = with("path.round={ curves = ['right', 'bottom', 'top'], closed = true }");
    let curves = &problem.gauges.paths[0].curves;
    assert!((0..4).all(|k| curves[k].end() == curves[(k + 1) % 4].start()));
    assert!(curves[1].tangent(0.5).y > 0.0);
}

#[test]
fn boundaries_are_read() {
    let problem = with(
        "boundary={ left={antiperiodic='right'}, right={antiperiodic='left'}, Default='Open' }",
    );
    assert!(matches!(problem.boundaries[0].condition, Condition::Periodic { opposite: true, .. }));
    let Extent::Drawn { default: Some(default), .. } = problem.extent else { panic!() };
    assert!(default == 1 && matches!(problem.boundaries[default].condition, Condition::Open));
}

#[test]
fn a_rotating_body_is_mapped_in_degrees() {
    let problem = with(
        "body.core={ regions = 'core', rotates = true } & map.current=[0, 1] & \
         map.position={ from = 0, to = 90 }",
    );
    assert_eq!(problem.map.unwrap().position, Axis::Chosen { from: 0.0, to: FRAC_PI_2 });
}

#[test]
fn a_fault_in_the_block_quotes_its_line_of_the_script() {
    for (old, new, cause) in [
        ("turns = 100", "truns = 100", "did you mean `turns`?"),
        ("turns = 100", "turns = 0", "expected a positive number"),
        ("turns = 100", "turns = 100;", "takes no `;`"),
        ("current = 2", "current = nan", "finite"),
        ("current = 2", "current = \"2*gpa\"", "unknown variable `gpa`"),
        ("current = 2", "unit = \"m\"", "belongs at the top"),
        ("mu_r = 1000", "bh = \"lost.csv\"", "no such file"),
        ("core = \"steel\"", "core = \"stele\"", "did you mean `steel`?"),
        ("core = \"steel\"", "core = \"N42\"", "angle = 90"),
        ("core = \"steel\"", "croe = \"steel\"", "did you mean `core`?"),
        ("return = [\"back\"]", "return = [\"go\"]", "both sides"),
        ("unit = \"mm\"", "unit = \"ft\"", "one of \"m\", \"cm\""),
    ] {
        let block = BLOCK.replace(old, new);
        let line = SQUARES.lines().count() + 2 + block.lines().position(|l| l == new).unwrap();
        let error = load_with("", &block, "").unwrap_err();
        assert!(error.to_string().contains(cause) && error.line() == Some(line), "{new}\n{error}");
    }
}

#[test]
fn a_wrong_setting_is_an_error() {
    for (settings, cause) in [
        ("gap", "NAME=VALUE"),
        ("gpa=1", "no such variable"),
        ("gap=wide", "expected a number"),
        ("coil.mian.current=1", "did you mean `main`?"),
        ("material.stel.mu_r=1", "no region is made of `stel`"),
        ("depth.x=1", "not a table"),
        ("tolerance=0", "relative error"),
        ("symmetry=axisymmetric", "no `return`"),
        ("regions={ core = 'air' }", "`go` has no material"),
        ("material.air.mu_r=2", "`air` cannot"),
        ("depth='20 mm'", "takes no unit"),
        ("material.steel.base=b & material.b.base=steel", "based on itself"),
        ("material.steel.bh=[[1, 1]]", "found both"),
        (
            "material.gap.equivalent_layer={ of = 'air', stretch = 2, normal = 'x' } & \
          material.steel={ base = 'gap', bh = [[500, 1]] }",
            "a linear material",
        ),
        (
            "material.gap.equivalent_layer={ of = 'air', stretch = 2, normal = 'x' } & \
          material.steel={ equivalent_layer = { of = 'gap' } }",
            "another such layer",
        ),
        (
            "material.ring={ base = 'N42', angle = 'radial' } & \
          material.steel={ base = 'ring', mu_r = [1.05, 1.2] }",
            "an `angle` in degrees",
        ),
        ("coil={ regions = 'go', turns = 1 }", "`[coil.NAME]`"),
        ("regions.tolerance=0.01", "belongs at the top"),
        ("map.position=[0, 1]", "write `current = {"),
        ("coil.main={ regions = 'go', turns = 1 }", "needs `current`"),
        ("coil.bar={ regions = 'core', solid = true }", "does not conduct"),
        ("coil.again={ regions = 'go', turns = 1 }", "already in the coil `main`"),
        ("body.again.regions=core", "already in the body `core`"),
        ("body.core.direction=[0, 0]", "cannot be [0, 0]"),
        ("body.core.inertia=1", "expected `mass`"),
        ("boundary={ left = { periodic = 'right' }, right = 'open' }", "two conditions"),
        ("path.gap.curves=['left', 'right']", "not one chain"),
        ("map={ current = [0, 2, 1], position = 0 }", "rise, or fall"),
        ("map={ current = { from = 0, to = 1, points = 1e9 }, position = 0 }", "whole number"),
    ] {
        let error = load_with("", BLOCK, settings).unwrap_err();
        assert!(error.to_string().contains(cause), "{settings}\n{error}");
    }
}

#[test]
fn the_points_of_all_lines_are_limited() {
    let line = |k| format!("line.{k}={{ from = [0, 0], to = [1, 1], points = 100000 }}");
    let settings = (0..11).map(line).collect::<Vec<_>>().join(" & ");
    assert!(load_with("", BLOCK, &settings).unwrap_err().message().contains("points in all"));
}

#[test]
fn likely_slips_are_questioned() {
    assert_eq!(with("").warnings, []);
    let slips = [
        ("depth=0.02", "the depth is only 0.02 mm"),
        ("depth=0.1", "the depth is only 0.1 mm"),
        ("material.steel.mu_r=1.2e-3", "`mu_r` is relative"),
        ("material.steel.mu_r=1", "no more magnetic than air"),
        ("material.steel={ coercivity = 900, angle = 0 }", "`coercivity` is in A/m"),
        ("material.copper.conductivity=58", "only 58 S/m"),
        (
            "transient={ duration = 1, held = true, current = 1, switch_off.position = 1 }",
            "`position` has no effect",
        ),
        (r#"coil.main.regions=["core"]"#, "the winding `core` is made of the magnetic `steel`"),
    ];
    for (setting, words) in slips {
        let warnings = with(setting).warnings;
        assert!(warnings.iter().any(|w| w.to_string().contains(words)), "{setting}: {warnings:?}");
    }
}

#[test]
fn electrodes_have_a_table_of_their_own() {
    let problem = with("conduction.electrodes={ left = 3, go = 0 }");
    assert_eq!((problem.conduction.len(), problem.electrostatics.len()), (2, 0));
    for settings in ["electrostatics.left=3", "electrostatics={}"] {
        let error = load_with("", BLOCK, settings).unwrap_err();
        assert!(error.to_string().contains("under `[electrostatics.electrodes]`"), "{error}");
    }
}

#[test]
fn a_group_that_was_left_out_is_given_as_the_cause() {
    let script = r#"Save "a.msh"; Physical Surface("yoke") = {}; Physical Curve("rim") = {99};"#;
    for (settings, cause) in [
        ("regions.Yoke=steel", "physical surface `yoke` is empty"),
        ("boundary.rim=open", "does not exist: curve 99"),
    ] {
        let error = load_with(script, BLOCK, settings).unwrap_err().to_string();
        assert!(error.contains(cause) && !error.contains("`Save`"), "{error}");
    }
}

#[test]
fn a_fault_in_a_key_is_not_blamed_on_its_number() {
    for (lines, hint) in [
        ("a = { b = 1 }\na.c = 0.5", "put this key between them"),
        ("a = 1\na.c = 0.5", "has a value already"),
        ("a b = 0.5", "names and expressions go in quotes"),
        ("a = .5", "a digit on each side"),
        ("a = 5.", "a digit on each side"),
        ("a = 0,5", "a decimal point"),
    ] {
        let error = load_with("", &format!("{BLOCK}{lines}\n"), "").unwrap_err();
        assert!(error.to_string().contains(hint), "{error}");
    }
}

#[test]
fn the_files_of_other_programs_are_refused_by_name() {
    for (name, kind, remedy) in [
        ("a.ANS", "a FEMM solution", "`.fem` file"),
        ("a.fee", "electrostatics file", "`[electrostatics]`"),
        ("a.feh", "heat flow file", "`[heat]`"),
        ("a.fec", "current flow file", "`[conduction]`"),
        ("a.dxf", "a CAD drawing", "`.geo` script"),
        ("a.step", "a CAD model", "`.msh` file"),
    ] {
        let files = [(name, "[Format] = 1"), ("a.toml", &format!("geometry = '{name}'"))];
        for path in [name, "a.toml"] {
            let error = load_from(Files::Memory(&files), Path::new(path), &[]).unwrap_err();
            assert!(
                error.message().contains(kind) && error.to_string().contains(remedy),
                "{error}"
            );
        }
    }
}

#[test]
fn probes_and_the_corners_of_a_path_are_limited() {
    let points = |count| (0..count).map(|k| format!("[{k}, 0],")).collect::<String>();
    assert_eq!(with(&format!("probes=[{}]", points(2000))).gauges.probes.len(), 2000);
    for (key, count, limit) in
        [("probes", 2001, "2000 probes"), ("path.long.points", 10_002, "10000 curves")]
    {
        let error = load_with("", BLOCK, &format!("{key}=[{}]", points(count))).unwrap_err();
        assert!(error.message().contains(limit), "{}", error.message());
    }
}

#[test]
fn the_numbers_in_a_table_are_limited() {
    let text = format!("{SQUARES}/* problem\n{}*/", BLOCK.replace("mu_r = 1000", "bh = 'b.csv'"));
    let files = [("a.geo", text.as_str()), ("b.csv", "H,B\n100,0.5\n1e31,1.5")];
    let error = load_from(Files::Memory(&files), Path::new("a.geo"), &[]).unwrap_err();
    assert!(error.message().contains("within ±1e30") && error.line() == Some(3), "{error}");
}
