//! Expected values are closed forms, or tags as Gmsh 4.15.2 gives them for the same script.

use std::f64::consts::PI;

use annotate_snippets::Renderer;

use super::*;
use crate::geometry::CurveId;

const OCC: &str = "SetFactory(\"OpenCASCADE\");\n";
const SQUARE: &str =
    "Point(1) = {0,0,0}; Point(2) = {1,0,0}; Point(3) = {1,1,0}; Point(4) = {0,1,0};
    Line(1) = {1,2}; Line(2) = {2,3}; Line(3) = {3,4}; Line(4) = {4,1};
    Curve Loop(1) = {1:4}; Plane Surface(1) = {1};\n";

fn run_with(text: &str, settings: &[(&str, f64)]) -> Result<Script> {
    let open = |path: &Path| match path.to_str() {
        Some("model/parts/a.geo") => Ok(Source::new("a.geo", "Include \"b.geo\"; a = 2 * b;")),
        Some("model/parts/b.geo") => Ok(Source::new("b.geo", "b = 21;")),
        Some("model/main.geo") => Ok(Source::new("main.geo", text)),
        _ => Err(Error::new("no such file")),
    };
    let settings: Vec<_> = settings.iter().map(|&(name, value)| (name.into(), value)).collect();
    run(&Source::new("main.geo", text), Path::new("model/main.geo"), &settings, &open)
}

fn script(text: &str) -> Script {
    run_with(text, &[]).unwrap()
}

#[track_caller]
fn assert_list(text: &str, expected: &[f64]) {
    assert_eq!(script(text).variables.numbers("x").unwrap(), expected, "{text}");
}

#[track_caller]
fn assert_refused(text: &str, words: &str) -> Error {
    let error = run_with(text, &[]).unwrap_err();
    assert!(error.to_string().contains(words) && error.line().is_some(), "{error}");
    error
}

/// The tag and area of every surface.
#[track_caller]
fn assert_areas(text: &str, expected: &[(i64, f64)]) {
    let drawing = script(text).drawing;
    let tags = drawing.surfaces.iter().map(|surface| surface.tag);
    let found: Vec<_> = tags.zip(drawing.surface_areas().unwrap()).collect();
    let same = |(a, b): (&(i64, f64), &(i64, f64))| a.0 == b.0 && (a.1 - b.1).abs() < 1e-9;
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(same), "{found:?}");
}

fn group_lengths(drawing: &Drawing) -> Vec<f64> {
    let length = |&curve: &CurveId| drawing.curves[curve].shape.length();
    drawing.curve_groups.iter().map(|group| group.members.iter().map(length).sum()).collect()
}

#[test]
fn arithmetic_follows_gmsh() {
    assert_list(
        "x[] = {-2^2, 2^3^2, 2^-1, 7.9%3.9, -7%3, 1-2-3};",
        &[-4., 512., 0.5, 1., -1., -4.],
    );
    assert_list("x[] = {Round(-2.5), Hypot[3,4], 1<2 && !0 ? 7 : 8, .5e1};", &[-2., 5., 7., 5.]);
    assert_list(&format!("x = 0{};", "+1".repeat(50_000)), &[50_000.]);
}

#[test]
fn lists_follow_gmsh() {
    assert_list("x() = {1:0, 1:4:-1, 0:0.3:0.1, 5 ... 6};", &[1., 0., 0., 0.1, 0.2, 5., 6.]);
    assert_list("x[2] = 5; x[] += {7, 8}; x[] -= 7; x[{0,1}] += {1,2};", &[1., 2., 5., 8.]);
    assert_list(
        "y~{2}[] = {3,4}; x[] = {-y_2[], 2*y_2[{1}], #y_2[], y_2};",
        &[-3., -4., 8., 2., 3.],
    );
}

#[test]
fn a_bare_name_appends_if_it_was_given_a_list() {
    assert_list("x = {}; x += 3; x += 4;", &[3., 4.]);
    assert_list("x[0] = 1; x += 2;", &[1., 2.]);
    assert_list("x = {1}; x += 2;", &[3.]);
    assert_list("x = 1; x[] += 2; x -= 1; x += 5;", &[2., 5.]);
    assert_list("x[] = {1, 2}; x = 5; x += 1;", &[6., 2.]);
}

