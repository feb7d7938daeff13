//! Small meshes, written out in each form that Gmsh saves.

use super::elements::interpolate;
use super::read;
use crate::diagnostic::Result;
use crate::geometry::{Curve, Drawing, Vec2};

/// A 3 by 1 strip of two triangles and a quadrangle. The strip is in two physical groups, and its
/// bottom, of two edges, in a third.
const VERSION_2: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n2\n1 7 \"floor\"\n2 5 \"iron core\"\n$EndPhysicalNames
$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 3 0 0\n4 3 1 0\n5 1 1 0\n60 0 1 0\n$EndNodes
$Elements\n8\n1 1 2 7 1 1 2\n2 1 2 7 1 2 3
3 2 2 5 9 1 2 5\n4 2 2 6 9 1 2 5\n5 2 2 5 9 1 5 60\n6 2 2 6 9 1 5 60
7 3 2 5 9 2 3 4 5\n8 3 2 6 9 2 3 4 5\n$EndElements
$NodeData\n1\n\"costs in $\"\n$EndNodeData\n";

/// The same strip. A letter before a number gives its binary type: int, size or double.
const SECTIONS_4: [(&str, &str); 3] = [
    (
        "Entities",
        "s0 s1 s1 s0  i1 d0 d0 d0 d3 d0 d0 s1 i-7 s0  i9 d0 d0 d0 d3 d1 d0 s2 i5 i6 s1 i1",
    ),
    (
        "Nodes",
        "s2 s6 s1 s60  i1 i1 i1 s1 s2 d1 d0 d0 d0.3  i2 i9 i0 s5 s1 s3 s4 s5 s60
         d0 d0 d0 d3 d0 d0 d3 d1 d0 d1 d1 d0 d0 d1 d0",
    ),
    (
        "Elements",
        "s3 s5 s1 s5  i1 i1 i1 s2 s1 s1 s2 s2 s2 s3  i2 i9 i2 s2 s3 s1 s2 s5 s4 s1 s5 s60
         i2 i9 i3 s1 s5 s2 s3 s4 s5",
    ),
];

const BINARY_SECTIONS_2: [(&str, &str); 2] = [
    ("Nodes\n6", "i1 d0 d0 d0 i2 d1 d0 d0 i3 d3 d0 d0 i4 d3 d1 d0 i5 d1 d1 d0 i60 d0 d1 d0"),
    (
        "Elements\n8",
        "i1 i2 i2  i1 i7 i1 i1 i2  i2 i7 i1 i2 i3
         i2 i4 i2  i3 i5 i9 i1 i2 i5  i4 i6 i9 i1 i2 i5  i5 i5 i9 i1 i5 i60  i6 i6 i9 i1 i5 i60
         i3 i2 i2  i7 i5 i9 i2 i3 i4 i5  i8 i6 i9 i2 i3 i4 i5",
    ),
];

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Text,
    LittleEndian,
    BigEndian,
}

fn encode(version: &str, sections: &[(&str, &str)], form: Form) -> Vec<u8> {
    let number = |word: &str| {
        let (kind, digits) = word.split_at(1);
        let mut bytes = match kind {
            _ if form == Form::Text => format!("{digits} ").into_bytes(),
            "i" => digits.parse::<i32>().unwrap().to_le_bytes().to_vec(),
            "s" => digits.parse::<u64>().unwrap().to_le_bytes().to_vec(),
            _ => digits.parse::<f64>().unwrap().to_le_bytes().to_vec(),
        };
        if form == Form::BigEndian {
            bytes.reverse();
        }
        bytes
    };
    let heading = format!("MeshFormat\n{version} {} 8", u8::from(form != Form::Text));
    let format = (heading.as_str(), if form == Form::Text { "" } else { "i1" });
    let names = ("PhysicalNames\n2\n1 7 \"floor\"\n2 5 \"iron core\"", "");
    let mut file = Vec::new();
    for (heading, numbers) in [format, names].iter().chain(sections) {
        file.extend(format!("${heading}\n").bytes());
        file.extend(numbers.split_whitespace().flat_map(number));
        file.extend(format!("\n$End{}\n", heading.lines().next().unwrap()).bytes());
    }
    file
}

fn every_form() -> Vec<Vec<u8>> {
    let windows = format!("\u{feff}{}", VERSION_2.replace('\n', "\r\n"));
    vec![
        VERSION_2.into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.into(),
        VERSION_2.replace('\n', "\r\n").into(),
        encode("2.2", &BINARY_SECTIONS_2, Form::LittleEndian),
        encode("4.1", &SECTIONS_4, Form::Text),
        encode("4.1", &SECTIONS_4, Form::LittleEndian),
        encode("4.1", &SECTIONS_4, Form::BigEndian),
    ]
}

fn read_text(text: &str) -> Result<Drawing> {
    read("strip.msh", text.as_bytes())
}

#[test]
fn every_form_gives_the_same_drawing() {
    for file in every_form() {
        let drawing = read("strip.msh", &file).unwrap();
        assert_eq!(drawing.surface_areas().unwrap(), [3.0]);
        assert_eq!((drawing.curves.len(), drawing.surfaces[0].tag), (4, 9));
        let labels: Vec<String> =
            drawing.surface_groups.iter().map(|group| group.label()).collect();
        assert_eq!(labels, ["iron core", "6"]);
        let [floor] = &drawing.curve_groups[..] else { panic!("expected one physical curve") };
        assert_eq!((floor.label(), floor.members.len()), ("floor".into(), 1));
        let curve = &drawing.curves[floor.members[0]];
        assert_eq!(curve.shape, Curve::Line { from: Vec2::ZERO, to: 3.0 * Vec2::X });
        assert_eq!(curve.sizes, [Some(1.0), Some(2.0)]);
    }
}

#[test]
fn a_second_order_edge_is_a_parabola() {
    let text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat
$Nodes\n6\n1 0 0 0\n2 2 0 0\n3 0 2 0\n4 1 -0.3 0\n5 1 1 0\n6 0 1 0\n$EndNodes
$Elements\n1\n1 9 0 1 2 3 4 5 6\n$EndElements";
    let area = read_text(text).unwrap().surface_areas().unwrap()[0];
    assert!((area - (2.0 + 2.0 / 3.0 * 2.0 * 0.3)).abs() < 1e-14);
}

#[test]
fn an_edge_of_any_order_passes_through_its_nodes() {
    for order in 2..=10 {
        let points: Vec<Vec2> = (0..=order).map(|k| Vec2::from_angle(0.1 * k as f64)).collect();
        let curve = interpolate(&points);
        for (k, &point) in points.iter().enumerate() {
            assert!(curve.point(k as f64 / order as f64).abs_diff_eq(point, 1e-12));
        }
    }
}

#[test]
fn faults_are_named_with_their_line() {
    for (good, bad, message, line) in [
        ("2.2 0", "4 0", "expected version 2.2 or 4.1", Some(2)),
        ("$Nodes\n6", "$Nodes\n999999999999999", "found `$EndNodes`", Some(17)),
        ("3 3 0 0", "3 nan 0 0", "node 3 has a coordinate", Some(13)),
        ("7 1 2 3", "7 1 2 33", "node 33, which is not listed", Some(21)),
        ("7 3 2", "7 4 2", "elements of type 4", Some(26)),
        ("4 3 1 0", "4 3 1 0.5", "z from 0 to 0.5", None),
        ("Elements", "Others", "found none", None),
    ] {
        let error = read_text(&VERSION_2.replace(good, bad)).unwrap_err();
        assert!(error.message().contains(message), "{error}");
        assert_eq!(error.line(), line, "{error}");
    }
}

#[test]
fn an_entity_in_too_many_groups_is_refused() {
    let entities = format!("s1 s0 s0 s0  i1 d0 d0 d0 s101 {}", "i5 ".repeat(101));
    let error = read("a.msh", &encode("4.1", &[("Entities", &entities)], Form::Text)).unwrap_err();
    assert!(error.message().contains("limit of 100 groups"), "{error}");
}

#[test]
fn a_damaged_file_never_panics_and_a_short_one_is_refused() {
    let mut rng = fastrand::Rng::with_seed(8);
    for file in every_form() {
        for _ in 0..200 {
            assert!(read("cut.msh", &file[..rng.usize(..file.len() * 3 / 4)]).is_err());
            let mut damaged = file.clone();
            damaged[rng.usize(..file.len())] = rng.u8(..);
            if let Err(error) = read("damaged.msh", &damaged) {
                assert!(error.to_string().contains(".msh"), "{error}");
            }
        }
    }
}