#[test]
fn subtracting_from_a_list_takes_one_entry_for_each() {
    assert_list("x[] = {1, 2, 2, 3, 2}; x[] -= {2, 2};", &[1., 3., 2.]);
}

#[test]
fn control_flow() {
    assert_list(
        "For i In {1:0} x[] += 9; EndFor For i In {1:5} x[] += i; i++; EndFor x[] += i;",
        &[1., 3., 5., 7.],
    );
    assert_list("If (0) not @ script { ElseIf (1) x = 2; Else Box(1) = {}; EndIf", &[2.]);
    assert_list("Macro M x *= n; n--; If (n) Call M; EndIf Return x = 1; n = 4; Call M;", &[24.]);
    assert_list("Include \"parts/a.geo\"; x = a;", &[42.]);
}

#[test]
fn rarer_words_follow_gmsh() {
    assert_list(
        "x[] = {1<<2+1, -8>>1, 1<2<<3, Find({1,1,7}, {1,2}), ArcTan2(0,1)};",
        &[8., -4., 8., 2., 0.],
    );
    assert_list(
        "Mesh.MinimumCirclePoints *= 2; Merge \"a.pro\"; Include \"a.pos\"; Delete Embedded { Surface{1}; } x = 1;",
        &[1.],
    );
    assert_list(
        "Geometry.ScalingFactor = 2; Point(1) = {1,1,0}; Translate {1,0,0} { Point{1}; } x = Point{1};",
        &[3., 2., 0.],
    );
    let cut = "Disk(1) = {0,0,0,2}; Disk(2) = {0,0,0,1};
        BooleanCut(-1) = { Surface{1}; Delete; } { Surface{2}; Delete; };";
    assert_areas(&format!("{OCC}{cut}"), &[(1, 3.0 * PI)]);
    assert_refused(&format!("{OCC}{cut} x = Mass Surface{{1}};"), "`Mass` is not supported");
}

#[test]
fn each_reset_forgets_its_own_part() {
    for (reset, expected) in [
        ("Delete All", [0., 1., 0.]),
        ("Delete Model", [1., 1., 0.]),
        ("Delete Variables", [0., 5., 0.]),
        ("Delete Options", [1., 5., 1.]),
    ] {
        let ask = "x[] = {Exists(a), newp, Geometry.OldNewReg};";
        assert_list(&format!("a = 1; Geometry.OldNewReg = 0; {SQUARE}{reset}; {ask}"), &expected);
    }
    let kept = run_with("Delete All; DefineConstant[ gap = 1 ];", &[("gap", 2.0)]).unwrap();
    assert_eq!(kept.variables.evaluate("gap").unwrap(), 2.0);
}

#[test]
fn strings_name_groups() {
    let name = "StrCat('a', Sprintf(\"%g_%02g_%.2f_%g%%\", 1.5, 3, Pi, 1e-5))";
    let drawing = script(&format!("{SQUARE} s = {name}; Physical Surface(s) = 1;")).drawing;
    assert_eq!(drawing.surface_groups[0].label(), "a1.5_03_3.14_1e-05%");
}

#[test]
fn an_empty_group_is_reported_at_its_line() {
    let Script { drawing, warnings, .. } =
        script(&format!("{SQUARE}Physical Surface(\"core\") = {{}};"));
    let [warning] = &warnings[..] else { panic!("expected one warning, found {warnings:?}") };
    let shown = warning.render(&Renderer::plain());
    assert!(shown.contains("`core` is empty") && shown.contains("main.geo:4"), "{shown}");
    assert!(drawing.surface_groups.is_empty());
}

#[test]
fn constants_yield_to_settings_and_share_names() {
    let text = "DefineConstant[ a = {1, Name \"p\", Choices {0=\"no\", 1=\"yes\"}} b = {2, Name \"p\"}, c, gap = 3 ];";
    let variables = run_with(text, &[("gap", 5.0)]).unwrap().variables;
    assert_eq!(variables.evaluate("gap + 10*b + c").unwrap(), 15.0);
    assert!(variables.evaluate("gap +").unwrap_err().line().is_none());
    assert!(variables.evaluate("Sqrt(-1)").is_err());
}

#[test]
fn a_setting_without_effect_is_an_error() {
    let error = run_with("gap = 1;", &[("gap", 2.0)]).unwrap_err();
    assert!(error.to_string().contains("DefineConstant"));
    let variables = run_with("DefineConstant[ gap = 1 ];", &[("gapp", 2.0)]).unwrap().variables;
    assert!(variables.check_settings().unwrap_err().to_string().contains("did you mean `gap`"));
    variables.evaluate("gapp").unwrap();
    variables.check_settings().unwrap();
    let scaled = run_with("DefineConstant[ gap = 1 ]; gap = 3 * gap;", &[("gap", 2.0)]).unwrap();
    assert_eq!(scaled.variables.evaluate("gap").unwrap(), 6.0);
}

#[test]
fn the_problem_block_is_found_only_in_a_comment() {
    let find = |text: &str| {
        problem_block(&Source::new("", text)).map(|range| range.map(|range| text[range].to_owned()))
    };
    assert_eq!(find("a = 1; /* PROBLEM\r\nunit = 1 */").unwrap().unwrap(), "\r\nunit = 1 ");
    assert_eq!(find("// /* problem\ns = \"/* problem\n*/\"; /* Problem size */").unwrap(), None);
    assert!(find("/* problem\n*/ /* problem\n*/").is_err() && find("/* problem\n").is_err());
}

#[test]
fn arcs_and_holes() {
    let disk = "Point(5) = {.5,.5,0}; Point(6) = {.75,.5,0}; Point(7) = {.25,.5,0};
        Circle(5) = {6,5,7}; Circle(6) = {7,5,6}; Line Loop(2) = {6,5}; Plane Surface(2) = {2,-1};";
    assert_areas(&format!("{SQUARE}{disk}"), &[(1, 1.0), (2, 1.0 - PI / 16.0)]);
    let quarter = "Point(1) = {0,0,0}; Point(2) = {3,0,0}; Point(3) = {0,2,0}; Line(1) = {1,2};
        Ellipse(2) = {2,1,2,3}; Line(3) = {3,1}; Curve Loop(1) = {1,3,2}; Plane Surface(1) = {1};";
    assert_areas(quarter, &[(1, 1.5 * PI)]);
}

#[test]
fn half_circles_turn_as_each_kernel_has_it() {
    let half = "Point(1) = {1,0,0}; Point(2) = {0,0,0}; Point(3) = {-1,0,0}; Circle(1) = {1,2,3};";
    let height = |text: String| script(&text).drawing.curves[0].shape.point(0.5).y;
    assert_eq!(height(format!("{half} Physical Curve(1) = 1;")), 1.0);
    assert_eq!(height(format!("{OCC}{half} Physical Curve(1) = 1;")), -1.0);
    assert_eq!(height(format!("{half} Physical Curve(1) = Duplicata {{ Curve{{-1}}; }};")), 1.0);
    let flipped = half.replace("{1,2,3}", "{1,2,3} Plane {0,0,-1}");
    assert_eq!(height(format!("{flipped} Physical Curve(1) = 1;")), -1.0);
    assert_eq!(height(format!("{flipped} Physical Curve(1) = Duplicata {{ Curve{{1}}; }};")), 1.0);
}

#[test]
fn an_arc_that_misses_its_end_is_mended_aloud() {
    let arc = "Point(1) = {1,0,0}; Point(2) = {0,0,0}; Point(3) = {0,r,0}; Circle(1) = {1,2,3}; Physical Curve(1) = 1;";
    let Script { drawing, warnings, .. } = script(&format!("r = 1.05; {arc}"));
    let shape = &drawing.curves[0].shape;
    assert!(
        shape.start().distance([1.0, 0.0].into()) + shape.end().distance([0.0, 1.05].into())
            < 1e-14
    );
    assert_eq!(warnings.len(), 1);
    assert_refused(&format!("r = 1.4; {arc}"), "not equally far");
}

#[test]
fn splines_enclose_the_areas_that_gmsh_gives() {
    let points = "Point(1) = {0,0,0}; Point(2) = {1,2,0}; Point(3) = {3,3,0}; Point(4) = {4,1,0}; Point(5) = {6,0,0};";
    for (factory, form, open, closed) in [
        ("", "Spline", 9.425000, 11.020833),
        ("", "BSpline", 8.025000, 7.118055),
        ("", "Bezier", 7.142857, 4.801587),
        (OCC, "Spline", 9.256481, 13.765384),
        (OCC, "BSpline", 8.025000, 7.118055),
    ] {
        let text = format!(
            "{factory}{points} {form}(1) = {{1:5}}; Line(2) = {{5,1}}; {form}(3) = {{1:5,1}};
            Curve Loop(1) = {{1,2}}; Plane Surface(1) = 1; Curve Loop(9) = 3; Plane Surface(2) = 9;"
        );
        let Drawing { curves, surfaces, .. } = script(&text).drawing;
        let swept = |&curve: &CurveId| curves[curve].shape.swept_area();
        let areas = [0, 1].map(|k| surfaces[k].outline.iter().map(swept).sum::<f64>().abs());
        assert!(
            (areas[0] - open).abs() + (areas[1] - closed).abs() < 1e-5,
            "{factory}{form} {areas:?}"
        );
    }
}

#[test]
fn copies_merge_and_are_numbered_as_in_gmsh() {
    let copy = "s[] = Translate {1,0,0} { Duplicata { Surface{1}; } };";
    let ask = "x[] = {s[], newp, newl, OrientedBoundary{ Surface{5}; }, CombinedBoundary{ Surface{:}; }};";
    assert_list(
        &format!("{SQUARE}{copy}{ask}"),
        &[5., 11., 9., 6., 7., 8., -2., 1., 3., 4., 6., 7., 8.],
    );
    assert_list(
        &format!("Geometry.AutoCoherence = 0; {SQUARE}{copy} p[] = Point{{:}}; x = #p[];"),
        &[20.],
    );
    assert_areas(
        &format!(
            "{SQUARE} Dilate {{{{0,0,0}}, {{2,3,1}}}} {{ Surface{{1}}; }} Translate {{2,0,0}} {{ Point{{3}}; }}"
        ),
        &[(1, 9.0)],
    );
}

#[test]
fn extrusion_sweeps_surfaces() {
    let line = "Point(1) = {1,0,0}; Point(2) = {2,0,0}; Line(1) = {1,2};";
    let turn = "x[] = Extrude {{0,0,1}, {0,0,0}, 1} { Curve{1}; Layers{3}; Recombine; };";
    assert_list(&format!("{line}{turn}"), &[2., 5., 4., -3.]);
    assert_areas(&format!("{line}{turn}"), &[(5, 1.5)]);
    assert_list(&format!("{OCC}{line}{turn}"), &[4., 1., 2., 3.]);
    assert_areas(&format!("{OCC}{line}{turn}"), &[(1, 1.5)]);
}

#[test]
fn sizes_reach_the_curves() {
    let hints = "MeshSize{1} = 0.1; Mesh.CharacteristicLengthMax = 0.4; Mesh.MeshSizeFactor = 0.5; Transfinite Curve{3} = 3 Using Progression 3;";
    let curves = script(&format!("{SQUARE}{hints}")).drawing.curves;
    assert_eq!(curves[0].sizes, [Some(0.05), Some(0.2)]);
    assert!(
        (curves[2].sizes[0].unwrap() - 0.25).abs() + (curves[2].sizes[1].unwrap() - 0.75).abs()
            < 1e-12
    );
}

#[test]
fn display_commands_are_ignored_and_outside_effects_skipped() {
    let ignored =
        "Color Red { Surface{1}; } Recursive Color {1,2,3} { Surface{1}; } Hide { Point{:}; }
        View[0].Visible = 0; Field[1] = Box; Field[1].VIn = 2; Background Field = 1; Mesh 2;
        SystemCall \"touch x\"; Printf(\"a\") > \"x\"; Mesh.ScalingFactor = 1e-3;";
    assert_eq!(script(&format!("{SQUARE}{ignored}")).warnings.len(), 3);
}

#[test]
fn open_cascade_primitives_and_transforms() {
    let shapes =
        "Rectangle(1) = {0,0,0,4,3,1}; Disk(2) = {9,0,0,2,1}; Circle(20) = {20,0,0,1,0,Pi};
        Line(21) = {10,11}; Curve Loop(5) = {20,21}; Plane Surface(3) = {5};";
    assert_areas(&format!("{OCC}{shapes}"), &[(1, 8.0 + PI), (2, 2.0 * PI), (3, PI / 2.0)]);
    let pair = "Rectangle(1) = {0,0,0,1,1}; Rectangle(2) = {1,0,0,1,1}; Coherence;";
    assert_areas(
        &format!("{OCC}{pair} Dilate {{{{-5,0,0}}, 2}} {{ Surface{{1}}; }}"),
        &[(1, 4.0), (2, 1.0)],
    );
    let moved =
        "Rectangle(1) = {0,0,0,1,1}; Rectangle(2) = {2,0,0,1,1}; Translate {0,5,0} { Surface{1}; }";
    assert_list(&format!("{OCC}{moved} x[] = Boundary {{ Surface{{1}}; }};"), &[9., 10., 11., 12.]);
}

#[test]
fn booleans_number_surfaces_as_gmsh_does() {
    let disks = |radii: [u8; 3]| {
        format!(
            "{OCC} r[] = {{{}, {}, {}}}; For i In {{1:3}} Disk(i) = {{0,0,0,r[i-1]}}; EndFor Coherence;",
            radii[0], radii[1], radii[2]
        )
    };
    assert_areas(&disks([1, 2, 3]), &[(1, PI), (2, 3.0 * PI), (3, 5.0 * PI)]);
    assert_areas(&disks([3, 2, 1]), &[(3, PI), (4, 5.0 * PI), (5, 3.0 * PI)]);
    let pair = |operation: &str| {
        format!(
            "{OCC} Rectangle(1) = {{0,0,0,2,2}}; Rectangle(2) = {{1,1,0,3,3}};
        Boolean{operation} {{ Surface{{1}}; Delete; }} {{ Surface{{2}}; Delete; }};"
        )
    };
    assert_areas(&pair("Fragments"), &[(1, 3.0), (2, 1.0), (3, 8.0)]);
    assert_areas(&pair("Union"), &[(1, 12.0)]);
    assert_areas(&pair("Intersection"), &[(1, 1.0)]);
    assert_areas(&pair("Difference(7) ="), &[(7, 3.0)]);
}

#[test]
fn a_curve_that_ends_inside_a_ring_leaves_its_hole() {
    let text = "Disk(1) = {0,0,0,1}; Disk(2) = {0,0,0,2}; Point(8) = {0,0.5,0}; Point(9) = {0,3,0};
        Line(9) = {8,9}; BooleanFragments { Surface{:}; Delete; } { Curve{9}; Delete; }";
    assert_areas(&format!("{OCC}{text}"), &[(1, PI), (2, 3.0 * PI)]);
}

#[test]
fn curves_keep_gmshs_tags_through_a_difference() {
    let text = "Rectangle(1) = {0,0,0,4,3}; Disk(2) = {1,1,0,0.5};
        BooleanDifference { Surface{1}; Delete; } { Surface{2}; Delete; }
        For c In {5:9} Physical Curve(c) = c; EndFor";
    let lengths = group_lengths(&script(&format!("{OCC}{text}")).drawing);
    assert!(
        lengths.len() == 5
            && lengths.iter().zip([PI, 4., 3., 3., 4.]).all(|(a, b)| (a - b).abs() < 1e-12)
    );
}

#[test]
fn curves_keep_gmshs_tags_where_a_corner_lies_on_an_edge() {
    let polygon = |tag: u8, xs: &str, ys: &str| {
        format!(
            "x[] = {{{xs}}}; y[] = {{{ys}}}; p = newp; l = newl;
            For k In {{0:3}} Point(p + k) = {{x[k], y[k], 0}}; EndFor
            For k In {{0:3}} Line(l + k) = {{p + k, p + (k + 1) % 4}}; EndFor
            c = newll; Curve Loop(c) = {{l:l + 3}}; Plane Surface({tag}) = {{c}};"
        )
    };
    let shapes = polygon(1, "2,6,4,2", "3,3,6,4") + &polygon(2, "3,5,5,3", "1,1,3,4");
    let text = "BooleanDifference { Surface{1}; Delete; } { Surface{2}; }
        x[] = {BoundingBox Curve{10}, BoundingBox Curve{15}};";
    let variables = script(&format!("{OCC}{shapes}{text}")).variables;
    let found: Vec<f64> = variables.numbers("x").unwrap().iter().map(|x| x.round()).collect();
    assert_eq!(found, [3., 3., 0., 3., 4., 0., 5., 3., 0., 6., 3., 0.]);
}

#[test]
fn a_hole_that_touches_its_outline_leaves_curve_tags_unsure() {
    let text = "Rectangle(1) = {0,0,0,6,4}; Point(5) = {3,1,0}; Point(6) = {6,2,0}; Point(7) = {3,3,0};
        Line(5) = {5,6}; Line(6) = {6,7}; Line(7) = {7,5}; Curve Loop(2) = {5:7}; Plane Surface(2) = 2;
        Coherence;";
    assert_areas(&format!("{OCC}{text}"), &[(2, 3.0), (3, 21.0)]);
    assert_refused(&format!("{OCC}{text} x = BoundingBox Curve{{4}};"), "cannot be sure");
}

#[test]
fn what_open_cascade_would_join_is_said_aloud() {
    let pair = |gap: f64| {
        format!("{OCC} Rectangle(1) = {{0,0,0,1,1}}; Rectangle(2) = {{1 + {gap},0,0,1,1}};")
    };
    let union = "BooleanUnion { Surface{1}; Delete; } { Surface{2}; Delete; }";
    let warnings =
        |gap, options: &str| script(&format!("{}{options}{union}", pair(gap))).warnings.len();
    assert_eq!([0.0, 2.5e-7, 3.5e-7].map(|gap| warnings(gap, "")), [0, 1, 0]);
    assert_eq!(warnings(0.01, "Geometry.ToleranceBoolean = 0.05;"), 1);
    for option in ["OCCUnionUnify", "OCCBooleanSimplify"] {
        assert_refused(&format!("{} Geometry.{option} = 0; {union}", pair(0.0)), "not supported");
    }
}

#[test]
fn open_cascade_leaves_built_in_surfaces_alone() {
    let text = format!("{SQUARE}{OCC} Rectangle(2) = {{0.5,0,0,1,1}}; Coherence;");
    assert_areas(&text, &[(1, 1.0), (2, 1.0)]);
}

#[test]
fn unsure_tags_are_never_guessed() {
    let union = format!(
        "{OCC} Rectangle(1) = {{0,0,0,2,1}}; Rectangle(2) = {{1,0,0,2,1}};
        BooleanUnion {{ Surface{{1}}; Delete; }} {{ Surface{{2}}; Delete; }}\n"
    );
    let groups =
        "b[] = Boundary { Surface{1}; }; Physical Curve(1) = b[]; Physical Curve(2) = b[{0,1,2}];
        Physical Curve(3) = Curve In BoundingBox {-1,-1,-1, 4,0.1,1}; Physical Curve(4) = {9,10};";
    let Script { drawing, warnings, .. } = script(&format!("{union}{groups}"));
    assert_eq!(group_lengths(&drawing), [8.0, 3.0]);
    assert!(
        warnings.len() == 2
            && warnings.iter().all(|warning| warning.to_string().contains("left out"))
    );
    assert_refused(&format!("{union} Extrude {{0,1,0}} {{ Curve{{9}}; }}"), "cannot be sure");
}

#[test]
fn faults_point_at_their_line() {
    let open = assert_refused(&SQUARE.replace("{1:4}", "{1:3}"), "curve 3 ends at point 4 (0, 1)");
    assert_eq!(open.line(), Some(3));
    assert_refused(&SQUARE.replace("{1:4}", "{1,-2,3,4}"), "write 2 in place of -2");
    assert_eq!(assert_refused("a = 1\nb = 2;", "expected `;`").line(), Some(1));
    assert_refused("width = 1;\nb = widht;", "did you mean `width`");
    assert_refused("point(1) = {0,0,0};", "did you mean `Point`");
    assert_refused("Point(1) = {Sqrt(-1),0,0};", "finite");
    assert_refused("x = 1/0;", "division by zero");
    assert_refused("If (1) x = 1;", "`EndIf`");
    assert_refused("Mesh 2\nPoint(1) = {0,0,0};", "expected `;`");
    assert_refused("Disk(1) = {0,0,0,1};", "SetFactory");
}

#[test]
fn what_is_not_flat_is_refused() {
    for rest in [
        "Extrude {0,0,1} { Surface{1}; }",
        "Box(1) = {0,0,0,1,1,1};",
        "Translate {0,0,1} { Point{1}; }",
        "Merge \"a.step\";",
    ] {
        assert_refused(&format!("{SQUARE}{rest}"), ".msh");
    }
}

#[test]
fn limits_stop_runaway_scripts() {
    for text in [
        "Macro M Call M; Return Call M;".into(),
        "Include \"main.geo\";".into(),
        "x[] = {1:1e12};".into(),
        "x[1e9] = 1;".into(),
        "For i In {1:1e9} x[] = {1:1e6}; EndFor".into(),
        "s = \"ab\"; For i In {1:99} s = StrCat(s, s); EndFor".into(),
        format!("x = {}1;", "(".repeat(10_000)),
        format!("x = {}1;", "- ".repeat(10_000)),
        "If (1) ".repeat(10_000),
        "Duplicata { ".repeat(10_000),
        format!(
            "Macro M x = {}1{}; Call M; Return Call M;",
            "1 || 1 && 1 == 1 < 1 + 1 * Abs(".repeat(60),
            ")".repeat(60)
        ),
    ] {
        assert_refused(&text, "expected at most");
    }
}

#[test]
fn mangled_scripts_never_panic() {
    let rest = "s[] = Rotate {{0,0,1},{0,0,0},1} { Duplicata { Surface{1}; } }; Spline(newl) = {1,2,3};
        For i In {1:2} If (i == 1) Extrude {1,1,0} { Curve{i}; } Else Coherence; EndIf EndFor
        Physical Surface(\"a\", 3) = {s[0]}; Recursive Delete { Surface{1}; } t = Sprintf(\"%g\", #s[]);";
    let mut random = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    for round in 0..1000 {
        let text = format!("{}{SQUARE}{rest}", if round % 2 == 0 { OCC } else { "" });
        let mut words: Vec<&str> = lexer::tokens(&text).map(|token| &text[token.range]).collect();
        let is_number = |word: &str| word.parse::<f64>().is_ok();
        for _ in 0..random.usize(1..4) {
            let (a, b) = (random.usize(..words.len()), random.usize(..words.len()));
            if round % 3 == 0 {
                words[a] = words[b];
            } else if let Some(word) = words[a..].iter_mut().find(|word| is_number(word)) {
                *word = ["0", "1", "2", "- 1", "1e29", "1e-300"][b % 6];
            }
        }
        accepted += usize::from(run_with(&words.join(" "), &[]).is_ok());
    }
    assert!((100..900).contains(&accepted), "{accepted}");
}

#[test]
fn printing_keeps_the_effects_of_its_arguments() {
    assert_list(r#"x = 1; Printf("%g %g", x++, x++); Printf("%g", x++) >> "log";"#, &[4.0]);
    assert_list(r#"x = 1; Warning("%g", x--); Printf(Sprintf("%g", x--));"#, &[-1.0]);
    assert_list(r#"x = 1; Printf("x++ %g", Rand(1));"#, &[1.0]);
}
